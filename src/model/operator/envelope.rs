//! Lines along the convex and concave envelopes of a curve, each moved outward by its own rounding error.

use super::rules::{Bend, Curve, Line, Side};
use crate::base::interval::round::add_down;
use crate::base::interval::{Interval, smaller};

/// The error allowed to a value or a slope, as a share of its size.
const ERROR: f64 = 32.0 * f64::EPSILON;

/// A line on `side` of the curve throughout `x`, as close as may be at `at`.
pub(super) fn estimator(curve: &dyn Curve, side: Side, x: Interval, at: f64) -> Option<Line> {
    let x = Some(x.intersect(curve.domain())).filter(|x| !x.is_empty())?;
    let at = x.clamp(at);
    let line = match (curve.bend(x), side) {
        (Bend::Straight, _) => tangent(curve, side, if x.hi > 0.0 { x.clamp(1.0) } else { x.clamp(-1.0) }),
        (Bend::Convex, Side::Below) | (Bend::Concave, Side::Above) => tangent(curve, side, at),
        (Bend::Concave, Side::Below) | (Bend::Convex, Side::Above) => secant(curve, side, x),
        (Bend::ConcaveThenConvex(turn), Side::Below) | (Bend::ConvexThenConcave(turn), Side::Above) => {
            across_inflection(curve, side, x.lo, at.max(turn), x.hi)
        }
        (Bend::ConvexThenConcave(turn), Side::Below) | (Bend::ConcaveThenConvex(turn), Side::Above) => {
            across_inflection(curve, side, x.hi, at.min(turn), x.lo)
        }
        (Bend::Irregular, _) => curve.irregular_estimator(side, x, at),
    }?;
    Some(Line { intercept: side.sign() * add_down(side.sign() * line.intercept, -curve.slack()), ..line })
}

/// The line of this slope that passes on `side` of the curve at each of `points`.
pub(super) fn through(curve: &dyn Curve, side: Side, slope: f64, points: &[f64]) -> Option<Line> {
    let mut least = f64::INFINITY;
    for &x in points {
        let room = clearance(curve, side, x, curve.value(x), slope);
        if !room.is_finite() {
            return None;
        }
        least = smaller(least, room);
    }
    Some(Line { slope, intercept: side.sign() * least })
}

/// A lower bound on sign · (`value` − `slope` · x), for the curve's value at x.
fn clearance(curve: &dyn Curve, side: Side, x: f64, value: f64, slope: f64) -> f64 {
    let underflow = if value.is_normal() || x == 0.0 { 0.0 } else { f64::MIN_POSITIVE };
    side.sign() * (value - slope * x) - (ERROR + curve.error(value)) * (value.abs() + (slope * x).abs()) - underflow
}

/// An error in the slope matters only near `at`, where the margin covers it: further off the curve has bent away.
/// A slope that underflows has lost all its digits, as that of 1/x does at 1e200, so it gets a margin of its own.
fn tangent(curve: &dyn Curve, side: Side, at: f64) -> Option<Line> {
    let [value, slope, _] = curve.derivatives(at);
    let underflow = if slope.is_normal() { 0.0 } else { f64::MIN_POSITIVE * at.abs() };
    let room = clearance(curve, side, at, value, slope) - underflow;
    room.is_finite().then_some(Line { slope, intercept: side.sign() * room })
}

/// Any slope will do, since the curve bulges away from the line between the two ends.
pub(super) fn secant(curve: &dyn Curve, side: Side, x: Interval) -> Option<Line> {
    let slope = if x.is_point() { 0.0 } else { (curve.value(x.hi) - curve.value(x.lo)) / x.width() };
    through(curve, side, slope, &[x.lo, x.hi])
}

/// The curve bulges away from the line next to `far`, and has tangents on `side` from `at` to `end`. A tangent there
/// holds throughout if it clears the curve at `far`, and does so more easily the nearer it is to `end`.
fn across_inflection(curve: &dyn Curve, side: Side, far: f64, at: f64, end: f64) -> Option<Line> {
    let far_value = curve.value(far);
    if !far.is_finite() || !far_value.is_finite() {
        return None;
    }
    let clears = |touch: f64| {
        let [value, slope, _] = curve.derivatives(touch);
        side.sign() * (far_value - value - slope * (far - touch)) >= 0.0
    };
    let mut touch = at;
    if !clears(at) {
        let mut short = at;
        touch = if end.is_finite() { end } else { at + (at - far) };
        if !clears(touch) {
            return secant(curve, side, Interval::new(far.min(end), far.max(end)));
        }
        for _ in 0..12 {
            let middle = 0.5 * (short + touch);
            *(if clears(middle) { &mut touch } else { &mut short }) = middle;
        }
    }
    through(curve, side, curve.derivatives(touch)[1], &[far, touch])
}
