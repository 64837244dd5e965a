//! The Webworld model: food webs that grow from one consumer, by speciation and extinction.
//!
//! ```
//! use trophos_core::random::Seed;
//! use trophos_core::webworld::{Parameters, Webworld};
//!
//! let mut world = Webworld::new(&Parameters::allometric(), Seed::new(1))?;
//! while world.speciations() < 300 {
//!     world.speciate()?;
//! }
//! assert!(world.web().species().len() > 2);
//! # Ok::<(), trophos_core::webworld::WebworldError>(())
//! ```

mod community;
mod ecology;
mod error;
mod lanes;
mod parameters;
mod patch;
mod rules;
mod snapshot;
mod speciation;
mod traits;
mod world;

#[cfg(test)]
mod tests;

pub use ecology::{Engine, Settling, Simd};
pub use error::WebworldError;
pub use parameters::{
    Allometry, EffortsOnArrival, Foraging, Model, Parameters, ParentChoice, TraitScores,
};
#[doc(hidden)]
pub use snapshot::Snapshot;
pub use world::{Speciation, Webworld, Work};
