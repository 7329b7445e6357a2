use super::Plan;
use super::sweep::Sweep;
use crate::base::interval::Interval;
use crate::base::random::Random;
use crate::base::work::Meter;
use crate::{Method, Options, Problem, SolveResult, Status, solve};
use serde_json::{Map, Value, json};
use std::rc::Rc;

const STEPS: usize = 30;
const STEP: f64 = 0.2;
const START: f64 = 0.1;

/// y′ = rate(y, a, b), as text in `Y` and as a function.
struct Law(&'static str, fn(f64, f64, f64) -> f64);

const LAWS: [Law; 4] = [
    Law("a*Y - b*Y^2", |y, a, b| a * y - b * y * y),
    Law("a - b*Y/(0.5 + Y)", |y, a, b| a - b * y / (0.5 + y)),
    Law("a*exp(-Y) - b*Y", |y, a, b| a * (-y).exp() - b * y),
    Law("a*cos(Y) - b*Y^3", |y, a, b| a * y.cos() - b * y.powi(3)),
];

impl Law {
    /// By Euler's method, implicit or not.
    fn trajectory(&self, a: f64, b: f64, is_implicit: bool) -> Vec<f64> {
        let next = |&last: &f64| {
            let passes = if is_implicit { 200 } else { 1 };
            Some((0..passes).fold(last, |y, _| 0.5 * (y + last + STEP * self.1(y, a, b))))
                .map(|y| if is_implicit { y } else { 2.0 * y - last })
        };
        std::iter::successors(Some(START), next).skip(1).take(STEPS).collect()
    }

    /// Fits a and b to `data`. The states are the variables after those two.
    fn fit(&self, data: &[f64], is_implicit: bool, most: f64) -> Value {
        let mut variables = Map::from_iter(["a", "b"].map(|name| (name.to_owned(), json!({ "min": 0.2, "max": 1.5 }))));
        let (mut constraints, mut squares) = (Vec::new(), Vec::new());
        for (step, measured) in data.iter().enumerate() {
            let (y, last) =
                (format!("y{step:02}"), if step == 0 { START.to_string() } else { format!("y{:02}", step - 1) });
            let rate = self.0.replace('Y', if is_implicit { &y } else { &last });
            constraints.push(format!("{y} == {last} + {STEP}*({rate})"));
            squares.push(format!("({y} - {measured:.3})^2"));
            variables.insert(y, json!({ "min": 0, "max": most }));
        }
        json!({ "variables": variables, "objective": squares.join(" + "), "constraints": constraints })
    }

    fn noisy_data(&self, is_implicit: bool) -> Vec<f64> {
        let noise = |step: usize| 0.02 * (step * 7 % 5) as f64 - 0.04;
        let noisy = |(step, y): (usize, f64)| (1000.0 * (y + noise(step))).round() / 1000.0;
        self.trajectory(0.9, 1.2, is_implicit).into_iter().enumerate().map(noisy).collect()
    }
}

fn read(problem: &Value) -> Problem {
    Problem::from_json(&problem.to_string()).unwrap()
}

fn plan(problem: &Value) -> Option<Rc<Plan>> {
    let meter = Meter::default();
    meter.finish(Plan::of(&read(problem).model, &meter)).map(Rc::new)
}

fn by_lbc(problem: &Value) -> SolveResult {
    solve(&read(problem), &Options { method: Method::Lbc, node_limit: Some(20_000), ..Options::default() }).unwrap()
}

/// The least of `cost` over the parameters' box, by ever finer grids.
fn least_on_grids(cost: impl Fn(f64, f64) -> f64) -> f64 {
    let (mut best, mut reach) = ((f64::INFINITY, 0.85, 0.85), 0.65);
    for _ in 0..14 {
        let (_, a, b) = best;
        for (i, j) in (-10..=10).flat_map(|i| (-10..=10).map(move |j| (i, j))) {
            let [a, b] =
                [(a, i), (b, j)].map(|(middle, place)| f64::clamp(middle + reach * f64::from(place) / 10.0, 0.2, 1.5));
            best = Some((cost(a, b), a, b)).filter(|tried| tried.0 < best.0).unwrap_or(best);
        }
        reach *= 0.5;
    }
    best.0
}

#[test]
fn a_sweep_encloses_every_trajectory_of_its_box() {
    let random = &mut Random::new(3);
    let mut draw = |range: Interval| range.lo + range.width() * random.below(1001) as f64 / 1000.0;
    for (law, is_implicit) in LAWS.iter().flat_map(|law| [(law, false), (law, true)]) {
        let plan = plan(&law.fit(&law.noisy_data(is_implicit), is_implicit, 50.0)).unwrap();
        assert_eq!(plan.parameters.iter().sum::<usize>(), 1, "a and b are the parameters");
        let (mut sweep, mut followed) = (Sweep::new(plan.clone()), 0);
        for trial in 0..60 {
            let width = 0.5f64.powi(trial % 12);
            let ranges = [0, 1].map(|_| draw(Interval::new(0.2, 1.5 - width))).map(|lo| Interval::new(lo, lo + width));
            sweep.enter(&ranges, &[]).unwrap();
            let reached =
                plan.chains.iter().flatten().take_while(|stage| sweep.advance(stage).unwrap() < 0.35).count() - 1;
            followed += usize::from(reached == STEPS);
            for _ in 0..10 {
                let (mut values, mut place) = ([0.0; 2], [0.0; 6]);
                for (index, &parameter) in plan.parameters.iter().enumerate() {
                    place[index] = draw(Interval::new(-1.2, 1.2)).clamp(-1.0, 1.0);
                    values[parameter] = ranges[index].middle() + 0.5 * width * place[index];
                }
                for (column, y) in (2..).zip(law.trajectory(values[0], values[1], is_implicit)).take(reached) {
                    let form = &sweep.forms[column];
                    assert!(
                        sweep.ranges[column].distance(y) < 1e-12 && (form.at(&place) - y).abs() < form.spread() + 1e-12
                    );
                }
            }
        }
        assert!(followed > 30, "{} was followed to its end in only {followed} boxes, implicit: {is_implicit}", law.0);
    }
}

#[test]
fn a_fit_of_a_differential_equation_closes_on_its_parameters() {
    for (law, is_implicit) in LAWS.iter().flat_map(|law| [(law, false), (law, true)]) {
        let data = law.noisy_data(is_implicit);
        let misfit = |a, b| law.trajectory(a, b, is_implicit).iter().zip(&data).map(|(y, z)| (y - z).powi(2)).sum();
        let (optimum, result) = (least_on_grids(misfit), by_lbc(&law.fit(&data, is_implicit, 50.0)));
        assert_eq!((result.status, result.method), (Status::Optimal, Method::Lbc), "{}", law.0);
        assert!(result.bound.unwrap() <= optimum && result.objective.unwrap() <= optimum + 1e-5, "{}", law.0);
        assert!(result.nodes < 1000 && result.tree.len() as u64 >= result.nodes, "{}: {} nodes", law.0, result.nodes);
    }
}

#[test]
fn limits_on_the_states_hold_at_the_optimum_and_can_leave_no_point() {
    let (law, data) = (&LAWS[0], LAWS[0].noisy_data(true));
    let misfit = |a, b| {
        let states = law.trajectory(a, b, true);
        let sum = states.iter().zip(&data).map(|(y, z)| (y - z).powi(2)).sum();
        if states[STEPS - 1] <= 0.6 { sum } else { f64::INFINITY }
    };
    let (optimum, mut problem) = (least_on_grids(misfit), law.fit(&data, true, 0.6));
    let result = by_lbc(&problem);
    assert_eq!((result.status, result.method), (Status::Optimal, Method::Lbc));
    assert!(result.bound.unwrap() <= optimum && result.objective.unwrap() > 0.99 * optimum);

    problem["constraints"].as_array_mut().unwrap().push("y10 - 0.9*y29 >= 0.055".into());
    assert_eq!(by_lbc(&problem).status, Status::Infeasible);
}

#[test]
fn equations_with_two_solutions_are_left_to_other_methods() {
    let mut problem = LAWS[0].fit(&LAWS[0].noisy_data(true), true, 2.0);
    problem["variables"]["z"] = json!({ "min": -2, "max": 2 });
    problem["constraints"].as_array_mut().unwrap().push("z^2 == 2*y00".into());
    problem["objective"] = json!("(a - 1)^2 + (b - 1)^2 + 0.01*z^3");
    assert!(plan(&problem).is_some());
    let result = by_lbc(&problem);
    assert_eq!(result.status, Status::Optimal);
    assert!((result.objective.unwrap() + 0.01 * (2.0 * LAWS[0].trajectory(1.0, 1.0, true)[0]).powf(1.5)).abs() < 1e-5);
}

#[test]
fn a_problem_with_many_free_variables_or_with_choices_has_no_plan() {
    let problem = LAWS[0].fit(&LAWS[0].noisy_data(true), true, 2.0);
    let mut loose = problem.clone();
    loose["constraints"].as_array_mut().unwrap().truncate(STEPS - 6);
    let mut whole = problem.clone();
    whole["variables"]["a"] = json!({ "type": "integer", "min": 0, "max": 3 });
    assert!(plan(&problem).is_some() && plan(&loose).is_none() && plan(&whole).is_none());
}
