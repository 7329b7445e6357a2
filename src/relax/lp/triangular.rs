//! The two solves with the factors, each done in the way that suits its size and its density of late.

use super::factor::{Factor, NEGLIGIBLE, NOISE, less};
use super::index::Index;
use super::sparse::Sparse;

/// Past this density, to run through every entry takes less time than to find those that count.
const DENSE: f64 = 0.25;
/// The weight of the latest solve in a density.
const RECENCY: f64 = 0.2;

impl Factor {
    /// Writes the loaded vector as a combination of the tight limits' normals: (limit, weight).
    pub fn combine(&mut self, combination: &mut Sparse) {
        combination.clear();
        self.spike.clear();
        if !self.is_large {
            self.combine_flat();
            return self.take_weights(self.dense.len(), combination);
        }
        let reached = if self.index.densities[0] > DENSE {
            self.combine_densely(combination)
        } else {
            self.combine_by_lines(combination);
            self.index.reached.len()
        };
        self.note_density(0, reached);
    }

    /// Finds the steps that make the requested changes: the first as (column, change), and the second in `second`.
    /// Before an update, the first asks for a change in the `leaving` pivot alone.
    pub fn step(&mut self, leaving: Option<u32>, first: &mut Sparse, units: &[f64]) {
        first.clear();
        self.eta.clear();
        if !self.is_large {
            return self.step_flat(leaving, first, units);
        }
        if self.index.densities[1] > DENSE {
            self.pass_on_bounds();
            self.step_flat(leaving, first, units);
            (self.index.is_all_written, self.index.last_work) = (true, self.flat_work() + self.dense.len());
            self.note_density(1, self.second.iter().filter(|change| change.abs() > NOISE).count().max(first.len()));
        } else {
            self.step_by_lines(leaving, first, units);
            self.note_density(1, self.index.written.len());
        }
    }

    /// Gives the number of pivots reached.
    fn combine_densely(&mut self, combination: &mut Sparse) -> usize {
        self.combine_flat();
        let (mut reached, mut work) = (0, self.flat_work());
        let Index { upper, bounds, bound_entries, marks, .. } = &mut self.index;
        marks.clear();
        for (pivot, &entries) in bound_entries.iter().enumerate().skip(*bounds) {
            let times = self.dense[pivot] * self.reciprocals[pivot];
            if times.abs() > NEGLIGIBLE {
                let line = &upper.columns.line(pivot)[..entries as usize];
                line.iter().for_each(|&(row, value)| self.dense[row as usize] -= value * times);
                (reached, work) = (reached + 1, work + 4 + line.len());
            }
        }
        self.index.last_work = work;
        self.take_weights(self.dense.len(), combination);
        reached
    }

    /// Does the part of a step that the flat list of U leaves out.
    fn pass_on_bounds(&mut self) {
        let (Index { upper, bounds, marks, .. }, mut next) = (&mut self.index, 0);
        while let Some(pivot) = marks.first_from(next).filter(|pivot| pivot < bounds) {
            next = pivot + 1;
            let pair = self.pairs[pivot].map(|value| value * self.reciprocals[pivot]);
            for &(column, value) in upper.rows.line(pivot) {
                self.pairs[column as usize] = less(self.pairs[column as usize], value, pair);
            }
        }
        marks.clear();
    }

    fn flat_work(&self) -> usize {
        self.size() + self.upper.len() - self.index.upper.columns.entries.len()
    }

    fn note_density(&mut self, solve: usize, reached: usize) {
        // A flat solve also makes a few passes over the bounds.
        let pivots = self.dense.len() - 3 * self.index.bounds / 4;
        let density = &mut self.index.densities[solve];
        *density += RECENCY * (reached as f64 / pivots as f64 - *density);
    }
}
