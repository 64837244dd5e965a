//! What is run, beside what the paper ran.

use super::Reproduction;
use crate::study::{Difference, Study, StudyError};
use crate::wording::{counted, grouped};

/// The keys that a run can be extended in.
pub(super) const SIZES: [&str; 2] = ["replicates", "webworld.speciations"];
/// The keys that make a study no less the paper's.
const INCIDENTAL: [&str; 3] = ["seed", "report", "checkpoint_seconds"];

/// Values that the studies of version 0.1 had, and that change no comparison with a paper's own
/// method.
const FORMER: [(&str, &str); 3] = [
    ("history.roles_every", "0"),
    ("stability.deletion_scopes", r#"["all", "non-basal"]"#),
    ("stability.scoped_sequences", "unset"),
];

pub(super) fn is_former(path: &str, value: &str) -> bool {
    FORMER.contains(&(path, value))
}

#[derive(Debug)]
pub(crate) struct Design {
    /// A header, and a row for each study.
    pub(crate) table: Vec<Vec<String>>,
    /// Each other key that is not as in the published design.
    pub(crate) changes: Vec<String>,
    /// Whether it is less than the published design, or other than it.
    pub(crate) is_reduced: bool,
}

impl Design {
    pub(crate) fn of<'a>(
        reproduction: &Reproduction,
        studies: impl IntoIterator<Item = &'a Study>,
    ) -> Result<Self, StudyError> {
        let header = ["Study", "Here", "At paper scale"].map(String::from).to_vec();
        let mut design = Self { table: vec![header], changes: Vec::new(), is_reduced: false };
        for (part, study) in reproduction.parts.iter().zip(studies) {
            let published = part.study()?;
            design.table.push(vec![part.name.to_owned(), size(study), size(&published)]);
            for Difference { path, ours, theirs } in study.differences(&published) {
                let is_larger = path == "replicates" && study.replicates() > published.replicates();
                if is_larger || INCIDENTAL.contains(&&*path) || is_former(&path, &ours) {
                    continue;
                }
                design.is_reduced = true;
                let key = path.rsplit('.').next().unwrap_or_default();
                let change = format!("{key} is {ours}, not {theirs}");
                if !SIZES.contains(&&*path) && !design.changes.contains(&change) {
                    design.changes.push(change);
                }
            }
        }
        Ok(design)
    }

    pub(crate) fn sentence(&self) -> &'static str {
        if self.is_reduced {
            "This is a reduced reproduction, so a verdict may be due to the scale."
        } else {
            "This is the full design."
        }
    }
}

fn size(study: &Study) -> String {
    let mut size = counted(study.replicates(), "replicate");
    if let Some(speciations) = study.point(0).number("webworld.speciations") {
        size += &format!(" of {} speciations", grouped(speciations as u64));
    }
    if study.points() > 1 {
        size += &format!(" × {}", counted(study.points(), "point"));
    }
    size
}
