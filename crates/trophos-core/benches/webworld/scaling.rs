//! The time of an ecological step as webs grow, beside the arithmetic that the step needs.
//!
//! By the absolute test efforts converge at once, so a speciation is nearly all steps. By the
//! relative one it is nearly all foraging sweeps, which are timed too.

use std::hint::black_box;
use std::time::Instant;

use fearless_simd::{Level, dispatch, f64x8, prelude::*};
use trophos_core::random::Seed;
use trophos_core::webworld::{EffortChange, Engine, Parameters, ParentChoice, Webworld};

const SIZES: [usize; 7] = [20, 30, 40, 60, 100, 150, 200];
/// Each engine is timed over whole speciations, until it has had about this long.
const SECONDS: f64 = 1.0;

pub(super) fn run(_cases: &[String]) {
    let webs = webs();
    let peak = peak_rate();
    println!("one core does {:.1} operations a nanosecond in double precision", peak / 1e9);
    println!(
        "species  links  reference µs  fast µs   ratio  needed operations  their µs  fast / needed  sweep µs"
    );
    for (size, world) in SIZES.into_iter().zip(webs) {
        let [fast, reference] = [Engine::default(), Engine::Reference]
            .map(|engine| time_of_sweep(&world, engine, EffortChange::Absolute));
        let sweep = time_of_sweep(&world, Engine::default(), EffortChange::Relative);
        let (links, needed) = (world.web().links().len(), operations(&world));
        println!(
            "{size:7} {links:6} {:13.1} {:8.3} {:7.1} {needed:18} {:9.3} {:14.1} {:9.3}",
            reference * 1e6,
            fast * 1e6,
            reference / fast,
            needed as f64 / peak * 1e6,
            fast * peak / needed as f64,
            sweep * 1e6,
        );
    }
}

/// One web, as it first reaches each size.
fn webs() -> [Webworld; SIZES.len()] {
    // Weak competition and a rich resource make room for the largest webs.
    let mut parameters = Parameters::standard_efficient();
    (parameters.competition, parameters.resource) = (0.3, 1e6);
    parameters.effort_change = EffortChange::Absolute;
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

/// The seconds that whole speciations take for each of their sweeps.
fn time_of_sweep(start: &Webworld, engine: Engine, effort_change: EffortChange) -> f64 {
    let mut parameters = start.parameters().clone();
    parameters.effort_change = effort_change;
    let (mut seconds, mut sweeps, mut seed) = (0.0, 0, 0);
    while seconds < SECONDS {
        // Each time from the start, with other mutants, so that the web keeps its size.
        let copy = start.snapshot().continue_under(&parameters, Seed::new(seed), engine, &|| false);
        let mut world = copy.expect("the species suit these parameters");
        let (started, before) = (Instant::now(), world.work().foraging_sweeps);
        for _ in 0..3 {
            world.speciate().expect("the web can go on");
        }
        seconds += started.elapsed().as_secs_f64();
        (sweeps, seed) = (sweeps + world.work().foraging_sweeps - before, seed + 1);
    }
    seconds / sweeps as f64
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
