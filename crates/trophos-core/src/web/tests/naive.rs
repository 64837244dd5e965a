//! The measures again, straight from their definitions and with no thought for speed.

use super::on_paper::MOTIFS;
use crate::web::{FoodWeb, zoo};

pub(super) struct Naive<'a> {
    web: &'a FoodWeb,
    /// By consumer, then prey.
    eats: Vec<Vec<bool>>,
    all: Vec<usize>,
    living: Vec<usize>,
}

fn mean(values: &[f64]) -> Option<f64> {
    (!values.is_empty()).then(|| values.iter().sum::<f64>() / values.len() as f64)
}

fn pairs(nodes: &[usize]) -> impl Iterator<Item = (usize, usize)> {
    nodes.iter().flat_map(move |&a| nodes.iter().filter(move |&&b| a != b).map(move |&b| (a, b)))
}

impl<'a> Naive<'a> {
    pub(super) fn of(web: &'a FoodWeb) -> Self {
        let all: Vec<_> = (0..web.species().len()).collect();
        let mut eats = vec![vec![false; all.len()]; all.len()];
        web.links().iter().for_each(|link| eats[link.consumer][link.prey] = true);
        let living = all.iter().copied().filter(|&node| web.environment() != Some(node)).collect();
        Self { web, eats, all, living }
    }

    fn those(&self, holds: impl Fn(usize) -> bool) -> Vec<usize> {
        self.all.iter().copied().filter(|&node| holds(node)).collect()
    }

    fn linked(&self, a: usize, b: usize) -> bool {
        a != b && (self.eats[a][b] || self.eats[b][a])
    }

    /// The fewest steps, one or more, between each two nodes (Floyd–Warshall).
    fn distances(&self, step: impl Fn(usize, usize) -> bool) -> Vec<Vec<f64>> {
        let length = |a, b| if step(a, b) { 1.0 } else { f64::INFINITY };
        let mut table: Vec<Vec<f64>> =
            self.all.iter().map(|&a| self.all.iter().map(|&b| length(a, b)).collect()).collect();
        for &via in &self.all {
            for &a in &self.all {
                for &b in &self.all {
                    table[a][b] = table[a][b].min(table[a][via] + table[via][b]);
                }
            }
        }
        table
    }

    fn chains(&self) -> Vec<Vec<f64>> {
        self.distances(|a, b| self.eats[a][b] && self.web.environment() != Some(a))
    }

    fn base_level(&self, node: usize) -> Option<f64> {
        match self.web.environment() {
            Some(environment) => (node == environment).then_some(0.0),
            None => (!self.eats[node].contains(&true)).then_some(1.0),
        }
    }

    pub(super) fn chain_levels(&self) -> Vec<Option<f64>> {
        let chains = self.chains();
        let level = |&node: &usize| {
            let via = |&base: &usize| Some(self.base_level(base)? + chains[node][base]);
            let finite = self.all.iter().filter_map(via).filter(|level| level.is_finite());
            self.base_level(node).or(finite.reduce(f64::min))
        };
        self.all.iter().map(level).collect()
    }

    /// Applies the definition over and over until nothing changes. All weights must be positive.
    pub(super) fn prey_averaged_levels(&self) -> Vec<Option<f64>> {
        let mut levels: Vec<_> =
            self.chain_levels().iter().map(|level| level.map(|_| 0.0)).collect();
        loop {
            let level = |&node: &usize| {
                let diet = self.web.diet(node).iter();
                let total: f64 = diet.clone().filter_map(|link| link.weight).sum();
                let sum: Option<f64> =
                    diet.map(|link| Some(link.weight? * levels[link.prey]?)).sum();
                self.base_level(node).or(levels[node].and(sum).map(|sum| 1.0 + sum / total))
            };
            let next: Vec<_> = self.all.iter().map(level).collect();
            if next == levels {
                return levels;
            }
            levels = next;
        }
    }

    /// For each pair of a node's neighbours, 1 if they are linked.
    fn closures(&self, node: usize) -> Vec<f64> {
        let neighbours = self.those(|other| self.linked(node, other));
        pairs(&neighbours).map(|(a, b)| f64::from(self.linked(a, b))).collect()
    }

