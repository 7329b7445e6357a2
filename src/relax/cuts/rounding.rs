//! Mixed-integer rounding. Measure each quantity from one of its ends, so that an identity gives Σ a·t ≤ b with t ≥ 0.
//! With f the fractional part of b,
//!     Σ over whole t of (⌊a⌋ + (a − ⌊a⌋ − f)⁺ / (1 − f))·t  +  Σ over the others of min(a, 0) / (1 − f)·t  ≤  ⌊b⌋.
//! The search is for the scale of the identity and the choice of ends (Marchand and Wolsey).

use super::aggregation::Aggregation;
use super::cut::{Cut, LEAST_DEPTH};
use super::sparse::Accumulator;
use super::view::{NEAR, View};
use crate::base::interval::round::{add_down, add_up, div_down};
use crate::base::interval::{Interval, larger};

/// Rounding a right side nearer than this to a whole number mostly gives a weak or a badly scaled cut.
pub const CLEAR_FRACTION: f64 = 0.01;

const MOST_SCALES: usize = 8;
/// A smaller coefficient gives no scale, and scales within this share of each other are the same.
const SMALL: f64 = 1e-6;
/// Measuring from the further end of a wider range than this, or rounding a larger right side, loses the fraction's digits.
const WIDEST: f64 = 1e6;
const LARGEST_SIDE: f64 = 1e9;
/// A smaller depth or norm is rounding.
const NOISE: f64 = 1e-9;

/// A whole quantity, as its distance from one end.
#[derive(Clone, Copy)]
struct Term {
    quantity: usize,
    coefficient: f64,
    distance: f64,
    /// The squared length of its gradient in the columns.
    weight: f64,
}

pub struct Rounder {
    whole: Vec<Term>,
    /// Over the continuous terms with negative and with positive coefficients: Σ |a|·t and Σ weight·a².
    continuous: [(f64, f64); 2],
    right_side: f64,
    scales: Vec<f64>,
    /// The quantities measured from their further end.
    complemented: Vec<usize>,
    weights: Vec<f64>,
    identity: Accumulator<Interval>,
    cut: Accumulator<Interval>,
    /// No right side is rounded that is nearer than this to a whole number.
    least_fraction: f64,
    pub work: usize,
}

impl Rounder {
    pub fn new(view: &View, least_fraction: f64) -> Self {
        let weight =
            |index| if index < view.columns { 1.0 } else { view.entries(index).iter().map(|e| e.1 * e.1).sum() };
        Self {
            whole: Vec::new(),
            continuous: [(0.0, 0.0); 2],
            right_side: 0.0,
            scales: Vec::new(),
            complemented: Vec::new(),
            weights: (0..view.quantities.len()).map(weight).collect(),
            identity: Accumulator::new(view.quantities.len(), Interval::ZERO),
            cut: Accumulator::new(view.columns, Interval::ZERO),
            least_fraction,
            work: 10 * view.quantities.len(),
        }
    }

    /// The cut from the identity at its own scale.
    pub fn round(&mut self, view: &View, aggregation: &Aggregation) -> Option<Cut> {
        self.load(view, aggregation)?;
        let scale = if self.depth(1.0) >= self.depth(-1.0) { 1.0 } else { -1.0 };
        if self.depth(scale) > 0.0 { self.derive(view, aggregation, scale) } else { None }
    }

    /// The deepest cut found among scales that make an inner term's coefficient whole.
    pub fn search(&mut self, view: &View, aggregation: &Aggregation) -> Option<Cut> {
        self.load(view, aggregation)?;
        self.scales.clear();
        for term in self.whole.iter().filter(|term| term.distance > NEAR && term.coefficient.abs() > SMALL) {
            let scale = 1.0 / term.coefficient.abs();
            if self.scales.len() < MOST_SCALES && self.scales.iter().all(|known| (known - scale).abs() > SMALL * scale)
            {
                self.scales.push(scale);
            }
        }
        if self.scales.is_empty() {
            return None;
        }
        let largest = self.whole.iter().fold(0.0, |largest, term| larger(largest, term.coefficient.abs()));
        self.scales.push(1.0 / largest);
        self.work += (2 * self.scales.len() + 4) * (10 + 4 * self.whole.len());

        let (mut scale, mut depth) = (0.0, f64::NEG_INFINITY);
        for candidate in self.scales.iter().flat_map(|&scale| [scale, -scale]) {
            let found = self.depth(candidate);
            if found > depth {
                (scale, depth) = (candidate, found);
            }
        }
        if depth == f64::NEG_INFINITY {
            return None;
        }
        for candidate in [2.0 * scale, 4.0 * scale, 8.0 * scale] {
            let found = self.depth(candidate);
            if found > depth {
                (scale, depth) = (candidate, found);
            }
        }
        for place in 0..self.whole.len() {
            let term = self.whole[place];
            let width = view.quantities[term.quantity].range.width();
            if term.distance <= NEAR || width > WIDEST || self.complemented.len() >= 10 {
                continue;
            }
            let right_side = self.right_side;
            self.whole[place] = Term { coefficient: -term.coefficient, distance: width - term.distance, ..term };
            self.right_side -= term.coefficient * width;
            self.work += 10 + 4 * self.whole.len();
            let found = self.depth(scale);
            if found > depth + NOISE {
                depth = found;
                self.complemented.push(term.quantity);
            } else {
                (self.whole[place], self.right_side) = (term, right_side);
            }
        }
        if depth > LEAST_DEPTH { self.derive(view, aggregation, scale) } else { None }
    }

