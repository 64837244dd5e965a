//! How checkpoints and stored inputs hold a web: `#[serde(with = "stored_web")]`.

use serde::de::Error;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::{FoodWeb, Link, Species};

/// Name, population, body size and traits.
type StoredSpecies = (String, Option<f64>, Option<f64>, Vec<u16>);

#[derive(Serialize, Deserialize)]
struct Stored {
    species: Vec<StoredSpecies>,
    /// Consumer, prey, weight and score.
    links: Vec<(usize, usize, Option<f64>, Option<f64>)>,
    environment: Option<usize>,
}

pub fn serialize<S: Serializer>(web: &FoodWeb, serializer: S) -> Result<S::Ok, S::Error> {
    let (species, links) = (web.species().iter().cloned(), web.links().iter());
    let stored = Stored {
        species: species.map(|it| (it.name, it.population, it.body_size, it.traits)).collect(),
        links: links.map(|link| (link.consumer, link.prey, link.weight, link.score)).collect(),
        environment: web.environment(),
    };
    stored.serialize(serializer)
}

pub fn deserialize<'de, D: Deserializer<'de>>(deserializer: D) -> Result<FoodWeb, D::Error> {
    let Stored { species, links, environment } = Stored::deserialize(deserializer)?;
    let node =
        |(name, population, body_size, traits)| Species { name, population, body_size, traits };
    let link = |(consumer, prey, weight, score)| Link { consumer, prey, weight, score };
    FoodWeb::new(species.into_iter().map(node).collect(), links.into_iter().map(link).collect())
        .and_then(|web| environment.into_iter().try_fold(web, FoodWeb::with_environment))
        .map_err(Error::custom)
}
