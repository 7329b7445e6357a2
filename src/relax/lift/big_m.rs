//! Coefficient tightening. Where one value of a binary is meant to switch a row off, its weight need be no larger than
//! the rest of the row can use. An M of 1e12 would otherwise let an LP switch the row off with a binary of 1e-10.

use super::builder::Builder;
use super::lifted::Lifted;
use crate::base::interval::{Interval, larger, smaller};
use crate::base::number::Number;
use crate::model::Kind;
use crate::relax::linear::{Ends, ExactRow, Form, LinearRow};

/// A weight is tightened if that divides it by this much. In a row of binaries alone, the cuts do as well, unless one
/// weight is this many times another.
const WORTHWHILE: f64 = 1.05;
const LOPSIDED: f64 = 1e3;
/// A binary's weight is big if it is this many times that of every other kind of column in its row.
const BIG: f64 = 1e5;

impl Builder {
    pub(super) fn tighten_big_weights(&mut self) {
        for index in 0..self.rows.len() {
            let row = &self.rows[index];
            if row.ends.as_point().is_some() || !self.may_have_big_weight(row) {
                continue;
            }
            // The two rows of an either-or have been joined into one, and each side needs a weight of its own.
            let [upper, lower] = [true, false].map(|is_upper| self.tightened(row.excess(is_upper)?));
            let ends = &mut self.rows[index].ends;
            ends.hi = if upper.is_some() { Number::INFINITY } else { ends.hi };
            ends.lo = if lower.is_some() { Number::NEG_INFINITY } else { ends.lo };
            self.rows.extend([upper, lower].into_iter().flatten().map(|form| form.within(Ends::NONPOSITIVE)));
        }
        self.rows.retain(|row| row.ends != Ends::ENTIRE);
    }

    fn may_have_big_weight(&self, row: &ExactRow) -> bool {
        let sizes = row.entries.iter().map(|&(column, weight)| (self.is_binary(column), weight.nearest().abs()));
        let (largest, least) = sizes.fold((0.0, f64::INFINITY), |(largest, least), (is_binary, size)| {
            (
                if is_binary { larger(largest, size) } else { largest },
                smaller(least, if is_binary { size } else { 0.0 }),
            )
        });
        largest > LOPSIDED * least
    }

    /// A form that is at most 0 at the same points as `excess`, if it has a weight worth tightening.
    ///
    /// Let the most that the form reaches be e > 0. A binary whose weight is larger than e switches the row off, and it
    /// still does with a weight of e, provided that the form stays as it was at the binary's other value.
    fn tightened(&self, mut excess: Form) -> Option<Form> {
        let (mut most, mut rest) = (excess.constant, Interval::ZERO);
        for &(column, weight) in &excess.entries {
            if self.is_binary(column) {
                most = most + weight.max(Number::ZERO);
            } else {
                rest = rest + self.range(column) * weight.enclosure();
            }
        }
        let most = shortened((most.enclosure() + rest).hi)?;
        let mut has_changed = false;
        for (column, weight) in &mut excess.entries {
            if self.is_binary(*column) && weight.enclosure().abs().lo > WORTHWHILE * most.nearest() {
                if weight.is_positive() {
                    excess.constant = excess.constant + *weight - most;
                }
                (*weight, has_changed) = (if weight.is_positive() { most } else { -most }, true);
            }
        }
        has_changed.then_some(excess)
    }
}

/// A positive number rounded up to ten bits, so that sums with it stay exact.
fn shortened(value: f64) -> Option<Number> {
    const DROPPED: u64 = (1 << 43) - 1;
    (value > 0.0 && value.is_normal()).then(|| Number::binary(f64::from_bits((value.to_bits() + DROPPED) & !DROPPED)))
}

impl Lifted {
    /// Whether a row still has a big M.
    pub fn has_big_weight(&self) -> bool {
        let is_binary =
            |column: usize| self.columns[column].kind == Kind::Integer && self.ranges[column] == Interval::UNIT;
        let largest = |row: &LinearRow, of_binaries: bool| {
            row.entries
                .iter()
                .filter(|entry| is_binary(entry.0) == of_binaries)
                .fold(0.0, |largest, entry| larger(largest, entry.1.abs()))
        };
        self.rows.iter().any(|row| largest(row, false) > 0.0 && largest(row, true) > BIG * largest(row, false))
    }
}
