//! `trophos generate`: a random food web.

use std::path::PathBuf;

use super::failure::Failure;
use super::{print, remark, web_file};
use crate::formats::{Format, web_text, write_web};
use crate::random::Seed;
use crate::web::generators::{Generator, GeneratorError, Model, Rejection};

const EXAMPLES: &str = "\
Examples:
  trophos generate niche --species 30 --connectance 0.1 --seed 1 > web.csv
  trophos generate cascade --links 60 --reject disconnected --out web.graphml
  trophos generate l-matrix --species 40 --producers 10 --out web";

/// Draw a random food web
#[derive(clap::Args)]
#[command(after_help = EXAMPLES, allow_negative_numbers = true)]
pub(super) struct GenerateCommand {
    /// The rule that decides who eats whom
    #[arg(value_parser = web_file::one_of::<Model>())]
    model: Model,
    /// The number of species [default: 20, or as many as --masses]
    #[arg(long, value_name = "S")]
    species: Option<usize>,
    /// Links per pair of species, L/S² [default: 0.15, or whatever an L-matrix gives]
    #[arg(long, value_name = "C", conflicts_with = "links")]
    connectance: Option<f64>,
    /// The number of links, in place of a connectance
    #[arg(long, value_name = "L")]
    links: Option<usize>,
    /// How far the connectance may be from its target [default: 0.01, or 0 with --links]
    #[arg(long, value_name = "AMOUNT")]
    tolerance: Option<f64>,
    /// The tolerance is a fraction of the target
    #[arg(long, requires = "tolerance")]
    relative: bool,
    /// Draw again if the web has any of these
    #[arg(long, value_name = "FAULTS", value_delimiter = ',')]
    #[arg(value_parser = web_file::one_of::<Rejection>())]
    reject: Vec<Rejection>,
    /// The most webs to draw before giving up
    #[arg(long, value_name = "N", default_value_t = Generator::default().attempts)]
    attempts: usize,
    /// The seed of the random draws [default: drawn and printed]
    #[arg(long, value_name = "N")]
    seed: Option<u64>,
    /// A new file or folder, in the format that its name suggests [default: standard output]
    #[arg(long, value_name = "PATH")]
    out: Option<PathBuf>,
    /// The format to write [default: links]
    #[arg(long, value_name = "FORMAT", value_parser = web_file::one_of::<Format>())]
    to: Option<Format>,
    #[command(flatten)]
    sizes: Sizes,
}

#[derive(clap::Args, Default, PartialEq)]
#[command(next_help_heading = "L-matrix")]
struct Sizes {
    /// How many of the species are producers [default: a quarter]
    #[arg(long, value_name = "N")]
    producers: Option<usize>,
    /// The range of the producers' masses [default: 1,100]
    #[arg(long, value_name = "LOW,HIGH", value_delimiter = ',', conflicts_with = "masses")]
    producer_masses: Option<Vec<f64>>,
    /// The range of the consumers' masses [default: 100,1e6]
    #[arg(long, value_name = "LOW,HIGH", value_delimiter = ',', conflicts_with = "masses")]
    consumer_masses: Option<Vec<f64>>,
    /// Each species' mass, producers first, in place of random masses
    #[arg(long, value_name = "MASSES", value_delimiter = ',')]
    masses: Option<Vec<f64>>,
    /// The consumer-to-prey mass ratio at which feeding is most efficient [default: 100]
    #[arg(long, value_name = "RATIO")]
    optimal_ratio: Option<f64>,
    /// How fast efficiency falls away from that ratio [default: 2]
    #[arg(long, value_name = "GAMMA")]
    narrowness: Option<f64>,
    /// The lowest efficiency that makes a link [default: 0.01]
    #[arg(long, value_name = "EFFICIENCY")]
    cutoff: Option<f64>,
}

impl GenerateCommand {
    fn generator(&self) -> Generator {
        let (mut generator, sizes) = (Generator::default(), &self.sizes);
        let species = self.species.or(sizes.masses.as_ref().map(Vec::len));
        generator.model = self.model;
        generator.species = species.unwrap_or(generator.species);
        generator.connectance = self.connectance;
        generator.links = self.links;
        generator.connectance_tolerance = self.tolerance;
        generator.tolerance_is_relative = self.relative;
        generator.reject = self.reject.clone();
        generator.attempts = self.attempts;
        generator.producers = sizes.producers;
        generator.producer_masses =
            sizes.producer_masses.clone().unwrap_or(generator.producer_masses);
        generator.consumer_masses =
            sizes.consumer_masses.clone().unwrap_or(generator.consumer_masses);
        generator.masses = sizes.masses.clone();
        generator.optimal_ratio = sizes.optimal_ratio.unwrap_or(generator.optimal_ratio);
        generator.narrowness = sizes.narrowness.unwrap_or(generator.narrowness);
        generator.cutoff = sizes.cutoff.unwrap_or(generator.cutoff);
        generator
    }

    fn format(&self) -> Result<Format, Failure> {
        let suggested = self.out.as_deref().map_or(Some(Format::Links), Format::of);
        self.to.or(suggested).ok_or_else(|| {
            Failure::bad_input("end the name of --out in .csv, .graphml or .dot, or give --to")
        })
    }

    pub(super) fn execute(self) -> Result<(), Failure> {
        if self.model != Model::LMatrix && self.sizes != Sizes::default() {
            return Err(Failure::bad_input(
                "masses, producers and ratios belong to the l-matrix model",
            ));
        }
        let format = self.format()?;
        let seed = self.seed.unwrap_or_else(crate::study::draw_seed);
        let web = self.generator().generate(Seed::new(seed), &|| false).map_err(with_flags)?;
        match &self.out {
            Some(path) => write_web(&web, path, format)?,
            None => print(web_text(&web, format).map_err(Failure::bad_input)?)?,
        }
        let losses = format.losses(&web).join(", ");
        if !losses.is_empty() {
            remark(format_args!("warning: a {format} cannot keep: {losses}; the other formats do"));
        }
        let (species, links) = (web.species().len(), web.links().len());
        let connectance = links as f64 / (species * species) as f64;
        remark(format_args!(
            "{} web of {species} species and {links} links (connectance {connectance:.4}), seed {seed}",
            self.model
        ));
        Ok(())
    }
}

/// The error, with the command's flags in place of the generator's keys.
fn with_flags(error: GeneratorError) -> Failure {
    let message = error.to_string().replace("`connectance_tolerance`", "`tolerance`");
    let flags = <GenerateCommand as clap::Args>::augment_args(clap::Command::new(""));
    Failure::bad_input(flags.get_arguments().fold(message, |message, flag| {
        let long = flag.get_long().unwrap_or_default();
        message.replace(&format!("`{}`", flag.get_id()), &format!("--{long}"))
    }))
}
