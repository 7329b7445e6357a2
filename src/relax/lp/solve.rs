//! Choosing between the dual and the primal method, and recovering when the numbers go wrong.

use super::step::Step;
use super::{Limit, Lp, LpStatus, Probe, Side};
use crate::base::interval::{Interval, larger, smaller};
use crate::base::work::Meter;
use std::mem::{swap, take};

pub const DUAL_TOLERANCE: f64 = 1e-9;

/// For a second try, when the first leaves the safe bound well short of the objective.
const STRICT_DUAL_TOLERANCE: f64 = 1e-13;

/// Iterations in a row without progress that count as stalling.
const PATIENCE: usize = 10;

/// With more limits than this at the wrong end, a feasible vertex is not worth keeping.
const MANY_FLIPS: usize = 200;

/// How often the methods may hand the LP back and forth.
const ROUNDS: usize = 12;

/// A smaller gain in the scaled objective is no progress.
const LEAST_GAIN: f64 = 1e-12;

/// A limit that misses by this many tolerances, or a multiplier that is wrong by this much, is past what rounding explains.
const BEYOND_ROUNDING: f64 = 1e3;
const WRONG_MULTIPLIER: f64 = 1e-6;

/// An edge without end is taken for a ray only if the scaled objective falls along it at this rate.
const LEAST_DESCENT: f64 = 1e-7;

/// A safe bound is well short of the objective if it misses by this share of it, and by this much in scaled costs.
const WELL_SHORT: (f64, f64) = (1e-7, 1e-9);

/// What a solve may still do, and what it has had to put up with.
struct Run {
    cutoff: f64,
    last_iteration: u64,
    /// A limit was left violated, or a multiplier wrong, by more than rounding explains.
    has_given_up: bool,
}

impl Lp {
    /// Starts from the last basis. Stops early once the safe bound reaches `cutoff`.
    pub async fn solve(&mut self, cutoff: f64, iteration_limit: usize, meter: &Meter) -> LpStatus {
        self.ray.clear();
        self.proof.forget();
        if self.ranges.iter().any(|range| range.is_empty()) {
            self.proof.conclude(f64::INFINITY);
            return LpStatus::Infeasible;
        }
        let mut run = self.begin_run(cutoff, iteration_limit);
        let mut status = self.optimise(&mut run, meter).await;
        if status == LpStatus::Failed {
            (self.rows_until_scaling, run.has_given_up) = (0, false);
            self.set_basis(&super::Basis::default());
            status = self.optimise(&mut run, meter).await;
        }
        if status == LpStatus::Optimal && self.is_bound_spoilt_by_tolerance() {
            status = self.polish(&mut run, meter).await;
        }
        self.publish();
        meter.spend(take(&mut self.scratch.work)).await;
        status
    }

    /// For an LP whose costs are not those that its proofs are of.
    pub(super) async fn solve_unproven(&mut self, iteration_limit: usize, meter: &Meter) -> LpStatus {
        self.ray.clear();
        self.optimise(&mut self.begin_run(f64::INFINITY, iteration_limit), meter).await
    }

    fn begin_run(&self, cutoff: f64, iteration_limit: usize) -> Run {
        // No sound solve comes near this many iterations, and a cycling one must end.
        let iterations = iteration_limit.min(1000 + 50 * self.limits.len()) as u64;
        Run { cutoff, last_iteration: self.iterations + iterations, has_given_up: false }
    }

    async fn optimise(&mut self, run: &mut Run, meter: &Meter) -> LpStatus {
        self.prepare();
        if self.stale.factor {
            self.factorise(meter).await;
            self.recompute_rows();
        }
        self.move_to_vertex();
        for round in 0..ROUNDS {
            self.restore_costs();
            let outcome = if self.find_violations() || (round == 0 && self.has_many_flips()) {
                self.run_dual(run, meter).await
            } else if !self.is_dual_feasible() && !run.has_given_up {
                self.run_primal(run, meter).await
            } else if round > 0 {
                return if run.has_given_up { LpStatus::Failed } else { LpStatus::Optimal };
            } else {
                None
            };
            if let Some(status) = outcome {
                return status;
            }
            self.recompute_rows();
            if self.move_to_vertex() {
                self.recompute_rows();
                self.move_to_vertex();
            }
        }
        // The methods undo each other only at the level of rounding error.
        self.restore_costs();
        let is_close = self.limits.iter().all(|limit| limit.excess() <= BEYOND_ROUNDING * limit.allowance());
        if is_close && !run.has_given_up { LpStatus::Optimal } else { LpStatus::Failed }
    }

