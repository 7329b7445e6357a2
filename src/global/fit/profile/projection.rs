//! Removing from a vector its part in the span of the fixed columns.

use super::ball::{Ball, ROUNDED_UP};
use crate::base::fraction::Fraction;
use crate::base::interval::Interval;
use crate::base::number::Number;
use crate::base::work::Meter;

/// Columns are eliminated in fractions only while the points times the square of the columns are no more than this.
const MOST_EXACT_STEPS: usize = 30_000;
/// The work of one step in fractions, for each column that has lengthened them.
pub const EXACT_WORK: usize = 2_000;

pub struct Projection {
    /// By residual: the root of its weight. Vectors are given without it, and come back with it.
    scales: Vec<Interval>,
    /// The fixed columns that fractions hold, each with a row where it is 1 and the later ones are 0.
    echelon: Vec<(usize, Vec<Fraction>)>,
    /// A basis Q of all the fixed columns, with QᵀQ ≥ ½.
    basis: Vec<Ball>,
}

impl Projection {
    /// `None` if the columns are too nearly dependent.
    pub async fn new(columns: &[Vec<Number>], scales: Vec<Interval>, meter: &Meter) -> Option<Self> {
        let is_affordable = scales.len() * columns.len().pow(2) <= MOST_EXACT_STEPS;
        let mut projection = Self { scales, echelon: Vec::new(), basis: Vec::new() };
        for column in columns {
            let exact = column.iter().map(|&entry| Fraction::of(entry).filter(|_| is_affordable)).collect();
            let entries: Vec<Interval> = match exact {
                Some(exact) => {
                    let Some(left) = projection.eliminated(exact, meter).await else { continue };
                    let sizes = left.iter().map(|entry| entry.nearest().abs()).enumerate();
                    let pivot = sizes.max_by(|a, b| a.1.total_cmp(&b.1)).filter(|largest| largest.1 > 0.0)?.0;
                    let unit: Vec<Fraction> = left.iter().map(|entry| entry.over(&left[pivot])).collect();
                    let entries = unit.iter().map(Fraction::enclosure).collect();
                    projection.echelon.push((pivot, unit));
                    entries
                }
                None => column.iter().map(|entry| entry.enclosure()).collect(),
            };
            meter.spend(projection.work()).await;
            let (left, mut unit) = (projection.reduced(&entries), Ball::zero(entries.len()));
            unit.add(Interval::point(left.length().recip()), &left);
            projection.basis.push(unit);
        }
        // Gershgorin's discs.
        let basis = &projection.basis;
        let miss =
            |i: usize, j: usize| (basis[i].dot(&basis[j]) - f64::from(i == j)).abs() + basis[i].dot_error(&basis[j]);
        (0..basis.len()).all(|i| (0..basis.len()).map(|j| miss(i, j)).sum::<f64>() < 0.4).then_some(projection)
    }

    pub fn rows(&self) -> usize {
        self.scales.len()
    }

    /// That of [`Projection::of`].
    pub fn work(&self) -> usize {
        (100 + self.rows()) * (40 + 20 * self.basis.len())
    }

    /// A vector with the same projection, from which the exact columns are gone. `None` if nothing is left.
    pub async fn eliminated(&self, mut vector: Vec<Fraction>, meter: &Meter) -> Option<Vec<Fraction>> {
        for (rank, (pivot, column)) in self.echelon.iter().enumerate() {
            let times = vector[*pivot].clone();
            for (entry, own) in vector.iter_mut().zip(column) {
                *entry = entry.less_product(&times, own);
                meter.spend(EXACT_WORK * (rank + 1)).await;
            }
        }
        vector.iter().any(|entry| entry.sign().is_ne()).then_some(vector)
    }

    pub fn weighted(&self, entries: &[Interval]) -> Ball {
        Ball::around(&entries.iter().zip(&self.scales).map(|(&entry, &scale)| entry * scale).collect::<Vec<_>>())
    }

    /// Encloses the projection. What Gram-Schmidt leaves of the span in z is at most √2 · ‖Qᵀz‖.
    pub fn of(&self, entries: &[Interval]) -> Ball {
        let Ball { centre, error } = self.reduced(entries);
        let left = Ball { centre, error: 0.0 };
        let in_span: f64 = self.basis.iter().map(|unit| unit.dot(&left).abs() + unit.dot_error(&left)).sum();
        Ball { error: (error + 1.5 * in_span) * ROUNDED_UP, ..left }
    }

    /// Some vector with the same projection, and little else. A second pass removes what rounding left in the first.
    fn reduced(&self, entries: &[Interval]) -> Ball {
        let mut vector = self.weighted(entries);
        for unit in self.basis.iter().chain(&self.basis) {
            vector.add(Interval::point(-unit.dot(&vector)), unit);
        }
        vector
    }
}
