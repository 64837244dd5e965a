//! The report and its figures. `.ci/check_report.py` tries the page in a browser.

use std::collections::BTreeSet;
use std::fmt::Write;
use std::path::Path;

use quick_xml::events::Event;
use trophos::figures::{report_html, web_svg, write_report};
use trophos::web::{FoodWeb, Link, Species};

use crate::desk::{Desk, files_in};

const SHORT: &str = "--seed 1 --set speciations=150 --set record_every=10 --set max_steps=2000";
const POND: &str = "predator,prey\nsnail,algae\nflea,algae\ncarp,snail\ncarp,flea\npike,carp\n";

fn page(desk: &Desk, run: &str) -> String {
    let page = report_html(desk.path(run)).unwrap();
    assert!(!page.contains("NaN") && !page.contains("inf\"") && !page.contains("inf "), "{run}");
    page
}

#[track_caller]
fn assert_shows(page: &str, phrases: &[&str]) {
    for phrase in phrases {
        assert!(page.contains(phrase), "the page lacks `{phrase}`");
    }
}

fn between<'a>(text: &'a str, start: &str, end: &str) -> &'a str {
    let (_, rest) = text.split_once(start).unwrap_or_else(|| panic!("there is no `{start}`"));
    rest.split_once(end).unwrap().0
}

/// The names of the elements of a document, which must be well formed.
fn elements(svg: &str) -> Vec<String> {
    let (mut reader, mut names) = (quick_xml::Reader::from_str(svg), Vec::new());
    loop {
        match reader.read_event().unwrap() {
            Event::Start(tag) | Event::Empty(tag) => names.push(tag.name().as_ref().to_owned()),
            Event::Eof => return names,
            _ => {}
        }
    }
}

#[test]
fn a_run_ends_with_a_page_that_links_each_figure_as_svg_and_png() {
    let desk = Desk::with(&[]);
    let tests = "--set single_deletions=true --set robustness=true --set random_sequences=2";
    let output = desk.ok(&format!("run allometric {SHORT} {tests} --set report=true --out run"));
    assert!(output.trim_end().ends_with(&*Path::new("run").join("report.html").to_string_lossy()));

    let page = desk.read("run/report.html");
    let linked: BTreeSet<_> =
        page.split("href=\"figures/").skip(1).map(|rest| rest.split('"').next().unwrap()).collect();
    let files = files_in(&desk.path("run/figures"));
    assert_eq!(linked, files.iter().map(|it| it.file_name().unwrap().to_str().unwrap()).collect());
    for name in [
        "web",
        "web-by-size",
        "time-species",
        "body-sizes",
        "phylogeny",
        "biomass-against-size",
        "degrees",
        "abundances",
        "extinction-sizes",
        "trait-frequencies",
        "robustness",
    ] {
        let svg = desk.read(&format!("run/figures/{name}.svg"));
        assert!(elements(&svg).contains(&"text".to_owned()));
        let bytes = std::fs::read(desk.path(&format!("run/figures/{name}.png"))).unwrap();
        let picture = png::Decoder::new(std::io::Cursor::new(bytes)).read_info().unwrap();
        assert_eq!(
            picture.info().width,
            3 * between(&svg, "width=\"", "\"").parse::<u32>().unwrap()
        );
    }

    let circles =
        elements(&desk.read("run/figures/web.svg")).into_iter().filter(|it| it == "circle");
    assert_eq!(circles.count(), desk.column("run/replicates/0000/species.csv", "species").len());
    let shown: f64 = between(&page, "<td>Species</td><td>", "<").parse().unwrap();
    assert!((shown - desk.numbers("run/summary.csv", "species")[0]).abs() <= 0.05);
    let titles: Vec<_> =
        page.split("<h2>").skip(1).map(|it| it.split('<').next().unwrap()).collect();
    assert!(titles[0] == "Result" && titles.ends_with(&["Parameters", "Repeat this run"]));
}

