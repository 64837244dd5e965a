//! Follows one replicate for its `[history]` and `[stability]` tables.

use serde::{Deserialize, Serialize};
use trophos_core::history::{self, Group, History, Turnover};
use trophos_core::stability::Assessment;
use trophos_core::statistics::{BoxCounter, RunningMean};
use trophos_core::web::FoodWeb;
use trophos_core::webworld::{RegionalWeb, Speciation, Webworld};

use super::{WebworldPlan, history_tables};
use crate::formats::cell;
use crate::study::plan::Row;
use crate::study::run::{Halt, Mark, Replicate, Series};
use crate::study::{StudyError, across, stability};

/// The observer's part of a checkpoint.
#[derive(Clone, Default, Serialize, Deserialize)]
pub(super) struct Notes {
    history: Option<History>,
    /// Over the final window: the species and the links above each threshold.
    sightings: Vec<RunningMean>,
    /// Over the stability window, but for its last web.
    stability: Vec<RunningMean>,
    stability_mark: Mark,
}

pub(super) struct Observer<'a> {
    plan: &'a WebworldPlan,
    notes: Notes,
    /// `stability.csv`, if the tests are made more than once.
    series: Option<Series>,
}

/// The names of the cells that [`Observer::conclude`] adds to the summary.
pub(super) fn columns(plan: &WebworldPlan) -> Vec<String> {
    let history = history_cells(&plan.history, None).into_iter().map(|(name, _)| name);
    let thresholds = plan.history.link_thresholds.iter().copied();
    let sightings = thresholds.flat_map(across::threshold_columns);
    plan.stability.columns().into_iter().chain(history).chain(sightings).collect()
}

impl Notes {
    pub(super) fn begin(plan: &WebworldPlan, replicate: &Replicate, world: &Webworld) -> Self {
        let mut options = plan.history.clone();
        if !replicate.keeps_tables() {
            // These reach nothing but tables.
            (options.lineage, options.trait_frequencies) = (false, false);
            (options.snapshots, options.longest_lived, options.recurrence_sample) = (0, 0, 0);
        }
        let history = || History::new(&options, plan.record.basal, &world.web());
        Self { history: options.follows_speciations().then(history), ..Self::default() }
    }
}

impl<'a> Observer<'a> {
    /// Carries on from `notes`, and cuts off any rows that came after them.
    pub(super) fn new(
        plan: &'a WebworldPlan,
        replicate: &Replicate,
        notes: Notes,
    ) -> Result<Self, StudyError> {
        let tests = &plan.stability;
        let is_repeated =
            tests.is_on() && (tests.stability_every > 0 || tests.stability_window > 1);
        let open = || {
            let header = ["speciation", "species"].map(str::to_owned).into_iter();
            replicate.series("stability.csv", header.chain(tests.columns()), notes.stability_mark)
        };
        Ok(Self { plan, series: is_repeated.then(open).transpose()?, notes })
    }

    /// Puts every row on the disk, and returns the notes for a checkpoint.
    pub(super) fn secure(&mut self) -> Result<Notes, StudyError> {
        self.notes.stability_mark =
            self.series.as_mut().map_or(Ok(Mark::default()), Series::secure)?;
        Ok(self.notes.clone())
    }

    pub(super) fn observe(
        &mut self,
        speciation: &Speciation,
        world: &Webworld,
        region: &mut RegionalWeb,
        replicate: &Replicate,
    ) -> Result<(), Halt> {
        let WebworldPlan { history: options, stability: tests, record, webworld, .. } = self.plan;
        let now = world.speciations();
        let to_come = webworld.speciations.saturating_sub(now);
        if let Some(history) = &mut self.notes.history {
            history.observe(speciation.into(), region.of(world), to_come < options.trait_window);
        }
        if to_come < record.final_window && !options.link_thresholds.is_empty() {
            push(&mut self.notes.sightings, sightings(options, region.of(world)));
        }
        let in_window = to_come < tests.stability_window;
        let has_row = replicate.keeps_tables() && now.is_multiple_of(tests.stability_every);
        // The last web is left to `conclude`, which also wants the detail.
        if tests.is_on() && (in_window || has_row) && to_come > 0 && !world.has_collapsed() {
            let found = self.test(world, replicate)?;
            if in_window {
                push(&mut self.notes.stability, found.values);
            }
        }
        Ok(())
    }

    fn test(&mut self, world: &Webworld, replicate: &Replicate) -> Result<Assessment, Halt> {
        let (now, interrupted) = (world.speciations(), replicate.interrupter());
        let setting = stability::setting(replicate, now, self.plan.record.basal, &interrupted);
        let found = self.plan.stability.assess_world(world, setting)?;
        if let Some(series) = &mut self.series {
            let counts = [now.to_string(), world.species_count().to_string()].into_iter();
            series.row(counts.chain(found.values.iter().map(|&value| cell::number(value))))?;
        }
        Ok(found)
    }

