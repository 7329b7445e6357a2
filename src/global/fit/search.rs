//! Multistart, and then the tree over the nonlinear parameters.

use super::bound::{Linearisation, least_norm_by_ranges};
use super::descent::{Estimate, Ranges, descend, draw, linearisation_work, sample};
use super::profile::Profile;
use super::separable::Separable;
use crate::base::interval::Interval;
use crate::base::random::Random;
use crate::global::reduced::Reduced;
use crate::search::result::Outcome;
use crate::search::{Context, Frontier, NodeId};

/// How many starts are sampled for each nonlinear parameter, and from how many of the best a descent is made: where a
/// tree follows and finds what they miss, and where none can.
const BEFORE_A_TREE: (usize, usize) = (10, 2);
const WITHOUT_A_TREE: (usize, usize) = (100, 12);
/// Hops end after this many in a row for each nonlinear parameter, or after this work. They draw sizes this near 1.
const HOPS_IN_VAIN: usize = 20;
const MOST_HOPPING_WORK: u64 = 500_000_000;
const HOP_DECADES: f64 = 1.5;
/// With a linear parameter that has no bound, the proof fails where the columns become dependent. If that is along a
/// whole line of the box, the tree would never end, so it gets this much work.
const WORK_WITH_FREE_PARAMETERS: u64 = 2_000_000_000;
/// A range narrower than this share of its first width is not split: its bound is all rounding.
const NARROWEST: f64 = 1e-13;
/// The choice of a split weighs a parameter's share of the box's width this much beside its share of the residuals'
/// slope, which says nothing over a wide box.
const BY_WIDTH: f64 = 0.5;

pub enum Finish {
    /// The ledger's bound has met its incumbent.
    Closed,
    /// The proof needs bounds on these variables, if there are any, or else another method.
    Open(Vec<usize>),
}

struct Node {
    id: NodeId,
    ranges: Vec<Interval>,
    bound: f64,
}

struct Search<'a> {
    fit: Separable,
    ranges: Ranges,
    reduced: &'a Reduced,
    context: &'a Context,
    /// The shortest residuals that a descent has reached.
    least_norm: f64,
}

pub async fn solve(fit: Separable, reduced: &Reduced, context: &Context) -> Finish {
    let of = |variables: &[usize]| variables.iter().map(|&own| reduced.model.variables[own].range).collect();
    let ranges = Ranges { linear: of(&fit.linear), nonlinear: of(&fit.nonlinear) };
    let unbounded = |variables: &[usize]| -> Vec<usize> {
        variables.iter().copied().filter(|&own| !reduced.model.variables[own].range.is_bounded()).collect()
    };
    let (free_linear, free_nonlinear) = (unbounded(&fit.linear), unbounded(&fit.nonlinear));
    let mut search = Search { fit, ranges, reduced, context, least_norm: f64::INFINITY };

    context.ledger.raise_bound(search.fit.outer.of_norm(Interval::ZERO).lo);
    search.multistart(BEFORE_A_TREE).await;
    if !(free_linear.is_empty() && free_nonlinear.is_empty() || context.ledger.is_settled()) {
        Box::pin(search.prove_by_profile()).await;
    }
    if !free_nonlinear.is_empty() && !context.ledger.is_settled() {
        search.multistart(WITHOUT_A_TREE).await;
        search.hop().await;
    }
    if free_nonlinear.is_empty() || context.ledger.is_settled() {
        search.branch_and_bound(if free_linear.is_empty() { u64::MAX } else { WORK_WITH_FREE_PARAMETERS }).await;
    }
    match () {
        _ if context.ledger.is_settled() => Finish::Closed,
        _ if free_nonlinear.is_empty() => Finish::Open(free_linear),
        _ => Finish::Open(free_nonlinear),
    }
}

