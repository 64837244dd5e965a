//! `trophos presets`.

use clap::Args;

use super::failure::Failure;
use super::print;
use crate::study::{PRESETS, Study};

/// List the built-in studies, or print one as a commented file to edit.
#[derive(Args)]
#[command(after_help = "Examples:
  trophos presets
  trophos presets allometric > my-study.toml")]
pub(super) struct PresetsCommand {
    /// The preset to print
    name: Option<String>,
}

impl PresetsCommand {
    pub(super) fn execute(self) -> Result<(), Failure> {
        if let Some(name) = self.name {
            return print(Study::preset(&name)?.to_toml());
        }
        let width = PRESETS.iter().map(|preset| preset.name.len()).max().unwrap_or(0);
        let lines =
            PRESETS.iter().map(|preset| format!("{:width$}  {}\n", preset.name, preset.about));
        print(lines.collect::<String>())
    }
}
