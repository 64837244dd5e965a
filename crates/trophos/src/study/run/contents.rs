//! What a run folder holds, found without taking its locks.

use std::path::Path;

use serde::Serialize;
use toml::{Table, Value};

use super::manifest::Manifest;
use super::outline::Outline;
use super::summary;
use crate::study::StudyError;

/// The layout of a run, which may still be going.
#[derive(Debug, Serialize)]
pub(crate) struct Contents {
    name: String,
    seed: u64,
    /// Every key with its value.
    study: Table,
    /// The header of each swept key.
    swept: Vec<String>,
    /// The values of the swept keys at each point.
    points: Vec<Vec<Value>>,
    /// The replicates at each point.
    replicates: u64,
}

impl Contents {
    pub(crate) fn of(folder: &Path) -> Result<Self, StudyError> {
        let manifest = Manifest::read(folder)?;
        let study = manifest.study(folder)?;
        let values = |point| study.sweep.point(point).map(|(_, value)| value.clone()).collect();
        Ok(Self {
            name: study.name.clone(),
            seed: manifest.seed,
            study: study.resolved(),
            swept: summary::swept_columns(&study, &Outline::of(&study)?.columns),
            points: (0..study.sweep.len()).map(values).collect(),
            replicates: study.design().replicates,
        })
    }
}
