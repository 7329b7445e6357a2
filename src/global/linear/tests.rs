use super::Program;
use crate::base::random::Random;
use crate::base::work::Meter;
use crate::relax::lp::LpStatus;
use crate::{Options, Problem, SolveResult, Status};
use serde_json::{Map, Value, json};

fn read(problem: &Value) -> Problem {
    Problem::from_json(&problem.to_string()).unwrap()
}

fn solve(problem: &Value) -> SolveResult {
    crate::solve(&read(problem), &Options::default()).unwrap()
}

fn sum(count: usize, term: impl FnMut(usize) -> String) -> String {
    (0..count).map(term).collect::<Vec<_>>().join(" + ")
}

/// An LP whose optimum is exactly `hundredths` / 100, since it is built around a point and multipliers that are both
/// feasible and complementary. It has free columns, and many zeros in both. Returns it and `hundredths`.
fn planted(seed: u64, columns: usize) -> (Value, i64) {
    let random = &mut Random::new(seed);
    let point: Vec<i64> = (0..columns).map(|_| (random.below(9) as i64 - 3).max(0)).collect();
    let (mut costs, mut rows) = (vec![0; columns], Vec::new());
    for _ in 0..columns {
        let entries: Vec<_> = (0..4).map(|_| (random.below(columns), random.below(199) as i64 - 99)).collect();
        let (is_equality, multiplier) = (random.below(2) == 0, random.below(3) as i64);
        let slack = if is_equality || multiplier > 0 { 0 } else { 50 * random.below(2) as i64 };
        entries.iter().for_each(|&(column, a)| costs[column] += multiplier * a);
        let side = entries.iter().map(|&(column, a)| a * point[column]).sum::<i64>() - slack;
        let body = sum(4, |k| format!("({}e-2)*x{}", entries[k].1, entries[k].0));
        rows.push(format!("{body} {} {side}e-2", if is_equality { "==" } else { ">=" }));
    }
    let mut variables = Map::new();
    for (column, &x) in point.iter().enumerate() {
        costs[column] += if x == 0 { 70 * random.below(2) as i64 } else { 0 };
        variables.insert(format!("x{column}"), if x > 2 { json!({}) } else { json!({ "min": 0 }) });
    }
    let objective = sum(columns, |column| format!("({}e-2)*x{column}", costs[column]));
    let optimum = costs.iter().zip(&point).map(|(cost, x)| cost * x).sum();
    (json!({ "variables": variables, "objective": objective, "constraints": rows }), optimum)
}

/// Whether the bound is at most `hundredths` / 100. The fused product has the sign of the true one.
fn is_true(bound: f64, hundredths: i64) -> bool {
    bound.mul_add(100.0, -hundredths as f64) <= 0.0
}

#[test]
fn tilted_bounds_are_true_and_nearly_always_tight() {
    let (meter, mut tight, mut rescued) = (Meter::default(), 0, 0);
    for seed in 0..200 {
        let (problem, hundredths) = planted(seed, 5 + seed as usize % 130);
        let mut lp = meter.finish(Program::of(&read(&problem).model.folded(), &meter)).unwrap().lp;
        meter.finish(lp.solve_afresh(0.0, &meter));
        let optimum = hundredths as f64 / 100.0;
        assert!((lp.objective() - optimum).abs() < 1e-5, "seed {seed}: {} for {optimum}", lp.objective());
        let (plain, tilted) = (lp.safe_bound(), meter.finish(lp.tilted_bound(&meter)));
        assert!(is_true(plain, hundredths) && is_true(tilted, hundredths), "seed {seed}: {plain}, {tilted}");
        tight += usize::from(tilted > optimum - 1e-3);
        rescued += usize::from(tilted.is_finite() && plain.is_infinite());
    }
    assert!(tight >= 195 && rescued >= 20, "{tight} tight, {rescued} rescued");
}

#[test]
fn free_columns_close_with_and_without_a_whole_number() {
    let (mut problem, hundredths) = planted(7, 300);
    for _ in 0..2 {
        let result = solve(&problem);
        assert_eq!(result.status, Status::Optimal, "{}", result.message);
        assert!(is_true(result.bound.unwrap(), hundredths));
        problem["variables"]["n"] = json!({ "type": "integer", "min": 0, "max": 9 });
        problem["constraints"].as_array_mut().unwrap().push(json!("2*n >= x0 + x1 + 1"));
    }
}

