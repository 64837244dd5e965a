//! The roles and levels by which species are counted (Abernethy, McCartney & Glass 2019, §3.2).

use serde::{Deserialize, Serialize};

use crate::web::{Basal, FoodWeb, Role, Species};

const NAMES: [&str; Group::COUNT] = [
    "all",
    "basal",
    "intermediate",
    "top",
    "level_1",
    "level_2",
    "level_3",
    "level_4",
    "level_5_up",
    "no_level",
];
const ROLES: std::ops::Range<usize> = 1..4;
const LEVELS: std::ops::Range<usize> = 4..Group::COUNT;

/// All consumers, those of one role, or those at one chain level.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Group(pub(super) usize);

impl Group {
    pub(super) const COUNT: usize = 10;
    pub const ALL: Self = Self(0);

    pub fn each() -> impl Iterator<Item = Self> {
        (0..Self::COUNT).map(Self)
    }

    /// Basal, intermediate and top.
    pub fn roles() -> impl Iterator<Item = Self> {
        ROLES.map(Self)
    }

    pub fn name(self) -> &'static str {
        NAMES[self.0]
    }
}

/// A consumer's place in the web at one moment.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(super) struct Standing {
    role: Role,
    pub(super) level: Option<u32>,
}

impl Standing {
    pub(super) fn in_web(web: &FoodWeb, basal: Basal) -> Vec<(&Species, Self)> {
        let places = web.roles(basal).into_iter().zip(web.chain_levels());
        let standings = web.species().iter().zip(places.map(|(role, level)| Self { role, level }));
        standings.filter(|(_, standing)| standing.role != Role::Environment).collect()
    }

    /// All, its role and its level.
    pub(super) fn groups(self) -> [Group; 3] {
        let role = match self.role {
            Role::Environment | Role::Basal => 0,
            Role::Intermediate => 1,
            Role::Top => 2,
        };
        let level = self.level.map_or(5, |level| level.clamp(1, 5) as usize - 1);
        [Group::ALL, Group(ROLES.start + role), Group(LEVELS.start + level)]
    }
}

/// A consumer's life so far.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(super) struct Career {
    pub(super) birth: u64,
    pub(super) standing: Standing,
    pub(super) body_size: Option<f64>,
    /// For each group, the speciations that it began as a member.
    time_in: [u64; Group::COUNT],
}

impl Career {
    pub(super) fn new(birth: u64, standing: Standing, body_size: Option<f64>) -> Self {
        Self { birth, standing, body_size, time_in: [0; Group::COUNT] }
    }

    pub(super) fn age(&mut self) {
        self.standing.groups().into_iter().for_each(|group| self.time_in[group.0] += 1);
    }

    pub(super) fn lifespan(&self) -> u64 {
        self.time_in[Group::ALL.0]
    }

    /// All, and the role and level that it had most often. A tie goes to the present one.
    pub(super) fn usual_groups(&self) -> [Group; 3] {
        let [all, role, level] = self.standing.groups();
        let usual = |groups: std::ops::Range<usize>, present: Group| {
            let commonest = groups.max_by_key(|&group| (self.time_in[group], group == present.0));
            commonest.map_or(present, Group)
        };
        [all, usual(ROLES, role), usual(LEVELS, level)]
    }
}
