use super::*;
use crate::base::random::Random;
use crate::base::work::Meter;
use microlp::{ComparisonOp, OptimizationDirection};

const INFINITY: f64 = f64::INFINITY;

fn solve(lp: &mut Lp) -> LpStatus {
    let meter = Meter::default();
    meter.finish(lp.solve(INFINITY, usize::MAX, &meter))
}

/// The optimum by microlp: +∞ if infeasible, −∞ if unbounded, nothing if it fails.
fn peer_optimum(lp: &Lp) -> Option<f64> {
    let mut problem = microlp::Problem::new(OptimizationDirection::Minimize);
    let columns: Vec<_> =
        (0..lp.columns()).map(|j| problem.add_var(lp.cost(j), (lp.bounds(j).lo, lp.bounds(j).hi))).collect();
    for (entries, range) in (0..lp.rows()).map(|row| lp.row(row)) {
        let terms: Vec<_> = entries.iter().map(|&(column, a)| (columns[column], a)).collect();
        if range.is_point() {
            problem.add_constraint(&terms, ComparisonOp::Eq, range.lo);
        } else {
            problem.add_constraint(&terms, ComparisonOp::Ge, range.lo);
            problem.add_constraint(&terms, ComparisonOp::Le, range.hi);
        }
    }
    match problem.solve() {
        Ok(outcome) => outcome.into_solution().ok().map(|solution| solution.objective()),
        Err(microlp::Error::Infeasible) => Some(INFINITY),
        Err(microlp::Error::Unbounded) => Some(-INFINITY),
        Err(_) => None,
    }
}

/// Makes LPs around a point that most of their rows allow. Whole numbers make them degenerate.
struct Maker {
    random: Random,
    point: Vec<f64>,
    is_whole: bool,
    is_boxed: bool,
}

impl Maker {
    fn new(seed: u64, most_columns: usize) -> Self {
        let mut random = Random::new(seed);
        let point = (0..1 + random.below(most_columns)).map(|_| random.below(7) as f64 - 3.0).collect();
        Self { is_whole: random.below(2) == 0, is_boxed: random.below(2) == 0, random, point }
    }

    fn number(&mut self) -> f64 {
        let number = self.random.between(-4.0, 4.0);
        if self.is_whole { number.round() } else { number }
    }

    fn range(&mut self, around: f64, kinds: usize) -> Interval {
        let around = if self.is_whole { around } else { (around * 1024.0).round() / 1024.0 };
        let (lo, hi) = (around - self.number().abs(), around + self.number().abs());
        match self.random.below(kinds) {
            0 => Interval::point(around),
            1..6 => Interval::new(lo, hi),
            6 => Interval::ENTIRE,
            kind if kind % 2 == 0 => Interval::at_least(lo),
            _ => Interval::at_most(hi),
        }
    }

    fn bounds(&mut self, column: usize) -> Interval {
        self.range(self.point[column], if self.is_boxed { 6 } else { 10 })
    }

    fn row(&mut self) -> (Vec<(usize, f64)>, Interval) {
        let entries: Vec<_> =
            (0..1 + self.random.below(6)).map(|_| (self.random.below(self.point.len()), self.number())).collect();
        let miss = if self.random.below(4 * self.point.len()) == 0 { 5.0 * self.number() } else { 0.0 };
        let range = self.range(miss + entries.iter().map(|&(j, a)| a * self.point[j]).sum::<f64>(), 20);
        (entries, range)
    }

    fn lp(&mut self) -> Lp {
        let mut lp = Lp::new(self.point.len());
        for column in 0..lp.columns() {
            lp.set_cost(column, self.number());
            lp.set_bounds(column, self.bounds(column));
        }
        for _ in 0..self.random.below(3 * lp.columns()) {
            let (entries, range) = self.row();
            lp.add_row(&entries, range);
        }
        lp
    }

