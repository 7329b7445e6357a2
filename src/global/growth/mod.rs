//! Ranges for variables that have none, from polynomials that grow.
//!
//! Term by term, 7x² + y⁴ − 4xy has no bound. But a product is at most a mean of its factors' powers, which leaves a
//! sum of polynomials in one variable each. Where that sum is held down, by a constraint or by the incumbent's
//! objective, each variable can go only so far.

mod floor;
mod narrow;
mod polynomial;
#[cfg(test)]
mod tests;

pub use narrow::narrowed_by_growth;
