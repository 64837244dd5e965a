//! The options of every command that reads a food web, and what it tells the user about the file.

use clap::builder::{PossibleValuesParser, TypedValueParser};
use serde::de::value::{Error, StringDeserializer};
use trophos_core::parameter::{Allowed, Setting};

use super::failure::Failure;
use super::remark;
use crate::formats::{FormatError, Predators, ReadOptions, Reading};

#[derive(clap::Args)]
#[command(next_help_heading = "Reading")]
pub(super) struct Options {
    /// Who eats whom: the rows or columns of a matrix, or the first or second end of each link
    #[arg(long, value_name = "WHERE", value_parser = one_of::<Predators>())]
    predators: Option<Predators>,
    /// The worksheet of an .xlsx file, by name or by number from 1
    #[arg(long)]
    sheet: Option<String>,
    /// Only this web, where a file or folder holds several
    #[arg(long, value_name = "NAME")]
    web: Option<String>,
    /// The node that stands for the environment: it is at level 0, and means leave it out
    #[arg(long, value_name = "NAME", allow_negative_numbers = true)]
    environment: Option<String>,
    /// Take a matrix's numbered columns in the order of its rows, even where the numbers disagree
    #[arg(long)]
    match_by_order: bool,
}

impl From<Options> for ReadOptions {
    fn from(Options { predators, sheet, web, environment, match_by_order }: Options) -> Self {
        Self { predators, sheet, web, environment, match_by_order }
    }
}

impl From<FormatError> for Failure {
    fn from(error: FormatError) -> Self {
        if error.system_fault { Self::failed(error) } else { Self::bad_input(error) }
    }
}

/// Parses the words of a `choice!` type.
pub(super) fn one_of<T>() -> impl TypedValueParser<Value = T>
where
    T: Setting + serde::de::DeserializeOwned + Clone + Send + Sync + 'static,
{
    let words = if let Allowed::Choice(words) = T::ALLOWED { words } else { &[] };
    PossibleValuesParser::new(words)
        .try_map(|word| T::deserialize(StringDeserializer::<Error>::new(word)))
}

pub(super) fn show_reading(name: &str, reading: &Reading) {
    remark(format_args!("{name}: {reading}"));
}

pub(super) fn show_warnings(reading: &Reading) {
    reading.warnings.iter().for_each(|warning| remark(format_args!("warning: {warning}")));
}
