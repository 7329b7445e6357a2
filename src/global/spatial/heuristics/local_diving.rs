//! Diving with local solves in place of the LP, for problems whose relaxation says little of where the points are.

use super::rounding::{fix, round_and_descend};
use super::tools::Tools;
use crate::base::interval::Interval;
use crate::base::sort::sort_keyed;
use crate::global::spatial::focus::Focus;
use crate::global::spatial::incumbents::Incumbents;

/// Each step rounds this share of the fractional variables, and a third as many after a step that failed.
const FIRST_SHARE: f64 = 0.25;
const MOST_SOLVES: usize = 25;
const MOST_FAILURES: usize = 4;
/// A dive may take a quarter of the work so far, or else this much: without an incumbent, and with one.
const LEAST_WORK_LIMITS: [u64; 2] = [300_000_000, 50_000_000];
/// An interior point's value is taken for whole within this.
const WHOLE: f64 = 1e-3;
/// Added at random to each variable's score, so that no two dives are the same.
const NOISE: f64 = 0.2;

pub async fn dive_locally(guess: &[f64], focus: &mut Focus<'_>, incumbents: &mut Incumbents<'_>, tools: &mut Tools) {
    let (compiled, count) = (focus.compiled, guess.len());
    let (mut ranges, mut share, mut failures) = (focus.root().to_vec(), FIRST_SHARE, 0);
    let deadline = focus.budget.spent()
        + (focus.budget.spent() / 4).max(LEAST_WORK_LIMITS[usize::from(incumbents.best().is_some())]);
    tools.local_dives += 1;
    let start = if tools.local_dives == 1 { compiled.model.start_point() } else { guess.to_vec() };
    let mut solution = tools.solve_locally(focus, &start, &ranges[..count]).await;
    // A variable that could not go up even by itself, and is to go down next.
    let mut refused = None;
    focus.propagator.set_ceiling(incumbents.ceiling());
    for _ in 0..MOST_SOLVES {
        if !solution.feasible || solution.objective >= incumbents.cutoff() {
            return;
        }
        // The highest go first, and up, since a switch that is on decides more than one that is off.
        let (mut order, mut sides) = (Vec::new(), vec![[Interval::ZERO; 2]; count]);
        for &own in compiled.discrete.iter().filter(|&&own| !ranges[own].is_point()) {
            let x = solution.point[own];
            let [below, above] = compiled.lifted.columns[own].kind.split(ranges[own], x);
            let height = (x - below.hi) / (above.lo - below.hi);
            if (WHOLE..1.0 - WHOLE).contains(&height) {
                let goes_up = refused != Some(own) && (height > 0.5 || ranges[own].width() <= 1.0);
                sides[own] = if goes_up { [above, below] } else { [below, above] };
                let score = if refused == Some(own) { 2.0 } else { height * (1.0 + NOISE * tools.random.unit()) };
                order.push((-score, own));
            }
        }
        sort_keyed(&mut order);
        order.truncate(if refused.is_some() { 1 } else { (share * order.len() as f64).ceil() as usize });
        if order.is_empty() || focus.budget.spent() > deadline {
            break;
        }
        let mut trial = ranges.clone();
        for &(_, own) in &order {
            for side in sides[own] {
                if fix(own, side, &mut trial, focus).await {
                    break;
                }
            }
        }
        let next = tools.solve_locally(focus, &solution.point, &trial[..count]).await;
        if next.feasible && next.objective < incumbents.cutoff() {
            (solution, ranges, refused) = (next, trial, None);
        } else if failures < MOST_FAILURES && refused.is_none() {
            (share, failures, refused) = (share / 3.0, failures + 1, (order.len() == 1).then_some(order[0].1));
        } else {
            break;
        }
    }
    round_and_descend(&solution.point, ranges, focus, incumbents, tools).await;
}
