//! Points of the whole problem from a trial: fix the links, and solve the blocks apart.

use super::goal::Goal;
use super::lagrangian::{Lagrangian, Multipliers};
use super::oracle::Oracle;
use super::pricing::{CAUTIOUS_BATCH, Pricing};
use super::rounding::round;
use super::rows::narrow_by_row;
use super::trial::Trial;
use crate::base::interval::Interval;
use crate::base::sort::sorted;

/// The bundle's positions stay inside their ranges. One that is within this share of an end is meant to be at it.
const AT_END: f64 = 1e-6;
/// A block whose heaviest point has this weight has made up its mind.
const DECIDED: f64 = 0.999;

/// Values for the links: the trial's; then with capacities that suffice for every block's heaviest point; then with
/// those of the root's own heaviest points, which meet the first stage's rows.
pub fn candidates(lagrangian: &Lagrangian, trial: &Trial, ranges: &[Interval]) -> Vec<Vec<f64>> {
    let problem = lagrangian.problem;
    let mut ample = trial.position.clone();
    for (block, mixture) in trial.mixtures.iter().enumerate() {
        let directions = &lagrangian.stores[block].capacities.directions;
        for ((&link, &x), direction) in problem.port_links[block].iter().zip(&mixture[0].1.ports).zip(directions) {
            if direction * (x - ample[link]) > 0.0 {
                ample[link] = x;
            }
        }
    }
    let mut chosen = ample.clone();
    for (links, mixture) in problem.port_links.iter().zip(&trial.mixtures).skip(problem.children) {
        links.iter().zip(&mixture[0].1.ports).for_each(|(&link, &x)| chosen[link] = x);
    }
    let mut candidates = vec![trial.position.clone(), ample, chosen];
    for position in &mut candidates {
        for (x, &range) in position.iter_mut().zip(ranges) {
            *x = [range.lo, range.hi].into_iter().find(|end| (*x - end).abs() < AT_END * range.width()).unwrap_or(*x);
        }
        round(lagrangian, position, ranges);
    }
    candidates.dedup();
    candidates
}

/// A point of the whole problem with the links at `position`, but for those that only one block and the rows have.
pub async fn assemble(
    oracle: &mut Oracle<'_>,
    goal: &Goal<'_>,
    position: Vec<f64>,
    trial: &Trial,
    tolerance: f64,
) -> Option<Vec<f64>> {
    let (problem, incumbent) = (oracle.problem, |oracle: &Oracle| oracle.context.ledger.objective());
    let mut fixed: Vec<Interval> = position.into_iter().map(Interval::point).collect();
    fit_rows(oracle, goal, &mut fixed, trial, tolerance).await;
    let multipliers = &Multipliers::zero(problem);
    let (pricing, each) = (Pricing { multipliers, ranges: &fixed, goal }, oracle.lagrangian.per_block(tolerance));
    pricing.fill(oracle, each, incumbent(oracle), CAUTIOUS_BATCH).await.then_some(())?;
    let shares_a_link = |&block: &usize| problem.port_links[block].iter().any(|&link| problem.links[link].users > 1);
    let is_alone = |&block: &usize| problem.port_links[block].is_empty();
    let blocks = oracle.lagrangian.blocks().filter(|block| shares_a_link(block) || is_alone(block));
    pricing.probe_some(oracle, &blocks.collect::<Vec<_>>(), tolerance).await;
    let mut whole = background(oracle, fixed.iter().map(|range| range.lo));
    for (index, (block, store)) in problem.blocks.iter().zip(&oracle.lagrangian.stores).enumerate() {
        let ranges = problem.port_ranges(index, &fixed);
        let (point, _) = store.best(&multipliers.ports[index], &ranges)?;
        block.scatter(&point.placed(block, &ranges), &mut whole);
    }
    Some(whole)
}

/// Lets the blocks choose their own links within what the rows leave them: one at a time, the undecided first.
async fn fit_rows(oracle: &mut Oracle<'_>, goal: &Goal<'_>, fixed: &mut [Interval], trial: &Trial, tolerance: f64) {
    let problem = oracle.problem;
    let own = |block: usize| {
        problem.port_links[block].iter().enumerate().filter(|&(_, &link)| problem.links[link].users == 1)
    };
    let is_decided = |block: usize| trial.mixtures.get(block).is_some_and(|mixture| mixture[0].0 > DECIDED);
    let blocks = oracle.lagrangian.blocks().filter(|&block| own(block).next().is_some());
    let blocks = sorted(blocks, |&block| f64::from(is_decided(block)));
    for &block in blocks.iter().filter(|&&block| is_decided(block)) {
        let ports = &trial.mixtures[block][0].1.ports;
        own(block).for_each(|(port, &link)| fixed[link] = Interval::point(oracle.whole[link].clamp(ports[port])));
    }
    for block in blocks {
        let (mut ranges, mut multipliers) = (fixed.to_vec(), vec![0.0; problem.port_links[block].len()]);
        own(block).for_each(|(port, &link)| {
            (ranges[link], multipliers[port]) = (oracle.whole[link], problem.links[link].cost)
        });
        let allowed = |link: usize, range| problem.links[link].kind.narrow(range);
        let mut is_met = true;
        for row in &problem.rows {
            let is_own = row.entries.iter().any(|&(link, _)| !ranges[link].is_point());
            is_met = is_met && (!is_own || narrow_by_row(row, &mut ranges, &allowed));
        }
        oracle.context.meter.spend(50 * fixed.len()).await;
        if !is_met {
            continue;
        }
        let ranges = problem.port_ranges(block, &ranges);
        if !is_decided(block) || oracle.lagrangian.stores[block].best(&multipliers, &ranges).is_none() {
            oracle
                .solve_globally(vec![oracle.request_within(block, &multipliers, ranges.clone(), tolerance)], goal)
                .await;
        }
        if let Some((point, _)) = oracle.lagrangian.stores[block].best(&multipliers, &ranges) {
            own(block).for_each(|(port, &link)| fixed[link] = Interval::point(ranges[port].clamp(point.ports[port])));
        }
    }
}

/// The blocks' heaviest points around the trial's position, which need not be feasible.
pub fn blend(oracle: &Oracle, trial: &Trial) -> Vec<f64> {
    let mut whole = background(oracle, std::iter::empty());
    let blocks = oracle.problem.blocks.iter().zip(&trial.mixtures);
    blocks.for_each(|(block, mixture)| block.scatter(&mixture[0].1.values, &mut whole));
    oracle.problem.links.iter().zip(&trial.position).for_each(|(link, &x)| whole[link.variable] = x);
    whole
}

/// The start point, with the links at these values.
fn background(Oracle { context, problem, .. }: &Oracle, position: impl Iterator<Item = f64>) -> Vec<f64> {
    let mut whole = context.problem.model.start_point();
    whole.resize(problem.variables.len(), 0.0);
    problem.links.iter().zip(position).for_each(|(link, x)| whole[link.variable] = x);
    whole
}
