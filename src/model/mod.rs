//! What is to be solved: a [`Model`] is the mathematics, and a [`Problem`] adds the user's names and elements.

mod cases;
pub mod constant;
mod copy;
mod evaluate;
mod graph;
pub mod operator;
mod problem;
mod scale;
mod terms;
mod tolerance;
mod units;
mod variable;
pub mod written;

pub use cases::Cases;
pub use copy::{Copier, copy_node};
pub use graph::{Expr, Graph, Node};
pub use problem::{Constraint, Element, Named, Problem, Warning};
pub use scale::WIDENING;
pub use terms::Terms;
pub use tolerance::{FEASIBILITY, TERM_ALLOWANCE};
pub use units::{Units, unit_for};
pub use variable::{Kind, Variable};

use crate::base::interval::Interval;
use crate::base::number::Number;
use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};

/// `body` is defined and lies in `range`. With an entire range, a row only keeps a domain.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub struct Row {
    /// The terms of a `Sum` here are those from which the row's tolerance is taken.
    pub body: Expr,
    pub range: Interval,
}

impl Row {
    /// `body` lies from `lo` to `hi`, which may be infinite. A lone side that no double holds moves into the body, where
    /// it stays exact. Two such sides are rounded outward.
    pub fn between(graph: &mut Graph, body: Expr, lo: Number, hi: Number) -> Self {
        let side = if lo.is_finite() { lo } else { hi };
        let is_lone = lo == hi || lo.is_finite() != hi.is_finite();
        if !is_lone || !side.is_finite() || side.as_double().is_some() {
            return Self { body, range: Number::span(lo, hi) };
        }
        let mut terms: Vec<(Number, Expr)> = graph.terms(body).collect();
        terms.extend(terms.is_empty().then_some((Number::ONE, body)));
        terms.push((Number::ONE, graph.number(-side)));
        Self { body: graph.sum(&terms), range: Number::span(lo - side, hi - side) }
    }
}

/// Minimise `objective` over the variables, subject to the rows. Blocks and masters are models too.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Model {
    pub variables: Vec<Variable>,
    pub graph: Graph,
    pub rows: Vec<Row>,
    pub objective: Expr,
}

/// A point that has passed [`Model::check`].
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Solution {
    pub point: Vec<f64>,
    pub objective: f64,
}

impl Model {
    /// No rows, and an objective of 0.
    pub fn new(variables: Vec<Variable>) -> Self {
        let mut graph = Graph::default();
        let objective = graph.constant(0.0);
        Self { variables, graph, rows: Vec::new(), objective }
    }

    /// Σ weight · variable.
    pub fn linear(&mut self, entries: &[(usize, f64)]) -> Expr {
        let terms = entries.iter().map(|&(variable, weight)| (weight, self.graph.variable(variable))).collect();
        self.graph.add(Node::Sum(terms))
    }

    /// Fills `values` with the value of every node at `point`, as a point is judged.
    pub fn evaluate(&self, point: &[f64], values: &mut Vec<f64>) {
        self.graph.evaluate_for(&self.variables, point, values);
    }

    /// The variables' ranges, narrowed to allowed values.
    pub fn ranges(&self) -> Vec<Interval> {
        self.variables.iter().map(|variable| variable.kind.narrow(variable.range)).collect()
    }

    /// Rounds each variable's range outward, so that a search of the ranges misses no point that was typed.
    pub fn round_outward(&mut self) {
        self.variables.iter_mut().for_each(Variable::round_outward);
    }

    /// Each variable's `start`, or else the middle of its range.
    pub fn start_point(&self) -> Vec<f64> {
        let start = |variable: &Variable| {
            let range = variable.inner(variable.kind.narrow(variable.range));
            variable.kind.nearest(variable.start.unwrap_or(range.middle()), range)
        };
        self.variables.iter().map(start).collect()
    }

    /// The model of some rows and of Σ weight · term as the objective, with constants folded. Its variables are
    /// `variables`, in that order, which must include all that those expressions use.
    pub fn extract(&self, variables: &[usize], rows: &[Row], objective: &[(f64, Expr)]) -> Model {
        let position: FxHashMap<usize, usize> = variables.iter().enumerate().map(|(new, &old)| (old, new)).collect();
        let mut part = Model::new(variables.iter().map(|&variable| self.variables[variable].clone()).collect());
        let mut copier = Copier::new(&self.graph);
        let mut copy = |expr| copier.copy(expr, &mut part.graph, &mut |graph, old| graph.variable(position[&old]));
        part.rows = rows.iter().map(|row| Row { body: copy(row.body), range: row.range }).collect();
        let terms = objective.iter().map(|&(weight, term)| (weight, copy(term))).collect();
        part.objective = part.graph.add(Node::Sum(terms));
        part
    }

    /// Whether a row or the objective is defined by cases, once constants are folded.
    pub fn has_cases(&self) -> bool {
        self.graph.has_cases() && self.folded().graph.has_cases()
    }

    /// The same model with constants folded and unused nodes left out.
    pub fn folded(&self) -> Model {
        let all: Vec<usize> = (0..self.variables.len()).collect();
        self.extract(&all, &self.rows, &[(1.0, self.objective)])
    }
}