#[test]
fn each_kind_of_study_gets_the_figures_that_fit_it() {
    let desk = Desk::with(&[
        ("patches.csv", "patch,resource\n<i>north,1e4\nsouth,2e4\neast,3e4\n"),
        ("corridors.csv", "from,to\n<i>north,south\nsouth,east\n"),
    ]);
    let brief = "--seed 1 --set speciations=20 --set record_every=5 --set max_steps=500";
    let sweep = "--set sweep.species=[8,12,16] --set sweep.connectance=[0.1,0.15,0.2]";
    let studies = [
        (
            format!("web --seed 1 --replicates 2 --set random_sequences=2 {sweep}"),
            &[
                "Connectance against given",
                "by given",
                "order against connectance",
                "Links against species",
            ][..],
        ),
        (
            format!("standard {brief} --replicates 12"),
            &["Species among replicates", "and range over 12 replicates"],
        ),
        (
            format!("islands {brief} --replicates 1 --set mainland_speciations=100"),
            &["Species against area", "immigration: z = "],
        ),
        (
            format!("grid {brief}"),
            &["Species, by patch", "Regional species through time", "regional web"],
        ),
        (
            format!(
                "standard {brief} --set patch_file=patches.csv --set corridor_file=corridors.csv"
            ),
            &["Resource supply, by patch", "&lt;i&gt;north"],
        ),
        (
            "bioenergetic --seed 1 --set species=10".to_owned(),
            &["Biomass trajectories", "Total biomass through time"],
        ),
        ("allometric --set speciations=0".to_owned(), &["2 species and 1 link at speciation 0"]),
    ];
    for (number, (study, phrases)) in studies.iter().enumerate() {
        desk.ok(&format!("run {study} --out {number}"));
        assert!(!desk.path(&format!("{number}/report.html")).exists());
        let page = page(&desk, &number.to_string());
        assert_shows(&page, phrases);
        assert!(!page.contains("unfinished") && !page.contains("<i>"), "{study}");
    }
}

#[cfg(unix)]
#[test]
fn the_command_on_the_page_repeats_the_run() {
    let long = "[web.generator]\nspecies = 8\nconnectance = 0.15\n[sweep]\n\
                observation_threshold = { from = 0, to = 0.1, points = 400 }\n";
    let desk = Desk::with(&[
        ("it's here/pond.csv", POND),
        ("it's here/7", "predator,prey\nsnail,algae\n"),
        ("it's here/ponds.toml", "preset = 'web'\n[sweep]\nfile = ['pond.csv', '7']\n"),
        ("long.toml", &format!("summaries_only = true\n{long}")),
    ]);
    let brief = "--set speciations=20 --set max_steps=500";
    let folder = Path::new(env!("CARGO_BIN_EXE_trophos")).parent().unwrap();
    let path = format!("{}:{}", folder.display(), std::env::var("PATH").unwrap());
    let shell = |line: String| {
        let mut shell = std::process::Command::new("sh");
        let done =
            shell.args(["-c", &line]).current_dir(&desk.0).env("PATH", &path).output().unwrap();
        assert!(done.status.success(), "{line}: {}", String::from_utf8_lossy(&done.stderr));
    };
    let studies = [
        format!("classic {brief} --engine reference --set 'hold_fixed=[\"trait_scores\"]'"),
        format!("classic {brief} --from first-0 --set resource=5e4"),
        format!(
            "islands {brief} --set source=speciation --set 'sweep.competition=[0.6,0.5]' --set 'sweep.resource=[1e3,1e2]' --replicates 1"
        ),
        "bioenergetic --set species=8 --replicates 2".to_owned(),
        "it*/ponds.toml".to_owned(),
        "long.toml".to_owned(),
    ];
    for (number, study) in studies.iter().enumerate() {
        let (first, second) = (format!("first-{number}"), format!("second-{number}"));
        shell(format!("trophos run {study} --set report=false --out {first}"));
        if study == "long.toml" {
            write_report(desk.path(&first)).unwrap();
        }
        let page = page(&desk, &first);
        let command = quick_xml::escape::unescape(between(&page, "id=\"command\">", "<")).unwrap();
        assert_eq!(command.ends_with("study.toml"), study == "long.toml", "{command}");
        shell(format!("{command} --out {}", desk.path(&second).display()));
        desk.assert_same_tables(&first, &second);
    }
}

