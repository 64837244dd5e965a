//! `trophos run`: its folder, its replicates and its sweeps.

use trophos::webworld::Simd;

use crate::desk::Desk;

const SHORT: &str = "run allometric --seed 1 --set speciations=120 --set final_window=50";
/// Worlds that take almost no time.
const TINY: &str = "run classic --seed 1 --set speciations=12 --set trait_pool=40";

#[test]
fn the_summary_is_the_mean_of_the_final_window_and_the_final_web_reads_back() {
    let desk = Desk::with(&[]);
    let output = desk.ok(&format!("{SHORT} --set record_every=1 --out web"));
    assert!(output.contains("mean_chain_level") && output.contains("summary.csv"));
    let series = "web/replicates/0000/timeseries.csv";
    assert_eq!(desk.numbers(series, "speciation"), (0..=120).map(f64::from).collect::<Vec<_>>());
    let measured: serde_json::Value =
        serde_json::from_str(&desk.ok("measure --json web/replicates/0000")).unwrap();
    for name in ["species", "link_density", "mean_prey_averaged_level", "trophic_links"] {
        let values = desk.numbers(series, name);
        let mean = values[71..].iter().sum::<f64>() / 50.0;
        assert!((desk.numbers("web/summary.csv", name)[0] - mean).abs() < 1e-9, "{name}");
        assert_eq!(measured[name].as_f64(), Some(values[120]), "{name}");
    }
    let manifest: serde_json::Value = serde_json::from_str(&desk.read("web/run.json")).unwrap();
    assert_eq!(
        (&manifest["seed"], &manifest["study"]["webworld"]["efficiency"]),
        (&1.into(), &0.3.into())
    );
}

#[test]
fn threads_instruction_sets_and_shards_change_no_byte() {
    let desk = Desk::with(&[]);
    let study = format!("{SHORT} --replicates 3");
    desk.ok(&format!("{study} --threads 1 --out one"));
    for simd in Simd::available().into_iter().map(Simd::name) {
        desk.ok(&format!("{study} --threads 2 --simd {simd} --out {simd}"));
        desk.assert_same_tables("one", simd);
    }
    let shards = [1, 2].map(|shard| desk.start(&format!("{study} --shard {shard}/2 --out shared")));
    assert!(shards.into_iter().all(|mut shard| shard.wait().unwrap().success()));
    desk.assert_same_tables("one", "shared");
    desk.refuses(&format!("{study} --set resource=5 --shard 1/2 --out shared"), &["another study"]);
}

#[test]
fn the_summary_waits_for_the_last_shard() {
    let desk = Desk::with(&[]);
    let study = "run classic --set speciations=12 --replicates 5 --out run --shard";
    assert!(desk.ok(&format!("{study} 2/2")).contains("once the others finish 3 replicates"));
    assert!(!desk.path("run/summary.csv").exists());
    desk.ok(&format!("{study} 1/2"));
    assert_eq!(desk.column("run/summary.csv", "replicate"), ["0", "1", "2", "3", "4"]);
}

#[test]
fn the_reference_engine_grows_the_same_species() {
    let desk = Desk::with(&[]);
    for engine in ["fast", "reference"] {
        desk.ok(&format!("{SHORT} --engine {engine} --out {engine}"));
    }
    let [fast, reference] = ["fast", "reference"]
        .map(|run| desk.column(&format!("{run}/replicates/0000/species.csv"), "traits"));
    assert!(fast.len() > 3 && fast == reference);
    assert!(desk.run("resume reference").remarks.contains("reference engine"));
}

#[test]
fn a_drawn_seed_is_printed_and_repeats_the_run_in_a_fresh_folder() {
    let desk = Desk::with(&[]);
    let remarks = desk.run("run classic --set speciations=30").remarks;
    let seed = remarks.lines().next().unwrap().rsplit("seed ").next().unwrap();
    desk.ok(&format!("run classic --set speciations=30 --seed {seed}"));
    desk.assert_same_tables("trophos-classic", "trophos-classic-2");
}

