//! Sets the dormant terms to whatever the active links leave of a full sweep's totals.

use fearless_simd::{mask64x8, prelude::*};

use super::active::ActiveSweep;
use super::dormant::Terms;
use super::flows::Flows;
use super::full::FullSweep;
use super::layout::Layout;
use super::vector::{gather, load, next, splat, weigh};
use crate::webworld::Parameters;
use crate::webworld::lanes::LANES;
use crate::webworld::patch::Patch;

impl ActiveSweep {
    /// Afterwards an active sweep gives what the full one gave. Returns the most by which the old
    /// terms would have missed a species' losses per individual.
    #[inline(always)]
    pub(super) fn fit<S: Simd>(
        &mut self,
        simd: S,
        layout: &Layout,
        full: &FullSweep,
        flows: &Flows,
        patch: &Patch,
        parameters: &Parameters,
    ) -> f64 {
        self.press(simd, layout, patch);
        let error = self.fit_predators(simd, layout, full, flows, patch, parameters);
        self.fit_gleanings(simd, layout, full, flows);
        error
    }

    #[inline(always)]
    fn fit_predators<S: Simd>(
        &mut self,
        simd: S,
        layout: &Layout,
        full: &FullSweep,
        flows: &Flows,
        patch: &Patch,
        parameters: &Parameters,
    ) -> f64 {
        let hunts = &layout.hunts;
        let Terms { demand: dormant_demand, predators, .. } = self.dormant.terms(layout);
        let (zero, tiny) = (splat(simd, 0.0), splat(simd, f64::MIN_POSITIVE));
        let mut squares = layout.competition.blocks();
        let (mut start, mut error) = (0, zero);
        for (group, (members, &rows)) in hunts.members.iter().zip(&hunts.heights).enumerate() {
            let population = gather(simd, &patch.populations, members);
            let saturation = population * parameters.saturation;
            let pressures = &mut self.scratch.blocks_mut()[..rows];
            let mut active_pressure = zero;
            for (out, slots) in pressures.iter_mut().zip(&hunts.slots[start..]) {
                let pressure = gather(simd, &self.pressures, slots);
                pressure.store_array(out);
                active_pressure += pressure;
            }

            let mut take = gather(simd, &flows.predation, members);
            let (mut rivalry, mut missed) = (zero, zero);
            for (row, pressure) in (start..).zip(&*pressures) {
                let pressure = load(simd, pressure);
                let active = weigh(simd, saturation, next(&mut squares, rows), pressures);
                let demand = gather(simd, full.demand.values(), &hunts.cells[row]);
                let rest = (demand - active).max(zero);
                let share = population / (active + rest);
                let old_share = population / (active + load(simd, &dormant_demand[row]));
                rest.store_array(&mut dormant_demand[row]);
                share.store_array(&mut self.shares.blocks_mut()[row]);
                take -= pressure * share;
                rivalry += pressure * rest;
                missed += pressure * (share - old_share);
            }
            start += rows;

            let [pooled, competition, attack] = &predators[group];
            let old_demand =
                saturation + load(simd, pooled) + load(simd, competition) * active_pressure;
            missed += take - load(simd, attack) * population / old_demand;

            let pooled = (gather(simd, &full.total_pressures, members) - active_pressure).max(zero);
            let competition =
                (rivalry / (pooled * active_pressure).max(tiny)).min(splat(simd, 1.0));
            let crowding = (saturation + pooled + competition * active_pressure) / population;
            // Spare lanes stand in for the resource, but must not be eaten as it is.
            let filled = (patch.len() - group * LANES).min(LANES);
            let is_member = mask64x8::from_bitmask(simd, (1 << filled) - 1);
            let attack = is_member.select(take.max(zero) * crowding, zero);
            predators[group] = [pooled.into(), competition.into(), attack.into()];
            crowding.store_array(&mut self.fitted_crowding.blocks_mut()[group]);
            error = error.max(is_member.select((missed / population).abs(), zero));
        }
        error.reduce_max()
    }

    #[inline(always)]
    fn fit_gleanings<S: Simd>(
        &mut self,
        simd: S,
        layout: &Layout,
        full: &FullSweep,
        flows: &Flows,
    ) {
        let diets = &layout.diets;
        let Terms { gleanings, .. } = self.dormant.terms(layout);
        let mut start = 0;
        for (group, (members, &rows)) in diets.members.iter().zip(&diets.heights).enumerate() {
            let total_rate = gather(simd, &full.total_rates, members);
            let (mut rate, mut intake) = (total_rate, gather(simd, &flows.intake, members));
            for row in start..start + rows {
                let attack = load(simd, &layout.scores.blocks()[row])
                    * load(simd, &self.efforts.blocks()[row]);
                let eaten = attack * gather(simd, &self.shares, &diets.slots[row]);
                rate -= eaten;
                intake -= eaten * load(simd, &layout.prey_sizes.blocks()[row]);
            }
            start += rows;
            // A sweep divides by the total rate, so it must stay a normal number as it falls.
            let (rate, intake) = (rate.max(splat(simd, 1e-300)), intake.max(splat(simd, 0.0)));
            gleanings[group] = [rate.into(), intake.into()];
            total_rate.store_array(&mut self.fitted_rates.blocks_mut()[group]);
        }
    }
}
