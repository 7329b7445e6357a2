//! The Lagrangian function of the multipliers: estimated from above by the blocks' points, and proven from below by
//! their cuts.

use super::rows::reach;
use super::store::Store;
use crate::base::interval::Interval;
use crate::base::interval::round::add_down;
use crate::base::work::Meter;
use crate::blocks::decompose::Coupled;

#[derive(Clone)]
pub struct Multipliers {
    /// By block and port: what is added to the block's objective.
    pub ports: Vec<Vec<f64>>,
    /// Positive at a row's upper end.
    pub rows: Vec<f64>,
}

impl Multipliers {
    pub fn zero(problem: &Coupled) -> Self {
        let ports = problem.port_links.iter().map(|links| vec![0.0; links.len()]).collect();
        Self { ports, rows: vec![0.0; problem.rows.len()] }
    }
}

/// What is known of the function. Reading it solves nothing.
pub struct Lagrangian<'a> {
    pub problem: &'a Coupled,
    pub meter: &'a Meter,
    /// By block.
    pub stores: Vec<Store>,
}

impl Lagrangian<'_> {
    pub fn blocks(&self) -> std::ops::Range<usize> {
        0..self.stores.len()
    }

    /// One block's equal share of an amount.
    pub fn per_block(&self, amount: f64) -> f64 {
        amount / self.stores.len() as f64
    }

    /// Each link's cost, shared equally among its blocks. Without `relaxes_copies`, only a link of one block gets it.
    pub fn first_multipliers(&self, relaxes_copies: bool) -> Multipliers {
        let mut multipliers = Multipliers::zero(self.problem);
        for (block, links) in self.problem.port_links.iter().enumerate() {
            for (port, link) in links.iter().map(|&link| &self.problem.links[link]).enumerate() {
                let is_capacity = self.stores[block].capacities.directions[port] != 0.0;
                if link.users == 1 || (!is_capacity && relaxes_copies) {
                    multipliers.ports[block][port] = link.cost / link.users as f64;
                }
            }
        }
        multipliers
    }

    /// The part of the Lagrangian that is in no block: the least of
    ///     constant + (costs − Σ port multipliers) · y + Σ row multipliers · (a · y − the row's value).
    pub fn remainder(&self, multipliers: &Multipliers, ranges: &[Interval]) -> f64 {
        let mut slopes: Vec<Interval> = self.problem.links.iter().map(|link| link.true_cost).collect();
        for (links, multipliers) in self.problem.port_links.iter().zip(&multipliers.ports) {
            links
                .iter()
                .zip(multipliers)
                .for_each(|(&link, &multiplier)| slopes[link] = slopes[link] - Interval::point(multiplier));
        }
        let mut sum = Interval::point(self.problem.constant);
        for (row, &multiplier) in
            self.problem.rows.iter().zip(&multipliers.rows).filter(|&(_, &multiplier)| multiplier != 0.0)
        {
            row.terms().for_each(|(link, weight)| slopes[link] = slopes[link] + weight * multiplier);
            sum = sum - reach(row, ranges) * multiplier;
        }
        slopes.into_iter().zip(ranges).fold(sum, |sum, (slope, &range)| sum + slope * range).lo
    }

    /// Each block's cheapest known value, or infinity.
    pub fn block_values(&self, multipliers: &Multipliers, ranges: &[Interval]) -> Vec<f64> {
        let value = |block: usize| {
            let best = self.stores[block].best(&multipliers.ports[block], &self.problem.port_ranges(block, ranges));
            self.meter.charge(self.stores[block].scan_work());
            best.map_or(f64::INFINITY, |(_, value)| value)
        };
        self.blocks().map(value).collect()
    }

    /// What each block's cuts prove.
    pub fn block_bounds(&self, multipliers: &Multipliers, ranges: &[Interval]) -> Vec<f64> {
        self.blocks().map(|block| self.block_bound(block, multipliers, ranges)).collect()
    }

    pub fn block_bound(&self, block: usize, multipliers: &Multipliers, ranges: &[Interval]) -> f64 {
        self.meter.charge(self.stores[block].scan_work());
        self.stores[block].proven.bound(&multipliers.ports[block], &self.problem.port_ranges(block, ranges))
    }

    /// No bound at these multipliers can be higher.
    pub fn estimate(&self, multipliers: &Multipliers, ranges: &[Interval]) -> f64 {
        self.remainder(multipliers, ranges) + self.block_values(multipliers, ranges).iter().sum::<f64>()
    }

    /// The bound that `bounds` of the blocks prove.
    pub fn total(&self, bounds: &[f64], multipliers: &Multipliers, ranges: &[Interval]) -> f64 {
        if bounds.contains(&f64::INFINITY) {
            return f64::INFINITY;
        }
        bounds.iter().fold(self.remainder(multipliers, ranges), |sum, &bound| add_down(sum, bound))
    }
}
