//! The dual simplex: steepest-edge pricing, and a ratio test that flips bounds.

use super::sparse::pack;
use super::step::{Breakpoint, DESPERATE_PIVOT, LEAST_PIVOT, Step};
use super::{Limit, Lp, Rigour, Side};
use crate::base::interval::{larger, smaller};
use crate::base::sort::sorted;

/// The ratio test finds each group of breakpoints by a scan of all that are left. After this many it sorts them, since a
/// long knapsack row would take quadratic time within one pivot, where the search cannot pause.
const MOST_SCANS: usize = 32;

/// A shorter list of violated limits takes less time to scan than to keep short.
const LONG_LIST: usize = 400;

/// Far above the dual tolerance, and far below a scaled cost.
const PERTURBATION: f64 = 1e-7;
/// A multiplier of the wrong sign is shifted to about this, so that it does not tie with the perturbed ones.
const SHIFT: f64 = 1e-6;
/// A longer step is not worth a pivot that is smaller by this factor.
const PIVOT_LOSS: f64 = 1e-2;
/// Steepest-edge weights stay within these, since rounding in their recurrence can drive them to 0 or past any number.
const LEAST_WEIGHT: f64 = 1e-4;
const MOST_WEIGHT: f64 = 1e30;

/// A number in [1, 2) that looks random and depends on the index alone.
fn jitter(index: usize) -> f64 {
    1.0 + f64::from((index as u32).wrapping_mul(0x9e37_79b9) >> 16) / 65536.0
}

#[inline]
fn score_of(limit: &Limit) -> f64 {
    limit.excess() * limit.excess() / limit.weight
}

impl Lp {
    /// Gives every multiplier the right sign: by a jump to the other end if there is one, or else by a shift of the costs.
    pub(super) fn make_dual_feasible(&mut self) {
        let mut has_flipped = false;
        for index in 0..self.limits.len() {
            let limit = &mut self.limits[index];
            if limit.dual_excess() <= self.dual_tolerance {
                continue;
            }
            if limit.flip_distance().is_finite() {
                limit.flip();
                has_flipped = true;
            } else {
                let size = if limit.side == Side::Held { 0.0 } else { SHIFT * jitter(index) };
                let multiplier = -size.copysign(limit.multiplier);
                self.shift_multiplier(index, multiplier);
            }
        }
        if has_flipped {
            self.move_to_vertex();
            self.find_violations();
        }
    }

    /// Moves the multipliers off zero, to break the ties that make the method stall.
    pub(super) fn perturb_costs(&mut self) {
        for index in 0..self.limits.len() {
            let limit = &self.limits[index];
            if matches!(limit.side, Side::Lower | Side::Upper)
                && limit.lo < limit.hi
                && limit.multiplier.abs() < PERTURBATION
            {
                let size = 2.0 * PERTURBATION * jitter(index);
                self.shift_multiplier(index, if limit.side == Side::Lower { size } else { -size });
            }
        }
    }

    pub(super) fn dual_step(&mut self) -> Step {
        let Some(entering) = self.most_violated() else { return Step::Finished };
        let limit = self.limits[entering];
        let (side, sign) = if limit.value < limit.lo { (Side::Lower, 1.0) } else { (Side::Upper, -1.0) };
        self.combine(entering);

        let mut choice = self.dual_ratio_test(sign, limit.excess() - limit.allowance(), LEAST_PIVOT);
        if choice.is_none() {
            self.scratch.conflict = (entering, sign);
            let is_infeasible = match self.rigour {
                Rigour::Draft => self.factor.updates() == 0,
                _ => self.proves_infeasible(entering, sign),
            };
            if is_infeasible {
                return Step::Infeasible;
            }
            if self.factor.updates() == 0 {
                self.combine(entering);
                choice = self.dual_ratio_test(sign, limit.excess() - limit.allowance(), DESPERATE_PIVOT);
            }
        }
        let Some((flips, Breakpoint { limit: leaving, weight, .. })) = choice else { return Step::Stuck(entering) };
        let leaving = leaving as usize;

        let length = self.project_on_combination(entering);
        self.open_edge(leaving);
        if !self.update_factor(leaving, entering, weight) {
            return Step::Stuck(entering);
        }
        self.update_dual_weights(entering, weight, length);
        if self.limits[leaving].multiplier * weight * sign < 0.0 {
            self.shift_multiplier(leaving, 0.0);
        }
        self.exchange(leaving, entering, side, weight);
        self.limits[leaving].weight = larger(LEAST_WEIGHT, length / (weight * weight));
        self.advance((self.limits[entering].target() - limit.value) / weight);
        self.note_violations();
        if flips > 0 {
            self.flip_passed(flips);
        }
        Step::Moved { gain: self.limits[entering].multiplier.abs() * limit.excess() }
    }

    /// Where a step touches few of the violated limits, only the worst of them are listed, until those run out.
    fn most_violated(&mut self) -> Option<usize> {
        let (mut best, score) = self.worst_suspect();
        if score < self.scratch.least_listed {
            self.find_violations();
            best = self.worst_suspect().0;
        }
        let scratch = &mut self.scratch;
        if scratch.suspects.len() > LONG_LIST + 8 * scratch.edge.len() {
            let ranked = sorted(scratch.suspects.drain(..), |&index| -score_of(&self.limits[index as usize]));
            let (kept, dropped) = ranked.split_at(4 * ranked.len().isqrt());
            dropped.iter().for_each(|&index| self.limits[index as usize].is_suspect = false);
            scratch.least_listed = larger(scratch.least_listed, score_of(&self.limits[dropped[0] as usize]));
            scratch.suspects.extend(kept);
            scratch.work += 60 * ranked.len();
        }
        best
    }

