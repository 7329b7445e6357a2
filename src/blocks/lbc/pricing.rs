//! Solving blocks at given multipliers, each only if what is known of it falls short, and only as exactly as needed.
//!
//! A block's *gap* is the value of its cheapest point less what its cuts prove.

use super::goal::Goal;
use super::lagrangian::Multipliers;
use super::oracle::{Oracle, Request};
use crate::base::interval::Interval;
use crate::base::sort::sorted;

/// Where one block without a point ends the matter, this many are tried first, and then ever more by this factor.
pub const CAUTIOUS_BATCH: usize = 2;
const BATCH_GROWTH: usize = 3;
/// A block is asked for a little more than would prune the node, so that rounding does not leave the sum short.
pub const CUTOFF_MARGIN: f64 = 1.001;
/// Global solves that are together more exact than this share of the allowed gap do more than the final proof needs.
const FINEST_GLOBAL: f64 = 0.25;

/// A place at which the blocks are solved.
#[derive(Clone, Copy)]
pub struct Pricing<'a> {
    pub multipliers: &'a Multipliers,
    /// By link.
    pub ranges: &'a [Interval],
    pub goal: &'a Goal<'a>,
}

impl Pricing<'_> {
    /// Gives every block a point, `batch` of them at first, each within `tolerance` of its best. False if some block
    /// has none to give, or if the bound reaches `cutoff` first.
    pub async fn fill(self, oracle: &mut Oracle<'_>, tolerance: f64, cutoff: f64, mut batch: usize) -> bool {
        let Self { multipliers, ranges, goal } = self;
        let values = oracle.lagrangian.block_values(multipliers, ranges);
        let lacking = oracle.lagrangian.blocks().filter(|&block| values[block] == f64::INFINITY);
        // The blocks that were hardest to please come first, since one that fails ends it.
        let lacking = sorted(lacking, |&block| -(oracle.lagrangian.stores[block].refusals as f64));
        let mut requests: Vec<Request> =
            lacking.into_iter().map(|block| oracle.request(block, multipliers, ranges, tolerance)).collect();
        while !requests.is_empty() {
            let bounds = oracle.lagrangian.block_bounds(multipliers, ranges);
            let total = oracle.lagrangian.total(&bounds, multipliers, ranges);
            if total >= cutoff {
                return false;
            }
            let chunk: Vec<Request> = requests.drain(..batch.min(requests.len())).collect();
            let blocks: Vec<usize> = chunk.iter().map(|request| request.block).collect();
            let local = chunk.into_iter().filter(|request| oracle.suits_local_solve(request)).collect();
            oracle.solve_locally(local, goal).await;
            let global = blocks.iter().filter(|&&block| self.lacks_point(oracle, block)).map(|&block| {
                let mut request = oracle.request(block, multipliers, ranges, tolerance);
                if total.is_finite() {
                    request.query.cutoff = bounds[block] + (cutoff - total) * CUTOFF_MARGIN;
                }
                request
            });
            oracle.solve_globally(global.collect(), goal).await;
            if let Some(&block) = blocks.iter().find(|&&block| self.lacks_point(oracle, block)) {
                oracle.lagrangian.stores[block].refusals += 1;
                return false;
            }
            batch = batch.saturating_mul(BATCH_GROWTH);
        }
        true
    }

    fn lacks_point(self, oracle: &Oracle, block: usize) -> bool {
        let own = oracle.problem.port_ranges(block, self.ranges);
        oracle.lagrangian.stores[block].best(&self.multipliers.ports[block], &own).is_none()
    }

    /// Looks for better points, until the estimate seems right within `tolerance` in all.
    pub async fn probe(self, oracle: &mut Oracle<'_>, tolerance: f64) {
        self.probe_some(oracle, &oracle.lagrangian.blocks().collect::<Vec<_>>(), tolerance).await;
    }

    pub async fn probe_some(self, oracle: &mut Oracle<'_>, blocks: &[usize], tolerance: f64) {
        let (Self { multipliers, ranges, goal }, lagrangian) = (self, &oracle.lagrangian);
        let (values, bounds) =
            (lagrangian.block_values(multipliers, ranges), lagrangian.block_bounds(multipliers, ranges));
        let gap = |&block: &usize| {
            let own = oracle.problem.port_ranges(block, ranges);
            values[block] - bounds[block].max(lagrangian.stores[block].believed.bound(&multipliers.ports[block], &own))
        };
        let gaps: Vec<f64> = blocks.iter().map(gap).collect();
        let fine = share_out(&gaps, tolerance);
        let coarse = share_out(&gaps, tolerance.max(FINEST_GLOBAL * goal.allowance()));
        let open = blocks.iter().zip(gaps).filter(|&(_, gap)| gap > fine);
        let requests = open.map(|(&block, gap)| (oracle.request(block, multipliers, ranges, coarse), gap > coarse));
        oracle.probe(requests.collect(), goal).await;
    }
}

/// The largest τ with Σ min(gap, τ) ≤ `room`: blocks whose gap is above τ are solved to within τ.
pub fn share_out(gaps: &[f64], mut room: f64) -> f64 {
    for (index, gap) in sorted(gaps, |&&gap| gap).into_iter().enumerate() {
        let share = room / (gaps.len() - index) as f64;
        if *gap > share {
            return share;
        }
        room -= gap.max(0.0);
    }
    f64::MAX
}
