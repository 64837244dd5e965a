//! Abernethy, McCartney & Glass 2019, §12: whether a web that has taken hold ever dies out.

use trophos_core::statistics::maximum;

use super::{ABERNETHY_2019, COMPETITION};
use crate::figures::Figure;
use crate::figures::draw::Axis;
use crate::reproduce::Reproduction;
use crate::reproduce::charts::{self, Plates};
use crate::reproduce::comparison::{Comparisons, Published};
use crate::reproduce::estimate::Estimate;
use crate::reproduce::results::Results;

const PART: &str = "long-runs";

pub(super) static LATE_COLLAPSE: Reproduction = Reproduction {
    name: "abernethy-2019-late-collapse",
    paper: ABERNETHY_2019,
    covers: "§12, the long runs",
    question: "Can a small web die out after its first few speciations?",
    readings: &[
        "The text has more than 1,500 runs, with competition from 0.59 to 0.90. We take 47 at each hundredth.",
    ],
    parts: &[part!("long-runs", &[("replicates", "1"), ("speciations", "20000")])],
    compare,
    draw,
};

fn compare(results: &Results, table: &mut Comparisons) {
    table.source("§12, the long runs");
    let runs = results.of(PART);
    let ends = runs.such_that("collapsed", |collapsed| collapsed > 0.0).values("speciations_done");
    // The founder's own settling is the first step, and 0 stands for no failure.
    let steps = runs.iter().map(|_| 0.0).chain(ends.iter().map(|done| done + 1.0));
    let latest = Estimate::observed(maximum(steps), runs.iter().count());
    table.add("all runs", "latest step of a failure", Published::AtMost(10.0), latest);
    let failed = Estimate::share(ends.len(), runs.iter().count());
    table.add("all runs", "share that fail", Published::Unknown, failed);
}

fn draw(results: &Results) -> Vec<Figure> {
    let ends = vec![(String::new(), results.of(PART).pairs(COMPETITION, "final_consumers"))];
    let chart = charts::dots(Axis::linear("Competition"), Axis::from_zero("Final consumers"), ends);
    let mut plates = Plates::default();
    plates.add("", "What the long runs end with", "A dot for each replicate.", chart);
    plates.0
}
