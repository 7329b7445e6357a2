//! Fixing the discrete variables at their rounded values, and solving locally for the rest.

use super::tools::Tools;
use crate::base::interval::Interval;
use crate::global::spatial::focus::Focus;
use crate::global::spatial::incumbents::Incumbents;

pub async fn descend(guess: &[f64], focus: &Focus<'_>, incumbents: &mut Incumbents<'_>, tools: &mut Tools) {
    let hold = |variable: usize| {
        let (kind, range) = (&focus.compiled.model.variables[variable].kind, focus.root()[variable]);
        if kind.is_discrete() { Interval::point(kind.nearest(guess[variable], range)) } else { range }
    };
    let ranges: Vec<Interval> = (0..guess.len()).map(hold).collect();
    let result = tools.solve_locally(focus, guess, &ranges).await;
    incumbents.offer(&result.point).or_else(|| incumbents.offer_exactly(&result.point));
}

/// Offers a point whose discrete variables are whole, and descends from it if that can help.
pub async fn finish(point: &[f64], focus: &Focus<'_>, incumbents: &mut Incumbents<'_>, tools: &mut Tools) {
    incumbents.offer(point);
    if has_continuous_choice(focus) {
        descend(point, focus, incumbents, tools).await;
    }
}

/// Whether anything is left to choose once the discrete variables are fixed.
pub fn has_continuous_choice(focus: &Focus) -> bool {
    let lifted = &focus.compiled.lifted;
    let is_free = |&column: &usize| column < lifted.variables && !lifted.columns[column].kind.is_discrete();
    focus.relaxation.owners().iter().any(is_free)
}
