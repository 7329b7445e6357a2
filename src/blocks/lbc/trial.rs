//! The bundle's trial multipliers, and the mixtures of the blocks' points that go with them. All of this only steers.

use super::bundle::{Bundle, DualizedRow, Hull};
use super::lagrangian::{Lagrangian, Multipliers};
use super::node::is_wide;
use super::rows::reach;
use super::store::{Point, Store};
use crate::base::interval::Interval;
use crate::base::sort::sorted;
use crate::blocks::decompose::Link;
use crate::relax::lift::LinearRow;
use std::rc::Rc;

/// A point with less weight than this is not part of a mixture.
const TRACE: f64 = 1e-4;
/// Less disagreement than this, as a share of the range, is rounding.
pub const AGREEMENT: f64 = 2e-5;
/// The bundle problem is solved to this share of what there is to gain, so that its mixtures are sharp,
const PRECISION: f64 = 1e-4;
/// and that gain counts as at most this many times the gap that is allowed.
const MOST_GAIN: f64 = 10.0;
/// Multipliers that are together worth less than this many times the bundle's tolerance are its noise.
const NOISE: f64 = 10.0;

/// A solution of the bundle problem.
pub struct Trial {
    pub multipliers: Multipliers,
    /// By link.
    pub position: Vec<f64>,
    /// By block: points and their weights, the heaviest first.
    pub mixtures: Vec<Vec<(f64, Rc<Point>)>>,
    /// How much of the multipliers' gain is in proportion to the step.
    pub strain: f64,
}

/// The terms of one bundle problem.
pub struct Proximal<'a> {
    /// The multipliers stay near these.
    pub centre: &'a Multipliers,
    /// By link.
    pub ranges: &'a [Interval],
    pub step: f64,
}

impl Trial {
    /// Says nothing of the blocks.
    pub fn undecided(multipliers: &Multipliers, ranges: &[Interval]) -> Self {
        let position = ranges.iter().map(|range| range.lo).collect();
        Self { multipliers: multipliers.clone(), position, mixtures: Vec::new(), strain: 0.0 }
    }

    /// With the multipliers held: each block's cheapest point, and their mean.
    pub fn at(lagrangian: &Lagrangian, multipliers: &Multipliers, ranges: &[Interval]) -> Self {
        let (problem, links) = (lagrangian.problem, &lagrangian.problem.links);
        let cheap_end = |(link, range): (&Link, &Interval)| match link.users {
            0 if link.cost < 0.0 => range.hi,
            0 => range.lo,
            _ => 0.0,
        };
        let mut position: Vec<f64> = links.iter().zip(ranges).map(cheap_end).collect();
        let mut mixtures = Vec::new();
        for (block, store) in lagrangian.stores.iter().enumerate() {
            let own = problem.port_ranges(block, ranges);
            let best = store.best(&multipliers.ports[block], &own).map(|(point, _)| point);
            for (x, &link) in best.iter().flat_map(|point| point.within(&own)).zip(&problem.port_links[block]) {
                position[link] += x / links[link].users as f64;
            }
            mixtures.push(best.map(|point| (1.0, point)).into_iter().collect());
        }
        position.iter_mut().zip(ranges).for_each(|(x, range)| *x = range.clamp(*x));
        Self { multipliers: multipliers.clone(), position, mixtures, strain: 0.0 }
    }

    /// By link: how far the points of a block's mixture are from the position, as a share of the range.
    pub fn spreads(&self, lagrangian: &Lagrangian, ranges: &[Interval]) -> Vec<f64> {
        let mut spreads = vec![0.0; ranges.len()];
        for (block, mixture) in self.mixtures.iter().enumerate() {
            for (port, &link) in lagrangian.problem.port_links[block].iter().enumerate() {
                let (range, direction) = (ranges[link], lagrangian.stores[block].capacities.directions[port]);
                for (weight, point) in mixture.iter().filter(|_| is_wide(range)) {
                    let excess = (range.clamp(point.ports[port]) - self.position[link]) / range.width();
                    // Only one side of a capacity is a disagreement, so it counts for both.
                    spreads[link] +=
                        weight * if direction == 0.0 { excess.abs() } else { 2.0 * (direction * excess).max(0.0) };
                }
            }
        }
        for (link, spread) in spreads.iter_mut().enumerate().filter(|&(link, _)| is_wide(ranges[link])) {
            let (x, range) = (self.position[link], ranges[link]);
            *spread = spread.max((lagrangian.problem.links[link].kind.nearest(x, range) - x).abs() / range.width());
        }
        spreads
    }
}

