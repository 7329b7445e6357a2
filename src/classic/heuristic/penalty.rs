//! A penalty heuristic: charge the products of a family for differing, then share what has come to differ least.
//!
//! Any other discrete variable is dealt with in the same spirit, by a growing charge for missing its allowed values.

use super::designer::{descend, random_point, sampled_range};
use crate::base::interval::Interval;
use crate::base::random::Random;
use crate::base::sort::sorted;
use crate::base::work::Meter;
use crate::blocks::decompose::{Structure, Switch};
use crate::blocks::pool::fix_discrete;
use crate::local::LocalSolver;
use crate::model::operator::Unary;
use crate::model::{Expr, Model, Node};
use crate::search::{Context, Ending};

/// The charge for missing by a variable's whole range, in units of the objective's scale. No one weight suits every
/// problem, so each is tried, from a start of its own.
const WEIGHTS: [f64; 6] = [1e-4, 1e-3, 1e-2, 1e-1, 1.0, 10.0];
/// The α of the charge: parts that differ by this share of their ranges pay half of it.
const NEAR: f64 = 0.05;
/// For each node of a model that is made ready for local solves.
const WORK_OF_COMPILING: usize = 300;

/// The `penalty` method. Each weight on a family's differences counts as a node.
pub async fn run(context: &Context) -> Ending {
    let Context { problem, options, ledger, meter, .. } = context;
    let model = &problem.model;
    if !model.ranges().iter().any(|range| range.is_empty()) {
        let mut random = Random::new(options.seed);
        let point = random_point(model, &mut random);
        let mut search = Search { context, solver: compile(model, meter).await, scale: objective_scale(model, &point) };
        if let Some(family) = Structure::family(problem, meter).await {
            for weight in WEIGHTS {
                ledger.begin_node(0, 0).await;
                let point = search.pull_together(&family.switches, weight, &random_point(model, &mut random)).await;
                search.share_the_nearest(&family.switches, &point).await;
            }
        } else {
            ledger.begin_node(0, 0).await;
            search.complete(&point, &model.ranges()).await;
        }
    }
    Ending::Unproven("a penalty heuristic has no bound, and another seed may end elsewhere".into())
}

async fn compile(model: &Model, meter: &Meter) -> LocalSolver {
    meter.spend(WORK_OF_COMPILING * model.graph.nodes().len()).await;
    LocalSolver::new(model)
}

/// The objective's size at a random point, or 1 where that says nothing.
fn objective_scale(model: &Model, point: &[f64]) -> f64 {
    let mut values = Vec::new();
    model.graph.evaluate(point, &mut values);
    Some(values[model.objective.index()].abs()).filter(|size| size.is_normal()).unwrap_or(1.0)
}

/// 1 / the range's width², which makes the misses of different variables comparable.
fn per_width_squared(model: &Model, variable: usize) -> f64 {
    Some(sampled_range(&model.variables[variable]).width().powi(-2)).filter(|weight| weight.is_finite()).unwrap_or(1.0)
}

struct Search<'a> {
    context: &'a Context,
    solver: LocalSolver,
    scale: f64,
}

impl Search<'_> {
    /// Designs the products with nothing shared, and a charge of weight · d² / (d² + α²) for each pair of parts, where
    /// d² is Σ ((xᵢ − xⱼ) / width)². It levels off, so it counts the parts that differ more than by how much they do.
    async fn pull_together(&self, switches: &[Switch], weight: f64, start: &[f64]) -> Vec<f64> {
        let mut model = self.context.problem.model.clone();
        let mut ranges = model.ranges();
        let mut is_switch = vec![false; ranges.len()];
        let mut objective: Vec<(f64, Expr)> = vec![(1.0, model.objective)];
        let one = model.graph.constant(1.0);
        for switch in switches {
            (is_switch[switch.variable], ranges[switch.variable]) = (true, Interval::point(ranges[switch.variable].lo));
            let mut squares = vec![(NEAR * NEAR, one)];
            for &[a, b] in &switch.pairs {
                let difference = model.linear(&[(a, 1.0), (b, -1.0)]);
                squares
                    .push((per_width_squared(&model, a), model.graph.add(Node::Call(Unary::Power(2.0), difference))));
            }
            // d² / (d² + α²) is 1 − α² / (d² + α²).
            let sum = model.graph.add(Node::Sum(squares));
            objective.push((-weight * self.scale * NEAR * NEAR, model.graph.add(Node::Call(Unary::Power(-1.0), sum))));
        }
        model.objective = model.graph.add(Node::Sum(objective));
        model.rows.retain(|row| !model.graph.variables_of([row.body]).iter().any(|&variable| is_switch[variable]));
        let meter = &self.context.meter;
        descend(&mut compile(&model, meter).await, start, &ranges, &[], meter).await.point
    }

    /// Turns the switches on one by one, the least different parts first, until the family is feasible and one more
    /// does not pay.
    async fn share_the_nearest(&mut self, switches: &[Switch], point: &[f64]) {
        let model = &self.context.problem.model;
        let difference = |switch: &&Switch| {
            switch.pairs.iter().map(|&[a, b]| (point[a] - point[b]).powi(2) * per_width_squared(model, a)).sum()
        };
        let (whole, mut ranges) = (model.ranges(), model.ranges());
        switches.iter().for_each(|switch| ranges[switch.variable].hi = whole[switch.variable].lo);
        let mut best = self.complete(point, &ranges).await;
        for switch in sorted(switches, difference) {
            ranges[switch.variable] = Interval::point(whole[switch.variable].hi);
            let objective = self.complete(point, &ranges).await;
            if best.is_finite() && objective >= self.context.ledger.gap.cutoff(best) {
                break;
            }
            best = objective;
        }
    }

    /// Solves within `ranges`, pulls the free discrete variables ever harder towards allowed values, and then fixes
    /// them. Offers the design, and gives its objective: infinite if it is not feasible.
    async fn complete(&mut self, start: &[f64], ranges: &[Interval]) -> f64 {
        let Context { problem, ledger, meter, .. } = self.context;
        let model = &problem.model;
        let is_free = |&variable: &usize| model.variables[variable].kind.is_discrete() && !ranges[variable].is_point();
        let free: Vec<usize> = (0..ranges.len()).filter(is_free).collect();
        let mut design = descend(&mut self.solver, start, ranges, &[], meter).await;
        if design.feasible && !free.is_empty() {
            for weight in WEIGHTS {
                let pull = |&variable: &usize| {
                    let nearest = model.variables[variable].kind.nearest(design.point[variable], ranges[variable]);
                    (variable, weight * self.scale * per_width_squared(model, variable), nearest)
                };
                let pulls: Vec<_> = free.iter().map(pull).collect();
                design = descend(&mut self.solver, &design.point, ranges, &pulls, meter).await;
            }
            let fixed = fix_discrete(model, &design.point, ranges);
            design = descend(&mut self.solver, &design.point, &fixed, &[], meter).await;
        }
        ledger.offer(&design.point).unwrap_or(f64::INFINITY)
    }
}
