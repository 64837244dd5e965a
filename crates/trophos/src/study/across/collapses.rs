//! How often a start dies out, and when (Abernethy, McCartney & Glass 2019, §12).

use std::collections::BTreeMap;

use super::{Analysis, Findings, Finished};
use crate::study::StudyError;
use crate::study::run::Ensemble;

const NEEDED: [&str; 4] = ["failed_starts", "collapsed", "speciations_done", "final_consumers"];
const RATES: [&str; 7] = [
    "starts",
    "failures",
    "collapse_rate",
    "share_of_failures_in_first_step",
    "latest_collapse",
    "survivors_with_10_consumers",
    "survivors_with_20_consumers",
];

struct Collapses {
    columns: Vec<usize>,
    point: Fates,
    rates: Findings,
    times: Findings,
}

#[derive(Default)]
struct Fates {
    failures: f64,
    /// The survivors with at least 0, 10 and 20 consumers.
    survivors: [f64; 3],
    /// The runs that ended after each number of speciations. Those that start afresh leave no time.
    times: BTreeMap<u64, f64>,
}

/// None where a single replicate gives no rate.
pub(super) fn analysis(ensemble: &Ensemble) -> Option<Box<dyn Analysis>> {
    let columns = NEEDED.iter().map(|name| ensemble.column(name)).collect::<Option<_>>()?;
    (ensemble.replicates() > 1).then_some(Box::new(Collapses {
        columns,
        point: Fates::default(),
        rates: Findings::new("collapses.csv", &RATES),
        times: Findings::new("collapse_times.csv", &["speciation", "collapses"]),
    }))
}

impl Analysis for Collapses {
    fn add(&mut self, replicate: &Finished) -> Result<(), StudyError> {
        let [failed_starts, collapsed, speciations, consumers] =
            std::array::from_fn(|place| replicate.row[self.columns[place]].unwrap_or(0.0));
        self.point.failures += failed_starts;
        if collapsed > 0.0 {
            *self.point.times.entry(speciations as u64).or_default() += 1.0;
        } else {
            for (count, least) in self.point.survivors.iter_mut().zip([0.0, 10.0, 20.0]) {
                *count += f64::from(consumers >= least);
            }
        }
        Ok(())
    }

    fn end_point(&mut self, ensemble: &Ensemble, point: usize) -> Result<(), StudyError> {
        let Fates { failures, survivors: [survivors, ten, twenty], times } =
            std::mem::take(&mut self.point);
        let at_once = times.get(&0).copied().unwrap_or(0.0);
        let figures = [
            Some(failures + survivors),
            Some(failures),
            Some(failures / (failures + survivors)),
            Some(at_once / times.values().sum::<f64>()),
            times.keys().next_back().map(|&latest| latest as f64),
            Some(ten / survivors),
            Some(twenty / survivors),
        ];
        self.rates.of_point(ensemble, point, &[], figures)?;
        times.into_iter().try_for_each(|(speciation, runs)| {
            self.times.of_point(ensemble, point, &[], [speciation as f64, runs].map(Some))
        })
    }

    fn finish(self: Box<Self>, _: &Ensemble) -> Result<(), StudyError> {
        self.rates.finish().and(self.times.finish())
    }
}
