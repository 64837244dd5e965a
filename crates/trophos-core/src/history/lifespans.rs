//! The distribution of lifespans, and the species that lived longest.

use serde::{Deserialize, Serialize};

use super::Group;
use super::groups::Career;

/// One species' time in the web.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Life {
    pub name: String,
    /// None if it is still alive.
    pub death: Option<u64>,
    career: Career,
}

impl Life {
    pub fn birth(&self) -> u64 {
        self.career.birth
    }

    pub fn lifespan(&self) -> u64 {
        self.career.lifespan()
    }

    pub fn body_size(&self) -> Option<f64> {
        self.career.body_size
    }

    /// The role that it had most often.
    pub fn role(&self) -> Group {
        self.career.usual_groups()[1]
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Lifespans {
    /// For lifespans of 0, 1, 2–3, 4–7 and so on, the species of each group.
    classes: Vec<[u64; Group::COUNT]>,
    most_listed: usize,
    /// The longest first.
    pub longest: Vec<Life>,
}

impl Lifespans {
    pub(super) fn new(most_listed: usize) -> Self {
        Self { classes: Vec::new(), most_listed, longest: Vec::new() }
    }

    pub(super) fn add(&mut self, name: &str, career: &Career, death: Option<u64>) {
        let class = (u64::BITS - career.lifespan().leading_zeros()) as usize;
        if class >= self.classes.len() {
            self.classes.resize(class + 1, [0; Group::COUNT]);
        }
        career.usual_groups().into_iter().for_each(|group| self.classes[class][group.0] += 1);

        let rank = self.longest.partition_point(|life| life.lifespan() >= career.lifespan());
        if rank < self.most_listed {
            self.longest
                .insert(rank, Life { name: name.to_owned(), death, career: career.clone() });
            self.longest.truncate(self.most_listed);
        }
    }

    /// The shortest and longest lifespan of each class, and a group's species in it.
    pub fn classes(&self, group: Group) -> impl Iterator<Item = (u64, u64, u64)> {
        let bounds = (0..u64::BITS).map(|class| 1_u64 << class);
        bounds.zip(&self.classes).map(move |(end, counts)| (end / 2, end - 1, counts[group.0]))
    }
}
