//! One block of the bundle problem: a mixture of its points, and its part of each Newton step.

use super::pair::Pair;
use super::skyline::Skyline;

/// A point of the block, or a ray along which every point may move for free.
struct Column {
    cost: f64,
    /// 1 for a point and 0 for a ray.
    mass: f64,
    /// The weight, and the reduced cost.
    pair: Pair,
    /// How far the reduced cost is from its definition.
    miss: f64,
    /// The step of the weight if the multipliers stay.
    drift: f64,
}

pub struct Hull {
    /// The position that each port copies.
    pub(super) ports: Vec<usize>,
    centre: Vec<f64>,
    step: f64,
    columns: Vec<Column>,
    /// By column and port.
    places: Vec<f64>,
    pub multipliers: Vec<f64>,
    /// The dual of the weights' sum.
    floor: f64,

    /// The columns' mean place, and their total, when each weighs weight ÷ reduced cost.
    mean: Vec<f64>,
    total: f64,
    /// What the drifts leave missing from the weights' sum.
    shortfall: f64,
    /// `spread` · Δmultipliers = `pull` − Δpositions.
    spread: Skyline,
    pull: Vec<f64>,
    multiplier_steps: Vec<f64>,
    floor_step: f64,
}

impl Hull {
    /// The multipliers stay near `centre`: they move by `step` for each unit that the mixture misses the positions by.
    pub fn new(ports: Vec<usize>, centre: Vec<f64>, step: f64) -> Self {
        let zeros = vec![0.0; ports.len()];
        Self {
            spread: Skyline::dense(ports.len()),
            multipliers: centre.clone(),
            mean: zeros.clone(),
            pull: zeros.clone(),
            multiplier_steps: zeros,
            columns: Vec::new(),
            places: Vec::new(),
            floor: 0.0,
            total: 0.0,
            shortfall: 0.0,
            floor_step: 0.0,
            ports,
            centre,
            step,
        }
    }

    /// Points come before rays.
    pub fn add_point(&mut self, cost: f64, place: impl Iterator<Item = f64>) {
        self.columns.push(Column { cost, mass: 1.0, pair: Pair::default(), miss: 0.0, drift: 0.0 });
        self.places.extend(place);
    }

    pub fn add_ray(&mut self, port: usize, direction: f64) {
        self.columns.push(Column { cost: 0.0, mass: 0.0, pair: Pair::default(), miss: 0.0, drift: 0.0 });
        self.places.extend((0..self.ports.len()).map(|other| if other == port { direction } else { 0.0 }));
    }

