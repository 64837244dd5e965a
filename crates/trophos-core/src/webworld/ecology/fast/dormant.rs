//! What the dormant links add to a sweep, carried forward from one full sweep to the next.

use fearless_simd::prelude::*;

use super::layout::Layout;
use super::vector::{load, splat};
use crate::webworld::lanes::{Block, LANES, Lanes};

/// For each group of the hunts: the dormant predators of each prey, pooled into one.
pub(super) type PooledPredator = [Block; 3];
/// For each group of the diets: the rate and the intake that dormant prey yield.
pub(super) type Gleanings = [Block; 2];

/// The dormant terms, by kind.
pub(super) struct Terms<'a> {
    /// By row of the hunts, the demand from dormant rivals.
    pub(super) demand: &'a mut [Block],
    /// Its pressure, its competition with the active predators, and its take over its share.
    pub(super) predators: &'a mut [PooledPredator],
    pub(super) gleanings: &'a mut [Gleanings],
}

/// The terms move smoothly, so each follows the straight line through its last two fits. That
/// makes the error fall with the square of the time between full sweeps.
#[derive(Clone, Debug, Default)]
pub(super) struct Dormant {
    values: Lanes,
    last_fit: Lanes,
    /// The change of each value in one sweep.
    trends: Lanes,
}

impl Dormant {
    /// Makes room for the terms of a new layout.
    pub(super) fn reshape(&mut self, layout: &Layout) {
        let blocks = layout.hunts.slots.len() + (3 + 2) * layout.hunts.members.len();
        for list in [&mut self.values, &mut self.last_fit, &mut self.trends] {
            list.fit(blocks * LANES);
        }
    }

    #[inline(always)]
    pub(super) fn terms(&mut self, layout: &Layout) -> Terms<'_> {
        let (demand, rest) = self.values.blocks_mut().split_at_mut(layout.hunts.slots.len());
        let (predators, gleanings) = rest.split_at_mut(3 * layout.hunts.members.len());
        Terms {
            demand,
            predators: predators.as_chunks_mut().0,
            gleanings: gleanings.as_chunks_mut().0,
        }
    }

    /// Takes the values as the first fit to their layout.
    pub(super) fn hold_still(&mut self) {
        self.last_fit.copy_from_slice(&self.values);
        self.trends.fill(0.0);
    }

    /// Takes the values as fitted `elapsed` sweeps after the last time. They are kept positive for
    /// the `wait` until the next.
    #[inline(always)]
    pub(super) fn follow_trends<S: Simd>(&mut self, simd: S, elapsed: u32, wait: u32) {
        let per_sweep = 1.0 / f64::from(elapsed);
        let steepest_fall = splat(simd, -0.5 / f64::from(wait));
        let fits = self.values.blocks().iter().zip(self.last_fit.blocks_mut());
        for ((value, last_fit), trend) in fits.zip(self.trends.blocks_mut()) {
            let value = load(simd, value);
            let slope = (value - load(simd, last_fit)) * per_sweep;
            slope.max(value * steepest_fall).store_array(trend);
            value.store_array(last_fit);
        }
    }

    #[inline(always)]
    pub(super) fn advance<S: Simd>(&mut self, simd: S) {
        for (value, trend) in self.values.blocks_mut().iter_mut().zip(self.trends.blocks()) {
            (load(simd, value) + load(simd, trend)).store_array(value);
        }
    }
}
