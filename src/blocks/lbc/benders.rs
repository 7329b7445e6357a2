//! Benders decomposition of a node's linear relaxation: the master proposes links, and each block's LP answers with a
//! cut. That gives a bound, a position and multipliers without one global solve.

use super::cutting_plane::{CuttingPlaneModel, Minimum};
use super::goal::Goal;
use super::oracle::{Oracle, Pull};
use crate::base::interval::Interval;
use crate::relax::linear::{LinearRow, dot};

// These only steer.

/// The blocks are asked this share of the way from the last place to the master's, which damps its jumps.
const DAMPING: f64 = 0.5;
/// A place is moved this share of the way to the middle of the box. On an edge, a block could give any steep slope.
const INWARD: f64 = 1e-7;
/// Missing a link by its whole range costs a block this many times the objective's size.
const PENALTY: f64 = 30.0;
/// A place counts as meeting a coupling row within this share of the row's reach.
const ROW_TOLERANCE: f64 = 1e-4;
/// The relaxation is solved to this share of its distance to the goal: at the root, whose cuts and multipliers all
/// nodes start from, and below it.
const ROOT_PRECISION: f64 = 0.1;
const NODE_PRECISION: f64 = 0.5;
/// And never closer than this share of the gap that is allowed.
const FINEST: f64 = 0.1;
/// A round that gains less than this share of the tolerance has stalled, and the next is not damped.
const STALL: f64 = 0.1;
/// The root gives up if its bound is not yet worth having after this many rounds.
const PATIENCE: usize = 15;
const MOST_ROUNDS: usize = 100;

pub struct Benders {
    pub model: CuttingPlaneModel,
    pub pull: Pull,
}

/// The state of one solve.
struct Rounds<'a> {
    /// By link: the node's ranges, and those in which the new cuts hold.
    ranges: &'a [Interval],
    reach: Vec<Interval>,
    /// Where the blocks were last asked.
    place: Vec<f64>,
    /// The least value of the relaxation that has been seen. Benders cuts cannot raise the bound past it.
    ceiling: f64,
    /// At the root, the bound that is worth having. `None` below it.
    floor: Option<f64>,
    /// A bound above this needs no more rounds for now.
    enough: f64,
}

impl Benders {
    /// `size` is that of the objective's values.
    pub fn new(oracle: &Oracle, size: f64) -> Self {
        let links = oracle.problem.links.iter().zip(&oracle.whole);
        let costs: f64 = links.map(|(link, range)| (link.cost * range.width()).abs()).sum();
        Self {
            model: CuttingPlaneModel::new(oracle.problem, &oracle.whole),
            pull: Pull { penalty: PENALTY * size.max(costs), is_thorough: false },
        }
    }

    /// The first solve, which starts half way from `position` to the middle of the `ranges`. `None` if the LPs give
    /// no bound, or as soon as they show that they give none above `floor`.
    pub async fn solve_root(
        &mut self,
        oracle: &mut Oracle<'_>,
        goal: &Goal<'_>,
        ranges: &[Interval],
        position: &[f64],
        floor: f64,
    ) -> Option<Minimum> {
        let middle = ranges.iter().map(|range| range.middle()).collect();
        let mut rounds = Rounds { place: middle, floor: Some(floor), ..Rounds::new(oracle, ranges, self.pull) };
        rounds.move_towards(position, true);
        if rounds.ask(oracle, goal, self.pull).await == f64::INFINITY {
            return Some(Minimum { bound: f64::INFINITY, position: rounds.place });
        }
        self.converge(oracle, goal, rounds).await.filter(|minimum| minimum.bound > floor)
    }

    /// Stops early at a bound above `enough`. `None` if the LPs give no bound.
    pub async fn solve(
        &mut self,
        oracle: &mut Oracle<'_>,
        goal: &Goal<'_>,
        ranges: &[Interval],
        enough: f64,
    ) -> Option<Minimum> {
        self.converge(oracle, goal, Rounds { enough, ..Rounds::new(oracle, ranges, self.pull) }).await
    }

    async fn converge(&mut self, oracle: &mut Oracle<'_>, goal: &Goal<'_>, mut rounds: Rounds<'_>) -> Option<Minimum> {
        let (cutoff, finest) = (oracle.context.ledger.cutoff(), FINEST * goal.allowance());
        let mut last = f64::NEG_INFINITY;
        for round in 0.. {
            rounds.floor.is_none_or(|floor| rounds.ceiling > floor).then_some(())?;
            let minimum = self.model.solve(&oracle.lagrangian, rounds.ranges, STALL * finest).await?;
            let tolerance = finest.max(match rounds.floor {
                Some(_) => ROOT_PRECISION * goal.near_distance(minimum.bound),
                None => {
                    NODE_PRECISION * goal.near_distance(rounds.ceiling.min(cutoff).max(minimum.bound).min(f64::MAX))
                }
            });
            (round < PATIENCE || rounds.floor.is_none_or(|floor| minimum.bound > floor)).then_some(())?;
            let has_converged = rounds.ceiling.is_finite() && rounds.ceiling - minimum.bound <= tolerance;
            if minimum.bound >= cutoff || minimum.bound > rounds.enough || has_converged || round == MOST_ROUNDS {
                return Some(minimum);
            }
            // A node starts near its parent's optimum, so its first steps need no damping.
            let is_damped = (rounds.floor.is_some() || round > 1) && minimum.bound > last + STALL * tolerance;
            last = minimum.bound;
            rounds.move_towards(&minimum.position, is_damped);
            match rounds.ask(oracle, goal, self.pull).await {
                f64::INFINITY => return Some(Minimum { bound: f64::INFINITY, ..minimum }),
                f64::NEG_INFINITY => return Some(minimum),
                _ => {}
            }
        }
        None
    }
}

impl<'a> Rounds<'a> {
    fn new(oracle: &Oracle, ranges: &'a [Interval], pull: Pull) -> Self {
        // Cuts on discrete links are made for all their values, since the tree soon leaves any smaller box.
        let is_discrete = |link: usize| oracle.problem.links[link].kind.is_discrete();
        let reach = (0..ranges.len())
            .map(|link| if is_discrete(link) && !pull.is_thorough { oracle.whole[link] } else { ranges[link] });
        Self {
            ranges,
            reach: reach.collect(),
            place: Vec::new(),
            ceiling: f64::INFINITY,
            floor: None,
            enough: f64::INFINITY,
        }
    }

    fn move_towards(&mut self, position: &[f64], is_damped: bool) {
        if is_damped {
            self.place.iter_mut().zip(position).for_each(|(y, to)| *y += DAMPING * (to - *y));
        } else {
            self.place = position.to_vec();
        }
    }

    /// Has every block cut at the place, and gives the value that [`Oracle::solve_relaxations`] does.
    async fn ask(&mut self, oracle: &mut Oracle<'_>, goal: &Goal<'_>, pull: Pull) -> f64 {
        let inward = |(y, range): (&f64, &Interval)| range.clamp(y + INWARD * (range.middle() - y));
        let place: Vec<f64> = self.place.iter().zip(&self.reach).map(inward).collect();
        let value = oracle.solve_relaxations(&self.reach, &place, pull, goal).await;
        let is_met = |row: &LinearRow| {
            let reach: f64 = row.entries.iter().map(|&(link, weight)| weight.abs() * oracle.whole[link].width()).sum();
            row.range.distance(dot(&row.entries, &place)) <= ROW_TOLERANCE * reach
        };
        if oracle.problem.rows.iter().all(is_met) {
            self.ceiling = self.ceiling.min(value);
        }
        value
    }
}
