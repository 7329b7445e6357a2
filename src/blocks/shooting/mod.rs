//! Bounding a box of the few variables that determine all others, as the parameters of a discretised differential
//! equation do its states. See `docs/lbc.md`.

mod bound;
mod form;
mod matching;
mod plan;
mod shooter;
mod sweep;
#[cfg(test)]
mod tests;

pub use plan::Plan;
pub use shooter::{Cell, Hit, Shooter, Shot};
