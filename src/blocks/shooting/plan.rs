//! Which variables are parameters, and in what order the equations give the others.

use super::form::{Ball, MOST_PARAMETERS};
use super::matching::{match_variables, strong_components};
use crate::base::interval::Interval;
use crate::base::sort::sorted;
use crate::base::work::Meter;
use crate::blocks::decompose::Sets;
use crate::model::Model;
use crate::model::operator::Binary;
use crate::relax::lift::{Lifted, LinearRow, Op};
use crate::relax::tighten::presolve;
use std::rc::Rc;

/// No more equations than this are solved together.
pub const LARGEST_STAGE: usize = 6;
/// With fewer states than this, or than this for each parameter, LPs are small enough to do as well.
const FEWEST_STATES: usize = 20;
const STATES_BY_PARAMETER: usize = 8;
/// A variable in more equations than this is no state of one step, and is the first to be taken as a parameter.
const HUB: usize = 8;
/// Finding the variables of a row may visit this many columns. More means nested definitions, which need no equations.
const LARGEST_ROW: usize = 200;

pub struct Plan {
    pub lifted: Rc<Lifted>,
    pub parameters: Vec<usize>,
    /// The first has one stage with no equations, for what depends on the parameters alone.
    pub chains: Vec<Chain>,
    /// By row: its left side, less its right if it is an equation.
    pub rows: Vec<Sum>,
    /// By column: what it stands for, if that is linear.
    pub sums: Vec<Sum>,
}

/// A linear form of columns, with its numbers ready for affine arithmetic.
#[derive(Default)]
pub struct Sum {
    pub constant: Ball,
    pub terms: Vec<(usize, Ball)>,
}

impl Sum {
    fn new(constant: Interval, terms: impl Iterator<Item = (usize, Interval)>) -> Self {
        let terms = terms.map(|(column, weight)| (column, Ball::around(weight))).collect();
        Self { constant: Ball::around(constant), terms }
    }
}

/// Stages that need each other and no others, such as the time steps of one scenario.
pub type Chain = Vec<Stage>;

/// Equations that give some states, once the earlier stages have given theirs.
#[derive(Default)]
pub struct Stage {
    pub states: Vec<usize>,
    /// Rows of the lifted model, one for each state.
    pub equations: Vec<usize>,
    /// The columns that depend on the states: those in the equations, and the rest.
    pub inner: Vec<usize>,
    pub outer: Vec<usize>,
    /// Those of `inner` whose ranges or forms are needed again.
    pub reused: Vec<usize>,
    /// The objective's columns among all of these, with their costs.
    pub costs: Vec<(usize, Ball)>,
}

impl Plan {
    /// `None` unless a few bounded parameters determine many states, a few at a time.
    pub async fn of(model: &Model, meter: &Meter) -> Option<Self> {
        let equalities: Vec<_> = model.rows.iter().filter(|row| row.range.is_point()).map(|row| row.body).collect();
        let has_choices = model.variables.iter().any(|own| own.kind.is_discrete()) || model.graph.has_cases();
        (equalities.len() >= FEWEST_STATES && !has_choices).then_some(())?;
        let most = equalities.len() + MOST_PARAMETERS;
        let is_open = |&variable: &usize| !model.variables[variable].range.is_point();
        (model.graph.variables_of(equalities).into_iter().filter(is_open).count() <= most).then_some(())?;
        let lifted = presolve(&model.folded(), &[], meter).await?;
        meter.spend(500 * lifted.columns.len()).await;
        Self::of_lifted(Rc::new(lifted))
    }

    fn of_lifted(lifted: Rc<Lifted>) -> Option<Self> {
        let is_used = used_columns(&lifted, &lifted.rows, true);
        let is_open = |&column: &usize| is_used[column] && !lifted.ranges[column].is_point();
        let mut rows = Vec::new();
        let mut equations = Vec::new();
        for (index, row) in lifted.rows.iter().enumerate().filter(|(_, row)| row.range.is_point()) {
            equations.push(variables_in(&lifted, row)?.into_iter().filter(is_open).collect::<Vec<_>>());
            rows.push(index);
        }
        let mut degrees = vec![0; lifted.variables];
        equations.iter().flatten().for_each(|&variable| degrees[variable] += 1);
        let hub_degree = |&variable: &usize| if degrees[variable] > HUB { degrees[variable] as f64 } else { 0.0 };
        let order = sorted((0..lifted.variables).rev().filter(is_open), hub_degree);
        let equation_of = match_variables(&equations, &order, lifted.variables);
        let (states, parameters): (Vec<usize>, Vec<usize>) =
            order.into_iter().rev().partition(|&variable| equation_of[variable].is_some());
        let suits = (1..=MOST_PARAMETERS).contains(&parameters.len())
            && states.len() >= FEWEST_STATES.max(STATES_BY_PARAMETER * parameters.len())
            && parameters.iter().all(|&parameter| lifted.ranges[parameter].is_bounded());
        suits.then_some(())?;

        let needs = |equation: &Option<usize>| equation.map_or(Vec::new(), |equation| equations[equation].clone());
        let mut stages = vec![Stage::default()];
        for states in strong_components(&equation_of.iter().map(needs).collect::<Vec<_>>()) {
            let equations: Vec<usize> = states.iter().filter_map(|&state| Some(rows[equation_of[state]?])).collect();
            (states.len() <= LARGEST_STAGE).then_some(())?;
            stages.extend((!equations.is_empty()).then(|| Stage { states, equations, ..Stage::default() }));
        }
        let chains = into_chains(&lifted, stages, &is_used)?;
        let row =
            |row: &LinearRow| Sum::new(if row.range.is_point() { -row.sides() } else { Interval::ZERO }, row.terms());
        let sum =
            |op: &Op| if let Op::Linear(form) = op { Sum::new(form.offset(), form.terms()) } else { Sum::default() };
        let (rows, sums) =
            (lifted.rows.iter().map(row).collect(), lifted.columns.iter().map(|own| sum(&own.op)).collect());
        Some(Self { lifted, parameters, chains, rows, sums })
    }
}

