//! Admitting points, and what the best of them allows the search to discard.

use super::compiled::Compiled;
use super::goal::Goal;
use crate::base::interval::Interval;
use crate::base::work::Meter;
use crate::model::{FEASIBILITY, Solution};
use crate::relax::lift::dot;
use crate::search::Ledger;

/// How many of the points that it finds a block hands back.
const POOL_SIZE: usize = 8;
/// Points whose objectives differ by less than this share are taken for the same, and only the first is pooled.
const SAME_OBJECTIVE: f64 = 1e-6;

pub struct Incumbents<'a> {
    compiled: &'a Compiled,
    goal: &'a Goal,
    meter: &'a Meter,
    /// When this solve is the whole method and not a block.
    ledger: Option<&'a Ledger>,
    /// By variable: where a point may lie.
    allowed: Vec<Interval>,
    best: Option<Solution>,
    /// Whether `best` has changed since [`Incumbents::take_new`].
    is_new: bool,
    best_in_node: f64,
    /// The ledger's objective when it was last looked at.
    last_in_ledger: f64,
    /// A block's best points of this solve, the best first.
    pool: Vec<Solution>,
    /// The best point since it was last taken that is better in the closure than by the definitions.
    near_miss: Option<Solution>,
    candidate: Vec<f64>,
    values: Vec<f64>,
}

impl<'a> Incumbents<'a> {
    pub fn new(
        compiled: &'a Compiled,
        goal: &'a Goal,
        port_ranges: &[Interval],
        meter: &'a Meter,
        ledger: Option<&'a Ledger>,
    ) -> Self {
        let mut allowed = compiled.model.ranges();
        for (&port, &range) in compiled.ports.iter().zip(port_ranges) {
            allowed[port] = compiled.model.variables[port].kind.narrow(allowed[port].intersect(range));
        }
        allowed.iter_mut().zip(&compiled.model.variables).for_each(|(range, variable)| *range = variable.inner(*range));
        Self {
            compiled,
            goal,
            meter,
            ledger,
            allowed,
            best: None,
            is_new: false,
            best_in_node: f64::INFINITY,
            last_in_ledger: f64::INFINITY,
            pool: Vec::new(),
            near_miss: None,
            candidate: Vec::new(),
            values: Vec::new(),
        }
    }

    pub fn allowed(&self) -> &[Interval] {
        &self.allowed
    }

    pub fn best(&self) -> Option<&Solution> {
        self.best.as_ref()
    }

    /// The best point's, with the query's costs, or infinity.
    pub fn objective(&self) -> f64 {
        self.best.as_ref().map_or(f64::INFINITY, |best| best.objective)
    }

    /// See [`Goal::ceiling`].
    pub fn ceiling(&self) -> f64 {
        self.goal.ceiling(self.objective())
    }

    /// See [`Goal::cutoff`].
    pub fn cutoff(&self) -> f64 {
        self.goal.cutoff(self.objective())
    }

    pub fn has_new(&self) -> bool {
        self.is_new
    }

    /// The best point, if it has changed since the last call.
    pub fn take_new(&mut self) -> Option<&Solution> {
        self.best.as_ref().filter(|_| std::mem::take(&mut self.is_new))
    }

    /// Takes up a better point that another method has given to the ledger.
    pub fn begin_node(&mut self) {
        let units = &self.compiled.units;
        if let Some(ledger) = self.ledger.filter(|ledger| ledger.objective() < self.last_in_ledger) {
            self.last_in_ledger = ledger.objective();
            if ledger.objective() < self.objective() * units.objective {
                self.offer_starts(ledger.incumbent().map(|best| units.to_restated(&best.point)).iter());
            }
        }
        self.best_in_node = f64::INFINITY;
    }

    /// The least objective of the points offered since [`Incumbents::begin_node`].
    pub fn best_in_node(&self) -> f64 {
        self.best_in_node
    }