    fn similarity(&self, a: usize, b: usize) -> f64 {
        let eats = &self.eats;
        let ties =
            self.all.iter().flat_map(|&c| [(eats[a][c], eats[b][c]), (eats[c][a], eats[c][b])]);
        let shared: Vec<_> =
            ties.filter(|&(a, b)| a || b).map(|(a, b)| f64::from(a && b)).collect();
        mean(&shared).unwrap_or(0.0)
    }

    /// The trios that can be laid over the pattern, each counted once.
    fn motif_count(&self, pattern: &Naive) -> f64 {
        let mut found = std::collections::BTreeSet::new();
        for (a, b) in pairs(&self.all) {
            for mut trio in self.all.iter().filter(|&&c| c != a && c != b).map(|&c| [a, b, c]) {
                if pairs(&pattern.all)
                    .all(|(i, j)| pattern.eats[i][j] == self.eats[trio[i]][trio[j]])
                {
                    trio.sort_unstable();
                    found.insert(trio);
                }
            }
        }
        found.len() as f64
    }

    fn trait_overlap(&self, level: f64) -> Option<f64> {
        let levels = self.chain_levels();
        let peers = self.those(|node| levels[node] == Some(level));
        let overlap = |(a, b): (usize, usize)| {
            let [a, b] = [a, b].map(|node| &self.web.species()[node].traits);
            a.iter().filter(|feature| b.contains(feature)).count() as f64 / a.len() as f64
        };
        mean(&pairs(&peers).map(overlap).collect::<Vec<_>>())
    }

    fn trophic_species(&self) -> f64 {
        let alike = |a: usize, b: usize| {
            self.eats[a] == self.eats[b] && self.eats.iter().all(|diet| diet[a] == diet[b])
        };
        let repeats =
            self.living.iter().filter(|&&a| self.living.iter().any(|&b| b < a && alike(a, b)));
        (self.all.len() - repeats.count()) as f64
    }

    pub(super) fn mean_path_length(&self) -> Option<f64> {
        let paths = self.distances(|a, b| self.linked(a, b));
        let lengths = pairs(&self.living).map(|(a, b)| paths[a][b]);
        mean(&lengths.filter(|length| length.is_finite()).collect::<Vec<_>>())
    }

    pub(super) fn measures(&self) -> Vec<(&'static str, Option<f64>)> {
        let over = |nodes: &[usize], value: &dyn Fn(usize) -> f64| {
            mean(&nodes.iter().map(|&node| value(node)).collect::<Vec<_>>())
        };
        let local = |node| mean(&self.closures(node)).unwrap_or(0.0);
        let closures: Vec<_> = self.all.iter().flat_map(|&node| self.closures(node)).collect();
        let chains = self.chains();
        let looped = |a: usize| {
            f64::from(self.all.iter().any(|&b| a != b && (chains[a][b] + chains[b][a]).is_finite()))
        };
        let similarities: Vec<_> =
            pairs(&self.living).map(|(a, b)| self.similarity(a, b)).collect();
        let nearest = |a| {
            let others = self.living.iter().filter(|&&b| b != a);
            others.map(|&b| self.similarity(a, b)).fold(0.0, f64::max)
        };
        let mut measures = vec![
            ("local_clustering", over(&self.all, &local)),
            ("local_clustering_consumers", over(&self.living, &local)),
            ("global_clustering", mean(&closures)),
            ("loop_fraction", over(&self.living, &looped)),
            ("mean_similarity", mean(&similarities)),
            ("mean_max_similarity", mean(&similarities).and(over(&self.living, &nearest))),
            ("mean_path_length", self.mean_path_length()),
            ("trait_overlap_level_1", self.trait_overlap(1.0)),
            ("trait_overlap_level_2", self.trait_overlap(2.0)),
            ("trophic_species", Some(self.trophic_species())),
        ];
        let count = |diets| Some(self.motif_count(&Naive::of(&zoo::web(diets))));
        measures.extend(MOTIFS.map(|(name, diets)| (name, count(diets))));
        measures
    }
}