#[test]
fn a_run_that_is_going_is_drawn_from_its_checkpoint() {
    let desk = Desk::with(&[]);
    let mut child = desk.start(
        "run allometric --seed 1 --replicates 3 --threads 1 --out run --set speciations=1e9 \
         --set record_every=1 --set checkpoint_seconds=0.01",
    );
    desk.wait_until(|| desk.path("run/replicates/0000/checkpoint").exists());
    let outcome = desk.run("report run");
    let was_going = child.try_wait().unwrap().is_none();
    child.kill().unwrap();
    child.wait().unwrap();
    assert!(outcome.status == 0 && was_going, "{}", outcome.remarks);
    let phrases = ["unfinished: 0 of 3 replicates", " at speciation ", "Species through time"];
    assert_shows(&desk.read("run/report.html"), &phrases);
}

#[test]
fn only_the_shard_that_completes_the_summary_draws() {
    for summaries_only in [false, true] {
        let desk = Desk::with(&[]);
        let study = format!(
            "run web --seed 1 --replicates 4 --out run --set robustness=false --set report=true \
             --set summaries_only={summaries_only}"
        );
        assert!(!desk.ok(&format!("{study} --shard 1/2")).contains("report.html"));
        assert!(!desk.path("run/report.html").exists());
        assert_shows(
            &page(&desk, "run"),
            &["unfinished: 2 of 4 replicates", "<td>Connectance</td>"],
        );
        assert!(desk.ok(&format!("{study} --shard 2/2")).contains("report.html"));
        assert!(!desk.read("run/report.html").contains("unfinished"));
    }
}

#[test]
fn reports_written_at_once_leave_whole_files() {
    let desk = Desk::with(&[("pond.csv", POND)]);
    desk.ok("run web --set file=pond.csv --seed 1 --out run");
    let files = || {
        BTreeSet::from_iter(
            files_in(&desk.path("run")).iter().map(|it| (it.clone(), std::fs::read(it).unwrap())),
        )
    };
    desk.ok("report run");
    let alone = files();
    for mut child in [(); 3].map(|()| desk.start("report run")) {
        assert!(child.wait().unwrap().success());
    }
    assert!(files() == alone);
}

#[test]
fn a_summary_that_is_outdated_or_changed_is_not_shown() {
    let desk = Desk::with(&[]);
    desk.ok(&format!("run standard {SHORT} --out run"));
    let recipe = desk.read("run/run.json");
    for (old, new) in [
        ("\"speciations\": 150", "\"speciations\": 151"),
        ("\"replicates\": 1", "\"replicates\": 2"),
    ] {
        desk.write("run/run.json", recipe.replace(old, new));
        assert_shows(&page(&desk, "run"), &["unfinished"]);
    }
    desk.write("run/run.json", recipe);
    desk.write("run/summary.csv", desk.read("run/summary.csv").replace(',', ";"));
    assert_shows(&page(&desk, "run"), &["has been changed", "<td>Species</td>"]);
}

#[test]
fn tables_that_are_absent_cut_short_or_absurd_stop_nothing() {
    let desk = Desk::with(&[]);
    let tests = "--set single_deletions=true --set robustness=true --set random_sequences=1 --set resource_cuts=[0.5]";
    desk.ok(&format!("run grid --seed 1 --set speciations=12 --set record_every=2 --set max_steps=300 --set rows=1 {tests} --out a"));
    desk.ok("run bioenergetic --seed 1 --set species=8 --set duration=20 --out b");
    for run in ["a", "b"] {
        std::fs::remove_file(desk.path(&format!("{run}/replicates/0000/checkpoint"))).unwrap();
        for (name, text) in desk.tables(run) {
            let (path, (header, rows)) =
                (desk.path(run).join(name), text.split_once('\n').unwrap());
            let absurd = |digit: &str, by: &str| format!("{header}\n{}", rows.replace(digit, by));
            let cut = text[..text.len() * 2 / 3].to_owned();
            for damaged in
                [cut, absurd(",1,", ",9e299,"), absurd(",0,", ",-1e-320,"), absurd(",1", ",-1")]
            {
                std::fs::write(&path, damaged).unwrap();
                assert_shows(&page(&desk, run), &["Repeat this run"]);
            }
            std::fs::remove_file(&path).unwrap();
            assert_shows(&page(&desk, run), &["Repeat this run"]);
            std::fs::write(&path, text).unwrap();
        }
    }
}

