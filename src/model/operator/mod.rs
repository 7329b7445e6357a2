//! The nonlinear operators, a family to a file, each with all its rules: value, derivatives, range, inverse range,
//! curvature and linear estimators.

mod abs;
mod arc;
mod based_log;
mod binary;
mod envelope;
mod exp;
mod hyperbolic;
mod max;
mod monotone;
mod periodic;
mod power;
mod product;
mod quotient;
mod rules;
mod sigmoid;
mod sine;
mod tan;
mod tanh;
#[cfg(test)]
mod tests;
mod unary;
mod variable_power;
mod xlogx;

pub use binary::Binary;
pub use power::Power;
pub use rules::{Line, Side, Trend};
pub use unary::Unary;
