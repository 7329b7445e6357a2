//! The LP of a search: the model's linear rows, and the cuts that have lately been of use.

mod estimators;

use super::Cut;
use super::layout::Layout;
use crate::base::interval::{Interval, larger};
use crate::base::work::Meter;
use crate::relax::lift::{Affine, Lifted, LinearRow, Sides};
use crate::relax::lp::{Basis, Lp, LpStatus, Position};
use std::rc::Rc;

/// A weight this much smaller than its row's largest is moved into the row's range, where its column's range allows.
const NEGLIGIBLE: f64 = 1e-11;
/// A cut must be violated by this share of its largest weight, or the LP would not notice it.
const NOTICEABLE: f64 = 2e-9;
/// The share of a value that the LP's steps may have lost in rounding.
const ROUNDING: f64 = 1e-13;
/// A row with a larger weight, or with both ends further out, would only upset the LP.
const LARGEST_WEIGHT: f64 = 1e30;
const FARTHEST_END: f64 = 1e40;

#[derive(Clone)]
pub struct Relaxation {
    pub lp: Lp,
    /// The last solution, by lifted column. Columns that are not in the LP lie somewhere in their ranges.
    pub point: Vec<f64>,
    lifted: Rc<Lifted>,
    layout: Layout,
    /// The LP's rows after the fixed ones.
    cuts: Vec<Held>,
    /// The columns that have estimators.
    curved: Vec<usize>,
    /// The box for which the LP's bounds and recipes are written.
    loaded: Vec<Interval>,
    /// The part of the objective that is not in the LP's costs.
    offset: Interval,
    row: LinearRow,
    bounds: Vec<Interval>,
    flags: Vec<bool>,
    candidates: Vec<Cut>,
}

#[derive(Clone)]
struct Held {
    cut: Cut,
    /// For how many solves it has been slack.
    idle: u16,
}

/// The cuts and the basis at a node, from which its children start.
pub struct Snapshot {
    cuts: Vec<Cut>,
    basis: Basis,
}

impl Snapshot {
    pub fn bytes(&self) -> usize {
        100 + self.cuts.len() * size_of::<Cut>() + self.basis.columns.len() + self.basis.rows.len()
    }
}

impl Relaxation {
    pub fn new(lifted: Rc<Lifted>) -> Self {
        let (layout, rows) = Layout::new(&lifted);
        let mut lp = Lp::new(layout.owners.len());
        for row in rows.iter().filter(|row| !row.entries.is_empty() || !row.sides().contains(0.0)) {
            lp.add(row);
        }
        let is_curved =
            |&index: &usize| lifted.columns[index].op.is_nonlinear() && lifted.columns[index].relaxed != Sides::NONE;
        Self {
            lp,
            point: lifted.ranges.iter().map(|range| range.middle()).collect(),
            curved: (0..lifted.columns.len()).filter(is_curved).collect(),
            loaded: vec![Interval::EMPTY; lifted.columns.len()],
            cuts: Vec::new(),
            offset: Interval::ZERO,
            row: LinearRow::default(),
            bounds: Vec::new(),
            flags: Vec::new(),
            candidates: Vec::new(),
            layout,
            lifted,
        }
    }

    /// The nonlinear columns that the LP estimates.
    pub fn curved(&self) -> &[usize] {
        &self.curved
    }

    /// By LP column, the lifted column that it is.
    pub fn owners(&self) -> &[usize] {
        &self.layout.owners
    }

    /// The LP column that a lifted column is, or is a multiple of.
    pub fn place(&self, column: usize) -> Option<usize> {
        self.layout.places[column].map(|place| place.index)
    }

    /// The rows before this one are the model's own.
    pub fn first_cut(&self) -> usize {
        self.lp.rows() - self.cuts.len()
    }

    /// After the LP has ruled its box out, the sum of rows that did so, less those that hold only in that box.
    pub fn refutation(&mut self, ceiling: f64, root: &[Interval]) -> Option<(&[Interval], f64)> {
        let (first, ceiling) = (self.first_cut(), self.without_offset(ceiling));
        let holds_at_root = |row: usize| match row.checked_sub(first).map(|index| &self.cuts[index].cut) {
            Some(Cut::Local(_)) => false,
            Some(Cut::Recipe(recipe)) => !recipe.depends_on(&self.lifted, |column| self.loaded[column] != root[column]),
            _ => true,
        };
        self.lp.refutation(ceiling, holds_at_root)
    }

