//! The built-in studies.

use toml::Table;
use trophos_core::webworld::Parameters;

use super::plan::{Model, table_of};
use super::{Study, StudyError, keys};

pub(crate) struct Preset {
    pub(crate) name: &'static str,
    pub(crate) about: &'static str,
    /// The name of the model's table, and that table.
    parameters: fn() -> (&'static str, Table),
    /// Further keys, as `--set` takes them.
    settings: &'static [(&'static str, &'static str)],
}

pub(crate) static PRESETS: &[Preset] = &[
    Preset {
        name: "allometric",
        about: "Webworld with evolving body sizes (Abernethy 2020)",
        parameters: || webworld(Parameters::allometric()),
        settings: &[],
    },
    Preset {
        name: "standard",
        about: "Webworld with traits alone, at efficiency 0.1 (Abernethy 2020)",
        parameters: || webworld(Parameters::standard()),
        settings: &[],
    },
    Preset {
        name: "standard-efficient",
        about: "Webworld with traits alone, at efficiency 0.3 (Abernethy 2020)",
        parameters: || webworld(Parameters::standard_efficient()),
        settings: &[],
    },
    Preset {
        name: "classic",
        about: "Webworld with fully adapted foraging (Abernethy, McCartney & Glass 2019)",
        parameters: || webworld(Parameters::classic()),
        settings: &[],
    },
    Preset {
        name: "grid",
        about: "Allometric Webworld on 3 × 3 patches, leaving those in decline (Abernethy 2020)",
        parameters: || webworld(Parameters::allometric()),
        settings: &[("rows", "3"), ("columns", "3"), ("speciations", "110000")],
    },
    Preset {
        name: "grid-allometric-movement",
        about: "The same grid, on which larger species move more (Abernethy 2020)",
        parameters: || webworld(Parameters::allometric()),
        settings: &[
            ("rows", "3"),
            ("columns", "3"),
            ("speciations", "110000"),
            ("migration", "allometric"),
        ],
    },
    Preset {
        name: "islands",
        about: "Webs built by immigration and by evolution, over a range of areas (Powell & McKane 2009)",
        parameters: || webworld(Parameters::standard()),
        settings: &[
            ("parent_choice", "uniform"),
            ("speciations", "20000"),
            ("final_window", "5000"),
            ("replicates", "3"),
            ("sweep.source", r#"["immigration", "speciation"]"#),
            ("sweep.resource", "[30, 100, 300, 1e3, 3e3, 1e4, 3e4]"),
        ],
    },
];

fn webworld(parameters: Parameters) -> (&'static str, Table) {
    ("webworld", table_of(&parameters))
}

pub(super) fn find(name: &str) -> Result<&'static Preset, StudyError> {
    PRESETS.iter().find(|preset| preset.name == name).ok_or_else(|| {
        let names = PRESETS.iter().map(|preset| preset.name);
        let guess = keys::nearest(name, names.clone())
            .map_or(String::new(), |near| format!(" did you mean `{near}`?"));
        let names = names.collect::<Vec<_>>().join(", ");
        StudyError::BadInput(format!("there is no preset `{name}`;{guess} The presets are {names}"))
    })
}

impl Preset {
    pub(super) fn study(&self) -> Result<Study, StudyError> {
        let (model, parameters) = (self.parameters)();
        let mut study = Study::new(self.name, Model::named(model).expect("a preset has a model"));
        study.settings.insert(model.to_owned(), parameters.into());
        for (key, value) in self.settings {
            study.set(key, value)?;
        }
        Ok(study)
    }
}
