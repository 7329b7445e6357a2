//! What `auto` and `spatial` try before any relaxation, on a flat problem in continuous variables.

use super::fit::{self, Finish, Separable};
use super::linear::{self, Program};
use super::reduced::Reduced;
use super::{duality, spatial};
use crate::search::options::Method;
use crate::search::result::Outcome;
use crate::search::{Context, Ending};

/// Branch-and-reduce can sometimes derive the bounds that a fit lacks. It gets this much work to do so, unless the fit
/// has so many points that even its root would take longer.
const WORK_TO_DERIVE_BOUNDS: u64 = 300_000_000;
const MOST_POINTS_TO_LIFT: usize = 40;

/// `None` leaves the problem to the method, with whatever point and bound the ledger has been given.
pub async fn try_shortcuts(context: &Context) -> Option<Ending> {
    let Context { problem, options, ledger, meter, .. } = context;
    let is_continuous = !problem.model.variables.iter().any(|own| own.kind.is_discrete() || own.range.is_empty());
    if !(options.local_search && is_continuous && problem.elements.len() == 1)
        || problem.model.has_cases()
        || spatial::is_audited()
    {
        return None;
    }
    ledger.method.set(Method::Spatial);
    meter.spend(200 * problem.model.graph.nodes().len()).await;
    if let Some(program) = Box::pin(Program::of(&problem.model, meter)).await {
        return solve_linear(program, context).await;
    }
    let reduced = Reduced::of(&problem.model);

    if let Some(fit) = Separable::of(&reduced.model, meter).await {
        let points = fit.residuals().len();
        return match fit::solve(fit, &reduced, context).await {
            Finish::Closed => Some(Ending::Exhausted(None)),
            Finish::Open(unbounded) if unbounded.is_empty() => None,
            Finish::Open(unbounded) => {
                if points <= MOST_POINTS_TO_LIFT {
                    spatial::run_briefly(context, WORK_TO_DERIVE_BOUNDS).await;
                }
                Some(Ending::needing_bounds(&unbounded, problem))
            }
        };
    }

    if !reduced.model.graph.linear_nodes().contains(&false)
        && let Some(program) = Box::pin(Program::of(&problem.model.folded(), meter)).await
    {
        return solve_linear(program, context).await;
    }
    duality::solve(&reduced, context).await;
    close_root(None, context).await
}

async fn solve_linear(program: Program, context: &Context) -> Option<Ending> {
    let unbounded = Box::pin(linear::solve(program, context)).await;
    close_root(unbounded, context).await
}

/// Records the one node of a problem that is settled, or proven `unbounded`.
async fn close_root(unbounded: Option<Ending>, Context { problem, ledger, tree, .. }: &Context) -> Option<Ending> {
    (unbounded.is_some() || ledger.is_settled()).then_some(())?;
    ledger.begin_node(0, 0).await;
    let (root, best) = (tree.open_root(), ledger.incumbent());
    tree.describe(root, &problem.model.ranges(), best.as_ref().map(|best| &best.point[..]));
    if unbounded.is_none() {
        let outcome = if best.is_some() { Outcome::Closed } else { Outcome::Infeasible };
        tree.settle(root, outcome, ledger.bound(), ledger.objective());
    }
    unbounded.or(Some(Ending::Exhausted(None)))
}
