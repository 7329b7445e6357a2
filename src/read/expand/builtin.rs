//! Calls: the table of functions applied to values, and the operations on lists and text that only the expander knows.

use super::algebra::{Algebra, Build};
use super::budget::{STEPS_OF_A_CALL, STEPS_OF_A_FUNCTION};
use super::conditions::Setting;
use super::value::Value;
use crate::base::number::Number;
use crate::model::constant::power;
use crate::model::{Expr, Graph};
use crate::read::fault::{Fault, Read};
use crate::read::functions::{self, Function};
use crate::read::logic::{self, Comparison};
use crate::read::terms::Term;
use crate::read::tree::Dialect;

const MANY: usize = usize::MAX;

/// With the least and the most arguments of each. The JSON format has the first [`SHARED`], and AMPL all.
#[rustfmt::skip]
pub const BUILTINS: [(&str, usize, usize); 40] = [
    ("sum", 1, MANY), ("prod", 1, MANY), ("count", 1, 1), ("piecewise", 3, 3), ("..", 2, 3),
    ("round", 1, 2), ("trunc", 1, 2), ("precision", 2, 2), ("atan", 1, 2), ("div", 2, 2), ("less", 2, 2),
    ("min", 1, MANY), ("max", 1, MANY), ("<<>>", 4, 4), ("<==>", 2, 2), ("==> else", 3, 3), ("alldiff", 1, MANY),
    ("numberof", 2, MANY), ("&", 2, 2), ("substr", 2, 3), ("length", 1, 1), ("card", 1, 1), ("within", 2, 2),
    ("union", 1, 2), ("inter", 1, 2), ("diff", 2, 2), ("symdiff", 2, 2), ("cross", 2, 2), ("interval", 2, 2),
    ("integer", 2, 2), ("first", 1, 1), ("last", 1, 1), ("member", 2, 2), ("ord", 1, 2), ("ord0", 1, 2),
    ("next", 1, 3), ("prev", 1, 3), ("nextw", 1, 3), ("prevw", 1, 3), ("num", 1, 1),
];
pub const SHARED: usize = 5;

/// The true value of a node that depends on no variable.
fn worked_out(graph: &Graph, root: Expr) -> Number {
    let used = graph.reachable([root]);
    let mut values = Vec::with_capacity(used.len());
    for &node in &used {
        let of = |operand| values[used.partition_point(|&earlier| earlier < operand)];
        values.push(graph.exact_value(node, &|_| Number::UNDEFINED, &of));
    }
    values.pop().unwrap_or(Number::UNDEFINED)
}

impl Algebra {
    /// Data is worked out in a graph of its own, by the same rules as the model.
    fn built(&mut self, arguments: &[Value], build: Build) -> Read<Value> {
        let fold = |numbers: &[Number]| {
            let mut graph = Graph::default();
            let root = build(&Vec::from_iter(numbers.iter().copied().map(Term::Number)), &mut graph).node(&mut graph);
            worked_out(&graph, root)
        };
        if arguments.iter().all(|argument| self.known(argument).is_some()) {
            self.budget.count(STEPS_OF_A_FUNCTION)?;
        }
        self.apply(arguments, &fold, build)
    }

    pub fn function(&mut self, function: &'static Function, arguments: &[Value]) -> Read<Value> {
        let build = |terms: &[Term], graph: &mut Graph| function.apply(terms, graph);
        match (function.name, arguments) {
            ("min" | "max", _) => self.extreme(function, arguments),
            ("abs", [x]) if x.as_whole().is_some() => Ok(Value::Whole(x.as_whole().unwrap_or(0).abs())),
            ("floor", [x]) => self.floor(x),
            ("ceil", [x]) => {
                let below = self.negate(x.clone()).and_then(|negative| self.floor(&negative))?;
                self.negate(below)
            }
            ("round", [x]) => self.shortened(x, true),
            ("mod", [a, b]) => self.remainder(a, b),
            ("sign", [x]) if self.known(x).is_some() => {
                let number = self.decide(x)?;
                Ok(Value::Whole(self.order(number, Number::ZERO) as i64))
            }
            _ => self.built(arguments, &build),
        }
    }

    fn extreme(&mut self, function: &'static Function, arguments: &[Value]) -> Read<Value> {
        let is_max = function.name == "max";
        let neutral = if is_max { Number::NEG_INFINITY } else { Number::INFINITY };
        let mut arguments = spread(arguments);
        if arguments.is_empty() && self.dialect == Dialect::Json {
            return Err(Fault::here(format!("{} has no value here, since it runs over nothing", function.name)));
        }
        arguments.retain(|argument| !matches!(argument, Value::Number(number) if *number == neutral));
        let fold = |x: &[Number]| x.iter().copied().reduce(if is_max { Number::max } else { Number::min });
        if arguments.is_empty() {
            return Ok(neutral.into());
        }
        self.apply(&arguments, &|x| fold(x).unwrap_or(neutral), &|terms, graph| function.apply(terms, graph))
    }

