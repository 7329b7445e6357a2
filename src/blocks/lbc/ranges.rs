//! Narrowing the links' ranges, from the rows and from each block.

use super::goal::Goal;
use super::lagrangian::Multipliers;
use super::oracle::Oracle;
use super::polish::Polisher;
use super::rows::narrow_by_row;
use crate::base::interval::Interval;
use crate::model::Variable;
use crate::relax::lift::Affine;

const PASSES: usize = 3;
/// A link's blocks are asked again if its range has shrunk to this share.
const NOTICEABLE: f64 = 0.8;
/// Ranges from the incumbent only need to be finite, so the blocks' bounds may lose this share of it.
const ROUGH: f64 = 0.1;

/// Narrows the oracle's root ranges, and says whether a point may lie in them. `None` if one is left unbounded.
pub async fn narrow_root(oracle: &mut Oracle<'_>, polisher: &mut Polisher) -> Option<bool> {
    let mut ranges = oracle.whole.clone();
    let is_empty = |variable: &Variable| variable.kind.narrow(variable.range).is_empty();
    let mut is_possible = !oracle.problem.variables.iter().any(is_empty) && tighten(oracle, &mut ranges, None).await;
    if is_possible && !ranges.iter().all(|range| range.is_bounded()) {
        let start = oracle.context.problem.model.start_point();
        polisher.polish(oracle.context, &mut oracle.lagrangian, &start, false, 0).await;
        narrow_by_incumbent(oracle, &mut ranges).await?;
        is_possible = tighten(oracle, &mut ranges, None).await;
        if is_possible && !ranges.iter().all(|range| range.is_bounded()) {
            return None;
        }
    }
    oracle.whole = ranges;
    Some(is_possible)
}

/// Propagates a change of one link, or of all. False if the ranges are proven infeasible.
pub async fn tighten(oracle: &mut Oracle<'_>, ranges: &mut [Interval], changed: Option<usize>) -> bool {
    let mut is_fresh: Vec<bool> = (0..ranges.len()).map(|link| changed.is_none_or(|only| only == link)).collect();
    for _ in 0..PASSES {
        let before = ranges.to_vec();
        let is_affected = |&block: &usize| oracle.problem.port_links[block].iter().any(|&link| is_fresh[link]);
        let blocks: Vec<usize> = oracle.lagrangian.blocks().filter(is_affected).collect();
        if !narrow_by_rows(oracle, ranges) || !oracle.propagate(&blocks, ranges).await {
            return false;
        }
        is_fresh = before.iter().zip(&*ranges).map(|(old, new)| new.width() < NOTICEABLE * old.width()).collect();
        if !is_fresh.contains(&true) {
            break;
        }
    }
    narrow_by_rows(oracle, ranges)
}

fn narrow_by_rows(Oracle { context, problem, .. }: &Oracle, ranges: &mut [Interval]) -> bool {
    let kinds = |link: usize, range| problem.links[link].kind.narrow(range);
    problem.rows.iter().all(|row| {
        context.meter.charge(40 * row.entries.len());
        narrow_by_row(row, ranges, &kinds)
    })
}

/// For links that the constraints leave unbounded: no block, and no link's cost, may take more than the incumbent
/// leaves over the others' bounds. Dropping points that are worse than the incumbent cannot falsify a bound.
async fn narrow_by_incumbent(oracle: &mut Oracle<'_>, ranges: &mut [Interval]) -> Option<()> {
    let (problem, ledger) = (oracle.problem, &oracle.context.ledger);
    let incumbent = Some(ledger.objective()).filter(|objective| objective.is_finite())?;
    let multipliers = Multipliers::zero(problem);
    let tolerance = oracle.lagrangian.per_block(ROUGH * incumbent.abs().max(1.0));
    let requests =
        oracle.lagrangian.blocks().map(|block| oracle.request(block, &multipliers, ranges, tolerance)).collect();
    oracle.solve_globally(requests, &Goal::new(ledger, f64::INFINITY)).await;
    let bounds = oracle.lagrangian.block_bounds(&multipliers, ranges);

    // The objective as one row, over the links and then the blocks' own objectives.
    let costs = problem.links.iter().map(|link| link.true_cost).chain(bounds.iter().map(|_| Interval::point(1.0)));
    let objective = Affine::enclosed(costs.enumerate().collect(), Interval::point(problem.constant));
    let row = objective.within(Interval::at_most(incumbent));
    let mut all: Vec<Interval> = ranges.iter().copied().chain(bounds.into_iter().map(Interval::at_least)).collect();
    narrow_by_row(&row, &mut all, &|_, range| range).then_some(())?;
    let (links, objectives) = all.split_at(ranges.len());
    ranges.iter_mut().zip(links).zip(&problem.links).for_each(|((range, &new), link)| *range = link.kind.narrow(new));
    let ceilings: Vec<f64> = objectives.iter().map(|objective| objective.hi).collect();
    oracle.propagate_below(&ceilings, ranges).await.then_some(())
}
