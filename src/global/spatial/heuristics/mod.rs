//! Primal heuristics: finding feasible points early. Nothing here proves anything.

mod descent;
mod diving;
mod edges;
mod local_diving;
mod multistart;
mod rounding;
mod schedule;
#[cfg(test)]
mod tests;
mod tools;
mod trivial;

pub use schedule::Heuristics;
pub use tools::Tools;
pub use trivial::{offer_corners, offer_near_edge};
