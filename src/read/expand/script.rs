//! What comes before AMPL's `solve`: its data statements, and the commands that change the model.

use super::code::Want;
use super::compile::Site;
use super::data::add_new;
use super::keys::Key;
use super::machine::Machine;
use super::set::Set;
use super::store::Store;
use super::value::Value;
use crate::base::number::Number;
use crate::read::fault::{Fault, Read};
use crate::read::limits::WORK_OF_A_BYTE;
use crate::read::tree::{Action, Command, Formula, Kind, Literal, Node, Role, Tree};
use rustc_hash::{FxHashMap, FxHashSet};
use std::rc::Rc;

/// One pass of a loop, or one change, takes about as long as this many steps.
const STEPS_OF_A_PASS: u64 = 20;
/// An enclosure widens with each pass of a loop. That of a variable's value is dropped at this share of its size, or of 1.
const WIDEST_START: f64 = 1e-12;

type Exceptions = FxHashMap<Box<[Key]>, bool>;

/// What the commands have fixed, dropped and chosen.
#[derive(Default)]
pub struct Choices {
    /// For each declaration: whether all of it is fixed or dropped, and the subscripts for which that differs.
    marks: FxHashMap<usize, (bool, Exceptions)>,
    pub objective: Option<(usize, Vec<Key>)>,
}

impl Choices {
    /// Whether a variable is fixed, or a constraint or an objective dropped.
    pub fn is_marked(&self, declaration: usize, keys: &[Key]) -> bool {
        self.marks.get(&declaration).is_some_and(|(all, each)| *each.get(keys).unwrap_or(all))
    }
}

#[derive(PartialEq)]
enum Flow {
    On,
    Break,
    Continue,
}

/// A change with its subscripts and its value worked out.
struct Change {
    action: Action,
    declaration: usize,
    keys: Vec<Key>,
    value: Option<Value>,
    at: usize,
}

struct Script<'a, 'b> {
    machine: &'b mut Machine<'a>,
    choices: Choices,
    /// For each declaration that has been changed, those that must then be worked out again.
    dependents: FxHashMap<usize, Rc<[usize]>>,
}

pub async fn run(machine: &mut Machine<'_>) -> Read<Choices> {
    let tree = machine.names.tree;
    let mut script = Script { machine, choices: Choices::default(), dependents: FxHashMap::default() };
    for declaration in 0..tree.declarations.len() {
        script.load(declaration).await?;
    }
    script.commands(&tree.commands, &[], &[]).await?;
    // From here on parameters are traced, so each is worked out afresh.
    script.machine.store.entities.iter_mut().for_each(|entity| (entity.domain, entity.entries) = Default::default());
    Ok(script.choices)
}

/// The declarations that depend on `changed`, however indirectly. Each depends only on earlier ones, and on itself.
fn dependents(tree: &Tree, changed: usize) -> Vec<usize> {
    let (mut found, mut names) = (Vec::new(), FxHashSet::from_iter([&*tree.declarations[changed].name]));
    for (index, declaration) in tree.declarations.iter().enumerate().skip(changed) {
        let formulas = declaration.attributes.iter().filter_map(|(_, formula)| match formula {
            Formula::Parsed(node) => Some(node),
            Formula::Json(_) => None,
        });
        let uses = |node: &Node| node.any(&|part| matches!(part.kind, Kind::Name(name) if names.contains(name)));
        if declaration.role.has_value() && formulas.chain(&declaration.indexing).any(uses) {
            names.insert(&declaration.name);
            found.push(index);
        }
    }
    found
}

