//! Deletions from a bio-energetic community.

use super::{Ecosystem, Interrupted, Member, members};
use crate::bioenergetic::{Community, Error, Protocol};
use crate::web::{Basal, FoodWeb};

impl From<Interrupted> for Error {
    fn from(_: Interrupted) -> Self {
        Self::Interrupted
    }
}

/// A community, with the protocol that says how long it settles and who then counts as lost.
#[derive(Clone, Debug)]
pub struct Simulated<'a> {
    pub community: Community,
    pub protocol: &'a Protocol,
}

impl Ecosystem for Simulated<'_> {
    type Id = usize;
    type Error = Error;

    fn present_web(&self) -> (FoodWeb, Vec<usize>) {
        let living = self.community.living();
        let counts = |&node: &usize| !self.community.has_lost(living[node], self.protocol);
        let kept: Vec<_> = (0..living.len()).filter(counts).collect();
        (self.community.living_web().part(&kept), kept.iter().map(|&node| living[node]).collect())
    }

    fn remove_and_settle(
        &mut self,
        &species: &usize,
        interrupted: &dyn Fn() -> bool,
    ) -> Result<(), Error> {
        self.community.delete(species, self.protocol, interrupted)
    }

    /// A starving consumer has no prey either, so the basal species are those that grow.
    fn census(&self, basal: Basal) -> Vec<Member<usize>> {
        let (web, ids) = self.present_web();
        let mut living = members(&web, ids, basal);
        living.iter_mut().for_each(|one| one.is_basal = self.community.rates().grows[one.id]);
        living
    }
}
