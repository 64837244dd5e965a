//! A sweep over every possible link, a vector of consumers of one prey at a time.
//!
//! It is written once for both precisions: a `Cell` is eight doubles or sixteen singles.

use std::ops::Range;

use aligned_vec::{AVec, ConstAlign};
use fearless_simd::prelude::*;

use super::selection::Selection;
use super::tolerance::Tolerance;
use super::vector::{Cell, load};
use crate::webworld::Parameters;
use crate::webworld::patch::Patch;

/// The possible predators of each prey.
#[derive(Clone, Debug, Default)]
pub(super) struct Predators {
    all: Vec<u16>,
    /// For each prey, where its predators end.
    ends: Vec<usize>,
}

impl Predators {
    #[inline(always)]
    pub(super) fn find<S: Simd>(&mut self, simd: S, patch: &Patch, scratch: &mut Selection) {
        self.all.clear();
        self.ends.clear();
        scratch.clear(patch.len());
        for prey in 0..patch.len() {
            let scores = patch.scores.blocks(prey);
            scratch.choose::<8>(
                prey,
                scores.len(),
                #[inline(always)]
                |block| load(simd, &scores[block]).simd_gt(0.0).to_bitmask(),
            );
            scratch.for_each_consumer(prey, |consumer| self.all.push(consumer as u16));
            self.ends.push(self.all.len());
        }
    }

    pub(super) fn of(&self, prey: usize) -> impl Iterator<Item = usize> {
        let start = prey.checked_sub(1).map_or(0, |before| self.ends[before]);
        self.all[start..self.ends[prey]].iter().map(|&predator| predator.into())
    }
}

/// A patch in one precision. The matrices hold a column for each prey, as long as the lists.
#[derive(Clone, Copy)]
pub(super) struct Tables<'a, C: Cell> {
    pub(super) predators: &'a Predators,
    pub(super) saturation: C::Number,
    pub(super) populations: &'a [C],
    pub(super) body_sizes: &'a [C],
    pub(super) scores: &'a [C],
    pub(super) competition: &'a [C],
    pub(super) efforts: &'a [C],
    pub(super) bystanders: Option<Bystanders<'a, C>>,
}

/// Links that add to the demand for their prey, but have no effort in the tables and are not fed.
#[derive(Clone, Copy)]
pub(super) struct Bystanders<'a, C: Cell> {
    /// For each prey, where its links are in the two lists.
    pub(super) by_prey: &'a [Range<usize>],
    pub(super) consumers: &'a [u32],
    pub(super) pressures: &'a [C::Number],
}

type List<C> = AVec<C, ConstAlign<64>>;

#[derive(Clone, Debug)]
pub(super) struct FullSweep<C> {
    /// Each consumer's pressure on the prey in hand, `S_kj f_kj N_k`.
    pressures: List<C>,
    /// A cell for each prey, whose lanes add up to its losses.
    losses: List<C>,
    /// What a unit of effort yields, `g_ij / f_ij`.
    pub(super) payoffs: List<C>,
    /// `Σ_k α_ik S_kj f_kj N_k` without the bystanders, if there are any.
    pub(super) rivalry: List<C>,
    /// For each consumer, `Σ_j g_ij`.
    pub(super) total_rates: List<C>,
    /// `max_j g_ij`, in single precision only.
    pub(super) best_rates: List<C>,
    /// The biomass that one individual eats, `Σ_j g_ij s_j`.
    pub(super) intake: List<C>,
    /// The individuals lost to predators, `Σ_k N_k g_ki`.
    pub(super) predation: List<C>,
}

impl<C> Default for FullSweep<C> {
    fn default() -> Self {
        let list = || AVec::new(64);
        let (payoffs, rivalry, intake, predation) = (list(), list(), list(), list());
        let (pressures, losses, total_rates, best_rates) = (list(), list(), list(), list());
        Self { pressures, losses, payoffs, rivalry, total_rates, best_rates, intake, predation }
    }
}

impl<C: Cell> FullSweep<C> {
    /// Computes every feeding rate, and their sums.
    #[inline(always)]
    pub(super) fn feed<S: Simd>(&mut self, simd: S, tables: &Tables<C>) {
        let (species, height) = (tables.predators.ends.len(), tables.populations.len());
        let Self { pressures, total_rates, best_rates, intake, predation, .. } = self;
        for list in [pressures, total_rates, best_rates, intake, predation] {
            list.resize(height, C::default());
        }
        self.losses.resize(species, C::default());
        self.payoffs.resize(species * height, C::default());
        if tables.bystanders.is_some() {
            self.rivalry.resize(species * height, C::default());
        }

        // As many cells at once as the registers hold. Each lane's sums are the same regardless.
        let (most, mut first) = (S::f64s::LEN, 0);
        while first < height {
            first += match (height, (height - first).min(most)) {
                (1, _) => self.feed_cells::<S, 1, true>(simd, tables, 0),
                (2, 2..) => self.feed_cells::<S, 2, true>(simd, tables, 0),
                (3, 3..) => self.feed_cells::<S, 3, true>(simd, tables, 0),
                (4, 4..) => self.feed_cells::<S, 4, true>(simd, tables, 0),
                (5, 5..) => self.feed_cells::<S, 5, true>(simd, tables, 0),
                (_, 1) => self.feed_cells::<S, 1, false>(simd, tables, first),
                (_, 2) => self.feed_cells::<S, 2, false>(simd, tables, first),
                (_, 3 | 5 | 6) => self.feed_cells::<S, 3, false>(simd, tables, first),
                _ => self.feed_cells::<S, 4, false>(simd, tables, first),
            };
        }
        self.predation[height - 1] = C::default();
        for (out, losses) in C::flatten_mut(&mut self.predation).iter_mut().zip(&*self.losses) {
            *out = losses.get(simd).reduce_sum();
        }
    }

