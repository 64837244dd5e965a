//! Charts as SVG. Nothing here knows of runs or webs.
//!
//! A drawing has no ids, styles or clip paths, so any number can stand in one page, and any
//! editor opens them.

mod axis;
mod chart;
mod frame;
pub(crate) mod palette;
pub(crate) mod svg;

pub(crate) use axis::Axis;
pub(crate) use chart::{Chart, Shape};
pub(super) use frame::{Frame, Swatch};

pub(crate) type Point = (f64, f64);
