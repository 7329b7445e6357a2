//! Recognising a fit in which one column moves, as a sum of exponentials or of hyperbolas in one number u.

use crate::base::interval::Interval;
use crate::base::number::Number;
use crate::model::operator::Unary;
use crate::model::{Expr, Model, Node};

/// No expression may have more terms than this once it is multiplied out.
const MOST_TERMS: usize = 200;

/// 1, a nonlinear parameter, or its reciprocal.
#[derive(Clone, Copy, PartialEq)]
pub enum Factor {
    One,
    Times(usize),
    Over(usize),
}

impl Factor {
    fn inverse(self) -> Self {
        match self {
            Self::One => Self::One,
            Self::Times(variable) => Self::Over(variable),
            Self::Over(variable) => Self::Times(variable),
        }
    }

    fn times(self, other: Self) -> Option<Self> {
        if self == Self::One { Some(other) } else { (other == Self::One).then_some(self) }
    }

    fn range(self, model: &Model) -> Interval {
        match self {
            Self::One => Interval::point(1.0),
            Self::Times(variable) => model.variables[variable].range,
            Self::Over(variable) => Interval::point(1.0) / model.variables[variable].range,
        }
    }
}

#[derive(Clone, Copy, PartialEq)]
pub enum Family {
    /// weight · exp(q · u).
    Exponential,
    /// weight / (p + q · u).
    Hyperbola,
}

/// One summand of the moving column.
#[derive(Clone, Copy)]
pub struct Summand {
    pub row: usize,
    pub weight: Number,
    pub p: Number,
    pub q: Number,
}

/// The residuals are `offset` + any combination of `fixed` + an amplitude times the sum of `moving`.
pub struct Law {
    pub offset: Vec<Number>,
    pub fixed: Vec<Vec<Number>>,
    pub family: Family,
    pub moving: Vec<Summand>,
    /// u is the second over the first.
    pub axes: [Factor; 2],
    pub range: Interval,
    /// Holds the amplitude, of which only the sign is used.
    pub amplitude: Interval,
}

/// weight · linear parameter · factor · the family's function of Σ number · factor.
#[derive(Clone)]
struct Term {
    weight: Number,
    parameter: Option<usize>,
    factor: Factor,
    function: Option<(Family, Vec<(Number, Factor)>)>,
}

impl Term {
    fn constant(weight: Number) -> Self {
        Self { weight, parameter: None, factor: Factor::One, function: None }
    }

    fn times(&self, other: &Self) -> Option<Self> {
        (self.function.is_none() || other.function.is_none()).then_some(())?;
        Some(Self {
            weight: self.weight * other.weight,
            parameter: self.parameter.or(other.parameter),
            factor: self.factor.times(other.factor)?,
            function: self.function.clone().or_else(|| other.function.clone()),
        })
    }

    fn moves(&self) -> bool {
        self.function.is_some() || self.factor != Factor::One
    }
}

impl Law {
    /// The residuals must be affine in the variables of `linear` together.
    pub fn of(model: &Model, residuals: &[Expr], linear: &[usize]) -> Option<Self> {
        let mut terms = vec![Vec::new(); model.graph.nodes().len()];
        for expr in model.graph.reachable(residuals.iter().copied()) {
            let mut own = terms_of(model, expr, &terms, linear)?;
            own.retain(|term| !term.weight.is_zero());
            (own.len() <= MOST_TERMS && own.iter().all(|term| term.weight.is_finite())).then_some(())?;
            terms[expr.index()] = own;
        }
        let all = || (0..).zip(residuals).flat_map(|(row, own)| terms[own.index()].iter().map(move |term| (row, term)));
        let (_, first) = all().find(|(_, term)| term.function.is_some())?;
        let (family, amplitude) = (first.function.as_ref()?.0, first.parameter?);

        let mut columns = vec![vec![Number::ZERO; residuals.len()]; linear.len() + 1];
        let (mut axes, mut moving) = (Vec::new(), Vec::new());
        axes.extend((family == Family::Exponential).then_some(Factor::One));
        for (row, term) in all() {
            if term.parameter != Some(amplitude) {
                let entry = &mut columns[term.parameter.unwrap_or(linear.len())][row];
                *entry = *entry + Some(term).filter(|term| !term.moves())?.weight;
                continue;
            }
            let mut sides = [Number::ZERO; 2];
            for (number, factor) in argument(term, family, first.factor)? {
                axes.extend((!axes.contains(&factor)).then_some(factor));
                let side = sides.get_mut(axes.iter().position(|&axis| axis == factor)?)?;
                *side = Some(*side + number).filter(|sum| sum.is_finite())?;
            }
            let [p, q] = sides;
            let weight = if family == Family::Exponential { term.weight * Unary::Exp.of(p) } else { term.weight };
            moving.push(Summand { row, weight, p, q });
        }
        let [first_axis, second_axis] = axes[..] else { return None };
        let offset = columns.pop()?;
        columns.remove(amplitude);
        Some(Self {
            offset,
            fixed: columns,
            family,
            moving,
            axes: [first_axis, second_axis],
            range: second_axis.range(model) / first_axis.range(model),
            amplitude: model.variables[linear[amplitude]].range * first.factor.range(model) / first_axis.range(model),
        })
    }

