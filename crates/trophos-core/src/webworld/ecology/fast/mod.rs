//! The fast engine.
//!
//! Most possible links sit at the effort floor, where they change slowly and weigh little. So once
//! [rough sweeps](rough) have shown which are *active*, off the floor or close to leaving it, every
//! link is fed only [now and then](pacing), at an [anchor]. The [sweeps between](active) follow
//! only the active links. The rest are [dormant], and carried as a few small terms.
//!
//! While efforts converge, the populations stand still. That allows [cheaper sweeps](frozen), and
//! [many at once](convergence).

mod active;
mod anchor;
mod chebyshev;
mod convergence;
mod dormant;
mod flows;
mod frozen;
mod full;
mod layout;
mod leaps;
mod pacing;
mod permutations;
mod refitting;
mod rough;
mod routes;
mod selection;
mod tolerance;
mod vector;

use fearless_simd::{Level, dispatch, prelude::*};

use super::engine::Care;
use crate::webworld::Parameters;
use crate::webworld::lanes::Block;
use crate::webworld::patch::Patch;
use active::ActiveSweep;
use anchor::Anchor;
use flows::Flows;
use full::{FullSweep, Predators, Tables};
use layout::Layout;
use leaps::Leaps;
use pacing::Pacing;
use refitting::Findings;
use rough::RoughSweep;
use selection::Selection;
use vector::Row;

/// Up to this many species, the sweep that feeds a step is exact. It costs little more, and
/// populations are so large in small webs that even their efforts at the floor weigh on a newcomer.
const SMALL_WEB: usize = 24;
/// Rough sweeps are too noisy to judge steadiness by. So if so many of them leave too many links
/// active, exact sweeps take over, and only so often are the links counted again.
const MOST_ROUGH_SWEEPS: u64 = 64;
/// The active links dwindle slowly, so they are counted only at every so many rough sweeps.
const SWEEPS_BETWEEN_COUNTS: u64 = 4;
/// A link leaves the floor once it pays better than its consumer's diet as a whole. A new layout
/// takes in the links that pay this share of that.
const WATCHED_PAYOFF: f32 = 0.97;
/// A layout is kept until a link outside it pays this share,
const URGENT_PAYOFF: f32 = 0.985;
/// or until its links off the floor are down to this share of what they were.
const LEAST_USE: f32 = 0.7;

/// How the last sweep was made, and so where the newest efforts are.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
enum Stage {
    /// The species have changed since. The patch has the efforts.
    #[default]
    Unprepared,
    /// The patch has them.
    Exact,
    /// The rough sweep has them.
    Rough,
    /// The active sweep has those of the layout, and the patch the rest.
    Active,
}

#[derive(Clone, Debug, Default)]
pub(in crate::webworld) struct Fast {
    stage: Stage,
    /// Whether the present species allow a step to be fed by any sweep but an exact one.
    may_be_rough: bool,
    /// The sweeps in a row that might have found a layout, and did not.
    dense_sweeps: u64,
    predators: Predators,
    exact: FullSweep<Block>,
    rough: RoughSweep,
    links: Selection,
    layout: Layout,
    /// The links that were off the floor when the layout was new.
    first_use: u32,
    anchor: Anchor,
    active: ActiveSweep,
    pacing: Pacing,
    flows: Flows,
    leaps: Leaps,
    /// The links that the next round of leaps would need.
    needed_links: Selection,
    /// The active links' efforts before the round in hand.
    round_start: Vec<Row>,
}

impl Fast {
    pub(super) fn sweep(
        &mut self,
        level: Level,
        patch: &mut Patch,
        parameters: &Parameters,
        care: Care,
    ) -> bool {
        if self.stage == Stage::Active
            && !(care.is_exact || self.pacing.is_due())
            && let Some(has_converged) =
                dispatch!(level, simd => self.sweep_active(simd, parameters, care))
        {
            return has_converged;
        }
        if self.stage == Stage::Unprepared {
            dispatch!(level, simd => self.prepare(simd, patch, parameters));
        }
        if self.may_be_rough && !care.is_exact {
            let so_far = self.dense_sweeps;
            self.dense_sweeps += 1;
            if (so_far < MOST_ROUGH_SWEEPS || so_far.is_multiple_of(MOST_ROUGH_SWEEPS))
                && rough::suits_populations(patch, parameters)
                && let Some(has_converged) = self.sweep_in_full(level, patch, parameters)
            {
                return has_converged;
            }
        }
        self.hand_back(level, patch, parameters);
        dispatch!(level, simd => self.sweep_exact(simd, patch, parameters))
    }

