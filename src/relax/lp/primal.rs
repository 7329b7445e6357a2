//! The primal simplex, with Devex pricing. It follows a change of costs, and undoes the dual method's shifts.

use super::step::{DESPERATE_PIVOT, LEAST_PIVOT, Step};
use super::{Limit, Lp, Side};
use crate::base::interval::{larger, smaller};

/// Over a step this long, even a tiny pivot's limit would be violated.
const LONG_STEP: f64 = 1e9;
/// Against stalling, a step violates its blocker by at least this share of the tolerance.
const FORCED_STEP: f64 = 0.1;
/// Devex weights only grow, and past this they would hide every candidate.
const MOST_WEIGHT: f64 = 1e12;

impl Lp {
    /// `is_stalling` asks for steps that are never zero, at the price of slight violations to be repaired later.
    pub(super) fn primal_step(&mut self, is_stalling: bool) -> Step {
        let Some(leaving) = self.steepest_descent() else { return Step::Finished };
        let limit = self.limits[leaving];
        let sign = -limit.multiplier.signum();
        self.open_edge(leaving);

        let own_room = if sign > 0.0 { limit.hi - limit.value } else { limit.value - limit.lo };
        let mut blocker = self.primal_ratio_test(sign, own_room, LEAST_PIVOT);
        if blocker.is_none() && own_room > LONG_STEP {
            blocker = self.primal_ratio_test(sign, own_room, DESPERATE_PIVOT);
        }
        let Some((entering, change, distance)) = blocker else {
            if own_room.is_infinite() {
                return Step::Unbounded { leaving, sign };
            }
            self.advance(sign * own_room);
            self.limits[leaving].side = if sign > 0.0 { Side::Upper } else { Side::Lower };
            return Step::Moved { gain: own_room * limit.multiplier.abs() };
        };

        self.combine(entering);
        if !self.update_factor(leaving, entering, sign * change) {
            return Step::Stuck(leaving);
        }
        let least =
            if is_stalling { FORCED_STEP * self.limits[entering].tolerance / larger(1.0, change.abs()) } else { 0.0 };
        self.advance(sign * larger(least, distance));
        let reference = smaller(MOST_WEIGHT, limit.weight / (change * change));
        for &(index, weight) in &self.scratch.combination {
            let other = &mut self.limits[index as usize];
            other.weight = larger(other.weight, weight * weight * reference);
        }
        self.exchange(leaving, entering, if change > 0.0 { Side::Upper } else { Side::Lower }, sign * change);
        (self.limits[entering].weight, self.limits[leaving].weight) = (larger(1.0, reference), 1.0);
        if self.factor.is_large {
            for place in 0..self.scratch.combination.len() {
                self.suspect_multiplier(self.scratch.combination[place].0 as usize);
            }
            self.suspect_multiplier(entering);
        }
        Step::Moved { gain: distance * limit.multiplier.abs() }
    }

    /// A large LP keeps a list of the limits whose multipliers may have the wrong sign. This starts it afresh.
    pub(super) fn find_wrong_multipliers(&mut self) {
        if self.factor.is_large {
            self.scratch.suspects.clear();
            for index in 0..self.limits.len() {
                self.limits[index].is_suspect = false;
                self.suspect_multiplier(index);
            }
            self.scratch.work += 3 * self.limits.len();
        }
    }

    #[inline]
    fn suspect_multiplier(&mut self, index: usize) {
        let limit = &mut self.limits[index];
        if (limit.dual_excess() > self.dual_tolerance) & !limit.is_suspect {
            limit.is_suspect = true;
            self.scratch.suspects.push(index as u32);
        }
    }

    fn steepest_descent(&mut self) -> Option<usize> {
        let (mut best, mut best_score) = (None, 0.0);
        let mut weigh = |index: usize, limit: &Limit| {
            let excess = limit.dual_excess();
            if (excess > self.dual_tolerance) & (excess * excess > best_score * limit.weight) {
                (best, best_score) = (Some(index), excess * excess / limit.weight);
            }
            excess > self.dual_tolerance
        };
        if self.factor.is_large {
            self.scratch.work += 5 * self.scratch.suspects.len();
            self.scratch.suspects.retain(|&index| {
                let limit = &mut self.limits[index as usize];
                limit.is_suspect = weigh(index as usize, limit);
                limit.is_suspect
            });
        } else {
            self.factor.tight().for_each(|index| _ = weigh(index, &self.limits[index]));
            self.scratch.work += 3 * self.costs.len();
        }
        best
    }

    /// Harris's two passes: of the limits met within the tolerances, the one met most squarely.
    /// Returns it, its rate of change and the distance to it.
    fn primal_ratio_test(&mut self, sign: f64, own_room: f64, least_pivot: f64) -> Option<(usize, f64, f64)> {
        let mut reach = own_room;
        let near = &mut self.scratch.solved;
        near.clear();
        for (place, &(index, change)) in (0..).zip(&self.scratch.edge) {
            let limit = &self.limits[index as usize];
            let room = [limit.value - limit.lo, limit.hi - limit.value][usize::from(sign * change > 0.0)];
            if room < reach * change.abs() && limit.side == Side::Basic && change.abs() > least_pivot {
                reach = smaller(reach, (larger(0.0, room) + 0.5 * limit.tolerance) / change.abs());
                near.push((place, room / change.abs()));
            }
        }
        let mut best: Option<(usize, f64, f64)> = None;
        for &(place, distance) in near.iter().filter(|entry| entry.1 <= reach) {
            let (index, change) = self.scratch.edge[place as usize];
            if best.is_none_or(|best| change.abs() > best.1.abs()) {
                best = Some((index as usize, sign * change, distance));
            }
        }
        best
    }
}
