//! A sweep over the active links alone, and the Euler step that follows it.
//!
//! Both follow *changes* since the [anchor](super::anchor). The changes are small, so in single
//! precision they still hold the digits that the stopping rule needs, and a vector has twice the
//! lanes. A link's and a population's are relative, and those of sums are absolute.

use fearless_simd::{f32x16, prelude::*};

use super::anchor::Anchor;
use super::dormant::Drift;
use super::layout::Layout;
use super::routes::{Lookup, Route};
use super::tolerance::Tolerance;
use super::vector::{Cell, Precise, Row, product_change, quotient_change, share_of};
use crate::webworld::Parameters;
use crate::webworld::patch::Patch;

/// A feeding rate that has fallen further than this has too few digits left.
const DEEPEST_FALL: f32 = -0.999;

/// What the links of one row were at the anchor. `D_ij` is the denominator of the functional response.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Weights {
    /// `S_ij f_ij N_i`
    pub(super) pressure: Row,
    /// `1 / D_ij`
    pub(super) per_demand: Row,
    /// `b N_j / D_ij`
    pub(super) saturation: Row,
    /// `N_i g_ij`
    pub(super) loss: Row,
    /// The same, with the prey's losses to dormant links shared out among the active ones.
    pub(super) pooled_loss: Row,
    /// `g_ij`
    pub(super) rate: Row,
    /// The relative change of the effort in the anchor's own sweep, were there no floor.
    pub(super) first_change: Row,
    /// The relative change that takes the effort to the floor.
    pub(super) fall_to_floor: Row,
    /// `g_ij s_j`
    pub(super) intake: Row,
    /// `f_ij`
    pub(super) effort: Row,
}

/// How a row of species stood at the anchor. Growth is for one Euler step and one individual.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Budget {
    /// The growth that a unit of intake brings.
    pub(super) per_intake: Row,
    /// The growth that each individual eaten costs.
    pub(super) per_loss: Row,
    /// The growth without predators.
    pub(super) surplus: Row,
    pub(super) growth: Row,
    /// `Σ_j g_ij`
    pub(super) total_rate: Row,
    /// What the best dormant link pays, as a share of what would lift it.
    pub(super) temptation: Row,
}

#[derive(Clone, Debug, Default)]
pub(super) struct ActiveSweep {
    pub(super) weights: Vec<Weights>,
    pub(super) budgets: Vec<Budget>,
    pub(super) resource_size: f32,
    /// `f_ij`, by row of the layout.
    pub(super) efforts: Vec<Row>,
    /// `S_ij f_ij N_i`, and then what each link adds to the predation.
    pub(super) pressures: Vec<Row>,
    /// The rivals' part of `D_ij`, and then `g_ij`.
    pub(super) demands: Vec<Row>,
    pub(super) demand_drifts: Vec<Drift>,
    /// Space for what each link adds to a sum.
    pub(super) parts: [Vec<Row>; 2],
    /// `N_i`, by row of species.
    pub(super) populations: Vec<Row>,
    /// `1 / Σ_j g_ij`
    pub(super) per_total_rates: Vec<Row>,
    pub(super) total_rates: Sum,
    pub(super) intake: Sum,
    pub(super) predation: Sum,
}

/// A sum over each species' links, dormant ones included.
#[derive(Clone, Debug, Default)]
pub(super) struct Sum {
    pub(super) changes: Vec<Row>,
    pub(super) drifts: Vec<Drift>,
}

impl Sum {
    #[inline(always)]
    fn add_up<S: Simd>(&mut self, simd: S, route: &Route, parts: &mut [Row], sweeps: f32) {
        for (change, drift) in self.changes.iter_mut().zip(&self.drifts) {
            change.set(drift.after(simd, sweeps));
        }
        route.add_up(simd, parts, &mut self.changes);
    }
}

impl ActiveSweep {
    /// Finds the feeding rates so many `sweeps` after the anchor. False if they cannot be trusted,
    /// as when a dormant link may have begun to pay.
    #[inline(always)]
    pub(super) fn feed<S: Simd>(&mut self, simd: S, layout: &Layout, sweeps: f32) -> bool {
        self.compete(simd, layout, sweeps);
        let (share_rise, rate_fall) = self.share_out(simd, layout);
        let [totals, intake] = &mut self.parts;
        self.total_rates.add_up(simd, &layout.consumers, totals, sweeps);
        if !layout.has_one_size {
            self.intake.add_up(simd, &layout.consumers, intake, sweeps);
        }
        self.predation.add_up(simd, &layout.prey, &mut self.pressures, sweeps);

        let mut temptation = f32x16::splat(simd, 0.0);
        let totals = self.per_total_rates.iter_mut().zip(&self.total_rates.changes);
        for ((out, change), budget) in totals.zip(&self.budgets) {
            let total_rate = budget.total_rate.get(simd);
            let change =
                share_of(-change.get(simd), (total_rate + change.get(simd)).max(total_rate * 1e-6));
            temptation = temptation.max(budget.temptation.get(simd) * (change + 1.0));
            out.set(change);
        }
        let temptation = temptation * (1.0 + share_rise.reduce_max());
        (temptation.simd_le(1.0) & rate_fall.simd_gt(DEEPEST_FALL)).all_true()
    }

