//! The vertex of a basis and its multipliers: computing them, and what both simplex methods need to move them.

use super::sparse::pack;
use super::{Lp, Side};
use std::mem::take;

/// A tight limit that is off its end by more than this share of its tolerance is moved back.
const DRIFT: f64 = 0.01;
/// A smaller change along an edge is rounding noise.
const NOISE: f64 = 1e-14;
/// The share by which the row and the column may disagree on a pivot: on fresh factors, which cannot be bettered, and
/// on updated ones, which can.
const DISAGREEMENT_IF_FRESH: f64 = 1e-3;
const DISAGREEMENT_IF_UPDATED: f64 = 1e-8;

impl Lp {
    /// The row's scaled value at the vertex.
    pub(super) fn activity(&self, row: usize) -> f64 {
        let terms = self.matrix.rows()[row].iter().map(|&(j, a)| a * self.units[j] * self.limits[j].value);
        terms.sum::<f64>() * self.limits[self.columns() + row].scale
    }

    /// Recomputes the rows' values from the columns', which clears the error that steps have left in them.
    pub(super) fn recompute_rows(&mut self) {
        let (columns, rows) = self.limits.split_at_mut(self.costs.len());
        for ((value, limit), unit) in self.values.iter_mut().zip(columns).zip(&self.units) {
            if !limit.value.is_finite() {
                limit.value = 0.0;
            }
            *value = limit.value * unit;
        }
        for (limit, row) in rows.iter_mut().zip(self.matrix.rows()) {
            limit.value = limit.scale * row.iter().fold(0.0, |sum, &(column, a)| sum + a * self.values[column]);
        }
        self.scratch.work += self.matrix.entries() + 3 * self.limits.len();
    }

    /// Moves to where the tight limits meet. From close by, this is iterative refinement. Returns whether it moved.
    pub(super) fn move_to_vertex(&mut self) -> bool {
        let mut is_off = false;
        for pivot in 0..self.factor.limit_of.len() {
            if self.factor.reciprocals[pivot] != 0.0 {
                let limit = &mut self.limits[self.factor.limit_of[pivot] as usize];
                limit.settle();
                let gap = limit.target() - limit.value;
                if gap.abs() > DRIFT * limit.allowance() {
                    self.factor.request(pivot as u32, 0, gap);
                    is_off = true;
                }
            }
        }
        self.scratch.work += 4 * self.columns();
        if is_off {
            self.find_edge(None);
            self.advance(1.0);
        }
        is_off
    }

    /// Fills `edge` with every limit's change under the changes requested of the tight ones.
    pub(super) fn find_edge(&mut self, leaving: Option<u32>) {
        let (columns, scratch) = (self.costs.len(), &mut self.scratch);
        self.factor.step(leaving, &mut scratch.edge, &self.units);
        scratch.work += self.matrix.index(&self.limits, &self.units) + 3 * self.factor.work() / 2;
        let (dense, mut scattered) = (&mut scratch.dense[..], 0);
        for &(column, change) in &scratch.edge {
            let entries = self.matrix.column(column as usize);
            entries.iter().for_each(|&(limit, coefficient)| dense[limit as usize] += coefficient * change);
            scattered += 8 + entries.len();
        }
        if self.factor.is_large && 2 * scattered < self.limits.len() - columns {
            for place in 0..scratch.edge.len() {
                let rows = self.matrix.column(scratch.edge[place].0 as usize).iter();
                pack(rows.map(|&(limit, _)| (limit, take(&mut dense[limit as usize]))), NOISE, &mut scratch.edge);
            }
            scratch.work += scattered;
        } else {
            let changes = dense[columns..].iter_mut().map(take);
            pack((columns as u32..self.limits.len() as u32).zip(changes), NOISE, &mut scratch.edge);
            scratch.work += self.limits.len() - if self.factor.is_large { columns } else { 0 };
        }
        scratch.work += scattered + 8 * scratch.edge.len();
    }

    pub(super) fn advance(&mut self, distance: f64) {
        for &(index, change) in &self.scratch.edge {
            self.limits[index as usize].value += distance * change;
        }
    }

    /// Notes the limits that the last move has violated.
    pub(super) fn note_violations(&mut self) {
        let suspects = &mut self.scratch.suspects;
        let mut count = suspects.len();
        suspects.resize(count + self.scratch.edge.len(), 0);
        for &(index, _) in &self.scratch.edge {
            let limit = &mut self.limits[index as usize];
            let is_new = (limit.excess() > limit.tolerance) & !limit.is_suspect;
            limit.is_suspect |= is_new;
            suspects[count] = index;
            count += usize::from(is_new);
        }
        suspects.truncate(count);
    }

