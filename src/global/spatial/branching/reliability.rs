//! Reliability branching on the fractional variables: pseudocosts, with strong branching until those can be trusted.

use super::pseudocosts::Pseudocosts;
use super::split::{Choice, Split};
use crate::base::sort::sort_keyed;
use crate::global::spatial::focus::Focus;
use crate::relax::tighten::Empty;

/// A variable's pseudocosts are trusted after this many observations in each direction.
const RELIABLE: f64 = 6.0;
/// Strong branching gets this share of the work, and this much besides, since the first splits matter most. A hasty
/// solve would spend all of its work on the usual amount.
const SHARE: f64 = 0.25;
const HEAD_STARTS: [f64; 2] = [2e7, 1.5e6];
/// It stops after this many variables in a row that are no better than the best, and takes this many pivots in each LP.
const PATIENCE: usize = 6;
const MOST_PIVOTS: usize = 25;
/// A gain counts as at least this share of the LP's value, or of `LEAST_VALUE`, so that a product still ranks the other.
const LEAST_GAIN: f64 = 1e-9;
const LEAST_VALUE: f64 = 1e-3;

#[derive(Default)]
pub struct Reliability {
    /// Spent on strong branching.
    work: u64,
}

impl Reliability {
    pub async fn choose(
        &mut self,
        focus: &mut Focus<'_>,
        pseudocosts: &mut Pseudocosts,
        ceiling: f64,
    ) -> Result<Choice, Empty> {
        let expected = |variable| score(focus, expected_gains(&Split::fractional(focus, variable), pseudocosts));
        let mut candidates: Vec<_> = focus.fractional().map(|variable| (-expected(variable), variable)).collect();
        focus.budget.meter.charge(100 * candidates.len());
        sort_keyed(&mut candidates);
        let (mut best, mut best_score, mut since_best) = (None, f64::NEG_INFINITY, 0);
        let head_start = HEAD_STARTS[usize::from(focus.budget.is_hasty())];
        for (_, variable) in candidates {
            let mut split = Split::fractional(focus, variable);
            let mut gains = expected_gains(&split, pseudocosts);
            let is_reliable = pseudocosts.observations(variable) >= RELIABLE;
            let is_affordable = (self.work as f64) < SHARE * focus.budget.spent() as f64 + head_start;
            if !is_reliable && is_affordable && since_best < PATIENCE {
                gains = self.branch_strongly(focus, &mut split, pseudocosts, ceiling).await;
                focus.raise_bound("strong branching", split.bounds[0].min(split.bounds[1]), ceiling);
                if let Some(closed) = split.bounds.iter().position(|&bound| bound >= ceiling) {
                    let outcome = match split.bounds[1 - closed] >= ceiling {
                        true => Err(Empty),
                        false => focus.propagator.restrict(variable, split.sides[1 - closed], &mut focus.ranges),
                    };
                    return focus.audited("strong branching", outcome).map(|()| Choice::Narrowed);
                }
                since_best += 1;
            }
            let score = score(focus, gains);
            if score > best_score || best.is_none() {
                (best, best_score, since_best) = (Some(split), score, 0);
            }
        }
        Ok(best.map_or(Choice::Nothing, Choice::Split))
    }

    /// Takes a few pivots in each child's LP. Fills in the split's bounds and gives the two gains.
    async fn branch_strongly(
        &mut self,
        focus: &mut Focus<'_>,
        split: &mut Split,
        pseudocosts: &mut Pseudocosts,
        ceiling: f64,
    ) -> [f64; 2] {
        let (meter, relaxation) = (focus.budget.meter, &mut *focus.relaxation);
        let (start, mut gains) = (meter.spent(), [0.0; 2]);
        let Some(place) = relaxation.place(split.column) else { return gains };
        for (direction, gain) in gains.iter_mut().enumerate() {
            let cutoff = relaxation.without_offset(ceiling);
            let probe = relaxation.lp.probe(place, split.sides[direction], cutoff, MOST_PIVOTS, meter).await;
            split.bounds[direction] = focus.goal.lattice.round_up(relaxation.with_offset(probe.safe_bound));
            *gain = relaxation.with_offset(probe.estimate).min(ceiling) - split.value;
            pseudocosts.record(split.column, direction, false, *gain / split.distances[direction]);
        }
        self.work += meter.spent() - start;
        gains
    }
}

/// How far the LP's value is expected to rise in each child.
pub fn expected_gains(split: &Split, pseudocosts: &Pseudocosts) -> [f64; 2] {
    [0, 1].map(|direction| split.distances[direction] * pseudocosts.rate(split.column, direction, split.is_spatial))
}

/// The product of the gains, which favours a split that helps on both sides.
fn score(focus: &Focus, gains: [f64; 2]) -> f64 {
    let least = LEAST_GAIN * (focus.lp_value().abs() + LEAST_VALUE);
    gains[0].max(least) * gains[1].max(least)
}
