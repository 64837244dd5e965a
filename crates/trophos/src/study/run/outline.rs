//! What a study adds up to over its sweep points, found while checking each of them.

use trophos_core::ParameterError;

use crate::study::plan::Prerequisite;
use crate::study::{MAX_REPLICATES, Study, StudyError};

/// Each is a run of its own, so many of them are more likely a slip than a plan.
const MAX_PREREQUISITES: usize = 1_000;

#[derive(Debug)]
pub(super) struct Outline {
    /// Every column that any point has in the summary.
    pub(super) columns: Vec<String>,
    /// The distinct runs that must come first, each with the name of its folder.
    pub(super) prerequisites: Vec<(String, Prerequisite)>,
    /// For each point, which of them it needs.
    pub(super) needs: Vec<Option<usize>>,
}

impl Outline {
    pub(super) fn of(study: &Study) -> Result<Self, StudyError> {
        let (points, replicates) = (study.sweep.len() as u64, study.design().replicates);
        if points * replicates > MAX_REPLICATES {
            let allowed = format!(
                "at most {} with {points} sweep points, since a study holds up to {MAX_REPLICATES} \
                 replicates in all",
                MAX_REPLICATES / points
            );
            return Err(ParameterError::new("replicates", replicates, allowed).into());
        }
        let mut outline =
            Self { columns: Vec::new(), prerequisites: Vec::new(), needs: Vec::new() };
        for point in 0..study.sweep.len() {
            let plan = study.plan(point)?;
            let columns = plan.columns();
            if columns != outline.columns {
                let added: Vec<_> =
                    columns.into_iter().filter(|new| !outline.columns.contains(new)).collect();
                outline.columns.extend(added);
            }
            let need = plan.prerequisite().map(|prerequisite| outline.require(prerequisite));
            outline.needs.push(need.transpose()?);
        }
        Ok(outline)
    }

    fn require(&mut self, prerequisite: Prerequisite) -> Result<usize, StudyError> {
        if let Some(known) = self.prerequisites.iter().position(|(_, known)| *known == prerequisite)
        {
            return Ok(known);
        }
        let (name, count) = (prerequisite.name, self.prerequisites.len());
        if count == MAX_PREREQUISITES {
            return Err(StudyError::BadInput(format!(
                "the sweep needs more than the limit of {MAX_PREREQUISITES} different {name} runs; \
                 sweep fewer of the keys that they share"
            )));
        }
        let folder = if count == 0 { name.to_owned() } else { format!("{name}-{}", count + 1) };
        self.prerequisites.push((folder, prerequisite));
        Ok(count)
    }
}
