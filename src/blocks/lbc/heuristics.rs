//! When to look for an incumbent: by assembling the blocks' points, and by polishing the whole point locally.

use super::assemble::{assemble, blend, candidates};
use super::goal::Goal;
use super::kkt::has_slopes;
use super::node::Node;
use super::oracle::Oracle;
use super::polish::{Polisher, offer};
use super::trial::{AGREEMENT, Proximal, Trial};
use crate::base::interval::Interval;
use crate::search::Context;

/// Assemblies that find nothing may take this share of the search's work, and polishing as much again.
const WORK_SHARE: f64 = 0.1;
/// A polish that has stalled will probably stall again, so the next is reckoned to cost this many times as much.
const STALL_PENALTY: u64 = 5;
/// One that is resumed may take this many times its work.
const RESUMED_WORK: u64 = 3;
/// A trial may miss the rows by as much as its step lets it. With a step this many times as long it meets them.
const STRICTNESS: f64 = 1e3;
/// A trial within this share of each range from the last one is not tried again.
const SAME_PLACE: f64 = 0.01;
/// A heuristic has paid if it gains this share of the gap that is allowed.
const MARGIN: f64 = 0.2;
/// A gain of this share of the margin moves the goal enough for the node to be looked at again.
const NEWS: f64 = 0.25;
/// An assembly may lose this share of the node's gap, or of its estimate while there is no incumbent.
const LOSS_OF_GAP: f64 = 0.05;
const LOSS_OF_ESTIMATE: f64 = 0.01;
/// A point is worth polishing if it misses the incumbent by less than this share of the node's gap.
const CLOSE: f64 = 0.3;

/// The work of a heuristic.
#[derive(Default)]
struct Account {
    /// Of the calls that found nothing better.
    wasted: u64,
    /// What the next call is expected to take.
    next: u64,
}

impl Account {
    fn can_afford(&self, spent: u64) -> bool {
        (self.wasted + self.next) as f64 <= WORK_SHARE * spent as f64
    }

    fn book(&mut self, work: u64, has_paid: bool) {
        self.next = work;
        self.wasted += if has_paid { 0 } else { work };
    }
}

/// A polish that is to be resumed: the meter's reading at its end, and its work.
struct Unfinished {
    since: u64,
    work: u64,
}

#[derive(Default)]
pub struct Heuristics {
    pub polisher: Polisher,
    assembling: Account,
    polishing: Account,
    unfinished: Option<Unfinished>,
    runs: usize,
    is_insisting: bool,
    /// The position of the last trial that gave a point.
    last_position: Option<Vec<f64>>,
}

/// What one run found.
pub struct Found {
    /// Of its best feasible point, or infinity.
    pub objective: f64,
    /// Whether that is better than the last incumbent by a margin.
    pub is_better: bool,
}

impl Heuristics {
    /// How often they have run. The first time is before there are any multipliers.
    pub fn runs(&self) -> usize {
        self.runs
    }

    /// Lets the next run exceed their share of the work.
    pub fn insist(&mut self) {
        self.is_insisting = true;
    }