    fn edit(&mut self, lp: &mut Lp) {
        let column = self.random.below(lp.columns());
        let (entries, range) = self.row();
        match self.random.below(9) {
            0 | 1 => lp.set_bounds(column, self.bounds(column)),
            2 | 3 => lp.set_cost(column, self.number()),
            4 if lp.rows() > 0 => lp.replace_row(self.random.below(lp.rows()), &entries, range),
            5 => lp.retain_rows(&(0..lp.rows()).map(|_| self.random.below(10) > 0).collect::<Vec<_>>()),
            6 => {
                let mut basis = lp.basis();
                basis.columns[column] = [Position::Basic, Position::Lower, Position::Upper][self.random.below(3)];
                basis.rows.rotate_left(lp.rows() / 2);
                basis.rows.pop();
                lp.set_basis(&basis);
            }
            7 if lp.rows() > 0 => {
                self.point.push(0.0);
                let entry = (self.random.below(lp.rows()), self.number());
                lp.add_column(self.number(), self.bounds(lp.columns()), &[entry]);
            }
            _ => _ = lp.add_row(&entries, range),
        }
    }
}

/// Counts the solves, and those whose answer was right but unproven.
#[derive(Debug, Default)]
struct Tally {
    optimal: usize,
    infeasible: usize,
    unbounded: usize,
    unproven: usize,
}

impl Tally {
    fn check(&mut self, lp: &mut Lp, expected: f64, tolerance: f64, case: &str) {
        let status = solve(lp);
        let bound = lp.safe_bound();
        let slack = tolerance * (1.0 + expected.abs());
        let is_boxed = (0..lp.columns()).all(|column| lp.bounds(column).is_bounded());
        if expected == INFINITY {
            self.infeasible += 1;
            let is_proven = status == LpStatus::Infeasible && bound == INFINITY;
            assert!(is_proven || (status == LpStatus::Failed && !is_boxed), "{case}: {status:?}");
            self.unproven += usize::from(!is_proven);
        } else if expected == -INFINITY {
            self.unbounded += 1;
            assert_eq!((status, bound), (LpStatus::Unbounded, -INFINITY), "{case}");
            let slope: f64 = lp.ray().unwrap().iter().enumerate().map(|(j, change)| lp.cost(j) * change).sum();
            assert!(slope < 0.0, "{case}");
        } else {
            self.optimal += 1;
            assert_eq!(status, LpStatus::Optimal, "{case}");
            assert!((lp.objective() - expected).abs() <= slack, "{case}: {} for {expected}", lp.objective());
            assert!(bound <= expected + slack, "{case}: {bound} above {expected}");
            assert!(bound >= expected - slack || !is_boxed, "{case}: {bound} below {expected}");
            self.unproven += usize::from(bound < expected - slack);
        }
    }

    fn assert_broad_and_proven(&self) {
        println!("{self:?}");
        assert!(self.optimal > 100 && self.infeasible > 100 && self.unbounded > 10, "{self:?}");
        assert!(200 * self.unproven < self.optimal + self.infeasible, "{self:?}");
    }
}

#[test]
fn agrees_with_microlp_through_warm_edits() {
    let mut tally = Tally::default();
    for seed in 0..1500 {
        let mut maker = Maker::new(seed, if seed % 25 == 0 { 120 } else { 14 });
        let mut lp = maker.lp();
        for round in 0..10 {
            if let Some(expected) = peer_optimum(&lp) {
                tally.check(&mut lp, expected, 1e-6, &format!("seed {seed}, round {round}"));
            }
            (0..1 + round % 4).for_each(|_| maker.edit(&mut lp));
        }
    }
    tally.assert_broad_and_proven();
}

