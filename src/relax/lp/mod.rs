//! A bounded simplex that is kept warm between edits, and whose bounds are proofs.
//!
//! A column's bounds and a row's range are both a [`Limit`] on a linear form. A basis is a choice of n limits to hold
//! tight, where n counts the columns, and only the n × n matrix of their normals is factored. So a slack row can be
//! added, moved or dropped without touching the factors, which is most of what a relaxation does between solves.

mod afresh;
mod basis;
mod certificate;
mod dual;
mod edit;
mod eliminate;
mod exact;
mod factor;
mod factorise;
mod flat;
mod hypersparse;
mod index;
mod limit;
mod markowitz;
mod marks;
mod matrix;
mod presolve;
mod primal;
mod proof;
mod range;
mod scale;
mod solve;
mod sparse;
mod step;
mod tilt;
mod triangular;
mod verify;
mod vertex;

pub use basis::{Basis, Position};

use crate::base::interval::Interval;
use crate::relax::linear::{Form, Rounding};
use certificate::{Backoff, Certificate};
use factor::Factor;
use limit::{Limit, Side};
use matrix::Matrix;
use sparse::Sparse;
use std::rc::Rc;

/// Minimise cost·x subject to a range on each row·x and on each x. Any end may be infinite.
#[derive(Clone, Default)]
pub struct Lp {
    costs: Vec<f64>,
    matrix: Matrix,
    /// The simplex works on doubles. Its proofs are of the true costs and rows, which these enclose or give.
    true_costs: Vec<Interval>,
    exact_costs: Option<Rc<Form>>,
    roundings: Vec<Rounding>,
    rigour: Rigour,
    /// For proofs in fractions, and for those from tilted costs.
    exact_backoff: Backoff,
    tilt_backoff: Backoff,
    /// The columns' ranges, then the rows', as given.
    ranges: Vec<Interval>,
    /// By column: its own units in one scaled unit.
    units: Vec<f64>,
    /// The same, scaled, with the state of the simplex.
    limits: Vec<Limit>,
    factor: Factor,
    /// The scaled costs that the multipliers belong to. The dual simplex may shift them.
    working_costs: Vec<f64>,
    /// The objective's own units in one scaled unit.
    cost_unit: f64,
    /// On scaled multipliers.
    dual_tolerance: f64,
    stale: Stale,
    /// Rows to write before the columns are scaled anew.
    rows_until_scaling: usize,
    values: Vec<f64>,
    objective: f64,
    ray: Vec<f64>,
    iterations: u64,
    proof: Certificate,
    scratch: Scratch,
}

#[derive(Clone, Copy, Default, PartialEq)]
enum Rigour {
    /// A proof that fails in intervals is tried in fractions.
    #[default]
    Full,
    /// A proof that fails goes on to [`Lp::tilted_bound`] instead, which on a large LP takes less work.
    TiltToCome,
    /// The LP is solved only for its basis, so nothing need be proven.
    Draft,
}

/// What the edits since the last solve have put out of date.
#[derive(Clone, Copy, Default)]
struct Stale {
    factor: bool,
    multipliers: bool,
    /// Some limits were given more than their usual tolerance.
    tolerances: bool,
}

/// Buffers that outlive a solve, so that the next one allocates nothing.
#[derive(Clone, Default)]
struct Scratch {
    /// The entering limit's normal, as a combination of the tight ones.
    combination: Sparse,
    /// How each limit's value changes along the edge taken.
    edge: Sparse,
    solved: Sparse,
    /// By limit, and all zero between uses.
    dense: Vec<f64>,
    /// The limits that may be violated or, in the primal method, have a multiplier of the wrong sign.
    suspects: Vec<u32>,
    /// Violated limits that scored no more than this may have been left out of `suspects`.
    least_listed: f64,
    /// Where a draft was found infeasible: the limit, and the way that it had to move.
    conflict: (usize, f64),
    breakpoints: Vec<step::Breakpoint>,
    elimination: markowitz::Elimination,
    saved_limits: Vec<Limit>,
    saved_costs: Vec<f64>,
    saved_proof: Certificate,
    /// Work done and not yet given to the meter.
    work: usize,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum LpStatus {
    Optimal,
    /// The safe bound has reached the cutoff.
    Cutoff,
    /// Proven, from a checked ray.
    Infeasible,
    /// Within tolerances, so not a proof.
    Unbounded,
    IterationLimit,
    Failed,
}

/// What a few dual pivots say of the optimum under other bounds on one column.
#[derive(Clone, Copy, Debug)]
pub struct Probe {
    pub estimate: f64,
    pub safe_bound: f64,
}

impl Lp {
    pub fn columns(&self) -> usize {
        self.costs.len()
    }

    pub fn rows(&self) -> usize {
        self.matrix.rows().len()
    }

    pub fn cost(&self, column: usize) -> f64 {
        self.costs[column]
    }

    pub fn bounds(&self, column: usize) -> Interval {
        self.ranges[column]
    }

    /// Zeros are left out, and repeated columns summed.
    pub fn row(&self, row: usize) -> (&[(usize, f64)], Interval) {
        (&self.matrix.rows()[row], self.ranges[self.columns() + row])
    }

    /// What the doubles of [`Lp::row`] leave out.
    pub fn rounding(&self, row: usize) -> &Rounding {
        &self.roundings[row]
    }

    /// Each column of a row, with an enclosure of its true coefficient.
    pub fn terms(&self, row: usize) -> impl Iterator<Item = (usize, Interval)> + '_ {
        let entries = self.matrix.rows()[row].iter().enumerate();
        entries.map(move |(position, &(column, a))| (column, self.roundings[row].weight(position, a)))
    }

    /// Encloses a row's true range.
    pub fn sides(&self, row: usize) -> Interval {
        self.ranges[self.columns() + row] + self.roundings[row].constant
    }

    /// Where the last solve ended, moved inside the columns' bounds.
    pub fn values(&self) -> &[f64] {
        &self.values
    }

    /// The cost of the last solve's vertex. Prune on [`Lp::safe_bound`] instead.
    pub fn objective(&self) -> f64 {
        self.objective
    }

    /// The y of cost − Σ y·row: positive at a row's lower end, negative at its upper.
    pub fn dual(&self, row: usize) -> f64 {
        let limit = &self.limits[self.columns() + row];
        limit.multiplier * self.cost_unit * limit.scale
    }

    pub fn is_row_basic(&self, row: usize) -> bool {
        self.limits[self.columns() + row].side == Side::Basic
    }

    pub fn is_column_basic(&self, column: usize) -> bool {
        self.limits[column].side == Side::Basic
    }

    /// Over all solves and probes.
    #[cfg(test)]
    pub fn iterations(&self) -> u64 {
        self.iterations
    }

    /// The direction of descent, after [`LpStatus::Unbounded`].
    pub fn ray(&self) -> Option<&[f64]> {
        (!self.ray.is_empty()).then_some(&self.ray)
    }
}

#[cfg(test)]
mod tests;
