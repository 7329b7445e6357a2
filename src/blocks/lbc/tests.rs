use super::coordinator::Coordinator;
use super::master::MasterSchedule;
use super::oracle::Oracle;
use super::samples::{Sampler, enumerate};
use crate::base::interval::Interval;
use crate::base::random::Random;
use crate::blocks::decompose::Structure;
use crate::blocks::pool::Worker;
use crate::search::Context;
use crate::{Method, Options, Outcome, Problem, Search, SolveResult, State, Status};
use serde_json::{Value, json};

const GAP: f64 = 1e-3;

fn options(method: Method) -> Options {
    Options { method, gap: GAP, absolute_gap: 1e-4, node_limit: Some(100_000), ..Options::default() }
}

fn read(problem: &Value) -> Problem {
    Problem::from_json(&problem.to_string()).unwrap()
}

fn shipped(name: &str) -> Problem {
    Problem::from_bytes(&std::fs::read(format!("{}/problems/{name}.json", env!("CARGO_MANIFEST_DIR"))).unwrap())
        .unwrap()
}

/// The result, and how many messages went to other workers.
fn drive(problem: &Problem, options: &Options, workers: usize, slice: u64) -> (SolveResult, usize) {
    let mut search = Search::new(problem, options).unwrap();
    search.use_workers(workers);
    let mut others: Vec<Worker> = (0..workers).map(|_| Worker::default()).collect();
    let mut messages = 0;
    while search.advance_by(slice, 0.0) != State::Finished {
        for (worker, message) in search.take_messages() {
            others[worker].receive(message);
            messages += 1;
        }
        for (worker, other) in others.iter_mut().enumerate().rev() {
            other.advance().into_iter().for_each(|reply| search.deliver(worker, reply));
        }
    }
    (search.result(), messages)
}

fn solve(problem: &Problem, options: &Options) -> SolveResult {
    drive(problem, options, 1, u64::MAX).0
}

/// `optimum` is `None` for an infeasible problem, and is itself uncertain by `error` times the gap.
fn assert_finds(result: &SolveResult, optimum: Option<f64>, error: f64, label: &str) {
    let Some(optimum) = optimum else { return assert_eq!(result.status, Status::Infeasible, "{label}") };
    assert_eq!(result.status, Status::Optimal, "{label}");
    let (objective, bound) = (result.objective.unwrap(), result.bound.unwrap());
    let slack = 1e-5 + error * (GAP * optimum.abs()).max(1e-4);
    let is_between = objective.min(bound) - slack <= optimum && optimum <= objective.max(bound) + slack;
    assert!(is_between, "{label}: {optimum} is not between {objective} and {bound}");
}

fn variants() -> [Options; 4] {
    let lbc = options(Method::Lbc);
    [lbc.clone(), Options { cuts: false, ..lbc.clone() }, Options { step_size: 0.0, ..lbc }, options(Method::Auto)]
}

#[test]
fn discrete_problems_match_enumeration() {
    let (mut infeasible, mut coordinated) = (0, 0);
    for seed in 0..150 {
        let mut sampler = Sampler::new(seed, true);
        let problem = if seed % 3 == 0 { sampler.family() } else { sampler.hierarchy() };
        let (label, problem) = (format!("seed {seed}: {problem}"), read(&problem));
        let optimum = enumerate(&problem);
        infeasible += usize::from(optimum.is_none());
        for options in variants() {
            let result = solve(&problem, &options);
            assert_finds(&result, optimum, 0.0, &label);
            coordinated += usize::from(options.method == Method::Lbc && result.method == Method::Lbc);
        }
    }
    assert!((3..75).contains(&infeasible), "{infeasible} are infeasible");
    assert!(coordinated > 430, "only {coordinated} were solved by blocks");
}

