//! A part of the line of u, mapped to x ≥ 0, and the projected column over a range of x.

use super::ball::{Ball, ROUNDED_UP};
use super::law::{Family, Law, Summand};
use super::projection::{EXACT_WORK, Projection};
use crate::base::fraction::Fraction;
use crate::base::interval::{Interval, larger};
use crate::base::number::Number;
use crate::base::work::Meter;
use crate::model::operator::Unary;

/// The most terms of a series.
const ORDERS: usize = 28;
/// A proof rests on this: with ratios up to these, each term of a series from the second on is at most half the one
/// before, so a tail is at most twice its first term.
const LARGEST_RATE: f64 = 1.0;
const LARGEST_RATIO: f64 = 0.25;
/// A coefficient is worked out again in fractions if its error is above this share of its length.
const INEXACT: f64 = 1e-9;
/// A series is cut off once its tail is below this share of the error so far.
const NEGLIGIBLE: f64 = 0.1;
/// The work of one summand in one order of a series.
const TERM_WORK: usize = 40;

/// Over a range of x, the projected column is some number in `scale` times `value` + t · `slope`, with t in [−1, 1].
pub struct Direction {
    pub value: Ball,
    pub slope: Ball,
    pub scale: Interval,
}

/// Σ base · (ratio · t)ᵏ in some row, with each term over k! for an exponential.
struct Geometric {
    row: usize,
    base: Interval,
    ratio: Interval,
}

/// A power series in x, projected, and divided by the power of x with which it starts.
struct Series {
    coefficients: Vec<Ball>,
    /// The later orders come to no more than this times the first of their powers of x, for x ≤ 1.
    tail: f64,
}

pub struct Chart {
    family: Family,
    /// In x. They give the column up to a positive factor.
    summands: Vec<Summand>,
    /// By summand: p and q. For an exponential, the largest q is taken off each, so that nothing grows.
    sides: Vec<[Interval; 2]>,
    /// u is `unit` · x, or else the reciprocal of that.
    unit: f64,
    is_inverted: bool,
    pub range: Interval,
    /// Around x = 0, where the column may fall into the span of the fixed ones.
    series: Option<Series>,
}

impl Chart {
    /// The u of this `sign`: all of them for an exponential, and for a hyperbola those within 1, or else those beyond.
    pub async fn new(law: &Law, sign: f64, is_inverted: bool, projection: &Projection, meter: &Meter) -> Option<Self> {
        let (family, whole) = (law.family, (law.range * sign).intersect(Interval::NONNEGATIVE));
        let range = match family {
            Family::Exponential => whole,
            _ if is_inverted => (Interval::point(1.0) / whole).intersect(Interval::UNIT),
            _ => whole.intersect(Interval::UNIT),
        };
        // The objective is continuous where it is defined, so u = 0 is covered by the side that has its neighbours.
        (whole.hi > 0.0 && !range.is_empty()).then_some(())?;

        let turned = |&Summand { row, weight, p, q }: &Summand| {
            let q = q * Number::binary(sign);
            if is_inverted { Summand { row, weight, p: q, q: p } } else { Summand { row, weight, p, q } }
        };
        let mut summands: Vec<Summand> = law.moving.iter().map(turned).collect();
        let ratios = summands.iter().map(|own| at_zero(family, own)[1].nearest().abs()).filter(|own| own.is_finite());
        let stretch = (ratios.fold(1e-100, larger) * ROUNDED_UP / largest_ratio(family)).log2().ceil().min(300.0);
        let unit = f64::from_bits(((1023.0 - stretch) as u64) << 52);
        summands.iter_mut().for_each(|own| own.q = own.q * Number::binary(unit));

        let fastest = summands.iter().map(|own| own.q).max_by(|a, b| a.nearest().total_cmp(&b.nearest()));
        let shift = fastest.filter(|_| family == Family::Exponential).unwrap_or_default();
        let sides = summands.iter().map(|own| [own.p, own.q - shift].map(Number::enclosure)).collect();
        let range = range * unit.recip();
        let mut chart = Self { family, summands, sides, unit: sign * unit, is_inverted, range, series: None };
        meter.spend(20 * TERM_WORK * law.moving.len()).await;
        if range.lo < 1.0 {
            chart.series = chart.series_at_zero(projection, meter).await;
        }
        Some(chart)
    }