#[test]
fn results_are_never_overwritten() {
    let desk = Desk::with(&[("notes/mine.txt", "keep"), ("file", "keep")]);
    std::fs::create_dir(desk.path("empty")).unwrap();
    desk.ok(&format!("{TINY} --out empty"));
    let before = desk.tables("empty");
    for folder in ["empty", "notes", "file"] {
        desk.refuses(
            &format!("{TINY} --set resource=10 --out {folder}"),
            &[folder, "never overwritten"],
        );
    }
    assert_eq!((desk.tables("empty"), desk.path("notes").read_dir().unwrap().count()), (before, 1));
    desk.refuses("resume notes", &["no run.json"]);
}

#[test]
fn an_extended_run_equals_one_that_was_so_large_from_the_start() {
    let desk = Desk::with(&[]);
    desk.ok(&format!("{SHORT} --replicates 2 --out whole"));
    desk.ok(&format!("{SHORT} --set speciations=30 --out grown"));
    // The new windows overlap the old ones.
    desk.ok("resume grown --set speciations=105");
    desk.ok("resume grown --set speciations=120 --replicates 2");
    desk.assert_same_tables("whole", "grown");
    desk.refuses("resume grown --set speciations=100", &["at least 120"]);
    desk.refuses(
        "resume grown --replicates 3 --set competition=0.5",
        &["cannot change `webworld.competition`"],
    );
    desk.ok("resume grown");
    desk.assert_same_tables("whole", "grown");
}

#[test]
fn a_run_can_start_from_the_final_state_of_another() {
    let desk = Desk::with(&[]);
    desk.ok(&format!("{SHORT} --replicates 2 --out first"));
    let species =
        |run: &str, replicate| desk.read(&format!("{run}/replicates/000{replicate}/species.csv"));
    desk.ok("run allometric --from first --replicates 3 --set speciations=0 --out same");
    assert_eq!(
        [0, 1, 2].map(|number| species("same", number)),
        [0, 1, 0].map(|number| species("first", number))
    );

    desk.ok("run allometric --from first/replicates/0001 --set speciations=0 --set resource=5e4 --out cut");
    let biomass = |run: &str| {
        *desk.numbers(&format!("{run}/timeseries.csv"), "total_biomass").last().unwrap()
    };
    let ratio = biomass("cut/replicates/0000") / biomass("first/replicates/0001");
    assert!((0.45..0.55).contains(&ratio), "{ratio}");

    desk.refuses(
        "run allometric --from first --set trait_pool=99",
        &["trait_pool` is 99", "must be 500"],
    );
    std::fs::remove_dir_all(desk.path("first")).unwrap();
    desk.ok("resume cut --set speciations=10 --replicates 2");
    assert_eq!(desk.numbers("cut/summary.csv", "speciations_done"), [10.0, 10.0]);
}

#[test]
fn a_sweep_crosses_its_keys_and_each_point_keeps_its_own_draws() {
    let desk = Desk::with(&[]);
    let range = "sweep.resource={from=1e3,to=1e5,points=3,scale='log'}";
    desk.ok(&format!(
        "{TINY} --replicates 2 --set sweep.competition=[0.5,0.7] --set {range} --out all"
    ));
    assert!(desk.read("all/summary.csv").starts_with("competition,resource,replicate,species,"));
    assert_eq!(
        desk.numbers("all/summary.csv", "resource")[..7],
        [1e3, 1e3, 1e4, 1e4, 1e5, 1e5, 1e3]
    );
    desk.ok(&format!("{TINY} --set sweep.resource=[1e4] --set sweep.competition=[0.7] --out one"));
    let folder = &desk.column("all/summary.csv", "folder")[8];
    desk.assert_same_tables(&format!("all/{folder}"), "one/replicates/0000");

    let species = desk.numbers("all/summary.csv", "species");
    let means = desk.read("all/means.csv");
    let first: Vec<_> = means.lines().nth(1).unwrap().split(',').collect();
    assert_eq!(first[..4], ["0.5", "1000", "species", "2"]);
    let (mean, deviation) =
        ((species[0] + species[1]) / 2.0, (species[0] - species[1]).abs() / 2_f64.sqrt());
    // With one degree of freedom, Student's t is 12.706.
    let margin = 12.706 * deviation / 2_f64.sqrt();
    for (cell, expected) in first[4..].iter().zip([mean, deviation, mean - margin, mean + margin]) {
        assert!((cell.parse::<f64>().unwrap() - expected).abs() < 1e-3, "{first:?}");
    }
}

