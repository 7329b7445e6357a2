//! Enclosing the states over a box of parameters, one stage after another.

use super::form::{Ball, Form, ROUNDING, Vector};
use super::plan::{LARGEST_STAGE, Plan, Stage, Sum};
use crate::base::interval::Interval;
use crate::model::operator::{Binary, Side, Unary};
use crate::relax::lift::Op;
use crate::relax::tighten::Empty;
use std::rc::Rc;

// These only steer.

/// A stage is linearised again while the range of some state falls to this share.
const PROGRESS: f64 = 0.75;
const MOST_ITERATIONS: usize = 8;
/// A state is vague if its error is this share of its range at the root. Its equations may have several solutions, so
/// its range is halved, at most this often.
const VAGUE: f64 = 0.25;
const MOST_HALVINGS: usize = 3;
/// A state's range at the root says nothing of its scale if it is this many times its value.
const VAST: f64 = 1e3;
/// The work of evaluating one column or equation.
const WORK: usize = 90;

type Matrix = [[f64; LARGEST_STAGE]; LARGEST_STAGE];

pub struct Sweep {
    pub plan: Rc<Plan>,
    /// By column: ranges that hold throughout the tree.
    pub root: Vec<Interval>,
    /// By column: its range and its form over the box. Both hold at every point of interest in it.
    pub ranges: Vec<Interval>,
    pub forms: Vec<Form>,
    /// By column: whether its form has been worked out for this box. That of a column which only its own stage's
    /// equations use is left in terms of Newton's unknowns.
    pub is_reached: Vec<bool>,
    /// By parameter: its share in the stages' errors.
    pub blame: Vector,
    pub work: usize,
    /// The count of errors so far.
    age: usize,
    /// Room for a stage's equations.
    rests: [Form; LARGEST_STAGE],
}

impl Sweep {
    pub fn new(plan: Rc<Plan>) -> Self {
        let root = plan.lifted.ranges.clone();
        Self {
            ranges: root.clone(),
            forms: root.iter().map(|&range| Form::within(range, 0)).collect(),
            is_reached: vec![false; root.len()],
            blame: Vector::default(),
            work: 0,
            age: 0,
            rests: Default::default(),
            root,
            plan,
        }
    }

    pub fn age(&self) -> usize {
        self.age
    }

    /// Starts on a box, which is by parameter. `known` are ranges of the first columns that hold in it.
    pub fn enter(&mut self, ranges: &[Interval], known: &[Interval]) -> Result<(), Empty> {
        self.ranges.copy_from_slice(&self.root);
        known.iter().enumerate().try_for_each(|(column, &range)| self.narrow(column, range))?;
        let lifted = &self.plan.lifted;
        self.is_reached.fill(false);
        (0..lifted.variables).for_each(|variable| self.is_reached[variable] = lifted.ranges[variable].is_point());
        (self.age, self.blame, self.work) = (0, Vector::default(), 2 * self.root.len());
        for (index, (&column, &range)) in self.plan.parameters.iter().zip(ranges).enumerate() {
            (self.ranges[column], self.forms[column]) = (range, Form::parameter(index, range));
            self.is_reached[column] = true;
        }
        Ok(())
    }

    /// Works out a stage's columns. Gives the largest share of a state's range at the root that is left unexplained.
    pub fn advance(&mut self, stage: &Stage) -> Result<f64, Empty> {
        for &column in stage.states.iter().chain(&stage.inner).chain(&stage.outer) {
            self.is_reached[column] = true;
        }
        self.age += stage.states.len();
        match (&stage.states[..], stage.inner.is_empty()) {
            ([], _) => {}
            (&[state], true) => self.substitute(state, stage.equations[0])?,
            _ => self.enclose(stage, MOST_HALVINGS)?,
        }
        stage.outer.iter().try_for_each(|&column| self.evaluate(column))?;
        self.apportion_blame(stage);
        Ok(stage.states.iter().map(|&state| self.vagueness(state)).fold(0.0, f64::max))
    }

