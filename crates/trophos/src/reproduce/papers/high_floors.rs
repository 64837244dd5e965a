//! Abernethy, McCartney & Glass 2019, §6.1: the diversity that a high floor on efforts allows.

use super::{ABERNETHY_2019, EFFORT_FLOOR};
use crate::figures::Figure;
use crate::formats::cell;
use crate::reproduce::Reproduction;
use crate::reproduce::charts::{self, Plates};
use crate::reproduce::comparison::{Comparisons, Published};
use crate::reproduce::results::Results;

const PART: &str = "high-floors";

pub(super) static HIGH_FLOORS: Reproduction = Reproduction {
    name: "abernethy-2019-high-floors",
    paper: ABERNETHY_2019,
    covers: "§6.1",
    question: "Does a high floor on foraging effort let far more species live together?",
    readings: &[
        "The text does not say at which settings it saw 200 to 300 species. We take the richest, with three replicates.",
    ],
    parts: &[part!("high-floors", &[("speciations", "8000"), ("final_window", "1000")])],
    compare,
    draw,
};

fn compare(results: &Results, table: &mut Comparisons) {
    table.source("§6.1");
    let [usual, high] =
        [1e-6, 1e-4].map(|it| results.of(PART).at(EFFORT_FLOOR, it).mean("species"));
    table.add("floor 1e-4", "species", Published::Range(200.0, 300.0), high);
    table.add("floor 1e-6", "species", Published::Unknown, usual);
    table.add("floor 1e-4 − floor 1e-6", "species", Published::POSITIVE, high.minus(usual));
}

fn draw(results: &Results) -> Vec<Figure> {
    let mut plates = Plates::default();
    for (floor, same) in results.of(PART).by(EFFORT_FLOOR) {
        let Some(run) = same.iter().next() else { continue };
        let title = format!("Species at a floor of {}", cell::number(floor));
        plates.add("", &title, charts::DIVERSITY, charts::diversity(&run.folder));
    }
    plates.0
}
