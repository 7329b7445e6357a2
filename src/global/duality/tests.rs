use super::lagrangian;
use crate::base::random::Random;
use crate::base::work::Meter;
use crate::local::LocalResult;
use crate::{Options, Problem, Status};
use serde_json::{Value, json};

fn read(problem: &Value) -> Problem {
    Problem::from_json(&problem.to_string()).unwrap()
}

fn sum(count: usize, term: impl Fn(usize) -> String) -> String {
    (0..count).map(term).collect::<Vec<_>>().join(" + ")
}

fn variables(count: usize, declaration: &Value) -> Value {
    (0..count).map(|i| (format!("x{i}"), declaration.clone())).collect::<serde_json::Map<_, _>>().into()
}

#[track_caller]
fn assert_closes_at_once(problem: &Value, optimum: f64) {
    let result = crate::solve(&read(problem), &Options { node_limit: Some(1), ..Options::default() }).unwrap();
    assert_eq!((result.status, result.nodes), (Status::Optimal, 1), "{:?} to {:?}", result.objective, result.bound);
    assert!((result.objective.unwrap() - optimum).abs() <= 1e-6 * optimum.abs(), "{:?}", result.objective);
}

/// xᵀQx for a ring with 1 on the diagonal and 0.1 beside it, which is 1.2 / n at the centre of the simplex.
fn risk(count: usize) -> String {
    sum(count, |i| format!("x{i}*x{i} + 0.2*x{i}*x{}", (i + 1) % count))
}

fn portfolio(count: usize, objective: &str) -> Value {
    let budget = sum(count, |i| format!("x{i}")) + " == 1";
    json!({ "variables": variables(count, &json!({ "min": 0, "max": 1 })), "objective": objective, "constraints": [budget] })
}

#[test]
fn a_large_sparse_quadratic_needs_no_tree() {
    assert_closes_at_once(&portfolio(600, &risk(600)), 1.2 / 600.0);
}

#[test]
fn a_volatility_and_a_sharpe_ratio_need_no_tree() {
    assert_closes_at_once(&portfolio(30, &format!("sqrt({})", risk(30))), 0.2);
    let gain = sum(30, |i| format!("0.1*x{i}"));
    assert_closes_at_once(&portfolio(30, &format!("-({gain} - 0.02)/sqrt({})", risk(30))), -0.4);
}

#[test]
fn a_log_sum_exp_needs_no_tree() {
    assert_closes_at_once(&portfolio(40, &format!("log({})", sum(40, |i| format!("exp(40*x{i})")))), 1.0 + 40f64.ln());
}

#[test]
fn strict_convexity_stands_in_for_bounds() {
    let objective = format!("{} - {}", risk(500), sum(500, |i| format!("2.4*x{i}")).replace('+', "-"));
    assert_closes_at_once(&json!({ "variables": variables(500, &json!({})), "objective": objective }), -600.0);
}

/// The estimators' part alone is level along x0 = x1, but the rest of the Lagrangian is not.
#[test]
fn a_part_of_the_lagrangian_fixes_no_variable() {
    let problem = json!({ "variables": variables(2, &json!({})), "objective": "exp(x0 - x1) + x0^2 + x1^2" });
    let (model, meter) = (read(&problem).model.folded(), Meter::default());
    let point = vec![-0.283_571_645, 0.283_571_645];
    let solution = LocalResult { point, objective: 0.0, feasible: true, converged: true, multipliers: Vec::new() };
    let bound = meter.finish(lagrangian::bound(&model, &model.ranges(), &solution, &meter)).unwrap();
    assert!((0.727_969..0.727_969_1).contains(&bound), "{bound}");

    // Too high a bound there would pass the local optimum at z = −1 for the global one.
    let declared = json!({ "x": {}, "y": {}, "z": { "min": -1, "max": 1.02, "start": -0.9 } });
    let problem = read(&json!({ "variables": declared, "objective": "exp(x - y) + x^2 + y^2 - z^4" }));
    let objective = crate::solve(&problem, &Options::default()).unwrap().objective.unwrap();
    assert!((objective + 0.354_463).abs() < 1e-4, "{objective}");
}

/// A slope of 1e-7 over a range of 1 would cost the bound ten times as much.
#[test]
fn curvature_makes_up_for_a_point_that_is_a_little_off() {
    let (model, meter) = (read(&portfolio(100, &risk(100))).model.folded(), Meter::default());
    let point = (0..100).map(|i| 0.01 + 1e-7 * f64::from(i % 2)).collect();
    let solution = LocalResult { point, objective: 0.0, feasible: true, converged: true, multipliers: vec![-0.024] };
    let bound = meter.finish(lagrangian::bound(&model, &model.ranges(), &solution, &meter)).unwrap();
    assert!((0.012 - 1e-9..=0.012).contains(&bound), "{bound}");
}

/// Whatever the point and the multipliers, and whether or not the problem is convex.
#[test]
fn no_feasible_point_is_below_the_bound() {
    let terms = [
        "x0*x1",
        "(x0 - 0.3*x2)^2",
        "x2*x2",
        "exp(x1 - x2)",
        "x0*log(x0 + 2.1)",
        "sin(3*x1)",
        "x0*x1*x2",
        "sqrt(x0*x0 + 0.7*x0*x1 + x1*x1)",
        "sqrt(x0*x0 + 2.5*x0*x2 + x2*x2 + 3)",
        "log(0.5 + exp(x0) + 2*exp(x1*x2))",
    ];
    let (random, meter, mut tight) = (&mut Random::new(1), Meter::default(), 0);
    for _ in 0..600 {
        let mut expression = |count| {
            let term = |_| format!("({:.2})*{}", random.between(-0.5, 2.0), terms[random.below(terms.len())]);
            (0..count).map(term).collect::<Vec<_>>().join(" + ")
                + &format!(" + {:.2}*x{}", random.unit(), random.below(3))
        };
        let (objective, row) = (expression(3), expression(1) + " <= 1.5");
        let declared = variables(3, &json!({ "min": -1.1, "max": 0.9 }));
        let model =
            read(&json!({ "variables": declared, "objective": objective, "constraints": [row] })).model.folded();
        let draw = |random: &mut Random| (0..3).map(|_| random.between(-1.3, 1.1).clamp(-1.1, 0.9)).collect::<Vec<_>>();
        let feasible = (0..400).map(|_| draw(random)).filter_map(|x| Some((model.check(&x, &mut Vec::new())?, x)));
        let Some((least, best)) = feasible.min_by(|a, b| a.0.total_cmp(&b.0)) else { continue };
        for (point, multiplier) in [(best, 0.0), (draw(random), random.between(-1.0, 1.0))] {
            let solution =
                LocalResult { point, objective: 0.0, feasible: true, converged: true, multipliers: vec![multiplier] };
            let bound = meter.finish(lagrangian::bound(&model, &model.ranges(), &solution, &meter));
            assert!(bound.is_none_or(|bound| bound <= least + 1e-12), "{objective}, {row}: {bound:?} > {least}");
            tight += usize::from(bound.is_some_and(|bound| bound > least - 0.5));
        }
    }
    assert!(tight > 100, "only {tight} bounds were near");
}
