//! The multipliers and reduced costs behind the last safe bound.

use crate::base::interval::Interval;

#[derive(Clone, Default)]
pub struct Certificate {
    pub bound: Option<f64>,
    /// (row, y), unscaled, each of a sign that its row's range allows.
    pub multipliers: Vec<(usize, f64)>,
    pub reduced_costs: Vec<Interval>,
    /// By column: the rounded reduced cost, and the sum of its terms' sizes.
    pub sums: Vec<[f64; 2]>,
    /// Whether the costs count. They do not in a proof of infeasibility.
    pub has_costs: bool,
    /// The most that one column's rounding error may take from the bound before it is worth repairing.
    pub bearable_loss: f64,
}

impl Certificate {
    pub fn forget(&mut self) {
        self.bound = None;
    }

    pub fn conclude(&mut self, bound: f64) {
        self.bound = Some(bound);
    }
}

/// Each failure in a row doubles the number of later proofs that do without, up to this many doublings.
const MOST_DOUBLINGS: u32 = 12;

/// Keeps a costly way to a proof from being tried again and again in vain.
#[derive(Clone, Copy, Default)]
pub struct Backoff {
    failures: u32,
    skips: u32,
}

impl Backoff {
    /// Whether this turn is to be tried.
    pub fn take_turn(&mut self) -> bool {
        let is_due = self.skips == 0;
        self.skips = self.skips.saturating_sub(1);
        is_due
    }

    pub fn record(&mut self, has_succeeded: bool) {
        self.failures = if has_succeeded { 0 } else { MOST_DOUBLINGS.min(self.failures + 1) };
        self.skips = (1 << self.failures) / 8;
    }
}
