//! Large neighbourhood search: most discrete variables are held at the incumbent's values, and the rest of the problem
//! is solved as one of its own. Nothing here proves anything.

use super::compiled::Compiled;
use super::focus::Focus;
use super::incumbents::Incumbents;
use super::query::Query;
use super::solver::Solver;
use crate::base::interval::Interval;
use crate::base::random::Random;
use crate::base::sort::sorted;
use crate::relax::lift::Lifted;
use crate::search::Queue;

/// With fewer discrete variables than this, the tree itself soon tries their neighbours.
const FEWEST_DISCRETE: usize = 12;
/// It waits until the search has done this much work, which settles most problems.
const DELAY: u64 = 150_000_000;
/// Its share of the work is this. It grows by this multiple of its recent rate of success, and by this factor while the
/// proof is stagnant, up to this.
const SHARE: f64 = 0.04;
const BOOST_BY_SUCCESS: f64 = 20.0;
const BOOST_WHILE_STAGNANT: f64 = 5.0;
const LARGEST_SHARE: f64 = 0.6;
/// That rate starts at this, and is mostly that of the last calls that come to this much work.
const FIRST_SUCCESS_RATE: f64 = 0.3;
const MEMORY: f64 = 2e8;
/// One thorough solve may take this share of the work so far, or this much if that is more, and a plain one half of it.
const SHARE_OF_ONE_SOLVE: f64 = 0.03;
const LEAST_WORK_LIMIT: f64 = 6e7;
/// The share of the discrete variables that is left free. It grows by this factor after a neighbourhood that was searched
/// through in vain or with work to spare, and shrinks by it after one that was too large.
const FIRST_FREE_SHARE: f64 = 0.25;
const ADAPTATION: f64 = 1.4;
const FREE_SHARES: Interval = Interval::new(0.02, 0.8);
/// The LP disagrees with the incumbent on a variable if they differ by more than this.
const DISAGREEMENT: f64 = 0.1;
/// Each improvement earns a strategy this much more of the work, where one without any has 1.
const CREDIT: f64 = 0.5;

/// The variables around which others are left free.
#[derive(Clone, Copy)]
enum Seeds {
    /// All on which the LP disagrees with the incumbent (RINS).
    Disputed,
    SomeDisputed,
    /// A few that the incumbent has above their least values, so that they can trade places.
    SomeInUse,
    AnyOne,
}

struct Strategy {
    seeds: Seeds,
    /// Whether its solves only branch.
    is_plain: bool,
    free_share: f64,
    work: f64,
    successes: f64,
}

pub struct NeighbourhoodSearch {
    random: Random,
    strategies: [Strategy; 5],
    success_rate: f64,
    /// The work of the whole search at which the next call is due.
    due: u64,
}

impl NeighbourhoodSearch {
    pub fn new(compiled: &Compiled, is_allowed: bool) -> Self {
        let due = if is_allowed && own_discrete(compiled).len() >= FEWEST_DISCRETE { DELAY } else { u64::MAX };
        let strategies = [
            (Seeds::Disputed, false),
            (Seeds::AnyOne, true),
            (Seeds::SomeInUse, true),
            (Seeds::SomeDisputed, true),
            (Seeds::AnyOne, false),
        ]
        .map(|(seeds, is_plain)| Strategy {
            seeds,
            is_plain,
            free_share: FIRST_FREE_SHARE,
            work: 0.0,
            successes: 0.0,
        });
        Self { random: Random::new(1), strategies, success_rate: FIRST_SUCCESS_RATE, due }
    }

    pub fn due(&self) -> u64 {
        self.due
    }

