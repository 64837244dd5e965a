//! Sweeps over the active links while the populations stand still.
//!
//! The dormant links then press on their prey with a constant force, so they need no following.

use fearless_simd::{f32x16, prelude::*};

use super::layout::Layout;
use super::rough::RoughSweep;
use super::routes::{Lookup, rows_for};
use super::vector::{Cell, Precise, Row, refill, share_of};

/// The constants of one row of links.
#[derive(Clone, Copy, Debug, Default)]
struct Terms {
    /// `S_ij N_i`
    attack: Row,
    /// `S_ij N_j`
    reward: Row,
    /// The part of the functional response's denominator that no active link makes.
    demand: Row,
}

#[derive(Clone, Debug, Default)]
pub(super) struct FrozenSweep {
    terms: Vec<Terms>,
    /// What each consumer gets from its dormant links.
    dormant_rates: Vec<Row>,
    pressures: Vec<Row>,
    /// `g_ij / f_ij`
    payoffs: Vec<Row>,
    rates: Vec<Row>,
    /// `Σ_j g_ij`
    total_rates: Vec<Row>,
}

impl FrozenSweep {
    /// Takes up the `efforts` of a rough sweep that has just fed every link. Whatever the active
    /// links do not account for there is put down to the dormant ones.
    #[inline(always)]
    pub(super) fn adopt<S: Simd>(
        &mut self,
        simd: S,
        layout: &Layout,
        rough: &RoughSweep,
        efforts: &mut Vec<Row>,
    ) {
        let (rows, species) = (layout.rows(), rows_for(layout.by_prey.len()));
        for list in [&mut *efforts, &mut self.pressures, &mut self.payoffs, &mut self.rates] {
            list.resize(rows, Row::default());
        }
        self.terms.resize(rows, Terms::default());
        refill(&mut self.total_rates, species, Row::default());
        self.total_rates[..rough.populations.len()].copy_from_slice(&rough.populations);
        let populations = Lookup::new(simd, &self.total_rates);
        for (row, terms) in self.terms.iter_mut().enumerate() {
            let (cells, score) = (rough.cells(simd, layout, row), &layout.scores);
            let score = Precise::load(simd, score, row).round();
            efforts[row] = Row::gather(Row::flatten(&rough.efforts), &cells);
            self.payoffs[row] = Row::gather(Row::flatten(&rough.full.payoffs), &cells);
            terms.attack.set(score * populations.at(&layout.consumers.species[row]));
            terms.reward.set(score * populations.at(&layout.prey.species[row]));
            self.pressures[row].set(terms.attack.get(simd) * efforts[row].get(simd));
            self.rates[row].set(self.payoffs[row].get(simd) * efforts[row].get(simd));
        }
        let (zero, mut competition) = (f32x16::splat(simd, 0.0), &layout.rough_competition[..]);
        for (row, terms) in self.terms.iter_mut().enumerate() {
            let (reward, payoff) = (terms.reward.get(simd), self.payoffs[row].get(simd));
            let active = layout.add_rivals(zero, row, &self.pressures, &mut competition);
            let rest = (share_of(reward, payoff) - active).max(active * f32::EPSILON);
            terms.demand.set(reward.simd_gt(0.0).select(rest, zero + 1.0));
        }
        refill(&mut self.dormant_rates, species, Row::default());
        layout.consumers.add_up(simd, &mut self.rates, &mut self.dormant_rates);
        for (out, all) in self.dormant_rates.iter_mut().zip(&*rough.full.total_rates) {
            out.set((all.get(simd) - out.get(simd)).max(zero + f32::MIN_POSITIVE));
        }
    }

    /// Feeds the consumers at these efforts.
    #[inline(always)]
    pub(super) fn feed<S: Simd>(&mut self, simd: S, layout: &Layout, efforts: &[Row]) {
        let rows = layout.rows();
        let (terms, efforts) = (&self.terms[..rows], &efforts[..rows]);
        let (pressures, payoffs) = (&mut self.pressures[..rows], &mut self.payoffs[..rows]);
        let rates = &mut self.rates[..rows];
        for row in 0..rows {
            pressures[row].set(terms[row].attack.get(simd) * efforts[row].get(simd));
        }
        let mut competition = &layout.rough_competition[..];
        for row in 0..rows {
            let demand =
                layout.add_rivals(terms[row].demand.get(simd), row, pressures, &mut competition);
            let payoff = terms[row].reward.get(simd) / demand;
            payoffs[row].set(payoff);
            rates[row].set(payoff * efforts[row].get(simd));
        }
        for (total, dormant) in self.total_rates.iter_mut().zip(&self.dormant_rates) {
            total.set(dormant.get(simd));
        }
        layout.consumers.add_up(simd, rates, &mut self.total_rates);
    }

    /// The result of the last feeding.
    #[inline(always)]
    pub(super) fn yields<'a, S: Simd>(&'a self, simd: S, layout: &'a Layout) -> Yields<'a, S> {
        let (payoffs, totals) =
            (&self.payoffs[..layout.rows()], Lookup::new(simd, &self.total_rates));
        Yields { payoffs, totals, layout }
    }
}

pub(super) struct Yields<'a, S: Simd> {
    payoffs: &'a [Row],
    totals: Lookup<'a, S>,
    layout: &'a Layout,
}

impl<S: Simd> Yields<'_, S> {
    /// What a unit of effort yields on each link of a row, and on its consumer's diet as a whole.
    /// A sweep multiplies the effort by the first over the second.
    #[inline(always)]
    pub(super) fn at(&self, simd: S, row: usize) -> (f32x16<S>, f32x16<S>) {
        (self.payoffs[row].get(simd), self.totals.at(&self.layout.consumers.species[row]))
    }
}
