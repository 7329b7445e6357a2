//! A model with functions defined by cases, as a plain one with a helper variable for each case.
//!
//! Every feasible point of the model, with some values of the helpers, is feasible here with the same objective. So a
//! bound here is a bound there. The converse fails only on the edge of a case, where this takes the values of both
//! sides: it is the closure. The solver therefore judges points by the model itself.

mod builder;
mod edge;
mod facts;
mod rows;
mod stand_ins;
#[cfg(test)]
mod tests;
mod values;

pub use edge::Edge;
#[cfg(any(test, feature = "npm"))]
pub use facts::always_needed;
pub use facts::node_ranges;

use crate::base::interval::Interval;
use crate::base::work::Meter;
use crate::model::{Expr, Model};
use crate::relax::tighten::presolve;
use builder::Builder;

/// What a point of the plain model needs in order to be a true one.
pub struct Closure {
    pub source: Model,
    /// The plain model as it was built, whose graph the edges refer to.
    pub unfolded: Model,
    pub edges: Vec<Edge>,
    /// By row of the plain model: the source's row that it was made for.
    #[cfg_attr(not(feature = "npm"), allow(dead_code, reason = "only the npm package reads it"))]
    pub origins: Vec<Option<usize>>,
}

impl Closure {
    /// With the plain model, whose variables are the source's and then the helpers. See [`presolve`] for `kept`.
    pub async fn of(source: &Model, kept: &[usize], meter: &Meter) -> (Self, Model) {
        let source = source.folded();
        let mut builder = Builder::new(&source, &[]);
        builder.add_rows(meter).await;
        // The rows may imply the ranges that the variables lack.
        let lifted = if builder.lacks_ranges { presolve(&builder.model, kept, meter).await } else { None };
        if let Some(lifted) = &lifted {
            builder = Builder::new(&source, &lifted.ranges[..source.variables.len()]);
            builder.add_rows(meter).await;
        }
        let Builder { model, edges, origins, .. } = builder;
        let plain = model.folded();
        (Self { source, unfolded: model, edges, origins }, plain)
    }

    /// An edge on which a box of the plain model wholly lies, and which belongs to the other side. Such a box holds no true point.
    pub fn hollow_edge(&self, ranges: &[Interval]) -> Option<&Edge> {
        let mut open = self.edges.iter().filter(|edge| edge.is_strict && edge.is_defined).peekable();
        open.peek()?;
        let [there, here] = [&self.source, &self.unfolded].map(|model| facts::node_ranges(model, ranges));
        let here = |expr: Expr| here[expr.index()];
        open.find(|edge| {
            let excess = (there[edge.body.index()] - here(edge.level)) * edge.sign;
            here(edge.guard).lo >= 1.0 && excess.lo >= 0.0
        })
    }

    /// The variables that decide whether an edge applies and is kept.
    pub fn variables_of(&self, edge: &Edge) -> Vec<usize> {
        [self.unfolded.graph.variables_of([edge.guard, edge.level]), self.source.graph.variables_of([edge.body])]
            .concat()
    }
}
