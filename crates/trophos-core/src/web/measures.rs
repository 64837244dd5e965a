//! Measuring a whole web.

use super::derived::TrophicSpecies;
use super::graph::Graph;
use super::{Basal, FoodWeb, attributes, structure};
use crate::parameter::NON_NEGATIVE;

crate::parameters! {
    /// How a web is measured.
    pub struct MeasureOptions {
        /// Weight each prey by its link in prey-averaged levels, rather than all prey alike.
        use_weights: bool = false;
        /// Remove the links from a species to itself before measuring.
        ignore_cannibal_links: bool = false;
        /// Whether a basal species is any that feeds on the environment, or one that feeds only
        /// on it.
        basal: Basal = Basal::Any;
        /// Links with a weight no greater than this go unseen, as do species left with no link.
        /// 0 turns this off.
        observation_threshold: f64 = 0.0 => NON_NEGATIVE;
        /// Also measure trophic similarity.
        similarity: bool = false;
        /// Also measure the mean path length.
        path_length: bool = false;
        /// Also count three-species motifs.
        motifs: bool = false;
    }
}

/// What a structural measure is called in each of the two webs.
#[derive(Clone, Copy)]
pub(super) struct Name {
    pub(super) taxonomic: &'static str,
    pub(super) trophic: &'static str,
}

macro_rules! name {
    ($name:literal) => {
        Name { taxonomic: $name, trophic: concat!("trophic_", $name) }
    };
}
pub(super) use name;

/// The measures of one web, by name. Their names and order depend only on the options.
///
/// A measure that the web leaves undefined is `None`; every other is finite.
#[derive(Clone, Debug, PartialEq)]
pub struct Measures(Vec<(&'static str, Option<f64>)>);

impl Measures {
    /// The names that [`FoodWeb::measure`] gives under these options, in its order.
    pub fn names(options: &MeasureOptions) -> Vec<&'static str> {
        let empty = FoodWeb::from_sorted(Vec::new(), Vec::new(), None);
        empty.measure(options).iter().map(|(name, _)| name).collect()
    }

    /// Each name with its value.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = (&'static str, Option<f64>)> + Clone {
        self.0.iter().copied()
    }

    /// The value of one measure, or `None` if it is undefined or was not taken.
    pub fn get(&self, name: &str) -> Option<f64> {
        self.iter().find(|&(known, _)| known == name)?.1
    }
}

impl FoodWeb {
    /// Measures the web, and then its [trophic web](Self::trophic_web) under names that start with
    /// `trophic_`. [`warnings`](Self::warnings) tells why a level is undefined.
    pub fn measure(&self, options: &MeasureOptions) -> Measures {
        let web = self.as_measured(options);
        let graph = Graph::of(&web);
        let weights = web.diet_weights(options.use_weights);
        let chain_levels = graph.chain_levels();
        let levels = graph.prey_averaged_levels(weights.as_deref());
        let mut shape = structure::measure(&graph, &chain_levels, options);
        let mut heights = structure::prey_averaged(&graph, &levels);

        let mut measures = Vec::with_capacity(2 * shape.len() + 16);
        measures.extend(shape.iter().chain(&heights).map(|&(name, value)| (name.taxonomic, value)));
        measures.extend(attributes::measure(&web, &graph, &chain_levels, &levels));

        let groups = TrophicSpecies::of(&graph);
        if groups.len() < graph.len() {
            let merged = groups.merge(&graph);
            shape = structure::measure(&merged, &merged.chain_levels(), options);
            heights = structure::prey_averaged(&merged, &merged.prey_averaged_levels(None));
        } else if weights.is_some() {
            heights = structure::prey_averaged(&graph, &graph.prey_averaged_levels(None));
        }
        measures.extend(shape.iter().chain(&heights).map(|&(name, value)| (name.trophic, value)));

        for (_, value) in &mut measures {
            *value = value.filter(|value| value.is_finite());
        }
        Measures(measures)
    }
}
