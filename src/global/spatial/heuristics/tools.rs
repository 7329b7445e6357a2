//! What the heuristics keep from one solve to the next.

use crate::base::interval::Interval;
use crate::base::random::Random;
use crate::global::spatial::focus::Focus;
use crate::local::{Derivatives, LocalQuery, LocalResult, LocalSolver};

/// A local solve may take this much work for each node of the model, up to half of the work so far, or else this much.
const WORK_PER_NODE: u64 = 60_000;
const LEAST_WORK_LIMIT: u64 = 30_000_000;

pub struct Tools {
    /// Compiled when it is first needed.
    local: Option<LocalSolver>,
    /// The same, for the edges of a closure.
    pub edge_slopes: Option<Derivatives>,
    pub random: Random,
    /// How many dives have been made, each by the next rule.
    pub dives: usize,
    /// The same for dives by local solves, of which the first begins at the model's start point.
    pub local_dives: usize,
}

impl Default for Tools {
    fn default() -> Self {
        Self { local: None, edge_slopes: None, random: Random::new(1), dives: 0, local_dives: 0 }
    }
}

impl Tools {
    pub async fn solve_locally(&mut self, focus: &Focus<'_>, start: &[f64], ranges: &[Interval]) -> LocalResult {
        let mut costs = vec![0.0; start.len()];
        focus.goal.costs.entries.iter().for_each(|&(variable, cost)| costs[variable] = cost);
        let enough = (WORK_PER_NODE * focus.compiled.model.graph.nodes().len() as u64).min(focus.budget.spent() / 2);
        let work_limit = enough.max(LEAST_WORK_LIMIT);
        let query = LocalQuery { start, ranges, costs: &costs, proximal: &[], work_limit };
        let local = self.local.get_or_insert_with(|| LocalSolver::new(&focus.compiled.model));
        local.solve(&query, focus.budget.meter).await
    }
}
