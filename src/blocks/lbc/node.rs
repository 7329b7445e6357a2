//! A node of the tree over the links.

use super::lagrangian::Multipliers;
use crate::base::interval::Interval;
use crate::search::NodeId;
use std::rc::Rc;

/// Rounding cannot tell values apart in a range that is narrower than this share of its size. Such a range is not
/// split, which only steers: a node that is left open keeps its bound.
const RESOLUTION: f64 = 1e-11;
/// A range around 0 counts as being of this size.
const LEAST_SIZE: f64 = 1e-3;

#[derive(Clone)]
pub struct Node {
    pub id: NodeId,
    /// By link.
    pub ranges: Vec<Interval>,
    /// Proven.
    pub bound: f64,
    /// A bound for what the master has taken off `ranges` in this node, which `bound` may not pass.
    pub ceiling: f64,
    /// The best that are known, here or in the parent.
    pub multipliers: Rc<Multipliers>,
    /// The bundle's proximal step, or 0 until there is a scale to take it from.
    pub step: f64,
    /// `None` at the root.
    pub origin: Option<Origin>,
    /// Whether it has been put back in the queue half done, since its bound was no longer the lowest.
    pub is_waiting: bool,
    /// There once the blocks are being solved with all links fixed.
    pub leaf: Option<Box<Leaf>>,
}

/// How far the blocks have been solved at fixed links.
#[derive(Clone)]
pub struct Leaf {
    /// The blocks that are still to be solved, the next last.
    pub pending: Vec<usize>,
    /// By block: what is proven of it.
    pub bounds: Vec<f64>,
    /// What one solve has lately added to the bound.
    pub rise: f64,
}

/// How a node came from its parent.
#[derive(Clone, Copy)]
pub struct Origin {
    pub link: usize,
    /// The disagreement on that link.
    pub spread: f64,
    /// The parent's estimate.
    pub value: f64,
    /// Its distance to the goal.
    pub distance: f64,
}

impl Node {
    pub fn root(id: NodeId, ranges: Vec<Interval>, bound: f64, multipliers: Multipliers) -> Self {
        let (ceiling, multipliers) = (f64::INFINITY, Rc::new(multipliers));
        Self { id, ranges, bound, ceiling, multipliers, step: 0.0, origin: None, is_waiting: false, leaf: None }
    }

    pub fn can_split(&self) -> bool {
        self.ranges.iter().any(|&range| is_wide(range))
    }
}

/// Whether rounding leaves room to tell values in the range apart.
pub fn is_wide(range: Interval) -> bool {
    range.width() > RESOLUTION * range.magnitude().max(LEAST_SIZE)
}
