//! Factoring the tight limits: bounds first, then singletons, then Markowitz elimination on what is left.
//!
//! "Row" and "column" mean those of the LP. Rows that prove dependent are released, and columns left without a pivot are
//! held at a bound, so any choice of tight limits becomes a basis.

use super::factor::Factor;
use super::index::Entry;
use super::sparse::{Lines, Sparse};
use crate::base::interval::larger;

const SINGULAR: f64 = 1e-11;

/// A pivot is at least this share of the largest entry left in its row.
const THRESHOLD: f64 = 0.1;

pub const UNPIVOTED: u32 = u32::MAX;
/// A smaller pivot that is alone in its column waits for the nucleus, where it is weighed against its row.
const LEAST_SINGLETON: f64 = 1e-4;
/// A smaller multiple changes nothing in a scaled row.
const NEGLIGIBLE: f64 = 1e-16;

#[derive(Clone, Default)]
pub struct Elimination {
    /// The tight rows: their limits, their scaled entries in basic columns, and in the other columns.
    pub limits: Vec<u32>,
    pub rows: Lines,
    pub bound_parts: Lines,
    columns: Lines,
    /// The entries not yet eliminated: zero once pivoted.
    row_counts: Vec<u32>,
    column_counts: Vec<u32>,
    singletons: Vec<u32>,
    /// The nucleus: its rows, each with what is left of it and what has gone to U, and by column the rows that have it.
    open_rows: Vec<u32>,
    remainders: Vec<Sparse>,
    finished: Vec<Sparse>,
    holders: Vec<Vec<u32>>,
    /// By column, and all zero between uses.
    multiples: Vec<f64>,
    is_met: Vec<bool>,
}

impl Factor {
    /// Adds (earlier pivot, value) to the column of the pivot to come.
    fn add_to_upper(&mut self, entries: &[(u32, f64)]) {
        let column = self.limit_of.len() as u32;
        self.upper.extend(entries.iter().map(|&(row, value)| Entry { row, column, value }));
    }

    /// Until the last pivot is closed, the rows of L are numbered by the LP's columns.
    pub fn close_pivot(&mut self, limit: u32, column: u32, diagonal: f64) {
        self.pivot_of_column[column as usize] = self.limit_of.len() as u32;
        self.limit_of.push(limit);
        self.column_of.push(column);
        self.reciprocals.push(1.0 / diagonal);
    }
}

impl Elimination {
    /// Pivots where either the row or the column has no other entry left, so that nothing fills in.
    fn pivot_on_singleton(&mut self, factor: &mut Factor, row: usize, column: u32, diagonal: f64) {
        factor.add_to_upper(self.bound_parts.line(row));
        let pivot = factor.limit_of.len() as u32;
        for &(other, value) in self.rows.line(row).iter().filter(|entry| entry.0 != column) {
            match factor.pivot_of_column[other as usize] {
                UNPIVOTED => {
                    factor.lower.push(Entry { row: other, column: pivot, value: value / diagonal });
                    self.column_counts[other as usize] -= 1;
                    if self.column_counts[other as usize] == 1 {
                        self.singletons.push(other);
                    }
                }
                earlier => factor.upper.push(Entry { row: earlier, column: pivot, value }),
            }
        }
        factor.close_pivot(self.limits[row], column, diagonal);
        (self.row_counts[row], self.column_counts[column as usize]) = (0, 0);
    }

    pub fn take_singletons(&mut self, factor: &mut Factor) {
        let (rows, columns) = (self.limits.len(), factor.pivot_of_column.len());
        self.columns.transpose_from(&self.rows, columns);
        self.row_counts.clear();
        self.row_counts.extend((0..rows).map(|row| self.rows.line(row).len() as u32));
        self.column_counts.clear();
        self.column_counts.extend((0..columns).map(|column| self.columns.line(column).len() as u32));

        self.singletons.clear();
        self.singletons.extend((0..rows as u32).filter(|&row| self.row_counts[row as usize] == 1));
        while let Some(row) = self.singletons.pop() {
            let mut entries = self.rows.line(row as usize).iter();
            let left = entries.find(|entry| factor.pivot_of_column[entry.0 as usize] == UNPIVOTED);
            let Some(&(column, diagonal)) = left.filter(|entry| entry.1.abs() > SINGULAR) else { continue };
            self.pivot_on_singleton(factor, row as usize, column, diagonal);
            for &(other, _) in self.columns.line(column as usize) {
                let count = &mut self.row_counts[other as usize];
                *count = count.saturating_sub(1);
                if *count == 1 {
                    self.singletons.push(other);
                }
            }
        }

        self.singletons.extend((0..columns as u32).filter(|&column| self.column_counts[column as usize] == 1));
        while let Some(column) = self.singletons.pop() {
            let left = self.columns.line(column as usize).iter().find(|entry| self.row_counts[entry.0 as usize] > 0);
            if let Some(&(row, diagonal)) = left.filter(|entry| entry.1.abs() > LEAST_SINGLETON) {
                self.pivot_on_singleton(factor, row as usize, column, diagonal);
            }
        }
    }

