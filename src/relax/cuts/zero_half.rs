//! Half the sum of some whole rows, rounded. The cut is violated if the sum has an odd right side, and the rows' slacks
//! and the distances of the columns with odd coefficients add up to less than 1. Elimination modulo 2 finds such sums.

use super::Cut;
use super::aggregation::Aggregation;
use super::rounding::{CLEAR_FRACTION, Rounder};
use super::view::{NEAR, Quantity, View};
use crate::base::sort::sort_keyed;
use crate::base::work::Meter;

const MOST_ROWS: usize = 1000;
const MOST_CUTS: usize = 100;
/// A sum whose slacks reach 1 gives no violated cut, and one past this a shallow one.
const MOST_SLACK: f64 = 0.9;
/// Added for each entry of a row and each member of a sum, so that the shorter wins a tie.
const COST_OF_ENTRY: f64 = 1e-6;
const COST_OF_MEMBER: f64 = 1e-3;

/// A sum of rows modulo 2. Its bits are the columns that are off their bounds, then the rows summed.
struct Sum {
    bits: Vec<u64>,
    is_odd: bool,
    is_pivot: bool,
}

impl Sum {
    fn ones(&self) -> impl Iterator<Item = usize> {
        self.bits.iter().enumerate().flat_map(|(word, &bits)| {
            let rests = std::iter::successors(Some(bits), |bits| Some(bits & bits.wrapping_sub(1)));
            rests.take_while(|&bits| bits != 0).map(move |bits| 64 * word + bits.trailing_zeros() as usize)
        })
    }

    fn has(&self, bit: usize) -> bool {
        self.bits[bit / 64] >> (bit % 64) & 1 == 1
    }
}

fn is_odd(x: f64) -> bool {
    (0.5 * x).floor() != 0.5 * x
}

fn has_odd_end(quantity: &Quantity) -> bool {
    is_odd(if quantity.is_nearer_upper() { quantity.range.hi } else { quantity.range.lo })
}

pub async fn separate(view: &View<'_>, cuts: &mut Vec<Cut>, meter: &Meter) {
    let is_inner = |column: usize| view.quantities[column].is_whole && view.quantities[column].slack() > NEAR;
    let mut rows: Vec<(f64, usize)> = (view.rows().map(|row| (view.quantities[row].slack(), row)))
        .filter(|&(slack, row)| view.quantities[row].is_whole && slack < MOST_SLACK)
        .filter(|&(_, row)| view.entries(row).iter().any(|entry| is_inner(entry.0)))
        .map(|(slack, row)| (slack + COST_OF_ENTRY * view.entries(row).len() as f64, row))
        .collect();
    if rows.is_empty() {
        return;
    }
    sort_keyed(&mut rows);
    rows.truncate(MOST_ROWS);
    let mut columns: Vec<(f64, usize)> =
        (0..view.columns).filter(|&j| is_inner(j)).map(|j| (-view.quantities[j].slack(), j)).collect();
    sort_keyed(&mut columns);
    let quantity_of: Vec<usize> = columns.iter().chain(&rows).map(|entry| entry.1).collect();
    let mut bit_of = vec![None; view.quantities.len()];
    quantity_of.iter().enumerate().for_each(|(bit, &quantity)| bit_of[quantity] = Some(bit));

    let mut sums = Vec::new();
    for &(_, row) in &rows {
        let mut sum = Sum { bits: vec![0; quantity_of.len().div_ceil(64)], is_odd: false, is_pivot: false };
        for quantity in view.entries(row).iter().filter(|entry| is_odd(entry.1)).map(|entry| entry.0).chain([row]) {
            sum.is_odd ^= has_odd_end(&view.quantities[quantity]);
            bit_of[quantity].inspect(|bit| sum.bits[bit / 64] |= 1 << (bit % 64));
        }
        sums.push(sum);
    }
    for bit in 0..columns.len() {
        let Some(chosen) = sums.iter().position(|sum| !sum.is_pivot && sum.has(bit)) else { continue };
        let (bits, is_odd) = (std::mem::take(&mut sums[chosen].bits), sums[chosen].is_odd);
        for sum in sums.iter_mut().filter(|sum| !sum.bits.is_empty() && sum.has(bit)) {
            sum.bits.iter_mut().zip(&bits).for_each(|(word, other)| *word ^= other);
            sum.is_odd ^= is_odd;
        }
        meter.spend(sums.len() * (3 + bits.len() / 8)).await;
        sums[chosen] = Sum { bits, is_odd, is_pivot: true };
    }

    let shortfall =
        |sum: &Sum| sum.ones().map(|bit| view.quantities[quantity_of[bit]].slack() + COST_OF_MEMBER).sum::<f64>();
    let odd = sums.iter().enumerate().filter(|(_, sum)| sum.is_odd);
    let mut violated: Vec<_> =
        odd.map(|(place, sum)| (shortfall(sum), place)).filter(|entry| entry.0 < MOST_SLACK).collect();
    sort_keyed(&mut violated);
    let (mut aggregation, mut rounder) = (Aggregation::new(view), Rounder::new(view, CLEAR_FRACTION));
    for &(_, place) in violated.iter().take(MOST_CUTS) {
        aggregation.clear();
        for row in sums[place].ones().filter(|&bit| bit >= columns.len()).map(|bit| quantity_of[bit]) {
            aggregation.add(view, row, if view.quantities[row].is_nearer_upper() { 0.5 } else { -0.5 });
        }
        cuts.extend(rounder.round(view, &aggregation).filter(|cut| cut.entries.len() <= 30 + view.columns / 5));
        meter.spend(std::mem::take(&mut rounder.work)).await;
    }
}