    /// Looks for an incumbent near a node's trial, which has this `estimate`, if that is due.
    pub async fn run(
        &mut self,
        oracle: &mut Oracle<'_>,
        goal: &Goal<'_>,
        node: &Node,
        trial: &Trial,
        estimate: f64,
    ) -> Found {
        let (Context { ledger, meter, .. }, has_rows) = (oracle.context, !oracle.problem.rows.is_empty());
        let (before, start, position) = (ledger.objective(), meter.spent(), &trial.position);
        let spreads = trial.spreads(&oracle.lagrangian, &node.ranges);
        let agrees = !trial.mixtures.is_empty() && spreads.iter().all(|&spread| spread <= AGREEMENT);
        let is_affordable =
            std::mem::take(&mut self.is_insisting) || node.origin.is_none() || self.assembling.can_afford(start);
        if !agrees && (!is_affordable || self.has_been_at(position, &node.ranges)) {
            return Found { objective: f64::INFINITY, is_better: false };
        }
        self.runs += 1;
        let mut strict = None;
        if node.step > 0.0 && has_rows && !trial.mixtures.is_empty() {
            let proximal = Proximal { centre: &trial.multipliers, ranges: &node.ranges, step: node.step * STRICTNESS };
            strict = Some(proximal.solve(&oracle.lagrangian, goal.allowance(), goal.allowance()).await);
        }
        let (trial, margin) = (strict.as_ref().unwrap_or(trial), MARGIN * goal.allowance());
        let loss =
            if before.is_finite() { LOSS_OF_GAP * (before - estimate) } else { LOSS_OF_ESTIMATE * estimate.abs() };
        let mut point = None;
        for candidate in candidates(&oracle.lagrangian, trial, &node.ranges) {
            point = assemble(oracle, goal, candidate, trial, loss.max(margin)).await;
            if point.is_some() {
                break;
            }
        }
        let objective = point.as_ref().and_then(|point| offer(oracle.context, point));
        let mut best = objective.unwrap_or(f64::INFINITY);
        if objective.is_some() {
            self.last_position = Some(position.clone());
        }
        let assembled = ledger.objective();
        self.assembling.book(meter.spent() - start, assembled < before - margin);

        let is_close = |objective: &f64| objective - before < CLOSE * (before - estimate);
        // Fitting the rows one block at a time can push a block far from an agreed trial that misses them by a hair.
        // The polish then starts from the trial.
        let objective = objective.filter(|objective| is_close(objective) || !agrees || !has_rows);
        let is_promising = objective.as_ref().is_none_or(is_close) && self.polishing.can_afford(meter.spent());
        let is_due = assembled < before - margin || (before.is_infinite() && self.runs < 3);
        if (is_due && !(self.polisher.has_stalled() && assembled.is_finite())) || is_promising {
            let from = point.filter(|_| objective.is_some()).unwrap_or_else(|| blend(oracle, trial));
            best = best.min(self.polish(oracle, &from, objective.is_some(), margin, 0).await);
        }
        Found { objective: best, is_better: ledger.objective() < before - NEWS * margin }
    }

    /// Follows up a polish that gained, but ran out of work or began at no feasible point, once the search has done as
    /// much again. The blocks are solved globally at its links, and it goes on from there, since the multipliers of
    /// a good local optimum can save many rounds. True if it has.
    pub async fn resume_polish(&mut self, oracle: &mut Oracle<'_>, goal: &Goal<'_>, node: &Node) -> bool {
        let (Context { ledger, meter, .. }, margin) = (oracle.context, MARGIN * goal.allowance());
        let unfinished = self.unfinished.take_if(|own| meter.spent() > own.since + own.work);
        let (Some(Unfinished { work, .. }), Some(mut best)) = (unfinished, ledger.incumbent()) else { return false };
        if let Some(position) = oracle.problem.links_of(&best.point) {
            let trial = Trial::undecided(&node.multipliers, &node.ranges);
            assemble(oracle, goal, position, &trial, margin).await.and_then(|point| offer(oracle.context, &point));
            best = ledger.incumbent().unwrap_or(best);
        }
        self.polish(oracle, &best.point, true, margin, RESUMED_WORK * work).await;
        true
    }

    /// Gives the objective that it reaches, or infinity.
    async fn polish(
        &mut self,
        oracle: &mut Oracle<'_>,
        from: &[f64],
        is_feasible: bool,
        margin: f64,
        budget: u64,
    ) -> f64 {
        let Context { ledger, meter, .. } = oracle.context;
        let (before, start) = (ledger.objective(), meter.spent());
        let objective = self.polisher.polish(oracle.context, &mut oracle.lagrangian, from, is_feasible, budget).await;
        let (has_stalled, has_gained, work) =
            (self.polisher.has_stalled(), ledger.objective() < before - margin, meter.spent() - start);
        self.polishing.book(work, has_gained);
        self.polishing.next *= if has_stalled { STALL_PENALTY } else { 1 };
        self.unfinished = (has_gained && (has_stalled || !is_feasible) && has_slopes(oracle.problem))
            .then(|| Unfinished { since: meter.spent(), work });
        objective.unwrap_or(f64::INFINITY)
    }

    fn has_been_at(&self, position: &[f64], ranges: &[Interval]) -> bool {
        self.last_position.as_ref().is_some_and(|last| {
            let mut moves = last.iter().zip(position).zip(ranges);
            moves.all(|((old, new), range)| (old - new).abs() <= SAME_PLACE * range.width())
        })
    }
}
