//! Rounding cuts from short chains of rows. Each step cancels the continuous column furthest from its bounds, and before
//! rounding, a flow x with a variable bound x ≤ u·y is replaced by that bound. This yields most flow covers.

use super::Cut;
use super::aggregation::Aggregation;
use super::rounding::Rounder;
use super::view::{NEAR, View};
use crate::base::interval::smaller;
use crate::base::sort::sorted;
use crate::base::work::Meter;

const LONGEST_CHAIN: usize = 6;
/// The fraction of a right side is a demand over a capacity, which may be a big M.
const LEAST_FRACTION: f64 = 1e-5;
/// A chain starts from a row that the vertex is no further from than this.
const NEARLY_TIGHT: f64 = 0.1;
/// A smaller coefficient has been cancelled already.
const CANCELLED: f64 = 1e-9;
/// Added for each entry of a row, so that the shorter wins a tie.
const COST_OF_ENTRY: f64 = 1e-3;
/// A row is added at a multiple within these, or the chain's coefficients would lose their digits.
const STABLE: std::ops::Range<f64> = 1e-4..1e4;

/// A row that can cancel a column, and how much slack it brings in, in the column's units.
#[derive(Clone, Copy)]
struct Link {
    row: usize,
    coefficient: f64,
    slack: f64,
}

/// What each continuous column can be cancelled by.
struct Network {
    /// The nearest variable bound, if no simple bound is nearer.
    bounds: Vec<Option<Link>>,
    /// The tightest and shortest first.
    links: Vec<Vec<Link>>,
    starts: Vec<usize>,
}

impl Network {
    fn new(view: &View) -> Self {
        let mut network =
            Self { bounds: vec![None; view.columns], links: vec![Vec::new(); view.columns], starts: Vec::new() };
        let is_free = |column: usize| !view.quantities[column].range.is_point();
        let is_continuous = |column: usize| is_free(column) && !view.quantities[column].is_whole;
        for row in view.rows().filter(|&row| view.entries(row).len() <= 100 + view.columns / 10) {
            let (entries, slack) = (view.entries(row), view.quantities[row].slack());
            let flows = entries.iter().filter(|entry| is_continuous(entry.0));
            let is_bound = flows.clone().count() == 1 && entries.iter().filter(|entry| is_free(entry.0)).count() == 2;
            for &(column, coefficient) in flows {
                let link = Link { row, coefficient, slack: slack / coefficient.abs() };
                let nearest =
                    network.bounds[column].map_or(view.quantities[column].slack() + NEAR, |bound| bound.slack);
                if !is_bound {
                    network.links[column].push(link);
                } else if link.slack < nearest {
                    network.bounds[column] = Some(link);
                }
            }
            let norm = entries.iter().map(|entry| entry.1 * entry.1).sum::<f64>().sqrt();
            if !is_bound && slack <= NEARLY_TIGHT * norm {
                network.starts.push(row);
            }
        }
        for column in 0..view.columns {
            let distance = network.distance(view, column);
            let cost = |link: &Link| link.slack / distance + COST_OF_ENTRY * view.entries(link.row).len() as f64;
            let links = &mut network.links[column];
            links.retain(|link| link.slack < 0.5 * distance);
            if links.len() > 1 {
                *links = sorted(links.drain(..), cost);
            }
        }
        network
    }

    /// From a column to the nearest of its bounds, simple or variable.
    fn distance(&self, view: &View, column: usize) -> f64 {
        let simple = view.quantities[column].slack();
        self.bounds[column].map_or(simple, |bound| smaller(simple, bound.slack))
    }

    /// The next column to cancel, and the tightest short row to do it with.
    fn next_link(&self, view: &View, chain: &Aggregation) -> Option<(usize, Link)> {
        let mut best = None;
        let mut furthest = NEAR;
        for &(column, a) in chain.terms().iter().filter(|term| term.0 < view.columns && term.1.abs() > CANCELLED) {
            let distance = self.distance(view, column);
            let is_usable =
                |link: &&Link| STABLE.contains(&(a / link.coefficient).abs()) && chain.coefficient(link.row) == 0.0;
            if distance * a.abs() > furthest
                && let Some(&link) = self.links[column].iter().find(is_usable)
            {
                (best, furthest) = (Some((column, link)), distance * a.abs());
            }
        }
        best
    }

    fn substitute_bounds(&self, view: &View, chain: &Aggregation, substituted: &mut Aggregation) {
        substituted.copy_from(chain);
        for &(column, _) in chain.terms().iter().filter(|term| term.0 < view.columns && term.1 != 0.0) {
            if let Some(bound) = self.bounds[column] {
                substituted.cancel(view, column, bound.row, bound.coefficient);
            }
        }
    }
}

pub async fn separate(view: &View<'_>, cuts: &mut Vec<Cut>, meter: &Meter) {
    let network = Network::new(view);
    let (mut chain, mut substituted) = (Aggregation::new(view), Aggregation::new(view));
    let mut rounder = Rounder::new(view, LEAST_FRACTION);
    rounder.work += 60 * view.quantities.len();
    for &start in &network.starts {
        chain.clear();
        chain.add(view, start, 1.0);
        for _ in 0..LONGEST_CHAIN {
            network.substitute_bounds(view, &chain, &mut substituted);
            rounder.work += 50 + 15 * substituted.terms().len();
            if let Some(cut) = rounder.search(view, &substituted) {
                cuts.push(cut);
                break;
            }
            let Some((column, link)) = network.next_link(view, &chain) else { break };
            chain.cancel(view, column, link.row, link.coefficient);
        }
        meter.spend(std::mem::take(&mut rounder.work)).await;
    }
}
