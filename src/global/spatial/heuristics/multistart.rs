//! Descending from a random point of the node's box. Discrete variables move freely at first, and are then rounded.

use super::descent::descend;
use super::rounding::round_and_descend;
use super::tools::Tools;
use crate::base::interval::Interval;
use crate::global::spatial::focus::Focus;
use crate::global::spatial::incumbents::Incumbents;

/// A wide range seldom says where the solution is, so a start's reach is drawn from 1 to e⁷ ≈ 1,100 times the guess's size.
const LOG_REACH: f64 = 7.0;
/// A hop moves from this share of the variables to all of them, within their ranges and this many times their sizes.
const HOP_SHARES: f64 = 0.03;
const HOP_SIZES: f64 = 10.0;

pub async fn multistart(guess: &[f64], focus: &mut Focus<'_>, incumbents: &mut Incumbents<'_>, tools: &mut Tools) {
    let sample = |(&x, range): (&f64, &Interval)| {
        let reach = x.abs().max(1.0) * (LOG_REACH * tools.random.unit()).exp();
        let near = range.intersect(Interval::new(x - reach, x + reach));
        tools.random.between(near.lo, near.hi)
    };
    let start: Vec<f64> = guess.iter().zip(&focus.ranges).map(sample).collect();
    if focus.compiled.discrete.is_empty() {
        return descend(&start, focus, incumbents, tools).await;
    }
    let relaxed = tools.solve_locally(focus, &start, &focus.root()[..guess.len()]).await;
    if relaxed.feasible && relaxed.objective < incumbents.cutoff() {
        round_and_descend(&relaxed.point, focus.root().to_vec(), focus, incumbents, tools).await;
    }
}

/// Descends from the incumbent with some of its continuous variables moved at random (basin hopping).
pub async fn hop(focus: &Focus<'_>, incumbents: &mut Incumbents<'_>, tools: &mut Tools) {
    let Some(mut start) = incumbents.best().map(|best| best.point.clone()) else { return };
    let variables = &focus.compiled.model.variables;
    start.extend_from_slice(&focus.relaxed_variables()[start.len()..]);
    // Either a few move far, or many move a little.
    let share = HOP_SHARES.powf(tools.random.unit());
    let reach = (HOP_SHARES / share).sqrt();
    for ((x, range), _) in start.iter_mut().zip(focus.root()).zip(variables).filter(|own| !own.1.kind.is_discrete()) {
        if tools.random.unit() < share {
            let reach = reach * range.width().min(HOP_SIZES * x.abs().max(1.0));
            let near = range.intersect(Interval::new(range.clamp(*x) - reach, range.clamp(*x) + reach));
            *x = tools.random.between(near.lo, near.hi);
        }
    }
    descend(&start, focus, incumbents, tools).await;
}
