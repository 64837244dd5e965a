//! The measures of a world at one moment: of each local web, and of the region.

use trophos_core::statistics::{maximum, mean};
use trophos_core::web::{MeasureOptions, Measures};
use trophos_core::webworld::Webworld;

use crate::formats::cell;
use crate::study::StudyError;
use crate::study::plan::Row;
use crate::study::run::{Mark, Replicate, Series};

/// The measures of the regional web, which are reported behind `regional_`.
const REGIONAL: [&str; 12] = [
    "species",
    "links",
    "link_density",
    "undirected_connectance",
    "basal_fraction",
    "top_fraction",
    "mean_chain_level",
    "max_chain_level",
    "mean_prey_averaged_level",
    "mean_population",
    "mean_body_size",
    "total_biomass",
];
const SPATIAL: [&str; 4] =
    ["mean_range", "max_range", "occupied_patches", "highest_local_chain_level"];

/// How the worlds of a study are measured.
pub(super) struct Surveyor {
    pub(super) options: MeasureOptions,
    pub(super) is_landscape: bool,
}

pub(super) struct Survey {
    /// Each patch by name.
    locals: Vec<(String, Measures)>,
    /// Empty unless the world is a landscape.
    regional: Row,
}

impl Surveyor {
    /// The names of [`Survey::row`].
    pub(super) fn columns(&self) -> Vec<String> {
        Measures::names(&self.options)
            .into_iter()
            .map(str::to_owned)
            .chain(self.regional_columns())
            .collect()
    }

    fn regional_columns(&self) -> impl Iterator<Item = String> {
        let names = REGIONAL
            .iter()
            .map(|name| format!("regional_{name}"))
            .chain(SPATIAL.map(str::to_owned));
        names.filter(|_| self.is_landscape)
    }

    pub(super) fn survey(&self, world: &Webworld) -> Survey {
        let locals: Vec<_> = world
            .patches()
            .map(|(site, web)| (site.name.clone(), web.measure(&self.options)))
            .collect();
        let mut regional = Vec::new();
        if self.is_landscape {
            let whole = world.web().measure(&self.options);
            let ranges: Vec<_> = world.ranges().map(|(_, range)| range as f64).collect();
            let of_each = |name| locals.iter().filter_map(move |(_, local)| local.get(name));
            regional.extend(REGIONAL.map(|name| whole.get(name)));
            regional.extend([
                mean(ranges.iter().copied()),
                maximum(ranges),
                Some(of_each("species").filter(|&species| species > 1.0).count() as f64),
                maximum(of_each("max_chain_level")),
            ]);
        }
        Survey { locals, regional }
    }

    /// Opens the time series at the marks that a checkpoint holds, or anew at the default ones.
    pub(super) fn timeseries(
        &self,
        replicate: &Replicate,
        [local, regional]: [Mark; 2],
    ) -> Result<Timeseries, StudyError> {
        let header = ["speciation"].into_iter().chain(self.is_landscape.then_some("patch"));
        let local = replicate.series(
            "timeseries.csv",
            header.chain(Measures::names(&self.options)),
            local,
        )?;
        let header = ["speciation".to_owned()].into_iter().chain(self.regional_columns());
        let regional =
            self.is_landscape.then(|| replicate.series("regional.csv", header, regional));
        Ok(Timeseries { local, regional: regional.transpose()? })
    }
}

impl Survey {
    /// Each local measure's mean over the patches that define it, and then the regional ones.
    pub(super) fn row(&self) -> Row {
        let mut patches: Vec<_> = self.locals.iter().map(|(_, measures)| measures.iter()).collect();
        let count = patches.first().map_or(0, ExactSizeIterator::len);
        let across = |_| mean(patches.iter_mut().filter_map(|measures| measures.next()?.1));
        (0..count).map(across).chain(self.regional.iter().copied()).collect()
    }
}

/// `timeseries.csv` and, on a landscape, `regional.csv`.
pub(super) struct Timeseries {
    local: Series,
    regional: Option<Series>,
}

impl Timeseries {
    pub(super) fn add(&mut self, speciation: u64, survey: &Survey) -> Result<(), StudyError> {
        for (patch, measures) in &survey.locals {
            let patch = self.regional.is_some().then(|| cell::text(patch).into_owned());
            let values = measures.iter().map(|(_, value)| cell::number(value));
            self.local.row([speciation.to_string()].into_iter().chain(patch).chain(values))?;
        }
        let values = survey.regional.iter().map(|&value| cell::number(value));
        let row = [speciation.to_string()].into_iter().chain(values);
        self.regional.as_mut().map_or(Ok(()), |series| series.row(row))
    }

    /// Puts every row on the disk, and returns the marks for a checkpoint.
    pub(super) fn secure(&mut self) -> Result<[Mark; 2], StudyError> {
        Ok([
            self.local.secure()?,
            self.regional.as_mut().map_or(Ok(Mark::default()), Series::secure)?,
        ])
    }
}