impl<'a> Script<'a, '_> {
    fn datum(&mut self, literal: &Literal) -> Value {
        match literal.number() {
            Some(number) => number.into(),
            None => Value::Member(self.machine.algebra.keys.of_text(&literal.content()), None),
        }
    }

    fn keys(&mut self, literals: &[Literal]) -> Read<Vec<Key>> {
        let key = |literal| {
            let datum = self.datum(literal);
            self.machine.algebra.key(&datum)
        };
        literals.iter().map(key).collect()
    }

    async fn load(&mut self, index: usize) -> Read<()> {
        let declaration = &self.machine.names.tree.declarations[index];
        let is_set = declaration.role == Role::Set;
        for given in
            declaration.given.iter().filter(|_| declaration.role.has_value() && declaration.role != Role::Definition)
        {
            let mut set = Set::empty(declaration.dimension);
            for record in given.items.chunks(if is_set { declaration.dimension } else { declaration.arity + 1 }) {
                if is_set {
                    add_new(&mut set, &self.keys(record)?, record[0].at, &self.machine.algebra)?;
                } else if let [subscripts @ .., value] = record {
                    let datum = self.datum(value);
                    self.give(index, subscripts, datum, value.at)?;
                }
                self.machine.meter.spend(8 * WORK_OF_A_BYTE * record.len()).await;
            }
            if is_set {
                self.give(index, &given.subscripts, Value::Set(Rc::new(set)), given.at)?;
            }
        }
        Ok(())
    }

    fn give(&mut self, declaration: usize, subscripts: &[Literal], value: Value, at: usize) -> Read<()> {
        let keys = self.keys(subscripts)?;
        let machine = &mut *self.machine;
        let entity = machine.store.entity(&machine.names, 0, declaration);
        match machine.store.entities[entity].given.insert(keys[..].into(), (value, at)) {
            Some(_) => Err(Fault::new(at, format!("{} is given twice", machine.path(entity, &keys)?))),
            None => Ok(()),
        }
    }

    async fn evaluate(&mut self, node: &'a Node<'a>, want: Want, dummies: &[&'a str], locals: &[Value]) -> Read<Value> {
        let code =
            self.machine.code_of_node(node, &Site { scope: 0, dummies: dummies.into(), want, sees_values: true })?;
        self.machine.evaluate(&code, 0, locals).await
    }

    async fn commands(&mut self, commands: &'a [Command<'a>], dummies: &[&'a str], locals: &[Value]) -> Read<Flow> {
        for command in commands {
            let flow = Box::pin(self.command(command, dummies, locals)).await?;
            if flow != Flow::On {
                return Ok(flow);
            }
        }
        Ok(Flow::On)
    }

    async fn command(&mut self, command: &'a Command<'a>, dummies: &[&'a str], locals: &[Value]) -> Read<Flow> {
        let mut changes = Vec::new();
        match command {
            Command::Break => return Ok(Flow::Break),
            Command::Continue => return Ok(Flow::Continue),
            Command::Change { .. } => changes.extend(self.prepare(command, dummies, locals).await?),
            Command::If(condition, taken, other) => {
                let truth = self.evaluate(condition, Want::Truth, dummies, locals).await?;
                return self
                    .commands(if matches!(truth, Value::Truth(true)) { taken } else { other }, dummies, locals)
                    .await;
            }
            Command::Repeat(at, body) => {
                while self.commands(body, dummies, locals).await? != Flow::Break {
                    self.pass(*at).await?;
                }
            }
            Command::For(indexing, _) | Command::AtOnce(indexing, _) => {
                let Value::Set(set) = self.evaluate(indexing, Want::Set, dummies, locals).await? else {
                    return Ok(Flow::On);
                };
                let dummies = [dummies, &indexing.dummies()].concat();
                self.machine
                    .algebra
                    .budget
                    .foresee(set.len().saturating_mul(STEPS_OF_A_PASS))
                    .map_err(|fault| fault.or_at(indexing.at))?;
                for position in 0..set.len() {
                    let locals = Store::bind(locals, &set, position);
                    match command {
                        Command::AtOnce(_, change) => changes.extend(self.prepare(change, &dummies, &locals).await?),
                        Command::For(_, body) if self.commands(body, &dummies, &locals).await? == Flow::Break => break,
                        _ => {}
                    }
                    self.pass(indexing.at).await?;
                }
            }
        }
        changes.into_iter().try_for_each(|change| self.apply(change)).map(|()| Flow::On)
    }

    async fn pass(&mut self, at: usize) -> Read<()> {
        self.machine.meter.spend(25 * STEPS_OF_A_PASS as usize).await;
        self.machine.algebra.budget.count(STEPS_OF_A_PASS).map_err(|fault| fault.or_at(at))
    }

    async fn prepare(
        &mut self,
        command: &'a Command<'a>,
        dummies: &[&'a str],
        locals: &[Value],
    ) -> Read<Option<Change>> {
        let &Command::Change { action, declaration, ref target, ref value } = command else { return Ok(None) };
        let written = &self.machine.names.tree.declarations[declaration];
        if target.operands.len() != written.arity && (value.is_some() || !target.operands.is_empty()) {
            return Err(Fault::new(target.at, format!("this takes {} subscripts", written.arity)));
        }
        let mut change = Change { action, declaration, keys: Vec::new(), value: None, at: target.at };
        for subscript in &target.operands {
            let subscript = self.evaluate(subscript, Want::Datum, dummies, locals).await?;
            change.keys.push(self.machine.algebra.key(&subscript)?);
        }
        if let Some(value) = value {
            let want = match written.role {
                Role::Set => Want::Set,
                Role::Variable => Want::Number,
                _ => Want::Datum,
            };
            change.value = Some(match self.evaluate(value, want, dummies, locals).await? {
                // A start need not be exact, but it may be fixed later, so it is rounded only once it must be.
                Value::Number(number)
                    if written.role == Role::Variable
                        && action == Action::Let
                        && number.enclosure().width() > WIDEST_START * number.nearest().abs().max(1.0) =>
                {
                    Number::binary(number.nearest()).into()
                }
                value => value,
            });
        }
        Ok(Some(change))
    }

    fn apply(&mut self, Change { action, declaration, keys, value, at }: Change) -> Read<()> {
        match action {
            Action::Let => {}
            Action::Select => self.choices.objective = Some((declaration, keys.clone())),
            _ => {
                let is_marked = matches!(action, Action::Fix | Action::Drop);
                let marks = self.choices.marks.entry(declaration).or_default();
                if keys.is_empty() {
                    *marks = (is_marked, FxHashMap::default());
                } else {
                    marks.1.insert(keys[..].into(), is_marked);
                }
            }
        }
        let Some(value) = value else { return Ok(()) };
        let Machine { names, store, algebra, .. } = &mut *self.machine;
        let dependents =
            self.dependents.entry(declaration).or_insert_with(|| dependents(names.tree, declaration).into());
        for &dependent in dependents.iter() {
            let entity = store.entity(names, 0, dependent);
            (store.entities[entity].domain, store.entities[entity].entries) = Default::default();
        }
        let entity = store.entity(names, 0, declaration);
        let entity = &mut store.entities[entity];
        if let Some(position) = entity.domain.as_ref().and_then(|domain| domain.position(&keys)) {
            entity.entries.remove(&position);
        }
        entity.given.insert(keys.into(), (value, at));
        algebra.budget.count(STEPS_OF_A_PASS + dependents.len() as u64).map_err(|fault| fault.or_at(at))
    }
}
