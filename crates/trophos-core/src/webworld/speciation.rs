//! Newcomers by mutation.

use super::community::Community;
use super::patch::RESOURCE;
use super::rules::Species;
use super::{ParentChoice, WebworldError};
use crate::random::Stream;

/// One mutant individual, added to its parent's patch.
pub(super) struct Birth {
    pub(super) patch: usize,
    pub(super) parent: u64,
    /// Whether the mutant is a new species, rather than one more of a living one.
    pub(super) is_new: bool,
}

/// Adds a mutant, which takes `number` if it is a new species.
pub(super) fn bear_mutant(
    community: &mut Community,
    number: u64,
    stream: &mut Stream,
) -> Result<Birth, WebworldError> {
    let (place, position) = choose_parent(community, stream).ok_or(WebworldError::Collapsed)?;
    let Community { rules, patches } = community;
    let (patch, parameters) = (&mut patches[place], &rules.parameters);
    let parent = &patch.species[position];
    let traits = parent.traits.mutated(parameters.trait_pool, stream);
    let twin = patch.species.iter().position(|species| species.traits == traits);
    let birth = Birth { patch: place, parent: parent.number, is_new: twin.is_none() };
    match twin {
        Some(RESOURCE) => {}
        Some(twin) => patch.populations[twin] += parameters.newcomer_population,
        None => {
            let child =
                Species { number, traits, body_size: rules.draw_child_size(parent, stream) };
            patch.add(child, parameters.newcomer_population, rules)?;
        }
    }
    patch.populations[position] -= parameters.parent_loss;
    Ok(birth)
}

fn choose_parent(community: &Community, stream: &mut Stream) -> Option<(usize, usize)> {
    let weight = |(place, position): (usize, usize)| {
        let patch = &community.patches[place];
        match community.rules.parameters.parent_choice {
            ParentChoice::Population => patch.populations[position],
            ParentChoice::Biomass => patch.populations[position] * patch.body_sizes[position],
            ParentChoice::Uniform => 1.0,
        }
    };
    let candidates = community.local_consumers();
    let mut remaining = stream.uniform() * candidates.clone().map(weight).sum::<f64>();
    let chosen = candidates.clone().find(|&candidate| {
        remaining -= weight(candidate);
        remaining < 0.0
    });
    // Rounding can leave a sliver past the last candidate.
    chosen.or_else(|| candidates.last())
}