    /// Moves the variables of `point` so that u has about this value.
    pub fn place(&self, u: f64, model: &Model, point: &mut [f64]) {
        let mut set = |axis: Factor, value: f64| {
            let (Factor::Times(own) | Factor::Over(own)) = axis else { return 1.0 };
            let turned = |x: f64| if axis == Factor::Over(own) { x.recip() } else { x };
            point[own] = model.variables[own].range.clamp(turned(value));
            turned(point[own])
        };
        let first = set(self.axes[0], 1.0);
        let second = set(self.axes[1], u * first);
        set(self.axes[0], second / u);
    }
}

/// What the family's function is taken of in a term of the moving column, all of whose terms share `common`.
fn argument(term: &Term, family: Family, common: Factor) -> Option<Vec<(Number, Factor)>> {
    match &term.function {
        Some((own, argument)) => (*own == family && term.factor == common).then(|| argument.clone()),
        None if family == Family::Exponential => (term.factor == common).then(Vec::new),
        None if term.factor == common => Some(vec![(Number::ONE, Factor::One)]),
        None => Some(vec![(Number::ONE, common.times(term.factor.inverse())?)]),
    }
}

/// A node multiplied out, given its operands.
fn terms_of(model: &Model, expr: Expr, terms: &[Vec<Term>], linear: &[usize]) -> Option<Vec<Term>> {
    let (graph, one, of) = (&model.graph, Term::constant(Number::ONE), |operand: Expr| &terms[operand.index()][..]);
    let product = |a: &[Term], b: &[Term]| -> Option<Vec<Term>> {
        a.iter().flat_map(|a| b.iter().map(move |b| a.times(b))).collect()
    };
    let call = |family: Family, scale: Number, argument: Expr| {
        let part = |term: &Term| term.function.is_none().then(|| (scale * term.weight, term.factor));
        Some(vec![Term { function: Some((family, of(argument).iter().map(part).collect::<Option<_>>()?)), ..one }])
    };
    let reciprocal = |divisor: Expr| match *of(divisor) {
        [Term { weight, factor, function: None, .. }] if weight.is_nonzero() => {
            Some(vec![Term { factor: factor.inverse(), ..Term::constant(Number::ONE / weight) }])
        }
        _ => call(Family::Hyperbola, Number::ONE, divisor),
    };
    match graph[expr] {
        Node::Constant(_) => Some(vec![Term::constant(graph.as_constant(expr)?)]),
        Node::Variable(own) => Some(vec![match (linear.binary_search(&own), &model.variables[own]) {
            (Ok(column), _) => Term { parameter: Some(column), ..one },
            (_, fixed) if fixed.range.is_point() => Term::constant(fixed.meaning_of(Number::binary(fixed.range.lo))),
            _ => Term { factor: Factor::Times(own), ..one },
        }]),
        Node::Sum(_) => graph.terms(expr).try_fold(Vec::new(), |mut sum, (weight, term)| {
            sum.extend(product(&[Term::constant(weight)], of(term))?);
            Some(sum)
        }),
        Node::Product(a, b) => product(of(a), of(b)),
        Node::Quotient(a, b) => product(of(a), &reciprocal(b)?),
        Node::Call(Unary::Power(-1.0), a) if graph.exponent(expr) == Some(-Number::ONE) => reciprocal(a),
        Node::Call(Unary::Exp, a) => call(Family::Exponential, Number::ONE, a),
        Node::Power(base, a) => {
            call(Family::Exponential, Unary::Log.of(graph.as_constant(base).filter(|base| base.is_positive())?), a)
        }
        _ => None,
    }
}
