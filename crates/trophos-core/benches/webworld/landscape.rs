//! The cost of a step for each patch, on a small grid and on a large one of like local diversity.

use std::time::{Duration, Instant};

use trophos_core::random::Seed;
use trophos_core::webworld::{Parameters, Webworld};

const SIDES: [usize; 2] = [3, 10];
const ROUNDS: usize = 100;

/// Evolution would take days to fill 100 patches, so both grids are stocked from one mainland.
pub(super) fn run(_cases: &[String]) {
    let mainland = super::grown(&Parameters::allometric(), 5_000, 0);
    let mut grids = SIDES.map(|side| (stocked(&mainland, side), Duration::ZERO, 0));
    for _ in 0..ROUNDS {
        for (world, time, steps) in &mut grids {
            let (started, before) = (Instant::now(), world.work().ecological_steps);
            world.speciate().expect("the web can go on");
            *time += started.elapsed();
            *steps += world.work().ecological_steps - before;
        }
    }
    let costs = grids.map(|(world, time, steps)| {
        let patches = world.patches().len();
        let local = world.patches().map(|(_, web)| web.species().len()).sum::<usize>() as f64 / patches as f64;
        let cost = time.as_secs_f64() * 1e6 / (steps * patches as u64) as f64;
        println!("{patches:4} patches of {local:.1} species: {cost:.3} µs a patch and step, over {steps} steps");
        cost
    });
    println!("ratio {:.2}", costs[1] / costs[0]);
}

fn stocked(mainland: &Webworld, side: usize) -> Webworld {
    let mut parameters = mainland.parameters().clone();
    (parameters.space.rows, parameters.space.columns) = (side, side);
    // Immigrants come in quick succession, until each patch has met each species a few times.
    let mut hurried = parameters.clone();
    hurried.max_steps = 3;
    let mut world =
        Webworld::island(&hurried, mainland, Seed::new(1)).expect("it shares its traits");
    for _ in 0..4 * side * side * mainland.species_count() {
        world.speciate().expect("an island can go on");
    }
    let stocked =
        world.snapshot().continue_under(&parameters, Seed::new(2), Default::default(), &|| false);
    stocked.expect("only the step limit differs")
}
