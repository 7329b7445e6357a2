//! A floor under a polynomial that is a sum of polynomials in one variable each.

use super::polynomial::Polynomial;
use crate::base::interval::{Interval, larger, smaller};

/// The scales of the variables are adjusted until the products take no more than this share of any leading term,
const COMFORTABLE: f64 = 0.5;
/// or, after half of the rounds, no more than this.
const TOLERABLE: f64 = 0.99;
const ROUNDS: usize = 60;
/// Each half of the line is cut at sizes that grow by this factor, from and to these.
const STRIDE: f64 = 1.25;
const SIZES: Interval = Interval::new(1e-2, 1e9);
/// About the work of one part.
pub const PART_WORK: usize = 40_000;

/// The polynomial is at least `constant` + Σ parts.
pub struct Floor {
    constant: Interval,
    pub parts: Vec<Part>,
}

pub struct Part {
    pub variable: usize,
    range: Interval,
    /// By exponent.
    coefficients: Vec<Interval>,
    /// The highest exponent, and the weight that products have taken from |x| to that power.
    degree: usize,
    load: Interval,
    /// Products are bounded as tightly as can be where the variable has this size. Any positive value is valid.
    scale: f64,
}

/// At most `weight` · Π |x| ^ exponent in size, over some parts.
struct Product {
    weight: f64,
    factors: Vec<(usize, usize)>,
}

impl Floor {
    /// `None` if some product grows faster than its variables' own powers.
    pub fn of(polynomial: &Polynomial, ranges: &[Interval]) -> Option<Self> {
        let (mut floor, mut products) = (Self { constant: Interval::ZERO, parts: Vec::new() }, Vec::new());
        for &(ref monomial, coefficient) in &polynomial.0 {
            let powers = || monomial.chunk_by(|a, b| a == b).map(|same| (same[0], same.len()));
            let range = powers().fold(coefficient, |range, (own, exponent)| {
                range * power(if exponent % 2 == 0 { ranges[own].abs() } else { ranges[own] }, exponent)
            });
            (!range.is_empty()).then_some(())?;
            if powers().count() != 1 && range.lo.is_finite() {
                floor.constant = floor.constant + Interval::at_least(range.lo);
                continue;
            }
            let factors: Vec<_> = powers().map(|(own, exponent)| (floor.part(own, ranges), exponent)).collect();
            match factors[..] {
                [] => return None,
                [(part, exponent)] => floor.parts[part].add(exponent, coefficient),
                _ => products.push(Product { weight: coefficient.magnitude(), factors }),
            }
        }
        for round in 0..ROUNDS {
            let rest = floor.share_out(&products)?;
            let heaviest = floor.parts.iter().map(Part::share_taken).fold(0.0, larger);
            if heaviest <= if round < ROUNDS / 2 { COMFORTABLE } else { TOLERABLE } {
                floor.constant = floor.constant - rest;
                return Some(floor);
            }
            for part in &mut floor.parts {
                part.scale *= larger(1.0, 1.1 * part.share_taken() / COMFORTABLE).powf(0.5 / part.degree as f64);
            }
        }
        None
    }

    fn part(&mut self, variable: usize, ranges: &[Interval]) -> usize {
        self.parts.iter().position(|part| part.variable == variable).unwrap_or_else(|| {
            let (range, coefficients) = (ranges[variable], vec![Interval::ZERO]);
            self.parts.push(Part { variable, range, coefficients, degree: 0, load: Interval::ZERO, scale: 1.0 });
            self.parts.len() - 1
        })
    }

