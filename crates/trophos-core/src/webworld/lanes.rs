//! Numbers stored in aligned blocks of eight, padded with zeros.
//!
//! The width is the same on every CPU, so each sum has one order and one result.

use aligned_vec::{AVec, ConstAlign};

pub(super) const LANES: usize = 8;

/// A list of numbers whose length is a whole number of blocks.
#[derive(Clone, Debug)]
pub(super) struct Lanes(AVec<f64, ConstAlign<64>>);

impl Default for Lanes {
    fn default() -> Self {
        Self(AVec::new(64))
    }
}

impl Lanes {
    /// Makes room for exactly enough blocks to hold `count` numbers. New places are zero.
    pub(super) fn fit(&mut self, count: usize) {
        self.0.resize(count.next_multiple_of(LANES), 0.0);
    }

    /// Closes the gap at `position`, and lets a zero in at the end.
    pub(super) fn remove(&mut self, position: usize) {
        close_gap(self, position, 1);
    }
}

impl std::ops::Deref for Lanes {
    type Target = [f64];

    #[inline(always)]
    fn deref(&self) -> &[f64] {
        &self.0
    }
}

impl std::ops::DerefMut for Lanes {
    #[inline(always)]
    fn deref_mut(&mut self) -> &mut [f64] {
        &mut self.0
    }
}

fn close_gap(values: &mut [f64], start: usize, length: usize) {
    values.copy_within(start + length.., start);
    let end = values.len() - length;
    values[end..].fill(0.0);
}

/// A number for each pair of species. The entries for one second index lie together, so that a
/// block holds eight consumers of one prey.
#[derive(Clone, Debug, Default)]
pub(super) struct Matrix {
    values: Lanes,
    /// The length of a column, padding included.
    height: usize,
}

impl Matrix {
    /// Makes room for exactly enough blocks to hold `species` each way, keeping what fits.
    pub(super) fn fit(&mut self, species: usize) {
        let height = species.next_multiple_of(LANES);
        if height == self.height {
            return;
        }
        let mut values = Lanes::default();
        values.fit(height * height);
        let kept = height.min(self.height);
        for column in 0..kept {
            values[column * height..][..kept].copy_from_slice(&self.column(column)[..kept]);
        }
        *self = Self { values, height };
    }

    /// Takes out one species' row and column.
    pub(super) fn remove(&mut self, position: usize) {
        close_gap(&mut self.values, position * self.height, self.height);
        for column in self.values.chunks_exact_mut(self.height) {
            close_gap(column, position, 1);
        }
    }

    pub(super) fn height(&self) -> usize {
        self.height
    }

    #[inline(always)]
    pub(super) fn column(&self, column: usize) -> &[f64] {
        &self.values[column * self.height..][..self.height]
    }

    #[inline(always)]
    pub(super) fn column_mut(&mut self, column: usize) -> &mut [f64] {
        &mut self.values[column * self.height..][..self.height]
    }

    /// All columns, end to end.
    #[inline(always)]
    pub(super) fn values(&self) -> &Lanes {
        &self.values
    }

    #[inline(always)]
    pub(super) fn values_mut(&mut self) -> &mut Lanes {
        &mut self.values
    }
}

impl std::ops::Index<(usize, usize)> for Matrix {
    type Output = f64;

    #[inline(always)]
    fn index(&self, (row, column): (usize, usize)) -> &f64 {
        &self.values[column * self.height + row]
    }
}

impl std::ops::IndexMut<(usize, usize)> for Matrix {
    #[inline(always)]
    fn index_mut(&mut self, (row, column): (usize, usize)) -> &mut f64 {
        &mut self.values[column * self.height + row]
    }
}
