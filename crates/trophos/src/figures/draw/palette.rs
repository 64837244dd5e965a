//! Colours that stay apart under colour blindness: Okabe and Ito's for kinds, viridis for amounts.

use trophos_core::web::Role;

pub(in crate::figures) const BLUE: &str = "#0072b2";
pub(in crate::figures) const VERMILION: &str = "#d55e00";
pub(in crate::figures) const GREEN: &str = "#009e73";
pub(in crate::figures) const ORANGE: &str = "#e69f00";
pub(in crate::figures) const PURPLE: &str = "#cc79a7";
pub(in crate::figures) const SKY: &str = "#56b4e9";
pub(in crate::figures) const GREY: &str = "#8a8a8a";
pub(in crate::figures) const KINDS: [&str; 8] =
    [BLUE, VERMILION, GREEN, ORANGE, PURPLE, SKY, "#000000", GREY];

pub(in crate::figures) const ROLES: [Role; 4] =
    [Role::Environment, Role::Basal, Role::Intermediate, Role::Top];

/// Near to the colours of Abernethy 2020, figure 3.
pub(in crate::figures) fn of_role(role: Role) -> &'static str {
    match role {
        Role::Environment => PURPLE,
        Role::Basal => GREEN,
        Role::Intermediate => ORANGE,
        Role::Top => BLUE,
    }
}

/// The colour of an amount from 0 to 1.
pub(in crate::figures) fn of_amount(share: f64) -> String {
    format!("#{:x}", colorous::VIRIDIS.eval_continuous(share.clamp(0.0, 1.0)))
}

/// The colour of one of several series. Those in an order stop short of viridis's palest yellow.
pub(in crate::figures) fn of_series(place: usize, count: usize, are_ordered: bool) -> String {
    if are_ordered && count > 2 {
        of_amount(0.87 * place as f64 / (count - 1) as f64)
    } else {
        KINDS[place % KINDS.len()].to_owned()
    }
}
