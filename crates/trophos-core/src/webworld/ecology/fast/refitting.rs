//! Moves the active sweeps on to a new [anchor](super::anchor).

use fearless_simd::{f32x16, prelude::*};

use super::active::{ActiveSweep, Budget, Weights};
use super::anchor::Anchor;
use super::dormant::{Drift, Waits};
use super::flows::Flows;
use super::full::FullSweep;
use super::layout::Layout;
use super::routes::{Lookup, rows_for};
use super::tolerance::Tolerance;
use super::vector::{Cell, Precise, Row, WIDTH, refill, share_of};
use crate::webworld::Parameters;
use crate::webworld::patch::{Patch, RESOURCE};

/// A full sweep that has fed the consumers, and not yet moved their efforts.
#[derive(Clone, Copy)]
pub(super) struct Findings<'a> {
    pub(super) patch: &'a Patch,
    pub(super) parameters: &'a Parameters,
    pub(super) anchor: &'a Anchor,
    pub(super) dormant: &'a FullSweep<Row>,
    pub(super) flows: &'a Flows,
}

impl ActiveSweep {
    /// Brings the anchor's efforts up to date.
    #[inline(always)]
    pub(super) fn hand_over<S: Simd>(&self, simd: S, anchor: &mut Anchor, floor: f64) {
        for (row, (change, weights)) in self.efforts.iter().zip(&self.weights).enumerate() {
            // An effort that has come to rest must be exactly on the floor.
            let height = Precise::widen(change.get(simd) - weights.fall_to_floor.get(simd));
            let effort = Precise::load(simd, &anchor.efforts, row).after(change.get(simd));
            let effort = effort.at_least(floor).where_positive(height, Precise::splat(simd, floor));
            effort.store(&mut anchor.efforts, row);
        }
    }

    /// Makes room for a new layout, whose dormant links have no drift yet.
    #[inline(always)]
    pub(super) fn adopt(
        &mut self,
        layout: &Layout,
        Findings { patch, anchor, dormant, .. }: Findings,
    ) {
        let [totals, intake] = &mut self.parts;
        for list in [&mut self.efforts, &mut self.pressures, &mut self.demands, totals, intake] {
            list.resize(layout.rows(), Row::default());
        }
        self.weights.resize(layout.rows(), Weights::default());
        self.budgets.resize(patch.len().div_ceil(WIDTH), Budget::default());
        for (drifts, levels) in [
            (&mut self.demand_drifts, &anchor.dormant_demands[..]),
            (&mut self.total_rates.drifts, &dormant.total_rates),
            (&mut self.intake.drifts, &dormant.intake),
            (&mut self.predation.drifts, &dormant.predation),
        ] {
            drifts.clear();
            drifts.extend(levels.iter().map(Drift::at_rest));
        }
        self.clear_changes(patch.len());
    }

    #[inline(always)]
    fn clear_changes(&mut self, species: usize) {
        let sums = [&mut self.total_rates, &mut self.intake, &mut self.predation];
        let lists = [&mut self.populations, &mut self.per_total_rates];
        for list in lists.into_iter().chain(sums.map(|sum| &mut sum.changes)) {
            refill(list, rows_for(species), Row::default());
        }
    }

    /// Corrects the drifts by what a full sweep found. Returns the most by which a species' losses
    /// per individual would have been missed.
    #[inline(always)]
    pub(super) fn learn<S: Simd>(
        &mut self,
        simd: S,
        layout: &Layout,
        found: Findings,
        waits: Waits,
    ) -> f64 {
        let (anchor, zero) = (found.anchor, f32x16::splat(simd, 0.0));
        self.clear_changes(found.patch.len());
        let [followed, overdrawn] = &mut self.parts;
        for (row, (drift, weights)) in self.demand_drifts.iter_mut().zip(&self.weights).enumerate()
        {
            let miss = drift.learn(anchor.dormant_demands[row].get(simd), zero, waits);
            let pooled_loss = weights.pooled_loss.get(simd);
            overdrawn[row].set(pooled_loss * (miss * weights.per_demand.get(simd)));
            followed[row]
                .set((pooled_loss - weights.loss.get(simd)) * anchor.share_changes[row].get(simd));
        }
        layout.prey.add_up(simd, followed, &mut self.predation.changes);
        layout.prey.add_up(simd, overdrawn, &mut self.intake.changes);
        let mut error = zero;
        for row in 0..self.budgets.len() {
            self.total_rates.drifts[row].learn(
                found.dormant.total_rates[row].get(simd),
                zero,
                waits,
            );
            self.intake.drifts[row].learn(found.dormant.intake[row].get(simd), zero, waits);
            let (losses, followed) = (&found.dormant.predation[row], &self.predation.changes[row]);
            let miss =
                self.predation.drifts[row].learn(losses.get(simd), followed.get(simd), waits);
            let population = Precise::load(simd, &found.patch.populations, row).round();
            error =
                error.max(share_of((miss - self.intake.changes[row].get(simd)).abs(), population));
        }
        error.reduce_max().into()
    }

