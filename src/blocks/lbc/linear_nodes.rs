//! When Benders cuts bound the nodes in place of the Lagrangian.
//!
//! A round of LPs costs a tenth to a hundredth of a round of global solves, and bounds a node in fewer rounds. Its bound
//! is the weaker, so it pays where branching on the links closes most of what it misses. All of this only steers.

use super::ascent::{Ascent, Summit};
use super::benders::Benders;
use super::leaves::refine;
use super::linear_steps::{Next, adopt, is_discrete, solve_lazily, solve_root, squeeze};
use super::oracle::Pull;
use crate::base::interval::Interval;
use crate::blocks::decompose::{Link, MANY_LINKS};
use crate::search::Context;

/// The Lagrangian is weak if at the root it closes less than this share of the gap that it started with.
const WEAK: f64 = 0.5;
/// The LPs are then used if they miss less than this share of the gap that is left: at the root, and at the incumbent.
const ROOT_MISS: f64 = 0.25;
const INCUMBENT_MISS: f64 = 0.02;
/// Splitting continuous links never closes a gap that lies inside a block. So after this many nodes, every node that
/// the LPs leave open goes on to the Lagrangian.
const MOST_CONTINUOUS_NODES: usize = 400;
/// A tree over discrete links is finite. After this many nodes the Lagrangian gets this much work for each unit of the
/// LPs', in case they are too weak.
const HEAD_START: usize = 1000;
const LAGRANGIAN_SHARE: f64 = 0.3;
/// Where leaves give incumbents, other nodes look for them with this share of the work.
const HEURISTIC_SHARE: f64 = 0.1;
/// Until there is one, that share is this many times as large.
const BOOST_WITHOUT_INCUMBENT: f64 = 3.0;
/// A discrete link is fractional if it is this share of its range from an allowed value.
const FRACTIONAL: f64 = 1e-3;
/// Where narrowing has closed this share of a node's gap, splitting it promises more than the Lagrangian does.
const PROGRESS: f64 = 0.3;

#[derive(Default)]
pub struct LinearNodes {
    /// There once the LPs have been chosen to bound nodes.
    benders: Option<Benders>,
    nodes: usize,
    /// The work of the blocks' global solves that the Lagrangian's share comes to so far.
    allowed_work: f64,
    /// Whether the LPs close the gaps on continuous links too, and do not just prepare the Lagrangian's start.
    splits_continuous: bool,
    heuristic_work: u64,
    /// Whether a node with all choices made has been searched for an incumbent whatever the cost.
    has_insisted: bool,
    /// For tests: the LPs bound the tree whatever the problem.
    is_forced: bool,
}

impl LinearNodes {
    #[cfg(test)]
    pub fn forced() -> Self {
        Self { is_forced: true, splits_continuous: true, ..Self::default() }
    }

    /// Chooses the LPs if the links are many, since the bundle needs a round or two for each port of a block.
    /// `None` if the root is pruned.
    pub async fn open(&mut self, ascent: &mut Ascent<'_, '_>, first: &Summit) -> Option<Next> {
        let (problem, options) = (ascent.oracle.problem, &ascent.oracle.context.options);
        let has_many_ports = problem.port_links[..problem.children].iter().any(|links| links.len() >= MANY_LINKS);
        if !(self.is_forced || (has_many_ports && options.cuts && options.step_size > 0.0)) {
            return Some(Next::Ascend);
        }
        ascent.goal.estimate = first.estimate;
        let floor = if self.is_forced { f64::NEG_INFINITY } else { first.estimate };
        // Solving the blocks at fixed links costs about what their first solves did.
        self.heuristic_work = ascent.oracle.effort().work;
        let Some((benders, minimum)) = solve_root(ascent, first, floor).await else { return Some(Next::Ascend) };
        let summit = adopt(ascent, &benders, minimum)?;
        self.benders = Some(benders);
        let next = self.conclude(ascent, summit).await?;
        if matches!(next, Next::Ascend) {
            ascent.start().await?;
        }
        Some(next)
    }

    /// Once the root's ascent from `first` has ended at `summit`: chooses the LPs to bound the tree if the Lagrangian
    /// is weak, and they are hardly weaker and are exact where the links are fixed.
    pub async fn consider(&mut self, ascent: &mut Ascent<'_, '_>, first: &Summit, summit: &Summit) -> Option<()> {
        let (problem, context) = (ascent.oracle.problem, ascent.oracle.context);
        let is_open = self.benders.is_none() && context.options.cuts && context.options.step_size > 0.0;
        let incumbent = context.ledger.incumbent().filter(|_| is_open)?;
        let gap = incumbent.objective - summit.estimate;
        (gap > (1.0 - WEAK) * (incumbent.objective - first.estimate)).then_some(())?;
        let place = problem.links_of(&incumbent.point)?;
        let fixed: Vec<Interval> = place.iter().copied().map(Interval::point).collect();
        let value = ascent.oracle.solve_relaxations(&fixed, &place, Pull::default(), ascent.goal).await;
        (value.is_finite() && value > incumbent.objective - INCUMBENT_MISS * gap).then_some(())?;
        self.benders = Some(solve_root(ascent, summit, summit.estimate - ROOT_MISS * gap).await?.0);
        self.splits_continuous = true;
        Some(())
    }

