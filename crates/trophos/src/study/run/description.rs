//! A look at a run that takes no lock and changes nothing, for its report.

use std::path::{Path, PathBuf};

use toml::Value;
use trophos_core::webworld::Webworld;

use super::manifest::Manifest;
use super::outline::Outline;
use super::repeat::Repeat;
use super::replicate::{CHECKPOINT, Checkpoint, REMEDY};
use super::results::{Outcome, align};
use super::{folder, journal, stored};
use crate::formats::cell;
use crate::study::plan::Row;
use crate::study::{MAX_REPLICATES, Study, StudyError, values, webworld};

/// The checkpoints that are read to see how far an unfinished run has got.
const CHECKPOINTS: usize = 500;

/// A swept key, with each value as the tables spell it.
#[derive(Debug)]
pub(crate) struct Swept {
    pub(crate) name: String,
    pub(crate) values: Vec<String>,
}

impl Swept {
    pub(crate) fn numbers(&self) -> Option<Vec<f64>> {
        self.values.iter().map(|value| value.parse().ok().filter(|n: &f64| n.is_finite())).collect()
    }
}

/// A key of the study, as a study file would give it.
#[derive(Debug)]
pub(crate) struct Parameter {
    pub(crate) path: String,
    pub(crate) value: String,
    pub(crate) about: String,
}

#[derive(Debug)]
pub(crate) struct Description {
    pub(crate) folder: PathBuf,
    /// The replicates at each sweep point.
    pub(crate) replicates: usize,
    pub(crate) swept: Vec<Swept>,
    pub(crate) headline: Vec<&'static str>,
    /// The speciations of every replicate, if the model has them and they are not swept.
    pub(crate) length: Option<f64>,
    manifest: Manifest,
    study: Study,
}

impl Description {
    pub(crate) fn read(folder: &Path) -> Result<Self, StudyError> {
        let manifest = Manifest::read(folder)?;
        let study = manifest.study(folder)?;
        let plan = study.plan(0)?;
        let spell = |value: &Value| match value {
            Value::Float(real) => cell::number(*real),
            Value::String(text) => text.clone(),
            other => values::spell(other),
        };
        let lists = study.sweep.table().unwrap_or_default();
        // The connectance that a generator is given is not the one that is measured.
        let measures = plan.columns();
        let name =
            |name: String| if measures.contains(&name) { format!("given {name}") } else { name };
        let swept = study.sweep.columns(&[]).into_iter().map(name).zip(lists.values());
        let swept = swept.map(|(name, list)| Swept {
            name,
            values: list.as_array().into_iter().flatten().map(spell).collect(),
        });
        Ok(Self {
            folder: folder.to_owned(),
            replicates: study.design().replicates as usize,
            swept: swept.collect(),
            // The work done is not a finding.
            headline: plan.headline().into_iter().filter(|&it| it != "ecological_steps").collect(),
            length: plan.length().filter(|(key, _)| !study.sweep.has(key)).map(|it| it.1 as f64),
            manifest,
            study,
        })
    }

    pub(crate) fn name(&self) -> &str {
        self.study.name()
    }

    pub(crate) fn study(&self) -> &Study {
        &self.study
    }

    /// The model's columns of the summary.
    pub(crate) fn columns(&self) -> Vec<String> {
        Outline::of(&self.study).map_or(Vec::new(), |outline| outline.columns)
    }