impl Proximal<'_> {
    /// The multipliers that the known points favour. `scale` is about what there is to gain, and `allowance` the gap.
    pub async fn solve(&self, lagrangian: &Lagrangian<'_>, scale: f64, allowance: f64) -> Trial {
        let (problem, ranges) = (lagrangian.problem, self.ranges);
        let free = (0..ranges.len()).filter(|&link| is_wide(ranges[link]));
        let free = sorted(free, |&link| f64::from(problem.links[link].users > 2));
        let mut position_of = vec![None; ranges.len()];
        free.iter().enumerate().for_each(|(position, &link)| position_of[link] = Some(position));

        let costs = free.iter().map(|&link| problem.links[link].cost * ranges[link].width()).collect();
        let (hulls, shortlists): (Vec<Hull>, Vec<Vec<Rc<Point>>>) =
            lagrangian.blocks().map(|block| self.hull(lagrangian, block, &position_of)).unzip();
        let mut bundle = Bundle { costs, hulls, rows: Vec::new() };
        let rows = problem.rows.iter().zip(&self.centre.rows);
        let row_scales: Vec<f64> =
            rows.map(|(row, &multiplier)| self.add_row(&mut bundle, row, multiplier, &position_of)).collect();
        let tolerance = PRECISION * scale.min(MOST_GAIN * allowance);
        let positions = bundle.solve(scale, tolerance, lagrangian.meter).await;

        let mut multipliers = self.centre.clone();
        let negligible = lagrangian.per_block(NOISE * tolerance);
        for (block, hull) in bundle.hulls.iter().enumerate() {
            let ports = problem.port_links[block].iter().enumerate().filter(|&(_, &link)| position_of[link].is_some());
            for ((port, &link), &multiplier) in
                ports.zip(&hull.multipliers).filter(|(_, multiplier)| multiplier.is_finite())
            {
                // An exact 0 lets a cut on a capacity hold for every smaller one.
                multipliers.ports[block][port] =
                    if multiplier.abs() < negligible { 0.0 } else { multiplier / ranges[link].width() };
            }
        }
        for ((multiplier, row), scale) in multipliers.rows.iter_mut().zip(&bundle.rows).zip(row_scales) {
            *multiplier = if row.multiplier.is_finite() { row.multiplier / scale } else { *multiplier };
        }
        let at = |(range, position): (&Interval, &Option<usize>)| {
            range.clamp(range.lo + position.map_or(0.0, |position| positions[position] * range.width()))
        };
        let mixture = |((hull, points), store): ((&Hull, Vec<Rc<Point>>), &Store)| {
            let mut mixture = sorted(hull.weights().zip(points), |&(weight, _)| -weight);
            mixture.truncate(mixture.partition_point(|&(weight, _)| weight > TRACE).max(1));
            mixture.iter().for_each(|(_, point)| store.touch(point));
            mixture
        };
        Trial {
            multipliers,
            position: ranges.iter().zip(&position_of).map(at).collect(),
            mixtures: bundle.hulls.iter().zip(shortlists).zip(&lagrangian.stores).map(mixture).collect(),
            strain: bundle.strain(),
        }
    }

    /// A block's part of the bundle problem, with each free port's range scaled to [0, 1], and its points.
    fn hull(&self, lagrangian: &Lagrangian, block: usize, position_of: &[Option<usize>]) -> (Hull, Vec<Rc<Point>>) {
        let (store, multipliers) = (&lagrangian.stores[block], &self.centre.ports[block]);
        let own = lagrangian.problem.port_ranges(block, self.ranges);
        let positions = lagrangian.problem.port_links[block].iter().map(|&link| position_of[link]);
        let (ports, positions): (Vec<usize>, Vec<usize>) =
            positions.enumerate().filter_map(|(port, position)| Some((port, position?))).unzip();
        let centre: Vec<f64> = ports.iter().map(|&port| multipliers[port] * own[port].width()).collect();
        let mut hull = Hull::new(positions, centre, self.step);
        let points = store.shortlist(multipliers, &own, 10 + 4 * ports.len());
        for point in &points {
            let scaled = |&port: &usize| (own[port].clamp(point.ports[port]) - own[port].lo) / own[port].width();
            hull.add_point(point.cost - points[0].cost, ports.iter().map(scaled));
        }
        let directions = ports.iter().map(|&port| store.capacities.directions[port]).enumerate();
        directions
            .filter(|&(_, direction)| direction != 0.0)
            .for_each(|(port, direction)| hull.add_ray(port, direction));
        lagrangian.meter.charge(store.scan_work() + 1000);
        (hull, points)
    }

    /// Adds a row, with a position of its own for its value. Gives the number that it was divided by.
    fn add_row(&self, bundle: &mut Bundle, row: &LinearRow, multiplier: f64, position_of: &[Option<usize>]) -> f64 {
        let Self { ranges, step, .. } = *self;
        let value = reach(row, ranges);
        let scaled = |&(link, weight): &(usize, f64)| Some((position_of[link]?, weight * ranges[link].width()));
        let mut entries: Vec<(usize, f64)> = row.entries.iter().filter_map(scaled).collect();
        let scale = entries.iter().map(|entry| entry.1.abs()).reduce(f64::max).unwrap_or(1.0);
        if !value.is_point() {
            entries.push((bundle.costs.len(), -value.width()));
            bundle.costs.push(0.0);
        }
        entries.iter_mut().for_each(|entry| entry.1 /= scale);
        let target =
            (value.lo - row.entries.iter().map(|&(link, weight)| weight * ranges[link].lo).sum::<f64>()) / scale;
        bundle.rows.push(DualizedRow {
            entries,
            target,
            centre: multiplier * scale,
            step,
            multiplier: multiplier * scale,
        });
        scale
    }
}
