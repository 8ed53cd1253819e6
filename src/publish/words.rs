//! Figures as people read them.

use itertools::Itertools;

use crate::model::{Day, Load, Money, Quantity};

pub(super) fn money(amount: Money) -> String {
    format!("{:.2}", amount.0 + 0.0)
}

pub(super) fn percent(share: f64) -> String {
    format!("{:.0}\u{a0}%", 100.0 * share)
}

/// "lane 2", or "lane 1 (20), lane 2 (5)".
pub(super) fn lanes_in_words(lots: &[(usize, Quantity)]) -> String {
    match lots {
        [(lane, _)] => format!("lane\u{a0}{}", lane + 1),
        _ => lots.iter().map(|(lane, quantity)| format!("lane\u{a0}{}\u{a0}({quantity})", lane + 1)).join(", "),
    }
}

/// "120 crates, 1650 kg".
pub(super) fn load_in_words(load: Load, day: &Day) -> String {
    let weight = if load.weight().0 > 0 { format!(", {:.0} kg", load.weight().kg()) } else { String::new() };
    format!("{} {}{weight}", load.units(), day.depot.unit)
}