    /// The columns must have been reached.
    pub fn combine(&self, constant: Ball, terms: &[(usize, Ball)]) -> Form {
        let mut sum = Form::around(constant, self.age);
        terms.iter().for_each(|&(column, weight)| sum.add(weight, &self.forms[column]));
        sum
    }

    /// For a state that its equation gives outright.
    fn substitute(&mut self, state: usize, row: usize) -> Result<(), Empty> {
        let row = &self.plan.lifted.rows[row];
        let weight = row.terms().find(|term| term.0 == state).map_or(Interval::ENTIRE, |term| term.1);
        let mut form = Form::within(row.sides() / weight, self.age);
        for (column, other) in row.terms().filter(|term| term.0 != state) {
            form.add(Ball::around(-other / weight), &self.forms[column]);
        }
        form.name_error(0);
        self.work += 2 * WORK;
        self.set(state, form)
    }

    /// Encloses every solution of the stage's equations within the states' ranges.
    fn enclose(&mut self, stage: &Stage, halvings: usize) -> Result<(), Empty> {
        for _ in 0..MOST_ITERATIONS {
            let mut widths = [0.0; LARGEST_STAGE];
            widths.iter_mut().zip(&stage.states).for_each(|(width, &state)| *width = self.ranges[state].width());
            self.newton_step(stage)?;
            if !stage.states.iter().zip(widths).any(|(&state, old)| self.ranges[state].width() < PROGRESS * old) {
                break;
            }
        }
        let vague = stage.states.iter().copied().filter(|&state| halvings > 0 && self.vagueness(state) > VAGUE);
        let uses = |&state: &usize| {
            let arguments = stage.inner.iter().flat_map(|&column| self.plan.lifted.columns[column].op.arguments());
            arguments.filter(|&argument| argument == state).count()
        };
        match vague.filter(|state| self.ranges[*state].is_bounded() && uses(state) > 0).max_by_key(uses) {
            Some(state) => self.enclose_by_halves(stage, state, halvings - 1),
            None => Ok(()),
        }
    }

    fn enclose_by_halves(&mut self, stage: &Stage, state: usize, halvings: usize) -> Result<(), Empty> {
        let columns = || stage.states.iter().chain(&stage.inner).copied();
        let save = |own: &Self| columns().map(|column| (own.ranges[column], own.forms[column])).collect::<Vec<_>>();
        let load = |own: &mut Self, saved: &[(Interval, Form)]| {
            columns().zip(saved).for_each(|(column, &pair)| (own.ranges[column], own.forms[column]) = pair);
        };
        let (mut whole, range, mut halves) = (save(self), self.ranges[state], Vec::new());
        for half in [Interval::new(range.lo, range.middle()), Interval::new(range.middle(), range.hi)] {
            load(self, &whole);
            self.ranges[state] = half;
            if self.enclose(stage, halvings).is_ok() {
                halves.push(save(self));
            }
        }
        match &halves[..] {
            [only] => load(self, only),
            [lower, upper] => {
                whole.iter_mut().zip(lower.iter().zip(upper)).for_each(|(own, (a, b))| own.0 = a.0.hull(b.0));
                load(self, &whole);
            }
            _ => return Err(Empty),
        }
        Ok(())
    }

