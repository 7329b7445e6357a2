use super::orbits::orderings;
use crate::base::random::Random;
use crate::base::work::Meter;
use crate::{Options, Problem, Status};
use serde_json::{Map, Value, json};

/// The fewest bins that hold these items, or the cheapest where `costs` differ.
fn packing(sizes: &[usize], costs: &[&str]) -> Problem {
    let (items, bins) = (0..sizes.len(), 0..costs.len());
    let names = bins
        .clone()
        .flat_map(|bin| items.clone().map(move |item| format!("x{item}_{bin}")).chain([format!("used{bin}")]));
    let variables: Map<_, _> = names.map(|name| (name, json!({ "type": "binary" }))).collect();
    let sum = |terms: Vec<String>| terms.join(" + ");
    let placed = items.clone().map(|item| sum(bins.clone().map(|bin| format!("x{item}_{bin}")).collect()) + " == 1");
    let load = |bin| sum(items.clone().map(|item| format!("{}*x{item}_{bin}", sizes[item])).collect());
    let constraints: Vec<_> = placed.chain(bins.clone().map(|bin| format!("{} <= 100*used{bin}", load(bin)))).collect();
    let objective = sum(bins.map(|bin| format!("{}*used{bin}", costs[bin])).collect());
    read(&json!({ "variables": variables, "objective": objective, "constraints": constraints }))
}

fn read(problem: &Value) -> Problem {
    Problem::from_json(&problem.to_string()).unwrap()
}

fn named_orderings(problem: &Problem) -> Vec<String> {
    let meter = Meter::default();
    let pairs = meter.finish(orderings(&problem.model.folded(), &meter));
    pairs.iter().map(|&(leader, follower)| format!("{} {}", problem.paths[leader], problem.paths[follower])).collect()
}

#[test]
fn large_items_lead_and_then_the_bins() {
    assert_eq!(named_orderings(&packing(&[20, 70, 50], &["1"; 3])), ["x1_0 x1_1", "x1_0 x1_2", "used1 used2"]);
}

#[test]
fn bins_that_differ_only_past_a_double_s_digits_are_not_symmetric() {
    assert_eq!(named_orderings(&packing(&[20, 70], &["0.1", "0.100000000000000001"])), [""; 0]);
}

#[test]
fn packing_gets_past_the_volume_bound() {
    let sizes = [30, 31, 32, 33, 37, 39, 40, 43, 45, 45, 51, 53, 59, 63, 73, 74, 75, 77];
    let result =
        crate::solve(&packing(&sizes, &["1"; 18]), &Options { node_limit: Some(1000), ..Options::default() }).unwrap();
    assert_eq!((result.status, result.objective), (Status::Optimal, Some(11.0)));
}

/// Rings have rotations and reflections, and regular graphs look symmetric to colour refinement where they are not.
#[test]
fn an_image_of_every_best_point_is_kept() {
    let (random, meter, mut with_symmetry) = (&mut Random::new(1), Meter::default(), 0);
    for _ in 0..150 {
        let (count, stride) = (6 + random.below(4), 1 + random.below(3));
        let mut ring: Vec<usize> = (0..count).collect();
        ring.swap(random.below(count), random.below(count));
        let weights = [0; 3].map(|_| random.below(7) as f64 - 3.0);
        let term = |i: usize| {
            let (next, across) = ((i + 1) % count, [ring[i], ring[(i + stride) % count]]);
            format!(
                "({})*x{i} + ({})*x{i}*x{next} + ({})*x{}*x{}",
                weights[0], weights[1], weights[2], across[0], across[1]
            )
        };
        let variables: Map<_, _> = (0..count).map(|i| (format!("x{i}"), json!({ "type": "binary" }))).collect();
        let objective = (0..count).map(term).collect::<Vec<_>>().join(" + ");
        let model = read(&json!({ "variables": variables, "objective": objective })).model.folded();
        let pairs = meter.finish(orderings(&model, &meter));
        with_symmetry += usize::from(!pairs.is_empty());

        let values = |pairs: &[(usize, usize)]| -> std::collections::BTreeSet<i64> {
            let points = (0..1 << count).map(|bits| (0..count).map(|i| f64::from(bits >> i & 1)).collect::<Vec<_>>());
            let kept = points.filter(|x| pairs.iter().all(|&(leader, follower)| x[leader] >= x[follower]));
            kept.map(|x| model.check(&x, &mut Vec::new()).unwrap() as i64).collect()
        };
        assert_eq!(values(&pairs), values(&[]), "{objective}");
    }
    assert!(with_symmetry > 50, "{with_symmetry}");
}

#[test]
fn fixed_values_that_only_round_alike_are_not_symmetric() {
    let orderings_with = |b: &str| {
        let variables =
            format!(r#""x": {{}}, "y": {{}}, "a": {{ "min": 0.1, "max": 0.1 }}, "b": {{ "min": {b}, "max": {b} }}"#);
        let text = format!(r#"{{ "variables": {{ {variables} }}, "objective": "exp(a*x) + exp(b*y)" }}"#);
        named_orderings(&Problem::from_json(&text).unwrap()).len()
    };
    assert_eq!([orderings_with("0.1"), orderings_with("0.100000000000000001")], [1, 0]);
}

#[test]
fn cases_that_differ_only_on_their_edges_keep_their_optimum() {
    let range = json!({ "min": 0, "max": 2 });
    for objective in ["if(x < 1, 0, 1) + if(y <= 1, 0, 1)", "if(x <= 1, 0, 1) + if(y < 1, 0, 1)"] {
        let variables = json!({ "x": range, "y": range });
        let problem = read(&json!({ "variables": variables, "objective": objective, "constraints": ["x*y >= 2"] }));
        let result = crate::solve(&problem, &Options { local_search: false, ..Options::default() }).unwrap();
        assert!(result.bound.unwrap() <= 1.0, "{objective}: {:?}", result.bound);
    }
}
