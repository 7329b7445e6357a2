//! Telling an unbounded problem from one whose proof only lacks a bound.

use super::focus::Focus;
use super::incumbents::Incumbents;
use crate::global::unbounded::{BY_RAY, improving_curve, improving_ray, is_strictly_feasible};
use crate::model::{Model, Problem};
use crate::search::Ending;

/// With no finite bound in sight after this many nodes, an objective below this ends the search, though it proves nothing.
const PATIENCE: u64 = 200;
const BOTTOMLESS: f64 = -1e20;
/// A point with an objective below this is far enough out to show which curve it follows.
const DEEP: f64 = -1e9;
/// Past this, an LP's solution is too inexact to meet a row.
const FAR: f64 = 1e6;
/// How many variables a message names.
const MOST_NAMED: usize = 8;

const BY_CURVE: &str = "the objective improves without end along a feasible curve, which runs to infinity or to a pole";
const BY_APPEARANCE: &str = "the problem appears to be unbounded, since no bound can be derived and the objective is past 1e20, but no proof of that was found";
const AT_A_POLE: &str =
    "the objective has no finite bound near a pole or the edge of a domain, so keep the variables away from it";

#[derive(Default)]
pub struct Unboundedness {
    /// Set once the objective is proven to fall without end.
    proof: Option<Ending>,
    is_hopeless: bool,
    has_sought_ray: bool,
    nodes: u64,
    /// Curves are sought again once the search has this many nodes.
    next_curves: u64,
    /// The variables that had no bound in an abandoned node.
    variables: Vec<usize>,
}

impl Unboundedness {
    /// Whether to search on would be of no use.
    pub fn ends_search(&self) -> bool {
        self.proof.is_some() || self.is_hopeless
    }

    pub fn count_node(&mut self) {
        self.nodes += 1;
    }

    pub async fn check(&mut self, focus: &Focus<'_>, incumbents: &mut Incumbents<'_>) {
        if focus.bound() > f64::NEG_INFINITY {
            return;
        }
        offer_far_points(focus, incumbents);
        if !has_strictly_feasible_point(focus.compiled.source(), incumbents) {
            return;
        }
        if !std::mem::replace(&mut self.has_sought_ray, true) {
            let (model, costs) = (focus.compiled.source(), &focus.goal.costs.entries);
            let ranges = &incumbents.allowed()[..model.variables.len()];
            let ray = Box::pin(improving_ray(model, ranges, costs, focus.budget.meter)).await;
            self.proof = ray.map(|ray| Ending::Unbounded(BY_RAY.into(), focus.compiled.units.to_original(&ray)));
        }
        if incumbents.objective() < DEEP && self.nodes >= self.next_curves {
            self.next_curves = 4 * self.nodes;
            self.seek_curve(focus, incumbents).await;
        }
        self.is_hopeless = incumbents.objective() < BOTTOMLESS && self.nodes > PATIENCE;
    }

    /// Also to be called when the search has ended with no bound. A block has no use for the proof.
    pub async fn seek_curve(&mut self, focus: &Focus<'_>, incumbents: &Incumbents<'_>) {
        let model = focus.compiled.source();
        let is_wanted = self.proof.is_none() && focus.compiled.ports.is_empty();
        if let Some(best) = incumbents.best().filter(|_| is_wanted && has_strictly_feasible_point(model, incumbents)) {
            let directions = Box::pin(improving_curve(model, &best.point, focus.budget.meter)).await;
            self.proof = directions.map(|directions| Ending::Unbounded(BY_CURVE.into(), directions));
        }
    }

    /// Notes which variables the node in hand has no bound on.
    pub fn note_variables(&mut self, focus: &Focus) {
        for variable in
            (0..focus.compiled.source().variables.len()).filter(|&own| focus.relaxation.place(own).is_some())
        {
            let is_new = !focus.ranges[variable].is_bounded() && !self.variables.contains(&variable);
            if is_new && self.variables.len() < MOST_NAMED {
                self.variables.push(variable);
            }
        }
    }

    /// How the whole method ended, given the tree's bound and the least of its abandoned nodes.
    pub fn ending(
        &self,
        bound: f64,
        abandoned: f64,
        focus: &Focus,
        incumbents: &Incumbents,
        problem: &Problem,
    ) -> Ending {
        if let Some(proof) = &self.proof {
            return proof.clone();
        }
        let is_bottomless = bound == f64::NEG_INFINITY && incumbents.objective() < BOTTOMLESS;
        if is_bottomless && has_strictly_feasible_point(focus.compiled.source(), incumbents) {
            return Ending::Exhausted(Some(BY_APPEARANCE.into()));
        }
        if !self.variables.is_empty() {
            return Ending::needing_bounds(&self.variables, problem);
        }
        Ending::Exhausted((abandoned == f64::NEG_INFINITY).then(|| AT_A_POLE.into()))
    }
}

/// Tries the box's nearest corner, and then the same with one variable at a time twice as far.
fn offer_far_points(focus: &Focus, incumbents: &mut Incumbents) {
    let mut corner = focus.middle();
    let far: Vec<usize> = (0..corner.len()).filter(|&variable| corner[variable].abs() > FAR).take(20).collect();
    if far.is_empty() || incumbents.offer(&corner).is_some() {
        return;
    }
    for variable in far {
        corner[variable] *= 2.0;
        incumbents.offer(&corner);
        corner[variable] /= 2.0;
    }
}

fn has_strictly_feasible_point(model: &Model, incumbents: &Incumbents) -> bool {
    incumbents.best().is_some_and(|best| is_strictly_feasible(model, &best.point))
}
