//! Rounding with propagation: a dive that fixes one discrete variable after another and solves no LP.

use super::descent::finish;
use super::tools::Tools;
use crate::base::interval::Interval;
use crate::base::random::Random;
use crate::base::sort::sort_keyed;
use crate::global::spatial::focus::Focus;
use crate::global::spatial::incumbents::Incumbents;

/// Variables whose values lie within this share of their ranges of each other are fixed in a random order.
const NOISE: f64 = 0.1;

/// Rounds `guess` within a box of all columns, and solves for the continuous variables.
pub async fn round_and_descend(
    guess: &[f64],
    ranges: Vec<Interval>,
    focus: &mut Focus<'_>,
    incumbents: &mut Incumbents<'_>,
    tools: &mut Tools,
) {
    focus.propagator.set_ceiling(incumbents.ceiling());
    let Some(rounded) = round(guess, ranges, focus, &mut tools.random).await else { return };
    finish(&rounded, focus, incumbents, tools).await;
}

async fn round(
    guess: &[f64],
    mut ranges: Vec<Interval>,
    focus: &mut Focus<'_>,
    random: &mut Random,
) -> Option<Vec<f64>> {
    let compiled = focus.compiled;
    // High values first, since a switch that is on decides more than one that is off.
    let mut order = Vec::new();
    for &variable in compiled.discrete.iter().filter(|&&variable| !ranges[variable].is_point()) {
        let (x, range) = (guess[variable], ranges[variable]);
        let height = if range.is_bounded() { (x - range.lo) / range.width() } else { 0.5 };
        order.push((NOISE * random.unit() - height, variable));
    }
    sort_keyed(&mut order);
    for (_, variable) in order {
        let (kind, range, x) = (&compiled.lifted.columns[variable].kind, ranges[variable], guess[variable]);
        if range.is_point() {
            continue;
        }
        let [below, above] = kind.split(range, x);
        let values = if x - below.hi < above.lo - x { [below.hi, above.lo] } else { [above.lo, below.hi] };
        let [first, second] = values.map(Interval::point);
        (fix(variable, first, &mut ranges, focus).await || fix(variable, second, &mut ranges, focus).await)
            .then_some(())?;
    }
    let mut point: Vec<f64> = guess.iter().zip(&ranges).map(|(&x, range)| range.clamp(x)).collect();
    compiled.lifted.complete(&mut point);
    point.truncate(guess.len());
    Some(point)
}

/// Holds a variable within `range`, and propagates. If that leaves no point, it gives false and leaves `ranges` alone.
pub async fn fix(variable: usize, range: Interval, ranges: &mut Vec<Interval>, focus: &mut Focus<'_>) -> bool {
    let mut trial = ranges.clone();
    focus.budget.meter.spend(50 + ranges.len() / 2).await;
    trial[variable] = trial[variable].intersect(range);
    if trial[variable].is_empty() {
        return false;
    }
    focus.propagator.wake(variable);
    focus.propagator.run(&mut trial, focus.budget.meter).await.map(|()| *ranges = trial).is_ok()
}