    pub fn u_at(&self, x: f64) -> f64 {
        if self.is_inverted { (self.unit * x).recip() } else { self.unit * x }
    }

    pub async fn direction(&self, x: Interval, projection: &Projection, meter: &Meter) -> Direction {
        let (centre, rows) = (Interval::point(x.middle()), projection.rows());
        let radius = Interval::point((x - centre).magnitude());
        let (mut value, mut slope) = (Ball::zero(rows), Ball::zero(rows));
        if let Some(Series { coefficients, tail }) = self.series.as_ref().filter(|_| x.hi <= 1.0) {
            // Taylor's theorem for each xᵏ. These are the power, its slope and half its curvature, at the centre and the end.
            let (mut near, mut far) = ([1.0, 0.0].map(Interval::point), [1.0, 0.0, 0.0].map(Interval::point));
            for coefficient in coefficients {
                value.add(near[0] + Interval::UNIT * far[2] * radius * radius, coefficient);
                slope.add(near[1] * radius, coefficient);
                near = [near[0] * centre, near[1] * centre + near[0]];
                far = [far[0] * x.hi, far[1] * x.hi + far[0], far[2] * x.hi + far[1]];
            }
            value.error = (value.error + tail * far[0].hi) * ROUNDED_UP;
            meter.spend(20 * ORDERS * (rows + 10)).await;
            return Direction { value, slope, scale: Interval::NONNEGATIVE };
        }

        let (mut terms, scale) = self.around(x, centre, radius);
        value = projection.of(&sums(&terms, rows, |base| base));
        for order in 1..=ORDERS {
            meter.spend(projection.work() + 2 * TERM_WORK * terms.len()).await;
            self.advance(&mut terms, order);
            let tail = tail_from(&terms, projection);
            if order == ORDERS || tail < NEGLIGIBLE * value.error || !value.error.is_finite() {
                value.error = (value.error + tail) * ROUNDED_UP;
                break;
            }
            let coefficient = projection.of(&sums(&terms, rows, |base| base));
            if order == 1 {
                slope = coefficient
            } else {
                value.error = (value.error + coefficient.reach()) * ROUNDED_UP
            }
        }
        Direction { value, slope, scale }
    }

    /// The summands as series in t, where x = `centre` + t · `radius`, and the sign of a factor that they share.
    fn around(&self, x: Interval, centre: Interval, radius: Interval) -> (Vec<Geometric>, Interval) {
        let ratio = |&[p, q]: &[Interval; 2]| match self.family {
            _ if !x.is_bounded() => Interval::ENTIRE,
            Family::Exponential => q * radius,
            Family::Hyperbola if (p + q * x).contains(0.0) => Interval::ENTIRE,
            Family::Hyperbola => -q * radius / (p + q * centre),
        };
        let is_slow = |ratio: Interval| ratio.magnitude() <= largest_ratio(self.family);
        // Near a pole, every summand is multiplied by that pole's divisor, which leaves the direction as it is.
        let fast = self.sides.iter().map(ratio).enumerate().filter(|&(_, ratio)| !is_slow(ratio));
        let pole = fast.max_by(|a, b| a.1.magnitude().total_cmp(&b.1.magnitude())).map(|(index, _)| index);
        let pole = pole.filter(|_| self.family == Family::Hyperbola).map(|index| self.summands[index]);
        let scale = pole.map_or(Interval::point(1.0), |pole| pole.p.enclosure() + pole.q.enclosure() * x);

        let term = |(own, sides @ &[p, q]): (&Summand, &[Interval; 2])| {
            let ratio = Some(ratio(sides)).filter(|&ratio| is_slow(ratio) && pole.is_none());
            let at = if ratio.is_some() { centre } else { x };
            let value = match (self.family, pole) {
                (Family::Exponential, _) => Unary::Exp.range(q * at),
                (_, Some(pole)) if own.q.is_nonzero() && pole.q.is_nonzero() && own.p / own.q == pole.p / pole.q => {
                    pole.q.enclosure() / q
                }
                _ if (p + q * at).contains(0.0) => Interval::ENTIRE,
                _ => scale / (p + q * at),
            };
            Geometric { row: own.row, base: own.weight.enclosure() * value, ratio: ratio.unwrap_or(Interval::ZERO) }
        };
        (self.summands.iter().zip(&self.sides).map(term).collect(), scale)
    }

