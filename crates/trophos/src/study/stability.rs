//! The `[stability]` table of any study: its seed, and the tables of one replicate.

use std::collections::BTreeSet;

use trophos_core::ParameterError;
use trophos_core::stability::{Assessment, Options, Setting};
use trophos_core::web::{Basal, FoodWeb};

use super::run::{Inputs, Replicate};
use super::{StudyError, keys};
use crate::formats::cell::{number, text};

pub(super) const DELETIONS: &str = "deletions.csv";
/// The columns of that table with which secondary extinctions are correlated.
pub(super) const PROPERTIES: [&str; 7] =
    ["body_size", "chain_level", "population", "biomass", "prey", "predators", "degree"];
pub(super) const LOSS: &str = "secondary_extinction_fraction";

/// The measures that the terminal shows, where they are taken.
pub(super) const HEADLINE: [&str; 4] = [
    "deletion_stability",
    "robustness_random",
    "robustness_most_connected",
    "robustness_least_connected",
];

/// The setting of the tests after so many speciations, or at 0 for a model that has none.
pub(super) fn setting<'a>(
    replicate: &Replicate,
    speciation: u64,
    basal: Basal,
    interrupted: &'a dyn Fn() -> bool,
) -> Setting<'a> {
    Setting { basal, seed: replicate.seed().named("stability").branch(speciation), interrupted }
}

/// Refuses a name that the web lacks, since skipping a slip would change the result unseen. The
/// webs of an earlier run differ in their species, so there any name may be missing.
pub(super) fn check_own_order(
    options: &Options,
    web: &FoodWeb,
    inputs: &Inputs,
) -> Result<(), StudyError> {
    let species = web.species().iter().enumerate();
    let names = species.filter(|&(node, _)| Some(node) != web.environment());
    let names: BTreeSet<_> = names.map(|(_, species)| species.name.as_str()).collect();
    let unknown = options.own_order.iter().find(|name| !names.contains(name.as_str()));
    let Some(unknown) = unknown.filter(|_| inputs.earlier_run().is_none()) else { return Ok(()) };
    let guess = keys::nearest(unknown, names.iter().copied())
        .map_or(String::new(), |near| format!("; did you mean {near:?}?"));
    let allowed = format!("a list of this web's species{guess}");
    let found = format!("a list with {unknown:?}");
    Err(ParameterError::new("stability.own_order", found, allowed).into())
}

/// Writes the detail behind the measures of a replicate's final web.
pub(super) fn write_tables(
    replicate: &Replicate,
    options: &Options,
    found: &Assessment,
) -> Result<(), StudyError> {
    if options.single_deletions {
        write_deletions(replicate, found)?;
        write_losses(replicate, found)?;
    }
    if !found.curves.is_empty() {
        write_curves(replicate, found)?;
    }
    if !found.cuts.is_empty() {
        write_cuts(replicate, found)?;
    }
    Ok(())
}

fn write_deletions(replicate: &Replicate, found: &Assessment) -> Result<(), StudyError> {
    let header = ["species", "role"].into_iter().chain(PROPERTIES);
    let mut table = replicate.table(DELETIONS, header.chain(["secondary_extinctions", LOSS]))?;
    for deletion in &found.deletions {
        let (place, species) = (&deletion.of, &deletion.of.species);
        let figures = [
            species.body_size,
            place.chain_level.map(f64::from),
            species.population,
            species.biomass(),
            Some(place.generality as f64),
            Some(place.vulnerability as f64),
            Some((place.generality + place.vulnerability) as f64),
            Some(deletion.secondary_extinctions as f64),
            deletion.fraction,
        ];
        let words = [text(&species.name).into_owned(), place.role.to_string()];
        table.row(words.into_iter().chain(figures.map(number)))?;
    }
    table.finish()
}

fn write_losses(replicate: &Replicate, found: &Assessment) -> Result<(), StudyError> {
    if found.deletions.iter().any(|deletion| deletion.lost.is_none()) {
        return Ok(());
    }
    let name = |place: usize| text(&found.deletions[place].of.species.name);
    let mut table = replicate.table("secondary_extinctions.csv", ["removed", "lost"])?;
    for (removed, deletion) in found.deletions.iter().enumerate() {
        deletion
            .lost
            .iter()
            .flatten()
            .try_for_each(|&lost| table.row([removed, lost].map(name)))?;
    }
    table.finish()
}

fn write_curves(replicate: &Replicate, found: &Assessment) -> Result<(), StudyError> {
    let header = [
        "web",
        "order",
        "scope",
        "sequence",
        "species",
        "deleted",
        "lost",
        "deleted_fraction",
        "lost_fraction",
    ];
    let mut table = replicate.table("robustness_curves.csv", header)?;
    for curve in &found.curves {
        let share = |count: usize| number(count as f64 / curve.intact as f64);
        for (deleted, (species, lost)) in (1..).zip(&curve.steps) {
            table.row([
                if curve.attack.trophic { "trophic" } else { "taxonomic" }.to_owned(),
                curve.attack.order_word(),
                curve.attack.scope.to_string(),
                curve.sequence.to_string(),
                text(species).into_owned(),
                deleted.to_string(),
                lost.to_string(),
                share(deleted),
                share(*lost),
            ])?;
        }
    }
    table.finish()
}

fn write_cuts(replicate: &Replicate, found: &Assessment) -> Result<(), StudyError> {
    let header = [
        "cut",
        "consumers_before",
        "extinctions",
        "lost_fraction",
        "mean_population",
        "robustness_random",
    ];
    let mut table = replicate.table("resource_cuts.csv", header)?;
    for cut in &found.cuts {
        let counts = [cut.share, cut.consumers_before as f64, cut.extinctions as f64].map(Some);
        let figures = [cut.lost_fraction, cut.mean_population, cut.robustness];
        table.row(counts.into_iter().chain(figures).map(number))?;
    }
    table.finish()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::study::Study;
    use crate::study::plan::MODELS;

    #[test]
    fn no_key_or_column_is_named_like_another() {
        for model in MODELS {
            let mut study = Study::new("test", model);
            for key in ["single_deletions", "robustness", "trophic_webs"] {
                study.set(key, "true").unwrap();
            }
            let is_a_measurement = |path: &str| {
                ["stability.", "history.", "measures."].iter().any(|table| path.starts_with(table))
            };
            for known in study.known_keys().iter().filter(|known| is_a_measurement(&known.path)) {
                assert_eq!(study.find(known.key.name).unwrap().path, known.path);
            }
            let (columns, mut seen) = (study.plan(0).unwrap().columns(), BTreeSet::new());
            assert_eq!(columns.iter().find(|&name| !seen.insert(name)), None, "{}", model.name);
        }
    }
}