    /// Tests the final web, writes the tables, and returns the cells named by [`columns`].
    pub(super) fn conclude(mut self, world: &Webworld, replicate: &Replicate) -> Result<Row, Halt> {
        let (plan, web) = (self.plan, world.web());
        if world.has_collapsed() {
            // As with the other measures, a collapsed run reports its end and not its window.
            (self.notes.stability, self.notes.sightings) = (Vec::new(), Vec::new());
        }
        if plan.stability.is_on() {
            let found = self.test(world, replicate)?;
            self.series.as_mut().map_or(Ok(Mark::default()), Series::secure)?;
            stability::write_tables(replicate, &plan.stability, &found)?;
            push(&mut self.notes.stability, found.values);
        }
        let Notes { history, sightings: mut seen, stability, .. } = self.notes;
        if seen.is_empty() {
            push(&mut seen, sightings(&plan.history, &web));
        }
        if replicate.keeps_tables() {
            history_tables::write(replicate, plan, history.as_ref(), &web)?;
        }
        let history = history_cells(&plan.history, history.as_ref());
        let cells =
            stability.iter().map(RunningMean::mean).chain(history.iter().map(|cell| cell.1));
        Ok(cells.chain(seen.iter().map(RunningMean::mean)).collect())
    }
}

fn push(means: &mut Vec<RunningMean>, values: Row) {
    means.resize(values.len(), RunningMean::default());
    means.iter_mut().zip(values).for_each(|(mean, value)| mean.extend(value));
}

fn sightings(options: &history::Options, web: &FoodWeb) -> Row {
    let seen = options.link_thresholds.iter().map(|&threshold| web.observed(threshold));
    seen.flat_map(|web| [web.species().len(), web.links().len()].map(|n| Some(n as f64))).collect()
}

/// The summary's cells for the parts that are on. Without a history they have names but no values.
fn history_cells(
    options: &history::Options,
    history: Option<&History>,
) -> Vec<(String, Option<f64>)> {
    let mut cells = Vec::new();
    let mut add = |name: &str, value| cells.push((name.to_owned(), value));
    if options.turnover {
        let turnover = history.and_then(History::turnover);
        let total = |group| turnover.as_ref().map(|turnover| turnover.total(group));
        add("mean_lifespan", total(Group::ALL).and_then(|all| all.mean_lifespan()));
        for role in Group::roles() {
            let name = format!("mean_lifespan_{}", role.name());
            add(&name, total(role).and_then(|tally| tally.mean_lifespan()));
        }
        add("invasion_success", total(Group::ALL).and_then(|all| all.invasion_success()));
        let sampled = turnover.as_ref().map_or([None; 3], Turnover::sampled_lifespans);
        for (role, mean) in Group::roles().zip(sampled).filter(|_| options.roles_every > 0) {
            add(&format!("mean_lifespan_sampled_{}", role.name()), mean);
        }
    }
    if options.extinction_sizes {
        let sizes = history.and_then(|history| history.extinction_sizes.as_ref());
        let (largest, when) = sizes.and_then(|sizes| sizes.largest).unzip();
        let [power, exponential] = sizes.map_or([None; 2], |sizes| sizes.fits(options));
        add("mean_extinction_fraction", sizes.and_then(|sizes| sizes.mean_fraction(0)));
        add("mean_nonzero_extinction_fraction", sizes.and_then(|sizes| sizes.mean_fraction(1)));
        add("largest_extinction", largest.map(|size| size as f64));
        add("largest_extinction_speciation", when.map(|speciation| speciation as f64));
        add("extinction_power_law_exponent", power.map(|fit| fit.slope));
        add("extinction_exponential_base", exponential.map(|fit| libm::exp(-fit.slope)));
    }
    if options.diversity {
        let diversity = history.and_then(|history| history.diversity.as_ref());
        add("overall_mean_species", diversity.and_then(|record| record.periods.total().mean()));
        let series = [
            ("species", diversity.map(|record| &record.species)),
            ("population", diversity.map(|record| &record.mean_population)),
        ];
        for (name, counter) in series {
            let roughness = counter.and_then(BoxCounter::roughness);
            let dimension = roughness.map(|roughness| roughness.box_counting_dimension);
            add(&format!("{name}_box_counting_dimension"), dimension);
            add(&format!("{name}_hurst_exponent"), roughness.map(|it| it.hurst_exponent));
        }
    }
    cells
}
