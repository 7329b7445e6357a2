//! The first solve of a large LP, where it pays to look for a good basis.

use super::presolve::{Column, Fate, Presolve, Row};
use super::range::Range;
use super::{Basis, Lp, LpStatus, Position, Rigour, Side};
use crate::base::interval::Interval;
use crate::base::number::Number;
use crate::base::work::Meter;
use crate::relax::linear::Form;

/// An LP with fewer rows is solved in less time than presolve would save.
const WORTH_PRESOLVING: usize = 50;

impl Lp {
    /// [`Lp::solve`] to the end, for an LP that has no basis yet. A safe bound that then falls short is left to
    /// [`Lp::tilted_bound`]. An LP is called infeasible only if it stays so with `room` added to each end of each row,
    /// and one that appears infeasible is of no further use.
    pub async fn solve_afresh(&mut self, room: f64, meter: &Meter) -> LpStatus {
        if self.ranges.iter().any(|range| range.is_empty()) {
            return LpStatus::Failed;
        }
        if self.rows() >= WORTH_PRESOLVING {
            let Some(basis) = self.presolved_basis(meter).await else { return LpStatus::Unbounded };
            self.set_basis(&basis);
        }
        self.rigour = Rigour::Draft;
        if self.solve_unproven(usize::MAX, meter).await == LpStatus::Infeasible {
            self.widen_rows(Interval::new(-room, room));
            let is_proven =
                self.solve_unproven(usize::MAX, meter).await == LpStatus::Infeasible && self.refute(meter).await;
            return if is_proven { LpStatus::Infeasible } else { LpStatus::Failed };
        }
        self.rigour = Rigour::TiltToCome;
        match self.solve(f64::INFINITY, usize::MAX, meter).await {
            LpStatus::Infeasible => LpStatus::Failed,
            status => status,
        }
    }

    /// Proves the conflict at which a draft has ended. Where its own ray will not do, the limit that was violated becomes
    /// the objective, and the proof is a bound on that.
    async fn refute(&mut self, meter: &Meter) -> bool {
        let (violated, sign) = self.scratch.conflict;
        self.rigour = Rigour::TiltToCome;
        if self.proves_infeasible(violated, sign) {
            return true;
        }
        let (entries, range) = match violated.checked_sub(self.columns()) {
            None => (vec![(violated, Number::ONE)], self.ranges[violated]),
            Some(row) => {
                let entry = |(position, &(column, a))| (column, self.roundings[row].number(position, a));
                (self.row(row).0.iter().enumerate().map(entry).collect(), self.sides(row))
            }
        };
        self.set_costs(&Form::new(entries, Number::ZERO).scaled(Number::binary(-sign)).into());
        // The violated limits give way to the vertex, so that the bound is of a feasible LP.
        for index in 0..self.limits.len() {
            let (limit, range) = (self.limits[index], self.ranges[index]);
            let value = limit.value / limit.scale;
            if limit.side == Side::Basic && !range.contains(value) {
                self.set_bounds(index, Interval::new(range.lo.min(value), range.hi.max(value)));
            }
        }
        let most = (range * -sign).hi;
        self.solve(f64::INFINITY, usize::MAX, meter).await == LpStatus::Optimal
            && (self.safe_bound() > most || self.tilted_bound(meter).await > most)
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