    /// Finds what the rivals add to the demand for each link's prey.
    #[inline(always)]
    fn compete<S: Simd>(&mut self, simd: S, layout: &Layout, sweeps: f32) {
        let (rows, populations) = (layout.rows(), Lookup::new(simd, &self.populations));
        let (weights, consumers) = (&self.weights[..rows], &layout.consumers.species[..rows]);
        let (efforts, pressures) = (&self.efforts[..rows], &mut self.pressures[..rows]);
        let added = &mut self.parts[0][..rows];
        for row in 0..rows {
            let change = product_change(populations.at(&consumers[row]), efforts[row].get(simd));
            pressures[row].set(change);
            added[row].set(change * weights[row].pressure.get(simd));
        }

        let mut competition = &layout.rough_competition[..];
        let demands = self.demands.iter_mut().zip(&self.demand_drifts);
        for (row, (out, drift)) in demands.enumerate() {
            out.set(layout.add_rivals(drift.after(simd, sweeps), row, added, &mut competition));
        }
    }

    /// Shares out each prey among its predators. Returns the highest changes of a prey's population
    /// over the demand for it, and the lowest of a feeding rate.
    #[inline(always)]
    fn share_out<S: Simd>(&mut self, simd: S, layout: &Layout) -> (f32x16<S>, f32x16<S>) {
        let (rows, populations) = (layout.rows(), Lookup::new(simd, &self.populations));
        let (weights, prey) = (&self.weights[..rows], &layout.prey.species[..rows]);
        let efforts = &self.efforts[..rows];
        let (pressures, demands) = (&mut self.pressures[..rows], &mut self.demands[..rows]);
        let [totals, intake] = &mut self.parts;
        let (totals, intake) = (&mut totals[..rows], &mut intake[..rows]);
        let (mut share_rise, mut rate_fall) = (f32x16::splat(simd, 0.0), f32x16::splat(simd, 0.0));
        let has_one_size = layout.has_one_size;
        for row in 0..rows {
            let (weights, supply) = (&weights[row], populations.at(&prey[row]));
            let rivalry = demands[row].get(simd) * weights.per_demand.get(simd);
            let share = quotient_change(supply, rivalry + supply * weights.saturation.get(simd));
            let rate = product_change(efforts[row].get(simd), share);
            demands[row].set(rate);
            totals[row].set(rate * weights.rate.get(simd));
            if !has_one_size {
                intake[row].set(rate * weights.intake.get(simd));
            }
            let pressed = pressures[row].get(simd) * weights.loss.get(simd);
            pressures[row].set(pressed + (pressed + weights.pooled_loss.get(simd)) * share);
            (share_rise, rate_fall) = (share_rise.max(share), rate_fall.min(rate));
        }
        (share_rise, rate_fall)
    }

    /// Moves each effort towards the prey that pay. True if that is `MEASURED`, and they have
    /// converged.
    #[inline(always)]
    pub(super) fn adapt<S: Simd, const MEASURED: bool>(
        &mut self,
        simd: S,
        layout: &Layout,
        parameters: &Parameters,
    ) -> bool {
        let (rows, per_totals) = (layout.rows(), Lookup::new(simd, &self.per_total_rates));
        let (weights, consumers) = (&self.weights[..rows], &layout.consumers.species[..rows]);
        let (efforts, rates) = (&mut self.efforts[..rows], &self.demands[..rows]);
        let (tolerance, mut excess) = (Tolerance::of(parameters), f32x16::splat(simd, 0.0));
        for row in 0..rows {
            let weights = &weights[row];
            let change = product_change(rates[row].get(simd), weights.first_change.get(simd));
            let change = product_change(change, per_totals.at(&consumers[row]));
            let change = change.max(weights.fall_to_floor.get(simd));
            if MEASURED {
                let (anchored, old) = (weights.effort.get(simd), efforts[row].get(simd));
                excess = excess.max(tolerance.excess(anchored, old, change));
            }
            efforts[row].set(change);
        }
        MEASURED && tolerance.admits(excess.reduce_max())
    }

    #[inline(always)]
    pub(super) fn grow<S: Simd>(
        &mut self,
        simd: S,
        layout: &Layout,
        anchor: &Anchor,
        patch: &mut Patch,
    ) {
        let rows = self.budgets.len();
        let (intake, prey_size) = if layout.has_one_size {
            (&self.total_rates, self.resource_size)
        } else {
            (&self.intake, 1.0)
        };
        let (intake, predation) = (&intake.changes[..rows], &self.predation.changes[..rows]);
        let (anchors, populations) = (&*anchor.populations, &mut *patch.populations);
        for (row, (out, budget)) in self.populations.iter_mut().zip(&self.budgets).enumerate() {
            let old = out.get(simd);
            let births =
                budget.per_intake.get(simd) * prey_size * (old + 1.0) * intake[row].get(simd);
            let losses = budget.per_loss.get(simd) * predation[row].get(simd);
            let usual = budget.growth.get(simd) + budget.surplus.get(simd) * old;
            let new = old + (usual - losses + births);
            out.set(new);
            Precise::load(simd, anchors, row).after(new).store(populations, row);
        }
    }
}
