//! The tree over the parameters.

use super::bound::{Model, floor};
use super::form::{Ball, Vector};
use super::plan::Plan;
use super::sweep::Sweep;
use crate::base::interval::Interval;
use crate::base::interval::round::add_down;
use crate::local::{LocalQuery, LocalSolver};
use crate::relax::tighten::{Empty, Propagator};
use crate::search::result::Outcome;
use crate::search::{Context, Frontier, NodeId};
use std::rc::Rc;

// These only steer.

/// Local solves get this share of the work, and this many times as much while there is no incumbent.
const LOCAL_SHARE: f64 = 0.05;
const BOOST_WITHOUT_INCUMBENT: f64 = 8.0;
/// One may take this much work for each column.
const LOCAL_WORK: u64 = 30_000;
/// A box that is still open when every range is down to this share hides several solutions of some equation, which no
/// split of the parameters tells apart.
const NARROWEST: f64 = 1e-7;
/// With this share of a state's range unexplained, later stages would learn nothing.
const LOST: f64 = 0.35;
/// After this many nodes, and each time their number has doubled, the search checks that it can end.
const FIRST_DOUBT: u64 = 256;
/// The votes that a parameter gets for being the widest, as a share of all, so that each is split in the end.
const WIDTH_VOTES: f64 = 0.03;
/// Past this many bytes of tree, nodes no longer keep their states' ranges.
const MOST_BYTES: usize = 96 << 20;

#[derive(Clone)]
struct Node {
    id: NodeId,
    /// By parameter.
    ranges: Vec<Interval>,
    bound: f64,
    /// By chain: a bound on its share of the objective.
    floors: Vec<f64>,
    /// The parent's ranges of the variables, from which Newton's method starts. Empty when memory is short.
    states: Rc<[Interval]>,
}

struct Search<'a> {
    context: &'a Context,
    sweep: Sweep<'a>,
    /// The chains after the first. One that has pruned a node moves to the front.
    order: Vec<usize>,
    local: LocalSolver,
    local_work: u64,
    /// The cutoff that the sweep's root ranges are narrowed for.
    ceiling: f64,
}

/// Raises the ledger's bound until the gap is closed or a box cannot be. `between_nodes` is given the bound so far.
pub async fn search(context: &Context, plan: &Plan, between_nodes: impl AsyncFn(f64)) {
    let Context { ledger, tree, problem, .. } = context;
    let (sweep, local) = (Sweep::new(plan), LocalSolver::new(&problem.model));
    let order = (1..plan.chains.len()).collect();
    let mut search = Search { context, sweep, order, local, local_work: 0, ceiling: f64::INFINITY };
    search.descend(&problem.model.start_point()).await;

    let mut frontier = Frontier::default();
    let ranges = plan.parameters.iter().map(|&parameter| plan.lifted.ranges[parameter]).collect();
    let (bound, floors) = (f64::NEG_INFINITY, vec![f64::NEG_INFINITY; plan.chains.len()]);
    frontier.push(bound, Node { id: tree.open_root(), ranges, bound, floors, states: Rc::default() });
    while let Some(mut node) = frontier.pop() {
        if node.bound < ledger.cutoff() {
            let is_due = ledger.nodes() >= FIRST_DOUBT && ledger.nodes().is_power_of_two();
            if is_due && search.is_hopeless(&node).await {
                return;
            }
            ledger
                .begin_node(
                    frontier.len(),
                    search.bytes(frontier.len()).min(MOST_BYTES) + frontier.len() * (200 + 8 * node.floors.len()),
                )
                .await;
            let cutoff = ledger.cutoff();
            // Ranges are narrowed to exclude what is above the cutoff.
            frontier.exclude(cutoff);
            if search.bound(&mut node, cutoff).await.is_err() {
                node.bound = cutoff;
            }
        }
        if node.bound >= ledger.cutoff() {
            let outcome = if node.bound == f64::INFINITY { Outcome::Infeasible } else { Outcome::Dominated };
            search.record(&node, outcome);
            frontier.prune(node.bound);
        } else if let Some(parameter) = search.choose(&node.ranges) {
            search.record(&node, Outcome::Branched);
            search.branch(&node, parameter, &mut frontier);
        } else {
            return search.record(&node, Outcome::Open);
        }
        ledger.raise_bound(frontier.bound());
        between_nodes(frontier.bound()).await;
    }
}

