//! The two solves of a large LP. Most of a solution is zero there, so they visit only the pivots that are marked, and
//! mark those that they change.

use super::factor::{Factor, NEGLIGIBLE, NOISE, less};
use super::index::Index;
use super::sparse::Sparse;
use std::mem::take;

/// What cancellation leaves below this is not passed on, or it would fill the solution.
const CANCELLED: f64 = 1e-16;
/// The work of visiting a pivot, with its mispredicted branch, and of one entry.
const VISIT: usize = 12;
const ENTRY: usize = 2;

impl Factor {
    pub fn combine_by_lines(&mut self, combination: &mut Sparse) {
        let (dense, Index { lower, upper, bounds, bound_entries, marks, reached, .. }) =
            (&mut self.dense[..], &mut self.index);
        let (first_update, mut next, mut work) = (self.column_of.len(), 0, self.row_etas.entries.len());
        while let Some(pivot) = marks.first_from(next) {
            next = pivot + 1;
            let times = dense[pivot];
            if times.abs() > NEGLIGIBLE {
                for &(row, value) in lower.columns.line(pivot) {
                    dense[row as usize] -= value * times;
                    marks.insert(row);
                }
                work += VISIT + ENTRY * lower.columns.line(pivot).len();
            }
        }
        for (update, &(retired, _)) in self.retired.iter().enumerate() {
            let terms = self.row_etas.line(update).iter().map(|&(pivot, value)| value * dense[pivot as usize]);
            let cleared: f64 = terms.sum();
            let value = take(&mut dense[retired as usize]) - cleared;
            if value != 0.0 {
                dense[first_update + update] = value;
                marks.insert((first_update + update) as u32);
            }
        }
        next = 0;
        while let Some(pivot) = marks.first_from(next) {
            next = pivot + 1;
            self.spike.extend((dense[pivot].abs() > NEGLIGIBLE).then_some((pivot as u32, dense[pivot])));
        }
        let (mut most, mut entries) = (dense.len(), 0);
        reached.clear();
        while let Some(pivot) = marks.take_last(*bounds, most) {
            most = pivot;
            let times = take(&mut dense[pivot]) * self.reciprocals[pivot];
            if times.abs() > CANCELLED {
                let line = match pivot.checked_sub(first_update) {
                    Some(update) => self.spikes.line(update),
                    None => {
                        reached.push((pivot as u32, times));
                        entries += bound_entries[pivot] as usize;
                        &upper.columns.line(pivot)[bound_entries[pivot] as usize..]
                    }
                };
                for &(row, value) in line {
                    dense[row as usize] -= value * times;
                    marks.insert(row);
                }
                combination.extend((times.abs() > NOISE).then_some((self.limit_of[pivot], times)));
                work += VISIT + ENTRY * line.len();
            }
        }
        self.index.last_work = work + 10 * self.retired.len() + dense.len() / 16;
        self.weigh_bounds(entries, combination);
    }

    /// The last part of a combination, and in a wide LP the longest. Nothing follows from a bound's weight, so where many
    /// have one it is faster to mark none and look at all.
    fn weigh_bounds(&mut self, entries: usize, combination: &mut Sparse) {
        let (dense, Index { upper, bounds, bound_entries, marks, reached, last_work, .. }) =
            (&mut self.dense[..], &mut self.index);
        let line = |pivot: u32| &upper.columns.line(pivot as usize)[..bound_entries[pivot as usize] as usize];
        if VISIT * entries > 2 * *bounds {
            for &(pivot, times) in &*reached {
                line(pivot).iter().for_each(|&(row, value)| dense[row as usize] -= value * times);
            }
            marks.clear();
            *last_work += entries + *bounds;
            return self.take_weights(self.index.bounds, combination);
        }
        for &(pivot, times) in &*reached {
            for &(row, value) in line(pivot) {
                dense[row as usize] -= value * times;
                marks.insert(row);
            }
        }
        let mut most = *bounds;
        while let Some(pivot) = marks.take_last(0, most) {
            most = pivot;
            let weight = take(&mut dense[pivot]) * self.reciprocals[pivot];
            combination.extend((weight.abs() > NOISE).then_some((self.limit_of[pivot], weight)));
        }
        *last_work += 6 * entries;
    }

    pub fn step_by_lines(&mut self, leaving: Option<u32>, first: &mut Sparse, units: &[f64]) {
        let (pairs, Index { lower, upper, marks, written, is_all_written, .. }) =
            (&mut self.pairs[..], &mut self.index);
        let (first_update, mut next, mut work) = (self.column_of.len(), 0, self.spikes.entries.len());
        let matters = |pair: [f64; 2]| pair[0].abs() + pair[1].abs() > CANCELLED;
        while let Some(pivot) = marks.first_from(next).filter(|&pivot| pivot < first_update) {
            next = pivot + 1;
            let pair = pairs[pivot].map(|value| value * self.reciprocals[pivot]);
            pairs[pivot] = if matters(pair) { pair } else { [0.0; 2] };
            if matters(pair) {
                for &(column, value) in upper.rows.line(pivot) {
                    pairs[column as usize] = less(pairs[column as usize], value, pair);
                    marks.insert(column);
                }
                work += VISIT + ENTRY * upper.rows.line(pivot).len();
            }
        }
        for pivot in first_update..pairs.len() {
            let spike = self.spikes.line(pivot - first_update).iter();
            let rest = spike.fold(pairs[pivot], |rest, &(row, value)| less(rest, value, pairs[row as usize]));
            pairs[pivot] = rest.map(|value| value * self.reciprocals[pivot]);
            if pairs[pivot] != [0.0; 2] {
                marks.insert(pivot as u32);
            }
        }
        if let Some(leaving) = leaving {
            let scale = -1.0 / pairs[leaving as usize][0];
            next = leaving as usize + 1;
            while let Some(pivot) = marks.first_from(next) {
                next = pivot + 1;
                let multiple = pairs[pivot][0] * scale;
                self.eta.extend((multiple.abs() > NEGLIGIBLE).then_some((pivot as u32, multiple)));
            }
        }
        for (update, &(retired, _)) in self.retired.iter().enumerate().rev() {
            let pair = take(&mut pairs[first_update + update]);
            if matters(pair) {
                pairs[retired as usize] = pair;
                marks.insert(retired);
                for &(pivot, value) in self.row_etas.line(update) {
                    pairs[pivot as usize] = less(pairs[pivot as usize], value, pair);
                    marks.insert(pivot);
                }
                work += ENTRY * self.row_etas.line(update).len();
            }
        }
        if take(is_all_written) {
            self.second.fill(0.0);
        }
        written.drain(..).for_each(|column| self.second[column as usize] = 0.0);
        let mut most = pairs.len();
        while let Some(pivot) = marks.take_last(0, most) {
            most = pivot;
            let pair = take(&mut pairs[pivot]);
            if matters(pair) && pivot < first_update {
                for &(column, value) in lower.rows.line(pivot) {
                    pairs[column as usize] = less(pairs[column as usize], value, pair);
                    marks.insert(column);
                }
                let column = self.column_of[pivot];
                first.extend((pair[0].abs() > NOISE).then_some((column, pair[0])));
                self.second[column as usize] = pair[1] * units[column as usize];
                written.push(column);
                work += VISIT + ENTRY * lower.rows.line(pivot).len();
            }
        }
        self.index.last_work = work + 10 * self.retired.len() + pairs.len() / 16;
    }
}
