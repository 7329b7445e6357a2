//! Curve fits: sums of squares in a few parameters, at a cost in proportion to the points.
//!
//! The parameters that enter the residuals linearly are solved out (variable projection), so they need no bounds and
//! may be of any size. The tree branches on the others alone.

mod basis;
mod bound;
mod descent;
mod form;
mod gram;
mod profile;
mod search;
mod separable;
#[cfg(test)]
mod tests;

pub use search::{Finish, solve};
pub use separable::Separable;
