//! A big M can be tightened only once the variables beside it have ranges of their true size. Often only an incumbent
//! gives them those, as a schedule's length does for every start. So one is sought first, in a small box.

use crate::base::interval::{Interval, larger};
use crate::model::{Model, Row};
use crate::relax::tighten::presolve;
use crate::search::{Context, Ledger};

/// The half-widths of the boxes in which a first point is sought. They only steer.
const BOXES: [f64; 3] = [1e3, 1e5, 1e7];
/// Each such search ends within this gap, or after this work.
pub const GAP: f64 = 0.9;
pub const WORK: u64 = 200_000_000;
/// The ranges are those of the points that are no more than this share worse than the incumbent, so that it stays within.
const ROOM: f64 = 1e-3;

/// `model` in ever wider boxes.
pub fn boxes(model: &Model) -> impl Iterator<Item = Model> + '_ {
    BOXES.into_iter().map(|half_width| {
        let mut boxed = model.clone();
        for variable in &mut boxed.variables {
            let centre = variable.range.clamp(0.0);
            variable.range = variable.range.intersect(Interval::new(centre - half_width, centre + half_width));
        }
        boxed
    })
}

/// A little above the incumbent's objective, or infinity.
pub fn roomy_ceiling(ledger: &Ledger) -> f64 {
    ledger.objective() + larger(ROOM * ledger.objective().abs(), ledger.gap.absolute)
}

/// The model within ranges that hold every point which is better than the incumbent, if there is one.
pub async fn narrowed_by_incumbent(mut narrowed: Model, context: &Context) -> Option<Model> {
    let Context { ledger, meter, .. } = context;
    let ceiling = Some(roomy_ceiling(ledger)).filter(|ceiling| ceiling.is_finite())?;
    narrowed.rows.push(Row { body: narrowed.objective, range: Interval::at_most(ceiling) });
    let all: Vec<usize> = (0..narrowed.variables.len()).collect();
    let ranges = presolve(&narrowed, &all, meter).await?.ranges;
    narrowed.rows.pop();
    narrowed
        .variables
        .iter_mut()
        .zip(ranges)
        .for_each(|(variable, range)| variable.range = variable.range.intersect(range));
    Some(narrowed)
}
