//! Recognises a cycle too long to count as settled, so that its later laps need not be run.
//!
//! Such cycles last hundreds of steps and seldom a whole number of them. So a patch has come round
//! when it lies between two successive earlier states, a *landmark*: a Poincaré section. Patches
//! that exchange migrants come round together, and all others each by itself.

use crate::webworld::Parameters;
use crate::webworld::patch::Patch;

/// The fewest steps that are taken for a lap. It may go round the cycle many times.
const SHORTEST_LAP: u64 = 16;
/// The most laps that are skipped, since the error in the length of one adds up.
const MOST_LAPS: f64 = 256.0;
/// Over all skipped laps, a population may drift by this share of its swing, but no more than half
/// way from its trough to extinction,
const SWING_DRIFT: f64 = 0.25;
/// and by the tolerance, or by this share of itself if that is less.
const POPULATION_DRIFT: f64 = 1e-3;
/// One that has immigrants, or whose patch only feels a cycle, by this share of itself instead.
const PARTNER_DRIFT: f64 = 0.02;
/// An effort may grow by this factor, or up to so many floors. One that creeps up from the floor
/// changes the web in the end, long before the populations show it.
const EFFORT_GROWTH: (f64, f64) = (3.0, 30.0);
/// An effort below this is moved on as if the laps had been run. Larger ones stay as they are.
const SLIGHT_EFFORT: f64 = 0.01;

/// How a patch has moved since its landmark.
#[derive(Clone, Debug, Default)]
pub(in crate::webworld) struct Orbit {
    /// The step of the landmark, if there is one.
    step: Option<u64>,
    species: Vec<u64>,
    populations: Vec<f64>,
    /// What each population did in the next step. Empty until then, or if the species changed.
    moves: Vec<f64>,
    /// The position of the one that moved most.
    leader: usize,
    /// Its population in the last state that was followed.
    last_lead: f64,
    /// The least and the greatest of each population since.
    swings: [Vec<f64>; 2],
    /// The lesser and the greater of each effort in the landmark's two states, and their height.
    efforts: [Vec<f64>; 2],
    height: usize,
    /// Whether the patch has been steady at some step since.
    pub(super) was_steady: bool,
    /// The patches that it has exchanged migrants with, and the species that came from them.
    pub(super) partners: Vec<usize>,
    immigrants: Vec<u64>,
    /// The fewest individuals that come at once.
    smallest_flow: f64,
}

/// A return to a landmark.
#[derive(Clone, Copy, Debug)]
pub(in crate::webworld) struct Laps {
    /// How far it is from the landmark's first state to its second.
    phase: f64,
    /// How many more such laps there are before the step limit, and their steps.
    count: f64,
    pub(in crate::webworld) steps: u64,
}

impl Laps {
    /// The same return, to be judged as if one lap were left.
    pub(super) fn one(self) -> Self {
        Self { count: 1.0, ..self }
    }
}

fn note<T: PartialEq>(list: &mut Vec<T>, item: T) {
    if !list.contains(&item) {
        list.push(item);
    }
}

impl Orbit {
    pub(super) fn restart(&mut self) {
        (self.step, self.was_steady) = (None, false);
        self.moves.clear();
        self.partners.clear();
        self.immigrants.clear();
    }

    pub(super) fn note_partner(&mut self, place: usize) {
        note(&mut self.partners, place);
    }

    pub(in crate::webworld) fn note_immigrant(&mut self, number: u64, smallest_flow: f64) {
        self.smallest_flow = smallest_flow;
        note(&mut self.immigrants, number);
    }

    /// Takes a patch whose efforts are up to date as the first state of a landmark.
    pub(in crate::webworld) fn set_landmark(&mut self, step: u64, patch: &Patch) {
        self.restart();
        (self.step, self.height) = (Some(step), patch.efforts.height());
        self.species.clear();
        self.species.extend(patch.species.iter().map(|species| species.number));
        for list in self.swings.iter_mut().chain([&mut self.populations]) {
            patch.populations[..patch.len()].clone_into(list);
        }
        self.efforts.iter_mut().for_each(|list| patch.efforts.values()[..].clone_into(list));
    }

    /// Takes it, one step later, as the second.
    pub(in crate::webworld) fn complete_landmark(&mut self, patch: &Patch) {
        let numbers = patch.species.iter().map(|species| species.number);
        if self.step.is_none() || !numbers.eq(self.species.iter().copied()) {
            return;
        }
        let pairs = patch.populations.iter().zip(&self.populations);
        self.moves.extend(pairs.map(|(now, then)| now - then));
        let by_speed = |a: &usize, b: &usize| self.moves[*a].abs().total_cmp(&self.moves[*b].abs());
        self.leader = (0..patch.len()).max_by(by_speed).unwrap_or(0);
        let [lesser, greater] = &mut self.efforts;
        for ((lesser, greater), &now) in
            lesser.iter_mut().zip(greater).zip(patch.efforts.values().iter())
        {
            (*lesser, *greater) = (lesser.min(now), greater.max(now));
        }
    }

