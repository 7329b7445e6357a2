//! The focus node: the one in hand, with the box and the LP that each step narrows.

use super::budget::Budget;
use super::compiled::Compiled;
use super::goal::Goal;
use super::node::{Memory, Node, Origin, Trail};
use crate::base::interval::Interval;
use crate::relax::lp::LpStatus;
use crate::relax::polyhedral::Relaxation;
use crate::relax::tighten::{Empty, Propagator};
use crate::search::{Ledger, NodeId};

/// A discrete variable this near an allowed value is not branched on while anything else is.
const INTEGRALITY: f64 = 1e-6;
/// A cut is dropped when it has been slack for more solves than this.
pub const MOST_IDLE: u16 = 8;

/// What is known of the LP's solution after the rounds of cuts.
#[derive(Clone, Copy, PartialEq)]
pub enum Relaxed {
    Optimal,
    /// The LP is unbounded or has failed, so its point is only a guess.
    Unreliable,
}

/// A step that takes `&mut Focus` may narrow `ranges` and edit the LP. Only [`Focus::raise_bound`] and
/// [`Focus::prove_empty`] move the node's bound.
pub struct Focus<'a> {
    pub compiled: &'a Compiled,
    pub goal: &'a Goal,
    pub budget: Budget<'a>,
    pub propagator: &'a mut Propagator,
    pub relaxation: &'a mut Relaxation,
    /// By column: the node's box.
    pub ranges: Vec<Interval>,
    /// See [`Outlook`](super::outlook::Outlook).
    pub is_stagnant: bool,
    root: Vec<Interval>,
    /// The node's box before its branch and its tightening.
    inherited: Vec<Interval>,
    node: Node,
    /// The LP is that of some other node than the parent of this one.
    needs_restoring: bool,
    /// When this solve is the whole method and not a block.
    ledger: Option<&'a Ledger>,
}

impl<'a> Focus<'a> {
    pub fn new(
        compiled: &'a Compiled,
        goal: &'a Goal,
        budget: Budget<'a>,
        propagator: &'a mut Propagator,
        relaxation: &'a mut Relaxation,
        ledger: Option<&'a Ledger>,
    ) -> Self {
        let [ranges, root, inherited] = Default::default();
        let (node, needs_restoring) = (Node::root(None), false);
        Self {
            compiled,
            goal,
            budget,
            propagator,
            relaxation,
            ranges,
            is_stagnant: false,
            root,
            inherited,
            node,
            needs_restoring,
            ledger,
        }
    }

    /// Sets up the root's box and objective. `None` if propagation finds the box empty.
    pub async fn set_root(&mut self, port_ranges: &[Interval]) -> Option<()> {
        self.propagator.set_costs(&self.goal.costs);
        self.root = self.compiled.propagated_box(port_ranges, self.propagator, self.budget.meter).await?;
        self.relaxation.drop_local();
        self.relaxation.set_objective(&self.goal.objective);
        Some(())
    }

    /// Sets the box to the node's. In a plunge, its parent's box and LP are there already.
    pub fn enter(&mut self, node: Node, is_plunging: bool) {
        let meter = self.budget.meter;
        if !is_plunging {
            self.ranges.clone_from(&self.root);
            node.origin.iter().for_each(|origin| meter.charge(5 * origin.parent.apply(&mut self.ranges)));
        }
        self.inherited.clone_from(&self.ranges);
        if let Some(origin) = &node.origin {
            self.ranges[origin.column] = origin.range;
            self.propagator.wake(origin.column);
        }
        meter.charge(500 + 2 * self.ranges.len());
        (self.node, self.needs_restoring) = (node, !is_plunging);
        self.goal.audit.iter().for_each(|audit| audit.enter(&self.compiled.lifted, &self.ranges));
    }

    /// What the node's children inherit of its box. The root's own becomes that of the whole tree.
    pub fn leave(&mut self, memory: &Memory) -> Trail {
        if self.is_root() {
            self.root.clone_from(&self.ranges);
            self.inherited.clone_from(&self.ranges);
        }
        let ancestors = self.node.origin.take().map(|origin| origin.parent);
        Trail::new(ancestors, &self.inherited, &self.ranges, memory)
    }

    pub fn id(&self) -> NodeId {
        self.node.id
    }

    pub fn depth(&self) -> usize {
        self.node.depth
    }

    pub fn is_root(&self) -> bool {
        self.node.depth == 0
    }

    pub fn origin(&self) -> Option<&Origin> {
        self.node.origin.as_ref()
    }

    /// By column: the root's box.
    pub fn root(&self) -> &[Interval] {
        &self.root
    }

    /// Proven.
    pub fn bound(&self) -> f64 {
        self.node.bound
    }