    /// The name of the model's table.
    pub(crate) fn model(&self) -> &'static str {
        self.study.model.name
    }

    pub(crate) fn seed(&self) -> u64 {
        self.manifest.seed
    }

    pub(crate) fn program_version(&self) -> &str {
        &self.manifest.program_version
    }

    pub(crate) fn points(&self) -> usize {
        self.study.sweep.len()
    }

    /// The replicates over all sweep points.
    pub(crate) fn size(&self) -> usize {
        self.points().saturating_mul(self.replicates)
    }

    pub(crate) fn folder_of(&self, point: usize, number: usize) -> PathBuf {
        self.folder.join(folder::replicate_name(number * self.points() + point))
    }

    /// Which of its values each swept key has at a point.
    pub(crate) fn choices(&self, point: usize) -> Vec<usize> {
        let mut stride = self.points();
        let choice = |key: &Swept| {
            stride /= key.values.len();
            point / stride % key.values.len()
        };
        self.swept.iter().map(choice).collect()
    }

    pub(crate) fn settings(&self, point: usize) -> Vec<&str> {
        self.swept.iter().zip(self.choices(point)).map(|(key, at)| &*key.values[at]).collect()
    }

    /// The value of a key at a point, if the model has it.
    pub(crate) fn setting<T: serde::de::DeserializeOwned>(
        &self,
        point: usize,
        path: &str,
    ) -> Option<T> {
        values::get(&self.study.settings_at(point), path)?.clone().try_into().ok()
    }

    /// Every key that has a value.
    pub(crate) fn parameters(&self) -> Vec<Parameter> {
        let (all, swept) = (self.study.resolved(), self.study.sweep.table().unwrap_or_default());
        let parameter = |known: crate::study::keys::Known| {
            let value = match swept.get(&known.path) {
                Some(list) => format!("swept over {}", values::spell(list)),
                None => values::spell(values::get(&all, &known.path)?),
            };
            Some(Parameter {
                path: known.path,
                value,
                about: known.key.about.concat().trim().to_owned(),
            })
        };
        self.study.known_keys().into_iter().filter_map(parameter).collect()
    }

    /// How to run the study again. `file` is where its study file will be, should it need one.
    pub(crate) fn repeat(&self, file: &Path) -> Repeat {
        Repeat::of(&self.study, &self.manifest, file)
    }

    /// The world at a Webworld replicate's latest checkpoint.
    pub(crate) fn latest_world(replicate: &Path) -> Option<Webworld> {
        webworld::stored_world(checkpoint(replicate)?.state?.get())
    }

    /// Gives `visit` the point and the `columns` of each replicate that has finished, or none of
    /// them if it failed. Returns how many replicates were looked at.
    pub(crate) fn visit_finished(
        &self,
        columns: &[&str],
        mut visit: impl FnMut(usize, Option<Row>),
    ) -> usize {
        let columns: Vec<_> = columns.iter().map(|&name| name.to_owned()).collect();
        self.visit_outcomes(&columns, CHECKPOINTS, |index, row| visit(index % self.points(), row))
    }

    /// The same, by each replicate's place in the study, reading up to so many `checkpoints`.
    pub(crate) fn visit_outcomes(
        &self,
        columns: &[String],
        checkpoints: usize,
        mut visit: impl FnMut(usize, Option<Row>),
    ) -> usize {
        let is_current = |outcome: &Outcome| {
            self.length.is_none() || outcome.length.map(|n| n as f64) == self.length
        };
        let mut take = |index: usize, outcome: Option<Outcome>| {
            if let Some(outcome) = outcome.filter(is_current) {
                visit(index, outcome.result.ok().map(|cells| align(&cells, columns)));
            }
        };
        if !self.study.design().summaries_only {
            let seen = self.size().min(checkpoints);
            for index in 0..seen {
                let checkpoint = checkpoint(&self.folder.join(folder::replicate_name(index)));
                take(index, checkpoint.and_then(|checkpoint| checkpoint.outcome));
            }
            return seen;
        }
        let size = self.size().min(MAX_REPLICATES as usize);
        if let Ok(mut journal) = journal::Reader::open(&self.folder, size, |_, it| is_current(it)) {
            // Point by point, as in the summary, so that an even sample has some of each.
            for index in (0..self.points()).flat_map(|point| (point..size).step_by(self.points())) {
                take(index, journal.outcome(index).ok().flatten());
            }
        }
        size
    }
}

/// None if it is absent or damaged, which `resume` has better words for.
fn checkpoint(replicate: &Path) -> Option<Checkpoint> {
    stored::read(&replicate.join(CHECKPOINT), REMEDY).ok()?
}
