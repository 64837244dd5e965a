//! The measures of a world at one moment: of each local web, and of the region.

use trophos_core::statistics::{maximum, mean};
use trophos_core::web::{MeasureOptions, Measurer, Measures};
use trophos_core::webworld::{RegionalWeb, Webworld};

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

/// What has been seen of one world. It is kept because a speciation leaves most patches as they were.
#[derive(Default)]
pub(super) struct Sights {
    pub(super) region: RegionalWeb,
    regional_measurer: Option<Measurer>,
    locals: Vec<Local>,
}

struct Local {
    patch: String,
    revision: u64,
    measures: Measures,
    measurer: Measurer,
}

pub(super) struct Survey<'a> {
    locals: &'a [Local],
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

    pub(super) fn survey<'a>(&self, world: &Webworld, sights: &'a mut Sights) -> Survey<'a> {
        let Sights { region, regional_measurer, locals } = sights;
        for (place, (site, revision, web)) in world.revisions().enumerate() {
            if locals.get(place).is_some_and(|local| local.revision == revision) {
                continue;
            }
            // A single web is its own region, which the history has asked for already.
            let web = if self.is_landscape { &web() } else { region.of(world) };
            if let Some(local) = locals.get_mut(place) {
                (local.revision, local.measures) = (revision, local.measurer.measure(web));
            } else {
                let (patch, mut measurer) = (site.name.clone(), Measurer::new(&self.options));
                locals.push(Local { patch, revision, measures: measurer.measure(web), measurer });
            }
        }
        let mut regional = Vec::new();
        if self.is_landscape {
            let measurer = regional_measurer.get_or_insert_with(|| Measurer::new(&self.options));
            let whole = measurer.outline(region.of(world));
            let ranges = world.range_sizes().map(|range| range as f64);
            let of_each = |name| locals.iter().filter_map(move |local| local.measures.get(name));
            regional.extend(REGIONAL.map(|name| whole.get(name)));
            regional.extend([
                mean(ranges.clone()),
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

impl Survey<'_> {
    /// Each local measure's mean over the patches that define it, and then the regional ones.
    pub(super) fn row(&self) -> Row {
        let mut patches: Vec<_> = self.locals.iter().map(|local| local.measures.iter()).collect();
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
        for Local { patch, measures, .. } in survey.locals {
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
