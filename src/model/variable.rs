//! Variables and the values that each kind may take.

use crate::base::interval::Interval;
use crate::base::number::Number;
use crate::base::sort::sorted;
use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Kind {
    Continuous,
    /// A binary is an integer in [0, 1].
    Integer,
    /// Ascending, without repeats.
    Catalogue(Vec<f64>),
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Variable {
    pub kind: Kind,
    pub range: Interval,
    pub start: Option<f64>,
    /// The two bounds, or the catalogue's values, as they were typed. Empty where doubles hold them.
    typed: Vec<Number>,
    /// Whether its doubles are only labels for the true values, as those of a catalogue or of a fixed 0.1 are. A search
    /// chooses among the labels, and a proof reads the variable as [`Variable::factor`] times its label.
    is_labelled: bool,
    /// In a row's tolerance its value counts as no smaller than this. See [`super::Model::forgiving`].
    pub(super) least_size: f64,
}

impl Variable {
    pub fn new(kind: Kind, range: Interval) -> Self {
        Self { kind, range, start: None, typed: Vec::new(), is_labelled: false, least_size: 0.0 }
    }

    /// A continuous or integer variable with the bounds that the user gave, which may be infinite.
    pub fn between(kind: Kind, lo: Number, hi: Number) -> Self {
        let [lo, hi] = if kind == Kind::Integer { [-for_whole_numbers(-lo), for_whole_numbers(hi)] } else { [lo, hi] };
        Self::new(kind, Interval::new(lo.nearest(), hi.nearest())).typed_as(&[lo, hi])
    }

    /// A choice among `values`, which are finite, in any order, and at least one.
    pub fn catalogue(values: &[Number]) -> Self {
        let values = sorted(values.iter().copied().map(with_nonzero_label), |value| value.nearest() + 0.0);
        let mut doubles: Vec<f64> = values.iter().map(|value| value.nearest() + 0.0).collect();
        doubles.dedup();
        let range = Interval::new(doubles[0], doubles[doubles.len() - 1]);
        Self::new(Kind::Catalogue(doubles), range).typed_as(&values)
    }

    fn typed_as(self, numbers: &[Number]) -> Self {
        let is_exact = numbers.iter().all(|number| number.as_double().is_some());
        // No factor makes another number of the label 0.
        let is_fixed = self.kind == Kind::Continuous && self.range.is_point() && self.range.lo != 0.0;
        let is_labelled = is_fixed || matches!(self.kind, Kind::Catalogue(_));
        if is_exact { self } else { Self { typed: numbers.into(), is_labelled, ..self } }
    }

    pub fn starting_at(self, start: Option<f64>) -> Self {
        Self { start, ..self }
    }

    /// A catalogue's values, as typed.
    pub fn values(&self) -> Vec<Number> {
        match &self.kind {
            Kind::Catalogue(values) if self.typed.is_empty() => values.iter().copied().map(Number::binary).collect(),
            Kind::Catalogue(_) => self.typed.clone(),
            _ => Vec::new(),
        }
    }

    /// The same variable, free to take the values between its allowed ones.
    pub fn relaxed(&self) -> Self {
        let typed = if self.kind == Kind::Integer { Vec::new() } else { self.typed.clone() };
        Self { kind: Kind::Continuous, range: self.kind.narrow(self.range), typed, ..*self }
    }

    /// The same variable, measured in a `unit` that is a power of two. That of an integer must be 1.
    pub(super) fn in_unit(&self, unit: f64) -> Self {
        let kind = match &self.kind {
            Kind::Catalogue(values) => Kind::Catalogue(values.iter().map(|value| value / unit).collect()),
            other => other.clone(),
        };
        let typed = self.typed.iter().map(|&number| number / Number::binary(unit)).collect();
        let (range, start) = (self.range * unit.recip(), self.start.map(|start| start / unit));
        Self { kind, range, start, typed, least_size: self.least_size / unit, ..*self }
    }

    /// One variable for this one and another of its kind that must equal it.
    pub fn merged_with(&self, other: &Self) -> Self {
        let range = self.range.intersect(other.range);
        Self { range, ..if other.is_labelled { other } else { self }.clone() }
    }

    /// The typed bounds of a variable whose range is rounded from them.
    fn rounded_bounds(&self) -> Option<[Number; 2]> {
        (self.kind == Kind::Continuous && !self.is_labelled && !self.typed.is_empty()).then(|| self.bounds())
    }

    pub(super) fn round_outward(&mut self) {
        let [lo, hi] = self.ends();
        self.range = if self.rounded_bounds().is_some() { Number::span(lo, hi) } else { self.range };
    }

    /// The true ends of its range, narrowed to allowed values. Those of a variable with labels are labels.
    pub fn ends(&self) -> [Number; 2] {
        let range = self.kind.narrow(self.range);
        let end = |side: usize, double: f64| {
            let typed = self.rounded_bounds().map(|bounds| bounds[side]);
            typed.filter(|typed| typed.enclosure().contains(double)).unwrap_or_else(|| Number::binary(double))
        };
        [end(0, range.lo), end(1, range.hi)]
    }

    /// `range` without what outward rounding has added: where a point that is handed back may lie.
    pub fn inner(&self, range: Interval) -> Interval {
        let Some([lo, hi]) = self.rounded_bounds().filter(|_| !range.is_empty()) else { return range };
        let inward = |x: f64| match () {
            _ if x == self.range.lo && lo.enclosure().contains(x) => x.max(lo.nearest()),
            _ if x == self.range.hi && hi.enclosure().contains(x) => x.min(hi.nearest()),
            _ => x,
        };
        Interval::new(inward(range.lo), inward(range.hi))
    }

    /// The true value over the double that stands for it: exactly 1 unless that is a label.
    pub fn factor(&self) -> Number {
        if !self.is_labelled {
            return Number::ONE;
        }
        let ratio = |value: &Number| value.enclosure() / Interval::point(value.nearest());
        let range = self.typed.iter().map(ratio).fold(Interval::point(1.0), Interval::hull);
        Number::enclosed(1.0, range, Number::somewhere_in(range))
    }

    /// The true value of the variable when it is fixed at `value`.
    pub fn meaning_of(&self, value: Number) -> Number {
        let mut meant =
            self.typed.iter().filter(|typed| self.is_labelled && Some(typed.nearest()) == value.as_double());
        match meant.next() {
            Some(&first) if meant.all(|&other| other == first) => first,
            _ => self.factor() * value,
        }
    }

    /// What `x` stands for in a point: the bound or the catalogue's value to which it is nearest, such as 1/3, and
    /// otherwise its shortest decimal.
    pub(super) fn meant_by(&self, x: f64) -> Number {
        let typed = self.typed.iter().find(|typed| self.kind != Kind::Integer && typed.nearest() == x);
        typed.copied().unwrap_or_else(|| Number::decimal(x))
    }

    /// The lower and the upper bound, as typed.
    pub fn bounds(&self) -> [Number; 2] {
        match self.typed[..] {
            [lo, .., hi] => [lo, hi],
            [only] => [only; 2],
            [] => [self.range.lo, self.range.hi].map(Number::binary),
        }
    }
}

/// An upper bound whose double allows the same whole numbers as `bound`, or any that it may allow if that cannot be told.
/// The double of log(1000)/log(10) is below 3.
fn for_whole_numbers(bound: Number) -> Number {
    let most = bound.floor().enclosure().hi;
    if !bound.is_finite() || most == bound.nearest().floor() { bound } else { Number::binary(most) }
}

/// The same number, with a double that is 0 only if the number is known to be. A proof reads a catalogue's value as a
/// multiple of its double.
fn with_nonzero_label(value: Number) -> Number {
    let range = value.enclosure();
    let end = if range.hi > 0.0 { range.hi } else { range.lo };
    if value.nearest() == 0.0 { Number::enclosed(end, range, value) } else { value }
}

impl Kind {
    pub fn is_discrete(&self) -> bool {
        !matches!(self, Self::Continuous)
    }

    /// `range` with its ends moved inward to allowed values. Empty if it holds none.
    pub fn narrow(&self, range: Interval) -> Interval {
        match self {
            Self::Continuous => range,
            Self::Integer => Interval::new(range.lo.ceil(), range.hi.floor()),
            Self::Catalogue(values) => {
                let first = values.partition_point(|&value| value < range.lo);
                let end = values.partition_point(|&value| value <= range.hi);
                if first < end { Interval::new(values[first], values[end - 1]) } else { Interval::EMPTY }
            }
        }
    }

    /// The allowed value nearest `x`, within a `range` that has been narrowed.
    pub fn nearest(&self, x: f64, range: Interval) -> f64 {
        let x = range.clamp(x);
        if !self.is_discrete() {
            return x;
        }
        let (below, above) = (self.narrow(Interval::at_most(x)).hi, self.narrow(Interval::at_least(x)).lo);
        // Adding 0 turns −0 into 0.
        0.0 + if x - below < above - x { below } else { above }
    }

    /// The two sides of a narrowed `range` that is not a point, which together hold all its allowed values.
    /// An allowed discrete value at `at` goes to the lower side, unless it is the top of the range.
    pub fn split(&self, range: Interval, at: f64) -> [Interval; 2] {
        let at = range.clamp(at);
        let (below, above) = match self {
            Self::Continuous => (at, at),
            _ if at == range.hi => (at.next_down(), at),
            _ => (at, at.next_up()),
        };
        [self.narrow(Interval::new(range.lo, below)), self.narrow(Interval::new(above, range.hi))]
    }
}
