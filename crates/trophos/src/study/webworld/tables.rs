//! `species.csv` and `links.csv`: the final web of a replicate.

use trophos_core::web::{FoodWeb, MeasureOptions};

use crate::formats::cell::number;
use crate::study::StudyError;
use crate::study::run::Replicate;

/// Writes the whole web, whatever the observation threshold.
pub(super) fn write_web(
    replicate: &Replicate,
    web: &FoodWeb,
    options: &MeasureOptions,
) -> Result<(), StudyError> {
    let mut options = options.clone();
    options.observation_threshold = 0.0;
    let header = [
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
    let mut table = replicate.table("species.csv", header)?;
    for measures in web.measure_species(&options) {
        let species = &measures.species;
        let traits: Vec<_> = species.traits.iter().map(u16::to_string).collect();
        table.row([
            species.name.clone(),
            measures.role.word().to_owned(),
            number(species.population),
            number(species.body_size),
            number(species.biomass()),
            number(measures.chain_level.map(f64::from)),
            number(measures.prey_averaged_level),
            measures.generality.to_string(),
            measures.vulnerability.to_string(),
            traits.join(" "),
        ])?;
    }
    table.finish()?;

    let mut table = replicate.table("links.csv", ["consumer", "prey", "effort", "score"])?;
    let name = |position: usize| web.species()[position].name.clone();
    for link in web.links() {
        table.row([
            name(link.consumer),
            name(link.prey),
            number(link.weight),
            number(link.score),
        ])?;
    }
    table.finish()
}
