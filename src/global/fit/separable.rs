//! Recognising a fit, and writing each residual as g(θ) + Σ aⱼ φⱼ(θ), with a the linear parameters and θ the others.

use super::basis::{Basis, Step, Weight};
use super::form::MOST_NONLINEAR;
use crate::base::interval::Interval;
use crate::base::number::Number;
use crate::base::work::Meter;
use crate::model::operator::Unary;
use crate::model::{Expr, Graph, Model, Node, Terms};

/// The work for a box grows with the square of the parameters.
const MOST_PARAMETERS: usize = 60;
const ROOT: Unary = Unary::Power(0.5);
const ONE: Interval = Interval::point(1.0);

/// The objective is `outer` of Σ residual².
pub struct Separable {
    /// The model's variables of each kind.
    pub linear: Vec<usize>,
    pub nonlinear: Vec<usize>,
    pub basis: Basis,
    /// For each residual in turn, the steps of its φⱼ and then of its g, each with the root of the square's weight.
    table: Vec<usize>,
    /// Each residual as it was written, after that root.
    pub squares: Vec<(Interval, Expr)>,
    pub outer: Outer,
}

/// `constant` + S, or else `constant` + `factor` · √S as in a root mean square.
#[derive(Clone, Copy)]
pub struct Outer {
    constant: Interval,
    factor: Option<Interval>,
}

impl Outer {
    /// Encloses the objective at this length of the residuals.
    pub fn of_norm(self, norm: Interval) -> Interval {
        self.constant + self.factor.map_or(norm * norm, |factor| factor * norm)
    }

    /// The residuals are no longer than this wherever the objective is at most `objective`.
    pub fn norm_at(self, objective: f64) -> f64 {
        let rest = Interval::new(0.0, (Interval::at_most(objective) - self.constant).hi.max(0.0));
        self.factor.map_or_else(|| ROOT.range(rest), |factor| rest / factor).hi
    }
}

impl Separable {
    /// `None` unless the model is a sum of at least as many squares as it has variables, with no constraint but their ranges.
    /// Its constants must be folded.
    pub async fn of(model: &Model, meter: &Meter) -> Option<Self> {
        let graph = &model.graph;
        let mut variables = graph.variables_of([model.objective]);
        variables.retain(|&own| !model.variables[own].range.is_point());
        let is_plain = model.rows.iter().all(|row| row.range == Interval::ENTIRE)
            && model.variables.iter().all(|own| !own.kind.is_discrete() && !own.range.is_empty());
        if !is_plain || variables.len() > MOST_PARAMETERS {
            return None;
        }
        let (outer, squares) = as_squares(graph, model.objective)?;
        if squares.len() < variables.len() {
            return None;
        }
        let tape = graph.reachable(squares.iter().map(|&(_, residual)| residual));
        let mut is_linear = vec![false; model.variables.len()];
        for &variable in &variables {
            is_linear[variable] = true;
            is_linear[variable] = is_affine(graph, &tape, &is_linear);
            meter.spend(10 * tape.len()).await;
        }
        let (linear, nonlinear): (Vec<usize>, Vec<usize>) = variables.iter().partition(|&&own| is_linear[own]);
        if nonlinear.len() > MOST_NONLINEAR {
            return None;
        }

        let mut fit =
            Self { linear, nonlinear, basis: Basis::default(), table: Vec::new(), squares: Vec::new(), outer };
        let zero = fit.basis.push(Step::Constant(Interval::ZERO));
        let one = fit.basis.push(Step::Constant(ONE));
        let mut parts = vec![Parts::new(); graph.nodes().len()];
        for &expr in &tape {
            parts[expr.index()] = fit.split(model, expr, &parts, one)?;
            meter.spend(300 * parts[expr.index()].len()).await;
        }
        for (weight, residual) in squares {
            let (root, first) = (ROOT.range(weight), fit.table.len());
            fit.squares.push((root, residual));
            fit.table.resize(first + fit.width(), zero);
            for &(column, step) in &parts[residual.index()] {
                fit.table[first + column] = fit.sum(vec![(root, step)]);
            }
        }
        Some(fit)
    }

    /// The columns: one for each linear parameter, and g.
    pub fn width(&self) -> usize {
        self.linear.len() + 1
    }

    /// The steps of each residual's columns.
    pub fn residuals(&self) -> impl ExactSizeIterator<Item = &[usize]> {
        self.table.chunks_exact(self.width())
    }

