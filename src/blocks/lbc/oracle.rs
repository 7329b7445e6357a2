//! The blocks as the coordinator sees them: multipliers and ranges go in, and points and cuts come out.

use super::concurrent::Concurrent;
use super::goal::Goal;
use super::lagrangian::{Lagrangian, Multipliers};
use super::node::is_wide;
use super::store::Store;
use crate::base::interval::Interval;
use crate::base::random::Random;
use crate::blocks::decompose::Coupled;
use crate::blocks::pool::{Job, Pool, Reply, Target};
use crate::global::spatial::Query;
use crate::model::Row;
use crate::search::{Context, Gap};

/// The work that a block's global solve may take at first: about 0.2 s.
const FIRST_WORK_LIMIT: u64 = 200_000_000;
const LOCAL_WORK_LIMIT: u64 = 20_000_000;
/// A local solve stands in for a global one while it takes less than this share of the work.
const LOCAL_ADVANTAGE: f64 = 0.3;
/// A tree over integers ends at much the same cost however exact it is, and an exact cut serves many more nodes. So
/// it gets this share of the tolerance.
const INTEGER_STRICTNESS: f64 = 0.05;
/// A solve whose tolerance is above this share of its objective says nothing of what an exact one costs.
const ROUGH: f64 = 0.1;
/// Local solves have overlooked a point that is better than theirs by this many tolerances.
const OVERSIGHT: f64 = 3.0;
/// While local solves stand in, one is made global whenever they have taken this many times its work, to compare.
const REMEASURE: f64 = 20.0;
/// The weight of the latest solve in a running mean of work.
const RECENCY: f64 = 0.3;

/// One solve of a block.
pub struct Request {
    pub block: usize,
    pub query: Query,
    /// Where its answer holds.
    reach: Vec<Interval>,
}

/// How the blocks' LPs are to be solved.
#[derive(Clone, Copy, Default)]
pub struct Pull {
    /// The cost to a block of missing a link by its whole range.
    pub penalty: f64,
    /// See [`Target::is_thorough`].
    pub is_thorough: bool,
}

/// What the global solves have cost.
#[derive(Clone, Copy, Default)]
pub struct Effort {
    pub solves: u64,
    pub work: u64,
    /// The running mean of a solve's work with some port free, or 0 before the first.
    pub with_free_ports: f64,
    /// The same with all ports fixed.
    pub with_fixed_ports: f64,
}

/// What it takes to look for better points, for blocks that have no record of their own.
#[derive(Default)]
struct Probes {
    /// The running means of the work of a global and a local solve, or 0 before the first.
    work: f64,
    local_work: f64,
    /// The work of local solves since the global one was last measured.
    since: f64,
}

pub struct Oracle<'a> {
    pub context: &'a Context,
    pub problem: &'a Coupled,
    /// What the solves have found.
    pub lagrangian: Lagrangian<'a>,
    /// The links' ranges at the root.
    pub whole: Vec<Interval>,
    effort: Effort,
    probes: Probes,
    /// A block has the same number here as in `problem`.
    pool: Pool<'a>,
    /// It takes a turn after each batch of solves.
    concurrent: Option<&'a Concurrent>,
    random: Random,
}

impl<'a> Oracle<'a> {
    pub async fn new(context: &'a Context, problem: &'a Coupled, concurrent: Option<&'a Concurrent>) -> Self {
        let (mut pool, mut stores) = (Pool::new(context), Vec::new());
        for block in &problem.blocks {
            pool.add(block.model.clone(), block.ports.clone());
            stores.push(Store::new(block, FIRST_WORK_LIMIT));
            context.meter.spend(200 * block.model.graph.nodes().len()).await;
        }
        let lagrangian = Lagrangian { problem, meter: &context.meter, stores };
        let whole = problem.links.iter().map(|link| link.range).collect();
        Self {
            context,
            problem,
            lagrangian,
            whole,
            effort: Effort::default(),
            probes: Probes::default(),
            pool,
            concurrent,
            random: Random::new(1),
        }
    }

    pub fn effort(&self) -> Effort {
        self.effort
    }

    pub fn request(&self, block: usize, multipliers: &Multipliers, ranges: &[Interval], tolerance: f64) -> Request {
        self.request_within(block, &multipliers.ports[block], self.problem.port_ranges(block, ranges), tolerance)
    }

