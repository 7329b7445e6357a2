//! A compiled model, and the ways to solve it locally.

use super::domain;
use super::interior::{InteriorPoint, Start, Stop};
use super::program::Program;
use super::project::Projection;
use super::query::{LocalQuery, LocalResult};
use crate::base::interval::Interval;
use crate::base::work::Meter;
use crate::model::Model;

/// A point that is moved onto its bounds is kept if its objective rises by no more than this share, which is rounding.
const AS_GOOD: f64 = 1e-10;
/// A variable within these shares of its unit from 0 is taken to mean 0: at first, and if that is not enough.
const DUSTS: [f64; 3] = [1e-7, 1e-5, 1e-3];

/// A model that is compiled once and solved many times.
pub struct LocalSolver {
    model: Model,
    program: Program,
    interior: InteriorPoint,
    projection: Projection,
    /// The free variables.
    x: Vec<f64>,
    /// The value of each node of the model.
    values: Vec<f64>,
}

impl LocalSolver {
    pub fn new(model: &Model) -> Self {
        let model = model.folded();
        let (interior, projection) = Default::default();
        Self { program: Program::new(&model), model, interior, projection, x: Vec::new(), values: Vec::new() }
    }

    /// Looks for a local optimum.
    pub async fn solve(&mut self, query: &LocalQuery<'_>, meter: &Meter) -> LocalResult {
        let deadline = meter.spent().saturating_add(query.work_limit);
        if !self.pose(query, meter).await || self.program.presolve.is_infeasible {
            return self.result(query, Stop::GaveUp, &[], meter);
        }
        let result = self.descend(query, deadline, meter).await;
        if result.feasible { Box::pin(self.clear_dust(query, result, meter)).await } else { result }
    }

    /// A row whose terms ought all to be 0 has next to no tolerance, and the barrier leaves them just off it. So if the
    /// model would not admit the point, the variables that are nearly 0 are held there, and the others are projected.
    async fn clear_dust(&mut self, query: &LocalQuery<'_>, result: LocalResult, meter: &Meter) -> LocalResult {
        let is_admitted = |own: &mut Self, point: &[f64]| {
            meter.charge(own.program.sweep_work);
            own.model.graph.evaluate(point, &mut own.values);
            own.model.rows.iter().all(|row| own.model.holds(row, &own.values))
        };
        if is_admitted(self, &result.point) {
            return result;
        }
        let (mut point, mut ranges) = (result.point.clone(), query.ranges.to_vec());
        for dust in DUSTS {
            for (x, range) in point.iter().zip(&mut ranges) {
                if x.abs() <= dust * range.magnitude().min(1.0) && range.contains(0.0) {
                    *range = Interval::ZERO;
                }
            }
            let cleared = self.project(&LocalQuery { start: &point, ranges: &ranges, ..*query }, meter).await;
            if cleared.feasible && is_admitted(self, &cleared.point) {
                return LocalResult { point: cleared.point, objective: cleared.objective, ..result };
            }
            point = cleared.point;
        }
        result
    }

    /// [`LocalSolver::solve`] for a start that is feasible and probably near an optimum.
    pub async fn refine(&mut self, query: &LocalQuery<'_>, meter: &Meter) -> LocalResult {
        self.interior.start = Start::Near;
        let result = self.solve(query, meter).await;
        self.interior.start = Start::Anywhere;
        result
    }

    /// Looks for a feasible point near the start, whatever its objective, or else for a point of least violation.
    pub async fn restore(&mut self, query: &LocalQuery<'_>, meter: &Meter) -> LocalResult {
        let deadline = meter.spent().saturating_add(query.work_limit);
        let projected = self.project(query, meter).await;
        if projected.feasible || !self.pose(query, meter).await {
            return projected;
        }
        self.program.objective_scale = 0.0;
        self.descend(query, deadline, meter).await
    }

    /// The cheap half of [`LocalSolver::restore`]: a few Gauss-Newton steps, for a start that is nearly feasible.
    pub async fn project(&mut self, query: &LocalQuery<'_>, meter: &Meter) -> LocalResult {
        let is_met = self.pose(query, meter).await
            && !self.program.presolve.is_infeasible
            && domain::enter(&mut self.program, &mut self.x, meter).await
            && self.projection.run(&mut self.program, &mut self.x, meter).await;
        self.result(query, if is_met { Stop::Optimal } else { Stop::GaveUp }, &[], meter)
    }

