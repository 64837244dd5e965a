//! The time of an ecological step as webs grow, beside the arithmetic that the step needs.

use std::hint::black_box;
use std::time::Instant;

use fearless_simd::{Level, dispatch, f64x8, prelude::*};
use trophos_core::random::Seed;
use trophos_core::webworld::{Engine, Parameters, ParentChoice, Webworld};

const SIZES: [usize; 7] = [20, 30, 40, 60, 100, 150, 200];
/// Each engine is timed over whole speciations, until it has had about this long.
const SECONDS: f64 = 1.0;

pub(super) fn run(_cases: &[String]) {
    let webs = webs();
    let peak = peak_rate();
    println!("one core does {:.1} operations a nanosecond in double precision", peak / 1e9);
    println!(
        "species  links  steps  reference µs  fast µs   ratio  needed operations  their µs  fast / needed"
    );
    for (size, world) in SIZES.into_iter().zip(webs) {
        let (fast, steps) = time_of_step(&world, Engine::default());
        let (reference, _) = time_of_step(&world, Engine::Reference);
        let (links, needed) = (world.web().links().len(), operations(&world));
        println!(
            "{size:7} {links:6} {steps:6.0} {:13.1} {:8.3} {:7.1} {needed:18} {:9.3} {:14.1}",
            reference * 1e6,
            fast * 1e6,
            reference / fast,
            needed as f64 / peak * 1e6,
            fast * peak / needed as f64,
        );
    }
}

/// One web, as it first reaches each size.
fn webs() -> [Webworld; SIZES.len()] {
    // Weak competition and a rich resource make room for the largest webs.
    let mut parameters = Parameters::standard_efficient();
    (parameters.competition, parameters.resource) = (0.3, 1e6);
    parameters.parent_choice = ParentChoice::Uniform;
    let mut world = super::grown(&parameters, 0, 0);
    SIZES.map(|size| {
        while world.species_count() < size {
            world.speciate().expect("the web can go on");
        }
        eprintln!("{size} species after {} speciations", world.speciations());
        world.clone()
    })
}

/// The seconds of a step, and the steps of a speciation.
fn time_of_step(start: &Webworld, engine: Engine) -> (f64, f64) {
    let (mut seconds, mut steps, mut speciations) = (0.0, 0, 0);
    while seconds < SECONDS {
        // Each time from the start, with other mutants, so that the web keeps its size.
        let (parameters, seed) = (start.parameters(), Seed::new(speciations));
        let copy = start.snapshot().continue_under(parameters, seed, engine, &|| false);
        let mut world = copy.expect("nothing differs");
        let started = Instant::now();
        for _ in 0..3 {
            world.speciate().expect("the web can go on");
        }
        seconds += started.elapsed().as_secs_f64();
        (steps, speciations) = (steps + world.work().ecological_steps, speciations + 3);
    }
    (seconds / steps as f64, steps as f64 / speciations as f64)
}

/// What the equations ask for in one step, counting only the links that end above the floor.
fn operations(world: &Webworld) -> usize {
    let web = world.web();
    let mut consumers = vec![0_usize; web.species().len()];
    web.links().iter().for_each(|link| consumers[link.prey] += 1);
    // A product and a sum for each pair of rivals. For each link 2 for its pressure, 2 for its
    // rate, 5 for the three sums and 2 for its effort. For each species 1 for saturation and 6 to grow.
    let pairs: usize = consumers.iter().map(|count| count * count).sum();
    2 * pairs + 11 * web.links().len() + 7 * web.species().len()
}

/// The operations a second of independent multiplications and additions in registers.
fn peak_rate() -> f64 {
    const ROUNDS: u32 = 20_000_000;
    const CHAINS: usize = 12;
    let started = Instant::now();
    dispatch!(Level::new(), simd => {
        let (factor, term) = (black_box(0.5), black_box(1.0));
        let mut chains = black_box([1.0; CHAINS]).map(|start| f64x8::splat(simd, start));
        for _ in 0..ROUNDS {
            for chain in &mut chains {
                *chain = *chain * factor + term;
            }
        }
        black_box(chains);
    });
    f64::from(ROUNDS) * (2 * 8 * CHAINS) as f64 / started.elapsed().as_secs_f64()
}
