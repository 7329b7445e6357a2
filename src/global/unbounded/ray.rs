//! A direction that lowers the objective, moves no row or variable towards a finite end, and leaves the operands of
//! every nonlinear function where they are. An LP proposes it, and fractions make it exact. Its entries are rational,
//! so some multiple of it keeps whole numbers whole.

use crate::base::fraction::{self, Equation, Fraction};
use crate::base::interval::Interval;
use crate::base::number::Number;
use crate::base::work::Meter;
use crate::model::{Expr, FEASIBILITY, Model, Terms};
use crate::relax::linear::{Ends, Form, LinearRow, dot};
use crate::relax::lp::{Lp, LpStatus};
use rustc_hash::FxHashSet;

pub const BY_RAY: &str = "from the point given, the objective improves without end along a feasible ray";

const MOST_PIVOTS: usize = 100_000;
/// A row that moves by less than this share of its terms is meant to stay, and is made to.
const LEVEL: f64 = 1e-9;
/// Nothing pauses in the fractions, so their work is capped at some fifty milliseconds.
const MOST_WORK: usize = 50_000_000;

/// Whether a point meets every row without the allowance for large terms, as the start of a ray or a curve must.
pub fn is_strictly_feasible(model: &Model, point: &[f64]) -> bool {
    let mut values = Vec::new();
    model.graph.evaluate(point, &mut values);
    model.rows.iter().all(|row| row.range.distance(values[row.body.index()]) <= FEASIBILITY)
}

/// By variable, within `ranges`, for the model's objective plus `costs`. The model's constants must be folded.
pub async fn improving_ray(
    model: &Model,
    ranges: &[Interval],
    costs: &[(usize, f64)],
    meter: &Meter,
) -> Option<Vec<f64>> {
    let (mut objective, rows) = slopes(model, meter).await?;
    objective.extend(costs.iter().map(|&(variable, cost)| (variable, Number::binary(cost))));
    let objective = Form::new(objective, Number::ZERO);

    let mut lp = Lp::new(ranges.len());
    let reach = |range| recession(range).intersect(Interval::new(-1.0, 1.0));
    ranges.iter().enumerate().for_each(|(variable, &range)| lp.set_bounds(variable, reach(range)));
    // Only what can move has a cost, so that a tiny one is not lost beside the others.
    let movable = objective.entries.iter().filter(|entry| !ranges[entry.0].is_bounded());
    movable.for_each(|&(variable, cost)| lp.set_cost(variable, cost.nearest()));
    let rounded: Vec<LinearRow> = rows.iter().map(|(form, cone)| form.clone().within(Ends::of(*cone)).into()).collect();
    rounded.iter().for_each(|row| _ = lp.add(row));
    (lp.solve(f64::INFINITY, MOST_PIVOTS, meter).await == LpStatus::Optimal && lp.objective() < 0.0).then_some(())?;

    let guess = lp.values();
    let is_level = |row: &LinearRow| {
        let size: f64 = row.entries.iter().map(|&(variable, weight)| (weight * guess[variable]).abs()).sum();
        row.range.is_point()
            || dot(&row.entries, guess).abs() <= LEVEL * size
            || !row.range.contains(dot(&row.entries, guess))
    };
    let level = rows.iter().zip(&rounded).filter(|(_, row)| is_level(row));
    let equations = level.filter_map(|((form, _), _)| equation(form, |variable| guess[variable] != 0.0)).collect();
    let (leeways, mut work): (Vec<f64>, _) = (guess.iter().map(|x| x.abs()).collect(), 0);
    let ray = fraction::correct(guess, &leeways, equations, &mut work, MOST_WORK);
    meter.spend(work).await;
    let ray = ray?;

    let steps: Vec<Interval> = ray.iter().map(Fraction::enclosure).collect();
    let slope = |form: &Form| match equation(form, |variable| steps[variable] != Interval::ZERO) {
        Some(equation) => -equation.shortfall(&ray).enclosure(),
        None => form.range(&steps),
    };
    let is_proven = slope(&objective).hi < 0.0
        && ranges.iter().zip(&steps).all(|(&range, &step)| recession(range).encloses(step))
        && rows.iter().all(|(form, cone)| cone.encloses(slope(form)));
    is_proven.then(|| ray.iter().map(Fraction::nearest).collect())
}

/// The linear part of the objective, and the forms whose slopes must lie in a cone.
async fn slopes(model: &Model, meter: &Meter) -> Option<(Vec<(usize, Number)>, Vec<(Form, Interval)>)> {
    let mut pending: Vec<(Expr, Interval)> = model.rows.iter().map(|row| (row.body, recession(row.range))).collect();
    pending.push((model.objective, Interval::ENTIRE));
    let (mut rows, mut objective, mut held) = (Vec::new(), None, FxHashSet::default());
    while let Some((expr, cone)) = pending.pop() {
        let terms = Some(Terms::of(&model.graph, &[(1.0, expr)])).filter(Terms::is_finite)?;
        meter.spend(200 * (1 + terms.linear.len() + terms.nonlinear.len())).await;
        let operands = terms.nonlinear.iter().flat_map(|term| model.graph[term.1].operands());
        pending.extend(operands.filter(|&operand| held.insert(operand)).map(|operand| (operand, Interval::ZERO)));
        match objective {
            None => objective = Some(terms.linear),
            _ if terms.linear.is_empty() || cone == Interval::ENTIRE => {}
            _ => rows.push((Form { entries: terms.linear, constant: Number::ZERO }, cone)),
        }
    }
    Some((objective?, rows))
}

/// The directions in which a range has no end.
fn recession(range: Interval) -> Interval {
    let end = |end: f64| if end.is_finite() { 0.0 } else { end };
    Interval::new(end(range.lo), end(range.hi))
}

/// The equation form = 0 in the variables that move, if their weights are known exactly.
fn equation(form: &Form, moves: impl Fn(usize) -> bool) -> Option<Equation> {
    let moving = form.entries.iter().filter(|entry| moves(entry.0));
    let terms = moving.map(|&(variable, weight)| Some((variable, Fraction::of(weight)?))).collect::<Option<_>>()?;
    Some(Equation { terms, side: Fraction::default() })
}
