//! The rounds of solving the LP and cutting its solution off, and when they end. Every number here only steers.

use super::integer::{IntegerCuts, probe};
use super::perspective::Perspectives;
use super::pool::CutPool;
use crate::global::spatial::focus::{Focus, MOST_IDLE, Relaxed};
use crate::global::spatial::incumbents::Incumbents;
use crate::global::spatial::violation::has_nonconvex_violation;
use crate::relax::lp::LpStatus;
use crate::relax::polyhedral::Cut;
use crate::relax::tighten::Empty;

/// Columns are estimated again while they are out by this share of their size: among integer cuts, at any node, and
/// where there is nothing to branch on.
const ROUGH: f64 = 1e-4;
const COARSE: f64 = 1e-5;
const FINE: f64 = 1e-11;
/// Where terms cancel, the errors that `COARSE` leaves may be all of a gap below this share of the LP's value, and no split
/// mends those of tangents. So there, any error that would be worth a split is cut off.
const NEARLY_CLOSED: f64 = 1e-2;
const AS_FOR_A_SPLIT: f64 = 1e-7;
/// A round of estimators has stalled if it closes less than this share of the node's gap.
const STALL: f64 = 0.05;
/// With no incumbent, that gap is taken to be this share of the LP's value, and this much more.
const ASSUMED_GAP: (f64, f64) = (0.1, 1e-6);
/// An unbounded LP is cut off at these multiples of its point's size along its ray, for this many rounds, while the
/// point is small enough for an estimator there to keep some digits.
const RAY_DISTANCES: [f64; 3] = [1.0, 1e3, 1e6];
const MOST_RAY_ROUNDS: usize = 30;
const LARGEST_POINT: f64 = 1e12;

/// With no more assignments of the discrete variables than this, branching is cheaper than cutting.
const FEW_ASSIGNMENTS: f64 = 64.0;
/// The root is cut again after its box has shrunk, up to this many times in all. A dear visit counts twice.
const MOST_VISITS: usize = 3;
const MOST_INTEGER_ROUNDS: usize = 50;
/// Integer cuts end after this many rounds in a row that stall.
const INTEGER_PATIENCE: usize = 3;
/// Such a round stalls if it gains less than this share of what is at stake, and as much again for each `DEAR` of work.
const INTEGER_STALL: f64 = 0.01;
const DEAR: f64 = 5e7;
/// At stake is what the cuts have gained, but no more than this many times the gap that is left.
const MOST_STAKE: f64 = 4.0;
/// Nor is it less than this share of the gap, once the solve has taken this much work.
const LEAST_STAKE: f64 = 0.2;
const LONG_ROOT: f64 = 2e8;
/// A relative and an absolute gain that are only the LP's own noise.
const NOISE: (f64, f64) = (1e-6, 1e-9);

#[derive(Default)]
pub struct Separator {
    pool: CutPool,
    perspectives: Perspectives,
    integer_cuts: IntegerCuts,
    /// Calls of [`Separator::cut_root`], and the value of the root's LP before the first.
    visits: usize,
    uncut_value: f64,
}

impl Separator {
    /// Solves the LP, and adds estimators and pooled cuts that cut its solution off for as long as they raise the bound.
    pub async fn relax(&mut self, focus: &mut Focus<'_>, incumbents: &Incumbents<'_>) -> Result<Relaxed, Empty> {
        let (meter, cutoff) = (focus.budget.meter, incumbents.cutoff());
        let (mut rounds, mut stalls, mut previous) = (0, 0, f64::NEG_INFINITY);
        loop {
            rounds += 1;
            match focus.solve_lp("the LP", incumbents.ceiling()).await? {
                LpStatus::Optimal if focus.bound() >= cutoff => return Ok(Relaxed::Optimal),
                LpStatus::Optimal => {}
                LpStatus::Unbounded if rounds <= MOST_RAY_ROUNDS && cut_off_ray(focus) => continue,
                _ => return Ok(Relaxed::Unreliable),
            }

            let value = focus.lp_value();
            let gap = if cutoff.is_finite() { cutoff - value } else { ASSUMED_GAP.0 * value.abs() + ASSUMED_GAP.1 };
            stalls = if value - previous < STALL * gap { stalls + 1 } else { 0 };
            previous = value;
            let is_fractional = focus.is_fractional();
            let can_branch = is_fractional || has_nonconvex_violation(focus);
            let (patience, most_rounds) = match () {
                _ if !can_branch => (8, 100),
                _ if focus.is_root() => (4, 40),
                _ if is_fractional => (1, 4),
                _ => (2, 10),
            };
            if stalls >= patience || rounds >= most_rounds {
                return Ok(Relaxed::Optimal);
            }
            if rounds % usize::from(MOST_IDLE) == 0 {
                focus.relaxation.drop_idle(MOST_IDLE);
            }
            let is_nearly_closed = !is_fractional && gap < NEARLY_CLOSED * value.abs();
            let mut added = focus.relaxation.separate(if is_nearly_closed { AS_FOR_A_SPLIT } else { COARSE }, meter)
                + self.pool.separate(focus)
                + self.perspectives.separate(focus);
            if added == 0 && !can_branch {
                added = focus.relaxation.separate(FINE, meter);
            }
            if added == 0 {
                return Ok(Relaxed::Optimal);
            }
        }
    }