#[test]
fn mixed_problems_match_the_other_exact_methods() {
    let mut coordinated = 0;
    for seed in 0..120 {
        let mut sampler = Sampler::new(seed, false);
        let problem = if seed % 6 == 0 { sampler.family() } else { sampler.hierarchy() };
        let (label, problem) = (format!("seed {seed}: {problem}"), read(&problem));
        let whole = solve(&problem, &options(Method::Spatial));
        assert!(matches!(whole.status, Status::Optimal | Status::Infeasible), "{label}");
        let result = solve(&problem, &options(Method::Lbc));
        assert_finds(&result, whole.objective, 1.0, &label);
        coordinated += usize::from(result.method == Method::Lbc);
        if seed % 4 == 1 {
            assert_finds(&solve(&problem, &options(Method::LbcPaper)), whole.objective, 1.0, &label);
        }
    }
    assert!(coordinated > 115, "only {coordinated} were solved by blocks");
}

/// Searches with the master called on in every round, which small blocks would never earn. `None` if there is one block.
fn search_with_eager_master(problem: &Problem) -> Option<Context> {
    let context = Context::new(problem.clone(), options(Method::Lbc));
    let meter = &context.meter;
    let Structure::Coupled(coupled) = meter.finish(Structure::of(problem, meter))? else { return None };
    meter.finish(meter.finish(Coordinator::new(&context, &coupled, None)).with_eager_master().search())?;
    Some(context)
}

#[test]
fn what_the_master_rules_out_holds_no_optimum() {
    let (mut searched, mut raised, mut narrowed) = (0, 0, 0);
    for seed in 0..300 {
        let mut sampler = Sampler::new(seed, true);
        let (problem, optimum) = if seed % 5 == 0 {
            let (problem, optimum) = sampler.scenarios();
            (read(&problem), Some(optimum))
        } else {
            let problem = read(&sampler.hierarchy());
            let optimum = enumerate(&problem);
            (problem, optimum)
        };
        let Some(Context { ledger, tree, .. }) = search_with_eager_master(&problem) else { continue };
        let least = optimum.map_or(f64::INFINITY, |optimum| problem.sign() * optimum);
        assert!(ledger.bound() <= least + 1e-9 && ledger.bound() >= ledger.cutoff(), "seed {seed}");
        searched += 1;

        let tree = tree.nodes();
        for node in tree.iter().filter(|node| seed % 5 == 0 && node.rounds.is_some()) {
            let depth = std::iter::successors(node.parent, |&parent| tree[parent].parent).count();
            raised += usize::from(depth == 0 && node.bound > node.lagrangian_bound.flatten());
            // A branch fixes one link at most, and no constraint fixes any.
            let ranges = node.ranges.as_ref().unwrap();
            let fixed = (0..5).filter_map(|link| ranges.get(&format!("s{link}"))).filter(|[min, max]| min == max);
            narrowed += usize::from(fixed.count() > depth);
        }
    }
    assert!(searched > 280 && raised >= 10 && narrowed >= 5, "{searched}, {raised}, {narrowed}");
}

#[test]
fn rounding_in_the_cuts_of_large_links_prunes_nothing() {
    let block = json!({ "variables": { "x": { "min": 0, "max": 1 } }, "objective": "x*(1 + sin(a + b + c)^2)" });
    let link = json!({ "type": "integer", "min": 1, "max": 2_000_000 });
    let variables = json!({ "a": link, "b": link, "c": link });
    let problem = read(&json!({ "variables": variables, "elements": { "first": block, "second": block } }));
    let context = Context::new(problem.clone(), options(Method::Lbc));
    let (meter, random) = (&context.meter, &mut Random::new(1));
    context.ledger.offer(&[1.0; 5]).unwrap();
    let Some(Structure::Coupled(coupled)) = meter.finish(Structure::of(&problem, meter)) else { panic!("no blocks") };
    for trial in 0..300 {
        let mut oracle = meter.finish(Oracle::new(&context, &coupled, None));
        let ranges = [999_999.0, 3.0, 1_000_001.0].map(Interval::point);
        // Each block's least objective is 0, wherever the links are.
        for store in &mut oracle.lagrangian.stores {
            let multipliers = [(); 3].map(|()| random.between(-1.0, 1.0));
            let bound =
                ranges.iter().zip(multipliers).fold(Interval::ZERO, |sum, (&y, multiplier)| sum + y * multiplier).lo;
            store.proven.add(&multipliers, bound, ranges.to_vec());
        }
        let verdict = meter.finish(MasterSchedule { spent: -1e15 }.consult(&oracle, &ranges, GAP)).unwrap();
        assert!(verdict.bound.abs() < 1e-8, "trial {trial}: {}", verdict.bound);
    }
}

