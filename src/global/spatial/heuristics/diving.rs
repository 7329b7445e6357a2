//! Diving: one discrete variable after another is rounded, and the LP solved again, with one step of backtracking.

use super::descent::finish;
use super::tools::Tools;
use crate::base::interval::Interval;
use crate::base::random::Random;
use crate::global::spatial::focus::Focus;
use crate::global::spatial::incumbents::Incumbents;
use crate::relax::lp::LpStatus;

/// A dive may take half of the work so far, or this much if that is more.
const LEAST_WORK_LIMIT: u64 = 100_000_000;
/// After each step, estimators are added where a column is out by this share of its size.
const ROUGH: f64 = 1e-3;
/// Added at random to each variable's score, so that no two dives are the same.
const NOISE: f64 = 0.1;

/// Which variable is rounded next, and which way.
#[derive(Clone, Copy)]
enum Rule {
    /// The one nearest an allowed value, to that value.
    Nearest,
    /// The one nearest the value above it, upward, since a switch that is on decides more than one that is off.
    Upward,
    /// The one nearest the incumbent's value, towards that.
    Guided,
}

/// The box and the LP are left as they were found.
pub async fn dive(focus: &mut Focus<'_>, incumbents: &mut Incumbents<'_>, tools: &mut Tools) {
    let saved = (focus.relaxation.clone(), focus.ranges.clone());
    focus.budget.meter.spend(200 * (focus.relaxation.lp.rows() + focus.ranges.len())).await;
    let rule = [Rule::Upward, Rule::Nearest, Rule::Guided][tools.dives % 3];
    tools.dives += 1;
    let leaf = descend_to_a_leaf(rule, focus, incumbents, &mut tools.random).await;
    (*focus.relaxation, focus.ranges) = saved;
    // Where the LP is the problem itself, no local solve can improve on its solution.
    let is_exact = focus.relaxation.curved().is_empty();
    if let Some(point) = leaf.filter(|point| !is_exact || incumbents.offer(point).is_none()) {
        finish(&point, focus, incumbents, tools).await;
    }
}

/// The variables at an LP's solution in which none is fractional.
async fn descend_to_a_leaf(
    rule: Rule,
    focus: &mut Focus<'_>,
    incumbents: &Incumbents<'_>,
    random: &mut Random,
) -> Option<Vec<f64>> {
    let (budget, ceiling) = (focus.budget, incumbents.ceiling());
    let limit = budget.spent() + (budget.spent() / 2).max(LEAST_WORK_LIMIT);
    focus.propagator.set_ceiling(ceiling);
    let mut before = Vec::new();
    while let Some((variable, [first, second])) = choose(rule, focus, incumbents, random) {
        (budget.spent() < limit).then_some(())?;
        before.clone_from(&focus.ranges);
        if !step(variable, first, focus, ceiling).await {
            focus.ranges.clone_from(&before);
            step(variable, second, focus, ceiling).await.then_some(())?;
        }
    }
    Some(focus.relaxed_variables())
}

/// A fractional variable, and the two sides of its range in the order in which to try them.
fn choose(rule: Rule, focus: &Focus, incumbents: &Incumbents, random: &mut Random) -> Option<(usize, [Interval; 2])> {
    focus.budget.meter.charge(10 * focus.compiled.discrete.len());
    let candidates = focus.fractional().map(|variable| {
        let x = focus.relaxation.point[variable];
        let [below, above] = focus.compiled.lifted.columns[variable].kind.split(focus.ranges[variable], x);
        let height = (x - below.hi) / (above.lo - below.hi);
        let goes_up = match (rule, incumbents.best().and_then(|best| best.point.get(variable))) {
            (Rule::Upward, _) => true,
            (Rule::Guided, Some(&best)) => best > x,
            _ => height > 0.5,
        };
        let (distance, sides) = if goes_up { (1.0 - height, [above, below]) } else { (height, [below, above]) };
        (distance + NOISE * random.unit(), variable, sides)
    });
    candidates.min_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, variable, sides)| (variable, sides))
}

/// Holds a variable to `range`. True if the LP then still has a solution below the ceiling.
async fn step(variable: usize, range: Interval, focus: &mut Focus<'_>, ceiling: f64) -> bool {
    let meter = focus.budget.meter;
    focus.ranges[variable] = range;
    focus.propagator.wake(variable);
    if focus.propagator.run(&mut focus.ranges, meter).await.is_err() {
        return false;
    }
    focus.relaxation.load(&focus.ranges, meter);
    let is_solved = focus.relaxation.solve(ceiling, meter).await.0 == LpStatus::Optimal;
    if !is_solved || focus.relaxation.separate(ROUGH, meter) == 0 {
        return is_solved;
    }
    focus.relaxation.drop_idle(crate::global::spatial::focus::MOST_IDLE);
    focus.relaxation.solve(ceiling, meter).await.0 == LpStatus::Optimal
}
