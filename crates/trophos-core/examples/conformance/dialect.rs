//! From the keys and defaults of each package to Trophos's parameters.

use serde_json::json;
use trophos_core::bioenergetic::terms::published_rule;
use trophos_core::bioenergetic::{
    Curve, Named, Parameters, Preset, Productivity, Rate, Response, Rule,
};
use trophos_core::web::FoodWeb;

use crate::input::{Input, Result};

/// ATNr's unscaled model gives handling time an activation energy of the wrong sign.
pub(crate) const HANDLING_SIGN: &str = "atnr-handling-energy-sign";

const LAYERS: [&str; 4] = ["competition", "facilitation", "interference", "refuge"];

pub(crate) fn parameters(input: &Input, web: &FoodWeb) -> Result<Parameters> {
    let dialect = input.word("dialect").ok_or("`dialect` is missing")?;
    let mut p = preset(dialect, input)?.parameters();
    p.solver.relative_tolerance = 1e-10;
    p.initial_biomass = 1.0.into();
    input.set_rate("B", &mut p.initial_biomass)?;
    if dialect.starts_with("befw") {
        befw_constants(dialect, input, &mut p)?;
    }
    if input.quirk == Some(HANDLING_SIGN)
        && let Rate::Rule(rule) = &mut p.feeding.handling_time
        && let Some(Curve::Boltzmann { energy, .. }) = &mut rule.thermal
    {
        *energy = (-0.26).into();
    }

    input.set("T", &mut p.temperature)?;
    input.set_rate("x", &mut p.metabolism)?;
    input.set_rate("d", &mut p.mortality)?;
    input.set_rate("threshold", &mut p.extinction_threshold)?;
    let flags: Vec<bool> = input.get("vertebrates")?.unwrap_or_default();
    p.vertebrates = (0..flags.len()).filter(|&i| flags[i]).map(|i| i.to_string()).collect();

    input.set("Z", &mut p.body.mass_ratio)?;
    input.set("rule", &mut p.body.size_rule)?;
    for key in ["M", "wet_mass", "dry_mass"] {
        input.set(key, &mut p.body.body_mass)?;
    }
    p.body.dry_masses = input.has("dry_mass");

    growth(input, web, &mut p)?;
    feeding(dialect, input, web, &mut p)?;
    let layers = &mut p.layers;
    let layers = [
        &mut layers.space_competition,
        &mut layers.facilitation,
        &mut layers.interspecific_interference,
        &mut layers.refuge,
    ];
    for (key, layer) in LAYERS.into_iter().zip(layers) {
        let given = Input { values: &input.values[key], quirk: None };
        given.set("links", &mut layer.pairs)?;
        given.set("intensity", &mut layer.intensity)?;
    }
    input.set("density", &mut p.rewiring.diet_breadth.prey_density)?;
    Ok(p)
}

fn preset(dialect: &str, input: &Input) -> Result<Preset> {
    let has_nutrients = input.word("productivity") == Some("nutrients");
    Ok(match (dialect, input.word("variant")) {
        ("befw-0.2", _) => Preset::Delmas,
        ("befw-1.2", _) if has_nutrients => Preset::BefwNutrients,
        ("befw-1.2", _) => Preset::Befw,
        ("end", _) if input.has("T") => Preset::EndTemperature,
        ("end", _) if LAYERS.iter().any(|layer| input.has(layer)) => Preset::EndClassic,
        ("end", _) => Preset::End,
        ("atnr", Some("scaled") | None) => Preset::AtnrScaled,
        ("atnr", Some("unscaled")) => Preset::AtnrUnscaled,
        ("atnr", Some("unscaled_nutrients")) => Preset::AtnrNutrients,
        _ => return Err(format!("the dialect `{dialect}`, or its variant, is unknown").into()),
    })
}

/// The allometric constants, which these two versions take one by one.
fn befw_constants(dialect: &str, input: &Input, p: &mut Parameters) -> Result<()> {
    let or = |key, usual: f64| Result::Ok(input.get(key)?.unwrap_or(usual));
    let (y, vertebrate) = (or("y_invertebrate", 8.0)?, or("a_vertebrate", 0.88)?);
    let (metabolism, producer_y) = if dialect == "befw-0.2" {
        p.extinction_threshold = 0.0.into();
        input.set("m_producer", &mut p.body.reference_mass)?;
        let (invertebrate, unit) = (or("a_invertebrate", 0.314)?, or("a_producer", 1.0)?);
        ([invertebrate, invertebrate, vertebrate].map(|constant| constant / unit), y)
    } else {
        p.temperature = 273.15;
        p.growth.growth_rate = Rule::new(or("a_r", 1.0)?, -0.25).into();
        input.set("scale_bodymass", &mut p.body.relative_masses)?;
        input.set("scale_growth", &mut p.scaling.scale_growth)?;
        input.set("scale_metabolism", &mut p.scaling.scale_metabolism)?;
        input.set("scale_maxcons", &mut p.scaling.scale_consumption)?;
        // The package has 0.3141 for the published 0.314.
        ([or("a_producer", 0.138)?, or("a_invertebrate", 0.3141)?, vertebrate], 0.0)
    };
    p.metabolism = Rule::new(metabolism, -0.25).into();
    p.feeding.maximum_consumption =
        Rule::new([producer_y, y, or("y_vertebrate", 4.0)?], 0.0).into();
    Ok(())
}

