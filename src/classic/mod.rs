//! The methods as they were published, kept for teaching and comparison.

pub mod atc;
pub mod convex;
pub mod heuristic;
pub mod lbc_paper;
mod leaf;
pub mod limits;
pub mod textbook;
