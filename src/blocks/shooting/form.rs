//! Affine arithmetic: a value is enclosed by a linear form in symbols that each lie in [−1, 1].
//!
//! The first symbols are the parameters. Each equation adds one for the error of its linearisation, so that errors
//! cancel where the dynamics damp them. Intervals alone would grow at every step.

use crate::base::interval::{Interval, larger};

pub const MOST_PARAMETERS: usize = 6;
/// A form tells this many of the latest errors apart. Older ones have mostly died away, and join its own.
const WINDOW: usize = 16;
/// Covers the rounding of one operation on a form, as a share of the size of what it combines.
pub const ROUNDING: f64 = 32.0 * f64::EPSILON;

/// By parameter.
pub type Vector = [f64; MOST_PARAMETERS];

/// A number within `radius` of `middle`.
#[derive(Clone, Copy, Default)]
pub struct Ball {
    pub middle: f64,
    pub radius: f64,
}

impl Ball {
    pub fn exact(middle: f64) -> Self {
        Self { middle, radius: 0.0 }
    }

    pub fn times(self, factor: f64) -> Self {
        let middle = self.middle * factor;
        Self {
            middle,
            radius: self.radius * factor.abs() * (1.0 + ROUNDING) + ROUNDING * middle.abs() + f64::MIN_POSITIVE,
        }
    }

    pub fn around(range: Interval) -> Self {
        let middle = range.middle();
        Self { middle, radius: larger(range.hi - middle, middle - range.lo) * (1.0 + ROUNDING) }
    }
}

#[derive(Clone, Copy, Default)]
pub struct Form {
    pub constant: f64,
    pub slopes: Vector,
    /// The weights of the errors, the latest first.
    pub noise: [f64; WINDOW],
    /// How many errors there were when it was made.
    age: usize,
    /// The radius of what no symbol explains.
    pub error: f64,
    /// At least the sum of all magnitudes above, but for rounding.
    size: f64,
}

impl Form {
    /// Anything within `range`, once there are `age` errors.
    pub fn within(range: Interval, age: usize) -> Self {
        Self::around(Ball::around(range), age)
    }

    pub fn around(Ball { middle, radius }: Ball, age: usize) -> Self {
        Self { constant: middle, error: radius, size: middle.abs() + radius, age, ..Self::default() }
    }

    /// The parameter with this index, over its range.
    pub fn parameter(index: usize, range: Interval) -> Self {
        let mut form = Self::within(range, 0);
        form.slopes[index] = std::mem::take(&mut form.error);
        form
    }

    /// Makes its own error the symbol that is `back` places before the latest, in place of any weight that that had.
    pub fn name_error(&mut self, back: usize) {
        self.noise[back] = std::mem::take(&mut self.error);
    }

    /// Adds weight · `other`, which must be no younger.
    pub fn add(&mut self, weight: Ball, other: &Self) {
        let (Ball { middle, radius }, shift) = (weight, (self.age - other.age).min(WINDOW));
        self.constant += middle * other.constant;
        self.slopes.iter_mut().zip(&other.slopes).for_each(|(own, slope)| *own += middle * slope);
        let (kept, expired) = other.noise.split_at(WINDOW - shift);
        self.noise[shift..].iter_mut().zip(kept).for_each(|(own, noise)| *own += middle * noise);
        self.size += (middle.abs() + radius) * other.size;
        self.error += middle.abs() * (other.error + total(expired)) + radius * other.size + ROUNDING * self.size;
    }

    pub fn shift(&mut self, Ball { middle, radius }: Ball) {
        self.constant += middle;
        self.size += middle.abs() + radius;
        self.error += radius + ROUNDING * self.size;
    }

    pub fn widen(&mut self, error: f64) {
        self.error += error;
        self.size += error;
    }

    /// How far the value may be from the part that the parameters explain.
    pub fn spread(&self) -> f64 {
        (self.error + total(&self.noise)) * (1.0 + ROUNDING) + f64::MIN_POSITIVE
    }

    /// That part, at a place in [−1, 1]ⁿ.
    pub fn at(&self, place: &Vector) -> f64 {
        self.constant + self.slopes.iter().zip(place).map(|(slope, u)| slope * u).sum::<f64>()
    }

    /// Encloses the value less `slopes` · parameters.
    pub fn offset(&self) -> Interval {
        self.around_constant(self.spread())
    }

    /// Encloses the value.
    pub fn range(&self) -> Interval {
        self.around_constant(self.spread() + total(&self.slopes))
    }

    /// Gives its range, and forgets the sizes of terms that have cancelled.
    pub fn settle(&mut self) -> Interval {
        let range = self.range();
        self.size = range.magnitude();
        range
    }

    fn around_constant(&self, radius: f64) -> Interval {
        let radius = radius + ROUNDING * (radius + self.constant.abs());
        if radius.is_finite() {
            Interval::new(self.constant - radius, self.constant + radius)
        } else {
            Interval::ENTIRE
        }
    }
}

fn total(weights: &[f64]) -> f64 {
    // Two sums do not wait for each other.
    let (pairs, rest) = weights.as_chunks();
    let [even, odd] = pairs.iter().fold([0.0; 2], |[even, odd], [a, b]: &[f64; 2]| [even + a.abs(), odd + b.abs()]);
    even + odd + rest.first().map_or(0.0, |last| last.abs())
}
