//! Arithmetic on numbers: in fractions while they fit, and otherwise in intervals.

use super::real::{Form, Number};
use crate::base::interval::{Interval, larger};
use std::cmp::Ordering;
use std::ops::{Add, Div, Mul, Neg, Sub};

impl Number {
    pub fn abs(self) -> Self {
        self.max(-self)
    }

    pub fn max(self, other: Self) -> Self {
        match self.compare(other) {
            Some(Ordering::Less) => other,
            Some(_) => self,
            None if self == Self::NEG_INFINITY => other,
            None if other == Self::NEG_INFINITY => self,
            None => self.enclose(other, b'>', larger, |a, b| Interval::new(larger(a.lo, b.lo), larger(a.hi, b.hi))),
        }
    }

    pub fn min(self, other: Self) -> Self {
        -(-self).max(-other)
    }

    /// An enclosure of whole numbers where it cannot be told which is the floor.
    pub fn floor(self) -> Self {
        if self.is_whole() || !self.is_finite() {
            return self;
        }
        if let Some(floor) = self.as_ratio().and_then(|ratio| ratio.floor()) {
            return floor.into();
        }
        let range = self.enclosure();
        let (below, above) = (range.lo.floor(), range.hi.floor());
        let is_next = above - below == 1.0;
        match self.compare(Self::binary(above)) {
            Some(Ordering::Less) if is_next => Self::binary(below),
            Some(Ordering::Greater) if is_next => Self::binary(above),
            _ => Self::enclosed(self.nearest().floor(), Interval::new(below, above), (b'f', self)),
        }
    }

    /// A whole power. 0⁰ is 1.
    pub fn powi(self, exponent: i32) -> Self {
        let (mut power, mut square, mut left) = (Self::ONE, self, exponent.unsigned_abs());
        if exponent < 0 {
            square = Self::ONE / self;
        }
        while left > 0 {
            power = if left % 2 == 1 { power * square } else { power };
            left /= 2;
            square = if left > 0 { square * square } else { square };
        }
        if self.is_undefined() { self } else { power }
    }

    /// The result of an operation that could not be done exactly.
    #[inline(never)]
    fn enclose(
        self,
        other: Self,
        sign: u8,
        near: fn(f64, f64) -> f64,
        range: fn(Interval, Interval) -> Interval,
    ) -> Self {
        let (a, b) = (self.enclosure(), other.enclosure());
        let near = near(self.nearest(), other.nearest());
        if self.is_undefined() || other.is_undefined() {
            return Self::UNDEFINED;
        }
        if a.is_empty() || b.is_empty() {
            // An infinite bound.
            return Self::binary(near);
        }
        Self::enclosed(near, range(a, b), (sign, self, other))
    }
}

impl Neg for Number {
    type Output = Self;
    #[inline]
    fn neg(self) -> Self {
        Self(match self.0 {
            Form::Exact(ratio) => Form::Exact(-ratio),
            Form::Enclosed { near, range, origin } => {
                Form::Enclosed { near: -near, range: -range, origin: origin.wrapping_neg() }
            }
        })
    }
}

impl Add for Number {
    type Output = Self;
    fn add(self, other: Self) -> Self {
        if let (Form::Exact(a), Form::Exact(b)) = (self.0, other.0)
            && let Some(sum) = a.plus(b)
        {
            return sum.into();
        }
        match () {
            _ if other.is_zero() => self,
            _ if self.is_zero() => other,
            _ if self == -other && self.is_finite() => Self::ZERO,
            _ => self.enclose(other, b'+', f64::add, Interval::add),
        }
    }
}

impl Sub for Number {
    type Output = Self;
    fn sub(self, other: Self) -> Self {
        self + -other
    }
}

impl Mul for Number {
    type Output = Self;
    fn mul(self, other: Self) -> Self {
        if let (Form::Exact(a), Form::Exact(b)) = (self.0, other.0)
            && let Some(product) = a.times(b)
        {
            return product.into();
        }
        match () {
            _ if other == Self::ONE => self,
            _ if self == Self::ONE => other,
            // Signs are taken out first, so that (−a)·b is known to be −(a·b).
            _ if self.nearest() < 0.0 => -(-self * other),
            _ if other.nearest() < 0.0 => -(self * -other),
            _ if self.key() > other.key() => other * self,
            _ => self.enclose(other, b'*', f64::mul, Interval::mul),
        }
    }
}

impl Div for Number {
    type Output = Self;
    fn div(self, divisor: Self) -> Self {
        if let (Form::Exact(a), Form::Exact(b)) = (self.0, divisor.0)
            && let Some(quotient) = b.reciprocal().and_then(|reciprocal| a.times(reciprocal))
        {
            return quotient.into();
        }
        match () {
            _ if divisor.is_zero() => Self::UNDEFINED,
            _ if divisor == Self::ONE => self,
            _ if self.nearest() < 0.0 => -(-self / divisor),
            _ if divisor.nearest() < 0.0 => -(self / -divisor),
            _ if self == divisor && self.is_finite() => Self::ONE,
            _ => self.enclose(divisor, b'/', f64::div, Interval::div),
        }
    }
}
