//! The published experiments, each some study files, a comparison and the paper's figures.

mod charts;
mod comparison;
mod cost;
mod design;
mod estimate;
mod folder;
mod papers;
mod replicates;
mod report;
mod request;
mod results;

pub(crate) use comparison::Comparison;
pub(crate) use cost::settlings;
pub(crate) use design::Design;
pub(crate) use folder::Folder;
pub(crate) use papers::REPRODUCTIONS;
pub(crate) use report::Report;
pub(crate) use request::{Request, Scale};

use crate::figures::Figure;
use crate::study::{Study, StudyError, nearest};
use comparison::Comparisons;
use results::Results;

#[derive(Debug)]
pub(crate) struct Reproduction {
    pub(crate) name: &'static str,
    pub(crate) paper: &'static str,
    /// The paper's sections, tables and figures.
    pub(crate) covers: &'static str,
    pub(crate) question: &'static str,
    /// What the paper leaves open, and what we chose.
    pub(crate) readings: &'static [&'static str],
    parts: &'static [Part],
    /// Adds the same published values whatever has been run.
    compare: fn(&Results, &mut Comparisons),
    draw: fn(&Results) -> Vec<Figure>,
}

/// One study of a reproduction.
#[derive(Debug)]
struct Part {
    name: &'static str,
    /// Its file, at the paper's scale.
    text: &'static str,
    /// What the quick scale changes, as `--set` takes it.
    quick: &'static [(&'static str, &'static str)],
}

impl Part {
    fn study(&self) -> Result<Study, StudyError> {
        Study::from_text(self.name, self.text)
    }
}

impl Reproduction {
    fn named(name: &str) -> Result<&'static Self, StudyError> {
        let names = REPRODUCTIONS.iter().map(|known| known.name);
        REPRODUCTIONS.iter().copied().find(|known| known.name == name).ok_or_else(|| {
            let begun: Vec<_> =
                names.clone().filter(|known| name.len() > 3 && known.starts_with(name)).collect();
            let near = if begun.is_empty() { Vec::from_iter(nearest(name, names)) } else { begun };
            let guess = match near.join("` or `") {
                none if none.is_empty() => none,
                some => format!(" did you mean `{some}`?"),
            };
            StudyError::BadInput(format!(
                "there is no reproduction `{name}`;{guess} `trophos reproduce` lists them"
            ))
        })
    }
}
