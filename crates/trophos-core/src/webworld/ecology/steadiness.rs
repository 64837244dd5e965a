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
}

impl Steadiness {
    /// Forgets all steps before the present state.
    pub(super) fn restart(&mut self, patches: &[Patch], parameters: &Parameters) {
        self.width = patches.iter().map(|patch| patch.populations.len()).sum();
        self.rows.resize(self.width * (parameters.max_period + 1), 0.0);
        self.witnesses.clear();
        self.witnesses.resize(parameters.max_period, 0);
        (self.latest, self.steps) = (0, 0);
        self.record(patches);
    }

    /// Takes in one more step, and returns the shortest period with which the populations repeat.
    pub(super) fn period(&mut self, patches: &[Patch], parameters: &Parameters) -> Option<usize> {
        self.latest += self.width;
        if self.latest == self.rows.len() {
            self.latest = 0;
        }
        self.record(patches);
        self.steps = parameters.max_period.min(self.steps + 1);

        let now = &self.rows[self.latest..][..self.width];
        let differs = |now: f64, then: f64| (now - then).abs() > parameters.population_tolerance;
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
