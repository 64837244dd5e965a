//! A sweep over the active links alone.

use fearless_simd::{f64x8, prelude::*};

use super::dormant::{Dormant, Terms};
use super::flows::Flows;
use super::layout::Layout;
use super::vector::{gather, load, next, next_mut, splat, weigh};
use crate::webworld::Parameters;
use crate::webworld::lanes::{LANES, Lanes};
use crate::webworld::patch::Patch;

#[derive(Clone, Debug, Default)]
pub(super) struct ActiveSweep {
    pub(super) dormant: Dormant,
    /// `f_ij`, by row of the diets.
    pub(super) efforts: Lanes,
    /// The efforts that the last sweep found, which [`accept`](Self::accept) takes up.
    proposed: Lanes,
    /// `S_ij f_ij N_i`, by row of the diets, and a spare row of zeros.
    pub(super) pressures: Lanes,
    /// The prey's population over the demand for it, by row of the hunts, and a spare row.
    pub(super) shares: Lanes,
    /// The rows of the group in hand.
    pub(super) scratch: Lanes,
    /// By lane of the diets.
    intake: Lanes,
    /// By lane of the hunts.
    predation: Lanes,
    /// By lane of the diets, the total feeding rate at the full sweep.
    pub(super) fitted_rates: Lanes,
    /// By lane of the hunts, one over the pooled predator's share at the full sweep.
    pub(super) fitted_crowding: Lanes,
}

pub(super) struct Outcome {
    pub(super) largest_move: f64,
    /// How many times better than at the full sweep any dormant link may now pay.
    pub(super) temptation: f64,
}

impl ActiveSweep {
    /// Takes over the efforts of a new layout's links.
    #[inline(always)]
    pub(super) fn adopt<S: Simd>(&mut self, simd: S, layout: &Layout, patch: &Patch, floor: f64) {
        let diet_slots = layout.diets.slots.len() * LANES;
        let hunt_slots = layout.hunts.slots.len() * LANES;
        self.dormant.reshape(layout);
        self.efforts.fit(diet_slots);
        self.proposed.fit(diet_slots);
        for (list, slots) in [(&mut self.pressures, diet_slots), (&mut self.shares, hunt_slots)] {
            list.fit(slots + LANES);
            list[slots..].fill(0.0);
        }
        self.scratch.reserve(patch.len() * LANES);
        let Self { intake, predation, fitted_rates, fitted_crowding, .. } = self;
        for list in [intake, predation, fitted_rates, fitted_crowding] {
            list.fit(patch.len());
        }
        for (out, cells) in self.efforts.blocks_mut().iter_mut().zip(&layout.diets.cells) {
            // Padding rests at the floor, where a sweep leaves it.
            let effort = gather(simd, patch.efforts.values(), cells);
            effort.simd_gt(0.0).select(effort, splat(simd, floor)).store_array(out);
        }
    }

    pub(super) fn accept(&mut self) {
        std::mem::swap(&mut self.efforts, &mut self.proposed);
    }

    pub(super) fn store_efforts(&self, layout: &Layout, patch: &mut Patch) {
        let efforts = &mut **patch.efforts.values_mut();
        for (&cell, &effort) in layout.diets.cells.as_flattened().iter().zip(self.efforts.iter()) {
            efforts[cell as usize] = effort;
        }
        // The padding wrote here.
        efforts[0] = 0.0;
    }

    #[inline(always)]
    pub(super) fn sweep<S: Simd>(
        &mut self,
        simd: S,
        layout: &Layout,
        patch: &Patch,
        parameters: &Parameters,
        flows: &mut Flows,
    ) -> Outcome {
        self.press(simd, layout, patch);
        let share_rise = self.compete(simd, layout, patch, parameters);
        let (largest_move, rate_fall) = self.adapt(simd, layout, parameters);
        for (out, places) in flows.predation.blocks_mut().iter_mut().zip(&layout.hunts.places) {
            gather(simd, &self.predation, places).store_array(out);
        }
        for (out, places) in flows.intake.blocks_mut().iter_mut().zip(&layout.diets.places) {
            gather(simd, &self.intake, places).store_array(out);
        }
        self.dormant.advance(simd);
        Outcome {
            largest_move: largest_move.reduce_max(),
            temptation: share_rise.reduce_max() * rate_fall.reduce_max(),
        }
    }

    #[inline(always)]
    pub(super) fn press<S: Simd>(&mut self, simd: S, layout: &Layout, patch: &Patch) {
        let populations = &*patch.populations;
        let (mut scores, mut efforts) = (layout.scores.blocks(), self.efforts.blocks());
        let mut pressures = self.pressures.blocks_mut();
        for (members, &rows) in layout.diets.members.iter().zip(&layout.diets.heights) {
            let population = gather(simd, populations, members);
            let links = next(&mut scores, rows).iter().zip(next(&mut efforts, rows));
            for ((score, effort), out) in links.zip(next_mut(&mut pressures, rows)) {
                (load(simd, score) * load(simd, effort) * population).store_array(out);
            }
        }
    }

