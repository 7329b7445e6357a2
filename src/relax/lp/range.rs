//! A range in presolve, whose ends remember which limits of the whole LP they stand for.

use super::basis::Position;
use crate::base::interval::{Interval, larger};

/// Two numbers are taken for equal within this share of their size, or of 1.
pub const SAME: f64 = 1e-11;

/// One end of a limit of the whole LP.
pub type Origin = (usize, Position);

#[derive(Clone, Copy)]
pub struct Range {
    pub ends: [f64; 2],
    pub origins: [Origin; 2],
}

impl Range {
    pub fn new(limit: usize, range: Interval) -> Self {
        Self { ends: [range.lo, range.hi], origins: [(limit, Position::Lower), (limit, Position::Upper)] }
    }

    /// The range of `offset` + `factor` · this.
    pub fn mapped(mut self, offset: f64, factor: f64) -> Self {
        if factor < 0.0 {
            self.ends.swap(0, 1);
            self.origins.swap(0, 1);
        }
        Self { ends: self.ends.map(|end| offset + factor * end), ..self }
    }

    pub fn is_point(self) -> bool {
        is_same(self.ends[0], self.ends[1])
    }

    /// Whether `value` is on the inner side of this end.
    pub fn admits(self, side: usize, value: f64) -> bool {
        let end = self.ends[side];
        (if side == 0 { value >= end } else { value <= end }) || is_same(value, end)
    }
}

pub fn is_same(a: f64, b: f64) -> bool {
    a.is_finite() && (a - b).abs() <= SAME * larger(1.0, a.abs())
}
