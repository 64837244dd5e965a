//! The tables of a replicate's final state.

use trophos_core::web::{FoodWeb, MeasureOptions};
use trophos_core::webworld::Webworld;

use super::survey::Surveyor;
use crate::formats::cell::{number, text};
use crate::study::StudyError;
use crate::study::run::{Halt, Replicate};

pub(in crate::study) const SPECIES_COLUMNS: [&str; 10] = [
    "species",
    "role",
    "population",
    "body_size",
    "biomass",
    "chain_level",
    "prey_averaged_level",
    "generality",
    "vulnerability",
    "traits",
];
pub(super) const LINK_COLUMNS: [&str; 4] = ["consumer", "prey", "effort", "score"];

/// A row for every species, whatever the observation threshold.
pub(in crate::study) fn species_rows(
    web: &FoodWeb,
    options: &MeasureOptions,
) -> impl Iterator<Item = [String; 10]> + use<> {
    let mut options = options.clone();
    options.observation_threshold = 0.0;
    web.measure_species(&options).into_iter().map(|measures| {
        let species = &measures.species;
        let traits: Vec<_> = species.traits.iter().map(u16::to_string).collect();
        [
            text(&species.name).into_owned(),
            measures.role.word().to_owned(),
            number(species.population),
            number(species.body_size),
            number(species.biomass()),
            number(measures.chain_level.map(f64::from)),
            number(measures.prey_averaged_level),
            measures.generality.to_string(),
            measures.vulnerability.to_string(),
            traits.join(" "),
        ]
    })
}

pub(in crate::study) fn link_rows(web: &FoodWeb) -> impl Iterator<Item = [String; 4]> {
    let name = |position: usize| text(&web.species()[position].name).into_owned();
    web.links().iter().map(move |link| {
        [name(link.consumer), name(link.prey), number(link.weight), number(link.score)]
    })
}

/// `species.csv` and `links.csv` and, for a landscape, its map and the species' ranges.
pub(super) fn write_final_state(
    replicate: &Replicate,
    world: &Webworld,
    surveyor: &Surveyor,
) -> Result<(), StudyError> {
    let patch = surveyor.is_landscape.then_some("patch");
    let mut species = replicate.table("species.csv", patch.into_iter().chain(SPECIES_COLUMNS))?;
    let mut links = replicate.table("links.csv", patch.into_iter().chain(LINK_COLUMNS))?;
    for (site, web) in world.patches() {
        let patch = || patch.map(|_| text(&site.name).into_owned()).into_iter();
        species_rows(&web, &surveyor.options)
            .try_for_each(|row| species.row(patch().chain(row)))?;
        link_rows(&web).try_for_each(|row| links.row(patch().chain(row)))?;
    }
    species.finish()?;
    links.finish()?;
    if surveyor.is_landscape { write_landscape(replicate, world) } else { Ok(()) }
}

fn write_landscape(replicate: &Replicate, world: &Webworld) -> Result<(), StudyError> {
    let sites: Vec<_> = world.patches().map(|(site, web)| (site, web.species().len())).collect();
    let mut patches =
        replicate.table("patches.csv", ["patch", "row", "column", "resource", "species"])?;
    let mut corridors = replicate.table("corridors.csv", ["from", "to"])?;
    for (place, &(site, species)) in sites.iter().enumerate() {
        let (row, column) = site.cell.map(|(row, column)| (row as f64, column as f64)).unzip();
        let figures = [row, column, Some(site.resource), Some(species as f64)].map(number);
        patches.row([text(&site.name).into_owned()].into_iter().chain(figures))?;
        for &other in site.neighbours.iter().filter(|&&other| other > place) {
            corridors.row([text(&site.name), text(&sites[other].0.name)])?;
        }
    }
    patches.finish()?;
    corridors.finish()?;

    let mut ranges =
        replicate.table("ranges.csv", ["species", "range", "population", "body_size"])?;
    let regional = world.web();
    let find = |name: &str| regional.species().iter().find(|species| species.name == name);
    for (name, range) in world.ranges() {
        let (population, size) =
            find(&name).map_or((None, None), |species| (species.population, species.body_size));
        ranges.row([name, range.to_string(), number(population), number(size)])?;
    }
    ranges.finish()
}

/// Removes each patch in turn from a copy of the world, and counts the species lost.
pub(super) fn write_patch_removals(replicate: &Replicate, world: &Webworld) -> Result<(), Halt> {
    let header = ["patch", "endemic_species", "secondary_extinctions", "lost_fraction"];
    let mut table = replicate.table("patch_removals.csv", header)?;
    let endemic: std::collections::BTreeSet<_> =
        world.ranges().filter(|&(_, range)| range == 1).map(|(name, _)| name).collect();
    // The last patch cannot be removed: nothing would be left to settle.
    for (site, web) in world.patches().filter(|_| world.patches().len() > 1) {
        let lost = world
            .clone()
            .remove_patch_until(&site.name, &replicate.interrupter())?
            .extinctions
            .len();
        let endemics =
            web.species().iter().filter(|species| endemic.contains(&species.name)).count();
        let fraction = number(lost as f64 / world.ranges().len() as f64);
        table.row([
            text(&site.name).into_owned(),
            endemics.to_string(),
            (lost - endemics).to_string(),
            fraction,
        ])?;
    }
    Ok(table.finish()?)
}
