//! The last resort of a proof: multipliers that are corrected in fractions.
//!
//! Where the cost is level along a ray, as that of 27x + 21y is along 9x + 7y = 1, one reduced cost vanishes only
//! because others do. No enclosure can show that, and any error in it meets an infinite range.

use super::Lp;
use crate::base::fraction::{self, Equation, Fraction};
use crate::base::interval::Interval;
use crate::base::number::Number;

/// A column's reduced cost is made exactly 0 if it is within this share of its terms' sizes.
const NEAR_ZERO: f64 = 1e-9;
/// Nothing pauses here, so the work is capped at some thirty milliseconds.
const MOST_WORK: usize = 30_000_000;

impl Lp {
    /// Corrects the multipliers of the last evaluation. If that gives a finite bound, it leaves its own reduced costs.
    pub(super) fn eliminate_exactly(&mut self) -> Option<f64> {
        self.exact_backoff.take_turn().then_some(())?;
        let mut work = 0;
        let bound = self.corrected_bound(NEAR_ZERO, &mut work).filter(|bound| bound.is_finite());
        self.scratch.work += work;
        self.exact_backoff.record(bound.is_some());
        bound
    }

    /// Each reduced cost that is within the share `near_zero` of its terms' sizes is made exactly 0.
    pub(super) fn corrected_bound(&mut self, near_zero: f64, work: &mut usize) -> Option<f64> {
        let is_open = |column: usize| {
            let [sum, size] = self.proof.sums[column];
            !self.ranges[column].is_bounded() && (sum.abs() <= near_zero * size || self.is_costly(column))
        };
        // By column: Σ coefficient · multiplier = cost.
        let mut equations: Vec<Option<Equation>> = (0..self.columns())
            .map(|column| {
                is_open(column).then(|| Fraction::of(self.exact_cost(column))).flatten().map(Equation::equal_to)
            })
            .collect();
        let mut guess = vec![0.0; self.rows()];
        self.proof.multipliers.iter().for_each(|&(row, y)| guess[row] = y);
        // A multiplier may move if that cannot give it a sign that its row forbids.
        let is_loose = |row: usize| guess[row] != 0.0 || self.row(row).1.is_bounded();
        let leeway = |row: usize| guess[row].abs().max(self.cost_unit * self.limits[self.columns() + row].scale * 1e-6);
        for row in (0..self.rows()).filter(|&row| is_loose(row)) {
            for (position, &(column, a)) in self.matrix.rows()[row].iter().enumerate() {
                let Some(equation) = &mut equations[column] else { continue };
                match Fraction::of(self.roundings[row].number(position, a)) {
                    Some(a) => equation.terms.push((row, a)),
                    None => equations[column] = None,
                }
            }
        }
        *work += 100 * self.matrix.entries();
        let leeways: Vec<f64> = (0..self.rows()).map(leeway).collect();
        let exact =
            fraction::correct(&guess, &leeways, equations.iter().flatten().cloned().collect(), work, MOST_WORK)?;

        let duals: Vec<Interval> = exact.iter().map(Fraction::enclosure).collect();
        let cost = |&cost| if self.proof.has_costs { cost } else { Interval::ZERO };
        let mut reduced_costs: Vec<Interval> = self.true_costs.iter().map(cost).collect();
        for (row, &y) in duals.iter().enumerate().filter(|(_, y)| **y != Interval::ZERO) {
            self.terms(row).for_each(|(column, a)| reduced_costs[column] = reduced_costs[column] - a * y);
        }
        for (reduced_cost, equation) in reduced_costs.iter_mut().zip(&equations) {
            equation.iter().for_each(|equation| *reduced_cost = equation.shortfall(&exact).enclosure());
        }
        self.proof.reduced_costs = reduced_costs;
        Some(self.bound_from(&duals))
    }

    pub(super) fn exact_cost(&self, column: usize) -> Number {
        let given = self.exact_costs.as_ref().and_then(|form| {
            form.entries.binary_search_by_key(&column, |entry| entry.0).ok().map(|position| form.entries[position].1)
        });
        if self.proof.has_costs {
            given.unwrap_or_else(|| Number::somewhere_in(self.true_costs[column]))
        } else {
            Number::ZERO
        }
    }
}
