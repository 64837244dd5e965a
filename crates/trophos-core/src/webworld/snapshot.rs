//! The stored form of a world. It is part of the checkpoint format.

use serde::{Deserialize, Serialize};

use super::community::Community;
use super::ecology::{Ecology, Engine};
use super::patch::{Patch, RESOURCE};
use super::rules::{BODY_SIZES, Rules, Species};
use super::world::Course;
use super::{Model, Parameters, Webworld, WebworldError, Work};
use crate::ParameterError;
use crate::random::{Seed, Stream};

/// All that a world needs to carry on. Scores and rates follow from it, and are not stored.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Snapshot {
    parameters: Parameters,
    matrix_seed: Seed,
    course: Course,
    /// The residents of each patch, the resource first.
    patches: Vec<Vec<Resident>>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
struct Resident {
    species: Species,
    population: f64,
    /// The position of each prey whose effort is off the floor, with that effort.
    efforts: Vec<(usize, f64)>,
}

impl Webworld {
    #[doc(hidden)]
    pub fn snapshot(&self) -> Snapshot {
        let floor = self.parameters().effort_floor;
        let residents = |patch: &Patch| {
            let resident = |position| {
                let prey = patch.possible_prey(position);
                let efforts = prey.map(|prey| (prey, patch.efforts[(position, prey)]));
                Resident {
                    species: patch.species[position].clone(),
                    population: patch.populations[position],
                    efforts: efforts.filter(|&(_, effort)| effort != floor).collect(),
                }
            };
            (0..patch.len()).map(resident).collect()
        };
        Snapshot {
            parameters: self.parameters().clone(),
            matrix_seed: self.community.rules.matrix_seed,
            course: self.course.clone(),
            patches: self.community.patches.iter().map(residents).collect(),
        }
    }
}

impl Snapshot {
    /// The world exactly as it was. It must have been stored under `parameters`.
    pub fn restore(
        &self,
        parameters: &Parameters,
        engine: Engine,
    ) -> Result<Webworld, WebworldError> {
        if !self.has_dynamics_of(parameters) {
            return Err(WebworldError::InvalidState("it has other parameters".to_owned()));
        }
        self.build(parameters, self.course.clone(), engine)
    }

    fn has_dynamics_of(&self, parameters: &Parameters) -> bool {
        *parameters == Parameters { speciations: parameters.speciations, ..self.parameters.clone() }
    }

    /// Checks that this web can carry on under `parameters`: its traits must keep their meaning.
    pub fn check_heir(&self, parameters: &Parameters) -> Result<(), ParameterError> {
        let inherited = |parameters: &Parameters| {
            [
                ("trait_pool", parameters.trait_pool.to_string()),
                ("traits_per_species", parameters.traits_per_species.to_string()),
                ("trait_scores", format!("\"{}\"", parameters.trait_scores)),
            ]
        };
        let pairs = inherited(parameters).into_iter().zip(inherited(&self.parameters));
        for ((key, new), (_, old)) in pairs {
            if new != old {
                let allowed = format!("{old}, as in the run that this one starts from");
                return Err(ParameterError::new(key, new, allowed));
            }
        }
        Ok(())
    }

    /// A new run from this web: other parameters, another random stream, and counts from zero.
    /// If the parameters differ, the web first settles under them.
    pub fn continue_under(
        &self,
        parameters: &Parameters,
        seed: Seed,
        engine: Engine,
        interrupted: &dyn Fn() -> bool,
    ) -> Result<Webworld, WebworldError> {
        self.check_heir(parameters)?;
        let course = Course {
            origin: None,
            stream: Stream::new(seed.named("continued")),
            speciations: 0,
            births: self.course.births,
            work: Work::default(),
        };
        let mut world = self.build(parameters, course, engine)?;
        if !self.has_dynamics_of(parameters) {
            let _ = world.settle_until(interrupted)?;
        }
        Ok(world)
    }

    fn build(
        &self,
        parameters: &Parameters,
        course: Course,
        engine: Engine,
    ) -> Result<Webworld, WebworldError> {
        parameters.validate()?;
        self.check()?;
        let rules = Rules::new(parameters, self.matrix_seed);
        let patches = self.patches.iter().map(|residents| populate(residents, &rules));
        let patches = patches.collect::<Result<_, _>>()?;
        let community = Community { rules, patches };
        Ok(Webworld { community, ecology: Ecology::new(engine), course })
    }

    /// Refuses what would make the dynamics panic or yield NaN.
    pub fn check(&self) -> Result<(), WebworldError> {
        self.parameters.validate()?;
        let refuse = |fault: &str| Err(WebworldError::InvalidState(fault.to_owned()));
        if self.patches.len() != 1 || self.patches.iter().any(Vec::is_empty) {
            return refuse("a patch or its resource is missing");
        }
        let Course { speciations, births, work, .. } = self.course;
        let Work { ecological_steps, foraging_sweeps, unsettled, failed_starts } = work;
        let counts =
            [speciations, births, ecological_steps, foraging_sweeps, unsettled, failed_starts];
        if counts.iter().any(|&count| count > u64::MAX / 2) {
            return refuse("a count is impossibly large");
        }
        let Parameters { traits_per_species, trait_pool, .. } = self.parameters;
        for residents in &self.patches {
            for (position, Resident { species, population, efforts }) in
                residents.iter().enumerate()
            {
                if !species.traits.are_valid(traits_per_species, trait_pool) {
                    return refuse("a species has traits that the parameters do not allow");
                }
                if species.number > births || (species.number == 0) != (position == RESOURCE) {
                    return refuse("a species has a number that cannot be its own");
                }
                if !(0.0..1e100).contains(population) || !BODY_SIZES.contains(&species.body_size) {
                    return refuse("a population or a body size is out of range");
                }
                let is_valid = |&(prey, effort): &(usize, f64)| {
                    prey < residents.len() && effort > 0.0 && effort < 1.5
                };
                if !efforts.iter().all(is_valid) {
                    return refuse("a foraging effort is out of range");
                }
            }
        }
        Ok(())
    }
}

fn populate(residents: &[Resident], rules: &Rules) -> Result<Patch, WebworldError> {
    let resource =
        Species { body_size: rules.resource_size(), ..residents[RESOURCE].species.clone() };
    let mut patch = Patch::new(resource, rules.resource_population());
    for Resident { species, population, .. } in &residents[RESOURCE + 1..] {
        let mut species = species.clone();
        if rules.parameters.model == Model::Standard {
            species.body_size = 1.0;
        }
        patch.add(species, *population, rules)?;
    }
    for (consumer, resident) in residents.iter().enumerate() {
        let at_floor = (0..residents.len()).map(|prey| (prey, rules.parameters.effort_floor));
        for (prey, effort) in at_floor.chain(resident.efforts.iter().copied()) {
            if patch.scores[(consumer, prey)] > 0.0 {
                patch.efforts[(consumer, prey)] = effort;
            }
        }
    }
    Ok(patch)
}
