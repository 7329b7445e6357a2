use super::bound::{Linearisation, least_norm_by_ranges};
use super::separable::Separable;
use crate::base::interval::Interval;
use crate::base::random::Random;
use crate::base::work::Meter;
use crate::{Options, Problem, SolveResult, Status};
use serde_json::{Value, json};

/// Σ (curve − y)², where the curve is written in T.
pub fn fit(variables: Value, curve: &str, data: &[(f64, f64)]) -> Problem {
    let square = |(t, y): &(f64, f64)| format!("({} - ({y}))^2", curve.replace('T', &format!("({t})")));
    let objective = data.iter().map(square).collect::<Vec<_>>().join(" + ");
    Problem::from_json(&json!({ "variables": variables, "objective": objective }).to_string()).unwrap()
}

pub fn noisy(count: usize, curve: impl Fn(f64) -> f64) -> Vec<(f64, f64)> {
    let mut random = Random::new(1);
    let round = |x: f64| (1e3 * x).round() / 1e3;
    let times = (0..count).map(|i| round(8.0 * (i as f64 + 0.5) / count as f64));
    times.map(|t| (t, round(curve(t) + random.between(-0.1, 0.1)))).collect()
}

pub fn solve(problem: &Problem) -> SolveResult {
    crate::solve(problem, &Options { node_limit: Some(100_000), ..Options::default() }).unwrap()
}

#[test]
fn no_point_below_the_ceiling_is_below_its_box_s_bound() {
    let curves = [
        "a*exp(-p*T) + b + 0.1*q",
        "a/(1 + exp(-p*(T - q))) + b*T",
        "a*sin(p*T + q) + b/(T + p)",
        "a*T^p + b*abs(q - T)",
    ];
    let (random, meter, mut tight) = (&mut Random::new(2), Meter::default(), 0);
    for curve in curves {
        let model = fit(json!({ "a": {}, "b": {}, "p": {}, "q": {} }), curve, &noisy(9, f64::sqrt)).model.folded();
        let mut fit = meter.finish(Separable::of(&model, &meter)).unwrap();
        for trial in 0..1500 {
            let width = 10f64.powf(random.between(-5.0, 0.5));
            let mut around = |width: f64| {
                let lo = random.between(-1.0, 2.0);
                Interval::new(lo, lo + width)
            };
            let ranges: Vec<_> = fit.nonlinear.iter().map(|_| around(width)).collect();
            let linear: Vec<_> =
                fit.linear.iter().map(|_| if trial % 2 == 0 { Interval::ENTIRE } else { around(2.0) }).collect();
            assert!(fit.basis.expand(&ranges));
            let Some(around) = Linearisation::new(&fit, &linear) else { continue };
            let ceiling = around.gram.residual() * random.between(1.0, 1.5);
            let bound = around.least_norm(ranges.len(), ceiling, ceiling).max(least_norm_by_ranges(&fit, &linear));
            tight += usize::from(bound > 0.999 * around.gram.residual());

            // The worst points to try are those with the best linear parameters.
            for _ in 0..8 {
                let at: Vec<f64> =
                    ranges.iter().map(|range| range.clamp(range.lo + random.between(-1.0, 2.0) * width)).collect();
                fit.basis.differentiate(&at);
                let Some(best) = Linearisation::new(&fit, &linear) else { continue };
                let mut point = vec![0.0; 4];
                fit.linear.iter().zip(best.linear_at(&[0.0; 4])).for_each(|(&own, x)| point[own] = x);
                fit.nonlinear.iter().zip(at).for_each(|(&own, x)| point[own] = x);
                let norm = model.check(&point, &mut Vec::new()).map_or(f64::INFINITY, f64::sqrt);
                assert!(bound.min(ceiling) <= norm * (1.0 + 1e-12), "{curve} in {ranges:?}: {bound} > {norm}");
            }
        }
    }
    assert!(tight > 1500, "only {tight} bounds were tight");
}

#[test]
fn a_line_with_free_parameters_closes_at_the_root() {
    let result = solve(&fit(json!({ "a": {}, "b": {} }), "a*T + b", &[(0.0, 1.0), (1.0, 3.0), (2.0, 2.0), (3.0, 5.0)]));
    assert_eq!((result.status, result.nodes), (Status::Optimal, 1));
    assert!((result.objective.unwrap() - 2.7).abs() < 1e-12 && result.bound.unwrap() <= 2.7);
}

#[test]
fn an_amplitude_of_any_size_is_solved_out() {
    let data: Vec<_> = noisy(8, |t| 3.0 * (0.4 * t).exp() + 20.0).iter().map(|&(t, y)| (t + 280.0, y)).collect();
    let variables =
        json!({ "a": { "min": 0, "max": 1000 }, "k": { "min": -1, "max": 1 }, "c": { "min": 0, "max": 1000 } });
    let result = solve(&fit(variables, "a*exp(k*T) + c", &data));
    assert_eq!(result.status, Status::Optimal);
    assert!(result.objective.unwrap() < 0.08 && result.values.get("a").unwrap() < 1e-45);
}

#[test]
fn the_tree_finds_the_frequency_among_many_local_minima() {
    let variables = json!({ "a": { "min": -9, "max": 9 }, "b": { "min": -9, "max": 9 }, "w": { "min": 0, "max": 20 } });
    let result = solve(&fit(variables, "a*sin(w*T) + b*cos(w*T)", &noisy(60, |t| 2.0 * (13.7 * t + 1.0).sin())));
    assert_eq!(result.status, Status::Optimal);
    assert!((result.values.get("w").unwrap() - 13.7).abs() < 0.01);
}

#[test]
fn a_free_rate_gets_its_best_value_and_is_named() {
    let result = solve(&fit(
        json!({ "a": {}, "k": {}, "c": {} }),
        "a*tanh(k^2*T) + c",
        &noisy(60, |t| 5.0 * (0.49 * t).tanh() + 1.0),
    ));
    assert_eq!(result.status, Status::Stalled);
    assert!((result.values.get("k").unwrap().abs() - 0.7).abs() < 0.03);
    assert!(result.message.contains("a min and a max for k"), "{}", result.message);
}
