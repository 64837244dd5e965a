//! The fast engine's speed as a multiple of the reference engine's, on one core.
//!
//! The ratio differs twofold from web to web, with the steps that each takes to settle. So the
//! engines are timed on webs from all along one run.

use std::hint::black_box;
use std::time::{Duration, Instant};

use trophos_core::history::{History, Options};
use trophos_core::web::{Basal, MeasureOptions};
use trophos_core::webworld::{Engine, Parameters, RegionalWeb, Settling, Simd, Webworld};

use super::{grown, is_wanted, on};

const WEBS: usize = 20;
/// The run is looked at after every so many speciations. Not a multiple of [`RECORD_EVERY`], so
/// that the short samples meet their share of the time series.
const SPACING: u64 = 2_005;
/// The default spacing of a time series.
const RECORD_EVERY: u64 = 100;

pub(super) fn run(cases: &[String]) {
    // Allometric webs need the longer sample to meet their share of events that never settle.
    let models = [
        ("standard-efficient", Parameters::standard_efficient(), 55, 25),
        ("allometric", Parameters::allometric(), 40, 75),
    ];
    for (name, parameters, species, speciations) in models {
        if is_wanted(name, cases) {
            compare(name, &webs(&parameters, species), speciations);
        }
    }
}

/// The first webs of seed 1 that have so many species when they are looked at.
fn webs(parameters: &Parameters, species: usize) -> Vec<Webworld> {
    let mut world = grown(parameters, 0, 0);
    let next = || {
        (0..SPACING).for_each(|_| drop(world.speciate().expect("the web can go on")));
        world.clone()
    };
    std::iter::repeat_with(next).filter(|web| web.species_count() >= species).take(WEBS).collect()
}

/// What some speciations took, with their recording.
#[derive(Clone, Copy, Default)]
struct Times {
    all: Duration,
    settled: Duration,
    recording: Duration,
}

impl Times {
    /// Makes one speciation, and records it as a run does by default.
    fn speciate(&mut self, world: &mut Webworld, (history, region): &mut (History, RegionalWeb)) {
        let started = Instant::now();
        let speciation = world.speciate().expect("the web can go on");
        let settling = started.elapsed();
        history.observe((&speciation).into(), region.of(world), false);
        if world.speciations().is_multiple_of(RECORD_EVERY) {
            black_box(region.of(world).measure(&MeasureOptions::default()));
        }
        let whole = started.elapsed();
        self.all += whole;
        self.recording += whole - settling;
        if speciation.settling != Settling::Unsettled {
            self.settled += whole;
        }
    }
}

/// The times of the reference engine and then of each instruction set, and the world at the end.
fn race(start: &Webworld, speciations: usize) -> (Vec<Times>, Webworld) {
    let history =
        || (History::new(&Options::default(), Basal::Any, &start.web()), RegionalWeb::default());
    let (mut reference, mut records, mut guide) = (Times::default(), history(), start.clone());
    for _ in 0..speciations {
        // From the fast engine's state, so that both make the same speciations.
        reference.speciate(&mut on(&guide, Engine::Reference), &mut records);
        guide.speciate().expect("the web can go on");
    }
    let fast = Simd::available().into_iter().map(|simd| {
        let (mut times, mut records) = (Times::default(), history());
        let mut world = on(start, Engine::Fast(simd));
        (0..speciations).for_each(|_| times.speciate(&mut world, &mut records));
        times
    });
    ([reference].into_iter().chain(fast).collect(), guide)
}

fn compare(name: &str, webs: &[Webworld], speciations: usize) {
    let ages = [webs.first(), webs.last()].map(|web| web.map_or(0, Webworld::speciations));
    println!("{name}: timing webs from speciations {} to {}", ages[0], ages[1]);
    let (races, ends): (Vec<_>, Vec<_>) = webs.iter().map(|web| race(web, speciations)).unzip();
    let sum = |count: fn(&Webworld) -> u64| {
        [webs, &ends].map(|worlds| worlds.iter().map(count).sum::<u64>() as f64)
    };
    let gain = |[before, after]: [f64; 2]| after - before;
    let count = gain(sum(Webworld::speciations));
    println!(
        "  {count} speciations of {:.0} steps and {:.0} sweeps from {WEBS} webs of {:.1} species; {} never settled",
        gain(sum(|world| world.work().ecological_steps)) / count,
        gain(sum(|world| world.work().foraging_sweeps)) / count,
        sum(|world| world.species_count() as u64)[0] / WEBS as f64,
        gain(sum(|world| world.work().unsettled)),
    );
    println!("  engine     ms each  recording   ratio  settled alone  worst web  best web");
    let names = ["reference"].into_iter().chain(Simd::available().into_iter().map(Simd::name));
    for (engine, name) in names.enumerate() {
        let total = |engine: usize, part: fn(&Times) -> Duration| {
            races.iter().map(|race| part(&race[engine])).sum::<Duration>().as_secs_f64()
        };
        let ratio = |part| total(0, part) / total(engine, part);
        let by_web = races.iter().map(|race| race[0].all.div_duration_f64(race[engine].all));
        println!(
            "  {name:10} {:7.3} {:10.3} {:7.1} {:14.1} {:10.1} {:9.1}",
            total(engine, |times| times.all) * 1e3 / count,
            total(engine, |times| times.recording) * 1e3 / count,
            ratio(|times| times.all),
            ratio(|times| times.settled),
            by_web.clone().fold(f64::INFINITY, f64::min),
            by_web.fold(0.0, f64::max),
        );
    }
}
