//! What one solve leaves for the next.

use super::branching::Pseudocosts;
use super::compiled::Compiled;
use super::heuristics::Tools;
use crate::base::work::Meter;
use crate::global::symmetry::with_orderings;
use crate::model::Model;
use crate::relax::closure::Closure;
use crate::relax::polyhedral::Relaxation;
use crate::relax::tighten::{Propagator, presolve};
use std::rc::Rc;

/// About 10 ms. A block's trees are mostly smaller, and end before OBBT, cuts or a search for better points would pay.
const PLAIN_WORK: u64 = 10_000_000;
/// How many points a block remembers from its latest solves.
const REMEMBERED_POINTS: usize = 8;

#[derive(Clone, Copy, PartialEq)]
pub enum Symmetry {
    /// Costs and ranges that come later might tell the images of a point apart.
    Keep,
    /// The tree keeps to one image of each point. Any other still serves as an incumbent.
    Break,
}

/// A solve lends each of these parts to the one step that changes it.
pub struct Engine {
    pub compiled: Compiled,
    pub propagator: Propagator,
    pub relaxation: Relaxation,
    pub pseudocosts: Pseudocosts,
    pub tools: Tools,
    pub history: History,
}

impl Engine {
    /// `None` if presolve proves the model infeasible.
    pub async fn compile(model: Model, ports: &[usize], symmetry: Symmetry, meter: &Meter) -> Option<Self> {
        let (model, units) = model.restated(!ports.is_empty());
        let (cases, model) = match model.graph.has_cases() {
            true => {
                let (cases, plain) = Box::pin(Closure::of(&model, ports, meter)).await;
                (Some(cases), plain)
            }
            false => (None, model),
        };
        // A closure does not show which side an edge belongs to, so an image of a true point may be no true point.
        let is_faithful = cases.as_ref().is_none_or(|cases| !cases.edges.iter().any(|edge| edge.is_strict));
        let ordered = if symmetry == Symmetry::Break && is_faithful {
            Box::pin(with_orderings(&model, meter)).await
        } else {
            None
        };
        let lifted = Rc::new(presolve(ordered.as_ref().unwrap_or(&model), ports, meter).await?);
        let relaxation = Relaxation::new(lifted.clone());
        meter.spend(500 * (lifted.columns.len() + lifted.rows.len())).await;
        Some(Self {
            propagator: Propagator::new(lifted.clone(), ports),
            pseudocosts: Pseudocosts::new(lifted.columns.len()),
            tools: Tools::default(),
            history: History::default(),
            compiled: Compiled::new(model, cases, units, lifted, ports, &relaxation),
            relaxation,
        })
    }
}

/// What the latest solves found, and what they cost.
#[derive(Default)]
pub struct History {
    /// The best point of each, newest last.
    points: Vec<Vec<f64>>,
    /// The work of the longest, which fades with each later one.
    longest_solve: u64,
    pub is_always_plain: bool,
}

impl History {
    pub fn points(&self) -> &[Vec<f64>] {
        &self.points
    }

    /// How long the next solve only branches. A block that has lately taken long gets every step from the start.
    pub fn plain_work(&self, is_block: bool) -> u64 {
        match () {
            _ if self.is_always_plain => u64::MAX,
            _ if is_block && self.longest_solve <= 3 * PLAIN_WORK => PLAIN_WORK,
            _ => 0,
        }
    }

    pub fn record(&mut self, best: Option<&[f64]>, work: u64) {
        if let Some(best) = best.filter(|&best| !self.points.iter().any(|point| point == best)) {
            if self.points.len() == REMEMBERED_POINTS {
                self.points.remove(0);
            }
            self.points.push(best.to_vec());
        }
        self.longest_solve = work.max(self.longest_solve - self.longest_solve / 8);
    }
}
