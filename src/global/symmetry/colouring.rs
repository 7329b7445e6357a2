//! A model as a coloured graph, whose automorphisms are its symmetries, and colour refinement on it.

use crate::base::number::Number;
use crate::model::{Expr, Kind, Model, Node, Variable};
use rustc_hash::{FxHashMap, FxHasher};
use std::hash::{Hash, Hasher};

/// By vertex. Colours are hashes, so equal ones only suggest a symmetry: [`ColouredGraph::is_automorphism`] decides.
pub type Colours = Vec<u64>;

/// What must be equal of two vertices or two edges for one to be mapped to the other.
#[derive(PartialEq, Eq, Hash)]
enum Label {
    Number(Number),
    Variable(bool, [Number; 2], Vec<Number>),
    /// The kind of node, and its exponent if it has one.
    Operator(
        std::mem::Discriminant<Node>,
        Option<std::mem::Discriminant<crate::model::operator::Unary>>,
        Option<Number>,
    ),
    Row([u64; 2]),
    Position(usize),
    /// Like nothing else.
    Unique(usize),
}

/// The vertices are the variables, then the other nodes, then the rows and the objective.
pub struct ColouredGraph {
    labels: Vec<u32>,
    /// By vertex: its operands with the labels of their edges, ascending.
    operands: Vec<Vec<(u32, u32)>>,
    /// The same for its users.
    users: Vec<Vec<(u32, u32)>>,
    pub edges: usize,
}

impl ColouredGraph {
    /// The model's constants must be folded.
    pub fn new(model: &Model) -> Self {
        let mut known = FxHashMap::default();
        let mut intern = |label: Label| {
            let next = known.len() as u32;
            *known.entry(label).or_insert(next)
        };
        let (mut labels, graph) = (Vec::new(), &model.graph);
        let mut operands = vec![Vec::new(); model.variables.len()];
        labels.extend(
            model
                .variables
                .iter()
                .map(|own| intern(Label::Variable(own.kind == Kind::Continuous, own.ends(), true_values(own)))),
        );
        let mut vertex_of = vec![0; graph.nodes().len()];
        for expr in graph.reachable(model.rows.iter().map(|row| row.body).chain([model.objective])) {
            let node = &graph[expr];
            if let Node::Variable(variable) = *node {
                vertex_of[expr.index()] = variable as u32;
                continue;
            }
            let commutes = matches!(node, Node::Product(..) | Node::Min(..) | Node::Max(..));
            let mut edge = |operand: Expr, label| (vertex_of[operand.index()], intern(label));
            let mut own: Vec<(u32, u32)> = match node {
                Node::Sum(_) => graph.terms(expr).map(|(weight, term)| edge(term, Label::Number(weight))).collect(),
                _ => (0..)
                    .zip(node.operands())
                    .map(|(at, of)| edge(of, Label::Position(if commutes { 0 } else { at })))
                    .collect(),
            };
            own.sort_unstable();
            vertex_of[expr.index()] = labels.len() as u32;
            labels.push(intern(label_of(model, expr)));
            operands.push(own);
        }
        let sides = model.rows.iter().map(|row| (row.body, Label::Row([row.range.lo, row.range.hi].map(f64::to_bits))));
        for (body, label) in sides.chain([(model.objective, Label::Unique(usize::MAX))]) {
            labels.push(intern(label));
            operands.push(vec![(vertex_of[body.index()], 0)]);
        }

        let mut users = vec![Vec::new(); labels.len()];
        for (vertex, own) in (0..).zip(&operands) {
            own.iter().for_each(|&(operand, label)| users[operand as usize].push((vertex, label)));
        }
        Self { edges: operands.iter().map(Vec::len).sum(), labels, operands, users }
    }

    pub fn colours(&self) -> Colours {
        self.labels.iter().map(|&label| mix(u64::from(label), 0)).collect()
    }

    /// How many rows and nodes use a vertex.
    pub fn uses(&self, vertex: usize) -> usize {
        self.users[vertex].len()
    }

    /// Gives each vertex a colour that tells its neighbours' too, until no more are told apart. Gives the work done.
    pub fn refine(&self, colours: &mut Colours) -> usize {
        let (mut classes, mut work) = (0, 0);
        loop {
            // Operands come before their users, so one sweep each way carries a difference through a whole row.
            let with = |colour: u64, neighbours: &[(u32, u32)], colours: &Colours| {
                let each = neighbours.iter().map(|&(other, label)| mix(colours[other as usize], u64::from(label)));
                mix(colour, each.fold(0, u64::wrapping_add))
            };
            (0..colours.len())
                .for_each(|vertex| colours[vertex] = with(colours[vertex], &self.operands[vertex], colours));
            (0..colours.len())
                .rev()
                .for_each(|vertex| colours[vertex] = with(colours[vertex], &self.users[vertex], colours));
            work += 8 * self.edges + 30 * colours.len();
            let count = colours.iter().collect::<rustc_hash::FxHashSet<_>>().len();
            if std::mem::replace(&mut classes, count) >= count {
                return work;
            }
        }
    }

    /// Whether mapping each vertex to its image keeps every label and every edge.
    pub fn is_automorphism(&self, images: &[u32]) -> bool {
        let mut mapped = Vec::new();
        images.iter().enumerate().all(|(vertex, &image)| {
            mapped.clear();
            mapped.extend(self.operands[vertex].iter().map(|&(operand, label)| (images[operand as usize], label)));
            mapped.sort_unstable();
            self.labels[vertex] == self.labels[image as usize] && mapped == self.operands[image as usize]
        })
    }
}

/// The ends of a fixed variable are a label, which two values that round alike would share.
fn true_values(variable: &Variable) -> Vec<Number> {
    let mut values = variable.values();
    values.extend(variable.range.is_point().then(|| variable.meaning_of(Number::binary(variable.range.lo))));
    values
}

fn label_of(model: &Model, expr: Expr) -> Label {
    let node = &model.graph[expr];
    let operator = |function| Label::Operator(std::mem::discriminant(node), function, model.graph.exponent(expr));
    match node {
        Node::Constant(_) => model.graph.as_constant(expr).map_or(Label::Unique(expr.index()), Label::Number),
        Node::Call(function, _) => operator(Some(std::mem::discriminant(function))),
        Node::Cases(..) => Label::Unique(expr.index()),
        _ => operator(None),
    }
}

pub fn mix(a: u64, b: u64) -> u64 {
    let mut hasher = FxHasher::default();
    (a, b).hash(&mut hasher);
    // The last steps of SplitMix64, so that sums of colours do not cancel.
    let z = hasher.finish();
    let z = (z ^ (z >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    z ^ (z >> 27)
}
