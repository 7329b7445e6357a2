//! Branch-and-bound on the few variables that determine all others, as the parameters of a discretised differential
//! equation do its states. See `docs/lbc.md`.

mod bound;
mod form;
mod matching;
mod plan;
mod search;
mod sweep;
#[cfg(test)]
mod tests;

pub use plan::Plan;
pub use search::search;
