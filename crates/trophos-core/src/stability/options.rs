//! Which tests are run, and what their results are called.

use super::robustness::Attack;
use super::{deletions, evolved};
use crate::parameter::{Allowed, Number, Section, count, positive_up_to};
use crate::{ParameterError, choice, parameters};

choice! {
    /// Which species is deleted next. Links are counted anew after each deletion.
    pub enum Order {
        /// Any.
        Random = "random",
        /// The one with the most prey and predators.
        MostConnected = "most-connected",
        /// The one with the fewest.
        LeastConnected = "least-connected",
    }
}

choice! {
    /// Which species may be deleted.
    pub enum Scope {
        /// Any but the environment.
        All = "all",
        /// Those that are not basal at that moment.
        NonBasal = "non-basal",
        /// Those that are.
        Basal = "basal",
    }
}

const CUT: Allowed = Allowed::Real(std::ops::Bound::Excluded(0.0), std::ops::Bound::Excluded(1.0));

parameters! {
    /// The `[stability]` table.
    pub struct Options {
        /// Delete each species alone, and count the others that die.
        single_deletions: bool = false;
        /// Delete species one after another, in each of `deletion_orders` and `deletion_scopes`.
        robustness: bool = false;
        /// Which species is deleted next.
        deletion_orders: Vec<Order> =
            vec![Order::Random, Order::MostConnected, Order::LeastConnected];
        /// Which species may be deleted.
        deletion_scopes: Vec<Scope> = vec![Scope::All, Scope::NonBasal];
        /// Also delete these species, by name and in this order.
        own_order: Vec<String> = Vec::new();
        /// Robustness is the share of species that must be deleted before this share is gone.
        loss_fraction: f64 = 0.5 => positive_up_to(1.0);
        /// The sequences over which robustness in random order is averaged.
        random_sequences: u64 = 10 => count(1, 1_000_000);
        /// The same in the scopes other than "all", if it is to differ there.
        scoped_sequences: Option<u64> = None => count(1, 1_000_000);
        /// The same for the orders by links, in which only ties are broken at random.
        ranked_sequences: u64 = 1 => count(1, 1_000_000);
        /// Repeat the deletions on the trophic web, where a species dies when no chain joins it
        /// to the base.
        trophic_webs: bool = false;
        /// Webworld only: take away each of these shares of the resource, and count the losses.
        resource_cuts: Vec<f64> = Vec::new() => Allowed::List(&CUT);
        /// Webworld only: the summary averages the tests over this many closing speciations.
        stability_window: u64 = 1 => count(1, 1_000_000_000_000);
        /// Webworld only: also test the web each time this many speciations have passed. 0 turns
        /// this off.
        stability_every: u64 = 0 => count(0, 1_000_000_000_000);
    }
}

impl Options {
    /// Whether any test is asked for.
    pub fn is_on(&self) -> bool {
        self.deletes() || !self.resource_cuts.is_empty()
    }

    fn deletes(&self) -> bool {
        self.single_deletions || self.robustness || !self.own_order.is_empty()
    }

    /// Checks every value, alone and against the others.
    pub fn validate(&self) -> Result<(), ParameterError> {
        self.check_each()?;
        distinct("deletion_orders", self.deletion_orders.iter())?;
        distinct("deletion_scopes", self.deletion_scopes.iter())?;
        distinct("own_order", self.own_order.iter())?;
        distinct(
            "resource_cuts",
            self.resource_cuts.iter().map(|&cut| evolved::percent(cut) + " %"),
        )?;
        let lists = [
            ("deletion_orders", self.deletion_orders.len()),
            ("deletion_scopes", self.deletion_scopes.len()),
        ];
        if let Some((key, _)) =
            lists.into_iter().find(|&(_, length)| self.robustness && length == 0)
        {
            return Err(ParameterError::new(key, "[]", "a list of one or more, for `robustness`"));
        }
        if self.trophic_webs && !self.single_deletions && !self.robustness {
            let allowed = "false unless `single_deletions` or `robustness` is true";
            return Err(ParameterError::new("trophic_webs", true, allowed));
        }
        if self.stability_every > 0 && !self.is_on() {
            let allowed = "0 unless a test is on, such as `single_deletions` or `robustness`";
            return Err(ParameterError::new("stability_every", self.stability_every, allowed));
        }
        Ok(())
    }

    /// As [`validate`](Self::validate), for a model with neither a resource nor speciations.
    pub fn validate_outside_webworld(&self) -> Result<(), ParameterError> {
        let refuse = |key, value: String| {
            Err(ParameterError::new(key, value, "left out, since only Webworld studies use it"))
        };
        match self.resource_cuts.first() {
            Some(&cut) => refuse("resource_cuts", format!("[{}, …]", Number(cut))),
            _ if self.stability_window != 1 => {
                refuse("stability_window", self.stability_window.to_string())
            }
            _ if self.stability_every != 0 => {
                refuse("stability_every", self.stability_every.to_string())
            }
            _ => self.validate(),
        }
    }

    /// The names of the values of an [`Assessment`](super::Assessment).
    pub fn columns(&self) -> Vec<String> {
        let mut columns = Vec::new();
        for trophic in [false, true].into_iter().filter(|&trophic| !trophic || self.trophic_webs) {
            let singles = deletions::MEASURES.iter().filter(|_| self.single_deletions);
            columns.extend(singles.map(|name| format!("{}{name}", prefix(trophic))));
            columns.extend(self.attacks(trophic).map(Attack::column));
        }
        columns.extend(self.cut_columns());
        columns
    }

    pub(super) fn attacks(&self, trophic: bool) -> impl Iterator<Item = Attack> {
        let scopes = self.deletion_scopes.iter().filter(|_| self.robustness);
        let ranked = scopes.flat_map(move |&scope| {
            self.deletion_orders.iter().map(move |&order| Attack {
                trophic,
                order: Some(order),
                scope,
            })
        });
        // Merging renames species, so a user's order has no meaning in a trophic web.
        let own = Attack { trophic, order: None, scope: Scope::All };
        ranked.chain((!trophic && !self.own_order.is_empty()).then_some(own))
    }
}

pub(super) fn prefix(trophic: bool) -> &'static str {
    if trophic { "trophic_" } else { "" }
}

/// Refuses a list that holds something twice.
pub(crate) fn distinct(
    key: &str,
    items: impl Iterator<Item = impl ToString>,
) -> Result<(), ParameterError> {
    let mut items: Vec<_> = items.map(|item| item.to_string()).collect();
    items.sort_unstable();
    match items.windows(2).find(|pair| pair[0] == pair[1]) {
        Some(pair) => {
            let found = format!("a list with `{}` twice", pair[0].escape_debug());
            Err(ParameterError::new(key, found, "free of repeats"))
        }
        None => Ok(()),
    }
}