    /// Krawczyk's operator. With each state written m + r·τ, the equations read A·τ + e = 0, where the forms e hold the
    /// rest. For any matrix W, and so for one near −diag(r)·A⁻¹,  state = m + W·e + (diag(r) + W·A)·τ.
    fn newton_step(&mut self, stage: &Stage) -> Result<(), Empty> {
        let size = stage.states.len();
        let (mut radii, mut matrix) = ([0.0; LARGEST_STAGE], Matrix::default());
        for (index, &state) in stage.states.iter().enumerate() {
            let mut form = Form::within(self.ranges[state], self.age);
            form.widen(ROUNDING * form.constant.abs() + f64::MIN_POSITIVE.sqrt());
            form.name_error(index);
            (radii[index], self.forms[state]) = (form.noise[index], form);
        }
        for &column in &stage.inner {
            let op = &self.plan.lifted.columns[column].op;
            // Of all functions, only a quotient has an error that depends on its own range.
            if matches!(op, Op::Binary(Binary::Quotient, ..)) {
                self.narrow(column, op.range(&self.ranges))?;
            }
            self.forms[column] = self.linearise(column);
            if stage.reused.contains(&column) {
                self.narrow(column, self.forms[column].range())?;
            }
        }
        for (index, &row) in stage.equations.iter().enumerate() {
            let (Sum { constant, terms }, rest) = (&self.plan.rows[row], &mut self.rests[index]);
            *rest = Form::around(*constant, self.age);
            terms.iter().for_each(|&(column, weight)| rest.add(weight, &self.forms[column]));
            rest.settle().contains(0.0).then_some(()).ok_or(Empty)?;
            matrix[index][..size].swap_with_slice(&mut rest.noise[..size]);
            rest.name_error(index);
        }
        let inverse = invert(matrix, size);
        for (index, &state) in stage.states.iter().enumerate() {
            let mut form = Form::within(Interval::point(self.forms[state].constant), self.age);
            let (mut left, mut reach) = ([0.0; LARGEST_STAGE], radii[index]);
            left[index] = radii[index];
            for (equation, rest) in self.rests[..size].iter().enumerate() {
                let weight = -radii[index] * inverse[index][equation];
                form.add(Ball::exact(weight), rest);
                for (left, entry) in left.iter_mut().zip(&matrix[equation][..size]) {
                    *left += weight * entry;
                    reach += (weight * entry).abs();
                }
            }
            form.widen(left.iter().map(|left| left.abs()).sum::<f64>() + ROUNDING * reach);
            self.set(state, form)?;
        }
        self.work += WORK * size * (size + 3) / 2;
        stage.reused.iter().try_for_each(|&column| self.evaluate(column))
    }

    fn evaluate(&mut self, column: usize) -> Result<(), Empty> {
        let op = &self.plan.lifted.columns[column].op;
        if op.is_nonlinear() {
            self.narrow(column, op.range(&self.ranges))?;
        }
        let form = self.linearise(column);
        self.set(column, form)
    }

    /// Keeps the form, unless the column's range says more.
    fn set(&mut self, column: usize, mut form: Form) -> Result<(), Empty> {
        self.narrow(column, form.settle())?;
        let is_useful = form.spread() < self.ranges[column].width();
        self.forms[column] = if is_useful { form } else { Form::within(self.ranges[column], self.age) };
        Ok(())
    }

    fn narrow(&mut self, column: usize, within: Interval) -> Result<(), Empty> {
        self.ranges[column] = self.ranges[column].intersect(within);
        if self.ranges[column].is_empty() { Err(Empty) } else { Ok(()) }
    }

    /// A function's form from those of its arguments, with the error that their ranges allow.
    fn linearise(&mut self, column: usize) -> Form {
        self.work += WORK;
        let ball = |column: usize| Ball::around(self.ranges[column]);
        match self.plan.lifted.columns[column].op {
            Op::Linear(_) => self.combine(self.plan.sums[column].constant, &self.plan.sums[column].terms),
            Op::Unary(Unary::Power(2.0), a) => {
                self.combine(square_rest(ball(a)), &[(a, Ball::exact(2.0 * ball(a).middle))])
            }
            Op::Unary(function, a) => match band(function, self.ranges[a]) {
                Some((slope, rest)) => self.combine(Ball::around(rest), &[(a, Ball::exact(slope))]),
                None => Form::within(self.ranges[column], self.age),
            },
            Op::Binary(Binary::Product, a, b) => {
                let (x, y) = (ball(a), ball(b));
                self.combine(product_rest(x, y), &[(a, Ball::exact(y.middle)), (b, Ball::exact(x.middle))])
            }
            // From a = w·b, by the rule for a product.
            Op::Binary(Binary::Quotient, a, b) if !self.ranges[b].contains(0.0) => {
                let (w, y) = (ball(column), ball(b));
                let mut form = Form::around(Ball::exact(0.0), self.age);
                let product = self.combine(product_rest(w, y), &[(a, Ball::exact(-1.0)), (b, Ball::exact(w.middle))]);
                form.add(Ball::around(Interval::point(-1.0) / Interval::point(y.middle)), &product);
                form
            }
            _ => Form::within(self.ranges[column], self.age),
        }
    }

