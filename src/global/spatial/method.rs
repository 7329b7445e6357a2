//! The `spatial` method: one long solve of the whole problem, with the steps that pay only there.

use super::audit::{Audit, is_audited};
use super::big_m;
use super::engine::{Engine, Symmetry};
use super::goal::Goal;
use super::neighbourhood::NeighbourhoodSearch;
use super::period::within_periods;
use super::query::Query;
use super::run::Run;
use super::solver::Solver;
use crate::global::growth::narrowed_by_growth;
use crate::model::Model;
use crate::search::options::Method;
use crate::search::result::Outcome;
use crate::search::{Context, Ending};
use std::ops::ControlFlow::{self, Break, Continue};

/// A tree that has no bound after this much work looks for ends to its variables, and again at this multiple of the work.
const WORK_WITHOUT_BOUND: u64 = 20_000_000;
const CHECK_SPACING: u64 = 16;

/// It starts from the ledger's incumbent, if there is one.
pub async fn run(context: &Context) -> Ending {
    run_briefly(context, u64::MAX).await
}

/// The same, for about this much work.
pub async fn run_briefly(context: &Context, work_limit: u64) -> Ending {
    let model = context.ledger.model().folded();
    if let Some(narrowed) = within_periods(&model).filter(|_| !is_audited()) {
        let ending = Box::pin(run_on(narrowed, context, work_limit)).await;
        // A ray that proves the problem unbounded may have to turn an angle without end.
        if context.ledger.bound() > f64::NEG_INFINITY || matches!(ending, Ending::Unbounded(..)) {
            return ending;
        }
    }
    Box::pin(run_on(model, context, work_limit)).await
}

/// The same on a model whose bounds hold for the problem too.
pub async fn run_on(mut model: Model, context: &Context, work_limit: u64) -> Ending {
    loop {
        match Box::pin(search(&model, context, work_limit)).await {
            Break(ending) => return ending,
            Continue(narrowed) => model = narrowed,
        }
    }
}

/// One tree. If it finds no bound, it may hand back a model in which more variables have ends, to start again on.
async fn search(model: &Model, context: &Context, work_limit: u64) -> ControlFlow<Ending, Model> {
    let Context { ledger, meter, tree, options, .. } = context;
    ledger.method.set(Method::Spatial);
    // The audit follows one optimum, which may be an image that is discarded.
    let symmetry = if is_audited() { Symmetry::Keep } else { Symmetry::Break };
    let mut engine = Engine::compile(model.clone(), &[], symmetry, meter).await;
    if engine
        .as_ref()
        .is_some_and(|Engine { compiled, .. }| compiled.cases.is_none() && compiled.lifted.has_big_weight())
    {
        Box::pin(seek_point_in_boxes(model, context)).await;
        if let Some(narrowed) = Box::pin(big_m::narrowed_by_incumbent(model.clone(), context)).await {
            engine = Engine::compile(narrowed, &[], symmetry, meter).await;
        }
    }
    let Some(mut engine) = engine else {
        Audit::check_infeasible();
        ledger.begin_node(0, 0).await;
        tree.settle(tree.open_root(), Outcome::Infeasible, f64::INFINITY, f64::INFINITY);
        ledger.raise_bound(f64::INFINITY);
        return Break(Ending::Exhausted(None));
    };
    let query = Query { work_limit, ..Query::whole(context) }.restated(&engine.compiled.units, &[]);
    let goal = Goal::new(&engine.compiled, &query);
    let mut neighbourhoods = NeighbourhoodSearch::new(&engine.compiled, options.local_search);
    let mut run = Run::new(&mut engine, &query, &goal, meter, Some(context));
    run.open_root().await;
    let mut check_due = WORK_WITHOUT_BOUND;
    while let Some((focus, incumbents)) = Box::pin(run.search_until(neighbourhoods.due().min(check_due))).await {
        if focus.budget.spent() < check_due {
            Box::pin(neighbourhoods.run(focus, incumbents)).await;
        } else if let Some(narrowed) = Box::pin(with_derived_ends(model, context)).await {
            return Continue(narrowed);
        } else {
            check_due = CHECK_SPACING * focus.budget.spent();
        }
    }
    match run.ending(context) {
        ending @ Ending::Exhausted(_) => {
            Box::pin(with_derived_ends(model, context)).await.map_or(Break(ending), Continue)
        }
        ending => Break(ending),
    }
}

async fn with_derived_ends(model: &Model, context: &Context) -> Option<Model> {
    let Context { ledger, meter, .. } = context;
    (ledger.bound() == f64::NEG_INFINITY && !is_audited() && !model.graph.has_cases()).then_some(())?;
    model.graph.linear_nodes().contains(&false).then_some(())?;
    narrowed_by_growth(model, big_m::roomy_ceiling(ledger), meter).await
}

/// See [`big_m`].
async fn seek_point_in_boxes(model: &Model, context: &Context) {
    let Context { ledger, meter, .. } = context;
    for boxed in big_m::boxes(model).take_while(|_| ledger.objective().is_infinite()) {
        let mut query = Query::whole(context);
        (query.work_limit, query.gap.relative) = (big_m::WORK, big_m::GAP);
        let answer = Solver::compile(boxed, &[], meter).await.solve(&query, meter).await;
        answer.best.and_then(|best| ledger.offer(&best.point));
    }
}
