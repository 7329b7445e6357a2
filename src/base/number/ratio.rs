//! Fractions of machine words, with the powers of 2 and 5 kept apart. So every double and every decimal of 18 digits
//! is one, whatever its exponent, and decimals are added and multiplied without a greatest common divisor.

use crate::base::interval::Interval;
use crate::base::interval::round::{div_down, div_up};
use serde::{Deserialize, Serialize};
use std::cmp::Ordering;
use std::ops::Neg;

/// `top` / `bottom` · 2^`twos` · 5^`fives`. `top`, `bottom` and 10 share no factor, so each number has one form.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Ratio {
    top: i64,
    bottom: i64,
    twos: i16,
    fives: i16,
}

/// Exponents stay below this, which is far past those of doubles.
const MOST_EXPONENT: i32 = 5000;
/// Whole numbers up to here are doubles.
const WHOLE_DOUBLES: i64 = 1 << 53;

impl Ratio {
    pub const ZERO: Self = Self { top: 0, bottom: 1, twos: 0, fives: 0 };
    pub const ONE: Self = Self { top: 1, ..Self::ZERO };

    /// `bottom` is positive and shares no factor with `top` or 10.
    #[inline]
    fn new(top: i128, bottom: i64, twos: i32, mut fives: i32) -> Option<Self> {
        if top == 0 {
            return Some(Self::ZERO);
        }
        let twos = twos + top.trailing_zeros() as i32;
        let mut top = i64::try_from(top >> top.trailing_zeros()).ok()?;
        while top % 5 == 0 {
            (top, fives) = (top / 5, fives + 1);
        }
        let fits = twos.abs() < MOST_EXPONENT && fives.abs() < MOST_EXPONENT;
        fits.then_some(Self { top, bottom, twos: twos as i16, fives: fives as i16 })
    }

    pub fn whole(value: i64) -> Self {
        Self::new(value.into(), 1, 0, 0).unwrap_or(Self::ZERO)
    }

    /// `value` must be finite.
    #[inline]
    pub fn of_double(value: f64) -> Self {
        let (fraction, exponent) = ((value.to_bits() & ((1 << 52) - 1)) as i64, (value.to_bits() >> 52) as i32 & 0x7ff);
        let top = if exponent == 0 { fraction } else { fraction | 1 << 52 };
        Self::new((if value < 0.0 { -top } else { top }).into(), 1, exponent.max(1) - 1075, 0).unwrap_or(Self::ZERO)
    }

    /// `None` unless `text` is a plain decimal that fits.
    pub fn parse(text: &str) -> Option<Self> {
        let (digits, exponent) = text.split_once(['e', 'E']).unwrap_or((text, "0"));
        let unsigned = digits.strip_prefix(['-', '+']).unwrap_or(digits);
        let (whole, fraction) = unsigned.split_once('.').unwrap_or((unsigned, ""));
        if whole.len() + fraction.len() == 0 || digits.len() > MOST_EXPONENT as usize {
            return None;
        }
        // Zeros are held back until a digit follows, so that those at the end go into the exponent.
        let (mut top, mut zeros) = (0i64, 0);
        for character in whole.chars().chain(fraction.chars()) {
            match character.to_digit(10)? {
                0 => zeros += u32::from(top != 0),
                digit => {
                    top = top.checked_mul(10i64.checked_pow(zeros + 1)?)?.checked_add(digit.into())?;
                    zeros = 0;
                }
            }
        }
        let tens = i32::from(exponent.parse::<i16>().ok()?) + zeros as i32 - fraction.len() as i32;
        Self::new((if digits.starts_with('-') { -top } else { top }).into(), 1, tens, tens)
    }

    /// `top`, `bottom`, `twos` and `fives`.
    pub fn parts(self) -> (i64, i64, i32, i32) {
        (self.top, self.bottom, self.twos.into(), self.fives.into())
    }

