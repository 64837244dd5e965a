//! The ways in which the fast engine saves work, so that a test can see that it took each.

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(in crate::webworld) enum Shortcut {
    PooledCompetition,
    Leap,
    RoundMadeAgain,
    SparseSteps,
    NewLayout,
    KeptDemands,
    Stride,
    RefusedStride,
    Sleep,
    Rest,
    WokenByMigrants,
    SkippedLaps,
    SkippedLapsWithPartners,
}

#[cfg(test)]
thread_local! {
    pub(in crate::webworld) static TAKEN: std::cell::Cell<u32> = const { std::cell::Cell::new(0) };
}

impl Shortcut {
    /// Outside the tests this does nothing.
    #[inline(always)]
    pub(super) fn note_if(self, _is_taken: bool) {
        #[cfg(test)]
        TAKEN.set(TAKEN.get() | u32::from(_is_taken) << self as u32);
    }

    #[inline(always)]
    pub(super) fn note(self) {
        self.note_if(true);
    }
}
