//! Which records a history keeps.

use crate::parameter::{Allowed, Section, count, positive_up_to};
use crate::stability::distinct;
use crate::{ParameterError, parameters};

const LONGEST: u64 = 1_000_000_000_000;
const EFFORT: Allowed = positive_up_to(1.0);

parameters! {
    /// The `[history]` table.
    pub struct Options {
        /// Lifespans, deaths, invasions and biomass, by role and by chain level.
        turnover: bool = true;
        /// The speciations in each period of the turnover. Past 256 periods, they merge in pairs.
        turnover_period: u64 = 10_000 => count(1, LONGEST);
        /// How many of the longest-lived species are listed with the turnover.
        longest_lived: usize = 500 => count(0, 100_000);
        /// Also give lifespans by the role that a species had most often in samples at this
        /// spacing. One that was in no sample counts as basal. 0 turns this off.
        roles_every: u64 = 0 => count(0, LONGEST);
        /// How many species each speciation kills, by the diversity before it.
        extinction_sizes: bool = true;
        /// The smallest extinction to which a power law and an exponential are fitted.
        smallest_fitted: u64 = 5 => count(1, 1_000_000);
        /// The largest.
        largest_fitted: u64 = 15 => count(2, 1_000_000);
        /// The ancestors of the living species.
        lineage: bool = true;
        /// Past about this many ancestors, unbranched stretches of the lineage are thinned.
        max_ancestors: usize = 20_000 => count(0, 100_000_000);
        /// The speciations between samples of the trophic matching index, which needs `lineage`.
        /// 0 turns it off. Past 1,024 samples, the spacing doubles.
        matching_every: u64 = 0 => count(0, LONGEST);
        /// The least, mean and greatest diversity through time, and its Hurst exponent.
        diversity: bool = true;
        /// The most periods in that record. Past this many, they merge in pairs.
        diversity_periods: usize = 2_000 => count(2, 1_000_000);
        /// How many species bear each trait through time, and the commonest traits at the end.
        trait_frequencies: bool = true;
        /// The most periods in that record.
        trait_periods: usize = 32 => count(2, 2_000);
        /// How many of the commonest traits the trait comparison index compares.
        top_traits: usize = 10 => count(1, 2_000);
        /// The closing speciations over which those are found.
        trait_window: u64 = 100 => count(1, LONGEST);
        /// Count how often each set of traits arises, until this many have. 0 turns this off.
        recurrence_sample: usize = 0 => count(0, 1_000_000);
        /// The distributions of degree and abundance in the final web.
        distributions: bool = true;
        /// The most snapshots of the web that are kept, evenly spread. At least half as many are.
        snapshots: usize = 30 => count(0, 10_000);
        /// Also count species and links as seen by observers who miss efforts up to each of these.
        link_thresholds: Vec<f64> = Vec::new() => Allowed::List(&EFFORT);
    }
}

impl Options {
    /// Checks every value, alone and against the others.
    pub fn validate(&self) -> Result<(), ParameterError> {
        self.check_each()?;
        distinct("link_thresholds", self.link_thresholds.iter())?;
        if self.largest_fitted <= self.smallest_fitted {
            let allowed = format!("above `smallest_fitted`, which is {}", self.smallest_fitted);
            return Err(ParameterError::new("largest_fitted", self.largest_fitted, allowed));
        }
        if self.matching_every > 0 && !self.lineage {
            let allowed = "0 unless `lineage` is true";
            return Err(ParameterError::new("matching_every", self.matching_every, allowed));
        }
        if self.roles_every > 0 && !self.turnover {
            let allowed = "0 unless `turnover` is true";
            return Err(ParameterError::new("roles_every", self.roles_every, allowed));
        }
        Ok(())
    }

    /// Whether any record needs to see every speciation.
    pub fn follows_speciations(&self) -> bool {
        let parts = [
            self.turnover,
            self.extinction_sizes,
            self.lineage,
            self.diversity,
            self.trait_frequencies,
            self.recurrence_sample > 0,
            self.snapshots > 0,
        ];
        parts.contains(&true)
    }
}
