//! `trophos convert`: a food web from one format into another.

use std::path::PathBuf;

use super::failure::Failure;
use super::{remark, web_file};
use crate::formats::{Format, read_web, write_web};

const EXAMPLES: &str = "\
Examples:
  trophos convert pond.xlsx pond.graphml --predators columns
  trophos convert runs/first/replicates/0000 web.csv --to matrix";

/// Write a food web in another format
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct ConvertCommand {
    /// The web: any file or folder that `trophos measure` reads
    #[arg(value_name = "IN")]
    input: PathBuf,
    /// The new file: .csv (links), .graphml or .dot, or a name with no extension (cheddar folder)
    #[arg(value_name = "OUT")]
    output: PathBuf,
    /// The format to write, whatever the name of OUT
    #[arg(long, value_name = "FORMAT", value_parser = web_file::one_of::<Format>())]
    to: Option<Format>,
    #[command(flatten)]
    reading: web_file::Options,
}

impl ConvertCommand {
    pub(super) fn execute(self) -> Result<(), Failure> {
        let Self { input, output, to, reading } = self;
        let format = to.or(Format::of(&output)).ok_or_else(|| {
        Failure::bad_input(format!(
            "{}: no format that is written has this extension; end the name in .csv, .graphml or \
             .dot, or give --to",
            output.display()
        ))
    })?;
        let reading = read_web(&input, &reading.into())?;
        web_file::show_reading(&input.to_string_lossy(), &reading);
        web_file::show_warnings(&reading);
        write_web(&reading.web, &output, format)?;
        let (output, losses) = (output.display(), format.losses(&reading.web).join(", "));
        if !losses.is_empty() {
            remark(format_args!(
                "warning: {output}: a {format} cannot keep: {losses}; the other formats do"
            ));
        }
        let (species, links) = (reading.web.species().len(), reading.web.links().len());
        remark(format_args!("{output}: wrote {species} species and {links} links as {format}"));
        Ok(())
    }
}
