//! Telling a routes file from an order file, with which it shares most columns.

use super::header::Header;
use super::layout::Layout;
use super::meaning::Claim;
use super::values::Values;
use crate::config::{Config, Field};
use crate::intake::grid::Grid;

/// What the `kind` column of `routes.csv` holds.
pub const KINDS: [&str; 6] = ["stop", "load", "break", "return", "start", "end"];

impl Header {
    /// Whether this header of [`Layout::Routes`] is that of a saved `routes.csv`.
    pub(super) fn is_of_a_copy(&self, grid: &Grid, config: &Config) -> bool {
        let is_a_kind = |text: &&str| KINDS.iter().any(|kind| kind.eq_ignore_ascii_case(text));
        let kinds = self.columns.get(&Field::Kind).map(|column| Values::below(grid, self.row, column.at, config).texts);
        let is_empty_plan = |kinds: &[&str]| kinds.is_empty() && self.has(Field::Trip) && self.has(Field::Stop);
        kinds.is_some_and(|kinds| kinds.iter().any(is_a_kind) || is_empty_plan(&kinds))
    }

    /// Whether this header of [`Layout::Routes`] is meant, and not the best `other` reading.
    pub(super) fn is_meant_as_routes(&self, other: &Self, grid: &Grid, config: &Config) -> bool {
        if !self.is_complete() {
            return false;
        } else if self.is_of_a_copy(grid, config) {
            return true;
        }
        let is_sure = |field| self.columns.get(&field).is_some_and(|column| column.claim > Claim::Vague);
        // A plain "Name" may be a driver's.
        let is_by_name =
            self.columns.get(&Field::Name).is_some_and(|name| ![Claim::Name, Claim::Vague].contains(&name.claim));
        let is_quantity = |field| matches!(field, Field::Demand | Field::Empties | Field::Cancel);
        let has_quantities =
            self.columns.keys().copied().chain(self.contested.iter().map(|contest| contest.0)).any(is_quantity);
        let is_other_kind = other.is_complete() && !(other.layout == Layout::Orders && other.has_default_demand);
        // With places, it is a list of stops, or an order file whose quantities have a header that is not known.
        let may_be_orders =
            self.has_coordinates() && (other.has_default_demand || self.unused().any(|(_, text)| !text.is_empty()));
        (is_sure(Field::Order) || is_sure(Field::Customer) || is_by_name)
            && !has_quantities
            && !is_other_kind
            && !may_be_orders
    }
}
