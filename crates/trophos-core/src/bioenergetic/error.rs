//! Why a community could not be built, run or analysed.

use crate::ParameterError;
use crate::parameter::Number;

/// A failure of the bio-energetic model.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A parameter is wrong, in itself or for this web.
    #[error(transparent)]
    Parameter(#[from] ParameterError),
    /// Nothing in the web grows by itself.
    #[error(
        "the web has no producer: every species has prey, so no biomass can enter it; check which \
         way its links were read, or name the species that also grow in `growth.mixotrophs`"
    )]
    NoProducer,
    /// The integration could not go on.
    #[error("the solver stopped at time {}: {reason}", Number(*time))]
    #[non_exhaustive]
    Solver {
        /// How far it came.
        time: f64,
        /// What went wrong, and what to try.
        reason: String,
    },
    /// The stability of a state could not be worked out.
    #[error("{0}")]
    Analysis(String),
    /// The caller asked to stop.
    #[error("interrupted")]
    Interrupted,
}
