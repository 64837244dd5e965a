use serde_json::{Value, json};

use super::*;

fn build(settings: Value) -> Result<Community, String> {
    let parameters: Parameters = serde_json::from_value(settings).map_err(|e| e.to_string())?;
    let built = Community::new(&web(&[&[], &[0], &[0, 1]]), &parameters, Seed::new(0));
    built.map_err(|error| error.to_string())
}

#[test]
fn bad_input_names_its_cause() {
    let cases = [
        (
            json!({"initial_biomass": [1, 2]}),
            "`initial_biomass` is a list of 2, but it must be a list of 3",
        ),
        (json!({"body": {"body_mass": [1, -2, 3]}}), "`body.body_mass` is -2 for `b`"),
        (json!({"body": {"body_mass": "web"}}), "missing for `a`"),
        (json!({"body": {"mass_ratio": 1e300}}), "`body.mass_ratio` is 1e300"),
        (json!({"body": {"size_rule": "reverse"}, "temperature": 1e6}), "`temperature` is 1000000"),
        (json!({"window": 3000}), "no longer than the `duration`, 2000"),
        (
            json!({"temperature": 1, "metabolism": {"thermal": {"curve": "boltzmann", "energy": 0.7}}}),
            "`metabolism` is inf for `b` at a `temperature` of 1 kelvin",
        ),
        (
            json!({"temperature": 2, "feeding": {"response": "classic", "handling_time": "boltzmann"}}),
            "inf for the link from `b` to `a` at a `temperature` of 2",
        ),
        (json!({"temperature": 250, "growth": {"growth_rate": "eppley"}}), "no less than 0"),
        (json!({"growth": {"growth_rate": [1, 1, 0]}}), "mixotrophs"),
        (json!({"vertebrates": ["C"]}), "such as `c`"),
        (json!({"mortality": {"species": {"a": 0.1}}}), "missing for `b`"),
        (json!({"mortality": {"file": "d.csv"}}), "unread file"),
        (json!({"mortality": "eppley"}), "no meaning for this key"),
        (json!({"mortality": "allometrc"}), "\"allometric\""),
        (json!({"mortality": {"exponnt": 1}}), "unknown field `exponnt`"),
        (json!({"mortality": {"normal": [-1, 0]}}), "positive mean"),
        (json!({"feeding": {"herbivory_efficiency": 45}}), "at most 1"),
        (json!({"feeding": {"preference": [[1, 1, 1], [1]]}}), "a list of 2"),
        (
            json!({"growth": {"productivity": "nutrients"}, "nutrients": {"supply": [1]}}),
            "each nutrient",
        ),
        (json!({"layers": {"refuge": {"number": 2}}}), "at most 1"),
        (json!({"layers": {"space_competition": {"number": 3}}}), "even"),
        (json!({"layers": {"refuge": {"pairs": {"links": {"b": {"a": 1}}}}}}), "from a producer"),
        (json!({"rewiring": {"rewiring_interval": 5}}), "diet-breadth"),
        (
            json!({"rewiring": {"rewiring_rule": "diet-breadth", "rewiring_interval": 1e-9}}),
            "at least",
        ),
    ];
    for (settings, cause) in cases {
        let message = build(settings).unwrap_err();
        assert!(message.contains(cause), "{message}");
    }
    let message =
        build(json!({"interval": 1e-9})).unwrap().simulate(&never).unwrap_err().to_string();
    assert!(message.contains("`interval` is 1e-9"), "{message}");
}

#[test]
fn a_web_needs_a_producer() {
    for food_web in [web(&[&[1], &[0]]), web(&[&[0]]), web(&[])] {
        let built = Community::new(&food_web, &Parameters::default(), Seed::new(0));
        assert_eq!(built.unwrap_err(), Error::NoProducer);
    }
}

#[test]
fn every_shape_of_a_rate_gives_the_same_community() {
    let derivative = |metabolism: Value, efficiency: Value| {
        let feeding = json!({"herbivory_efficiency": efficiency});
        let body = json!({"body_mass": [1, 16, 256]});
        build(json!({"metabolism": metabolism, "feeding": feeding, "body": body}))
            .unwrap()
            .derivative()
    };
    let expected = derivative(json!([0, 0.2, 0.1]), json!([0, 0.5, 0.25]));
    let rules = (json!({"constant": 0.4, "exponent": -0.25}), json!({"exponent": -0.25}));
    let tables = (
        json!({"species": {"b": 0.2, "c": 0.1}}),
        json!({"links": {"b": {"a": 0.5}}, "otherwise": 0.25}),
    );
    let matrix = (json!([0, 0.2, 0.1]), json!([[0, 0, 0], [0.5, 0, 0], [0.25, 0, 0]]));
    for (metabolism, efficiency) in [rules, tables, matrix] {
        assert_close(&derivative(metabolism, efficiency), &expected, 1e-15);
    }
}

#[test]
fn parameters_survive_being_stored() {
    for preset in
        [Preset::Delmas, Preset::BefwNutrients, Preset::EndTemperature, Preset::AtnrNutrients]
    {
        let stored = serde_json::to_string(&preset.parameters()).unwrap();
        assert_eq!(serde_json::from_str::<Parameters>(&stored).unwrap(), preset.parameters());
    }
}