    pub fn set_objective(&mut self, objective: &Affine) {
        // Only a column with no bound can make a proof need the true costs.
        let is_open = !self.layout.owners.iter().all(|&column| self.lifted.ranges[column].is_bounded());
        let exactly = is_open && (objective.rounding.exact.is_some() || objective.rounding.is_none());
        let costs = self.layout.place_objective(objective, exactly).expect("the objective's columns are in the LP");
        self.offset = costs.offset();
        self.lp.set_costs(&costs);
    }

    /// From a value of the LP's objective to one of the lifted objective, rounded down.
    pub fn with_offset(&self, bound: f64) -> f64 {
        crate::base::interval::round::add_down(bound, self.offset.lo)
    }

    /// From a value of the lifted objective to one of the LP's, rounded up.
    pub fn without_offset(&self, ceiling: f64) -> f64 {
        crate::base::interval::round::add_up(ceiling, -self.offset.lo)
    }

    /// Brings the bounds and the recipes to a new box. Local cuts stay, so it must lie within theirs.
    pub fn load(&mut self, ranges: &[Interval], meter: &Meter) {
        let mut changed = std::mem::take(&mut self.flags);
        changed.clear();
        changed.extend(self.loaded.iter().zip(ranges).map(|(old, new)| old != new));
        self.load_bounds(ranges);
        let first = self.first_cut();
        for index in 0..self.cuts.len() {
            if let Cut::Recipe(recipe) = self.cuts[index].cut
                && recipe.depends_on(&self.lifted, |column| changed[column])
            {
                meter.charge(100);
                self.write_or_blank(&Cut::Recipe(recipe));
                self.lp.replace(first + index, &self.row);
            }
        }
        meter.charge(6 * ranges.len() + 6 * self.cuts.len());
        self.flags = changed;
    }

    fn load_bounds(&mut self, ranges: &[Interval]) {
        self.loaded.copy_from_slice(ranges);
        self.layout.bounds(ranges, &mut self.bounds);
        for (index, &bounds) in self.bounds.iter().enumerate() {
            if self.lp.bounds(index) != bounds {
                self.lp.set_bounds(index, bounds);
            }
        }
    }

    /// Puts the LP's form of a cut in `self.row`. False if it has none that an LP could use.
    fn write(&mut self, cut: &Cut) -> bool {
        cut.write(&self.lifted, &self.loaded, &mut self.row) && self.place_row()
    }

    fn write_or_blank(&mut self, cut: &Cut) {
        if !self.write(cut) {
            self.row.clear();
        }
    }

    fn place_row(&mut self) -> bool {
        if !self.layout.place_row(&mut self.row) {
            return false;
        }
        let largest = self.row.entries.iter().fold(0.0, |largest, entry| larger(largest, entry.1.abs()));
        self.row.drop_terms(|index, weight| {
            let range = (weight.abs() < NEGLIGIBLE * largest).then(|| self.lifted.ranges[self.layout.owners[index]])?;
            (weight.abs() * range.width() < NOTICEABLE * largest).then_some(range)
        });
        let LinearRow { entries, range, .. } = &self.row;
        entries.iter().all(|entry| entry.1.is_finite())
            && largest < LARGEST_WEIGHT
            && (range.lo.abs() < FARTHEST_END || range.hi.abs() < FARTHEST_END)
    }

    /// Adds a cut for the loaded box, whether or not it is violated.
    pub fn add(&mut self, cut: Cut) -> bool {
        let is_usable = self.write(&cut);
        if is_usable {
            self.push(cut);
        }
        is_usable
    }

    /// Adds a cut if the last solution violates it.
    pub fn add_if_violated(&mut self, cut: Cut) -> bool {
        let is_violated =
            cut.write(&self.lifted, &self.loaded, &mut self.row) && self.violation() > 0.0 && self.place_row();
        if is_violated {
            self.push(cut);
        }
        is_violated
    }

    /// How far `self.row`, over the lifted columns, is violated beyond what the LP's tolerance would hide.
    fn violation(&self) -> f64 {
        let (mut activity, mut noise) = (0.0, 0.0);
        for &(column, weight) in &self.row.entries {
            activity += weight * self.point[column];
            noise = larger(
                noise,
                weight.abs()
                    * (NOTICEABLE * self.loaded[column].magnitude().min(1.0) + ROUNDING * self.point[column].abs()),
            );
        }
        self.row.range.distance(activity) - noise
    }

    fn push(&mut self, cut: Cut) {
        self.lp.add(&self.row);
        self.cuts.push(Held { cut, idle: 0 });
    }