    /// Makes each base that of the next order, which is `order`.
    fn advance(&self, terms: &mut [Geometric], order: usize) {
        let share = self.share(order).enclosure();
        terms.iter_mut().for_each(|term| term.base = term.base * term.ratio * share);
    }

    fn share(&self, order: usize) -> Number {
        if self.family == Family::Exponential { Number::ONE / Number::from(order as i64) } else { Number::ONE }
    }

    /// `None` if x = 0 is a pole. The first orders may lie in the span of the fixed columns, or miss it only by the last
    /// digits of their data, and then only fractions can tell their direction.
    async fn series_at_zero(&self, projection: &Projection, meter: &Meter) -> Option<Series> {
        let starts: Vec<[Number; 2]> = self.summands.iter().map(|own| at_zero(self.family, own)).collect();
        let term = |(own, [base, ratio]): (&Summand, &[Number; 2])| {
            let is_slow =
                base.is_finite() && ratio.is_finite() && ratio.enclosure().magnitude() <= largest_ratio(self.family);
            is_slow.then(|| Geometric { row: own.row, base: base.enclosure(), ratio: ratio.enclosure() })
        };
        let mut terms: Vec<Geometric> = self.summands.iter().zip(&starts).map(term).collect::<Option<_>>()?;
        let mut coefficients = Vec::new();
        for order in 0..ORDERS {
            meter.spend(projection.work() + TERM_WORK * terms.len()).await;
            let mut coefficient = Some(projection.of(&sums(&terms, projection.rows(), |base| base)));
            if coefficient.as_ref().is_some_and(|own| own.error > INEXACT * own.length())
                && let Some(exact) = self.exact_order(&starts, order, projection.rows(), meter).await
            {
                let left = projection.eliminated(exact, meter).await;
                coefficient = left.map(|left| projection.of(&left.iter().map(Fraction::enclosure).collect::<Vec<_>>()));
            }
            let zero = (!coefficients.is_empty()).then(|| Ball::zero(projection.rows()));
            coefficients.extend(coefficient.or(zero));
            self.advance(&mut terms, order + 1);
        }
        Some(Series { coefficients, tail: tail_from(&terms, projection) })
    }

    async fn exact_order(
        &self,
        starts: &[[Number; 2]],
        order: usize,
        rows: usize,
        meter: &Meter,
    ) -> Option<Vec<Fraction>> {
        let mut entries = vec![Fraction::default(); rows];
        let factor = Fraction::of(-(1..=order).fold(Number::ONE, |factor, k| factor * self.share(k)))?;
        for (own, &[base, ratio]) in self.summands.iter().zip(starts) {
            let power =
                (0..order).try_fold(Fraction::of(base)?, |power, _| Some(power.times(&Fraction::of(ratio)?)))?;
            entries[own.row] = entries[own.row].less_product(&factor, &power);
            meter.spend(EXACT_WORK * (order + 1)).await;
        }
        Some(entries)
    }
}

fn largest_ratio(family: Family) -> f64 {
    if family == Family::Exponential { LARGEST_RATE } else { LARGEST_RATIO }
}

/// The base and the ratio of a summand's series in x.
fn at_zero(family: Family, &Summand { weight, p, q, .. }: &Summand) -> [Number; 2] {
    if family == Family::Exponential { [weight, q] } else { [weight / p, -q / p] }
}

/// By row.
fn sums(terms: &[Geometric], rows: usize, of: fn(Interval) -> Interval) -> Vec<Interval> {
    let mut sums = vec![Interval::ZERO; rows];
    terms.iter().for_each(|term| sums[term.row] = sums[term.row] + of(term.base));
    sums
}

/// At least the length of the sum of this order, which is not the first, and all later ones.
fn tail_from(terms: &[Geometric], projection: &Projection) -> f64 {
    2.0 * projection.weighted(&sums(terms, projection.rows(), Interval::abs)).reach()
}
