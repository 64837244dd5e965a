//! The fast engine's speed as a multiple of the reference engine's, on one core.

use std::time::{Duration, Instant};

use trophos_core::webworld::{Engine, Parameters, Simd, Webworld};

const SPECIATIONS: u32 = 200;

pub(super) fn run(cases: &[String]) {
    let webs = [
        ("standard-efficient", Parameters::standard_efficient(), 20_000, 45),
        ("allometric", Parameters::allometric(), 10_000, 40),
    ];
    for (name, parameters, speciations, species) in webs {
        if super::is_wanted(name, cases) {
            compare(name, &super::grown(&parameters, speciations, species));
        }
    }
}

/// The engines take turns, one speciation each from the same state, so that a change in the
/// machine's speed affects them alike.
fn compare(name: &str, start: &Webworld) {
    let on = |world: &Webworld, engine| {
        let mut world = world.clone();
        world.set_engine(engine);
        world
    };
    let contender = |simd| (simd, on(start, Engine::Fast(simd)), Duration::ZERO);
    let mut contenders: Vec<_> = Simd::available().into_iter().map(contender).collect();
    let (mut reference, mut species) = (Duration::ZERO, 0);
    for _ in 0..SPECIATIONS {
        reference += timed(&mut on(&contenders[0].1, Engine::Reference));
        for (_, world, time) in &mut contenders {
            *time += timed(world);
        }
        species += contenders[0].1.species_count();
    }

    let steps = (contenders[0].1.work().ecological_steps - start.work().ecological_steps) as f64;
    println!(
        "{name}: {SPECIATIONS} speciations from a web of {} species (mean {:.1}), {:.0} steps each",
        start.species_count(),
        species as f64 / f64::from(SPECIATIONS),
        steps / f64::from(SPECIATIONS)
    );
    let times = contenders.iter().map(|(simd, _, time)| (simd.name(), *time));
    for (engine, time) in [("reference", reference)].into_iter().chain(times) {
        let (each, step) =
            ((time / SPECIATIONS).as_secs_f64() * 1e3, time.as_secs_f64() / steps * 1e6);
        let ratio = reference.div_duration_f64(time);
        println!("  {engine:10} {each:8.2} ms a speciation {step:8.2} µs a step {ratio:6.1}×");
    }
}

fn timed(world: &mut Webworld) -> Duration {
    let started = Instant::now();
    world.speciate().expect("the web can go on");
    started.elapsed()
}
