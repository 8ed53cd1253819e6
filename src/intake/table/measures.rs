//! The columns that `[depot] measures` adds.

use super::header::Column;
use super::layout::{Holds, Layout};
use super::meaning::Claim;
use super::row::Row;
use crate::intake::fault::Fault;
use crate::intake::vocabulary::{Family, squeezed};
use crate::model::Quantity;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    Deliver,
    Collect,
    Limit,
}

#[derive(Clone, Debug)]
pub struct MeasureColumn {
    pub at: usize,
    pub measure: String,
    pub role: Role,
}

impl MeasureColumn {
    /// `keys` are a header's cells, [`squeezed`].
    pub fn among(keys: &[String], layout: Layout, measures: &[String]) -> Vec<Self> {
        let roles: &[(&str, Role)] = match layout.family() {
            Family::Orders => &[("", Role::Deliver), ("empties", Role::Collect)],
            Family::Fleet => &[("max", Role::Limit)],
            _ => &[],
        };
        let column = |(measure, &(prefix, role)): (&String, &(&str, Role))| {
            let at = keys.iter().position(|key| *key == squeezed(&format!("{prefix}{measure}")))?;
            Some(Self { at, measure: measure.clone(), role })
        };
        itertools::iproduct!(measures, roles).filter_map(column).collect()
    }
}

impl<'t> Row<'t> {
    /// The names of the depot's own measures.
    pub fn measures(self) -> &'t [String] {
        &self.table.depot.measures
    }

    /// `None` if the cell is blank, or there is no such column.
    pub fn measured(self, measure: &str, role: Role) -> Result<Option<Quantity>, Fault> {
        let own = self.header().measures.iter().find(|column| column.measure == measure && column.role == role);
        let column =
            own.map(|&MeasureColumn { at, .. }| Column { at, holds: Holds::Number, claim: Claim::Name, unit: None });
        Ok(column.and_then(|column| self.amount_in(column)).transpose()?.map(Quantity::from_units))
    }
}