    async fn pose(&mut self, query: &LocalQuery<'_>, meter: &Meter) -> bool {
        self.program.pose(&self.model, query, meter);
        self.x.clear();
        self.x.extend(self.program.position());
        meter.spend(200).await;
        self.program.tape.has_gradients && !query.ranges.iter().any(|range| range.is_empty())
    }

    async fn descend(&mut self, query: &LocalQuery<'_>, deadline: u64, meter: &Meter) -> LocalResult {
        if self.x.is_empty() && !self.program.presolve.is_infeasible {
            return self.result(query, Stop::Optimal, &[], meter);
        }
        let stop = self.interior.run(&mut self.program, &mut self.x, deadline, meter).await;
        let multipliers = self.interior.multipliers(&self.program, stop);
        let inner = self.result(query, stop, &multipliers, meter);
        if stop == Stop::Infeasible {
            return inner;
        }
        // The barrier keeps the point a hair inside its bounds, and a solve that gave up may be nearly feasible.
        let has_moved = stop == Stop::Optimal && self.interior.snap(&self.program, &mut self.x);
        self.program.tape.smoothing = 0.0;
        if (has_moved || !inner.feasible) && self.program.evaluate(&self.x, meter) {
            let is_met = self.projection.run(&mut self.program, &mut self.x, meter).await;
            let outer = self.result(query, stop, &multipliers, meter);
            let is_as_good = is_met && outer.objective <= inner.objective + AS_GOOD * inner.objective.abs();
            if outer.feasible && (is_as_good || !inner.feasible) {
                return outer;
            }
        }
        inner
    }

    /// Judges the current point by the model itself. `by_constraint` holds unscaled multipliers, or nothing.
    fn result(&mut self, query: &LocalQuery, stop: Stop, by_constraint: &[f64], meter: &Meter) -> LocalResult {
        let Self { model, program, values, .. } = self;
        program.columns.iter().zip(&self.x).for_each(|(column, &x)| program.point[column.variable] = x);
        let point: Vec<f64> = program.point.iter().zip(query.ranges).map(|(&x, range)| range.clamp(x)).collect();
        model.graph.evaluate(&point, values);
        meter.charge(program.sweep_work);
        let linear: f64 = query.costs.iter().zip(&point).map(|(cost, x)| cost * x).sum();
        let proximal: f64 =
            query.proximal.iter().map(|&(v, weight, centre)| weight * (point[v] - centre).powi(2)).sum();
        let objective = values[model.objective.index()] + linear + proximal;
        let feasible = objective.is_finite()
            && point.iter().zip(query.ranges).all(|(&x, range)| range.contains(x))
            && model.rows.iter().all(|row| model.holds_within(crate::model::FEASIBILITY, row, values));

        let mut multipliers = vec![0.0; model.rows.len()];
        program.constraints.iter().zip(by_constraint).for_each(|(constraint, y)| multipliers[constraint.row] += y);
        if stop != Stop::GaveUp && program.presolve.has_implied_bounds() {
            let weight = if stop == Stop::Optimal && program.objective_scale > 0.0 { 1.0 } else { 0.0 };
            program.tape.sweep(&point);
            meter.charge(program.sweep_work);
            let tape = &program.tape;
            let mut residual: Vec<f64> = query.costs.iter().map(|cost| weight * cost).collect();
            residual.resize(point.len(), 0.0);
            query
                .proximal
                .iter()
                .for_each(|&(v, pull, centre)| residual[v] += 2.0 * weight * pull * (point[v] - centre));
            for (&step, &y) in tape.rows.iter().zip(&multipliers).chain([(&tape.objective, &weight)]) {
                tape.gradient(step).filter(|_| y != 0.0).for_each(|(variable, slope)| residual[variable] += y * slope);
            }
            program.presolve.recover(tape, &point, &mut residual, &mut multipliers);
        }
        let converged = stop == if feasible { Stop::Optimal } else { Stop::Infeasible };
        let objective = if objective.is_nan() { f64::INFINITY } else { objective };
        LocalResult { point, objective, feasible, converged, multipliers }
    }
}
