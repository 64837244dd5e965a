//! Finds the key that a user means.

use trophos_core::parameter::{Allowed, Key};

use super::StudyError;
use super::plan::MODELS;

/// A key that holds a value, with its full dotted path.
#[derive(Clone, Debug)]
pub(super) struct Known {
    pub(super) path: String,
    pub(super) key: &'static Key,
}

impl Known {
    /// Whether `name` is the path, or one or more of its last parts.
    fn answers_to(&self, name: &str) -> bool {
        self.path.strip_suffix(name).is_some_and(|rest| rest.is_empty() || rest.ends_with('.'))
    }
}

pub(super) fn flatten(keys: &'static [Key]) -> Vec<Known> {
    let leaves = |key: &'static Key| match key.allowed {
        Allowed::Section(inner) => flatten(inner)
            .into_iter()
            .map(|known| Known { path: format!("{}.{}", key.name, known.path), ..known })
            .collect(),
        _ => vec![Known { path: key.name.to_owned(), key }],
    };
    keys.iter().flat_map(leaves).collect()
}

/// Whether any key answers to `name`.
pub(super) fn exists(name: &str, known: &[Known]) -> bool {
    known.iter().any(|known| known.answers_to(name))
}

pub(super) fn find(name: &str, known: &[Known], model: &str) -> Result<Known, StudyError> {
    let exact = known.iter().find(|known| known.path == name);
    let matches: Vec<_> = known.iter().filter(|known| known.answers_to(name)).collect();
    let fault = match (exact, &matches[..]) {
        (Some(one), _) | (_, &[one]) => return Ok(one.clone()),
        (_, []) => format!("there is no key `{name}`{}", advice(name, known, model)),
        (_, several) => {
            let paths: Vec<_> = several.iter().map(|known| &*known.path).collect();
            format!("`{name}` could mean `{}`; give its full path", paths.join("` or `"))
        }
    };
    Err(StudyError::BadInput(fault))
}

fn advice(name: &str, known: &[Known], model: &str) -> String {
    let (table, last) = name.rsplit_once('.').unwrap_or(("", name));
    let is_elsewhere = |other: &&super::Model| exists(name, &flatten(other.keys));
    if let Some(other) = MODELS.iter().find(is_elsewhere) {
        return format!(" in a {model} study; it belongs to {} studies", other.name);
    }
    let inside = format!(".{name}.");
    if let Some(child) = known.iter().find(|known| format!(".{}", known.path).contains(&inside)) {
        return format!(", but a table of that name; set a key in it, such as `{}`", child.path);
    }
    let Some(near) = nearest(last, known.iter().map(|known| known.key.name)) else {
        return "; `trophos presets NAME` prints every key".to_owned();
    };
    let near = known.iter().find(|known| known.key.name == near).expect("it came from this list");
    let shown = if table.is_empty() { near.key.name } else { &near.path };
    format!("; did you mean `{shown}`? It must be {}", near.key.allowed)
}

/// The candidate that `word` is most likely a slip for, if any is close.
pub(crate) fn nearest<'a>(
    word: &str,
    candidates: impl Iterator<Item = &'a str>,
) -> Option<&'a str> {
    let word: String = word.to_lowercase().chars().take(100).collect();
    let likeness = |candidate: &str| {
        let by_edits = strsim::normalized_damerau_levenshtein(&word, candidate);
        let is_part = word.len() >= 4 && (candidate.contains(&word) || word.contains(candidate));
        if is_part { 0.5 + by_edits / 2.0 } else { by_edits }
    };
    let scored = candidates.map(|candidate| (likeness(candidate), candidate));
    scored.filter(|&(score, _)| score > 0.5).max_by(|a, b| a.0.total_cmp(&b.0)).map(|best| best.1)
}
