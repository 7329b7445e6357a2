//! From the option `method` to the search that it names.

use crate::global::spatial;
use crate::search::options::Method;
use crate::search::{Context, Ending};
use std::rc::Rc;

pub async fn run(context: Rc<Context>) -> Ending {
    if matches!(context.options.method, Method::Auto | Method::Spatial)
        && let Some(ending) = Box::pin(crate::global::shortcut::try_shortcuts(&context)).await
    {
        return ending;
    }
    let ending = run_method(&context).await;
    let is_infeasible = context.ledger.bound() == f64::INFINITY;
    if is_infeasible { Box::pin(spatial::solve_if_marginal(&context)).await.unwrap_or(ending) } else { ending }
}

async fn run_method(context: &Context) -> Ending {
    if matches!(context.options.method, Method::LbcPaper | Method::Oa | Method::Gbd | Method::Ecp | Method::NlpBb)
        && let Err(reason) = crate::classic::limits::refuse_logic(&context.problem.model)
    {
        return Ending::Exhausted(Some(reason));
    }
    match context.options.method {
        Method::Auto => crate::blocks::lbc::run_auto(context).await,
        Method::Lbc => crate::blocks::lbc::run(context).await,
        Method::Spatial => spatial::run(context).await,
        Method::LbcPaper => Box::pin(crate::classic::lbc_paper::run(context)).await,
        Method::Oa | Method::Gbd | Method::Ecp | Method::NlpBb => Box::pin(crate::classic::convex::run(context)).await,
        Method::Atc => Box::pin(crate::classic::atc::run(context)).await,
        Method::BbAtc => Box::pin(crate::classic::atc::branch::run(context)).await,
        Method::Textbook => Box::pin(crate::classic::textbook::run(context)).await,
        Method::Genetic => Box::pin(crate::classic::heuristic::genetic::run(context)).await,
        Method::Penalty => Box::pin(crate::classic::heuristic::penalty::run(context)).await,
    }
}
