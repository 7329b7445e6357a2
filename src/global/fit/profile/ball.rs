//! Vectors that are known to within a distance.

use crate::base::interval::Interval;

/// A proof rests on this: it covers the rounding of a sum of up to a billion terms that are not negative,
pub const ROUNDED_UP: f64 = 1.0 + 1e-6;
/// and this, as a length, the underflow of their squares.
const UNDERFLOW: f64 = 1e-150;

/// The true vector is no further than `error` from `centre`.
#[derive(Clone)]
pub struct Ball {
    pub centre: Vec<f64>,
    pub error: f64,
}

impl Ball {
    pub fn zero(size: usize) -> Self {
        Self { centre: vec![0.0; size], error: 0.0 }
    }

    pub fn around(entries: &[Interval]) -> Self {
        let centre: Vec<f64> = entries.iter().map(|entry| entry.middle()).collect();
        let radii = entries.iter().zip(&centre).map(|(&entry, &x)| (entry - Interval::point(x)).magnitude());
        Self { error: length(radii), centre }
    }

    /// At least the length of the centre.
    pub fn length(&self) -> f64 {
        length(self.centre.iter().copied())
    }

    /// At least the length of the true vector.
    pub fn reach(&self) -> f64 {
        (self.length() + self.error) * ROUNDED_UP
    }

    /// Adds some multiple of `other`.
    pub fn add(&mut self, weights: Interval, other: &Self) {
        let weight = weights.middle();
        self.centre.iter_mut().zip(&other.centre).for_each(|(x, other)| *x += weight * other);
        let (spread, reach) = ((weights - Interval::point(weight)).magnitude(), other.reach());
        let rounding = f64::EPSILON * (weight.abs() * reach + self.length());
        self.error = (self.error + weight.abs() * other.error + spread * reach + rounding) * ROUNDED_UP + UNDERFLOW;
    }

    /// The product of the centres, as floating point has it.
    pub fn dot(&self, other: &Self) -> f64 {
        self.centre.iter().zip(&other.centre).map(|(a, b)| a * b).sum()
    }

    /// How far that can be from the product of the true vectors.
    pub fn dot_error(&self, other: &Self) -> f64 {
        let rounding = (self.centre.len() + 1) as f64 * f64::EPSILON * self.length();
        ((self.error + rounding) * other.reach() + self.length() * other.error) * ROUNDED_UP + UNDERFLOW
    }
}

fn length(entries: impl Iterator<Item = f64>) -> f64 {
    entries.map(|x| x * x).sum::<f64>().sqrt() * ROUNDED_UP + UNDERFLOW
}
