//! The reproductions. Each file holds one paper's values for one experiment, as printed there.

/// A part whose file is `studies/NAME.toml`, with the changes that make it quick.
macro_rules! part {
    ($name:literal, $quick:expr) => {
        crate::reproduce::Part {
            name: $name,
            text: include_str!(concat!("../studies/", $name, ".toml")),
            quick: $quick,
        }
    };
}

mod collapse;
mod delmas;
mod extinctions;
mod floor;
mod fluctuations;
mod grids;
mod islands;
mod perturbation;
mod single;
mod sweep;
mod traits;
mod webs;

use super::Reproduction;

pub(crate) static REPRODUCTIONS: &[&Reproduction] = &[
    &webs::WEBS,
    &grids::GRIDS,
    &single::SINGLE,
    &sweep::SWEEP,
    &floor::FLOOR,
    &perturbation::PERTURBATION,
    &extinctions::EXTINCTIONS,
    &fluctuations::FLUCTUATIONS,
    &traits::TRAITS,
    &collapse::COLLAPSE,
    &islands::ISLANDS,
    &delmas::DIVERSITY,
    &delmas::STABILITY,
    &delmas::COEXISTENCE,
];

/// Ecological Modelling 427:109090.
const ABERNETHY_2020: &str = "Abernethy 2020";
/// Communications in Nonlinear Science and Numerical Simulation 70:20–47.
const ABERNETHY_2019: &str = "Abernethy, McCartney & Glass 2019";

const COMPETITION: &str = "webworld.competition";
const RESOURCE: &str = "webworld.resource";
