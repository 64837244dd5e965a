//! What holds for any seed and any parameters.

use std::sync::LazyLock;

use proptest::prelude::*;
use proptest::sample::select;

use super::*;
use crate::random::Stream;
use crate::webworld::traits::{TraitMatrix, Traits};

prop_compose! {
    /// Parameters out to the ends of their ranges, in worlds that are quick to run.
    fn extreme()(
        preset in select(presets().to_vec()),
        (resource, efficiency) in (select(vec![30.0, 1e5, 1e15]), select(vec![1e-6, 0.1, 0.3, 1.0])),
        (competition, saturation) in (select(vec![0.0, 0.6, 1.0]), select(vec![1e-9, 0.005, 0.05])),
        (mortality, euler_step) in (select(vec![0.0, 1.0, 1.0, 20.0]), select(vec![1e-6, 0.1, 1.0])),
        (effort_floor, parent_loss) in (select(vec![1e-15, 1e-6, 0.01]), select(vec![0.0, 1.0, 1e9])),
        (trait_pool, traits_per_species) in select(vec![(2, 1), (6, 5), (40, 3), (60, 10)]),
        trait_scores in select(vec![TraitScores::Normal, TraitScores::Ternary]),
        efforts_on_arrival in select(vec![EffortsOnArrival::Reset, EffortsOnArrival::Keep]),
        effort_change in select(vec![EffortChange::Relative, EffortChange::Absolute]),
        (feeding_width, size_mutation) in (select(vec![0.06, 1.5, 100.0]), select(vec![0.0, 0.2, 0.999])),
        (columns, extinction_reach) in (1..3_usize, select(vec![Reach::Patch, Reach::Landscape])),
        migration in select(vec![Migration::Decline, Migration::Allometric, Migration::Diffusion]),
    ) -> Parameters {
        Parameters {
            resource, efficiency, competition, saturation, mortality, euler_step, effort_floor, parent_loss,
            trait_pool, traits_per_species, trait_scores, efforts_on_arrival, effort_change,
            max_steps: 200, max_sweeps: 50, max_restarts: 5,
            allometry: Allometry { feeding_width, size_mutation, ..Allometry::default() },
            space: Space { columns, migration, extinction_reach, ..Space::default() },
            ..preset
        }
    }
}

proptest! {
    #![proptest_config(crate::seeded(64))]

    #[test]
    fn scores_are_antisymmetric(seed: u64, pool in 2..60_usize, is_ternary: bool) {
        let kind = if is_ternary { TraitScores::Ternary } else { TraitScores::Normal };
        let matrix = TraitMatrix::draw(pool, kind, Seed::new(seed));
        let mut stream = Stream::new(Seed::new(seed).branch(1));
        let [one, other] = [(); 2].map(|()| Traits::random(pool / 2, pool, &mut stream));
        prop_assert_eq!(matrix.advantage(&one, &other), -matrix.advantage(&other, &one));
        prop_assert_eq!(matrix.advantage(&one, &one), 0.0);
        prop_assert_eq!(one.overlap(&other), other.overlap(&one));
    }

    #[test]
    fn a_mutant_keeps_all_traits_but_one(seed: u64, pool in 11..500_usize) {
        let mut stream = Stream::new(Seed::new(seed));
        let parent = Traits::random(10, pool, &mut stream);
        let child = parent.mutated(pool, &mut stream);
        prop_assert!(child.are_valid(10, pool));
        prop_assert!([0.9, 1.0].contains(&child.overlap(&parent)));
    }
}

proptest! {
    #![proptest_config(crate::seeded(24))]

    #[test]
    fn efforts_sum_to_one_within_the_floors(
        parameters in select(presets().to_vec()),
        engine in select(engines().to_vec()),
        seed: u64,
        species in 3..40_usize,
    ) {
        let parameters = Parameters { max_steps: 2_000, competition: 0.2, ..parameters };
        let start = crowded(&parameters, species).snapshot();
        let mut world = start.continue_under(&parameters, Seed::new(seed), engine, &|| false).unwrap();
        for _ in 0..2 {
            let settled = world.speciate().unwrap().settling != Settling::Unsettled;
            audit(&world);
            let patch = &world.community.patches[0];
            for consumer in patch.consumers().filter(|_| settled) {
                let total: f64 = (0..patch.len()).map(|prey| patch.efforts[(consumer, prey)]).sum();
                let floors = 1e-6 * patch.possible_prey(consumer).count() as f64;
                // The fast engine's dormant links count a little less than their floors.
                prop_assert!((1.0 - 1e-7..=1.0 + floors).contains(&total), "{total}");
            }
        }
    }
}

proptest! {
    #![proptest_config(crate::seeded(600))]

    #[test]
    fn a_large_web_survives_being_moved_to_any_parameters(parameters in extreme(), seed: u64) {
        static START: LazyLock<Snapshot> = LazyLock::new(|| {
            crowded(&Parameters { trait_pool: 60, ..Parameters::allometric() }, 40).snapshot()
        });
        let parameters = Parameters {
            trait_pool: 60,
            traits_per_species: 10,
            trait_scores: TraitScores::Normal,
            max_steps: 100,
            ..parameters
        };
        audit(&START.continue_under(&parameters, Seed::new(seed), Engine::default(), &|| false).unwrap());
    }

    #[test]
    fn populations_stay_finite_and_positive_under_any_parameters(
        parameters in extreme(),
        engine in select(engines().to_vec()),
        seed: u64,
    ) {
        let origin = Origin { own: Seed::new(seed), shared: Seed::new(seed) };
        let outcome = Webworld::begin(&parameters, origin, engine, &|| false).and_then(|mut world| {
            (0..25).try_for_each(|_| {
                audit(&world);
                world.speciate().map(drop)
            })
        });
        prop_assert!(matches!(outcome, Ok(()) | Err(WebworldError::Barren { starts: 6 })), "{outcome:?}");
    }
}
