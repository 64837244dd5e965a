//! A web's measures as named values, for the command and for Python.

use serde_json::{Map, Value, json};

use crate::web::{FoodWeb, MeasureOptions};

/// Named values, in the order of their columns.
pub(crate) type Record = Map<String, Value>;

/// A whole number stays whole, so that a count reads as an integer in any language.
pub(crate) fn number(value: Option<f64>) -> Value {
    match value {
        Some(value) if value.fract() == 0.0 && value.abs() < 1e15 => Value::from(value as i64),
        value => Value::from(value),
    }
}

pub(crate) fn record<const N: usize>(fields: [(&str, Value); N]) -> Record {
    fields.into_iter().map(|(name, value)| (name.to_owned(), value)).collect()
}

pub(crate) fn measures(web: &FoodWeb, options: &MeasureOptions) -> Record {
    web.measure(options).iter().map(|(name, value)| (name.to_owned(), number(value))).collect()
}

pub(crate) fn species(web: &FoodWeb, options: &MeasureOptions) -> impl Iterator<Item = Record> {
    web.measure_species(options).into_iter().map(|row| {
        record([
            ("species", json!(row.species.name)),
            ("role", json!(row.role)),
            ("generality", json!(row.generality)),
            ("vulnerability", json!(row.vulnerability)),
            ("chain_level", json!(row.chain_level)),
            ("prey_averaged_level", number(row.prey_averaged_level)),
            ("omnivore", json!(row.omnivore)),
            ("cannibal", json!(row.cannibal)),
            ("in_loop", json!(row.in_loop)),
            ("local_clustering", number(Some(row.local_clustering))),
            ("trophic_species", json!(row.trophic_species)),
            ("population", number(row.species.population)),
            ("body_size", number(row.species.body_size)),
            ("biomass", number(row.species.biomass())),
        ])
    })
}

pub(crate) fn degrees(web: &FoodWeb, options: &MeasureOptions) -> impl Iterator<Item = Record> {
    web.degree_distribution(options).into_iter().map(|row| {
        record([
            ("degree", json!(row.degree)),
            ("by_prey", json!(row.by_prey)),
            ("by_predators", json!(row.by_predators)),
            ("by_total", json!(row.by_total)),
        ])
    })
}
