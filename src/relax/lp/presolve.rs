//! A smaller LP with the same optimal vertices, found in plain floating point. Nothing is proven from it: it only gives
//! the whole LP a basis to start from.
//!
//! Each end of each range here is an end of one of the whole LP's limits, and remembers which. So the basis is the ends
//! that the reductions hold tight, with those that are tight in the smaller LP.

use super::range::{Origin, Range, SAME, is_same};
use crate::base::interval::larger;
use crate::base::work::Meter;

/// Passes end after this many, or when one removes less than this share of the rows and columns.
const MOST_PASSES: usize = 20;
const WORTH_A_PASS: f64 = 0.005;
/// A column is substituted only by an entry of this share of its row's largest.
const THRESHOLD: f64 = 0.01;
/// A substitution may add this many entries to the matrix, and read this many.
const MOST_FILL: usize = 6;
const MOST_READ: usize = 2000;

pub struct Row {
    /// Empty once the row is gone.
    pub entries: Vec<(usize, f64)>,
    pub range: Range,
}

pub struct Column {
    pub cost: f64,
    pub range: Range,
    pub fate: Fate,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Fate {
    Kept,
    Fixed(f64),
    Substituted,
}

/// The least or the most that a row's terms add up to: the sum of the finite ones, and the number of the others.
#[derive(Clone, Copy, Default)]
struct Reach {
    sum: f64,
    infinite: usize,
}

impl Reach {
    /// The sum without one of its terms, if that is finite.
    fn without(self, term: f64) -> Option<f64> {
        let (sum, own) = if term.is_finite() { (self.sum - term, 0) } else { (self.sum, 1) };
        (self.infinite == own).then_some(sum)
    }
}

pub struct Presolve {
    pub rows: Vec<Row>,
    pub columns: Vec<Column>,
    /// The ends that the reductions hold tight.
    pub tight: Vec<Origin>,
    /// By column: the rows that have it, and perhaps some that no longer do.
    holders: Vec<Vec<usize>>,
    reaches: Vec<[Reach; 2]>,
    /// By column, and all zero between uses.
    dense: Vec<f64>,
    removed: usize,
}

impl Presolve {
    pub fn new(rows: Vec<Row>, columns: Vec<Column>) -> Self {
        let (holders, reaches) = (vec![Vec::new(); columns.len()], vec![Default::default(); rows.len()]);
        Self { dense: vec![0.0; columns.len()], rows, columns, tight: Vec::new(), holders, reaches, removed: 0 }
    }

    pub async fn run(&mut self, meter: &Meter) {
        for _ in 0..MOST_PASSES {
            self.removed = 0;
            (0..self.rows.len()).for_each(|row| self.tidy_row(row));
            self.fix_columns();
            self.holders.iter_mut().for_each(Vec::clear);
            for row in 0..self.rows.len() {
                self.drop_fixed(row);
                self.rows[row].entries.iter().for_each(|entry| self.holders[entry.0].push(row));
            }
            for row in 0..self.rows.len() {
                let work = self.substitute_in(row);
                meter.spend(40 + 30 * self.rows[row].entries.len() + work).await;
            }
            if self.removed as f64 <= WORTH_A_PASS * (self.rows.len() + self.columns.len()) as f64 {
                break;
            }
        }
        (0..self.rows.len()).for_each(|row| self.tidy_row(row));
        (0..self.rows.len()).for_each(|row| self.drop_fixed(row));
    }

    fn drop_fixed(&mut self, index: usize) {
        let (row, mut shift) = (&mut self.rows[index], 0.0);
        row.entries.retain(|&(column, a)| match self.columns[column].fate {
            Fate::Fixed(value) => {
                shift -= a * value;
                false
            }
            _ => true,
        });
        row.range = row.range.mapped(shift, 1.0);
        self.measure(index);
    }

    fn measure(&mut self, row: usize) {
        self.reaches[row] = Default::default();
        for &(column, a) in &self.rows[row].entries {
            for (side, reach) in self.reaches[row].iter_mut().enumerate() {
                let term = a * self.columns[column].range.ends[side ^ usize::from(a < 0.0)];
                if term.is_finite() { reach.sum += term } else { reach.infinite += 1 }
            }
        }
    }

    /// Makes a bound of a row with one entry, frees the ends that a row cannot reach, and fixes the columns of one that it
    /// only just reaches. A conflict is left for the simplex to find.
    fn tidy_row(&mut self, index: usize) {
        if self.rows[index].entries.is_empty() {
            return;
        }
        self.drop_fixed(index);
        let Row { entries, range } = &mut self.rows[index];
        let reach = |side: usize| Some(self.reaches[index][side]).filter(|reach| reach.infinite == 0).map(|r| r.sum);
        let forced = (0..2).find(|&side| reach(side).is_some_and(|sum| is_same(sum, range.ends[1 - side])));
        if let [(column, a)] = entries[..] {
            let (implied, own) = (range.mapped(0.0, 1.0 / a), &mut self.columns[column].range);
            if !(0..2).all(|side| own.admits(side, implied.ends[1 - side])) {
                return;
            }
            for side in 0..2 {
                if implied.is_point() || !implied.admits(side, own.ends[side]) {
                    (own.ends[side], own.origins[side]) = (implied.ends[side], implied.origins[side]);
                }
            }
        } else if let Some(side) = forced {
            for (column, a) in std::mem::take(entries) {
                self.fix(column, side ^ usize::from(a < 0.0));
            }
        } else {
            for (side, free) in [f64::NEG_INFINITY, f64::INFINITY].into_iter().enumerate() {
                if !range.is_point() && reach(side).is_some_and(|sum| range.admits(side, sum)) {
                    range.ends[side] = free;
                }
            }
            if range.ends.iter().any(|end| end.is_finite()) {
                return;
            }
        }
        self.rows[index].entries.clear();
        self.removed += 1;
    }

