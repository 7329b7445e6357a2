//! The tree over u, and the bound on one of its ranges.

use super::ball::{Ball, ROUNDED_UP};
use super::chart::{Chart, Direction};
use super::law::{Family, Law};
use super::projection::Projection;
use crate::base::interval::round::add_down;
use crate::base::interval::{Interval, larger};
use crate::base::work::Meter;
use crate::global::fit::gram::Gram;
use crate::global::fit::separable::{Outer, Separable};
use crate::model::operator::Unary;
use crate::model::{Expr, Model};
use crate::search::{Context, Frontier};

/// The tree gives up after this many nodes, or at a range that is narrower than this share of its place, or outside these.
const MOST_NODES: usize = 20_000;
const NARROWEST: f64 = 1e-11;
const PLACES: Interval = Interval::new(1e-60, 1e60);
/// A wide range is split this many times further out than its start.
const STRIDE: f64 = 4.0;
/// A descent is made from a place that is better by this share than any that has been tried.
const BETTER: f64 = 1e-6;

pub struct Profile {
    law: Law,
    outer: Outer,
    projection: Projection,
    /// Projected.
    offset: Ball,
    charts: Vec<Chart>,
    /// Each leaf is a chart, a range of its x, and a bound.
    frontier: Frontier<(usize, Interval, f64)>,
    nodes: usize,
    /// The shortest residuals at a place that has been handed out.
    least_tried: f64,
}

impl Profile {
    /// `None` unless one column of the fit moves, and by a known law.
    pub async fn of(fit: &Separable, model: &Model, meter: &Meter) -> Option<Self> {
        let (scales, residuals): (Vec<Interval>, Vec<Expr>) = fit.squares.iter().copied().unzip();
        meter.spend(300 * model.graph.nodes().len()).await;
        let law = Law::of(model, &residuals, &fit.linear)?;
        let projection = Projection::new(&law.fixed, scales, meter).await?;
        let offset = projection.of(&law.offset.iter().map(|entry| entry.enclosure()).collect::<Vec<_>>());
        let (mut charts, mut frontier) = (Vec::new(), Frontier::default());
        for (sign, is_inverted) in [(1.0, false), (-1.0, false), (1.0, true), (-1.0, true)] {
            if (!is_inverted || law.family == Family::Hyperbola)
                && let Some(chart) = Chart::new(&law, sign, is_inverted, &projection, meter).await
            {
                frontier.push(f64::NEG_INFINITY, (charts.len(), chart.range, f64::NEG_INFINITY));
                charts.push(chart);
            }
        }
        let (outer, least_tried) = (fit.outer, f64::INFINITY);
        (!charts.is_empty()).then_some(Self { law, outer, projection, offset, charts, frontier, nodes: 0, least_tried })
    }

    /// Proven for the whole fit.
    pub fn bound(&self) -> f64 {
        self.frontier.bound()
    }

    /// Raises the ledger's bound until it comes upon a place that promises a better point, and gives the variables
    /// there. `None` once the proof is done, or cannot be.
    pub async fn next_start(&mut self, model: &Model, context: &Context) -> Option<Vec<f64>> {
        let Context { ledger, meter, .. } = context;
        loop {
            ledger.raise_bound(self.bound());
            let is_open = !ledger.is_settled() && self.nodes < MOST_NODES;
            let (chart, x, inherited) = self.frontier.pop().filter(|_| is_open)?;
            ledger.begin_node(self.frontier.len(), 100 * self.frontier.len()).await;
            self.nodes += 1;
            let direction = self.charts[chart].direction(x, &self.projection, meter).await;
            let (least, at_centre) = least_norm(&self.offset, &direction, self.law.amplitude);
            let bound = larger(inherited, self.outer.of_norm(Interval::at_least(least)).lo);
            if bound >= ledger.cutoff() {
                self.frontier.prune(bound);
                continue;
            }
            // A place that is surely below the cutoff, and that no descent has made a point of, needs parameters beyond
            // their bounds or beyond what doubles can hold.
            let enough = self.outer.norm_at(ledger.cutoff());
            let is_new = at_centre < enough && at_centre < (1.0 - BETTER) * self.least_tried;
            (is_new || enough - at_centre < 10.0 * (at_centre - least) || at_centre > enough).then_some(())?;
            for half in halves(x)? {
                self.frontier.push(bound, (chart, half, bound));
            }
            self.frontier.branched();
            if is_new {
                self.least_tried = at_centre;
                let mut point = model.start_point();
                self.law.place(self.charts[chart].u_at(x.middle()), model, &mut point);
                return Some(point);
            }
        }
    }
}

/// x = 1 is where a chart's series ends.
fn halves(x: Interval) -> Option<[Interval; 2]> {
    let at = match () {
        _ if x.lo < 1.0 && x.hi > 1.0 => 1.0,
        _ if x.lo >= 1.0 && x.hi > 2.0 * STRIDE * x.lo => STRIDE * x.lo,
        _ => x.middle(),
    };
    (x.width() > NARROWEST * at && PLACES.contains(at)).then_some([Interval::new(x.lo, at), Interval::new(at, x.hi)])
}

/// A proven bound on ‖offset + a · v‖ for every v of the direction and every a of the amplitude's sign, and about its
/// least value at the centre, which is infinite if the range is too wide to tell.
///
/// The best a has |a| ≤ A = ‖offset‖ / ‖v‖. So a · t lies within ±A too, and the errors add no more than A times theirs.
fn least_norm(offset: &Ball, direction: &Direction, amplitude: Interval) -> (f64, f64) {
    let Direction { value, slope, scale } = direction;
    let error = (value.error + slope.error) * ROUNDED_UP;
    let shortest = value.dot(value).sqrt() / ROUNDED_UP - (slope.length() + error) * ROUNDED_UP;
    let longest = offset.reach() / shortest * ROUNDED_UP;
    let mut gram = Gram::new(2);
    (0..value.centre.len()).for_each(|row| gram.add_row(&[value.centre[row], slope.centre[row], offset.centre[row]]));
    if !(shortest > 0.0 && longest.is_finite() && gram.is_finite()) {
        return (0.0, f64::INFINITY);
    }
    let (either, signs) = (Interval::new(-longest, longest), amplitude * *scale);
    let signed =
        Interval::new(if signs.lo >= 0.0 { 0.0 } else { -longest }, if signs.hi <= 0.0 { 0.0 } else { longest });
    let square = gram.least(&[signed, either], &gram.minimise(&[signed, either], &|_| 0.0));
    let length = Unary::Power(0.5).range(Interval::point(larger(0.0, square))).lo;
    let least = larger(0.0, add_down(length, -(offset.error + longest * error) * ROUNDED_UP));

    let mut left = offset.clone();
    left.add(Interval::point(signed.clamp(-offset.dot(value) / value.dot(value))), value);
    (least, if least > 0.0 { left.length() } else { f64::INFINITY })
}