    #[inline(always)]
    fn prepare<S: Simd>(&mut self, simd: S, patch: &Patch, parameters: &Parameters) {
        self.predators.find(simd, patch, &mut self.links);
        self.flows.prepare(patch, parameters);
        self.may_be_rough = patch.len() > SMALL_WEB && rough::suits_species(patch);
        if self.may_be_rough {
            self.rough.prepare(simd, patch);
        }
        (self.stage, self.dense_sweeps) = (Stage::Exact, 0);
    }

    #[inline(always)]
    fn sweep_exact<S: Simd>(
        &mut self,
        simd: S,
        patch: &mut Patch,
        parameters: &Parameters,
    ) -> bool {
        let tables = Tables {
            predators: &self.predators,
            saturation: parameters.saturation,
            populations: patch.populations.blocks(),
            body_sizes: patch.body_sizes.blocks(),
            scores: patch.scores.values().blocks(),
            competition: patch.competition.values().blocks(),
            efforts: patch.efforts.values().blocks(),
            bystanders: None,
        };
        self.exact.feed(simd, &tables);
        self.flows.take(&self.exact);
        self.exact.adapt(simd, patch.efforts.values_mut().blocks_mut(), parameters)
    }

    /// Makes no sweep if a dormant link may have begun to pay.
    #[inline(always)]
    fn sweep_active<S: Simd>(
        &mut self,
        simd: S,
        parameters: &Parameters,
        care: Care,
    ) -> Option<bool> {
        let Self { active, layout, pacing, .. } = self;
        if !active.feed(simd, layout, pacing.waits().last as f32) {
            return None;
        }
        pacing.count_sweep();
        Some(if care.is_measured {
            active.adapt::<S, true>(simd, layout, parameters)
        } else {
            active.adapt::<S, false>(simd, layout, parameters)
        })
    }

    /// Sweeps every link and, if few are active, prepares the active sweeps. Makes no sweep if
    /// an exact one is called for.
    fn sweep_in_full(
        &mut self,
        level: Level,
        patch: &mut Patch,
        parameters: &Parameters,
    ) -> Option<bool> {
        let floor = parameters.effort_floor;
        if self.stage == Stage::Active {
            let has_converged = self.refit(level, patch, parameters);
            if dispatch!(level, simd => self.keeps_layout(simd, patch, floor)) {
                return Some(has_converged);
            }
            if !self.links.beat_exact_sweeps() {
                return None;
            }
        } else if self.dense_sweeps <= MOST_ROUGH_SWEEPS {
            if !dispatch!(level, simd => self.feed_roughly(simd, patch, parameters)) {
                self.stage = Stage::Rough;
                return Some(dispatch!(level, simd => {
                    self.flows.take_rough(simd, &self.rough.full);
                    self.rough.adapt(simd, parameters)
                }));
            }
            self.hand_back(level, patch, parameters);
        } else {
            self.hand_back(level, patch, parameters);
            dispatch!(level, simd => self.feed_roughly(simd, patch, parameters));
            if !self.links.beat_exact_sweeps() {
                return None;
            }
        }
        dispatch!(level, simd => {
            self.links.add_stand_ins(patch, &self.predators);
            self.layout.arrange(simd, &self.links, patch);
            self.rough.leave_out(simd, &self.layout);
            self.anchor.adopt(simd, &self.layout, patch, floor);
        });
        Some(self.refit(level, patch, parameters))
    }

