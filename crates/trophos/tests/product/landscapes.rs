//! Studies of patches and of islands.

use crate::desk::Desk;

const SHORT: &str = "--seed 1 --set speciations=60 --set max_steps=1000 --set record_every=20";

#[test]
fn a_grid_of_one_patch_gives_the_bytes_of_the_single_web() {
    let desk = Desk::with(&[]);
    desk.ok(&format!("run allometric {SHORT} --out single"));
    desk.ok(&format!(
        "run grid-allometric-movement {SHORT} --set rows=1 --set columns=1 --out patch"
    ));
    desk.assert_same_tables("single", "patch");
}

#[test]
fn a_grid_has_local_and_regional_tables_that_fit_together() {
    let desk = Desk::with(&[]);
    desk.ok(&format!("run grid {SHORT} --set final_window=1 --set patch_removals=true --out grid"));
    let numbers =
        |table: &str, column| desk.numbers(&format!("grid/replicates/0000/{table}.csv"), column);
    let summary = |column| desk.numbers("grid/summary.csv", column)[0];
    let (local, ranges) = (numbers("patches", "species"), numbers("ranges", "range"));
    assert_eq!(numbers("timeseries", "species")[27..], local);
    assert_eq!(
        (numbers("corridors", "from").len(), numbers("regional", "speciation").len()),
        (12, 4)
    );
    assert!((summary("species") - local.iter().sum::<f64>() / 9.0).abs() < 1e-12);
    assert_eq!(summary("regional_species"), ranges.len() as f64 + 1.0);
    assert_eq!(ranges.iter().sum::<f64>(), local.iter().sum::<f64>() - 9.0);
    assert!(summary("occupied_patches") > 1.0);
    let endemic = ranges.iter().filter(|&&range| range == 1.0).count();
    assert_eq!(numbers("patch_removals", "endemic_species").iter().sum::<f64>(), endemic as f64);
    assert_eq!(
        desk.ok("measure grid/replicates/0000 --json").matches("\"link_density\"").count(),
        9
    );

    desk.ok("run grid --from grid --set speciations=0 --set removed_patches=[5] --out holed");
    assert_eq!(desk.column("holed/replicates/0000/patches.csv", "patch").concat(), "12346789");
}

#[test]
fn a_graph_of_patches_is_read_from_files_and_kept_with_the_run() {
    let study = "preset = 'allometric'\npatch_file = 'ponds.csv'\ncorridor_file = 'streams.csv'\n";
    let desk = Desk::with(&[
        ("in/study.toml", study),
        ("in/ponds.csv", "\u{feff}Patch;Resource\r\n=top;1e5\r\nmid;2500,5\r\nlow;1e4\r\n"),
        ("in/streams.csv", "Streams of the valley\n\nFrom,To\n=top, mid \nmid,low\n"),
        ("in/wrong.csv", "from,to\n=top,mid\nmid,sea\n"),
    ]);
    desk.refuses(
        "run in/study.toml --set corridor_file=wrong.csv",
        &["wrong.csv", "unknown patch \"sea\""],
    );
    desk.ok(&format!("run in/study.toml {SHORT} --out run"));
    assert_eq!(desk.column("run/replicates/0000/patches.csv", "patch"), ["'=top", "mid", "low"]);
    assert_eq!(desk.numbers("run/replicates/0000/patches.csv", "resource"), [1e5, 2500.5, 1e4]);
    std::fs::remove_dir_all(desk.path("in")).unwrap();
    desk.ok("resume run --replicates 2");
    assert_eq!(desk.read("run/replicates/0001/corridors.csv"), "from,to\n'=top,mid\nmid,low\n");
}

#[test]
fn a_sweep_may_go_from_one_patch_to_several() {
    let desk = Desk::with(&[]);
    desk.ok(&format!("run allometric {SHORT} --set sweep.columns=[1,2] --out run"));
    let ranges = desk.column("run/summary.csv", "mean_range");
    assert!(ranges[0].is_empty() && !ranges[1].is_empty());
}

#[test]
fn islands_are_stocked_from_their_mainland_and_give_species_area_curves() {
    let desk = Desk::with(&[]);
    let study = format!("run islands {SHORT} --replicates 1 --set sweep.resource=[10,1e3,1e5]");
    desk.ok(&format!("{study} --set mainland_speciations=300 --out own"));
    let traits = |folder: &str| desk.column(&format!("own/{folder}/species.csv"), "traits");
    let (mainland, island, evolved) =
        (traits("mainland/replicates/0000"), traits("replicates/0002"), traits("replicates/0005"));
    assert!(island.len() > 2 && island.iter().all(|species| mainland.contains(species)));
    assert!(!evolved.iter().any(|species| mainland.contains(species)));

    // With three evenly spaced areas, the least-squares slope joins the outer two.
    let consumers = desk.numbers("own/species_area.csv", "consumers");
    assert_eq!(desk.column("own/species_area_fits.csv", "source"), ["immigration", "speciation"]);
    for (exponent, curve) in
        desk.numbers("own/species_area_fits.csv", "exponent").iter().zip(consumers.chunks(3))
    {
        assert!((exponent - (curve[2] / curve[0]).log10() / 4.0).abs() < 1e-12);
    }

    desk.ok(&format!("{study} --set mainland_run=own/mainland --out borrowed"));
    assert_eq!(desk.read("borrowed/summary.csv"), desk.read("own/summary.csv"));
    assert!(!desk.path("borrowed/mainland").exists());
    let sharded = format!("{study} --set mainland_speciations=300 --out shared --shard");
    let shards = [1, 2].map(|shard| desk.start(&format!("{sharded} {shard}/2")));
    assert!(shards.into_iter().all(|mut shard| shard.wait().unwrap().success()));
    desk.assert_same_tables("own", "shared");
    desk.refuses(&format!("{study} --from own/mainland"), &["`mainland_run`"]);
}

#[test]
fn a_mainland_that_fails_takes_only_its_own_islands_with_it() {
    let desk = Desk::with(&[]);
    let islands = "--set source=immigration --set mainland_speciations=20 --set max_restarts=3";
    let outcome = desk.run(&format!(
        "run standard {SHORT} {islands} --set sweep.mainland_resource=[0.1,1e5] --out run"
    ));
    assert_eq!(outcome.status, 1, "{}", outcome.remarks);
    let failures = desk.column("run/summary.csv", "failure");
    assert!(failures[0].starts_with("its mainland failed") && failures[1].is_empty());
}
