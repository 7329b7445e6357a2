//! The length of the bundle's proximal step. All of this only steers.

use super::goal::Goal;
use super::lagrangian::Lagrangian;
use super::node::Node;
use super::trial::{Proximal, Trial};

/// At first, a block that misses a link by its whole range moves its multiplier by this many of its shares of the gap.
const FIRST_STEP: f64 = 10.0;
/// A step that gains too little is lengthened by this factor at a time, up to the second in all.
const LENGTHENING: f64 = 8.0;
const MOST_LENGTHENING: f64 = 512.0;
/// A longer step that loses this share of the wanted gain shows that the bundle problem has failed.
const SETBACK: f64 = 0.1;
/// No bound passes the incumbent, so a step that promises twice this many distances to the goal is cut down to this many.
const MOST_DISTANCES: f64 = 2.0;
/// A first step that fails is shortened to this share.
const RETREAT: f64 = 1e-3;

/// A trial, and what the known points say that it gains.
pub struct Step {
    pub trial: Trial,
    pub gain: f64,
}

impl Step {
    /// The bundle's next multipliers. The node's step is shortened if it promises too much, and lengthened until the gain over the goal's estimate is
    /// `wanted`, or it is not the step that holds the gain back. `size` is the user's factor, and 0 for no multipliers.
    pub async fn propose(
        lagrangian: &Lagrangian<'_>,
        goal: &Goal<'_>,
        node: &mut Node,
        size: f64,
        wanted: f64,
    ) -> Self {
        if size == 0.0 {
            return Self { trial: Trial::at(lagrangian, &node.multipliers, &node.ranges), gain: 0.0 };
        }
        if node.step == 0.0 {
            node.step = lagrangian.per_block(size * FIRST_STEP * goal.distance(goal.estimate));
        }
        let mut best = Self::of_length(lagrangian, goal, node, node.step).await;
        let most = MOST_DISTANCES * goal.distance(goal.estimate).max(wanted);
        for _ in 0..2 {
            node.step *= match best.gain {
                // Staying put would gain 0, so the bundle problem has failed.
                gain if gain < -SETBACK * wanted => RETREAT,
                gain if gain > 2.0 * most && goal.value().is_finite() => most / gain,
                _ => break,
            };
            best = Self::of_length(lagrangian, goal, node, node.step).await;
        }
        let (mut step, longest) = (node.step, MOST_LENGTHENING * node.step);
        loop {
            // The gain is concave in the step, so it takes at least this factor.
            let factor = 1.0 + (wanted - best.gain) / best.trial.strain;
            if !(factor > 1.0 && factor * step < longest) {
                return best;
            }
            step = longest.min(LENGTHENING * factor * step);
            let longer = Self::of_length(lagrangian, goal, node, step).await;
            if longer.gain.is_nan() || longer.gain < best.gain - SETBACK * wanted {
                return best;
            }
            if longer.gain >= wanted {
                node.step = step;
            }
            best = longer;
        }
    }

    async fn of_length(lagrangian: &Lagrangian<'_>, goal: &Goal<'_>, node: &Node, step: f64) -> Self {
        let proximal = Proximal { centre: &node.multipliers, ranges: &node.ranges, step };
        let trial = proximal.solve(lagrangian, goal.distance(goal.estimate), goal.allowance()).await;
        Self { gain: lagrangian.estimate(&trial.multipliers, &node.ranges) - goal.estimate, trial }
    }

    /// The factor for the next step, once the blocks have shown what this one `achieved` of the `distance` to the goal.
    /// It is a trust-region rule, on the ratio of the real gain to the foretold one.
    pub fn growth(&self, achieved: f64, distance: f64) -> f64 {
        let (gain, strain) = (self.gain, self.trial.strain);
        match achieved / gain {
            // The known points foretold it exactly, and only the step held the gain back.
            0.97.. if strain > 0.7 * gain && gain < 0.3 * distance => LENGTHENING,
            // They foretold most of it, and the step played a part.
            0.6.. if strain > 0.1 * gain => 2.5,
            // A small loss still brings the points that the next trial needs.
            -0.5.. => 1.0,
            _ => 0.5,
        }
    }
}
