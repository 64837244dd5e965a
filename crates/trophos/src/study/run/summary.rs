//! `summary.csv`, with a row for each replicate, and `means.csv`, with the means of each point.

use trophos_core::statistics::RunningMean;

use super::results::Results;
use super::{Ensemble, Run, folder};
use crate::formats::cell;
use crate::study::{Study, StudyError};

pub(super) const NAME: &str = "summary.csv";
/// The sweep points and the failures that a [`Summary`] holds. The tables hold all.
const KEPT_POINTS: usize = 1_000;
const KEPT_FAILURES: usize = 5;
const OF_MEANS: [&str; 6] = ["measure", "replicates", "mean", "sd", "ci_low", "ci_high"];

/// The gist of a run. Its folder has the whole.
#[derive(Clone, Debug, Default)]
pub struct Summary {
    /// The replicates that other shards have yet to finish. If there are any, the rest is empty.
    pub(crate) unfinished: usize,
    pub(crate) swept: Vec<String>,
    pub(crate) headline: Vec<&'static str>,
    columns: Vec<String>,
    pub(crate) points: Vec<Point>,
    failures: usize,
    /// The first few failures, each with its replicate's place in the study.
    pub(crate) reasons: Vec<(usize, String)>,
}

#[derive(Clone, Debug)]
pub(crate) struct Point {
    pub(crate) settings: Vec<String>,
    means: Vec<RunningMean>,
}

impl Summary {
    /// The mean of a column of `summary.csv` over the replicates of one of the first 1,000 sweep
    /// points. Without a sweep there is only point 0.
    pub fn mean(&self, point: usize, column: &str) -> Option<f64> {
        self.statistic(point, column)?.mean()
    }

    /// How many replicates failed. `summary.csv` has their reasons.
    pub fn failures(&self) -> usize {
        self.failures
    }

    pub(crate) fn statistic(&self, point: usize, column: &str) -> Option<&RunningMean> {
        let place = self.columns.iter().position(|known| known == column)?;
        Some(&self.points.get(point)?.means[place])
    }
}

/// The header of each swept key, beside the model's own `columns`.
pub(super) fn swept_columns(study: &Study, columns: &[String]) -> Vec<String> {
    let others =
        OF_MEANS.iter().chain(&["replicate", "failure", "folder"]).map(|&name| name.to_owned());
    study.sweep.columns(&others.chain(columns.iter().cloned()).collect::<Vec<_>>())
}

/// Writes both tables, once every replicate has finished. Only one point is in memory at a time.
pub(super) fn write(run: &Run) -> Result<Summary, StudyError> {
    let mut results = Results::of(run)?;
    let mut summary = Summary::default();
    if run.options.shard.is_some() {
        for index in 0..run.size() {
            summary.unfinished += usize::from(!results.is_finished(index)?);
        }
        if summary.unfinished > 0 {
            return Ok(summary);
        }
    }
    summary.swept = swept_columns(&run.study, &run.columns);
    let mut ensemble = Ensemble { run, results, swept: summary.swept.clone() };
    let plan = run.study.plan(0)?;
    plan.conclude(&mut ensemble)?;
    summary.headline = plan.headline();
    summary.headline.retain(|name| ensemble.column(name).is_some());
    summary.columns.clone_from(&run.columns);
    // In a sweep, a replicate's number no longer names its folder.
    let names_folders = !summary.swept.is_empty() && !run.design.summaries_only;

    let swept = summary.swept.iter().map(String::as_str);
    let header = swept.clone().chain(["replicate"]).chain(run.columns.iter().map(String::as_str));
    let header = header.chain(["failure"]).chain(names_folders.then_some("folder"));
    let mut rows = ensemble.table(NAME, header)?;
    let mut means_table = ensemble.table("means.csv", swept.chain(OF_MEANS))?;
    for point in 0..run.points() {
        let settings = ensemble.settings(point);
        let mut means = vec![RunningMean::default(); run.columns.len()];
        for number in 0..ensemble.replicates() {
            let index = ensemble.index(point, number);
            let (row, failure) = match ensemble.row(point, number)? {
                Ok(row) => (row, String::new()),
                Err(reason) => {
                    summary.note_failure(index, &reason);
                    (vec![None; means.len()], cell::text(&reason).into_owned())
                }
            };
            for (mean, value) in means.iter_mut().zip(&row) {
                value.inspect(|&value| mean.push(value));
            }
            let cells = settings.iter().cloned().chain([number.to_string()]);
            let cells = cells.chain(row.into_iter().map(cell::number)).chain([failure]);
            rows.row(cells.chain(names_folders.then(|| folder::replicate_name(index))))?;
        }
        for (column, mean) in run.columns.iter().zip(&means) {
            let (low, high) = mean.confidence_interval().unzip();
            let figures =
                [Some(mean.count() as f64), mean.mean(), mean.standard_deviation(), low, high];
            means_table.row(
                settings.iter().cloned().chain([column.clone()]).chain(figures.map(cell::number)),
            )?;
        }
        if point < KEPT_POINTS {
            summary.points.push(Point { settings, means });
        }
    }
    means_table.finish()?;
    rows.finish()?;
    Ok(summary)
}

impl Summary {
    fn note_failure(&mut self, index: usize, reason: &str) {
        self.failures += 1;
        if self.reasons.len() < KEPT_FAILURES {
            self.reasons.push((index, reason.to_owned()));
        }
    }
}
