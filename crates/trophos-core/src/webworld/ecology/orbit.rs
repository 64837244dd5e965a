//! Recognises a cycle too long to count as settled, so that its later laps need not be run.
//!
//! Such cycles last hundreds of steps and seldom a whole number of them. So the web has come round
//! when it lies between two successive earlier states, a *landmark*.

use crate::webworld::Parameters;
use crate::webworld::patch::Patch;

/// A landmark is set so many times on the way to the step limit.
const LANDMARKS: u64 = 16;
/// The most laps that are skipped. A lap may go round the cycle many times.
const MOST_LAPS: f64 = 32.0;
/// A population may drift over all skipped laps by the tolerance, or by this share if that is less.
const POPULATION_DRIFT: f64 = 1e-3;
/// The share by which an effort may differ after one lap. One that creeps up from the floor
/// changes the web in the end, long before the populations show it.
const EFFORT_DRIFT: f64 = 0.05;

#[derive(Clone, Debug, Default)]
pub(in crate::webworld) struct Orbit {
    /// The step of the landmark, or of the first one to come.
    step: u64,
    /// The number of each local population's species.
    species: Vec<u64>,
    populations: Vec<f64>,
    efforts: Vec<f64>,
    /// What each population did in the next step. Empty until then, or if the species changed.
    moves: Vec<f64>,
    /// The patch, the position there and the place in these lists of the one that moved most.
    leader: [usize; 3],
}

impl Orbit {
    pub(super) fn restart(&mut self) {
        self.step = 0;
        self.moves.clear();
    }

    /// Takes in the state after `step`, and returns the steps that whole laps would take from here
    /// towards the limit. `refresh` must bring the patches' efforts up to date.
    #[inline]
    pub(in crate::webworld) fn steps_to_skip(
        &mut self,
        step: u64,
        patches: &mut [Patch],
        parameters: &Parameters,
        refresh: impl FnOnce(&mut [Patch]),
    ) -> u64 {
        let since = step - self.step;
        if since > parameters.max_steps / LANDMARKS + 1 {
            refresh(patches);
            self.set_landmark(step, patches);
        } else if since == 1 && self.step > 0 {
            self.take_bearing(patches);
        } else if let Some(phase) = self.phase(patches) {
            let lap = since as f64 - phase;
            let laps = ((parameters.max_steps - step) as f64 / lap).floor();
            if (1.0..=MOST_LAPS).contains(&laps)
                && self.has_come_round(patches, phase, laps, parameters)
            {
                refresh(patches);
                let is_close = |(now, then): (f64, &f64)| (now - then).abs() <= EFFORT_DRIFT * then;
                if efforts(patches).zip(&self.efforts).all(is_close) {
                    return (laps * lap).round() as u64;
                }
            }
        }
        0
    }

    fn set_landmark(&mut self, step: u64, patches: &[Patch]) {
        self.step = step;
        self.species.clear();
        self.species.extend(species(patches));
        for list in [&mut self.populations, &mut self.efforts, &mut self.moves] {
            list.clear();
        }
        self.populations.extend(populations(patches));
        self.efforts.extend(efforts(patches));
    }

    fn take_bearing(&mut self, patches: &[Patch]) {
        if !species(patches).eq(self.species.iter().copied()) {
            return;
        }
        self.moves
            .extend(populations(patches).zip(&self.populations).map(|(now, then)| now - then));
        let places = patches.iter().enumerate();
        let places = places
            .flat_map(|(place, patch)| (0..patch.len()).map(move |position| (place, position)));
        let speed = |&(index, _): &(usize, _)| self.moves[index].abs();
        let fastest = places.enumerate().max_by(|a, b| speed(a).total_cmp(&speed(b)));
        self.leader = fastest.map_or([0; 3], |(index, (place, position))| [place, position, index]);
    }

    /// How far the leader is through the landmark's step, if it is within it.
    #[inline]
    fn phase(&self, patches: &[Patch]) -> Option<f64> {
        let [place, position, index] = self.leader;
        let (step, now) = (self.moves.get(index)?, patches[place].populations.get(position)?);
        Some((now - self.populations[index]) / step).filter(|phase| (-0.01..1.0).contains(phase))
    }

    fn has_come_round(
        &self,
        patches: &[Patch],
        phase: f64,
        laps: f64,
        parameters: &Parameters,
    ) -> bool {
        let expected =
            self.populations.iter().zip(&self.moves).map(|(then, step)| then + phase * step);
        let is_close = |(now, expected): (f64, f64)| {
            (now - expected).abs() * laps
                <= parameters.population_tolerance.min(POPULATION_DRIFT * now)
        };
        populations(patches).zip(expected).all(is_close)
            && species(patches).eq(self.species.iter().copied())
    }
}

fn species(patches: &[Patch]) -> impl Iterator<Item = u64> {
    patches.iter().flat_map(|patch| patch.species.iter().map(|species| species.number))
}

fn populations(patches: &[Patch]) -> impl Iterator<Item = f64> {
    patches.iter().flat_map(|patch| patch.populations[..patch.len()].iter().copied())
}

fn efforts(patches: &[Patch]) -> impl Iterator<Item = f64> {
    patches.iter().flat_map(|patch| patch.efforts.values().iter().copied())
}
