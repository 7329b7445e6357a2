//! Lower estimators, at the minorant's centre, of the terms that are not quadratic.

use super::minorant::Minorant;
use crate::base::interval::Interval;
use crate::base::number::Number;
use crate::base::work::Meter;
use crate::model::operator::{Side, Unary};
use crate::model::{Expr, Graph, Model, Node, Terms};
use crate::relax::lift::{Lifted, LinearRow, Op, dot};
use crate::relax::polyhedral::estimators_at;
use crate::relax::tighten::presolve;

const ROOT: Unary = Unary::Power(0.5);

/// Adds weight · `term` by its tangent, if the weight is positive and the term is the root of a quadratic that is proven
/// to be nowhere negative, as a portfolio's volatility is. Such a root is a norm, and so convex.
pub async fn add_norm(
    minorant: &mut Minorant<'_>,
    model: &Model,
    weight: Number,
    term: Expr,
    meter: &Meter,
) -> Option<()> {
    let Node::Call(ROOT, square) = model.graph[term] else { return None };
    let (terms, count) = (|| Terms::of(&model.graph, &[(1.0, square)]), model.variables.len());
    // A sum of squares is known for a norm without a factorisation.
    let is_product = |&(_, part): &(Number, Expr)| matches!(model.graph[part], Node::Product(a, b) if a != b);
    (weight.is_positive() && terms().nonlinear.iter().any(is_product)).then_some(())?;

    let origin = vec![0.0; count];
    let mut form = Minorant::new(model, &origin);
    form.add_quadratic_part(terms(), meter).await.is_empty().then_some(())?;
    // One more unknown stands for 1.
    form.quadratic.add(count, count, form.value);
    (0..count).for_each(|variable| form.quadratic.add(variable, count, form.slopes[variable]));
    form.quadratic.curvatures(&vec![0.0; count + 1], meter).await?.iter().all(|&own| own >= 0.0).then_some(())?;

    let mut here = Minorant::new(model, minorant.centre);
    here.add_quadratic_part(terms(), meter).await;
    let root = Some(ROOT.range(here.value)).filter(|root| here.value.lo > 0.0 && root.lo > 0.0)?;
    let slopes: Vec<_> = here.slopes.iter().map(|&slope| slope / (root * 2.0)).enumerate().collect();
    minorant.add_linear(weight.enclosure(), root, &slopes);
    Some(())
}

/// A sum that is never above `term`, if that is log(c + Σ cᵢ exp uᵢ) with no c negative. It is convex in u, so this is its
/// tangent in u at `values`, which are the nodes'.
pub fn below_log_sum_exp(graph: &mut Graph, term: Expr, values: &[f64]) -> Option<Expr> {
    let Node::Call(Unary::Log, sum) = graph[term] else { return None };
    let terms = Some(Terms::of(graph, &[(1.0, sum)])).filter(|terms| terms.linear.is_empty())?;
    let part = |&(weight, part): &(Number, Expr)| match graph[part] {
        Node::Call(Unary::Exp, u) if weight.is_positive() && values[u.index()].is_finite() => {
            Some((weight.enclosure() * Unary::Exp.range(Interval::point(values[u.index()])), u))
        }
        _ => None,
    };
    let parts: Vec<(Interval, Expr)> = terms.nonlinear.iter().map(part).collect::<Option<_>>()?;
    let total = parts.iter().fold(terms.constant.enclosure(), |total, part| total + part.0);
    (terms.constant.enclosure().lo >= 0.0 && total.lo > 0.0 && total.is_bounded()).then_some(())?;
    let touch = parts.iter().fold(Unary::Log.range(total), |rest, &(part, u)| rest - part / total * values[u.index()]);
    let mut tangent: Vec<_> = parts.iter().map(|&(part, u)| (Number::somewhere_in(part / total), u)).collect();
    tangent.push((Number::ONE, graph.constant(touch.lo)));
    Some(graph.sum(&tangent))
}

/// Adds the objective of `model`, which has no rows. From its last lifted column to its first, each is replaced by the
/// estimator that is tightest at the centre, until only variables are left. `None` if one has no estimator there.
pub async fn add_by_estimators(minorant: &mut Minorant<'_>, model: &Model, meter: &Meter) -> Option<()> {
    // This is only a part of the Lagrangian, so presolve may not fix a variable for being of no use to it.
    let variables: Vec<usize> = (0..model.variables.len()).collect();
    let lifted = presolve(model, &variables, meter).await?;
    let mut point = minorant.centre.to_vec();
    lifted.complete(&mut point);
    let (mut weights, mut constant) = (vec![Interval::ZERO; point.len()], lifted.objective.offset());
    lifted.objective.terms().for_each(|(column, weight)| weights[column] = weight);
    for column in (lifted.variables..point.len()).rev() {
        let weight = std::mem::replace(&mut weights[column], Interval::ZERO);
        if weight == Interval::ZERO {
            continue;
        }
        meter.spend(500).await;
        let mut pass = |to: usize, share: Interval| weights[to] = weights[to] + share;
        if let Op::Linear(form) = &lifted.columns[column].op {
            form.terms().for_each(|(argument, factor)| pass(argument, weight * factor));
            constant = constant + weight * form.offset();
        } else if let Some((row, own)) = tightest_estimator(&lifted, column, weight, &point) {
            // own · column + others ≥ least, times weight / own, which is positive.
            let times = weight / own;
            row.terms().filter(|term| term.0 != column).for_each(|(other, factor)| pass(other, -(times * factor)));
            constant = constant + times * row.sides().lo;
        } else {
            constant = constant + weight * lifted.ranges[column];
        }
    }
    let slopes: Vec<_> = weights.into_iter().take(lifted.variables).enumerate().collect();
    let value = slopes.iter().fold(constant, |sum, &(variable, slope)| sum + slope * minorant.centre[variable]);
    value.lo.is_finite().then(|| minorant.add_linear(Interval::point(1.0), Interval::point(value.lo), &slopes))
}

/// A row in earlier columns that holds `column` on the side which `weight` needs, and its own weight in that row.
fn tightest_estimator(
    lifted: &Lifted,
    column: usize,
    weight: Interval,
    point: &[f64],
) -> Option<(LinearRow, Interval)> {
    let side = Side::BOTH.into_iter().find(|side| (weight * side.sign()).lo >= 0.0)?;
    let mut cuts = Vec::new();
    estimators_at(lifted, &lifted.ranges, column, side, point, &mut cuts);
    let written = cuts.iter().filter_map(|cut| {
        let mut row = LinearRow::new(Vec::new(), Interval::ENTIRE);
        cut.write(lifted, &lifted.ranges, &mut row).then_some(())?;
        let (_, own) = row.terms().last().filter(|&(last, own)| last == column && (own * side.sign()).lo > 0.0)?;
        let slack = (dot(&row.entries, point) - row.range.lo) / own.magnitude();
        slack.is_finite().then_some((slack, row, own))
    });
    written.min_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, row, own)| (row, own))
}