    /// Feeds every link. True if it was time to select the active ones, and they are few.
    #[inline(always)]
    fn feed_roughly<S: Simd>(&mut self, simd: S, patch: &Patch, parameters: &Parameters) -> bool {
        let Self { rough, links, .. } = self;
        if self.stage == Stage::Exact {
            rough.load_efforts(simd, patch, parameters.effort_floor);
        }
        rough.feed(simd, patch, parameters, &self.predators, None);
        if self.stage == Stage::Rough && !self.dense_sweeps.is_multiple_of(SWEEPS_BETWEEN_COUNTS) {
            return false;
        }
        links.clear(patch.len());
        rough.select(simd, parameters.effort_floor, WATCHED_PAYOFF, links);
        links.are_few()
    }

    /// Whether the layout still serves after a refit. If not, selects the links of the next, and
    /// hands back the efforts as they were before.
    #[inline(always)]
    fn keeps_layout<S: Simd>(&mut self, simd: S, patch: &mut Patch, floor: f64) -> bool {
        let is_used = self.active.links_off_floor(simd) as f32 >= LEAST_USE * self.first_use as f32;
        if is_used && self.active.best_dormant_payoff(simd) <= URGENT_PAYOFF {
            return true;
        }
        // In a cycle the same links come and go, so a layout only grows until it is little used.
        if !is_used {
            self.links.clear(patch.len());
        }
        self.anchor.store_efforts(simd, &self.layout, patch);
        self.stage = Stage::Exact;
        self.rough.load_efforts(simd, patch, floor);
        self.rough.take_total_rates(simd, &self.anchor.total_rates);
        self.rough.select(simd, floor, WATCHED_PAYOFF, &mut self.links);
        false
    }

    /// Feeds the dormant links roughly and the active ones exactly, and anchors the active sweeps
    /// there. True if the efforts have converged.
    fn refit(&mut self, level: Level, patch: &Patch, parameters: &Parameters) -> bool {
        let is_new = std::mem::replace(&mut self.stage, Stage::Active) != Stage::Active;
        self.dense_sweeps = 0;
        let Self { predators, rough, layout, first_use, anchor, active, pacing, flows, .. } = self;
        dispatch!(level, simd => {
            if !is_new {
                active.hand_over(simd, anchor, parameters.effort_floor);
            }
            let bystanders = anchor.press(simd, layout, patch);
            rough.feed(simd, patch, parameters, predators, Some(bystanders));
            anchor.feed(simd, (layout, rough), patch, parameters, flows);
            let found = Findings { patch, parameters, anchor, dormant: &rough.full, flows };
            if is_new {
                active.adopt(layout, found);
                pacing.after_new_layout(parameters);
            } else {
                let error = active.learn(simd, layout, found, pacing.waits());
                pacing.after_refit(error, &flows.pace(patch, parameters), parameters);
            }
            let has_converged = active.set_out(simd, layout, found);
            if is_new {
                *first_use = active.links_off_floor(simd);
            }
            has_converged
        })
    }

    pub(super) fn grow(
        &mut self,
        level: Level,
        patch: &mut Patch,
        parameters: &Parameters,
    ) -> bool {
        dispatch!(level, simd => {
            if self.stage == Stage::Active {
                self.active.grow(simd, &self.layout, &self.anchor, patch);
            } else {
                self.flows.grow(simd, patch, parameters);
            }
            flows::are_all_viable(simd, patch, parameters)
        })
    }

    pub(super) fn release(&mut self, level: Level, patch: &mut Patch, parameters: &Parameters) {
        self.hand_back(level, patch, parameters);
        self.stage = Stage::Unprepared;
    }

    /// Brings the patch's efforts up to date.
    fn hand_back(&mut self, level: Level, patch: &mut Patch, parameters: &Parameters) {
        let floor = parameters.effort_floor;
        match std::mem::replace(&mut self.stage, Stage::Exact) {
            Stage::Unprepared | Stage::Exact => {}
            Stage::Rough => dispatch!(level, simd => self.rough.store_efforts(simd, patch, floor)),
            Stage::Active => dispatch!(level, simd => {
                self.active.hand_over(simd, &mut self.anchor, floor);
                self.anchor.store_efforts(simd, &self.layout, patch);
            }),
        }
        self.pacing = Pacing::default();
    }
}
