//! The tree over the few parameters that determine a problem's states.

use super::concurrent::Concurrent;
use super::goal::expected_of;
use crate::base::interval::Interval;
use crate::blocks::pool::{Job, Pool, Reply};
use crate::blocks::shooting::{Cell, Hit, Plan, Shot};
use crate::local::{LocalQuery, LocalSolver};
use crate::search::result::Outcome;
use crate::search::{Context, Frontier, NodeId};
use std::rc::Rc;

// These only steer.

/// This many nodes are bounded at a time, however many workers share them.
const BATCH: usize = 32;
/// Local solves get this share of the work, and this many times as much while there is no incumbent.
const LOCAL_SHARE: f64 = 0.03;
const BOOST_WITHOUT_INCUMBENT: f64 = 12.0;
/// One may take this much work for each column.
const LOCAL_WORK: u64 = 30_000;
/// After this many nodes, and each time their number has doubled, the search checks that it can end.
const FIRST_DOUBT: u64 = 256;
/// Past this many bytes of tree, nodes no longer keep their states' ranges.
const MOST_BYTES: usize = 96 << 20;

pub struct ParameterTree<'a> {
    context: &'a Context,
    plan: Rc<Plan>,
    frontier: Frontier<(NodeId, Cell)>,
    /// It has one seat for each worker.
    pool: Pool<'a>,
    /// Of the chains. One that has pruned a node moves forward, to second place.
    order: Vec<usize>,
    local: LocalSolver,
    local_work: u64,
}

impl<'a> ParameterTree<'a> {
    pub fn new(context: &'a Context, plan: Plan) -> Self {
        let (model, plan, mut pool) = (&context.problem.model, Rc::new(plan), Pool::new(context));
        (0..context.workers.count()).for_each(|_| _ = pool.add_planned(model.clone(), plan.clone()));
        let (order, local) = ((0..plan.chains.len()).collect(), LocalSolver::new(model));
        Self { context, plan, frontier: Frontier::default(), pool, order, local, local_work: 0 }
    }

    /// Raises the ledger's bound until the gap is closed. `None` if some box cannot be.
    pub async fn search(&mut self, concurrent: Option<&Concurrent>) -> Option<()> {
        let Context { ledger, tree, problem, .. } = self.context;
        self.descend(&problem.model.start_point()).await;
        self.frontier.push(f64::NEG_INFINITY, (tree.open_root(), Cell::root(&self.plan)));
        let mut next_doubt = FIRST_DOUBT;
        while self.frontier.len() > 0 {
            // A node that has been taken is in no bound of the frontier's, so that is read only between batches.
            let (ids, cells) = self.take_batch();
            if let Some(lowest) = cells.first().filter(|_| ledger.nodes() >= next_doubt) {
                self.can_close(lowest).await.then_some(())?;
                next_doubt *= 2;
            }
            let (cutoff, wants_point) = (ledger.cutoff(), self.is_descent_due());
            // Ranges are narrowed to exclude what is above the cutoff.
            self.frontier.exclude(cutoff);
            for (id, hit) in ids.into_iter().zip(self.shoot(cells, wants_point).await) {
                ledger.begin_node(self.frontier.len(), self.bytes()).await;
                self.conclude(id, hit, cutoff).await?;
            }
            ledger.raise_bound(self.frontier.bound());
            if let Some(concurrent) = concurrent {
                concurrent.keep_up(self.context, expected_of(self.frontier.bound(), ledger.cutoff())).await;
            }
        }
        Some(())
    }

    fn take_batch(&mut self) -> (Vec<NodeId>, Vec<Cell>) {
        let (Context { ledger, tree, .. }, mut batch) = (self.context, Vec::new());
        while batch.len() < BATCH
            && let Some((id, cell)) = self.frontier.pop()
        {
            if cell.bound < ledger.cutoff() {
                self.frontier.branched();
                batch.push((id, cell));
            } else {
                self.frontier.prune(cell.bound);
                tree.conclude(id, Outcome::Dominated, cell.bound, f64::INFINITY, ledger);
            }
        }
        batch.into_iter().unzip()
    }

