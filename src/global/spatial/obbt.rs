//! Optimisation-based bound tightening: when it is due, and on which columns.

use super::budget::Budget;
use super::focus::Focus;
use super::incumbents::Incumbents;
use super::violation::{ViolationScores, can_split};
use crate::base::interval::Interval;
use crate::relax::tighten::{Empty, Optimiser};

/// The share of the work that it gets below the root, if it always succeeds.
const SHARE: f64 = 0.6;
/// It has succeeded when it takes this much off the mean logarithm of the widths.
const SUCCESS: f64 = 0.2;
/// Widths count within these, so that one column that is fixed or unbounded does not rule the mean.
const COUNTED_WIDTHS: (f64, f64) = (1e-6, 1e12);
/// Below the root it tightens no more columns than this, with no more work than this.
const MOST_COLUMNS: usize = 12;
const WORK_AT_NODE: u64 = 20_000_000;
/// At the root, where it serves every node, it may take this many times the work so far, within these.
const MULTIPLE_AT_ROOT: u64 = 3;
const WORK_AT_ROOT: (u64, u64) = (30_000_000, 100_000_000);

/// What it has cost and earned below the root.
#[derive(Default)]
pub struct Obbt {
    work: u64,
    calls: u64,
    successes: u64,
    scores: ViolationScores,
}

impl Obbt {
    /// Below the root, it gets a share of the work that grows with its rate of success.
    pub fn is_due(&self, budget: Budget) -> bool {
        let rate = (self.successes + 1) as f64 / (self.calls + 2) as f64;
        (self.work as f64) < SHARE * rate * budget.spent_since_plain() as f64
    }

    pub async fn tighten(&mut self, focus: &mut Focus<'_>, incumbents: &Incumbents<'_>) -> Result<(), Empty> {
        let (budget, meter) = (focus.budget, focus.budget.meter);
        let (start, volume) = (meter.spent(), log_volume(focus));
        let columns = self.columns(focus, incumbents.cutoff());
        let work = if focus.is_root() {
            (MULTIPLE_AT_ROOT * budget.spent()).clamp(WORK_AT_ROOT.0, WORK_AT_ROOT.1)
        } else {
            WORK_AT_NODE
        };
        let Focus { relaxation, propagator, goal, ranges, .. } = focus;
        relaxation.add_box_estimators(false, meter);
        let optimiser = Optimiser { relaxation, propagator, objective: &goal.objective, ceiling: incumbents.ceiling() };
        let outcome = optimiser.tighten(&columns, ranges, (start + work).min(budget.deadline()), meter).await;
        if !focus.is_root() {
            self.work += meter.spent() - start;
            self.calls += 1;
            self.successes += u64::from(outcome.is_err() || volume - log_volume(focus) > SUCCESS);
        }
        focus.audited("OBBT", outcome)
    }

    /// The arguments of the functions that the relaxation has got wrong, the worst first. At the root the rest follow.
    fn columns(&mut self, focus: &Focus, cutoff: f64) -> Vec<usize> {
        let scores = self.scores.of(focus, cutoff, false);
        let mut columns: Vec<usize> = (0..scores.len()).filter(|&column| scores[column] > 0.0).collect();
        columns.sort_unstable_by(|&a, &b| scores[b].total_cmp(&scores[a]));
        if focus.is_root() {
            columns.extend(focus.compiled.nonconvex_arguments.iter().filter(|&&column| scores[column] == 0.0));
        } else {
            columns.truncate(MOST_COLUMNS);
        }
        let is_binary = |column: usize| {
            focus.compiled.lifted.columns[column].kind.is_discrete() && focus.ranges[column].width() <= 1.0
        };
        columns.retain(|&column| {
            !is_binary(column) && focus.relaxation.place(column).is_some() && can_split(focus, column)
        });
        columns
    }
}

/// The mean logarithm of the widths that decide how tight the estimators are.
pub fn log_volume(focus: &Focus) -> f64 {
    let columns = &focus.compiled.nonconvex_arguments;
    let log_width = |range: Interval| range.width().clamp(COUNTED_WIDTHS.0, COUNTED_WIDTHS.1).ln();
    columns.iter().map(|&column| log_width(focus.ranges[column])).sum::<f64>() / columns.len().max(1) as f64
}
