//! Levels in the cases that commonly go wrong.

use super::{assert_levels, assert_measures, assert_undefined, weighted};
use crate::web::zoo::web;
use crate::web::{MeasureOptions, Warning};

fn strings(names: &[&str]) -> Vec<String> {
    names.iter().map(ToString::to_string).collect()
}

#[test]
fn a_cut_off_loop_has_no_levels_and_is_named() {
    let web = web("P:; a: P; x: y; y: x");
    assert_eq!(web.chain_levels(), [Some(1), Some(2), None, None]);
    assert_eq!(web.prey_averaged_levels(false), [Some(1.0), Some(2.0), None, None]);
    let options = MeasureOptions::default();
    assert_undefined(&web.measure(&options), &["mean_chain_level", "max_prey_averaged_level"]);
    let warnings = web.warnings(&options);
    assert_eq!(warnings, [Warning::NoChainToBase(strings(&["x", "y"]))]);
    assert!(warnings[0].to_string().contains("undefined for `x`, `y`,"));
}

#[test]
fn feeding_partly_on_a_cut_off_loop_leaves_only_a_chain_level() {
    let web = web("P:; x: y; y: x; z: P=1 x=0");
    assert_eq!(web.chain_levels()[3], Some(2));
    assert_eq!(web.prey_averaged_levels(false)[3], None);
    let warnings = web.warnings(&MeasureOptions::default());
    assert_eq!(warnings[1], Warning::NoPreyAveragedLevel(strings(&["z"])));
    assert_eq!(web.prey_averaged_levels(true)[3], Some(2.0), "a link of no weight gives no food");
}

#[test]
fn mutual_predation_that_reaches_a_producer_is_finite() {
    // x = 1 + (1 + y) / 2 and y = 1 + x.
    let web = web("P:; x: P y; y: x");
    assert_levels(&web.prey_averaged_levels(false), [1.0, 4.0, 5.0].into_iter());
    assert_eq!(web.warnings(&MeasureOptions::default()), []);
}

#[test]
fn a_fractional_level_is_passed_up() {
    let levels = web("P:; a: P; b: P a; c: b").prey_averaged_levels(false);
    assert_eq!(levels, [1.0, 2.0, 2.5, 3.5].map(Some));
}

#[test]
fn an_omnivore_can_have_a_whole_level() {
    let rows = web("P:; a: P; b: a; c: P b").measure_species(&MeasureOptions::default());
    assert_eq!(rows[3].prey_averaged_level, Some(3.0));
    assert_eq!(
        rows.iter().map(|row| row.omnivore).collect::<Vec<_>>(),
        [false, false, false, true]
    );
}

#[test]
fn a_plant_that_eats_only_itself_draws_a_warning() {
    let web = web("P: P; a: P");
    assert!(web.producers().is_empty());
    let warnings = web.warnings(&MeasureOptions::default());
    assert_eq!(warnings[0], Warning::EatsOnlyItself(strings(&["P"])));
    assert!(warnings[0].to_string().contains("`P`; if it is a plant"));

    let options = MeasureOptions { ignore_cannibal_links: true, ..MeasureOptions::default() };
    assert_eq!(web.warnings(&options), []);
    assert_measures(&web.measure(&options), &[("links", 1.0), ("mean_chain_level", 1.5)]);
}

#[test]
fn a_cannibal_is_its_own_prey() {
    // a = 1 + (0 + a) / 2, and with weights a = 1 + a / 5.
    let web = web("resource:; a: resource=4 a=1");
    assert_eq!(web.prey_averaged_levels(false), [Some(0.0), Some(2.0)]);
    assert_eq!(web.prey_averaged_levels(true), [Some(0.0), Some(1.25)]);
}

#[test]
fn beside_an_environment_a_species_without_prey_is_starving() {
    let web = web("resource: a; a: resource; b:");
    assert_eq!(web.chain_levels(), [Some(0), Some(1), None]);
    assert_eq!(web.prey_averaged_levels(false), [Some(0.0), Some(1.0), None]);
}

#[test]
fn a_faint_link_to_the_base_loses_no_accuracy_and_a_vanishing_one_gives_no_level() {
    // With a share s of x's food from P, x = 2 / s.
    let levels = web("P:; x: P=1e-8 y=0.99999999; y: x=1").prey_averaged_levels(true);
    assert_levels(&levels, [1.0, 2e8, 2e8 + 1.0].into_iter());
    for weight in ["1e-16", "1e-320", "0"] {
        let web = web(&format!("P:; x: P={weight} y=1; y: x=1"));
        assert_eq!(web.prey_averaged_levels(true), [Some(1.0), None, None]);
        assert_eq!(web.warnings(&weighted()), [Warning::NoPreyAveragedLevel(strings(&["x", "y"]))]);
    }
}

#[test]
fn unusable_weights_count_alike_with_a_warning() {
    for diet in ["P=3 a", "P=3 a=-1", "P=3 a=NaN", "P=3 a=inf", "P=0 a=0"] {
        let web = web(&format!("P:; a: P; b: {diet}"));
        assert_eq!(web.prey_averaged_levels(true)[2], Some(2.5), "{diet}");
        assert_eq!(web.warnings(&weighted()), [Warning::UnusableWeights(strings(&["b"]))]);
    }
    assert_eq!(web("P:; a: P; b: P=1e308 a=1e308").prey_averaged_levels(true)[2], Some(2.5));
}

#[test]
fn a_long_list_of_names_is_cut_short() {
    let warning = Warning::NoChainToBase((0..25).map(|number| number.to_string()).collect());
    assert!(warning.to_string().contains("`19` and 5 more,"));
}
