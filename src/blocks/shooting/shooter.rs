//! The work on one box of parameters. It depends on no earlier one, so any worker can do it.

use super::bound::{Model, floor};
use super::form::{Ball, Vector};
use super::plan::Plan;
use super::sweep::Sweep;
use crate::base::interval::Interval;
use crate::base::interval::round::add_down;
use crate::base::work::Meter;
use crate::relax::tighten::{Empty, Propagator};
use serde::{Deserialize, Serialize};
use std::rc::Rc;

// These only steer.

/// With this share of a state's range unexplained, later stages would learn nothing.
const LOST: f64 = 0.35;
/// A parameter whose range is down to this share is not split.
const NARROWEST: f64 = 1e-7;
/// The share of the blame that a parameter gets for being the widest, so that each is split in the end.
const WIDTH_BLAME: f64 = 0.03;

/// A box of parameters, and what is proven of its points below the cutoff.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Cell {
    /// By parameter.
    pub ranges: Vec<Interval>,
    pub bound: f64,
    /// By chain: a bound on its share of the objective.
    pub floors: Vec<f64>,
    /// By variable, or empty. Newton's method starts from these.
    pub states: Rc<[Interval]>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Shot {
    pub cell: Cell,
    pub cutoff: f64,
    /// Of the chains.
    pub order: Vec<usize>,
    pub wants_point: bool,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub enum Hit {
    /// The cell holds nothing below the cutoff, as perhaps this chain has shown.
    Empty(Option<usize>),
    Open {
        cell: Cell,
        /// The parameter to split, if one is wide enough.
        split: Option<usize>,
        /// If it is wanted: the variables where the objective seems least. They nearly meet the equations.
        point: Vec<f64>,
    },
}

pub struct Shooter {
    sweep: Sweep,
    /// The cutoff that the sweep's root ranges are narrowed for.
    ceiling: f64,
}

impl Cell {
    pub fn root(plan: &Plan) -> Self {
        let ranges = plan.parameters.iter().map(|&parameter| plan.lifted.ranges[parameter]).collect();
        let bound = f64::NEG_INFINITY;
        Self { ranges, bound, floors: vec![bound; plan.chains.len()], states: Rc::default() }
    }
}

impl Shooter {
    pub fn new(plan: Rc<Plan>) -> Self {
        Self { sweep: Sweep::new(plan), ceiling: f64::INFINITY }
    }

    pub async fn shoot(&mut self, shot: &Shot, meter: &Meter) -> Hit {
        let (mut cell, cutoff) = (shot.cell.clone(), shot.cutoff);
        if self.narrow_root(cutoff).and_then(|()| self.sweep.enter(&cell.ranges, &cell.states)).is_err() {
            return Hit::Empty(None);
        }
        for &chain in &shot.order {
            if self.follow(chain, &mut cell, cutoff, meter).await.is_err() {
                return Hit::Empty(Some(chain));
            }
        }
        let Ok(place) = self.optimise(&mut cell, cutoff, meter).await else { return Hit::Empty(None) };
        cell.states = self.sweep.ranges[..self.sweep.plan.lifted.variables].into();
        let point = if shot.wants_point { self.point_at(&place) } else { Vec::new() };
        Hit::Open { split: self.choose(&cell.ranges), cell, point }
    }

    /// Each worker does this for itself, so its work is not counted.
    fn narrow_root(&mut self, cutoff: f64) -> Result<(), Empty> {
        if cutoff != self.ceiling {
            let (lifted, meter) = (&self.sweep.plan.lifted, Meter::default());
            let (mut propagator, mut root) = (Propagator::new(lifted.clone(), &[]), lifted.ranges.clone());
            propagator.set_ceiling(cutoff);
            meter.finish(propagator.run(&mut root, &meter))?;
            (self.sweep.root, self.ceiling) = (root, cutoff);
        }
        Ok(())
    }

    /// Sweeps a chain as far as that tells anything, and raises the cell's bound by what it costs.
    async fn follow(&mut self, index: usize, cell: &mut Cell, cutoff: f64, meter: &Meter) -> Result<(), Empty> {
        let plan = self.sweep.plan.clone();
        let chain = &plan.chains[index];
        for stage in chain {
            let vagueness = self.sweep.advance(stage);
            meter.spend(std::mem::take(&mut self.sweep.work)).await;
            if vagueness? > LOST {
                break;
            }
        }
        cell.floors[index] = cell.floors[index].max(floor(&self.sweep, chain));
        meter.charge(100 * chain.len() + 5 * cell.floors.len());
        let total = cell.floors.iter().fold(plan.lifted.objective.offset().lo, |sum, &floor| add_down(sum, floor));
        cell.bound = cell.bound.max(total);
        if cell.bound < cutoff { Ok(()) } else { Err(Empty) }
    }

    /// Raises the bound and narrows the box by the LP. Gives the place of its least objective.
    async fn optimise(&self, cell: &mut Cell, cutoff: f64, meter: &Meter) -> Result<Vector, Empty> {
        let mut model = Model::new(&self.sweep, &cell.floors, Interval::new(cell.bound, cutoff));
        cell.bound = cell.bound.max(model.minimise(cutoff, meter).await?.min(cutoff));
        let place = model.place;
        for (range, symbol) in cell.ranges.iter_mut().zip(model.narrow(meter).await?) {
            let Ball { middle, radius } = Ball::around(*range);
            *range = range.intersect(symbol * radius + Interval::point(middle));
        }
        if cell.ranges.iter().any(|range| range.is_empty()) { Err(Empty) } else { Ok(place) }
    }

    fn point_at(&self, place: &Vector) -> Vec<f64> {
        let Sweep { plan, ranges, forms, is_reached, .. } = &self.sweep;
        let value =
            |own: usize| if is_reached[own] { ranges[own].clamp(forms[own].at(place)) } else { ranges[own].middle() };
        let mut point = (0..plan.lifted.variables).map(value).collect();
        plan.lifted.complete(&mut point);
        point.truncate(plan.lifted.variables);
        point
    }

    /// The parameter that is most to blame for the errors.
    fn choose(&self, ranges: &[Interval]) -> Option<usize> {
        let Sweep { plan, blame, .. } = &self.sweep;
        let share = |index: usize| ranges[index].width() / plan.lifted.ranges[plan.parameters[index]].width();
        let (total, widest) = (blame.iter().sum::<f64>(), (0..ranges.len()).map(share).fold(0.0, f64::max));
        let score = |index: usize| blame[index] / total.max(f64::MIN_POSITIVE) + WIDTH_BLAME * share(index) / widest;
        let is_wide = |&index: &usize| share(index) > NARROWEST && ranges[index].middle() > ranges[index].lo;
        (0..ranges.len()).filter(is_wide).max_by(|&a, &b| score(a).total_cmp(&score(b)))
    }
}
