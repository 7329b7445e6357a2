//! Local solves of the whole problem.

use super::kkt::{has_slopes, kkt_multipliers};
use super::lagrangian::{Lagrangian, Multipliers};
use super::rounding::round;
use crate::base::interval::Interval;
use crate::blocks::pool::fix_discrete;
use crate::local::{LocalQuery, LocalSolver};
use crate::search::Context;
use std::rc::Rc;

/// A polish may take this much work, and more for each node of the graph: some dozens of iterations from a feasible
/// start, and more from one that is not.
const LEAST_WORK: u64 = 20_000_000;
const WORK_FROM_FEASIBLE: u64 = 12_000;
const WORK_FROM_INFEASIBLE: u64 = 20_000;
/// One with the discrete variables relaxed has further to go, and may take this many times as much.
const RELAXED_WORK: u64 = 3;

#[derive(Default)]
pub struct Polisher {
    solver: Option<LocalSolver>,
    has_stalled: bool,
    /// At the best point that it has reached.
    multipliers: Option<Rc<Multipliers>>,
}

impl Polisher {
    /// Whether the last polish ran out of work, as it does where a problem is degenerate.
    pub fn has_stalled(&self) -> bool {
        self.has_stalled
    }

    /// Those of the best local optimum that it has reached.
    pub fn multipliers(&self) -> Option<Rc<Multipliers>> {
        self.multipliers.clone()
    }

    /// Offers the point that it reaches, and gives its objective if it is feasible. The blocks keep their shares of it.
    /// It may take at least the work of the `budget`.
    pub async fn polish(
        &mut self,
        context: &Context,
        lagrangian: &mut Lagrangian<'_>,
        start: &[f64],
        is_feasible: bool,
        budget: u64,
    ) -> Option<f64> {
        let (model, meter) = (&context.problem.model, &context.meter);
        context.options.local_search.then_some(())?;
        let start = &start[..model.variables.len()];
        let ranges = &fix_discrete(model, start, &model.ranges());
        let by_node = if is_feasible { WORK_FROM_FEASIBLE } else { WORK_FROM_INFEASIBLE };
        let work_limit = budget.max(LEAST_WORK + by_node * model.graph.nodes().len() as u64);
        let query = LocalQuery { start, ranges, costs: &[], proximal: &[], work_limit };
        let (solver, before) = (self.solver.get_or_insert_with(|| LocalSolver::new(model)), meter.spent());
        let result = if is_feasible { solver.refine(&query, meter).await } else { solver.solve(&query, meter).await };
        self.has_stalled = meter.spent() - before >= work_limit;
        result.feasible.then_some(())?;
        let objective = offer(context, &result.point)?;
        if start.len() < lagrangian.problem.variables.len() {
            return Some(objective);
        }
        keep_shares(lagrangian, &result.point);
        if !(context.ledger.gap.is_closed(objective, context.ledger.objective()) && has_slopes(lagrangian.problem)) {
            return Some(objective);
        }
        let (mut optimum, free) = (result, &model.ranges());
        // With the root's choices held, nothing would price a link that they hold at 0.
        if free != ranges && !self.has_stalled {
            let query =
                LocalQuery { start: &optimum.point, ranges: free, work_limit: RELAXED_WORK * work_limit, ..query };
            optimum = Some(solver.refine(&query, meter).await).filter(|relaxed| relaxed.feasible).unwrap_or(optimum);
            keep_shares(lagrangian, &optimum.point);
            offer_rounded(context, lagrangian, optimum.point.clone());
        }
        if optimum.converged || self.multipliers.is_none() {
            self.multipliers = Some(Rc::new(kkt_multipliers(model, lagrangian.problem, &optimum, meter)));
        }
        Some(objective)
    }
}

fn offer_rounded(context: &Context, lagrangian: &Lagrangian, mut point: Vec<f64>) -> Option<f64> {
    let (links, mut position) = (&lagrangian.problem.links, lagrangian.problem.links_of(&point)?);
    round(lagrangian, &mut position, &links.iter().map(|link| link.range).collect::<Vec<_>>());
    links.iter().zip(position).for_each(|(link, x)| point[link.variable] = x);
    offer(context, &point)
}

/// Gives each block its share of a point, if that meets its kinds.
fn keep_shares(Lagrangian { problem, stores, .. }: &mut Lagrangian, point: &[f64]) {
    for (block, store) in problem.blocks.iter().zip(stores) {
        let share = block.gather(point);
        if block.model.variables.iter().zip(&share).all(|(own, &x)| !own.kind.narrow(Interval::point(x)).is_empty()) {
            store.add_point(block, share);
        }
    }
}

/// Offers a point that may go on past the problem's own variables. Gives its objective if it is feasible.
pub fn offer(context: &Context, point: &[f64]) -> Option<f64> {
    let model = &context.problem.model;
    context.meter.charge(10 * model.graph.nodes().len());
    context.ledger.offer(&point[..model.variables.len()])
}
