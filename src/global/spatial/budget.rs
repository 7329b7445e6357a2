//! The work of one solve, of which each optional step gets a share.

use crate::base::work::Meter;

#[derive(Clone, Copy)]
pub struct Budget<'a> {
    pub meter: &'a Meter,
    /// The meter's reading at the start.
    started: u64,
    limit: u64,
    /// For this much work, the solve only branches.
    plain: u64,
}

impl<'a> Budget<'a> {
    pub fn new(meter: &'a Meter, limit: u64, plain: u64) -> Self {
        Self { meter, started: meter.spent(), limit, plain }
    }

    /// The work done in this solve.
    pub fn spent(self) -> u64 {
        self.meter.spent() - self.started
    }

    pub fn is_spent(self) -> bool {
        self.spent() >= self.limit
    }

    /// The meter's reading at which the solve is to stop.
    pub fn deadline(self) -> u64 {
        self.started.saturating_add(self.limit)
    }

    /// Whether the root gets every step.
    pub fn is_thorough(self) -> bool {
        self.plain == 0
    }

    /// Whether the solve is still to do nothing but branch.
    pub fn is_plain(self) -> bool {
        self.spent() < self.plain
    }

    /// Whether it is to do nothing else until its end, which then comes soon.
    pub fn is_hasty(self) -> bool {
        self.plain == u64::MAX
    }

    pub fn spent_since_plain(self) -> u64 {
        self.spent().saturating_sub(self.plain)
    }
}
