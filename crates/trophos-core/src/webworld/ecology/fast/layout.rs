//! The active links, laid out twice so that a sweep needs no scatter and no sum across lanes.
//!
//! In `diets` each lane is a consumer and its rows are its prey. In `hunts` each lane is a prey
//! and its rows are its consumers. A sweep carries one number per link from each to the other.

use super::selection::Selection;
use super::vector::Sources;
use crate::webworld::lanes::{LANES, Lanes};
use crate::webworld::patch::{Patch, RESOURCE};

/// Species in groups of eight, sorted by their number of links so that little is padding.
#[derive(Clone, Debug, Default)]
pub(super) struct Table {
    /// The species in each lane of each group. Spare lanes name the resource.
    pub(super) members: Vec<Sources>,
    /// The rows of each group: as many as its first member has links.
    pub(super) heights: Vec<usize>,
    /// For each species, its group × 8 + its lane.
    pub(super) places: Vec<Sources>,
    /// For each row, the same links' slots in the other table. Padding names a spare slot.
    pub(super) slots: Vec<Sources>,
    /// For each row, the links' places in the patch's matrices. Padding names the resource
    /// eating itself, where score and effort are zero.
    pub(super) cells: Vec<Sources>,
    degrees: Vec<u32>,
    tally: Vec<u32>,
    /// For each species, its next free slot.
    cursors: Vec<u32>,
}

impl Table {
    /// Sorts the species by `degrees` and returns the number of rows.
    #[inline(always)]
    fn group(&mut self) -> usize {
        let count = self.degrees.len();
        let groups = count.div_ceil(LANES);
        refill(&mut self.tally, count + 1, 0);
        for &degree in &self.degrees {
            self.tally[count - degree as usize] += 1;
        }
        let mut ahead = 0;
        for tally in &mut self.tally {
            ahead += std::mem::replace(tally, ahead);
        }
        refill(&mut self.members, groups, [RESOURCE as u32; LANES]);
        refill(&mut self.places, groups, [0; LANES]);
        let (members, places) = (self.members.as_flattened_mut(), self.places.as_flattened_mut());
        for (species, &degree) in self.degrees.iter().enumerate() {
            let place = &mut self.tally[count - degree as usize];
            (members[*place as usize], places[species]) = (species as u32, *place);
            *place += 1;
        }
        // Padding reads a spare lane, which yields zero.
        for (padding, place) in places.iter_mut().enumerate().skip(count) {
            *place = padding as u32;
        }
        refill(&mut self.cursors, count, 0);
        self.heights.clear();
        let mut rows = 0;
        for group in members[..count].chunks(LANES) {
            for (lane, &species) in group.iter().enumerate() {
                self.cursors[species as usize] = (rows * LANES + lane) as u32;
            }
            let height = self.degrees[group[0] as usize] as usize;
            self.heights.push(height);
            rows += height;
        }
        rows
    }

    #[inline(always)]
    fn pad(&mut self, rows: usize, other_rows: usize) {
        refill(&mut self.slots, rows, [(other_rows * LANES) as u32; LANES]);
        refill(&mut self.cells, rows, [0; LANES]);
    }

    #[inline(always)]
    fn take_slot(&mut self, species: usize) -> u32 {
        let slot = self.cursors[species];
        self.cursors[species] += LANES as u32;
        slot
    }

    #[inline(always)]
    fn fill(&mut self, slot: u32, other_slot: u32, cell: u32) {
        self.slots.as_flattened_mut()[slot as usize] = other_slot;
        self.cells.as_flattened_mut()[slot as usize] = cell;
    }
}

#[derive(Clone, Debug, Default)]
pub(super) struct Layout {
    pub(super) links: Selection,
    pub(super) diets: Table,
    pub(super) hunts: Table,
    /// `S_ij`, by row of `diets`.
    pub(super) scores: Lanes,
    /// `s_j`, by row of `diets`.
    pub(super) prey_sizes: Lanes,
    /// For each group of `hunts`, `α` between the consumers of each pair of its rows.
    pub(super) competition: Lanes,
    /// The consumers, by row of `hunts`.
    hunters: Vec<Sources>,
}

impl Layout {
    #[inline(always)]
    pub(super) fn arrange(&mut self, links: &Selection, patch: &Patch) {
        let (count, height) = (patch.len(), patch.scores.height());
        let Self { diets, hunts, .. } = self;
        self.links.copy_from(links);
        refill(&mut diets.degrees, count, 0);
        refill(&mut hunts.degrees, count, 0);
        for prey in 0..count {
            hunts.degrees[prey] = links.consumer_count(prey) as u32;
            links.for_each_consumer(prey, |consumer| diets.degrees[consumer] += 1);
        }
        let (diet_rows, hunt_rows) = (diets.group(), hunts.group());
        diets.pad(diet_rows, hunt_rows);
        hunts.pad(hunt_rows, diet_rows);
        refill(&mut self.hunters, hunt_rows, [RESOURCE as u32; LANES]);
        for list in [&mut self.scores, &mut self.prey_sizes] {
            list.fit(diet_rows * LANES);
            list.fill(0.0);
        }
        for prey in 0..count {
            links.for_each_consumer(prey, |consumer| {
                let (in_diet, in_hunt) = (diets.take_slot(consumer), hunts.take_slot(prey));
                let cell = prey * height + consumer;
                diets.fill(in_diet, in_hunt, cell as u32);
                hunts.fill(in_hunt, in_diet, cell as u32);
                self.hunters.as_flattened_mut()[in_hunt as usize] = consumer as u32;
                self.scores[in_diet as usize] = patch.scores.values()[cell];
                self.prey_sizes[in_diet as usize] = patch.body_sizes[prey];
            });
        }

        self.competition.fit(hunts.heights.iter().map(|rows| rows * rows * LANES).sum());
        let (mut hunters, mut squares) = (&self.hunters[..], self.competition.blocks_mut());
        let strengths = &**patch.competition.values();
        for &rows in &hunts.heights {
            let group = hunters.split_off(..rows).expect("each group has its rows");
            let square = squares.split_off_mut(..rows * rows).expect("each group has its square");
            for (row, ours) in group.iter().enumerate() {
                for (column, theirs) in group[..=row].iter().enumerate() {
                    let block = std::array::from_fn(|lane| {
                        strengths[ours[lane] as usize * height + theirs[lane] as usize]
                    });
                    square[row * rows + column] = block;
                    square[column * rows + row] = block;
                }
            }
        }
    }
}

#[inline(always)]
fn refill<T: Clone>(list: &mut Vec<T>, length: usize, value: T) {
    list.clear();
    list.resize(length, value);
}
