//! Choosing the link to split: the one on which the blocks' points disagree most, weighed by what splitting it has
//! gained before. Disagreement that costs nothing soon stops counting.

use super::node::{Node, Origin, is_wide};
use super::oracle::Oracle;
use super::trial::{AGREEMENT, Trial};

/// A continuous range is not split closer to an end than this share of its width.
const EDGE: f64 = 0.1;
/// A link with less than this share of the greatest disagreement is not in dispute.
const MINOR: f64 = 0.001;
/// Nor is a continuous one with less than this share of what is left of the widest. At the edge of the feasible set, blocks
/// disagree however narrow the range.
const SLIVER: f64 = 1e-4;
/// Splitting a discrete link settles it for good, so it counts as this many whole continuous ranges.
const DISCRETE_URGENCY: f64 = 4.0;
/// The weight that a link's record keeps at each new split of it.
const MEMORY: f64 = 0.8;
/// The weight of an imagined split that closed the whole distance, so that an untried link gets its turn.
const PRIOR: f64 = 0.3;

/// By link: the share of the distance to the goal that splits have closed, and the disagreement that they split.
pub struct Pseudocosts(Vec<(f64, f64)>);

/// A link, and the nodes on either side of a value of it.
pub struct Split {
    pub link: usize,
    pub children: [Node; 2],
}

impl Pseudocosts {
    pub fn new(links: usize) -> Self {
        Self(vec![(0.0, 0.0); links])
    }

    /// A child has reached this `estimate`.
    pub fn learn(&mut self, origin: Origin, estimate: f64) {
        let share = ((estimate - origin.value) / origin.distance).clamp(0.0, 1.0);
        let (gained, spread) = &mut self.0[origin.link];
        if !share.is_nan() {
            (*gained, *spread) = (MEMORY * *gained + share, MEMORY * *spread + origin.spread);
        }
    }

    fn expected(&self, link: usize, spread: f64) -> f64 {
        let (gained, split) = self.0[link];
        (gained + PRIOR) * spread / (split + PRIOR * spread)
    }

    /// Splits a node whose `trial` has an `estimate` short of the `goal`. `None` if no range is wide enough.
    pub fn split(&self, oracle: &Oracle, node: &Node, trial: &Trial, estimate: f64, goal: f64) -> Option<Split> {
        let (links, spreads) = (&oracle.problem.links, trial.spreads(&oracle.lagrangian, &node.ranges));
        let share = |link: usize| node.ranges[link].width() / oracle.whole[link].width();
        let candidates = || (0..spreads.len()).filter(|&link| is_wide(node.ranges[link]));
        // Narrowing a link tightens every block that has it.
        let weight = |link: usize| {
            // LPs say nothing of where blocks disagree, and are tightest once the choices are made.
            let is_first = trial.mixtures.is_empty() && links[link].kind.is_discrete();
            (share(link) + f64::from(is_first) * oracle.problem.blocks.len() as f64) * links[link].users.max(1) as f64
        };
        let widest = candidates().max_by(|&a, &b| weight(a).total_cmp(&weight(b)))?;
        let candidates =
            || candidates().filter(|&link| links[link].kind.is_discrete() || share(link) > SLIVER * share(widest));
        let most = candidates().map(|link| spreads[link]).fold(0.0, f64::max);
        // Blocks disagree on a sliver of a range as readily as on the whole of it, but that costs little.
        let score = |link: usize| {
            let urgency = if links[link].kind.is_discrete() { DISCRETE_URGENCY } else { share(link) };
            urgency * self.expected(link, spreads[link]) * (spreads[link] / most).sqrt()
        };
        let disputed = candidates()
            .filter(|&link| spreads[link] > AGREEMENT.max(MINOR * most))
            .max_by(|&a, &b| score(a).total_cmp(&score(b)));

        let link = disputed.unwrap_or(widest);
        let (range, kind) = (node.ranges[link], &links[link].kind);
        let at = match disputed {
            None => range.middle(),
            Some(_) if kind.is_discrete() => trial.position[link],
            Some(_) => trial.position[link].clamp(range.lo + EDGE * range.width(), range.hi - EDGE * range.width()),
        };
        let origin = Origin { link, spread: spreads[link].max(AGREEMENT), value: estimate, distance: goal - estimate };
        let child = |side| {
            let mut child = Node { origin: Some(origin), ceiling: f64::INFINITY, ..node.clone() };
            child.ranges[link] = side;
            child
        };
        Some(Split { link, children: kind.split(range, at).map(child) })
    }
}
