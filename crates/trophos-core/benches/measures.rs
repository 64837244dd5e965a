//! What measuring costs, from a Webworld-sized web to the hardest large ones.

use std::collections::BTreeSet;
use std::hint::black_box;
use std::time::{Duration, Instant};

use trophos_core::random::{Seed, Stream};
use trophos_core::web::{Basal, FoodWeb, Link, MeasureOptions, Species};

/// A web with the environment at 0, in which `prey_of` draws one prey for a consumer.
fn web(size: usize, diet: usize, prey_of: impl Fn(usize, &mut Stream) -> usize) -> FoodWeb {
    let mut stream = Stream::new(Seed::new(1));
    let mut species = vec![Species::default(); size];
    for species in &mut species {
        species.population = Some(1.0 + 1000.0 * stream.uniform());
        species.body_size = Some(1.0 + 100.0 * stream.uniform());
        species.traits = (0..10).map(|tenth| (50 * tenth + stream.index(50)) as u16).collect();
    }
    let mut pairs = BTreeSet::from([(size - 1, 0)]);
    for consumer in 1..size {
        pairs.extend((0..diet).map(|_| (consumer, prey_of(consumer, &mut stream))));
    }
    let links = pairs.into_iter().map(|(consumer, prey)| {
        let mut link = Link::new(consumer, prey);
        (link.weight, link.score) = (Some(0.1 + stream.uniform()), Some(stream.uniform()));
        link
    });
    let web = FoodWeb::new(species, links.collect()).and_then(|web| web.with_environment(0));
    web.expect("the links are distinct and within the web")
}

fn time<T>(work: impl Fn() -> T) -> Duration {
    let (start, mut repeats) = (Instant::now(), 0);
    while start.elapsed() < Duration::from_millis(200) {
        black_box(work());
        repeats += 1;
    }
    start.elapsed() / repeats
}

fn main() {
    let mut usual = MeasureOptions::default();
    usual.use_weights = true;
    let mut all = usual.clone();
    (all.similarity, all.path_length, all.motifs) = (true, true, true);

    let mostly_below = |consumer: usize, stream: &mut Stream| stream.index((consumer + 4).min(60));
    let own_half = |consumer: usize, stream: &mut Stream| {
        let half = (consumer + usize::from(stream.index(2000) == 0)) % 2;
        2 + 2 * stream.index(2499) + half
    };
    let webs = [
        ("small", web(60, 3, mostly_below)),
        ("no loops", web(5000, 108, |consumer, stream| stream.index(consumer))),
        ("a chain", web(5000, 1, |consumer, _| (consumer + 1) % 5000)),
        ("one loop", web(5000, 102, |_, stream| stream.index(5000))),
        ("one loop, fed by one link", web(5000, 102, |_, stream| 1 + stream.index(4999))),
        ("one loop of two barely joined halves", web(5000, 103, own_half)),
    ];
    for (name, web) in &webs {
        println!("{name}: {} species, {} links", web.species().len(), web.links().len());
        let pieces = time(|| (web.roles(Basal::Any), web.chain_levels()));
        println!("  roles and chain levels {pieces:.1?}");
        println!("  usual measures {:.1?}", time(|| web.measure(&usual)));
        println!("  all measures {:.1?}", time(|| web.measure(&all)));
    }
}
