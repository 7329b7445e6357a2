use super::narrowed_by_growth;
use crate::base::random::Random;
use crate::base::work::Meter;
use crate::{Options, Problem, Status};
use serde_json::json;

fn problem(objective: &str, constraints: &[&str]) -> Problem {
    let variables = json!({ "x": {}, "y": {}, "z": { "min": -1 }, "w": { "min": -2, "max": 1 } });
    Problem::from_json(
        &json!({ "variables": variables, "objective": objective, "constraints": constraints }).to_string(),
    )
    .unwrap()
}

#[test]
fn no_point_below_the_ceiling_is_left_outside() {
    let (mut random, meter, mut narrowed_count) = (Random::new(3), Meter::default(), 0);
    let terms =
        ["x*y", "x^2*y", "(x - z)^3", "x*y*z*w", "(y - x^2)^2", "z*y^2", "w*x^3", "x*sin(y)", "z", "-exp(-z)*x^2"];
    for _ in 0..150 {
        let mut objective = format!("x^4 + 0.5*y^4 + z^{}", 3 + random.below(3));
        for _ in 0..3 {
            objective += &format!(" + ({:.2})*({})", random.between(-6.0, 6.0), terms[random.below(terms.len())]);
        }
        let model = problem(&objective, &[]).model.folded();
        let Some(narrowed) = meter.finish(narrowed_by_growth(&model, 5.0, &meter)) else { continue };
        narrowed_count += 1;
        for _ in 0..2000 {
            let size = 10f64.powf(random.between(-0.5, 2.5));
            let point: Vec<f64> = model.ranges().iter().map(|range| range.clamp(random.between(-size, size))).collect();
            if model.check(&point, &mut Vec::new()).is_some_and(|value| value <= 5.0) {
                assert!(
                    narrowed.ranges().iter().zip(&point).all(|(range, &x)| range.contains(x)),
                    "{objective} at {point:?}"
                );
            }
        }
    }
    assert!(narrowed_count > 75, "only {narrowed_count} were narrowed");
}

#[test]
fn free_variables_close_where_polynomials_grow() {
    for (objective, constraints, optimum) in [
        ("7*x^2 + y^4 - 4*x*y - 10*x - 8*y", &[][..], -16.097_317),
        ("-x", &["y == x^3 + z^2", "y == x^2 - w^2"][..], -1.0),
    ] {
        let result = crate::solve(&problem(objective, constraints), &Options::default()).unwrap();
        assert_eq!(result.status, Status::Optimal, "{objective}");
        assert!((result.objective.unwrap() - optimum).abs() < 2e-3, "{objective}: {:?}", result.objective);
    }
}