    /// Bounds a node below the root, if the LPs have been chosen for that. `None` if it is pruned, or is to wait.
    pub async fn bound(&mut self, ascent: &mut Ascent<'_, '_>) -> Option<Next> {
        let Some(benders) = &mut self.benders else { return Some(Next::Ascend) };
        let meter = &ascent.oracle.context.meter;
        if ascent.node.leaf.is_some() {
            return refine(ascent).await.map(|()| Next::Ascend);
        }
        let start = meter.spent();
        let summit = if self.splits_continuous {
            squeeze(benders, ascent, false).await
        } else {
            solve_lazily(benders, ascent).await
        };
        self.nodes += 1;
        self.allowed_work = match self.nodes {
            ..=HEAD_START => ascent.oracle.effort().work as f64,
            _ => self.allowed_work + LAGRANGIAN_SHARE * (meter.spent() - start) as f64,
        };
        let Next::Split(summit) = summit? else { return Some(Next::Ascend) };
        if !ascent.node.can_split() {
            benders.model.lend_tight_cuts(&mut ascent.oracle.lagrangian);
            return refine(ascent).await.map(|()| Next::Ascend);
        }
        self.conclude(ascent, summit).await
    }

    /// Once the LPs have left a node open. `None` if it is pruned after all.
    async fn conclude(&mut self, ascent: &mut Ascent<'_, '_>, summit: Summit) -> Option<Next> {
        self.seek_incumbent(ascent, &summit).await?;
        if self.goes_on(ascent) {
            return Some(Next::Split(summit));
        }
        ascent.heuristics.resume_polish(ascent.oracle, ascent.goal, ascent.node).await;
        let Some(benders) = self.benders.as_mut().filter(|_| !self.splits_continuous) else {
            return Some(Next::Ascend);
        };
        let enough = ascent.node.bound + PROGRESS * ascent.goal.distance(ascent.node.bound);
        let next = squeeze(benders, ascent, true).await?;
        Some(if ascent.node.bound > enough && ascent.node.can_split() { next } else { Next::Ascend })
    }

    /// Tries the LP's position, if that is due. `None` if that prunes the node.
    async fn seek_incumbent(&mut self, ascent: &mut Ascent<'_, '_>, summit: &Summit) -> Option<()> {
        let (Context { meter, ledger, .. }, links) = (ascent.oracle.context, &ascent.oracle.problem.links);
        let (start, has_none) = (meter.spent(), ledger.objective().is_infinite());
        let share = HEURISTIC_SHARE * if has_none { BOOST_WITHOUT_INCUMBENT } else { 1.0 };
        let is_affordable = (self.heuristic_work as f64) < share * start as f64;
        let is_fractional = |((link, &y), &range): ((&Link, &f64), &Interval)| {
            (link.kind.nearest(y, range) - y).abs() > FRACTIONAL * range.width()
        };
        let is_whole = !links.iter().zip(&summit.trial.position).zip(&ascent.node.ranges).any(is_fractional);
        let is_due = match is_discrete(links, &ascent.node.ranges) {
            true => is_affordable && (is_whole || has_none),
            false => is_whole || (is_affordable && has_none),
        };
        if !is_due {
            return Some(());
        }
        // The steps that follow cost several times as much, and work only below a good incumbent.
        let is_far = ascent.goal.distance(summit.estimate) > ascent.goal.near_distance(summit.estimate);
        if !self.goes_on(ascent)
            && !self.splits_continuous
            && (is_far || !std::mem::replace(&mut self.has_insisted, true))
        {
            ascent.heuristics.insist();
        }
        // With these cuts, solves at fixed links can stop as soon as a few blocks have fallen short.
        self.benders.iter().for_each(|benders| benders.model.lend_tight_cuts(&mut ascent.oracle.lagrangian));
        ascent.finds_incumbent(&summit.trial, summit.estimate).await;
        self.heuristic_work += meter.spent() - start;
        ascent.raise(summit.estimate)
    }

    /// Whether a node that the LPs have left open is split without the Lagrangian.
    fn goes_on(&self, Ascent { node, oracle, .. }: &Ascent) -> bool {
        let mut links = oracle.problem.links.iter().zip(&node.ranges);
        if links.any(|(link, range)| link.kind.is_discrete() && !range.is_point()) {
            self.nodes <= HEAD_START || oracle.effort().work as f64 >= self.allowed_work
        } else {
            node.can_split() && self.splits_continuous && self.nodes <= MOST_CONTINUOUS_NODES
        }
    }
}
