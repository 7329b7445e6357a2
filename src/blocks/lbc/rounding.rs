//! Allowed values for the links, near a position at which some discrete ones are fractional.

use super::lagrangian::Lagrangian;
use super::rows::narrow_by_row;
use crate::base::interval::Interval;
use crate::base::sort::sorted;
use crate::relax::lift::LinearRow;

/// A continuous link may move by this share of its range to spare a discrete one.
const NEAR: f64 = 0.01;

/// Moves the discrete links as far as the rows need for the continuous ones to stay, as a plant that is used must be
/// built. Then gives each link an allowed value within what the rows leave it: the discrete ones first, and of those
/// the highest in its range.
pub fn round(Lagrangian { problem, meter, .. }: &Lagrangian, position: &mut [f64], ranges: &[Interval]) {
    let kind = |link: usize| &problem.links[link].kind;
    let is_fractional = |link: usize| kind(link).nearest(position[link], ranges[link]) != position[link];
    if !(0..ranges.len()).any(is_fractional) {
        return;
    }
    let is_shared = |row: &&LinearRow| row.entries.iter().all(|entry| problem.links[entry.0].users != 1);
    let narrow = |row: &LinearRow, ranges: &mut Vec<Interval>| {
        let before: Vec<Interval> = row.entries.iter().map(|entry| ranges[entry.0]).collect();
        meter.charge(50 * row.entries.len());
        if !narrow_by_row(row, ranges, &|link, range| kind(link).narrow(range)) {
            row.entries.iter().zip(before).for_each(|(entry, range)| ranges[entry.0] = range);
        }
    };
    let near = |link: usize| match ranges[link] {
        range if kind(link).is_discrete() => range,
        range => range.intersect(Interval::new(-NEAR, NEAR) * range.width() + Interval::point(position[link])),
    };
    let mut left: Vec<Interval> = (0..ranges.len()).map(near).collect();
    problem.rows.iter().filter(is_shared).for_each(|row| narrow(row, &mut left));
    position.iter_mut().zip(&left).for_each(|(x, range)| *x = range.clamp(*x));

    let height = |link: usize| (position[link] - ranges[link].lo) / ranges[link].width().max(f64::MIN_POSITIVE);
    let order = sorted(0..ranges.len(), |&link| if kind(link).is_discrete() { -height(link) } else { 1.0 });
    let mut rows_of = vec![Vec::new(); ranges.len()];
    for row in problem.rows.iter().filter(is_shared) {
        row.entries.iter().for_each(|entry| rows_of[entry.0].push(row));
    }
    left = ranges.to_vec();
    for link in order {
        rows_of[link].iter().for_each(|row| narrow(row, &mut left));
        position[link] = kind(link).nearest(position[link], left[link]);
        left[link] = Interval::point(position[link]);
    }
}
