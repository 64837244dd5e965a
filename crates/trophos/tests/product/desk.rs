//! A scratch folder in which the command is run.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Output, Stdio};
use std::time::{Duration, Instant};

pub(crate) struct Desk(pub(crate) tempfile::TempDir);

pub(crate) struct Outcome {
    pub(crate) status: i32,
    pub(crate) output: String,
    pub(crate) remarks: String,
}

impl From<Output> for Outcome {
    fn from(done: Output) -> Self {
        let text = |bytes| String::from_utf8(bytes).unwrap();
        Self {
            status: done.status.code().unwrap_or(-1),
            output: text(done.stdout),
            remarks: text(done.stderr),
        }
    }
}

impl Desk {
    pub(crate) fn with(files: &[(&str, &str)]) -> Self {
        let desk = Self(tempfile::tempdir().unwrap());
        for (name, text) in files {
            desk.write(name, text);
        }
        desk
    }

    pub(crate) fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub(crate) fn write(&self, name: &str, contents: impl AsRef<[u8]>) {
        std::fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        std::fs::write(self.path(name), contents).unwrap();
    }

    pub(crate) fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.path(name)).unwrap_or_else(|error| panic!("{name}: {error}"))
    }

    pub(crate) fn start(&self, arguments: &str) -> Child {
        let mut command = Command::new(env!("CARGO_BIN_EXE_trophos"));
        command.args(arguments.split(' ')).current_dir(&self.0);
        // Drawing takes a debug build longer than most of these runs.
        if arguments.starts_with("run ") && !arguments.contains("report=") {
            command.args(["--set", "report=false"]);
        }
        command.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap()
    }

    pub(crate) fn run(&self, arguments: &str) -> Outcome {
        self.start(arguments).wait_with_output().unwrap().into()
    }

    /// Runs a command that must succeed, and returns its output.
    #[track_caller]
    pub(crate) fn ok(&self, arguments: &str) -> String {
        let outcome = self.run(arguments);
        assert_eq!(outcome.status, 0, "{arguments}: {}", outcome.remarks);
        outcome.output
    }

    /// Runs a command that must be refused as bad input, with all of `phrases` in the message.
    #[track_caller]
    pub(crate) fn refuses(&self, arguments: &str, phrases: &[&str]) {
        let Outcome { status, remarks, .. } = self.run(arguments);
        let is_clear = phrases.iter().all(|phrase| remarks.contains(phrase));
        assert!(status == 2 && is_clear, "{arguments} gave {status}: {remarks}");
    }

    /// Waits for a command that is running to get somewhere. The limit only ends a hang.
    #[track_caller]
    pub(crate) fn wait_until(&self, condition: impl Fn() -> bool) {
        let started = Instant::now();
        while !condition() {
            assert!(started.elapsed() < Duration::from_secs(300), "the command never got there");
            std::thread::sleep(Duration::from_millis(2));
        }
    }

    pub(crate) fn column(&self, table: &str, name: &str) -> Vec<String> {
        let mut reader = csv::Reader::from_path(self.path(table)).unwrap();
        let place = reader.headers().unwrap().iter().position(|header| header == name);
        let place = place.unwrap_or_else(|| panic!("{table} has no column {name}"));
        reader.records().map(|record| record.unwrap()[place].to_owned()).collect()
    }

    pub(crate) fn numbers(&self, table: &str, name: &str) -> Vec<f64> {
        self.column(table, name).iter().map(|cell| cell.parse().unwrap()).collect()
    }

    pub(crate) fn tables(&self, folder: &str) -> BTreeMap<PathBuf, String> {
        tables_in(&self.path(folder))
    }

    #[track_caller]
    pub(crate) fn assert_same_tables(&self, one: &str, other: &str) {
        assert_same_tables(&self.path(one), &self.path(other));
    }
}

/// Every table and tree in a folder, by its path there.
pub(crate) fn tables_in(root: &Path) -> BTreeMap<PathBuf, String> {
    let is_table =
        |path: &PathBuf| path.extension().is_some_and(|end| end == "csv" || end == "nwk");
    let entry = |path: PathBuf| {
        (path.strip_prefix(root).unwrap().to_owned(), std::fs::read_to_string(&path).unwrap())
    };
    files_in(root).into_iter().filter(is_table).map(entry).collect()
}

#[track_caller]
pub(crate) fn assert_same_tables(one: &Path, other: &Path) {
    let (ours, theirs) = (tables_in(one), tables_in(other));
    assert!(
        !ours.is_empty() && ours.keys().eq(theirs.keys()),
        "{one:?} and {other:?} have other tables"
    );
    for (name, table) in &ours {
        assert!(*table == theirs[name], "{name:?} differs in {one:?} and {other:?}");
    }
}

/// Every file in a folder, at any depth.
pub(crate) fn files_in(folder: &Path) -> Vec<PathBuf> {
    let entries = std::fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    entries.flat_map(|path| if path.is_dir() { files_in(&path) } else { vec![path] }).collect()
}