    /// Starts from the anchor. True if the efforts have converged in the anchor's own sweep.
    #[inline(always)]
    pub(super) fn set_out<S: Simd>(&mut self, simd: S, layout: &Layout, found: Findings) -> bool {
        self.draw_budgets(simd, found);
        self.weigh_links(simd, layout, found);
        self.clear_changes(found.patch.len());
        let (tolerance, zero) = (Tolerance::of(found.parameters), f32x16::splat(simd, 0.0));
        let mut excess = zero;
        for (effort, weights) in self.efforts.iter_mut().zip(&self.weights) {
            let change = weights.first_change.get(simd).max(weights.fall_to_floor.get(simd));
            excess = excess.max(tolerance.excess(weights.effort.get(simd), zero, change));
            effort.set(change);
        }
        tolerance.admits(excess.reduce_max())
    }

    #[inline(always)]
    fn draw_budgets<S: Simd>(&mut self, simd: S, found: Findings) {
        let Findings { patch, parameters, anchor, dormant, flows } = found;
        let step = Precise::splat(simd, parameters.euler_step);
        for (row, budget) in self.budgets.iter_mut().enumerate() {
            let per_intake = step * Precise::load(simd, &flows.conversion, row);
            let births = per_intake * Precise::load(simd, &flows.intake, row);
            let surplus = births - step * Precise::load(simd, &patch.mortalities, row);
            let population = Precise::load(simd, &patch.populations, row);
            let per_loss = step.over(population).where_positive(population, population);
            let losses = per_loss * Precise::load(simd, &flows.predation, row);
            let total_rate = Precise::load(simd, &anchor.total_rates, row).round();
            let best_dormant = dormant.best_rates[row].get(simd);
            budget.per_intake.set(per_intake.round());
            budget.per_loss.set(per_loss.round());
            budget.surplus.set(surplus.round());
            budget.growth.set((surplus - losses).round());
            budget.total_rate.set(total_rate);
            budget
                .temptation
                .set(share_of(best_dormant / parameters.effort_floor as f32, total_rate));
        }
        // The resource is replenished.
        (self.budgets[0].per_loss.0[RESOURCE], self.budgets[0].growth.0[RESOURCE]) = (0.0, 0.0);
        self.resource_size = patch.body_sizes[RESOURCE] as f32;
    }

    #[inline(always)]
    fn weigh_links<S: Simd>(&mut self, simd: S, layout: &Layout, found: Findings) {
        let Findings { patch, parameters, anchor, dormant, flows } = found;
        // Lists by species, in space that is free until the first sweep.
        let (supplies, sizes) = (&mut self.populations, &mut self.per_total_rates);
        let pooling = &mut self.predation.changes;
        for row in 0..self.budgets.len() {
            supplies[row].set(Precise::load(simd, &patch.populations, row).round());
            sizes[row].set(Precise::load(simd, &patch.body_sizes, row).round());
            // A prey's dormant predators fare much as its active ones do.
            let all = Precise::load(simd, &flows.predation, row);
            let active = all - Precise::widen(dormant.predation[row].get(simd));
            pooling[row].set(all.over(active).round().min(f32x16::splat(simd, 1e6)));
        }
        let (supplies, sizes) = (Lookup::new(simd, supplies), Lookup::new(simd, sizes));
        let (pooling, floor) =
            (Lookup::new(simd, pooling), Precise::splat(simd, parameters.effort_floor));
        for (row, weights) in self.weights.iter_mut().enumerate() {
            let (consumers, prey) = (&layout.consumers.species[row], &layout.prey.species[row]);
            let effort = Precise::load(simd, &anchor.efforts, row);
            let pressure = Precise::load(simd, &anchor.pressures, row);
            let share = Precise::load(simd, &anchor.shares, row);
            let score = Precise::load(simd, &layout.scores, row);
            // A spare slot must feel no demand, or its effort would stir.
            let (payoff, share) = (score * share, share.where_positive(score, score));
            weights.effort.set(effort.round());
            weights.first_change.set(payoff.since(Precise::gather(
                simd,
                &anchor.total_rates,
                consumers,
            )));
            weights.fall_to_floor.set(floor.since(effort));
            let (rate, loss) = ((payoff * effort).round(), (pressure * share).round());
            weights.pressure.set(pressure.round());
            weights.per_demand.set(share.round() / supplies.at(prey));
            weights.saturation.set(share.round() * parameters.saturation as f32);
            weights.loss.set(loss);
            weights.pooled_loss.set(loss * pooling.at(prey));
            weights.rate.set(rate);
            weights.intake.set(rate * sizes.at(prey));
        }
    }

    /// The most that a dormant link pays, as a share of what would lift it.
    #[inline(always)]
    pub(super) fn best_dormant_payoff<S: Simd>(&self, simd: S) -> f32 {
        let mut best = f32x16::splat(simd, 0.0);
        for budget in &self.budgets {
            best = best.max(budget.temptation.get(simd));
        }
        best.reduce_max()
    }

    /// The active links that are off the floor.
    #[inline(always)]
    pub(super) fn links_off_floor<S: Simd>(&self, simd: S) -> u32 {
        let mut count = 0;
        for weights in &self.weights {
            count += weights.fall_to_floor.get(simd).simd_ne(0.0).to_bitmask().count_ones();
        }
        count
    }
}