    /// Lists the violated limits afresh, and returns whether there are any.
    pub(super) fn find_violations(&mut self) -> bool {
        self.scratch.suspects.clear();
        self.scratch.least_listed = 0.0;
        for (index, limit) in (0..).zip(&mut self.limits) {
            limit.is_suspect = limit.is_violated();
            if limit.is_suspect {
                self.scratch.suspects.push(index);
            }
        }
        self.scratch.work += 2 * self.limits.len();
        !self.scratch.suspects.is_empty()
    }

    pub(super) fn is_dual_feasible(&self) -> bool {
        self.limits.iter().all(|limit| limit.dual_excess() <= self.dual_tolerance)
    }

    /// Solves for the multipliers of the working costs.
    pub(super) fn recompute_multipliers(&mut self) {
        for (column, &cost) in self.working_costs.iter().enumerate() {
            self.factor.load(column, cost);
        }
        self.factor.combine(&mut self.scratch.solved);
        self.limits.iter_mut().for_each(|limit| limit.multiplier = 0.0);
        for &(index, multiplier) in &self.scratch.solved {
            self.limits[index as usize].multiplier = multiplier;
        }
        self.scratch.work += 2 * self.factor.work() + self.limits.len();
    }

    /// Fills `combination` with the limit's normal in terms of the tight ones: its row of the tableau.
    pub(super) fn combine(&mut self, index: usize) {
        match index.checked_sub(self.columns()) {
            None => self.factor.load(index, 1.0),
            Some(row) => {
                for &(column, coefficient) in &self.matrix.rows()[row] {
                    self.factor.load(column, coefficient * self.limits[index].scale * self.units[column]);
                }
            }
        }
        self.factor.combine(&mut self.scratch.combination);
        self.scratch.work += self.factor.work() + 8 * self.scratch.combination.len();
    }

    /// Fills `edge` with the changes per unit of one tight limit's value.
    pub(super) fn open_edge(&mut self, leaving: usize) {
        let pivot = self.limits[leaving].pivot;
        self.factor.request(pivot, 0, 1.0);
        self.find_edge(Some(pivot));
    }

    /// Updates the factors for an exchange, unless they are too inaccurate to bear it.
    pub(super) fn update_factor(&mut self, leaving: usize, entering: usize, weight: f64) -> bool {
        let tolerance = if self.factor.updates() == 0 { DISAGREEMENT_IF_FRESH } else { DISAGREEMENT_IF_UPDATED };
        let pivot = self.factor.update(self.limits[leaving].pivot, entering, weight, tolerance);
        pivot.inspect(|&pivot| self.limits[entering].pivot = pivot).is_some()
    }

    /// Hands the leaving limit's multiplier over to the entering one, in whose combination it has `weight`.
    pub(super) fn exchange(&mut self, leaving: usize, entering: usize, side: Side, weight: f64) {
        let multiplier = self.limits[leaving].multiplier / weight;
        for &(index, weight) in &self.scratch.combination {
            self.limits[index as usize].multiplier -= multiplier * weight;
        }
        (self.limits[leaving].side, self.limits[leaving].multiplier) = (Side::Basic, 0.0);
        (self.limits[entering].side, self.limits[entering].multiplier) = (side, multiplier);
    }

    /// Changes the working costs so that a tight limit has this multiplier.
    pub(super) fn shift_multiplier(&mut self, index: usize, multiplier: f64) {
        let limit = &mut self.limits[index];
        let shift = multiplier - std::mem::replace(&mut limit.multiplier, multiplier);
        match index.checked_sub(self.costs.len()) {
            None => self.working_costs[index] += shift,
            Some(row) => {
                for &(column, coefficient) in &self.matrix.rows()[row] {
                    self.working_costs[column] += shift * coefficient * limit.scale * self.units[column];
                }
            }
        }
        self.stale.multipliers = true;
    }

    /// The true cost of the vertex.
    pub(super) fn vertex_cost(&self) -> f64 {
        let terms = self.costs.iter().zip(&self.units).zip(&self.limits);
        terms.fold(0.0, |sum, ((cost, unit), limit)| sum + cost * unit * limit.value)
    }
}
