//! Convex quadratic forms as sums of squares, which need only tangents where their products would need branching.

use super::builder::Builder;
use crate::base::interval::Interval;
use crate::base::number::Number;
use crate::base::work::Meter;
use crate::relax::linear::{Ends, Form};
use nalgebra::DMatrix;
use rustc_hash::FxHashMap;

/// Larger groups of coupled columns are left as products, since their factors would be too dense for the LP.
const LARGEST_GROUP: usize = 400;

/// A group of no more columns than this is first factored exactly, which is the only way for a singular one.
const LARGEST_EXACT_GROUP: usize = 30;

/// A covariance of low rank is no longer convex once its entries are rounded. So a group of at least this many columns is
/// made convex by adding to its diagonal, by a share of it within these, and what was added is subtracted as squares.
const SMALLEST_SHIFTED: usize = 5;
const SHIFTS: Interval = Interval::new(1e-9, 1e-2);

/// Σ weight · (Σ factor · x)², with a factor for each column of a group.
type Squares<T> = Vec<(T, Vec<T>)>;

impl Builder {
    pub(super) async fn rewrite_convex_quadratics(&mut self, meter: &Meter) {
        if let Some(objective) = self.convex_floor(&self.objective.clone(), meter).await {
            self.objective = objective;
        }
        for index in 0..self.rows.len() {
            if !self.rows[index].entries.iter().any(|&(column, _)| self.op(column).factors().is_some()) {
                continue;
            }
            for is_upper in [true, false] {
                let Some(excess) = self.rows[index].excess(is_upper) else { continue };
                let Some(floor) = self.convex_floor(&excess, meter).await else { continue };
                let ends = &mut self.rows[index].ends;
                *ends = if is_upper {
                    Ends { hi: Number::INFINITY, ..*ends }
                } else {
                    Ends { lo: Number::NEG_INFINITY, ..*ends }
                };
                self.rows.push(floor.within(Ends::NONPOSITIVE));
            }
        }
        self.rows.retain(|row| row.ends != Ends::ENTIRE);
    }

    /// `form` with each convex group of products written as squares: never above it, and below it only by rounding.
    async fn convex_floor(&mut self, form: &Form, meter: &Meter) -> Option<Form> {
        let mut parts = Vec::new();
        for group in self.coupled_groups(form) {
            let mut columns: Vec<usize> = group.iter().flat_map(|term| [term.a, term.b]).collect();
            columns.sort_unstable();
            columns.dedup();
            let positive_squares = group.iter().filter(|term| term.a == term.b && term.weight.is_positive()).count();
            if group.len() == 1 || positive_squares < columns.len() || columns.len() > LARGEST_GROUP {
                continue;
            }
            let n = columns.len();
            let mut matrix = vec![Number::ZERO; n * n];
            for term in &group {
                let [i, j] = [term.a, term.b].map(|column| columns.partition_point(|&other| other < column));
                for place in [i * n + j, j * n + i] {
                    matrix[place] = matrix[place] + term.weight / 2.into();
                }
            }
            let ranges: Vec<Interval> = columns.iter().map(|&column| self.range(column)).collect();
            let (mut found, mut shifts) = (squares_below(&matrix, &ranges, meter).await, Vec::new());
            if found.is_none() && n >= SMALLEST_SHIFTED && ranges.iter().all(|range| range.is_bounded()) {
                shifts = convexifying_shifts(&matrix, n, meter).await.unwrap_or_default();
                shifts.iter().enumerate().for_each(|(i, &shift)| matrix[i * n + i] = matrix[i * n + i] + shift);
                found = if shifts.is_empty() { None } else { squares_below(&matrix, &ranges, meter).await };
            }
            let Some((squares, loss)) = found else { continue };
            for (&column, shift) in columns.iter().zip(shifts) {
                parts.push((-shift, self.power(&Form::of(column), 2.into())));
            }
            let products = group.iter().map(|term| (term.column, term.weight)).collect();
            parts.push((-Number::ONE, Form::new(products, Number::binary(loss))));
            for (weight, factors) in squares {
                let root = Form::new(columns.iter().copied().zip(factors).collect(), Number::ZERO);
                parts.push((weight, self.power(&root, 2.into())));
            }
        }
        let changes = parts.iter().map(|(weight, part)| (*weight, part));
        (!parts.is_empty()).then(|| Form::sum([(Number::ONE, form)].into_iter().chain(changes)))
    }

    /// The products and squares in `form`, in groups that share no factor.
    fn coupled_groups(&self, form: &Form) -> Vec<Vec<Term>> {
        let term =
            |&(column, weight): &(usize, Number)| self.op(column).factors().map(|(a, b)| Term { column, weight, a, b });
        let terms: Vec<Term> = form.entries.iter().filter_map(term).collect();
        let mut terms_of: FxHashMap<usize, Vec<Term>> = FxHashMap::default();
        for &term in &terms {
            terms_of.entry(term.a).or_default().push(term);
            terms_of.entry(term.b).or_default().extend((term.a != term.b).then_some(term));
        }
        let mut groups = Vec::new();
        for first in terms {
            let (mut group, mut pending) = (Vec::new(), vec![first.a]);
            while let Some(factor) = pending.pop() {
                for term in terms_of.remove(&factor).unwrap_or_default() {
                    group.extend((term.a == factor).then_some(term));
                    pending.push(term.a + term.b - factor);
                }
            }
            groups.extend((!group.is_empty()).then_some(group));
        }
        groups
    }
}

