use super::schedule::{Heuristic, Prospects, Schedule};
use crate::{Method, Options, Problem, SolveResult, solve};

fn solve_root(text: &str) -> SolveResult {
    let options = Options { method: Method::Spatial, node_limit: Some(1), ..Options::default() };
    solve(&Problem::from_json(text).unwrap(), &options).unwrap()
}

#[test]
fn rounding_finds_a_good_assignment_at_the_root() {
    // Fourteen items go into three bins of equal load, at a cost of about 507. The relaxation splits some of them.
    let name = |item: usize, bin: usize| format!("x{item}_{bin}");
    let cells = (0..14).flat_map(|item| (0..3).map(move |bin| name(item, bin)));
    let variables: Vec<String> = cells.map(|cell| format!(r#""{cell}": {{ "type": "binary" }}"#)).collect();
    let rows: Vec<String> = (0..14).map(|item| [0, 1, 2].map(|bin| name(item, bin)).join(" + ") + " == 1").collect();
    let load = |bin| (0..14).map(|item| format!("sqrt({})*{}", 2 + 3 * item, name(item, bin))).collect::<Vec<_>>();
    let objective = [0, 1, 2].map(|bin| format!("exp(({})/4)", load(bin).join(" + "))).join(" + ");
    let text = format!(
        r#"{{ "variables": {{ {} }}, "objective": {objective:?}, "constraints": {rows:?} }}"#,
        variables.join(",")
    );
    assert!(solve_root(&text).objective.unwrap() < 600.0);
}

#[test]
fn a_corner_is_found_where_no_slope_leads_to_it() {
    let text = r#"{ "sense": "max", "variables": { "x": { "min": 0, "max": 1 } }, "objective": "x^1e60" }"#;
    assert_eq!(solve_root(text).objective, Some(1.0));
}

#[test]
fn a_heuristic_earns_work_by_succeeding() {
    let after = |has_improved| {
        let mut schedule = Schedule::default();
        schedule.record(Heuristic::Descent, 100, has_improved);
        schedule
    };
    assert!(after(true).is_due(Heuristic::Descent, 1000, Prospects::Fair));
    assert!(!after(false).is_due(Heuristic::Descent, 1000, Prospects::Fair));
    assert!(after(false).is_due(Heuristic::Descent, 1000, Prospects::NoIncumbent));
}

#[test]
fn a_heuristic_loses_its_share_by_working_in_vain() {
    let is_due_after = |work: u64| {
        let mut schedule = Schedule::default();
        schedule.record(Heuristic::Descent, work, false);
        schedule.is_due(Heuristic::Descent, 30 * work, Prospects::Fair)
    };
    assert!(is_due_after(1_000_000) && !is_due_after(1_000_000_000));
}
