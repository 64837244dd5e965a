//! Charts as SVG. Nothing here knows of runs or webs.
//!
//! A drawing has no ids, styles or clip paths, so any number can stand in one page, and any
//! editor opens them.

mod axis;
mod chart;
mod frame;
pub(super) mod palette;
pub(super) mod svg;

pub(super) use axis::Axis;
pub(super) use chart::{Chart, Shape};
pub(super) use frame::{Frame, Swatch};

pub(super) type Point = (f64, f64);
