//! Everything that is alive in a world, and the rules it lives by.

use super::patch::Patch;
use super::rules::Rules;

/// A landscape of patches. A single web is a landscape of one.
#[derive(Clone, Debug)]
pub(super) struct Community {
    pub(super) rules: Rules,
    pub(super) patches: Vec<Patch>,
}

impl Community {
    /// Each local population of a consumer, as its patch and its position there.
    pub(super) fn local_consumers(&self) -> impl Iterator<Item = (usize, usize)> + Clone {
        let patches = self.patches.iter().enumerate();
        patches.flat_map(|(place, patch)| patch.consumers().map(move |position| (place, position)))
    }

    pub(super) fn has_collapsed(&self) -> bool {
        self.local_consumers().next().is_none()
    }
}
