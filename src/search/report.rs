//! From the ledger to the result: the one place where a status is decided.

use super::nested::Nested;
use super::{Context, Ending};
use crate::model::{Problem, Row};
use crate::search::result::{ByPath, SolveResult, Status, Values};

impl Context {
    /// The result so far. `ending` is `None` if the method was stopped.
    pub fn result(&self, ending: Option<&Ending>) -> SolveResult {
        let (status, message) = self.verdict(ending);
        let progress = self.ledger.progress();
        let ([values, definitions, slacks], solution) =
            self.ledger.incumbent().map(|solution| tables(&self.problem, &solution.point)).unwrap_or_default();
        SolveResult {
            status,
            message,
            objective: progress.objective,
            bound: progress.bound,
            gap: progress.gap,
            values,
            definitions,
            solution,
            warnings: self.problem.warnings.clone(),
            slacks,
            method: self.ledger.method.get(),
            nodes: progress.nodes,
            seconds: progress.seconds,
            tree: self.tree.nodes(),
            history: self.ledger.history.borrow().clone(),
            explanation: None,
            alternatives: None,
        }
    }

    /// The status, and its message.
    pub fn verdict(&self, ending: Option<&Ending>) -> (Status, String) {
        let (objective, bound) = (self.ledger.objective(), self.ledger.bound());
        if self.ledger.gap.is_closed(objective, bound) {
            let message = match self.ledger.is_marginal() {
                false => "Proven globally optimal: no feasible point is better by more than the gap.",
                true => "Proven globally optimal within the constraints' tolerance. No point meets them exactly.",
            };
            return (Status::Optimal, message.into());
        }
        if bound == f64::INFINITY {
            return (Status::Infeasible, "Proven infeasible: no point meets all the bounds and constraints.".into());
        }
        let standing = match self.ledger.gap.measure(objective, bound) {
            _ if objective.is_infinite() => "with no feasible point found".to_owned(),
            _ if bound.is_infinite() => "with a feasible point but no proven bound".to_owned(),
            Some(gap) if gap < 0.5 => format!("with a point proven within {}% of the optimum", rounded(100.0 * gap)),
            _ => format!("with a point whose objective is within {} of the optimum", rounded(objective - bound)),
        };
        let at_limit =
            |limit, option| format!("Stopped at the {limit} limit {standing}; raise {option} or gap to go on.");
        match (ending, self.ledger.stop.get()) {
            (Some(Ending::Unbounded(reason, _)), _) => (Status::Unbounded, format!("Unbounded: {reason}.")),
            (Some(Ending::Unproven(reason)), _) if objective.is_finite() => {
                (Status::Local, format!("Found a feasible point that is not proven optimal: {reason}."))
            }
            (Some(Ending::Unproven(reason) | Ending::Exhausted(Some(reason))), _) => {
                (Status::Stalled, format!("Stalled {standing}: {reason}."))
            }
            (Some(Ending::Exhausted(None)), _) => {
                let reason = "the rest is beyond floating-point accuracy, so try a wider gap or rescale the model";
                (Status::Stalled, format!("Stalled {standing}: {reason}."))
            }
            (None, Some(Status::TimeLimit)) => (Status::TimeLimit, at_limit("time", "timeLimit")),
            (None, Some(Status::NodeLimit)) => (Status::NodeLimit, at_limit("node", "nodeLimit")),
            (None, Some(Status::MemoryLimit)) => (Status::MemoryLimit, at_limit("memory", "memoryLimit")),
            (None, _) => (Status::Cancelled, format!("Cancelled {standing}.")),
        }
    }
}

/// Rounded up to two significant digits.
fn rounded(value: f64) -> String {
    let exponent = value.log10().floor() as i32 - 1;
    let unit = 10f64.powi(exponent);
    format!("{:.*}", (-exponent).max(0) as usize, (value / unit).ceil() * unit)
}

/// The values, definitions and slacks at a feasible point, and the point in the shape of the data.
fn tables(problem: &Problem, point: &[f64]) -> ([Values; 3], Nested) {
    let mut values = Vec::new();
    problem.model.evaluate(point, &mut values);
    let room = |row: &Row| {
        let value = values[row.body.index()];
        (value - row.range.lo).min(row.range.hi - value).max(0.0) + 0.0
    };
    let slacks = problem.constraints.iter().map(|constraint| {
        let rows = &problem.model.rows[constraint.rows.clone()];
        (constraint.path.clone(), rows.iter().map(room).fold(f64::INFINITY, f64::min))
    });
    let definitions = problem.definitions.iter().map(|named| (named.path.clone(), values[named.expr.index()] + 0.0));
    // A definition that only an untaken branch uses may be undefined.
    let definitions = ByPath(definitions.filter(|definition| definition.1.is_finite()).collect());
    let variables = Values::of_point(&problem.paths, point);
    let solution = match &problem.written.shape {
        Some(shape) => Nested::of(shape, point, &|index| values[problem.definitions[index].expr.index()]),
        None => Nested::flat(&variables),
    };
    ([variables, definitions, ByPath(slacks.collect())], solution)
}
