//! Good parameters, by Levenberg-Marquardt steps with the linear ones solved out. Nothing here proves anything.

use super::bound::Linearisation;
use super::separable::Separable;
use crate::base::interval::Interval;
use crate::base::random::Random;
use crate::base::sort::sorted;
use crate::base::work::Meter;

const MOST_STEPS: usize = 100;
/// The damping starts at this, and falls or grows by these factors as a step succeeds or fails.
const FIRST_DAMPING: f64 = 1e-6;
const ON_SUCCESS: f64 = 0.1;
const ON_FAILURE: f64 = 20.0;
const MOST_DAMPING: f64 = 1e6;
/// A descent ends when a step takes less than this share off the residuals.
const CONVERGED: f64 = 1e-10;
/// A start is drawn from sizes up to this many decades either side of 1, since a range seldom says what a parameter's is.
const DECADES: f64 = 5.0;

/// A value for every parameter, and the length of the residuals there.
#[derive(Clone)]
pub struct Estimate {
    pub linear: Vec<f64>,
    pub nonlinear: Vec<f64>,
    pub norm: f64,
}

/// The ranges of the two kinds of parameter.
pub struct Ranges {
    pub linear: Vec<Interval>,
    pub nonlinear: Vec<Interval>,
}

async fn linearise(fit: &mut Separable, ranges: &Ranges, point: &[f64], meter: &Meter) -> Option<Linearisation> {
    meter.spend(fit.basis.work() / 4 + linearisation_work(fit)).await;
    fit.basis.differentiate(point);
    Linearisation::new(fit, &ranges.linear).filter(|around| around.is_whole)
}

pub fn linearisation_work(fit: &Separable) -> usize {
    let columns = fit.width() + fit.nonlinear.len();
    fit.residuals().len() * (30 * fit.width() + columns.pow(2)) + 2_000 + 2 * columns.pow(3)
}

/// The nearest local minimum. `None` if the residuals are undefined at the start.
pub async fn descend(fit: &mut Separable, ranges: &Ranges, start: &[f64], meter: &Meter) -> Option<Estimate> {
    let (m, mut point, mut damping) = (fit.linear.len(), start.to_vec(), FIRST_DAMPING);
    let mut around = linearise(fit, ranges, &point, meter).await?;
    for _ in 0..MOST_STEPS {
        let room = ranges.nonlinear.iter().zip(&point).map(|(&range, &x)| range - Interval::point(x));
        let step = around.gram.minimise(&around.unknowns(room), &|p| if p < m { 0.0 } else { damping });
        let moved = point.iter().zip(&step[m..]).zip(&ranges.nonlinear);
        let trial: Vec<f64> = moved.map(|((x, change), range)| range.clamp(x + change)).collect();
        if trial == point || damping > MOST_DAMPING {
            break;
        }
        let before = around.gram.residual();
        match linearise(fit, ranges, &trial, meter).await.filter(|next| next.gram.residual() <= before) {
            Some(next) => (around, point, damping) = (next, trial, damping * ON_SUCCESS),
            None => {
                damping = (damping * ON_FAILURE).max(FIRST_DAMPING * FIRST_DAMPING);
                continue;
            }
        }
        if before - around.gram.residual() <= CONVERGED * before {
            break;
        }
    }
    // A second solve for the linear parameters wins back the digits that the normal equations lost.
    let held = around.unknowns(point.iter().map(|_| Interval::ZERO));
    let linear = around.linear_at(&around.gram.minimise(&held, &|_| 0.0));
    Some(Estimate { linear, nonlinear: point, norm: around.gram.residual() })
}

/// `count` random points, the best first.
pub async fn sample(fit: &mut Separable, ranges: &Ranges, count: usize, meter: &Meter) -> Vec<Vec<f64>> {
    let (mut random, mut samples) = (Random::new(1), Vec::new());
    for _ in 0..count {
        let point: Vec<f64> = ranges.nonlinear.iter().map(|&range| draw(range, DECADES, &mut random)).collect();
        if let Some(around) = linearise(fit, ranges, &point, meter).await {
            samples.push((around.gram.residual(), point));
        }
    }
    sorted(samples, |sample| sample.0).into_iter().map(|(_, point)| point).collect()
}

/// Evenly from the range, or else at a random order of magnitude from its point nearest 0.
pub fn draw(range: Interval, decades: f64, random: &mut Random) -> f64 {
    let distance = 10f64.powf(decades * (random.unit() - random.unit()));
    let offset = if random.unit() < 0.5 { distance } else { -distance };
    let scaled = [offset, -offset].map(|offset| range.clamp(0.0) + offset).into_iter().find(|&x| range.contains(x));
    match scaled {
        Some(x) if !range.is_bounded() || random.unit() < 0.5 => x,
        _ => random.between(range.lo, range.hi),
    }
}
