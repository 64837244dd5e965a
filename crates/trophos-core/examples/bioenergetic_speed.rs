//! Trophos's side of `benchmarks/bioenergetic.py`. It prints one JSON object.
//!
//! ```text
//! bioenergetic_speed job < JOB.json     time one job: its `prey`, masses `M` and biomasses `B`
//! bioenergetic_speed niche SPECIES      time one run of the paper's model on a niche web
//! ```

use std::error::Error;
use std::hint::black_box;
use std::time::{Duration, Instant};

use serde::Deserialize;
use serde_json::{Value, json};
use trophos_core::bioenergetic::{Community, Parameters, Preset};
use trophos_core::random::Seed;
use trophos_core::web::generators::Generator;
use trophos_core::web::{FoodWeb, Link, Species};

type Result<T> = std::result::Result<T, Box<dyn Error>>;

#[derive(Deserialize)]
struct Job {
    prey: Vec<Vec<usize>>,
    #[serde(rename = "M")]
    masses: Vec<f64>,
    #[serde(rename = "B")]
    biomasses: Vec<f64>,
}

fn main() -> Result<()> {
    let arguments: Vec<_> = std::env::args().skip(1).collect();
    let report = match &arguments[..] {
        [mode] if mode == "job" => time_job(serde_json::from_reader(std::io::stdin())?)?,
        [mode, species] if mode == "niche" => time_niche(species.parse()?)?,
        _ => return Err("give `job`, or `niche` and a number of species".into()),
    };
    println!("{report}");
    Ok(())
}

fn time_job(job: Job) -> Result<Value> {
    let species = (0..job.prey.len()).map(|number| Species::named(number.to_string()));
    let links = (job.prey.iter().enumerate())
        .flat_map(|(consumer, diet)| diet.iter().map(move |&prey| Link::new(consumer, prey)));
    let web = FoodWeb::new(species.collect(), links.collect())?;
    let mut parameters = Preset::AtnrScaled.parameters();
    parameters.body.body_mass = Some(job.masses.into());
    parameters.initial_biomass = job.biomasses.into();
    (parameters.duration, parameters.interval) = (2000.0, 1.0);
    parameters.solver.relative_tolerance = 1e-6;
    parameters.solver.absolute_tolerance = Some(1e-6);
    fastest_run(&web, &parameters)
}

fn time_niche(species: usize) -> Result<Value> {
    let mut generator = Generator::default();
    generator.species = species;
    let mut parameters = Parameters::default();
    parameters.body.mass_ratio = 10.0;
    parameters.feeding.hill_exponent = 1.2.into();
    fastest_run(&generator.generate(Seed::new(1), &|| false)?, &parameters)
}

/// The time covers working out the rates, the integration and the recording of every row.
fn fastest_run(web: &FoodWeb, parameters: &Parameters) -> Result<Value> {
    let (started, mut fastest) = (Instant::now(), Duration::MAX);
    loop {
        let start = Instant::now();
        let mut community = Community::new(web, parameters, Seed::new(1))?;
        let trajectory = black_box(community.simulate(&|| false)?);
        fastest = fastest.min(start.elapsed());
        if started.elapsed() > Duration::from_millis(100) {
            let work = community.work();
            return Ok(json!({
                "seconds": fastest.as_secs_f64(),
                "links": web.links().len(),
                "rows": trajectory.times().len(),
                "derivatives": work.derivatives,
                "steps": work.steps,
                "stiff_steps": work.stiff_steps,
                "final": community.biomass(),
            }));
        }
    }
}
