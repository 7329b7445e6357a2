use super::program::Program;
use super::{Derivatives, LocalQuery, LocalResult, LocalSolver, Tangent};
use crate::base::interval::Interval;
use crate::base::random::Random;
use crate::base::work::Meter;
use crate::model::Model;
use crate::model::Problem;

fn model(variables: &str, objective: &str, constraints: &[&str]) -> Model {
    let text =
        format!(r#"{{ "variables": {{ {variables} }}, "objective": {objective:?}, "constraints": {constraints:?} }}"#);
    Problem::from_json(&text).unwrap().model
}

fn query<'a>(start: &'a [f64], ranges: &'a [Interval]) -> LocalQuery<'a> {
    LocalQuery { start, ranges, costs: &[], proximal: &[], work_limit: u64::MAX }
}

fn solve(model: &Model, start: &[f64]) -> LocalResult {
    let meter = Meter::default();
    meter.finish(LocalSolver::new(model).solve(&query(start, &model.ranges()), &meter))
}

#[track_caller]
fn assert_optimum(result: &LocalResult, wanted: f64) {
    assert!(result.feasible && result.converged, "{result:?}");
    assert!((result.objective - wanted).abs() <= 2e-8 * wanted.abs().max(1.0), "{result:?} is not {wanted}");
}

const FREE: &str = r#""x": {}, "y": {}"#;
const POSITIVE: &str = r#""x": { "min": 0 }, "y": { "min": 0 }"#;

#[test]
fn reaches_known_optima_from_awkward_starts() {
    type Case<'a> = (&'a str, &'a str, &'a [&'a str], [f64; 2], f64);
    let cases: [Case; 12] = [
        (FREE, "100*(y - x^2)^2 + (1 - x)^2", &[], [-1.2, 1.0], 0.0),
        (FREE, "x + y", &["x^2 + y^2 == 2"], [0.3, -4.0], -2.0),
        // Outside the domain, and infinitely steep at its edge.
        (FREE, "x^2 + y^2 - 4*log(x - y)", &[], [-3.0, 5.0], 2.0 - 4.0 * 2f64.ln()),
        (POSITIVE, "sqrt(x) + y - 2*sqrt(y)", &[], [1.0, 0.0], -1.0),
        (FREE, "exp(x) - x + 1/y^2 + y^2", &[], [900.0, 0.0], 3.0),
        // Kinks.
        (FREE, "abs(x - 30) + 2*abs(x + y) + abs(y)/2", &[], [-70.0, 9.0], 15.0),
        (FREE, "max(x, y, 3 - x - y)", &["min(x, y) >= -5"], [8.0, -9.0], 1.0),
        // Dependent rows, and rows that leave no interior.
        (FREE, "x^2 + y^2", &["x + y == 2", "2*x + 2*y == 4", "(x + y)^2 == 4"], [5.0, 0.0], 2.0),
        (FREE, "x^2 + y^2", &["x + y <= 2", "x + y >= 2"], [5.0, 0.0], 2.0),
        (POSITIVE, "(x - 1)^2 + (y - 2)^2", &["x*y == 0"], [0.5, 3.0], 1.0),
        // Bad scaling.
        (POSITIVE, "-x - 1e6*y", &["1e-12*x^2 + y^2 <= 2"], [0.0, 0.0], -2e6),
        (FREE, "y", &["y == 1e7*(x - 2)^2 + 5e6"], [0.0, 0.0], 5e6),
    ];
    for (variables, objective, constraints, start, wanted) in cases {
        println!("{objective} {constraints:?}");
        assert_optimum(&solve(&model(variables, objective, constraints), &start), wanted);
    }
}

#[test]
fn rows_that_drop_out_keep_their_multipliers() {
    let variables = r#""x": { "min": 0, "max": 9 }, "y": { "min": 0, "max": 9 }, "z": { "min": 0, "max": 0 }, "u": {}"#;
    let rows = ["x + y <= 10*z", "z*(x - u) == 0", "2*u <= 2 + x"];
    let result = solve(&model(variables, "-3*x - 5*y + (u - 4)^2", &rows), &[1.0; 4]);
    assert_optimum(&result, 9.0);
    assert_eq!(result.point, [0.0, 0.0, 0.0, 1.0]);
    // u gives 2·(1 − 4) + 2·3 = 0, and then x needs −3 − 3 + 6 ≥ 0.
    for (found, wanted) in result.multipliers.iter().zip([6.0, 0.0, 3.0]) {
        assert!((found - wanted).abs() < 1e-6, "{result:?}");
    }
}

#[test]
fn one_solver_takes_new_costs_ranges_and_proximal_terms() {
    let model = model(FREE, "x^2", &["y >= x^2 - 100"]);
    let (mut solver, meter) = (LocalSolver::new(&model), Meter::default());
    let free = [Interval::ENTIRE; 2];
    let pulled =
        LocalQuery { costs: &[-2.0, 0.0], proximal: &[(1, 1.0, 1.0), (1, 3.0, 5.0)], ..query(&[0.0; 2], &free) };
    assert_optimum(&meter.finish(solver.solve(&pulled, &meter)), -1.0 + 9.0 + 3.0);
    let fixed = LocalQuery { ranges: &[Interval::point(3.0), Interval::at_most(0.0)], ..pulled };
    assert_optimum(&meter.finish(solver.solve(&fixed, &meter)), 3.0 + 1.0 + 75.0);
    assert_optimum(&meter.finish(solver.solve(&pulled, &meter)), 11.0);
}

#[test]
fn an_infeasible_problem_ends_soon_at_its_least_violation() {
    let model = model(FREE, "x", &["x^2 + y^2 <= 1", "x + y >= 4"]);
    let (mut solver, meter, ranges) = (LocalSolver::new(&model), Meter::default(), model.ranges());
    assert!(!meter.finish(solver.solve(&query(&[0.0, 3.0], &ranges), &meter)).feasible);
    assert!(meter.spent() < 200_000);
    let LocalResult { feasible, converged, point, multipliers, .. } =
        meter.finish(solver.restore(&query(&[0.0, 3.0], &ranges), &meter));
    assert!(!feasible && converged && multipliers[0] > 0.0 && multipliers[1] < 0.0);
    for x in point {
        assert!((2.0 * x * multipliers[0] + multipliers[1]).abs() < 1e-6 * multipliers[0]);
    }
}

#[test]
fn projection_stays_near_its_start() {
    let model = model(POSITIVE, "x", &["x*y == 4", "x - y <= 0"]);
    let meter = Meter::default();
    let result = meter.finish(LocalSolver::new(&model).project(&query(&[2.02, 1.99], &model.ranges()), &meter));
    assert!(result.feasible && result.point.iter().all(|x| (x - 2.0).abs() < 0.02), "{result:?}");
}

#[test]
fn a_large_chain_is_solved_in_slices_and_within_a_work_limit() {
    let variables: Vec<String> = (0..2000).map(|i| format!(r#""x{i}": {{ "min": 0.1, "max": 9 }}"#)).collect();
    let rows: Vec<String> = (1..2000).map(|i| format!("x{}*x{i} >= 4", i - 1)).collect();
    let objective: Vec<String> = (0..2000).map(|i| format!("x{i}")).collect();
    let model = model(&variables.join(","), &objective.join("+"), &rows.iter().map(String::as_str).collect::<Vec<_>>());
    let (start, ranges, meter) = (model.start_point(), model.ranges(), Meter::default());
    let (mut solver, whole) = (LocalSolver::new(&model), query(&start, &ranges));
    let mut task = Box::pin(solver.solve(&whole, &meter));
    let result = loop {
        let before = meter.spent();
        let poll = meter.advance(task.as_mut(), 1);
        assert!(meter.spent() - before < 5_000_000);
        if let std::task::Poll::Ready(result) = poll {
            break result;
        }
    };
    assert_optimum(&result, 4000.0);
    drop(task);
    assert!(!meter.finish(solver.solve(&LocalQuery { work_limit: 1_000_000, ..whole }, &meter)).converged);
}

#[test]
fn derivatives_match_finite_differences() {
    let variables = r#""x": {}, "y": {}, "z": {}"#;
    let objective = "x*y*(x + z) + x/(y + z) + x^(y*z) + (x - 2*y)^2 + exp(x*z) + log(x + y) + sin(x*y) + tanh(z)^3";
    let model = model(variables, objective, &[]);
    let (mut derivatives, meter, mut random) = (Derivatives::new(&model), Meter::default(), Random::new(3));
    let mut expand = |point: &[f64]| {
        derivatives.move_to(point, &meter);
        let Tangent { value, mut gradient } = derivatives.objective().unwrap();
        gradient.sort_by_key(|entry| entry.0);
        (value, gradient)
    };
    let mut program = Program::new(&model.folded());
    for _ in 0..20 {
        let point: Vec<f64> = (0..3).map(|_| random.between(0.5, 2.0)).collect();
        program.pose(&model, &query(&point, &[Interval::ENTIRE; 3]), &meter);
        program.include_hessian(&meter);
        let mut diagonal = [0.0; 3];
        program.curve(&[], &mut diagonal, &meter);
        let gradient = expand(&point).1;
        for i in 0..3 {
            let moved = |by: f64| (0..3).map(|j| point[j] + if i == j { by } else { 0.0 }).collect::<Vec<f64>>();
            let (above, below) = (expand(&moved(1e-5)), expand(&moved(-1e-5)));
            assert!(((above.0 - below.0) / 2e-5 - gradient[i].1).abs() < 1e-5);
            for j in i..3 {
                let place = program.pattern.iter().position(|&pair| pair == (i as u32, j as u32));
                let second = place.map_or(diagonal[i], |place| program.entries[place]);
                assert!(((above.1[j].1 - below.1[j].1) / 2e-5 - second).abs() < 1e-4);
            }
        }
    }
}

#[test]
fn there_is_no_tangent_at_the_edge_of_a_domain() {
    let mut derivatives = Derivatives::new(&model(FREE, "log(x)", &["sqrt(y) >= 1", "x + 2*y <= 3"]));
    derivatives.move_to(&[-1.0, 0.0], &Meter::default());
    assert!(derivatives.objective().is_none() && derivatives.row(0).is_none());
    assert_eq!(derivatives.row(1).unwrap().gradient, [(0, 1.0), (1, 2.0)]);
}

/// Blends that are best not made at all, so that every term of their rows ought to be 0.
#[test]
fn a_point_is_cleared_of_dust_that_its_model_would_not_admit() {
    let random = &mut Random::new(2);
    let variables = r#""a": { "min": 0, "max": 700 }, "b": { "min": 0, "max": 700 }, "f": { "min": 0, "max": 1 }, "g": {}, "v": {}, "w": {}"#;
    for _ in 0..40 {
        let [p, q, r] = [0; 3].map(|_| random.between(0.5, 2.0));
        let rows = ["g == f*a", &format!("{p}*a + {q}*b == v"), &format!("137*b + 160*g >= {}*v", 40.0 * r)];
        let model = model(variables, &format!("1e-3*(a + b)^2 + 1e-5*v + 1000*(w - {r})^2"), &rows);
        let result = solve(&model, &[300.0, 300.0, 0.5, 1.0, 1.0, 0.0]);
        assert!(model.check(&result.point, &mut Vec::new()).is_some_and(|objective| objective < 1e-5), "{result:?}");
    }
}
