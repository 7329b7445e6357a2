//! What is worked out once from a model, and never changes.

use crate::base::interval::Interval;
use crate::base::work::Meter;
use crate::model::operator::Unary;
use crate::model::{Model, Units};
use crate::relax::closure::Closure;
use crate::relax::lift::{Lifted, Op};
use crate::relax::polyhedral::Relaxation;
use crate::relax::tighten::Propagator;
use std::rc::Rc;

pub struct Compiled {
    /// What is searched. Where the given model has cases, this is its closure.
    pub model: Model,
    pub cases: Option<Closure>,
    /// The search works in these. Whatever it hands out is turned back into the caller's.
    pub units: Units,
    pub lifted: Rc<Lifted>,
    /// The variables whose costs and ranges a query sets. A whole problem has none.
    pub ports: Vec<usize>,
    /// See [`Model::strict_tolerances`].
    pub tolerances: Vec<f64>,
    /// The variables that are discrete and in the LP.
    pub discrete: Vec<usize>,
    /// The columns whose ranges decide how tight the estimators are.
    pub nonconvex_arguments: Vec<usize>,
    /// By column: whether some function of it has a pole, a kink or the edge of its domain at 0.
    pub breaks_at_zero: Vec<bool>,
    /// Whether some function is undefined somewhere in the box.
    pub has_open_edges: bool,
}

impl Compiled {
    pub fn new(
        model: Model,
        cases: Option<Closure>,
        units: Units,
        lifted: Rc<Lifted>,
        ports: &[usize],
        relaxation: &Relaxation,
    ) -> Self {
        let is_discrete =
            |&variable: &usize| lifted.columns[variable].kind.is_discrete() && relaxation.place(variable).is_some();
        Self {
            ports: ports.to_vec(),
            tolerances: cases.as_ref().map_or(&model, |cases| &cases.source).strict_tolerances(),
            discrete: (0..lifted.variables).filter(is_discrete).collect(),
            nonconvex_arguments: nonconvex_arguments(&lifted, relaxation),
            breaks_at_zero: breaks_at_zero(&lifted),
            has_open_edges: lifted.columns.iter().any(|column| !column.op.is_defined_on(&lifted.ranges)),
            model,
            cases,
            units,
            lifted,
        }
    }

    /// The model as it was given, by which points are judged. Its variables are the first of those that are searched.
    pub fn source(&self) -> &Model {
        self.cases.as_ref().map_or(&self.model, |cases| &cases.source)
    }

    /// The box of all columns when the ports lie in `port_ranges`, by feasibility alone. `None` if it is empty.
    pub async fn propagated_box(
        &self,
        port_ranges: &[Interval],
        propagator: &mut Propagator,
        meter: &Meter,
    ) -> Option<Vec<Interval>> {
        let mut ranges = self.lifted.ranges.clone();
        propagator.set_ceiling(f64::INFINITY);
        for (&port, &range) in self.ports.iter().zip(port_ranges) {
            if propagator.restrict(port, range, &mut ranges).is_err() {
                propagator.forget();
                return None;
            }
            propagator.wake(port);
        }
        propagator.run(&mut ranges, meter).await.ok()?;
        Some(ranges)
    }
}

/// The columns whose ranges decide how tight the estimators are.
pub fn nonconvex_arguments(lifted: &Lifted, relaxation: &Relaxation) -> Vec<usize> {
    let mut arguments = Vec::new();
    for &index in relaxation.curved() {
        let column = &lifted.columns[index];
        if column.needs.iter().any(|side| !lifted.has_tangents(index, side, &lifted.ranges)) {
            let places = column.op.arguments().filter_map(|argument| relaxation.place(argument));
            arguments.extend(places.map(|place| relaxation.owners()[place]));
        }
    }
    arguments.sort_unstable();
    arguments.dedup();
    arguments
}

fn breaks_at_zero(lifted: &Lifted) -> Vec<bool> {
    let mut breaks = vec![false; lifted.columns.len()];
    for column in lifted.columns.iter().filter(|column| column.is_live) {
        match column.op {
            Op::Unary(Unary::Abs, a) => breaks[a] = true,
            Op::Unary(Unary::Power(_), a) | Op::Binary(_, _, a) => {
                breaks[a] |= !column.op.is_defined_on(&lifted.ranges)
            }
            _ => {}
        }
    }
    breaks
}
