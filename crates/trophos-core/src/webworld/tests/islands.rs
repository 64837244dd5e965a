//! Webs that are assembled by immigration.

use super::*;

fn mainland() -> Webworld {
    grown(&Parameters { parent_choice: ParentChoice::Uniform, ..Parameters::standard() }, 1, 1_000)
}

fn island(mainland: &Webworld, resource: f64) -> Webworld {
    Webworld::island(&Parameters { resource, ..Parameters::standard() }, mainland, Seed::new(2))
        .unwrap()
}

#[test]
fn an_island_starts_empty_and_gains_only_mainland_species_that_it_lacks() {
    let mainland = mainland();
    let mut island = island(&mainland, 1e4);
    assert_eq!((island.species_count(), island.has_collapsed()), (1, false));
    assert_eq!(island.web().species()[0].traits, mainland.web().species()[0].traits);
    let pool: Vec<_> = mainland.ranges().map(|(name, _)| name).collect();
    for _ in 0..150 {
        let present: Vec<_> = island.ranges().map(|(name, _)| name).collect();
        let event = island.speciate().unwrap();
        assert_eq!(event.parent, None);
        match event.child {
            Some(immigrant) => assert!(pool.contains(&immigrant) && !present.contains(&immigrant)),
            None => assert_eq!(present.len(), pool.len()),
        }
        audit(&island);
    }
    assert!(island.species_count() > 3);
}

#[test]
fn a_smaller_island_holds_fewer_species() {
    let mainland = mainland();
    let richness = [0.5, 30.0, 3e4].map(|resource| {
        let mut island = island(&mainland, resource);
        for _ in 0..200 {
            island.speciate().unwrap();
        }
        island.species_count()
    });
    assert!(
        richness[0] == 1 && richness[0] < richness[1] && richness[1] < richness[2],
        "{richness:?}"
    );
}

#[test]
fn the_engines_agree_on_an_island() {
    assert_eq!(disagreements(&mut island(&mainland(), 1e4), 80), 0);
}

#[test]
fn an_island_needs_a_mainland_whose_traits_it_shares() {
    let alone = Parameters { source: Source::Immigration, ..Parameters::standard() };
    assert!(Webworld::new(&alone, Seed::new(1)).unwrap_err().to_string().contains("no mainland"));
    let other = Parameters { trait_pool: 100, ..alone };
    let refusal =
        Webworld::island(&other, &grown(&Parameters::standard(), 1, 0), Seed::new(1)).unwrap_err();
    assert!(refusal.to_string().starts_with("`trait_pool` is 100, but it must be 500"));
}