#[test]
fn a_row_that_asks_for_more_than_the_optimum_is_refuted_and_no_other() {
    let (meter, mut refuted) = (Meter::default(), 0);
    for seed in 0..60 {
        let (mut problem, hundredths) = planted(seed, 20 + 2 * seed as usize);
        let (objective, is_feasible) = (problem["objective"].take(), seed % 3 == 0);
        let row = format!("{} <= {}e-2", objective.as_str().unwrap(), hundredths - i64::from(!is_feasible));
        problem["constraints"].as_array_mut().unwrap().push(json!(row));
        problem["objective"] = json!("0");
        let mut lp = meter.finish(Program::of(&read(&problem).model.folded(), &meter)).unwrap().lp;
        let is_refuted = meter.finish(lp.solve_afresh(0.0, &meter)) == LpStatus::Infeasible;
        assert!(!(is_refuted && is_feasible), "seed {seed}");
        refuted += usize::from(is_refuted);
    }
    assert!(refuted >= 38, "only {refuted} of 40");
}

/// x0 gets a part u − v. If v is cheaper by a hair that no double shows, the LP is unbounded along u = v.
#[test]
fn a_ray_is_level_only_if_it_is_exactly_so() {
    let meter = Meter::default();
    for (seed, hair) in (0..30).flat_map(|seed| [(seed, "0"), (seed, "1e-18")]) {
        let (problem, _) = planted(seed, 30 + 3 * seed as usize);
        let mut problem: Value = problem.to_string().replace("*x0 ", "*(x0 + 0.3*u - 0.7*v) ").parse().unwrap();
        let objective = problem["objective"].as_str().unwrap();
        problem["objective"] = json!(format!("{objective} + 0.3*u - 0.7*v - w - {hair}*v"));
        problem["constraints"].as_array_mut().unwrap().push(json!("w == 0.3*u - 0.7*v"));
        problem["constraints"].as_array_mut().unwrap().push(json!("0 <= w <= 0.1"));
        (problem["variables"]["u"], problem["variables"]["v"]) = (json!({ "min": 0 }), json!({ "min": 0 }));
        problem["variables"]["w"] = json!({});
        let mut lp = meter.finish(Program::of(&read(&problem).model.folded(), &meter)).unwrap().lp;
        assert_eq!(meter.finish(lp.solve_afresh(0.0, &meter)), LpStatus::Optimal, "seed {seed}");
        assert_eq!(meter.finish(lp.tilted_bound(&meter)).is_finite(), hair == "0", "seed {seed}");
    }
}

#[test]
fn an_unbounded_lp_ends_at_its_root() {
    let (mut problem, _) = planted(3, 80);
    problem["variables"]["z"] = json!({ "min": 0 });
    problem["objective"] = json!(format!("{} - 0.1*z", problem["objective"].as_str().unwrap()));
    problem["constraints"].as_array_mut().unwrap().push(json!("0.3*z >= x0"));
    let result = solve(&problem);
    assert_eq!((result.status, result.nodes), (Status::Unbounded, 1), "{}", result.message);
}

#[test]
fn a_conflict_within_the_tolerance_is_forgiven() {
    let with_side = |side: &str| {
        let rows = ["x + 2*y >= 1".to_owned(), format!("x + 2*y + z <= {side}")];
        solve(&json!({ "variables": { "x": {}, "y": {}, "z": { "min": 0 } }, "objective": "z", "constraints": rows }))
    };
    assert_eq!((with_side("0.99").status, with_side("0.99").nodes), (Status::Infeasible, 1));
    assert_eq!(with_side("0.99999995").status, Status::Optimal);
}

#[test]
fn a_long_knapsack_takes_few_pivots() {
    let variables: Map<_, _> = (0..4000).map(|i| (format!("x{i}"), json!({ "min": 0, "max": 1 }))).collect();
    let (objective, row) = (sum(4000, |i| format!("(-{})*x{i}", i + 1)), sum(4000, |i| format!("x{i}")) + " <= 2000.5");
    let model = read(&json!({ "variables": variables, "objective": objective, "constraints": [row] })).model.folded();
    let meter = Meter::default();
    let mut lp = meter.finish(Program::of(&model, &meter)).unwrap().lp;
    meter.finish(lp.solve_afresh(0.0, &meter));
    assert_eq!(lp.objective(), -6_002_000.0);
    assert!(lp.iterations() < 20, "{} pivots", lp.iterations());
}

#[test]
fn rows_that_share_a_long_definition_are_left_to_lifting() {
    let variables: Map<_, _> = (0..400).map(|i| (format!("x{i}"), json!({ "min": 0, "max": 1 }))).collect();
    let rows: Vec<String> = (0..400).map(|i| format!("x{i} <= 0.1*total")).collect();
    let definitions = json!({ "total": sum(400, |i| format!("x{i}")) });
    let model =
        read(&json!({ "variables": variables, "definitions": definitions, "constraints": rows })).model.folded();
    let meter = Meter::default();
    assert!(meter.finish(Program::of(&model, &meter)).is_none());
}
