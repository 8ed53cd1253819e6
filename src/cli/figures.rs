//! What a plan comes to, for setting it beside others.

use itertools::Itertools;

use super::outcome::say;
use crate::model::{Metres, Money, Quantity, Seconds};
use crate::publish::PlanDocument;

#[derive(Clone, Copy)]
pub struct Figures {
    pub cost: Money,
    pub distance: Metres,
    pub length: Seconds,
    pub vehicles: usize,
    pub trips: usize,
    pub load_factor: f64,
    pub unplanned: usize,
    pub units_left: Quantity,
    pub violations: usize,
}

impl Figures {
    pub fn of(document: &PlanDocument) -> Self {
        let plan = &document.plan;
        Self {
            cost: plan.costs().total(),
            distance: plan.distance(),
            length: plan.length(),
            vehicles: plan.duties.len(),
            trips: plan.trips().count(),
            load_factor: plan.load_factor(&document.day.fleet),
            unplanned: document.unplanned_count(),
            units_left: plan.unplanned.iter().map(|left| left.deliver + left.collect).sum(),
            violations: plan.breach_count(),
        }
    }

    /// Costs compare only where this is equal. Less is better.
    pub fn left_behind(self) -> (Quantity, usize) {
        (self.units_left, self.unplanned)
    }

    /// Each with its name, and the decimals that it is shown with.
    pub fn listed(self) -> [(&'static str, f64, usize); 8] {
        [
            ("cost", self.cost.0 + 0.0, 2),
            ("km", self.distance.km(), 1),
            ("hours", self.length.minutes() / 60.0, 1),
            ("vehicles", self.vehicles as f64, 0),
            ("trips", self.trips as f64, 0),
            ("load factor %", 100.0 * self.load_factor, 1),
            ("unplanned", self.unplanned as f64, 0),
            ("violations", self.violations as f64, 0),
        ]
    }
}

/// `difference` as a percentage of `base`.
pub fn percent_of(difference: Money, base: Money) -> f64 {
    100.0 * difference.0 / base.0.max(Money::NOISE.0)
}

/// The `text` columns are set to the left, and the others to the right.
pub fn say_table(rows: &[Vec<String>], text: &[usize]) {
    let width = |column: usize| rows.iter().map(|row| row[column].chars().count()).max().unwrap_or_default();
    for row in rows {
        let cell = |(column, cell): (usize, &String)| match (width(column), text.contains(&column)) {
            (width, true) => format!("{cell:<width$}"),
            (width, false) => format!("{cell:>width$}"),
        };
        say(row.iter().enumerate().map(cell).join("  ").trim_end());
    }
}