/// Gives each column to the last stage that it needs, and groups the stages. `None` if a function has no affine form, or if
/// every equation is linear.
fn into_chains(lifted: &Lifted, mut stages: Vec<Stage>, is_used: &[bool]) -> Option<Vec<Chain>> {
    let mut stage_of = vec![0; lifted.columns.len()];
    for (index, stage) in stages.iter().enumerate() {
        stage.states.iter().for_each(|&state| stage_of[state] = index);
    }
    let solved: Vec<LinearRow> =
        stages.iter().flat_map(|stage| &stage.equations).map(|&row| lifted.rows[row].clone()).collect();
    let is_in_equation = used_columns(lifted, &solved, false);
    (lifted.columns.iter().zip(&is_in_equation))
        .any(|(column, &is_in)| is_in && column.op.is_nonlinear())
        .then_some(())?;
    let mut sets = Sets::new(stages.len());
    let functions = (lifted.variables..lifted.columns.len()).filter(|&column| is_used[column]);
    for column in functions.clone() {
        let op = &lifted.columns[column].op;
        (!matches!(op, Op::Binary(Binary::Max | Binary::Power, ..))).then_some(())?;
        sets.join_all(op.arguments().map(|argument| stage_of[argument]).filter(|&stage| stage > 0));
        stage_of[column] = op.arguments().map(|argument| stage_of[argument]).max().unwrap_or(0);
    }
    let mut is_inner = vec![false; lifted.columns.len()];
    for (index, stage) in stages.iter().enumerate() {
        let mut pending: Vec<usize> =
            stage.equations.iter().flat_map(|&row| &lifted.rows[row].entries).map(|entry| entry.0).collect();
        sets.join_all(pending.iter().map(|&column| stage_of[column]).filter(|&stage| stage > 0));
        while let Some(column) = pending.pop() {
            if stage_of[column] == index && !std::mem::replace(&mut is_inner[column], true) {
                pending.extend(lifted.columns[column].op.arguments());
            }
        }
    }
    let mut is_reused = vec![false; lifted.columns.len()];
    functions
        .clone()
        .flat_map(|column| lifted.columns[column].op.arguments())
        .for_each(|column| is_reused[column] = true);
    for (index, row) in lifted.rows.iter().enumerate() {
        row.entries
            .iter()
            .for_each(|&(column, _)| is_reused[column] |= !stages[stage_of[column]].equations.contains(&index));
    }
    for (column, cost) in lifted.objective.terms() {
        (!cost.contains(0.0)).then_some(())?;
        stages[stage_of[column]].costs.push((column, Ball::around(cost)));
        is_reused[column] = true;
    }
    for column in functions {
        let stage = &mut stages[stage_of[column]];
        if is_inner[column] { &mut stage.inner } else { &mut stage.outer }.push(column);
        let is_quotient = matches!(lifted.columns[column].op, Op::Binary(Binary::Quotient, ..));
        stage.reused.extend((is_inner[column] && (is_reused[column] || is_quotient)).then_some(column));
    }

    let (mut chains, mut chain_of) = (Vec::<Chain>::new(), vec![0; stages.len()]);
    for (index, stage) in stages.into_iter().enumerate() {
        if sets.find(index) == index {
            chain_of[index] = chains.len();
            chains.push(Vec::new());
        }
        chains[chain_of[sets.find(index)]].push(stage);
    }
    Some(chains)
}

/// By column: whether one of `rows` depends on it, or perhaps the objective.
fn used_columns(lifted: &Lifted, rows: &[LinearRow], with_objective: bool) -> Vec<bool> {
    let mut is_used = vec![false; lifted.columns.len()];
    let objective = lifted.objective.entries.iter().filter(|_| with_objective);
    rows.iter().flat_map(|row| &row.entries).chain(objective).for_each(|entry| is_used[entry.0] = true);
    for (index, column) in lifted.columns.iter().enumerate().rev() {
        if is_used[index] {
            column.op.arguments().for_each(|argument| is_used[argument] = true);
        }
    }
    is_used
}

fn variables_in(lifted: &Lifted, row: &LinearRow) -> Option<Vec<usize>> {
    let mut columns: Vec<usize> = row.entries.iter().map(|entry| entry.0).collect();
    let mut next = 0;
    while let Some(&column) = columns.get(next) {
        (columns.len() <= LARGEST_ROW + row.entries.len()).then_some(())?;
        columns.extend(lifted.columns[column].op.arguments());
        next += 1;
    }
    columns.retain(|&column| column < lifted.variables);
    columns.sort_unstable();
    columns.dedup();
    Some(columns)
}