    /// Sets the loads, and gives the constant that is left. With y = |x| / scale and p = exponent / degree, the means give
    ///     Π y ^ exponent ≤ Σ p · y ^ degree + (1 − Σ p).
    fn share_out(&mut self, products: &[Product]) -> Option<Interval> {
        let (whole, mut rest) = (|count: usize| Interval::point(count as f64), Interval::ZERO);
        self.parts.iter_mut().for_each(|part| part.load = Interval::ZERO);
        for Product { weight, factors } in products {
            let scale = |own: usize, exponent| power(Interval::point(self.parts[own].scale), exponent);
            let size =
                factors.iter().fold(Interval::point(*weight), |size, &(own, exponent)| size * scale(own, exponent));
            let common =
                factors.iter().try_fold(1_u32, |common, own| common.checked_mul(self.parts[own.0].degree as u32));
            let common = u64::from(common.filter(|&common| common > 0 && size.is_bounded())?);
            let mut left = common;
            for &(own, exponent) in factors {
                let part = &mut self.parts[own];
                left = left.checked_sub(common / part.degree as u64 * exponent as u64)?;
                let unit = power(Interval::point(part.scale), part.degree);
                part.load = part.load + size * whole(exponent) / whole(part.degree) / unit;
            }
            rest = rest + size * Interval::point(left as f64) / Interval::point(common as f64);
        }
        Some(rest)
    }

    /// No more than the polynomial's least value.
    pub fn least(&self) -> f64 {
        self.parts.iter().fold(self.constant, |sum, part| sum + part.values()).lo
    }

    /// By part: where its variable can be if the polynomial is at most `limit`.
    pub fn ranges_below(&self, limit: f64) -> Vec<Interval> {
        let values: Vec<Interval> = self.parts.iter().map(Part::values).collect();
        let range = |(own, part): (usize, &Part)| {
            let others = values.iter().enumerate().filter(|other| other.0 != own);
            let level = others.fold(Interval::at_most(limit) - self.constant, |level, other| level - *other.1).hi;
            part.cells().filter(|cell| cell.1 <= level).fold(Interval::EMPTY, |hull, cell| hull.hull(cell.0))
        };
        self.parts.iter().enumerate().map(range).collect()
    }
}

impl Part {
    fn add(&mut self, exponent: usize, coefficient: Interval) {
        self.degree = self.degree.max(exponent);
        self.coefficients.resize(self.degree + 1, Interval::ZERO);
        self.coefficients[exponent] = self.coefficients[exponent] + coefficient;
    }

    /// The coefficient of |x| ^ `exponent` where x has this sign.
    fn coefficient(&self, exponent: usize, sign: f64) -> Interval {
        self.coefficients[exponent] * if exponent.is_multiple_of(2) { 1.0 } else { sign }
    }

    /// The share of the leading term that products take, on the side where it is the weaker.
    fn share_taken(&self) -> f64 {
        let open = [1.0, -1.0].into_iter().filter(|&sign| (self.range * sign).hi == f64::INFINITY);
        let leading = open.map(|sign| self.coefficient(self.degree, sign).lo).fold(f64::INFINITY, smaller);
        if self.load.hi > 0.0 { self.load.hi / larger(0.0, leading) } else { 0.0 }
    }

    fn values(&self) -> Interval {
        Interval::at_least(self.cells().map(|cell| cell.1).fold(f64::MAX, smaller))
    }

    /// Ranges that cover the variable's, each with a bound on the part there, by Horner's rule.
    fn cells(&self) -> impl Iterator<Item = (Interval, f64)> {
        let next = |cell: &Interval| {
            let end = if cell.hi < SIZES.hi { STRIDE * cell.hi } else { f64::INFINITY };
            cell.is_bounded().then_some(Interval::new(cell.hi, end))
        };
        let sizes = std::iter::successors(Some(Interval::new(0.0, SIZES.lo)), next);
        sizes.flat_map(|size| [(size, 1.0), (size, -1.0)]).filter_map(|(size, sign)| {
            let size = Some(size.intersect(self.range * sign)).filter(|size| !size.is_empty())?;
            let leading = self.coefficient(self.degree, sign) - self.load;
            let value =
                (0..self.degree).rev().fold(leading, |sum, exponent| sum * size + self.coefficient(exponent, sign));
            Some((size * sign, value.lo))
        })
    }
}

fn power(base: Interval, exponent: usize) -> Interval {
    (0..exponent).fold(Interval::point(1.0), |power, _| power * base)
}
