//! Bounding one node: raise the estimate by moving the multipliers, and prove it only once it is high enough to matter.

use super::goal::Goal;
use super::heuristics::Heuristics;
use super::lagrangian::Multipliers;
use super::master::MasterSchedule;
use super::node::Node;
use super::oracle::{Effort, Oracle};
use super::pricing::{CAUTIOUS_BATCH, Pricing};
use super::proof::prove;
use super::record::Log;
use super::step::Step;
use super::trial::Trial;
use crate::base::interval::Interval;
use crate::blocks::decompose::Link;
use crate::model::Kind;
use crate::search::Frontier;
use std::rc::Rc;

// These only steer.

/// A node is split once the known points show that multipliers can close no more than this share of its distance.
const PROMISE: f64 = 0.5;
/// Until multipliers have led to an incumbent, the goal is too far off.
const FIRST_PROMISE: f64 = 0.3;
/// An estimate is good enough if it is right within this share of its distance to the goal.
const ACCURACY: f64 = 0.3;
/// A trial is tested to within this share of its gain, which counts as at most this many distances to the goal.
const TRIAL_ACCURACY: f64 = 0.2;
const MOST_DISTANCES: f64 = 3.0;
/// About how many rounds it takes to bound a node by multipliers.
const ROUNDS_SAVED: f64 = 4.0;
/// How many solves with fixed ports one with free ports is worth: before that is measured, and at most.
const USUAL_SAVING: f64 = 4.0;
const MOST_SAVING: f64 = 20.0;
/// A climb stops to look for an incumbent after this many rounds, since a better one may be all that it lacks.
const LONG_CLIMB: usize = 8;
/// A round that gains less than this share of what is worthwhile is a null step. After this many in a row, a split pays better.
const NULL_STEP: f64 = 0.02;
const MOST_NULL_STEPS: usize = 4;
const MOST_ROUNDS: usize = 40;
/// Rounds past the goal widen the room for the proof, and soon cost more than they save.
const MOST_ROUNDS_PAST_GOAL: usize = 2;
const MOST_ATTEMPTS: usize = 8;

/// Where a node that could not be pruned has got to.
pub struct Summit {
    pub trial: Trial,
    /// At the node's multipliers.
    pub estimate: f64,
}

/// The work on the node in hand, with all that it may change.
pub struct Ascent<'a, 'c> {
    pub node: &'a mut Node,
    pub goal: &'a mut Goal<'c>,
    pub log: &'a mut Log,
    pub frontier: &'a mut Frontier<Node>,
    pub oracle: &'a mut Oracle<'c>,
    pub master: &'a mut MasterSchedule,
    pub heuristics: &'a mut Heuristics,
}

impl Ascent<'_, '_> {
    /// Takes the parent's estimate, and the bound that the cuts prove at its multipliers. `None` if that prunes the node.
    pub fn inherit(&mut self) -> Option<()> {
        self.goal.estimate = self.node.origin.map_or(f64::NEG_INFINITY, |origin| origin.value);
        self.survives(&self.node.multipliers.clone())
    }

    /// Solves each block on its own. `None` if the root goes no further.
    pub async fn start_root(&mut self) -> Option<Summit> {
        self.start().await?;
        let trial = Trial::at(&self.oracle.lagrangian, &self.node.multipliers, &self.node.ranges);
        Some(Summit { trial, estimate: self.estimate(&self.node.multipliers) })
    }

    /// Looks for an incumbent before the multipliers move, since it sets the scale of everything else. `None` if that
    /// prunes the node.
    pub async fn seek_first_incumbent(&mut self, summit: &Summit) -> Option<()> {
        self.finds_incumbent(&summit.trial, summit.estimate).await;
        self.survives(&self.node.multipliers.clone())
    }

    /// Raises the estimate, and proves it or looks for an incumbent. Every block must have a point in the node. `None`
    /// if the node is pruned, or if a block can be neither solved nor ruled out.
    pub async fn run(&mut self) -> Option<Summit> {
        for _ in 0..MOST_ATTEMPTS {
            let summit = self.climb().await?;
            let (multipliers, estimate) = (self.node.multipliers.clone(), summit.estimate);
            let is_past_goal = estimate >= self.goal.value();
            if !is_past_goal && self.finds_incumbent(&summit.trial, estimate).await {
                continue;
            }
            let Some(wanted) = self.bound_to_prove(estimate, is_past_goal) else { return Some(summit) };
            prove(
                self.oracle,
                Pricing { multipliers: &multipliers, ranges: &self.node.ranges, goal: self.goal },
                wanted,
            )
            .await;
            self.survives(&multipliers)?;
            if self.node.bound >= wanted
                && self.estimate(&multipliers) > estimate - ACCURACY * self.goal.distance(estimate)
            {
                return Some(summit);
            }
        }
        self.climb().await
    }

