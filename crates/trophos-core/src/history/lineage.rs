//! The living species and their direct ancestors. A line that dies out is forgotten at once.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::Options;
use crate::web::Species;

/// A living species, or an ancestor of one.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Ancestor {
    pub name: String,
    pub birth: u64,
    pub death: Option<u64>,
    pub body_size: Option<f64>,
    /// The speciations between it and the founder of its line.
    pub generation: u64,
    /// When its line left its nearest recorded ancestor: its birth, unless the line was thinned.
    pub branched: u64,
    pub(super) parent: Option<u64>,
    pub(super) children: u32,
    /// The chain level of its line at each sample since it branched.
    pub(super) levels: Vec<(u64, u32)>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Lineage {
    /// Numbered in order of birth, so that parents come before their children.
    pub(super) nodes: BTreeMap<u64, Ancestor>,
    births: u64,
    most: usize,
    /// Thinning spares the generations that are multiples of this.
    stride: u64,
    /// The speciations between samples of the chain levels, or 0 for none.
    pub(super) sample_every: u64,
}

impl Lineage {
    pub(super) fn new(options: &Options) -> Self {
        Self {
            nodes: BTreeMap::new(),
            births: 0,
            most: options.max_ancestors,
            stride: 1,
            sample_every: options.matching_every,
        }
    }

    /// Each species in order of birth, with its nearest recorded ancestor.
    pub fn iter(&self) -> impl Iterator<Item = (&Ancestor, Option<&Ancestor>)> {
        let parent = |node: &Ancestor| self.nodes.get(&node.parent?);
        self.nodes.values().map(move |node| (node, parent(node)))
    }

    pub(super) fn add(&mut self, species: &Species, parent: Option<u64>, now: u64) -> u64 {
        let mut generation = 0;
        if let Some(parent) = parent.and_then(|parent| self.nodes.get_mut(&parent)) {
            parent.children += 1;
            generation = parent.generation + 1;
        }
        self.births += 1;
        let node = Ancestor {
            name: species.name.clone(),
            birth: now,
            death: None,
            body_size: species.body_size,
            generation,
            branched: now,
            parent,
            children: 0,
            levels: Vec::new(),
        };
        self.nodes.insert(self.births, node);
        self.births
    }

    /// Notes a death, and forgets whatever that leaves without living descendants.
    pub(super) fn end(&mut self, mut number: u64, now: u64) {
        self.nodes.entry(number).and_modify(|node| node.death = Some(now));
        while self.nodes.get(&number).is_some_and(|node| node.death.is_some() && node.children == 0)
        {
            let Some(parent) = self.nodes.remove(&number).and_then(|node| node.parent) else {
                break;
            };
            self.nodes.entry(parent).and_modify(|parent| parent.children -= 1);
            number = parent;
        }
    }

    /// Drops evenly spaced ancestors from unbranched stretches, if there are too many.
    pub(super) fn thin(&mut self, living: usize) {
        // The living, the forks and the founders can never go.
        let needed = 3 * living;
        if self.nodes.len() <= self.most + needed {
            return;
        }
        self.splice();
        while self.nodes.len() > self.most / 4 * 3 + needed && self.stride <= self.births {
            self.stride *= 2;
            self.splice();
        }
    }

    fn splice(&mut self) {
        let can_go = |node: &Ancestor| {
            node.death.is_some()
                && node.children == 1
                && !node.generation.is_multiple_of(self.stride)
        };
        let mut kept = BTreeMap::new();
        let mut dropped = BTreeMap::<u64, Ancestor>::new();
        for (number, mut node) in std::mem::take(&mut self.nodes) {
            if let Some(mut parent) = node.parent.and_then(|parent| dropped.remove(&parent)) {
                parent.levels.retain(|&(sampled, _)| sampled < node.branched);
                parent.levels.append(&mut node.levels);
                (node.parent, node.branched) = (parent.parent, parent.branched);
                node.levels = parent.levels;
            }
            if can_go(&node) { &mut dropped } else { &mut kept }.insert(number, node);
        }
        self.nodes = kept;
    }
}
