//! Recognises a fixed point or a short cycle in the populations of one patch.

use crate::webworld::Parameters;
use crate::webworld::patch::Patch;

/// The populations of the last few steps.
#[derive(Clone, Debug, Default)]
pub(super) struct Steadiness {
    /// A ring of rows, each with the populations of one step.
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
    /// The shortest period with which the populations repeat.
    pub(super) period: Option<usize>,
}

impl Steadiness {
    /// Forgets all steps before the present state.
    pub(super) fn restart(&mut self, patch: &Patch, parameters: &Parameters) {
        self.width = patch.populations.len();
        self.rows.resize(self.width * (parameters.max_period + 1), 0.0);
        self.witnesses.clear();
        self.witnesses.resize(parameters.max_period, 0);
        (self.latest, self.steps, self.trend, self.period) = (0, 0, (0, 0.0), None);
        self.rows[..self.width].copy_from_slice(&patch.populations);
    }

    /// The populations so many steps before the latest that was recorded.
    #[inline]
    pub(super) fn before(&self, steps: usize) -> &[f64] {
        let back = steps * self.width;
        let start = self.latest + if back > self.latest { self.rows.len() } else { 0 } - back;
        &self.rows[start..][..self.width]
    }

    /// Takes in one more step.
    pub(super) fn record(&mut self, patch: &Patch, parameters: &Parameters) {
        self.latest += self.width;
        if self.latest == self.rows.len() {
            self.latest = 0;
        }
        self.rows[self.latest..][..self.width].copy_from_slice(&patch.populations);
        self.steps = parameters.max_period.min(self.steps + 1);

        // A population that keeps moving one way is further still from all its earlier values.
        let (leader, tolerance) = (self.witnesses[0], parameters.population_tolerance);
        let change = patch.populations[leader] - self.before(1)[leader];
        self.trend = (if change * self.trend.1 > 0.0 { self.trend.0 + 1 } else { 1 }, change);
        self.period = None;
        if change.abs() <= tolerance || self.trend.0 < self.steps {
            self.period = (1..=self.steps).find(|&period| self.repeats(period, tolerance));
        }
    }

    /// Whether every population is within `tolerance` of its value so many steps ago.
    pub(super) fn repeats(&mut self, period: usize, tolerance: f64) -> bool {
        if period > self.steps {
            return false;
        }
        let (now, then, witness) =
            (self.before(0), self.before(period), self.witnesses[period - 1]);
        let differs = |(now, then): (&f64, &f64)| (now - then).abs() > tolerance;
        if differs((&now[witness], &then[witness])) {
            return false;
        }
        let Some(witness) = now.iter().zip(then).position(differs) else { return true };
        self.witnesses[period - 1] = witness;
        if period == 1 {
            self.trend = (0, 0.0);
        }
        false
    }
}
