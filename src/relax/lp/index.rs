//! L and U by lines, for the solves of a large LP, which visit only the pivots that their right-hand side reaches.

use super::marks::Marks;
use super::sparse::{Lines, Sparse};

/// An entry of L or U off the diagonal.
#[derive(Clone, Copy, Default)]
pub struct Entry {
    pub row: u32,
    pub column: u32,
    pub value: f64,
}

#[derive(Clone, Default)]
pub struct Triangle {
    pub columns: Lines,
    pub rows: Lines,
}

impl Triangle {
    /// `entries` are in the order of their columns.
    fn build(&mut self, entries: &[Entry], pivots: usize) {
        self.columns.clear();
        let mut entries = entries.iter().peekable();
        for pivot in 0..pivots as u32 {
            while let Some(entry) = entries.next_if(|entry| entry.column == pivot) {
                self.columns.entries.push((entry.row, entry.value));
            }
            self.columns.close();
        }
        self.rows.transpose_from(&self.columns, pivots);
    }
}

#[derive(Clone, Default)]
pub struct Index {
    pub lower: Triangle,
    pub upper: Triangle,
    /// How many of the first pivots are columns' bounds, and by pivot how many of the first entries of U are theirs.
    pub bounds: usize,
    pub bound_entries: Vec<u32>,
    /// The pivots at which the right-hand side in hand may not be zero.
    pub marks: Marks,
    /// The pivots that a combination has reached, with their weights.
    pub reached: Sparse,
    /// The columns at which the second solution of the last step may not be zero.
    pub written: Vec<u32>,
    pub is_all_written: bool,
    /// Of late: the share of the pivots that a combination has reached, and that a step has. Bounds do not count.
    pub densities: [f64; 2],
    pub last_work: usize,
}

impl Index {
    /// `limit_of` gives each pivot's limit.
    pub fn build(&mut self, lower: &[Entry], upper: &[Entry], limit_of: &[u32]) {
        let pivots = limit_of.len();
        self.lower.build(lower, pivots);
        self.upper.build(upper, pivots);
        self.bounds = limit_of.iter().take_while(|&&limit| (limit as usize) < pivots).count();
        let is_bound = |entry: &&(u32, f64)| (entry.0 as usize) < self.bounds;
        let count = |pivot| self.upper.columns.line(pivot).iter().take_while(is_bound).count() as u32;
        self.bound_entries.clear();
        self.bound_entries.extend((0..pivots).map(count));
        self.marks.allow(pivots);
    }
}
