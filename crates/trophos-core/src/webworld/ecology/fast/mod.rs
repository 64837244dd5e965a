//! The fast engine.
//!
//! Most possible links sit at the effort floor, where they change slowly and weigh little. So a
//! [full sweep](full) over every link is made only [now and then](pacing). It picks the *active*
//! links, those off the floor or close to leaving it, and the [sweeps between](active) follow
//! only those. The rest are [dormant], and carried as a few small terms.

mod active;
mod dormant;
mod fitting;
mod flows;
mod full;
mod layout;
mod pacing;
mod selection;
mod vector;

use fearless_simd::{Level, dispatch, prelude::*};

use crate::webworld::Parameters;
use crate::webworld::patch::Patch;
use active::{ActiveSweep, Outcome};
use flows::Flows;
use full::FullSweep;
use layout::Layout;
use pacing::Pacing;
use selection::Selection;

/// Up to this many species every sweep is a full one. It costs little more, and populations are so
/// large in small webs that even their efforts at the floor weigh on a newcomer.
const SMALL_WEB: usize = 24;
/// A link leaves the floor once it pays better than its consumer's diet as a whole. A new layout
/// takes in the links that pay this share of that.
const WATCHED_PAYOFF: f64 = 0.95;
/// A layout is kept until a link outside it pays this share.
const URGENT_PAYOFF: f64 = 0.98;

#[derive(Clone, Debug)]
pub(in crate::webworld) struct Fast {
    level: Level,
    /// Whether every sweep is a full one.
    is_exact: bool,
    /// Whether `full` and `flows` fit the species of the patch.
    is_prepared: bool,
    full: FullSweep,
    /// The links that the last full sweep found active.
    wanted: Selection,
    layout: Layout,
    active: ActiveSweep,
    /// Whether the layout fits the patch, and `active` holds newer efforts than the patch does.
    is_engaged: bool,
    /// No dormant link paid more than this at the last full sweep.
    best_dormant_payoff: f64,
    pacing: Pacing,
    flows: Flows,
}

impl Fast {
    pub(super) fn new(level: Level, is_exact: bool) -> Self {
        Self {
            level,
            is_exact,
            is_prepared: false,
            full: FullSweep::default(),
            wanted: Selection::default(),
            layout: Layout::default(),
            active: ActiveSweep::default(),
            is_engaged: false,
            best_dormant_payoff: 0.0,
            pacing: Pacing::default(),
            flows: Flows::default(),
        }
    }

    pub(super) fn sweep(&mut self, patch: &mut Patch, parameters: &Parameters) -> f64 {
        if !std::mem::replace(&mut self.is_prepared, true) {
            self.full.prepare(patch);
            self.flows.prepare(patch, parameters);
        }
        if self.is_exact || patch.len() <= SMALL_WEB {
            let Self { level, full, flows, .. } = self;
            return dispatch!(*level, simd => {
                full.feed(simd, patch, parameters, flows);
                full.adapt(simd, patch, parameters)
            });
        }
        if !self.pacing.is_due() {
            let outcome = self.sweep_active(patch, parameters);
            // If a dormant link may have begun to pay, this sweep is made again in full.
            if outcome.temptation * self.best_dormant_payoff <= 1.0 {
                return self.accept(&outcome);
            }
        }
        dispatch!(self.level, simd => self.refresh(simd, patch, parameters)).unwrap_or_else(|| {
            let outcome = self.sweep_active(patch, parameters);
            self.accept(&outcome)
        })
    }

    fn sweep_active(&mut self, patch: &Patch, parameters: &Parameters) -> Outcome {
        let Self { level, active, layout, flows, .. } = self;
        dispatch!(*level, simd => active.sweep(simd, layout, patch, parameters, flows))
    }

    fn accept(&mut self, outcome: &Outcome) -> f64 {
        self.active.accept();
        self.pacing.count_sweep();
        outcome.largest_move
    }

    /// Computes every feeding rate. If few links are active, prepares the active sweeps; if not,
    /// finishes the sweep in full and returns the furthest that an effort moved.
    #[inline(always)]
    fn refresh<S: Simd>(
        &mut self,
        simd: S,
        patch: &mut Patch,
        parameters: &Parameters,
    ) -> Option<f64> {
        let Self { full, wanted, layout, active, pacing, flows, .. } = self;
        if self.is_engaged {
            active.store_efforts(layout, patch);
        }
        full.feed(simd, patch, parameters, flows);
        full.select(simd, patch, parameters, URGENT_PAYOFF, wanted);
        let is_kept = self.is_engaged && layout.links.serves_for(wanted);
        if !is_kept {
            self.is_engaged = wanted.is_sparse() && {
                full.select(simd, patch, parameters, WATCHED_PAYOFF, wanted);
                wanted.is_sparse()
            };
            if !self.is_engaged {
                *pacing = Pacing::default();
                return Some(full.adapt(simd, patch, parameters));
            }
            layout.arrange(wanted, patch);
            active.adopt(simd, layout, patch, parameters.effort_floor);
        }
        self.best_dormant_payoff = if is_kept { URGENT_PAYOFF } else { WATCHED_PAYOFF };
        full.sum_pressures(simd, patch.len());
        let error = active.fit(simd, layout, full, flows, patch, parameters);
        if is_kept {
            let elapsed = pacing.elapsed();
            let wait = pacing.after_refit(error, &flows.pace(patch, parameters), parameters);
            active.dormant.follow_trends(simd, elapsed, wait);
        } else {
            pacing.after_new_layout(parameters);
            active.dormant.hold_still();
        }
        None
    }

    pub(super) fn grow(&mut self, patch: &mut Patch, parameters: &Parameters) {
        dispatch!(self.level, simd => self.flows.grow(simd, patch, parameters));
    }

    pub(super) fn release(&mut self, patch: &mut Patch) {
        if std::mem::take(&mut self.is_engaged) {
            self.active.store_efforts(&self.layout, patch);
        }
        (self.is_prepared, self.pacing) = (false, Pacing::default());
    }
}
