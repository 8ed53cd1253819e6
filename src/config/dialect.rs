//! The settings that say how a depot's files are written: `[input]` and `[columns]`.

use std::collections::BTreeMap;

use itertools::Itertools;
use serde::{Deserialize, Serialize};

use super::field::Field;
use super::input::{DecimalMark, Input};

/// The depot's own headers for one column, the first preferred. None at all switches the column off.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(from = "OneOrSeveral")]
pub struct Headers(pub Vec<String>);

#[derive(Deserialize)]
#[serde(untagged, expecting = "expected a header in quotes, or a list of headers")]
enum OneOrSeveral {
    One(String),
    Several(Vec<String>),
}

impl From<OneOrSeveral> for Headers {
    fn from(given: OneOrSeveral) -> Self {
        let headers = match given {
            OneOrSeveral::One(header) => vec![header],
            OneOrSeveral::Several(headers) => headers,
        };
        Self(headers.into_iter().filter(|header| !header.is_empty()).collect())
    }
}

/// The spool keeps these with each file that it takes in.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Dialect {
    pub input: Input,
    pub columns: BTreeMap<Field, Headers>,
}

impl Dialect {
    /// How the desk writes, whatever this says of the depot's own files.
    pub fn for_the_desk(&self) -> Self {
        let input = Input { decimal: Some(DecimalMark::Point), max_km: self.input.max_km, ..Input::default() };
        Self { input, columns: BTreeMap::new() }
    }

    /// With `earlier` for whatever this leaves open.
    pub fn falling_back_on(mut self, earlier: &Self) -> Self {
        let (input, old) = (&mut self.input, &earlier.input);
        input.encoding = input.encoding.or(old.encoding);
        input.decimal = input.decimal.or(old.decimal);
        input.date_order = input.date_order.or(old.date_order);
        input.sheet = input.sheet.take().or_else(|| old.sheet.clone());
        input.default_demand = input.default_demand.or(old.default_demand);
        input.product_columns = input.product_columns.iter().chain(&old.product_columns).unique().cloned().collect();
        for (&field, old) in &earlier.columns {
            let Headers(headers) = self.columns.entry(field).or_insert_with(|| old.clone());
            if !headers.is_empty() {
                *headers = headers.iter().chain(&old.0).unique().cloned().collect();
            }
        }
        self
    }
}
