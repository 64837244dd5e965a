//! A set of species for each species, such as its prey or its predators.

/// The sets as rows of bits.
#[derive(Clone, Debug)]
pub(crate) struct SpeciesSets {
    words: usize,
    bits: Vec<u64>,
    sizes: Vec<u32>,
}

impl SpeciesSets {
    /// From distinct pairs of an owner and a member of its set.
    pub(crate) fn new(species: usize, pairs: impl Iterator<Item = (usize, usize)>) -> Self {
        let words = species.div_ceil(64);
        let mut sets = Self { words, bits: vec![0; species * words], sizes: vec![0; species] };
        for (owner, member) in pairs {
            sets.bits[owner * words + member / 64] |= 1 << (member % 64);
            sets.sizes[owner] += 1;
        }
        sets
    }

    fn row(&self, owner: usize) -> &[u64] {
        &self.bits[owner * self.words..][..self.words]
    }

    pub(super) fn size(&self, owner: usize) -> u32 {
        self.sizes[owner]
    }

    /// The number of members that two sets share.
    pub(crate) fn shared(&self, first: usize, second: usize) -> u32 {
        self.row(first).iter().zip(self.row(second)).map(|(a, b)| (a & b).count_ones()).sum()
    }

    /// The shared members as a fraction of those in either set.
    pub(super) fn jaccard(&self, first: usize, second: usize) -> f64 {
        let shared = self.shared(first, second);
        f64::from(shared) / f64::from((self.size(first) + self.size(second) - shared).max(1))
    }

    /// The members of any of the `owners`' sets that are not in the set of `except`.
    pub(super) fn union_except(
        &self,
        owners: impl Iterator<Item = usize>,
        except: usize,
    ) -> Vec<usize> {
        let mut union = vec![0; self.words];
        for owner in owners {
            union.iter_mut().zip(self.row(owner)).for_each(|(all, word)| *all |= word);
        }
        let is_member =
            |&i: &usize| (union[i / 64] & !self.row(except)[i / 64]) >> (i % 64) & 1 == 1;
        (0..self.sizes.len()).filter(is_member).collect()
    }
}