    fn fix(&mut self, column: usize, side: usize) {
        let Column { range, fate, .. } = &mut self.columns[column];
        *fate = Fate::Fixed(range.ends[side]);
        self.tight.push(range.origins[side]);
        self.removed += 1;
    }

    /// Fixes each column that has one value, or that neither its cost nor any row keeps from one of its ends.
    fn fix_columns(&mut self) {
        let mut is_kept_from: Vec<[bool; 2]> =
            self.columns.iter().map(|own| [own.cost < 0.0, own.cost > 0.0]).collect();
        for Row { entries, range } in &self.rows {
            for &(column, a) in entries {
                (0..2)
                    .for_each(|side| is_kept_from[column][side ^ usize::from(a < 0.0)] |= range.ends[side].is_finite());
            }
        }
        for (column, is_kept_from) in is_kept_from.into_iter().enumerate() {
            let Column { range, fate, .. } = self.columns[column];
            let side = (0..2).find(|&side| range.is_point() || (!is_kept_from[side] && range.ends[side].is_finite()));
            if let (Fate::Kept, Some(side)) = (fate, side) {
                self.fix(column, side);
            }
        }
    }

    /// Solves an equality for one of its columns, if that removes a row. Returns the work done.
    fn substitute_in(&mut self, index: usize) -> usize {
        let Row { entries, range } = &self.rows[index];
        if entries.len() < 2 || !range.is_point() {
            return 0;
        }
        let least = THRESHOLD * entries.iter().fold(0.0, |largest, entry| larger(largest, entry.1.abs()));
        let (mut best, mut work) = (None::<(usize, usize, f64, bool)>, 0);
        for &(column, a) in entries.iter().filter(|entry| entry.1.abs() >= least) {
            let holders = &self.holders[column];
            let fill = ((holders.len() - 1) * (entries.len() - 1)).saturating_sub(holders.len() + entries.len() - 1);
            if fill > MOST_FILL || best.is_some_and(|best| best.0 <= holders.len()) {
                continue;
            }
            let read: usize =
                holders.iter().filter(|&&row| row != index).map(|&row| self.rows[row].entries.len()).sum();
            if read <= MOST_READ {
                work += 10 + 2 * read;
                let is_free = self.is_implied_free(column, index, a);
                best = if is_free || entries.len() == 2 { Some((holders.len(), column, a, is_free)) } else { best };
            }
        }
        if let Some((_, column, a, is_free)) = best {
            self.substitute(index, column, a, is_free);
        }
        work
    }

    /// Whether the rows keep a column within its bounds. It has the entry `a` in the row `own`.
    fn is_implied_free(&self, column: usize, own: usize, a: f64) -> bool {
        let bounds = self.columns[column].range;
        let mut is_implied = bounds.ends.map(f64::is_infinite);
        for &index in &self.holders[column] {
            let row = &self.rows[index];
            let entry = if index == own { Some(a) } else { entry_of(row, column) };
            let Some(a) = entry else { continue };
            for (side, is_implied) in is_implied.iter_mut().enumerate() {
                let end = side ^ usize::from(a < 0.0);
                let rest = self.reaches[index][1 - end].without(a * bounds.ends[1 - side]);
                *is_implied |= rest.is_some_and(|rest| bounds.admits(side, (row.range.ends[end] - rest) / a));
            }
        }
        is_implied == [true; 2]
    }

    /// Unless the column `is_free`, its bounds take the row's place.
    fn substitute(&mut self, index: usize, column: usize, pivot: f64, is_free: bool) {
        let mut rest = std::mem::take(&mut self.rows[index].entries);
        rest.retain(|entry| entry.0 != column);
        let Range { ends: [side, _], origins: [origin, _] } = self.rows[index].range;
        self.tight.push(origin);
        for holder in std::mem::take(&mut self.holders[column]) {
            let row = &mut self.rows[holder];
            let Some(times) = entry_of(row, column).map(|a| a / pivot) else { continue };
            rest.iter().for_each(|&(other, a)| self.dense[other] = -times * a);
            row.entries.retain_mut(|(other, a)| {
                let change = std::mem::take(&mut self.dense[*other]);
                *a += change;
                *other != column && a.abs() > SAME * change.abs()
            });
            for &(other, _) in &rest {
                let fill = std::mem::take(&mut self.dense[other]);
                if fill != 0.0 {
                    row.entries.push((other, fill));
                    self.holders[other].push(holder);
                }
            }
            row.range = row.range.mapped(-times * side, 1.0);
            self.measure(holder);
        }
        let times = self.columns[column].cost / pivot;
        rest.iter().for_each(|&(other, a)| self.columns[other].cost -= times * a);
        self.columns[column].fate = Fate::Substituted;
        self.removed += 2;
        if is_free {
            for (other, _) in rest {
                let holders = &mut self.holders[other];
                holders.iter().take(MOST_READ).position(|&row| row == index).map(|place| holders.swap_remove(place));
            }
        } else {
            self.rows[index] = Row { entries: rest, range: self.columns[column].range.mapped(side, -pivot) };
            self.measure(index);
        }
    }
}

fn entry_of(row: &Row, column: usize) -> Option<f64> {
    row.entries.iter().find(|entry| entry.0 == column).map(|entry| entry.1)
}
