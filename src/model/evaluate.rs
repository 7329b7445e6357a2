//! The value of every node at a point. That is floating point's, except where rounding could take the wrong case, or the
//! wrong side of the edge of a domain: `0.1*n <= 0.3` is true at n = 3, and `1/(0.1*n - 0.3)` is undefined there.

use super::cases::Cases;
use super::graph::{Expr, Graph, Node};
use super::variable::Variable;
use crate::base::interval::{Interval, larger};
use crate::base::number::Number;
use rustc_hash::FxHashMap;

/// An argument is in doubt if it is nearer to a jump or an edge than this share of the largest value met before it. That
/// is a million roundings of that value.
const DOUBT: f64 = 1e-10;

impl Graph {
    /// Like [`super::Model::evaluate`], but each number of `point` is its shortest decimal, and domains are floating point's.
    pub fn evaluate(&self, point: &[f64], values: &mut Vec<f64>) {
        self.evaluate_for(&[], point, values);
    }

    pub(super) fn evaluate_for(&self, variables: &[Variable], point: &[f64], values: &mut Vec<f64>) {
        values.clear();
        let meant = |index: usize| match variables.get(index) {
            Some(variable) => variable.meant_by(point[index]),
            None => Number::decimal(point[index]),
        };
        // A continuous variable can step back from an edge, and so gives a point that floating point accepts too.
        let if_discrete =
            |index: usize| if variables[index].kind.is_discrete() { meant(index) } else { Number::UNDEFINED };
        let (mut exact, mut discrete, mut largest) = (FxHashMap::default(), FxHashMap::default(), 0.0);
        for (expr, node) in self.exprs().zip(self.nodes()) {
            let mut value = node.value(point, |operand| values[operand.index()]);
            if let Node::Cases(cases, operands) = node {
                let argument = values[operands[0].index()];
                let is_in_doubt = match cases {
                    Cases::Step => argument.abs() <= DOUBT * largest,
                    Cases::Floor => (argument - argument.round()).abs() <= DOUBT * largest,
                    Cases::Piecewise => value.is_nan() && !argument.is_nan(),
                    _ => false,
                };
                if is_in_doubt {
                    let known = self.exact_at(expr, &meant, &mut exact);
                    value = known.as_ratio().map_or(value, |_| known.nearest());
                }
            } else if !variables.is_empty()
                && let Some(doubtful) = self.operand_at_edge(node, values, DOUBT * largest)
                && let Some(known) = self.exact_at(doubtful, &if_discrete, &mut discrete).as_ratio()
            {
                value = node.value(point, |each| if each == doubtful { known.nearest() } else { values[each.index()] });
            }
            largest = larger(largest, value.abs());
            values.push(value);
        }
    }

    /// The operand of `node` that has been computed, and is within `margin` of where the node may be undefined.
    fn operand_at_edge(&self, node: &Node, values: &[f64], margin: f64) -> Option<Expr> {
        let (Node::Quotient(_, operand) | Node::Power(operand, _) | Node::Call(_, operand)) = *node else {
            return None;
        };
        let value = values[operand.index()];
        let around = Interval::new(value - margin, value + margin);
        let is_near = match *node {
            _ if value.is_nan() || matches!(self[operand], Node::Constant(_) | Node::Variable(_)) => false,
            Node::Call(function, _) => {
                !function.is_defined_on(around) && !function.domain().intersect(around).is_empty()
            }
            _ => around.contains(0.0),
        };
        is_near.then_some(operand)
    }

    /// The true value of `root`, given those of the variables. `known` holds what has been found for the same ones.
    pub fn exact_at(
        &self,
        root: Expr,
        variable: &dyn Fn(usize) -> Number,
        known: &mut FxHashMap<Expr, Number>,
    ) -> Number {
        let mut pending = vec![root];
        while let Some(&expr) = pending.last() {
            let waiting = pending.len();
            if !known.contains_key(&expr) {
                pending.extend(self[expr].operands().filter(|operand| !known.contains_key(operand)));
                if pending.len() > waiting {
                    continue;
                }
                known.insert(expr, self.exact_value(expr, variable, &|operand| known[&operand]));
            }
            pending.pop();
        }
        known[&root]
    }
}
