//! The rules that a word stands for, with the constants of BioEnergeticFoodWebs.jl 1.2.

use super::{Curve, Named, Rule};

/// The unit of time of the Boltzmann rules, in seconds. Growth at 20 °C is then of order 1.
const TIME_UNIT: f64 = 4e6;

/// The rule called `name` for the parameter whose key ends in `rate`, if there is one.
pub fn published_rule(rate: &str, name: Named) -> Option<Rule> {
    use Named::{Allometric, Boltzmann, Eppley, Gaussian, Peaked};

    let quarter_power = |constant: f64| Rule::new(constant, -0.25);
    let per_unit = |logarithm| TIME_UNIT * libm::exp(logarithm);
    // In a link each species takes the exponent of its own class.
    let of_both = |rule: Rule| {
        let prey = Rule::new(1.0, rule.exponent);
        rule.with_prey(prey)
    };
    let peaked = |energy: f64| Curve::Peaked {
        energy: energy.into(),
        deactivation: 1.15.into(),
        optimum: 298.15.into(),
    };
    let gaussian = |optimum: f64| Curve::Gaussian { optimum: optimum.into(), width: 20.0.into() };
    Some(match (rate, name) {
        ("growth_rate", Allometric) => quarter_power(1.0),
        ("metabolism", Allometric) => Rule::new([0.138, 0.314, 0.88], -0.25),
        ("mortality", Allometric) => Rule::new([0.0138, 0.0314], -0.25),
        // Miele et al. (2019). Producers do not move, so their mass plays no part in encounters.
        ("attack_rate", Allometric) => Rule::new(50.0, 0.45).with_prey(Rule::new(1.0, [0.0, 0.15])),
        ("handling_time", Allometric) => Rule::new(0.3, -0.48).with_prey(Rule::new(1.0, -0.66)),

        ("growth_rate" | "metabolism", Eppley) => quarter_power(0.81).with_curve(Curve::Eppley {
            slope: 0.0631.into(),
            centre: 298.15.into(),
            range: 35.0.into(),
        }),

        ("growth_rate", Boltzmann) => quarter_power(per_unit(-15.68)).with_energy(-0.84),
        ("metabolism", Boltzmann) => Rule::new(per_unit(-16.54), -0.31).with_energy(-0.69),
        ("attack_rate", Boltzmann) => {
            of_both(Rule::new(per_unit(-13.1), [0.25, -0.8])).with_energy(-0.38)
        }
        // A time is divided by the unit, where a rate is multiplied. The package multiplies both.
        ("handling_time", Boltzmann) => {
            of_both(Rule::new(libm::exp(9.66) / TIME_UNIT, [-0.45, 0.47])).with_energy(0.26)
        }

        ("growth_rate", Peaked) => quarter_power(1.8e9).with_curve(peaked(0.53)),
        ("metabolism", Peaked) => quarter_power(3e8).with_curve(peaked(0.53)),
        ("attack_rate", Peaked) => of_both(Rule::new(5e13, 0.25)).with_curve(peaked(0.8)),

        ("growth_rate", Gaussian) => quarter_power(1.0).with_curve(gaussian(298.15)),
        ("metabolism", Gaussian) => Rule::new([0.2, 0.35, 0.9], -0.25).with_curve(gaussian(298.15)),
        ("attack_rate", Gaussian) => of_both(quarter_power(16.0)).with_curve(gaussian(295.0)),
        ("handling_time", Gaussian) => of_both(quarter_power(0.5))
            .with_curve(Curve::InverseGaussian { optimum: 295.0.into(), width: 20.0.into() }),
        _ => return None,
    })
}
