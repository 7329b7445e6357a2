//! A block's linear relaxation, which gives Benders cuts for the cost of an LP.
//!
//! The ports y are not fixed at their target t but pulled there, by y − up + down = t with a penalty on up and down.
//! So the LP has a solution wherever the target is, and an infeasible target gives a steep cut of the usual form.

use crate::base::interval::Interval;
use crate::base::work::Meter;
use crate::global::spatial::nonconvex_arguments;
use crate::model::{Kind, Model, Row, Variable};
use crate::relax::closure::Closure;
use crate::relax::lift::{Affine, Lifted};
use crate::relax::lp::LpStatus;
use crate::relax::polyhedral::Relaxation;
use crate::relax::tighten::{Empty, Optimiser, Propagator, presolve};
use serde::{Deserialize, Serialize};
use std::ops::Range;
use std::rc::Rc;

/// Estimators are added where a column is out by this share of its size, in at most this many rounds. They stay for
/// the next target, so a few rounds each time add up.
const SHORTFALL: f64 = 1e-5;
const MOST_ROUNDS: usize = 4;
/// An estimator is dropped when it has been slack for more solves than this.
const MOST_IDLE: u16 = 12;
/// Narrowing by LPs may take about 20 ms.
const OPTIMISING_WORK: u64 = 20_000_000;
/// A multiplier below this share of its penalty is the LP's noise. The cut is proven for what is left.
const NOISE: f64 = 1e-12;

/// All by port.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Target {
    /// Where the cut is to hold. They are finite.
    pub ranges: Vec<Interval>,
    /// Where it is to be tight. They lie in the ranges.
    pub values: Vec<f64>,
    /// The cost of missing a value by 1.
    pub penalties: Vec<f64>,
    /// Whether new ranges are first carried to the block's other variables by LPs, and not just by propagation.
    pub is_thorough: bool,
}

/// The block's objective + `multipliers` · ports ≥ `bound`, within the target's ranges.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct BendersCut {
    pub multipliers: Vec<f64>,
    /// Infinite if the ranges are infeasible, and minus infinity if the LP gives nothing.
    pub bound: f64,
    /// The LP's solution, if it is feasible in the block itself.
    pub point: Option<Vec<f64>>,
}

impl BendersCut {
    pub fn flat(ports: usize, bound: f64) -> Self {
        Self { multipliers: vec![0.0; ports], bound, point: None }
    }
}

pub struct RelaxedBlock {
    lifted: Rc<Lifted>,
    propagator: Propagator,
    relaxation: Relaxation,
    /// The columns t, up and down of all ports.
    pull: Range<usize>,
    /// The ports' ranges that were last asked for, and every column's that follow. `None` if they are infeasible.
    loaded: Option<(Vec<Interval>, Vec<Interval>)>,
    /// Whether LPs have narrowed those.
    is_optimised: bool,
}

/// The columns t, up and down of the port with this index.
fn elastic_columns(model: &Model, index: usize) -> [usize; 3] {
    [0, 1, 2].map(|offset| model.variables.len() + 3 * index + offset)
}

impl RelaxedBlock {
    /// `None` if presolve proves the block infeasible.
    pub async fn compile(model: &Model, ports: &[usize], meter: &Meter) -> Option<Self> {
        let (mut elastic, mut kept) = (model.clone(), ports.to_vec());
        for (index, &port) in ports.iter().enumerate() {
            let [target, up, down] = elastic_columns(model, index);
            let ranges = [Interval::ENTIRE, Interval::at_least(0.0), Interval::at_least(0.0)];
            elastic.variables.extend(ranges.map(|range| Variable::new(Kind::Continuous, range)));
            let body = elastic.linear(&[(port, 1.0), (target, -1.0), (up, -1.0), (down, 1.0)]);
            elastic.rows.push(Row { body, range: Interval::ZERO });
            kept.extend([target, up, down]);
        }
        if elastic.graph.has_cases() {
            elastic = Box::pin(Closure::of(&elastic, &kept, meter)).await.1;
        }
        let lifted = Rc::new(presolve(&elastic, &kept, meter).await?);
        meter.spend(500 * (lifted.columns.len() + lifted.rows.len())).await;
        let (propagator, relaxation) = (Propagator::new(lifted.clone(), &[]), Relaxation::new(lifted.clone()));
        let pull = model.variables.len()..model.variables.len() + 3 * ports.len();
        Some(Self { lifted, propagator, relaxation, pull, loaded: None, is_optimised: false })
    }

