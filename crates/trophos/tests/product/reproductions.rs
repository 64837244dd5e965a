//! `trophos reproduce`, at sizes that take moments.

use std::collections::BTreeMap;

use crate::desk::Desk;

const WEBS: &str = "reproduce abernethy-2020-webs --set speciations=120 --set final_window=20 \
                    --set trait_window=20 --set max_steps=300 --set random_sequences=1 --set stability_window=1";
const STARTS: &str = "reproduce abernethy-2019-collapse --set speciations=15";
const UNDRAWN: &str = "--set report=false";

type Row = BTreeMap<String, String>;

fn rows(desk: &Desk, table: &str) -> Vec<Row> {
    csv::Reader::from_path(desk.path(table)).unwrap().deserialize().map(Result::unwrap).collect()
}

/// The first row that has all these cells.
#[track_caller]
fn row(desk: &Desk, table: &str, cells: &[&str]) -> Row {
    let has_all = |row: &Row| cells.iter().all(|cell| row.values().any(|value| value == cell));
    rows(desk, table).into_iter().find(has_all).unwrap_or_else(|| panic!("{table}: {cells:?}"))
}

#[track_caller]
fn assert_close(ours: &str, theirs: &str) {
    let [ours, theirs] = [ours, theirs].map(|cell| cell.parse::<f64>().unwrap());
    assert!((ours - theirs).abs() < 1e-9, "{ours} is not {theirs}");
}

#[test]
fn every_listed_reproduction_has_a_plan_at_both_scales_and_writes_nothing() {
    let desk = Desk::with(&[]);
    let list = desk.ok("reproduce");
    let names: Vec<_> =
        list.lines().filter(|line| line.contains('-') && !line.contains(' ')).collect();
    assert_eq!(names.len(), 17);
    for name in names {
        let [quick, paper] = ["quick", "paper"]
            .map(|scale| desk.ok(&format!("reproduce {name} --scale {scale} --plan")));
        assert!(quick.contains("reduced") && !paper.contains("reduced"), "{name}");
        assert!(paper.contains("Settlings"));
    }
    assert_eq!(desk.path("").read_dir().unwrap().count(), 0);
}

#[test]
fn less_or_other_than_the_paper_is_reduced_and_more_replicates_are_not() {
    let desk = Desk::with(&[]);
    let plan =
        |change| desk.ok(&format!("reproduce abernethy-2020-webs --scale paper --plan {change}"));
    let fewer = plan("--replicates 12");
    assert!(
        fewer.contains("reduced")
            && fewer.contains("12 replicates of 500,000")
            && fewer.contains("100 replicates")
    );
    let other = plan("--set competition=0.5");
    assert!(other.contains("reduced") && other.contains("competition is 0.5, not 0.6"));
    assert!(!plan("--replicates 200 --seed 5").contains("reduced"));
}

#[test]
fn the_comparison_has_the_figures_of_the_runs_own_tables() {
    let desk = Desk::with(&[]);
    let output = desk.ok(&format!("{WEBS} {UNDRAWN} --replicates 3 --out webs"));
    assert!(output.contains("44.376 ± 11.004") && output.contains("reduced"));
    let ours = row(&desk, "webs/comparison.csv", &["standard-efficient", "species"]);
    let means = row(&desk, "webs/runs/standard-efficient/means.csv", &["species"]);
    for (column, theirs) in
        [("ours", "mean"), ("sd", "sd"), ("ci_low", "ci_low"), ("n", "replicates")]
    {
        assert_close(&ours[column], &means[theirs]);
    }
    // No web has 55 species after 120 speciations.
    assert_eq!([&ours["verdict"], &ours["reduced"]], ["differs", "1"]);
    let ours = row(&desk, "webs/comparison.csv", &["allometric", "population"]);
    let theirs = row(&desk, "webs/runs/allometric/deletion_correlations.csv", &["population"]);
    assert_close(&ours["ours"], &theirs["correlation"]);

    desk.ok("run webs/studies/standard.toml --out again");
    desk.assert_same_tables("again", "webs/runs/standard");
}

