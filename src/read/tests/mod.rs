mod ampl;
mod errors;
mod exactness;
mod files;
mod functions;
mod meaning;
mod modelling;
mod tables;

use crate::{Problem, ProblemError};

/// A problem in the free variables x and y, with further entries.
fn with_xy(entries: &str) -> String {
    format!(r#"{{ "variables": {{ "x": {{}}, "y": {{}} }}, {entries} }}"#)
}

fn read(text: &str) -> Problem {
    Problem::from_json(text).unwrap()
}

fn refusal(text: &str) -> ProblemError {
    Problem::from_json(text).expect_err(text)
}

/// The objective at a point given by path, with every other variable at 0.
fn objective_where(problem: &Problem, values: &[(&str, f64)]) -> Option<f64> {
    let mut point = vec![0.0; problem.paths.len()];
    for &(path, value) in values {
        point[problem.paths.iter().position(|own| **own == *path).expect(path)] = value;
    }
    objective_at(problem, &point)
}

fn constraint_paths(problem: &Problem) -> String {
    Vec::from_iter(problem.constraints.iter().map(|constraint| &*constraint.path)).join(" ")
}

/// The objective in the user's sense, if the point is feasible.
fn objective_at(problem: &Problem, point: &[f64]) -> Option<f64> {
    problem.model.check(point, &mut Vec::new()).map(|value| problem.sign() * value)
}
