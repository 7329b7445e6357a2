//! Narrowing a model's ranges by the floor of each row, as it is and with a variable that an equality defines replaced.

use super::floor::{Floor, PART_WORK};
use super::polynomial::Polynomial;
use crate::base::interval::Interval;
use crate::base::work::Meter;
use crate::global::reduced::Reduced;
use crate::model::{Expr, Graph, Model, Node, Row};
use crate::relax::closure::node_ranges;

const MOST_WORK: u64 = 100_000_000;
/// An end further out than this is of no more use to a search than none.
const FARTHEST: f64 = 1e7;

/// A model's nodes, each as a polynomial and as a range, and its variables' ranges.
struct Expanded<'a> {
    graph: &'a Graph,
    nodes: &'a [Polynomial],
    by_node: &'a [Interval],
    ranges: &'a [Interval],
}

/// The model in ranges that hold every feasible point whose objective is at most `ceiling`, if some variable gains an
/// end by that. Its constants must be folded.
pub async fn narrowed_by_growth(model: &Model, ceiling: f64, meter: &Meter) -> Option<Model> {
    let deadline = meter.spent() + MOST_WORK;
    let mut reduced = Reduced::of(model).model;
    reduced.rows.insert(0, Row { body: reduced.objective, range: Interval::at_most(ceiling) });
    let before = reduced.ranges();
    let (by_node, mut ranges) = (node_ranges(&reduced, &before), before.clone());
    let plain = Polynomial::of_nodes(&reduced, &by_node, None);

    let definitions = reduced.rows.iter().flat_map(|row| definitions(&plain[row.body.index()], row.range));
    for defined in [None].into_iter().chain(definitions.map(Some)).take_while(|_| meter.spent() < deadline) {
        let nodes = Polynomial::of_nodes(&reduced, &by_node, defined.as_ref().map(|(own, value)| (*own, value)));
        meter.spend(1500 * nodes.iter().map(|own| own.0.len()).sum::<usize>()).await;
        let expanded = Expanded { graph: &reduced.graph, nodes: &nodes, by_node: &by_node, ranges: &before };
        for (row, sign) in reduced.rows.iter().flat_map(|row| [(row, 1.0), (row, -1.0)]) {
            let limit = (row.range * sign).hi;
            if limit.is_finite() && meter.spent() < deadline {
                let Some(floor) = floor_of(sign, row.body, &expanded, meter).await else { continue };
                for (part, range) in floor.parts.iter().zip(floor.ranges_below(limit)) {
                    ranges[part.variable] = ranges[part.variable].intersect(range);
                }
            }
        }
    }

    let (mut narrowed, mut has_gained) = (model.clone(), false);
    for ((variable, range), before) in narrowed.variables.iter_mut().zip(ranges).zip(before) {
        if before.lo == f64::NEG_INFINITY && range.lo.abs() < FARTHEST {
            (variable.range.lo, has_gained) = (range.lo, true);
        }
        if before.hi == f64::INFINITY && range.hi.abs() < FARTHEST {
            (variable.range.hi, has_gained) = (range.hi, true);
        }
    }
    has_gained.then_some(narrowed)
}

/// Each variable that an equality has in just one term, and linearly, with its value.
fn definitions(body: &Polynomial, range: Interval) -> impl Iterator<Item = (usize, Polynomial)> {
    body.0.iter().filter(move |_| range.is_bounded()).filter_map(move |&(ref monomial, weight)| {
        let [variable] = monomial[..] else { return None };
        let mut rest = Polynomial(body.0.iter().filter(|term| !term.0.contains(&variable)).cloned().collect());
        (rest.0.len() + 1 == body.0.len() && !weight.contains(0.0)).then_some(())?;
        rest.add(-range, &Polynomial::constant(Interval::point(1.0)));
        let mut value = Polynomial::default();
        value.add(Interval::point(-1.0) / weight, &rest);
        Some((variable, value))
    })
}

/// The floor of `sign` · `body`. A term such as (y − x²)² has a bound as it stands and none once it is multiplied out, so
/// it counts as that bound.
async fn floor_of(sign: f64, body: Expr, expanded: &Expanded<'_>, meter: &Meter) -> Option<Floor> {
    let Expanded { graph, nodes, by_node, ranges } = *expanded;
    let (mut sum, mut pending) = (Polynomial::default(), vec![(Interval::point(sign), body)]);
    let deadline = meter.spent() + MOST_WORK;
    while let Some((weight, term)) = pending.pop() {
        (meter.spent() < deadline).then_some(())?;
        meter.spend(200 + 10 * sum.0.len()).await;
        if let Node::Sum(_) = graph[term] {
            pending.extend(graph.terms(term).map(|(factor, inner)| (weight * factor.enclosure(), inner)));
            continue;
        }
        let (mut own, range) = (Polynomial::default(), weight * by_node[term.index()]);
        own.add(weight, &nodes[term.index()]);
        if range.lo.is_finite() && own.0.len() > 1 {
            meter.spend(PART_WORK * own.0.len()).await;
            if Floor::of(&own, ranges).is_none_or(|floor| floor.least() == f64::NEG_INFINITY) {
                own = Polynomial::constant(range);
            }
        }
        sum.add(Interval::point(1.0), &own);
    }
    meter.spend(PART_WORK * sum.0.len()).await;
    Floor::of(&sum, ranges)
}
