//! Problems whose relaxation is good only once it is rewritten.

use crate::base::random::Random;
use crate::{Method, Options, Problem, SolveResult, Status};
use serde_json::{Map, Value, json};

const COUNT: usize = 12;

fn sum(term: impl FnMut(usize) -> String) -> String {
    (0..COUNT).map(term).collect::<Vec<_>>().join(" + ")
}

/// In t and in the x, each within `range`.
fn solve_briefly(range: Value, objective: &str, constraints: &[String]) -> SolveResult {
    let mut variables: Map<_, _> = (0..COUNT).map(|i| (format!("x{i}"), range.clone())).collect();
    variables.insert("t".into(), json!({ "min": 0, "max": 100 }));
    let text = json!({ "variables": variables, "objective": objective, "constraints": constraints }).to_string();
    let options = Options { method: Method::Spatial, local_search: false, node_limit: Some(300), ..Options::default() };
    crate::solve(&Problem::from_json(&text).unwrap(), &options).unwrap()
}

#[test]
fn a_rounded_covariance_of_low_rank_closes_in_few_nodes() {
    let mut random = Random::new(1);
    let loads: Vec<[f64; 3]> = (0..COUNT).map(|_| [1.0, -1.0, -1.0].map(|lo| random.between(lo, 2.0))).collect();
    let entry = |i: usize, j: usize| loads[i].iter().zip(loads[j]).map(|(a, b)| a * b).sum::<f64>();
    let objective = sum(|i| sum(|j| format!("({:.4})*x{i}*x{j}", entry(i, j))));
    let budget = sum(|i| format!("x{i}")) + " == 7";
    let result = solve_briefly(json!({ "type": "integer", "min": 0, "max": 7 }), &objective, &[budget]);
    assert_eq!(result.status, Status::Optimal);

    fn least(left: usize, from: usize, chosen: &mut Vec<usize>, entry: &dyn Fn(usize, usize) -> f64) -> f64 {
        if left == 0 {
            return chosen.iter().flat_map(|&i| chosen.iter().map(move |&j| (1e4 * entry(i, j)).round() / 1e4)).sum();
        }
        (from..COUNT).fold(f64::INFINITY, |best, next| {
            chosen.push(next);
            let value = least(left - 1, next, chosen, entry);
            chosen.pop();
            best.min(value)
        })
    }
    let optimum = least(7, 0, &mut Vec::new(), &entry);
    assert!(result.bound.unwrap() <= optimum + 1e-9 && result.objective.unwrap() <= 1.0002 * optimum);
}

#[test]
fn a_long_cone_keeps_its_apex_and_its_optimum() {
    let (range, cone) = (json!({ "min": -5, "max": 5 }), sum(|i| format!("x{i}^2")) + " <= t^2");
    let at_apex = solve_briefly(range.clone(), "2*t - x0", std::slice::from_ref(&cone));
    assert!(at_apex.status == Status::Optimal && at_apex.bound.unwrap() <= 0.0);
    let bound = solve_briefly(range, "t", &[cone, sum(|i| format!("x{i}")) + " >= 12"]).bound.unwrap();
    assert!(bound <= 12f64.sqrt() && bound > 0.999 * 12f64.sqrt(), "{bound}");
}
