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
    /// The possible predators of each prey in turn.
    predators: Vec<u32>,
    /// For each prey, where its predators end.
    predator_ends: Vec<usize>,
    /// Each consumer's pressure on each prey, `S_kj f_kj N_k`.
    pressures: Matrix,
    /// The denominator of the functional response, `b N_j + Σ_k α_ik S_kj f_kj N_k`.
    pub(super) demand: Matrix,
    /// `g_ij`
    rates: Matrix,
    /// A block for each prey, whose lanes add up to its losses.
    losses: Lanes,
    /// For each consumer, `Σ_j g_ij`.
    pub(super) total_rates: Lanes,
    /// For each consumer, one over that.
    reciprocals: Lanes,
    /// For each prey, `Σ_k S_kj f_kj N_k`.
    pub(super) total_pressures: Lanes,
}

impl FullSweep {
    /// Gets ready for a patch whose species have changed.
    pub(super) fn prepare(&mut self, patch: &Patch) {
        let count = patch.len();
        for matrix in [&mut self.pressures, &mut self.demand, &mut self.rates] {
            matrix.fit(count);
        }
        for list in [&mut self.total_rates, &mut self.reciprocals, &mut self.total_pressures] {
            list.fit(count);
        }
        self.losses.fit(count * LANES);
        // Only one of each pair can eat the other.
        self.predators.resize(count * count / 2 + 1, 0);
        self.predator_ends.clear();
        let mut end = 0;
        for prey in 0..count {
            for (consumer, &score) in patch.scores.column(prey)[..count].iter().enumerate() {
                // Written first and kept only if it counts, since a branch here cannot be predicted.
                self.predators[end] = consumer as u32;
                end += usize::from(score > 0.0);
            }
            self.predator_ends.push(end);
        }
    }

    /// Computes every feeding rate, and the flows that follow from them.
    #[inline(always)]
    pub(super) fn feed<S: Simd>(
        &mut self,
        simd: S,
        patch: &Patch,
        parameters: &Parameters,
        flows: &mut Flows,
    ) {
        let populations = patch.populations.blocks();
        let height = populations.len();
        let links = patch.scores.values().blocks().iter().zip(patch.efforts.values().blocks());
        let cells = links.zip(self.pressures.values_mut().blocks_mut()).take(patch.len() * height);
        let mut block = 0;
        for ((score, effort), out) in cells {
            (load(simd, score) * load(simd, effort) * load(simd, &populations[block]))
                .store_array(out);
            block = if block + 1 == height { 0 } else { block + 1 };
        }

        // As many blocks at once as the registers hold. Each lane's sums are the same regardless.
        let mut first = 0;
        while first < height {
            first += match (height - first).min(S::f64s::LEN) {
                1 => self.feed_blocks::<S, 1>(simd, patch, parameters, flows, first),
                2 => self.feed_blocks::<S, 2>(simd, patch, parameters, flows, first),
                3 => self.feed_blocks::<S, 3>(simd, patch, parameters, flows, first),
                _ => self.feed_blocks::<S, 4>(simd, patch, parameters, flows, first),
            };
        }
        flows.predation[patch.len()..].fill(0.0);
        for (predation, losses) in flows.predation.iter_mut().zip(self.losses.blocks()) {
            *predation = load(simd, losses).reduce_sum();
        }
    }

    /// Feeds `WIDTH` blocks of consumers on every prey, and returns `WIDTH`.
    #[inline(always)]
    fn feed_blocks<S: Simd, const WIDTH: usize>(
        &mut self,
        simd: S,
        patch: &Patch,
        parameters: &Parameters,
        flows: &mut Flows,
        first: usize,
    ) -> usize {
        let (zero, height) = (splat(simd, 0.0), patch.populations.blocks().len());
        let consumers = &patch.populations.blocks()[first..][..WIDTH];
        let competition = &patch.competition.values().blocks()[first..];
        let (scores, efforts) = (patch.scores.values().blocks(), patch.efforts.values().blocks());
        let (all_demand, all_rates) =
            (self.demand.values_mut().blocks_mut(), self.rates.values_mut().blocks_mut());
        let (mut totals, mut intake) = ([zero; WIDTH], [zero; WIDTH]);
        let mut start = 0;
        let supplies = patch.populations.iter().zip(patch.body_sizes.iter());
        let columns = self.predator_ends.iter().zip(self.losses.blocks_mut()).zip(supplies);
        for (prey, ((&end, losses), (&supply, &size))) in columns.enumerate() {
            let pressures = self.pressures.column(prey);
            let mut demand: [f64x8<S>; WIDTH] =
                [splat(simd, parameters.saturation * supply); WIDTH];
            for &rival in &self.predators[start..end] {
                let (rival, pressure) = (rival as usize, splat(simd, pressures[rival as usize]));
                let strengths = &competition[rival * height..rival * height + WIDTH];
                for block in 0..WIDTH {
                    demand[block] += load(simd, &strengths[block]) * pressure;
                }
            }
            start = end;

            let cells = prey * height + first..prey * height + first + WIDTH;
            let (scores, efforts) = (&scores[cells.clone()], &efforts[cells.clone()]);
            let (demands, rates) = (&mut all_demand[cells.clone()], &mut all_rates[cells]);
            let mut lost = if first == 0 { zero } else { load(simd, losses) };
            for block in 0..WIDTH {
                let rate = load(simd, &scores[block]) * load(simd, &efforts[block]) * supply
                    / demand[block];
                demand[block].store_array(&mut demands[block]);
                rate.store_array(&mut rates[block]);
                totals[block] += rate;
                intake[block] += rate * size;
                lost += rate * load(simd, &consumers[block]);
            }
            lost.store_array(losses);
        }
        for block in 0..WIDTH {
            totals[block].store_array(&mut self.total_rates.blocks_mut()[first + block]);
            intake[block].store_array(&mut flows.intake.blocks_mut()[first + block]);
        }
        WIDTH
    }

    /// Fills in `total_pressures`, which only the fitting of dormant terms needs.
    #[inline(always)]
    pub(super) fn sum_pressures<S: Simd>(&mut self, simd: S, species: usize) {
        for prey in 0..species {
            let mut total = splat(simd, 0.0);
            for pressure in blocks(&self.pressures, prey) {
                total += load(simd, pressure);
            }
            self.total_pressures[prey] = total.reduce_sum();
        }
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
