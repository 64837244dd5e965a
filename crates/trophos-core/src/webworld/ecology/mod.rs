//! The ecological loop: forage, grow, migrate, remove the dead, and stop when nothing changes.

mod engine;
mod extinction;
mod fast;
mod migration;
mod reference;
mod steadiness;

pub use engine::{Engine, Simd};

use super::community::Community;
use super::patch::Patch;
use super::{Foraging, Parameters, WebworldError, Work};
use engine::PatchEngine;
use steadiness::Steadiness;

/// How the populations stood when the ecological dynamics stopped.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[must_use]
#[non_exhaustive]
pub enum Settling {
    /// Every population is steady to within the tolerance.
    FixedPoint {
        /// The ecological steps taken.
        steps: u64,
    },
    /// The populations repeat.
    Cycle {
        /// The ecological steps taken.
        steps: u64,
        /// The length of the cycle, in steps.
        period: usize,
    },
    /// The step limit came first: the populations are a snapshot, not an equilibrium.
    Unsettled,
}

/// The engines and their working space. Nothing in it outlasts a settling, so a world that is
/// restored from a snapshot carries on exactly.
#[derive(Clone, Debug)]
pub(super) struct Ecology {
    engine: Engine,
    is_exact: bool,
    locals: Vec<Local>,
    steadiness: Steadiness,
    flows: migration::Flows,
    /// The populations of the patch in hand, before its Euler step.
    before: Vec<f64>,
}

/// The working space of one patch.
#[derive(Clone, Debug)]
struct Local {
    engine: PatchEngine,
    /// Whether a species has just come or gone.
    disturbed: bool,
    /// Whether a consumer may have no prey, as at the start of a settling.
    is_unchecked: bool,
}

impl Ecology {
    pub(super) fn new(engine: Engine) -> Self {
        Self {
            engine,
            is_exact: false,
            locals: Vec::new(),
            steadiness: Steadiness::default(),
            flows: migration::Flows::default(),
            before: Vec::new(),
        }
    }

    /// Runs the dynamics to rest, and lists the species that died out on the way.
    pub(super) fn settle(
        &mut self,
        community: &mut Community,
        work: &mut Work,
        interrupted: &dyn Fn() -> bool,
    ) -> Result<(Settling, Vec<u64>), WebworldError> {
        // A flow moves or not as it passes a threshold, which turns the least error into whole
        // individuals. So migration leaves no room for dormant links.
        let is_exact = community.migrates();
        if std::mem::replace(&mut self.is_exact, is_exact) != is_exact {
            self.locals.clear();
        }
        let fresh = || Local {
            engine: PatchEngine::new(self.engine, is_exact),
            disturbed: true,
            is_unchecked: true,
        };
        self.locals.resize_with(community.patches.len(), fresh);
        self.flows.clear();
        let mut extinct = Vec::new();
        for (place, local) in self.locals.iter_mut().enumerate() {
            (local.disturbed, local.is_unchecked) = (true, true);
            // A parent may have given its last individual to its child.
            for position in community.patches[place].consumers().rev() {
                if community.patches[place].populations[position] <= 0.0 {
                    extinct.extend(community.remove(place, position));
                }
            }
        }
        let settling = self.step_to_rest(community, &mut extinct, work, interrupted);
        for (patch, local) in community.patches.iter_mut().zip(&mut self.locals) {
            local.engine.release(patch);
        }
        Ok((settling?, extinct))
    }

    fn step_to_rest(
        &mut self,
        community: &mut Community,
        extinct: &mut Vec<u64>,
        work: &mut Work,
        interrupted: &dyn Fn() -> bool,
    ) -> Result<Settling, WebworldError> {
        self.steadiness.restart(&community.patches, &community.rules.parameters);
        for steps in 1..=community.rules.parameters.max_steps {
            let species_changed = self.step(community, extinct, work, interrupted)?;
            let (patches, parameters) = (&community.patches, &community.rules.parameters);
            if species_changed {
                self.steadiness.restart(patches, parameters);
                continue;
            }
            match self.steadiness.period(patches, parameters) {
                Some(1) => return Ok(Settling::FixedPoint { steps }),
                Some(period) => return Ok(Settling::Cycle { steps, period }),
                None => {}
            }
        }
        work.unsettled += 1;
        Ok(Settling::Unsettled)
    }

    /// One ecological step. True if any patch gained or lost a species.
    fn step(
        &mut self,
        community: &mut Community,
        extinct: &mut Vec<u64>,
        work: &mut Work,
        interrupted: &dyn Fn() -> bool,
    ) -> Result<bool, WebworldError> {
        work.ecological_steps += 1;
        let migrates = community.migrates();
        for (place, local) in self.locals.iter_mut().enumerate() {
            let (patch, parameters) = (&mut community.patches[place], &community.rules.parameters);
            local.forage(patch, parameters, work, interrupted)?;
            if migrates {
                patch.populations[..].clone_into(&mut self.before);
            }
            local.engine.grow(patch, parameters);
            if migrates {
                self.flows.depart(community, place, &self.before);
            }
        }
        let mut species_changed = migrates && self.flows.arrive(community, &mut self.locals)?;
        for (place, local) in self.locals.iter_mut().enumerate() {
            species_changed |= extinction::remove_dead(community, place, local, extinct);
        }
        Ok(species_changed)
    }
}

impl Local {
    /// Sweeps once or, after a disturbance or where the parameters ask, until efforts converge.
    fn forage(
        &mut self,
        patch: &mut Patch,
        parameters: &Parameters,
        work: &mut Work,
        interrupted: &dyn Fn() -> bool,
    ) -> Result<(), WebworldError> {
        const SWEEPS_BETWEEN_POLLS: u64 = 64;
        let converge =
            std::mem::take(&mut self.disturbed) || parameters.foraging == Foraging::Converged;
        for _ in 0..parameters.max_sweeps {
            work.foraging_sweeps += 1;
            if work.foraging_sweeps.is_multiple_of(SWEEPS_BETWEEN_POLLS) && interrupted() {
                return Err(WebworldError::Interrupted);
            }
            let largest_move = self.engine.sweep(patch, parameters);
            if !converge || largest_move < parameters.effort_tolerance {
                break;
            }
        }
        Ok(())
    }
}
