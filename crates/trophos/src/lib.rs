//! Trophos simulates and analyses food webs.

#[doc(hidden)]
pub mod cli;
pub mod figures;
pub mod formats;
mod reproduce;
#[doc(hidden)]
pub mod scripting;
pub mod study;
mod text;
mod wording;

pub use trophos_core::{ParameterError, bioenergetic, random, web, webworld};
