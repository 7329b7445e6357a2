//! Sharing out a solve's work among the heuristics, by how often each has improved the incumbent.

use super::descent::{descend, has_continuous_choice};
use super::diving::dive;
use super::edges::offer_within_cases;
use super::local_diving::dive_locally;
use super::multistart::{hop, multistart};
use super::rounding::round_and_descend;
use super::tools::Tools;
use super::trivial::offer_relaxed_point;
use crate::global::spatial::focus::{Focus, Relaxed};
use crate::global::spatial::incumbents::Incumbents;

/// A share is this many times as large while there is no incumbent,
const BOOST_WITHOUT_INCUMBENT: f64 = 8.0;
/// or this many while the proof of a continuous problem is stagnant, since that has no neighbourhood search.
const BOOST_WHILE_STAGNANT: f64 = 9.0;
/// Otherwise it grows by this multiple of the heuristic's rate of success, and is halved by this much work in vain.
const BOOST_BY_SUCCESS: f64 = 10.0;
const PATIENCE: f64 = 1e8;

#[derive(Clone, Copy)]
pub enum Prospects {
    NoIncumbent,
    Stagnant,
    Fair,
}

impl Prospects {
    fn of(focus: &Focus, incumbents: &Incumbents) -> Self {
        match incumbents.best() {
            None => Self::NoIncumbent,
            Some(_) if focus.is_stagnant && focus.compiled.discrete.is_empty() => Self::Stagnant,
            Some(_) => Self::Fair,
        }
    }
}

#[derive(Clone, Copy)]
pub enum Heuristic {
    Descent,
    Rounding,
    Diving,
    Multistart,
    LocalDiving,
    Hopping,
}

impl Heuristic {
    const ALL: [Self; 6] =
        [Self::Descent, Self::Rounding, Self::Diving, Self::Multistart, Self::LocalDiving, Self::Hopping];

    /// The share of the work that it always has, and the work before its first call.
    fn share_and_delay(self) -> (f64, f64) {
        match self {
            Self::Descent => (0.04, 0.0),
            Self::Rounding => (0.02, 0.0),
            // Easy problems end without these.
            Self::Diving => (0.02, 1e7),
            Self::Multistart => (0.02, 2e7),
            Self::LocalDiving => (0.015, 1e8),
            Self::Hopping => (0.02, 1e8),
        }
    }

    fn applies(self, focus: &Focus, incumbents: &Incumbents) -> bool {
        let is_nonconvex = !focus.compiled.nonconvex_arguments.is_empty();
        match self {
            Self::Descent => !focus.is_fractional(),
            _ if focus.budget.is_hasty() => false,
            Self::Rounding | Self::Diving => focus.is_fractional(),
            Self::Multistart => is_nonconvex,
            Self::LocalDiving => is_nonconvex && !focus.compiled.discrete.is_empty(),
            Self::Hopping => is_nonconvex && incumbents.best().is_some() && has_continuous_choice(focus),
        }
    }

    async fn run(self, focus: &mut Focus<'_>, incumbents: &mut Incumbents<'_>, tools: &mut Tools) {
        let guess = focus.relaxed_variables();
        match self {
            Self::Descent => descend(&guess, focus, incumbents, tools).await,
            Self::Rounding => round_and_descend(&guess, focus.ranges.clone(), focus, incumbents, tools).await,
            Self::Diving => dive(focus, incumbents, tools).await,
            Self::Multistart => multistart(&guess, focus, incumbents, tools).await,
            Self::LocalDiving => dive_locally(&guess, focus, incumbents, tools).await,
            Self::Hopping => hop(focus, incumbents, tools).await,
        }
    }
}

#[derive(Clone, Copy, Default)]
struct Account {
    work: u64,
    calls: u64,
    successes: u64,
    /// Its work since it last improved the incumbent.
    in_vain: u64,
}

#[derive(Default)]
pub struct Schedule {
    accounts: [Account; Heuristic::ALL.len()],
}

impl Schedule {
    /// Whether a heuristic has had less than its share of the solve's `total` work.
    pub fn is_due(&self, heuristic: Heuristic, total: u64, prospects: Prospects) -> bool {
        let Account { work, calls, successes, in_vain } = self.accounts[heuristic as usize];
        let (share, delay) = heuristic.share_and_delay();
        let earned = 1.0 + BOOST_BY_SUCCESS * successes as f64 / (calls + 1) as f64;
        let boost = match prospects {
            Prospects::NoIncumbent => BOOST_WITHOUT_INCUMBENT,
            Prospects::Stagnant => BOOST_WHILE_STAGNANT,
            Prospects::Fair => earned / (1.0 + in_vain as f64 / PATIENCE),
        };
        work as f64 <= share * boost * (total as f64 - delay)
    }

    pub fn record(&mut self, heuristic: Heuristic, work: u64, has_improved: bool) {
        let account = &mut self.accounts[heuristic as usize];
        account.work += work;
        account.in_vain = if has_improved { 0 } else { account.in_vain + work };
        account.calls += 1;
        account.successes += u64::from(has_improved);
    }
}

pub struct Heuristics<'a> {
    tools: &'a mut Tools,
    schedule: Schedule,
    /// Without it, only the LP's own solution is tried.
    may_search: bool,
}

impl<'a> Heuristics<'a> {
    pub fn new(tools: &'a mut Tools, may_search: bool) -> Self {
        Self { tools, schedule: Schedule::default(), may_search }
    }

    /// See [`offer_within_cases`].
    pub async fn mend_near_miss(&mut self, focus: &mut Focus<'_>, incumbents: &mut Incumbents<'_>) -> Option<usize> {
        focus.compiled.cases.as_ref()?;
        Box::pin(offer_within_cases(focus, incumbents, self.tools)).await
    }

    /// Called each time a node has been relaxed. The box and the LP are left as they were found.
    pub async fn run(&mut self, focus: &mut Focus<'_>, incumbents: &mut Incumbents<'_>, relaxed: Relaxed) {
        if focus.bound() >= incumbents.objective() {
            return;
        }
        if focus.is_root() || !focus.is_fractional() {
            offer_relaxed_point(focus, incumbents, relaxed);
        }
        let budget = focus.budget;
        if !self.may_search || (incumbents.best().is_some() && budget.is_plain() && !budget.is_hasty()) {
            return;
        }
        for heuristic in Heuristic::ALL {
            let is_due = self.schedule.is_due(heuristic, budget.spent(), Prospects::of(focus, incumbents));
            if is_due && focus.bound() < incumbents.cutoff() && heuristic.applies(focus, incumbents) {
                let (start, to_beat) = (budget.spent(), focus.goal.gap.cutoff(incumbents.objective()));
                Box::pin(heuristic.run(focus, incumbents, self.tools)).await;
                self.schedule.record(heuristic, budget.spent() - start, incumbents.objective() < to_beat);
            }
        }
    }
}