    /// Feeds `CELLS` cells of consumers on every prey, and returns `CELLS`. The loops are
    /// tighter if those are known to be `ALL`.
    #[inline(always)]
    fn feed_cells<S: Simd, const CELLS: usize, const ALL: bool>(
        &mut self,
        simd: S,
        tables: &Tables<C>,
        first: usize,
    ) -> usize {
        let Tables { predators, populations, saturation, bystanders, .. } = *tables;
        // Through a narrow type, so that products with it plainly cannot overflow.
        let height = if ALL { CELLS } else { usize::from(populations.len() as u16) };
        let (populations, consumers) = (&populations[..height], &populations[first..][..CELLS]);
        let competition = &tables.competition[first..];
        let zero = C::default().get(simd);
        let (mut totals, mut best, mut intake) = ([zero; CELLS], [zero; CELLS], [zero; CELLS]);
        let (pressures, rivals, mut start) = (&mut self.pressures[..height], &predators.all[..], 0);
        let (all_payoffs, all_rivalry) = (&mut *self.payoffs, &mut *self.rivalry);
        let supplies = C::flatten(populations).iter().zip(C::flatten(tables.body_sizes));
        let columns = predators.ends.iter().zip(&mut *self.losses).zip(supplies);
        for (prey, ((&end, losses), (&supply, &size))) in columns.enumerate() {
            let column = prey * height..prey * height + height;
            let (scores, efforts) =
                (&tables.scores[column.clone()], &tables.efforts[column.clone()]);
            for cell in 0..height {
                let attack = scores[cell].get(simd) * efforts[cell].get(simd);
                pressures[cell].set(attack * populations[cell].get(simd));
            }

            let mut demand = [zero; CELLS];
            for &rival in &rivals[start..end] {
                let (rival, pressure) =
                    (usize::from(rival), C::flatten(pressures)[usize::from(rival)]);
                add_rival(&mut demand, competition, rival * height, pressure);
            }
            start = end;
            if let Some(Bystanders { by_prey, consumers, pressures }) = bystanders {
                let rivalry = &mut all_rivalry[column.start + first..][..CELLS];
                for cell in 0..CELLS {
                    rivalry[cell].set(demand[cell]);
                }
                let links = by_prey[prey].clone();
                for (&rival, &pressure) in consumers[links.clone()].iter().zip(&pressures[links]) {
                    add_rival(&mut demand, competition, rival as usize * height, pressure);
                }
            }

            let (scores, efforts) = (&scores[first..][..CELLS], &efforts[first..][..CELLS]);
            let payoffs = &mut all_payoffs[column.start + first..][..CELLS];
            let mut lost = if first == 0 { zero } else { losses.get(simd) };
            for cell in 0..CELLS {
                let payoff = scores[cell].get(simd) * supply / (demand[cell] + saturation * supply);
                payoffs[cell].set(payoff);
                let rate = payoff * efforts[cell].get(simd);
                totals[cell] += rate;
                if C::HAS_DORMANT_LINKS {
                    best[cell] = best[cell].max(rate);
                }
                intake[cell] += rate * size;
                lost += rate * consumers[cell].get(simd);
            }
            losses.set(lost);
        }
        for cell in 0..CELLS {
            self.total_rates[first + cell].set(totals[cell]);
            self.best_rates[first + cell].set(best[cell]);
            self.intake[first + cell].set(intake[cell]);
        }
        CELLS
    }

    /// Sets every effort from the feeding rates. True if they have converged.
    #[inline(always)]
    pub(super) fn adapt<S: Simd>(
        &mut self,
        simd: S,
        efforts: &mut [C],
        parameters: &Parameters,
    ) -> bool {
        let zero = C::default().get(simd);
        let per_totals = &mut *self.pressures;
        for (out, total) in per_totals.iter_mut().zip(&*self.total_rates) {
            out.set((zero + C::ONE) / total.get(simd).max(zero + C::LEAST));
        }
        let (height, floor) = (per_totals.len(), zero + C::number(parameters.effort_floor));
        let (tolerance, mut largest_excess) = (Tolerance::of(parameters), zero);
        let share = C::number(tolerance.share);
        for (payoffs, efforts) in
            self.payoffs.chunks_exact(height).zip(efforts.chunks_exact_mut(height))
        {
            let mut excess = zero;
            for ((payoff, out), per_total) in payoffs.iter().zip(efforts).zip(&*per_totals) {
                let old = out.get(simd);
                let new = (payoff.get(simd) * old * per_total.get(simd)).max(floor);
                let new = old.simd_gt(zero).select(new, zero);
                excess = excess.max((new - old).abs() - old * share);
                out.set(new);
            }
            largest_excess = largest_excess.max(excess);
        }
        tolerance.admits(largest_excess.reduce_max())
    }
}

/// Adds a rival's pressure, weighed by its competition with each consumer, from `start` on.
#[inline(always)]
fn add_rival<S: Simd, C: Cell, const CELLS: usize>(
    demand: &mut [C::Vector<S>; CELLS],
    competition: &[C],
    start: usize,
    pressure: C::Number,
) {
    let strengths = &competition[start..start + CELLS];
    for cell in 0..CELLS {
        demand[cell] += strengths[cell].get(demand[cell].token()) * pressure;
    }
}