#[test]
fn exponents_are_those_of_the_runs_own_fits() {
    let desk = Desk::with(&[]);
    let short = "--set speciations=40 --set final_window=5 --set random_sequences=1";
    desk.ok(&format!("reproduce abernethy-2019-sweep {short} {UNDRAWN} --out sweep"));
    for cells in [["taxonomic", "all"], ["trophic", "uniform_sample"]] {
        let ours = row(&desk, "sweep/comparison.csv", &cells);
        let theirs = row(&desk, "sweep/runs/sweep/link_species.csv", &cells);
        assert_close(&ours["ours"], &theirs["exponent"]);
        assert_close(&ours["standard_error"], &theirs["exponent_error"]);
    }
}

#[test]
fn extending_and_sharding_give_the_tables_of_one_unbroken_call() {
    let desk = Desk::with(&[]);
    let webs = format!("{WEBS} {UNDRAWN}");
    desk.ok(&format!("{webs} --replicates 3 --out whole"));
    desk.ok(&format!("{webs} --replicates 1 --set speciations=60 --out grown"));
    assert!(desk.column("grown/comparison.csv", "verdict").iter().all(|it| it == "undecided"));
    desk.write("grown/studies/standard.toml", "# mine");
    let extended = desk.run(&format!("{webs} --replicates 2 --out grown"));
    assert!(extended.status == 0 && extended.remarks.contains("standard.toml has been edited"));
    desk.ok("resume grown --replicates 3");
    desk.assert_same_tables("whole", "grown");
    assert_eq!(desk.read("grown/studies/standard.toml"), "# mine");
    assert_eq!(
        desk.read("grown/studies/allometric.toml"),
        desk.read("whole/studies/allometric.toml")
    );

    let shard = |number| format!("{webs} --replicates 3 --out shared --shard {number}/3");
    assert!(desk.ok(&shard(2)).contains("This shard is done"));
    assert!(!desk.path("shared/comparison.csv").exists());
    for mut shard in [1, 3].map(|number| desk.start(&shard(number))) {
        assert!(shard.wait().unwrap().success());
    }
    desk.assert_same_tables("whole", "shared");
}

#[test]
fn fitted_readings_are_counted_apart_and_a_folder_without_them_goes_on() {
    let desk = Desk::with(&[]);
    let webs = format!("{WEBS} {UNDRAWN} --replicates 3 --out");
    let output = desk.ok(&format!("{webs} both --set roles_every=10"));
    let all = rows(&desk, "both/comparison.csv");
    let (stated, reread): (Vec<_>, Vec<_>) = all.iter().partition(|row| row["reading"].is_empty());
    let agreeing = stated.iter().filter(|row| row["verdict"] == "agrees").count();
    assert!(output.contains(&format!("{} comparisons: {agreeing} in agreement", stated.len())));
    assert!(output.contains(&format!("because they fit, {} comparisons", reread.len())));
    assert!(stated.iter().all(|row| (row["verdict"] == "differs") != row["cause"].is_empty()));
    let name = "mean_lifespan_sampled_basal";
    let ours = row(&desk, "both/comparison.csv", &["standard", name]);
    assert_close(&ours["ours"], &row(&desk, "both/runs/standard/means.csv", &[name])["mean"]);

    let former = r#"--set roles_every=0 --set deletion_scopes=["all","non-basal"]"#;
    desk.ok(&format!("{webs} former {former}"));
    desk.refuses(&format!("{webs} former --set roles_every=10"), &["roles_every` at 0, not 10"]);
    desk.ok(&format!("{webs} former"));
    assert_eq!(row(&desk, "former/comparison.csv", &["standard", name])["ours"], "");
}

