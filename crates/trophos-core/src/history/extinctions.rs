//! How many species each speciation kills (Abernethy, McCartney & Glass 2019, §9–10).

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::Options;
use crate::statistics::{Fit, fit_exponential, fit_power_law, ratio};

/// Speciations, counted by the consumers before them and the species that they killed. As in the
/// paper, a newcomer that fails is an extinction of size 1.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct ExtinctionSizes {
    events: BTreeMap<u64, BTreeMap<u64, u64>>,
    /// The greatest size, and the speciation that first reached it.
    pub largest: Option<(u64, u64)>,
}

impl ExtinctionSizes {
    pub(super) fn observe(&mut self, now: u64, consumers_before: usize, size: usize) {
        self.add(consumers_before as u64, size as u64, 1);
        if self.largest.is_none_or(|(largest, _)| size as u64 > largest) {
            self.largest = Some((size as u64, now));
        }
    }

    /// Takes in events that were counted elsewhere.
    pub fn add(&mut self, consumers_before: u64, size: u64, events: u64) {
        let count = self.events.entry(consumers_before).or_default().entry(size).or_default();
        *count = count.saturating_add(events);
    }

    /// The consumers before, the size and the number of such events, in order.
    pub fn iter(&self) -> impl Iterator<Item = [u64; 3]> + Clone {
        self.events.iter().flat_map(|(&before, sizes)| {
            sizes.iter().map(move |(&size, &events)| [before, size, events])
        })
    }

    /// Each size with its number of events.
    pub fn frequencies(&self) -> Vec<(f64, f64)> {
        let mut by_size = BTreeMap::<u64, f64>::new();
        self.iter()
            .for_each(|[_, size, events]| *by_size.entry(size).or_default() += events as f64);
        by_size.into_iter().map(|(size, events)| (size as f64, events)).collect()
    }

    /// Each number of consumers before, with its events, their mean size and their greatest.
    pub fn by_diversity(&self) -> impl Iterator<Item = [f64; 4]> {
        self.events.iter().map(|(&before, sizes)| {
            let events: f64 = sizes.values().map(|&events| events as f64).sum();
            let dead: f64 = sizes.iter().map(|(&size, &events)| size as f64 * events as f64).sum();
            let largest = sizes.keys().next_back().map_or(0.0, |&size| size as f64);
            [before as f64, events, dead / events, largest]
        })
    }

    /// The mean size as a share of the consumers before, over the events of at least this size.
    pub fn mean_fraction(&self, smallest: u64) -> Option<f64> {
        let counted = self.iter().filter(|&[before, size, _]| before > 0 && size >= smallest);
        let counted = counted.map(|event| event.map(|count| count as f64));
        let shares = counted.clone().map(|[before, size, events]| events * size / before);
        ratio(shares.sum(), counted.map(|[.., events]| events).sum())
    }

    /// The power law and the exponential that best fit the frequencies of the sizes in range.
    pub fn fits(&self, options: &Options) -> [Option<Fit>; 2] {
        let range = options.smallest_fitted as f64..=options.largest_fitted as f64;
        let frequencies = self.frequencies();
        [fit_power_law(&frequencies, range.clone()), fit_exponential(&frequencies, range)]
    }
}
