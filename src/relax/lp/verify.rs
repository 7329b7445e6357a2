//! Enclosing multipliers at which many basic columns have a reduced cost of exactly 0, by Krawczyk's test.
//!
//! The factors give, for each such column j, multipliers wⱼ with Aᵀwⱼ ≈ eⱼ on the basic columns. Adding Σ tⱼ wⱼ to y
//! clears their reduced costs r if t = r + (I − G) t, where G is AᵀW on those columns. For any u ≥ |r| with
//! |I − G| u ≤ u / 4, that map is a contraction, and its fixed point has |t| ≤ 4u / 3. Unlike elimination in intervals,
//! this loses nothing to the length of the chain of columns.

use super::{Limit, Lp, Side};
use crate::base::dependence::dependent;
use crate::base::interval::{Interval, larger};
use crate::base::work::Meter;
use std::mem::take;

// The proof rests on these three.
/// The bound on |I − G| u over u.
const CONTRACTION: f64 = 0.25;
/// On |t| over u. It is well above 4/3, which covers the rounding of sums whose terms are all positive.
const REACH: f64 = 2.0;
/// Covers what underflow can lose in one product.
const UNDERFLOW: f64 = 1e-290;

/// Each try also clears what the last one has left without a sure sign.
const MOST_TRIES: usize = 4;
/// No scaled u is below this share of the largest, or the errors of that one would swamp it.
const EVENNESS: f64 = 1e-7;
/// A column is taken to depend on the others if it has no larger pivot.
const LEAST_PIVOT: f64 = 1e-8;
/// A smaller scaled entry of a level ray is noise.
const NOISE: f64 = 1e-11;
/// Nothing pauses in the search for dependences, so its work is capped at some thirty milliseconds.
const MOST_WORK: usize = 30_000_000;

impl Lp {
    /// Improves on the last evaluation by clearing each reduced cost that is costly, or that is on a column without an
    /// end and within the share `near_zero` of its terms. It leaves its own reduced costs.
    pub(super) async fn verified_bound(&mut self, near_zero: f64, meter: &Meter) -> f64 {
        let (limits, mut bound) = (self.limits.clone(), f64::NEG_INFINITY);
        let is_level = |column: usize| {
            let [sum, size] = self.proof.sums[column];
            !self.ranges[column].is_bounded() && sum.abs() <= near_zero * size
        };
        let mut is_unsafe: Vec<bool> = (0..self.columns()).map(is_level).collect();
        for _ in 0..MOST_TRIES {
            is_unsafe.iter_mut().enumerate().for_each(|(column, is_unsafe)| *is_unsafe |= self.is_costly(column));
            let to_clear: Vec<usize> = (0..self.columns()).filter(|&column| is_unsafe[column]).collect();
            self.pivot_into_basis(&to_clear, meter).await;
            self.centre_multipliers(&to_clear);
            let Some(duals) = self.enclose_cleared(&to_clear, meter).await else { break };
            bound = self.bound_from(&duals);
            if bound.is_finite() {
                break;
            }
            // What has lost its sign is made 0 the next time.
            is_unsafe.iter_mut().enumerate().for_each(|(column, is_unsafe)| *is_unsafe |= self.is_costly(column));
            let rows = &self.ranges[self.costs.len()..];
            self.proof.multipliers.retain(|&(row, _)| (duals[row] * rows[row]).lo.is_finite());
            self.evaluate();
        }
        (self.limits, self.stale.factor) = (limits, true);
        bound
    }

    /// By row: its multiplier in the last evaluation.
    pub(super) fn evaluated_duals(&self) -> Vec<Interval> {
        let mut duals = vec![Interval::ZERO; self.rows()];
        self.proof.multipliers.iter().for_each(|&(row, y)| duals[row] = Interval::point(y));
        duals
    }

