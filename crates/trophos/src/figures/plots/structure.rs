//! Distributions over the species of one or more final webs.

use std::collections::BTreeMap;

use trophos_core::statistics::{fit_exponential, fit_power_law, mean, standard_deviation};
use trophos_core::web::{FoodWeb, MeasureOptions, Role};

use super::{Figure, constant, ensembles, span};
use crate::figures::data::Sample;
use crate::figures::draw::palette::{self, BLUE, GREEN, SKY, VERMILION};
use crate::figures::draw::svg::INK;
use crate::figures::draw::{Axis, Chart, Point, Shape};
use crate::figures::web::{self, Node};
use crate::wording::rounded;

/// Fewer species than this make no distribution.
const FEWEST: usize = 3;

/// The species of some webs, without the environment.
pub(super) struct Census {
    pub(super) webs: usize,
    sample: Sample<Node>,
    /// How many species have each number of prey, of predators, and of both.
    degrees: [BTreeMap<usize, f64>; 3],
}

impl Default for Census {
    fn default() -> Self {
        Self { webs: 0, sample: Sample::of_at_most(3_000), degrees: Default::default() }
    }
}

impl Census {
    pub(super) fn add(&mut self, web: &FoodWeb, options: &MeasureOptions) {
        self.webs += 1;
        for node in web::nodes(web, options).into_iter().filter(|it| it.role != Role::Environment) {
            let degrees = [node.prey, node.predators, node.prey + node.predators];
            for (counts, degree) in self.degrees.iter_mut().zip(degrees) {
                *counts.entry(degree).or_default() += 1.0;
            }
            self.sample.offer(|| node);
        }
    }

    /// `origin` ends each caption.
    pub(super) fn figures(&self, origin: &str) -> Vec<Figure> {
        if self.sample.items.len() < FEWEST {
            return Vec::new();
        }
        let sampled = format!("{}{origin}", self.sample.remark("species"));
        let figures = [
            self.biomass_by_size(&sampled),
            self.level_by_size(&sampled),
            self.degrees(origin),
            self.abundances(&sampled),
            self.levels(&sampled),
        ];
        figures.into_iter().flatten().collect()
    }

    /// The species with a body size, if they differ in it.
    fn sized(&self) -> Option<Vec<(f64, &Node)>> {
        let sized =
            self.sample.items.iter().filter_map(|node| Some((node.species.body_size?, node)));
        Some(sized.collect::<Vec<_>>())
            .filter(|sized| sized.windows(2).any(|two| two[0].0 != two[1].0))
    }

    /// Abernethy 2020, figure 5.
    fn biomass_by_size(&self, origin: &str) -> Option<Figure> {
        let mut chart =
            Chart::shaded(Axis::log("Body size"), Axis::log("Biomass"), "Trophic level");
        let mut dots = Vec::new();
        for (size, node) in self.sized()? {
            let Some((biomass, level)) = node.species.biomass().zip(node.level) else { continue };
            chart.shade(Shape::Dots(vec![(size, biomass)]), level);
            dots.push((size, biomass));
        }
        if let Some(fit) = fit_power_law(&dots, ..) {
            let law = Shape::law(span(&dots), |size| fit.constant * size.powf(fit.slope));
            chart.add_keyed(law, INK, &format!("power law, exponent {}", constant(fit.slope)));
        }
        let caption =
            format!("A dot for each species, coloured by its prey-averaged level.{origin}");
        Figure::of(&chart, "biomass-against-size", "Biomass against body size", caption)
    }

    fn level_by_size(&self, origin: &str) -> Option<Figure> {
        let mut chart =
            Chart::new(Axis::log("Body size"), Axis::linear("Prey-averaged trophic level"));
        let sized = self.sized()?;
        for role in palette::ROLES {
            let peers = sized.iter().filter(|(_, node)| node.role == role);
            let dots = peers.filter_map(|&(size, node)| Some((size, node.level?))).collect();
            chart.add_keyed(Shape::Dots(dots), palette::of_role(role), role.word());
        }
        let caption = format!("A dot for each species.{origin}");
        Figure::of(&chart, "level-against-size", "Trophic level against body size", caption)
    }

