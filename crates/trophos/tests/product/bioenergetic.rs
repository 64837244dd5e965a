//! Bio-energetic studies and `trophos generate`, as a user runs them.

use serde_json::{Value, json};

use crate::desk::Desk;

const POND: &str = "predator,prey\nsnail,algae\n=carp,snail\n";

impl Desk {
    fn succeed(&self, arguments: &str) -> String {
        let outcome = self.run(arguments);
        assert_eq!(outcome.status, 0, "{}", outcome.remarks);
        outcome.remarks
    }
}

#[test]
fn each_printed_preset_runs_as_the_preset_does() {
    let names = "bioenergetic befw befw-nutrients end end-classic end-temperature atnr-scaled \
                 atnr-unscaled atnr-nutrients";
    for name in names.split(' ') {
        let printed = Desk::with(&[]).run(&format!("presets {name}")).output;
        let desk = Desk::with(&[("study.toml", &printed)]);
        for (study, out) in [(name, "a"), ("study.toml", "b")] {
            desk.succeed(&format!("run {study} --seed 1 --set summaries_only=true --out {out}"));
        }
        assert_eq!(desk.read("a/summary.csv"), desk.read("b/summary.csv"));
        assert!(desk.numbers("a/summary.csv", "solver_steps")[0] > 10.0, "{name}");
    }
}

#[test]
fn a_replicate_keeps_its_web_over_a_sweep_whatever_the_threads() {
    let desk = Desk::with(&[]);
    let study = "run bioenergetic --seed 3 --replicates 2 --set duration=20 \
                 --set sweep.carrying_capacity=[1,2]";
    let webs = |options: &str, out: &str| {
        desk.succeed(&format!("{study} {options} --out {out}"));
        let web = |index| desk.read(&format!("{out}/replicates/000{index}/initial_links.csv"));
        [web(0) == web(1), web(0) == web(2)]
    };
    assert_eq!(webs("--threads 1", "one"), [true, false]);
    assert_eq!(webs("--threads 2", "two"), [true, false]);
    assert_eq!(webs("--set redraw=each-point", "all"), [false, false]);
    assert_eq!(webs("--set redraw=never", "none"), [true, true]);
    for file in ["summary.csv", "replicates/0003/biomass.csv"] {
        assert_eq!(desk.read(&format!("one/{file}")), desk.read(&format!("two/{file}")));
    }
}

#[test]
fn a_web_and_its_rates_come_from_files() {
    let study = r#"
        preset = "end"
        web.file = "pond.csv"
        [bioenergetic]
        duration = 4
        initial_biomass = { file = "traits.csv", column = "Start" }
        body.body_mass = { file = "traits.csv" }
        feeding.carnivory_efficiency = { file = "diet.tsv" }
        layers.refuge.pairs = { file = "cover.csv" }
        [record]
        json = true
        flows = true"#;
    let desk = Desk::with(&[
        ("in/study.toml", study),
        ("in/pond.csv", POND),
        (
            "in/traits.csv",
            "\u{feff}Species;Body mass;Start\r\nalgae;1;0,5\r\nsnail;16;0,25\r\n=carp;81;0\r\n",
        ),
        ("in/diet.tsv", "prey\tconsumer\te\nsnail\t=carp\t0.7\n"),
        ("in/cover.csv", "actor,target\nalgae,snail\n"),
    ]);
    assert!(desk.succeed("run in/study.toml --out run").contains("producers: `algae`"));
    let file = |name: &str| format!("run/replicates/0000/{name}");
    assert_eq!(desk.column(&file("populations.csv"), "species"), ["snail", "algae", "'=carp"]);
    assert_eq!(desk.column(&file("populations.csv"), "fate"), ["alive", "alive", "absent"]);
    assert_eq!(desk.column(&file("populations.csv"), "extinction_time"), ["", "", "0"]);
    assert_eq!(desk.numbers(&file("flows.csv"), "time"), [3.0, 3.0, 3.0, 4.0, 4.0, 4.0]);
    assert_eq!(desk.column(&file("non_trophic_links.csv"), "target"), ["snail"]);

    let saved: Value = serde_json::from_str(&desk.read(&file("simulation.json"))).unwrap();
    assert_eq!((&saved["t"][4], &saved["B"][1][0]), (&json!(4.0), &json!(0.5)));
    assert_eq!(saved["p"]["A"], json!([[0, 0, 1], [1, 0, 0], [0, 0, 0]]));
    assert_eq!(saved["p"]["efficiency"][0][2], 0.7);
    assert_eq!((&saved["p"]["x"][0], &saved["p"]["Γh"]), (&json!(0.157), &json!(0.25)));
    let measured: Value = serde_json::from_str(&desk.run("measure --json run").output).unwrap();
    assert_eq!(measured["producers"], json!(["algae"]));

    // The run folder has its own copies.
    std::fs::remove_dir_all(desk.0.path().join("in")).unwrap();
    desk.succeed("resume run --replicates 2");
    assert_eq!(desk.numbers("run/summary.csv", "richness"), [2.0, 2.0]);
}

