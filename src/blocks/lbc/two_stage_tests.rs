//! Benders cuts, and the other parts that serve two-stage problems.

use super::coordinator::Coordinator;
use super::samples::{Sampler, enumerate};
use super::shift::anchors;
use crate::base::random::Random;
use crate::blocks::decompose::{Coupled, Structure};
use crate::search::Context;
use crate::{Method, Options, Problem, SolveResult, Status, solve};
use serde_json::{Map, Value, json};

const GAP: f64 = 1e-3;

fn options(method: Method) -> Options {
    Options { method, gap: GAP, absolute_gap: 1e-4, node_limit: Some(20_000), ..Options::default() }
}

fn read(problem: &Value) -> Problem {
    Problem::from_json(&problem.to_string()).unwrap()
}

fn coupled(context: &Context) -> Option<Coupled> {
    let structure = context.meter.finish(Structure::of(&context.problem, &context.meter))?;
    if let Structure::Coupled(coupled) = structure { Some(coupled) } else { None }
}

fn assert_closes_at(result: &SolveResult, optimum: f64) {
    assert_eq!((result.status, result.method), (Status::Optimal, Method::Lbc));
    let (objective, bound) = (result.objective.unwrap(), result.bound.unwrap());
    assert!(bound <= optimum + 1e-9 && optimum <= objective + 1e-5, "{optimum} is not in [{bound}, {objective}]");
}

/// Whether the blocks were solved globally at multipliers of the node's own.
fn has_lagrangian_nodes(result: &SolveResult) -> bool {
    result.tree.iter().skip(1).any(|node| node.rounds.as_ref().is_some_and(|rounds| rounds.len() > 3))
}

#[test]
fn benders_cuts_and_the_ranges_that_they_narrow_lose_no_optimum() {
    let mut closed = 0;
    for seed in 0..200 {
        let is_discrete = seed % 4 != 0;
        let problem = read(&Sampler::new(seed, is_discrete).hierarchy());
        let optimum = if is_discrete {
            enumerate(&problem)
        } else {
            solve(&problem, &options(Method::Spatial)).unwrap().objective
        };
        let least = optimum.map_or(f64::INFINITY, |optimum| problem.sign() * optimum);
        let context = Context::new(problem, options(Method::Lbc));
        let Some(coupled) = coupled(&context) else { continue };
        let Context { meter, ledger, .. } = &context;
        let mut coordinator = meter.finish(Coordinator::new(&context, &coupled, None)).with_linear_nodes();
        // A gap inside a block can outlast this much work, and the bound must hold then too.
        let state = meter.advance(std::pin::pin!(coordinator.search()), 20_000_000);
        // A point of a mixed problem may beat the exact optimum by the rows' tolerance.
        assert!(ledger.bound() <= least + if is_discrete { 1e-9 } else { 1e-5 }, "seed {seed}");
        closed += usize::from(state.is_ready() && ledger.bound() >= ledger.cutoff());
    }
    assert!(closed > 130, "only {closed} were closed");
}

/// Opens depots, and then serves each scenario's clients from the cheapest open one.
#[test]
fn many_binary_links_are_closed_by_benders_cuts() {
    const DEPOTS: usize = 9;
    let random = &mut Random::new(5);
    let mut draw = |lo: usize, count: usize| (lo + random.below(count)) as f64;
    let opening: Vec<f64> = (0..DEPOTS).map(|_| draw(20, 20)).collect();
    let clients: Vec<Vec<f64>> = (0..16).map(|_| (0..DEPOTS).map(|_| draw(1, 40)).collect()).collect();
    let sum = |term: &dyn Fn(usize) -> String| (0..DEPOTS).map(term).collect::<Vec<_>>().join(" + ");

    let mut elements = Map::new();
    for (scenario, clients) in clients.chunks(4).enumerate() {
        let (mut variables, mut costs, mut constraints) = (Map::new(), Vec::new(), Vec::new());
        for (client, distances) in clients.iter().enumerate() {
            for depot in 0..DEPOTS {
                variables.insert(format!("x{client}_{depot}"), json!({ "type": "binary" }));
                constraints.push(format!("x{client}_{depot} <= open{depot}"));
            }
            costs.push(sum(&|depot| format!("{}*x{client}_{depot}", distances[depot])));
            constraints.push(sum(&|depot| format!("x{client}_{depot}")) + " == 1");
        }
        let element = json!({ "variables": variables, "objective": costs.join(" + "), "constraints": constraints });
        elements.insert(format!("scenario{scenario}"), element);
    }
    let variables: Map<_, _> = (0..DEPOTS).map(|depot| (format!("open{depot}"), json!({ "type": "binary" }))).collect();
    let objective = sum(&|depot| format!("{}*open{depot}", opening[depot]));
    let problem = read(&json!({ "variables": variables, "objective": objective, "elements": elements }));

    let cost = |set: usize| {
        let open = || (0..DEPOTS).filter(move |depot| set >> depot & 1 == 1);
        let served = |distances: &Vec<f64>| open().map(|depot| distances[depot]).fold(f64::INFINITY, f64::min);
        open().map(|depot| opening[depot]).sum::<f64>() + clients.iter().map(served).sum::<f64>()
    };
    let result = solve(&problem, &options(Method::Lbc)).unwrap();
    assert_closes_at(&result, (1..1 << DEPOTS).map(cost).fold(f64::INFINITY, f64::min));
    assert!(!has_lagrangian_nodes(&result));
}

