//! Carries numbers from species to their links, and adds those of links up by species.
//!
//! Where [picking] lanes is cheap enough, both are done a row at a time, and elsewhere one number
//! at a time. Either way the sums are made in the same order.

use fearless_simd::{f32x16, prelude::*};

use super::permutations::{Picking, pick, picking};
use super::vector::{Cell, Places, Row, WIDTH, refill};

/// Lists by species are padded to whole pages of so many rows.
const PAGE: usize = 4;
/// A species' links in one row are added in pairs, then pairs of pairs, and so on.
const ROUNDS: usize = WIDTH.ilog2() as usize;
/// Four picks of a zero, a byte each.
const NO_PICKS: Places = Places([u32::from_le_bytes([WIDTH as u8; 4]); WIDTH]);

/// The rows of a list with a number for each of these species.
pub(super) fn rows_for(species: usize) -> usize {
    species.div_ceil(WIDTH).next_multiple_of(PAGE)
}

/// A list by species, ready to be looked up.
#[derive(Clone, Copy)]
pub(super) struct Lookup<'a, S: Simd> {
    first_page: [f32x16<S>; PAGE],
    rows: &'a [Row],
}

impl<'a, S: Simd> Lookup<'a, S> {
    #[inline(always)]
    pub(super) fn new(simd: S, rows: &'a [Row]) -> Self {
        Self { first_page: page(simd, rows), rows }
    }

    #[inline(always)]
    pub(super) fn at(&self, species: &Places) -> f32x16<S> {
        let simd = self.first_page[0].simd;
        if picking(simd) != Picking::Cheap {
            return Row::gather(Row::flatten(self.rows), species).get(simd);
        }
        let species = species.get(simd);
        let is_low = (species & (2 * WIDTH as u32)).simd_eq(0);
        let [a, b, c, d] = self.first_page;
        let mut found = is_low.select(pick(a, b, species), pick(c, d, species));
        let mut start = PAGE;
        while start < self.rows.len() {
            let [a, b, c, d] = page(simd, &self.rows[start..]);
            let here = is_low.select(pick(a, b, species), pick(c, d, species));
            found = species.simd_lt((start * WIDTH) as u32).select(found, here);
            start += PAGE;
        }
        found
    }
}

#[inline(always)]
fn page<S: Simd>(simd: S, rows: &[Row]) -> [f32x16<S>; PAGE] {
    [rows[0].get(simd), rows[1].get(simd), rows[2].get(simd), rows[3].get(simd)]
}

/// The way from the links to the species at one of their ends.
#[derive(Clone, Debug, Default)]
pub(super) struct Route {
    /// The species at this end of each link.
    pub(super) species: Vec<Places>,
    /// For each round, the slots that take in another of their row, with that other.
    joins: [Vec<[u32; 2]>; ROUNDS],
    /// The slots that then hold a species' sum for their row, with that species.
    heads: Vec<[u32; 2]>,
    /// The joins as picks: for each row and lane, a byte for each round.
    join_picks: Vec<Places>,
    /// For each row, whether it needs more than two rounds.
    is_crowded: Vec<bool>,
    /// The heads as picks: for each page of species and row of links, a byte for each row of the page.
    head_picks: Vec<Places>,
    /// For each species, its latest slot and how many it has had in that row.
    latest: Vec<[u32; 2]>,
}

impl Route {
    /// Works out the sums for so many `species`, leaving out the slots that `links` marks as spare.
    #[inline(always)]
    pub(super) fn connect<S: Simd>(&mut self, simd: S, links: &[Places], species: usize) {
        let (rows, picking) = (links.len(), picking(simd));
        self.joins.iter_mut().for_each(Vec::clear);
        self.heads.clear();
        refill(&mut self.latest, species, [u32::MAX; 2]);
        if picking != Picking::Dear {
            refill(&mut self.join_picks, rows, NO_PICKS);
            refill(&mut self.is_crowded, rows, false);
        }
        if picking == Picking::Cheap {
            refill(&mut self.head_picks, rows_for(species) / PAGE * rows, NO_PICKS);
        }
        let choose = |picks: &mut u32, byte: usize, lane: usize| {
            *picks ^= ((WIDTH | lane) as u32) << (8 * byte);
        };
        for (row, (owners, links)) in self.species.iter().zip(links).enumerate() {
            // For each lane, the slot that takes it in.
            let mut takers = [0; WIDTH];
            for lane in (0..WIDTH).take_while(|&lane| links.0[lane] != Places::SPARE.0[lane]) {
                let (owner, slot) = (owners.0[lane] as usize, (row * WIDTH + lane) as u32);
                let [mut taker, rank] = self.latest[owner];
                let rank = if taker as usize / WIDTH == row { rank } else { 0 };
                self.latest[owner] = [slot, rank + 1];
                if rank == 0 && picking == Picking::Cheap {
                    let picks = &mut self.head_picks[owner / (PAGE * WIDTH) * rows + row];
                    choose(&mut picks.0[owner % WIDTH], owner / WIDTH % PAGE, lane);
                } else if rank == 0 {
                    self.heads.push([slot, owner as u32]);
                } else {
                    let round = rank.trailing_zeros() as usize;
                    (0..round).for_each(|_| taker = takers[taker as usize % WIDTH]);
                    takers[lane] = taker;
                    if picking != Picking::Dear {
                        choose(&mut self.join_picks[row].0[taker as usize % WIDTH], round, lane);
                        self.is_crowded[row] |= round >= 2;
                    } else {
                        self.joins[round].push([taker, slot]);
                    }
                }
            }
        }
    }

