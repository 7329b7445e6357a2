//! The tree of one solve: which node comes next, and the record of what became of each.

use super::branching::Split;
use super::focus::Focus;
use super::incumbents::Incumbents;
use super::node::{Memory, Node, Origin};
use crate::model::Units;
use crate::search::result::Outcome;
use crate::search::{Context, Frontier, NodeId};
use std::rc::Rc;

/// Past this many bytes of tree, nodes no longer keep an LP to start from.
const SNAPSHOT_BYTES: usize = 96 << 20;
/// A snapshot leaves out the cuts that have been slack for more solves than this.
const IDLE_IN_SNAPSHOT: u16 = 3;
/// A plunge ends once its bound is this share of the way from the lowest to the cutoff.
const PLUNGE_REACH: f64 = 0.5;
/// Once a node is abandoned the proof cannot finish. In the hope of a better point, the search goes on for as many nodes
/// again, and this many more.
const NODES_WITHOUT_HOPE: u64 = 2000;

pub struct Tree<'a> {
    /// Where to report, when this solve is the whole method and not a block.
    context: Option<&'a Context>,
    units: &'a Units,
    frontier: Frontier<Node>,
    memory: Memory,
    nodes: u64,
    last_node: u64,
}

impl<'a> Tree<'a> {
    pub fn new(context: Option<&'a Context>, units: &'a Units) -> Self {
        Self { context, units, frontier: Frontier::default(), memory: Memory::default(), nodes: 0, last_node: u64::MAX }
    }

    pub fn open_root(&mut self) {
        let root = Node::root(self.context.and_then(|context| context.tree.open_root()));
        self.frontier.push(root.bound, root);
    }

    /// How many nodes have been begun.
    pub fn nodes(&self) -> u64 {
        self.nodes
    }

    /// Proven. Boxes are narrowed to exclude points above the incumbent, so it is no higher than that.
    pub fn bound(&self, incumbents: &Incumbents) -> f64 {
        self.frontier.bound().min(incumbents.objective())
    }

    pub fn lowest_abandoned(&self) -> f64 {
        self.frontier.lowest_abandoned()
    }

    /// The next node, and whether it is a child of the last: the best bound first, with a plunge from each.
    pub fn pop(&mut self) -> Option<(Node, bool)> {
        let is_plunging = self.frontier.is_plunging();
        Some((self.frontier.pop()?, is_plunging))
    }

    /// Whether an abandoned node has spoilt the proof, and the search has gone on long enough since.
    pub fn has_given_up(&self) -> bool {
        self.nodes >= self.last_node
    }

    /// Counts the node in hand, and tells the host of the bound so far.
    pub async fn begin(&mut self, incumbents: &Incumbents<'_>) {
        if let Some(Context { ledger, .. }) = self.context {
            ledger.raise_bound(self.bound(incumbents) * self.units.objective);
            let open = self.frontier.len();
            ledger.begin_node(open, self.memory.bytes() + 2 * open * size_of::<Node>()).await;
        }
        self.nodes += 1;
    }

    pub fn report_bound(&self, incumbents: &Incumbents) {
        self.context.inspect(|context| context.ledger.raise_bound(self.bound(incumbents) * self.units.objective));
    }

    /// Prunes a node whose inherited bound has reached the cutoff while it waited.
    pub fn prune_unseen(&mut self, node: &Node) {
        self.frontier.prune(node.bound);
        if let Some(Context { tree, ledger, .. }) = self.context {
            tree.conclude(node.id, Outcome::Dominated, node.bound * self.units.objective, f64::INFINITY, ledger);
        }
    }

    pub fn prune(&mut self, focus: &Focus, incumbents: &Incumbents) {
        let found = incumbents.best_in_node();
        let outcome = match () {
            _ if found.is_finite() && found <= incumbents.objective() => Outcome::Closed,
            _ if focus.bound() == f64::INFINITY => Outcome::Infeasible,
            _ => Outcome::Dominated,
        };
        self.frontier.prune(focus.bound());
        self.settle(focus, outcome, incumbents);
    }

    /// Keeps the bound of a node that can be neither pruned nor split.
    pub fn abandon(&mut self, focus: &Focus, incumbents: &Incumbents) {
        self.frontier.abandon(focus.bound());
        self.last_node = self.last_node.min(2 * self.nodes + NODES_WITHOUT_HOPE);
        self.settle(focus, Outcome::Open, incumbents);
    }