    pub(super) fn key(self) -> [u64; 3] {
        [self.top as u64, self.bottom as u64, u64::from(self.twos as u16) << 16 | u64::from(self.fives as u16)]
    }

    pub fn sign(self) -> Ordering {
        self.top.cmp(&0)
    }

    pub fn is_whole(self) -> bool {
        self.bottom == 1 && self.twos >= 0 && self.fives >= 0
    }

    /// The greatest whole number that is no larger. `None` if it, or either side of the fraction, is too long.
    pub fn floor(self) -> Option<Self> {
        let side = |start: i64, twos: i16, fives: i16| {
            let power = |base: i128, exponent: i16| base.checked_pow(exponent.max(0) as u32);
            i128::from(start).checked_mul(power(2, twos)?)?.checked_mul(power(5, fives)?)
        };
        let (top, bottom) = (side(self.top, self.twos, self.fives)?, side(self.bottom, -self.twos, -self.fives)?);
        Self::new(top.div_euclid(bottom), 1, 0, 0)
    }

    pub fn reciprocal(self) -> Option<Self> {
        let Self { top, bottom, twos, fives } = self;
        (top != 0).then(|| Self { top: bottom * top.signum(), bottom: top.abs(), twos: -twos, fives: -fives })
    }

    pub fn times(self, other: Self) -> Option<Self> {
        let ((a, b, twos, fives), (c, d, other_twos, other_fives)) = (self.parts(), other.parts());
        if b == 1 && d == 1 {
            // Neither top has a factor 2 or 5, so their product has none.
            let (top, twos, fives) = (a.checked_mul(c)?, twos + other_twos, fives + other_fives);
            let fits = twos.abs() < MOST_EXPONENT && fives.abs() < MOST_EXPONENT;
            return if top == 0 {
                Some(Self::ZERO)
            } else {
                fits.then_some(Self { top, bottom: 1, twos: twos as i16, fives: fives as i16 })
            };
        }
        let (first, second) = (common_divisor(a, d), common_divisor(c, b));
        let (top, bottom) = ((a / first).checked_mul(c / second)?, (b / second).checked_mul(d / first)?);
        Self::new(top.into(), bottom, twos + other_twos, fives + other_fives)
    }

    pub fn plus(self, other: Self) -> Option<Self> {
        if self.top == 0 || other.top == 0 {
            return Some(if self.top == 0 { other } else { self });
        }
        let (twos, fives) = (self.twos.min(other.twos), self.fives.min(other.fives));
        let shared = common_divisor(self.bottom, other.bottom);
        let aligned = |ratio: Self, factor: i64| {
            let factor = factor.checked_mul(5i64.checked_pow((ratio.fives - fives) as u32)?)?;
            let (top, shift) = (i128::from(ratio.top) * i128::from(factor), (ratio.twos - twos) as u32);
            (shift + 2 < top.unsigned_abs().leading_zeros()).then(|| top << shift)
        };
        let top = aligned(self, other.bottom / shared)? + aligned(other, self.bottom / shared)?;
        let sum = Self::new(top, 1, twos.into(), fives.into())?;
        sum.times(Self { bottom: self.bottom.checked_mul(other.bottom / shared)?, ..Self::ONE })
    }

    /// The largest number of which both are whole multiples.
    pub fn common_measure(self, other: Self) -> Option<Self> {
        if self.top == 0 || other.top == 0 {
            let either = if self.top == 0 { other } else { self };
            return Some(Self { top: either.top.abs(), ..either });
        }
        Some(Self {
            top: common_divisor(self.top, other.top.abs()),
            bottom: self.bottom.checked_mul(other.bottom / common_divisor(self.bottom, other.bottom))?,
            twos: self.twos.min(other.twos),
            fives: self.fives.min(other.fives),
        })
    }

