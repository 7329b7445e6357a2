//! A linear model as an LP with a column for each variable.

use crate::base::interval::Interval;
use crate::base::number::Number;
use crate::base::work::Meter;
use crate::model::{Expr, Graph, Model, Node, Terms};
use crate::relax::linear::{Affine, Ends, Form};
use crate::relax::lp::Lp;

/// Rows that share a long definition each get a copy of it here, where lifting gives it a column. So the rows may have
/// this many entries for each operand in the graph, and this many more.
const ENTRIES_PER_OPERAND: usize = 4;
const SPARE_ENTRIES: usize = 20_000;

pub struct Program {
    pub lp: Lp,
    /// Encloses the objective's constant, which the LP leaves out.
    pub offset: Interval,
}

impl Program {
    /// `None` unless the model is linear as it is written. Its variables must be continuous.
    pub async fn of(model: &Model, meter: &Meter) -> Option<Self> {
        let graph = &model.graph;
        (!graph.linear_nodes().contains(&false)).then_some(())?;
        let operands: usize = graph.nodes().iter().map(|node| node.operands().count()).sum();
        let mut entries_left = SPARE_ENTRIES + ENTRIES_PER_OPERAND * operands;

        let mut lp = Lp::new(0);
        for variable in &model.variables {
            lp.add_column(0.0, variable.range, &[]);
        }
        let costs = Affine::from(form_of(graph, model.objective)?);
        lp.set_costs(&costs);
        meter.spend(200 * lp.columns()).await;
        for row in &model.rows {
            let form = form_of(graph, row.body)?;
            entries_left = entries_left.checked_sub(form.entries.len())?;
            meter.spend(300 + 100 * form.entries.len()).await;
            lp.add(&form.within(Ends::of(row.range)).into());
        }
        Some(Self { lp, offset: costs.offset() })
    }
}

fn form_of(graph: &Graph, expr: Expr) -> Option<Form> {
    let form = flat_sum(graph, expr).or_else(|| {
        let terms = Some(Terms::of(graph, &[(1.0, expr)])).filter(Terms::is_linear)?;
        Some(Form { entries: terms.linear, constant: terms.constant })
    });
    form.filter(Form::is_finite)
}

/// Most rows are one sum of variables and constants, which can be read with next to no arithmetic.
fn flat_sum(graph: &Graph, expr: Expr) -> Option<Form> {
    let Node::Sum(terms) = &graph[expr] else { return None };
    let (mut entries, mut constant) = (Vec::with_capacity(terms.len()), Number::ZERO);
    for (weight, term) in graph.terms(expr) {
        match graph[term] {
            Node::Variable(variable) => entries.push((variable, weight)),
            _ => constant = constant + weight * graph.as_constant(term)?,
        }
    }
    Some(Form::new(entries, constant))
}