    /// `bound` must hold for the box as it is, which has been narrowed to exclude points above `ceiling`.
    pub fn raise_bound(&mut self, step: &str, bound: f64, ceiling: f64) {
        let Goal { lattice, audit, .. } = self.goal;
        let bound = lattice.round_up(bound);
        audit.iter().for_each(|audit| audit.check_bound(step, bound));
        // A bound above the ceiling says nothing of the points that were discarded for being above it.
        self.node.bound = self.node.bound.max(bound.min(lattice.round_up(ceiling)));
        // The root can take long, and is the tree's only leaf.
        if let Some(ledger) = self.ledger.filter(|_| self.is_root()) {
            ledger.raise_bound(self.node.bound * self.compiled.units.objective);
        }
    }

    /// Records that the box holds nothing below `ceiling`.
    pub fn prove_empty(&mut self, ceiling: f64) {
        self.node.bound = self.node.bound.max(self.goal.lattice.round_up(ceiling));
    }

    /// Narrows the box through every row and function that has been woken.
    pub async fn propagate(&mut self, step: &str) -> Result<(), Empty> {
        let outcome = self.propagator.run(&mut self.ranges, self.budget.meter).await;
        self.audited(step, outcome)
    }

    /// Passes on the outcome of a step that narrows the box.
    pub fn audited(&self, step: &str, outcome: Result<(), Empty>) -> Result<(), Empty> {
        if let Some(audit) = &self.goal.audit {
            audit.check_box(step, &self.compiled.lifted, outcome.is_ok().then_some(&self.ranges));
        }
        outcome
    }

    /// Writes the LP for the box, from the parent's cuts and basis where those were kept.
    pub fn load_lp(&mut self, is_first_pass: bool) {
        let meter = self.budget.meter;
        if std::mem::take(&mut self.needs_restoring) {
            match self.node.origin.as_ref().and_then(|origin| origin.start.as_ref()) {
                Some(start) => return self.relaxation.restore(&start.value, &self.ranges, meter),
                None => self.relaxation.drop_local(),
            }
        }
        self.relaxation.drop_idle(MOST_IDLE);
        self.relaxation.load(&self.ranges, meter);
        if self.is_root() {
            self.relaxation.add_box_estimators(is_first_pass, meter);
        }
    }

    /// Solves the LP, to which `step` has just added rows, and raises the node's bound to its safe one.
    pub async fn solve_lp(&mut self, step: &str, ceiling: f64) -> Result<LpStatus, Empty> {
        self.goal.audit.iter().for_each(|audit| audit.check_rows(step, self.relaxation));
        let (status, bound) = self.relaxation.solve(ceiling, self.budget.meter).await;
        self.raise_bound(step, bound, ceiling);
        if matches!(status, LpStatus::Infeasible | LpStatus::Cutoff) { Err(Empty) } else { Ok(status) }
    }

    /// The weights by LP column and the upper side of the sum of rows that has just shown the box empty below `ceiling`.
    /// It holds throughout the root's box.
    pub fn dual_proof(&mut self, ceiling: f64) -> Option<(Vec<Interval>, f64)> {
        self.relaxation.refutation(ceiling, &self.root).map(|(weights, limit)| (weights.to_vec(), limit))
    }

    /// The LP's objective as it computed it, which proves nothing.
    pub fn lp_value(&self) -> f64 {
        self.relaxation.with_offset(self.relaxation.lp.objective())
    }

    /// The LP's solution by variable, with the eliminated ones filled in.
    pub fn relaxed_variables(&self) -> Vec<f64> {
        let (lifted, mut point) = (&self.compiled.lifted, self.relaxation.point.clone());
        lifted.eliminated.iter().rev().for_each(|(variable, form)| point[*variable] = form.value(&point));
        point.truncate(lifted.variables);
        point
    }

    /// By variable: the middle of the box.
    pub fn middle(&self) -> Vec<f64> {
        self.ranges[..self.compiled.lifted.variables].iter().map(|range| range.middle()).collect()
    }

    /// The discrete variables that the LP has left at values which they may not take.
    pub fn fractional(&self) -> impl Iterator<Item = usize> {
        self.compiled.discrete.iter().copied().filter(|&variable| self.fractionality(variable) > INTEGRALITY)
    }

    pub fn is_fractional(&self) -> bool {
        self.fractional().next().is_some()
    }

    pub fn fractionality(&self, variable: usize) -> f64 {
        let (x, range) = (self.relaxation.point[variable], self.ranges[variable]);
        if x <= range.lo || x >= range.hi {
            0.0
        } else {
            (x - self.compiled.lifted.columns[variable].kind.nearest(x, range)).abs()
        }
    }
}
