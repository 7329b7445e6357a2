//! Declaring variables: their kinds, bounds and starts.

use super::budget::STEPS_OF_A_CALL;
use super::code::Want;
use super::machine::Machine;
use super::script::Choices;
use super::set::{Component, Set};
use super::store::{Entry, Store};
use super::value::Value;
use crate::base::number::Number;
use crate::model::written::{Bound, Span};
use crate::model::{Kind, Variable};
use crate::read::fault::{Fault, Read};
use crate::read::limits;
use crate::read::logic::Comparison;
use crate::read::tree::{Attribute, Dialect, Formula, Integrality};
use crate::read::value::{Data, Value as Json};
use rustc_hash::FxHashSet;
use std::rc::Rc;
use std::sync::Arc;

const WORK_OF_A_VARIABLE: usize = 1000;

/// The variables that have been declared, in the model's order.
#[derive(Default)]
pub struct Declared {
    pub paths: Vec<Arc<str>>,
    /// Where each one's declaration starts.
    pub places: Vec<usize>,
    pub bounds: Vec<Bound>,
}

/// What a declaration says of one variable.
struct Draft {
    range: [Number; 2],
    is_whole: bool,
    values: Option<Vec<Number>>,
    start: Option<f64>,
    rows: Option<Rc<Set>>,
}

impl Declared {
    pub async fn add(&mut self, machine: &mut Machine<'_>, entity: usize, choices: &Choices) -> Read<()> {
        let (declaration, domain) = (machine.declaration(entity), machine.domain(entity).await?);
        let (index, instance) = (machine.store.entities[entity].declaration, machine.store.entities[entity].instance);
        let count = usize::try_from(domain.len()).unwrap_or(usize::MAX).saturating_add(self.paths.len());
        limits::check(count, limits::VARIABLES, "variables").map_err(|cause| Fault::new(declaration.at, cause))?;
        let (first, mut site) = (self.paths.len(), machine.site(index, Want::Number));
        for position in 0..domain.len() {
            let (keys, locals) =
                (domain.keys(position), Store::bind(&machine.store.instances[instance].locals, &domain, position));
            let mut draft = Draft::new(declaration.integrality);
            let is_fixed = choices.is_marked(index, &keys);
            for (attribute, formula) in &declaration.attributes {
                site.want = match attribute {
                    Attribute::Column(_) => continue,
                    Attribute::Default if machine.is_scripting => continue,
                    Attribute::In | Attribute::RowOf => Want::Any,
                    _ => Want::Number,
                };
                let value = match formula {
                    Formula::Json(Json { data: Data::Array(items), .. }) if *attribute == Attribute::In => {
                        let mut values = Vec::new();
                        site.want = Want::Number;
                        for item in items {
                            let code = machine.code_of_json(item, &site)?;
                            values.push(machine.evaluate(&code, instance, &locals).await?);
                        }
                        Value::List(values.into())
                    }
                    _ => {
                        let code = machine.code(formula, &site)?;
                        machine.evaluate(&code, instance, &locals).await?
                    }
                };
                let outcome = draft.apply(*attribute, &value, machine);
                outcome.map_err(|fault| machine.with_indices(fault, formula.at(), &site.dummies, &locals))?;
                if let (Attribute::Bound(side), false) = (attribute, is_fixed) {
                    let span = match formula {
                        Formula::Json(json) => Span::of_json(json.at),
                        Formula::Parsed(_) => Span { start: declaration.at, end: declaration.end },
                    };
                    let expr = if let Value::Traced(_, node) = value { Some(node) } else { None };
                    self.bounds.push(Bound {
                        variable: self.paths.len(),
                        is_upper: *side == Comparison::AtMost,
                        expr,
                        span,
                    });
                }
            }
            let has_start = declaration.get(Attribute::Default).is_some()
                || machine.store.entities[entity].given.contains_key(&keys[..]);
            if machine.is_scripting && (has_start || is_fixed) {
                let value = machine.fetch(entity, &keys, declaration.at).await?;
                draft.hold(&value, is_fixed, machine).map_err(|fault| fault.or_at(declaration.at))?;
            }
            let node = machine.algebra.model.graph.variable(self.paths.len());
            if let Some(rows) = draft.rows.take() {
                let entry = Entry::Known { value: Value::Choice(node, rows), is_used: false };
                machine.store.entities[entity].entries.insert(position, entry);
            }
            machine.variables.push(node);
            machine.algebra.model.variables.push(draft.finished());
            self.paths.push(machine.path(entity, &keys).map_err(|fault| fault.or_at(declaration.at))?.into());
            self.places.push(declaration.at);
            machine.meter.spend(WORK_OF_A_VARIABLE).await;
        }
        let stored = &machine.store.entities[entity];
        if let Some((keys, given)) = stored.given.iter().find(|given| domain.position(given.0).is_none()) {
            return Err(machine.outside(entity, keys, &domain).or_at(given.1));
        }
        machine.store.entities[entity].first = Some(first);
        Ok(())
    }
}

