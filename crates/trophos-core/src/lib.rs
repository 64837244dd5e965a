//! The science behind Trophos: food webs, their measures and the models that yield them.
//!
//! Nothing here touches a file, a terminal or global state.

pub mod bioenergetic;
#[doc(hidden)]
pub mod history;
#[doc(hidden)]
pub mod parameter;
pub mod random;
#[doc(hidden)]
pub mod stability;
#[doc(hidden)]
pub mod statistics;
pub mod web;
pub mod webworld;

pub use parameter::ParameterError;
