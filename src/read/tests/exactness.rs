//! Problems whose doubles have another answer than their numbers as typed.

use crate::{Options, Problem, SolveResult, Status, solve};

fn solved(text: &str) -> SolveResult {
    solve(&Problem::from_bytes(text.as_bytes()).unwrap(), &Options::default()).unwrap()
}

fn in_x(declaration: &str, objective: &str) -> String {
    format!(r#"{{ "variables": {{ "x": {{ {declaration} }} }}, "objective": "{objective}" }}"#)
}

fn assert_optimum(text: &str, optimum: f64) {
    let result = solved(text);
    let is_right = result.objective.is_some_and(|value| (value - optimum).abs() <= 1e-4 * optimum.abs().max(1.0));
    assert!(result.status == Status::Optimal && is_right, "{text}: {:?} {:?}", result.status, result.objective);
}

#[test]
fn an_integer_takes_the_whole_numbers_of_its_true_bounds() {
    for (bounds, objective, optimum) in [
        (r#""min": 0, "max": "log(1000)/log(10)""#, "-x", -3.0),
        (r#""min": "log(125)/log(5)", "max": 9"#, "x", 3.0),
        (r#""min": 3.00000000000000001, "max": 9"#, "x", 4.0),
        (r#""min": 0, "max": 2.99999999999999999"#, "-x", -2.0),
        (r#""min": 0, "max": "sqrt(8)""#, "-x", -2.0),
    ] {
        assert_optimum(&in_x(&format!(r#""type": "integer", {bounds}"#), objective), optimum);
    }
}

#[test]
fn a_point_is_judged_at_the_values_that_it_stands_for() {
    let whole = r#""type": "integer", "min": 3, "max": 4"#;
    for (declaration, objective, optimum) in [
        (r#""values": ["1/3", "2/3"]"#, "floor(3*x)", 1.0),
        (r#""values": [0.7, 2]"#, "sqrt(x + 0.1 - 0.8)", 0.0),
        (r#""type": "integer", "min": 1, "max": 3"#, "sqrt(2*(0.3 - 0.1*x))", 0.0),
    ] {
        assert_optimum(&in_x(declaration, objective), optimum);
    }
    assert_eq!(super::objective_at(&super::read(&in_x(r#""min": "1/3""#, "floor(3*x)")), &[1.0 / 3.0]), Some(1.0));
    for objective in ["-1/(0.1*x - 0.3)", "log(0.1*x - 0.3)", "(0.1*x - 0.3)^-2"] {
        let problem = super::read(&in_x(whole, objective));
        assert_eq!([3.0, 4.0].map(|x| super::objective_at(&problem, &[x]).is_some()), [false, true], "{objective}");
    }
}

#[test]
fn a_value_whose_double_is_zero_is_not_taken_for_zero() {
    // It is 1e-20, so the optimum is −1.
    let tiny = r#""exp(1e-20) - 1""#;
    for declaration in [format!(r#""values": [{tiny}, -1]"#), format!(r#""min": {tiny}, "max": {tiny}"#)] {
        let result = solved(&in_x(&declaration, "-1e20*x"));
        assert!(result.bound.is_some_and(|bound| bound <= -1.0), "{declaration}: {:?}", result.bound);
    }
}

#[test]
fn numbers_near_the_ends_of_doubles_keep_their_values() {
    assert_optimum(&in_x(r#""min": 1, "max": 2"#, "x + 1e304*(100000/77777)/1e304"), 1.0 + 100000.0 / 77777.0);
    let result = solved(&in_x(r#""min": 1e200, "max": 1e201"#, "1e201*x^-1"));
    assert!(result.bound.is_some_and(|bound| bound <= 1.0), "{:?}", result.bound);
}

#[test]
fn remainders_of_long_numbers_are_exact_or_enclosed() {
    for (remainder, value) in [("10^17 mod 3", 1.0), ("123456789012345678 mod 7", 1.0), ("-(10^17) mod 3", -1.0)] {
        assert_optimum(&format!("var x >= 0; minimize o: x + {remainder};"), value);
    }
    assert!(solved("var x >= 0; minimize o: x + 2^70 mod 7;").bound.is_some_and(|bound| bound <= 2.0));
}

#[test]
fn every_attribute_of_an_ampl_variable_counts() {
    assert_optimum("var x == 3; maximize o: x;", 3.0);
    assert_optimum("var x in {2, 3} in {1, 2, 3}; minimize o: x;", 2.0);
    for restriction in ["<= 4", "integer", "in {1, 4}"] {
        let error = Problem::from_bytes(format!("var x; var y = x^2, {restriction};").as_bytes()).unwrap_err();
        assert!(error.to_string().contains("write its definition as a constraint"), "{error}");
    }
    let fixed = Problem::from_bytes(b"var x; let x := sqrt(2); fix x; minimize o: x;").unwrap();
    let value = fixed.model.variables[0].bounds()[0];
    assert!((value * value).enclosure().contains(2.0) && value.as_ratio().is_none());
}

#[test]
fn a_number_that_may_be_zero_is_no_silent_condition() {
    let text = "var x >= 0; s.t. c {i in 1..1: sin(4*atan(1))}: x >= 1; minimize o: x;";
    let warnings = Problem::from_bytes(text.as_bytes()).unwrap().warnings;
    assert!(warnings.iter().any(|warning| warning.message.contains("too close to call")), "{warnings:?}");
}

#[test]
fn a_huge_side_of_an_lp_row_is_none_only_on_its_own_side() {
    let file = |sense, row| format!("{sense}\n o: x\nSubject To\n c: {row}\nEnd\n");
    assert_optimum(&file("Minimize", "1e15 x >= 1e21"), 1e6);
    assert_optimum(&file("Maximize", "1e15 x = 1e21"), 1e6);
    assert_optimum(&file("Minimize", "-1e15 x <= -1e21"), 1e6);
    assert_eq!(solved(&file("Maximize", "x <= 1e30")).status, Status::Unbounded);
}
