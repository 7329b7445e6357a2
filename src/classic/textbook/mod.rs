//! Spatial branch-and-bound as textbooks have it: McCormick's envelopes, an LP and a split.
//!
//! It has no presolve, bound tightening, cuts or local solves, so that even a small problem grows a tree to look at.

mod branching;
mod factored;
mod node;
mod relaxation;
#[cfg(test)]
mod tests;

#[cfg(any(test, feature = "npm"))]
pub use branching::Split;
pub use factored::Factored;
pub use node::Node;
#[cfg(any(test, feature = "npm"))]
pub use relaxation::Relaxation;

use super::limits::refuse_logic;
use crate::base::interval::Interval;
use crate::model::Problem;
use crate::search::{Context, Ending, Frontier};

/// The `textbook` method.
pub async fn run(context: &Context) -> Ending {
    let Context { problem, ledger, .. } = context;
    let factored = match factor(problem) {
        Ok(factored) => factored,
        Err(reason) => return Ending::Exhausted(Some(reason)),
    };
    let node_bytes = size_of::<Node>() + problem.paths.len() * size_of::<Interval>();
    let mut frontier = Frontier::default();
    frontier.push(f64::NEG_INFINITY, Node::root(context));
    while let Some(mut node) = frontier.pop() {
        if node.is_promising(context) {
            ledger.begin_node(frontier.len(), frontier.len() * node_bytes).await;
            node.solve(context, &factored).await;
        }
        match node.advice().filter(|_| node.is_promising(context)) {
            Some(split) => {
                node.split(context, split).into_iter().for_each(|child| frontier.push(child.bound(), child));
                frontier.branched();
            }
            None => node.end(context, &mut frontier),
        }
        ledger.raise_bound(frontier.bound());
        if frontier.lowest_abandoned() == f64::NEG_INFINITY {
            let reason =
                "the relaxation has no finite bound, so give every variable a min and a max, clear of any pole";
            return Ending::Exhausted(Some(reason.into()));
        }
    }
    Ending::Exhausted(None)
}

/// The problem in factored form, or why it has no envelopes.
pub fn factor(problem: &Problem) -> Result<Factored, String> {
    refuse_logic(&problem.model)?;
    let factored = Factored::new(&problem.model);
    let functions: Vec<usize> = factored.rows.iter().map(|row| row.0).chain([factored.objective]).collect();
    let ranges = problem.model.ranges();
    let is_unbounded = |&variable: &usize| !ranges[variable].is_empty() && !ranges[variable].is_bounded();
    match factored.curved_variables(&functions).into_iter().find(is_unbounded) {
        Some(variable) => Err(format!("envelopes need a box, so give {} a min and a max", problem.paths[variable])),
        None => Ok(factored),
    }
}
