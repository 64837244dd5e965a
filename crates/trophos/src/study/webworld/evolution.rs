//! Runs one replicate of a Webworld study, recording as it goes.

use serde::{Deserialize, Serialize};
use trophos_core::statistics::RunningMean;
use trophos_core::webworld::{Snapshot, Webworld, WebworldError};

use super::observer::{Notes, Observer};
use super::survey::{Sights, Surveyor, Timeseries};
use super::{WebworldPlan, origin, tables};
use crate::study::StudyError;
use crate::study::plan::Row;
use crate::study::run::{Halt, Mark, Replicate};

/// The columns of the summary that follow the measures.
pub(super) const COUNTS: [&str; 8] = [
    "final_consumers",
    "speciations_done",
    "collapsed",
    "failed_starts",
    "unsettled",
    "foraging_sweeps",
    "ecological_steps",
    "unconverged",
];

impl From<WebworldError> for Halt {
    fn from(error: WebworldError) -> Self {
        match error {
            WebworldError::Interrupted => Self::Stopped(StudyError::Interrupted),
            other => Self::Failed(other.to_string()),
        }
    }
}

/// A replicate's part of its checkpoint.
#[derive(Serialize, Deserialize)]
pub(super) struct State {
    /// The length of the run when this was stored.
    planned: u64,
    now: Moment,
    /// The moment at which the first of the closing windows opened. A run that is made longer has
    /// later windows, which may overlap these, so it goes back to here.
    before_window: Option<Moment>,
    /// The mean of each measure over the window so far.
    window: Vec<(String, RunningMean)>,
}

/// A world between two speciations, with everything up to it recorded.
#[derive(Clone, Serialize, Deserialize)]
struct Moment {
    world: Snapshot,
    timeseries_marks: [Mark; 2],
    notes: Notes,
}

impl State {
    /// The earliest speciation that the replicate can go back to.
    pub(super) fn earliest(&self) -> u64 {
        self.before_window.as_ref().unwrap_or(&self.now).world.speciations()
    }

    pub(super) fn into_world(self) -> Snapshot {
        self.now.world
    }
}

struct Evolution<'a, 'r> {
    plan: &'a WebworldPlan,
    replicate: &'a mut Replicate<'r>,
    surveyor: Surveyor,
    world: Webworld,
    sights: Sights,
    timeseries: Timeseries,
    observer: Observer<'a>,
    before_window: Option<Moment>,
    window: Vec<(String, RunningMean)>,
}

pub(super) fn run(plan: &WebworldPlan, replicate: &mut Replicate) -> Result<Row, Halt> {
    let mut evolution = match replicate.saved()? {
        Some(state) => Evolution::resume(plan, replicate, state)?,
        None => {
            let world = origin::begin(&plan.webworld, &plan.mainland, replicate)?;
            let notes = Notes::begin(plan, replicate, &world);
            let mut evolution = Evolution::new(plan, replicate, world, Default::default(), notes)?;
            evolution.observe()?;
            evolution
        }
    };
    evolution.report();
    while !evolution.is_over() {
        evolution.advance()?;
    }
    evolution.conclude()
}

impl<'a, 'r> Evolution<'a, 'r> {
    fn new(
        plan: &'a WebworldPlan,
        replicate: &'a mut Replicate<'r>,
        world: Webworld,
        timeseries_marks: [Mark; 2],
        notes: Notes,
    ) -> Result<Self, StudyError> {
        let surveyor = plan.surveyor();
        let timeseries = surveyor.timeseries(replicate, timeseries_marks)?;
        let window = empty_window(&surveyor);
        let observer = Observer::new(plan, replicate, notes)?;
        Ok(Self {
            plan,
            replicate,
            surveyor,
            world,
            sights: Sights::default(),
            timeseries,
            observer,
            before_window: None,
            window,
        })
    }

    fn resume(
        plan: &'a WebworldPlan,
        replicate: &'a mut Replicate<'r>,
        mut state: State,
    ) -> Result<Self, StudyError> {
        let is_resized = state.planned != plan.webworld.speciations;
        if is_resized {
            let now = state.before_window.take().unwrap_or(state.now);
            let window = empty_window(&plan.surveyor());
            state = State { planned: plan.webworld.speciations, now, before_window: None, window };
        }
        let world = state.now.world.restore(&plan.webworld, replicate.engine());
        let world = world.map_err(|fault| replicate.damaged(fault))?;
        let (timeseries_marks, notes) = (state.now.timeseries_marks, state.now.notes.clone());
        let mut evolution = Self::new(plan, replicate, world, timeseries_marks, notes)?;
        if !evolution.window.iter().map(|mean| &mean.0).eq(state.window.iter().map(|mean| &mean.0))
        {
            return Err(evolution.replicate.damaged("it has other measures than the study"));
        }
        if is_resized {
            // The tables are known to be sound by now, and have not yet been cut back.
            evolution.replicate.save(&state)?;
        }
        (evolution.before_window, evolution.window) = (state.before_window, state.window);
        Ok(evolution)
    }

