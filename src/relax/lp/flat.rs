//! The two solves where the LP is small or their solutions are dense.
//!
//! A line of L or U has two or three entries, so a loop over lines would spend its time on mispredicted branches.
//! Each triangle is one flat list instead, and a solve runs through all of it.

use super::factor::{Factor, NEGLIGIBLE, NOISE, less};
use super::sparse::{Sparse, pack};

impl Factor {
    /// Leaves the combination in `dense`, less the reciprocals.
    pub fn combine_flat(&mut self) {
        let dense = &mut self.dense[..];
        let reciprocals = &self.reciprocals[..dense.len()];
        for entry in &self.lower {
            dense[entry.row as usize] -= entry.value * dense[entry.column as usize];
        }
        let first_update = self.column_of.len();
        for (update, &(retired, _)) in self.retired.iter().enumerate() {
            let terms = self.row_etas.line(update).iter().map(|&(pivot, value)| value * dense[pivot as usize]);
            dense[first_update + update] = dense[retired as usize] - terms.sum::<f64>();
            dense[retired as usize] = 0.0;
        }
        pack((0..dense.len() as u32).zip(dense.iter().copied()), NEGLIGIBLE, &mut self.spike);
        for update in (0..self.retired.len()).rev() {
            let times = dense[first_update + update] * reciprocals[first_update + update];
            if times != 0.0 {
                self.spikes.line(update).iter().for_each(|&(pivot, value)| dense[pivot as usize] -= value * times);
            }
        }
        for entry in self.upper.iter().rev() {
            let column = entry.column as usize;
            dense[entry.row as usize] -= entry.value * reciprocals[column] * dense[column];
        }
    }

    /// Moves the first `count` pivots' weights from `dense` to `combination`.
    pub fn take_weights(&mut self, count: usize, combination: &mut Sparse) {
        let weights = self.dense[..count].iter().zip(&self.reciprocals).map(|(value, reciprocal)| value * reciprocal);
        pack(self.limit_of.iter().copied().zip(weights), NOISE, combination);
        self.dense[..count].fill(0.0);
    }

    pub fn step_flat(&mut self, leaving: Option<u32>, first: &mut Sparse, units: &[f64]) {
        let pairs = &mut self.pairs[..];
        let reciprocals = &self.reciprocals[..pairs.len()];
        let first_update = self.column_of.len();
        for entry in &self.upper {
            let (row, column) = (entry.row as usize, entry.column as usize);
            pairs[column] = less(pairs[column], entry.value * reciprocals[row], pairs[row]);
        }
        for (pair, reciprocal) in pairs[..first_update].iter_mut().zip(reciprocals) {
            *pair = pair.map(|value| value * reciprocal);
        }
        for pivot in first_update..pairs.len() {
            let spike = self.spikes.line(pivot - first_update).iter();
            let rest = spike.fold(pairs[pivot], |rest, &(row, value)| less(rest, value, pairs[row as usize]));
            pairs[pivot] = rest.map(|value| value * reciprocals[pivot]);
        }
        if let Some(leaving) = leaving {
            let scale = -1.0 / pairs[leaving as usize][0];
            let multiples = pairs[leaving as usize + 1..].iter().map(|pair| pair[0] * scale);
            pack((leaving + 1..pairs.len() as u32).zip(multiples), NEGLIGIBLE, &mut self.eta);
        }
        for (update, &(retired, _)) in self.retired.iter().enumerate().rev() {
            let pair = std::mem::take(&mut pairs[first_update + update]);
            pairs[retired as usize] = pair;
            if pair != [0.0; 2] {
                for &(pivot, value) in self.row_etas.line(update) {
                    pairs[pivot as usize] = less(pairs[pivot as usize], value, pair);
                }
            }
        }
        for entry in self.lower.iter().rev() {
            let column = entry.column as usize;
            pairs[column] = less(pairs[column], entry.value, pairs[entry.row as usize]);
        }
        pack(self.column_of.iter().zip(&*pairs).map(|(&column, pair)| (column, pair[0])), NOISE, first);
        for ((change, &pivot), unit) in self.second.iter_mut().zip(&self.pivot_of_column).zip(units) {
            *change = pairs[pivot as usize][1] * unit;
        }
        pairs.fill([0.0; 2]);
    }
}
