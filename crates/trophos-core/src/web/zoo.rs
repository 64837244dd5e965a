//! Small and awkward webs for any test to use.

use super::{FoodWeb, Link, Species};

/// A web from diets such as `"hare: grass=0.9 bark=0.1; lynx: hare; rock:"`.
///
/// Species stand in order of first mention, and one called `resource` is the environment.
pub(crate) fn web(diets: &str) -> FoodWeb {
    let mut species: Vec<Species> = Vec::new();
    let mut position = |name: &str| {
        species.iter().position(|known| known.name == name).unwrap_or_else(|| {
            species.push(Species::named(name));
            species.len() - 1
        })
    };
    let mut links = Vec::new();
    for (consumer, diet) in diets.split(';').filter_map(|diet| diet.split_once(':')) {
        let consumer = position(consumer.trim());
        for item in diet.split_whitespace() {
            let (prey, weight) = item.split_once('=').unzip();
            let link = Link::new(consumer, position(prey.unwrap_or(item)));
            links.push(Link { weight: weight.map(|weight| weight.parse().unwrap()), ..link });
        }
    }
    let environment = species.iter().position(|species| species.name == "resource");
    assemble(species, links, environment)
}

/// A web of species named by number, with links given as `(consumer, prey)`.
pub(crate) fn numbered(size: usize, links: impl IntoIterator<Item = (usize, usize)>) -> FoodWeb {
    let species = (0..size).map(|number| Species::named(number.to_string())).collect();
    let links = links.into_iter().map(|(consumer, prey)| Link::new(consumer, prey)).collect();
    assemble(species, links, None)
}

pub(crate) fn assemble(
    species: Vec<Species>,
    links: Vec<Link>,
    environment: Option<usize>,
) -> FoodWeb {
    let web = FoodWeb::new(species, links).unwrap();
    match environment {
        Some(position) => web.with_environment(position).unwrap(),
        None => web,
    }
}

/// The cases that tend to break things, each with a name.
pub(crate) fn awkward() -> [(&'static str, FoodWeb); 9] {
    [
        ("empty", ""),
        ("resource only", "resource:"),
        ("no links", "a:; b:"),
        ("one chain", "resource:; a: resource; b: a; c: b"),
        ("a loop", "resource:; a: resource c; b: a; c: b"),
        ("a cut-off loop", "x: y; y: x"),
        ("a cannibal", "resource:; a: resource a"),
        ("a starving consumer", "resource:; a: resource; b:; c: b"),
        ("a resource that eats", "resource: a; a: resource"),
    ]
    .map(|(name, diets)| (name, web(diets)))
}