    /// Pivots until no tight row's multiplier is one that must stay 0, and the `chosen` columns are basic but for those
    /// that depend on the others.
    async fn pivot_into_basis(&mut self, chosen: &[usize], meter: &Meter) {
        let must_stay = |(limit, y): (&Limit, Interval)| y == Interval::ZERO && limit.flip_distance().is_infinite();
        let mut is_wanted = vec![false; self.columns()];
        is_wanted.extend(self.limits[self.columns()..].iter().zip(self.evaluated_duals()).map(must_stay));
        chosen.iter().for_each(|&column| is_wanted[column] = true);
        for leaving in (0..is_wanted.len()).rev().filter(|&index| is_wanted[index]) {
            if self.stale.factor || self.factor.is_worn() {
                self.factorise(meter).await;
            }
            if self.limits[leaving].side == Side::Basic {
                continue;
            }
            self.open_edge(leaving);
            let largest = |allowed: &dyn Fn(usize) -> bool| {
                let basic = self.scratch.edge.iter().filter(|entry| self.limits[entry.0 as usize].side == Side::Basic);
                let usable = basic.filter(|entry| entry.1.abs() > LEAST_PIVOT && allowed(entry.0 as usize));
                usable.copied().max_by(|a, b| a.1.abs().total_cmp(&b.1.abs()))
            };
            let is_row = leaving >= self.columns();
            let entering =
                largest(&|index| !is_wanted[index]).or_else(|| largest(&|index| is_row && index < self.columns()));
            if let Some((entering, change)) = entering {
                self.combine(entering as usize);
                self.stale.factor = !self.update_factor(leaving, entering as usize, change);
                (self.limits[leaving].side, self.limits[entering as usize].side) = (Side::Basic, Side::Held);
            }
            meter.spend(take(&mut self.scratch.work)).await;
        }
        self.factorise(meter).await;
    }

    /// Clears the reduced costs in floating point, which leaves only rounding to be enclosed.
    fn centre_multipliers(&mut self, chosen: &[usize]) {
        let mut duals = self.evaluated_duals();
        let scaled = |column: usize| self.proof.sums[column][0] * self.units[column];
        let unit = chosen.iter().fold(f64::MIN_POSITIVE, |largest, &column| larger(largest, scaled(column).abs()));
        for &column in chosen {
            self.factor.load(column, self.proof.sums[column][0] * self.units[column] / unit);
        }
        self.factor.combine(&mut self.scratch.solved);
        for &(index, change) in &self.scratch.solved {
            let Some(row) = (index as usize).checked_sub(self.costs.len()) else { continue };
            duals[row] = Interval::point(duals[row].lo + change * unit * self.limits[index as usize].scale);
        }
        self.proof.multipliers = duals.iter().map(|y| y.lo).enumerate().collect();
        self.evaluate();
    }

    /// Encloses, by row, multipliers that clear as many of these columns as can be, and sets their reduced costs.
    async fn enclose_cleared(&mut self, to_clear: &[usize], meter: &Meter) -> Option<Vec<Interval>> {
        let mut duals = self.evaluated_duals();
        let (basic, tight): (Vec<usize>, Vec<usize>) =
            to_clear.iter().partition(|&&column| self.is_column_basic(column));

        let scaled = |&column: &usize| self.proof.reduced_costs[column].magnitude() * self.units[column];
        let floor = EVENNESS * basic.iter().map(scaled).fold(0.0, larger);
        let room = |column: usize| larger(self.proof.reduced_costs[column].magnitude(), floor / self.units[column]);
        let rooms: Vec<(usize, f64)> = basic.iter().map(|&column| (column, room(column))).collect();
        let effects = self.effects(&rooms, meter).await;
        let is_sound = effects.iter().all(|effect| effect.is_finite());
        (is_sound && rooms.iter().all(|&(column, room)| effects[column] <= CONTRACTION * room)).then_some(())?;

        for (multiplier, effect) in self.proof.reduced_costs.iter_mut().chain(&mut duals).zip(effects) {
            *multiplier = *multiplier + Interval::new(-REACH, REACH) * effect;
        }
        basic.iter().for_each(|&column| self.proof.reduced_costs[column] = Interval::ZERO);
        let left: Vec<usize> = tight.into_iter().filter(|&column| self.is_costly(column)).collect();
        if !left.is_empty() && self.are_combinations(&left, &basic, &duals) {
            left.iter().for_each(|&column| self.proof.reduced_costs[column] = Interval::ZERO);
        }
        Some(duals)
    }

