//! All replicates of a finished run, for results that are drawn from across them.

use std::path::PathBuf;

use toml::Value;

use super::results::Results;
use super::table::{Cells, TableWriter};
use super::{Run, folder};
use crate::formats::cell;
use crate::study::plan::Row;
use crate::study::{StudyError, values};

/// Reads rows one at a time, so its memory does not grow with the run.
pub(in crate::study) struct Ensemble<'a> {
    pub(super) run: &'a Run,
    pub(super) results: Results<'a>,
    /// The header of each swept key.
    pub(super) swept: Vec<String>,
}

impl Ensemble<'_> {
    pub(in crate::study) fn points(&self) -> usize {
        self.run.points()
    }

    /// The replicates at each sweep point.
    pub(in crate::study) fn replicates(&self) -> usize {
        self.run.design.replicates as usize
    }

    /// The header of each swept key.
    pub(in crate::study) fn swept(&self) -> &[String] {
        &self.swept
    }

    /// Where the key with this full path stands among the swept ones.
    pub(in crate::study) fn axis(&self, path: &str) -> Option<usize> {
        self.run.study.sweep.point(0).position(|(swept, _)| swept == path)
    }

    /// The cell of each swept key at a point.
    pub(in crate::study) fn settings(&self, point: usize) -> Vec<String> {
        let spell = |(_, value): (_, &Value)| match value {
            Value::Float(real) => cell::number(*real),
            Value::String(text) => cell::text(text).into_owned(),
            other => values::spell(other),
        };
        self.run.study.sweep.point(point).map(spell).collect()
    }

    /// Where a column of the summary stands in a row.
    pub(in crate::study) fn column(&self, name: &str) -> Option<usize> {
        self.run.columns.iter().position(|column| column == name)
    }

    /// A replicate's cells in the summary, or why it failed.
    pub(in crate::study) fn row(
        &mut self,
        point: usize,
        number: usize,
    ) -> Result<Result<Row, String>, StudyError> {
        self.results.row(self.index(point, number))
    }

    /// A replicate's folder, unless the study keeps only summaries.
    #[allow(dead_code)]
    pub(in crate::study) fn folder(&self, point: usize, number: usize) -> Option<PathBuf> {
        let name = folder::replicate_name(self.index(point, number));
        (!self.run.design.summaries_only).then(|| self.run.folder.join(name))
    }

    /// Starts a table beside the summary.
    pub(in crate::study) fn table(
        &self,
        name: &str,
        header: impl Cells,
    ) -> Result<TableWriter, StudyError> {
        TableWriter::begin(&self.run.folder.join(name), header)
    }

    pub(super) fn index(&self, point: usize, number: usize) -> usize {
        number * self.points() + point
    }
}
