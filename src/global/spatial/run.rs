//! One solve, from its root to its last node.

use super::bounding::{Steps, Verdict};
use super::budget::Budget;
use super::engine::{Engine, History};
use super::focus::Focus;
use super::goal::Goal;
use super::heuristics::{Heuristics, offer_corners};
use super::incumbents::Incumbents;
use super::outlook::Outlook;
use super::query::{Answer, Query};
use super::tree::Tree;
use super::unbounded::Unboundedness;
use crate::base::work::Meter;
use crate::relax::tighten::Empty;
use crate::search::{Context, Ending};

pub struct Run<'a> {
    query: &'a Query,
    /// Present when this solve is the whole method and not a block.
    context: Option<&'a Context>,
    history: &'a mut History,
    tree: Tree<'a>,
    focus: Focus<'a>,
    incumbents: Incumbents<'a>,
    unboundedness: Unboundedness,
    outlook: Outlook,
    steps: Steps<'a>,
}

impl<'a> Run<'a> {
    pub fn new(
        engine: &'a mut Engine,
        query: &'a Query,
        goal: &'a Goal,
        meter: &'a Meter,
        context: Option<&'a Context>,
    ) -> Self {
        let Engine { compiled, propagator, relaxation, pseudocosts, tools, history } = engine;
        let ledger = context.map(|context| &context.ledger);
        let plain_work = history.plain_work(!compiled.ports.is_empty());
        let budget = Budget::new(meter, query.work_limit, plain_work);
        let may_search = context.is_none_or(|context| context.options.local_search);
        Self {
            query,
            context,
            history,
            tree: Tree::new(context, &compiled.units),
            focus: Focus::new(compiled, goal, budget, propagator, relaxation, ledger),
            incumbents: Incumbents::new(compiled, goal, &query.ranges, meter, ledger),
            unboundedness: Unboundedness::default(),
            outlook: Outlook::default(),
            steps: Steps::new(pseudocosts, Heuristics::new(tools, may_search)),
        }
    }

    /// `None` once the search has ended. Otherwise it has done this much work, and can be resumed: meanwhile the caller
    /// may look at the last node and offer points.
    pub async fn search_until(&mut self, work: u64) -> Option<(&Focus<'a>, &mut Incumbents<'a>)> {
        let Self { tree, focus, incumbents, unboundedness, outlook, steps, .. } = self;
        while let Some((node, is_plunging)) = tree.pop() {
            if node.bound >= incumbents.cutoff() {
                tree.prune_unseen(&node);
                focus.budget.meter.spend(200).await;
                continue;
            }
            if unboundedness.ends_search() || tree.has_given_up() || (tree.nodes() > 0 && focus.budget.is_spent()) {
                break;
            }
            tree.begin(incumbents).await;
            incumbents.begin_node();
            unboundedness.count_node();
            focus.is_stagnant = self.context.is_some()
                && outlook.is_stagnant(focus.budget.spent(), tree.bound(incumbents), incumbents.cutoff());
            focus.enter(node, is_plunging);
            let verdict = steps.bound(focus, incumbents, unboundedness).await;
            tree.describe(focus, verdict.is_ok());
            match verdict {
                Ok(Verdict::Split(split)) => tree.branch(focus, &split, incumbents),
                Ok(Verdict::Pruned) | Err(Empty) => tree.prune(focus, incumbents),
                Ok(Verdict::Stuck) => {
                    unboundedness.note_variables(focus);
                    tree.abandon(focus, incumbents);
                }
            }
            if focus.budget.spent() >= work && tree.bound(incumbents) < incumbents.cutoff() {
                tree.report_bound(incumbents);
                return Some((focus, incumbents));
            }
        }
        tree.report_bound(incumbents);
        if self.context.is_some() && tree.bound(incumbents) == f64::NEG_INFINITY {
            unboundedness.seek_curve(focus, incumbents).await;
        }
        None
    }

    /// Leaves the tree empty if propagation proves the query infeasible.
    pub async fn open_root(&mut self) -> Option<()> {
        self.focus.set_root(&self.query.ranges).await?;
        let start = self.context.map(|_| self.focus.compiled.model.start_point());
        self.incumbents.offer_starts(self.history.points().iter().chain(&self.query.starts).chain(&start));
        if self.context.is_some_and(|context| context.options.local_search) {
            offer_corners(&self.focus, &mut self.incumbents);
        }
        self.tree.open_root();
        Some(())
    }

    /// How the whole method ended, once the search has.
    pub fn ending(&self, context: &Context) -> Ending {
        let (bound, abandoned) = (self.tree.bound(&self.incumbents), self.tree.lowest_abandoned());
        self.unboundedness.ending(bound, abandoned, &self.focus, &self.incumbents, &context.problem)
    }

    pub fn into_answer(self) -> Answer {
        let bound = self.tree.bound(&self.incumbents);
        let complete = bound >= self.incumbents.cutoff();
        let (best, solutions) = self.incumbents.into_solutions();
        self.history.record(best.as_ref().map(|best| &best.point[..]), self.focus.budget.spent());
        Answer { bound, complete, best, solutions, nodes: self.tree.nodes() }
    }
}
