use super::rules::Plane;
use super::{Binary, Side, Trend, Unary};
use crate::base::interval::Interval;
use crate::base::interval::tests::{awkward_interval, sample};
use crate::base::random::Random;

fn curves() -> impl Iterator<Item = Unary> {
    let exponents = [2.0, 3.0, 4.0, 5.0, 6.0, 0.0, 1.0, 0.5, 0.2, 1.75, -1.0, -2.0, -3.0, -0.5, -1.3];
    let others = [Unary::Exp, Unary::Log, Unary::XLogX, Unary::Abs, Unary::Sin, Unary::Cos, Unary::Tan, Unary::Tanh];
    use Unary::{Acos, Acosh, Asin, Asinh, Atan, Atanh, Cosh, Erf, Log2, Log10, Logistic, Sinh};
    let rarer = [Log2, Log10, Asin, Acos, Atan, Sinh, Cosh, Asinh, Acosh, Atanh, Erf, Logistic];
    exponents.into_iter().map(Unary::Power).chain(others).chain(rarer)
}

/// Holds the exact value, of which `value` is a rounding.
fn around(value: f64) -> Interval {
    Interval::new(crate::base::interval::round::below(value), crate::base::interval::round::above(value))
}

#[test]
fn ranges_and_inverses_of_curves_hold_sampled_points() {
    let mut random = Random::new(3);
    for curve in curves() {
        for _ in 0..10_000 {
            let x = awkward_interval(&mut random);
            let at = sample(&mut random, x);
            let value = curve.value(at);
            assert!(!curve.is_defined_on(x) || !value.is_nan(), "{curve:?} at {at}");
            if value.is_finite() {
                assert!(!curve.range(x).intersect(around(value)).is_empty(), "{curve:?} on {x:?} at {at}");
                let y = around(value).hull(awkward_interval(&mut random));
                assert!(curve.inverse(y, x).contains(at), "{curve:?} on {x:?} in {y:?} at {at}");
                assert!(curve.inverse(around(value), x).contains(at), "{curve:?} on {x:?} at {at}");
            }
        }
    }
}

#[test]
fn estimators_and_trends_of_curves_hold_at_sampled_points() {
    let mut random = Random::new(4);
    for curve in curves() {
        let mut checked = 0;
        for round in 0..10_000 {
            let (x, side) = (awkward_interval(&mut random), Side::BOTH[round % 2]);
            let at = sample(&mut random, x);
            let Some(line) = curve.estimator(side, x, at) else { continue };
            for point in [(); 8].map(|()| sample(&mut random, x)) {
                let (value, estimate) = (curve.value(point), line.slope * point + line.intercept);
                if value.is_finite() {
                    assert!(
                        side.sign() * (value - estimate) >= -1e-300,
                        "{curve:?} {side:?} on {x:?} at {at}, {point}"
                    );
                    let rise = (value - curve.value(at)) * (point - at).signum();
                    let against = if rise > 0.0 { Trend::Falling } else { Trend::Rising };
                    assert!(!rise.is_normal() || curve.trend(x) != against || rise.abs() < 1e-15, "{curve:?} on {x:?}");
                    checked += 1;
                }
            }
        }
        assert!(checked > 5_000, "{curve:?} has few estimators");
    }
}

#[test]
fn chords_hold_at_whole_numbers_and_beat_tangents() {
    let (square, x) = (Unary::Power(2.0), Interval::new(-5.0, 9.0));
    let line = square.whole_number_estimator(Side::Below, x, 2.5).unwrap();
    assert!((-5..=9).map(f64::from).all(|n| line.slope * n + line.intercept <= n * n));
    assert!(line.slope * 2.5 + line.intercept > 6.499);
}

#[test]
fn derivatives_match_differences() {
    for curve in curves() {
        let at = if curve.domain().contains(0.8) { 0.8 } else { 1.8 };
        let ([_, slope, second], h) = (curve.derivatives(at), 1e-6);
        let (left, right) = (curve.derivatives(at - h), curve.derivatives(at + h));
        assert!(((right[0] - left[0]) / (2.0 * h) - slope).abs() < 1e-6, "{curve:?}");
        assert!(((right[1] - left[1]) / (2.0 * h) - second).abs() < 1e-6, "{curve:?}");
    }
}

#[test]
fn rules_of_surfaces_hold_at_sampled_points() {
    let mut random = Random::new(5);
    for binary in [Binary::Product, Binary::Quotient, Binary::Max, Binary::Power] {
        let rules = binary.rules();
        for round in 0..50_000 {
            let (a, b) = (awkward_interval(&mut random), awkward_interval(&mut random));
            let [at, [p, q]] = [(); 2].map(|()| [sample(&mut random, a), sample(&mut random, b)]);
            let value = rules.value(p, q);
            if !value.is_finite() {
                continue;
            }
            let case = format!("{binary:?} on {a:?} {b:?} at {p}, {q}");
            assert!(!rules.range(a, b).intersect(around(value)).is_empty(), "{case}");
            let w = around(value).hull(awkward_interval(&mut random));
            let [of_a, of_b] = rules.inverse(w, a, b);
            assert!(of_a.contains(p) && of_b.contains(q), "{case} in {w:?}");
            let variant = random.below(rules.variants().into()) as u8;
            if let Some(Plane { weights, least }) = rules.estimator(Side::BOTH[round % 2], variant, [a, b, w], at) {
                let activity =
                    Interval::point(p) * weights[0] + Interval::point(q) * weights[1] + around(value) * weights[2];
                assert!(activity.hi >= least, "{case}, variant {variant}");
            }
        }
    }
}

/// The true values are from 160-bit arithmetic.
#[test]
fn a_power_encloses_its_true_value_whatever_its_exponent() {
    let third = crate::base::number::Number::ONE / 3.into();
    let cases = [
        (Unary::Power(6e11), 1.000000001, 3.7732064822768037e260),
        (Unary::power(third).unwrap(), 1e300, 1e100),
        (Unary::Power(0.6), 1e-300, 1e-180),
    ];
    for (power, x, value) in cases {
        assert!(power.range(Interval::point(x)).contains(value), "{power:?}");
        assert!(power.inverse(Interval::point(value), Interval::NONNEGATIVE).contains(x), "{power:?}");
    }
}

#[test]
fn a_tangent_whose_slope_underflows_stays_below() {
    for (power, at) in [(-1.0, 1e200), (-1.0, 1e160), (-0.5, 1e250), (-20.0, 2.5e15)] {
        let (curve, x) = (Unary::Power(power), Interval::new(0.1 * at, 10.0 * at));
        let line = curve.estimator(Side::Below, x, at).unwrap();
        for point in [0.1, 0.9, 0.999, 1.001, 1.1, 10.0].map(|share| share * at) {
            assert!(line.slope * point + line.intercept <= curve.value(point), "{curve:?} at {point:e}");
        }
    }
}