    /// Uses integrality at the root, each time its LP has been solved. True if the LP has changed.
    pub async fn cut_root(&mut self, focus: &mut Focus<'_>, incumbents: &Incumbents<'_>) -> Result<bool, Empty> {
        if !focus.is_fractional() || self.visits >= MOST_VISITS {
            return Ok(false);
        }
        let (meter, cutoff) = (focus.budget.meter, incumbents.cutoff());
        self.visits += 1;
        if self.visits == 1 {
            self.uncut_value = focus.lp_value();
            let implications = probe(focus).await?;
            self.perspectives.find(focus, &implications);
            focus.relaxation.load(&focus.ranges, meter);
            self.integer_cuts = IntegerCuts::new(focus, implications, &mut self.pool).await;
        }
        let assignments: f64 = focus.compiled.discrete.iter().map(|&own| focus.ranges[own].width() + 1.0).product();
        if assignments <= FEW_ASSIGNMENTS {
            self.visits = MOST_VISITS;
            return Ok(true);
        }
        let (start, mut stalls, mut previous) = (meter.spent(), 0, f64::NEG_INFINITY);
        for _ in 0..MOST_INTEGER_ROUNDS {
            let status = focus.solve_lp("the LP with integer cuts", incumbents.ceiling()).await?;
            let value = focus.lp_value();
            let stake = (value - self.uncut_value).min(MOST_STAKE * (cutoff - value));
            let share = INTEGER_STALL * (1.0 + (meter.spent() - start) as f64 / DEAR);
            let left =
                (cutoff - value).min(value.abs()) * LEAST_STAKE * (focus.budget.spent() as f64 / LONG_ROOT).min(1.0);
            let has_gained = value - previous > share * stake.max(left) + NOISE.0 * value.abs() + NOISE.1;
            (stalls, previous) = (if has_gained { 0 } else { stalls + 1 }, value);
            let is_done = status != LpStatus::Optimal
                || focus.bound() >= cutoff
                || !focus.is_fractional()
                || focus.budget.is_spent();
            if is_done || stalls >= INTEGER_PATIENCE || self.add_integer_round(focus).await == 0 {
                break;
            }
        }
        self.visits += usize::from((meter.spent() - start) as f64 > DEAR);
        Ok(true)
    }

    /// Adds new cuts, pooled ones and estimators that the LP's solution violates, and gives their number.
    async fn add_integer_round(&mut self, focus: &mut Focus<'_>) -> usize {
        let found = self.integer_cuts.find(focus).await;
        focus.relaxation.drop_idle(2);
        let added = found.len()
            + self.pool.separate(focus)
            + self.perspectives.separate(focus)
            + focus.relaxation.separate(ROUGH, focus.budget.meter);
        for (entries, limit) in found {
            focus.relaxation.add(Cut::Root(self.pool.keep(entries, limit)));
        }
        added
    }
}

/// Adds estimators far along the LP's unbounded ray. False if none cuts it off.
fn cut_off_ray(focus: &mut Focus) -> bool {
    let relaxation = &mut *focus.relaxation;
    let has_cuts = RAY_DISTANCES.into_iter().any(|distance| {
        let size = relaxation.lp.values().iter().fold(1.0, |size: f64, x| size.max(x.abs()));
        relaxation.read_point(distance * size);
        size < LARGEST_POINT && relaxation.separate(COARSE, focus.budget.meter) > 0
    });
    relaxation.read_point(0.0);
    has_cuts
}
