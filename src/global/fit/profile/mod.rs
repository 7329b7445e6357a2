//! A proof without bounds for the commonest nonlinear fits: one exponential, power law or hyperbola, beside any
//! linear terms.
//!
//! With the linear parameters solved out, what is left (the profile) depends only on the direction of one column φ(u),
//! once its part in the span of the fixed columns is removed. That direction has a limit at every pole, at infinity and
//! where φ falls into that span, so finitely many ranges of u cover the whole line.

mod ball;
mod chart;
mod law;
mod projection;
mod search;
#[cfg(test)]
mod tests;

pub use search::Profile;