    /// Adds the values of the links, which are used up, to the sums of their species.
    #[inline(always)]
    pub(super) fn add_up<S: Simd>(&self, simd: S, by_link: &mut [Row], by_species: &mut [Row]) {
        if picking(simd) == Picking::Fair {
            let joins = self.join_picks.iter().zip(&self.is_crowded);
            for (row, (joins, &is_crowded)) in by_link.iter_mut().zip(joins) {
                row.set(join(row.get(simd), joins, is_crowded));
            }
        }
        if picking(simd) != Picking::Cheap {
            let (values, sums) = (Row::flatten_mut(by_link), Row::flatten_mut(by_species));
            for joins in &self.joins {
                for &[taker, slot] in joins {
                    values[taker as usize] += values[slot as usize];
                }
            }
            for &[slot, species] in &self.heads {
                sums[species as usize] += values[slot as usize];
            }
            return;
        }
        match self.latest.len().div_ceil(WIDTH) {
            ..=2 => self.add_page::<S, 2, true>(simd, by_link, by_species, 0),
            3 => self.add_page::<S, 3, true>(simd, by_link, by_species, 0),
            _ => self.add_page::<S, PAGE, true>(simd, by_link, by_species, 0),
        }
        for page in 1..by_species.len() / PAGE {
            self.add_page::<S, PAGE, false>(simd, by_link, by_species, page);
        }
    }

    /// Adds up for the first `ROWS` rows of a page, after making the joins if it is the `FIRST`.
    #[inline(always)]
    fn add_page<S: Simd, const ROWS: usize, const FIRST: bool>(
        &self,
        simd: S,
        by_link: &mut [Row],
        by_species: &mut [Row],
        number: usize,
    ) {
        let zero = f32x16::splat(simd, 0.0);
        let out = &mut by_species[number * PAGE..][..PAGE];
        let mut sums = page(simd, out);
        let joins = self.join_picks.iter().zip(&self.is_crowded);
        let heads = &self.head_picks[number * by_link.len()..];
        for ((row, heads), (joins, &is_crowded)) in by_link.iter_mut().zip(heads).zip(joins) {
            let (mut values, heads) = (row.get(simd), heads.get(simd));
            if FIRST {
                values = join(values, joins, is_crowded);
                row.set(values);
            }
            for (byte, sum) in (0..).zip(&mut sums[..ROWS]) {
                *sum += pick(values, zero, heads >> (8 * byte));
            }
        }
        for byte in 0..ROWS {
            out[byte].set(sums[byte]);
        }
    }
}

#[inline(always)]
fn join<S: Simd>(mut values: f32x16<S>, joins: &Places, is_crowded: bool) -> f32x16<S> {
    let (zero, joins) = (f32x16::splat(values.simd, 0.0), joins.get(values.simd));
    values += pick(values, zero, joins);
    values += pick(values, zero, joins >> 8);
    if is_crowded {
        values += pick(values, zero, joins >> 16);
        values += pick(values, zero, joins >> 24);
    }
    values
}

#[cfg(test)]
mod tests {
    use fearless_simd::dispatch;
    use proptest::collection::vec;
    use proptest::prelude::*;

    use super::*;
    use crate::webworld::Simd as InstructionSet;

    /// The sums by species, and those sums as each link then looks them up.
    fn there_and_back(set: InstructionSet, species: usize, links: &[(u32, f32)]) -> [Vec<f32>; 2] {
        let rows = links.len().div_ceil(WIDTH);
        let mut route = Route { species: vec![Places::default(); rows], ..Route::default() };
        let (mut marks, mut values) = (vec![Places::SPARE; rows], vec![Row([9.0; WIDTH]); rows]);
        for (slot, &(owner, value)) in links.iter().enumerate() {
            let (row, lane) = (slot / WIDTH, slot % WIDTH);
            (route.species[row].0[lane], marks[row].0[lane], values[row].0[lane]) =
                (owner, 0, value);
        }
        let mut sums = vec![Row::default(); rows_for(species)];
        dispatch!(set.level(), simd => {
            route.connect(simd, &marks, species);
            route.add_up(simd, &mut values, &mut sums);
            for (out, owners) in values.iter_mut().zip(&route.species) {
                out.set(Lookup::new(simd, &sums).at(owners));
            }
        });
        [Row::flatten(&sums)[..species].to_vec(), Row::flatten(&values)[..links.len()].to_vec()]
    }

    proptest! {
        #![proptest_config(crate::seeded(200))]

        #[test]
        fn every_instruction_set_finds_the_same_sums(
            (species, links) in prop_oneof![1..5_u32, 1..200_u32]
                .prop_flat_map(|species| (Just(species), vec((0..species, 0.0..1.0_f32), 0..120))),
        ) {
            let mut plain = vec![0.0; species as usize];
            links.iter().for_each(|&(owner, value)| plain[owner as usize] += f64::from(value));
            let [sums, looked_up] = there_and_back(InstructionSet::default(), plain.len(), &links);
            for (&sum, plain) in sums.iter().zip(&plain) {
                prop_assert!((f64::from(sum) - plain).abs() <= 1e-6 * plain);
            }
            prop_assert!(links.iter().map(|link| &sums[link.0 as usize]).eq(&looked_up));
            for set in InstructionSet::available() {
                let found = there_and_back(set, plain.len(), &links);
                prop_assert_eq!(&found, &[sums.clone(), looked_up.clone()]);
            }
        }
    }
}