    /// Two doubles whose quotient is exactly this number, as there are for a short decimal.
    #[inline]
    fn as_quotient(self) -> Option<(f64, f64)> {
        let power = 5i64.checked_pow(self.fives.unsigned_abs().into())?;
        let (top, bottom) = if self.fives < 0 {
            (self.top, self.bottom.checked_mul(power)?)
        } else {
            (self.top.checked_mul(power)?, self.bottom)
        };
        let fits = top.abs() <= WHOLE_DOUBLES && bottom <= WHOLE_DOUBLES && self.twos.abs() < 900;
        fits.then(|| (top as f64 * power_of_two(self.twos.into()), bottom as f64))
    }

    #[inline]
    pub fn as_double(self) -> Option<f64> {
        if self.bottom != 1 || self.fives < 0 {
            return None;
        }
        let near = self.nearest();
        (self.as_quotient().is_some() || (near.is_finite() && Self::of_double(near) == self)).then_some(near)
    }

    #[inline]
    pub fn nearest(self) -> f64 {
        self.as_quotient().map_or_else(|| self.nearest_if_long(), |(top, bottom)| top / bottom)
    }

    fn nearest_if_long(self) -> f64 {
        let near = self.rounded_top() / self.bottom as f64;
        // The top alone may overflow, by the 63 bits of `bottom` at most.
        let in_parts = || Self { twos: self.twos - 64, ..self }.rounded_top() / self.bottom as f64 * power_of_two(64);
        if near.is_finite() || self.bottom == 1 { near } else { in_parts() }
    }

    pub fn enclosure(self) -> Interval {
        if let Some((top, bottom)) = self.as_quotient() {
            return if bottom == 1.0 {
                Interval::point(top)
            } else {
                Interval::new(div_down(top, bottom), div_up(top, bottom))
            };
        }
        if let Some(double) = self.as_double() {
            return Interval::point(double);
        }
        let around = |near: f64| Interval::new(near.next_down(), near.next_up());
        let top = around(self.rounded_top());
        let range = if self.bottom == 1 { top } else { top / around(self.bottom as f64) };
        range.intersect(if self.top < 0 { Interval::NONPOSITIVE } else { Interval::NONNEGATIVE })
    }

    /// The double nearest to the number times `bottom`. It is written out as a decimal, which the library rounds.
    #[inline(never)]
    fn rounded_top(self) -> f64 {
        const LIMB: u64 = 1_000_000_000;
        let (top, _, twos, fives) = self.parts();
        let tens = twos.min(fives);
        let (base, mut count) = if twos > fives { (2u64, twos - tens) } else { (5, fives - tens) };
        let size = top.unsigned_abs();
        let mut limbs = vec![size % LIMB, size / LIMB % LIMB, size / LIMB / LIMB];
        while count > 0 {
            let (step, mut carry) = (count.min(12), 0);
            for limb in &mut limbs {
                let product = *limb * base.pow(step as u32) + carry;
                (*limb, carry) = (product % LIMB, product / LIMB);
            }
            limbs.extend((carry > 0).then_some(carry));
            count -= step;
        }
        let mut text = String::with_capacity(9 * limbs.len() + 6);
        for limb in limbs.iter().rev() {
            text.extend((0..9).rev().map(|place| char::from(b'0' + (limb / 10u64.pow(place) % 10) as u8)));
        }
        text.push('e');
        text += &tens.to_string();
        text.parse::<f64>().unwrap_or(f64::NAN).copysign(top as f64)
    }
}

impl Neg for Ratio {
    type Output = Self;
    fn neg(self) -> Self {
        Self { top: -self.top, ..self }
    }
}

/// `exponent` must be that of a normal double.
#[inline]
fn power_of_two(exponent: i32) -> f64 {
    f64::from_bits(((exponent + 1023) as u64) << 52)
}

/// The greatest common divisor. `b` is positive.
#[inline]
fn common_divisor(mut a: i64, mut b: i64) -> i64 {
    while b > 1 {
        (a, b) = (b, (a % b).abs());
    }
    if b == 1 { 1 } else { a }
}
