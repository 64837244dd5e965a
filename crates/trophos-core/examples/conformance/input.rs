//! Typed access to the input of a case.

use serde::de::DeserializeOwned;
use serde_json::Value;
use trophos_core::bioenergetic::Rate;
use trophos_core::web::{FoodWeb, Link, Species};

pub(crate) type Result<T> = std::result::Result<T, Box<dyn std::error::Error>>;

pub(crate) struct Input<'a> {
    pub(crate) values: &'a Value,
    pub(crate) quirk: Option<&'a str>,
}

impl Input<'_> {
    pub(crate) fn has(&self, key: &str) -> bool {
        !self.values[key].is_null()
    }

    pub(crate) fn word(&self, key: &str) -> Option<&str> {
        self.values[key].as_str()
    }

    pub(crate) fn get<T: DeserializeOwned>(&self, key: &str) -> Result<Option<T>> {
        serde_json::from_value(self.values[key].clone())
            .map_err(|error| format!("`{key}`: {error}").into())
    }

    pub(crate) fn need<T: DeserializeOwned>(&self, key: &str) -> Result<T> {
        self.get(key)?.ok_or_else(|| format!("`{key}` is missing").into())
    }

    /// Replaces `target` if the case gives `key`.
    pub(crate) fn set<T: DeserializeOwned>(&self, key: &str, target: &mut T) -> Result<()> {
        if let Some(value) = self.get(key)? {
            *target = value;
        }
        Ok(())
    }

    /// As [`set`](Self::set). A null in a list marks a species that the rate does not apply to.
    pub(crate) fn set_rate(&self, key: &str, target: &mut Rate) -> Result<()> {
        match self.get::<Vec<Option<f64>>>(key) {
            Ok(Some(list)) => {
                *target = Rate::List(list.into_iter().map(Option::unwrap_or_default).collect());
                Ok(())
            }
            _ => self.set(key, target),
        }
    }

    /// The web of `A`, or else one with no links and a species for each mass.
    pub(crate) fn web(&self) -> Result<FoodWeb> {
        let rows: Vec<Vec<f64>> = match self.get("A")? {
            Some(rows) => rows,
            None => {
                let masses = ["M", "dry_mass", "wet_mass"].map(|key| self.values[key].as_array());
                vec![Vec::new(); masses.into_iter().flatten().next().ok_or("`A` is missing")?.len()]
            }
        };
        let links = rows.iter().enumerate().flat_map(|(consumer, row)| {
            (0..row.len())
                .filter(|&prey| row[prey] != 0.0)
                .map(move |prey| Link::new(consumer, prey))
        });
        let species = (0..rows.len()).map(|number| Species::named(number.to_string()));
        Ok(FoodWeb::new(species.collect(), links.collect())?)
    }
}
