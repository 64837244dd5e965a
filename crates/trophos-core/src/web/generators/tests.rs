use proptest::prelude::*;

use super::*;
use crate::web::MeasureOptions;

fn generate(generator: &Generator, seed: u64) -> Result<FoodWeb, GeneratorError> {
    generator.generate(Seed::new(seed), &|| false)
}

fn connectance(web: &FoodWeb) -> f64 {
    web.links().len() as f64 / web.species().len().pow(2) as f64
}

fn mean_connectance(model: Model) -> f64 {
    let connectance_tolerance = Some(1.0);
    let generator = Generator { model, species: 40, connectance_tolerance, ..Default::default() };
    (0..1000).map(|seed| connectance(&generate(&generator, seed).unwrap())).sum::<f64>() / 1000.0
}

#[test]
fn unfiltered_webs_have_the_target_connectance_on_average() {
    for model in [Model::Niche, Model::Cascade] {
        assert!((mean_connectance(model) - 0.15).abs() < 0.005, "{model}");
    }
    // ATNr's breadth is S / (S − 1) times as large, but webs that lack a producer are redrawn.
    assert!((0.13..0.16).contains(&mean_connectance(Model::BoundedNiche)));
    assert!(mean_connectance(Model::WideNiche) > 0.25);
}

#[test]
fn niche_diets_are_unbroken_and_cascade_diets_are_below() {
    let web = generate(&Generator::default(), 3).unwrap();
    for consumer in 0..20 {
        assert!(web.diet(consumer).windows(2).all(|pair| pair[1].prey == pair[0].prey + 1));
    }
    let web = generate(&Generator { model: Model::Cascade, ..Default::default() }, 3).unwrap();
    assert!(web.links().iter().all(|link| link.prey < link.consumer));
}

#[test]
fn a_link_count_is_met_exactly() {
    let web = generate(&Generator { links: Some(47), ..Default::default() }, 1).unwrap();
    assert_eq!(web.links().len(), 47);
}

#[test]
fn an_l_matrix_is_most_efficient_at_the_optimal_ratio() {
    let masses = Some(vec![1.0, 100.0, 20_000.0]);
    let generator = Generator { model: Model::LMatrix, species: 3, masses, ..Default::default() };
    let web = generate(&generator, 0).unwrap();
    let links: Vec<_> = web.links().iter().map(|link| (link.consumer, link.prey)).collect();
    assert_eq!(links, [(1, 0), (2, 1)]);
    assert_eq!(web.links()[0].weight, Some(1.0));
    assert!((web.links()[1].weight.unwrap() - 4.0 * libm::exp(-2.0)).abs() < 1e-15);
    assert_eq!(web.species()[2].body_size, Some(20_000.0));
}

#[test]
fn impossible_requests_name_their_cause() {
    let usual = Generator::default;
    let connected = vec![Rejection::Disconnected];
    let l_matrix = Generator { model: Model::LMatrix, species: 3, ..usual() };
    let cases = [
        (Generator { connectance: Some(0.6), ..usual() }, "below 0.5"),
        (Generator { model: Model::Cascade, connectance: Some(0.49), ..usual() }, "at most 0.475"),
        (Generator { species: 3, ..usual() }, "whole number of links"),
        (Generator { links: Some(9), reject: connected, ..usual() }, "at least 19"),
        (Generator { links: Some(9), connectance: Some(0.1), ..usual() }, "left out"),
        (Generator { model: Model::WideNiche, species: 500, attempts: 50, ..usual() }, "50 missed"),
        (Generator { masses: Some(vec![1.0]), ..l_matrix.clone() }, "a list of 3"),
        (Generator { masses: Some(vec![1.0, 100.0, 1e12]), ..l_matrix }, "no prey"),
    ];
    for (generator, cause) in cases {
        let message = generate(&generator, 0).unwrap_err().to_string();
        assert!(message.contains(cause), "{message}");
    }
}

#[test]
fn the_search_can_be_interrupted() {
    let outcome = Generator::default().generate(Seed::new(0), &|| true);
    assert_eq!(outcome, Err(GeneratorError::Interrupted));
}

proptest! {
    #![proptest_config(crate::seeded(40))]

    #[test]
    fn accepted_webs_obey_every_rule(seed: u64, species in 10..14_usize, model in 0..4_usize) {
        use Rejection::*;
        let model = [Model::Niche, Model::WideNiche, Model::BoundedNiche, Model::Cascade][model];
        let reject = vec![Cannibals, Loops, Isolated, Disconnected, Starving];
        let generator = Generator { model, species, reject, ..Default::default() };
        let web = generate(&generator, seed).unwrap();
        prop_assert_eq!(&web, &generate(&generator, seed).unwrap());
        prop_assert!((connectance(&web) - 0.15).abs() <= 0.01 + 1e-9);
        prop_assert!(web.warnings(&MeasureOptions::default()).is_empty());
        // Peeling off species with no prey left empties a web only if it has no cycle.
        let mut gone = vec![false; species];
        let mut joined: Vec<_> = (0..species).map(|node| node == 0).collect();
        for _ in 0..species {
            for node in 0..species {
                gone[node] = web.diet(node).iter().all(|link| gone[link.prey]);
            }
            for link in web.links() {
                let either = joined[link.consumer] || joined[link.prey];
                (joined[link.consumer], joined[link.prey]) = (either, either);
            }
        }
        prop_assert!(!gone.contains(&false) && !joined.contains(&false));
    }
}