#[test]
fn a_report_shows_what_has_finished_and_runs_nothing() {
    let desk = Desk::with(&[]);
    let name = "--set own_order=<i>";
    desk.ok(&format!("{STARTS} {name} --replicates 8 --out half --shard 1/2"));
    let output = desk.ok("report half --out drawn");
    assert!(output.contains("4 of 8 replicates") && !desk.path("half/comparison.csv").exists());
    assert_eq!(row(&desk, "drawn/comparison.csv", &["share that fail"])["n"], "4");
    let page = desk.read("drawn/report.html");
    for phrase in ["reduced", "unfinished", "0.571", "Table 4: ", "--replicates 8", "&lt;i&gt;"] {
        assert!(page.contains(phrase), "{phrase}");
    }
    assert!(!page.contains("<i>"));

    assert!(desk.ok("resume half").contains("report.html"));
    assert!(desk.path("half/figures/table-4-what-the-survivors-become.png").exists());
    assert!(!desk.read("half/report.html").contains("unfinished"));
}

#[test]
fn bad_input_is_named_and_nothing_is_made_or_lost() {
    let desk = Desk::with(&[("taken/notes.txt", "mine")]);
    desk.refuses("reproduce abernethy-2020-web", &["did you mean `abernethy-2020-webs`"]);
    desk.refuses("reproduce delmas", &["delmas-2017-diversity", "delmas-2017-coexistence"]);
    desk.refuses("reproduce --scale paper", &["NAME"]);
    desk.refuses(&format!("{STARTS} --scale huge"), &["quick", "paper"]);
    desk.refuses(&format!("{STARTS} --set competitoin=1"), &["did you mean `competition`"]);
    desk.refuses(&format!("{STARTS} --replicates 0"), &["replicates"]);
    desk.refuses(
        "reproduce abernethy-2019-single --set stability_every=9",
        &["study cheap-children"],
    );
    desk.refuses(&format!("{STARTS} --shard 1/2"), &["--out"]);
    desk.refuses("reproduce delmas-2017-stability --set file=absent.csv", &["absent.csv"]);
    desk.refuses(&format!("{STARTS} --out taken"), &["never overwritten"]);
    assert_eq!(crate::desk::files_in(&desk.path("")), [desk.path("taken/notes.txt")]);

    let starts = format!("{STARTS} {UNDRAWN} --replicates 3 --out starts");
    desk.ok(&starts);
    let before = (desk.tables("starts"), desk.read("starts/reproduction.json"));
    desk.refuses(&format!("{starts} --seed 2"), &["`seed` at 1, not 2", "trophos resume starts"]);
    desk.refuses(&format!("{WEBS} --out starts"), &["holds abernethy-2019-collapse"]);
    desk.refuses("resume starts --replicates 2", &["at least 3"]);
    desk.refuses("resume starts --set competition=0.5", &["cannot change"]);
    desk.refuses(
        "reproduce abernethy-2019-collapse --out starts/runs/collapse",
        &["never overwritten"],
    );
    assert!(before == (desk.tables("starts"), desk.read("starts/reproduction.json")));

    desk.write("starts/reproduction.json", r#"{"format": 2}"#);
    desk.refuses("resume starts", &["newer Trophos"]);
    desk.write("starts/reproduction.json", "{");
    desk.refuses("report starts", &["reproduction.json", "damaged"]);
}

#[test]
#[cfg(unix)]
fn a_running_reproduction_keeps_others_out_and_says_how_to_go_on_when_stopped() {
    let desk = Desk::with(&[]);
    let endless = "reproduce abernethy-2019-extinctions --scale paper --out long";
    let child = desk.start(endless);
    desk.wait_until(|| desk.path("long/runs/extinctions/replicates/0000").exists());
    let second = desk.run(endless);
    let stopped = crate::interruptions::signal(child, "INT");
    assert!(second.status == 2 && second.remarks.contains("another run is using"));
    assert!(stopped.status == 130 && stopped.remarks.ends_with("trophos resume long\n"));
    assert!(desk.ok("report long").contains("0 of 1 replicate"));
}