    /// One call, by the strategy that has had the least work for its successes. With no incumbent, the variables are held
    /// at the LP's values, rounded.
    pub async fn run(&mut self, focus: &Focus<'_>, incumbents: &mut Incumbents<'_>) {
        let (budget, compiled, cutoff) = (focus.budget, focus.compiled, incumbents.cutoff());
        let (start, relaxed) = (budget.spent(), focus.relaxed_variables());
        let best = incumbents.best().map_or(&relaxed, |best| &best.point);
        let centre = |own: usize| compiled.source().variables[own].kind.nearest(best[own], incumbents.allowed()[own]);
        let discrete = own_discrete(compiled);
        let turn = |strategy: &Strategy| strategy.work / (1.0 + CREDIT * strategy.successes);
        let Some(strategy) = self.strategies.iter_mut().min_by(|a, b| turn(a).total_cmp(&turn(b))) else { return };

        let seeds = if incumbents.best().is_some() { strategy.seeds } else { Seeds::Disputed };
        let is_candidate = |&own: &usize| match seeds {
            Seeds::Disputed | Seeds::SomeDisputed => (relaxed[own] - centre(own)).abs() > DISAGREEMENT,
            Seeds::SomeInUse => centre(own) > focus.root()[own].lo,
            Seeds::AnyOne => true,
        };
        let seeds = seeds.among(discrete.iter().copied().filter(is_candidate).collect(), &discrete, &mut self.random);
        let distances = distances_from(&seeds, &compiled.lifted, &mut self.random);
        let mut model = compiled.source().clone();
        let free = (strategy.free_share * discrete.len() as f64).ceil() as usize;
        for own in sorted(discrete, |&own| distances[own]).into_iter().skip(free) {
            model.variables[own].range = Interval::point(centre(own));
        }

        budget.meter.spend(400 * (model.graph.nodes().len() + compiled.lifted.rows.len())).await;
        let limit =
            (SHARE_OF_ONE_SOLVE * start as f64).max(LEAST_WORK_LIMIT) / if strategy.is_plain { 2.0 } else { 1.0 };
        let (gap, work_limit) = (focus.goal.gap, limit as u64);
        let starts = incumbents.best().map(|best| best.point.clone()).into_iter().collect();
        let query = Query { costs: Vec::new(), ranges: Vec::new(), gap, cutoff, work_limit, starts };
        let mut solver = Solver::compile(model, &[], budget.meter).await;
        if strategy.is_plain {
            solver.make_plain();
        }
        let answer = solver.solve(&query, budget.meter).await;
        incumbents.offer_starts(answer.best.iter().map(|best| &best.point));

        let (work, has_improved) = ((budget.spent() - start) as f64, incumbents.objective() < cutoff);
        strategy.record(work, has_improved, answer.complete, work < 0.5 * limit);
        self.success_rate += (work / MEMORY).clamp(0.05, 0.5) * (f64::from(has_improved) - self.success_rate);
        let boost =
            (1.0 + BOOST_BY_SUCCESS * self.success_rate) * if focus.is_stagnant { BOOST_WHILE_STAGNANT } else { 1.0 };
        let share = (SHARE * boost).min(LARGEST_SHARE);
        self.due = budget.spent() + (work * (1.0 - share) / share) as u64;
    }
}

impl Seeds {
    /// With no `candidates`, one of `all`.
    fn among(self, candidates: Vec<usize>, all: &[usize], random: &mut Random) -> Vec<usize> {
        let count = match self {
            _ if candidates.is_empty() => return vec![all[random.below(all.len())]],
            Self::Disputed => return candidates,
            Self::AnyOne => 1,
            Self::SomeDisputed | Self::SomeInUse => 2 + random.below(3),
        };
        (0..count).map(|_| candidates[random.below(candidates.len())]).collect()
    }
}

impl Strategy {
    fn record(&mut self, work: f64, has_improved: bool, is_complete: bool, had_work_to_spare: bool) {
        self.work += work;
        self.successes += f64::from(has_improved);
        if !has_improved || (is_complete && had_work_to_spare) {
            let factor = if is_complete { ADAPTATION } else { ADAPTATION.recip() };
            self.free_share = FREE_SHARES.clamp(self.free_share * factor);
        }
    }
}

/// The helpers of a closure are left out, since an incumbent has no values for them.
fn own_discrete(compiled: &Compiled) -> Vec<usize> {
    compiled.discrete.iter().copied().filter(|&own| own < compiled.source().variables.len()).collect()
}

/// By column: how far it is from a seed, through rows and functions. A long row binds loosely, so it counts as far.
fn distances_from(seeds: &[usize], lifted: &Lifted, random: &mut Random) -> Vec<f64> {
    let rows = lifted.rows.iter().map(|row| row.entries.iter().map(|entry| entry.0).collect());
    let functions = lifted.columns.iter().enumerate().filter(|(_, column)| column.is_live);
    let mut groups: Vec<Vec<usize>> =
        rows.chain(functions.map(|(index, own)| own.op.arguments().chain([index]).collect())).collect();
    let mut groups_of = vec![Vec::new(); lifted.columns.len()];
    (0..groups.len()).for_each(|group| groups[group].iter().for_each(|&column| groups_of[column].push(group)));

    let (mut distances, mut nearest) = (vec![f64::INFINITY; groups_of.len()], Queue::default());
    seeds.iter().for_each(|&seed| nearest.push(random.unit(), seed));
    while let (distance, Some(column)) = (nearest.lowest_bound(), nearest.pop()) {
        if distance < distances[column] {
            distances[column] = distance;
            for &group in &groups_of[column] {
                let members = std::mem::take(&mut groups[group]);
                let length = (members.len() as f64).sqrt() * random.between(0.5, 1.5);
                members.into_iter().for_each(|other| nearest.push(distance + length + random.unit(), other));
            }
        }
    }
    distances
}
