//! The points that the paper leaves open.

/// When the populations count as steady.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Steady {
    /// All repeat with one period.
    Together,
    /// Each repeats with a period of its own.
    Apart,
    /// Each has repeated at some step.
    Once,
    /// None has moved by the tolerance in any of the last ten steps.
    Throughout,
}

/// What must change by less than the tolerance in a sweep.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Converged {
    RelativeEfforts,
    AbsoluteEfforts,
    SummedEfforts,
    RelativeRates,
    AbsoluteRates,
}

/// When residents share their efforts equally again.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Reset {
    EachSpeciation,
    EachStep,
    Never,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Reading {
    pub(crate) least_steps: usize,
    pub(crate) steady: Steady,
    /// Whether the steps before an extinction are forgotten.
    pub(crate) forgets: bool,
    /// Whether a parent that is left below the threshold has a step to recover.
    pub(crate) spares_parent: bool,
    pub(crate) converged: Converged,
    pub(crate) reset: Reset,
}

impl Reading {
    pub(crate) const COLUMNS: &str = "least_steps,steady,forgets,spares_parent,converged,reset";

    /// Every combination. The first is that of the first release.
    pub(crate) fn all() -> Vec<Self> {
        use {Converged::*, Reset::*, Steady::*};
        let mut all = Vec::new();
        for converged in
            [RelativeEfforts, AbsoluteEfforts, SummedEfforts, RelativeRates, AbsoluteRates]
        {
            for reset in [EachSpeciation, EachStep, Never] {
                for steady in [Together, Apart, Once, Throughout] {
                    for least_steps in [1, 2, 3, 10, 20] {
                        for (forgets, spares_parent) in
                            [(true, true), (true, false), (false, true), (false, false)]
                        {
                            all.push(Self {
                                least_steps,
                                steady,
                                forgets,
                                spares_parent,
                                converged,
                                reset,
                            });
                        }
                    }
                }
            }
        }
        all
    }

    pub(crate) fn cells(&self) -> String {
        let Self { least_steps, steady, forgets, spares_parent, converged, reset } = self;
        format!("{least_steps},{steady:?},{forgets},{spares_parent},{converged:?},{reset:?}")
    }
}
