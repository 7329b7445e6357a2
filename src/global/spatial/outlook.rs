//! Whether the proof is getting anywhere. While it is not, the work is better spent on looking for points.

/// The gap is first compared after this much work, and then each time that the work has grown by this factor.
const FIRST_LOOK: u64 = 1_000_000_000;
const SPACING: f64 = 1.5;
/// The proof is stagnant if the bound has closed less than this share of the gap since the last look.
const HEADWAY: f64 = 0.03;

pub struct Outlook {
    next_look: u64,
    last_bound: f64,
    is_stagnant: bool,
}

impl Default for Outlook {
    fn default() -> Self {
        Self { next_look: FIRST_LOOK, last_bound: f64::NAN, is_stagnant: false }
    }
}

impl Outlook {
    /// Given the solve's work so far, the tree's bound and the cutoff.
    pub fn is_stagnant(&mut self, work: u64, bound: f64, cutoff: f64) -> bool {
        if work >= self.next_look {
            let is_bottomless = bound == f64::NEG_INFINITY;
            self.is_stagnant = is_bottomless || bound - self.last_bound < HEADWAY * (cutoff - self.last_bound);
            (self.next_look, self.last_bound) = ((SPACING * work as f64) as u64, bound);
        }
        self.is_stagnant
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_proof_is_stagnant_only_while_its_bound_stays_put() {
        let mut outlook = Outlook::default();
        let verdicts = [(1, 0.0), (2, 0.1), (4, 5.0), (8, 5.0)]
            .map(|(work, bound)| outlook.is_stagnant(work * FIRST_LOOK, bound, 10.0));
        assert_eq!(verdicts, [false, true, false, true]);
    }
}