    fn worst_suspect(&mut self) -> (Option<usize>, f64) {
        let (mut best, mut best_score) = (None, 0.0);
        let (suspects, mut count) = (&mut self.scratch.suspects, 0);
        for place in 0..suspects.len() {
            let index = suspects[place];
            let limit = &mut self.limits[index as usize];
            limit.is_suspect = limit.is_violated();
            suspects[count] = index;
            count += usize::from(limit.is_suspect);
        }
        self.scratch.work += 5 * suspects.len();
        suspects.truncate(count);
        for &index in &*suspects {
            let score = score_of(&self.limits[index as usize]);
            if score >= best_score {
                (best, best_score) = (Some(index as usize), score);
            }
        }
        (best, best_score)
    }

    /// Passes breakpoints, a group of near ties at a time (Harris), while the dual objective still rises at `slope`.
    /// Returns how many were passed, and the one to pivot on. Nothing means that it rises for ever.
    fn dual_ratio_test(&mut self, sign: f64, mut slope: f64, least_pivot: f64) -> Option<(usize, Breakpoint)> {
        let breakpoints = &mut self.scratch.breakpoints;
        breakpoints.clear();
        // No step goes beyond the first limit that would end the rise on its own.
        let mut furthest = f64::INFINITY;
        let blockers = &mut self.scratch.solved;
        let descent = |&(index, weight): &(u32, f64)| {
            (index, self.limits[index as usize].descent(-sign * weight).copysign(weight))
        };
        blockers.clear();
        pack(self.scratch.combination.iter().map(descent), least_pivot, blockers);
        for &(index, weight) in &*blockers {
            let limit = &self.limits[index as usize];
            let ratio = limit.multiplier / (sign * weight);
            if ratio <= furthest {
                breakpoints.push(Breakpoint { limit: index, ratio, weight });
                if weight.abs() * limit.flip_distance() >= slope {
                    furthest = smaller(furthest, ratio + 0.5 * self.dual_tolerance / weight.abs());
                }
            }
        }
        breakpoints.retain(|point| point.ratio <= furthest);

        let mut passed = 0;
        let mut choice: Option<(usize, Breakpoint)> = None;
        let mut groups = 0;
        while passed < breakpoints.len() {
            if groups == MOST_SCANS {
                let rest = sorted(breakpoints.drain(passed..), |point| point.ratio);
                self.scratch.work += 50 * rest.len();
                breakpoints.extend(rest);
            }
            groups += 1;
            let (mut reach, mut end) = (f64::INFINITY, passed);
            while end < breakpoints.len() && (groups <= MOST_SCANS || breakpoints[end].ratio <= reach) {
                let point = breakpoints[end];
                reach = smaller(reach, point.ratio + 0.5 * self.dual_tolerance / point.weight.abs());
                end += 1;
            }
            let (start, mut best) = (passed, None::<Breakpoint>);
            for place in start..end {
                let point = breakpoints[place];
                if point.ratio <= reach {
                    slope -= point.weight.abs() * self.limits[point.limit as usize].flip_distance();
                    best = best.filter(|best| best.weight.abs() >= point.weight.abs()).or(Some(point));
                    breakpoints.swap(passed, place);
                    passed += 1;
                }
            }
            self.scratch.work += 4 * (end - start);
            let best = best?;
            if choice.is_none_or(|(_, earlier)| best.weight.abs() >= PIVOT_LOSS * smaller(1.0, earlier.weight.abs())) {
                choice = Some((start, best));
            }
            if slope <= 0.0 {
                return choice;
            }
        }
        None
    }

    fn flip_passed(&mut self, passed: usize) {
        for point in &self.scratch.breakpoints[..passed] {
            let limit = &mut self.limits[point.limit as usize];
            limit.flip();
            self.factor.request(limit.pivot, 0, limit.target() - limit.value);
        }
        self.find_edge(None);
        self.advance(1.0);
        self.note_violations();
    }

    /// A limit's dual edge is its combination and itself, measured on the rows alone. Returns the entering edge's squared
    /// length, and requests the step τ for which normal·τ is the product of any other limit's edge with it.
    fn project_on_combination(&mut self, entering: usize) -> f64 {
        let columns = self.columns();
        let mut length = if entering >= columns { 1.0 } else { 0.0 };
        for &(index, weight) in &self.scratch.combination {
            let weight = weight * f64::from(u8::from(index as usize >= columns));
            self.factor.request(self.limits[index as usize].pivot, 1, weight);
            length += weight * weight;
        }
        length
    }

    /// Forrest and Goldfarb's recurrence: each edge loses θ times the entering one.
    fn update_dual_weights(&mut self, entering: usize, weight: f64, length: f64) {
        let (columns, scratch) = (self.costs.len(), &mut self.scratch);
        let projection = &self.factor.second[..];
        let reciprocal = 1.0 / weight;
        let own = if entering >= columns { 1.0 } else { LEAST_WEIGHT };
        for &(index, change) in &scratch.edge {
            let limit = &mut self.limits[index as usize];
            if limit.side != Side::Basic {
                continue;
            }
            let (product, least) = match (index as usize).checked_sub(columns) {
                None => (projection[index as usize], LEAST_WEIGHT),
                Some(row) => {
                    let entries = &self.matrix.rows()[row];
                    scratch.work += 4 + entries.len();
                    (entries.iter().fold(0.0, |sum, &(column, a)| sum + a * projection[column]), 1.0)
                }
            };
            let theta = change * reciprocal;
            let updated = limit.weight + theta * (theta * length - 2.0 * product * limit.scale);
            limit.weight = smaller(MOST_WEIGHT, larger(least + own * theta * theta, updated));
        }
    }
}