    /// Measures every quantity from its nearer end. Fails if one has none.
    fn load(&mut self, view: &View, aggregation: &Aggregation) -> Option<()> {
        self.whole.clear();
        self.complemented.clear();
        (self.continuous, self.right_side) = ([(0.0, 0.0); 2], 0.0);
        self.work += 20 + 8 * aggregation.terms().len();
        for &(index, a) in aggregation.terms().iter().filter(|term| term.1 != 0.0) {
            let quantity = &view.quantities[index];
            let (end, coefficient) =
                if quantity.is_nearer_upper() { (quantity.range.hi, -a) } else { (quantity.range.lo, a) };
            self.right_side -= a * end;
            let (distance, weight) = (quantity.slack(), self.weights[index]);
            if quantity.range.is_point() {
                continue;
            } else if quantity.is_whole {
                self.whole.push(Term { quantity: index, coefficient, distance, weight });
            } else {
                let sums = &mut self.continuous[usize::from(coefficient > 0.0)];
                *sums = (sums.0 + a.abs() * distance, sums.1 + a * a * weight);
            }
        }
        self.right_side.is_finite().then_some(())
    }

    /// An estimate of how far the vertex lies beyond the cut at this scale, which may be negative.
    fn depth(&self, scale: f64) -> f64 {
        let b = scale * self.right_side;
        let fraction = b - b.floor();
        if !(self.least_fraction..=1.0 - self.least_fraction).contains(&fraction) || b.abs() > LARGEST_SIDE {
            return f64::NEG_INFINITY;
        }
        let stretch = 1.0 / (1.0 - fraction);
        let (sum, squares) = self.continuous[usize::from(scale < 0.0)];
        let factor = scale.abs() * stretch;
        let (mut violation, mut squares) = (-b.floor() - factor * sum, factor * factor * squares);
        for term in &self.whole {
            let a = scale * term.coefficient;
            let rounded = a.floor() + larger(0.0, a - a.floor() - fraction) * stretch;
            violation += rounded * term.distance;
            squares += rounded * rounded * term.weight;
        }
        violation / (squares.sqrt() + NOISE)
    }

    /// The cut again, with every left coefficient rounded down and the right side up.
    fn derive(&mut self, view: &View, aggregation: &Aggregation, scale: f64) -> Option<Cut> {
        let (side, work) = aggregation.enclose(view, &mut self.identity);
        self.work += work + 100 * self.identity.entries().len();
        // (sign, end) with t = sign·(quantity − end).
        let measure = |index: usize| {
            let quantity = &view.quantities[index];
            let from_upper = quantity.is_nearer_upper() != self.complemented.contains(&index);
            if from_upper { (-1.0, quantity.range.hi) } else { (1.0, quantity.range.lo) }
        };
        let terms = self.identity.entries().iter().filter(|term| term.1 != Interval::ZERO);
        let mut b = (side * scale).hi;
        for &(index, a) in terms.clone() {
            let end = measure(index).1;
            if !a.is_bounded() || !end.is_finite() {
                return None;
            }
            b = add_up(b, -(a * scale * end).lo);
        }
        let fraction = add_up(b, -b.floor());
        if !(0.5 * self.least_fraction..1.0 - 0.5 * self.least_fraction).contains(&fraction) {
            return None;
        }
        let rest = Interval::point(1.0) - Interval::point(fraction);

        self.cut.clear();
        let mut limit = b.floor();
        for &(index, a) in terms.filter(|term| !view.quantities[term.0].range.is_point()) {
            let (sign, end) = measure(index);
            let a = (a * (sign * scale)).lo;
            let rounded = if view.quantities[index].is_whole {
                let above = larger(0.0, add_down(add_down(a, -a.floor()), -fraction));
                add_down(a.floor(), div_down(above, rest.hi))
            } else {
                div_down(-larger(0.0, -a), rest.lo)
            };
            if rounded == 0.0 {
                continue;
            }
            let coefficient = Interval::point(sign * rounded);
            limit = add_up(limit, (coefficient * end).hi);
            if index < view.columns {
                self.cut.add(index, coefficient);
            } else {
                view.terms(index).for_each(|(column, a)| self.cut.add(column, a * (sign * rounded)));
                limit = add_up(limit, (coefficient * view.excess(index)).hi);
                self.work += 20 * view.entries(index).len();
            }
        }
        Cut::implied_by(self.cut.entries(), limit, view)
    }
}
