//! Whether species stand at the trophic level of their ancestors (Abernethy 2020, §3.5).

use std::collections::BTreeMap;

use super::Lineage;

const MOST_SAMPLES: u64 = 1_024;

/// The living species, each set against its most recent ancestor at one moment in the past.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Matching {
    pub speciation: u64,
    /// The living species whose line existed then.
    pub species: u64,
    /// The share of them at the chain level that the ancestor had.
    pub index: f64,
    /// The mean distance between the two levels.
    pub level_difference: f64,
}

impl Lineage {
    /// Stores the chain levels of the living, if a sample is due.
    pub(super) fn note_levels(&mut self, now: u64, living: impl Iterator<Item = (u64, u32)>) {
        if self.sample_every == 0 || !now.is_multiple_of(self.sample_every) {
            return;
        }
        for (number, level) in living {
            self.nodes.entry(number).and_modify(|node| node.levels.push((now, level)));
        }
        if now / self.sample_every >= MOST_SAMPLES {
            self.sample_every *= 2;
            for node in self.nodes.values_mut() {
                node.levels.retain(|(sampled, _)| sampled.is_multiple_of(self.sample_every));
            }
        }
    }

    pub(super) fn matching(&self, living: impl Iterator<Item = (u64, u32)>) -> Vec<Matching> {
        if self.sample_every == 0 {
            return Vec::new();
        }
        let mut samples = BTreeMap::<u64, [u64; 3]>::new();
        for (number, level) in living {
            let (mut next, mut until) = (Some(number), u64::MAX);
            while let Some(node) = next.and_then(|number| self.nodes.get(&number)) {
                // An ancestor stands for the line only until the next in the line is born.
                for &(sampled, then) in node.levels.iter().filter(|&&(sampled, _)| sampled < until)
                {
                    let [species, matches, distance] = samples.entry(sampled).or_default();
                    *species += 1;
                    *matches += u64::from(then == level);
                    *distance += u64::from(then.abs_diff(level));
                }
                (next, until) = (node.parent, node.branched);
            }
        }
        let matching = |(speciation, [species, matches, distance]): (u64, [u64; 3])| Matching {
            speciation,
            species,
            index: matches as f64 / species as f64,
            level_difference: distance as f64 / species as f64,
        };
        samples.into_iter().map(matching).collect()
    }
}
