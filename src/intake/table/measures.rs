//! The columns that `[depot] measures` adds.

use super::layout::Layout;
use crate::intake::vocabulary::{Family, squeezed};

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