    fn degrees(&self, origin: &str) -> Option<Figure> {
        let mut chart = Chart::new(
            Axis::linear("Links of a species, k"),
            Axis::log("Share of species with k or more"),
        );
        let tails = self.degrees.each_ref().map(tail);
        for (tail, (name, colour)) in
            tails.iter().zip([("prey", GREEN), ("predators", VERMILION), ("both", BLUE)])
        {
            chart.add(Shape::Hairline(tail.clone()), colour);
            chart.add_keyed(Shape::Dots(tail.clone()), colour, name);
        }
        if let Some(fit) = fit_exponential(&tails[2], ..).filter(|fit| fit.points >= FEWEST) {
            let law =
                Shape::law(span(&tails[2]), |degree| fit.constant * (fit.slope * degree).exp());
            chart.add_keyed(law, INK, &format!("exp(−k / {})", rounded(-1.0 / fit.slope)));
        }
        let caption = format!(
            "Cumulative, with the least-squares exponential for prey and predators together.{origin}"
        );
        Figure::of(&chart, "degrees", "Degree distribution", caption)
    }

    fn abundances(&self, origin: &str) -> Option<Figure> {
        let populations = self.sample.items.iter().filter_map(|node| node.species.population);
        let octaves: Vec<_> = populations.map(f64::log2).filter(|it| it.is_finite()).collect();
        let (centre, spread) =
            mean(octaves.clone()).zip(standard_deviation(octaves.iter().copied()))?;
        let (low, high) =
            octaves.iter().fold((centre, centre), |(low, high), &it| (low.min(it), high.max(it)));
        let width = ((high - low) / 24.0).ceil().max(1.0);
        let mut counts = BTreeMap::<i64, f64>::new();
        octaves
            .iter()
            .for_each(|octave| *counts.entry((octave / width).floor() as i64).or_default() += 1.0);
        let edge = |class: i64, part: f64| ((class as f64 + part) * width).exp2();
        let bars = counts
            .iter()
            .map(|(&class, &count)| [(edge(class, 0.05), 0.0), (edge(class, 0.95), count)]);

        let peak = octaves.len() as f64 * width / (spread * std::f64::consts::TAU.sqrt());
        let up = Axis::from_zero("Species").reaching([peak.min(octaves.len() as f64).ceil()]);
        let mut chart = Chart::new(Axis::log("Population"), up);
        chart.add(Shape::Boxes(bars.collect()), SKY);
        let bell =
            |population: f64| peak * (-0.5 * ((population.log2() - centre) / spread).powi(2)).exp();
        let key = format!(
            "log-normal, median {}, σ = {} octaves",
            rounded(centre.exp2()),
            rounded(spread)
        );
        chart.add_keyed(Shape::law(((low - width).exp2(), (high + width).exp2()), bell), INK, &key);
        let classes =
            if width == 1.0 { "octaves".to_owned() } else { format!("classes of {width} octaves") };
        let caption =
            format!("In {classes}, with the log-normal of the same mean and spread.{origin}");
        Figure::of(&chart, "abundances", "Abundance distribution", caption)
    }

    fn levels(&self, origin: &str) -> Option<Figure> {
        let mut chart =
            Chart::new(Axis::linear("Prey-averaged trophic level"), Axis::from_zero("Species"));
        chart.add(
            ensembles::histogram(self.sample.items.iter().filter_map(|node| node.level).collect()),
            SKY,
        );
        Figure::of(&chart, "levels", "Species by trophic level", origin)
    }
}

/// The share of species with each degree or more.
fn tail(counts: &BTreeMap<usize, f64>) -> Vec<Point> {
    let (all, mut above): (f64, f64) = (counts.values().sum(), 0.0);
    let share = |(&degree, count): (&usize, &f64)| {
        above += count;
        (degree as f64, above / all)
    };
    counts.iter().rev().map(share).collect()
}
