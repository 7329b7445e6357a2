//! Expressions multiplied out in the variables that have no bounds. All else goes into the coefficients, as ranges.

use crate::base::interval::Interval;
use crate::model::operator::Unary;
use crate::model::{Expr, Model, Node};

/// A product is multiplied out only if that gives no more terms than this, and a power only up to this exponent.
const MOST_TERMS: usize = 400;
const HIGHEST_POWER: f64 = 8.0;

/// Variables in ascending order, each as often as its exponent.
pub type Monomial = Vec<usize>;

/// At every point, the expression is Σ coefficient · monomial for some coefficients in these ranges.
#[derive(Clone, Default)]
pub struct Polynomial(pub Vec<(Monomial, Interval)>);

impl Polynomial {
    pub fn constant(range: Interval) -> Self {
        Self(vec![(Vec::new(), range)])
    }

    pub fn add(&mut self, weight: Interval, other: &Self) {
        other.0.iter().for_each(|(monomial, own)| self.add_term(monomial.clone(), weight * *own));
    }

    fn add_term(&mut self, monomial: Monomial, coefficient: Interval) {
        match self.0.binary_search_by(|term| term.0.cmp(&monomial)) {
            Ok(place) => self.0[place].1 = self.0[place].1 + coefficient,
            Err(place) => self.0.insert(place, (monomial, coefficient)),
        }
    }

    fn times(&self, other: &Self) -> Option<Self> {
        (self.0.len() * other.0.len() <= MOST_TERMS).then_some(())?;
        let mut product = Self::default();
        for ((first, a), (second, b)) in self.0.iter().flat_map(|a| other.0.iter().map(move |b| (a, b))) {
            let mut monomial = [&first[..], second].concat();
            monomial.sort_unstable();
            product.add_term(monomial, *a * *b);
        }
        (product.0.iter().all(|term| term.0.len() <= 2 * HIGHEST_POWER as usize)).then_some(product)
    }

    /// By node, given the nodes' `ranges`. A variable that is `defined` is replaced by that polynomial.
    pub fn of_nodes(model: &Model, ranges: &[Interval], defined: Option<(usize, &Self)>) -> Vec<Self> {
        let mut all: Vec<Self> = Vec::with_capacity(ranges.len());
        for (expr, &range) in model.graph.exprs().zip(ranges) {
            let own = (!range.is_bounded()).then(|| Self::of_node(model, expr, &all, defined)).flatten();
            all.push(own.unwrap_or_else(|| Self::constant(range)));
        }
        all
    }

    fn of_node(model: &Model, expr: Expr, all: &[Self], defined: Option<(usize, &Self)>) -> Option<Self> {
        let (graph, one, of) = (&model.graph, Interval::point(1.0), |operand: Expr| &all[operand.index()]);
        match (&graph[expr], defined) {
            (&Node::Variable(own), Some((variable, value))) if own == variable => Some(value.clone()),
            (&Node::Variable(own), _) => Some(Self(vec![(vec![own], one)])),
            (Node::Sum(_), _) => graph.terms(expr).try_fold(Self::default(), |mut sum, (weight, term)| {
                sum.add(weight.enclosure(), of(term));
                (sum.0.len() <= MOST_TERMS).then_some(sum)
            }),
            (&Node::Product(a, b), _) => of(a).times(of(b)),
            (&Node::Quotient(a, b), _) => {
                of(a).times(&Self::constant(one / graph.as_constant(b).filter(|own| own.is_nonzero())?.enclosure()))
            }
            (&Node::Call(Unary::Power(1.0..=HIGHEST_POWER), a), _) => {
                (1..graph.exponent(expr)?.as_whole()?).try_fold(of(a).clone(), |power, _| power.times(of(a)))
            }
            _ => None,
        }
    }
}