    fn is_over(&self) -> bool {
        self.world.speciations() >= self.plan.webworld.speciations || self.world.has_collapsed()
    }

    /// The last speciation before the final window.
    fn window_opens(&self) -> u64 {
        self.plan.webworld.speciations.saturating_sub(self.plan.record.final_window)
    }

    fn advance(&mut self) -> Result<(), Halt> {
        if self.world.speciations()
            == self.plan.webworld.speciations.saturating_sub(self.plan.longest_window())
        {
            self.before_window = Some(self.moment()?);
        }
        let speciation = self.world.speciate_until(&self.replicate.interrupter())?;
        if speciation.restarted {
            self.forget_failed_start()?;
        } else {
            self.observer.observe(
                &speciation,
                &self.world,
                &mut self.sights.region,
                self.replicate,
            )?;
        }
        self.observe()?;
        self.report();
        if self.replicate.is_checkpoint_due() {
            let state = self.state()?;
            self.replicate.save(&state)?;
        }
        Ok(())
    }

    fn forget_failed_start(&mut self) -> Result<(), StudyError> {
        // A checkpoint counts on rows that are about to go, so it must go first.
        self.replicate.discard_checkpoint()?;
        self.timeseries.secure()?;
        self.timeseries = self.surveyor.timeseries(self.replicate, Default::default())?;
        self.observer.secure()?;
        let notes = Notes::begin(self.plan, self.replicate, &self.world);
        self.observer = Observer::new(self.plan, self.replicate, notes)?;
        (self.before_window, self.window) = (None, empty_window(&self.surveyor));
        Ok(())
    }

    fn observe(&mut self) -> Result<(), StudyError> {
        let speciations = self.world.speciations();
        let has_row = self.replicate.keeps_tables() && self.plan.record.has_row_at(speciations);
        let in_window = speciations > self.window_opens();
        if !has_row && !in_window {
            return Ok(());
        }
        let survey = self.surveyor.survey(&self.world, &mut self.sights);
        if in_window {
            for ((_, mean), value) in self.window.iter_mut().zip(survey.row()) {
                value.inspect(|&value| mean.push(value));
            }
        }
        if has_row { self.timeseries.add(speciations, &survey) } else { Ok(()) }
    }

    fn report(&mut self) {
        let fraction =
            self.world.speciations() as f64 / self.plan.webworld.speciations.max(1) as f64;
        self.replicate.report(fraction, self.world.species_count());
    }

    fn moment(&mut self) -> Result<Moment, StudyError> {
        Ok(Moment {
            world: self.world.snapshot(),
            timeseries_marks: self.timeseries.secure()?,
            notes: self.observer.secure()?,
        })
    }

    fn state(&mut self) -> Result<State, StudyError> {
        Ok(State {
            planned: self.plan.webworld.speciations,
            now: self.moment()?,
            before_window: self.before_window.clone(),
            window: self.window.clone(),
        })
    }

    fn conclude(mut self) -> Result<Row, Halt> {
        let (speciations, work) = (self.world.speciations(), self.world.work());
        let mut sights = std::mem::take(&mut self.sights);
        let last = self.surveyor.survey(&self.world, &mut sights);
        if self.replicate.keeps_tables() {
            // Taken first, because a longer run would not have the closing row.
            let state = self.state()?;
            self.replicate.end_in(&state);
            if !self.plan.record.has_row_at(speciations) {
                self.timeseries.add(speciations, &last)?;
                self.timeseries.secure()?;
            }
            tables::write_final_state(self.replicate, &self.world, &self.surveyor)?;
            if self.plan.record.patch_removals {
                tables::write_patch_removals(self.replicate, &self.world)?;
            }
        }
        let collapsed = self.world.has_collapsed();
        let mut row: Row = if collapsed || speciations == 0 {
            last.row()
        } else {
            self.window.iter().map(|(_, mean)| mean.mean()).collect()
        };
        row.extend(self.observer.conclude(&self.world, self.replicate)?);
        let counts = [
            self.world.species_count() as u64 - 1,
            speciations,
            collapsed.into(),
            work.failed_starts,
            work.unsettled,
            work.foraging_sweeps,
            work.ecological_steps,
            work.unconverged,
        ];
        row.extend(counts.map(|count| Some(count as f64)));
        Ok(row)
    }
}

fn empty_window(surveyor: &Surveyor) -> Vec<(String, RunningMean)> {
    surveyor.columns().into_iter().map(|name| (name, RunningMean::default())).collect()
}
