//! A set of links, one bit each.

/// Keeps the layout of the largest webs to tens of megabytes.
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

    #[inline(always)]
    pub(super) fn words_mut(&mut self, prey: usize) -> &mut [u64] {
        &mut self.words[prey * self.words_per_prey..][..self.words_per_prey]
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
        self.words(prey).iter().map(|word| word.count_ones() as usize).sum()
    }

    #[inline(always)]
    fn count(&self) -> usize {
        self.words.iter().map(|word| word.count_ones() as usize).sum()
    }

    /// Whether following these links alone is cheaper than sweeping all.
    #[inline(always)]
    pub(super) fn is_sparse(&self) -> bool {
        let species = self.words.len() / self.words_per_prey;
        // Each pair of rivals for a prey costs a stored number and a product in every sweep.
        let pairs: usize = (0..species).map(|prey| self.consumer_count(prey).pow(2)).sum();
        pairs <= (species.saturating_pow(3) / 16 + 256).min(MOST_PAIRS)
    }

    /// Whether this holds all of `wanted`, and not much besides.
    #[inline(always)]
    pub(super) fn serves_for(&self, wanted: &Self) -> bool {
        self.words.iter().zip(&wanted.words).all(|(have, want)| want & !have == 0)
            && 10 * wanted.count() >= 7 * self.count()
    }

    pub(super) fn copy_from(&mut self, other: &Self) {
        self.words.clone_from(&other.words);
        self.words_per_prey = other.words_per_prey;
    }
}
