//! Judging a user's own design, without a search.

use crate::base::error::ProblemError;
use crate::base::interval::{Interval, smaller};
use crate::model::{Problem, Row};
use crate::search::options::Options;
use crate::search::result::{ByPath, finite};
use serde::Serialize;
use std::sync::Arc;

/// A number that is undefined at the point is `None`.
#[derive(Debug, Serialize)]
pub struct Check {
    /// By the same gate that admits a search's own points.
    pub feasible: bool,
    pub objective: Option<f64>,
    /// The room left in each constraint: negative by as much as a violated one is missed.
    pub slacks: ByPath<Option<f64>>,
    pub definitions: ByPath<Option<f64>>,
    /// Variables outside their allowed values, undefined definitions, constraints that fail, and an undefined objective.
    pub violated: Vec<Arc<str>>,
}

/// The design is `options.start`. It may leave out only the variables that have a single allowed value.
pub fn check(problem: &Problem, options: &Options) -> Result<Check, ProblemError> {
    let problem = problem.with_overrides(options)?;
    let model = &problem.model;
    let mut point = Vec::new();
    for ((path, variable), range) in problem.paths.iter().zip(&model.variables).zip(model.ranges()) {
        match variable.start.filter(|_| options.start.contains_key(&**path)) {
            Some(value) => point.push(value),
            None if range.is_point() => point.push(range.lo),
            None => return Err(ProblemError::new(format!("options.start.{path}"), "this variable has no value")),
        }
    }
    let mut values = Vec::new();
    let feasible = model.check(&point, &mut values).is_some();
    model.evaluate(&point, &mut values);

    let mut violated = Vec::new();
    for ((path, variable), &x) in problem.paths.iter().zip(&model.variables).zip(&point) {
        if !variable.range.contains(x) || variable.kind.narrow(Interval::point(x)).is_empty() {
            violated.push(path.clone());
        }
    }
    let mut definitions = Vec::new();
    for named in &problem.definitions {
        let value = finite(values[named.expr.index()]);
        // One that only an untaken branch uses need not be defined.
        let is_needed = || !model.graph.has_cases() || model.rows.iter().any(|row| row.body == named.expr);
        violated.extend((value.is_none() && !feasible && is_needed()).then(|| named.path.clone()));
        definitions.push((named.path.clone(), value));
    }
    let room = |row: &Row| smaller(values[row.body.index()] - row.range.lo, row.range.hi - values[row.body.index()]);
    let objective = finite(problem.sign() * values[model.objective.index()]);
    // The gate can refuse a point whose rows all pass singly: one far out that leans on the allowance for large terms.
    let is_far_out = !feasible
        && violated.is_empty()
        && objective.is_some()
        && model.rows.iter().all(|row| model.holds(row, &values));
    let mut slacks = Vec::new();
    for constraint in &problem.constraints {
        let rows = &model.rows[constraint.rows.clone()];
        let is_defined = rows.iter().all(|row| !values[row.body.index()].is_nan());
        let least = rows.iter().map(room).fold(f64::INFINITY, smaller);
        let holds =
            feasible || if is_far_out { least >= 0.0 } else { rows.iter().all(|row| model.holds(row, &values)) };
        violated.extend((!holds).then(|| constraint.path.clone()));
        let slack = finite(if holds { least.max(0.0) } else { least }).filter(|_| is_defined);
        slacks.push((constraint.path.clone(), slack));
    }
    violated.extend(objective.is_none().then(|| "objective".into()));
    Ok(Check { feasible, objective, slacks: ByPath(slacks), definitions: ByPath(definitions), violated })
}
