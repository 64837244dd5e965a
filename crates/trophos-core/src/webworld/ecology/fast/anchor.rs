//! The state at the last full sweep, from which the active sweeps measure their changes.
//!
//! This is where the active links are worked out in double precision.

use fearless_simd::{f32x16, prelude::*};

use super::flows::Flows;
use super::full::Bystanders;
use super::layout::Layout;
use super::permutations::permute;
use super::rough::RoughSweep;
use super::vector::{Cell, Places, Precise, Row, WIDTH, widen};
use crate::webworld::Parameters;
use crate::webworld::lanes::Lanes;
use crate::webworld::patch::Patch;

/// Spare slots have no score, and their efforts rest at the floor.
#[derive(Clone, Debug, Default)]
pub(super) struct Anchor {
    /// `f_ij`, by slot.
    pub(super) efforts: Lanes,
    /// `S_ij f_ij N_i`
    pub(super) pressures: Lanes,
    /// The same in single precision, and what that leaves over.
    split_pressures: [Vec<Row>; 2],
    /// `N_j / D_ij`, where `D_ij` is the denominator of the functional response.
    pub(super) shares: Lanes,
    /// Their relative change from the anchor before, if that had the same layout.
    pub(super) share_changes: Vec<Row>,
    /// The dormant rivals' part of `D_ij`.
    pub(super) dormant_demands: Vec<Row>,
    /// `N_i`, by species.
    pub(super) populations: Lanes,
    /// `Σ_j g_ij`
    pub(super) total_rates: Lanes,
}

impl Anchor {
    /// Takes up the efforts of a new layout's links.
    #[inline(always)]
    pub(super) fn adopt<S: Simd>(&mut self, simd: S, layout: &Layout, patch: &Patch, floor: f64) {
        for list in [&mut self.efforts, &mut self.pressures, &mut self.shares] {
            list.fit(layout.rows() * WIDTH);
        }
        let [high, low] = &mut self.split_pressures;
        for list in [high, low, &mut self.share_changes, &mut self.dormant_demands] {
            list.resize(layout.rows(), Row::default());
        }
        for row in 0..layout.rows() {
            let cells = layout.cells(simd, row, patch.efforts.height());
            let effort = Precise::gather(simd, patch.efforts.values(), &cells);
            effort
                .where_positive(effort, Precise::splat(simd, floor))
                .store(&mut self.efforts, row);
        }
    }

    #[inline(always)]
    pub(super) fn store_efforts<S: Simd>(&self, simd: S, layout: &Layout, patch: &mut Patch) {
        for row in 0..layout.rows() {
            let cells = layout.cells(simd, row, patch.efforts.height());
            // Rounding can carry a specialist's effort past 1.
            let efforts = Precise::load(simd, &self.efforts, row).at_most(1.0);
            efforts.scatter(patch.efforts.values_mut(), &cells);
        }
        // The spare slots wrote here.
        patch.efforts.values_mut()[0] = 0.0;
    }

    /// Finds the pressures of the active links, which the dormant ones feel.
    #[inline(always)]
    pub(super) fn press<'a, S: Simd>(
        &'a mut self,
        simd: S,
        layout: &'a Layout,
        patch: &Patch,
    ) -> Bystanders<'a, Row> {
        self.populations.copy_from(&patch.populations);
        let [high, low] = &mut self.split_pressures;
        for (row, consumers) in layout.consumers.species.iter().enumerate() {
            let attack =
                Precise::load(simd, &layout.scores, row) * Precise::load(simd, &self.efforts, row);
            let pressure = attack * Precise::gather(simd, &patch.populations, consumers);
            pressure.store(&mut self.pressures, row);
            high[row].set(pressure.round());
            low[row].set((pressure - Precise::widen(pressure.round())).round());
        }
        let consumers = Places::flatten(&layout.consumers.species);
        Bystanders { by_prey: &layout.by_prey, consumers, pressures: Row::flatten(high) }
    }

    /// Feeds the active links, after `dormant` has fed the rest.
    #[inline(always)]
    pub(super) fn feed<S: Simd>(
        &mut self,
        simd: S,
        (layout, dormant): (&Layout, &RoughSweep),
        patch: &Patch,
        parameters: &Parameters,
        flows: &mut Flows,
    ) {
        let ([high, low], mut next) = (&self.split_pressures, 0);
        for (row, &count) in layout.rival_counts.iter().enumerate() {
            let cells = dormant.cells(simd, layout, row);
            self.dormant_demands[row] = Row::gather(Row::flatten(&dormant.full.rivalry), &cells);
            let supply = Precise::gather(simd, &patch.populations, &layout.prey.species[row]);
            let mut demand = supply * Precise::splat(simd, parameters.saturation)
                + Precise::widen(self.dormant_demands[row].get(simd));
            let first = &layout.first_rivals[row];
            for rank in 0..count {
                let pressure = if count <= WIDTH {
                    let rival = first.get(simd) + rank as u32;
                    Precise::widen(permute(&high[row], rival))
                        + Precise::widen(permute(&low[row], rival))
                } else {
                    Precise::splat(simd, self.pressures[first.0[0] as usize + rank])
                };
                demand = demand + Precise::load(simd, &layout.competition, next + rank) * pressure;
            }
            next += count;
            let share = supply.over(demand);
            let change: f32x16<S> = share.since(Precise::load(simd, &self.shares, row));
            self.share_changes[row].set(change);
            share.store(&mut self.shares, row);
        }

        self.total_rates.fit(patch.len());
        widen(simd, &dormant.full.total_rates, &mut self.total_rates);
        flows.take_rough(simd, &dormant.full);
        let consumers = Places::flatten(&layout.consumers.species);
        let slots = consumers.len();
        let (scores, efforts) = (&layout.scores[..slots], &self.efforts[..slots]);
        let (pressures, shares) = (&self.pressures[..slots], &self.shares[..slots]);
        let totals = &mut *self.total_rates;
        let intake = &mut flows.intake[..totals.len()];
        for ((links, &size), losses) in
            layout.by_prey.iter().zip(&*patch.body_sizes).zip(&mut *flows.predation)
        {
            let mut lost = *losses;
            for slot in links.start..links.end.min(slots) {
                let (consumer, share) = (consumers[slot] as usize, shares[slot]);
                let rate = scores[slot] * efforts[slot] * share;
                totals[consumer] += rate;
                intake[consumer] += rate * size;
                lost += pressures[slot] * share;
            }
            *losses = lost;
        }
    }
}
