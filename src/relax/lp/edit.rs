//! Changes to an LP. Each keeps as much of the basis as it can.

use super::{Limit, Lp, Side};
use crate::base::interval::Interval;
use crate::relax::linear::{Affine, LinearRow, Rounding};

impl Lp {
    /// Free columns, zero costs and no rows.
    pub fn new(columns: usize) -> Self {
        let mut lp = Self { cost_unit: 1.0, dual_tolerance: super::solve::DUAL_TOLERANCE, ..Self::default() };
        lp.stale.factor = true;
        for _ in 0..columns {
            lp.add_column(0.0, Interval::ENTIRE, &[]);
        }
        lp
    }

    /// `entries` are (row, coefficient), of rows that have no rounding.
    pub fn add_column(&mut self, cost: f64, bounds: Interval, entries: &[(usize, f64)]) -> usize {
        let column = self.columns();
        self.costs.push(cost);
        self.true_costs.push(Interval::point(cost));
        self.working_costs.push(0.0);
        self.values.push(0.0);
        self.units.push(1.0);
        self.ranges.insert(column, bounds);
        self.limits.insert(column, Limit::new(bounds, 1.0, Side::Held));
        self.matrix.add_column(entries);
        self.stale.factor = true;
        self.rows_until_scaling = 0;
        self.proof.forget();
        column
    }

    pub fn set_cost(&mut self, column: usize, cost: f64) {
        self.set_rounded_cost(column, cost, Interval::point(cost));
    }

    fn set_rounded_cost(&mut self, column: usize, cost: f64, enclosure: Interval) {
        if (self.costs[column], self.true_costs[column]) != (cost, enclosure) {
            self.stale.multipliers |= self.costs[column] != cost;
            (self.costs[column], self.true_costs[column], self.exact_costs) = (cost, enclosure, None);
            self.proof.forget();
        }
    }

    /// Sets every cost. The form's constant is left out.
    pub fn set_costs(&mut self, form: &Affine) {
        let mut costs = form.entries.iter().zip(form.terms()).peekable();
        for column in 0..self.columns() {
            let given = costs.next_if(|(entry, _)| entry.0 == column);
            let (cost, enclosure) = given.map_or((0.0, Interval::ZERO), |(entry, term)| (entry.1, term.1));
            self.set_rounded_cost(column, cost, enclosure);
        }
        self.exact_costs.clone_from(&form.rounding.exact);
    }

    /// Adds a row with its rounding.
    pub fn add(&mut self, row: &LinearRow) -> usize {
        let index = self.add_row(&row.entries, row.range);
        self.set_rounding(index, row);
        index
    }

    /// Like [`Lp::replace_row`], with the row's rounding.
    pub fn replace(&mut self, index: usize, row: &LinearRow) {
        if self.row(index) != (&row.entries[..], row.range) || self.roundings[index] != row.rounding {
            self.replace_row(index, &row.entries, row.range);
            self.set_rounding(index, row);
        }
    }

    fn set_rounding(&mut self, index: usize, row: &LinearRow) {
        // A row that overflowed has been dropped.
        if !row.rounding.is_none() && self.matrix.rows()[index].len() == row.entries.len() {
            self.roundings[index] = row.rounding.clone();
        }
    }

    pub fn set_bounds(&mut self, column: usize, bounds: Interval) {
        if self.ranges[column] != bounds {
            self.ranges[column] = bounds;
            self.limits[column].set_range(bounds);
            self.proof.forget();
        }
    }

    /// Adds `room` to the range of every row.
    pub(super) fn widen_rows(&mut self, room: Interval) {
        for index in self.columns()..self.ranges.len() {
            self.set_bounds(index, self.ranges[index] + room);
        }
    }

    /// The doubles are taken to be exact.
    pub fn add_row(&mut self, entries: &[(usize, f64)], range: Interval) -> usize {
        let row = self.rows();
        self.matrix.add_row();
        self.ranges.push(range);
        self.roundings.push(Rounding::NONE);
        self.limits.push(Limit::new(range, 1.0, Side::Basic));
        self.write_row(row, entries, range);
        row
    }

    /// The row stays basic, or tight at the same end.
    pub fn replace_row(&mut self, row: usize, entries: &[(usize, f64)], range: Interval) {
        self.roundings[row] = Rounding::NONE;
        self.proof.forget();
        if self.matrix.rows()[row] == entries {
            return self.set_bounds(self.columns() + row, range);
        }
        self.stale.factor |= !self.is_row_basic(row);
        self.write_row(row, entries, range);
    }

    fn write_row(&mut self, row: usize, entries: &[(usize, f64)], range: Interval) {
        // A row that overflowed says nothing that can be trusted, and to drop it is to relax.
        let is_sound = entries.iter().all(|entry| entry.1.is_finite()) && !range.lo.is_nan() && !range.hi.is_nan();
        let (entries, range) = if is_sound { (entries, range) } else { (&[][..], Interval::ENTIRE) };
        let index = self.columns() + row;
        self.matrix.write_row(row, entries);
        self.ranges[index] = range;
        self.scale_row(row);
        self.limits[index].value = self.activity(row);
        self.rows_until_scaling = self.rows_until_scaling.saturating_sub(1);
        self.proof.forget();
    }

    /// Keeps the marked rows, in order. Dropping a tight row costs a factorisation.
    pub fn retain_rows(&mut self, keep: &[bool]) {
        assert_eq!(keep.len(), self.rows());
        let Some(first_dropped) = keep.iter().position(|&kept| !kept) else { return };
        self.matrix.retain_rows(keep, first_dropped);
        let mut is_kept = keep.iter();
        self.roundings.retain(|_| is_kept.next() == Some(&true));
        let columns = self.columns();
        let mut kept = columns + first_dropped;
        for index in columns + first_dropped..self.limits.len() {
            let limit = self.limits[index];
            if !keep[index - columns] {
                self.stale.factor |= limit.side != Side::Basic;
                continue;
            }
            if limit.side != Side::Basic && !self.stale.factor {
                self.factor.limit_of[limit.pivot as usize] = kept as u32;
            }
            (self.limits[kept], self.ranges[kept]) = (limit, self.ranges[index]);
            kept += 1;
        }
        self.limits.truncate(kept);
        self.ranges.truncate(kept);
        self.proof.forget();
    }
}
