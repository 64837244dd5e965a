//! Hurries the efforts through a long convergence, in [leaps](super::leaps) over the active links.

use fearless_simd::{Level, dispatch, prelude::*};

use super::{Fast, Stage, WATCHED_PAYOFF, rough};
use crate::webworld::patch::Patch;
use crate::webworld::rules::is_self_competition_strongest;
use crate::webworld::{EffortChange, Parameters};

/// Above this floor, what a consumer gets from its dormant links is too large to take as constant.
const HIGHEST_FLOOR: f64 = 1e-4;
/// Leaving an anchor costs about as much as this many active sweeps.
const WORTH_AN_ANCHOR: u32 = 48;
/// A round is twice as long as all the sweeps before it, up to this many.
const LONGEST_ROUND: u32 = 512;
/// A layout is kept until its links are needed by no more than this share.
const LEAST_USE: f32 = 0.85;

impl Fast {
    /// Makes up to `most` sweeps after the `so_far` of a convergence, but not its last one. Returns
    /// how many, which is none where that would not pay or not be safe.
    pub(in crate::webworld) fn hurry(
        &mut self,
        level: Level,
        patch: &mut Patch,
        parameters: &Parameters,
        so_far: u32,
        most: u32,
    ) -> u32 {
        let floor = parameters.effort_floor;
        // By the absolute test, efforts converge in a few dozen sweeps. Where rivals outweigh a
        // species' own kind, a link that pays only in mid-round can decide which diet is reached.
        let suits = parameters.effort_change == EffortChange::Relative
            && is_self_competition_strongest(parameters)
            && floor <= HIGHEST_FLOOR
            && (self.stage != Stage::Active || so_far >= WORTH_AN_ANCHOR)
            && (self.may_be_rough || rough::suits_species(patch))
            && rough::suits_populations(patch, parameters);
        if !suits {
            return 0;
        }
        if self.stage != Stage::Rough {
            self.hand_back(level, patch, parameters);
            dispatch!(level, simd => {
                if !self.may_be_rough {
                    self.rough.prepare(simd, patch);
                }
                self.rough.load_efforts(simd, patch, floor);
            });
        }
        let made =
            dispatch!(level, simd => self.make_rounds(simd, patch, parameters, so_far, most));
        if made > 0 {
            (self.stage, self.dense_sweeps) = (Stage::Rough, 0);
        }
        made
    }

    /// Each round of leaps ends in a rough sweep. If that finds a link outside the layout that
    /// pays, the round is made again with it.
    #[inline(always)]
    fn make_rounds<S: Simd>(
        &mut self,
        simd: S,
        patch: &Patch,
        parameters: &Parameters,
        so_far: u32,
        most: u32,
    ) -> u32 {
        let Self { predators, rough, links, needed_links, layout, leaps, round_start, .. } = self;
        let (floor, mut made, mut is_laid_out) = (parameters.effort_floor, 0, false);
        rough.feed(simd, patch, parameters, predators, None);
        links.clear(patch.len());
        rough.select(simd, floor, WATCHED_PAYOFF, links);
        leaps.restart();
        while made < most && (is_laid_out || links.beat_exact_sweeps()) {
            if !is_laid_out {
                layout.arrange(simd, links, patch);
            }
            leaps.sweep.adopt(simd, layout, rough, &mut leaps.efforts);
            round_start.clone_from(&leaps.efforts);
            let length = (2 * (so_far + made)).min(LONGEST_ROUND).min(most - made);
            let (sweeps, has_ended) = leaps.advance(simd, layout, parameters, length);
            rough.take_efforts(simd, layout, &leaps.efforts);
            rough.feed(simd, patch, parameters, predators, None);
            needed_links.clear(patch.len());
            rough.select(simd, floor, 1.0, needed_links);

            is_laid_out = links.include(needed_links);
            if !is_laid_out {
                rough.select(simd, floor, WATCHED_PAYOFF, links);
                rough.take_efforts(simd, layout, round_start);
                rough.feed(simd, patch, parameters, predators, None);
                continue;
            }
            made += sweeps;
            if has_ended {
                break;
            }
            rough.select(simd, floor, WATCHED_PAYOFF, needed_links);
            if needed_links.count() as f32 <= LEAST_USE * links.count() as f32 {
                std::mem::swap(links, needed_links);
                is_laid_out = false;
            }
        }
        made
    }
}
