//! A quadratic that is never above a function, written in the distance d from a point.

use super::quadratic::Quadratic;
use crate::base::interval::{Interval, smaller};
use crate::base::number::Number;
use crate::base::work::Meter;
use crate::model::operator::Unary;
use crate::model::{Expr, Model, Node, Terms};

/// Products of sums are multiplied out into no more pairs than this, in all. The rest get estimators.
const MOST_PAIRS: usize = 1_000_000;
/// A variable is at a bound if the other is this share of the range away. It only steers.
const PRESSED: f64 = 1.0 - 1e-6;

/// `value` + `slopes` · d + `quadratic`(d). Each interval encloses a true number.
pub struct Minorant<'a> {
    model: &'a Model,
    pub centre: &'a [f64],
    pub value: Interval,
    pub slopes: Vec<Interval>,
    pub quadratic: Quadratic,
    pairs: usize,
}

/// An affine function's value at the centre, and its slope in each variable that can move.
type Affine = (Interval, Vec<(usize, Interval)>);

impl<'a> Minorant<'a> {
    pub fn new(model: &'a Model, centre: &'a [f64]) -> Self {
        let (value, slopes) = (Interval::ZERO, vec![Interval::ZERO; centre.len()]);
        Self { model, centre, value, slopes, quadratic: Quadratic::default(), pairs: 0 }
    }

    /// Adds the terms of up to the second degree, and gives the others.
    pub async fn add_quadratic_part(&mut self, terms: Terms, meter: &Meter) -> Vec<(Number, Expr)> {
        let (value, slopes) = self.affine(&terms);
        self.add_linear(Interval::point(1.0), value, &slopes);
        let mut rest = Vec::new();
        for (weight, term) in terms.nonlinear {
            let before = self.pairs;
            if self.add_product(weight.enclosure(), term).is_none() {
                rest.push((weight, term));
            }
            meter.spend(1_000 + 60 * (self.pairs - before)).await;
        }
        rest
    }

    pub fn add_linear(&mut self, weight: Interval, value: Interval, slopes: &[(usize, Interval)]) {
        self.value = self.value + weight * value;
        slopes.iter().for_each(|&(variable, slope)| self.slopes[variable] = self.slopes[variable] + weight * slope);
    }

    fn affine(&self, terms: &Terms) -> Affine {
        let (mut value, mut slopes) = (terms.constant.enclosure(), Vec::new());
        for &(index, weight) in &terms.linear {
            let variable = &self.model.variables[index];
            let slope = (weight * variable.factor()).enclosure();
            value = value + slope * if variable.range.is_point() { variable.range.lo } else { self.centre[index] };
            slopes.extend((!variable.range.is_point()).then_some((index, slope)));
        }
        (value, slopes)
    }

    /// (a + p·d)(b + q·d) = ab + (a·q + b·p)·d + (p·d)(q·d)
    fn add_product(&mut self, weight: Interval, term: Expr) -> Option<()> {
        let graph = &self.model.graph;
        let factors = match graph[term] {
            Node::Product(a, b) => [a, b],
            Node::Call(Unary::Power(2.0), a) => [a, a],
            _ => return None,
        };
        let affine =
            |factor| Some(Terms::of(graph, &[(1.0, factor)])).filter(Terms::is_linear).map(|own| self.affine(&own));
        let ((a, p), (b, q)) = (affine(factors[0])?, affine(factors[1])?);
        self.pairs =
            Some(self.pairs + p.len().saturating_mul(q.len()).min(MOST_PAIRS + 1)).filter(|&all| all <= MOST_PAIRS)?;
        self.add_linear(weight * a, b, &q);
        self.add_linear(weight * b, Interval::ZERO, &p);
        for &(i, slope) in &p {
            q.iter().for_each(|&(j, other)| self.quadratic.add(i, j, weight * slope * other));
        }
        Some(())
    }

    /// A proven bound over a box of the variables.
    pub async fn least(&self, ranges: &[Interval], meter: &Meter) -> Option<f64> {
        let moves: Vec<Interval> =
            ranges.iter().zip(self.centre).map(|(&range, &x)| range - Interval::point(x)).collect();
        // A slope s that presses a variable against a bound makes up for a curvature of −s / width.
        let help = |(slope, range): (&Interval, &Interval)| {
            let far = if slope.lo > 0.0 { range.hi } else { range.lo };
            let is_pressed = range.is_bounded() && far.abs() >= PRESSED * range.width() && far != 0.0;
            if is_pressed { slope.abs().lo / far.abs() } else { 0.0 }
        };
        let help: Vec<f64> = self.slopes.iter().zip(&moves).map(help).collect();
        let curvatures = self.quadratic.curvatures(&help, meter).await?;
        let terms = self.slopes.iter().zip(curvatures).zip(moves);
        let least = terms.map(|((&slope, curvature), range)| least_of_parabola(slope, curvature, range));
        Some(least.fold(self.value, |sum, least| sum + Interval::at_least(least)).lo).filter(|bound| bound.is_finite())
    }
}

/// A lower bound on slope · d + curvature · d² over `range`.
fn least_of_parabola(slope: Interval, curvature: f64, range: Interval) -> f64 {
    let linear = (slope * range).lo;
    if curvature > 0.0 {
        linear.max(-(slope * slope / (Interval::point(curvature) * 4.0)).magnitude())
    } else if curvature == 0.0 {
        linear
    } else if range.is_bounded() && curvature.is_finite() {
        let at = |d: f64| ((slope + Interval::point(curvature) * d) * d).lo;
        smaller(at(range.lo), at(range.hi))
    } else {
        f64::NEG_INFINITY
    }
}
