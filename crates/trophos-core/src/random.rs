//! Seeded random streams that give the same draws on every machine.

use rand::{Rng, RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use rand_distr::{Open01, StandardNormal};
use serde::{Deserialize, Serialize};

/// Where a random stream comes from: a user's number, and the branches taken from it.
///
/// Each use of randomness has a branch of its own, so that adding a replicate or a measurement
/// changes no other draw.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Seed([u64; 4]);

impl Seed {
    /// The root of all streams of a study.
    pub fn new(seed: u64) -> Self {
        Self([seed, 0, 0, 0])
    }

    /// An independent seed for the `number`th part of the work, such as a replicate.
    #[must_use]
    pub fn branch(self, number: u64) -> Self {
        let mut generator = self.generator();
        // Stream 0 is the seed's own, so branches are cut from blocks of stream 1.
        generator.set_stream(1);
        generator.set_word_pos(u128::from(number) * 8);
        Self(std::array::from_fn(|_| generator.next_u64()))
    }

    /// An independent seed for the purpose called `name`.
    #[must_use]
    pub fn named(self, name: &str) -> Self {
        let root = self.branch(u64::MAX);
        name.bytes().fold(root, |seed, byte| seed.branch(byte.into()))
    }

    fn generator(self) -> ChaCha8Rng {
        let mut key = [0; 32];
        for (bytes, word) in key.chunks_exact_mut(8).zip(self.0) {
            bytes.copy_from_slice(&word.to_le_bytes());
        }
        ChaCha8Rng::from_seed(key)
    }
}

/// The draws that follow from a [`Seed`]. Stored and restored, it carries on where it was.
#[doc(hidden)]
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(from = "Position", into = "Position")]
pub struct Stream {
    seed: Seed,
    generator: ChaCha8Rng,
}

/// The stored form of a stream, which owes nothing to the generator's own layout.
#[derive(Serialize, Deserialize)]
struct Position {
    seed: Seed,
    words_drawn: u64,
}

impl From<Position> for Stream {
    fn from(position: Position) -> Self {
        let mut stream = Self::new(position.seed);
        stream.generator.set_word_pos(position.words_drawn.into());
        stream
    }
}

impl From<Stream> for Position {
    fn from(stream: Stream) -> Self {
        Self { seed: stream.seed, words_drawn: stream.generator.get_word_pos() as u64 }
    }
}

impl Stream {
    pub fn new(seed: Seed) -> Self {
        Self { seed, generator: seed.generator() }
    }

    /// Uniform on [0, 1).
    pub fn uniform(&mut self) -> f64 {
        self.generator.random()
    }

    /// Normal, with mean 0 and standard deviation 1.
    pub fn normal(&mut self) -> f64 {
        const TAIL: f64 = 3.654_152_885_361_009;
        let draw: f64 = self.generator.sample(StandardNormal);
        if draw.abs() < TAIL {
            return draw;
        }
        // Out here the sampler takes the system's logarithm, whose last bit depends on the
        // machine. So the value is made again from the same two uniform draws.
        self.generator.set_word_pos(self.generator.get_word_pos() - 4);
        let [uniform, _]: [f64; 2] = [(); 2].map(|()| self.generator.sample(Open01));
        (TAIL - libm::log(uniform) / TAIL).copysign(draw)
    }

    /// Uniform on `0..count`, which must not be empty.
    pub fn index(&mut self, count: usize) -> usize {
        self.generator.random_range(0..count as u64) as usize
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_restored_stream_carries_on() {
        let mut stream = Stream::new(Seed::new(7).branch(3));
        for _ in 0..37 {
            stream.normal();
        }
        let stored = serde_json::to_string(&stream).unwrap();
        let mut restored: Stream = serde_json::from_str(&stored).unwrap();
        for _ in 0..100 {
            assert_eq!(stream.uniform(), restored.uniform());
        }
    }

    #[test]
    fn the_normal_tail_is_the_samplers_own_to_within_rounding() {
        let mut stream = Stream::new(Seed::new(1));
        let mut generator = Seed::new(1).generator();
        let mut in_tail = 0;
        for _ in 0..200_000 {
            let (ours, theirs): (f64, f64) = (stream.normal(), generator.sample(StandardNormal));
            assert!((ours - theirs).abs() < 2e-15);
            in_tail += usize::from(ours.abs() > 3.7);
        }
        assert!(in_tail > 20);
    }

    #[test]
    fn branches_differ_from_each_other_and_from_their_root() {
        let root = Seed::new(1);
        let seeds = [root, root.branch(0), root.branch(1), root.named("a"), root.named("ab")];
        for (index, seed) in seeds.iter().enumerate() {
            assert!(!seeds[..index].contains(seed));
        }
    }
}
