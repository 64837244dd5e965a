//! Decides when the next full sweep is due.
//!
//! Each full sweep shows how far the dormant terms had strayed, and the wait is set from that
//! error as an integrator sets its step. All of this is counted in sweeps, never in seconds.

use super::dormant::Waits;
use crate::webworld::Parameters;

const LONGEST_WAIT: u32 = 256;
/// The error allowed in a population's change, as a share of the largest such change. The
/// `agreement` benchmark shows what this leaves of the difference between the engines.
const ALLOWED_ERROR: f64 = 0.004;

#[derive(Clone, Debug, Default)]
pub(super) struct Pacing {
    /// The wait that the error last allowed.
    wait: u32,
    /// The sweeps since the last full one, itself included.
    elapsed: u32,
    /// The sweeps that may be made before the next full one.
    due: u32,
    /// The sweeps between the last two full ones, if they had the same layout.
    before: Option<u32>,
}

/// How fast the web is moving.
pub(super) struct Pace {
    /// The largest change of a population in the coming step.
    pub(super) largest_change: f64,
    pub(super) largest_population: f64,
}

impl Pacing {
    pub(super) fn is_due(&self) -> bool {
        self.elapsed >= self.due
    }

    pub(super) fn count_sweep(&mut self) {
        self.elapsed += 1;
    }

    pub(super) fn waits(&self) -> Waits {
        Waits { last: self.elapsed, before: self.before }
    }

    /// Sets a very short wait, since the terms of a new layout have no trend yet.
    pub(super) fn after_new_layout(&mut self, parameters: &Parameters) {
        self.wait = self.wait.max(shortest_wait(parameters));
        (self.elapsed, self.due, self.before) = (1, (self.wait / 8).max(2).min(self.wait), None);
    }

    /// Sets the wait from the `error` just found in the growth per individual.
    pub(super) fn after_refit(&mut self, error: f64, pace: &Pace, parameters: &Parameters) {
        if self.before.is_some() {
            // An error in a rare predator reaches its most abundant prey in proportion.
            let found = error * pace.largest_population * parameters.euler_step;
            let allowed = ALLOWED_ERROR * pace.largest_change.max(parameters.population_tolerance);
            let wait = (f64::from(self.elapsed) * libm::cbrt(allowed / found)) as u32;
            self.wait = wait.min(2 * self.wait).clamp(shortest_wait(parameters), LONGEST_WAIT);
        }
        (self.before, self.elapsed, self.due) = (Some(self.elapsed), 1, self.wait);
    }
}

/// Eight sweeps at the papers' floor, and fewer above it, since the error grows with the floor.
fn shortest_wait(parameters: &Parameters) -> u32 {
    ((8.0 * (1e-6 / parameters.effort_floor).sqrt()) as u32).clamp(1, 8)
}
