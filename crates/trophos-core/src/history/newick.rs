//! The lineage as a phylogeny of the living species.

use std::collections::BTreeMap;

use super::Lineage;

/// Part of the tree in Newick's notation, and the speciation at which its root stands.
struct Clade {
    text: String,
    time: u64,
}

impl Clade {
    fn branching_from(&self, time: u64) -> String {
        format!("{}:{}", self.text, self.time.saturating_sub(time))
    }

    fn fork(time: u64, clades: &[Self]) -> Self {
        let branches: Vec<_> = clades.iter().map(|clade| clade.branching_from(time)).collect();
        Self { text: format!("({})", branches.join(",")), time }
    }
}

impl Lineage {
    /// An ultrametric tree with a tip for each species alive at `now`, and lengths in speciations.
    ///
    /// Only forks are nodes, so the tree is never deeper than it has tips. Lines with no common
    /// ancestor are joined at speciation 0.
    pub fn newick(&self, now: u64) -> String {
        // For each species, the clades that budded from it, and when.
        let mut buds = BTreeMap::<Option<u64>, Vec<(u64, Clade)>>::new();
        for (&number, node) in self.nodes.iter().rev() {
            let mut line =
                node.death.is_none().then(|| Clade { text: node.name.clone(), time: now });
            let mut offspring = buds.remove(&Some(number)).unwrap_or_default();
            offspring.sort_by_key(|&(time, _)| time);
            for (time, bud) in offspring.into_iter().rev() {
                line = Some(match line {
                    Some(line) => Clade::fork(time, &[line, bud]),
                    None => bud,
                });
            }
            buds.entry(node.parent).or_default().extend(line.map(|line| (node.branched, line)));
        }
        let founders = buds.remove(&None).unwrap_or_default();
        let founders: Vec<_> = founders.into_iter().rev().map(|(_, clade)| clade).collect();
        match &founders[..] {
            [] => ";".to_owned(),
            [tree] if tree.text.starts_with('(') => tree.branching_from(0) + ";",
            _ => Clade::fork(0, &founders).text + ";",
        }
    }
}
