//! Deleting each species alone (Abernethy 2020, §3.4).

use std::collections::BTreeSet;

use super::{Ecosystem, Setting};
use crate::statistics::{mean, ratio};
use crate::web::{MeasureOptions, SpeciesMeasures};

pub(super) const MEASURES: [&str; 2] = ["deletion_stability", "secondary_extinction_fraction"];

/// One species, and what its loss costs.
#[derive(Clone, Debug, PartialEq)]
pub struct Deletion {
    /// Its place in the intact web.
    pub of: SpeciesMeasures,
    pub secondary_extinctions: usize,
    /// Their share of the other species, if there were any.
    pub fraction: Option<f64>,
}

pub(super) fn delete_each<E: Ecosystem>(
    ecosystem: &E,
    setting: Setting,
) -> Result<Vec<Deletion>, E::Error> {
    let (web, ids) = ecosystem.present_web();
    let living: BTreeSet<_> =
        ecosystem.census(setting.basal).into_iter().map(|member| member.id).collect();
    let options = MeasureOptions { basal: setting.basal, ..MeasureOptions::default() };
    let species = web.measure_species(&options).into_iter().zip(ids);
    let delete = |(of, id)| {
        let survivors = setting.delete(&mut ecosystem.clone(), &id)?;
        let others = living.len() - 1;
        let lost = others - survivors.iter().filter(|member| living.contains(&member.id)).count();
        Ok(Deletion {
            of,
            secondary_extinctions: lost,
            fraction: ratio(lost as f64, others as f64),
        })
    };
    species.filter(|(_, id)| living.contains(id)).map(delete).collect()
}

/// The values named by [`MEASURES`].
pub(super) fn summarise(deletions: &[Deletion]) -> [Option<f64>; 2] {
    [
        mean(deletions.iter().map(|deletion| f64::from(deletion.secondary_extinctions == 0))),
        mean(deletions.iter().filter_map(|deletion| deletion.fraction)),
    ]
}
