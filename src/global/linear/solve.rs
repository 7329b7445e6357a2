//! From the simplex's verdict to the ledger's.

use super::program::Program;
use crate::base::interval::round::add_down;
use crate::global::unbounded::{BY_RAY, improving_ray, is_strictly_feasible};
use crate::local::{LocalQuery, LocalSolver};
use crate::model::{FEASIBILITY, WIDENING};
use crate::relax::linear::Affine;
use crate::relax::lp::{Lp, LpStatus};
use crate::search::{Context, Ending};

/// No row of a model that is feasible only within its tolerance is widened by more than this. Such a model is left to
/// the search, which says so.
const ROOM: f64 = WIDENING * FEASIBILITY;
/// Moving a vertex onto the rows may take as much work as finding it did, and this much more.
const WORK_TO_RESTORE: u64 = 50_000_000;

/// Offers the LP's vertex to the ledger, and raises its bound as far as the duals prove. Gives a proof that it has none.
pub async fn solve(Program { mut lp, offset }: Program, context: &Context) -> Option<Ending> {
    let Context { ledger, meter, .. } = context;
    let raise = |bound: f64| ledger.raise_bound(add_down(bound, offset.lo));
    match lp.solve_afresh(ROOM, meter).await {
        LpStatus::Optimal => {
            offer_vertex(&lp, context).await;
            raise(lp.safe_bound());
            if !ledger.is_settled() && ledger.objective().is_finite() {
                raise(lp.tilted_bound(meter).await);
            }
        }
        LpStatus::Infeasible => ledger.raise_bound(f64::INFINITY),
        LpStatus::Unbounded => return Box::pin(prove_unbounded(lp, context)).await,
        _ => {}
    }
    None
}

/// The simplex's tolerance is absolute, so its vertex may miss a row whose terms are all tiny. It is then moved onto it.
async fn offer_vertex(lp: &Lp, Context { ledger, meter, .. }: &Context) {
    if ledger.offer(lp.values()).is_none() {
        let (ranges, work_limit) = (ledger.model().ranges(), meter.spent() + WORK_TO_RESTORE);
        let query = LocalQuery { start: lp.values(), ranges: &ranges, costs: &[], proximal: &[], work_limit };
        ledger.offer(&Box::pin(LocalSolver::new(ledger.model()).restore(&query, meter)).await.point);
    }
}

/// That takes a feasible point, which the LP gives once it has no costs, and an exact ray.
async fn prove_unbounded(mut lp: Lp, context: &Context) -> Option<Ending> {
    let Context { ledger, meter, .. } = context;
    lp.set_costs(&Affine::default());
    (lp.solve_afresh(ROOM, meter).await == LpStatus::Optimal).then_some(())?;
    offer_vertex(&lp, context).await;
    is_strictly_feasible(ledger.model(), &ledger.incumbent()?.point).then_some(())?;
    let model = ledger.model().folded();
    let ray = improving_ray(&model, &model.ranges(), &[], meter).await?;
    Some(Ending::Unbounded(BY_RAY.into(), ray))
}