    /// Of the points, in order.
    pub fn weights(&self) -> impl Iterator<Item = f64> + '_ {
        self.columns.iter().filter(|column| column.mass > 0.0).map(|column| column.pair.primal)
    }

    /// t |r|².
    pub(super) fn strain(&self) -> f64 {
        self.multipliers
            .iter()
            .zip(&self.centre)
            .map(|(multiplier, centre)| (multiplier - centre).powi(2) / self.step)
            .sum()
    }

    /// How much the costs vary, with the multipliers.
    pub(super) fn size(&self) -> f64 {
        let multipliers: f64 = self.centre.iter().map(|multiplier| multiplier.abs()).sum();
        multipliers + self.columns.iter().map(|column| column.cost.abs()).fold(0.0, f64::max)
    }

    pub(super) fn work(&self) -> usize {
        let ports = self.ports.len();
        (self.columns.len() + 2 * ports) * (25 + ports * (8 + ports))
    }

    pub(super) fn pairs(&self) -> impl Iterator<Item = &Pair> {
        self.columns.iter().map(|column| &column.pair)
    }

    fn place(&self, column: usize) -> &[f64] {
        &self.places[column * self.ports.len()..][..self.ports.len()]
    }

    /// Starts near the central path, with products of weight and reduced cost of about `barrier`.
    pub(super) fn start(&mut self, barrier: f64) {
        let count = self.columns.len();
        let values: Vec<f64> =
            (0..count).map(|c| self.columns[c].cost + dot(&self.multipliers, self.place(c))).collect();
        let points = self.weights().count();
        self.floor = values[..points].iter().copied().fold(f64::INFINITY, f64::min) - barrier * points as f64;
        for (column, value) in self.columns.iter_mut().zip(values) {
            let reduced = (value - column.mass * self.floor).max(barrier);
            column.pair = Pair::new(barrier / reduced, reduced);
        }
    }

    /// Eliminates the block from the Newton system for the positions, which is `matrix` · Δpositions = `right`.
    pub(super) fn eliminate(&mut self, barrier: f64, positions: &[Pair], matrix: &mut Skyline, right: &mut [f64]) {
        let size = self.ports.len();
        let mut missing = 1.0;
        (self.total, self.shortfall) = (0.0, 1.0);
        self.mean.fill(0.0);
        for (index, column) in self.columns.iter_mut().enumerate() {
            let place = &self.places[index * size..][..size];
            let (weight, ratio) = (column.pair.primal, column.pair.primal / column.pair.dual);
            column.miss = column.cost + dot(&self.multipliers, place) - column.mass * self.floor - column.pair.dual;
            column.drift = barrier / column.pair.dual - weight - ratio * column.miss;
            missing -= column.mass * weight;
            self.shortfall -= column.mass * (weight + column.drift);
            self.total += column.mass * ratio;
            self.mean.iter_mut().zip(place).for_each(|(mean, x)| *mean += column.mass * ratio * x);
        }
        self.mean.iter_mut().for_each(|mean| *mean /= self.total);

        self.spread.clear();
        for port in 0..size {
            self.spread.add(port, port, 1.0 / self.step);
            let moved = (self.multipliers[port] - self.centre[port]) / self.step;
            self.pull[port] = self.mean[port] * missing - positions[self.ports[port]].primal - moved;
        }
        let offset = &mut self.multiplier_steps;
        for (index, column) in self.columns.iter().enumerate() {
            let place = &self.places[index * size..][..size];
            let ratio = column.pair.primal / column.pair.dual;
            for (((offset, pull), x), mean) in offset.iter_mut().zip(&mut self.pull).zip(place).zip(&self.mean) {
                *offset = x - column.mass * mean;
                *pull += column.pair.primal * x + column.drift * *offset;
            }
            self.spread.add_outer(ratio, offset);
        }
        self.spread.factor();

        let inverse_row = &mut self.multiplier_steps;
        for (port, &position) in self.ports.iter().enumerate() {
            inverse_row.fill(0.0);
            inverse_row[port] = 1.0;
            self.spread.solve(inverse_row);
            right[position] += self.multipliers[port] + dot(inverse_row, &self.pull);
            (0..=port).for_each(|other| matrix.add(position, self.ports[other], inverse_row[other]));
        }
    }

    /// Completes the block's step from that of the positions.
    pub(super) fn substitute(&mut self, position_steps: &[f64]) {
        let size = self.ports.len();
        (0..size).for_each(|port| self.multiplier_steps[port] = self.pull[port] - position_steps[self.ports[port]]);
        self.spread.solve(&mut self.multiplier_steps);
        self.floor_step = dot(&self.mean, &self.multiplier_steps) + self.shortfall / self.total;
        for (index, column) in self.columns.iter_mut().enumerate() {
            let change =
                dot(&self.places[index * size..][..size], &self.multiplier_steps) - column.mass * self.floor_step;
            column.pair.dual_step = change + column.miss;
            column.pair.primal_step = column.drift - change * column.pair.primal / column.pair.dual;
        }
    }

    pub(super) fn advance(&mut self, length: f64) {
        self.columns.iter_mut().for_each(|column| column.pair.advance(length));
        self.multipliers
            .iter_mut()
            .zip(&self.multiplier_steps)
            .for_each(|(multiplier, step)| *multiplier += length * step);
        self.floor += length * self.floor_step;
    }
}

fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}
