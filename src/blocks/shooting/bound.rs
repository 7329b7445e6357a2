//! The bound that a sweep gives. It is Kelley's method on the parameters:
//!
//! ```text
//! minimise θ   subject to  θ ≥ tangents of the objective,  and the forms of states and rows within their ranges
//! ```

use super::form::{Ball, Form, ROUNDING, Vector};
use super::plan::Chain;
use super::sweep::Sweep;
use crate::base::interval::Interval;
use crate::base::sort::sorted;
use crate::base::work::Meter;
use crate::model::operator::{Line, Side, Unary};
use crate::relax::lift::{Affine, Op};
use crate::relax::lp::{Lp, LpStatus};
use crate::relax::tighten::Empty;

// These only steer.

const MOST_ROUNDS: usize = 10;
/// A round adds this many of the constraints that its solution violates, the worst first,
const CONSTRAINTS_BY_ROUND: usize = 4;
/// if they are out by this share of what the parameters can change.
const VIOLATION: f64 = 0.01;
/// Rounds end once the model is right within this share of its distance to the cutoff.
const ACCURACY: f64 = 0.1;

/// What is proven of a chain's share of the objective throughout the box.
pub fn floor(sweep: &Sweep, chain: &Chain) -> f64 {
    let mut sum = Form::default();
    chain
        .iter()
        .flat_map(|stage| &stage.costs)
        .for_each(|&(column, cost)| sum.shift(least(cost, sweep.ranges[column])));
    sum.range().lo.max(tangent(sweep, chain, &Vector::default()).range().lo)
}

/// Encloses the least of cost · x over the range. A cost is never in doubt of its sign.
fn least(cost: Ball, range: Interval) -> Ball {
    cost.times(if cost.middle > 0.0 { range.lo } else { range.hi })
}

/// A form that is nowhere above a chain's share of the objective, and close to it at `place`.
fn tangent(sweep: &Sweep, chain: &Chain, place: &Vector) -> Form {
    let mut sum = Form::within(Interval::ZERO, sweep.age());
    for &(column, cost) in chain.iter().flat_map(|stage| &stage.costs) {
        let least = least(cost, sweep.ranges[column]);
        let line = sweep.is_reached[column].then(|| line_below(sweep, column, cost.middle.signum(), place));
        match line.filter(|&(.., height)| cost.middle * height > least.middle) {
            Some((Line { slope, intercept }, form, _)) => {
                sum.add(cost.times(slope), form);
                sum.shift(cost.times(intercept));
            }
            None => sum.shift(least),
        }
    }
    sum
}

/// A line in some form with  sign · column ≥ sign · line, and about its value at `place` if the errors do their worst.
fn line_below<'a>(sweep: &'a Sweep, column: usize, sign: f64, place: &Vector) -> (Line, &'a Form, f64) {
    let (side, op) = (if sign > 0.0 { Side::Below } else { Side::Above }, &sweep.plan.lifted.columns[column].op);
    let with_height = |line: Line, form: &'a Form, value: f64, spread: f64| {
        (line, form, line.slope * value + line.intercept - sign * line.slope.abs() * spread)
    };
    if let Op::Unary(function, argument) = *op {
        // The argument's error will take it downhill, so that is where the tangent should touch.
        let (form, range) = (&sweep.forms[argument], sweep.ranges[argument]);
        let (value, spread) = (form.at(place), form.spread());
        let line = if function == Unary::Power(2.0) && side == Side::Below {
            let at = range.clamp(value - value.clamp(-spread.max(0.0), spread.max(0.0)));
            Some(Line { slope: 2.0 * at, intercept: -at * at * (1.0 + ROUNDING) - f64::MIN_POSITIVE })
        } else {
            let at = value - (sign * function.derivatives(range.clamp(value))[1]).signum() * spread;
            function.estimator(side, range, at).filter(|_| at.is_finite())
        };
        if let Some(line) = line {
            return with_height(line, form, value, spread);
        }
    }
    let form = &sweep.forms[column];
    with_height(Line { slope: 1.0, intercept: 0.0 }, form, form.at(place), form.spread())
}

pub struct Model<'a> {
    sweep: &'a Sweep,
    /// By chain: what is proven of its share of the objective throughout the box.
    floors: &'a [f64],
    /// Its columns are the parameters' symbols, and then θ.
    lp: Lp,
    /// Those that are not in the LP yet: slopes · symbols lies in the range.
    constraints: Vec<(Vector, Interval)>,
    /// The symbols at the last solution.
    pub place: Vector,
}

