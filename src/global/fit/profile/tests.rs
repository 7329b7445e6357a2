use super::Profile;
use crate::base::random::Random;
use crate::base::work::Meter;
use crate::global::fit::bound::Linearisation;
use crate::global::fit::separable::Separable;
use crate::global::fit::tests::{fit, noisy, solve};
use crate::search::Context;
use crate::{Options, Status};
use serde_json::json;

#[test]
fn the_bound_is_never_above_a_scan_of_the_line() {
    let curves = [
        "a*exp(-p*T) + b",
        "a*(1 - exp(T/p)) + b*T",
        "a*T^p + b",
        "a*T/(p + T) + b",
        "a*p*T/(1 + p*T) + b*T^2",
        "a/(T - p) + b*T",
    ];
    let (mut random, mut closed) = (Random::new(5), 0);
    for trial in 0..90 {
        let amplitude = [json!({}), json!({ "min": 0 }), json!({ "max": 0 })][trial / 6 % 3].clone();
        let rate = [json!({}), json!({ "min": 0 }), json!({ "min": -3, "max": -0.5 })][random.below(3)].clone();
        let (size, bend) = (random.between(-2.0, 2.0), random.between(-1.0, 1.0));
        let data = noisy(7, |t| size * (bend * t).sin());
        let problem = fit(json!({ "a": amplitude, "b": {}, "p": rate }), curves[trial % 6], &data);
        let (model, meter) = (problem.model.folded(), Meter::default());
        let mut separable = meter.finish(Separable::of(&model, &meter)).unwrap();
        let linear: Vec<_> = separable.linear.iter().map(|&own| model.variables[own].range).collect();

        // The scan's best is the only incumbent, and the bound is read before the ledger caps it with that.
        let context = Context::new(problem, Options::default());
        for _ in 0..1500 {
            let size =
                if random.unit() < 0.5 { 10f64.powf(random.between(-3.0, 3.0)) } else { random.between(0.0, 9.0) };
            let p = model.variables[2].range.clamp(size.copysign(random.between(-1.0, 1.0)));
            separable.basis.differentiate(&[p]);
            if let Some(around) = Linearisation::new(&separable, &linear) {
                let best = around.linear_at(&[0.0; 3]);
                context.ledger.offer(&[linear[0].clamp(best[0]), best[1], p]);
            }
        }
        let mut profile = meter.finish(Profile::of(&separable, &model, &meter)).unwrap();
        while context.meter.finish(profile.next_start(&model, &context)).is_some() {}
        let (bound, best) = (profile.bound(), context.ledger.objective());
        assert!(bound <= best * (1.0 + 1e-9), "{} in trial {trial}: {bound} > {best}", curves[trial % 6]);
        closed += usize::from(bound > 0.999 * best);
    }
    assert!(closed > 45, "only {closed} bounds were tight");
}

#[test]
fn a_decay_and_a_saturation_close_with_no_bounds_at_all() {
    let free = || json!({ "a": {}, "k": {}, "c": {} });
    for (curve, data) in [
        ("a*exp(-k*T) + c", noisy(60, |t| 5.0 * (-0.7 * t).exp() + 1.0)),
        ("a*T/(k + T) + c", noisy(30, |t| 9.0 * t / (0.7 + t))),
    ] {
        let result = solve(&fit(free(), curve, &data));
        assert_eq!(result.status, Status::Optimal, "{curve}");
        assert!((result.values.get("k").unwrap() - 0.7).abs() < 0.05);
    }
}

#[test]
fn a_best_fit_that_is_only_a_limit_is_not_cut_off() {
    // As k goes to 0 the curve becomes any line, and the least squares of a line through these points are 0.08.
    let data = [(0.0, 0.1), (1.0, 0.9), (2.0, 1.9), (3.0, 3.1), (0.0, -0.1), (1.0, 1.1), (2.0, 2.1), (3.0, 2.9)];
    let result = solve(&fit(json!({ "a": {}, "k": {}, "c": {} }), "a*exp(k*T) + c", &data));
    assert!(result.bound.unwrap() <= 0.08 && result.bound.unwrap() > 0.079, "{:?}", result.bound);
}
