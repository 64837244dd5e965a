//! What can stop a Webworld.

use crate::ParameterError;

/// A Webworld could not be made, or cannot go on.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum WebworldError {
    /// A parameter is out of range.
    #[error(transparent)]
    Parameter(#[from] ParameterError),
    /// Every start ended with the death of all consumers.
    #[error(
        "every consumer died in each of {starts} starts, so these parameters seem to support no \
         life; raise `resource` or `efficiency`, or allow more `max_restarts`"
    )]
    Barren {
        /// How many starts were tried.
        starts: u64,
    },
    /// There is no consumer left to be a parent.
    #[error("the web has collapsed: no consumer is left to be a parent")]
    Collapsed,
    /// An island has no species to draw on.
    #[error("the mainland has no consumer that could immigrate")]
    EmptyMainland,
    /// No living consumer has this name.
    #[error("no living consumer is called `{0}`")]
    NoSuchConsumer(String),
    /// A patch is full.
    #[error(
        "the web has reached the limit of {limit} species in one patch; raise `competition`, or \
         lower `resource` or `effort_floor`"
    )]
    TooManySpecies {
        /// The most species that a patch holds.
        limit: usize,
    },
    /// A stored state breaks a rule of the model.
    #[error("the stored state is not a valid web: {0}")]
    InvalidState(String),
    /// The caller asked to stop in the middle of a settling.
    #[error("interrupted before the web had settled")]
    Interrupted,
}
