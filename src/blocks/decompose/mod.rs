//! Blocks and linking variables, as the elements declare them or as found in a flat problem.

mod block;
mod coupled;
mod family;
mod find;
mod pieces;
mod sets;
mod star;
mod structure;
#[cfg(test)]
mod tests;

pub use block::{Block, Decomposition};
pub use coupled::{Coupled, Link, MANY_LINKS};
pub use family::{Family, Switch};
pub use sets::Sets;
pub use structure::Structure;