    /// By limit, for the pairs (j, uⱼ) in `rooms`: Σ uⱼ |Aᵀwⱼ − eⱼ| for a column, and Σ uⱼ |wⱼ| for a row.
    async fn effects(&mut self, rooms: &[(usize, f64)], meter: &Meter) -> Vec<f64> {
        let columns = self.columns();
        let (mut effects, mut sums) = (vec![0.0; self.limits.len()], vec![0.0; columns]);
        for &(own, room) in rooms.iter().filter(|entry| entry.1 > 0.0) {
            let multipliers = self.tableau_row(own);
            for &(row, w) in &multipliers {
                effects[columns + row] += room * w.abs() + UNDERFLOW;
                self.matrix.rows()[row].iter().for_each(|&(column, a)| sums[column] += w * a);
            }
            effects[own] += room * (take(&mut sums[own]) - 1.0).abs();
            for &(row, _) in &multipliers {
                let entries = &self.matrix.rows()[row];
                entries.iter().for_each(|&(column, _)| effects[column] += room * take(&mut sums[column]).abs());
                self.scratch.work += 20 + 4 * entries.len();
            }
            meter.spend(take(&mut self.scratch.work)).await;
        }
        // What the doubles of A, and the sums of up to one product for each row, have left out.
        let rounding = (self.rows() + 2) as f64 * f64::EPSILON;
        let underflow = UNDERFLOW * (1.0 + rooms.iter().map(|entry| entry.1).sum::<f64>());
        let (of_columns, of_rows) = effects.split_at_mut(columns);
        for (row, effect) in of_rows.iter().enumerate().filter(|(_, effect)| **effect > 0.0) {
            for (column, a) in self.terms(row) {
                of_columns[column] += effect * (rounding * a.magnitude() + a.width()) + underflow;
            }
        }
        self.scratch.work += 10 * self.matrix.entries();
        effects
    }

    /// Whether each of the `tight` columns is exactly a combination of the `cleared` ones, in its cost and in each row that
    /// has a multiplier. Then its reduced cost is the same combination of zeros.
    fn are_combinations(&mut self, tight: &[usize], cleared: &[usize], duals: &[Interval]) -> bool {
        let mut is_along = vec![false; self.limits.len()];
        for &column in tight {
            self.open_edge(column);
            let along = self.scratch.edge.iter().filter(|entry| entry.1.abs() > NOISE);
            along.for_each(|entry| is_along[entry.0 as usize] = true);
        }
        let chosen: Vec<usize> = cleared.iter().filter(|&&column| is_along[column]).chain(tight).copied().collect();
        let (mut vectors, mut place) = (vec![Vec::new(); chosen.len()], vec![None; self.columns()]);
        chosen.iter().enumerate().for_each(|(index, &column)| place[column] = Some(index));
        for row in (0..self.rows()).filter(|&row| duals[row] != Interval::ZERO) {
            for (position, &(column, a)) in self.matrix.rows()[row].iter().enumerate() {
                let Some(index) = place[column] else { continue };
                vectors[index].push((row, self.roundings[row].number(position, a)));
            }
        }
        for (vector, &column) in vectors.iter_mut().zip(&chosen) {
            vector.push((self.rows(), self.exact_cost(column)));
        }
        let mut work = 0;
        let found = dependent(&vectors, self.rows() + 1, &mut work, MOST_WORK);
        self.scratch.work += work;
        found.iter().filter(|&&index| index >= chosen.len() - tight.len()).count() == tight.len()
    }
}