    async fn shoot(&mut self, cells: Vec<Cell>, wants_point: bool) -> Vec<Hit> {
        let (cutoff, seats) = (self.context.ledger.cutoff(), self.context.workers.count());
        let job = |(index, cell): (usize, Cell)| {
            (index % seats, Job::Shoot(Shot { cell, cutoff, order: self.order.clone(), wants_point }))
        };
        let replies = self.pool.run(cells.into_iter().enumerate().map(job).collect()).await;
        let hit = |reply| if let Reply::Hit(hit) = reply { hit } else { unreachable!("a reply is of its job's kind") };
        replies.into_iter().map(hit).collect()
    }

    /// Prunes or splits a node that was bounded below this `cutoff`. `None` if neither is possible.
    async fn conclude(&mut self, id: NodeId, hit: Hit, cutoff: f64) -> Option<()> {
        let Context { ledger, tree, problem, .. } = self.context;
        match hit {
            Hit::Empty(chain) => {
                let rank = self.order.iter().position(|&own| Some(own) == chain).filter(|&rank| rank > 0);
                rank.into_iter().for_each(|rank| self.order[1..=rank].rotate_right(1));
                let outcome = if cutoff == f64::INFINITY { Outcome::Infeasible } else { Outcome::Dominated };
                tree.conclude(id, outcome, cutoff, f64::INFINITY, ledger);
            }
            Hit::Open { cell, split, point } => {
                if !point.is_empty() && self.is_descent_due() {
                    self.descend(&point).await;
                }
                if tree.has_room(id, 2 * problem.model.variables.len()) {
                    let mut ranges = problem.model.ranges();
                    self.plan.parameters.iter().zip(&cell.ranges).for_each(|(&own, &range)| ranges[own] = range);
                    tree.describe(id, &ranges, None);
                }
                if cell.bound >= ledger.cutoff() {
                    self.frontier.exclude(cell.bound);
                    tree.conclude(id, Outcome::Dominated, cell.bound, f64::INFINITY, ledger);
                } else {
                    let parameter = split?;
                    tree.conclude(id, Outcome::Branched, cell.bound, f64::INFINITY, ledger);
                    self.branch(id, cell, parameter);
                }
            }
        }
        Some(())
    }

    fn branch(&mut self, parent: NodeId, mut cell: Cell, parameter: usize) {
        if self.state_bytes() == MOST_BYTES {
            cell.states = Rc::default();
        }
        let range = cell.ranges[parameter];
        for half in [Interval::new(range.lo, range.middle()), Interval::new(range.middle(), range.hi)] {
            cell.ranges[parameter] = half;
            let id = self.context.tree.open_child(parent, self.plan.parameters[parameter], half);
            self.frontier.push(cell.bound, (id, cell.clone()));
        }
    }

    /// False if even the cell's middle, alone, stays open, as when equations have several solutions close together.
    async fn can_close(&mut self, cell: &Cell) -> bool {
        let ranges = cell.ranges.iter().map(|range| Interval::point(range.middle())).collect();
        let hit = self.shoot(vec![Cell { ranges, ..cell.clone() }], true).await.pop();
        let Some(Hit::Open { cell, point, .. }) = hit else { return true };
        self.descend(&point).await;
        cell.bound >= self.context.ledger.cutoff()
    }

    fn is_descent_due(&self) -> bool {
        let boost = if self.context.ledger.objective().is_finite() { 1.0 } else { BOOST_WITHOUT_INCUMBENT };
        (self.local_work as f64) < boost * LOCAL_SHARE * self.context.meter.spent() as f64
    }

    async fn descend(&mut self, start: &[f64]) {
        let Context { problem, ledger, meter, options, .. } = self.context;
        let before = meter.spent();
        ledger.offer(start);
        if options.local_search {
            let (ranges, work_limit) = (&problem.model.ranges(), LOCAL_WORK * self.plan.lifted.columns.len() as u64);
            let query = LocalQuery { start, ranges, costs: &[], proximal: &[], work_limit };
            ledger.offer(&self.local.solve(&query, meter).await.point);
        }
        meter.charge(20 * problem.model.graph.nodes().len());
        self.local_work += meter.spent() - before;
    }

    fn bytes(&self) -> usize {
        self.state_bytes() + self.frontier.len() * (250 + 8 * self.plan.chains.len())
    }

    /// Two nodes share their states' ranges.
    fn state_bytes(&self) -> usize {
        self.frontier.len().saturating_mul(size_of::<Interval>() / 2 * self.plan.lifted.variables).min(MOST_BYTES)
    }
}
