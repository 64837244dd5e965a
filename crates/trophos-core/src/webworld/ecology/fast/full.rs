//! A sweep over every possible link, eight consumers of one prey at a time.

use fearless_simd::{f64x8, prelude::*};

use super::flows::Flows;
use super::selection::Selection;
use super::vector::{load, splat};
use crate::webworld::Parameters;
use crate::webworld::lanes::{Block, LANES, Lanes, Matrix};
use crate::webworld::patch::Patch;

#[derive(Clone, Debug, Default)]
pub(super) struct FullSweep {
    possible: Selection,
    /// Each consumer's pressure on the prey in hand, `S_kj f_kj N_k`.
    pressures: Lanes,
    /// The denominator of the functional response, `b N_j + Σ_k α_ik S_kj f_kj N_k`.
    pub(super) demand: Matrix,
    /// `g_ij`
    rates: Matrix,
    /// For each consumer, `Σ_j g_ij`.
    pub(super) total_rates: Lanes,
    /// For each prey, `Σ_k S_kj f_kj N_k`.
    pub(super) total_pressures: Lanes,
    /// For each consumer, one over its total rate.
    reciprocals: Lanes,
}

impl FullSweep {
    /// Computes every feeding rate, and the flows that follow from them.
    #[inline(always)]
    pub(super) fn feed<S: Simd>(
        &mut self,
        simd: S,
        patch: &Patch,
        parameters: &Parameters,
        flows: &mut Flows,
    ) {
        let count = patch.len();
        self.demand.fit(count);
        self.rates.fit(count);
        self.possible.clear(count);
        for list in [
            &mut self.pressures,
            &mut self.total_rates,
            &mut self.total_pressures,
            &mut self.reciprocals,
        ] {
            list.fit(count);
        }
        self.total_rates.fill(0.0);
        flows.intake.fill(0.0);
        flows.predation.fill(0.0);
        for prey in 0..count {
            self.press(simd, patch, prey);
            self.compete(simd, patch, prey, parameters.saturation * patch.populations[prey]);
            self.eat(simd, patch, prey, flows);
        }
    }

    #[inline(always)]
    fn press<S: Simd>(&mut self, simd: S, patch: &Patch, prey: usize) {
        let links = blocks(&patch.scores, prey).iter().zip(blocks(&patch.efforts, prey));
        let consumers = self.pressures.blocks_mut().iter_mut().zip(patch.populations.blocks());
        let words = self.possible.words_mut(prey);
        let mut total = splat(simd, 0.0);
        for (block, ((score, effort), (out, population))) in links.zip(consumers).enumerate() {
            let score = load(simd, score);
            let pressure = score * load(simd, effort) * load(simd, population);
            pressure.store_array(out);
            total += pressure;
            words[block / 8] |= score.simd_gt(0.0).to_bitmask() << (block % 8 * LANES);
        }
        self.total_pressures[prey] = total.reduce_sum();
    }

    #[inline(always)]
    fn compete<S: Simd>(&mut self, simd: S, patch: &Patch, prey: usize, saturation: f64) {
        // As many blocks at once as the registers hold. Each lane's sum is the same regardless.
        let most = S::f64s::LEN;
        let count = patch.populations.blocks().len();
        let mut first = 0;
        while first < count {
            first += match (count - first).min(most) {
                1 => self.compete_in::<S, 1>(simd, patch, prey, saturation, first),
                2 => self.compete_in::<S, 2>(simd, patch, prey, saturation, first),
                3 => self.compete_in::<S, 3>(simd, patch, prey, saturation, first),
                4 => self.compete_in::<S, 4>(simd, patch, prey, saturation, first),
                5 => self.compete_in::<S, 5>(simd, patch, prey, saturation, first),
                6 => self.compete_in::<S, 6>(simd, patch, prey, saturation, first),
                7 => self.compete_in::<S, 7>(simd, patch, prey, saturation, first),
                _ => self.compete_in::<S, 8>(simd, patch, prey, saturation, first),
            };
        }
    }

