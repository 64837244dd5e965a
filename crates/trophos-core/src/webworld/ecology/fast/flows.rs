//! Gains and losses by feeding, and the Euler step that follows from them.

use fearless_simd::prelude::*;

use super::full::FullSweep;
use super::pacing::Pace;
use super::vector::{Cell, Row, load, widen};
use crate::webworld::Parameters;
use crate::webworld::lanes::{Block, Lanes};
use crate::webworld::patch::{Patch, RESOURCE};

/// What each species gains and loses by feeding, as of the last sweep.
#[derive(Clone, Debug, Default)]
pub(super) struct Flows {
    /// The biomass that one individual eats, `Σ_j g_ij s_j`.
    pub(super) intake: Lanes,
    /// The individuals lost to predators, `Σ_k N_k g_ki`.
    pub(super) predation: Lanes,
    /// `λ / s_i`
    pub(super) conversion: Lanes,
}

impl Flows {
    /// Gets ready for a patch whose species have changed.
    pub(super) fn prepare(&mut self, patch: &Patch, parameters: &Parameters) {
        for list in [&mut self.intake, &mut self.predation, &mut self.conversion] {
            list.fit(patch.len());
        }
        for (conversion, &size) in self.conversion.iter_mut().zip(patch.body_sizes.iter()) {
            *conversion = if size > 0.0 { parameters.efficiency / size } else { 0.0 };
        }
    }

    #[inline(always)]
    pub(super) fn take(&mut self, sweep: &FullSweep<Block>) {
        self.intake.copy_from_slice(Block::flatten(&sweep.intake));
        self.predation.copy_from_slice(Block::flatten(&sweep.predation));
    }

    #[inline(always)]
    pub(super) fn take_rough<S: Simd>(&mut self, simd: S, sweep: &FullSweep<Row>) {
        widen(simd, &sweep.intake, &mut self.intake);
        widen(simd, &sweep.predation, &mut self.predation);
    }

    #[inline(always)]
    pub(super) fn grow<S: Simd>(&self, simd: S, patch: &mut Patch, parameters: &Parameters) {
        let resource = patch.populations[RESOURCE];
        let gains = self.intake.blocks().iter().zip(self.conversion.blocks());
        let losses = self.predation.blocks().iter().zip(patch.mortalities.blocks());
        for ((out, (intake, conversion)), (predation, mortality)) in
            patch.populations.blocks_mut().iter_mut().zip(gains).zip(losses)
        {
            let population = load(simd, out);
            let rate = load(simd, intake) * load(simd, conversion) - load(simd, mortality);
            let growth = population * rate - load(simd, predation);
            (population + growth * parameters.euler_step).store_array(out);
        }
        patch.populations[RESOURCE] = resource;
    }

    #[inline(always)]
    pub(super) fn pace(&self, patch: &Patch, parameters: &Parameters) -> Pace {
        let (mut change, mut largest) = (0.0_f64, 0.0_f64);
        for one in patch.consumers() {
            let population = patch.populations[one];
            let rate = self.intake[one] * self.conversion[one] - patch.mortalities[one];
            change = change.max((population * rate - self.predation[one]).abs());
            largest = largest.max(population);
        }
        Pace { largest_change: change * parameters.euler_step, largest_population: largest }
    }
}

/// Whether every population of a patch is at the extinction threshold or above.
#[inline(always)]
pub(super) fn are_all_viable<S: Simd>(simd: S, patch: &Patch, parameters: &Parameters) -> bool {
    let mut viable = 0;
    for populations in patch.populations.blocks() {
        viable += load(simd, populations)
            .simd_ge(parameters.extinction_threshold)
            .to_bitmask()
            .count_ones();
    }
    viable as usize == patch.len()
}
