//! Where single precision is enough.

use crate::webworld::patch::Patch;
use crate::webworld::{EffortChange, Parameters};

/// Within these bounds no demand or payoff leaves its range.
const SIZES_AND_POPULATIONS: std::ops::RangeInclusive<f64> = 1e-9..=1e12;
const LEAST_SCORE: f64 = 1e-18;
const NOISE: f64 = f32::EPSILON as f64;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Precision {
    Single,
    Double,
}

impl Precision {
    pub(super) fn single_if(suits: bool) -> Self {
        if suits { Self::Single } else { Self::Double }
    }
}

/// Whether it has the range for the species of a patch.
pub(super) fn suits_species(patch: &Patch) -> bool {
    let is_faint = |found, &score: &f64| found | ((score > 0.0) & (score < LEAST_SCORE));
    !patch.scores.values().iter().fold(false, is_faint)
        && are_in_range(&patch.body_sizes[..patch.len()])
}

/// Whether it has the range for their populations, and can tell when efforts have converged.
pub(super) fn suits_sweeps(patch: &Patch, parameters: &Parameters) -> bool {
    let margin = if parameters.effort_change == EffortChange::Relative { 1e3 } else { 1e2 };
    margin * NOISE <= parameters.effort_tolerance && are_in_range(&patch.populations[..patch.len()])
}

/// Whether its noise in an Euler step is also well below the tolerance.
pub(super) fn suits_steps(patch: &Patch, parameters: &Parameters) -> bool {
    let most = 0.1 * parameters.population_tolerance / (NOISE * parameters.euler_step);
    patch.populations[patch.consumers()].iter().fold(true, |all, &one| all & (one <= most))
        && suits_sweeps(patch, parameters)
}

/// Whether a patch's steps should all be dense and in double precision.
///
/// A small lone web has such large populations that the least error shifts the step at which they
/// are steady. With traffic it shifts the step at which a flow starts or stops, and so moves whole
/// individuals. Larger webs would pay too much for it.
pub(super) fn needs_exact_steps(patch: &Patch, parameters: &Parameters, has_traffic: bool) -> bool {
    const SMALL_WEB: usize = 24;
    const WITH_TRAFFIC: usize = 48;
    patch.len() <= SMALL_WEB && !parameters.space.is_landscape()
        || patch.len() <= WITH_TRAFFIC && has_traffic
}

/// Whether it is worth using for the background, and its noise in a rare species' losses is slight.
pub(super) fn suits_background(patch: &Patch, parameters: &Parameters) -> bool {
    const LEAST_SPECIES: usize = 48;
    patch.len() >= LEAST_SPECIES
        && 1e5 * NOISE <= parameters.population_tolerance
        && suits_sweeps(patch, parameters)
}

fn are_in_range(values: &[f64]) -> bool {
    let (least, most) = SIZES_AND_POPULATIONS.into_inner();
    values.iter().fold(true, |all, &value| all & (value >= least) & (value <= most))
}
