//! Proofs that an objective falls without end. Each is checked on a model's own rows, in the true numbers.
//!
//! A search only suggests where to look: nothing here rests on how large an objective it has found.

mod curve;
mod ray;
mod series;
#[cfg(test)]
mod tests;

pub use curve::improving_curve;
pub use ray::{BY_RAY, improving_ray, is_strictly_feasible};
