//! The predator-overlap graph of Staniczenko et al. (2010).

use super::SpeciesSets;

/// Which predators could take up which prey.
#[derive(Clone, Debug)]
pub struct Overlap {
    predators: SpeciesSets,
    ranks: Vec<f64>,
}

impl Overlap {
    /// From each species' prey and trophic rank.
    pub fn new(diets: &[Vec<usize>], ranks: Vec<f64>) -> Self {
        let links = (diets.iter().enumerate())
            .flat_map(|(consumer, diet)| diet.iter().map(move |&prey| (prey, consumer)));
        Self { predators: SpeciesSets::new(diets.len(), links), ranks }
    }

    /// Whether `from` shares a predator with `to`, and has another that `to` lacks.
    pub fn leads(&self, from: usize, to: usize) -> bool {
        (1..self.predators.size(from)).contains(&self.predators.shared(from, to))
    }

    /// The species of higher rank that do not eat `prey`, but do eat one that leads to it.
    pub fn candidates(&self, prey: usize) -> Vec<usize> {
        let similar = (0..self.ranks.len()).filter(|&other| self.leads(other, prey));
        let mut candidates = self.predators.union_except(similar, prey);
        candidates.retain(|&predator| self.ranks[predator] > self.ranks[prey]);
        candidates
    }
}