impl Search<'_> {
    async fn multistart(&mut self, (samples, descents): (usize, usize)) {
        let (start, meter) = (self.reduced.model.start_point(), &self.context.meter);
        self.descend_from(&self.fit.nonlinear.iter().map(|&own| start[own]).collect::<Vec<_>>()).await;
        let count = if self.context.ledger.is_settled() { 0 } else { samples * self.fit.nonlinear.len() };
        for start in sample(&mut self.fit, &self.ranges, count, meter).await.iter().take(descents) {
            if !self.context.ledger.is_settled() {
                self.descend_from(start).await;
            }
        }
    }

    /// Descends from the incumbent with a few parameters drawn again, for a curve of several parts of which some fit.
    async fn hop(&mut self) {
        let Context { ledger, meter, .. } = self.context;
        let (mut random, count) = (Random::new(2), self.fit.nonlinear.len());
        let (mut failures, deadline) = (0, meter.spent() + MOST_HOPPING_WORK);
        while failures < HOPS_IN_VAIN * count && meter.spent() < deadline && !ledger.is_settled() {
            let Some(best) = ledger.incumbent() else { return };
            let mut start: Vec<f64> = self.fit.nonlinear.iter().map(|&own| best.point[own]).collect();
            for _ in 0..=random.below(count) {
                let own = random.below(count);
                start[own] = draw(self.ranges.nonlinear[own], HOP_DECADES, &mut random);
            }
            let cutoff = ledger.cutoff();
            failures = if self.descend_from(&start).await < cutoff { 0 } else { failures + 1 };
        }
    }

    async fn prove_by_profile(&mut self) {
        let (model, context) = (&self.reduced.model, self.context);
        let Some(mut profile) = Profile::of(&self.fit, model, &context.meter).await else { return };
        while let Some(start) = profile.next_start(model, context).await {
            self.descend_from(&self.fit.nonlinear.iter().map(|&own| start[own]).collect::<Vec<_>>()).await;
        }
    }

    /// Gives the objective of the point that it reaches, or infinity.
    async fn descend_from(&mut self, start: &[f64]) -> f64 {
        let Some(estimate) = descend(&mut self.fit, &self.ranges, start, &self.context.meter).await else {
            return f64::INFINITY;
        };
        self.least_norm = self.least_norm.min(estimate.norm);
        self.context.meter.charge(25 * self.reduced.model.graph.nodes().len());
        self.context.ledger.offer(&self.reduced.complete(self.point_of(&estimate))).unwrap_or(f64::INFINITY)
    }

    fn point_of(&self, estimate: &Estimate) -> Vec<f64> {
        let mut point = self.reduced.model.start_point();
        let linear = self.fit.linear.iter().zip(&estimate.linear);
        for (&own, &x) in linear.chain(self.fit.nonlinear.iter().zip(&estimate.nonlinear)) {
            point[own] = self.reduced.model.variables[own].range.clamp(x);
        }
        point
    }

    /// Ends at the first node that can be neither pruned nor split.
    async fn branch_and_bound(&mut self, work_limit: u64) {
        let Context { ledger, tree, meter, .. } = self.context;
        let deadline = meter.spent().saturating_add(work_limit);
        let mut frontier = Frontier::default();
        let root = Node { id: tree.open_root(), ranges: self.ranges.nonlinear.clone(), bound: ledger.bound() };
        frontier.push(root.bound, root);
        while let Some(mut node) = frontier.pop().filter(|_| meter.spent() < deadline) {
            let mut split = None;
            if node.bound < ledger.cutoff() || ledger.nodes() == 0 {
                ledger.raise_bound(frontier.bound());
                ledger.begin_node(frontier.len(), frontier.len() * (100 + 16 * node.ranges.len())).await;
                split = self.bound(&mut node).await;
            }
            if node.bound >= ledger.cutoff() {
                frontier.prune(node.bound);
                self.record(&node, None);
                continue;
            }
            let Some(parameter) = split else { break };
            self.record(&node, Some(Outcome::Branched));
            let range = node.ranges[parameter];
            for half in [Interval::new(range.lo, range.middle()), Interval::new(range.middle(), range.hi)] {
                let id = tree.open_child(node.id, self.fit.nonlinear[parameter], half);
                let mut child = Node { id, ranges: node.ranges.clone(), bound: node.bound };
                child.ranges[parameter] = half;
                frontier.push(child.bound, child);
            }
            frontier.branched();
        }
        ledger.raise_bound(frontier.bound());
    }

    /// Raises the node's bound, and gives the parameter to split.
    async fn bound(&mut self, node: &mut Node) -> Option<usize> {
        let (ledger, outer) = (&self.context.ledger, self.fit.outer);
        if node.bound >= ledger.cutoff() {
            return None;
        }
        self.context.meter.spend(self.fit.basis.work() + 3 * linearisation_work(&self.fit)).await;
        if !self.fit.basis.expand(&node.ranges) {
            node.bound = f64::INFINITY;
            return None;
        }
        let (ceiling, enough) = (outer.norm_at(ledger.objective()), outer.norm_at(ledger.cutoff()));
        let mut norm = least_norm_by_ranges(&self.fit, &self.ranges.linear);
        let around = (norm < enough).then(|| Linearisation::new(&self.fit, &self.ranges.linear)).flatten();
        if let Some(around) = &around {
            norm = norm.max(around.least_norm(node.ranges.len(), ceiling, enough));
        }
        // A bound above the incumbent says nothing of the points that were discarded for being above it.
        node.bound = node.bound.max(outer.of_norm(Interval::at_least(norm)).lo.min(ledger.objective()));

        let is_promising = |around: &Linearisation| around.is_whole && around.gram.residual() < self.least_norm;
        if node.bound < ledger.cutoff() && around.as_ref().is_some_and(is_promising) {
            self.descend_from(&node.ranges.iter().map(|range| range.middle()).collect::<Vec<_>>()).await;
        }
        self.branching_parameter(&node.ranges, around.as_ref())
    }

    fn branching_parameter(&self, ranges: &[Interval], around: Option<&Linearisation>) -> Option<usize> {
        let width = |k: usize| (ranges[k].width() / self.ranges.nonlinear[k].width()).max(0.0);
        let slope = |k: usize| around.map_or(1.0, |around| around.gram.length(self.fit.linear.len() + k));
        let [widths, slopes] =
            [&width as &dyn Fn(usize) -> f64, &slope].map(|of| (0..ranges.len()).map(of).sum::<f64>());
        let score = |k: usize| slope(k) / slopes + BY_WIDTH * width(k) / widths;
        let can_split =
            |&k: &usize| width(k) > NARROWEST && ranges[k].lo < ranges[k].middle() && ranges[k].middle() < ranges[k].hi;
        (0..ranges.len()).filter(can_split).max_by(|&a, &b| score(a).total_cmp(&score(b)))
    }

    /// A leaf's outcome follows from its bound and from where the incumbent lies.
    fn record(&self, node: &Node, outcome: Option<Outcome>) {
        let Context { ledger, tree, .. } = self.context;
        if node.id.is_none() {
            return;
        }
        let mut ranges = ledger.model().ranges();
        self.fit.nonlinear.iter().zip(&node.ranges).for_each(|(&own, &range)| ranges[own] = range);
        let inside =
            ledger.incumbent().filter(|best| ranges.iter().zip(&best.point).all(|(range, &x)| range.contains(x)));
        let outcome = outcome.unwrap_or(match node.bound {
            f64::INFINITY => Outcome::Infeasible,
            _ if inside.is_some() => Outcome::Closed,
            _ => Outcome::Dominated,
        });
        tree.describe(node.id, &ranges, None);
        tree.settle(node.id, outcome, node.bound, inside.map_or(f64::INFINITY, |best| best.objective));
    }
}
