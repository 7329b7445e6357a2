//! How high a node's estimate must get, and the scales that follow from that. All of this only steers.

use crate::search::Ledger;

/// An estimate is worth proving once it clears the cutoff by this share of the gap that is allowed.
const CLEARANCE: f64 = 0.3;
/// With a gap of 0, the blocks still need a tolerance that rounding lets them reach: this share of the objective.
const LEAST_ALLOWANCE: f64 = 1e-11;
/// Without an incumbent, the goal is guessed to be this share of the estimate away, which is a usual first gap.
const GUESSED_GAP: f64 = 0.2;
/// An estimate near 0 says nothing of the objective's scale, and counts as this large.
const LEAST_SIZE: f64 = 1e-3;
/// A goal that is far off may only mean a poor incumbent, and good multipliers are the way to a better one. So the
/// distance counts as at most this share of the estimate, or this many times the gap that is allowed.
const FAR_SHARE: f64 = 0.02;
const FAR_ALLOWANCES: f64 = 20.0;
/// A node that is split needs no proof, but a search that is stopped needs a bound. So its proven bound is brought
/// within this many times its estimate's distance to the goal.
const LAG: f64 = 6.0;
/// Proven bounds trail the estimates on purpose, so an open node is expected to close this share of its distance.
const EXPECTED_RISE: f64 = 0.7;

/// The goal of the node in hand.
pub struct Goal<'a> {
    ledger: &'a Ledger,
    /// The latest estimate of the node's bound.
    pub estimate: f64,
    /// The least bound of every other node.
    elsewhere: f64,
}

impl<'a> Goal<'a> {
    pub fn new(ledger: &'a Ledger, elsewhere: f64) -> Self {
        Self { ledger, estimate: f64::NEG_INFINITY, elsewhere }
    }

    /// How far the final bound may be from the incumbent.
    pub fn allowance(&self) -> f64 {
        let size = [self.ledger.objective(), self.estimate].into_iter().find(|size| size.is_finite()).unwrap_or(1.0);
        (size - self.ledger.gap.cutoff(size)).max(LEAST_ALLOWANCE * size.abs().max(1.0))
    }

    /// The least room that a proof needs between the estimate and what it is to prove.
    pub fn clearance(&self) -> f64 {
        CLEARANCE * self.allowance()
    }

    /// The estimate at which the node is worth proving. Infinite without an incumbent.
    pub fn value(&self) -> f64 {
        self.ledger.cutoff() + self.clearance()
    }

    /// How far an estimate is from the goal, on either side. Without an incumbent, a guess.
    pub fn distance(&self, estimate: f64) -> f64 {
        let guess = GUESSED_GAP * estimate.abs().max(LEAST_SIZE);
        let distance = if self.value().is_finite() { (self.value() - estimate).abs() } else { guess };
        distance.max(self.clearance())
    }

    /// The distance, counted no further than is usual for a good incumbent.
    pub fn near_distance(&self, estimate: f64) -> f64 {
        self.distance(estimate).min((FAR_SHARE * estimate.abs()).max(FAR_ALLOWANCES * self.allowance()))
    }

    /// How far a proven bound may trail its estimate in a node that is split.
    pub fn lag(&self, estimate: f64) -> f64 {
        LAG * self.distance(estimate).max((1.0 + CLEARANCE) * self.allowance())
    }

    /// The bound that the whole tree looks able to prove.
    pub fn expected_bound(&self) -> f64 {
        self.estimate.min(expected_of(self.elsewhere, self.value()))
    }
}

/// What a node whose proven bound is still short of the `goal` looks able to prove.
pub fn expected_of(bound: f64, goal: f64) -> f64 {
    bound + EXPECTED_RISE * (goal - bound)
}
