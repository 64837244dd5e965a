//! A set of links, one bit each.

use super::vector::{LANES, refill};

/// Keeps the layout of the largest webs to about 100 MB.
const MOST_PAIRS: usize = 1 << 23;

/// For each consumer, a byte for each row of prey.
#[derive(Clone, Debug, Default)]
pub(super) struct Selection {
    /// Each line is padded to whole words.
    words: Vec<u64>,
    words_per_line: usize,
    /// The chosen links of each consumer and of each prey, as last [counted](Self::count).
    pub(super) diet_sizes: Vec<u32>,
    pub(super) guild_sizes: Vec<u32>,
}

impl Selection {
    /// Chooses nothing, among this many species.
    pub(super) fn clear(&mut self, species: usize) {
        self.words_per_line = species.div_ceil(LANES * 8);
        refill(&mut self.words, species * self.words_per_line, 0);
    }

    #[inline(always)]
    pub(super) fn lines_mut(&mut self) -> impl Iterator<Item = &mut [u8]> {
        bytemuck::cast_slice_mut(&mut self.words).chunks_exact_mut(self.words_per_line * 8)
    }

    /// Calls `visit` with each chosen prey of `consumer`, in ascending order.
    #[inline(always)]
    pub(super) fn for_each_prey(&self, consumer: usize, mut visit: impl FnMut(usize)) {
        let line = &self.words[consumer * self.words_per_line..][..self.words_per_line];
        for (index, &word) in line.iter().enumerate() {
            let mut rest = u64::from_le(word);
            while rest != 0 {
                visit(index * 64 + rest.trailing_zeros() as usize);
                rest &= rest - 1;
            }
        }
    }

    pub(super) fn len(&self) -> usize {
        self.words.iter().map(|word| word.count_ones() as usize).sum()
    }

    /// Whether these links include all the `others`.
    pub(super) fn includes(&self, others: &Self) -> bool {
        self.words.iter().zip(&others.words).all(|(own, other)| other & !own == 0)
    }

    /// Counts the links of each species. Returns about the cycles that a sweep over them takes in
    /// single precision, unless they are too many to lay out.
    pub(super) fn count(&mut self) -> Option<usize> {
        let species = self.words.len() / self.words_per_line;
        let mut guilds = std::mem::take(&mut self.guild_sizes);
        refill(&mut guilds, species, 0);
        self.diet_sizes.clear();
        for consumer in 0..species {
            let mut diet = 0;
            self.for_each_prey(consumer, |prey| {
                guilds[prey] += 1;
                diet += 1;
            });
            self.diet_sizes.push(diet);
        }
        let links: usize = guilds.iter().map(|&size| size as usize).sum();
        let pairs: usize = guilds.iter().map(|&size| (size as usize).pow(2)).sum();
        self.guild_sizes = guilds;
        (pairs <= MOST_PAIRS).then_some(4 * links + pairs / 6)
    }
}
