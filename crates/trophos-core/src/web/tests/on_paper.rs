//! Small webs whose measures were worked out from the definitions.

use super::{assert_measures, assert_undefined, everything, names, weighted};
use crate::web::zoo::{assemble, awkward, web};
use crate::web::{Basal, FoodWeb, Link, MeasureOptions, Measures, Role, Species};

/// Two like grazers, an omnivore and a top predator, with everything that Webworld records.
fn evolved() -> FoodWeb {
    let bare = web("resource:; a: resource=1; b: resource=1; c: resource=0.5 a=0.3 b=0.2; d: c=1");
    let records = [
        (1e5, 1.0, [7, 8]),
        (100.0, 2.0, [1, 2]),
        (50.0, 2.0, [1, 3]),
        (8.0, 2.0, [1, 2]),
        (2.0, 16.0, [4, 5]),
    ];
    let species =
        bare.species().iter().zip(records).map(|(species, (population, size, traits))| {
            let (population, body_size) = (Some(population), Some(size));
            Species { population, body_size, traits: traits.to_vec(), ..species.clone() }
        });
    let scores = [1.0, 2.0, 3.0, 4.0, 5.0, 9.0].map(Some);
    let links = bare.links().iter().zip(scores).map(|(&link, score)| Link { score, ..link });
    assemble(species.collect(), links.collect(), bare.environment())
}

#[test]
fn structure_of_an_evolved_web() {
    let expected = [
        ("species", 5.0),
        ("links", 6.0),
        ("link_density", 1.2),
        ("connectance", 0.24),
        ("undirected_connectance", 0.6),
        ("basal_fraction", 0.75),
        ("intermediate_fraction", 0.0),
        ("top_fraction", 0.25),
        ("omnivore_fraction", 0.25),
        ("mean_chain_level", 1.25),
        ("max_chain_level", 2.0),
        ("mean_prey_averaged_level", 1.5),
        ("max_prey_averaged_level", 2.5),
        // 2/3 at the resource, 1 at each grazer, 1/3 at the omnivore and 0 at the top.
        ("local_clustering", 0.6),
        ("local_clustering_consumers", 7.0 / 12.0),
        ("global_clustering", 6.0 / 11.0),
        ("trophic_species", 4.0),
        ("trophic_links", 4.0),
        ("trophic_basal_fraction", 2.0 / 3.0),
        ("trophic_mean_prey_averaged_level", 5.0 / 3.0),
    ];
    assert_measures(&evolved().measure(&weighted()), &expected);
}

#[test]
fn attributes_of_an_evolved_web() {
    let measures = evolved().measure(&weighted());
    let expected = [
        ("mean_population", 40.0),
        ("mean_body_size", 5.5),
        ("total_biomass", 348.0),
        // Log sizes 1, 1, 1, 4 against levels 1, 1, 1.5, 2.5.
        ("size_level_correlation", 3.0 / (6.75_f64 * 1.5).sqrt()),
        ("larger_predator_fraction", 1.0 / 3.0),
        ("trait_overlap_level_1", 2.0 / 3.0),
        ("mean_score", 4.0),
        ("max_score", 9.0),
        ("mean_resource_score", 2.0),
        ("max_resource_score", 3.0),
    ];
    assert_measures(&measures, &expected);
    assert_undefined(&measures, &["trait_overlap_level_2", "trait_overlap_level_3"]);
}

#[test]
fn the_two_readings_of_basal() {
    use Role::{Environment, Intermediate, Top};
    let (web, basal) = (evolved(), Role::Basal);
    assert_eq!(web.roles(Basal::Any), [Environment, basal, basal, basal, Top]);
    assert_eq!(web.roles(Basal::Only), [Environment, basal, basal, Intermediate, Top]);
    let measures = web.measure(&MeasureOptions { basal: Basal::Only, ..weighted() });
    assert_measures(&measures, &[("basal_fraction", 0.5), ("intermediate_fraction", 0.25)]);
}

