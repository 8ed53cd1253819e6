//! Whether the values under a header make sense for a column.

use super::layout::Holds;
use crate::config::{Config, Field};
use crate::intake::grid::{Cell, Grid};
use crate::intake::notation::{
    NumberStyle, TimeStyle, degrees, is_date, length_of_time, pair_of_degrees, split_date, split_unit, yes_or_no,
};
use crate::intake::vocabulary::{Unit, Word};
use crate::model::{ANYWHERE, Depot, Place, Sequence};

/// A column is judged by this many values, from at most ten times as many rows.
const SAMPLE: usize = 100;

/// The ids that a column of depots or places may have.
pub fn bases_for(field: Field, depot: &Depot) -> Vec<String> {
    let bases = depot.bases().filter(|base| base.is_depot || field != Field::Depot).map(|base| base.id);
    bases.chain((field == Field::End).then(|| ANYWHERE.to_owned())).collect()
}

pub struct Values<'a> {
    pub texts: Vec<&'a str>,
    config: &'a Config,
}

impl<'a> Values<'a> {
    pub fn below(grid: &'a Grid, row: usize, column: usize, config: &'a Config) -> Self {
        let cells = (row + 1..grid.len()).take(10 * SAMPLE).map(|below| grid.cell(below, column));
        let is_a_value =
            |text: &&str| !matches!(*text, "" | "-" | "NULL" | "null") && *text != grid.cell(row, column).text;
        Self { texts: cells.map(|Cell { text, .. }| text).filter(is_a_value).take(SAMPLE).collect(), config }
    }

    /// Whether any has the shape of such a column's, so that the others are slips. An empty column may be any.
    pub fn may_be(&self, field: Field, holds: Holds) -> bool {
        let has_shape = |text: &&str| match holds {
            Holds::Windows if Field::WEEKDAYS.contains(&field) => self.reads_as(text, field, holds),
            _ if matches!(field, Field::Depot | Field::Start | Field::End) => {
                bases_for(field, &self.config.depot()).iter().any(|id| id.to_lowercase() == text.to_lowercase())
            }
            _ if field == Field::Sequence => Sequence::named(text).is_some(),
            Holds::Location | Holds::Flag | Holds::Id | Holds::Label => self.reads_as(text, field, holds),
            Holds::Time if matches!(field, Field::From2 | Field::To2) => {
                self.reads_as(text, field, holds) || is_number(text)
            }
            Holds::Time => self.reads_as(text, field, holds) || is_number(text) || text.contains(':'),
            // It is used only where it cancels, which a sample cannot tell.
            Holds::Status => true,
            _ if holds.is_numeric() => self.reads_as(text, field, holds) || is_number(split_unit(text).0),
            _ => self.reads_as(text, field, holds) || text.contains(|c: char| c.is_ascii_digit()),
        };
        let has_effect = match field {
            Field::Goods => !self.config.depot().apart.is_empty(),
            _ => true,
        };
        has_effect && (self.texts.is_empty() || self.texts.iter().any(has_shape))
    }

    /// Whether nearly all are such a column's.
    pub fn are(&self, field: Field, holds: Holds) -> bool {
        self.nearly_all(|text| self.reads_as(text, field, holds) && self.is_likely(text, field))
    }

    pub fn nearly_all(&self, holds: impl Fn(&str) -> bool) -> bool {
        4 * self.texts.iter().filter(|text| holds(text)).count() > 3 * self.texts.len()
    }

    /// Such as 220.06, which is hardly a count.
    pub fn look_like_prices(&self) -> bool {
        self.texts
            .iter()
            .any(|text| text.rsplit_once(['.', ',']).is_some_and(|(_, cents)| cents.len() == 2 && cents != "00"))
    }

    pub fn look_like_counts(&self) -> bool {
        self.texts.iter().all(|text| text.len() < 3 || text.parse::<u8>().is_ok())
    }

    /// Many decimals, and all close together.
    pub fn look_like_degrees(&self) -> bool {
        let Some(middle) = self.median().filter(|middle| middle.abs() <= 180.0 && self.texts.len() > 2) else {
            return false;
        };
        let is_fine = |text: &str| text.split_once(['.', ',']).is_some_and(|(_, decimals)| decimals.len() > 3);
        self.nearly_all(|text| is_fine(text) && degrees(text).is_ok_and(|own| (own - middle).abs() < 1.0))
    }

    /// The middle one, in degrees.
    pub fn median(&self) -> Option<f64> {
        let mut numbers: Vec<f64> = self.texts.iter().filter_map(|text| degrees(text).ok()).collect();
        numbers.sort_by(f64::total_cmp);
        numbers.get(numbers.len() / 2).copied()
    }

    fn reads_as(&self, text: &str, field: Field, holds: Holds) -> bool {
        let times = || TimeStyle::of([].into_iter(), self.config.input.times, self.config.depot().hours);
        match holds {
            Holds::Id | Holds::Label | Holds::Status => true,
            Holds::Degrees => degrees(text).is_ok(),
            Holds::Location => pair_of_degrees(text).is_ok(),
            Holds::Time => split_date(text).is_some() || times().read(text).is_ok(),
            Holds::Windows if Word::Closed.is(text) => Field::WEEKDAYS.contains(&field),
            Holds::Windows => split_date(text).is_some() || times().read_windows(text).is_ok(),
            Holds::Date => is_date(text),
            Holds::Flag => yes_or_no(text).is_ok(),
            Holds::Minutes | Holds::Hours if length_of_time(text).is_some() => true,
            _ => {
                let (number, unit) = split_unit(text);
                is_number(number)
                    && (unit.is_empty() || Unit::named(unit).is_some_and(|unit| holds.takes(unit.measure)))
            }
        }
    }

    fn is_likely(&self, text: &str, field: Field) -> bool {
        let is_near = |centre: f64| degrees(text).is_ok_and(|own| (own - centre).abs() < 5.0 && own.fract() != 0.0);
        match (field, self.config.depot().place) {
            (Field::Lat, Place::Globe { lat, .. }) => is_near(lat),
            (Field::Lon, Place::Globe { lon, .. }) => is_near(lon),
            (Field::Lat | Field::Lon, _) => false,
            (Field::Name | Field::Address | Field::Street | Field::Town, _) => {
                text.contains(char::is_alphabetic) && pair_of_degrees(text).is_err()
            }
            (Field::Housenumber, _) => text.starts_with(|c: char| c.is_ascii_digit()) && text.len() < 10,
            _ => true,
        }
    }
}

/// With either decimal mark.
pub fn is_number(text: &str) -> bool {
    text.contains(|c: char| c.is_ascii_digit()) && NumberStyle::is_number(text)
}
