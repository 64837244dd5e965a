//! Abernethy, McCartney & Glass 2019, §6: the link–species exponent under other rules.

use super::sweep::{add_exponents, exponents};
use super::{ABERNETHY_2019, COMPETITION, EFFORT_FLOOR};
use crate::figures::Figure;
use crate::figures::draw::{Axis, Point};
use crate::formats::cell;
use crate::reproduce::Reproduction;
use crate::reproduce::charts::{self, Plates};
use crate::reproduce::comparison::{Comparisons, Published};
use crate::reproduce::estimate::Estimate;
use crate::reproduce::replicates::Replicates;
use crate::reproduce::results::Results;

pub(super) static FLOOR: Reproduction = Reproduction {
    name: "abernethy-2019-floor",
    paper: ABERNETHY_2019,
    covers: "§6 and §6.1, figure 15",
    question: "Does the link–species exponent depend on the effort floor, or on who may be a parent?",
    readings: &[
        "The text does not list its six floors. We take the powers of ten from 1e-8 to 1e-3.",
    ],
    parts: &[
        part!(
            "floors",
            &[
                ("replicates", "1"),
                ("speciations", "2000"),
                ("final_window", "200"),
                ("sweep.effort_floor", "[1e-8, 1e-6, 1e-4]"),
            ]
        ),
        part!(
            "uniform-parents",
            &[("replicates", "1"), ("speciations", "4000"), ("final_window", "200")]
        ),
    ],
    compare,
    draw,
};

fn counts(webs: &Replicates) -> Vec<Point> {
    webs.pairs("species", "links")
}

fn uniform_parents(results: &Results) -> Vec<Point> {
    // A sweep of the floor that is given with `--set` reaches this study too.
    counts(&results.of("uniform-parents").at(EFFORT_FLOOR, 1e-6))
}

fn compare(results: &Results, table: &mut Comparisons) {
    table.source("§6, link–species exponents");
    let [all, large] = exponents(&uniform_parents(results));
    table.add("uniform parents", "all", Published::LinkExponent(1.39), all);
    table.add("uniform parents", "over_20_species", Published::LinkExponent(1.37), large);

    table.source("§6.1, figure 15");
    let floors = results.of("floors").by(EFFORT_FLOOR);
    let fits: Vec<_> = floors.iter().map(|(_, webs)| exponents(&counts(webs))[0]).collect();
    for ((floor, _), &fit) in floors.iter().zip(&fits) {
        table.add(
            &format!("floor {}", cell::number(*floor)),
            "exponent",
            Published::Within(1.0, 2.0),
            fit,
        );
    }
    let fall = if let [lowest, .., highest] = fits[..] {
        lowest.minus(highest)
    } else {
        Estimate::default()
    };
    table.add("lowest floor − highest", "exponent", Published::POSITIVE, fall);
}

fn draw(results: &Results) -> Vec<Figure> {
    let (mut plates, webs) = (Plates::default(), results.of("floors"));
    let fits =
        webs.by(EFFORT_FLOOR).into_iter().map(|(floor, webs)| (floor, exponents(&counts(&webs))));
    add_exponents(&mut plates, "15", "Effort floor", fits.collect());
    let series =
        charts::for_each(webs, ("c", COMPETITION), |same| same.curve(EFFORT_FLOOR, "species"));
    let chart = charts::curves(Axis::log("Effort floor"), Axis::from_zero("Species"), series);
    plates.add("", "Species against the floor", charts::CURVES, chart);
    let chart = charts::link_scaling(uniform_parents(results));
    plates.add(
        "",
        "Links against species, with uniform parents",
        "A dot for each replicate.",
        chart,
    );
    plates.0
}
