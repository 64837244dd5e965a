//! How much work a study is.
//!
//! No time is given for it. That of a settling varies a hundredfold with the age and the luck of a
//! web, so no short sample foretells it.

use crate::study::Study;

/// The consumers of a typical web, and the deletions that halve it.
const CONSUMERS: f64 = 35.0;
const DELETIONS: f64 = 10.0;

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
    let (scopes, random) = (amount("deletion_scopes"), amount("random_sequences"));
    let scoped = settings.number("stability.scoped_sequences").unwrap_or(random);
    let sequences =
        scopes * ranked + (scopes - 1.0) * scoped + (1.0 + amount("resource_cuts")) * random;
    let test =
        amount("single_deletions") * CONSUMERS + amount("robustness") * sequences * DELETIONS;
    let every = amount("stability_every");
    let periodic = if every > 0.0 { (speciations / every).floor() } else { 0.0 };
    speciations + test * (periodic + amount("stability_window").min(speciations))
}
