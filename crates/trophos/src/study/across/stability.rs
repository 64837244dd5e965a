//! What makes a species matter, and what makes a web stable.

use trophos_core::statistics::RunningLine;

use super::pools::ByPool;
use super::{Analysis, Findings, Finished};
use crate::study::StudyError;
use crate::study::run::Ensemble;
use crate::study::stability::{DELETIONS, LOSS, PROPERTIES};

const COMPLEXITY: [&str; 9] = [
    "species",
    "link_density",
    "connectance",
    "undirected_connectance",
    "omnivore_fraction",
    "mean_chain_level",
    "richness",
    "initial_species",
    "initial_connectance",
];

pub(super) fn analyses(ensemble: &Ensemble) -> Vec<Box<dyn Analysis>> {
    let mut analyses = Vec::<Box<dyn Analysis>>::new();
    if ensemble.column(LOSS).is_some() {
        let columns = &["property", "deletions", "correlation"];
        let findings = Findings::new("deletion_correlations.csv", columns);
        analyses.push(Box::new(Keystones { lines: Default::default(), findings }));
    }
    let pairs = pairs(ensemble);
    if !pairs.is_empty() {
        analyses.push(Box::new(Complexity(pairs)));
    }
    analyses
}

/// Secondary extinctions against each property of the species deleted (Abernethy 2020, table 4).
struct Keystones {
    lines: [RunningLine; PROPERTIES.len()],
    findings: Findings,
}

impl Analysis for Keystones {
    fn add(&mut self, replicate: &Finished) -> Result<(), StudyError> {
        let columns: Vec<_> = [LOSS].into_iter().chain(PROPERTIES).collect();
        let visit = |row: &[Option<f64>]| {
            for (line, property) in self.lines.iter_mut().zip(&row[1..]) {
                property.zip(row[0]).inspect(|&(property, loss)| line.push(property, loss));
            }
        };
        replicate.read(DELETIONS, &columns, visit).map(drop)
    }

    fn end_point(&mut self, ensemble: &Ensemble, point: usize) -> Result<(), StudyError> {
        let lines = PROPERTIES.into_iter().zip(std::mem::take(&mut self.lines));
        for (property, line) in lines.filter(|(_, line)| line.count() > 0) {
            let figures = [Some(line.count() as f64), line.correlation()];
            self.findings.of_point(ensemble, point, &[property], figures)?;
        }
        Ok(())
    }

    fn finish(self: Box<Self>, _: &Ensemble) -> Result<(), StudyError> {
        self.findings.finish()
    }
}

/// Each measure of stability against each of complexity (Abernethy, McCartney & Glass 2019, §7).
struct Complexity(Vec<Pair>);

struct Pair {
    columns: [usize; 2],
    lines: ByPool<RunningLine>,
}

/// A trophic web's stability goes with the trophic web's complexity.
fn pairs(ensemble: &Ensemble) -> Vec<Pair> {
    let mut pairs = Vec::new();
    for (stability, column) in ensemble.columns().iter().enumerate() {
        let prefix = if column.starts_with("trophic_") { "trophic_" } else { "" };
        let name = &column[prefix.len()..];
        let is_cut = name.starts_with("cut_") && name.ends_with("_lost_fraction");
        if is_cut || name.starts_with("robustness_") || [LOSS, "deletion_stability"].contains(&name)
        {
            let measures = COMPLEXITY.map(|name| ensemble.column(&format!("{prefix}{name}")));
            let pair = |complexity| Pair { columns: [stability, complexity], lines: ByPool::new() };
            pairs.extend(measures.into_iter().flatten().map(pair));
        }
    }
    pairs
}

impl Analysis for Complexity {
    fn add(&mut self, replicate: &Finished) -> Result<(), StudyError> {
        for pair in &mut self.0 {
            if let [Some(x), Some(y)] = pair.columns.map(|column| replicate.row[column]) {
                pair.lines.update(replicate.pools, |line| line.push(x, y));
            }
        }
        Ok(())
    }

    fn finish(self: Box<Self>, ensemble: &Ensemble) -> Result<(), StudyError> {
        let columns = &["stability", "complexity", "webs", "correlation"];
        let mut findings = Findings::new("stability_correlations.csv", columns);
        for pair in &self.0 {
            let names = pair.columns.map(|column| ensemble.columns()[column].as_str());
            // Any two points lie on a line.
            for (pool, line) in pair.lines.iter().filter(|(_, line)| line.count() > 2) {
                let figures = [Some(line.count() as f64), line.correlation()];
                findings.of_pool(ensemble, pool, &names, figures)?;
            }
        }
        findings.finish()
    }
}