#[test]
fn the_shipped_problems_close() {
    for folder in ["paper", "classics", "decomposable"] {
        let references = format!("{}/problems/{folder}/reference.csv", env!("CARGO_MANIFEST_DIR"));
        for line in std::fs::read_to_string(references).unwrap().lines().skip(1) {
            let row: Vec<&str> = line.split(',').collect();
            let result = solve(&shipped(&format!("{folder}/{}", row[0])), &options(Method::Lbc));
            assert_finds(&result, Some(row[2].parse().unwrap()), 1.0, row[0]);
            assert_eq!(result.method, Method::Lbc, "{}", row[0]);
        }
    }
}

#[test]
fn slices_and_workers_do_not_change_the_search() {
    let mut messages = 0;
    for (name, method) in [
        ("decomposable/water-020", Method::Auto),
        ("decomposable/pooling-002", Method::Lbc),
        ("decomposable/kinetics-005", Method::Lbc),
        ("decomposable/gearboxes-004", Method::Auto),
        ("decomposable/vessels-004", Method::Lbc),
        ("paper/worked-example", Method::Lbc),
    ] {
        let (problem, options) = (shipped(name), options(method));
        let unbroken = solve(&problem, &options);
        for (workers, slice) in [(1, 20_000), (3, 300_000)] {
            let (result, sent) = drive(&problem, &options, workers, slice);
            assert_eq!((result.nodes, result.bound), (unbroken.nodes, unbroken.bound), "{name} on {workers} workers");
            assert!(result.values == unbroken.values && result.tree == unbroken.tree, "{name} on {workers} workers");
            assert!(sent == 0 || !name.starts_with("paper"), "a tiny problem starts no other");
            messages += sent;
        }
    }
    assert!(messages > 10, "only {messages} messages were sent");
}

#[test]
fn workers_share_a_tree_over_parameters_and_do_not_change_it() {
    let mut problem = json!({ "variables": { "r": { "min": 0, "max": 2 }, "a": { "min": 0, "max": 9 }, "y0": { "min": 0.01, "max": 0.01 } } });
    let step = |t: usize| format!("y{t} == y{} + 0.1*(r*y{t} - a*y{t}^2)", t - 1);
    (1..=150).for_each(|t| problem["variables"][format!("y{t}")] = json!({ "min": 0, "max": 1 }));
    problem["constraints"] = (1..=150).map(step).collect();
    problem["objective"] = json!("100*((y30 - 0.2)^2 + (y60 - 0.6)^2 + (y100 - 0.8)^2 + (y150 - 0.7)^2)");
    let (problem, options) = (Problem::from_json(&problem.to_string()).unwrap(), options(Method::Lbc));
    let (alone, (shared, sent)) = (solve(&problem, &options), drive(&problem, &options, 3, 300_000));
    assert_eq!((alone.status, alone.method), (Status::Optimal, Method::Lbc));
    assert!(sent > 0 && shared.bound == alone.bound && shared.values == alone.values && shared.tree == alone.tree);
}

