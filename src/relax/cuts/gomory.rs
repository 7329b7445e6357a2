//! Gomory's mixed-integer cuts: the rounding of the tableau's rows for fractional columns.

use super::Cut;
use super::aggregation::Aggregation;
use super::rounding::{CLEAR_FRACTION, Rounder};
use super::view::{View, fractionality};
use crate::base::sort::sort_keyed;
use crate::base::work::Meter;
use crate::relax::lp::Lp;

const MOST_ROWS: usize = 50;
/// A column nearer than this to a whole number gives a weak or a badly scaled cut.
const LEAST_FRACTIONALITY: f64 = 0.02;
/// A smaller entry of the tableau is rounding.
const NOISE: f64 = 1e-11;

/// The weights on the LP's rows that make up each tableau row, for the most fractional columns.
pub async fn fractional_rows(lp: &mut Lp, is_integer: &[bool], meter: &Meter) -> Vec<Vec<(usize, f64)>> {
    let mut columns: Vec<(f64, usize)> = (0..lp.columns())
        .filter(|&column| is_integer[column] && lp.is_column_basic(column))
        .map(|column| (-fractionality(lp.values()[column]), column))
        .filter(|entry| entry.0 < -LEAST_FRACTIONALITY)
        .collect();
    sort_keyed(&mut columns);
    let mut rows = Vec::new();
    for &(_, column) in columns.iter().take(MOST_ROWS) {
        rows.push(lp.tableau_row(column));
        meter.spend(5 * lp.columns()).await;
    }
    rows
}

pub async fn separate(view: &View<'_>, tableau: &[Vec<(usize, f64)>], cuts: &mut Vec<Cut>, meter: &Meter) {
    let (mut aggregation, mut rounder) = (Aggregation::new(view), Rounder::new(view, CLEAR_FRACTION));
    // A dense cut slows every later pivot.
    let longest = 30 + view.columns / 5;
    for weights in tableau {
        aggregation.clear();
        for &(row, weight) in weights.iter().filter(|entry| entry.1.abs() > NOISE) {
            aggregation.add(view, view.columns + row, weight);
            rounder.work += 4 * view.entries(view.columns + row).len();
        }
        if aggregation.terms().iter().filter(|term| term.1.abs() > NOISE).count() <= 2 * longest {
            cuts.extend(rounder.round(view, &aggregation).filter(|cut| cut.entries.len() <= longest));
        }
        meter.spend(std::mem::take(&mut rounder.work)).await;
    }
}
