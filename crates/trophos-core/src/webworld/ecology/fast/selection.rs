//! A set of links, one bit each.

use super::full::Predators;
use crate::webworld::patch::Patch;

/// Keeps the layout of the largest webs to about 100 MB.
const MOST_PAIRS: usize = 1 << 22;

/// For each prey, the consumers whose link to it is chosen.
#[derive(Clone, Debug, Default)]
pub(super) struct Selection {
    words: Vec<u64>,
    words_per_prey: usize,
}

impl Selection {
    /// Chooses nothing, among this many species.
    pub(super) fn clear(&mut self, species: usize) {
        self.words_per_prey = species.div_ceil(64);
        self.words.clear();
        self.words.resize(species * self.words_per_prey, 0);
    }

    /// Chooses the consumers of `prey`, given `BITS` of them at a time in so many `groups`.
    #[inline(always)]
    pub(super) fn choose<const BITS: usize>(
        &mut self,
        prey: usize,
        groups: usize,
        bits: impl Fn(usize) -> u64,
    ) {
        let words = &mut self.words[prey * self.words_per_prey..][..self.words_per_prey];
        for (index, word) in words.iter_mut().enumerate() {
            let mut chosen = 0;
            for group in (index * 64 / BITS..groups.min((index + 1) * 64 / BITS)).rev() {
                chosen = chosen << BITS | bits(group);
            }
            *word |= chosen;
        }
    }

    /// Gives each prey that has no chosen link the one that presses it hardest, to stand for all.
    #[inline(always)]
    pub(super) fn add_stand_ins(&mut self, patch: &Patch, predators: &Predators) {
        for prey in 0..patch.len() {
            if self.consumer_count(prey) == 0 {
                let pressure = |one| (one, patch.scores[(one, prey)] * patch.populations[one]);
                let hardest = predators.of(prey).map(pressure).max_by(|a, b| a.1.total_cmp(&b.1));
                if let Some((one, _)) = hardest {
                    self.words[prey * self.words_per_prey + one / 64] |= 1 << (one % 64);
                }
            }
        }
    }

    #[inline(always)]
    fn words(&self, prey: usize) -> &[u64] {
        &self.words[prey * self.words_per_prey..][..self.words_per_prey]
    }

    /// Calls `visit` with each chosen consumer of `prey`, in ascending order.
    #[inline(always)]
    pub(super) fn for_each_consumer(&self, prey: usize, mut visit: impl FnMut(usize)) {
        for (index, &word) in self.words(prey).iter().enumerate() {
            let mut rest = word;
            while rest != 0 {
                visit(index * 64 + rest.trailing_zeros() as usize);
                rest &= rest - 1;
            }
        }
    }

    #[inline(always)]
    pub(super) fn consumer_count(&self, prey: usize) -> usize {
        let mut count = 0;
        for word in self.words(prey) {
            count += word.count_ones() as usize;
        }
        count
    }

    #[inline(always)]
    pub(super) fn count(&self) -> u32 {
        self.words.iter().map(|word| word.count_ones()).sum()
    }

    /// Whether these links include all the `others`.
    #[inline(always)]
    pub(super) fn include(&self, others: &Self) -> bool {
        self.words.iter().zip(&others.words).all(|(own, other)| other & !own == 0)
    }

    /// Whether following these links alone is cheaper than exact sweeps.
    pub(super) fn beat_exact_sweeps(&self) -> bool {
        self.have_pairs_within(10)
    }

    /// Whether they are worth a layout even while they dwindle, and rough sweeps would do.
    #[inline(always)]
    pub(super) fn are_few(&self) -> bool {
        self.have_pairs_within(40)
    }

    /// Each pair of rivals for a prey costs a stored number and a product in every sweep. This sets
    /// their number against a `fraction` of the cube of the species.
    #[inline(always)]
    fn have_pairs_within(&self, fraction: usize) -> bool {
        let (species, mut pairs) = (self.words.len() / self.words_per_prey, 0);
        for prey in 0..species {
            pairs += self.consumer_count(prey).pow(2);
        }
        pairs <= (species.saturating_pow(3) / fraction + 256).min(MOST_PAIRS)
    }
}
