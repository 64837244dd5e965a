//! What a study reads from elsewhere, kept in the run folder so that resuming needs nothing else.

use std::path::{Path, PathBuf};

use serde::Serialize;
use serde::de::DeserializeOwned;

use super::folder::{INPUTS, REPLICATES};
use super::manifest::Manifest;
use super::stored;
use crate::study::StudyError;

/// Where a model stores its inputs, before any replicate runs.
pub(in crate::study) struct Inputs<'a> {
    folder: &'a Path,
    manifest: &'a Manifest,
    replicates: u64,
    pub(super) notes: Vec<String>,
}

impl<'a> Inputs<'a> {
    pub(super) fn new(folder: &'a Path, manifest: &'a Manifest, replicates: u64) -> Self {
        Self { folder, manifest, replicates, notes: Vec::new() }
    }

    /// Tells the user how an input was read. Sweep points that say the same thing say it once.
    pub(in crate::study) fn note(&mut self, note: String) {
        if !self.notes.contains(&note) {
            self.notes.push(note);
        }
    }

    /// The replicates at each sweep point.
    pub(in crate::study) fn replicates(&self) -> u64 {
        self.replicates
    }

    /// The run that `--from` named.
    pub(in crate::study) fn earlier_run(&self) -> Option<&'a Path> {
        self.manifest.from.as_deref()
    }

    /// A file that the study names: beside the study file if it is there, and otherwise as given.
    pub(in crate::study) fn locate(&self, name: &str) -> PathBuf {
        let beside = self.manifest.study_folder.as_ref().map(|folder| folder.join(name));
        beside.filter(|path| path.exists()).unwrap_or_else(|| name.into())
    }

    /// The input called `key`. It is loaded and stored the first time, and read back afterwards.
    pub(in crate::study) fn keep<T: Serialize + DeserializeOwned>(
        &mut self,
        key: &str,
        load: impl FnOnce(&Self) -> Result<T, StudyError>,
    ) -> Result<T, StudyError> {
        let path = path_of(self.folder, key);
        if let Some(kept) = stored::read(&path, REMEDY)? {
            return Ok(kept);
        }
        let value = load(self)?;
        let inputs = self.folder.join(INPUTS);
        std::fs::create_dir_all(&inputs).map_err(StudyError::io("create", &inputs))?;
        stored::write(&path, &value)?;
        Ok(value)
    }

    /// The replicate folders of a run, in order, or the folder itself if it is one of them.
    pub(in crate::study) fn replicates_of(run: &Path) -> Result<Vec<PathBuf>, StudyError> {
        if run.join(super::replicate::CHECKPOINT).exists() {
            return Ok(vec![run.to_owned()]);
        }
        let study = Manifest::read(run)?.study(run)?;
        let design = study.design();
        if design.summaries_only {
            let fault =
                format!("this run kept only summaries, so it has no {REPLICATES} to start from");
            return Err(StudyError::in_file(run, fault));
        }
        let size = study.sweep.len().saturating_mul(design.replicates as usize);
        let size = size.min(crate::study::MAX_REPLICATES as usize);
        Ok((0..size).map(|index| run.join(super::folder::replicate_name(index))).collect())
    }
}

const REMEDY: &str = "run the study again";

pub(super) fn read<T: DeserializeOwned>(folder: &Path, key: &str) -> Result<T, StudyError> {
    let path = path_of(folder, key);
    stored::read(&path, REMEDY)?.ok_or_else(|| stored::damaged(&path, "it is missing", REMEDY))
}

/// A key may hold a user's path, so the name keeps only its plain letters and a checksum.
fn path_of(folder: &Path, key: &str) -> PathBuf {
    let plain = |letter: char| if letter.is_ascii_alphanumeric() { letter } else { '-' };
    let name: String = key.chars().take(40).map(plain).collect();
    folder.join(INPUTS).join(format!("{name}-{:08x}.json", crc32fast::hash(key.as_bytes())))
}
