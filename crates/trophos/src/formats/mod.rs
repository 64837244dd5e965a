//! Food webs in and out.
#![allow(dead_code, unused_imports)]

pub(crate) mod cell;
mod error;
mod limits;
mod names;
pub(crate) mod table;

pub use error::FormatError;
