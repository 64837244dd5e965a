//! Webworld studies.

mod evolution;
mod islands;
mod origin;
mod patch_files;
mod record;
mod survey;
mod tables;

use trophos_core::parameter::Section;
use trophos_core::webworld::Parameters;
use trophos_core::{ParameterError, parameters};

use super::StudyError;
use super::plan::{Plan, Prerequisite, Row};
use super::run::{Ensemble, Halt, Inputs, Replicate};
use islands::Mainland;
use patch_files::PatchFiles;
use record::Record;
use survey::Surveyor;

parameters! {
    /// The tables of a Webworld study.
    pub(super) struct WebworldPlan {
        /// The model.
        webworld: Parameters = Parameters::default();
        /// A landscape that is given in files.
        landscape: PatchFiles = PatchFiles::default();
        /// Where immigrants come from. Only a study with `source = "immigration"` reads these.
        mainland: Mainland = Mainland::default();
        /// What is measured, and how often. None of it changes the course of a run.
        record: Record = Record::default();
    }
}

impl WebworldPlan {
    fn surveyor(&self) -> Surveyor {
        let is_landscape = self.webworld.space.is_landscape() || self.landscape.are_given();
        Surveyor { options: self.record.measure_options(), is_landscape }
    }
}

impl Plan for WebworldPlan {
    fn validate(&self) -> Result<(), ParameterError> {
        self.check_each()?;
        if self.landscape.are_given() {
            // The map is incomplete without the files, so `prepare` checks the rest.
            return Ok(());
        }
        self.webworld.validate().map_err(|error| error.within("webworld"))
    }

    fn columns(&self) -> Vec<String> {
        self.surveyor().columns().into_iter().chain(evolution::COUNTS.map(str::to_owned)).collect()
    }

    fn headline(&self) -> Vec<&'static str> {
        vec![
            "species",
            "regional_species",
            "mean_range",
            "link_density",
            "basal_fraction",
            "mean_chain_level",
            "max_chain_level",
            "top_fraction",
            "omnivore_fraction",
            "undirected_connectance",
            "mean_population",
            "mean_body_size",
            "ecological_steps",
        ]
    }

    fn prepare(&self, inputs: &mut Inputs) -> Result<(), StudyError> {
        let parameters = self.landscape.prepare(&self.webworld, inputs)?;
        origin::prepare(&parameters, &self.mainland, inputs)
    }

    fn prerequisite(&self) -> Option<Prerequisite> {
        self.mainland.evolution(&self.webworld)
    }

    fn length(&self) -> Option<(&'static str, u64)> {
        Some(("webworld.speciations", self.webworld.speciations))
    }

    fn run(&self, replicate: &mut Replicate) -> Result<Row, Halt> {
        let webworld = self.landscape.apply(&self.webworld, replicate)?;
        evolution::run(&Self { webworld, ..self.clone() }, replicate)
    }

    fn conclude(&self, ensemble: &mut Ensemble) -> Result<(), StudyError> {
        islands::write_species_area(ensemble)
    }
}
