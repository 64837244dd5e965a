//! The active links, packed into rows of sixteen with the consumers of each prey side by side.

use std::ops::Range;

use fearless_simd::{f32x16, prelude::*, u32x16};

use super::permutations::permute;
use super::routes::Route;
use super::selection::Selection;
use super::vector::{Cell, Places, Precise, Row, WIDTH, refill, round};
use crate::webworld::lanes::Lanes;
use crate::webworld::patch::{Patch, RESOURCE};

/// A link's *slot* is its row × 16 + its lane. Spare slots have the resource eat itself, which it
/// does with no score and no effort.
#[derive(Clone, Debug, Default)]
pub(super) struct Layout {
    pub(super) consumers: Route,
    pub(super) prey: Route,
    /// The slots of each prey's links.
    pub(super) by_prey: Vec<Range<usize>>,
    /// `S_ij`
    pub(super) scores: Lanes,
    /// For each link, the slot of its prey's first.
    pub(super) first_rivals: Vec<Places>,
    /// For each row, the most links that any of its prey has. A prey with more than a row holds
    /// has its rows to itself.
    pub(super) rival_counts: Vec<usize>,
    /// For each row and each of its rivals in turn, `α` between that rival and each lane's consumer.
    pub(super) competition: Lanes,
    pub(super) rough_competition: Vec<Row>,
    /// Whether all species have one size, so that intake goes as the total feeding rate.
    pub(super) has_one_size: bool,
    /// The prey that wait for a place, by their number of links.
    waiting: [Vec<usize>; WIDTH + 1],
}

impl Layout {
    #[inline(always)]
    pub(super) fn rows(&self) -> usize {
        self.rival_counts.len()
    }

    /// The places of a row's links in a matrix with columns of this height.
    #[inline(always)]
    pub(super) fn cells<S: Simd>(&self, simd: S, row: usize, height: usize) -> Places {
        let (consumers, prey) = (&self.consumers.species[row], &self.prey.species[row]);
        Places((prey.get(simd) * height as u32 + consumers.get(simd)).into())
    }

    /// Adds to `sum` the pressures of the rivals of a row's links, each weighed by its competition.
    /// Those weights are taken off the front of `competition`.
    #[inline(always)]
    pub(super) fn add_rivals<S: Simd>(
        &self,
        mut sum: f32x16<S>,
        row: usize,
        pressures: &[Row],
        competition: &mut &[Row],
    ) -> f32x16<S> {
        let (simd, count, first) = (sum.simd, self.rival_counts[row], &self.first_rivals[row]);
        let strengths = competition.split_off(..count).expect("each row has its rivals");
        if count <= WIDTH {
            let (own, mut rivals) = (&pressures[row], first.get(simd));
            for strength in strengths {
                sum += strength.get(simd) * permute(own, rivals);
                rivals += u32x16::splat(simd, 1);
            }
        } else {
            let pressures = &Row::flatten(pressures)[first.0[0] as usize..];
            for (strength, &pressure) in strengths.iter().zip(pressures) {
                sum += strength.get(simd) * pressure;
            }
        }
        sum
    }

    #[inline(always)]
    pub(super) fn arrange<S: Simd>(&mut self, simd: S, links: &Selection, patch: &Patch) {
        self.pack(links, patch);
        round(simd, &self.competition, &mut self.rough_competition);
        self.consumers.connect(simd, &self.first_rivals, patch.len());
        self.prey.connect(simd, &self.first_rivals, patch.len());
        self.scores.fit(self.rows() * WIDTH);
        for row in 0..self.rows() {
            let cells = self.cells(simd, row, patch.scores.height());
            Precise::gather(simd, patch.scores.values(), &cells).store(&mut self.scores, row);
        }
        let sizes = &patch.body_sizes[..patch.len()];
        self.has_one_size = sizes.iter().all(|&size| size == sizes[RESOURCE]);
    }

    /// Begins each row with the prey that has most links, and fills it with the largest that fit.
    #[inline(always)]
    fn pack(&mut self, links: &Selection, patch: &Patch) {
        for list in [&mut self.first_rivals, &mut self.consumers.species, &mut self.prey.species] {
            list.clear();
        }
        self.rival_counts.clear();
        self.competition.fit(0);
        refill(&mut self.by_prey, patch.len(), 0..0);
        // A bit for each number of links that some waiting prey has.
        let mut counts = 0_u32;
        for prey in 0..patch.len() {
            match links.consumer_count(prey) {
                0 => {}
                count @ ..=WIDTH => {
                    self.waiting[count].push(prey);
                    counts |= 1 << count;
                }
                count => {
                    let slot = self.open_rows(count);
                    self.place(links, prey, slot, patch);
                }
            }
        }
        while counts != 0 {
            let end = self.open_rows(counts.ilog2() as usize) + WIDTH;
            let mut room = WIDTH;
            while let Some(count) = (counts & ((2 << room) - 1)).checked_ilog2() {
                let waiting = &mut self.waiting[count as usize];
                let prey = waiting.pop().expect("a bit is set only while some prey waits");
                counts &= !(u32::from(waiting.is_empty()) << count);
                self.place(links, prey, end - room, patch);
                room -= count as usize;
            }
        }
    }

    /// Adds enough rows for a prey with this many links, and returns their first slot.
    #[inline(always)]
    fn open_rows(&mut self, count: usize) -> usize {
        let slot = self.rows() * WIDTH;
        for _ in 0..count.div_ceil(WIDTH) {
            self.consumers.species.push(Places::default());
            self.prey.species.push(Places::default());
            self.first_rivals.push(Places::SPARE);
            self.rival_counts.push(count);
            self.competition.fit(self.competition.len() + count * WIDTH);
        }
        slot
    }

    /// Puts a prey's links into the newest rows, from the slot `first` on.
    #[inline(always)]
    fn place(&mut self, links: &Selection, prey: usize, first: usize, patch: &Patch) {
        let mut end = first;
        links.for_each_consumer(prey, |consumer| {
            let (row, lane) = (end / WIDTH, end % WIDTH);
            self.consumers.species[row].0[lane] = consumer as u32;
            self.prey.species[row].0[lane] = prey as u32;
            self.first_rivals[row].0[lane] = first as u32;
            end += 1;
        });
        self.by_prey[prey] = first..end;

        let (rows, count) = (self.rows(), self.rival_counts[first / WIDTH]);
        let consumers = &Places::flatten(&self.consumers.species)[first..end];
        for (slot, &consumer) in (first..).zip(consumers) {
            let strengths = patch.competition.column(consumer as usize);
            let start = self.competition.len() - (rows - slot / WIDTH) * count * WIDTH;
            let rivals = self.competition[start..].as_chunks_mut::<WIDTH>().0.iter_mut();
            for (out, &rival) in rivals.zip(consumers) {
                out[slot % WIDTH] = strengths[rival as usize];
            }
        }
    }
}
