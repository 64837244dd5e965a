//! What the terminal says before and after a run.

use std::path::Path;

use trophos_core::webworld::Engine;

use crate::study::{Run, Summary};
use crate::wording::{self, counted, rounded};

/// The sweep points, and the measures for each, that fit a terminal.
const SHOWN_POINTS: usize = 30;
const SHOWN_MEASURES: usize = 4;

pub(super) fn opening(run: &Run) -> String {
    let mut parts = vec![counted(run.size(), "replicate"), format!("seed {}", run.seed())];
    if run.points() > 1 {
        parts[0] += &format!(" over {} sweep points", run.points());
    }
    if let Engine::Reference = run.engine() {
        parts.push("reference engine".to_owned());
    }
    format!("Running {} in {}: {}", run.name(), run.folder().display(), parts.join(", "))
}

pub(super) fn closing(run: &Run, summary: &Summary) -> String {
    if summary.unfinished > 0 {
        let left = counted(summary.unfinished, "replicate");
        return format!("This shard is done. The summary follows once the others finish {left}.\n");
    }
    let figure = |point, column| {
        let statistic = summary.statistic(point, column)?;
        let mean = rounded(statistic.mean()?);
        Some(match statistic.standard_deviation() {
            Some(deviation) => format!("{mean} ± {}", rounded(deviation)),
            None => mean,
        })
    };
    let mut rows = Vec::new();
    if summary.swept.is_empty() {
        let row = |&column: &&'static str| Some(vec![column.to_owned(), figure(0, column)?]);
        rows.extend(summary.headline.iter().filter_map(row));
    } else {
        let shown = summary.headline.iter().take(SHOWN_MEASURES);
        rows.push(
            summary.swept.iter().cloned().chain(shown.clone().map(|&name| name.into())).collect(),
        );
        for (index, point) in summary.points.iter().enumerate().take(SHOWN_POINTS) {
            let figures = shown.clone().map(|column| figure(index, column).unwrap_or("–".into()));
            rows.push(point.settings.iter().cloned().chain(figures).collect());
        }
    }
    let mut text = format!("{}, seed {}", run.name(), run.seed());
    let replicates = run.size() / run.points();
    if replicates > 1 {
        text += &format!(": mean ± standard deviation over {replicates} replicates");
    }
    text += &format!("\n\n{}", aligned(&rows));
    if run.points() > SHOWN_POINTS {
        text +=
            &format!("  and {} more in means.csv\n", counted(run.points() - SHOWN_POINTS, "point"));
    }
    text + &format!("\nAll measures: {}\n", run.folder().join("summary.csv").display())
}

pub(crate) fn failures(run: &Run, summary: &Summary) -> Option<String> {
    let reasons = summary.reasons.iter().map(|(index, reason)| format!("\n  {index:04}: {reason}"));
    let (failed, all) = (summary.failures(), counted(run.size(), "replicate"));
    let reasons: String = reasons.collect();
    (failed > 0).then(|| format!("{failed} of {all} failed; summary.csv has each reason{reasons}"))
}

/// A path as a shell would need it.
pub(super) fn quoted(path: &Path) -> String {
    wording::quoted(&path.to_string_lossy())
}

pub(super) fn aligned(rows: &[Vec<String>]) -> String {
    let width =
        |column: usize| rows.iter().map(|row| row[column].chars().count()).max().unwrap_or(0);
    let line = |row: &Vec<String>| {
        let cells =
            row.iter().enumerate().map(|(column, cell)| format!("  {cell:0$}", width(column)));
        cells.collect::<String>().trim_end().to_owned() + "\n"
    };
    rows.iter().map(line).collect()
}
