//! A web without dynamics: a species dies when no chain joins it to the base.

use std::sync::Arc;

use super::{Ecosystem, Interrupted, Member};
use crate::web::{Basal, FoodWeb};

/// What is left of a web. The base stays that of the intact web, so a consumer that loses all its
/// prey does not become a producer. Species with no chain to the base are dead from the start.
#[derive(Clone, Debug)]
pub struct Structure {
    intact: Arc<Intact>,
    /// For each living species, a prey through which a chain reaches the base. The base has itself.
    /// Only the species that a deleted one held up then need a search for another chain.
    support: Vec<Option<usize>>,
    living_prey: Vec<usize>,
    living_predators: Vec<usize>,
}

#[derive(Debug)]
struct Intact {
    web: FoodWeb,
    predators: Vec<Vec<usize>>,
    eats_environment: Vec<bool>,
}

impl Structure {
    pub fn of(web: &FoodWeb) -> Self {
        let nodes = 0..web.species().len();
        let mut predators = vec![Vec::new(); nodes.len()];
        let mut eats_environment = vec![false; nodes.len()];
        for link in web.links() {
            predators[link.prey].push(link.consumer);
            eats_environment[link.consumer] |= Some(link.prey) == web.environment();
        }
        let is_base = |&node: &usize| match web.environment() {
            Some(environment) => node == environment,
            None => web.diet(node).is_empty(),
        };
        let mut structure = Self {
            support: nodes.clone().map(|node| Some(node).filter(is_base)).collect(),
            living_prey: nodes.clone().map(|node| web.diet(node).len()).collect(),
            living_predators: predators.iter().map(Vec::len).collect(),
            intact: Arc::new(Intact { web: web.clone(), predators, eats_environment }),
        };
        structure.rescue(&nodes.filter(|node| !is_base(node)).collect::<Vec<_>>());
        structure
    }

    /// How many nodes of the intact web are dead.
    pub fn dead(&self) -> usize {
        self.support.iter().filter(|support| support.is_none()).count()
    }

    /// Finds a new chain for each species that has lost its support, and buries the rest.
    fn rescue(&mut self, orphans: &[usize]) {
        let mut is_waiting = vec![false; self.support.len()];
        orphans.iter().for_each(|&orphan| is_waiting[orphan] = true);
        let mut saved = Vec::new();
        for &orphan in orphans {
            let mut diet = self.intact.web.diet(orphan).iter().map(|link| link.prey);
            saved
                .extend(diet.find(|&prey| self.support[prey].is_some()).map(|prey| (orphan, prey)));
        }
        // Breadth first, which keeps chains short and so later searches small.
        let mut next = 0;
        while let Some(&(orphan, prey)) = saved.get(next) {
            next += 1;
            if std::mem::take(&mut is_waiting[orphan]) {
                self.support[orphan] = Some(prey);
                let waiting = self.intact.predators[orphan].iter().filter(|&&one| is_waiting[one]);
                saved.extend(waiting.map(|&predator| (predator, orphan)));
            }
        }
        orphans.iter().filter(|&&orphan| is_waiting[orphan]).for_each(|&dead| self.bury(dead));
    }

    fn bury(&mut self, dead: usize) {
        self.intact.web.diet(dead).iter().for_each(|link| self.living_predators[link.prey] -= 1);
        self.intact.predators[dead].iter().for_each(|&predator| self.living_prey[predator] -= 1);
    }

    fn living(&self) -> impl Iterator<Item = usize> {
        (0..self.support.len()).filter(|&node| self.support[node].is_some())
    }
}

impl Ecosystem for Structure {
    type Id = usize;
    type Error = Interrupted;

    fn present_web(&self) -> (FoodWeb, Vec<usize>) {
        let living: Vec<_> = self.living().collect();
        (self.intact.web.part(&living), living)
    }

    fn remove_and_settle(
        &mut self,
        &species: &usize,
        _: &dyn Fn() -> bool,
    ) -> Result<(), Interrupted> {
        if self.support[species].take().is_none() {
            return Ok(());
        }
        self.bury(species);
        let (mut fallen, mut next) = (vec![species], 0);
        while let Some(&prey) = fallen.get(next) {
            next += 1;
            for &predator in &self.intact.predators[prey] {
                if self.support[predator].take_if(|support| *support == prey).is_some() {
                    fallen.push(predator);
                }
            }
        }
        self.rescue(&fallen[1..]);
        Ok(())
    }

    /// The same as from the web, without building it.
    fn census(&self, basal: Basal) -> Vec<Member<usize>> {
        let environment = self.intact.web.environment();
        let member = |id: usize| Member {
            id,
            degree: self.living_prey[id] + self.living_predators[id],
            is_basal: match (environment, basal) {
                (None, _) => self.living_prey[id] == 0,
                (_, Basal::Any) => self.intact.eats_environment[id],
                (_, Basal::Only) => self.intact.eats_environment[id] && self.living_prey[id] == 1,
            },
        };
        self.living().filter(|&node| Some(node) != environment).map(member).collect()
    }
}
