//! When a point counts as feasible. A row's tolerance follows the size of its terms at that point, so it means the same
//! in any units.

use super::graph::{Expr, Node};
use super::operator::Unary;
use super::{Model, Row};
use crate::base::interval::{Interval, larger, smaller};

/// A row may miss by this share of its size, but by no more than this,
pub const FEASIBILITY: f64 = 1e-6;
/// plus this share of its largest term.
pub const TERM_ALLOWANCE: f64 = 1e-12;

/// A row's size is sought through no more nodes than this for each of its terms. The rest count as 1.
const MOST_VISITS: usize = 64;
/// A solver's rounding leaves up to this share of a variable's unit where it means 0.
const DUST: f64 = 1e-6;
/// Clearing the dust from one row may leave another one unmet, so that is repeated this often.
const SWEEPS: usize = 4;

impl Model {
    /// The objective at `point`, if it is feasible. `values` is left holding every node's value.
    pub fn check(&self, point: &[f64], values: &mut Vec<f64>) -> Option<f64> {
        self.check_roughly(point, values).filter(|_| self.rows.iter().all(|row| self.holds(row, values)))
    }

    /// The gate for every incumbent: [`Model::check`], once the point has been moved inside the bounds as they were typed,
    /// and has been cleared of dust that fails a row whose terms all ought to be 0.
    pub fn admit(&self, point: &mut [f64], values: &mut Vec<f64>) -> Option<f64> {
        for (x, variable) in point.iter_mut().zip(&self.variables).filter(|(x, variable)| variable.range.contains(**x))
        {
            *x = variable.inner(Interval::point(*x)).lo;
        }
        for _ in 0..SWEEPS {
            let objective = self.check_roughly(point, values)?;
            let unmet: Vec<Expr> =
                self.rows.iter().filter(|row| !self.holds(row, values)).map(|row| row.body).collect();
            if unmet.is_empty() {
                return Some(objective);
            }
            let mut has_moved = false;
            for index in self.graph.variables_of(unmet) {
                let (range, x) = (self.variables[index].range, point[index]);
                let is_dust = x != 0.0 && x.abs() <= DUST * smaller(1.0, range.magnitude());
                if is_dust && range.contains(0.0) && !self.variables[index].kind.is_discrete() {
                    (point[index], has_moved) = (0.0, true);
                }
            }
            has_moved.then_some(())?;
        }
        None
    }

    /// The same model for when it has no exact solution. A row that has no constant to give it a scale then counts each
    /// variable as no smaller than its unit, so that a bound of 1e-8 which stands for "positive" does not make the row small.
    pub fn forgiving(&self) -> Self {
        let mut model = self.clone();
        model.variables.iter_mut().zip(self.units()).for_each(|(variable, unit)| variable.least_size = unit);
        model
    }

    /// Like [`Model::check`], but with every row taken to have a size of 1.
    fn check_roughly(&self, point: &[f64], values: &mut Vec<f64>) -> Option<f64> {
        let allowed = |(variable, &x): (&super::Variable, &f64)| {
            variable.range.contains(x) && !variable.kind.narrow(Interval::point(x)).is_empty()
        };
        if !self.variables.iter().zip(point).all(allowed) {
            return None;
        }
        self.evaluate(point, values);
        let objective = values[self.objective.index()];
        let leans_on_allowance =
            || self.rows.iter().any(|row| row.range.distance(values[row.body.index()]) > FEASIBILITY);
        let is_feasible =
            !objective.is_nan() && self.rows.iter().all(|row| self.holds_within(FEASIBILITY, row, values));
        (is_feasible && !(leans_on_allowance() && self.is_far_out(point))).then_some(objective)
    }

    /// Whether `row` is within its tolerance, given every node's value.
    pub fn holds(&self, row: &Row, values: &[f64]) -> bool {
        let miss = row.range.distance(values[row.body.index()]);
        let is_small = || {
            let is_constant = |term: Expr| matches!(self.graph[term], Node::Constant(value) if value != 0.0);
            let forgives = row.range.contains(0.0) && !self.graph[row.body].operands().any(is_constant);
            let mut visits_left = MOST_VISITS * self.graph[row.body].operands().count().max(1);
            miss <= FEASIBILITY * self.largest_term(row, values)
                || miss <= FEASIBILITY * self.size(row.body, values, forgives, &mut visits_left, MOST_VISITS)
        };
        self.holds_within(FEASIBILITY, row, values) && (miss == 0.0 || is_small())
    }

    /// Whether `row` is within `tolerance`, whatever its size. The allowance for large terms is added to that.
    pub fn holds_within(&self, tolerance: f64, row: &Row, values: &[f64]) -> bool {
        let value = values[row.body.index()];
        let miss = row.range.distance(value);
        !value.is_nan() && (miss <= tolerance || miss <= tolerance + TERM_ALLOWANCE * self.largest_term(row, values))
    }

    fn largest_term(&self, row: &Row, values: &[f64]) -> f64 {
        match &self.graph[row.body] {
            Node::Sum(terms) => {
                terms.iter().map(|&(weight, term)| (weight * values[term.index()]).abs()).fold(0.0, larger)
            }
            _ => values[row.body.index()].abs(),
        }
    }

    /// What the value of `expr` would be, roughly, if nothing in it cancelled. So x·(y − 3) is not small at y = 3.
    fn size(&self, expr: Expr, values: &[f64], forgives: bool, visits_left: &mut usize, depth_left: usize) -> f64 {
        if *visits_left == 0 || depth_left == 0 {
            return 1.0;
        }
        *visits_left -= 1;
        let value = |expr: Expr| values[expr.index()];
        let mut of = |operand: Expr| self.size(operand, values, forgives, visits_left, depth_left - 1);
        let size = match self.graph[expr] {
            Node::Variable(variable) if forgives => self.variables[variable].least_size,
            Node::Constant(_) | Node::Variable(_) => 0.0,
            Node::Sum(ref terms) => terms.iter().map(|&(weight, term)| weight.abs() * of(term)).fold(0.0, larger),
            Node::Product(a, b) => of(a) * of(b),
            Node::Quotient(a, b) => of(a) / value(b).abs(),
            Node::Call(Unary::Power(exponent), a) if exponent > 0.0 => of(a).powf(exponent),
            Node::Call(Unary::Abs, a) => of(a),
            Node::Call(function, a) => function.derivatives(value(a))[1].abs() * of(a),
            ref node => node.operands().map(of).fold(0.0, larger),
        };
        larger(value(expr).abs(), size)
    }
}
