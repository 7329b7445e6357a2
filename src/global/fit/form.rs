//! First-order Taylor models over a box of the nonlinear parameters, which is mapped to u ∈ [−1, 1]ⁿ.

use crate::base::interval::{Interval, larger};
use crate::model::operator::{Side, Unary};

pub const MOST_NONLINEAR: usize = 8;
pub type Slopes = [f64; MOST_NONLINEAR];

/// A proof rests on this: the share of its operands' size that one operation on forms may lose to rounding.
const ROUNDING: f64 = 16.0 * f64::EPSILON;

/// Wherever the function is defined in the box, it is within `error` of `centre` + `slopes` · u, and in `range`.
#[derive(Clone, Copy, Debug)]
pub struct Form {
    pub centre: f64,
    pub slopes: Slopes,
    pub error: f64,
    pub range: Interval,
}

impl Form {
    pub const ZERO: Self = Self { centre: 0.0, slopes: [0.0; MOST_NONLINEAR], error: 0.0, range: Interval::ZERO };

    /// Any function with values in `range`.
    pub fn within(range: Interval) -> Self {
        let centre = range.middle();
        let error = if range.is_bounded() { (range - Interval::point(centre)).magnitude() } else { f64::INFINITY };
        Self { centre, error, range, ..Self::ZERO }
    }

    pub fn parameter(index: usize, range: Interval) -> Self {
        let mut form = Self::within(range);
        form.slopes[index] = std::mem::take(&mut form.error);
        form
    }

    /// How far from its centre the function can be.
    pub fn radius(&self) -> f64 {
        self.slopes.iter().map(|slope| slope.abs()).sum::<f64>() + self.error
    }

    pub fn size(&self) -> f64 {
        self.centre.abs() + self.radius()
    }

    /// Adds some multiple of `other` that is within `spread` of `weight`. It leaves the range to the caller.
    pub fn add(&mut self, weight: f64, spread: f64, other: &Self) {
        let size = other.size();
        let rounding = ROUNDING * (self.size() + (weight.abs() + spread) * size) + f64::MIN_POSITIVE;
        self.centre += weight * other.centre;
        self.slopes.iter_mut().zip(&other.slopes).for_each(|(slope, other)| *slope += weight * other);
        self.error += weight.abs() * other.error + spread * size + rounding;
    }

    /// (a + d)(b + e) = ab + ae + bd + de, and the last is left to the error.
    pub fn times(&self, other: &Self) -> Self {
        let rounding = ROUNDING * self.size() * other.size() + f64::MIN_POSITIVE;
        let first_order = self.centre.abs() * other.error + other.centre.abs() * self.error;
        Self {
            centre: self.centre * other.centre,
            slopes: std::array::from_fn(|k| self.centre * other.slopes[k] + other.centre * self.slopes[k]),
            error: first_order + self.radius() * other.radius() + rounding,
            range: self.range * other.range,
        }
        .tidied()
    }

    /// The function lies between its two estimators, and so within a band around a line of their mean slope.
    pub fn apply(&self, function: Unary) -> Self {
        let (x, range) = (self.range, function.range(self.range));
        let line = |side| function.estimator(side, x, self.centre);
        let lines = (x.is_bounded() && !x.is_point()).then(|| line(Side::Below).zip(line(Side::Above))).flatten();
        let Some((below, above)) = lines else { return Self::within(range) };
        let slope = 0.5 * (below.slope + above.slope);
        let [lo, hi] = [below, above]
            .map(|line| (Interval::point(line.slope) - Interval::point(slope)) * x + Interval::point(line.intercept));
        let mut form = Self { range, ..Self::within(Interval::new(lo.lo, hi.hi)) };
        form.add(slope, 0.0, self);
        form.tidied()
    }

    /// Over a wide box the plain range says more than the slopes do, and over a narrow one they say more of the range.
    pub fn tidied(self) -> Self {
        let radius = self.radius() + ROUNDING * self.size();
        if !(self.error < 0.5 * self.range.width() && radius.is_finite()) {
            return Self::within(self.range);
        }
        Self { range: self.range.intersect(Interval::new(self.centre - radius, self.centre + radius)), ..self }
    }

    /// Multiplies by a power of two, which is exact but for underflow.
    pub fn scaled(&self, factor: f64) -> Self {
        let (centre, slopes) = (self.centre * factor, self.slopes.map(|slope| slope * factor));
        Self { centre, slopes, error: larger(self.error * factor, 0.0) + f64::MIN_POSITIVE, range: self.range * factor }
    }
}
