//! A rough idea of how long a study takes.

use crate::study::{RunOptions, Study};

/// The seconds that one core takes for each of a study's [`settlings`], on an AMD EPYC (Zen 4).
/// Webs are taken to be mature, so short runs are quicker.
const SECONDS: [(&str, f64); 18] = [
    ("allometric", 4e-4),
    ("standard-efficient", 7.3e-4),
    ("standard", 3e-4),
    ("grids", 2e-2),
    ("one-web", 1.6e-4),
    ("cheap-children", 1.6e-4),
    ("sweep", 1.6e-4),
    ("floors", 1.6e-4),
    ("uniform-parents", 1.6e-4),
    ("resource-cuts", 1.6e-4),
    ("extinctions", 1.6e-4),
    ("fluctuations", 1.6e-4),
    ("traits", 1.6e-4),
    ("collapse", 5e-5),
    ("islands", 3e-4),
    ("carrying-capacity", 6e-3),
    ("mass-ratio", 7e-3),
    ("connectance", 4e-3),
];

/// The consumers of a typical web, and the deletions that halve it.
const CONSUMERS: f64 = 35.0;
const DELETIONS: f64 = 10.0;

/// The wall-clock time of this process's share of a study, from its start.
pub(crate) fn seconds(study: &Study, options: &RunOptions) -> f64 {
    let (threads, size) = (options.thread_count(), study.points() * study.replicates());
    let share = options.shard.map_or(size, |shard| shard.share(size).count());
    let turns = |(replicates, each): (usize, f64)| replicates.div_ceil(threads) as f64 * each;
    // A run that was put in the folder by hand has another name.
    let cost = SECONDS.iter().find(|(name, _)| *name == study.name()).unwrap_or(&SECONDS[0]);
    cost.1 * (turns((share, of_replicate(study))) + turns(mainlands(study)))
}

/// About how often a study lets a web settle: after each speciation, and each deletion of its
/// stability tests. A bio-energetic replicate counts as once.
pub(crate) fn settlings(study: &Study) -> f64 {
    let (mainlands, each) = mainlands(study);
    (study.points() * study.replicates()) as f64 * of_replicate(study) + mainlands as f64 * each
}

/// How many a study evolves, and the speciations of each.
fn mainlands(study: &Study) -> (usize, f64) {
    let settings = study.point(0);
    let is_island =
        settings.get("webworld.source").is_some_and(|it| it.as_str() == Some("immigration"));
    let number = |path| settings.number(path).filter(|_| is_island).unwrap_or(0.0);
    (number("mainland.mainlands") as usize, number("mainland.mainland_speciations"))
}

fn of_replicate(study: &Study) -> f64 {
    let settings = study.point(0);
    let Some(speciations) = settings.number("webworld.speciations") else { return 1.0 };
    let amount = |key: &str| match settings.get(&format!("stability.{key}")) {
        Some(toml::Value::Array(items)) => items.len() as f64,
        Some(&toml::Value::Boolean(is_on)) => f64::from(is_on),
        Some(&toml::Value::Integer(count)) => count as f64,
        _ => 0.0,
    };
    let ranked = (amount("deletion_orders") - 1.0).max(0.0) * amount("ranked_sequences");
    let sequences = amount("deletion_scopes") * (amount("random_sequences") + ranked)
        + amount("resource_cuts") * amount("random_sequences");
    let test =
        amount("single_deletions") * CONSUMERS + amount("robustness") * sequences * DELETIONS;
    let every = amount("stability_every");
    let periodic = if every > 0.0 { (speciations / every).floor() } else { 0.0 };
    speciations + test * (periodic + amount("stability_window").min(speciations))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::reproduce::REPRODUCTIONS;

    #[test]
    fn every_study_has_a_cost_of_its_own() {
        let parts = REPRODUCTIONS.iter().flat_map(|reproduction| reproduction.parts);
        assert_eq!(parts.map(|part| part.name).collect::<Vec<_>>(), SECONDS.map(|cost| cost.0));
    }
}