#[test]
fn rows_and_columns_of_any_scale_give_the_same_answer() {
    let mut tally = Tally::default();
    for seed in 0..4000 {
        let mut maker = Maker::new(seed, 20);
        let plain = maker.lp();
        let Some(expected) = peer_optimum(&plain) else { continue };
        let mut scale = |most: usize| 2f64.powi(maker.random.below(2 * most + 1) as i32 - most as i32);
        let units: Vec<f64> = (0..plain.columns()).map(|_| scale(12)).collect();
        let mut lp = Lp::new(0);
        for (column, unit) in units.iter().enumerate() {
            lp.add_column(plain.cost(column) / unit, plain.bounds(column) * *unit, &[]);
        }
        for (entries, range) in (0..plain.rows()).map(|row| plain.row(row)) {
            let factor = scale(25);
            lp.add_row(&entries.iter().map(|&(j, a)| (j, a * factor / units[j])).collect::<Vec<_>>(), range * factor);
        }
        tally.check(&mut lp, expected, 1e-5, &format!("seed {seed}"));
    }
    tally.assert_broad_and_proven();
}

#[test]
fn early_stops_and_probes_give_true_bounds() {
    let meter = Meter::default();
    let (mut cutoffs, mut probes) = (0, 0);
    for seed in 0..1500 {
        let mut maker = Maker::new(seed, 25);
        let mut lp = maker.lp();
        let Some(expected) = peer_optimum(&lp).filter(|optimum| optimum.is_finite()) else { continue };
        meter.finish(lp.solve(INFINITY, 2, &meter));
        assert!(lp.safe_bound() <= expected + 1e-6, "seed {seed}");
        if meter.finish(lp.solve(expected - 0.5, usize::MAX, &meter)) == LpStatus::Cutoff {
            cutoffs += 1;
            assert!((expected - 0.5..expected + 1e-6).contains(&lp.safe_bound()), "seed {seed}");
        }
        assert_eq!(meter.finish(lp.solve(expected + 0.5, usize::MAX, &meter)), LpStatus::Optimal, "seed {seed}");

        let before = (lp.basis(), lp.safe_bound(), lp.reduced_costs().to_vec());
        for column in (0..lp.columns()).take(4) {
            let bounds = lp.bounds(column).intersect(Interval::at_most(lp.values()[column] - 0.5));
            let mut child = lp.clone();
            child.set_bounds(column, bounds);
            let optimum = match solve(&mut child) {
                LpStatus::Optimal => child.objective(),
                _ => INFINITY,
            };
            let probe = meter.finish(lp.probe(column, bounds, INFINITY, 100, &meter));
            assert!(probe.safe_bound <= optimum + 1e-6, "seed {seed}");
            assert!(optimum == INFINITY || (probe.estimate - optimum).abs() < 1e-6, "seed {seed}");
            probes += 1;
        }
        assert_eq!(before, (lp.basis(), lp.safe_bound(), lp.reduced_costs().to_vec()), "seed {seed}");
        let iterations = lp.iterations();
        assert_eq!((solve(&mut lp), lp.iterations()), (LpStatus::Optimal, iterations), "seed {seed}");
    }
    assert!(cutoffs > 100 && probes > 1000);
}

#[test]
fn free_basic_columns_leave_the_bound_finite_and_true() {
    // The optimum is exactly 1/3, which the nearest f64 lies below.
    let mut lp = Lp::new(2);
    lp.set_cost(0, 1.0);
    lp.add_row(&[(0, 3.0), (1, 0.7)], Interval::at_least(1.0));
    lp.add_row(&[(0, 3.0), (1, -0.3)], Interval::at_least(1.0));
    assert_eq!(solve(&mut lp), LpStatus::Optimal);
    assert!((1.0 / 3.0 - 1e-12..=1.0 / 3.0).contains(&lp.safe_bound()));
}

#[test]
fn rows_that_meet_only_far_away_are_not_called_infeasible() {
    let mut lp = Lp::new(2);
    lp.add_row(&[(0, 1.0), (1, -1.0)], Interval::at_least(1.0));
    lp.add_row(&[(0, 1.0), (1, -1.0f64.next_up())], Interval::at_most(0.0));
    assert_ne!(solve(&mut lp), LpStatus::Infeasible);
    assert!(lp.safe_bound() <= 0.0);
}

