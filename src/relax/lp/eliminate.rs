//! Gaussian elimination, in interval arithmetic, of the columns whose range is too wide.
//!
//! With s = Ax the cost is an interval form in x and s. Adding a multiple of an identity a·x − s = 0 leaves it true, and
//! some multiple in the interval we take makes one column's coefficient exactly zero, so that its range no longer matters.

use super::{Lp, Side};
use crate::base::interval::Interval;
use crate::base::interval::round::add_down;

/// (limit, coefficient) of an identity Σ coefficient × value = 0, by limit.
type Identity = Vec<(usize, Interval)>;

fn coefficient(identity: &Identity, index: usize) -> Option<Interval> {
    identity.iter().find(|entry| entry.0 == index).map(|entry| entry.1)
}

impl Lp {
    /// Improves on the last evaluation, and leaves its own reduced costs.
    pub(super) fn eliminate(&mut self) -> f64 {
        let columns = self.columns();
        let mut duals = self.evaluated_duals();
        self.sharpen_costly_columns();
        let mut queue: Vec<usize> = (0..columns).filter(|&column| self.is_costly(column)).collect();

        // Only rows whose multiplier can move either way will do.
        let mut identities: Vec<Identity> = Vec::new();
        let mut leeways = Vec::new();
        let mut holders = vec![Vec::new(); if queue.is_empty() { 0 } else { columns }];
        for (row, entries) in self.matrix.rows().iter().enumerate().filter(|_| !queue.is_empty()) {
            let limit = &self.limits[columns + row];
            let is_ranged = limit.flip_distance().is_finite() && (limit.side != Side::Basic || limit.lo == limit.hi);
            if is_ranged || duals[row] != Interval::ZERO {
                entries.iter().for_each(|&(column, _)| holders[column].push(identities.len()));
                identities.push(self.terms(row).chain([(columns + row, Interval::point(-1.0))]).collect());
                leeways.push(if is_ranged { self.cost_unit * limit.scale } else { duals[row].lo.abs() });
            }
        }

        let mut work = 40 * self.limits.len();
        // Nothing pauses here, so the work is capped at some ten milliseconds.
        let allowed = work + (100_000 + 400 * self.matrix.entries()).min(10_000_000);
        while let Some(column) = queue.pop().filter(|_| work < allowed) {
            if !self.is_costly(column) {
                continue;
            }
            let holding = std::mem::take(&mut holders[column]);
            let mut best: Option<(usize, Interval, f64)> = None;
            for &holder in &holding {
                let Some(a) = coefficient(&identities[holder], column) else { continue };
                let score = a.abs().lo * leeways[holder] / identities[holder].len() as f64;
                if a.abs().lo > a.width() && best.is_none_or(|best| score > best.2) {
                    best = Some((holder, a, score));
                }
            }
            let Some((chosen, pivot, _)) = best else { continue };
            let mut identity = std::mem::take(&mut identities[chosen]);
            identity.retain(|entry| entry.0 != column);

            let times = std::mem::replace(&mut self.proof.reduced_costs[column], Interval::ZERO) / pivot;
            for &(index, a) in &identity {
                match index.checked_sub(columns) {
                    Some(row) => duals[row] = duals[row] - times * a,
                    None => {
                        self.proof.reduced_costs[index] = self.proof.reduced_costs[index] - times * a;
                        queue.push(index);
                    }
                }
            }
            for holder in holding {
                let other = &mut identities[holder];
                let Some(place) = other.iter().position(|entry| entry.0 == column) else { continue };
                let times = other.swap_remove(place).1 / pivot;
                work += identity.len() * (40 + other.len());
                for &(index, a) in &identity {
                    if let Some(entry) = other.iter_mut().find(|entry| entry.0 == index) {
                        entry.1 = entry.1 - times * a;
                    } else {
                        other.push((index, -(times * a)));
                        if index < columns {
                            holders[index].push(holder);
                        }
                    }
                }
            }
        }
        self.scratch.work += work;
        self.bound_from(&duals)
    }

    /// The bound from enclosures of the rows' multipliers, and the reduced costs that go with them.
    pub(super) fn bound_from(&self, duals: &[Interval]) -> f64 {
        let ranges = self.ranges[..self.columns()].iter().copied().chain((0..self.rows()).map(|row| self.sides(row)));
        let terms = self.proof.reduced_costs.iter().chain(duals);
        let is_sound = terms.clone().all(|r| r.is_bounded());
        let bound = terms.zip(ranges).fold(0.0, |sum, (&r, range)| add_down(sum, (r * range).lo));
        if is_sound { bound } else { f64::NEG_INFINITY }
    }

    /// Recomputes the wide columns' reduced costs in an arithmetic that keeps exact results exact.
    fn sharpen_costly_columns(&mut self) {
        let is_costly: Vec<bool> = (0..self.columns()).map(|column| self.is_costly(column)).collect();
        let proof = &mut self.proof;
        for column in (0..is_costly.len()).filter(|&column| is_costly[column]) {
            proof.reduced_costs[column] = if proof.has_costs { self.true_costs[column] } else { Interval::ZERO };
        }
        for &(row, y) in &proof.multipliers {
            for (position, &(column, a)) in
                self.matrix.rows()[row].iter().enumerate().filter(|(_, entry)| is_costly[entry.0])
            {
                proof.reduced_costs[column] = proof.reduced_costs[column] - self.roundings[row].weight(position, a) * y;
            }
        }
    }
}