    /// Solves the LP, stopping early once its bound passes `ceiling`. Gives the status and a proven bound.
    pub async fn solve(&mut self, ceiling: f64, meter: &Meter) -> (LpStatus, f64) {
        let limit = 1000 + 20 * (self.lp.rows() + self.lp.columns());
        let status = self.lp.solve(self.without_offset(ceiling), limit, meter).await;
        let bound = match self.lp.safe_bound() {
            f64::NEG_INFINITY if status == LpStatus::Optimal => Box::pin(self.lp.rescued_bound(meter)).await,
            bound => bound,
        };
        if !matches!(status, LpStatus::Infeasible | LpStatus::Cutoff) {
            self.read_point(0.0);
            let first = self.first_cut();
            for (index, held) in self.cuts.iter_mut().enumerate() {
                held.idle = if self.lp.is_row_basic(first + index) { held.idle.saturating_add(1) } else { 0 };
            }
        }
        meter.charge(4 * self.point.len() + 2 * self.cuts.len());
        (status, self.with_offset(bound))
    }

    /// Sets `point` to the LP's solution, moved by `distance` along its ray if it has one.
    pub fn read_point(&mut self, distance: f64) {
        let (values, ray) = (self.lp.values(), self.lp.ray().filter(|_| distance > 0.0));
        for ((x, place), range) in self.point.iter_mut().zip(&self.layout.places).zip(&self.loaded) {
            let value = place.map_or(0.0, |place| {
                place.scale * (values[place.index] + ray.map_or(0.0, |ray| distance * ray[place.index])) + place.offset
            });
            *x = range.clamp(if value.is_finite() { value } else { 0.0 });
        }
    }

    /// Drops the cuts that have been slack for more than `solves` solves.
    pub fn drop_idle(&mut self, solves: u16) {
        self.retain(|held| held.idle <= solves);
    }

    /// Drops the cuts that do not hold for every box and objective.
    pub fn drop_local(&mut self) {
        self.retain(|held| !matches!(held.cut, Cut::Root(_) | Cut::Local(_)));
    }

    /// Drops one row that was added as a local cut.
    pub fn drop_row(&mut self, row: &Rc<LinearRow>) {
        self.retain(|held| !matches!(&held.cut, Cut::Local(other) if Rc::ptr_eq(other, row)));
    }

    fn retain(&mut self, keep: impl Fn(&Held) -> bool) {
        if !self.cuts.iter().all(&keep) {
            let first = self.first_cut();
            self.flags.clear();
            self.flags.extend(std::iter::repeat_n(true, first).chain(self.cuts.iter().map(&keep)));
            self.lp.retain_rows(&self.flags);
            self.cuts.retain(keep);
        }
    }

    /// Leaves out the cuts that have been slack for more than `solves` solves.
    pub fn snapshot(&self, solves: u16) -> Snapshot {
        let (mut basis, first) = (self.lp.basis(), self.first_cut());
        let is_kept = |index: usize, position| self.cuts[index].idle <= solves || position != Position::Basic;
        let kept = || (0..self.cuts.len()).filter(|&index| is_kept(index, basis.rows[first + index]));
        let cuts = kept().map(|index| self.cuts[index].cut.clone()).collect();
        basis.rows = basis.rows[..first].iter().copied().chain(kept().map(|index| basis.rows[first + index])).collect();
        Snapshot { cuts, basis }
    }

    /// Goes back to a snapshot, with its recipes written for `ranges`.
    pub fn restore(&mut self, snapshot: &Snapshot, ranges: &[Interval], meter: &Meter) {
        self.retain(|_| false);
        self.load_bounds(ranges);
        for cut in &snapshot.cuts {
            self.write_or_blank(cut);
            self.push(cut.clone());
        }
        self.lp.set_basis(&snapshot.basis);
        meter.charge(6 * ranges.len() + 150 * self.cuts.len());
    }

    /// By lifted column: how fast the bound would rise if the column were pushed towards what it stands for.
    /// That is the force with which its estimators and its own range hold it.
    pub fn tensions(&self, tensions: &mut Vec<f64>) {
        tensions.clear();
        tensions.resize(self.loaded.len(), 0.0);
        let first = self.first_cut();
        for (index, held) in self.cuts.iter().enumerate().filter(|(_, held)| held.idle == 0) {
            let (entries, _) = self.lp.row(first + index);
            let estimated = match &held.cut {
                Cut::Recipe(recipe) => recipe.column(),
                Cut::Global(row) | Cut::Root(row) | Cut::Local(row) => row.entries.last().map(|entry| entry.0),
            };
            for &(place, weight) in entries {
                let column = self.layout.owners[place];
                if estimated.is_none_or(|estimated| estimated == column) {
                    tensions[column] += self.lp.dual(first + index) * weight;
                }
            }
        }
        for (&column, cost) in self.layout.owners.iter().zip(self.lp.reduced_costs()) {
            tensions[column] = (tensions[column] + cost.middle()).abs();
        }
    }
}