    /// The share of its range at the root that a state's form leaves unexplained.
    fn vagueness(&self, state: usize) -> f64 {
        let error = self.forms[state].spread().min(0.5 * self.ranges[state].width());
        if error.is_finite() { error / self.root[state].width() } else { 1.0 }
    }

    /// An equation's error counts by how far it moves the states. It is shared among the functions in it by their own
    /// errors, and among the parameters by how far they move those functions' arguments.
    fn apportion_blame(&mut self, stage: &Stage) {
        for (index, &row) in stage.equations.iter().enumerate() {
            let mut shares = Vector::default();
            for &(column, weight) in &self.plan.rows[row].terms {
                let (op, error) =
                    (&self.plan.lifted.columns[column].op, self.forms[column].error * weight.middle.abs());
                for slopes in op.arguments().filter(|_| op.is_nonlinear()).map(|argument| self.forms[argument].slopes) {
                    let scale = error / slopes.iter().fold(f64::MIN_POSITIVE.sqrt(), |sum, slope| sum + slope.abs());
                    shares.iter_mut().zip(slopes).for_each(|(share, slope)| *share += scale * slope.abs());
                }
            }
            let harm = |&state: &usize| {
                let size = self.root[state].width().min(VAST * self.ranges[state].magnitude());
                (self.forms[state].noise[index].abs() + self.forms[state].error) / size
            };
            let scale = stage.states.iter().map(harm).sum::<f64>() / shares.iter().sum::<f64>();
            if scale.is_normal() {
                self.blame.iter_mut().zip(shares).for_each(|(blame, share)| *blame += scale * share);
            }
        }
    }
}

/// Encloses a·b − a·mb − b·ma = (a − ma)(b − mb) − ma·mb, where m is a middle.
fn product_rest(a: Ball, b: Ball) -> Ball {
    let (product, error) = (a.middle * b.middle, a.radius * b.radius);
    Ball { middle: -product, radius: error + ROUNDING * (error + product.abs()) + f64::MIN_POSITIVE }
}

/// The same for a·a, where the product of the deviations is never negative.
fn square_rest(a: Ball) -> Ball {
    let (Ball { middle, radius }, half) = (product_rest(a, a), 0.5 * a.radius * a.radius);
    Ball { middle: middle + half, radius: radius - half }
}

/// A slope, and an enclosure of f(x) − slope · x over `range`.
fn band(function: Unary, range: Interval) -> Option<(f64, Interval)> {
    let [below, above] = Side::BOTH.map(|side| function.estimator(side, range, range.middle()));
    let (below, above) = (below?, above?);
    let slope = 0.5 * (below.slope + above.slope);
    let rest =
        |own: f64, intercept| (Interval::point(own) - Interval::point(slope)) * range + Interval::point(intercept);
    Some((slope, Interval::new(rest(below.slope, below.intercept).lo, rest(above.slope, above.intercept).hi)))
}

/// About the inverse, by Gauss-Jordan elimination. It is not finite if the matrix is singular.
fn invert(mut matrix: Matrix, size: usize) -> Matrix {
    let mut inverse = Matrix::default();
    (0..size).for_each(|row| inverse[row][row] = 1.0);
    for column in 0..size {
        let pivot = (column..size).max_by(|&a, &b| matrix[a][column].abs().total_cmp(&matrix[b][column].abs()));
        matrix.swap(column, pivot.unwrap_or(column));
        inverse.swap(column, pivot.unwrap_or(column));
        let scale = 1.0 / matrix[column][column];
        matrix[column].iter_mut().chain(&mut inverse[column]).for_each(|entry| *entry *= scale);
        let (left, right) = (matrix[column], inverse[column]);
        for row in (0..size).filter(|&row| row != column) {
            let factor = matrix[row][column];
            matrix[row].iter_mut().zip(left).for_each(|(entry, other)| *entry -= factor * other);
            inverse[row].iter_mut().zip(right).for_each(|(entry, other)| *entry -= factor * other);
        }
    }
    inverse
}
