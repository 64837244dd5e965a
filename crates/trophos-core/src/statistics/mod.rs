//! Summaries, fits and the roughness of a series.
//!
//! This module serves the Trophos crates and is not part of the supported interface. Whatever the
//! data leave undefined is `None`.

mod summary;

pub(crate) use summary::ratio;
pub use summary::{correlation, maximum, mean, standard_deviation};
