//! `[input]`.

use serde::{Deserialize, Serialize};

use super::values;

/// What to assume where a file does not show it.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Input {
    #[serde(deserialize_with = "values::encoding", serialize_with = "values::encoding_name")]
    pub encoding: Option<&'static encoding_rs::Encoding>,
    pub decimal: Option<DecimalMark>,
    pub date_order: Option<DateOrder>,
    pub times: TimeNotation,
    pub sheet: Option<String>,
    /// A place further than this from the depot is taken for a slip.
    #[serde(deserialize_with = "values::amount")]
    pub max_km: f64,
    /// For a list of stops with no quantity column.
    #[serde(deserialize_with = "values::optional_amount")]
    pub default_demand: Option<f64>,
    /// Headers that each hold one product's quantity.
    pub product_columns: Vec<String>,
    /// The customer whose row is no order.
    pub depot_row: Option<String>,
    /// Whether an order with nothing to deliver or collect is left out.
    pub skip_zero: bool,
    /// Whether only the columns' own names and their plain English synonyms are known.
    pub plain_headers: bool,
}

impl Default for Input {
    fn default() -> Self {
        Self {
            encoding: None,
            decimal: None,
            date_order: None,
            times: TimeNotation::Clock,
            sheet: None,
            max_km: 1000.0,
            default_demand: None,
            product_columns: Vec::new(),
            depot_row: None,
            skip_zero: false,
            plain_headers: false,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum DecimalMark {
    #[serde(rename = ".")]
    Point,
    #[serde(rename = ",")]
    Comma,
}

impl DecimalMark {
    pub fn character(self) -> char {
        if self == Self::Point { '.' } else { ',' }
    }

    /// `number` shows with a point.
    pub fn spell(self, number: impl std::fmt::Display) -> String {
        number.to_string().replace('.', &self.character().to_string())
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum DateOrder {
    Dmy,
    Mdy,
}

/// What a bare number means in a column of times.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum TimeNotation {
    /// `8`, `830`, `8.30`, or a fraction of the day.
    Clock,
    /// After midnight.
    Minutes,
    /// `8.5` is half past eight.
    Hours,
    /// After midnight.
    Seconds,
}
