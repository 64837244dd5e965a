//! The runs of a reproduction as they stand, read without taking their locks.

use std::cell::OnceCell;
use std::path::{Path, PathBuf};

use super::Reproduction;
use super::folder::run_folder;
use super::replicates::Replicates;
use crate::study::{Description, StudyError};

#[derive(Debug)]
pub(super) struct Results(pub(super) Vec<Study>);

#[derive(Debug)]
pub(super) struct Study {
    pub(super) name: &'static str,
    pub(super) run: Description,
    /// The replicates that have ended, and those of them that failed.
    pub(super) ended: usize,
    pub(super) failed: usize,
    replicates: OnceCell<Replicates>,
}

impl Results {
    pub(super) fn read(folder: &Path, reproduction: &Reproduction) -> Result<Self, StudyError> {
        let study = |part| {
            let (run, mut ended, mut failed) =
                (Description::read(&run_folder(folder, part))?, 0, 0);
            run.visit_outcomes(&[], usize::MAX, |_, row| {
                ended += 1;
                failed += usize::from(row.is_none());
            });
            Ok(Study { name: part.name, run, ended, failed, replicates: OnceCell::new() })
        };
        reproduction.parts.iter().map(study).collect::<Result<_, _>>().map(Self)
    }

    fn study(&self, name: &str) -> &Study {
        self.0.iter().find(|study| study.name == name).expect("a reproduction names its own parts")
    }

    pub(super) fn run(&self, name: &str) -> &Description {
        &self.study(name).run
    }

    pub(super) fn of(&self, name: &str) -> &Replicates {
        let study = self.study(name);
        study.replicates.get_or_init(|| Replicates::of(&study.run))
    }

    /// The folder of a study's first replicate, which may be unfinished.
    pub(super) fn first(&self, name: &str) -> PathBuf {
        self.run(name).folder_of(0, 0)
    }
}
