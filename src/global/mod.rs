//! Global solvers of one undivided model.

mod duality;
mod fit;
mod growth;
mod linear;
pub mod master;
mod reduced;
pub mod shortcut;
pub mod spatial;
mod symmetry;
pub mod taylor;
mod unbounded;
