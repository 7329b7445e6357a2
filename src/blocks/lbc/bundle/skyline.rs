//! LDLᵀ without pivoting, of a symmetric quasi-definite matrix that is stored from each row's first entry on.
//!
//! `base::ldl` is not used: these matrices are small and nearly dense, so an ordering would cost more than it saves,
//! and a pivot that rounding has swallowed is replaced here, where `base::ldl` must report it.

/// The least size of a pivot, as a share of its diagonal entry: about the rounding of that entry.
const LEAST_PIVOT: f64 = 1e-15;

pub struct Skyline {
    /// The column at which each row begins.
    first: Vec<usize>,
    /// Where each row's column 0 would be in `values`.
    origin: Vec<usize>,
    values: Vec<f64>,
}

impl Skyline {
    pub fn new(first: Vec<usize>) -> Self {
        let (mut origin, mut size) = (Vec::new(), 0);
        for (row, &first) in first.iter().enumerate() {
            origin.push(size - first);
            size += row + 1 - first;
        }
        Self { first, origin, values: vec![0.0; size] }
    }

    pub fn dense(size: usize) -> Self {
        Self::new(vec![0; size])
    }

    /// About the multiply-adds of [`Skyline::factor`].
    pub fn work(&self) -> usize {
        let length = |row: usize| row + 1 - self.first[row];
        (0..self.first.len()).map(|row| (self.first[row]..=row).map(length).sum::<usize>()).sum()
    }

    pub fn clear(&mut self) {
        self.values.fill(0.0);
    }

    /// Adds to an entry and its mirror image.
    pub fn add(&mut self, a: usize, b: usize, value: f64) {
        self.values[self.origin[a.max(b)] + a.min(b)] += value;
    }

    /// Adds weight · v vᵀ to a dense matrix.
    pub fn add_outer(&mut self, weight: f64, vector: &[f64]) {
        let mut values = self.values.iter_mut();
        for (row, x) in vector.iter().enumerate() {
            vector[..=row].iter().zip(&mut values).for_each(|(y, value)| *value += weight * x * y);
        }
    }

    pub fn factor(&mut self) {
        let Self { first, origin, values } = self;
        for row in 0..first.len() {
            let here = origin[row];
            for column in first[row]..row {
                let there = origin[column];
                let common = first[row].max(first[column])..column;
                values[here + column] -= common.map(|k| values[here + k] * values[there + k]).sum::<f64>();
            }
            let diagonal = values[here + row];
            for column in first[row]..row {
                let scaled = values[here + column];
                values[here + column] = scaled / values[origin[column] + column];
                values[here + row] -= scaled * values[here + column];
            }
            // A pivot keeps the sign of its diagonal entry, unless rounding has swallowed it.
            if values[here + row] / diagonal < LEAST_PIVOT {
                values[here + row] = LEAST_PIVOT * diagonal;
            }
        }
    }

    pub fn solve(&self, x: &mut [f64]) {
        let Self { first, origin, values } = self;
        for row in 0..x.len() {
            x[row] -= (first[row]..row).map(|column| values[origin[row] + column] * x[column]).sum::<f64>();
        }
        x.iter_mut().enumerate().for_each(|(row, x)| *x /= values[origin[row] + row]);
        for row in (0..x.len()).rev() {
            (first[row]..row).for_each(|column| x[column] -= values[origin[row] + column] * x[row]);
        }
    }
}
