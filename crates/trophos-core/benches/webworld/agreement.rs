//! How often the two engines end a speciation alike, when both start from the same state.

use trophos_core::random::Seed;
use trophos_core::webworld::{Engine, Parameters, ParentChoice, Settling, Speciation, Webworld};

use super::{grown, is_wanted, on};

const COMPARISONS: usize = 1_000;
const MATURE: u64 = 20_000;
const MATURE_SPECIES: usize = 32;

pub(super) fn run(cases: &[String]) {
    println!(
        "web                         species  settled  same extinctions  also within 2 tolerances  largest gap"
    );
    for (name, parameters) in [
        ("allometric", Parameters::allometric()),
        ("standard", Parameters::standard()),
        ("standard-efficient", Parameters::standard_efficient()),
        ("classic", Parameters::classic()),
    ] {
        if is_wanted(name, cases) {
            compare(&format!("{name}, young"), grown(&parameters, 0, 0));
            compare(&format!("{name}, mature"), grown(&parameters, MATURE, MATURE_SPECIES));
        }
    }
    if is_wanted("grid", cases) {
        let mut parameters = Parameters::allometric();
        (parameters.space.rows, parameters.space.columns) = (3, 3);
        // The events that never settle are not compared, and would take most of the time.
        parameters.max_steps = 5_000;
        compare("grid, young", grown(&parameters, 0, 0));
        compare("grid, older", grown(&parameters, MATURE / 4, 0));
    }
    if is_wanted("island", cases) {
        let mut parameters = Parameters::standard();
        parameters.parent_choice = ParentChoice::Uniform;
        let mainland = grown(&parameters, MATURE / 2, 0);
        parameters.resource = 1e4;
        compare(
            "island",
            Webworld::island(&parameters, &mainland, Seed::new(1)).expect("it shares its traits"),
        );
    }
}

fn compare(name: &str, mut world: Webworld) {
    let tolerance = world.parameters().population_tolerance;
    let (mut settled, mut same_extinctions, mut close, mut largest) = (0, 0, 0, 0.0_f64);
    for _ in 0..COMPARISONS {
        let mut twin = on(&world, Engine::Reference);
        let (fast, reference) = (speciate(&mut world), speciate(&mut twin));
        // An event counts if either engine settles it.
        if fast.settling == Settling::Unsettled && reference.settling == Settling::Unsettled {
            continue;
        }
        settled += 1;
        let (ours, theirs) = (populations(&world), populations(&twin));
        if fast.extinctions == reference.extinctions
            && ours.iter().map(|one| &one.0).eq(theirs.iter().map(|one| &one.0))
        {
            let gap = ours
                .iter()
                .zip(&theirs)
                .map(|(a, b)| (a.1 - b.1).abs() / tolerance)
                .fold(0.0, f64::max);
            same_extinctions += 1;
            close += usize::from(gap <= 2.0);
            largest = largest.max(gap);
        }
    }
    let species = world.species_count();
    println!("{name:27} {species:7} {settled:8} {same_extinctions:17} {close:25} {largest:12.2}");
}

fn speciate(world: &mut Webworld) -> Speciation {
    let mut speciation = world.speciate().expect("the web can go on");
    speciation.extinctions.sort();
    speciation
}

/// Each local population, by patch and species.
fn populations(world: &Webworld) -> Vec<((String, String), f64)> {
    let mut populations = Vec::new();
    for (site, web) in world.patches() {
        let local = |one: &trophos_core::web::Species| {
            ((site.name.clone(), one.name.clone()), one.population.unwrap_or(0.0))
        };
        populations.extend(web.species().iter().map(local));
    }
    populations.sort_by(|a, b| a.0.cmp(&b.0));
    populations
}