impl<'a> Model<'a> {
    /// Only objectives within `wanted` are of interest.
    pub fn new(sweep: &'a Sweep, floors: &'a [f64], wanted: Interval) -> Self {
        let (lifted, count) = (&sweep.plan.lifted, sweep.plan.parameters.len());
        let mut lp = Lp::new(count + 1);
        (0..count).for_each(|symbol| lp.set_bounds(symbol, Interval::new(-1.0, 1.0)));
        lp.set_bounds(count, wanted);
        lp.set_cost(count, 1.0);
        let states = (0..lifted.variables).filter(|&state| sweep.is_reached[state]);
        let rows = lifted.rows.iter().zip(&sweep.plan.rows).filter(|(row, _)| !row.range.is_point());
        let rows = rows.filter(|(row, _)| row.entries.iter().all(|entry| sweep.is_reached[entry.0]));
        let all = (states.map(|state| (sweep.forms[state], sweep.root[state])))
            .chain(rows.map(|(row, sum)| (sweep.combine(sum.constant, &sum.terms), row.sides())));
        let binding = all.filter(|(form, range)| !range.encloses(form.range()) && form.spread().is_finite());
        let constraints = binding.map(|(form, range)| (form.slopes, range - form.offset())).collect();
        Self { sweep, floors, lp, constraints, place: Vector::default() }
    }

    /// The least objective, where `Empty` says that there is none below the `cutoff`.
    pub async fn minimise(&mut self, cutoff: f64, meter: &Meter) -> Result<f64, Empty> {
        let mut bound = f64::NEG_INFINITY;
        for round in 0..MOST_ROUNDS {
            let (added, value) = (self.add_violated(), self.add_tangent(meter));
            let distance = if cutoff.is_finite() { cutoff - bound } else { bound.abs() };
            if round > 0 && added == 0 && value - bound < ACCURACY * distance {
                break;
            }
            bound = bound.max(self.solve(meter).await?);
        }
        Ok(bound)
    }

    /// After that: by parameter, the range of its symbol in which the wanted objectives lie.
    pub async fn narrow(mut self, meter: &Meter) -> Result<Vec<Interval>, Empty> {
        let mut ranges = vec![Interval::new(-1.0, 1.0); self.sweep.plan.parameters.len()];
        for (symbol, range) in ranges.iter_mut().enumerate() {
            for sign in [1.0, -1.0] {
                self.lp.set_costs(&Affine::new(vec![(symbol, sign)], 0.0));
                let mut least = self.solve(meter).await?;
                if self.add_violated() > 0 {
                    least = least.max(self.solve(meter).await?);
                }
                *range = Some(range.intersect(Interval::at_least(least) * sign))
                    .filter(|own| !own.is_empty())
                    .ok_or(Empty)?;
                self.lp.set_bounds(symbol, *range);
            }
        }
        Ok(ranges)
    }

    async fn solve(&mut self, meter: &Meter) -> Result<f64, Empty> {
        if self.lp.solve(f64::INFINITY, 200, meter).await == LpStatus::Infeasible {
            return Err(Empty);
        }
        let count = self.sweep.plan.parameters.len();
        self.place[..count].copy_from_slice(&self.lp.values()[..count]);
        Ok(self.lp.safe_bound())
    }

    /// Gives about its height at the place.
    fn add_tangent(&mut self, meter: &Meter) -> f64 {
        let (plan, place) = (&self.sweep.plan, &self.place);
        let mut sum = Form::within(plan.lifted.objective.offset(), self.sweep.age());
        for (chain, &floor) in plan.chains.iter().zip(self.floors) {
            let own = tangent(self.sweep, chain, place);
            let is_higher = own.at(place) - own.spread() > floor;
            sum.add(Ball::exact(1.0), &if is_higher { own } else { Form::within(Interval::point(floor), 0) });
        }
        meter.charge(50 * plan.lifted.objective.entries.len());
        let height = sum.at(place) - sum.spread();
        if height.is_finite() {
            self.add_row(sum.slopes.map(|slope| -slope), 1.0, Interval::at_least(sum.offset().lo));
        }
        height
    }

    fn add_violated(&mut self) -> usize {
        let place = self.place;
        let violation = |(slopes, range): &(Vector, Interval)| {
            let value = slopes.iter().zip(&place).map(|(slope, u)| slope * u).sum();
            range.distance(value) / slopes.iter().fold(f64::MIN_POSITIVE, |sum, slope| sum + slope.abs())
        };
        let worst = sorted(self.constraints.extract_if(.., |own| violation(own) > VIOLATION), |own| -violation(own));
        let added = worst.len().min(CONSTRAINTS_BY_ROUND);
        worst[..added].iter().for_each(|&(slopes, range)| self.add_row(slopes, 0.0, range));
        self.constraints.extend(&worst[added..]);
        added
    }

    fn add_row(&mut self, slopes: Vector, on_theta: f64, range: Interval) {
        let weights = slopes.into_iter().take(self.sweep.plan.parameters.len()).chain([on_theta]);
        self.lp.add_row(&weights.enumerate().collect::<Vec<_>>(), range);
    }
}
