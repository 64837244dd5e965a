//! Summaries, fits and the roughness of a series.
//!
//! This module serves the Trophos crates and is not part of the supported interface. Whatever the
//! data leave undefined is `None`.

mod box_counting;
mod fits;
mod running;
mod streaming;
mod summary;

pub use box_counting::{BoxCounter, Roughness, roughness};
pub use fits::{Fit, fit_exponential, fit_line, fit_power_law, species_area_exponent};
pub use running::{RunningMean, student_95};
pub use streaming::{EvenSample, RunningLine};
pub(crate) use summary::ratio;
pub use summary::{correlation, maximum, mean, standard_deviation};
