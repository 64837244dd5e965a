//! Results that are drawn from across replicates, in one pass and in flat memory.

mod collapses;
mod history;
mod link_species;
mod pools;
mod stability;

use std::path::{Path, PathBuf};

use super::StudyError;
use super::plan::Row;
use super::run::{Ensemble, TableWriter};
use crate::formats::cell;

pub(crate) use link_species::threshold_columns;

/// Something that is worked out from the replicates that did not fail, point by point.
trait Analysis {
    fn add(&mut self, replicate: &Finished) -> Result<(), StudyError>;

    fn end_point(&mut self, _ensemble: &Ensemble, _point: usize) -> Result<(), StudyError> {
        Ok(())
    }

    fn finish(self: Box<Self>, ensemble: &Ensemble) -> Result<(), StudyError>;
}

/// Writes what any study has, if it takes the measures: link–species fits and what follows from
/// `[stability]`.
pub(super) fn conclude(ensemble: &mut Ensemble) -> Result<(), StudyError> {
    gather(Vec::new(), ensemble)
}

/// Writes that, and what follows from `[history]` and from collapses.
pub(super) fn conclude_webworld(ensemble: &mut Ensemble) -> Result<(), StudyError> {
    let mut analyses = Vec::from(history::analyses());
    analyses.extend(collapses::analysis(ensemble));
    gather(analyses, ensemble)
}

fn gather(mut analyses: Vec<Box<dyn Analysis>>, ensemble: &mut Ensemble) -> Result<(), StudyError> {
    analyses.extend(stability::analyses(ensemble));
    analyses.extend(link_species::analysis(ensemble));
    if analyses.is_empty() {
        return Ok(());
    }
    let pools = pools::Pools::of(ensemble);
    for point in 0..ensemble.points() {
        let pools = pools.holding(&ensemble.settings(point));
        for number in 0..ensemble.replicates() {
            let Ok(row) = ensemble.row(point, number)? else { continue };
            let replicate = Finished { row, folder: ensemble.folder(point, number), pools: &pools };
            analyses.iter_mut().try_for_each(|analysis| analysis.add(&replicate))?;
        }
        analyses.iter_mut().try_for_each(|analysis| analysis.end_point(ensemble, point))?;
    }
    analyses.into_iter().try_for_each(|analysis| analysis.finish(ensemble))
}

struct Finished<'a> {
    row: Row,
    folder: Option<PathBuf>,
    /// The pools that its sweep point belongs to.
    pools: &'a [pools::Pool],
}

impl Finished<'_> {
    /// Visits these columns of each row of one of its tables, and says whether it has the table.
    fn read(
        &self,
        table: &str,
        columns: &[&str],
        mut visit: impl FnMut(&[Option<f64>]),
    ) -> Result<bool, StudyError> {
        let path = self.folder.as_ref().map(|folder| folder.join(table));
        let Some(path) = path.filter(|path| path.exists()) else { return Ok(false) };
        read_numbers(&path, columns, &mut visit).map(|()| true).map_err(|fault| {
            let advice = "restore it from a copy, or delete it to leave this replicate out";
            StudyError::in_file(&path, format!("the table has been changed ({fault}); {advice}"))
        })
    }
}

fn read_numbers(
    path: &Path,
    columns: &[&str],
    visit: &mut dyn FnMut(&[Option<f64>]),
) -> Result<(), Box<dyn std::error::Error>> {
    let mut reader = csv::Reader::from_path(path)?;
    let header = reader.headers()?;
    let place = |&name: &&str| {
        header.iter().position(|column| column == name).ok_or(format!("it has no `{name}`"))
    };
    let places: Vec<_> = columns.iter().map(place).collect::<Result<_, _>>()?;
    for record in reader.records() {
        let record = record?;
        let value = |&place: &usize| match &record[place] {
            "" => Ok(None),
            cell => cell.parse().map(Some).map_err(|_| format!("{cell:?} is not a number")),
        };
        visit(&places.iter().map(value).collect::<Result<Vec<_>, _>>()?);
    }
    Ok(())
}

/// A table beside the summary, which exists only if it has rows.
struct Findings {
    name: &'static str,
    columns: &'static [&'static str],
    table: Option<TableWriter>,
}

impl Findings {
    fn new(name: &'static str, columns: &'static [&'static str]) -> Self {
        Self { name, columns, table: None }
    }

    /// Adds a row for one sweep point, behind its settings.
    fn of_point(
        &mut self,
        ensemble: &Ensemble,
        point: usize,
        words: &[&str],
        figures: impl IntoIterator<Item = Option<f64>>,
    ) -> Result<(), StudyError> {
        self.add(ensemble, ensemble.swept(), &ensemble.settings(point), words, figures)
    }

    /// Adds a row for a pool of sweep points.
    fn of_pool(
        &mut self,
        ensemble: &Ensemble,
        pool: &pools::Pool,
        words: &[&str],
        figures: impl IntoIterator<Item = Option<f64>>,
    ) -> Result<(), StudyError> {
        self.add(ensemble, &pools::COLUMNS.map(str::to_owned), &pool.label, words, figures)
    }

    fn add(
        &mut self,
        ensemble: &Ensemble,
        keys: &[String],
        settings: &[String],
        words: &[&str],
        figures: impl IntoIterator<Item = Option<f64>>,
    ) -> Result<(), StudyError> {
        let header = keys.iter().map(String::as_str).chain(self.columns.iter().copied());
        let table = match &mut self.table {
            Some(table) => table,
            none => none.insert(ensemble.table(self.name, header)?),
        };
        let cells = settings.iter().cloned().chain(words.iter().map(|&word| word.to_owned()));
        table.row(cells.chain(figures.into_iter().map(cell::number)))
    }

    fn finish(self) -> Result<(), StudyError> {
        self.table.map_or(Ok(()), TableWriter::finish)
    }
}