    /// Sums the demand of `WIDTH` blocks of consumers, and returns `WIDTH`.
    #[inline(always)]
    fn compete_in<S: Simd, const WIDTH: usize>(
        &mut self,
        simd: S,
        patch: &Patch,
        prey: usize,
        saturation: f64,
        first: usize,
    ) -> usize {
        let mut sums: [f64x8<S>; WIDTH] = [splat(simd, saturation); WIDTH];
        let competition = &patch.competition.values().blocks()[first..];
        let (pressures, height) = (&*self.pressures, patch.populations.blocks().len());
        self.possible.for_each_consumer(
            prey,
            #[inline(always)]
            |rival| {
                let pressure = splat(simd, pressures[rival]);
                for (sum, strength) in sums.iter_mut().zip(&competition[rival * height..][..WIDTH])
                {
                    *sum += load(simd, strength) * pressure;
                }
            },
        );
        for (sum, out) in sums.iter().zip(&mut blocks_mut(&mut self.demand, prey)[first..][..WIDTH])
        {
            sum.store_array(out);
        }
        WIDTH
    }

    #[inline(always)]
    fn eat<S: Simd>(&mut self, simd: S, patch: &Patch, prey: usize, flows: &mut Flows) {
        let (supply, size) = (patch.populations[prey], patch.body_sizes[prey]);
        let populations = patch.populations.blocks();
        let count = populations.len();
        let (scores, efforts) =
            (&blocks(&patch.scores, prey)[..count], &blocks(&patch.efforts, prey)[..count]);
        let demand = &blocks(&self.demand, prey)[..count];
        let rates = &mut blocks_mut(&mut self.rates, prey)[..count];
        let totals = &mut self.total_rates.blocks_mut()[..count];
        let intake = &mut flows.intake.blocks_mut()[..count];
        let mut predation = splat(simd, 0.0);
        for block in 0..count {
            let attack = load(simd, &scores[block]) * load(simd, &efforts[block]);
            let rate = attack * supply / load(simd, &demand[block]);
            rate.store_array(&mut rates[block]);
            (load(simd, &totals[block]) + rate).store_array(&mut totals[block]);
            (load(simd, &intake[block]) + rate * size).store_array(&mut intake[block]);
            predation += rate * load(simd, &populations[block]);
        }
        flows.predation[prey] = predation.reduce_sum();
    }

    /// Picks the links that are off the floor, or pay at least `payoff` of what would lift them.
    #[inline(always)]
    pub(super) fn select<S: Simd>(
        &mut self,
        simd: S,
        patch: &Patch,
        parameters: &Parameters,
        payoff: f64,
        selection: &mut Selection,
    ) {
        let floor = parameters.effort_floor;
        let margin = payoff * floor;
        selection.clear(patch.len());
        for prey in 0..patch.len() {
            let links = blocks(&self.rates, prey).iter().zip(blocks(&patch.efforts, prey));
            let words = selection.words_mut(prey);
            for (block, ((rate, effort), total)) in links.zip(self.total_rates.blocks()).enumerate()
            {
                let effort = load(simd, effort);
                let is_rising = load(simd, rate).simd_gt(load(simd, total) * margin);
                let is_off_floor = effort.simd_gt(0.0) & effort.simd_ne(floor);
                words[block / 8] |= (is_rising | is_off_floor).to_bitmask() << (block % 8 * LANES);
            }
        }
    }

    /// Sets every effort from the feeding rates, and returns the furthest that one moved.
    #[inline(always)]
    pub(super) fn adapt<S: Simd>(
        &mut self,
        simd: S,
        patch: &mut Patch,
        parameters: &Parameters,
    ) -> f64 {
        let (zero, floor) = (splat(simd, 0.0), splat(simd, parameters.effort_floor));
        for (out, total) in self.reciprocals.blocks_mut().iter_mut().zip(self.total_rates.blocks())
        {
            let total = load(simd, total).max(splat(simd, f64::MIN_POSITIVE));
            (splat(simd, 1.0) / total).store_array(out);
        }
        let mut largest_move = zero;
        for prey in 0..patch.len() {
            let links = blocks(&self.rates, prey).iter().zip(blocks_mut(&mut patch.efforts, prey));
            for ((rate, out), reciprocal) in links.zip(self.reciprocals.blocks()) {
                let old = load(simd, out);
                let new = (load(simd, rate) * load(simd, reciprocal)).max(floor);
                let new = old.simd_gt(zero).select(new, zero);
                largest_move = largest_move.max((new - old).abs());
                new.store_array(out);
            }
        }
        largest_move.reduce_max()
    }
}

#[inline(always)]
fn blocks(matrix: &Matrix, prey: usize) -> &[Block] {
    matrix.column(prey).as_chunks().0
}

#[inline(always)]
fn blocks_mut(matrix: &mut Matrix, prey: usize) -> &mut [Block] {
    matrix.column_mut(prey).as_chunks_mut().0
}