    /// `multipliers` and `ranges` are by port.
    pub fn request_within(
        &self,
        block: usize,
        multipliers: &[f64],
        mut ranges: Vec<Interval>,
        tolerance: f64,
    ) -> Request {
        let store = &self.lagrangian.stores[block];
        let tolerance = if store.has_own_integers { INTEGER_STRICTNESS * tolerance } else { tolerance };
        let best = store.best(multipliers, &ranges);
        let cutoff = best.as_ref().map_or(f64::INFINITY, |(_, value)| value - tolerance);
        let start = best.map(|(point, _)| point).or_else(|| {
            let widths: Vec<f64> =
                self.problem.port_links[block].iter().map(|&link| self.whole[link].width()).collect();
            store.nearest(&ranges, &widths)
        });
        // A capacity that costs nothing may as well be ample, and the answer then holds for any that is smaller.
        let mut reach = ranges.clone();
        for port in (0..ranges.len()).filter(|&port| multipliers[port] == 0.0) {
            if let Some(ample) = store.capacities.ample(port, ranges[port]) {
                ranges[port] = Interval::point(ample);
                let is_upward = store.capacities.directions[port] > 0.0;
                reach[port] = if is_upward { Interval::at_most(ample) } else { Interval::at_least(ample) };
            }
        }
        let starts = start.iter().map(|point| point.placed(&self.problem.blocks[block], &ranges)).collect();
        let gap = Gap { relative: 0.0, absolute: tolerance };
        let query = Query { costs: multipliers.to_vec(), ranges, gap, cutoff, work_limit: store.work_limit, starts };
        Request { block, query, reach }
    }

    /// Each solve gives its block a cut, and the points that it meets.
    pub async fn solve_globally(&mut self, requests: Vec<Request>, goal: &Goal<'_>) {
        let answers = self.pool.solve(requests.iter().map(|request| (request.block, request.query.clone()))).await;
        for (Request { block, query, reach }, answer) in requests.into_iter().zip(answers) {
            let (store, work) = (&mut self.lagrangian.stores[block], self.pool.last_work(block));
            self.effort.count(work, reach.iter().all(|range| range.is_point() || !range.is_bounded()));
            if answer.best.as_ref().is_some_and(|best| query.gap.absolute < ROUGH * best.objective.abs()) {
                update_mean(&mut store.global_work, work);
            }
            if !answer.complete && work >= store.work_limit {
                store.work_limit = store.work_limit.saturating_mul(2);
            }
            let believed = store.believed.bound(&query.costs, &query.ranges);
            if answer.best.as_ref().is_some_and(|best| best.objective < believed - OVERSIGHT * query.gap.absolute) {
                store.oversights += 1;
                store.believed.clear();
            }
            store.proven.add(&query.costs, answer.bound, reach);
            for found in answer.solutions.into_iter().chain(answer.best) {
                store.add_point(&self.problem.blocks[block], found.point);
            }
        }
        self.let_concurrent_run(goal).await;
    }

    /// Solves each request locally if that suits it, and else globally if it is `needed`.
    pub async fn probe(&mut self, mut requests: Vec<(Request, bool)>, goal: &Goal<'_>) {
        let is_unmeasured = |oracle: &Self, request: &Request| {
            oracle.lagrangian.stores[request.block].global_work == 0.0 && oracle.suits_local_solve(request)
        };
        if self.probes.local_work == 0.0
            && let Some(index) = requests.iter().position(|(request, _)| self.suits_local_solve(request))
        {
            self.solve_locally(vec![requests.swap_remove(index).0], goal).await;
        }
        if self.probes.since > REMEASURE * self.probes.work
            && let Some(index) = requests.iter().position(|(request, _)| is_unmeasured(self, request))
        {
            let (request, _) = requests.swap_remove(index);
            let block = request.block;
            self.solve_globally(vec![request], goal).await;
            update_mean(&mut self.probes.work, self.pool.last_work(block));
            self.probes.since = 0.0;
        }
        let (mut local, mut global) = (Vec::new(), Vec::new());
        for (request, is_needed) in requests {
            if self.suits_local_solve(&request) {
                local.push(request);
            } else if is_needed {
                global.push(request);
            }
        }
        self.solve_locally(local, goal).await;
        self.solve_globally(global, goal).await;
    }

    /// Each solve gives its block points, and proves nothing. The requests must suit it.
    pub async fn solve_locally(&mut self, mut requests: Vec<Request>, goal: &Goal<'_>) {
        for Request { block, query, .. } in &mut requests {
            // A second start, in a random corner, finds the minima of blocks that are concave in their ports.
            let mut corner = query.starts[0].clone();
            for (&port, range) in self.problem.blocks[*block].ports.iter().zip(&query.ranges) {
                corner[port] = if self.random.below(2) == 0 { range.lo } else { range.hi };
            }
            if corner != query.starts[0] {
                query.starts.push(corner);
            }
            query.work_limit = LOCAL_WORK_LIMIT;
        }
        let jobs = requests.iter().map(|request| (request.block, Job::Descend(request.query.clone()))).collect();
        for (Request { block, query, reach }, reply) in requests.into_iter().zip(self.pool.run(jobs).await) {
            let store = &mut self.lagrangian.stores[block];
            let work = self.pool.last_work(block);
            update_mean(&mut store.local_work, work);
            update_mean(&mut self.probes.local_work, work);
            self.probes.since += work as f64;
            if let Reply::Descended(reached) = reply {
                reached.into_iter().for_each(|found| store.add_point(&self.problem.blocks[block], found.point));
            }
            if let Some((_, value)) = store.best(&query.costs, &query.ranges) {
                store.believed.add(&query.costs, value, reach);
            }
        }
        self.let_concurrent_run(goal).await;
    }

