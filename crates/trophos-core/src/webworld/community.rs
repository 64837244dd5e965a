//! Everything that is alive in a world, and the rules it lives by.

use std::collections::BTreeMap;

use super::landscape::Site;
use super::patch::{Patch, name};
use super::rules::{Rules, Species};
use super::{Migration, WebworldError};
use crate::web::{self, FoodWeb, Link};

/// A landscape of patches. A single web is a landscape of one.
#[derive(Clone, Debug)]
pub(super) struct Community {
    pub(super) rules: Rules,
    pub(super) sites: Vec<Site>,
    /// One for each site. Species come and go only through [`add`](Self::add) and
    /// [`remove`](Self::remove).
    pub(super) patches: Vec<Patch>,
    /// For each living consumer, by number, how many patches it is in.
    ranges: BTreeMap<u64, usize>,
}

impl Community {
    /// A landscape with a resource in each patch, and no consumer.
    pub(super) fn new(
        rules: Rules,
        sites: Vec<Site>,
        mut resource: impl FnMut(&Rules, &Site) -> Species,
    ) -> Self {
        let patch = |site: &Site| {
            Patch::new(resource(&rules, site), site.resource / rules.parameters.efficiency)
        };
        let patches = sites.iter().map(patch).collect();
        Self { rules, sites, patches, ranges: BTreeMap::new() }
    }

    /// Adds individuals to a patch. True if their species was not there before.
    pub(super) fn add(
        &mut self,
        place: usize,
        species: &Species,
        individuals: f64,
    ) -> Result<bool, WebworldError> {
        let patch = &mut self.patches[place];
        if let Some(position) = patch.position_of(species.number) {
            patch.populations[position] += individuals;
            return Ok(false);
        }
        patch.add(species.clone(), individuals, &self.rules)?;
        *self.ranges.entry(species.number).or_default() += 1;
        Ok(true)
    }

    /// Removes a local population, and returns its species' number if it was the last.
    pub(super) fn remove(&mut self, place: usize, position: usize) -> Option<u64> {
        let number = self.patches[place].remove(position).number;
        let range = self.ranges.get_mut(&number)?;
        *range -= 1;
        (*range == 0).then(|| self.ranges.remove(&number)).map(|_| number)
    }

    pub(super) fn migrates(&self) -> bool {
        self.patches.len() > 1 && self.rules.parameters.space.migration != Migration::None
    }

    /// Each local population of a consumer, as its patch and its position there.
    pub(super) fn local_consumers(&self) -> impl Iterator<Item = (usize, usize)> + Clone {
        let patches = self.patches.iter().enumerate();
        patches.flat_map(|(place, patch)| patch.consumers().map(move |position| (place, position)))
    }

    /// For each living consumer, by number, how many patches it is in.
    pub(super) fn ranges(&self) -> &BTreeMap<u64, usize> {
        &self.ranges
    }

    /// Each living consumer once, in order of number.
    pub(super) fn consumers(&self) -> Vec<&Species> {
        let locals =
            self.local_consumers().map(|(place, position)| &self.patches[place].species[position]);
        let mut consumers: Vec<_> = locals.collect();
        consumers.sort_by_key(|species| species.number);
        consumers.dedup_by_key(|species| species.number);
        consumers
    }

    /// The web of the whole landscape, with all resources as one node. Populations are summed, and
    /// each link has the mean effort of all the consumer's individuals, wherever they live.
    pub(super) fn web(&self) -> FoodWeb {
        let floor = self.rules.parameters.effort_floor;
        if let [only] = &self.patches[..] {
            return only.web(floor);
        }
        let consumers = self.consumers();
        let node = |number: u64| {
            consumers
                .binary_search_by_key(&number, |species| species.number)
                .map_or(0, |place| place + 1)
        };
        let mut populations = vec![0.0; consumers.len() + 1];
        let mut flows: BTreeMap<_, (f64, f64)> = BTreeMap::new();
        for patch in &self.patches {
            let nodes: Vec<_> = patch.species.iter().map(|species| node(species.number)).collect();
            for (position, &node) in nodes.iter().enumerate() {
                populations[node] += patch.populations[position];
            }
            for (consumer, prey, effort) in patch.links(floor) {
                let hunters = effort * patch.populations[consumer];
                let (all_hunters, scored) =
                    flows.entry((nodes[consumer], nodes[prey])).or_default();
                *all_hunters += hunters;
                *scored += hunters * patch.scores[(consumer, prey)];
            }
        }
        let resource = web::Species {
            population: Some(populations[0]),
            body_size: Some(self.rules.resource_size()),
            ..web::Species::named(name(0))
        };
        let described = consumers
            .iter()
            .zip(&populations[1..])
            .map(|(species, &population)| species.describe(population));
        let links = flows.into_iter().map(|((consumer, prey), (hunters, scored))| Link {
            consumer,
            prey,
            weight: Some(hunters / populations[consumer]),
            score: Some(scored / hunters),
        });
        super::patch::assemble([resource].into_iter().chain(described).collect(), links.collect())
    }
}
