//! `trophos measure` and `trophos convert`, as a user runs them.

use serde_json::{Value, json};

use crate::desk::Desk;
use crate::web_layouts::fixture;

impl Desk {
    fn json(&self, arguments: &str) -> Value {
        let outcome = self.run(&format!("measure --json {arguments}"));
        assert_eq!(outcome.status, 0, "{}", outcome.remarks);
        serde_json::from_str(&outcome.output).unwrap()
    }
}

/// One column of the per-species table of a link list, and the remarks on it.
fn per_species(links: &str, column: &str) -> (Value, String) {
    let desk = Desk::with(&[("web.csv", &format!("consumer,prey\n{links}"))]);
    let web = desk.json("web.csv --per-species");
    let rows = web["per_species"].as_array().unwrap().iter();
    let values = rows.map(|row| (row["species"].as_str().unwrap(), row[column].clone()));
    (values.collect(), desk.run("measure web.csv").remarks)
}

#[test]
fn species_that_eat_only_each_other_are_named_and_have_no_level() {
    let (levels, remarks) = per_species("a,P\nx,y\ny,x", "prey_averaged_level");
    assert_eq!(levels, json!({"P": 1, "a": 2, "x": null, "y": null}));
    assert!(remarks.contains("undefined for `x`, `y`"), "{remarks}");
}

#[test]
fn mutual_predation_that_reaches_a_producer_has_finite_levels() {
    let (levels, _) = per_species("x,P\nx,y\ny,x", "prey_averaged_level");
    assert_eq!(levels, json!({"P": 1, "x": 4, "y": 5}));
}

#[test]
fn levels_are_averaged_over_prey() {
    assert_eq!(per_species("a,P\nb,P\nb,a\nc,b", "prey_averaged_level").0["c"], 3.5);
}

#[test]
fn an_omnivore_can_have_a_whole_level() {
    let links = "a,P\nb,a\nc,P\nc,b";
    assert_eq!(per_species(links, "prey_averaged_level").0["c"], 3);
    assert_eq!(per_species(links, "omnivore").0["c"], true);
}

#[test]
fn a_plant_that_eats_only_itself_draws_a_warning() {
    let (_, remarks) = per_species("P,P\na,P", "role");
    assert!(remarks.contains("eats only itself") && remarks.contains("`P`"), "{remarks}");
}

#[test]
fn options_change_the_measures() {
    let pond = std::fs::read_to_string(fixture("pairs.txt")).unwrap();
    let desk = Desk::with(&[("pond.txt", &pond)]);
    let plain = desk.json("pond.txt");
    assert_eq!([&plain["species"], &plain["links"], &plain["cannibal_links"]], [5, 6, 1]);
    assert_eq!(plain["producers"], json!(["algae", "detritus"]));
    assert_eq!(plain["max_prey_averaged_level"], 3.5);
    let top = |flags| {
        desk.json(&format!("pond.txt {flags}"))["max_prey_averaged_level"].as_f64().unwrap()
    };
    assert_eq!(top("--ignore-cannibal-links"), 3.0);
    assert!((top("--weights") - 10.0 / 3.0).abs() < 1e-12);
    assert_eq!(desk.json("pond.txt --observation-threshold 0.25")["links"], 3);
    assert_eq!(
        desk.json("pond.txt --environment algae --per-species")["per_species"][0]["chain_level"],
        0
    );
    assert!(plain.get("mean_path_length").is_none());
    assert_eq!(desk.json("pond.txt --path-length")["mean_path_length"], 1.6);
    assert!(desk.run("measure pond.txt --degrees").output.ends_with("pond.txt,4,0,0,1\n"));
}