impl Draft {
    fn new(integrality: Integrality) -> Self {
        let is_binary = integrality == Integrality::Binary;
        let range = if is_binary { [Number::ZERO, Number::ONE] } else { [Number::NEG_INFINITY, Number::INFINITY] };
        Self { range, is_whole: integrality != Integrality::Continuous, values: None, start: None, rows: None }
    }

    fn narrow(&mut self, is_upper: bool, bound: Number) -> Read<()> {
        let own = &mut self.range[usize::from(is_upper)];
        match (bound.is_finite(), own.is_finite()) {
            (false, _) if (bound.nearest() > 0.0) != is_upper => {
                return Err(Fault::here("no number meets this infinite bound; leave it out or change its sign"));
            }
            (false, _) => {}
            (true, false) => *own = bound,
            (true, true) => *own = if is_upper { own.min(bound) } else { own.max(bound) },
        }
        Ok(())
    }

    fn apply(&mut self, attribute: Attribute, value: &Value, machine: &mut Machine) -> Read<()> {
        let algebra = &mut machine.algebra;
        let number = algebra.known(value).unwrap_or(Number::UNDEFINED);
        let values = match (attribute, value) {
            (Attribute::Bound(Comparison::Equal), _) => {
                return self.narrow(false, number).and_then(|()| self.narrow(true, number));
            }
            (Attribute::Bound(side), _) => return self.narrow(side == Comparison::AtMost, number),
            (Attribute::Default, _) => return self.hold(value, false, machine),
            (_, Value::List(items)) => items.to_vec(),
            _ => {
                let set = algebra.set(value.clone())?;
                let run = set.as_run().map(|ends| (ends.map(Number::from), true));
                if let Some(([lo, hi], is_whole)) = set.as_interval().or(run) {
                    self.is_whole |= is_whole;
                    return self.narrow(false, lo).and_then(|()| self.narrow(true, hi));
                }
                set.check_arity(1)?;
                algebra.budget.count(set.len().saturating_mul(STEPS_OF_A_CALL))?;
                let members: Vec<_> = (0..set.len()).flat_map(|position| set.member(position)).collect();
                let is_row = |(key, origin): &Component| {
                    algebra.keys.is_text(*key) || origin.as_ref().is_some_and(|set| set.table.is_some())
                };
                if attribute == Attribute::RowOf && members.iter().any(is_row) {
                    (self.range, self.is_whole) = ([Number::ZERO, (members.len() as i64 - 1).into()], true);
                    self.rows = Some(set);
                    return Ok(());
                }
                members.into_iter().map(|(key, origin)| Value::Member(key, origin)).collect()
            }
        };
        let mut numbers = values.iter().map(|value| algebra.decide(value)).collect::<Read<Vec<Number>>>()?;
        if numbers.is_empty() || !numbers.iter().all(|number| number.is_finite()) {
            return Err(Fault::here("a catalogue needs at least one value, and all must be finite"));
        }
        if let Some(earlier) = &self.values {
            let earlier = FxHashSet::from_iter(earlier.iter().copied());
            numbers.retain(|number| earlier.contains(number));
        }
        self.values = Some(numbers);
        Ok(())
    }

    /// Starts the variable at `value`, and may fix it there.
    fn hold(&mut self, value: &Value, is_fixed: bool, machine: &mut Machine) -> Read<()> {
        let number = if is_fixed { Some(machine.algebra.decide(value)?) } else { machine.algebra.known(value) };
        match number.filter(|number| number.is_finite()) {
            Some(number) if is_fixed => (self.range, self.values, self.is_whole) = ([number; 2], None, false),
            Some(number) => self.start = Some(number.nearest()),
            None if is_fixed || machine.algebra.dialect == Dialect::Json => {
                return Err(Fault::here("must be a finite number"));
            }
            None => {}
        }
        Ok(())
    }

    fn finished(self) -> Variable {
        let [lo, hi] = self.range;
        let is_allowed = |value: &Number| {
            let is_outside = value.compare(lo).is_some_and(|order| order.is_lt())
                || value.compare(hi).is_some_and(|order| order.is_gt());
            let may_be_whole = || value.as_ratio().is_none() && !Kind::Integer.narrow(value.enclosure()).is_empty();
            !is_outside && (!self.is_whole || value.is_whole() || may_be_whole())
        };
        let values = self.values.map(|values| Vec::from_iter(values.into_iter().filter(is_allowed)));
        let variable = match values {
            Some(values) if values.is_empty() => Variable::between(Kind::Continuous, Number::ONE, Number::ZERO),
            Some(values) => Variable::catalogue(&values),
            None => Variable::between(if self.is_whole { Kind::Integer } else { Kind::Continuous }, lo, hi),
        };
        variable.starting_at(self.start)
    }
}
