//! The ecological loop: forage, grow, remove the dead, and stop when nothing changes.

mod engine;
mod fast;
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
    locals: Vec<Local>,
    steadiness: Steadiness,
}

/// The working space of one patch.
#[derive(Clone, Debug)]
struct Local {
    engine: PatchEngine,
    /// Whether a species has just come or gone.
    disturbed: bool,
}

impl Ecology {
    pub(super) fn new(engine: Engine) -> Self {
        Self { engine, locals: Vec::new(), steadiness: Steadiness::default() }
    }

    /// Runs the dynamics to rest, and lists the species that died out on the way.
    pub(super) fn settle(
        &mut self,
        community: &mut Community,
        work: &mut Work,
        interrupted: &dyn Fn() -> bool,
    ) -> Result<(Settling, Vec<u64>), WebworldError> {
        let Community { rules, patches } = community;
        let parameters = &rules.parameters;
        let fresh = || Local { engine: PatchEngine::new(self.engine), disturbed: true };
        self.locals.resize_with(patches.len(), fresh);
        let mut extinctions = Vec::new();
        for (patch, local) in patches.iter_mut().zip(&mut self.locals) {
            local.disturbed = true;
            // A parent may have given its last individual to its child.
            while let Some(spent) = patch.consumers().find(|&one| patch.populations[one] <= 0.0) {
                extinctions.push(patch.remove(spent).number);
            }
        }
        self.steadiness.restart(patches, parameters);
        let settling = self.step_to_rest(community, &mut extinctions, work, interrupted);
        for (patch, local) in community.patches.iter_mut().zip(&mut self.locals) {
            local.engine.release(patch);
        }
        Ok((settling?, extinctions))
    }

    fn step_to_rest(
        &mut self,
        Community { rules, patches }: &mut Community,
        extinctions: &mut Vec<u64>,
        work: &mut Work,
        interrupted: &dyn Fn() -> bool,
    ) -> Result<Settling, WebworldError> {
        let parameters = &rules.parameters;
        for steps in 1..=parameters.max_steps {
            work.ecological_steps += 1;
            let mut any_died = false;
            for (patch, local) in patches.iter_mut().zip(&mut self.locals) {
                local.forage(patch, parameters, work, interrupted)?;
                local.engine.grow(patch, parameters);
                any_died |= local.remove_dead(patch, parameters, extinctions);
            }
            if any_died {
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
        let converge = self.disturbed || parameters.foraging == Foraging::Converged;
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

    /// Removes the consumers that are too few or have nothing left to eat. True if there were any.
    fn remove_dead(
        &mut self,
        patch: &mut Patch,
        parameters: &Parameters,
        extinctions: &mut Vec<u64>,
    ) -> bool {
        let viable = |population: f64| population >= parameters.extinction_threshold;
        let consumers = patch.populations[patch.consumers()].iter();
        // No early exit, so that the compiler can compare several at once.
        if consumers.fold(true, |all, &one| all & viable(one)) && !self.disturbed {
            return false;
        }
        let doomed = |patch: &Patch| {
            let too_few = patch.consumers().find(|&one| !viable(patch.populations[one]));
            too_few.or_else(|| {
                patch.consumers().find(|&one| patch.possible_prey(one).next().is_none())
            })
        };
        self.disturbed = false;
        while let Some(position) = doomed(patch) {
            self.engine.release(patch);
            extinctions.push(patch.remove(position).number);
            self.disturbed = true;
        }
        self.disturbed
    }
}