#[test]
fn several_webs_give_one_table_or_all_their_faults() {
    let desk =
        Desk::with(&[("a.csv", "prey,predator\nP,a"), ("b.txt", "1 2\n2 3\n3 4"), ("c", "")]);
    let outcome = desk.run("measure a.csv b.txt");
    let starts: Vec<_> = outcome.output.lines().map(|line| &line[..9]).collect();
    assert_eq!(starts, ["web,speci", "a.csv,2,1", "b.txt,4,3"]);
    assert!(outcome.remarks.contains("a.csv: link list, predators second"));
    assert!(outcome.remarks.contains("warning: b.txt: the file does not say who eats whom"));
    let outcome = desk.run("measure c a.csv absent.csv");
    assert_eq!((outcome.status, outcome.output.as_str()), (2, ""));
    assert!(
        outcome.remarks.contains("error: c: ") && outcome.remarks.contains("error: absent.csv: ")
    );
}

#[test]
fn a_run_gives_a_row_for_each_replicate_and_patch_and_uses_its_efforts() {
    let species =
        "species,role,population,body_size,biomass,chain_level,prey_averaged_level,traits";
    let rows = ["0,environment,1e5,,,0,0,1 2", "4,basal,10,,,1,1,2 3", "9,basal,2,,,1,1.75,3 4"];
    let single = format!("{species}\n{}\n", rows.join("\n"));
    let spatial = format!("patch,{species}\n0,{}\n1,{}\n1,{}\n", rows[0], rows[0], rows[1]);
    let desk = Desk::with(&[
        ("run/run.json", "{}"),
        ("run/replicates/0000/species.csv", &single),
        (
            "run/replicates/0000/links.csv",
            "consumer,prey,effort,score\n4,0,1,2\n9,0,0.25,1\n9,4,0.75,3\n",
        ),
        ("run/replicates/0001/species.csv", &spatial),
        ("run/replicates/0001/links.csv", "patch,consumer,prey,effort,score\n1,4,0,1,2\n"),
        ("run/replicates/0002/checkpoint", ""),
    ]);
    let first = desk.json("run/replicates/0000");
    assert!((first["max_prey_averaged_level"].as_f64().unwrap() - 1.75).abs() < 1e-12);
    assert_eq!(first["trait_overlap_level_1"], 0.5);
    assert_eq!(desk.json("run --web 0000 --no-weights")["max_prey_averaged_level"], 1.5);
    let outcome = desk.run("measure run");
    let rows =
        outcome.output.lines().skip(1).map(|line| line.split(',').take(3).collect::<Vec<_>>());
    let expected =
        [["\"run:0000\"", "3", "3"], ["\"run:0001/0\"", "1", "0"], ["\"run:0001/1\"", "2", "1"]];
    assert_eq!(rows.collect::<Vec<_>>(), expected);
    assert!(outcome.remarks.contains("`0002`"));
}

#[test]
fn names_stay_text_in_tables() {
    let desk = Desk::with(&[("web.csv", "prey,predator\n=1+1,\"a,\"\"b\"\"\"\n")]);
    let table = desk.run("measure web.csv --per-species").output;
    assert!(
        table.contains("web.csv,\"'=1+1\",basal") && table.contains("web.csv,\"a,\"\"b\"\"\",top")
    );
    assert_eq!(desk.json("web.csv")["producers"], json!(["=1+1"]));
}

#[test]
fn convert_picks_the_format_and_says_what_it_cannot_keep() {
    let desk = Desk::with(&[("in.csv", "prey,predator,diet,predator mass\nP,a,0.1,5\n")]);
    assert_eq!(desk.run("convert in.csv out.graphml").status, 0);
    assert_eq!(desk.json("out.graphml")["mean_body_size"], 5);
    assert!(
        desk.run("convert out.graphml out.csv --to matrix")
            .remarks
            .contains("cannot keep: body_size")
    );
    let matrix = std::fs::read_to_string(desk.0.path().join("out.csv")).unwrap();
    assert_eq!(matrix, "prey \\ consumer,P,a\nP,0,0.1\na,0,0\n");
    for (refused, cause) in [("in.csv", "exists"), ("out.pdf", "--to"), ("no/out.dot", "folder")] {
        let outcome = desk.run(&format!("convert in.csv {refused}"));
        assert!(outcome.status == 2 && outcome.remarks.contains(cause), "{}", outcome.remarks);
    }
}
