//! Lifespans by role, where roles are known only from samples.
//!
//! Abernethy (2020) says that roles were noted at every speciation. His mean lifespans fit samples
//! at every thousandth, with the many species that lived between two of them counted as basal.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::Group;
use super::groups::Standing;
use crate::statistics::RunningMean;
use crate::web::Species;

/// The lifespans of basal, intermediate and top species, as samples tell them apart.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(super) struct SampledRoles {
    spacing: u64,
    /// For each living species that has been in a sample, the samples in which it had each role.
    counts: BTreeMap<String, [u64; 3]>,
    pub(super) lifespans: [RunningMean; 3],
}

impl SampledRoles {
    pub(super) fn new(spacing: u64) -> Self {
        Self { spacing, counts: BTreeMap::new(), lifespans: Default::default() }
    }

    pub(super) fn observe(&mut self, now: u64, living: &[(&Species, Standing)]) {
        for (species, standing) in living.iter().filter(|_| now.is_multiple_of(self.spacing)) {
            let counts = self.counts.entry(species.name.clone()).or_default();
            for (count, role) in counts.iter_mut().zip(Group::roles()) {
                *count += u64::from(standing.groups().contains(&role));
            }
        }
    }

    /// Counts a life that has ended. A tie goes to the lower role.
    pub(super) fn close(&mut self, name: &str, lifespan: u64) {
        let counts = self.counts.remove(name).unwrap_or_default();
        let role = (0..counts.len()).rev().max_by_key(|&role| counts[role]).unwrap_or(0);
        self.lifespans[role].push(lifespan as f64);
    }
}