    /// Gives each block a Benders cut that holds where the links are in `ranges` and is tight at `place`.
    /// Gives about the relaxation's value there: infinity if the ranges are
    /// proven infeasible, and minus infinity if a block gives no cut.
    pub async fn solve_relaxations(
        &mut self,
        ranges: &[Interval],
        place: &[f64],
        Pull { penalty, is_thorough }: Pull,
        goal: &Goal<'_>,
    ) -> f64 {
        let problem = self.problem;
        let target = |block: usize| {
            let ranges = problem.port_ranges(block, ranges);
            let penalties =
                ranges.iter().map(|&range| if is_wide(range) { penalty / range.width() } else { 0.0 }).collect();
            Target {
                values: problem.port_links[block].iter().map(|&link| place[link]).collect(),
                penalties,
                ranges,
                is_thorough,
            }
        };
        let jobs = self.lagrangian.blocks().map(|block| (block, Job::Relax(target(block)))).collect();
        let mut value = problem.constant + problem.links.iter().zip(place).map(|(link, y)| link.cost * y).sum::<f64>();
        for (block, reply) in self.pool.run(jobs).await.into_iter().enumerate() {
            let Reply::Relaxed(cut) = reply else { return f64::NEG_INFINITY };
            if cut.bound == f64::INFINITY {
                return cut.bound;
            }
            let (store, links) = (&mut self.lagrangian.stores[block], &problem.port_links[block]);
            value +=
                cut.bound - links.iter().zip(&cut.multipliers).map(|(&link, slope)| slope * place[link]).sum::<f64>();
            store.relaxed.add(&cut.multipliers, cut.bound, problem.port_ranges(block, ranges));
            cut.point.into_iter().for_each(|point| store.add_point(&problem.blocks[block], point));
        }
        self.let_concurrent_run(goal).await;
        value
    }

    /// Whether a local solve has a start and is much the cheaper. It overlooks too much where there are integers.
    pub fn suits_local_solve(&self, request: &Request) -> bool {
        let (block, store) = (&self.problem.blocks[request.block], &self.lagrangian.stores[request.block]);
        let local_work = if store.local_work > 0.0 { store.local_work } else { self.probes.local_work };
        let local_work = local_work * (1 + store.oversights) as f64;
        let global_work = if store.global_work > 0.0 { store.global_work } else { self.probes.work };
        (global_work == 0.0 || local_work < LOCAL_ADVANTAGE * global_work)
            && !request.query.starts.is_empty()
            && !block.model.variables.iter().any(|variable| variable.kind.is_discrete())
    }

    /// Narrows the links' `ranges` by propagation in `blocks`. False if that proves them infeasible.
    pub async fn propagate(&mut self, blocks: &[usize], ranges: &mut [Interval]) -> bool {
        self.propagate_in(&blocks.iter().map(|&block| (block, block)).collect::<Vec<_>>(), ranges).await
    }

    /// The same in every block, with its objective held to at most its ceiling.
    pub async fn propagate_below(&mut self, ceilings: &[f64], ranges: &mut [Interval]) -> bool {
        let mut seats = Vec::new();
        for (index, (block, &ceiling)) in self.problem.blocks.iter().zip(ceilings).enumerate() {
            let mut model = block.model.clone();
            model.rows.push(Row { body: model.objective, range: Interval::at_most(ceiling) });
            seats.push((index, self.pool.add(model, block.ports.clone())));
        }
        let is_possible = self.propagate_in(&seats, ranges).await;
        seats.into_iter().for_each(|(_, seat)| self.pool.remove(seat));
        is_possible
    }

    /// Each of `seats` is a block, and the place in the pool of a model with its ports.
    async fn propagate_in(&mut self, seats: &[(usize, usize)], ranges: &mut [Interval]) -> bool {
        let job = |&(block, seat): &(usize, usize)| (seat, Job::Tighten(self.problem.port_ranges(block, ranges)));
        let jobs = seats.iter().map(job).collect();
        for (&(block, _), reply) in seats.iter().zip(self.pool.run(jobs).await) {
            let Reply::Tightened(Some(narrowed)) = reply else { return false };
            for (&link, range) in self.problem.port_links[block].iter().zip(narrowed) {
                ranges[link] = self.problem.links[link].kind.narrow(ranges[link].intersect(range));
            }
        }
        !ranges.iter().any(|range| range.is_empty())
    }

    async fn let_concurrent_run(&self, goal: &Goal<'_>) {
        if let Some(concurrent) = self.concurrent {
            concurrent.keep_up(self.context, goal.expected_bound()).await;
        }
    }
}

impl Effort {
    fn count(&mut self, work: u64, has_fixed_ports: bool) {
        (self.solves, self.work) = (self.solves + 1, self.work + work);
        update_mean(if has_fixed_ports { &mut self.with_fixed_ports } else { &mut self.with_free_ports }, work);
    }
}

fn update_mean(mean: &mut f64, work: u64) {
    *mean += if *mean == 0.0 { 1.0 } else { RECENCY } * (work as f64 - *mean);
}
