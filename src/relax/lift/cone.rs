//! Second-order cones that are written with squares, such as x² + y² ≤ t² or x² + 1 ≤ y·z.
//! With a root taken of both sides they are convex.

use super::builder::{Builder, degree};
use super::lifted::Op;
use crate::base::number::Number;
use crate::model::operator::Unary;
use crate::relax::linear::{Ends, ExactRow, Form};

/// A cone of more squares than this is relaxed term by term, with its divisor raised by this much.
const LONGEST_WHOLE_NORM: usize = 8;
const OFF_THE_APEX: f64 = 1.0 / (1_u64 << 40) as f64;

impl Builder {
    pub(super) fn rewrite_cones(&mut self) {
        for index in 0..self.rows.len() {
            let row = &self.rows[index];
            let excess = match (row.excess(true), row.excess(false)) {
                (Some(excess), None) | (None, Some(excess)) => excess,
                _ => continue,
            };
            if let Some(cone) = self.as_ball(&excess).or_else(|| self.as_cone(&excess)) {
                let written = std::mem::replace(&mut self.rows[index], cone);
                self.lifted.implied_rows.push(written.into());
            }
        }
    }

    /// The row `excess` ≤ 0 without its root, if it says that a root is at most a constant.
    fn as_ball(&mut self, excess: &Form) -> Option<ExactRow> {
        let [(column, weight)] = excess.entries[..] else { return None };
        let Op::Unary(Unary::Power(0.5), inner) = *self.op(column) else { return None };
        let radius = -excess.constant / weight;
        let inside = Ends { hi: radius * radius, ..Ends::ENTIRE };
        (weight.is_positive() && radius.enclosure().lo >= 0.0).then(|| self.form_of(inner).within(inside))
    }

    /// The row `excess` ≤ 0 in convex form, if it says that a sum of squares is at most a monomial of degree two,
    /// or that a constant is at most a monomial of any degree.
    fn as_cone(&mut self, excess: &Form) -> Option<ExactRow> {
        let (squares, others): (Vec<_>, Vec<_>) =
            excess.entries.iter().partition(|&&(column, weight)| self.as_square(column, weight.enclosure()).is_some());
        let [(column, weight)] = others[..] else { return None };
        let factors = self.monomial(column);
        let (degree, constant) = (degree(&factors), excess.constant.enclosure().lo);
        let is_signed = |&(base, exponent): &(usize, Number)| exponent.is_positive() && self.range(base).lo >= 0.0;
        let fits = if squares.is_empty() { constant > 0.0 && factors.len() > 1 } else { degree == 2.into() };
        let is_curved = degree.enclosure().lo > 1.0;
        if !weight.is_negative() || constant < 0.0 || !is_curved || !fits || !factors.iter().all(is_signed) {
            return None;
        }
        if factors.iter().any(|&(base, _)| self.is_binary(base)) && squares.is_empty() {
            return None;
        }
        if squares.len() > LONGEST_WHOLE_NORM && factors.iter().all(|factor| factor.1.is_whole()) {
            let [first, last] = [factors[0].0, factors[factors.len() - 1].0].map(Form::of);
            return Some(self.term_by_term(&Form::new(squares, excess.constant), &first, &last.scaled(-weight)));
        }
        let smaller = self.power(&Form::new(squares, excess.constant), Number::ONE / degree);
        let larger = self.power(&Form::of(column).scaled(-weight), Number::ONE / degree);
        Some(smaller.minus(&larger).within(Ends::NONPOSITIVE))
    }

    /// `squares` ≤ y · z as Σ x²/y ≤ z. Tangents to each perspective enclose a long cone far sooner than tangents to the
    /// whole (Vielma, Dunning, Huchette and Lubin). The divisor is raised a little, which only weakens the row, since y may be 0.
    fn term_by_term(&mut self, squares: &Form, y: &Form, z: &Form) -> ExactRow {
        let divisor = y.clone().shifted(Number::binary(OFF_THE_APEX));
        let mut parts = vec![(-Number::ONE, z.clone())];
        for &(square, weight) in &squares.entries {
            parts.push((weight, self.quotient(&Form::of(square), &divisor)));
        }
        if !squares.constant.is_zero() {
            parts.push((squares.constant, self.power(&divisor, -Number::ONE)));
        }
        Form::sum(parts.iter().map(|(weight, part)| (*weight, part))).within(Ends::NONPOSITIVE)
    }
}
