//! A sparse quadratic form with enclosed weights, and a proof that it is not negative.

use crate::base::interval::Interval;
use crate::base::ldl::Ldl;
use crate::base::work::Meter;
use rustc_hash::FxHashMap;

/// The shares of the diagonal that are tried first as curvature to spare. A slope s that the local solve has left costs
/// the bound s² / 4 over that curvature, so the more the better, but it must be below the least eigenvalue.
const AMPLE: [f64; 3] = [1e-2, 1e-4, 1e-6];

/// Σ weight · dᵢ · dⱼ.
#[derive(Default)]
pub struct Quadratic {
    /// By (i, j) with i ≤ j.
    weights: FxHashMap<(u32, u32), Interval>,
}

impl Quadratic {
    pub fn add(&mut self, i: usize, j: usize, weight: Interval) {
        if weight != Interval::ZERO {
            let sum = self.weights.entry((i.min(j) as u32, i.max(j) as u32)).or_insert(Interval::ZERO);
            *sum = *sum + weight;
        }
    }

    /// Proven μ with the form ≥ Σ μᵢ dᵢ², for `count` unknowns. Where the form is convex enough, μᵢ is a little above
    /// −`help`ᵢ, and where it is only just convex, a little below.
    ///
    /// A factorisation that succeeds is exact for a matrix that differs, once scaled to a unit diagonal, by at most
    /// (n + 3)·ε in each entry, and so by n times that in norm. The diagonal pays for that and for the weights' widths first.
    pub async fn curvatures(&self, help: &[f64], meter: &Meter) -> Option<Vec<f64>> {
        let own = |i: usize| self.weights.get(&(i as u32, i as u32)).map_or(0.0, |weight| weight.lo);
        let mut curvatures: Vec<f64> = (0..help.len()).map(own).collect();
        let (mut place, mut coupled) = (vec![u32::MAX; help.len()], Vec::new());
        let products = || self.weights.iter().filter(|&(&(i, j), &weight)| i != j && weight != Interval::ZERO);
        for i in products().flat_map(|(&(i, j), _)| [i as usize, j as usize]) {
            if place[i] == u32::MAX {
                place[i] = coupled.len() as u32;
                coupled.push(i);
            }
        }
        let sizes: Vec<f64> =
            coupled.iter().map(|&i| (Interval::point(own(i)) + Interval::point(help[i])).lo).collect();
        if !sizes.iter().all(|size| size.is_normal() && *size > 0.0) {
            return None;
        }

        let n = coupled.len();
        let rounding = 2.0 * n as f64 * (n + 8) as f64 * f64::EPSILON;
        let (mut pattern, mut entries, mut widths) = (Vec::new(), Vec::new(), vec![rounding; n]);
        for (&(i, j), weight) in products() {
            let [p, q] = [i, j].map(|unknown| place[unknown as usize] as usize);
            let scale = 0.5 / sizes[p].sqrt() / sizes[q].sqrt();
            pattern.push((p as u32, q as u32));
            entries.push(weight.middle() * scale);
            [p, q].into_iter().for_each(|end| widths[end] += 2.0 * weight.width() * scale);
        }
        let mut ldl = Ldl::default();
        ldl.analyse(n, &pattern, meter).await.then_some(())?;
        let least = 2.0 * widths.iter().fold(rounding, |most, &width| most.max(width));
        // The allowance for rounding is for a diagonal of at most 2.
        (least < 1.0).then_some(())?;
        for spare in AMPLE.into_iter().chain([least, -least]) {
            let diagonal: Vec<f64> = widths.iter().map(|width| 1.0 - spare - width).collect();
            if ldl.factorise(&diagonal, &entries, 0, meter).await {
                for (&i, &size) in coupled.iter().zip(&sizes) {
                    curvatures[i] = (Interval::point(size) * spare - Interval::point(help[i])).lo;
                }
                return Some(curvatures);
            }
        }
        None
    }
}
