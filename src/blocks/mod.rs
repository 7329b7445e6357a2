//! Decomposition: finding blocks, solving them on any worker, and coordinating them by Lagrangian branch-and-cut.

pub mod decompose;
pub mod lbc;
pub mod pool;
pub mod shooting;