/// `weight` · `column`, where the column is a · b.
#[derive(Clone, Copy)]
struct Term {
    column: usize,
    weight: Number,
    a: usize,
    b: usize,
}

/// Squares and a loss with xᵀQx ≥ squares − loss throughout `ranges`, if Q is positive semidefinite.
///
/// A factorisation that succeeds is exact for Q + E with |Eᵢⱼ| ≤ γ √(Qᵢᵢ Qⱼⱼ) and γ ≈ (n + 1) ε, so that
/// |xᵀEx| ≤ nγ Σ Qᵢᵢ xᵢ². The rounding of Q itself adds to γ. Shrinking the diagonal by that share first makes up for it.
/// A singular Q cannot be shrunk: its factors are either exact, or those of a swollen diagonal, at a loss that the ranges bound.
async fn squares_below(exact: &[Number], ranges: &[Interval], meter: &Meter) -> Option<(Squares<Number>, f64)> {
    let n = ranges.len();
    meter.charge(40 * n * n);
    if n <= LARGEST_EXACT_GROUP
        && let Some(squares) = factorise_exactly(exact.to_vec(), n, meter)
    {
        return Some((squares, 0.0));
    }
    let matrix = &DMatrix::from_fn(n, n, |i, j| exact[i * n + j].nearest());
    let rounding = |place: usize| {
        exact[place].enclosure().width()
            / (matrix[(place / n, place / n)].sqrt() * matrix[(place % n, place % n)].sqrt())
    };
    let share = (2 * n) as f64 * ((n + 3) as f64 * f64::EPSILON + (0..n * n).map(rounding).fold(0.0, f64::max));
    let without_specks = |squares: Squares<f64>| {
        let kept = squares.into_iter().filter(|(weight, _)| *weight > 100.0 * share * matrix.diagonal().min());
        kept.map(|(weight, factors)| (Number::binary(weight), factors.into_iter().map(Number::binary).collect()))
            .collect()
    };
    (share < 1e-9).then_some(())?;
    if let Some(squares) = factorise(matrix, -share, meter).await {
        return Some((without_specks(squares), 0.0));
    }
    let squares = without_specks(factorise(matrix, share, meter).await?);
    let size: f64 = (0..n).map(|i| matrix[(i, i)] * ranges[i].magnitude().powi(2)).sum();
    let loss = 2.0 * share * size;
    (loss <= 1e-7 * size.min(1.0)).then_some((squares, loss))
}

/// By column: about the least that makes the matrix convex when it is added to the diagonal.
async fn convexifying_shifts(exact: &[Number], n: usize, meter: &Meter) -> Option<Vec<Number>> {
    let (matrix, mut shares) = (DMatrix::from_fn(n, n, |i, j| exact[i * n + j].nearest()), SHIFTS);
    factorise(&matrix, shares.hi, meter).await?;
    while shares.hi > 1.2 * shares.lo {
        let middle = (shares.lo * shares.hi).sqrt();
        *if factorise(&matrix, middle, meter).await.is_some() { &mut shares.hi } else { &mut shares.lo } = middle;
    }
    Some((0..n).map(|i| Number::binary(1.05 * shares.hi * matrix[(i, i)])).collect())
}

/// LDLᵀ of the matrix with its diagonal scaled by 1 + `swell`, largest pivot first. `None` if that is not semidefinite.
async fn factorise(matrix: &DMatrix<f64>, swell: f64, meter: &Meter) -> Option<Squares<f64>> {
    let n = matrix.nrows();
    let mut rest = matrix.clone();
    rest.set_diagonal(&(matrix.diagonal() * (1.0 + swell)));
    let mut squares = Squares::new();
    loop {
        let (pivot, weight) = rest.diagonal().argmax();
        if weight <= 0.0 {
            return rest.iter().all(|&entry| entry == 0.0).then_some(squares);
        }
        let factors = rest.column(pivot) / weight;
        rest.ger(-weight, &factors, &factors, 1.0);
        rest.fill_row(pivot, 0.0);
        rest.fill_column(pivot, 0.0);
        squares.push((weight, factors.as_slice().to_vec()));
        meter.spend(n * n).await;
    }
}

/// LDLᵀ in fractions, largest pivot first. `None` if the matrix is not semidefinite, or the fractions grow too long.
fn factorise_exactly(mut rest: Vec<Number>, n: usize, meter: &Meter) -> Option<Squares<Number>> {
    let mut squares = Squares::new();
    while !rest.iter().all(|entry| entry.is_zero()) {
        let pivot = (0..n).max_by(|&a, &b| rest[a * n + a].nearest().total_cmp(&rest[b * n + b].nearest()))?;
        let weight = Some(rest[pivot * n + pivot]).filter(|weight| weight.is_positive())?;
        let factors: Vec<Number> = rest[pivot * n..][..n].iter().map(|&entry| entry / weight).collect();
        meter.charge(100 * n * n);
        for (place, entry) in rest.iter_mut().enumerate() {
            *entry = (*entry - weight * factors[place / n] * factors[place % n]).as_ratio()?.into();
        }
        squares.push((weight, factors));
    }
    Some(squares)
}
