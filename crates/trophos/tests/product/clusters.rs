//! Job scripts, completions and help.

use crate::desk::Desk;

const STUDY: &str = "allometric --set speciations=40 --replicates 3 --seed 1";

#[cfg(unix)]
fn run_task(desk: &Desk, script: &str, task: usize) {
    let mut shell = std::process::Command::new("sh");
    shell.arg(desk.path(script)).current_dir(desk.path(""));
    let done = shell.env("SLURM_ARRAY_TASK_ID", task.to_string()).output().unwrap();
    assert!(done.status.success(), "{}", String::from_utf8_lossy(&done.stderr));
}

#[test]
#[cfg(unix)]
fn the_tasks_of_a_job_make_the_whole_run_whatever_its_folder_is_called() {
    let desk = Desk::with(&[]);
    desk.ok(&format!("run {STUDY} --out local"));
    for folder in ["plain", "it's$(exit)`x`;%a#é", "\"quoted\\"] {
        desk.ok(&format!("slurm {STUDY} --shards 2 --out {folder}"));
        let script = format!("{folder}/job.sh");
        assert!(desk.read(&script).contains("#SBATCH --array=1-2\n"));
        (1..=2).for_each(|task| run_task(&desk, &script, task));
        desk.assert_same_tables("local", folder);
    }
}

#[test]
#[cfg(unix)]
fn a_run_grows_through_a_second_script() {
    let desk = Desk::with(&[]);
    desk.ok(&format!("run {STUDY} --out local"));
    desk.ok("slurm allometric --set speciations=20 --seed 1 --out grown");
    run_task(&desk, "grown/job.sh", 1);
    let command = desk.ok("slurm grown --set speciations=40 --replicates 3 --threads 2");
    assert_eq!(command, "sbatch grown/job-2.sh\n");
    (1..=2).for_each(|task| run_task(&desk, "grown/job-2.sh", task));
    desk.assert_same_tables("local", "grown");
}

#[test]
fn options_reach_the_script_as_text() {
    let desk = Desk::with(&[]);
    desk.ok("slurm web --out run --time 2-12 --sbatch --exclusive --sbatch comment=a\"#b");
    let script = desk.read("run/job.sh");
    for option in ["time=2-12", "exclusive", r##"comment="a\"#b""##, "signal=B:TERM@60"] {
        assert!(script.contains(&format!("\n#SBATCH --{option}\n")), "{script}");
    }
}

#[test]
fn faults_come_before_anything_is_made() {
    let desk = Desk::with(&[]);
    desk.refuses("slurm allometric --set competition=7", &["competition"]);
    desk.refuses("slurm allometric --time 2h", &["HOURS:MM:SS"]);
    desk.refuses("slurm allometric --time 2:00", &["at least 3 minutes"]);
    desk.refuses("slurm allometric --sbatch array=1-9", &["--shards"]);
    desk.refuses("slurm allometric --sbatch comment=a\nb", &["one line"]);
    desk.refuses("slurm allometric --out a\nb", &["control character"]);
    assert_eq!(std::fs::read_dir(desk.path("")).unwrap().count(), 0);
}

#[test]
fn every_command_has_an_example_and_is_completed() {
    let desk = Desk::with(&[]);
    let help = desk.ok("--help");
    assert!(help.contains("Examples:"));
    let listed = help.lines().skip_while(|line| *line != "Commands:").skip(1);
    let names = listed.filter_map(|line| line.strip_prefix("  ")?.split(' ').next());
    let names: Vec<_> = names.take_while(|&name| name != "help").collect();
    assert!(names.contains(&"slurm"));
    let scripts = ["bash", "zsh", "fish"].map(|shell| desk.ok(&format!("completions {shell}")));
    for name in names.into_iter().filter(|name| !name.is_empty()) {
        let example = format!("\n  trophos {name}");
        assert!(desk.ok(&format!("{name} --help")).contains(&example), "{name}");
        assert!(scripts.iter().all(|script| script.contains(name)), "{name}");
    }
}