    pub fn load_nucleus(&mut self, factor: &Factor) {
        let (rows, columns) = (self.limits.len(), factor.pivot_of_column.len());
        self.open_rows.clear();
        self.open_rows.extend((0..rows as u32).filter(|&row| self.row_counts[row as usize] > 0));
        if self.open_rows.is_empty() {
            return;
        }
        self.remainders.resize_with(rows.max(self.remainders.len()), Vec::new);
        self.finished.resize_with(rows.max(self.finished.len()), Vec::new);
        self.holders.resize_with(columns, Vec::new);
        self.holders.iter_mut().for_each(Vec::clear);
        self.multiples.resize(columns, 0.0);
        self.is_met.resize(columns, false);
        for &row in &self.open_rows {
            let (remainder, finished) = (&mut self.remainders[row as usize], &mut self.finished[row as usize]);
            remainder.clear();
            finished.clear();
            for &(column, value) in self.rows.line(row as usize) {
                match factor.pivot_of_column[column as usize] {
                    UNPIVOTED => {
                        remainder.push((column, value));
                        self.holders[column as usize].push(row);
                    }
                    pivot => finished.push((pivot, value)),
                }
            }
        }
    }

    /// The row's stable entry that causes the least fill: (Markowitz count, place in the row).
    fn best_entry(&self, row: u32) -> Option<(usize, usize)> {
        let remainder = &self.remainders[row as usize];
        let largest = remainder.iter().fold(0.0, |largest, entry| larger(largest, entry.1.abs()));
        let least = larger(SINGULAR, THRESHOLD * largest);
        let stable = remainder.iter().enumerate().filter(|(_, entry)| entry.1.abs() >= least);
        stable.map(|(place, entry)| ((self.holders[entry.0 as usize].len() - 1) * (remainder.len() - 1), place)).min()
    }

    pub fn is_finished(&self) -> bool {
        self.open_rows.is_empty()
    }

    /// Closes one row of the nucleus, and returns the work done. A column that the last pivot left alone in its row
    /// comes first, and then the shortest row.
    pub fn eliminate_one(&mut self, factor: &mut Factor) -> usize {
        let mut work = 40 + self.open_rows.len();
        while let Some(column) = self.singletons.pop() {
            if let [row] = self.holders[column as usize][..]
                && let Some((0, place)) = self.best_entry(row)
            {
                self.open_rows.retain(|&open| open != row);
                return work + self.pivot_on(factor, row as usize, place);
            }
        }
        let (mut shortest, mut length) = (0, usize::MAX);
        for (place, &row) in self.open_rows.iter().enumerate() {
            if self.remainders[row as usize].len() < length {
                (shortest, length) = (place, self.remainders[row as usize].len());
                if length <= 2 {
                    break;
                }
            }
        }
        let row = self.open_rows.swap_remove(shortest);
        match self.best_entry(row) {
            Some((_, place)) => work += self.pivot_on(factor, row as usize, place),
            None => self.withdraw(row as usize),
        }
        work
    }

    fn withdraw(&mut self, row: usize) {
        for &(column, _) in &self.remainders[row] {
            let holders = &mut self.holders[column as usize];
            if let Some(place) = holders.iter().position(|&holder| holder as usize == row) {
                holders.swap_remove(place);
            }
            if holders.len() == 1 {
                self.singletons.push(column);
            }
        }
    }

    fn pivot_on(&mut self, factor: &mut Factor, row: usize, place: usize) -> usize {
        self.withdraw(row);
        let (column, diagonal) = self.remainders[row].swap_remove(place);
        let pivot = factor.limit_of.len() as u32;
        let mut multiples = std::mem::take(&mut self.remainders[row]);
        multiples.retain_mut(|entry| {
            entry.1 /= diagonal;
            entry.1.abs() > NEGLIGIBLE
        });
        factor.lower.extend(multiples.iter().map(|&(row, value)| Entry { row, column: pivot, value }));
        factor.add_to_upper(self.bound_parts.line(row));
        factor.add_to_upper(&self.finished[row]);
        factor.close_pivot(self.limits[row], column, diagonal);

        multiples.iter().for_each(|&(other, multiple)| self.multiples[other as usize] = multiple);
        let mut work = 0;
        while let Some(holder) = self.holders[column as usize].pop() {
            let remainder = &mut self.remainders[holder as usize];
            let Some(place) = remainder.iter().position(|entry| entry.0 == column) else { continue };
            let times = remainder.swap_remove(place).1;
            if times.abs() <= NEGLIGIBLE {
                continue;
            }
            self.finished[holder as usize].push((pivot, times));
            multiples.iter().for_each(|&(other, _)| self.is_met[other as usize] = false);
            for (other, value) in remainder.iter_mut() {
                *value -= times * self.multiples[*other as usize];
                self.is_met[*other as usize] = true;
            }
            for &(other, multiple) in multiples.iter().filter(|entry| !self.is_met[entry.0 as usize]) {
                remainder.push((other, -times * multiple));
                self.holders[other as usize].push(holder);
            }
            work += 20 + 4 * remainder.len();
        }
        multiples.iter().for_each(|&(other, _)| self.multiples[other as usize] = 0.0);
        self.remainders[row] = multiples;
        work
    }
}
