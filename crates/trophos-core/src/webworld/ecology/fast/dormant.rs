//! What the dormant links add to a quantity between one full sweep and the next.
//!
//! They sit at the floor and follow the populations, so what they add is smooth. It is carried on
//! along the parabola through the last three full sweeps.

use fearless_simd::{f32x16, prelude::*};

use super::vector::{Cell, Row};

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Drift {
    /// What they added at the last full sweep.
    level: Row,
    slope: Row,
    bend: Row,
}

/// The sweeps between the last full ones.
#[derive(Clone, Copy, Debug)]
pub(super) struct Waits {
    pub(super) last: u32,
    /// None if the layout is too new.
    pub(super) before: Option<u32>,
}

impl Drift {
    pub(super) fn at_rest(level: &Row) -> Self {
        Self { level: *level, ..Self::default() }
    }

    /// The change in so many sweeps from the last full one.
    #[inline(always)]
    pub(super) fn after<S: Simd>(&self, simd: S, sweeps: f32) -> f32x16<S> {
        (self.slope.get(simd) + self.bend.get(simd) * sweeps) * sweeps
    }

    /// Starts again from the `level` of a new full sweep, and returns by how much that was missed.
    /// The active sweeps have `followed` a part of the change by themselves.
    #[inline(always)]
    pub(super) fn learn<S: Simd>(
        &mut self,
        level: f32x16<S>,
        followed: f32x16<S>,
        waits: Waits,
    ) -> f32x16<S> {
        let (simd, last) = (level.simd, waits.last as f32);
        let change = level - self.level.get(simd) - followed;
        let miss = change - self.after(simd, last);
        let reach = waits.before.map_or(0.0, |before| 1.0 / (last * (last + before as f32)));
        let bend = self.bend.get(simd) + miss * reach;
        self.level.set(level);
        self.slope.set(change * (1.0 / last) + bend * last);
        self.bend.set(bend);
        miss
    }
}
