//! Starts, speciations, and storing a world.

use super::*;
use crate::random::Stream;

/// If either of these two changes, stored runs no longer resume as they would have gone on.
#[test]
fn the_samplers_are_pinned() {
    let mut stream = Stream::new(Seed::new(1).branch(2).named("x"));
    let draws =
        (stream.uniform(), stream.index(500), (0..10_000).map(|_| stream.normal()).sum::<f64>());
    assert_eq!(draws, (0.4683622031938154, 358, -188.1918274245736));
}

#[test]
fn the_history_of_a_seed_is_pinned() {
    let world = grown(&Parameters::allometric(), 1, 500);
    let Work { ecological_steps, foraging_sweeps, .. } = world.work();
    assert_eq!((world.species_count(), ecological_steps, foraging_sweeps), (23, 162_242, 355_845));
}

#[test]
fn a_restored_world_carries_on_exactly() {
    let grid = Parameters {
        space: Space { rows: 2, columns: 2, ..Space::default() },
        ..Parameters::allometric()
    };
    let keeping =
        Parameters { efforts_on_arrival: EffortsOnArrival::Keep, ..Parameters::standard() };
    for parameters in [grid, keeping, Parameters::classic(), Parameters::original()] {
        let mut world = grown(&parameters, 4, 100);
        let stored: Snapshot = serde_json::from_str(&bytes(&world)).unwrap();
        let mut restored = stored.restore(&parameters, Engine::default()).unwrap();
        for _ in 0..40 {
            assert_eq!(world.speciate(), restored.speciate());
        }
        assert_eq!(bytes(&world), bytes(&restored));
    }
}

#[test]
fn a_mutant_and_its_predators_inherit_the_efforts_of_its_parent() {
    let start = crowded(&Parameters::original(), 15);
    let (mut inherited, mut new) = (0, 0);
    for seed in 0..20 {
        let (mut community, mut births) = (start.community.clone(), start.course.births);
        let mut stream = crate::random::Stream::new(Seed::new(seed));
        let arrival =
            crate::webworld::newcomers::bear_mutant(&mut community, &mut births, &mut stream)
                .unwrap();
        let (before, after) = (&start.community.patches[0], &community.patches[0]);
        let Some(child) = arrival.new_species.and_then(|it| after.position_of(it)) else {
            continue;
        };
        let parent = after.position_of(arrival.parent.unwrap()).unwrap();
        for other in 0..child {
            assert!((0..child).all(|it| after.efforts[(other, it)] == before.efforts[(other, it)]));
            for (link, model) in
                [((child, other), (parent, other)), ((other, child), (other, parent))]
            {
                let expected = match (after.scores[link] > 0.0, before.scores[model] > 0.0) {
                    (false, _) => 0.0,
                    (true, true) => before.efforts[model],
                    (true, false) => 1e-6,
                };
                assert_eq!(after.efforts[link], expected);
                inherited += u32::from(expected > 0.01);
                new += u32::from(expected > 0.0 && before.scores[model] == 0.0);
            }
        }
    }
    assert!(inherited > 20 && new > 20, "{inherited} {new}");
}

#[test]
fn a_settled_web_takes_the_fewest_steps_again_on_both_engines() {
    for (engine, columns) in engines().into_iter().flat_map(|it| [(it, 1), (it, 2)]) {
        let space = Space { columns, ..Space::default() };
        let mut world = grown(&Parameters { space, ..Parameters::classic() }, 1, 50);
        world.set_engine(engine);
        assert_eq!(world.settle().unwrap().settling, Settling::FixedPoint { steps: 1 });
        world.community.rules.parameters.min_steps = 7;
        assert_eq!(world.settle().unwrap().settling, Settling::FixedPoint { steps: 7 });
    }
}

#[test]
fn a_state_that_breaks_the_rules_is_refused() {
    let world = grown(&Parameters::standard(), 1, 30);
    let sound: serde_json::Value = serde_json::from_str(&bytes(&world)).unwrap();
    for (place, value) in [
        ("/patches/0/1/1/species/traits/9", 500.into()),
        ("/patches/0/1/1/species/number", 0.into()),
        ("/patches/0/1/1/species/body_size", 0.into()),
        ("/patches/0/1/1/population", (-1).into()),
        ("/patches/0/1/1/efforts", serde_json::json!([[999, 0.5]])),
        ("/patches/0/1", serde_json::json!([])),
        ("/course/births", u64::MAX.into()),
    ] {
        let mut state = sound.clone();
        *state.pointer_mut(place).unwrap() = value;
        let snapshot: Snapshot = serde_json::from_value(state).unwrap();
        let refusal = snapshot.restore(world.parameters(), Engine::default()).unwrap_err();
        assert!(matches!(refusal, WebworldError::InvalidState(_)), "{place}");
    }
}

