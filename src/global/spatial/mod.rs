//! Branch-and-reduce: compiled once, and solved many times with new linear costs and ranges. See `docs/spatial.md`.

mod audit;
mod big_m;
mod bounding;
mod branching;
mod budget;
mod compiled;
mod dual_proofs;
mod engine;
mod focus;
mod goal;
mod heuristics;
mod incumbents;
mod lattice;
mod marginal;
mod method;
mod neighbourhood;
mod neighbours;
mod node;
mod obbt;
mod outlook;
mod period;
#[cfg(test)]
mod planted;
mod query;
#[cfg(test)]
mod rewrite_tests;
mod run;
#[cfg(test)]
pub mod samples;
mod separation;
mod solver;
#[cfg(test)]
mod tests;
mod tree;
mod unbounded;
mod violation;

pub use audit::is_audited;
pub use compiled::nonconvex_arguments;
pub use marginal::solve_if_marginal;
pub use method::{run, run_briefly};
pub use query::{Answer, Query};
pub use solver::Solver;