#[test]
fn an_evolved_web_brings_its_body_sizes_and_a_run_can_be_taken_up() {
    let desk = Desk::with(&[]);
    desk.succeed("run allometric --seed 1 --set speciations=300 --out evolved");
    desk.succeed("run bioenergetic --seed 1 --set duration=5 --from evolved --out first");
    desk.succeed("run bioenergetic --seed 2 --set duration=5 --from first --out second");
    let [first, second] =
        ["first", "second"].map(|run| format!("{run}/replicates/0000/populations.csv"));
    let sizes = desk.numbers("evolved/replicates/0000/species.csv", "body_size");
    assert!(sizes.len() > 3);
    assert_eq!(desk.numbers(&first, "body_mass"), sizes[1..]);
    assert_eq!(desk.numbers(&second, "body_mass"), sizes[1..]);
    assert_eq!(desk.numbers(&second, "initial_biomass"), desk.numbers(&first, "final_biomass"));
}

#[test]
fn the_final_state_is_analysed() {
    let desk = Desk::with(&[("pond.csv", POND)]);
    desk.succeed(
        "run end --seed 1 --set file=pond.csv --set local_stability=true --set removal_orders=5 \
         --set removal_robustness=true --set single_deletions=true --set simulated_resistance=true \
         --out run",
    );
    assert!(desk.numbers("run/summary.csv", "resilience")[0] < 0.0);
    assert!(desk.numbers("run/summary.csv", "removal_robustness")[0] >= 1.0);
    let deletions = "run/replicates/0000/deletions.csv";
    assert_eq!(desk.numbers(deletions, "secondary_extinctions"), [1.0, 2.0, 0.0]);
    let populations = "run/replicates/0000/populations.csv";
    assert!(desk.numbers(populations, "resistance")[2] < 0.0);
    assert_eq!(desk.column("run/replicates/0000/jacobian.csv", "sensitivity").len(), 9);
}

#[test]
fn a_solver_failure_fails_its_replicate_alone() {
    let desk = Desk::with(&[]);
    let outcome =
        desk.run("run bioenergetic --set duration=50 --set sweep.step_limit=[3,100000] --out run");
    assert_eq!(outcome.status, 1);
    let richness = desk.column("run/summary.csv", "richness");
    assert!(richness[0].is_empty() && !richness[1].is_empty());
    assert!(desk.read("run/summary.csv").contains("3 steps did not reach time 50"));
}

#[test]
fn bad_input_stops_a_study_before_it_starts() {
    let desk = Desk::with(&[
        ("pond.csv", POND),
        ("ring.csv", "predator,prey\na,b\nb,a\n"),
        ("bare.csv", "0,0\n1,0\n"),
        ("twice.csv", "species,value\nsnail,1\nsnail,2\n"),
        ("wide.csv", "species,a,b\nsnail,1,2\n"),
    ]);
    let cases = [
        ("bioenergetic --set file=ring.csv", "no producer"),
        ("bioenergetic --set file=bare.csv", "set `web.predators`"),
        ("bioenergetic --set file=pond.csv --set species=30", "its own species"),
        ("bioenergetic --set connectance=0.7", "`web.generator.connectance` is 0.7"),
        ("bioenergetic --set model=wide-niche --set species=400 --set attempts=9", "9 missed"),
        ("bioenergetic --set initial_biomass=[1,2]", "a list of 20"),
        ("bioenergetic --set body_mass=-1", "`bioenergetic.body.body_mass` is -1"),
        ("end-temperature --set temperature=2", "at a `temperature` of 2 kelvin"),
        ("bioenergetic --set window=2001", "no longer than the `duration`"),
        ("bioenergetic --set interval=1e-9", "fit in memory"),
        ("end --set file=pond.csv --set mortality={file='twice.csv'}", "twice.csv, line 3"),
        ("end --set file=pond.csv --set mortality={file='wide.csv'}", "there are: a, b"),
    ];
    for (study, cause) in cases {
        let outcome = desk.run(&format!("run {study} --out run"));
        assert!(outcome.status == 2 && outcome.remarks.contains(cause), "{}", outcome.remarks);
        assert!(!desk.0.path().join("run").exists());
    }
}

#[test]
fn generated_webs_read_back_and_repeat() {
    let desk = Desk::with(&[]);
    for model in ["niche", "wide-niche", "bounded-niche", "cascade", "l-matrix"] {
        let command = format!("generate {model} --species 12 --links 24 --seed 4");
        desk.succeed(&format!("{command} --out {model}.csv"));
        assert_eq!(desk.run(&command).output, desk.read(&format!("{model}.csv")));
        let measured = desk.run(&format!("measure --json {model}.csv")).output;
        let measured: Value = serde_json::from_str(&measured).unwrap();
        assert_eq!(
            [&measured["species"], &measured["links"]].map(Value::as_f64),
            [Some(12.0), Some(24.0)]
        );
    }
    let cases = [
        ("niche --out niche.csv", "exists"),
        ("niche --connectance 0.6", "--connectance is 0.6"),
        ("niche --species 3", "--tolerance"),
        ("niche --producers 3", "l-matrix"),
        ("l-matrix --masses 1,-2", "--masses is -2"),
    ];
    for (arguments, cause) in cases {
        let outcome = desk.run(&format!("generate {arguments}"));
        assert!(outcome.status == 2 && outcome.remarks.contains(cause), "{}", outcome.remarks);
    }
}
