//! Signals, kills, full disks and damaged files.
#![cfg(unix)]

use std::process::{Child, Command};

use crate::desk::{Desk, Outcome};

const STUDY: &str = "run allometric --seed 1 --replicates 2 --set speciations=250 --set final_window=150 \
                     --set record_every=1 --set max_steps=2000";
const ENDLESS: &str = "run allometric --seed 1 --set speciations=1e9 --set record_every=1 \
                       --set final_window=20 --set trait_window=20";
const SERIES: &str = "run/replicates/0000/timeseries.csv";
const CHECKPOINT: &str = "run/replicates/0000/checkpoint";

fn length(desk: &Desk, name: &str) -> u64 {
    desk.path(name).metadata().map_or(0, |metadata| metadata.len())
}

pub(crate) fn signal(child: Child, name: &str) -> Outcome {
    Command::new("sh").args(["-c", &format!("kill -{name} {}", child.id())]).status().unwrap();
    child.wait_with_output().unwrap().into()
}

/// A run that would last for hours, once it has written some rows.
fn endless(desk: &Desk) -> Child {
    let child = desk.start(&format!("{ENDLESS} --out run"));
    desk.wait_until(|| length(desk, SERIES) > 0);
    child
}

#[test]
fn a_run_that_is_killed_again_and_again_ends_in_the_same_bytes() {
    let desk = Desk::with(&[]);
    desk.ok(&format!("{STUDY} --out whole"));
    let whole = length(&desk, "whole/replicates/0000/timeseries.csv");
    let mut child = desk.start(&format!("{STUDY} --set checkpoint_seconds=0.01 --out run"));
    for tenth in 0..=10 {
        desk.wait_until(|| {
            desk.path("run").exists() && length(&desk, SERIES) >= whole * tenth / 10
        });
        child.kill().unwrap();
        child.wait().unwrap();
        child = desk.start("resume run");
    }
    assert!(child.wait().unwrap().success());
    desk.assert_same_tables("whole", "run");
}

#[test]
fn a_signal_writes_a_checkpoint_from_which_the_run_carries_on() {
    for name in ["INT", "TERM"] {
        let desk = Desk::with(&[]);
        let outcome = signal(endless(&desk), name);
        assert!(
            outcome.status == 130 && outcome.remarks.contains("trophos resume run"),
            "{}",
            outcome.remarks
        );
        let rows = desk.read(SERIES);
        let checkpoint: serde_json::Value = serde_json::from_str(&desk.read(CHECKPOINT)).unwrap();
        let stored = &checkpoint["contents"]["state"]["now"]["world"]["course"]["speciations"];
        assert_eq!(stored.as_u64(), Some(rows.lines().count() as u64 - 2));

        let resumed = desk.start("resume run");
        desk.wait_until(|| length(&desk, SERIES) > rows.len() as u64);
        assert_eq!(signal(resumed, name).status, 130);
        assert!(desk.read(SERIES).starts_with(&rows));
        desk.refuses("run allometric --from run", &["has not finished", "trophos resume"]);
    }
}

#[test]
fn a_folder_in_use_is_refused() {
    let desk = Desk::with(&[]);
    let child = endless(&desk);
    for command in ["resume run", "resume run --shard 1/2", "run allometric --out run"] {
        desk.refuses(command, &["another run is using run"]);
    }
    assert_eq!(signal(child, "TERM").status, 130);
}

#[test]
fn a_full_disk_is_reported_and_loses_nothing() {
    let desk = Desk::with(&[]);
    desk.ok(&format!("{STUDY} --out whole"));
    // A limit on the size of files fails a write as a full disk does.
    let limited = format!(
        "trap '' XFSZ; ulimit -f 128; exec \"$0\" {STUDY} --set checkpoint_seconds=0.01 --out run"
    );
    let mut shell = Command::new("sh");
    shell.args(["-c", &limited, env!("CARGO_BIN_EXE_trophos")]).current_dir(&desk.0);
    let Outcome { status, remarks, .. } = shell.output().unwrap().into();
    assert!(
        status == 1 && remarks.contains("cannot write run/") && remarks.contains("disk is full"),
        "{remarks}"
    );
    desk.ok("resume run");
    desk.assert_same_tables("whole", "run");
}

#[test]
fn damaged_and_newer_files_are_refused_and_left_alone() {
    let desk = Desk::with(&[]);
    desk.ok("run classic --seed 1 --set speciations=20 --replicates 2 --out run");
    let (tables, sound, manifest) =
        (desk.tables("run"), desk.read(CHECKPOINT), desk.read("run/run.json"));
    for (file, contents, phrase) in [
        (CHECKPOINT, String::new(), "damaged"),
        (CHECKPOINT, sound[..sound.len() / 2].to_owned(), "damaged"),
        (CHECKPOINT, sound.replacen("\"population\":1", "\"population\":2", 1), "checksum"),
        (CHECKPOINT, desk.read("run/replicates/0001/checkpoint"), "another replicate"),
        (CHECKPOINT, sound.replacen("\"format\":2", "\"format\":3", 1), "newer Trophos"),
        (CHECKPOINT, "{\"format\": 7, \"other\": []}".to_owned(), "newer Trophos"),
        ("run/run.json", manifest[..100].to_owned(), "damaged"),
        ("run/run.json", manifest.replacen("\"format\": 2", "\"format\": 3", 1), "newer Trophos"),
    ] {
        let before = desk.read(file);
        desk.write(file, &contents);
        desk.refuses("resume run", &[file, phrase]);
        assert_eq!((desk.read(file), &desk.tables("run")), (contents, &tables));
        desk.write(file, before);
    }
    // The remedy that the message offers.
    std::fs::remove_file(desk.path(CHECKPOINT)).unwrap();
    desk.ok("resume run");
    assert_eq!(desk.tables("run"), tables);

    // As a spreadsheet would save it.
    desk.write(SERIES, desk.read(SERIES).replace('\n', "\r\n"));
    desk.refuses("resume run --set speciations=30 --threads 1", &[SERIES, "saved again"]);
    desk.ok("run classic --from run/replicates/0000 --set speciations=1");
}

#[test]
fn a_run_that_was_made_too_long_can_be_shortened() {
    let desk = Desk::with(&[]);
    signal(endless(&desk), "TERM");
    let done = desk.read(SERIES).lines().count() - 2;
    // The final window must still lie ahead.
    desk.refuses(
        &format!("resume run --set speciations={done}"),
        &[&format!("at least {}", done + 20)],
    );
    desk.ok(&format!("resume run --set speciations={}", done + 20));
    desk.ok(&format!("{ENDLESS} --set speciations={} --out whole", done + 20));
    desk.assert_same_tables("whole", "run");
}
