//! Webworld studies.

mod evolution;
pub(super) mod history_tables;
mod islands;
mod observer;
mod origin;
mod patch_files;
mod record;
mod survey;
pub(super) mod tables;

use trophos_core::parameter::Section;
use trophos_core::webworld::{Parameters, Webworld};
use trophos_core::{ParameterError, history, parameters, stability};

use super::plan::{Plan, Prerequisite, Row};
use super::run::{Ensemble, Halt, Inputs, Replicate};
use super::{StudyError, across};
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
        /// What is recorded of the species' comings and goings.
        history: history::Options = history::Options::default();
        /// Tests of what the web loses with a species, or with some of its resource.
        stability: stability::Options = stability::Options::default();
    }
}

/// The world in a replicate's part of its checkpoint.
pub(super) fn stored_world(state: &str) -> Option<Webworld> {
    serde_json::from_str::<evolution::State>(state).ok()?.into_world().world().ok()
}

impl WebworldPlan {
    /// The closing speciations over which anything is averaged.
    fn longest_window(&self) -> u64 {
        self.record.final_window.max(self.history.trait_window).max(self.stability.stability_window)
    }

    fn surveyor(&self) -> Surveyor {
        let is_landscape = self.webworld.space.is_landscape() || self.landscape.are_given();
        Surveyor { options: self.record.measure_options(), is_landscape }
    }
}

impl Plan for WebworldPlan {
    fn validate(&self) -> Result<(), ParameterError> {
        self.check_each()?;
        self.history.validate().map_err(|error| error.within("history"))?;
        self.stability.validate().map_err(|error| error.within("stability"))?;
        if self.landscape.are_given() {
            // The map is incomplete without the files, so `prepare` checks the rest.
            return Ok(());
        }
        self.webworld.validate().map_err(|error| error.within("webworld"))
    }

    fn columns(&self) -> Vec<String> {
        let measures = self.surveyor().columns().into_iter().chain(observer::columns(self));
        measures.chain(evolution::COUNTS.map(str::to_owned)).collect()
    }

    fn headline(&self) -> Vec<&'static str> {
        let measures = [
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
            "mean_lifespan",
        ];
        [&measures[..], &super::stability::HEADLINE, &["ecological_steps"]].concat()
    }

    fn prepare(&self, inputs: &mut Inputs) -> Result<(), StudyError> {
        let parameters = self.landscape.prepare(&self.webworld, inputs)?;
        if inputs.is_swept("webworld.resource") && !parameters.space.patch_resources.is_empty() {
            let fault = "sweeping `resource` would change nothing, since each patch has a supply of \
                         its own; sweep `patch_resources` instead";
            return Err(StudyError::BadInput(fault.to_owned()));
        }
        origin::prepare(&parameters, &self.mainland, inputs)
    }

    fn prerequisite(&self) -> Option<Prerequisite> {
        self.mainland.evolution(&self.webworld)
    }

    fn length(&self) -> Option<(&'static str, u64)> {
        Some(("webworld.speciations", self.webworld.speciations))
    }

    fn shortest_length(&self, state: &serde_json::value::RawValue) -> Option<u64> {
        let state: evolution::State = serde_json::from_str(state.get()).ok()?;
        Some(state.earliest())
            .filter(|&earliest| earliest > 0)
            .map(|earliest| earliest + self.longest_window())
    }

    fn run(&self, replicate: &mut Replicate) -> Result<Row, Halt> {
        let webworld = self.landscape.apply(&self.webworld, replicate)?;
        evolution::run(&Self { webworld, ..self.clone() }, replicate)
    }

    fn conclude(&self, ensemble: &mut Ensemble) -> Result<(), StudyError> {
        across::conclude_webworld(ensemble)?;
        islands::write_species_area(ensemble)
    }
}