    /// Tries points that were known before the solve. They stay out of the pool.
    pub fn offer_starts<'p>(&mut self, starts: impl Iterator<Item = &'p Vec<f64>>) {
        for point in starts {
            self.offer_exactly(point).or_else(|| self.offer(point));
        }
        self.pool.clear();
    }

    /// Tries the variables at the start of `guess`, rounded and clamped. Gives their objective if they are feasible.
    pub fn offer(&mut self, guess: &[f64]) -> Option<f64> {
        let Compiled { model, lifted, .. } = self.compiled;
        let mut point = std::mem::take(&mut self.candidate);
        point.clear();
        let allowed = model.variables.iter().zip(&self.allowed);
        point.extend(allowed.zip(guess).map(|((variable, &range), &x)| variable.kind.nearest(x, range)));
        if !lifted.eliminated.is_empty() {
            lifted.complete(&mut point);
            point.truncate(lifted.variables);
            for &(variable, _) in &lifted.eliminated {
                point[variable] = self.allowed[variable].clamp(point[variable]);
            }
        }
        let objective = self.admit(&mut point);
        self.candidate = point;
        objective
    }

    /// Like [`Incumbents::offer`], for a point that is taken as it is.
    pub fn offer_exactly(&mut self, point: &[f64]) -> Option<f64> {
        self.admit(&mut point.to_vec())
    }

    pub fn take_near_miss(&mut self) -> Option<Solution> {
        self.near_miss.take()
    }

    /// Helper variables are left off the point that is kept.
    fn admit(&mut self, point: &mut [f64]) -> Option<f64> {
        let (searched, own) = (&self.compiled.model, self.compiled.source().variables.len());
        let objective = self.judge(&mut point[..own]);
        if self.compiled.cases.is_some() && point.len() == searched.variables.len() {
            self.meter.charge(12 * searched.graph.nodes().len());
            searched.graph.evaluate(point, &mut self.values);
            let promised = self.values[searched.objective.index()] + dot(&self.goal.costs.entries, point);
            let to_beat = self.near_miss.as_ref().map_or(f64::INFINITY, |missed| missed.objective).min(self.cutoff());
            if promised < to_beat
                && searched.rows.iter().all(|row| searched.holds_within(FEASIBILITY, row, &self.values))
            {
                self.near_miss = Some(Solution { point: point.to_vec(), objective: promised });
            }
        }
        objective
    }

    fn judge(&mut self, point: &mut [f64]) -> Option<f64> {
        let (Compiled { ports, tolerances, .. }, model) = (self.compiled, self.compiled.source());
        self.meter.charge(50 + 12 * model.graph.nodes().len());
        let objective = model.admit(point, &mut self.values)? + dot(&self.goal.costs.entries, point);
        if !ports.iter().all(|&port| self.allowed[port].contains(point[port])) {
            return None;
        }
        if !model.rows.iter().zip(tolerances).all(|(row, &tolerance)| model.holds_within(tolerance, row, &self.values))
        {
            return None;
        }
        if objective < self.objective() {
            if let Some(ledger) = self.ledger {
                ledger.offer(&self.compiled.units.to_original(point))?;
            }
            self.best = Some(Solution { point: point.to_vec(), objective });
            self.is_new = true;
        }
        self.best_in_node = self.best_in_node.min(objective);
        if !ports.is_empty() {
            self.add_to_pool(point, objective);
        }
        Some(objective)
    }

    fn add_to_pool(&mut self, point: &[f64], objective: f64) {
        let rank = self.pool.partition_point(|pooled| pooled.objective < objective);
        let is_same = |pooled: &Solution| (pooled.objective - objective).abs() <= SAME_OBJECTIVE * objective.abs();
        if rank < POOL_SIZE && !self.pool.iter().any(is_same) {
            self.pool.insert(rank, Solution { point: point.to_vec(), objective });
            self.pool.truncate(POOL_SIZE);
        }
    }

    /// The best point, and the pool.
    pub fn into_solutions(self) -> (Option<Solution>, Vec<Solution>) {
        (self.best, self.pool)
    }
}
