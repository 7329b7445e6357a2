//! Bounds that hold whatever the simplex has got wrong (Neumaier and Shcherbina). For any multipliers y,
//!     cost·x = y·(Ax) + (cost − Aᵀy)·x,
//! and each term on the right is bounded by the range of its row or column. With zero costs, a positive bound proves that
//! no x exists. Rounding leaves a basic column a reduced cost near zero of either sign, which is fatal if its range has no
//! end on that side. Then y is nudged, and what that does not cure is eliminated: in intervals, or
//! else in fractions.

use super::{Lp, Rigour, Side};
use crate::base::interval::round::{add_down, add_up};
use crate::base::interval::{Interval, larger, smaller};

// The proof rests on these two, and on the multiples of ε in `evaluate`.
/// Cover what underflow can lose in a reduced cost and in the bound.
const UNDERFLOW_IN_TERM: f64 = 1e-280;
const UNDERFLOW_IN_SUM: f64 = 1e-290;

// The rest only choose the multipliers, and any choice gives a bound.
/// A smaller scaled multiplier is noise.
const LEAST_MULTIPLIER: f64 = 1e-13;
/// One column's rounding may take this share of the objective, and this much in scaled costs, before it is repaired.
const BEARABLE: (f64, f64) = (1e-8, 1e-9);
/// In a proof of infeasibility, it may take this share of the violation.
const BEARABLE_OF_VIOLATION: f64 = 1e-3;
/// Shrinking the multipliers by more than this share would cost the bound more than it cures.
const MOST_SHRINKAGE: f64 = 1e-10;
/// An end is far off if it is this many times further than the other, or than the column's own size.
const FAR_OFF: f64 = 1e4;
/// A nudge is solved for in this share of the largest sum, and aims this share of a column's own sum past zero: some
/// ninety roundings, which the next evaluation cannot undo.
const NUDGE_UNIT: f64 = 1e-15;
const NUDGE_MARGIN: f64 = 2e-14;

/// The least of r·x, to within one rounding.
#[inline]
fn least_product(r: Interval, x: Interval) -> f64 {
    // 0 · ∞ is NaN, which `smaller` skips.
    let least = smaller(smaller(f64::INFINITY, r.lo * x.lo), r.lo * x.hi);
    let least = smaller(smaller(least, r.hi * x.lo), r.hi * x.hi);
    let has_zero = (r.lo == 0.0) | (r.hi == 0.0) | (x.lo == 0.0) | (x.hi == 0.0);
    if has_zero { smaller(least, 0.0) } else { least }
}

impl Lp {
    /// A proven lower bound on the cost of every feasible point, after any status: −∞ if there is none, +∞ if infeasible.
    pub fn safe_bound(&mut self) -> f64 {
        if let Some(bound) = self.proof.bound {
            self.proof.reduced_costs.resize(self.costs.len(), Interval::ZERO);
            return bound;
        }
        if !self.stale.factor {
            self.restore_costs();
        }
        self.adopt_multipliers();
        let bound = self.prove();
        self.proof.conclude(bound);
        bound
    }

    /// Starts the proof of a bound from the simplex's multipliers.
    pub(super) fn adopt_multipliers(&mut self) {
        self.proof.multipliers.clear();
        for (row, limit) in self.limits[self.costs.len()..].iter().enumerate() {
            if limit.multiplier.abs() > LEAST_MULTIPLIER {
                self.proof.multipliers.push((row, limit.multiplier * self.cost_unit * limit.scale));
            }
        }
        self.proof.has_costs = true;
        self.proof.bearable_loss = BEARABLE.0 * self.vertex_cost().abs() + BEARABLE.1 * smaller(1.0, self.cost_unit);
    }

    /// The (row, y) behind the last safe bound or proof of infeasibility: positive at a row's lower end.
    pub fn proof_multipliers(&self) -> &[(usize, f64)] {
        &self.proof.multipliers
    }

    /// The enclosures r behind the last safe bound: cost·x ≥ bound + (r·x − the least of r·bounds), for each column.
    pub fn reduced_costs(&self) -> &[Interval] {
        &self.proof.reduced_costs
    }

