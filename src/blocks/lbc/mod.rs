//! Lagrangian branch-and-cut, tuned; and `auto`, which chooses between it and `spatial`. See `docs/lbc.md`.

mod ascent;
mod assemble;
mod benders;
mod branch;
mod bundle;
mod capacities;
mod concurrent;
mod coordinator;
mod cuts;
mod cutting_plane;
mod family;
mod goal;
mod heuristics;
mod kkt;
mod lagrangian;
mod leaves;
mod linear_nodes;
mod linear_steps;
mod master;
mod node;
mod oracle;
mod parameter_tree;
mod polish;
mod pricing;
mod proof;
mod ranges;
mod record;
mod rounding;
mod rows;
#[cfg(test)]
mod samples;
mod shift;
mod step;
mod store;
#[cfg(test)]
mod tests;
mod trial;
#[cfg(test)]
mod two_stage_tests;

use crate::base::work::Meter;
use crate::blocks::decompose::Structure;
use crate::blocks::shooting::Plan;
use crate::global::spatial;
use crate::search::options::Method;
use crate::search::{Context, Ending};
use concurrent::Concurrent;
use coordinator::Coordinator;
use parameter_tree::ParameterTree;

/// The `lbc` method. `spatial` takes over a problem that is one block, or on which the decomposition can go no further.
pub async fn run(context: &Context) -> Ending {
    if let Some(ending) = Box::pin(shoot(context, None)).await {
        return ending;
    }
    if let Some(structure) = Structure::of(&context.problem, &context.meter).await
        && let Some(ending) = coordinate(context, &structure, None).await
        && context.ledger.is_settled()
    {
        return ending;
    }
    run_spatial(context).await
}

/// The `auto` method.
pub async fn run_auto(context: &Context) -> Ending {
    let Context { problem, meter, ledger, .. } = context;
    // A concurrent search's nodes are shown only when it has won, too late for a host that steps through them.
    let aside = Meter::default();
    if ledger.stepping.get() && !aside.finish(Structure::of(problem, &aside)).is_some_and(|found| found.is_promising())
    {
        return run_spatial(context).await;
    }
    ledger.method.set(Method::Spatial);
    let concurrent = Concurrent::new(context);
    let coordinator = async {
        concurrent.keep_up(context, f64::NEG_INFINITY).await;
        if let Some(ending) = Box::pin(shoot(context, Some(&concurrent))).await {
            return Some(ending);
        }
        let structure = Structure::of(problem, meter).await?;
        concurrent.weigh(context, &structure).await;
        ledger.method.set(Method::Lbc);
        ledger.reset_counts();
        coordinate(context, &structure, Some(&concurrent)).await
    };
    concurrent.race(context, coordinator).await
}

async fn run_spatial(context: &Context) -> Ending {
    context.ledger.method.set(Method::Spatial);
    spatial::run(context).await
}

/// `None` unless a few parameters determine the problem's states, and the tree over them settles it.
async fn shoot(context: &Context, concurrent: Option<&Concurrent>) -> Option<Ending> {
    let Context { problem, meter, ledger, .. } = context;
    let plan = Plan::of(&problem.model, meter).await?;
    if let Some(concurrent) = concurrent {
        concurrent.favour_blocks(context, plan.chains.len()).await;
    }
    ledger.method.set(Method::Lbc);
    ledger.reset_counts();
    ParameterTree::new(context, plan).search(concurrent).await?;
    ledger.is_settled().then_some(Ending::Exhausted(None))
}

async fn coordinate(context: &Context, structure: &Structure, concurrent: Option<&Concurrent>) -> Option<Ending> {
    context.ledger.offer(&context.problem.model.start_point());
    match structure {
        Structure::Coupled(problem) => Coordinator::new(context, problem, concurrent).await.search().await,
        Structure::Family(family, model) => family::search(context, family, model, concurrent).await,
    }
}