    pub fn floor(&mut self, x: &Value) -> Read<Value> {
        if self.known(x).is_none() {
            return Ok(Value::Term(functions::call("floor", &[self.term(x)?], &mut self.model.graph)));
        }
        let number = self.decide(x)?;
        let floor = number.floor();
        // Among more than two candidates a double's choice is no close call, but noise, so the enclosure is kept.
        let is_close = !floor.is_whole() && floor.enclosure().width() == 1.0;
        Ok(if is_close { self.rounded(number).floor() } else { floor }.into())
    }

    /// To the nearest whole number, with halves away from zero, or else towards zero. MathProg takes halves up.
    fn shortened(&mut self, x: &Value, is_nearest: bool) -> Read<Value> {
        let lift = if is_nearest { Number::binary(0.5) } else { Number::ZERO };
        let Some(number) = self.known(x) else {
            return Ok(Value::Term(functions::towards_zero(self.term(x)?, Term::Number(lift), &mut self.model.graph)));
        };
        let is_mirrored = number.nearest() < 0.0 && !(is_nearest && self.dialect == Dialect::MathProg);
        let size = self.decide(x)? * if is_mirrored { -Number::ONE } else { Number::ONE };
        let whole = self.floor(&Value::Number(size + lift))?;
        if is_mirrored { self.negate(whole) } else { Ok(whole) }
    }

    /// It has the sign of the divisor, but in AMPL that of the dividend.
    fn remainder(&mut self, a: &Value, b: &Value) -> Read<Value> {
        if let (Some(a @ 0..), Some(b @ 1..)) = (a.as_whole(), b.as_whole()) {
            return Ok(Value::Whole(a % b));
        }
        let quotient = self.divide(&[a.clone(), b.clone()])?;
        let times =
            if self.dialect == Dialect::Ampl { self.shortened(&quotient, false) } else { self.floor(&quotient) };
        let taken = self.multiply(&[b.clone(), times?]).and_then(|taken| self.negate(taken))?;
        self.sum(&[a.clone(), taken]).map(|sum| self.closed(sum))
    }

    /// `x` shortened to `places` decimals.
    fn shortened_to(&mut self, x: &Value, places: Number, is_nearest: bool) -> Read<Value> {
        let unit = Value::from(power(10.into(), places));
        let whole = self.multiply(&[x.clone(), unit.clone()]).and_then(|scaled| self.shortened(&scaled, is_nearest))?;
        self.divide(&[whole, unit])
    }

    pub fn builtin(&mut self, name: &str, arguments: &[Value]) -> Read<Value> {
        let table = |name| functions::find(name).expect("a function of the table");
        match (name, arguments) {
            ("sum", [Value::List(items)]) => self.sum(items),
            ("sum", _) => self.sum(arguments),
            ("prod", _) => {
                let mut factors = spread(arguments).into_iter();
                let first = factors.next().unwrap_or(Value::Whole(1));
                factors.try_fold(first, |product, factor| self.multiply(&[product, factor]))
            }
            ("count", [Value::Set(set)]) => Ok(Number::binary(set.len() as f64).into()),
            ("count", [Value::List(items)]) => Ok(Value::Whole(items.len() as i64)),
            ("count", _) => {
                let truths = arguments.iter().map(|each| self.logical(each.clone())).collect::<Read<Vec<_>>>()?;
                self.sum(&truths)
            }
            ("piecewise", [x, xs, ys]) => {
                let (x, xs, ys) = (self.term(x)?, self.list(xs)?, self.list(ys)?);
                let term = logic::piecewise(x, &xs, &ys, &mut self.model.graph).map_err(Fault::here)?;
                self.settled(term, &arguments[0])
            }
            ("<<>>", [breakpoints, slopes, x, zero]) => self.sloped(breakpoints, slopes, x, zero),
            ("round" | "trunc", [x]) => self.shortened(x, name == "round"),
            ("round" | "trunc", [x, places]) => {
                self.decide(places).and_then(|n| self.shortened_to(x, n, name == "round"))
            }
            ("precision", [x, digits]) => {
                let before_point = self.decide(x)?.nearest().abs().max(f64::MIN_POSITIVE).log10().floor() + 1.0;
                let places = self.decide(digits)? - Number::binary(before_point);
                self.shortened_to(x, places, true)
            }
            ("atan", [_, _]) => self.function(table("atan2"), arguments),
            ("atan" | "min" | "max", _) => self.function(table(name), arguments),
            ("div", _) => self.divide(arguments).and_then(|quotient| self.shortened(&quotient, false)),
            ("less", [a, b]) => {
                let excess = self.negate(b.clone()).and_then(|b| self.sum(&[a.clone(), b]))?;
                self.function(table("max"), &[excess, Value::Whole(0)])
            }
            ("<==>", [a, b]) => {
                let other = self.not(b.clone())?;
                self.builtin("==> else", &[a.clone(), b.clone(), other])
            }
            ("==> else", [condition, taken, other]) => {
                let first = self.not(condition.clone()).and_then(|not| self.join(not, taken.clone(), false))?;
                let second = self.join(condition.clone(), other.clone(), false)?;
                self.join(first, second, true)
            }
            ("alldiff", _) => self.all_different(arguments),
            ("numberof", [wanted, others @ ..]) => {
                let test = |other| self.compare(other, Comparison::Equal, wanted, Setting::Other);
                others.iter().map(test).collect::<Read<Vec<_>>>().and_then(|matches| self.sum(&matches))
            }
            ("num", [text]) => self.decide(text).map(Value::from),
            ("&" | "substr" | "length", _) => self.of_text(name, arguments),
            _ => self.of_sets(name, arguments),
        }
    }