    /// After [`LpStatus::Cutoff`] or [`LpStatus::Infeasible`], the (r, limit) of an inequality r·x ≤ limit that follows
    /// from the `usable` rows and a cost of at most `cutoff`, and that no point within the bounds meets.
    ///
    /// [`LpStatus::Cutoff`]: super::LpStatus::Cutoff
    /// [`LpStatus::Infeasible`]: super::LpStatus::Infeasible
    pub fn refutation(&mut self, cutoff: f64, usable: impl Fn(usize) -> bool) -> Option<(&[Interval], f64)> {
        let rows = self.rows();
        self.proof.multipliers.retain(|&(row, _)| row < rows && usable(row));
        let cutoff = if self.proof.has_costs { cutoff } else { 0.0 };
        let limit =
            self.proof.multipliers.iter().fold(cutoff, |limit, &(row, y)| add_up(limit, -(self.sides(row) * y).lo));
        self.proof.forget();
        (self.evaluate() > cutoff && limit.is_finite()).then_some((&self.proof.reduced_costs, limit))
    }

    /// Whether the safe bound is at least `cutoff`, in the middle of a run whose shifted costs must survive a no.
    pub(super) fn reaches(&mut self, cutoff: f64) -> bool {
        let is_shifted = self.stale.multipliers;
        if is_shifted {
            self.scratch.saved_costs.clone_from(&self.working_costs);
        }
        if self.safe_bound() >= cutoff {
            return true;
        }
        self.proof.forget();
        if is_shifted {
            std::mem::swap(&mut self.scratch.saved_costs, &mut self.working_costs);
            self.recompute_multipliers();
            self.stale.multipliers = true;
        }
        false
    }

    /// Checks the ray along which the dual rises for ever: the violated limit, less its combination of the tight ones.
    pub(super) fn proves_infeasible(&mut self, violated: usize, sign: f64) -> bool {
        self.proof.multipliers.clear();
        for &(index, weight) in self.scratch.combination.iter().chain(&[(violated as u32, -1.0)]) {
            if let Some(row) = (index as usize).checked_sub(self.costs.len()) {
                self.proof.multipliers.push((row, -sign * weight * self.limits[index as usize].scale));
            }
        }
        self.proof.has_costs = false;
        self.proof.bearable_loss = BEARABLE_OF_VIOLATION * self.limits[violated].excess();
        let is_proven = self.prove() > 0.0;
        if is_proven {
            self.proof.conclude(f64::INFINITY);
        }
        is_proven
    }

    fn prove(&mut self) -> f64 {
        let has_costs = self.proof.has_costs;
        let plain = self.evaluate();
        if (!has_costs && plain > 0.0) || !self.has_costly_column() {
            return plain;
        }
        let multipliers = self.proof.multipliers.clone();
        if let Some(share) = self.share_to_shrink() {
            self.proof.multipliers.iter_mut().for_each(|entry| entry.1 *= 1.0 - share);
            let shrunk = self.evaluate();
            if shrunk >= plain && !self.has_costly_column() {
                return shrunk;
            }
        }
        if !self.stale.factor {
            self.nudge();
            let nudged = self.evaluate();
            if nudged >= plain && (has_costs || nudged > 0.0) && !self.has_costly_column() {
                return nudged;
            }
            let eliminated = self.eliminate();
            if eliminated > plain && (has_costs || eliminated > 0.0) {
                return eliminated;
            }
        }
        self.proof.multipliers.clone_from(&multipliers);
        if self.evaluate() == f64::NEG_INFINITY
            && self.rigour == Rigour::Full
            && (!has_costs || self.is_dual_feasible())
            && let Some(bound) = self.eliminate_exactly()
        {
            return bound;
        }
        self.proof.multipliers = multipliers;
        self.evaluate()
    }

    /// Shrinking y by a share s moves each reduced cost by s·cost. That cures the usual culprit, a column that stands
    /// above a function and is to be minimised. Gives a tiny share that cures every costly column, if there is one.
    fn share_to_shrink(&self) -> Option<f64> {
        let mut share = 0.0;
        for column in (0..self.columns()).filter(|&column| self.is_costly(column)) {
            let (cost, limit) = (self.costs[column], &self.limits[column]);
            let leans_to_near_end = (cost > 0.0) == (limit.value - limit.lo < limit.hi - limit.value);
            let needed = 4.0 * self.proof.reduced_costs[column].magnitude() / cost.abs();
            if !(self.proof.has_costs && leans_to_near_end && needed < MOST_SHRINKAGE) {
                return None;
            }
            share = larger(share, needed);
        }
        Some(share)
    }

    /// Whether a reduced cost too near zero to have a sure sign meets a range so wide that the bound suffers.
    #[inline]
    pub(super) fn is_costly(&self, column: usize) -> bool {
        let (r, x) = (self.proof.reduced_costs[column], self.ranges[column]);
        let at = self.limits[column].value * self.units[column];
        let loss = larger(larger(0.0, r.hi * (at - x.lo)), r.lo * (at - x.hi));
        loss > self.proof.bearable_loss
            && (loss == f64::INFINITY || x.width() > FAR_OFF * larger(at.abs(), self.units[column]))
    }

