//! From the simplex's verdict to the ledger's.

use super::program::Program;
use crate::base::interval::Interval;
use crate::base::interval::round::add_down;
use crate::base::work::Meter;
use crate::model::{FEASIBILITY, WIDENING};
use crate::relax::lp::{Lp, LpStatus};
use crate::search::Context;

/// Offers the LP's vertex to the ledger, and raises its bound as far as the duals prove. An infinite bound is raised
/// only if the rows' tolerance would not mend the problem.
pub async fn solve(Program { mut lp, offset }: Program, context: &Context) {
    let Context { ledger, meter, .. } = context;
    let raise = |bound: f64| ledger.raise_bound(add_down(bound, offset.lo));
    match lp.solve_afresh(meter).await {
        LpStatus::Optimal => {
            ledger.offer(lp.values());
            raise(lp.safe_bound());
            if !ledger.is_settled() && ledger.objective().is_finite() {
                raise(lp.tilted_bound(meter).await);
            }
        }
        LpStatus::Infeasible if is_infeasible_when_widened(&mut lp, meter).await => ledger.raise_bound(f64::INFINITY),
        _ => {}
    }
}

/// No row of a model that is feasible only within its tolerance is widened by more than this.
async fn is_infeasible_when_widened(lp: &mut Lp, meter: &Meter) -> bool {
    lp.widen_rows(Interval::new(-1.0, 1.0) * (WIDENING * FEASIBILITY));
    lp.solve(f64::INFINITY, usize::MAX, meter).await == LpStatus::Infeasible
}
