//! What the default history costs, beside the speciations that it records.

use std::time::{Duration, Instant};

use trophos_core::history::{History, Options};
use trophos_core::random::Seed;
use trophos_core::web::Basal;
use trophos_core::webworld::{Parameters, Webworld, WebworldError};

const SPECIATIONS: u32 = 10_000;

fn main() -> Result<(), WebworldError> {
    let mut world = Webworld::new(&Parameters::allometric(), Seed::new(1))?;
    let mut history = History::new(&Options::default(), Basal::Any, &world.web());
    let (mut evolving, mut recording) = (Duration::ZERO, Duration::ZERO);
    for _ in 0..SPECIATIONS {
        let start = Instant::now();
        let speciation = world.speciate()?;
        let settled = Instant::now();
        history.observe((&speciation).into(), &world.web(), false);
        recording += settled.elapsed();
        evolving += settled - start;
    }
    println!(
        "up to {} species: {:.1?} a speciation and {:.1?} to record it, or {:.1} %",
        history.diversity.map_or(0, |diversity| diversity.periods.total().greatest),
        evolving / SPECIATIONS,
        recording / SPECIATIONS,
        100.0 * recording.div_duration_f64(evolving),
    );
    Ok(())
}