#[test]
fn a_large_lp_pauses_often() {
    let (size, mut random) = (3000, Random::new(1));
    let mut lp = Lp::new(0);
    (0..size).for_each(|_| _ = lp.add_column(random.between(1.0, 2.0), Interval::NONNEGATIVE, &[]));
    for row in 0..4 * size {
        let entries = [(); 3].map(|()| ((row / 4 + random.below(20)) % size, random.between(0.5, 1.0)));
        lp.add_row(&entries, Interval::at_least(1.0));
    }
    let meter = Meter::default();
    let status = {
        let mut task = std::pin::pin!(lp.solve(INFINITY, usize::MAX, &meter));
        loop {
            let start = meter.spent();
            let poll = meter.advance(task.as_mut(), crate::base::work::SLICE);
            assert!(meter.spent() - start < 10 * crate::base::work::SLICE);
            if let std::task::Poll::Ready(status) = poll {
                break status;
            }
        }
    };
    println!("{} iterations {} work", lp.iterations(), meter.spent());
    assert_eq!(status, LpStatus::Optimal);
    assert!((lp.objective() - lp.safe_bound()).abs() < 1e-7 * lp.objective());
}

#[test]
fn a_refutation_holds_outside_the_bounds_that_it_refutes() {
    let (meter, mut checked) = (Meter::default(), 0);
    for seed in 0..1500 {
        let mut maker = Maker::new(seed, 15);
        let mut wide = maker.lp();
        if solve(&mut wide) != LpStatus::Optimal {
            continue;
        }
        let (mut narrow, cutoff) = (wide.clone(), wide.objective() + 1.0);
        (0..wide.columns()).step_by(3).for_each(|j| narrow.set_bounds(j, Interval::point(wide.bounds(j).middle())));
        let (entries, range) = maker.row();
        let local = narrow.add_row(&entries, range);
        if !matches!(meter.finish(narrow.solve(cutoff, usize::MAX, &meter)), LpStatus::Cutoff | LpStatus::Infeasible) {
            continue;
        }
        if let Some((weights, limit)) = narrow.refutation(cutoff, |row| row != local) {
            checked += 1;
            let activity: f64 = weights.iter().zip(wide.values()).map(|(weight, x)| weight.lo * x).sum();
            assert!(activity <= limit + 1e-7, "seed {seed}");
        }
    }
    assert!(checked > 100, "only {checked} refutations");
}

#[test]
fn a_tiny_cost_on_a_wide_range_is_not_lost_in_the_tolerance() {
    let mut lp = Lp::new(0);
    lp.add_column(1.0, Interval::UNIT, &[]);
    lp.add_column(-1e-14, Interval::new(0.0, 1e12), &[]);
    assert_eq!(solve(&mut lp), LpStatus::Optimal);
    assert!((lp.objective() + 0.01).abs() < 1e-12 && (lp.safe_bound() + 0.01).abs() < 1e-12);
}

#[test]
fn presolve_leaves_the_whole_lp_few_pivots() {
    let (meter, mut solved, mut pivots) = (Meter::default(), 0, [0, 0]);
    for seed in 0..120 {
        let mut fresh = Maker::new(seed, 300).lp();
        let mut plain = fresh.clone();
        let status = solve(&mut plain);
        if matches!(status, LpStatus::Optimal | LpStatus::Unbounded) {
            assert_eq!(meter.finish(fresh.solve_afresh(0.0, &meter)), status, "seed {seed}");
        }
        if status == LpStatus::Optimal && plain.rows() >= 50 {
            assert!((fresh.objective() - plain.objective()).abs() < 1e-6, "seed {seed}");
            (solved, pivots) = (solved + 1, [pivots[0] + plain.iterations(), pivots[1] + fresh.iterations()]);
        }
    }
    assert!(solved > 20 && 5 * pivots[1] < pivots[0], "{solved} solved in {pivots:?} pivots");
}