    /// The primal method takes an iteration for each limit that is at the wrong end, where the dual one flips them all.
    fn has_many_flips(&self) -> bool {
        let flips = |limit: &&Limit| limit.dual_excess() > self.dual_tolerance && limit.flip_distance().is_finite();
        self.factor.is_large && self.limits.iter().filter(flips).count() > MANY_FLIPS
    }

    /// A multiplier of the wrong sign, however small, costs the bound its product with the width of a range.
    fn is_bound_spoilt_by_tolerance(&mut self) -> bool {
        let objective = self.vertex_cost();
        self.limits.iter().any(|limit| limit.dual_excess() > STRICT_DUAL_TOLERANCE)
            && objective - self.safe_bound()
                > WELL_SHORT.0 * objective.abs() + WELL_SHORT.1 * smaller(1.0, self.cost_unit)
    }

    async fn polish(&mut self, run: &mut Run, meter: &Meter) -> LpStatus {
        self.proof.forget();
        self.dual_tolerance = STRICT_DUAL_TOLERANCE;
        let mut brief = Run { last_iteration: run.last_iteration.min(self.iterations + 50), ..*run };
        let status = self.optimise(&mut brief, meter).await;
        self.dual_tolerance = DUAL_TOLERANCE;
        match status {
            LpStatus::IterationLimit | LpStatus::Failed => self.optimise(run, meter).await,
            _ => status,
        }
    }

    pub(super) fn prepare(&mut self) {
        if self.rows_until_scaling == 0 {
            self.scale_columns();
        }
        if take(&mut self.stale.tolerances) {
            self.limits.iter_mut().for_each(|limit| limit.reset_tolerance());
        }
        self.scratch.dense.resize(self.limits.len(), 0.0);
        self.scratch.work += 100 + 3 * self.limits.len();
    }

    /// Drops any shift of the costs.
    pub(super) fn restore_costs(&mut self) {
        if take(&mut self.stale.multipliers) {
            self.scale_costs();
            self.recompute_multipliers();
        }
    }

    /// Factors anew in the middle of a run, keeping the working costs.
    async fn refresh(&mut self, meter: &Meter) {
        self.factorise(meter).await;
        self.recompute_multipliers();
        self.recompute_rows();
        self.move_to_vertex();
    }

    /// Runs until no limit is violated, or else to a verdict.
    async fn run_dual(&mut self, run: &mut Run, meter: &Meter) -> Option<LpStatus> {
        self.make_dual_feasible();
        let (mut idle, mut next_check) = (0, self.iterations);
        let mut patience = 1;
        loop {
            if run.cutoff < f64::INFINITY && self.iterations >= next_check && self.vertex_cost() >= run.cutoff {
                if self.reaches(run.cutoff) {
                    return Some(LpStatus::Cutoff);
                }
                patience *= 2;
                next_check = self.iterations + patience;
            }
            if self.iterations >= run.last_iteration {
                return self.find_violations().then_some(LpStatus::IterationLimit);
            }
            match self.dual_step() {
                Step::Moved { gain } => {
                    self.iterations += 1;
                    idle = if gain > LEAST_GAIN { 0 } else { idle + 1 };
                    if idle >= PATIENCE {
                        self.perturb_costs();
                        idle = 0;
                    }
                }
                Step::Infeasible => return Some(LpStatus::Infeasible),
                Step::Stuck(index) if self.factor.updates() == 0 => {
                    let limit = &mut self.limits[index];
                    run.has_given_up |= limit.excess() > BEYOND_ROUNDING * limit.allowance();
                    limit.tolerance = 2.0 * limit.excess();
                    self.stale.tolerances = true;
                }
                Step::Stuck(_) => self.stale.factor = true,
                Step::Finished | Step::Unbounded { .. } => return None,
            }
            if self.stale.factor || self.factor.is_worn() {
                self.refresh(meter).await;
                self.make_dual_feasible();
                self.find_violations();
            }
            let check = if run.cutoff < f64::INFINITY || !self.factor.is_large { self.columns() } else { 0 };
            meter.spend(take(&mut self.scratch.work) + 100 + check).await;
        }
    }