    pub fn list(&mut self, value: &Value) -> Read<Vec<Term>> {
        match value {
            Value::List(items) => self.terms(items),
            Value::Set(set) if set.arity() == 1 => {
                self.budget.count(set.len().saturating_mul(STEPS_OF_A_CALL))?;
                (0..set.len()).map(|position| self.term(&Value::Member(set.keys(position)[0], None))).collect()
            }
            _ => Err(self.is_not("a list such as [1, 2, 4], or a table's column,", value)),
        }
    }

    /// A function of `x` and of data is data, if `x` is.
    fn settled(&mut self, term: Term, x: &Value) -> Read<Value> {
        if self.known(x).is_none() {
            return Ok(Value::Term(term));
        }
        let root = term.node(&mut self.model.graph);
        let value = worked_out(&self.model.graph, root);
        Ok(if value.is_finite() { Value::Traced(value, root) } else { Value::Term(term) })
    }

    fn sloped(&mut self, breakpoints: &Value, slopes: &Value, x: &Value, zero: &Value) -> Read<Value> {
        let (breakpoints, slopes) = (self.list(breakpoints)?, self.list(slopes)?);
        if slopes.len() != breakpoints.len() + 1 {
            return Err(Fault::here("a piecewise-linear term needs one slope more than it has breakpoints"));
        }
        let mut at = |x| {
            let term = logic::sloped(self.term(x)?, &slopes, &breakpoints, &mut self.model.graph);
            self.settled(term, x)
        };
        let (value, offset) = (at(x)?, if matches!(zero, Value::Whole(0)) { Value::Whole(0) } else { at(zero)? });
        let offset = self.negate(offset)?;
        self.sum(&[value, offset]).map(|sum| self.closed(sum))
    }

    fn all_different(&mut self, values: &[Value]) -> Read<Value> {
        self.budget.count((values.len() as u64).pow(2) * STEPS_OF_A_CALL)?;
        let mut all = Value::Truth(true);
        for (position, value) in values.iter().enumerate() {
            for earlier in &values[..position] {
                let differ = self.compare(earlier, Comparison::Unequal, value, Setting::Other)?;
                all = self.join(all, differ, true)?;
            }
        }
        Ok(all)
    }

    fn of_text(&mut self, name: &str, arguments: &[Value]) -> Read<Value> {
        let mut text_of = |value| self.key(value).map(|key| self.keys.text(key));
        let first = text_of(&arguments[0])?;
        let text = match name {
            "length" => return Ok(Value::Whole(first.chars().count() as i64)),
            "&" => [first, text_of(&arguments[1])?].concat(),
            _ => {
                let from = self.decide(&arguments[1])?.nearest() as usize;
                let length = arguments.get(2).map_or(Ok(Number::INFINITY), |length| self.decide(length))?;
                first.chars().skip(from.saturating_sub(1)).take(length.nearest() as usize).collect()
            }
        };
        self.budget.count(STEPS_OF_A_CALL + text.len() as u64)?;
        Ok(Value::Member(self.keys.of_text(&text), None))
    }
}

/// The arguments, with the items of each list among them.
fn spread(arguments: &[Value]) -> Vec<Value> {
    let items = arguments.iter().flat_map(|value| match value {
        Value::List(items) => items,
        _ => std::slice::from_ref(value),
    });
    items.cloned().collect()
}
