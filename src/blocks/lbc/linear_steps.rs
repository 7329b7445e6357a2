//! The ways in which Benders cuts bound one node. The shares here only steer.

use super::ascent::{Ascent, Summit};
use super::benders::Benders;
use super::cutting_plane::Minimum;
use super::ranges::tighten;
use super::trial::Trial;
use crate::base::interval::Interval;
use crate::blocks::decompose::Link;
use std::rc::Rc;

/// A node waits once its bound is this share of a usual gap above another's.
const LEAD: f64 = 0.2;
/// A range is narrowed if it shrinks to this share. The node is then solved again, at most so often.
const QUICK_NARROWING: (f64, usize) = (0.7, 3);
/// The same where the blocks carry it on by LPs, and the other way to go on is the Lagrangian.
const THOROUGH_NARROWING: (f64, usize) = (0.85, 12);

/// How a step leaves a node that it has not pruned.
pub enum Next {
    Split(Summit),
    /// It is for the Lagrangian.
    Ascend,
}

pub fn is_discrete(links: &[Link], ranges: &[Interval]) -> bool {
    links.iter().zip(ranges).all(|(link, range)| link.kind.is_discrete() || range.is_point())
}

/// `None` unless the root's LP bound is above `floor`.
pub async fn solve_root(ascent: &mut Ascent<'_, '_>, from: &Summit, floor: f64) -> Option<(Benders, Minimum)> {
    let mut benders = Benders::new(ascent.oracle, from.estimate.abs().max(ascent.goal.distance(from.estimate)));
    let minimum =
        benders.solve_root(ascent.oracle, ascent.goal, &ascent.node.ranges, &from.trial.position, floor).await?;
    Some((benders, minimum))
}

/// Solves the node's relaxation, unless it shows on the way that other nodes come first. `None` if it is pruned or is to wait.
pub async fn solve_lazily(benders: &mut Benders, ascent: &mut Ascent<'_, '_>) -> Option<Next> {
    let enough = ascent.frontier.lowest_open() + LEAD * ascent.goal.near_distance(ascent.node.bound);
    benders.pull.is_thorough = false;
    let Some(minimum) = benders.solve(ascent.oracle, ascent.goal, &ascent.node.ranges, enough).await else {
        return Some(Next::Ascend);
    };
    let summit = adopt(ascent, benders, minimum)?;
    ascent.wait_above(enough)?;
    Some(Next::Split(summit))
}

/// Solves the node's relaxation, and again while the cutoff narrows its continuous links, which tightens the blocks'
/// estimators. `None` if it is pruned.
pub async fn squeeze(benders: &mut Benders, ascent: &mut Ascent<'_, '_>, is_thorough: bool) -> Option<Next> {
    let (problem, context) = (ascent.oracle.problem, ascent.oracle.context);
    benders.pull.is_thorough = is_thorough;
    let (noticeable, most) = if is_thorough { THOROUGH_NARROWING } else { QUICK_NARROWING };
    for pass in 0.. {
        let Some(minimum) = benders.solve(ascent.oracle, ascent.goal, &ascent.node.ranges, f64::INFINITY).await else {
            break;
        };
        let (summit, cutoff) = (adopt(ascent, benders, minimum)?, context.ledger.cutoff());
        if pass == most || !cutoff.is_finite() || is_discrete(&problem.links, &ascent.node.ranges) {
            return Some(Next::Split(summit));
        }
        let mut ranges = benders.model.narrow(&ascent.oracle.lagrangian, &ascent.node.ranges, cutoff).await;
        if !ranges
            .iter()
            .zip(&ascent.node.ranges)
            .any(|(new, old)| new.is_empty() || new.width() < noticeable * old.width())
        {
            return Some(Next::Split(summit));
        }
        ascent.node.ceiling = ascent.node.ceiling.min(cutoff);
        if ranges.iter().any(|range| range.is_empty()) || !tighten(ascent.oracle, &mut ranges, None).await {
            ascent.raise(cutoff)?;
        }
        ascent.node.ranges = ranges;
    }
    Some(Next::Ascend)
}

/// Gives the node the master's bound, and its duals if they promise more than those that it has. `None` if that prunes it.
pub fn adopt(ascent: &mut Ascent, benders: &Benders, Minimum { bound, position }: Minimum) -> Option<Summit> {
    ascent.raise(bound)?;
    if bound >= ascent.goal.estimate {
        ascent.goal.estimate = bound;
        ascent.node.multipliers = Rc::new(benders.model.multipliers(ascent.oracle.problem));
    }
    let trial = Trial { position, ..Trial::undecided(&ascent.node.multipliers, &ascent.node.ranges) };
    Some(Summit { trial, estimate: bound })
}