    /// `None` if the node can be split with the bound that it has.
    fn bound_to_prove(&self, estimate: f64, is_past_goal: bool) -> Option<f64> {
        if is_past_goal {
            Some(self.oracle.context.ledger.cutoff())
        } else if !self.node.can_split() {
            Some(estimate - self.goal.clearance())
        } else {
            let lag = self.goal.lag(estimate);
            (estimate - self.node.bound > lag).then_some(estimate - 0.5 * lag)
        }
    }

    /// Whether the links are discrete, and so few values are left that solving the blocks at each of them is cheaper
    /// than a few rounds with the links free.
    pub fn should_enumerate(&self) -> bool {
        let count = |(link, range): (&Link, &Interval)| match &link.kind {
            Kind::Continuous if !range.is_point() => f64::INFINITY,
            Kind::Catalogue(values) => values.iter().filter(|&&value| range.contains(value)).count() as f64,
            _ => range.width() + 1.0,
        };
        let count: f64 = self.oracle.problem.links.iter().zip(&self.node.ranges).map(count).product();
        let Effort { with_free_ports: free, with_fixed_ports: fixed, .. } = self.oracle.effort();
        let saving = if fixed > 0.0 { (free / fixed).clamp(1.0, MOST_SAVING) } else { USUAL_SAVING };
        count > 1.0 && count <= ROUNDS_SAVED * saving
    }

    /// Gives each block a point in the node, at the inherited multipliers. `None` if the node goes no further.
    pub async fn start(&mut self) -> Option<()> {
        let (multipliers, ledger) = (&self.node.multipliers.clone(), &self.oracle.context.ledger);
        let known = Some(self.goal.estimate).filter(|estimate| estimate.is_finite());
        let each = |estimate| self.oracle.lagrangian.per_block(ACCURACY * self.goal.distance(estimate));
        let tolerance = known.map_or(f64::MAX, each);
        let batch = if ledger.nodes() > 1 || self.heuristics.runs() > 0 { CAUTIOUS_BATCH } else { usize::MAX };
        for _ in 0..MOST_ATTEMPTS {
            let pricing = Pricing { multipliers, ranges: &self.node.ranges, goal: self.goal };
            let is_filled = pricing.fill(self.oracle, tolerance, ledger.cutoff(), batch).await;
            self.survives(multipliers)?;
            if is_filled {
                let estimate = known.unwrap_or_else(|| self.estimate(multipliers));
                return self.probe(multipliers, ACCURACY * self.goal.distance(estimate)).await;
            }
        }
        None
    }

    /// Moves the node's multipliers until its estimate is well past the goal or has little left to gain. `None` if the
    /// blocks' solves on the way prove enough to prune it.
    async fn climb(&mut self) -> Option<Summit> {
        let is_first = self.node.origin.is_none() && self.goal.value().is_finite() && self.heuristics.runs() < 2;
        let promise = if is_first { FIRST_PROMISE } else { PROMISE };
        let (mut rounds_past_goal, mut null_steps) = (0, 0);
        self.try_local_multipliers().await?;
        for round in 0.. {
            if self.heuristics.resume_polish(self.oracle, self.goal, self.node).await {
                self.try_local_multipliers().await?;
            }
            self.consult_master().await?;
            let estimate = self.estimate(&self.node.multipliers);
            self.goal.estimate = estimate;
            let (distance, allowance) = (self.goal.distance(estimate), self.goal.allowance());
            let worthwhile = promise * self.goal.near_distance(estimate);
            let is_past_goal = estimate >= self.goal.value();
            let needed = if is_past_goal { distance + allowance } else { worthwhile };
            let size = self.oracle.context.options.step_size;
            let step = Step::propose(&self.oracle.lagrangian, self.goal, self.node, size, needed).await;
            rounds_past_goal += usize::from(is_past_goal);
            if step.gain.is_nan()
                || step.gain < needed
                || rounds_past_goal > MOST_ROUNDS_PAST_GOAL
                || round == MOST_ROUNDS
                || null_steps == MOST_NULL_STEPS
            {
                self.log.position.clone_from(&step.trial.position);
                return Some(Summit { trial: step.trial, estimate });
            }

            if round % LONG_CLIMB == LONG_CLIMB - 1 && self.finds_incumbent(&step.trial, estimate).await {
                self.try_local_multipliers().await?;
                continue;
            }
            self.probe(&step.trial.multipliers, TRIAL_ACCURACY * step.gain.min(MOST_DISTANCES * distance)).await?;
            let achieved = self.estimate(&step.trial.multipliers) - self.estimate(&self.node.multipliers);
            self.node.step *= step.growth(achieved, distance);
            null_steps = if achieved < NULL_STEP * worthwhile { null_steps + 1 } else { 0 };
            if achieved > 0.0 {
                self.node.multipliers = Rc::new(step.trial.multipliers);
            }
        }
        None
    }

