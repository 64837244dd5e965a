//! The test of whether a sweep has left the efforts where they were.

use fearless_simd::{f32x16, prelude::*};

use crate::webworld::{EffortChange, Parameters};

/// An effort `f` may change by `fixed + share · f`.
#[derive(Clone, Copy, Debug)]
pub(super) struct Tolerance {
    pub(super) fixed: f64,
    pub(super) share: f64,
}

impl Tolerance {
    #[inline(always)]
    pub(super) fn of(parameters: &Parameters) -> Self {
        match parameters.effort_change {
            EffortChange::Relative => Self { fixed: 0.0, share: parameters.effort_tolerance },
            EffortChange::Absolute => Self { fixed: parameters.effort_tolerance, share: 0.0 },
        }
    }

    /// By how much efforts overstep it, if their changes since an anchor go from `old` to `new`.
    /// The `fixed` part is left for [`admits`](Self::admits).
    #[inline(always)]
    pub(super) fn excess<S: Simd>(
        self,
        anchored: f32x16<S>,
        old: f32x16<S>,
        new: f32x16<S>,
    ) -> f32x16<S> {
        ((new - old).abs() - (old + 1.0) * self.share as f32) * anchored
    }

    #[inline(always)]
    pub(super) fn admits(self, largest_excess: impl Into<f64>) -> bool {
        largest_excess.into() <= self.fixed
    }
}
