//! Traits, and how they score against each other.

use std::cmp::Ordering;

use serde::{Deserialize, Serialize};

use super::TraitScores;
use crate::random::{Seed, Stream};

/// The distinct traits of a species, in ascending order.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(super) struct Traits(Vec<u16>);

impl Traits {
    pub(super) fn random(count: usize, pool: usize, stream: &mut Stream) -> Self {
        let mut traits = Self(Vec::with_capacity(count));
        for _ in 0..count {
            traits.gain_one(pool, stream);
        }
        traits
    }

    /// These traits, with one replaced by any that is not among the others: perhaps by itself.
    pub(super) fn mutated(&self, pool: usize, stream: &mut Stream) -> Self {
        let mut child = self.clone();
        child.0.remove(stream.index(self.0.len()));
        child.gain_one(pool, stream);
        child
    }

    fn gain_one(&mut self, pool: usize, stream: &mut Stream) {
        loop {
            let candidate = stream.index(pool) as u16;
            if let Err(place) = self.0.binary_search(&candidate) {
                return self.0.insert(place, candidate);
            }
        }
    }

    /// The share of traits that two species have in common, `q`.
    pub(super) fn overlap(&self, other: &Self) -> f64 {
        let (mut here, mut there, mut shared) = (0, 0, 0);
        while let (Some(ours), Some(theirs)) = (self.0.get(here), other.0.get(there)) {
            let order = ours.cmp(theirs);
            shared += usize::from(order == Ordering::Equal);
            here += usize::from(order != Ordering::Greater);
            there += usize::from(order != Ordering::Less);
        }
        shared as f64 / self.0.len() as f64
    }

    /// Whether these are `count` distinct traits of the pool, in order.
    pub(super) fn are_valid(&self, count: usize, pool: usize) -> bool {
        self.0.len() == count
            && self.0.is_sorted_by(|a, b| a < b)
            && self.0.iter().all(|&number| usize::from(number) < pool)
    }

    pub(super) fn as_slice(&self) -> &[u16] {
        &self.0
    }
}

/// The antisymmetric matrix `β` of the score of each trait against each other.
#[derive(Debug)]
pub(super) struct TraitMatrix {
    pool: usize,
    scores: Vec<f64>,
}

impl TraitMatrix {
    pub(super) fn draw(pool: usize, kind: TraitScores, seed: Seed) -> Self {
        let mut stream = Stream::new(seed);
        let mut scores = vec![0.0; pool * pool];
        for row in 0..pool {
            for column in 0..row {
                let score = match kind {
                    TraitScores::Normal => stream.normal(),
                    TraitScores::Ternary => [1.0, -1.0, 0.0, 0.0][stream.index(4)],
                };
                scores[row * pool + column] = score;
                scores[column * pool + row] = -score;
            }
        }
        Self { pool, scores }
    }

    /// The advantage of one species over another, `x = (1/L) Σ_u Σ_v β[u][v]`.
    pub(super) fn advantage(&self, of: &Traits, over: &Traits) -> f64 {
        // Only the first one's rows are read, so they stay in the cache for all the residents.
        let score = |ours, theirs| self.scores[usize::from(ours) * self.pool + usize::from(theirs)];
        // Summing each pair in one order makes the antisymmetry exact, rounding and all.
        match of.0.cmp(&over.0) {
            Ordering::Less => total(of, over, score) / of.0.len() as f64,
            Ordering::Greater => {
                total(over, of, |theirs, ours| score(ours, theirs)) / of.0.len() as f64
            }
            Ordering::Equal => 0.0,
        }
    }
}

fn total(outer: &Traits, inner: &Traits, term: impl Fn(u16, u16) -> f64) -> f64 {
    outer.0.iter().map(|&one| inner.0.iter().map(|&other| term(one, other)).sum::<f64>()).sum()
}
