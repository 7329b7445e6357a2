//! Comparisons and logic. On data they are decided at once, and on variables they become conditions of the model.

use super::algebra::Algebra;
use super::set::Set;
use super::value::Value;
use crate::base::number::Number;
use crate::model::{Kind, Node, Variable};
use crate::read::fault::{Fault, Read};
use crate::read::logic::{self, Comparison, Condition};
use crate::read::terms::{self, Term};
use crate::read::tree::Dialect;
use std::cmp::Ordering;
use std::rc::Rc;

/// Where a comparison stands.
#[derive(Clone, Copy, PartialEq)]
pub enum Setting {
    /// It is a whole constraint, so it has a row and a slack even if it holds only data.
    Row,
    /// In the condition of an `if`, where it may be strict.
    Choice,
    Other,
}

fn holds(comparison: Comparison, order: Ordering) -> bool {
    match comparison {
        Comparison::AtMost => order.is_le(),
        Comparison::AtLeast => order.is_ge(),
        Comparison::Equal => order.is_eq(),
        Comparison::Below => order.is_lt(),
        Comparison::Above => order.is_gt(),
        Comparison::Unequal => order.is_ne(),
    }
}

impl Algebra {
    pub fn compare(&mut self, left: &Value, comparison: Comparison, right: &Value, setting: Setting) -> Read<Value> {
        let is_row = setting == Setting::Row && !comparison.is_strict();
        if let (false, Some(a), Some(b)) = (is_row, left.as_whole(), right.as_whole()) {
            return Ok(Value::Truth(holds(comparison, a.cmp(&b))));
        }
        if let (Value::Choice(_, set), _) | (_, Value::Choice(_, set)) = (left, right) {
            let (left, right) = (self.position_in(set, left)?, self.position_in(set, right)?);
            return self.compare(&left, comparison, &right, setting);
        }
        let is_text = |value: &Value| matches!(value, Value::Member(key, _) if self.keys.is_text(*key));
        let is_equality = matches!(comparison, Comparison::Equal | Comparison::Unequal);
        let (a, b) = (self.known(left), self.known(right));
        let is_data = |value: &Value, number: Option<Number>| number.is_some() || is_text(value);
        let are_symbols = if a.is_some() && b.is_some() {
            is_equality && is_text(left) && is_text(right)
        } else {
            is_data(left, a) && is_data(right, b)
        };
        let infinite =
            |number: Option<Number>| number.filter(|number| !number.is_finite()).map_or(0.0, Number::nearest);
        let order = if are_symbols {
            self.order_of_members(left, right, is_equality)?
        } else if infinite(a) != 0.0 || infinite(b) != 0.0 {
            infinite(a).total_cmp(&infinite(b))
        } else if a.is_some() && b.is_some() && !is_row {
            let (a, b) = (self.decide(left)?, self.decide(right)?);
            self.order(a, b)
        } else {
            return self.relate(left, comparison, right, setting);
        };
        Ok(Value::Truth(holds(comparison, order)))
    }

    pub fn order(&mut self, a: Number, b: Number) -> Ordering {
        let order = if a.is_finite() && b.is_finite() { a.compare(b) } else { a.nearest().partial_cmp(&b.nearest()) };
        order.unwrap_or_else(|| self.rounded(a).nearest().partial_cmp(&b.nearest()).unwrap_or(Ordering::Equal))
    }

    /// In the JSON format, by their order in their set. In AMPL, by their characters.
    fn order_of_members(&mut self, left: &Value, right: &Value, is_equality: bool) -> Read<Ordering> {
        let (a, b) = (self.key(left)?, self.key(right)?);
        if a == b || is_equality {
            return Ok(if a == b { Ordering::Equal } else { Ordering::Less });
        }
        if self.dialect != Dialect::Json {
            return Ok(self.keys.text(a).cmp(&self.keys.text(b)));
        }
        let origins = [left, right].into_iter().filter_map(|value| match value {
            Value::Member(_, origin) => origin.as_ref(),
            _ => None,
        });
        let within = |set: &Rc<Set>| Some(set.position(&[a])?.cmp(&set.position(&[b])?));
        origins.chain(&self.declared_sets).find_map(within).ok_or_else(|| {
            let (a, b) = (self.keys.shown(a), self.keys.shown(b));
            Fault::here(format!("{a} and {b} have no order, since no set has both"))
        })
    }