    /// Runs until every multiplier has the right sign, or else to a verdict.
    async fn run_primal(&mut self, run: &mut Run, meter: &Meter) -> Option<LpStatus> {
        self.limits.iter_mut().filter(|limit| limit.side != Side::Basic).for_each(|limit| limit.weight = 1.0);
        self.find_wrong_multipliers();
        let mut idle = 0;
        loop {
            if self.iterations >= run.last_iteration {
                return (!self.is_dual_feasible()).then_some(LpStatus::IterationLimit);
            }
            match self.primal_step(idle >= PATIENCE) {
                Step::Moved { gain } => {
                    self.iterations += 1;
                    idle = if gain > LEAST_GAIN { 0 } else { idle + 1 };
                }
                Step::Stuck(_) | Step::Unbounded { .. } if self.factor.updates() > 0 => self.stale.factor = true,
                Step::Unbounded { leaving, sign }
                    if self.limits[leaving].multiplier.abs()
                        > LEAST_DESCENT * (self.dual_tolerance / DUAL_TOLERANCE) =>
                {
                    self.keep_ray(sign);
                    return Some(LpStatus::Unbounded);
                }
                Step::Stuck(leaving) | Step::Unbounded { leaving, .. } => {
                    run.has_given_up |= self.limits[leaving].multiplier.abs() > WRONG_MULTIPLIER;
                    self.shift_multiplier(leaving, 0.0);
                }
                Step::Finished | Step::Infeasible => return None,
            }
            if self.stale.factor || self.factor.is_worn() {
                self.refresh(meter).await;
                self.find_wrong_multipliers();
            }
            meter.spend(take(&mut self.scratch.work) + 100).await;
        }
    }

    fn keep_ray(&mut self, sign: f64) {
        self.ray.resize(self.columns(), 0.0);
        for &(column, change) in self.scratch.edge.iter().filter(|entry| (entry.0 as usize) < self.costs.len()) {
            self.ray[column as usize] = sign * change * self.units[column as usize];
        }
    }

    fn publish(&mut self) {
        self.objective = self.vertex_cost();
        for (column, value) in self.values.iter_mut().enumerate() {
            *value = self.ranges[column].clamp(self.limits[column].value * self.units[column]);
        }
    }

    /// Strong branching: a few dual pivots under other bounds on one column. The LP is left as it was.
    pub async fn probe(
        &mut self,
        column: usize,
        bounds: Interval,
        cutoff: f64,
        iteration_limit: usize,
        meter: &Meter,
    ) -> Probe {
        if bounds.is_empty() {
            return Probe { estimate: f64::INFINITY, safe_bound: f64::INFINITY };
        }
        self.prepare();
        if self.stale.factor || self.factor.updates() > 20 {
            self.refresh(meter).await;
        }
        self.restore_costs();
        let (old_bounds, updates) = (self.ranges[column], self.factor.updates());
        self.scratch.saved_limits.clone_from(&self.limits);
        self.scratch.saved_costs.clone_from(&self.working_costs);
        swap(&mut self.proof, &mut self.scratch.saved_proof);
        self.proof.forget();

        self.set_bounds(column, bounds);
        self.move_to_vertex();
        self.find_violations();
        for _ in 0..iteration_limit.min(200) {
            let has_moved = matches!(self.dual_step(), Step::Moved { .. });
            self.iterations += u64::from(has_moved);
            meter.spend(take(&mut self.scratch.work) + 100 + self.columns()).await;
            if !has_moved || self.vertex_cost() > cutoff {
                break;
            }
        }
        let safe_bound = self.safe_bound();
        let estimate = larger(safe_bound, self.vertex_cost());

        self.ranges[column] = old_bounds;
        self.factor.rewind(updates);
        swap(&mut self.limits, &mut self.scratch.saved_limits);
        swap(&mut self.working_costs, &mut self.scratch.saved_costs);
        swap(&mut self.proof, &mut self.scratch.saved_proof);
        self.stale.multipliers = false;
        meter.spend(take(&mut self.scratch.work) + 4 * self.limits.len()).await;
        Probe { estimate, safe_bound }
    }
}
