//! The tree over the links.

use super::ascent::{Ascent, Summit};
use super::branch::{Pseudocosts, Split};
use super::concurrent::Concurrent;
use super::goal::Goal;
use super::heuristics::Heuristics;
use super::linear_nodes::LinearNodes;
use super::linear_steps::Next;
use super::master::MasterSchedule;
use super::node::Node;
use super::oracle::Oracle;
use super::ranges::{narrow_root, tighten};
use super::record::{Log, end_leaf, link_name};
use super::shift::anchors;
use super::store::Store;
use super::trial::Trial;
use crate::base::interval::Interval;
use crate::blocks::decompose::Coupled;
use crate::search::result::Outcome;
use crate::search::{Context, Ending, Frontier};

pub struct Coordinator<'a> {
    frontier: Frontier<Node>,
    oracle: Oracle<'a>,
    master: MasterSchedule,
    linear: LinearNodes,
    heuristics: Heuristics,
    pseudocosts: Pseudocosts,
}

impl<'a> Coordinator<'a> {
    pub async fn new(context: &'a Context, problem: &'a Coupled, concurrent: Option<&'a Concurrent>) -> Self {
        Self {
            frontier: Frontier::default(),
            oracle: Oracle::new(context, problem, concurrent).await,
            master: MasterSchedule::default(),
            linear: LinearNodes::default(),
            heuristics: Heuristics::default(),
            pseudocosts: Pseudocosts::new(problem.links.len()),
        }
    }

    /// Calls on the master in every round, which small blocks would never earn.
    #[cfg(test)]
    pub fn with_eager_master(self) -> Self {
        Self { master: MasterSchedule { spent: -1e15 }, ..self }
    }

    /// Bounds the tree by Benders cuts, which few small problems would choose.
    #[cfg(test)]
    pub fn with_linear_nodes(self) -> Self {
        Self { linear: LinearNodes::forced(), ..self }
    }

    /// `None` if the problem does not suit the method: a link or a block has no finite bound.
    pub async fn search(&mut self) -> Option<Ending> {
        let ledger = &self.oracle.context.ledger;
        self.open_root().await?;
        while let Some(mut node) = self.frontier.pop() {
            let (mut log, mut split) = (Log::new(&self.oracle), None);
            if node.bound < ledger.cutoff() {
                if !node.is_waiting {
                    ledger.begin_node(self.frontier.len(), self.bytes()).await;
                }
                split = self.explore(&mut node, &mut log).await;
                if node.bound == f64::NEG_INFINITY {
                    return None;
                }
            }
            if node.is_waiting && node.bound < ledger.cutoff() {
                self.frontier.push(node.bound, node);
                self.frontier.branched();
                continue;
            }
            let outcome = match split {
                Some(_) => Outcome::Branched,
                None => end_leaf(&mut self.frontier, node.bound, log.objective, ledger),
            };
            log.record(&self.oracle, &node, outcome);
            split.into_iter().for_each(|split| self.open_children(&node, split));
            ledger.raise_bound(self.frontier.bound());
        }
        Some(Ending::Exhausted(None))
    }

    /// The steps of a node, as `docs/lbc.md` numbers them. Gives its split, unless it is pruned or cannot be split.
    async fn explore(&mut self, node: &mut Node, log: &mut Log) -> Option<Split> {
        let Self { frontier, oracle, master, linear, heuristics, pseudocosts } = self;
        if !oracle.context.options.cuts {
            oracle.lagrangian.stores.iter_mut().for_each(|store| store.proven.clear());
        }
        // Step 1: narrow the ranges.
        let is_resumed = std::mem::take(&mut node.is_waiting);
        if let Some(origin) = node.origin.filter(|_| !is_resumed)
            && !tighten(oracle, &mut node.ranges, Some(origin.link)).await
        {
            node.bound = f64::INFINITY;
            return None;
        }
        // Steps 2 to 6: bound the node, and look for an incumbent.
        let goal = &mut Goal::new(&oracle.context.ledger, frontier.bound_elsewhere());
        let is_root = node.origin.is_none();
        let ascent = &mut Ascent { node, goal, log, frontier, oracle, master, heuristics };
        let summit = if is_root { bound_root(ascent, linear).await } else { bound_child(ascent, linear).await };
        let without_summit = if node.is_waiting { node.bound } else { goal.value() };
        let estimate = summit.as_ref().map_or(without_summit, |summit| summit.estimate);
        node.origin.into_iter().filter(|_| !is_resumed).for_each(|origin| pseudocosts.learn(origin, estimate));
        // Step 7: branch.
        pseudocosts.split(oracle, node, &summit?.trial, estimate, goal.value())
    }

    async fn open_root(&mut self) -> Option<()> {
        for link in anchors(&self.oracle.context.problem.model, self.oracle.problem) {
            self.oracle.whole[link] = Interval::ZERO;
        }
        let is_possible = narrow_root(&mut self.oracle, &mut self.heuristics.polisher).await?;
        let Oracle { context, lagrangian, whole, .. } = &self.oracle;
        let bound = if is_possible { f64::NEG_INFINITY } else { f64::INFINITY };
        let multipliers = lagrangian.first_multipliers(context.options.step_size > 0.0);
        self.frontier.push(bound, Node::root(context.tree.open_root(), whole.clone(), bound, multipliers));
        Some(())
    }

    fn open_children(&mut self, parent: &Node, Split { link, children }: Split) {
        let tree = &self.oracle.context.tree;
        for mut child in children {
            child.id = tree.open_child_named(parent.id, link_name(&self.oracle, link), child.ranges[link]);
            self.frontier.push(child.bound, child);
        }
        self.frontier.exclude(parent.ceiling);
        self.frontier.branched();
    }

    fn bytes(&self) -> usize {
        let Oracle { problem, lagrangian, .. } = &self.oracle;
        let ports: usize = problem.port_links.iter().map(|links| 12 + 4 * links.len()).sum();
        let node = 16 * problem.links.len() + ports + 200;
        self.frontier.len() * node + lagrangian.stores.iter().map(Store::bytes).sum::<usize>()
    }
}

/// `None` if the root needs no children.
async fn bound_root(ascent: &mut Ascent<'_, '_>, linear: &mut LinearNodes) -> Option<Summit> {
    ascent.inherit()?;
    let first = ascent.start_root().await?;
    if !ascent.should_enumerate()
        && let Next::Split(summit) = Box::pin(linear.open(ascent, &first)).await?
    {
        return Some(summit);
    }
    if ascent.heuristics.runs() == 0 {
        ascent.seek_first_incumbent(&first).await?;
    }
    if ascent.should_enumerate() {
        return Some(first);
    }
    let summit = Box::pin(ascent.run()).await?;
    Box::pin(linear.consider(ascent, &first, &summit)).await;
    Some(summit)
}

/// `None` if the node needs no children, or is to wait.
async fn bound_child(ascent: &mut Ascent<'_, '_>, linear: &mut LinearNodes) -> Option<Summit> {
    if ascent.node.leaf.is_none() {
        ascent.inherit()?;
    }
    if let Next::Split(summit) = Box::pin(linear.bound(ascent)).await? {
        return Some(summit);
    }
    if ascent.should_enumerate() {
        let trial = Trial::undecided(&ascent.node.multipliers, &ascent.node.ranges);
        return Some(Summit { trial, estimate: ascent.goal.estimate });
    }
    ascent.start().await?;
    Box::pin(ascent.run()).await
}