    /// Shares out each prey among its predators. Returns how far the pooled predators' shares have
    /// risen since the full sweep.
    #[inline(always)]
    fn compete<S: Simd>(
        &mut self,
        simd: S,
        layout: &Layout,
        patch: &Patch,
        parameters: &Parameters,
    ) -> f64x8<S> {
        let hunts = &layout.hunts;
        let (populations, all_pressures) = (&*patch.populations, &*self.pressures);
        let Terms { demand, predators, .. } = self.dormant.terms(layout);
        let (mut slots, mut dormant_demand) = (&hunts.slots[..], &*demand);
        let (mut squares, mut shares) = (layout.competition.blocks(), self.shares.blocks_mut());
        let scratch = self.scratch.blocks_mut();
        let mut share_rise = splat(simd, 0.0);
        let groups = hunts.members.iter().zip(&hunts.heights).zip(&*predators);
        let outputs = self.predation.blocks_mut().iter_mut().zip(self.fitted_crowding.blocks());
        for (((members, &rows), [pooled, competition, attack]), (out, crowding)) in
            groups.zip(outputs)
        {
            let population = gather(simd, populations, members);
            let saturation = population * parameters.saturation;
            let pressures = &mut scratch[..rows];
            let mut active_pressure = splat(simd, 0.0);
            for (out, slots) in pressures.iter_mut().zip(next(&mut slots, rows)) {
                let pressure = gather(simd, all_pressures, slots);
                pressure.store_array(out);
                active_pressure += pressure;
            }
            let pooled_demand =
                saturation + load(simd, pooled) + load(simd, competition) * active_pressure;
            let pooled_share = population / pooled_demand;
            let mut predation = pooled_share * load(simd, attack);
            let links = next(&mut dormant_demand, rows).iter().zip(next_mut(&mut shares, rows));
            for ((dormant, out), pressure) in links.zip(&*pressures) {
                let base = saturation + load(simd, dormant);
                let share = population / weigh(simd, base, next(&mut squares, rows), pressures);
                share.store_array(out);
                predation += load(simd, pressure) * share;
            }
            predation.store_array(out);
            share_rise = share_rise.max(pooled_share * load(simd, crowding));
        }
        share_rise
    }

    /// Moves each effort towards the prey that pay. Returns the largest moves, and how far the
    /// total rates have fallen since the full sweep.
    #[inline(always)]
    fn adapt<S: Simd>(
        &mut self,
        simd: S,
        layout: &Layout,
        parameters: &Parameters,
    ) -> (f64x8<S>, f64x8<S>) {
        let floor = splat(simd, parameters.effort_floor);
        let Terms { gleanings, .. } = self.dormant.terms(layout);
        let (mut slots, mut efforts) = (&layout.diets.slots[..], self.efforts.blocks());
        let mut proposed = self.proposed.blocks_mut();
        let (mut scores, mut sizes) = (layout.scores.blocks(), layout.prey_sizes.blocks());
        let shares = &*self.shares;
        let (mut largest_move, mut rate_fall) = (splat(simd, 0.0), splat(simd, 0.0));
        let groups = layout.diets.heights.iter().zip(&*gleanings);
        let outputs = self.intake.blocks_mut().iter_mut().zip(self.fitted_rates.blocks());
        for ((&rows, [rate, intake]), (out, fitted_rate)) in groups.zip(outputs) {
            let (rates, efforts) = (next_mut(&mut proposed, rows), next(&mut efforts, rows));
            let (slots, scores) = (next(&mut slots, rows), next(&mut scores, rows));
            let sizes = next(&mut sizes, rows);
            let (mut total, mut intake) = (load(simd, rate), load(simd, intake));
            for row in 0..rows {
                let attack = load(simd, &scores[row]) * load(simd, &efforts[row]);
                let rate = attack * gather(simd, shares, &slots[row]);
                rate.store_array(&mut rates[row]);
                total += rate;
                intake += rate * load(simd, &sizes[row]);
            }
            intake.store_array(out);
            let reciprocal = splat(simd, 1.0) / total;
            for (out, old) in rates.iter_mut().zip(efforts) {
                let effort = (load(simd, out) * reciprocal).max(floor);
                largest_move = largest_move.max((effort - load(simd, old)).abs());
                effort.store_array(out);
            }
            rate_fall = rate_fall.max(reciprocal * load(simd, fitted_rate));
        }
        (largest_move, rate_fall)
    }
}
