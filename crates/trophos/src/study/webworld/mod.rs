//! Webworld studies.

mod evolution;
mod origin;
mod record;
mod tables;

use trophos_core::parameter::Section;
use trophos_core::web::Measures;
use trophos_core::webworld::Parameters;
use trophos_core::{ParameterError, parameters};

use super::StudyError;
use super::plan::{Plan, Row};
use super::run::{Halt, Inputs, Replicate};
use record::Record;

parameters! {
    /// The tables of a Webworld study.
    pub(super) struct WebworldPlan {
        /// The model.
        webworld: Parameters = Parameters::default();
        /// What is measured, and how often. None of it changes the course of a run.
        record: Record = Record::default();
    }
}

impl Plan for WebworldPlan {
    fn validate(&self) -> Result<(), ParameterError> {
        self.check_each()?;
        self.webworld.validate().map_err(|error| error.within("webworld"))
    }

    fn columns(&self) -> Vec<String> {
        let measures = Measures::names(&self.record.measure_options());
        measures.into_iter().chain(evolution::COUNTS).map(str::to_owned).collect()
    }

    fn headline(&self) -> Vec<&'static str> {
        vec![
            "species",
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
        origin::prepare(&self.webworld, inputs)
    }

    fn length(&self) -> Option<(&'static str, u64)> {
        Some(("webworld.speciations", self.webworld.speciations))
    }

    fn run(&self, replicate: &mut Replicate) -> Result<Row, Halt> {
        evolution::run(self, replicate)
    }
}