    /// Opens the node's two children.
    pub fn branch(&mut self, focus: &mut Focus, split: &Split, incumbents: &Incumbents) {
        self.settle(focus, Outcome::Branched, incumbents);
        let parent = Rc::new(focus.leave(&self.memory));
        let start = (self.memory.bytes() < SNAPSHOT_BYTES).then(|| {
            let snapshot = focus.relaxation.snapshot(IDLE_IN_SNAPSHOT);
            Rc::new(self.memory.count(snapshot.bytes(), snapshot))
        });
        focus.budget.meter.charge(300 + 3 * focus.ranges.len() + 10 * focus.relaxation.lp.rows());

        let [lower, upper] = [0, 1].map(|direction| {
            let origin = Origin {
                parent: parent.clone(),
                start: start.clone(),
                column: split.column,
                range: split.sides[direction],
                direction,
                parent_value: split.value,
                distance: split.distances[direction],
                is_spatial: split.is_spatial,
            };
            let (id, bound) = (self.record_child(focus, &origin), focus.bound().max(split.bounds[direction]));
            Node { id, bound, depth: focus.depth() + 1, origin: Some(origin) }
        });
        let (first, second) = if split.first == 0 { (lower, upper) } else { (upper, lower) };
        let is_promising = self.is_worth_a_plunge(first.bound, incumbents.cutoff());
        self.frontier.push(second.bound, second);
        if is_promising {
            self.frontier.plunge(first.bound, first);
        } else {
            self.frontier.push(first.bound, first);
        }
        self.frontier.branched();
    }

    /// A plunge saves setting up the LP, and finds points.
    fn is_worth_a_plunge(&self, bound: f64, cutoff: f64) -> bool {
        let lowest = self.frontier.lowest_open();
        let is_short_of_memory = self.memory.bytes() > SNAPSHOT_BYTES;
        let reach = if cutoff.is_finite() { PLUNGE_REACH * (cutoff - lowest) } else { lowest.abs().max(1.0) };
        bound <= lowest || bound - lowest <= reach || is_short_of_memory
    }

    /// Records the node's box, and its LP's solution if it has one.
    pub fn describe(&self, focus: &Focus, has_point: bool) {
        if let Some(Context { tree, .. }) = self.context.filter(|_| focus.id().is_some()) {
            let variables = focus.compiled.lifted.variables;
            let point = (has_point && tree.has_room(focus.id(), 3 * variables)).then(|| focus.relaxed_variables());
            let point = point.map(|point| self.units.to_original(&point));
            let ranges: Vec<_> = (0..variables).map(|own| focus.ranges[own] * self.units.of(own)).collect();
            tree.describe(focus.id(), &ranges, point.as_deref());
        }
    }

    fn record_child(&self, focus: &Focus, origin: &Origin) -> NodeId {
        let Context { problem, tree, .. } = focus.id().and(self.context)?;
        let describe = || {
            let helpers =
                (1..=focus.compiled.lifted.variables - problem.paths.len()).map(|case| format!("case {case}").into());
            let paths = problem.paths.iter().cloned().chain(helpers);
            let paths = if focus.compiled.cases.is_some() { &paths.collect() } else { &problem.paths };
            focus.compiled.lifted.describe(origin.column, paths).into()
        };
        let name = problem.paths.get(origin.column).cloned().unwrap_or_else(describe);
        let range =
            focus.compiled.model.variables.get(origin.column).map_or(origin.range, |own| own.inner(origin.range));
        tree.open_child_named(focus.id(), name, range * self.units.of(origin.column))
    }

    fn settle(&mut self, focus: &Focus, outcome: Outcome, incumbents: &Incumbents) {
        let (found, unit) = (incumbents.best_in_node(), self.units.objective);
        if let Some(Context { tree, ledger, .. }) = self.context {
            tree.conclude(focus.id(), outcome, focus.bound().min(found) * unit, found * unit, ledger);
        }
        // A better incumbent may have made the abandoned nodes harmless.
        if self.frontier.lowest_abandoned() >= incumbents.cutoff() {
            self.last_node = u64::MAX;
        }
    }
}