#[test]
fn a_collapse_starts_afresh_unless_that_is_turned_off() {
    let failing = (0..200)
        .find(|&seed| grown(&Parameters::classic(), seed, 10).work().failed_starts > 0)
        .unwrap();
    let mut world = Webworld::new(
        &Parameters { restart_after_collapse: false, ..Parameters::classic() },
        Seed::new(failing),
    )
    .unwrap();
    while !world.has_collapsed() {
        assert!(!world.speciate().unwrap().restarted && world.speciations() <= 10);
    }
    assert_eq!(world.work().failed_starts, 1);
}

#[test]
fn parameters_that_support_no_life_give_an_error() {
    let parameters =
        Parameters { resource: 0.01, trait_pool: 20, max_restarts: 7, ..Parameters::standard() };
    assert_eq!(
        Webworld::new(&parameters, Seed::new(1)).unwrap_err(),
        WebworldError::Barren { starts: 8 }
    );
}

#[test]
fn parents_are_chosen_as_the_option_says() {
    let start = grown(&Parameters::allometric(), 1, 150);
    let patch = start.community.patches[0].clone();
    for parent_choice in [ParentChoice::Population, ParentChoice::Biomass, ParentChoice::Uniform] {
        let weight = |one: usize| match parent_choice {
            ParentChoice::Population => patch.populations[one],
            ParentChoice::Biomass => patch.populations[one] * patch.body_sizes[one],
            ParentChoice::Uniform => 1.0,
        };
        let total: f64 = patch.consumers().map(weight).sum();
        let (draws, mut stream) = (4_000, Stream::new(Seed::new(5)));
        let mut chosen = vec![0.0; patch.len()];
        for _ in 0..draws {
            let mut community = start.community.clone();
            community.rules.parameters.parent_choice = parent_choice;
            let arrival =
                newcomers::bear_mutant(&mut community, &mut 1_000_000, &mut stream).unwrap();
            chosen[patch.position_of(arrival.parent.unwrap()).unwrap()] += 1.0;
            // One individual has left its parent for its child.
            let individuals = |patch: &patch::Patch| patch.populations.iter().sum::<f64>();
            assert_close(individuals(&community.patches[0]), individuals(&patch), 1e-12);
        }
        for one in patch.consumers() {
            let expected = f64::from(draws) * weight(one) / total;
            assert!(
                (chosen[one] - expected).abs() < 4.0 * expected.sqrt() + 2.0,
                "{parent_choice}"
            );
        }
    }
}

#[test]
fn a_mutant_with_a_living_set_of_traits_joins_that_species() {
    let parameters = Parameters { trait_pool: 6, traits_per_species: 3, ..Parameters::standard() };
    let mut world = grown(&parameters, 1, 0);
    let joined = (0..100).filter(|_| world.speciate().unwrap().child.is_none()).count();
    assert!(joined > 20);
    let mut sets: Vec<_> =
        world.web().species().iter().map(|species| species.traits.clone()).collect();
    sets.sort();
    assert!(sets.windows(2).all(|pair| pair[0] != pair[1]));
}

#[test]
fn held_draws_are_the_same_in_every_replicate() {
    let start = |hold_fixed: &[Draw], own| {
        let parameters = Parameters { hold_fixed: hold_fixed.to_vec(), ..Parameters::standard() };
        let origin = Origin { own: Seed::new(own), shared: Seed::new(0) };
        let world = Webworld::begin(&parameters, origin, Engine::default(), &|| false).unwrap();
        let species = &world.community.patches[0].species;
        (world.community.rules.matrix_seed, species[0].clone(), species[1].clone())
    };
    let all = [Draw::TraitScores, Draw::Resource, Draw::Founder];
    for held in 0..=3 {
        let (one, other) = (start(&all[..held], 1), start(&all[..held], 2));
        assert_eq!(
            [one.0 == other.0, one.1 == other.1, one.2 == other.2],
            [0, 1, 2].map(|draw| draw < held)
        );
    }
}

#[test]
fn a_long_settling_can_be_interrupted() {
    let mut world =
        grown(&Parameters { population_tolerance: 1e-9, ..Parameters::standard() }, 1, 5);
    assert_eq!(world.speciate_until(&|| true), Err(WebworldError::Interrupted));
}

#[test]
fn a_cut_in_the_resource_scales_a_lone_consumer() {
    let mut world =
        grown(&Parameters { population_tolerance: 1e-9, ..Parameters::standard() }, 3, 0);
    let before = populations(&world)[1];
    world.cut_resource(0.75).unwrap();
    assert_close(populations(&world)[1], before / 4.0, 1e-9);
    assert!(world.cut_resource(1.0).unwrap_err().to_string().contains("below 1"));
}
