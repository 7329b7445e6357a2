//! Fractions of any length, and linear equations in them: for the few proofs that no enclosure can give.

use super::interval::Interval;
use super::number::Number;
use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::{Pow, Signed, ToPrimitive, Zero};
use std::cmp::Ordering;

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Fraction(BigRational);

impl Fraction {
    /// `None` unless the number is known exactly.
    pub fn of(number: Number) -> Option<Self> {
        let (top, bottom, twos, fives) = number.as_ratio()?.parts();
        let side = |odd: i64, twos: i32, fives: i32| {
            (BigInt::from(odd) * Pow::pow(BigInt::from(5), fives.max(0) as u32)) << twos.max(0) as u32
        };
        Some(Self(BigRational::new_raw(side(top, twos, fives), side(bottom, -twos, -fives))))
    }

    pub fn sign(&self) -> Ordering {
        if self.0.is_zero() {
            Ordering::Equal
        } else if self.0.is_positive() {
            Ordering::Greater
        } else {
            Ordering::Less
        }
    }

    pub fn nearest(&self) -> f64 {
        self.0.to_f64().unwrap_or(f64::NAN)
    }

    /// Doubles on either side, of the same sign.
    pub fn enclosure(&self) -> Interval {
        let around = Interval::new(self.nearest().next_down(), self.nearest().next_up());
        match self.sign() {
            Ordering::Equal => Interval::ZERO,
            Ordering::Greater => around.intersect(Interval::NONNEGATIVE),
            Ordering::Less => around.intersect(Interval::NONPOSITIVE),
        }
    }

    pub fn times(&self, other: &Self) -> Self {
        Self(&self.0 * &other.0)
    }

    /// `other` must not be 0.
    pub fn over(&self, other: &Self) -> Self {
        Self(&self.0 / &other.0)
    }

    /// This less a · b.
    pub fn less_product(&self, a: &Self, b: &Self) -> Self {
        if a.0.is_zero() || b.0.is_zero() { self.clone() } else { Self(&self.0 - &a.0 * &b.0) }
    }

    /// About the work of an operation that gave this. Most of it goes into the greatest common divisor.
    fn work(&self) -> usize {
        let bits = (self.0.numer().bits() + self.0.denom().bits()) as usize;
        1000 + 30 * bits + bits * bits / 20
    }
}

/// Σ coefficient · unknown = `side`. The terms ascend by unknown.
#[derive(Clone, Debug)]
pub struct Equation {
    pub terms: Vec<(usize, Fraction)>,
    pub side: Fraction,
}

impl Equation {
    pub fn equal_to(side: Fraction) -> Self {
        Self { terms: Vec::new(), side }
    }

    /// The right side less the left.
    pub fn shortfall(&self, values: &[Fraction]) -> Fraction {
        self.terms.iter().fold(self.side.clone(), |left, (unknown, a)| left.less_product(a, &values[*unknown]))
    }

    /// Subtracts `times` · `other`, and gives the work.
    fn subtract(&mut self, times: &Fraction, other: &Self) -> usize {
        self.side = self.side.less_product(times, &other.side);
        let mut work = self.side.work() + 10 * self.terms.len();
        for (unknown, a) in &other.terms {
            let place = self.terms.binary_search_by_key(unknown, |term| term.0).unwrap_or_else(|place| {
                self.terms.insert(place, (*unknown, Fraction::default()));
                place
            });
            self.terms[place].1 = self.terms[place].1.less_product(times, a);
            work += self.terms[place].1.work();
        }
        self.terms.retain(|term| !term.1.0.is_zero());
        work
    }
}

/// Values that meet the equations exactly, and that differ from `guess` in one unknown for each: by choice one whose
/// `leeways` is large. An equation that contradicts shorter ones is left unmet. `None` once `work` passes `most_work`.
pub fn correct(
    guess: &[f64],
    leeways: &[f64],
    equations: Vec<Equation>,
    work: &mut usize,
    most_work: usize,
) -> Option<Vec<Fraction>> {
    // Each has a coefficient of 1 for its pivot, and none for an earlier pivot.
    let mut solved: Vec<(usize, Equation)> = Vec::new();
    let mut rank_of = vec![usize::MAX; guess.len()];
    for mut equation in super::sort::sorted(equations, |equation| equation.terms.len() as f64) {
        while let Some((unknown, times)) = equation.terms.iter().min_by_key(|term| rank_of[term.0]).cloned()
            && let Some((_, earlier)) = solved.get(rank_of[unknown])
        {
            *work += equation.subtract(&times, earlier);
            (*work < most_work).then_some(())?;
        }
        let reach = |term: &(usize, Fraction)| term.1.nearest().abs() * leeways[term.0];
        let Some((unknown, pivot)) = equation.terms.iter().max_by(|a, b| reach(a).total_cmp(&reach(b))).cloned() else {
            continue;
        };
        for number in equation.terms.iter_mut().map(|term| &mut term.1).chain([&mut equation.side]) {
            number.0 = &number.0 / &pivot.0;
            *work += 2 * number.work();
        }
        rank_of[unknown] = solved.len();
        solved.push((unknown, equation));
    }
    let mut values: Vec<Fraction> = guess.iter().map(|&x| Fraction::of(Number::binary(x))).collect::<Option<_>>()?;
    for (unknown, equation) in solved.iter().rev() {
        values[*unknown] = Fraction::default();
        values[*unknown] = equation.shortfall(&values);
        *work += equation.terms.len() * values[*unknown].work();
        (*work < most_work).then_some(())?;
    }
    Some(values)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn dependent_equations_are_met_exactly() {
        let fraction = |text| Fraction::of(Number::parse(text).unwrap()).unwrap();
        let equation = |a, b, side| Equation { terms: vec![(0, fraction(a)), (1, fraction(b))], side: fraction(side) };
        let equations =
            vec![equation("0.3", "0.7", "1e-30"), equation("2.1", "4.9", "7e-30"), equation("1", "-2", "9")];
        let values = correct(&[4.8, -2.1], &[1.0; 2], equations.clone(), &mut 0, usize::MAX).unwrap();
        assert!(equations.iter().all(|equation| equation.shortfall(&values).sign().is_eq()));
        assert!((values[0].nearest() - 63.0 / 13.0).abs() < 1e-14);
        assert!(correct(&[4.8, -2.1], &[1.0; 2], equations, &mut 0, 100).is_none());
    }
}
