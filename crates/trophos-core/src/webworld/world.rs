//! A community that evolves, one speciation at a time.

use serde::{Deserialize, Serialize};

use super::community::Community;
use super::ecology::{Ecology, Engine, Settling};
use super::patch::{Patch, name};
use super::rules::Rules;
use super::speciation::bear_mutant;
use super::{EffortsOnArrival, Parameters, WebworldError};
use crate::random::{Seed, Stream};
use crate::web::FoodWeb;

/// An evolving food web, with its own random stream.
#[derive(Clone, Debug)]
pub struct Webworld {
    pub(super) community: Community,
    pub(super) ecology: Ecology,
    pub(super) course: Course,
}

/// How far a world has come, and where its randomness comes from.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) struct Course {
    /// The seed of fresh starts. A world taken over from another run has none.
    pub(super) origin: Option<Seed>,
    pub(super) stream: Stream,
    pub(super) speciations: u64,
    /// The number of the youngest species.
    pub(super) births: u64,
    pub(super) work: Work,
}

/// What a world has cost so far, failed starts included.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Work {
    /// Euler steps of the population dynamics.
    pub ecological_steps: u64,
    /// Updates of the foraging efforts of a patch.
    pub foraging_sweeps: u64,
    /// Settlings that ran to the step limit.
    pub unsettled: u64,
    /// Starts in which every consumer died.
    pub failed_starts: u64,
}

/// What came of one speciation.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Speciation {
    /// The name of the parent.
    pub parent: String,
    /// The name of the new species, or none if the mutant joined a living one.
    pub child: Option<String>,
    /// The species that died out, in order. The child may be among them.
    pub extinctions: Vec<String>,
    /// How the populations stood at the end.
    pub settling: Settling,
    /// Whether every consumer died and the world started afresh.
    pub restarted: bool,
}

impl Webworld {
    /// A resource and one settled consumer, on the fast engine.
    pub fn new(parameters: &Parameters, seed: Seed) -> Result<Self, WebworldError> {
        Self::with_engine(parameters, seed, Engine::default(), &|| false)
    }

    /// Like [`new`](Self::new), on a given engine, and giving up if `interrupted` says so.
    #[doc(hidden)]
    pub fn with_engine(
        parameters: &Parameters,
        seed: Seed,
        engine: Engine,
        interrupted: &dyn Fn() -> bool,
    ) -> Result<Self, WebworldError> {
        parameters.validate()?;
        let (community, course) = found(parameters, seed, Work::default())?;
        let mut world = Self { community, ecology: Ecology::new(engine), course };
        let _ = world.settle_until(interrupted)?;
        world.recover_from_collapse(interrupted)?;
        Ok(world)
    }

    /// Changes the engine for all later settlings.
    pub fn set_engine(&mut self, engine: Engine) {
        self.ecology = Ecology::new(engine);
    }

    /// Adds one mutant individual, and lets the web settle.
    pub fn speciate(&mut self) -> Result<Speciation, WebworldError> {
        self.speciate_until(&|| false)
    }

    /// Like [`speciate`](Self::speciate), but a long settling asks `interrupted` now and then.
    /// A world that was interrupted is part-way through its settling, and must not be stored.
    #[doc(hidden)]
    pub fn speciate_until(
        &mut self,
        interrupted: &dyn Fn() -> bool,
    ) -> Result<Speciation, WebworldError> {
        let number = self.course.births + 1;
        let birth = bear_mutant(&mut self.community, number, &mut self.course.stream)?;
        self.course.births += u64::from(birth.is_new);
        if self.parameters().efforts_on_arrival == EffortsOnArrival::Reset {
            self.community.patches[birth.patch].reset_efforts();
        }
        let (settling, extinctions) = self.settle_until(interrupted)?;
        self.course.speciations += 1;
        Ok(Speciation {
            parent: name(birth.parent),
            child: birth.is_new.then(|| name(number)),
            extinctions: extinctions.into_iter().map(name).collect(),
            settling,
            restarted: self.recover_from_collapse(interrupted)?,
        })
    }

    pub(super) fn settle_until(
        &mut self,
        interrupted: &dyn Fn() -> bool,
    ) -> Result<(Settling, Vec<u64>), WebworldError> {
        self.ecology.settle(&mut self.community, &mut self.course.work, interrupted)
    }

    /// Starts afresh for as long as every consumer dies, and says whether it had to.
    fn recover_from_collapse(
        &mut self,
        interrupted: &dyn Fn() -> bool,
    ) -> Result<bool, WebworldError> {
        let mut restarted = false;
        while self.has_collapsed() {
            self.course.work.failed_starts += 1;
            let (parameters, work) = (self.parameters(), self.course.work);
            let Some(seed) = self.course.origin.filter(|_| parameters.restart_after_collapse)
            else {
                break;
            };
            if work.failed_starts > parameters.max_restarts {
                return Err(WebworldError::Barren { starts: work.failed_starts });
            }
            if interrupted() {
                return Err(WebworldError::Interrupted);
            }
            (self.community, self.course) = found(parameters, seed, work)?;
            let _ = self.settle_until(interrupted)?;
            restarted = true;
        }
        Ok(restarted)
    }

    /// The parameters that the world runs under.
    pub fn parameters(&self) -> &Parameters {
        &self.community.rules.parameters
    }

    /// The speciations since the last start.
    pub fn speciations(&self) -> u64 {
        self.course.speciations
    }

    /// The work done so far.
    pub fn work(&self) -> Work {
        self.course.work
    }

    /// The number of living species, with the resource.
    pub fn species_count(&self) -> usize {
        self.community.patches[0].len()
    }

    /// Whether every consumer has died.
    pub fn has_collapsed(&self) -> bool {
        self.community.has_collapsed()
    }

    /// The living species and the links whose effort is above the floor, weighted by effort.
    pub fn web(&self) -> FoodWeb {
        self.community.patches[0].web(self.parameters().effort_floor)
    }
}

/// Draws the trait scores, the resource and the founder of the next start.
fn found(
    parameters: &Parameters,
    origin: Seed,
    work: Work,
) -> Result<(Community, Course), WebworldError> {
    let seed = origin.branch(work.failed_starts);
    let rules = Rules::new(parameters, seed.named("trait_scores"));
    let resource = rules.draw_resource(&mut Stream::new(seed.named("resource")));
    let founder = rules.draw_founder(&resource, &mut Stream::new(seed.named("founder")));
    let mut patch = Patch::new(resource, rules.resource_population());
    if let Some(founder) = founder {
        patch.add(founder, parameters.newcomer_population, &rules)?;
    }
    let stream = Stream::new(seed.named("newcomers"));
    let course = Course { origin: Some(origin), stream, speciations: 0, births: 1, work };
    Ok((Community { rules, patches: vec![patch] }, course))
}