    /// The parts of a node, given those of its operands. `None` for a kind of node that has no Taylor model.
    fn split(&mut self, model: &Model, expr: Expr, parts: &[Parts], one: usize) -> Option<Parts> {
        let (graph, offset) = (&model.graph, self.linear.len());
        let is_offset = |operand: Expr| parts[operand.index()].iter().all(|part| part.0 == offset);
        let whole = |operand: Expr| parts[operand.index()].first().map(|part| part.1);
        let step = match graph[expr] {
            Node::Constant(_) => Step::Constant(finite(graph.as_constant(expr)?)?),
            Node::Variable(own) => match (self.linear.binary_search(&own), self.nonlinear.binary_search(&own)) {
                (Ok(column), _) => return Some(vec![(column, one)]),
                (_, Ok(index)) => Step::Parameter(index),
                _ => Step::Constant(model.variables[own].factor().enclosure() * model.variables[own].range),
            },
            Node::Sum(_) => {
                let mut by_column = vec![Vec::new(); self.width()];
                for (weight, term) in graph.terms(expr) {
                    let weight = finite(weight)?;
                    parts[term.index()].iter().for_each(|&(column, step)| by_column[column].push((weight, step)));
                }
                let used = by_column.into_iter().enumerate().filter(|(_, terms)| !terms.is_empty());
                return Some(used.map(|(column, terms)| (column, self.sum(terms))).collect());
            }
            Node::Product(a, b) => {
                let (a, factor) = if is_offset(b) { (a, whole(b)?) } else { (b, whole(a)?) };
                return Some(self.times(&parts[a.index()], factor, one));
            }
            Node::Quotient(a, b) => {
                let factor = self.basis.push(Step::Reciprocal(whole(b)?));
                return Some(self.times(&parts[a.index()], factor, one));
            }
            Node::Power(a, b) => Step::Power(whole(a)?, whole(b)?),
            Node::Call(function, a) => Step::Call(function, whole(a)?),
            _ => return None,
        };
        Some(vec![(offset, self.basis.push(step))])
    }

    fn sum(&mut self, terms: Vec<(Interval, usize)>) -> usize {
        match terms[..] {
            [(ONE, step)] => step,
            _ => self.basis.push(Step::Sum(terms.iter().map(|&(weight, step)| (Weight::from(weight), step)).collect())),
        }
    }

    fn times(&mut self, parts: &Parts, factor: usize, one: usize) -> Parts {
        let mut product = |step| if step == one { factor } else { self.basis.push(Step::Product(step, factor)) };
        parts.iter().map(|&(column, step)| (column, product(step))).collect()
    }
}

/// A node as Σ over (column, step) of the column's parameter times the step, where the last column's parameter is 1.
type Parts = Vec<(usize, usize)>;

fn finite(number: Number) -> Option<Interval> {
    Some(number.enclosure()).filter(|range| range.is_bounded())
}

/// The squares of an objective, each as its weight and its residual.
fn as_squares(graph: &Graph, objective: Expr) -> Option<(Outer, Vec<(Interval, Expr)>)> {
    let terms_of = |expr| Some(Terms::of(graph, &[(1.0, expr)])).filter(|terms| terms.linear.is_empty());
    let positive = |weight: Number| finite(weight).filter(|weight| weight.lo > 0.0);
    let mut terms = terms_of(objective)?;
    let mut outer = Outer { constant: finite(terms.constant)?, factor: None };
    if let [(weight, only)] = terms.nonlinear[..]
        && let Node::Call(ROOT, sum) = graph[only]
    {
        outer.factor = Some(positive(weight)?);
        terms = terms_of(sum).filter(|terms| terms.constant.is_zero())?;
    }
    let square = |&(weight, term): &(Number, Expr)| match graph[term] {
        Node::Call(Unary::Power(2.0), residual) => Some((positive(weight)?, residual)),
        Node::Product(a, b) if a == b => Some((positive(weight)?, a)),
        _ => None,
    };
    Some((outer, terms.nonlinear.iter().map(square).collect::<Option<_>>()?))
}

/// Whether every node of the tape is affine in the marked variables together.
fn is_affine(graph: &Graph, tape: &[Expr], is_marked: &[bool]) -> bool {
    let mut depends = vec![false; graph.nodes().len()];
    tape.iter().all(|&expr| {
        let node = &graph[expr];
        let is_own = matches!(*node, Node::Variable(variable) if is_marked[variable]);
        depends[expr.index()] = is_own || node.operands().any(|operand| depends[operand.index()]);
        match *node {
            Node::Variable(_) | Node::Sum(_) => true,
            Node::Product(a, b) => !(depends[a.index()] && depends[b.index()]),
            Node::Quotient(_, divisor) => !depends[divisor.index()],
            _ => !depends[expr.index()],
        }
    })
}
