//! Solves with B, whose columns are the tight limits' normals: B = LU, with Forrest-Tomlin updates.
//!
//! Everything is numbered by pivot. An update retires one pivot and appends another, and leaves the retired pivot's
//! entries where they are, to be multiplied by zero. Nothing is overwritten, so updates can be undone by truncation.

use super::index::{Entry, Index};
use super::sparse::{Lines, Sparse};

/// Smaller entries of a solution are rounding noise.
pub const NOISE: f64 = 1e-14;

/// Smaller entries are left out of an update.
pub const NEGLIGIBLE: f64 = 1e-18;

/// From this many columns on, a solve visits only the pivots that it reaches.
const LARGE: usize = 100;
/// Each update costs some accuracy.
const MOST_UPDATES: usize = 100;
/// Of a factorisation.
const WORK_PER_ENTRY: usize = 20;

/// Two right-hand sides, which SIMD solves for the price of one.
pub type Pair = [f64; 2];

#[inline]
pub fn less(from: Pair, times: f64, pair: Pair) -> Pair {
    [from[0] - times * pair[0], from[1] - times * pair[1]]
}

#[derive(Clone, Default)]
pub struct Factor {
    /// By pivot: the tight limit, and for the pivots before any update the LP's column.
    pub limit_of: Vec<u32>,
    pub column_of: Vec<u32>,
    pub pivot_of_column: Vec<u32>,
    /// Of U's diagonal, and zero once retired.
    pub reciprocals: Vec<f64>,
    /// In the order of their columns. A large LP keeps the bounds' rows of U in `index` alone.
    pub lower: Vec<Entry>,
    pub upper: Vec<Entry>,
    /// By update: the new column of U, the multiples of other rows that cleared the retired row, and the retired pivot
    /// with its reciprocal.
    pub spikes: Lines,
    pub row_etas: Lines,
    pub retired: Vec<(u32, f64)>,
    /// What the last solves left for [`Factor::update`].
    pub spike: Sparse,
    pub eta: Sparse,
    /// By pivot, and all zero between solves.
    pub dense: Vec<f64>,
    pub pairs: Vec<Pair>,
    /// By column, in its own units: the second solution of the last [`Factor::step`].
    pub second: Vec<f64>,
    pub is_large: bool,
    /// For a large LP alone.
    pub index: Index,
}

impl Factor {
    pub fn clear(&mut self, columns: usize) {
        self.limit_of.clear();
        self.column_of.clear();
        self.pivot_of_column.clear();
        self.pivot_of_column.resize(columns, u32::MAX);
        self.reciprocals.clear();
        self.lower.clear();
        self.upper.clear();
        self.index.upper.columns.clear();
        self.spikes.clear();
        self.row_etas.clear();
        self.retired.clear();
        self.dense.resize(columns, 0.0);
        self.pairs.resize(columns, [0.0; 2]);
        self.second.resize(columns, 0.0);
        self.index.is_all_written = true;
        self.is_large = columns >= LARGE;
    }

    /// To be called once the last pivot is closed.
    pub fn finish(&mut self) {
        if self.is_large {
            self.index.build(&self.lower, &self.upper, &self.limit_of);
            self.upper.retain(|entry| entry.row as usize >= self.index.bounds);
        }
    }

    pub fn updates(&self) -> usize {
        self.retired.len()
    }

    fn entries(&self) -> usize {
        self.lower.len() + self.upper.len().max(self.index.upper.columns.entries.len())
    }

    /// Whether solves have slowed enough to pay for a factorisation.
    pub fn is_worn(&self) -> bool {
        let fresh = self.entries() + self.column_of.len();
        let added = self.spikes.entries.len() + self.row_etas.entries.len() + 20 * self.updates();
        if self.is_large {
            // Solves have taken about updates · added longer, in all, than they would have on fresh factors.
            return self.updates() >= 2 * MOST_UPDATES || self.updates() * added > WORK_PER_ENTRY * fresh;
        }
        self.updates() >= MOST_UPDATES || added > 2 * fresh + 100
    }

    /// The work of the last solve, roughly.
    pub fn work(&self) -> usize {
        if self.is_large { self.index.last_work } else { self.size() }
    }

    /// The work of a solve that runs through everything.
    pub fn size(&self) -> usize {
        let entries = self.entries() + self.spikes.entries.len() + self.row_etas.entries.len();
        20 + 2 * self.dense.len() + 10 * self.updates() + entries
    }

    /// The limits that are tight.
    pub fn tight(&self) -> impl Iterator<Item = usize> {
        self.limit_of.iter().zip(&self.reciprocals).filter(|pair| *pair.1 != 0.0).map(|pair| *pair.0 as usize)
    }

    /// Adds to the right-hand side of the next [`Factor::combine`].
    #[inline]
    pub fn load(&mut self, column: usize, value: f64) {
        let pivot = self.pivot_of_column[column];
        self.dense[pivot as usize] += value;
        if self.is_large && value != 0.0 {
            self.index.marks.insert(pivot);
        }
    }

    /// Asks the next [`Factor::step`] to change a tight limit's value, in the first or the second of its two solves.
    #[inline]
    pub fn request(&mut self, pivot: u32, lane: usize, change: f64) {
        self.pairs[pivot as usize][lane] = change;
        if self.is_large && change != 0.0 {
            self.index.marks.insert(pivot);
        }
    }

    /// Puts the limit last combined in the place of the pivot last stepped along, where its combination had `weight`.
    /// Returns its pivot, or nothing, with no change, if the two solves disagree by more than `tolerance`.
    pub fn update(&mut self, leaving: u32, entering: usize, weight: f64, tolerance: f64) -> Option<u32> {
        self.spike.iter().for_each(|&(pivot, value)| self.dense[pivot as usize] = value);
        let cleared: f64 = self.eta.iter().map(|&(pivot, multiple)| multiple * self.dense[pivot as usize]).sum();
        let diagonal = self.dense[leaving as usize] - cleared;
        self.spike.iter().for_each(|&(pivot, _)| self.dense[pivot as usize] = 0.0);
        let reciprocal = self.reciprocals[leaving as usize];
        let agrees = (diagonal * reciprocal - weight).abs() <= tolerance * weight.abs();
        if !agrees {
            return None;
        }
        let pivot = self.dense.len() as u32;
        self.spikes.entries.extend(self.spike.iter().filter(|entry| entry.0 != leaving));
        self.spikes.close();
        self.row_etas.entries.extend_from_slice(&self.eta);
        self.row_etas.close();
        self.retired.push((leaving, reciprocal));
        self.reciprocals[leaving as usize] = 0.0;
        self.reciprocals.push(1.0 / diagonal);
        self.limit_of.push(entering as u32);
        self.dense.push(0.0);
        self.pairs.push([0.0; 2]);
        self.index.marks.allow(self.pairs.len());
        Some(pivot)
    }

    /// Undoes all but the first `updates` updates.
    pub fn rewind(&mut self, updates: usize) {
        for (pivot, reciprocal) in self.retired.drain(updates..) {
            self.reciprocals[pivot as usize] = reciprocal;
        }
        let pivots = self.column_of.len() + updates;
        self.spikes.truncate(updates);
        self.row_etas.truncate(updates);
        self.reciprocals.truncate(pivots);
        self.limit_of.truncate(pivots);
        self.dense.truncate(pivots);
        self.pairs.truncate(pivots);
    }
}