    /// `model` and `ports` are those that it was compiled from.
    pub async fn cut(&mut self, model: &Model, ports: &[usize], target: &Target, meter: &Meter) -> BendersCut {
        let Some(penalties) = self.load(model, ports, target, meter).await else {
            return BendersCut::flat(ports.len(), f64::INFINITY);
        };
        let objective = self.lifted.objective.plus(1.0, &penalties);
        self.relaxation.set_objective(&objective);
        if target.is_thorough && !self.is_optimised && self.optimise(&objective, meter).await.is_err() {
            self.loaded = None;
            return BendersCut::flat(ports.len(), f64::INFINITY);
        }
        for round in 1..=MOST_ROUNDS {
            match self.relaxation.solve(f64::INFINITY, meter).await {
                (LpStatus::Optimal, _) => {}
                (LpStatus::Infeasible, bound) => return BendersCut::flat(ports.len(), bound),
                _ => return BendersCut::flat(ports.len(), f64::NEG_INFINITY),
            }
            if round == MOST_ROUNDS || self.relaxation.separate(SHORTFALL, meter) == 0 {
                break;
            }
        }
        let multiplier = |(index, &penalty): (usize, &f64)| {
            let place = self.relaxation.place(elastic_columns(model, index)[0]);
            let slope = place.map_or(0.0, |place| self.relaxation.lp.reduced_costs()[place].middle());
            if slope.abs() > NOISE * penalty && penalty > 0.0 { -slope } else { 0.0 }
        };
        let multipliers: Vec<f64> = target.penalties.iter().enumerate().map(multiplier).collect();
        let point = self.feasible_point(model, meter);

        // The bound is proven as the least of objective + multipliers · y with the pull switched off, so it holds
        // whatever the error in the multipliers. The basis is optimal for that already.
        let costs = Affine::new(ports.iter().copied().zip(multipliers.iter().copied()).collect(), 0.0);
        self.relaxation.set_objective(&self.lifted.objective.plus(1.0, &costs));
        let (_, bound) = self.relaxation.solve(f64::INFINITY, meter).await;
        BendersCut { multipliers, bound, point }
    }

    /// Brings the LP to the target, and gives the penalties by column. `None` if its ranges are infeasible.
    async fn load(&mut self, model: &Model, ports: &[usize], target: &Target, meter: &Meter) -> Option<Affine> {
        let is_new_box = self.loaded.as_ref().is_none_or(|(asked, _)| *asked != target.ranges);
        if is_new_box {
            self.loaded = self.propagate(ports, &target.ranges, meter).await.map(|all| (target.ranges.clone(), all));
            self.is_optimised = false;
            self.relaxation.drop_local();
        }
        let (_, columns) = self.loaded.as_mut()?;
        let mut penalties = Vec::new();
        for (index, range) in target.ranges.iter().enumerate() {
            let [value, up, down] = elastic_columns(model, index);
            // The proof needs room to reach every y in the range from any t in it. This is twice that.
            let room = Interval::new(0.0, 4.0 * range.magnitude());
            (columns[value], columns[up], columns[down]) = (Interval::point(target.values[index]), room, room);
            penalties.extend([up, down].map(|column| (column, target.penalties[index])));
        }
        self.relaxation.drop_idle(MOST_IDLE);
        self.relaxation.load(columns, meter);
        if is_new_box {
            self.relaxation.add_box_estimators(true, meter);
        }
        Some(Affine::new(penalties, 0.0))
    }

    /// Minimises and maximises the arguments of the nonconvex functions over the LP. The pull leaves the ports free, so
    /// what that proves holds for every target in the ranges.
    async fn optimise(&mut self, objective: &Affine, meter: &Meter) -> Result<(), Empty> {
        let Self { lifted, propagator, relaxation, loaded, is_optimised, pull, .. } = self;
        let (_, columns) = loaded.as_mut().ok_or(Empty)?;
        *is_optimised = true;
        let arguments = nonconvex_arguments(lifted, relaxation);
        if arguments.is_empty() || relaxation.solve(f64::INFINITY, meter).await.0 != LpStatus::Optimal {
            return Ok(());
        }
        let mut narrowed = columns.clone();
        let optimiser = Optimiser { relaxation, propagator, objective, ceiling: f64::INFINITY };
        let outcome = optimiser.tighten(&arguments, &mut narrowed, meter.spent() + OPTIMISING_WORK, meter).await;
        outcome.inspect_err(|Empty| propagator.forget())?;
        propagator.run(&mut narrowed, meter).await?;
        // The pull keeps its room.
        narrowed[pull.clone()].copy_from_slice(&columns[pull.clone()]);
        *columns = narrowed;
        relaxation.load(columns, meter);
        relaxation.add_box_estimators(false, meter);
        Ok(())
    }

    async fn propagate(&mut self, ports: &[usize], ranges: &[Interval], meter: &Meter) -> Option<Vec<Interval>> {
        let mut columns = self.lifted.ranges.clone();
        // What has been proven for the last ranges holds within them.
        if let Some((asked, known)) = self.loaded.as_ref().filter(|_| self.is_optimised)
            && asked.iter().zip(ranges).all(|(asked, &range)| asked.encloses(range))
        {
            columns.clone_from(known);
            columns[self.pull.clone()].copy_from_slice(&self.lifted.ranges[self.pull.clone()]);
        }
        let restrict = |(&port, &range): (&usize, &Interval)| self.propagator.restrict(port, range, &mut columns);
        if ports.iter().zip(ranges).try_for_each(restrict).is_err() {
            self.propagator.forget();
            return None;
        }
        ports.iter().for_each(|&port| self.propagator.wake(port));
        self.propagator.run(&mut columns, meter).await.ok()?;
        Some(columns)
    }

    fn feasible_point(&self, model: &Model, meter: &Meter) -> Option<Vec<f64>> {
        let mut point = self.relaxation.point.clone();
        self.lifted.complete(&mut point);
        point.truncate(model.variables.len());
        for (x, variable) in point.iter_mut().zip(&model.variables) {
            *x = variable.kind.nearest(*x, variable.kind.narrow(variable.range));
        }
        meter.charge(10 * model.graph.nodes().len());
        model.check(&point, &mut Vec::new()).map(|_| point)
    }
}
