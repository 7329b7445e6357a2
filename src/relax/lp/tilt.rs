//! A bound from the duals of an LP whose costs are tilted (Jansson).
//!
//! At an optimum many multipliers are 0, and on a limit with one end any error of the wrong sign is fatal. Tilting the
//! costs towards each such limit's open side and solving again gives duals with room to spare for the true costs.
//! Only the free columns and those along a level ray are then left, and their reduced costs are made exactly 0.

use super::solve::DUAL_TOLERANCE;
use super::{Limit, Lp, LpStatus, Side};
use crate::base::interval::larger;
use crate::base::work::Meter;
use std::mem::take;

/// The tilts that are tried in turn, as shares of the terms of each multiplier. The bound loses about as much.
const TILTS: [f64; 3] = [1e-10, 1e-8, 1e-6];
/// The dual tolerance, and what counts as a reduced cost of 0, as shares of the tilt.
const WITHIN_TILT: f64 = 0.1;
/// Each level ray takes a few pivots to find.
const MOST_RAYS: usize = 1000;
/// A limit lies along a ray if it moves by this share of the one that moves most.
const ALONG_RAY: f64 = 1e-11;

impl Lp {
    /// [`Lp::tilted_bound`] for an LP that is to stay as it is, unless that has lately failed.
    pub async fn rescued_bound(&mut self, meter: &Meter) -> f64 {
        if !self.tilt_backoff.take_turn() {
            return f64::NEG_INFINITY;
        }
        meter.spend(2000 + 10 * (self.matrix.entries() + 10 * self.limits.len())).await;
        let bound = self.clone().tilted_bound(meter).await;
        self.tilt_backoff.record(bound.is_finite());
        bound
    }

    /// For an optimal LP whose safe bound falls short. It ends at another vertex, and may take as long as a solve.
    pub async fn tilted_bound(&mut self, meter: &Meter) -> f64 {
        let (costs, mut leans) = (self.costs.clone(), self.leans());
        for tilt in TILTS {
            self.dual_tolerance = DUAL_TOLERANCE.min(WITHIN_TILT * tilt);
            self.solve_tilted(&costs, &mut leans, tilt, meter).await;
            self.restore_costs();
            // The rows' share of the tilt goes back into their multipliers.
            for (limit, lean) in self.limits.iter_mut().zip(&leans).skip(costs.len()) {
                limit.multiplier += tilt * lean / (self.cost_unit * limit.scale);
                limit.multiplier *=
                    f64::from(limit.multiplier.abs() > WITHIN_TILT * tilt || limit.flip_distance().is_finite());
            }
            self.adopt_multipliers();
            self.costs.clone_from(&costs);
            (self.dual_tolerance, self.stale.multipliers) = (DUAL_TOLERANCE, true);
            let bound = self.bound_with_room(WITHIN_TILT * tilt, meter).await;
            self.proof.forget();
            meter.spend(take(&mut self.scratch.work)).await;
            if bound.is_finite() {
                return bound;
            }
        }
        f64::NEG_INFINITY
    }

    /// By limit: the size of its multiplier's terms, with the sign that its one end allows. A slack row needs none.
    fn leans(&mut self) -> Vec<f64> {
        self.restore_costs();
        self.adopt_multipliers();
        self.evaluate();
        let lean = |(index, limit): (usize, &Limit)| {
            let size = match self.proof.sums.get(index) {
                Some([_, size]) => size + self.cost_unit * limit.scale,
                None if limit.side == Side::Basic => 0.0,
                None => self.cost_unit * limit.scale,
            };
            size * (f64::from(limit.hi.is_infinite()) - f64::from(limit.lo.is_infinite()))
        };
        self.limits.iter().enumerate().map(lean).collect()
    }

    /// No tilt is possible along a ray on which the true cost is level, so the limits along each lose their `leans`.
    async fn solve_tilted(&mut self, costs: &[f64], leans: &mut [f64], tilt: f64, meter: &Meter) {
        for _ in 0..MOST_RAYS {
            let (of_columns, of_rows) = leans.split_at(costs.len());
            self.costs = costs.iter().zip(of_columns).map(|(cost, lean)| cost - tilt * lean).collect();
            for (entries, lean) in self.matrix.rows().iter().zip(of_rows) {
                entries.iter().for_each(|&(column, a)| self.costs[column] -= tilt * lean * a);
            }
            self.scratch.work += 2 * self.matrix.entries();
            self.stale.multipliers = true;
            if self.solve_unproven(100 + self.limits.len(), meter).await != LpStatus::Unbounded {
                return;
            }
            let ray = &self.scratch.edge;
            let least = ALONG_RAY * ray.iter().fold(0.0, |most, entry| larger(most, entry.1.abs()));
            let along = ray.iter().filter(|entry| entry.1.abs() > least);
            if along.filter(|entry| take(&mut leans[entry.0 as usize]) != 0.0).count() == 0 {
                return;
            }
        }
    }

    /// Any reduced cost below the share `near_zero` of its terms is one that the tilt has not reached.
    async fn bound_with_room(&mut self, near_zero: f64, meter: &Meter) -> f64 {
        let plain = self.evaluate();
        if !self.has_costly_column() {
            return plain;
        }
        let bound = larger(plain, self.verified_bound(near_zero, meter).await);
        if bound.is_finite() {
            return bound;
        }
        self.evaluate();
        let mut work = 0;
        let exact = self.corrected_bound(near_zero, &mut work);
        self.scratch.work += work;
        exact.unwrap_or(bound)
    }
}
