//! What an LP file and an MPS file both hold: named columns and rows.

use crate::base::number::Number;
use crate::model::{Kind, Problem, Variable};
use crate::read::fault::{Fault, Read};
use crate::read::flat::Flat;
use crate::read::limits;
use crate::read::logic::{Comparison, Condition};
use crate::read::terms::Term;
use crate::read::text::quoted;
use rustc_hash::{FxHashMap, FxHashSet};
use std::sync::Arc;

/// These files write a bound of this size, or of 1e30, for none.
const NO_BOUND: f64 = 1e20;

#[derive(Default)]
pub struct Column<'a> {
    pub name: &'a str,
    /// The lower and the upper one, where the file gives them.
    pub bounds: [Option<Number>; 2],
    pub is_integer: bool,
    pub is_binary: bool,
    /// It may be 0 as well as within its bounds.
    pub is_semicontinuous: bool,
}

pub struct Line<'a> {
    /// Empty if the file gives none.
    pub name: &'a str,
    pub terms: Vec<Term>,
    pub sides: [Number; 2],
    pub indicator: Option<Indicator>,
}

/// A row holds where a column has this value, 0 or 1, and with `is_exact` nowhere else.
#[derive(Clone, Copy)]
pub struct Indicator {
    pub column: usize,
    pub value: Number,
    pub is_exact: bool,
}

pub struct OrderedSet<'a> {
    pub name: &'a str,
    pub order: usize,
    /// Weights and columns.
    pub members: Vec<(f64, usize)>,
}

#[derive(Default)]
pub struct Sheet<'a> {
    pub flat: Flat,
    pub columns: Vec<Column<'a>>,
    by_name: FxHashMap<&'a str, usize>,
    pub rows: Vec<Line<'a>>,
    pub sets: Vec<OrderedSet<'a>>,
    pub objective: Vec<Term>,
    pub maximize: bool,
}

impl<'a> Sheet<'a> {
    pub fn find(&self, name: &str) -> Option<usize> {
        self.by_name.get(name).copied()
    }

    /// The column of this name, which is added if it is new. `at` is its place in the file.
    pub fn column(&mut self, name: &'a str, at: usize) -> Read<usize> {
        let column = *self.by_name.entry(name).or_insert(self.columns.len());
        if column == self.columns.len() {
            limits::check(column + 1, limits::VARIABLES, "variables").map_err(|cause| Fault::new(at, cause))?;
            self.columns.push(Column { name, ..Column::default() });
        }
        Ok(column)
    }

    pub fn add_row(&mut self, row: Line<'a>, at: usize) -> Read<()> {
        self.rows.push(row);
        limits::check(self.rows.len(), limits::CONSTRAINTS, "constraints").map_err(|cause| Fault::new(at, cause))
    }

    pub fn linear(&mut self, weight: Number, column: usize) -> Term {
        Term::Weighted(weight, self.flat.graph.variable(column))
    }

    pub fn quadratic(&mut self, weight: Number, columns: [usize; 2]) -> Term {
        let [a, b] =
            [columns[0].min(columns[1]), columns[0].max(columns[1])].map(|column| self.linear(Number::ONE, column));
        let graph = &mut self.flat.graph;
        let product = if columns[0] == columns[1] { a.to_the(Term::decimal(2.0), graph) } else { a.times(b, graph) };
        Term::Weighted(weight, product.node(graph))
    }

    pub fn into_problem(mut self) -> Problem {
        let mut names =
            Names { taken: self.rows.iter().map(|row| row.name.into()).collect(), used: Default::default() };
        for (index, Line { name, terms, sides, indicator }) in std::mem::take(&mut self.rows).into_iter().enumerate() {
            let (name, sides) = (names.unique(name, "R", index), as_bounds(sides));
            let Some(Indicator { column, value, is_exact }) = indicator else {
                self.flat.add_row(name, terms, sides);
                continue;
            };
            let switch = [self.linear(Number::ONE, column)];
            let (is_set, holds) = (self.between(&switch, [value; 2]), self.between(&terms, sides));
            let converse = if is_exact { holds.clone().implies(is_set.clone()) } else { Condition::constant(true) };
            self.flat.require(name, &Condition::all(vec![is_set.implies(holds), converse]));
        }
        for (index, set) in std::mem::take(&mut self.sets).into_iter().enumerate() {
            self.flat.add_set(names.unique(set.name, "SOS", index), set.order, set.members);
        }
        let variables = (0..self.columns.len()).map(|column| self.variable(column, &mut names)).collect();
        let paths = self.columns.iter().map(|column| column.name.into()).collect();
        self.flat.finish(variables, paths, Some(self.objective), self.maximize)
    }

