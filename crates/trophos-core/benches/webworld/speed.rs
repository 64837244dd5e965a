//! The fast engine's speed as a multiple of the reference engine's, on one core.

use std::hint::black_box;
use std::time::{Duration, Instant};

use trophos_core::history::{History, Options};
use trophos_core::web::{Basal, MeasureOptions};
use trophos_core::webworld::{Engine, Parameters, Settling, Simd, Webworld};

use super::{grown, is_wanted, on};

/// The engines take turns after so many speciations, so that a change in the machine's speed
/// affects them alike.
const TURN: u32 = 20;
/// The default spacing of a time series.
const RECORD_EVERY: u64 = 100;
const MATURE: u64 = 100_000;

pub(super) fn run(cases: &[String]) {
    // Allometric webs need the longer sample, to meet their share of events that never settle.
    let webs = [
        ("standard-efficient", Parameters::standard_efficient(), 55, 400),
        ("allometric", Parameters::allometric(), 40, 3_000),
    ];
    for (name, parameters, species, speciations) in webs {
        if is_wanted(name, cases) {
            compare(name, &grown(&parameters, MATURE, species), speciations);
        }
    }
}

/// One engine's records, and what they and its speciations took.
struct Contender {
    name: &'static str,
    history: History,
    settled: Duration,
    unsettled: Duration,
    recording: Duration,
}

impl Contender {
    fn new(name: &'static str, start: &Webworld) -> Self {
        let history = History::new(&Options::default(), Basal::Any, &start.web());
        let none = Duration::ZERO;
        Self { name, history, settled: none, unsettled: none, recording: none }
    }

    /// Makes one speciation, and records it as a run does by default.
    fn speciate(&mut self, world: &mut Webworld) {
        let started = Instant::now();
        let speciation = world.speciate().expect("the web can go on");
        let settling = started.elapsed();
        self.history.observe((&speciation).into(), &world.web(), false);
        if world.speciations().is_multiple_of(RECORD_EVERY) {
            black_box(world.web().measure(&MeasureOptions::default()));
        }
        let whole = started.elapsed();
        self.recording += whole - settling;
        match speciation.settling {
            Settling::Unsettled => self.unsettled += whole,
            _ => self.settled += whole,
        }
    }

    fn total(&self) -> Duration {
        self.settled + self.unsettled
    }
}

fn compare(name: &str, start: &Webworld, speciations: u32) {
    let fast = |simd: Simd| (Contender::new(simd.name(), start), on(start, Engine::Fast(simd)));
    let mut contenders: Vec<_> = Simd::available().into_iter().map(fast).collect();
    let (mut reference, mut guide, mut species) =
        (Contender::new("reference", start), start.clone(), 0);
    for _ in 0..speciations / TURN {
        for _ in 0..TURN {
            // From the fast engine's state, so that both make the same speciations.
            reference.speciate(&mut on(&guide, Engine::Reference));
            guide.speciate().expect("the web can go on");
            species += guide.species_count();
        }
        for (contender, world) in &mut contenders {
            (0..TURN).for_each(|_| contender.speciate(world));
        }
    }

    let (work, before, count) = (guide.work(), start.work(), f64::from(speciations));
    println!(
        "{name}: {speciations} speciations from a web of {} species (mean {:.1}), of {:.0} steps each; {} never settled",
        start.species_count(),
        species as f64 / count,
        (work.ecological_steps - before.ecological_steps) as f64 / count,
        work.unsettled - before.unsettled,
    );
    println!(
        "  engine     ms a speciation  of which recording   ratio  ratio, settled events alone"
    );
    for contender in
        [&reference].into_iter().chain(contenders.iter().map(|(contender, _)| contender))
    {
        println!(
            "  {:10} {:15.3} {:19.3} {:7.1} {:28.1}",
            contender.name,
            contender.total().as_secs_f64() * 1e3 / count,
            contender.recording.as_secs_f64() * 1e3 / count,
            reference.total().div_duration_f64(contender.total()),
            reference.settled.div_duration_f64(contender.settled),
        );
    }
}
