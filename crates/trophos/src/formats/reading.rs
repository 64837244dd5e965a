//! What to ask of a reading, and what comes back.

use std::collections::HashSet;
use std::fmt;

use super::error::some_of;
use crate::web::FoodWeb;

trophos_core::choice! {
    /// Where a file has its predators.
    pub enum Predators {
        /// In the rows of a matrix.
        Rows = "rows",
        /// In the columns of a matrix.
        Columns = "columns",
        /// In the first column of names in a link list, or at the source of each edge.
        First = "first",
        /// In the second column of names in a link list, or at the target of each edge.
        Second = "second",
    }
}

/// What a file may not say for itself.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct ReadOptions {
    /// Who eats whom. This overrides the file.
    pub predators: Option<Predators>,
    /// The worksheet to read, by name or by number from 1.
    pub sheet: Option<String>,
    /// The web to read, by name, where a file or folder holds several.
    pub web: Option<String>,
    /// The name of the node that stands for the environment.
    pub environment: Option<String>,
    /// In a square matrix whose columns have numbers and no names, take the columns in the
    /// order of the rows, even where the numbers say otherwise.
    pub match_by_order: bool,
}

/// A food web, and how it was read.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Reading {
    /// The web itself.
    pub web: FoodWeb,
    /// The web's name, if the file or folder has room for several.
    pub name: Option<String>,
    /// The kind of file.
    pub layout: Layout,
    /// Where the predators were taken to be.
    pub predators: Predators,
    /// How sure that is.
    pub basis: Basis,
    /// The reason for it, in words.
    pub evidence: String,
    /// What was left out, merged or doubted. Each is a sentence that names its file.
    pub warnings: Vec<String>,
}

/// Says how the file was read, with a few producers as a check.
impl fmt::Display for Reading {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let in_table = matches!(self.layout, Layout::LinkList | Layout::Cheddar | Layout::Run);
        let place = match self.predators {
            Predators::Rows => "in rows",
            Predators::Columns => "in columns",
            Predators::First if in_table => "first",
            Predators::Second if in_table => "second",
            Predators::First => "first (at the source of each edge)",
            Predators::Second => "second (at the target of each edge)",
        };
        // A species with no links at all is no check on which way they run.
        let eaten: HashSet<_> = self.web.links().iter().map(|link| link.prey).collect();
        let nodes = self.web.species().iter().enumerate();
        let base =
            nodes.filter(|(node, _)| eaten.contains(node) && self.web.diet(*node).is_empty());
        let producers = some_of(base.map(|(_, species)| &species.name));
        write!(f, "{}, predators {place}: {}; producers: {producers}", self.layout, self.evidence)
    }
}

/// The kinds of file that are read.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Layout {
    /// A table with a row for each link.
    LinkList,
    /// A table with species on both axes.
    Matrix,
    /// A folder with a table of nodes and a table of links, as the R package cheddar keeps them.
    Cheddar,
    /// A replicate of a Trophos run. Its weights are foraging efforts.
    Run,
    /// A Pajek network or project.
    Pajek,
    /// A flow network in the SCOR format of NETWRK and enaR.
    Scor,
    /// GraphML.
    GraphMl,
    /// The Graph Modelling Language.
    Gml,
    /// Graphviz's DOT language.
    Dot,
}

impl fmt::Display for Layout {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::LinkList => "link list",
            Self::Matrix => "matrix",
            Self::Cheddar => "cheddar folder",
            Self::Run => "Trophos run",
            Self::Pajek => "Pajek",
            Self::Scor => "SCOR",
            Self::GraphMl => "GraphML",
            Self::Gml => "GML",
            Self::Dot => "DOT",
        })
    }
}

/// What settled who eats whom.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Basis {
    /// [`ReadOptions::predators`].
    Given,
    /// The file's headers, or the rules of its format.
    Stated,
    /// Names such as detritus and algae, or diets that add up to 1.
    Inferred,
    /// Nothing did. The web was read the commonest way, and may be upside down.
    Assumed,
}

impl fmt::Display for Basis {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Given => "given",
            Self::Stated => "stated",
            Self::Inferred => "inferred",
            Self::Assumed => "assumed",
        })
    }
}
