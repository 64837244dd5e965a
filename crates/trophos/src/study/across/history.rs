//! The histories of a sweep point's replicates, taken together.

use std::collections::BTreeMap;

use trophos_core::history::{ExtinctionSizes, Options, TraitComparison};
use trophos_core::statistics::RunningMean;

use super::{Analysis, Findings, Finished};
use crate::study::StudyError;
use crate::study::run::Ensemble;
use crate::study::webworld::history_tables::{EXTINCTION_SIZES, MATCHING, TOP_TRAITS};

const BY_DIVERSITY: [&str; 6] = [
    "consumers_before",
    "events",
    "mean_size",
    "largest_size",
    "mean_fraction",
    "largest_fraction",
];
const FITS: [&str; 7] =
    ["law", "sizes", "coefficient", "exponent", "base", "r_squared", "mean_squared_error"];
const MEAN_MATCHING: [&str; 6] = [
    "speciation",
    "replicates",
    "matching_index",
    "matching_index_sd",
    "level_difference",
    "level_difference_sd",
];

pub(super) fn analyses() -> [Box<dyn Analysis>; 3] {
    [
        Box::new(Extinctions {
            sizes: ExtinctionSizes::default(),
            frequencies: Findings::new("extinction_frequencies.csv", &["size", "events"]),
            by_diversity: Findings::new("extinctions_by_diversity.csv", &BY_DIVERSITY),
            fits: Findings::new("extinction_fits.csv", &FITS),
        }),
        Box::new(Traits {
            comparison: TraitComparison::default(),
            findings: Findings::new("trait_index.csv", &["replicates", "trait_index"]),
        }),
        Box::new(Matching {
            samples: BTreeMap::new(),
            findings: Findings::new("mean_trophic_matching.csv", &MEAN_MATCHING),
        }),
    ]
}

fn options(ensemble: &Ensemble, point: usize) -> Options {
    ensemble.table_of_study(point, "history").unwrap_or_default()
}

struct Extinctions {
    sizes: ExtinctionSizes,
    frequencies: Findings,
    by_diversity: Findings,
    fits: Findings,
}

impl Analysis for Extinctions {
    fn add(&mut self, replicate: &Finished) -> Result<(), StudyError> {
        let visit = |row: &[Option<f64>]| {
            if let &[Some(before), Some(size), Some(events)] = row {
                self.sizes.add(before as u64, size as u64, events as u64);
            }
        };
        replicate.read(EXTINCTION_SIZES.0, &EXTINCTION_SIZES.1, visit).map(drop)
    }

    fn end_point(&mut self, ensemble: &Ensemble, point: usize) -> Result<(), StudyError> {
        let sizes = std::mem::take(&mut self.sizes);
        if sizes.iter().next().is_none() {
            return Ok(());
        }
        for (size, events) in sizes.frequencies() {
            self.frequencies.of_point(ensemble, point, &[], [size, events].map(Some))?;
        }
        for [before, events, mean, largest] in sizes.by_diversity() {
            let figures = [before, events, mean, largest, mean / before, largest / before];
            self.by_diversity.of_point(ensemble, point, &[], figures.map(Some))?;
        }
        let [power, exponential] = sizes.fits(&options(ensemble, point));
        let laws = [
            power.map(|fit| ("power", fit, Some(fit.slope), None)),
            exponential.map(|fit| ("exponential", fit, None, Some(libm::exp(-fit.slope)))),
        ];
        for (law, fit, exponent, base) in laws.into_iter().flatten() {
            let shape = [Some(fit.points as f64), Some(fit.constant), exponent, base];
            let figures = shape.into_iter().chain([fit.r_squared, fit.mean_squared_error]);
            self.fits.of_point(ensemble, point, &[law], figures)?;
        }
        Ok(())
    }

    fn finish(self: Box<Self>, _: &Ensemble) -> Result<(), StudyError> {
        [self.frequencies, self.by_diversity, self.fits].into_iter().try_for_each(Findings::finish)
    }
}

struct Traits {
    comparison: TraitComparison,
    findings: Findings,
}

impl Analysis for Traits {
    fn add(&mut self, replicate: &Finished) -> Result<(), StudyError> {
        let mut top = Vec::new();
        replicate.read(TOP_TRAITS, &["trait"], |row| top.extend(row[0].map(|it| it as u64)))?;
        if !top.is_empty() {
            self.comparison.add(top);
        }
        Ok(())
    }

    fn end_point(&mut self, ensemble: &Ensemble, point: usize) -> Result<(), StudyError> {
        let comparison = std::mem::take(&mut self.comparison);
        if comparison.runs < 2 {
            return Ok(());
        }
        let figures = [Some(comparison.runs as f64), comparison.index(&options(ensemble, point))];
        self.findings.of_point(ensemble, point, &[], figures)
    }

    fn finish(self: Box<Self>, _: &Ensemble) -> Result<(), StudyError> {
        self.findings.finish()
    }
}

struct Matching {
    samples: BTreeMap<u64, [RunningMean; 2]>,
    findings: Findings,
}

impl Analysis for Matching {
    fn add(&mut self, replicate: &Finished) -> Result<(), StudyError> {
        let visit = |row: &[Option<f64>]| {
            if let &[Some(speciation), _, Some(index), Some(difference)] = row {
                let [indices, differences] = self.samples.entry(speciation as u64).or_default();
                indices.push(index);
                differences.push(difference);
            }
        };
        replicate.read(MATCHING.0, &MATCHING.1, visit).map(drop)
    }

    fn end_point(&mut self, ensemble: &Ensemble, point: usize) -> Result<(), StudyError> {
        for (speciation, means) in std::mem::take(&mut self.samples) {
            let counts = [speciation, means[0].count()].map(|count| Some(count as f64));
            let figures = means.iter().flat_map(|mean| [mean.mean(), mean.standard_deviation()]);
            self.findings.of_point(ensemble, point, &[], counts.into_iter().chain(figures))?;
        }
        Ok(())
    }

    fn finish(self: Box<Self>, _: &Ensemble) -> Result<(), StudyError> {
        self.findings.finish()
    }
}
