//! Figures as people read them.

use crate::model::{Day, Load, Money};

pub(super) fn money(amount: Money) -> String {
    format!("{:.2}", amount.0 + 0.0)
}

pub(super) fn percent(share: f64) -> String {
    format!("{:.0}\u{a0}%", 100.0 * share)
}

/// "120 crates, 1650 kg".
pub(super) fn load_in_words(load: Load, day: &Day) -> String {
    let weight = if load.weight().0 > 0 { format!(", {:.0} kg", load.weight().kg()) } else { String::new() };
    format!("{} {}{weight}", load.units(), day.depot.unit)
}
