//! Decides when the next full sweep is due.
//!
//! Each full sweep shows how far the dormant terms had strayed, and the wait is set from that
//! error as an integrator sets its step. All of this is counted in sweeps, never in seconds.

use crate::webworld::Parameters;

const LONGEST_WAIT: u32 = 256;
/// The error allowed in a population's change, as a share of the largest such change. The
/// `agreement` benchmark shows what this leaves of the difference between the engines.
const ALLOWED_ERROR: f64 = 0.004;

#[derive(Clone, Debug, Default)]
pub(super) struct Pacing {
    /// The wait that the error last allowed.
    wait: u32,
    /// The active sweeps since the last full one.
    elapsed: u32,
    /// The active sweeps that may follow a full one this time.
    due: u32,
    /// Whether the dormant terms have been following a trend since the last full sweep.
    has_trend: bool,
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

    pub(super) fn elapsed(&self) -> u32 {
        self.elapsed
    }

    /// Sets a short wait, since the terms of a new layout have no trend yet.
    pub(super) fn after_new_layout(&mut self, parameters: &Parameters) {
        let shortest = shortest_wait(parameters);
        self.wait = self.wait.max(shortest);
        (self.elapsed, self.due, self.has_trend) = (0, shortest.max(self.wait / 4), false);
    }

    /// Sets the wait from the `error` just found in the growth per individual, and returns it.
    pub(super) fn after_refit(&mut self, error: f64, pace: &Pace, parameters: &Parameters) -> u32 {
        if self.has_trend {
            // An error in a rare predator reaches its most abundant prey in proportion.
            let found = error * pace.largest_population * parameters.euler_step;
            let allowed = ALLOWED_ERROR * pace.largest_change.max(parameters.population_tolerance);
            let wait = (f64::from(self.elapsed) * (allowed / found).sqrt()) as u32;
            self.wait = wait.min(2 * self.wait).clamp(shortest_wait(parameters), LONGEST_WAIT);
        }
        (self.elapsed, self.due, self.has_trend) = (0, self.wait, true);
        self.due
    }
}

/// Eight sweeps at the papers' floor. The error grows with the floor and the square of the wait.
fn shortest_wait(parameters: &Parameters) -> u32 {
    ((8.0 * (1e-6 / parameters.effort_floor).sqrt()) as u32).clamp(1, 8)
}