fn growth(input: &Input, web: &FoodWeb, p: &mut Parameters) -> Result<()> {
    let count = web.species().len();
    let producers: Vec<_> = (0..count).filter(|&species| web.diet(species).is_empty()).collect();
    if input.has("alpha") && matches!(input.word("dialect"), Some("end" | "atnr")) {
        p.growth.productivity = Productivity::Competitive;
    }
    input.set("productivity", &mut p.growth.productivity)?;
    input.set_rate("r", &mut p.growth.growth_rate)?;
    input.set_rate("K", &mut p.growth.carrying_capacity)?;
    input.set("alpha", &mut p.growth.competition)?;
    // The packages give these for producers alone, or ignore what consumers are given.
    let place = |species: usize, given: usize| {
        let rank = producers.binary_search(&species).ok()?;
        Some(if given == count { species } else { rank }).filter(|&place| place < given)
    };
    let widen = |list: &[f64]| -> Vec<_> {
        (0..count).map(|species| place(species, list.len()).map_or(0.0, |at| list[at])).collect()
    };
    let growth = &mut p.growth;
    for rate in [&mut growth.growth_rate, &mut growth.carrying_capacity, &mut growth.competition] {
        match rate {
            Rate::List(list) => *list = widen(list),
            Rate::Matrix(rows) => {
                let row = |species| widen(place(species, rows.len()).map_or(&[], |at| &rows[at]));
                *rows = (0..count).map(row).collect();
            }
            _ => {}
        }
    }

    let nutrients = &mut p.nutrients;
    if let Some(stocks) = input.values["N"].as_array() {
        nutrients.nutrient_count = stocks.len();
    }
    input.set("N", &mut nutrients.initial_stock)?;
    input.set("turnover", &mut nutrients.turnover)?;
    input.set("supply", &mut nutrients.supply)?;
    input.set("half_saturation", &mut nutrients.uptake_half_saturation)?;
    input.set("content", &mut nutrients.content)?;
    nutrients.normalize_content &= !input.has("content");
    Ok(())
}

fn feeding(dialect: &str, input: &Input, web: &FoodWeb, p: &mut Parameters) -> Result<()> {
    input.set("response", &mut p.feeding.response)?;
    input.set_rate("y", &mut p.feeding.maximum_consumption)?;
    input.set_rate("B0", &mut p.feeding.half_saturation)?;
    if dialect == "befw-1.2" {
        if p.feeding.response == Response::Classic {
            p.feeding.response = Response::MassSpecific;
            p.feeding.normalize_preference = false;
        }
        let rates = crate::kinds::rates(web, p)?;
        let limits = rates.maximum_consumption.iter().zip(&rates.half_saturation);
        let (attack, handling) = limits.map(|(y, half)| (y / half, 1.0 / y)).unzip();
        (p.feeding.attack_rate, p.feeding.handling_time) =
            (Rate::List(attack), Rate::List(handling));
    }
    // Beside a diet-breadth model, `handling` names its form.
    if input.word("handling").is_some() {
        input.set("handling", &mut p.rewiring.diet_breadth.handling_form)?;
    } else {
        input.set_rate("handling", &mut p.feeding.handling_time)?;
    }
    let feeding = &mut p.feeding;
    feeding.normalize_preference &= !input.has("w");
    for (key, rate) in [
        ("h", &mut feeding.hill_exponent),
        ("c", &mut feeding.interference),
        ("w", &mut feeding.preference),
        ("attack", &mut feeding.attack_rate),
        ("linear_rate", &mut feeding.linear_rate),
    ] {
        input.set_rate(key, rate)?;
    }
    for (key, rate) in [
        ("e_herbivore", &mut feeding.herbivory_efficiency),
        ("e_carnivore", &mut feeding.carnivory_efficiency),
    ] {
        input.set_rate("e", rate)?;
        input.set_rate(key, rate)?;
    }
    Ok(())
}

/// One of the thermal rules of BioEnergeticFoodWebs.jl, with the case's changes.
pub(crate) fn thermal_rule(input: &Input, key: &str) -> Result<Rate> {
    let curve: Named = input.need("curve")?;
    let mut rule = published_rule(key, curve).ok_or("there is no such curve for this rate")?;
    if (key, curve) == ("handling_time", Named::Boltzmann) {
        // The package multiplies this time by the unit of time, where Trophos divides.
        rule.constant = (4e6 * libm::exp(9.66)).into();
    }
    let mut rule = serde_json::to_value(rule)?;
    for (symbol, value) in input.values["override"].as_object().into_iter().flatten() {
        let value = match value.as_array().map(Vec::as_slice) {
            Some([producer, invertebrate, vertebrate]) => {
                json!({ "producer": producer, "invertebrate": invertebrate, "vertebrate": vertebrate })
            }
            _ => value.clone(),
        };
        let paths: &[_] = match symbol.as_str() {
            "n" => &["/constant"],
            "beta" => &["/exponent", "/prey/exponent"],
            "E" => &["/thermal/energy"],
            "Ed" => &["/thermal/deactivation"],
            "T0" => &["/thermal/reference"],
            "Topt" => &["/thermal/optimum"],
            "b" => &["/thermal/slope"],
            "z" => &["/thermal/centre"],
            "range" => &["/thermal/range"],
            "s" => &["/thermal/width"],
            _ => return Err(format!("`{symbol}` is not a constant of any curve").into()),
        };
        for path in paths {
            rule.pointer_mut(path).into_iter().for_each(|field| *field = value.clone());
        }
    }
    Ok(serde_json::from_value(rule)?)
}
