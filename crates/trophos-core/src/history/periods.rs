//! A record through time whose size is bounded, however long the run.

use serde::{Deserialize, Serialize};

/// What is gathered over one period.
pub trait Period: Default {
    /// Takes in another period.
    fn absorb(&mut self, other: &Self);
}

/// Equal periods from speciation 1 on. When there would be too many, they merge in pairs.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Periods<T> {
    length: u64,
    most: usize,
    latest: u64,
    periods: Vec<T>,
}

impl<T: Period> Periods<T> {
    pub(super) fn new(length: u64, most: usize) -> Self {
        Self { length, most, latest: 0, periods: Vec::new() }
    }

    /// The period that holds a speciation. The start, 0, belongs to the first.
    pub(super) fn at(&mut self, speciation: u64) -> &mut T {
        self.latest = self.latest.max(speciation);
        let place = |length: u64| (speciation.saturating_sub(1) / length.max(1)) as usize;
        while place(self.length) >= self.most.max(1) {
            self.periods = self.periods.chunks(2).map(sum).collect();
            self.length = self.length.max(1) * 2;
        }
        let place = place(self.length);
        if place >= self.periods.len() {
            self.periods.resize_with(place + 1, T::default);
        }
        &mut self.periods[place]
    }

    /// Each period, after its first and last speciation. The last period may be short.
    pub fn iter(&self) -> impl Iterator<Item = (u64, u64, &T)> {
        let starts = (0..self.latest).step_by(self.length.max(1) as usize);
        let span = |(start, period)| (start + 1, self.latest.min(start + self.length), period);
        starts.zip(&self.periods).map(span)
    }

    /// The whole run as one period.
    pub fn total(&self) -> T {
        sum(&self.periods)
    }
}

fn sum<T: Period>(periods: &[T]) -> T {
    let mut sum = T::default();
    periods.iter().for_each(|period| sum.absorb(period));
    sum
}