#[test]
fn recorded_multipliers_balance_and_cuts_hold_at_the_optimum() {
    let result = solve(&shipped("paper/worked-example"), &options(Method::Lbc));
    let (t, x1, x2) = (0.8, 5.0, 1.0);
    let mut checked = 0;
    for node in result.tree.iter().filter(|node| node.rounds.is_some()) {
        for round in node.rounds.iter().flatten() {
            let blocks = round.blocks.as_ref().unwrap();
            assert!(blocks.iter().map(|block| block.multipliers.get("t").unwrap()).sum::<f64>().abs() < 1e-9);
            let total: Option<f64> = blocks.iter().map(|block| block.bound).sum();
            assert!(total.zip(round.bound).is_none_or(|(total, bound)| (total - bound).abs() < 1e-9));
        }
        let [min, max] = node.ranges.as_ref().unwrap().get("t").unwrap().map(Option::unwrap);
        for cut in node.cuts.iter().flatten().filter(|_| min <= t && t <= max) {
            let own = match cut.block.as_str() {
                "first" => -0.5 * t - x1,
                "second" => -0.5 * t - x2,
                _ => 0.0,
            };
            assert!(own + cut.multipliers.get("t").unwrap() * t >= cut.bound - 1e-9, "{cut:?}");
            checked += 1;
        }
    }
    assert!(checked >= 2);
    assert!(result.tree.iter().all(|node| node.outcome != Outcome::Open));
}

#[test]
fn multipliers_and_cuts_can_be_switched_off() {
    let problem = shipped("decomposable/water-005");
    let [both, no_cuts, no_multipliers, _] = variants().map(|options| solve(&problem, &options));
    [&no_cuts, &no_multipliers].into_iter().for_each(|result| assert_finds(result, both.objective, 1.0, "water"));
    assert!(no_cuts.tree.iter().flat_map(|node| node.cuts.iter().flatten()).next().is_none());
    assert!(no_multipliers.nodes > both.nodes);
    let rounds = no_multipliers.tree.iter().flat_map(|node| node.rounds.iter().flatten());
    let blocks = rounds.flat_map(|round| round.blocks.iter().flatten());
    assert!(blocks.flat_map(|block| block.multipliers.iter()).all(|(_, multiplier)| multiplier == 0.0));
}

#[test]
fn a_link_without_bounds_is_bounded_by_the_incumbent() {
    let user = |wanted: f64| {
        json!({
            "variables": { "x": { "min": 0, "max": 9 } },
            "objective": format!("(x - {wanted})^2"),
            "constraints": ["x <= size"],
        })
    };
    for (cost, optimum) in [("2*size", 7.0), ("size^2/3", 4.0)] {
        let elements = json!({ "a": user(1.0), "b": user(4.0) });
        let problem = json!({ "variables": { "size": { "min": 0 } }, "objective": cost, "elements": elements });
        let result = solve(&read(&problem), &options(Method::Lbc));
        assert_finds(&result, Some(optimum), 0.0, cost);
        assert_eq!(result.method, Method::Lbc);
    }
}

#[test]
fn an_unbounded_block_is_handed_to_spatial() {
    let free = json!({ "variables": { "x": {} }, "objective": "x + t" });
    let problem =
        json!({ "variables": { "t": { "min": 0, "max": 1 } }, "elements": { "a": free, "b": { "objective": "t^2" } } });
    for method in [Method::Lbc, Method::Auto] {
        let result = solve(&read(&problem), &options(method));
        assert_eq!((result.status, result.method), (Status::Unbounded, Method::Spatial));
    }
}

#[test]
fn a_node_limit_leaves_a_point_and_a_valid_bound() {
    for method in [Method::Lbc, Method::Auto] {
        let result = solve(&shipped("decomposable/water-020"), &Options { node_limit: Some(2), ..options(method) });
        assert_eq!((result.status, result.nodes), (Status::NodeLimit, 2));
        assert!(result.bound.unwrap() <= 851.283 && result.objective.unwrap() >= 850.4);
    }
}