#[test]
fn a_field_web() {
    let web = web("alga:; snail: alga fish; fish: snail fish alga; heron: fish; rock:");
    assert_eq!(web.producers(), ["alga", "rock"]);
    let measures = web.measure(&everything());
    let expected = [
        ("cannibal_links", 1.0),
        ("cannibal_fraction", 0.2),
        ("loop_fraction", 0.4),
        ("basal_fraction", 0.4),
        ("top_fraction", 0.2),
        // Prey number 0, 2, 3, 1, 0, and predators 2, 1, 3, 0, 0.
        ("mean_generality", 2.0),
        ("generality_sd", 1.0),
        ("normalised_generality_sd", 1.7_f64.sqrt() / 1.2),
        ("mean_vulnerability", 2.0),
        ("vulnerability_sd", 1.0),
        ("normalised_vulnerability_sd", 1.7_f64.sqrt() / 1.2),
        ("mean_path_length", 8.0 / 6.0),
        // Alga with snail 1/4 and with fish 1/3; snail with fish 1/2; heron with those 1/3, 1/6.
        ("mean_similarity", 19.0 / 120.0),
        ("mean_max_similarity", 1.0 / 3.0),
    ];
    assert_measures(&measures, &expected);
    assert_undefined(&measures, &["mean_population", "total_biomass", "trait_overlap_level_1"]);

    let rows = web.degree_distribution(&weighted());
    let rows: Vec<_> =
        rows.iter().map(|row| [row.by_prey, row.by_predators, row.by_total]).collect();
    assert_eq!(rows, [[2, 2, 1], [1, 1, 1], [1, 1, 1], [1, 1, 1], [0; 3], [0; 3], [0, 0, 1]]);
}

pub(super) const MOTIFS: [(&str, &str); 13] = [
    ("motif_chain", "a: b; b: c"),
    ("motif_omnivory", "a: b c; b: c"),
    ("motif_loop", "a: b; b: c; c: a"),
    ("motif_exploitative_competition", "a: c; b: c"),
    ("motif_apparent_competition", "a: b c"),
    ("motif_mutual_one_eats", "a: b c; b: a"),
    ("motif_mutual_one_eaten", "a: b; b: a; c: a"),
    ("motif_mutual_both_eat", "a: b c; b: a c"),
    ("motif_mutual_both_eaten", "a: b; b: a; c: a b"),
    ("motif_mutual_loop", "a: b c; b: a; c: b"),
    ("motif_two_mutual", "a: b c; b: a; c: a"),
    ("motif_two_mutual_closed", "a: b c; b: a c; c: a"),
    ("motif_three_mutual", "a: b c; b: a c; c: a b"),
];

#[test]
fn each_motif_is_itself_and_no_other() {
    for (motif, diets) in MOTIFS {
        let expected = MOTIFS.map(|(name, _)| (name, f64::from(name == motif)));
        assert_measures(&web(diets).measure(&everything()), &expected);
    }
}

#[test]
fn like_species_merge_but_the_environment_does_not() {
    assert_eq!(evolved().trophic_web().links(), web("r:; g: r; c: r g; d: c").links());
    assert_eq!(names(&evolved().trophic_web()), ["resource", "a + b", "c", "d"]);
    let trophic = web("a:; b:; resource:").trophic_web();
    assert_eq!((names(&trophic), trophic.environment()), (vec!["a + b", "resource"], Some(1)));
}

#[test]
fn faint_links_and_their_species_go_unobserved() {
    let full = web("lone:; faint: a=0.1; resource:; a: resource=0.9; b: a");
    assert_eq!(full.observed(0.0), full);
    assert_eq!(full.observed(0.1), web("a: resource=0.9; b: a"));
    assert_eq!(names(&full.observed(0.9)), ["a", "resource", "b"]);
    let options = MeasureOptions { observation_threshold: 0.1, ..weighted() };
    assert_measures(&full.measure(&options), &[("species", 3.0), ("links", 2.0)]);
    assert_eq!(full.measure_species(&options).len(), 3);
}

#[test]
fn awkward_webs_give_the_same_names_and_nothing_but_finite_values() {
    for options in [MeasureOptions::default(), everything()] {
        let expected = Measures::names(&options);
        assert_eq!(
            expected.iter().collect::<std::collections::BTreeSet<_>>().len(),
            expected.len()
        );
        for (case, web) in awkward() {
            let (names, values): (Vec<_>, Vec<_>) = web.measure(&options).iter().unzip();
            assert_eq!(names, expected, "{case}");
            assert!(values.iter().flatten().all(|value| (0.0..100.0).contains(value)), "{case}");
            assert_eq!(web.measure_species(&options).len(), web.species().len(), "{case}");
        }
    }
    let measures = web("resource:").measure(&everything());
    assert_measures(&measures, &[("species", 1.0), ("links", 0.0), ("connectance", 0.0)]);
    assert_undefined(&measures, &["undirected_connectance", "basal_fraction", "max_chain_level"]);
}
