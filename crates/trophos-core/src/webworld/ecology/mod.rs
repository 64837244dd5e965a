//! The ecological loop: forage, grow, migrate, remove the dead, and stop when nothing changes.

mod engine;
mod extinction;
mod fast;
mod migration;
pub(super) mod orbit;
mod reference;
mod steadiness;

pub use engine::{Engine, Simd};

use super::community::Community;
use super::patch::Patch;
use super::{Foraging, Parameters, WebworldError, Work};
use engine::{Care, PatchEngine};
use orbit::Orbit;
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
    orbit: Orbit,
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
    /// Whether every population is known to be large enough to last.
    is_viable: bool,
    /// For how many more steps the patch counts as touched by migration.
    unrest: u32,
}

impl Ecology {
    pub(super) fn new(engine: Engine) -> Self {
        Self {
            engine,
            locals: Vec::new(),
            steadiness: Steadiness::default(),
            orbit: Orbit::default(),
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
        let fresh = || Local {
            engine: PatchEngine::new(self.engine),
            disturbed: true,
            is_unchecked: true,
            is_viable: false,
            unrest: 0,
        };
        self.locals.resize_with(community.patches.len(), fresh);
        self.flows.clear();
        let mut extinct = Vec::new();
        for (place, local) in self.locals.iter_mut().enumerate() {
            (local.disturbed, local.is_unchecked) = (true, true);
            // Whether anyone will leave is not known before the first step.
            local.unrest = community.migrates().into();
            // A parent may have given its last individual to its child.
            for position in community.patches[place].consumers().rev() {
                if community.patches[place].populations[position] <= 0.0 {
                    extinct.extend(community.remove(place, position));
                }
            }
        }
        let settling = self.step_to_rest(community, &mut extinct, work, interrupted);
        release(&mut self.locals, &mut community.patches, &community.rules.parameters);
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
        self.orbit.restart();
        let (mut steps, sweeps_before) = (0, work.foraging_sweeps);
        while steps < community.rules.parameters.max_steps {
            steps += 1;
            let species_changed = self.step(community, extinct, work, interrupted)?;
            let (patches, parameters) = (&mut community.patches, &community.rules.parameters);
            if species_changed {
                self.steadiness.restart(patches, parameters);
                continue;
            }
            match self.steadiness.period(patches, parameters) {
                Some(1) => return Ok(Settling::FixedPoint { steps }),
                Some(period) => return Ok(Settling::Cycle { steps, period }),
                None => {}
            }
            if matches!(self.engine, Engine::Fast(_)) {
                let release =
                    |patches: &mut [Patch]| release(&mut self.locals, patches, parameters);
                let skipped = self.orbit.steps_to_skip(steps, patches, parameters, release);
                if skipped > 0 {
                    // The laps count as taken, with as many sweeps to a step as so far.
                    work.foraging_sweeps +=
                        (work.foraging_sweeps - sweeps_before) / steps * skipped;
                    work.ecological_steps += skipped;
                    steps += skipped;
                }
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
            local.is_viable = local.engine.grow(patch, parameters);
            local.unrest = local.unrest.saturating_sub(1);
            if migrates && !migration::is_calm(community, place, &self.before) {
                self.flows.depart(community, place, &self.before);
                local.stir();
            }
        }
        let mut species_changed = migrates && self.flows.arrive(community, &mut self.locals)?;
        for (place, local) in self.locals.iter_mut().enumerate() {
            if local.is_unchecked || !local.is_viable {
                species_changed |= extinction::remove_dead(community, place, local, extinct);
            }
        }
        Ok(species_changed)
    }
}

fn release(locals: &mut [Local], patches: &mut [Patch], parameters: &Parameters) {
    for (patch, local) in patches.iter_mut().zip(locals) {
        local.engine.release(patch, parameters);
    }
}

impl Local {
    /// Notes that migrants have come or gone, or that some nearly left.
    ///
    /// A flow moves or not as it passes a threshold, which turns the least error into whole
    /// individuals. So such a patch is swept exactly until it has been calm for a while.
    fn stir(&mut self) {
        const STEPS_OF_UNREST: u32 = 16;
        (self.unrest, self.is_viable) = (STEPS_OF_UNREST, false);
    }

    /// Sweeps once or, after a disturbance or where the parameters ask, until efforts converge.
    fn forage(
        &mut self,
        patch: &mut Patch,
        parameters: &Parameters,
        work: &mut Work,
        interrupted: &dyn Fn() -> bool,
    ) -> Result<(), WebworldError> {
        const SWEEPS_BETWEEN_POLLS: u64 = 64;
        /// By then the worst links have reached the floor.
        const SWEEPS_BEFORE_HURRY: u64 = 10;
        let converge =
            std::mem::take(&mut self.disturbed) || parameters.foraging == Foraging::Converged;
        let care = Care { is_exact: self.unrest > 0, is_measured: converge };
        let (mut made, mut hurry_at) = (0, SWEEPS_BEFORE_HURRY);
        while made < parameters.max_sweeps {
            let mut sweeps = 1;
            if made >= hurry_at && !care.is_exact {
                sweeps +=
                    self.engine.hurry(patch, parameters, made, parameters.max_sweeps - made - 1);
                // An attempt that fails has a cost too, so each waits longer than the last.
                hurry_at = made + sweeps + (made / 4).min(SWEEPS_BETWEEN_POLLS);
            }
            (made, work.foraging_sweeps) = (made + sweeps, work.foraging_sweeps + sweeps);
            let is_poll_due = work.foraging_sweeps % SWEEPS_BETWEEN_POLLS < sweeps;
            if is_poll_due && interrupted() {
                return Err(WebworldError::Interrupted);
            }
            if self.engine.sweep(patch, parameters, care) || !converge {
                break;
            }
        }
        Ok(())
    }
}