    /// Takes in the state after `step`. If the leader is at the landmark again, returns the laps
    /// that could be skipped.
    #[inline]
    pub(in crate::webworld) fn follow(
        &mut self,
        step: u64,
        patch: &Patch,
        max_steps: u64,
    ) -> Option<Laps> {
        let (since, pace) = (step - self.step?, self.moves.get(self.leader)?);
        let [least, greatest] = &mut self.swings;
        for ((least, greatest), &now) in
            least.iter_mut().zip(greatest).zip(patch.populations.iter())
        {
            *least = if now < *least { now } else { *least };
            *greatest = if now > *greatest { now } else { *greatest };
        }
        let lead = *patch.populations.get(self.leader)?;
        let (past, last_pace) = (
            lead - self.populations[self.leader],
            lead - std::mem::replace(&mut self.last_lead, lead),
        );
        let phase = past / pace;
        if since < SHORTEST_LAP || !(-0.01..1.0).contains(&phase) {
            return None;
        }
        // The paces after the landmark and before the return err in opposite ways on a curve.
        let lap = since as f64 - 0.5 * (phase + (past / last_pace).clamp(-0.01, 1.0));
        let count = ((max_steps - step) as f64 / lap).floor();
        (1.0..=MOST_LAPS).contains(&count).then(|| Laps {
            phase,
            count,
            steps: (count * lap).round() as u64,
        })
    }

    fn has_immigrants(&self, then: usize) -> bool {
        self.immigrants.contains(&self.species[then])
    }

    /// Whether a population is so small that one flow more or fewer hides its drift.
    fn is_sink(&self, then: usize) -> bool {
        PARTNER_DRIFT * self.populations[then] <= self.smallest_flow && self.has_immigrants(then)
    }

    /// The position at the landmark and now of each of the others.
    fn residents(&self, patch: &Patch) -> impl Iterator<Item = (usize, Option<usize>)> + Clone {
        let residents = self.species.iter().enumerate().filter(|&(then, _)| !self.is_sink(then));
        residents.map(|(then, &number)| (then, patch.position_of(number)))
    }

    /// Whether the populations are so close to the landmark that the laps would change little.
    pub(in crate::webworld) fn has_come_round(
        &self,
        patch: &Patch,
        laps: Laps,
        is_partner: bool,
        parameters: &Parameters,
    ) -> bool {
        let is_close = |(then, now): (usize, Option<usize>)| {
            let Some(now) = now.map(|now| patch.populations[now]) else { return false };
            let expected = self.populations[then] + laps.phase * self.moves[then];
            // The swings go by position, which shifts as immigrants die.
            let swing = (self.swings[1][then] - self.swings[0][then]).min(now);
            let own = parameters.population_tolerance.min(POPULATION_DRIFT * now);
            let margin = (self.swings[0][then] - parameters.extinction_threshold).max(0.0);
            let allowed = (SWING_DRIFT * swing).min(0.5 * margin)
                + if is_partner || self.has_immigrants(then) { PARTNER_DRIFT * now } else { own };
            (now - expected).abs() * laps.count <= allowed
        };
        !self.moves.is_empty()
            && (is_partner || !self.is_sink(self.leader))
            && self.residents(patch).all(is_close)
    }

    /// The slight efforts that the laps would move, with their new values, unless some effort would
    /// grow in a way that matters. The patch's efforts must be up to date.
    pub(in crate::webworld) fn efforts_after(
        &self,
        patch: &Patch,
        laps: Laps,
        floor: f64,
    ) -> Option<Vec<((usize, usize), f64)>> {
        let residents: Vec<_> =
            self.residents(patch).filter_map(|(then, now)| Some((then, now?))).collect();
        let mut moved = Vec::new();
        for &(prey_then, prey) in &residents {
            for &(consumer_then, consumer) in &residents {
                let (cell, now) =
                    (prey_then * self.height + consumer_then, patch.efforts[(consumer, prey)]);
                let nearest = now.max(self.efforts[0][cell]).min(self.efforts[1][cell]);
                if now == nearest {
                    continue;
                }
                let effort = (now * libm::pow(now / nearest, laps.count)).max(floor);
                if effort > (EFFORT_GROWTH.0 * now).max(EFFORT_GROWTH.1 * floor) {
                    return None;
                } else if now.max(effort) < SLIGHT_EFFORT {
                    moved.push(((consumer, prey), effort));
                }
            }
        }
        Some(moved)
    }
}
