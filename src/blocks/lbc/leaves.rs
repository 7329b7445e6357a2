//! Nodes whose links are all fixed, in a tree that LPs bound.
//!
//! Many designs look equally good to the LPs, and a few blocks' global solves show most of them to be poor. So a leaf's
//! blocks are solved only until its bound is no longer the tree's lowest, and it then waits its turn again. Just the
//! best designs are solved in full. All of this only steers.

use super::ascent::Ascent;
use super::lagrangian::Multipliers;
use super::node::Leaf;
use super::pricing::CUTOFF_MARGIN;
use crate::base::sort::sorted;

/// The blocks are solved in about this many batches.
const BATCHES: usize = 20;
/// Together they may lose this share of the gap that is allowed, or each this share of what it adds to the bound.
const LOSS_OF_GAP: f64 = 0.6;
const LOSS_OF_RISE: f64 = 0.1;

/// Solves more of the node's blocks. `None` if it is pruned, or is to wait.
pub async fn refine(ascent: &mut Ascent<'_, '_>) -> Option<()> {
    let (problem, ledger) = (ascent.oracle.problem, &ascent.oracle.context.ledger);
    let (multipliers, ranges) = (&Multipliers::zero(problem), &ascent.node.ranges.clone());
    let mut leaf = ascent.node.leaf.take().unwrap_or_else(|| {
        let bounds = ascent.oracle.lagrangian.block_bounds(multipliers, ranges);
        // The blocks with most at stake tell most.
        Box::new(Leaf { pending: sorted(0..bounds.len(), |&block| bounds[block].abs()), bounds, rise: 0.0 })
    });
    ascent.goal.estimate = ascent.node.bound;
    let size = 2 * problem.blocks.len().div_ceil(2 * BATCHES);
    while !leaf.pending.is_empty() {
        let (oracle, lagrangian) = (&*ascent.oracle, &ascent.oracle.lagrangian);
        let before = lagrangian.total(&leaf.bounds, multipliers, ranges);
        let tolerance = lagrangian.per_block(LOSS_OF_GAP * ascent.goal.allowance()).max(LOSS_OF_RISE * leaf.rise);
        let batch = leaf.pending.split_off(leaf.pending.len().saturating_sub(size));
        let request = |&block: &usize| {
            let mut request = oracle.request(block, multipliers, ranges, tolerance);
            let enough = leaf.bounds[block] + (ledger.cutoff() - before) * CUTOFF_MARGIN;
            request.query.cutoff = request.query.cutoff.min(enough);
            // Other leaves may have left it a cut that will do.
            (lagrangian.block_bound(block, multipliers, ranges) < request.query.cutoff).then_some(request)
        };
        let requests = batch.iter().filter_map(request).collect();
        ascent.oracle.solve_globally(requests, ascent.goal).await;

        let lagrangian = &ascent.oracle.lagrangian;
        for &block in &batch {
            leaf.bounds[block] = leaf.bounds[block].max(lagrangian.block_bound(block, multipliers, ranges));
        }
        let total = lagrangian.total(&leaf.bounds, multipliers, ranges);
        leaf.rise = Some((total - before) / batch.len() as f64).filter(|rise| rise.is_finite()).unwrap_or(0.0);
        ascent.raise(total)?;
        if ascent.wait_above(ascent.frontier.lowest_open() + ascent.goal.allowance()).is_none() {
            ascent.node.leaf = Some(leaf);
            return None;
        }
    }
    Some(())
}
