//! Whole webs, evenly spread over a run.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::{Options, consumers};
use crate::web::{FoodWeb, Link, Species, WebError};

/// Name, population, body size and traits.
type StoredSpecies = (String, Option<f64>, Option<f64>, Vec<u16>);

/// A web in a form that can be stored.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct StoredWeb {
    species: Vec<StoredSpecies>,
    /// Consumer, prey, weight and score.
    links: Vec<(usize, usize, Option<f64>, Option<f64>)>,
    environment: Option<usize>,
}

impl StoredWeb {
    pub fn of(web: &FoodWeb) -> Self {
        let species = web.species().iter().cloned();
        let links = web.links().iter();
        Self {
            species: species.map(|it| (it.name, it.population, it.body_size, it.traits)).collect(),
            links: links.map(|link| (link.consumer, link.prey, link.weight, link.score)).collect(),
            environment: web.environment(),
        }
    }

    pub fn restore(&self) -> Result<FoodWeb, WebError> {
        let species = self.species.iter().cloned().map(|(name, population, body_size, traits)| {
            Species { name, population, body_size, traits }
        });
        let link = |&(consumer, prey, weight, score)| Link { consumer, prey, weight, score };
        let web = FoodWeb::new(species.collect(), self.links.iter().map(link).collect())?;
        self.environment.into_iter().try_fold(web, FoodWeb::with_environment)
    }
}

/// The webs at each multiple of a spacing, which doubles whenever there are too many.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Snapshots {
    spacing: u64,
    most: usize,
    /// Each after its speciation.
    pub webs: Vec<(u64, StoredWeb)>,
}

impl Snapshots {
    pub(super) fn new(options: &Options) -> Self {
        Self { spacing: 1, most: options.snapshots, webs: Vec::new() }
    }

    pub(super) fn observe(&mut self, now: u64, web: &FoodWeb) {
        if !now.is_multiple_of(self.spacing) {
            return;
        }
        self.webs.push((now, StoredWeb::of(web)));
        if self.webs.len() > self.most {
            self.spacing *= 2;
            self.webs.retain(|(speciation, _)| speciation.is_multiple_of(self.spacing));
        }
    }
}

/// The consumers in each octave of population, after its lower end. Empty octaves between the
/// first and the last are included.
pub fn abundance_classes(web: &FoodWeb) -> Vec<(f64, usize)> {
    let mut octaves = BTreeMap::<i32, usize>::new();
    let populations = consumers(web).filter_map(|species| species.population);
    for population in populations.filter(|population| population.is_normal()) {
        *octaves.entry(libm::ilogb(population)).or_default() += 1;
    }
    let ends = octaves.keys().next().zip(octaves.keys().next_back());
    let class = |octave| (libm::scalbn(1.0, octave), octaves.get(&octave).copied().unwrap_or(0));
    ends.into_iter().flat_map(|(&first, &last)| first..=last).map(class).collect()
}
