//! An order's goods: by product, and in the depot's own measures, such as pallets or chilled litres.

use itertools::Itertools;
use serde::{Deserialize, Serialize};

use super::units::Quantity;

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct ProductLine {
    pub product: String,
    pub quantity: Quantity,
}

impl ProductLine {
    /// How much `lines` have of the same product.
    pub fn quantity_in(&self, lines: &[Self]) -> Quantity {
        lines.iter().filter(|line| line.product == self.product).map(|line| line.quantity).sum()
    }
}

/// An order as it was placed, in one measure. Any part of it takes its share, line by line.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Measured {
    pub name: String,
    /// Each line with its amount. An order that delivers no units has one empty line.
    pub lines: Vec<(ProductLine, Quantity)>,
    /// The units of its empties, and their amount.
    pub empties: (Quantity, Quantity),
}

/// In one measure.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, derive_more::Add, derive_more::Sum)]
pub struct Amounts {
    pub deliver: Quantity,
    pub collect: Quantity,
}

impl Measured {
    /// For the order's digest.
    pub(super) fn in_full(&self) -> String {
        let lines = self.lines.iter().map(|(line, amount)| format!("{}/{}", amount.0, line.quantity.0)).join(" ");
        format!("{} {lines} {}", self.name, self.empties.1.0)
    }
}

/// Rounded down. An amount that comes with no units cannot be shared, so each part has all of it.
pub fn share_of(amount: Quantity, units: Quantity, all_units: Quantity) -> Quantity {
    let share = (i128::from(amount.0) * i128::from(units.0)).checked_div(all_units.0.into());
    share.map_or(amount, |share| Quantity(share as i64))
}
