//! Figures as people read them.

use crate::model::Money;

pub(super) fn money(amount: Money) -> String {
    format!("{:.2}", amount.0 + 0.0)
}

pub(super) fn percent(share: f64) -> String {
    format!("{:.0}\u{a0}%", 100.0 * share)
}
