//! The first solve of a large LP, where it pays to look for a good basis.

use super::presolve::{Column, Fate, Presolve, Row};
use super::range::Range;
use super::{Basis, Lp, LpStatus, Position, Rigour, Side};
use crate::base::interval::Interval;
use crate::base::work::Meter;

/// An LP with fewer rows is solved in less time than presolve would save.
const WORTH_PRESOLVING: usize = 50;

impl Lp {
    /// [`Lp::solve`] to the end, for an LP that has no basis yet. A safe bound that then falls short is left to
    /// [`Lp::tilted_bound`].
    pub async fn solve_afresh(&mut self, meter: &Meter) -> LpStatus {
        if self.rows() >= WORTH_PRESOLVING && !self.ranges.iter().any(|range| range.is_empty()) {
            let Some(basis) = self.presolved_basis(meter).await else { return LpStatus::Unbounded };
            self.set_basis(&basis);
        }
        self.rigour = Rigour::TiltToCome;
        self.solve(f64::INFINITY, usize::MAX, meter).await
    }

    /// `None` if the LP appears to be unbounded.
    async fn presolved_basis(&self, meter: &Meter) -> Option<Basis> {
        let range = |limit: usize| Range::new(limit, self.ranges[limit]);
        let row = |(entries, limit): (&Vec<_>, usize)| Row { entries: entries.clone(), range: range(limit) };
        let column = |column| Column { cost: self.costs[column], range: range(column), fate: Fate::Kept };
        let rows = self.matrix.rows().iter().zip(self.columns()..).map(row).collect();
        let mut presolve = Presolve::new(rows, (0..self.columns()).map(column).collect());
        presolve.run(meter).await;

        let (mut smaller, mut origins, mut places) =
            (Self { rigour: Rigour::Draft, ..Self::new(0) }, Vec::new(), vec![0; self.columns()]);
        let interval = |Range { ends: [lo, hi], .. }| Interval::new(lo.min(hi), hi);
        for (own, place) in presolve.columns.iter().zip(&mut places).filter(|(own, _)| own.fate == Fate::Kept) {
            *place = smaller.add_column(own.cost, interval(own.range), &[]);
            origins.push(own.range.origins);
        }
        for row in presolve.rows.iter_mut().filter(|row| !row.entries.is_empty()) {
            row.entries.iter_mut().for_each(|entry| entry.0 = places[entry.0]);
            smaller.add_row(&row.entries, interval(row.range));
            origins.push(row.range.origins);
        }
        smaller.seek_dual_feasibility(meter).await;
        (smaller.solve_unproven(usize::MAX, meter).await != LpStatus::Unbounded).then_some(())?;

        let mut positions = vec![Position::Basic; self.limits.len()];
        let tight = smaller.limits.iter().zip(origins).filter(|(limit, _)| limit.side != Side::Basic);
        let origins = tight.map(|(limit, [lower, upper])| {
            let is_upper = if limit.lo < limit.hi { limit.side == Side::Upper } else { limit.multiplier < 0.0 };
            if is_upper { upper } else { lower }
        });
        origins.chain(presolve.tight).for_each(|(limit, position)| positions[limit] = position);
        let rows = positions.split_off(self.columns());
        Some(Basis { columns: positions, rows })
    }

    /// The dual method's first phase (Fourer). With each end moved to 0, and each missing one to 1, the optimum is minus
    /// the sum of the multipliers that have a sign which their limits forbid.
    async fn seek_dual_feasibility(&mut self, meter: &Meter) {
        self.prepare();
        for limit in &mut self.limits {
            (limit.lo, limit.hi) = (-f64::from(limit.lo.is_infinite()), f64::from(limit.hi.is_infinite()));
        }
        for (limit, cost) in self.limits.iter_mut().zip(&self.costs) {
            limit.side = if *cost < 0.0 { Side::Upper } else { Side::Lower };
        }
        self.solve_unproven(usize::MAX, meter).await;
        self.limits.iter_mut().zip(&self.ranges).for_each(|(limit, &range)| limit.set_range(range));
    }
}