    pub(super) fn has_costly_column(&self) -> bool {
        (0..self.columns()).any(|column| self.is_costly(column))
    }

    /// The bound in floating point, less a bound on its error: k operations lose at most k·ε of their terms' sizes.
    pub(super) fn evaluate(&mut self) -> f64 {
        let (proof, (bounds, ranges)) = (&mut self.proof, self.ranges.split_at(self.costs.len()));
        proof.sums.clear();
        // A sum is taken to err by ε of its size, so a number that is only known to within w adds w/ε to that.
        let start = |(&cost, true_cost): (&f64, &Interval)| [cost, true_cost.width() / f64::EPSILON];
        proof.sums.extend(
            self.costs.iter().zip(&self.true_costs).map(|cost| if proof.has_costs { start(cost) } else { [0.0; 2] }),
        );
        let (mut total, mut error) = (0.0, 0.0);
        let mut add = |term: f64| {
            total += term;
            error += total.abs() + term.abs();
        };
        let end = |row: usize, y: f64| if y > 0.0 { ranges[row].lo } else { ranges[row].hi };
        proof.multipliers.retain(|&(row, y)| y != 0.0 && (y * end(row, y)).is_finite());
        for &(row, y) in &proof.multipliers {
            add(y * end(row, y));
            for &(column, coefficient) in &self.matrix.rows()[row] {
                let [sum, size] = &mut proof.sums[column];
                *sum -= y * coefficient;
                *size += sum.abs() + (y * coefficient).abs() + UNDERFLOW_IN_TERM;
            }
            let rounding = &self.roundings[row];
            for (&(column, _), weight) in self.matrix.rows()[row].iter().zip(&rounding.weights) {
                proof.sums[column][1] += y.abs() / f64::EPSILON * weight.width();
            }
            if rounding.constant != Interval::ZERO {
                add(-y.abs() * rounding.constant.magnitude());
            }
            self.scratch.work += 6 + 2 * self.matrix.rows()[row].len();
        }
        proof.reduced_costs.clear();
        let mut is_sound = true;
        for (&[sum, size], &x) in proof.sums.iter().zip(bounds) {
            let radius = 1.5 * f64::EPSILON * size;
            let r = Interval::new(sum - radius, sum + radius);
            is_sound &= r.is_bounded();
            proof.reduced_costs.push(r);
            add(least_product(r, x));
        }
        self.scratch.work += 12 * bounds.len() + ranges.len();
        let bound = add_down(total, -(f64::EPSILON * error + if error > 0.0 { UNDERFLOW_IN_SUM } else { 0.0 }));
        if is_sound && bound.is_finite() { bound } else { f64::NEG_INFINITY }
    }

    /// Corrects y so that each basic column with one end far off gets a tiny reduced cost towards the other.
    fn nudge(&mut self) {
        let columns = self.columns();
        let largest =
            (0..columns).fold(0.0, |size, column| larger(size, self.proof.sums[column][1] * self.units[column]));
        if !(largest > 0.0 && largest.is_finite()) {
            return;
        }
        // Solved for at a size that the factors do not take for noise.
        let unit = NUDGE_UNIT * largest;
        for column in (0..columns).filter(|&column| self.limits[column].side == Side::Basic) {
            let ([sum, size], limit) = (self.proof.sums[column], &self.limits[column]);
            let (below, above) = (limit.value - limit.lo, limit.hi - limit.value);
            let lean = f64::from(i8::from(above > FAR_OFF * (1.0 + below)) - i8::from(below > FAR_OFF * (1.0 + above)));
            let margin = if size > 0.0 { NUDGE_MARGIN * size * self.units[column] + unit } else { 0.0 };
            self.factor.load(column, (sum * self.units[column] - lean * margin) / unit);
        }
        self.factor.combine(&mut self.scratch.solved);
        self.scratch.work += 4 * self.factor.work();
        let dense = &mut self.scratch.dense;
        dense.resize(self.limits.len(), 0.0);
        for &(index, change) in self.scratch.solved.iter().filter(|entry| entry.0 as usize >= columns) {
            dense[index as usize] = change * unit * self.limits[index as usize].scale;
        }
        for (row, y) in &mut self.proof.multipliers {
            *y += std::mem::take(&mut dense[columns + *row]);
        }
        for &(index, _) in self.scratch.solved.iter().filter(|entry| entry.0 as usize >= columns) {
            self.proof.multipliers.push((index as usize - columns, std::mem::take(&mut dense[index as usize])));
        }
    }
}
