//! Turning any choice of tight limits into a factored basis.

use super::markowitz::UNPIVOTED;
use super::{Lp, Side};
use crate::base::work::Meter;

impl Lp {
    pub(super) async fn factorise(&mut self, meter: &Meter) {
        self.load_tight_limits();
        let elimination = &mut self.scratch.elimination;
        elimination.take_singletons(&mut self.factor);
        elimination.load_nucleus(&self.factor);
        while !elimination.is_finished() {
            meter.spend(elimination.eliminate_one(&mut self.factor)).await;
        }
        self.adopt_pivots();
        self.scratch.work += 100 + 2 * self.limits.len() + 12 * self.factor.size();
        (self.stale.factor, self.stale.multipliers) = (false, true);
    }

    fn load_tight_limits(&mut self) {
        let (factor, elimination) = (&mut self.factor, &mut self.scratch.elimination);
        let (columns, rows) = self.limits.split_at(self.costs.len());
        factor.clear(columns.len());
        for (column, _) in (0..).zip(columns).filter(|(_, limit)| limit.side != Side::Basic) {
            factor.close_pivot(column, column, 1.0);
        }
        elimination.limits.clear();
        elimination.rows.clear();
        elimination.bound_parts.clear();
        for (row, limit) in rows.iter().enumerate().filter(|(_, limit)| limit.side != Side::Basic) {
            for &(column, coefficient) in &self.matrix.rows()[row] {
                let value = coefficient * limit.scale * self.units[column];
                match factor.pivot_of_column[column] {
                    UNPIVOTED => elimination.rows.entries.push((column as u32, value)),
                    pivot => elimination.bound_parts.entries.push((pivot, value)),
                }
            }
            elimination.limits.push((columns.len() + row) as u32);
            elimination.rows.close();
            elimination.bound_parts.close();
        }
    }

    /// Completes the factors, and makes tight exactly the limits that have a pivot.
    fn adopt_pivots(&mut self) {
        let (factor, tight_rows) = (&mut self.factor, &self.scratch.elimination.limits);
        for column in 0..self.costs.len() {
            if factor.pivot_of_column[column] == UNPIVOTED {
                factor.close_pivot(column as u32, column as u32, 1.0);
                self.limits[column].tighten();
            }
        }
        for entry in &mut factor.lower {
            entry.row = factor.pivot_of_column[entry.row as usize];
        }
        factor.finish();
        tight_rows.iter().for_each(|&limit| self.limits[limit as usize].pivot = UNPIVOTED);
        for (pivot, &limit) in (0..).zip(&factor.limit_of) {
            self.limits[limit as usize].pivot = pivot;
        }
        for &limit in tight_rows {
            if self.limits[limit as usize].pivot == UNPIVOTED {
                self.limits[limit as usize].release();
            }
        }
    }
}
