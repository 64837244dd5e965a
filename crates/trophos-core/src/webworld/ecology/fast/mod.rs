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
use active::ActiveSweep;
use flows::Flows;
use full::FullSweep;
use layout::Layout;
use pacing::Pacing;
use selection::Selection;

/// A link leaves the floor once it pays better than its consumer's diet as a whole. A new layout
/// takes in the links that pay this share of that.
const WATCHED_PAYOFF: f64 = 0.95;
/// A layout is kept until a link outside it pays this share.
const URGENT_PAYOFF: f64 = 0.98;

#[derive(Clone, Debug)]
pub(in crate::webworld) struct Fast {
    level: Level,
    full: FullSweep,
    /// The links that the last full sweep found active.
    wanted: Selection,
    layout: Layout,
    active: ActiveSweep,
    /// Whether the layout fits the patch, and `active` holds newer efforts than the patch does.
    is_engaged: bool,
    pacing: Pacing,
    flows: Flows,
}

impl Fast {
    pub(super) fn new(level: Level) -> Self {
        Self {
            level,
            full: FullSweep::default(),
            wanted: Selection::default(),
            layout: Layout::default(),
            active: ActiveSweep::default(),
            is_engaged: false,
            pacing: Pacing::default(),
            flows: Flows::default(),
        }
    }

    pub(super) fn sweep(&mut self, patch: &mut Patch, parameters: &Parameters) -> f64 {
        if self.pacing.is_due()
            && let Some(largest_move) =
                dispatch!(self.level, simd => self.refresh(simd, patch, parameters))
        {
            return largest_move;
        }
        let Self { level, active, layout, flows, .. } = self;
        let outcome =
            dispatch!(*level, simd => active.sweep(simd, layout, patch, parameters, flows));
        self.pacing.count_sweep();
        if outcome.temptation * WATCHED_PAYOFF > 1.0 {
            self.pacing.hasten();
        }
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
        flows.prepare(simd, patch, parameters);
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
        self.pacing = Pacing::default();
    }
}