impl Search<'_> {
    /// Raises the node's bound and narrows its box. `Empty` says that it holds nothing below the `cutoff`.
    async fn bound(&mut self, node: &mut Node, cutoff: f64) -> Result<(), Empty> {
        let meter = &self.context.meter;
        self.narrow_root(cutoff).await?;
        self.sweep.enter(&node.ranges, &node.states)?;
        self.follow(0, node, cutoff).await?;
        for rank in 0..self.order.len() {
            let outcome = self.follow(self.order[rank], node, cutoff).await;
            outcome.inspect_err(|Empty| self.order[..=rank].rotate_right(1))?;
        }
        let mut model = Model::new(&self.sweep, &node.floors, Interval::new(node.bound, cutoff));
        node.bound = node.bound.max(model.minimise(cutoff, meter).await?);
        let place = model.place;
        for (range, symbol) in node.ranges.iter_mut().zip(model.narrow(meter).await?) {
            let Ball { middle, radius } = Ball::around(*range);
            *range = range.intersect(symbol * radius + Interval::point(middle));
        }
        if node.ranges.iter().any(|range| range.is_empty()) {
            return Err(Empty);
        }
        let boost = if cutoff.is_finite() { 1.0 } else { BOOST_WITHOUT_INCUMBENT };
        if (self.local_work as f64) < boost * LOCAL_SHARE * meter.spent() as f64 {
            self.descend(&self.point_at(&place)).await;
        }
        Ok(())
    }

    /// Whether even the node's middle, alone, stays open, as when equations have several solutions close together. No
    /// split would then close it.
    async fn is_hopeless(&mut self, node: &Node) -> bool {
        let ledger = &self.context.ledger;
        let ranges = node.ranges.iter().map(|range| Interval::point(range.middle())).collect();
        let mut middle = Node { ranges, ..node.clone() };
        if self.bound(&mut middle, ledger.cutoff()).await.is_err() {
            return false;
        }
        self.descend(&self.point_at(&Vector::default())).await;
        middle.bound < ledger.cutoff()
    }

    async fn narrow_root(&mut self, cutoff: f64) -> Result<(), Empty> {
        if cutoff < self.ceiling {
            let mut propagator = Propagator::new(self.sweep.plan.lifted.clone(), &[]);
            propagator.set_ceiling(cutoff);
            let mut root = self.sweep.root.clone();
            propagator.run(&mut root, &self.context.meter).await?;
            (self.sweep.root, self.ceiling) = (root, cutoff);
        }
        Ok(())
    }

    /// Sweeps a chain as far as that tells anything, and raises the node's bound by what it costs.
    async fn follow(&mut self, index: usize, node: &mut Node, cutoff: f64) -> Result<(), Empty> {
        let (plan, meter) = (self.sweep.plan, &self.context.meter);
        let chain = &plan.chains[index];
        for stage in chain {
            let outcome = self.sweep.advance(stage);
            meter.spend(std::mem::take(&mut self.sweep.work)).await;
            if outcome? > LOST {
                break;
            }
        }
        node.floors[index] = node.floors[index].max(floor(&self.sweep, chain));
        meter.charge(100 * chain.len() + 5 * node.floors.len());
        let total = node.floors.iter().fold(plan.lifted.objective.offset().lo, |sum, &floor| add_down(sum, floor));
        node.bound = node.bound.max(total.min(cutoff));
        if node.bound < cutoff { Ok(()) } else { Err(Empty) }
    }

    /// The variables as the sweep has them at a place, which nearly meet the equations once the box is small.
    fn point_at(&self, place: &Vector) -> Vec<f64> {
        let Sweep { plan, ranges, forms, is_reached, .. } = &self.sweep;
        let value =
            |own: usize| if is_reached[own] { ranges[own].clamp(forms[own].at(place)) } else { ranges[own].middle() };
        let mut point = (0..plan.lifted.variables).map(value).collect();
        plan.lifted.complete(&mut point);
        point.truncate(plan.lifted.variables);
        point
    }

    async fn descend(&mut self, start: &[f64]) {
        let Context { problem, ledger, meter, options, .. } = self.context;
        let before = meter.spent();
        ledger.offer(start);
        if options.local_search {
            let (ranges, work_limit) = (&problem.model.ranges(), LOCAL_WORK * self.sweep.root.len() as u64);
            let query = LocalQuery { start, ranges, costs: &[], proximal: &[], work_limit };
            ledger.offer(&self.local.solve(&query, meter).await.point);
        }
        meter.charge(20 * problem.model.graph.nodes().len());
        self.local_work += meter.spent() - before;
    }

    /// The parameter that is most to blame for the errors.
    fn choose(&self, ranges: &[Interval]) -> Option<usize> {
        let Sweep { plan, blame, .. } = &self.sweep;
        let share = |index: usize| ranges[index].width() / plan.lifted.ranges[plan.parameters[index]].width();
        let (votes, widest) =
            (blame.iter().sum::<f64>().max(f64::MIN_POSITIVE), (0..ranges.len()).map(share).fold(0.0, f64::max));
        let score = |index: usize| blame[index] / votes + WIDTH_VOTES * share(index) / widest;
        let is_wide = |&index: &usize| share(index) > NARROWEST && ranges[index].middle() > ranges[index].lo;
        (0..ranges.len()).filter(is_wide).max_by(|&a, &b| score(a).total_cmp(&score(b)))
    }

    fn branch(&self, node: &Node, index: usize, frontier: &mut Frontier<Node>) {
        let kept = if self.bytes(frontier.len()) < MOST_BYTES { self.sweep.plan.lifted.variables } else { 0 };
        let (range, states) = (node.ranges[index], Rc::<[Interval]>::from(&self.sweep.ranges[..kept]));
        for half in [Interval::new(range.lo, range.middle()), Interval::new(range.middle(), range.hi)] {
            let id = self.context.tree.open_child(node.id, self.sweep.plan.parameters[index], half);
            let mut child = Node { id, states: states.clone(), ..node.clone() };
            child.ranges[index] = half;
            frontier.push(child.bound, child);
        }
        frontier.branched();
    }

    /// What this many nodes take for their states' ranges, which two of them share.
    fn bytes(&self, nodes: usize) -> usize {
        nodes.saturating_mul(size_of::<Interval>() * self.sweep.plan.lifted.variables / 2)
    }

    fn record(&self, node: &Node, outcome: Outcome) {
        let Context { tree, ledger, problem, .. } = self.context;
        if outcome != Outcome::Infeasible && tree.has_room(node.id, 2 * problem.model.variables.len()) {
            let mut ranges = problem.model.ranges();
            self.sweep.plan.parameters.iter().zip(&node.ranges).for_each(|(&own, &range)| ranges[own] = range);
            tree.describe(node.id, &ranges, None);
        }
        tree.conclude(node.id, outcome, node.bound, f64::INFINITY, ledger);
    }
}
