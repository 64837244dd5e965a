//! Body masses: given, or from trophic levels, and then changed by temperature.

use super::rate::Evaluator;
use super::{Named, Rate};
use crate::parameter::{Number, POSITIVE};
use crate::web::FoodWeb;
use crate::{ParameterError, choice, parameters};

const WET_PER_DRY: f64 = 6.5;
/// The temperature at which masses are given.
const ROOM_TEMPERATURE: f64 = 293.15;

parameters! {
    /// Where body masses come from.
    pub struct Body {
        /// Each species' mass. If unset: the web's body sizes if it has any, or else "levels",
        /// which is `mass_ratio` to the power of the trophic level less 1.
        body_mass: Option<Rate> = None;
        /// The ratio of a consumer's mass to its prey's (Z), for masses from levels.
        mass_ratio: f64 = 1.0 => POSITIVE;
        /// The trophic level behind those masses: 1 + the mean of the prey's shortest-chain
        /// levels ("rank"), or of their own flow-based levels ("flow").
        level: Level = Level::Rank;
        /// Whether given masses are dry. They are then multiplied by 6.5.
        dry_masses: bool = false;
        /// How masses change with each degree above 20 °C.
        size_rule: SizeRule = SizeRule::None;
        /// Whether rules of mass take it relative to the lightest producer.
        relative_masses: bool = false;
        /// The unit of mass in those rules, unless masses are relative.
        reference_mass: f64 = 1.0 => POSITIVE;
    }
}

choice! {
    /// A definition of trophic level.
    pub enum Level {
        /// 1 + the mean shortest-chain level of the prey (Delmas et al. 2017).
        Rank = "rank",
        /// 1 + the mean of the prey's own levels (Levine 1980).
        Flow = "flow",
    }
}

choice! {
    /// The change in body mass for each degree of warming (Forster et al. 2012).
    pub enum SizeRule {
        /// None.
        None = "none",
        /// −3.90 − 0.53 log₁₀(dry mass) per cent.
        Aquatic = "aquatic",
        /// −1.72 + 0.54 log₁₀(dry mass) per cent.
        Terrestrial = "terrestrial",
        /// −8 per cent.
        Maximum = "maximum",
        /// +4 per cent.
        Reverse = "reverse",
    }
}

impl SizeRule {
    fn apply(self, wet_mass: f64, temperature: f64) -> f64 {
        let percent = match self {
            Self::None => return wet_mass,
            Self::Aquatic => -3.90 - 0.53 * libm::log10(wet_mass / WET_PER_DRY),
            Self::Terrestrial => -1.72 + 0.54 * libm::log10(wet_mass / WET_PER_DRY),
            Self::Maximum => -8.0,
            Self::Reverse => 4.0,
        };
        wet_mass * libm::pow(1.0 + percent / 100.0, temperature - ROOM_TEMPERATURE)
    }
}

/// 1 + the mean shortest-chain level of the prey that have one, or 1 if none has.
pub fn trophic_ranks(web: &FoodWeb) -> Vec<f64> {
    let levels = web.chain_levels();
    let rank = |consumer| {
        let reached = web.diet(consumer).iter().filter_map(|link| levels[link.prey]);
        let (sum, count) =
            reached.fold((0.0, 0.0), |(s, n), level| (s + f64::from(level), n + 1.0));
        if count > 0.0 { 1.0 + sum / count } else { 1.0 }
    };
    (0..levels.len()).map(rank).collect()
}

/// Prey-averaged levels. As in the ranks, prey that no chain joins to a producer are left out.
pub fn flow_levels(web: &FoodWeb) -> Vec<f64> {
    let chains = web.chain_levels();
    let grounded = chains.contains(&None).then(|| {
        let links = web.links().iter().filter(|link| chains[link.prey].is_some());
        FoodWeb::new(web.species().to_vec(), links.copied().collect())
            .expect("some of a web's links are a web")
    });
    let levels = grounded.as_ref().unwrap_or(web).prey_averaged_levels(false);
    levels.into_iter().map(|level| level.unwrap_or(f64::INFINITY)).collect()
}

impl Body {
    /// Each species' wet mass at the evaluator's temperature.
    pub(super) fn masses(&self, evaluator: &Evaluator) -> Result<Vec<f64>, ParameterError> {
        const KEY: &str = "body.body_mass";
        let web = evaluator.web;
        let all = vec![true; web.species().len()];
        let sizes: Vec<_> = web.species().iter().map(|species| species.body_size).collect();
        let usual = if sizes.iter().any(Option::is_some) { Named::Web } else { Named::Levels };
        let wet = if self.dry_masses { WET_PER_DRY } else { 1.0 };
        let given = |rate: &Rate| {
            let masses = evaluator.species(KEY, rate, POSITIVE, &all);
            masses.map(|masses| masses.into_iter().map(|mass| mass * wet).collect::<Vec<_>>())
        };
        let masses = match self.body_mass.as_ref().unwrap_or(&Rate::Named(usual)) {
            Rate::Named(Named::Levels) => self.masses_from_levels(web)?,
            Rate::Named(Named::Web) => {
                let sizes = evaluator.complete(KEY, sizes, &all).map_err(|mut error| {
                    error.allowed = "in the web for every species, or else set to \"levels\" or \
                                     to a table"
                        .to_owned();
                    error
                })?;
                given(&sizes.into())?
            }
            rate => given(rate)?,
        };
        let temperature = evaluator.temperature;
        let masses: Vec<_> =
            masses.into_iter().map(|mass| self.size_rule.apply(mass, temperature)).collect();
        if !masses.iter().all(|&mass| POSITIVE.admits(mass)) {
            let allowed = "one at which the size rule leaves every mass positive and finite";
            return Err(ParameterError::new("temperature", Number(temperature), allowed));
        }
        Ok(masses)
    }

    fn masses_from_levels(&self, web: &FoodWeb) -> Result<Vec<f64>, ParameterError> {
        let levels = match self.level {
            Level::Rank => trophic_ranks(web),
            Level::Flow => flow_levels(web),
        };
        let mass = |level: f64| {
            Some(libm::pow(self.mass_ratio, level - 1.0))
                .filter(|&mass| POSITIVE.admits(mass))
                .ok_or_else(|| {
                    let allowed = format!("near enough to 1 to give a mass at level {level}");
                    ParameterError::new("body.mass_ratio", Number(self.mass_ratio), allowed)
                })
        };
        levels.into_iter().map(mass).collect()
    }
}
