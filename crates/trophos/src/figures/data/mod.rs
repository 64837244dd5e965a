//! Reads a run's tables in bounded memory, whatever their size and whether or not they are whole.

mod results;
mod source;
mod table;
mod thinning;

pub(super) use results::{Results, STABILITY, Side};
pub(super) use source::Source;
pub(super) use table::Table;
pub(crate) use table::{Cell, scan};
pub(crate) use thinning::Envelope;
pub(super) use thinning::{Sample, evenly};
