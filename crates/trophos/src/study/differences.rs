//! The keys in which two studies differ.

use super::{Study, values};

/// A key, with its value or its swept values in each study, as a study file spells them.
#[derive(Debug)]
pub(crate) struct Difference {
    pub(crate) path: String,
    pub(crate) ours: String,
    pub(crate) theirs: String,
}

impl Study {
    pub(crate) fn differences(&self, other: &Self) -> Vec<Difference> {
        let tables = [self, other].map(Self::resolved);
        let difference = |path: String| {
            let [ours, theirs] = tables.each_ref().map(|table| {
                let swept = table.get("sweep").and_then(|sweep| sweep.get(&path));
                swept.or(values::get(table, &path)).map_or("unset".to_owned(), values::spell)
            });
            (ours != theirs).then_some(Difference { path, ours, theirs })
        };
        self.known_keys().into_iter().map(|known| known.path).filter_map(difference).collect()
    }
}
