//! Trophos simulates and analyses food webs.

#[doc(hidden)]
pub mod cli;

pub use trophos_core::{ParameterError, random, web};
