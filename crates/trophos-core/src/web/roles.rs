//! Basal, intermediate and top species.

use std::fmt;

use super::FoodWeb;

crate::choice! {
    /// Which consumers of the environment are basal. In a web with no environment node, the basal
    /// species are always those with no prey.
    #[derive(Default)]
    pub enum Basal {
        /// Those that feed on it at all (Abernethy 2020).
        #[default]
        Any = "any",
        /// Those that feed on nothing else (Abernethy, McCartney & Glass 2019).
        Only = "only",
    }
}

/// A node's place in its web.
#[derive(
    Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, serde::Serialize, serde::Deserialize,
)]
#[serde(rename_all = "lowercase")]
pub enum Role {
    /// The node that stands for the resource.
    Environment,
    /// At the bottom of the web, as [`Basal`] defines it.
    Basal,
    /// Not basal, and eaten (if only by its own kind).
    Intermediate,
    /// Not basal, and not eaten.
    Top,
}

impl Role {
    /// The role as tables give it: `environment`, `basal`, `intermediate` or `top`.
    pub fn word(self) -> &'static str {
        match self {
            Self::Environment => "environment",
            Self::Basal => "basal",
            Self::Intermediate => "intermediate",
            Self::Top => "top",
        }
    }
}

impl fmt::Display for Role {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.word())
    }
}

impl Basal {
    pub(super) fn role(
        self,
        node: usize,
        mut prey: impl ExactSizeIterator<Item = usize>,
        eaten: bool,
        environment: Option<usize>,
    ) -> Role {
        let basal = match (environment, self) {
            (Some(environment), _) if node == environment => return Role::Environment,
            (Some(_), Self::Any) => prey.any(|prey| Some(prey) == environment),
            (Some(_), Self::Only) => prey.len() == 1 && prey.next() == environment,
            (None, _) => prey.len() == 0,
        };
        match (basal, eaten) {
            (true, _) => Role::Basal,
            (false, true) => Role::Intermediate,
            (false, false) => Role::Top,
        }
    }
}

impl FoodWeb {
    /// Each species' role.
    pub fn roles(&self, basal: Basal) -> Vec<Role> {
        let mut eaten = vec![false; self.species().len()];
        self.links().iter().for_each(|link| eaten[link.prey] = true);
        let role = |(node, eaten)| {
            let prey = self.diet(node).iter().map(|link| link.prey);
            basal.role(node, prey, eaten, self.environment())
        };
        eaten.into_iter().enumerate().map(role).collect()
    }

    /// The names of the nodes with no prey, in the web's order. They show at a glance whether a
    /// file was read the right way round.
    pub fn producers(&self) -> Vec<&str> {
        let producers = (0..self.species().len()).filter(|&node| self.diet(node).is_empty());
        producers.map(|node| self.species()[node].name.as_str()).collect()
    }
}