#[test]
fn one_failing_replicate_does_not_stop_the_others() {
    let desk = Desk::with(&[]);
    let outcome =
        desk.run(&format!("{TINY} --set max_restarts=5 --set sweep.resource=[0.01,1e5] --out run"));
    assert!(
        outcome.status == 1 && outcome.remarks.contains("1 of 2 replicates failed"),
        "{}",
        outcome.remarks
    );
    let (failures, species) =
        (desk.column("run/summary.csv", "failure"), desk.column("run/summary.csv", "species"));
    assert!(failures[0].contains("support no life") && species[0].is_empty());
    assert!(failures[1].is_empty() && !species[1].is_empty());
}

#[test]
fn a_study_of_summaries_only_has_the_same_summary_and_no_folders() {
    let desk = Desk::with(&[]);
    desk.ok(&format!("{TINY} --replicates 12 --out full"));
    desk.ok(&format!("{TINY} --replicates 7 --set summaries_only=true --out bare"));
    // As a kill would leave it: the last line cut short.
    let journal = desk.read("bare/journal/1-of-1.1.jsonl");
    desk.write("bare/journal/1-of-1.1.jsonl", &journal[..journal.len() - 40]);
    desk.ok("resume bare --replicates 12");
    assert_eq!(desk.read("bare/summary.csv"), desk.read("full/summary.csv"));
    assert!(!desk.path("bare/replicates").exists());
}

#[test]
fn a_failed_start_leaves_no_trace_in_the_time_series() {
    let desk = Desk::with(&[]);
    desk.ok(&format!(
        "{TINY} --replicates 40 --set record_every=1 --set checkpoint_seconds=0 --out run"
    ));
    assert!(desk.numbers("run/summary.csv", "failed_starts").iter().sum::<f64>() > 1.0);
    for replicate in 0..40 {
        let steps =
            desk.numbers(&format!("run/replicates/{replicate:04}/timeseries.csv"), "speciation");
        assert_eq!(steps, (0..=12).map(f64::from).collect::<Vec<_>>());
    }
}

#[test]
fn a_users_files_survive_a_start_that_failed_in_their_folder() {
    let desk = Desk::with(&[]);
    let study = format!("{TINY} --set corridor_file=inputs/streams.csv --out .");
    desk.refuses(&study, &["no such file"]);
    desk.write("inputs/streams.csv", "from,to\na,b\n");
    desk.refuses(&study, &["never overwritten"]);
    assert_eq!(desk.read("inputs/streams.csv"), "from,to\na,b\n");
}

#[test]
fn a_sweep_that_starts_from_a_sweep_matches_its_points() {
    let desk = Desk::with(&[]);
    let outcome = desk.run(&format!(
        "{TINY} --set max_restarts=5 --set sweep.resource=[1e3,1e5,0.01] --out first"
    ));
    assert_eq!(outcome.status, 1);
    let next = format!("{TINY} --set max_restarts=5 --set speciations=0 --from first");
    assert_eq!(
        desk.run(&format!("{next} --set sweep.resource=[0.01,1e5,1e3] --out next")).status,
        1
    );
    let species = |run: &str, index| desk.read(&format!("{run}/replicates/000{index}/species.csv"));
    assert_eq!(
        [species("next", 1), species("next", 2)],
        [species("first", 1), species("first", 0)]
    );
    assert!(desk.column("next/summary.csv", "failure")[0].contains("starts from failed"));
    desk.refuses(&format!("{next} --set sweep.resource=[5]"), &["no point at 5"]);
    assert!(desk.run(&next).remarks.contains("take that run's points in turn"));
}

#[test]
fn more_replicates_are_refused_if_the_run_they_would_start_from_has_changed() {
    let desk = Desk::with(&[]);
    desk.ok(&format!("{TINY} --replicates 2 --out first"));
    desk.ok(&format!("{TINY} --from first --out next"));
    desk.ok("resume first --set speciations=20");
    desk.refuses("resume next --replicates 2", &["has changed since"]);
}