    fn between(&mut self, terms: &[Term], [lo, hi]: [Number; 2]) -> Condition {
        let mut compare = |comparison, side: Number| match comparison {
            _ if side.is_finite() => Condition::compare(terms, comparison, &[Term::Number(side)], &mut self.flat.graph),
            Comparison::AtLeast => Condition::constant(side.nearest() < 0.0),
            _ => Condition::constant(side.nearest() > 0.0 && comparison == Comparison::AtMost),
        };
        if lo == hi {
            return compare(Comparison::Equal, lo);
        }
        Condition::all(vec![compare(Comparison::AtLeast, lo), compare(Comparison::AtMost, hi)])
    }

    fn variable(&mut self, index: usize, names: &mut Names) -> Variable {
        let Column { name, bounds, is_integer, is_binary, is_semicontinuous } = self.columns[index];
        let [mut lo, mut hi] = as_bounds([bounds[0].unwrap_or(Number::ZERO), bounds[1].unwrap_or(Number::INFINITY)]);
        if bounds[0].is_none() && hi.nearest() < 0.0 {
            let message = "Its upper bound is negative and it has no lower one, so that stays 0, as in HiGHS. \
                Some solvers would drop it: to mean that, give it the lower bound -inf.";
            self.flat.warn(name, message);
        }
        if is_binary {
            (lo, hi) = (lo.max(Number::ZERO), hi.min(Number::ONE));
        }
        if is_semicontinuous && (lo.nearest() > 0.0 || hi.nearest() < 0.0) {
            let own = [self.linear(Number::ONE, index)];
            let cases = vec![self.between(&own, [Number::ZERO; 2]), self.between(&own, [lo, hi])];
            self.flat.require(names.unique(&format!("{name}.semicontinuous"), "", 0), &Condition::any(cases));
            (lo, hi) = (lo.min(Number::ZERO), hi.max(Number::ZERO));
        }
        Variable::between(if is_integer || is_binary { Kind::Integer } else { Kind::Continuous }, lo, hi)
    }
}

/// Gives each constraint a name that no other has.
struct Names {
    /// Those of the file's rows.
    taken: FxHashSet<Arc<str>>,
    /// How often each has been asked for.
    used: FxHashMap<Arc<str>, usize>,
}

impl Names {
    /// `given`, or if that is empty the prefix and the position from 1.
    fn unique(&mut self, given: &str, prefix: &str, index: usize) -> Arc<str> {
        let stem: Arc<str> = match format!("{prefix}{}", index + 1) {
            _ if !given.is_empty() => given.into(),
            made if self.taken.contains(&*made) => format!("{made} (unnamed)").into(),
            made => made.into(),
        };
        let count = self.used.entry(stem.clone()).or_default();
        if *count == 0 {
            *count = 1;
            return stem;
        }
        loop {
            *count += 1;
            let name: Arc<str> = format!("{stem} ({count})").into();
            if !self.taken.contains(&name) {
                return name;
            }
        }
    }
}

/// A huge number stands for no bound only on its own side. `x >= 1e21` and `x = 1e21` mean what they say.
fn as_bounds([lo, hi]: [Number; 2]) -> [Number; 2] {
    let (least, most) = (lo.nearest(), hi.nearest());
    [
        if least <= -NO_BOUND && most > -NO_BOUND { Number::NEG_INFINITY } else { lo },
        if most >= NO_BOUND && least < NO_BOUND { Number::INFINITY } else { hi },
    ]
}

/// A number of the file, at `at`. It may be infinite, and may have Fortran's D for its exponent.
pub fn number(word: &str, at: usize) -> Read<Number> {
    let parsed = Number::parse(word).or_else(|| Number::parse(&word.replace(['d', 'D'], "e").replace('−', "-")));
    parsed.filter(|number| !number.is_undefined()).ok_or_else(|| {
        let has_comma = word.contains(',') && Number::parse(&word.replace([',', '.'], "")).is_some();
        let advice = if has_comma { "; write a decimal point, and no comma" } else { "" };
        Fault::new(at, format!("expected a number, but found {}{advice}", quoted(word)))
    })
}

/// The same where it must be finite.
pub fn weight(word: &str, at: usize) -> Read<Number> {
    Some(number(word, at)?)
        .filter(|weight| weight.is_finite())
        .ok_or_else(|| Fault::new(at, "only a bound may be infinite"))
}

/// The value of an indicator's column, at `at`.
pub fn zero_or_one(value: Number, at: usize) -> Read<Number> {
    if value.is_zero() || value == Number::ONE {
        Ok(value)
    } else {
        Err(Fault::new(at, "an indicator's value is 0 or 1"))
    }
}
