//! Which traits prevail, and whether runs agree on them (Abernethy, McCartney & Glass 2019, §11).

use std::cmp::Reverse;
use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::{Options, Period, Periods, consumers};
use crate::statistics::ratio;
use crate::web::FoodWeb;

/// For each trait, the consumers that bear it, summed over some webs.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Bearers(Vec<u64>);

impl Bearers {
    fn add(&mut self, feature: usize, count: u64) {
        if feature >= self.0.len() {
            self.0.resize(feature + 1, 0);
        }
        self.0[feature] += count;
    }

    fn add_web(&mut self, web: &FoodWeb) {
        let traits = consumers(web).flat_map(|species| &species.traits);
        traits.for_each(|&feature| self.add(feature.into(), 1));
    }

    /// Each trait that was borne at all, with its count.
    pub fn iter(&self) -> impl Iterator<Item = (usize, u64)> {
        self.0.iter().copied().enumerate().filter(|&(_, count)| count > 0)
    }
}

impl Period for Bearers {
    fn absorb(&mut self, other: &Self) {
        other.iter().for_each(|(feature, count)| self.add(feature, count));
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct TraitRecord {
    pub periods: Periods<Bearers>,
    top: usize,
    /// For each trait, the closing webs in which it was among the commonest, and its bearers there.
    leaders: BTreeMap<usize, (u64, u64)>,
}

impl TraitRecord {
    pub(super) fn new(options: &Options) -> Self {
        let periods = Periods::new(1, options.trait_periods);
        Self { periods, top: options.top_traits, leaders: BTreeMap::new() }
    }

    pub(super) fn observe(&mut self, now: u64, web: &FoodWeb, is_closing: bool) {
        self.periods.at(now).add_web(web);
        if !is_closing {
            return;
        }
        let mut bearers = Bearers::default();
        bearers.add_web(web);
        let mut counts: Vec<_> = bearers.iter().map(|(_, count)| count).collect();
        counts.sort_unstable_by_key(|&count| Reverse(count));
        // All that tie for the last place count, or runs would seem to agree on low numbers.
        let enough = counts.get(self.top.saturating_sub(1)).copied().unwrap_or(0);
        for (feature, count) in bearers.iter().filter(|&(_, count)| count >= enough) {
            let (webs, total) = self.leaders.entry(feature).or_default();
            (*webs, *total) = (*webs + 1, *total + count);
        }
    }

    /// The traits that were most often among the commonest in the closing webs, with how often.
    pub fn top_traits(&self) -> Vec<(usize, u64)> {
        let mut leaders: Vec<_> = self.leaders.iter().collect();
        leaders.sort_by_key(|&(_, counts)| Reverse(counts));
        leaders.into_iter().take(self.top).map(|(&feature, &(webs, _))| (feature, webs)).collect()
    }
}

/// The trait comparison index: the share of their top traits that two runs have in common,
/// averaged over all pairs. Counting the runs that have each trait spares a visit to every pair.
#[derive(Clone, Debug, Default)]
pub struct TraitComparison {
    pub runs: u64,
    runs_with: BTreeMap<u64, u64>,
    shared: u64,
}

impl TraitComparison {
    pub fn add(&mut self, top_traits: impl IntoIterator<Item = u64>) {
        self.runs += 1;
        for feature in top_traits {
            let runs = self.runs_with.entry(feature).or_default();
            self.shared += *runs;
            *runs += 1;
        }
    }

    pub fn index(&self, options: &Options) -> Option<f64> {
        let pairs = self.runs as f64 * (self.runs as f64 - 1.0) / 2.0;
        ratio(self.shared as f64, pairs * options.top_traits as f64)
    }
}

/// How often evolution repeats itself, among the first so many sets of traits that it tries.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Recurrence {
    sample: usize,
    /// By the traits in hexadecimal, since a checkpoint's keys are text.
    births: BTreeMap<String, u64>,
}

impl Recurrence {
    pub(super) fn new(options: &Options) -> Self {
        Self { sample: options.recurrence_sample, births: BTreeMap::new() }
    }

    pub(super) fn observe(&mut self, traits: &[u16]) {
        if self.births.len() < self.sample {
            let key = traits.iter().map(|feature| format!("{feature:03x}")).collect();
            *self.births.entry(key).or_default() += 1;
        }
    }

    /// For each number of times, the sets of traits that arose so often.
    pub fn distribution(&self) -> BTreeMap<u64, u64> {
        let mut sets = BTreeMap::new();
        self.births.values().for_each(|&times| *sets.entry(times).or_default() += 1);
        sets
    }
}