#[test]
fn a_long_series_is_thinned_but_keeps_its_peak() {
    let desk = Desk::with(&[]);
    desk.ok("run standard --set speciations=0 --out run");
    let mut series = String::from("speciation,species\n");
    for time in 0..100_000 {
        writeln!(series, "{time},{}", if time == 54_321 { 700 } else { time % 13 }).unwrap();
    }
    desk.write("run/replicates/0000/timeseries.csv", series + "100000,99999");
    let page = page(&desk, "run");
    let figure = between(&page, "aria-label=\"Species through time\"", "</svg>");
    assert!(figure.len() < 20_000 && figure.contains(">600<") && !figure.contains(">800<"));
}

#[test]
fn a_failure_to_draw_leaves_a_run_successful_and_says_so() {
    let desk = Desk::with(&[("pond.csv", POND)]);
    let study = "run web --set file=pond.csv --seed 1 --replicates 2 --set report=true --out run";
    desk.ok(&format!("{study} --shard 1/2"));
    desk.write("run/figures", "in the way");
    let outcome = desk.run("resume run");
    assert!(outcome.status == 0 && outcome.output.contains("summary.csv"));
    assert_shows(
        &outcome.remarks,
        &["results are complete and safe", "figures", "trophos report run"],
    );
    assert_eq!(desk.run("report run").status, 1);
    desk.ok("report run --out elsewhere");
    assert!(desk.path("elsewhere/figures/web.png").exists());
}

#[test]
fn a_field_web_gets_a_folder_of_its_own_and_overwrites_nothing() {
    let desk = Desk::with(&[("pond.csv", POND), ("empty.csv", "")]);
    assert!(desk.ok("report pond.csv").starts_with("pond-report"));
    assert!(desk.ok("report pond.csv --predators second").starts_with("pond-report-2"));
    assert_shows(
        &desk.read("pond-report/report.html"),
        &["5 species and 5 links", "<title>algae\nbasal"],
    );
    assert_shows(
        &desk.read("pond-report-2/report.html"),
        &["<title>algae\ntop", "--predators=second"],
    );
    desk.refuses("report pond.csv --out pond-report", &["pond-report", "nothing is overwritten"]);
    desk.refuses("report pond.csv --out empty.csv", &["empty.csv", "nothing is overwritten"]);
    desk.refuses("report absent", &["absent"]);
    desk.refuses("report empty.csv", &["empty.csv"]);
    assert!(!desk.path("empty-report").exists());
    desk.write("run/run.json", "{");
    desk.refuses("report run", &["run.json", "damaged"]);
    desk.refuses("report run --sheet 2", &["is a run"]);
}

#[test]
fn any_web_is_a_small_well_formed_drawing_of_its_species() {
    let chain = |count: usize| (1..count).map(|prey| Link::new(prey - 1, prey)).collect();
    let dense = (0..200).flat_map(|a| (0..a).map(move |b| Link::new(a, b))).collect();
    let looped = vec![Link::new(0, 1), Link::new(1, 0), Link::new(2, 2)];
    for (count, links) in [
        (0, vec![]),
        (1, vec![]),
        (4, looped),
        (40, chain(40)),
        (200, dense),
        (9_000, chain(9_000)),
    ] {
        let awkward = |number: usize| {
            let mut species = Species::named(format!("</text><script>\0&{number}"));
            species.population =
                [f64::NAN, 0.0, -1.0, 1e-300, 3.0, f64::INFINITY].get(number % 7).copied();
            species.body_size = Some(2.0);
            species
        };
        let svg = web_svg(&FoodWeb::new((0..count).map(awkward).collect(), links).unwrap());
        let elements = elements(&svg);
        assert_eq!(elements.iter().filter(|name| *name == "circle").count(), count.min(2_000));
        assert!(
            !elements.contains(&"script".to_owned())
                && !svg.contains("=\"NaN")
                && svg.len() < 1 << 20
        );
    }
}