    /// A chosen row is compared by its position.
    fn position_in(&mut self, set: &Rc<Set>, value: &Value) -> Read<Value> {
        if let Value::Choice(variable, own) = value {
            let is_same = Rc::ptr_eq(set, own);
            let position = is_same.then(|| Value::Term((*variable).into()));
            return position.ok_or_else(|| Fault::here("these choose from different sets; compare their fields"));
        }
        let key = self.key(value)?;
        let position = set.position(&[key]).map(|position| Value::Whole(position as i64));
        position.ok_or_else(|| Fault::here(format!("{} is not one of the rows to choose from", self.keys.shown(key))))
    }

    fn relate(&mut self, left: &Value, comparison: Comparison, right: &Value, setting: Setting) -> Read<Value> {
        let mut sides = [Vec::new(), Vec::new()];
        for (side, value) in sides.iter_mut().zip([left, right]) {
            *side = if let Value::Terms(terms) = value { terms.clone() } else { vec![self.term(value)?] };
        }
        let (graph, variables) = (&mut self.model.graph, &self.model.variables);
        let mut is_whole = |side: &Vec<Term>| logic::is_whole(terms::sum(side, graph), graph, variables);
        if comparison.is_strict() && setting != Setting::Choice && !sides.iter().all(&mut is_whole) {
            let advice = match comparison {
                Comparison::Below => "write \"<=\", with a margin if you need one",
                Comparison::Above => "write \">=\", with a margin if you need one",
                _ => "to keep x and y apart, write abs(x - y) >= 1, or another distance",
            };
            return Err(Fault::here(format!("a strict comparison needs whole numbers on both sides; {advice}")));
        }
        Ok(Value::Condition(Condition::compare(&sides[0], comparison, &sides[1], graph)))
    }

    /// A `Truth` or a `Condition`.
    pub fn logical(&mut self, value: Value) -> Read<Value> {
        let is_binary = |node| match self.model.graph[node] {
            Node::Variable(variable) => match &self.model.variables[variable] {
                Variable { kind: Kind::Catalogue(values), .. } => values.iter().all(|&x| x == 0.0 || x == 1.0),
                Variable { kind, range, .. } => kind.is_discrete() && range.lo > -1.0 && range.hi < 2.0,
            },
            _ => self.indicators.contains(&node),
        };
        match value {
            Value::Truth(_) | Value::Condition(_) => Ok(value),
            Value::Term(term @ Term::Weighted(weight, node)) if weight == Number::ONE && is_binary(node) => {
                Ok(Value::Condition(Condition::binary(term, &mut self.model.graph)))
            }
            Value::Term(_) | Value::Terms(_) => {
                Err(Fault::here("this needs a comparison, such as <=, >= or ==, since it is not a binary variable"))
            }
            _ if self.known(&value).is_some() => self.truth(value).map(Value::Truth),
            _ => Err(self.is_not("a condition", &value)),
        }
    }

    /// Where only data will do.
    pub fn truth(&mut self, value: Value) -> Read<bool> {
        match value {
            Value::Truth(truth) => Ok(truth),
            _ => self.decide(&value).map(|number| self.order(number, Number::ZERO).is_ne()),
        }
    }

    pub fn condition(&mut self, value: Value) -> Read<Condition> {
        Ok(match self.logical(value)? {
            Value::Condition(condition) => condition,
            truth => Condition::constant(matches!(truth, Value::Truth(true))),
        })
    }

    pub fn not(&mut self, value: Value) -> Read<Value> {
        Ok(match self.logical(value)? {
            Value::Condition(condition) => Value::Condition(!condition),
            truth => Value::Truth(matches!(truth, Value::Truth(false))),
        })
    }

    /// `and` if `needs_all`, and else `or`.
    pub fn join(&mut self, left: Value, right: Value, needs_all: bool) -> Read<Value> {
        Ok(match (self.logical(left)?, self.logical(right)?) {
            (Value::Truth(truth), other) | (other, Value::Truth(truth)) => {
                if truth == needs_all {
                    other
                } else {
                    Value::Truth(truth)
                }
            }
            (left, right) => {
                let parts = vec![self.condition(left)?, self.condition(right)?];
                Value::Condition(if needs_all { Condition::all(parts) } else { Condition::any(parts) })
            }
        })
    }

    pub fn choose(&mut self, condition: Value, taken: Value, other: Value) -> Read<Value> {
        if let Value::Truth(truth) = condition {
            return Ok(if truth { taken } else { other });
        }
        let (taken, other) = (self.term(&taken)?, self.term(&other)?);
        Ok(Value::Term(self.condition(condition)?.choose(taken, other, &mut self.model.graph)))
    }
}
