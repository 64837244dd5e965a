//! Colours that stay apart under colour blindness: Okabe and Ito's for kinds, viridis for amounts.

use trophos_core::web::Role;

pub(crate) const BLUE: &str = "#0072b2";
pub(crate) const VERMILION: &str = "#d55e00";
pub(crate) const GREEN: &str = "#009e73";
pub(crate) const ORANGE: &str = "#e69f00";
pub(crate) const PURPLE: &str = "#cc79a7";
pub(crate) const SKY: &str = "#56b4e9";
pub(crate) const GREY: &str = "#8a8a8a";
pub(crate) const KINDS: [&str; 8] = [BLUE, VERMILION, GREEN, ORANGE, PURPLE, SKY, "#000000", GREY];

pub(crate) const ROLES: [Role; 4] = [Role::Environment, Role::Basal, Role::Intermediate, Role::Top];

/// Near to the colours of Abernethy 2020, figure 3.
pub(crate) fn of_role(role: Role) -> &'static str {
    match role {
        Role::Environment => PURPLE,
        Role::Basal => GREEN,
        Role::Intermediate => ORANGE,
        Role::Top => BLUE,
    }
}

/// The colour of an amount from 0 to 1.
pub(crate) fn of_amount(share: f64) -> String {
    format!("#{:x}", colorous::VIRIDIS.eval_continuous(share.clamp(0.0, 1.0)))
}

/// The colour of one of several series. Those in an order stop short of viridis's palest yellow.
pub(crate) fn of_series(place: usize, count: usize, are_ordered: bool) -> String {
    if are_ordered && count > 2 {
        of_amount(0.87 * place as f64 / (count - 1) as f64)
    } else {
        KINDS[place % KINDS.len()].to_owned()
    }
}
