//! Recognises a fixed point or a short cycle in the populations.

use crate::webworld::Parameters;
use crate::webworld::patch::Patch;

/// The populations of the last few steps.
#[derive(Clone, Debug, Default)]
pub(super) struct Steadiness {
    /// A ring of rows, each with every local population of one step.
    rows: Vec<f64>,
    width: usize,
    /// Where the latest row starts.
    latest: usize,
    /// The steps since the restart, up to the longest period.
    steps: usize,
    /// For each period, the population that last ruled it out. It nearly always does so again,
    /// which saves looking at the others.
    witnesses: Vec<usize>,
    /// For how many steps the first witness has moved one way, and its last move.
    trend: (usize, f64),
}

impl Steadiness {
    /// Forgets all steps before the present state.
    pub(super) fn restart(&mut self, patches: &[Patch], parameters: &Parameters) {
        self.width = patches.iter().map(|patch| patch.populations.len()).sum();
        self.rows.resize(self.width * (parameters.max_period + 1), 0.0);
        self.witnesses.clear();
        self.witnesses.resize(parameters.max_period, 0);
        (self.latest, self.steps, self.trend) = (0, 0, (0, 0.0));
        self.record(patches);
    }

    /// Takes in one more step, and returns the shortest period with which the populations repeat.
    pub(super) fn period(&mut self, patches: &[Patch], parameters: &Parameters) -> Option<usize> {
        let previous = self.latest;
        self.latest += self.width;
        if self.latest == self.rows.len() {
            self.latest = 0;
        }
        self.record(patches);
        self.steps = parameters.max_period.min(self.steps + 1);

        let now = &self.rows[self.latest..][..self.width];
        let differs = |now: f64, then: f64| (now - then).abs() > parameters.population_tolerance;
        // A population that keeps moving one way is further still from all its earlier values.
        let leader = self.witnesses[0];
        let change = now[leader] - self.rows[previous + leader];
        self.trend = (if change * self.trend.1 > 0.0 { self.trend.0 + 1 } else { 1 }, change);
        if change.abs() > parameters.population_tolerance && self.trend.0 >= self.steps {
            return None;
        }
        let mut earlier = self.latest;
        for (lag, witness) in self.witnesses[..self.steps].iter_mut().enumerate() {
            earlier = if earlier == 0 { self.rows.len() } else { earlier } - self.width;
            if differs(now[*witness], self.rows[earlier + *witness]) {
                continue;
            }
            let mut pairs = now.iter().zip(&self.rows[earlier..]);
            match pairs.position(|(&now, &then)| differs(now, then)) {
                Some(position) => *witness = position,
                None => return Some(lag + 1),
            }
        }
        if self.witnesses[0] != leader {
            self.trend = (0, 0.0);
        }
        None
    }

    fn record(&mut self, patches: &[Patch]) {
        let mut start = self.latest;
        for Patch { populations, .. } in patches {
            self.rows[start..][..populations.len()].copy_from_slice(populations);
            start += populations.len();
        }
    }
}