    /// Moves to the multipliers of the best local optimum, if the blocks bear out what the known points promise of them.
    async fn try_local_multipliers(&mut self) -> Option<()> {
        let local = self.heuristics.polisher.multipliers().filter(|_| self.oracle.context.options.step_size > 0.0);
        let Some(local) = local else { return Some(()) };
        let estimate = self.estimate(&self.node.multipliers);
        let distance = self.goal.near_distance(estimate);
        if estimate < self.goal.value() && self.estimate(&local) > estimate + PROMISE * distance {
            self.probe(&local, TRIAL_ACCURACY * distance).await?;
            if self.estimate(&local) > self.estimate(&self.node.multipliers) {
                self.node.multipliers = local;
            }
        }
        Some(())
    }

    /// Takes the master's bound and ranges, if it is due. `None` if the node goes no further.
    async fn consult_master(&mut self) -> Option<()> {
        let cutoff = self.oracle.context.ledger.cutoff();
        let verdict = self.master.consult(self.oracle, &self.node.ranges, self.goal.allowance()).await;
        let Some(verdict) = verdict else { return Some(()) };
        self.raise(verdict.bound)?;
        if !verdict.narrowed.is_empty() {
            verdict.narrowed.into_iter().for_each(|(link, range)| self.node.ranges[link] = range);
            self.node.ceiling = cutoff;
            self.start().await?;
        }
        Some(())
    }

    /// Whether the heuristics improve on the incumbent by a margin.
    pub async fn finds_incumbent(&mut self, trial: &Trial, estimate: f64) -> bool {
        let found = self.heuristics.run(self.oracle, self.goal, self.node, trial, estimate).await;
        self.log.objective = self.log.objective.min(found.objective);
        found.is_better
    }

    /// Has the blocks look for better points. `None` if the cuts that come of it prune the node.
    async fn probe(&mut self, multipliers: &Multipliers, tolerance: f64) -> Option<()> {
        Pricing { multipliers, ranges: &self.node.ranges, goal: self.goal }.probe(self.oracle, tolerance).await;
        self.survives(multipliers)
    }

    fn estimate(&self, multipliers: &Multipliers) -> f64 {
        self.oracle.lagrangian.estimate(multipliers, &self.node.ranges)
    }

    /// Takes the bound that the cuts prove at these multipliers. `None` if that prunes the node.
    fn survives(&mut self, multipliers: &Multipliers) -> Option<()> {
        let bounds = self.oracle.lagrangian.block_bounds(multipliers, &self.node.ranges);
        let bound = self.oracle.lagrangian.total(&bounds, multipliers, &self.node.ranges);
        self.log.add_round(self.oracle, self.node, multipliers, &bounds, bound);
        self.raise(bound)
    }

    /// Puts the node back in the queue, and gives `None`, if its bound is above `others`.
    pub fn wait_above(&mut self, others: f64) -> Option<()> {
        self.node.is_waiting = self.node.bound > others;
        (!self.node.is_waiting).then_some(())
    }

    /// Raises the node's bound, and with it perhaps the search's. `None` if that prunes the node.
    pub fn raise(&mut self, bound: f64) -> Option<()> {
        let ledger = &self.oracle.context.ledger;
        self.node.bound = self.node.bound.max(bound.min(self.node.ceiling));
        self.frontier.raise(self.node.bound);
        ledger.raise_bound(self.frontier.bound());
        (self.node.bound < ledger.cutoff()).then_some(())
    }
}
