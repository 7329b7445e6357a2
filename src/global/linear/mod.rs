//! Linear programs, which go straight to the simplex: lifting, propagating and looking for structure would take longer
//! than the solve.

mod program;
mod solve;
#[cfg(test)]
mod tests;

pub use program::Program;
pub use solve::solve;
