//! Large webs with known levels, which take each route through the solver.

use super::{assert_levels, assert_measures};
use crate::web::zoo::numbered;
use crate::web::{FoodWeb, MeasureOptions};

#[test]
fn a_chain_deeper_than_the_call_stack() {
    let size = 100_000;
    let web = numbered(size, (1..size).map(|prey| (prey - 1, prey)));
    let expected = [("max_chain_level", 1e5), ("max_prey_averaged_level", 1e5)];
    assert_measures(&web.measure(&MeasureOptions::default()), &expected);
}

#[test]
fn a_long_ring_fed_at_one_point() {
    // x₁ = 1 + (1 + x₁ + n − 1) / 2, so x₁ = n + 2.
    let ring = 20_000;
    let links = (1..=ring).map(|node| (node, node - 1)).chain([(1, ring)]);
    let expected = (0..ring + 1).map(|node| if node == 0 { 1.0 } else { (ring + 1 + node) as f64 });
    assert_levels(&numbered(ring + 1, links).prey_averaged_levels(false), expected);
}

#[test]
fn a_ladder_of_mutual_predators() {
    // A level is 1 + the mean time for a random walk to reach the plant: k (2n − k) from rung k.
    let rungs = 3000;
    let links = (1..=rungs).map(|k| (k, k - 1)).chain((1..rungs).map(|k| (k, k + 1)));
    let expected = (0..rungs + 1).map(|k| (1 + k * (2 * rungs - k)) as f64);
    assert_levels(&numbered(rungs + 1, links).prey_averaged_levels(false), expected);
}

/// One loop in which each species eats ten others, and the first `grazers` also eat a plant.
fn tangle(size: usize, grazers: usize) -> FoodWeb {
    let predation = (0..size)
        .flat_map(|node| (1..=10).map(move |step| (node, (node + step * step * 3 - 2) % size)));
    numbered(size + 1, predation.chain((0..grazers).map(|node| (node, size))))
}

#[test]
fn a_giant_loop_obeys_the_definition_however_it_is_fed() {
    // x = 1 + (1 + 10 x) / 11.
    assert_levels(
        &tangle(5000, 5000).prey_averaged_levels(false)[..5000],
        [12.0; 5000].into_iter(),
    );
    for grazers in [1, 300] {
        let web = tangle(600, grazers);
        let levels = web.prey_averaged_levels(false);
        let defined = (0..600).map(|node| {
            let prey = web.diet(node).iter().map(|link| levels[link.prey].unwrap());
            1.0 + prey.sum::<f64>() / web.diet(node).len() as f64
        });
        assert_levels(&levels[..600], defined);
    }
    assert!(tangle(5000, 0).prey_averaged_levels(false)[..5000].iter().all(Option::is_none));
}