/// Builds plants of some capacity, which each scenario runs on or off, with economies of scale.
fn plants(seed: u64, has_capacities: bool) -> Problem {
    const PLANTS: usize = 8;
    let random = &mut Random::new(seed);
    let mut draw = |lo: usize, count: usize| lo + random.below(count);
    let (mut variables, mut costs, mut constraints, mut elements) = (Map::new(), Vec::new(), Vec::new(), Map::new());
    for plant in 0..PLANTS {
        variables.insert(format!("built{plant}"), json!({ "type": "binary" }));
        costs.push(format!("{}*built{plant}", draw(4, 9)));
        if has_capacities {
            variables.insert(format!("size{plant}"), json!({ "min": 0, "max": 9 }));
            costs.push(format!("0.{}*size{plant}", draw(2, 7)));
            constraints.push(format!("size{plant} <= 9*built{plant}"));
        }
    }
    for scenario in 0..3 {
        let (mut own, mut costs, mut rows) = (Map::new(), Vec::new(), Vec::new());
        for plant in 0..PLANTS {
            own.insert(format!("x{plant}"), json!({ "min": 0, "max": 9 }));
            costs.push(format!("{}*x{plant} - 0.0{}*x{plant}^2", draw(1, 2), draw(2, 7)));
            rows.push(format!("x{plant} <= {}{plant}", if has_capacities { "size" } else { "9*built" }));
        }
        rows.push(format!("{} >= {}", own.keys().cloned().collect::<Vec<_>>().join(" + "), draw(8, 14)));
        elements.insert(
            format!("s{scenario}"),
            json!({ "variables": own, "objective": costs.join(" + "), "constraints": rows }),
        );
    }
    read(
        &json!({ "variables": variables, "objective": costs.join(" + "), "constraints": constraints, "elements": elements }),
    )
}

#[test]
fn a_tree_of_lps_over_nonconvex_blocks_finds_what_spatial_does() {
    for (seed, has_capacities) in (0..6).flat_map(|seed| [(seed, false), (seed, true)]) {
        let problem = plants(seed, has_capacities);
        let exact = solve(&problem, &Options { gap: 1e-7, ..options(Method::Spatial) }).unwrap();
        let result = solve(&problem, &options(Method::Lbc)).unwrap();
        assert_closes_at(&result, exact.objective.unwrap() + 1e-6);
        assert!(result.tree.len() as u64 >= result.nodes, "a node that has waited counts once");
    }
}

#[test]
fn the_rows_of_a_first_stage_with_many_links_are_the_masters() {
    let coupled = coupled(&Context::new(plants(0, true), options(Method::Lbc))).unwrap();
    assert_eq!((coupled.blocks.len(), coupled.rows.len(), coupled.links.len()), (3, 8, 16));
}

#[test]
fn clusters_are_closed_by_benders_cuts_where_the_lagrangian_is_weak() {
    let points = [0.0, 1.0, 2.5, 3.0, 4.0, 6.0, 7.5, 8.0, 9.0, 10.0];
    let element = |(index, point): (usize, &f64)| {
        (format!("point{index}"), json!({ "objective": format!("min((a - {point})^2, (b - {point})^2)") }))
    };
    let (centre, elements) =
        (json!({ "min": 0, "max": 10 }), points.iter().enumerate().map(element).collect::<Map<_, _>>());
    let problem = json!({ "variables": { "a": centre, "b": centre }, "constraints": ["a <= b"], "elements": elements });
    let scatter = |cluster: &[f64]| {
        let mean = cluster.iter().sum::<f64>() / cluster.len() as f64;
        cluster.iter().map(|x| (x - mean).powi(2)).sum::<f64>()
    };
    let costs = (1..points.len()).map(|split| scatter(&points[..split]) + scatter(&points[split..]));
    assert_closes_at(&solve(&read(&problem), &options(Method::Lbc)).unwrap(), costs.fold(f64::INFINITY, f64::min));
}

#[test]
fn free_links_are_anchored_only_where_nothing_but_their_differences_matter() {
    let problem = |cost: &str, row: &str| {
        let block = |wanted: f64| json!({ "variables": { "d": { "min": -9, "max": 9 } }, "objective": format!("(d - {wanted})^2"), "constraints": [row] });
        let elements = json!({ "first": block(1.0), "second": block(4.0) });
        read(&json!({ "variables": { "a": {}, "b": {} }, "objective": cost, "elements": elements }))
    };
    let count = |cost: &str, row: &str| {
        let context = Context::new(problem(cost, row), options(Method::Lbc));
        anchors(&context.problem.model, &coupled(&context).unwrap()).len()
    };
    assert_eq!(count("0", "d == a - b"), 1);
    assert_eq!(count("2*a - 2*b", "d == 0.1*a + 0.2*a - 0.3*b"), 1);
    assert_eq!(count("0", "d == a - 1.0000000000000001*b"), 0);
    assert_eq!(count("a", "d == a - b"), 0);
    assert_eq!(count("sin(a)", "d == a - b"), 0);
    assert_closes_at(&solve(&problem("0", "d == a - b"), &options(Method::Lbc)).unwrap(), 4.5);
}
