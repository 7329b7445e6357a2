//! A block's Lagrangian cuts, and the bound that they give at other multipliers and in smaller boxes.

use crate::base::interval::Interval;
use std::cell::Cell;
use std::rc::Rc;

/// How many cuts are blended into the best single one.
const BLENDS: usize = 3;

/// The block's objective + `multipliers` · ports ≥ `bound`, wherever the ports are in `ranges`.
pub struct Cut {
    pub multipliers: Vec<f64>,
    pub bound: f64,
    pub ranges: Vec<Interval>,
    last_used: Cell<u64>,
}

impl Cut {
    pub fn holds_in(&self, ranges: &[Interval]) -> bool {
        encloses(&self.ranges, ranges)
    }

    /// About the least objective that it allows with the ports at these values.
    pub fn height(&self, ports: &[f64]) -> f64 {
        self.bound - self.multipliers.iter().zip(ports).map(|(multiplier, y)| multiplier * y).sum::<f64>()
    }
}

pub struct Cuts {
    list: Vec<Rc<Cut>>,
    /// Beyond this many, the cut that has been idle longest is dropped.
    capacity: usize,
    clock: Cell<u64>,
}

impl Cuts {
    pub fn new(capacity: usize) -> Self {
        Self { list: Vec::new(), capacity, clock: Cell::new(0) }
    }

    pub fn iter(&self) -> impl Iterator<Item = &Rc<Cut>> {
        self.list.iter()
    }

    /// Marks a cut as used, if it is one of these.
    pub fn touch(&self, cut: &Rc<Cut>) {
        if self.list.iter().any(|own| Rc::ptr_eq(own, cut)) {
            self.clock.set(self.clock.get() + 1);
            cut.last_used.set(self.clock.get());
        }
    }

    pub fn add(&mut self, multipliers: &[f64], bound: f64, ranges: Vec<Interval>) {
        if bound == f64::NEG_INFINITY {
            return;
        }
        self.list
            .retain(|cut| !(cut.multipliers == multipliers && cut.bound <= bound && encloses(&ranges, &cut.ranges)));
        if self.list.len() >= self.capacity {
            let idlest = (0..self.list.len()).min_by_key(|&index| self.list[index].last_used.get());
            self.list.swap_remove(idlest.unwrap_or(0));
        }
        self.list.push(Rc::new(Cut {
            multipliers: multipliers.to_vec(),
            bound,
            ranges,
            last_used: self.clock.clone(),
        }));
    }

    pub fn len(&self) -> usize {
        self.list.len()
    }

    pub fn clear(&mut self) {
        self.list.clear();
    }

    /// The multipliers and the bound of each cut that holds throughout `ranges`.
    pub fn within<'a>(&'a self, ranges: &'a [Interval]) -> impl Iterator<Item = (&'a [f64], f64)> {
        self.valid_in(ranges).map(|cut| (&cut.multipliers[..], cut.bound))
    }

    fn valid_in<'a>(&'a self, ranges: &'a [Interval]) -> impl Iterator<Item = &'a Cut> {
        self.list.iter().map(Rc::as_ref).filter(|cut| cut.holds_in(ranges))
    }

    /// Bounds objective + `multipliers` · ports within `ranges`. Any average of cuts (λ, β) is a cut, and gives
    ///     objective + multipliers · y ≥ β + (multipliers − λ) · y.
    pub fn bound(&self, multipliers: &[f64], ranges: &[Interval]) -> f64 {
        let valid: Vec<&Cut> = self.valid_in(ranges).collect();
        let alone = |cut: &Cut| {
            let rests = multipliers.iter().zip(&cut.multipliers).map(|(wanted, own)| wanted - own);
            if cut.bound.is_finite() {
                cut.bound + rests.zip(ranges).map(least_product).sum::<f64>()
            } else {
                cut.bound
            }
        };
        let Some((_, best)) = valid.iter().map(|&cut| (alone(cut), cut)).max_by(|a, b| a.0.total_cmp(&b.0)) else {
            return f64::NEG_INFINITY;
        };
        let single = if best.bound.is_finite() { safe_bound(&[(1.0, best)], multipliers, ranges) } else { best.bound };
        let mut blend = vec![(1.0, best)];
        if single.is_finite() && best.multipliers != multipliers {
            improve(&mut blend, single, &valid, multipliers, ranges);
        }
        self.clock.set(self.clock.get() + 1);
        blend.iter().for_each(|(_, cut)| cut.last_used.set(self.clock.get()));
        if blend.len() > 1 { single.max(safe_bound(&blend, multipliers, ranges)) } else { single }
    }
}

/// About the least of weight · y over the range.
fn least_product((weight, range): (f64, &Interval)) -> f64 {
    if weight == 0.0 { 0.0 } else { weight * if weight > 0.0 { range.lo } else { range.hi } }
}

fn encloses(outer: &[Interval], inner: &[Interval]) -> bool {
    outer.iter().zip(inner).all(|(outer, &inner)| outer.encloses(inner))
}

/// Blends in the cut that helps most, a few times. The best share of a cut meets some port's multiplier.
fn improve<'a>(
    blend: &mut Vec<(f64, &'a Cut)>,
    mut value: f64,
    valid: &[&'a Cut],
    multipliers: &[f64],
    ranges: &[Interval],
) {
    let (mut slopes, mut bound) = (blend[0].1.multipliers.clone(), blend[0].1.bound);
    for _ in 0..BLENDS {
        let mut best = None;
        for &cut in valid {
            let shares = (0..multipliers.len())
                .filter(|&port| !ranges[port].is_point())
                .map(|port| (multipliers[port] - slopes[port]) / (cut.multipliers[port] - slopes[port]));
            for share in shares.filter(|&share| share > 0.0 && share < 1.0) {
                let least = |port: usize| {
                    let rest = multipliers[port] - slopes[port] - share * (cut.multipliers[port] - slopes[port]);
                    least_product((rest, &ranges[port]))
                };
                let blended = bound + share * (cut.bound - bound) + (0..multipliers.len()).map(least).sum::<f64>();
                if blended > value {
                    (value, best) = (blended, Some((share, cut)));
                }
            }
        }
        let Some((share, cut)) = best else { return };
        slopes.iter_mut().zip(&cut.multipliers).for_each(|(slope, other)| *slope += share * (other - *slope));
        bound += share * (cut.bound - bound);
        blend.iter_mut().for_each(|(weight, _)| *weight *= 1.0 - share);
        blend.push((share, cut));
    }
}

fn safe_bound(blend: &[(f64, &Cut)], multipliers: &[f64], ranges: &[Interval]) -> f64 {
    let weighted =
        |of: &dyn Fn(&Cut) -> Interval| blend.iter().fold(Interval::ZERO, |sum, &(weight, cut)| sum + of(cut) * weight);
    let mut sum = weighted(&|cut| Interval::point(cut.bound));
    for (port, &range) in ranges.iter().enumerate() {
        if blend.iter().any(|(_, cut)| cut.multipliers[port] != multipliers[port]) {
            sum = sum
                + weighted(&|cut| Interval::point(multipliers[port]) - Interval::point(cut.multipliers[port])) * range;
        }
    }
    if blend.len() == 1 { sum.lo } else { (sum / weighted(&|_| Interval::point(1.0))).lo }
}
