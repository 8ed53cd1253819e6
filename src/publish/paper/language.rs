//! The words on cards and dock sheets. Each language is a file in `languages`; `en.toml` says what its keys mean.

use std::fmt::Display;
use std::sync::OnceLock;

use chrono::{Datelike, NaiveDate};
use serde::Deserialize;
use strum::EnumCount;

use crate::config::{DecimalMark, Language};
use crate::publish::version::{PlanVersion, Status};

/// A text with names in braces, such as `trip {trip}`.
#[derive(Deserialize)]
pub struct Phrase(String);

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Words {
    weekdays: [String; 7],
    months: [String; 12],
    date: Phrase,
    date_without_year: Phrase,
    decimal: DecimalMark,
    and: String,
    pub crates: String,
    pub heading: HeadingWords,
    pub trip: TripWords,
    pub card: CardWords,
    pub breaks: BreakWords,
    pub handling: HandlingWords,
    pub sketch: SketchWords,
    pub dock: DockWords,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct HeadingWords {
    pub driver: Phrase,
    pub trip: Phrase,
    pub page: Phrase,
    draft: Phrase,
    r#final: Phrase,
    pub draft_warning: String,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct TripWords {
    pub at_depot: Phrase,
    pub dock: Phrase,
    pub breach: Phrase,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct CardWords {
    pub title: String,
    pub load: Phrase,
    pub preloaded: String,
    pub leave: Phrase,
    pub back: Phrase,
    pub end: Phrase,
    pub off: Phrase,
    pub one_stop: Phrase,
    pub stops: Phrase,
    pub out: Phrase,
    pub empties_expected: Phrase,
    pub last_trip: String,
    pub next_trip: Phrase,
    pub leave_straight: Phrase,
    pub leave_to_load: Phrase,
    pub loading: Phrase,
    pub arrive: String,
    pub customer: String,
    pub navigate: String,
    pub deliver: String,
    pub empties: String,
    pub actual: String,
    pub signature: String,
    pub wait: Phrase,
    pub late: Phrase,
    pub found: Phrase,
    pub found_between: Phrase,
    pub only_street: String,
    pub only_postcode: String,
    pub phone: Phrase,
    pub first: String,
    pub last: String,
    pub carried_over: Phrase,
    pub order: Phrase,
    pub part: Phrase,
    pub totals: Phrase,
    pub called_off: String,
    pub duty_ends: String,
    pub ends_at: Phrase,
    pub back_at: Phrase,
    pub depot: String,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct BreakWords {
    pub r#break: Phrase,
    pub before_leaving: String,
    pub on_arrival: Phrase,
    pub before_driving_on: String,
    pub at_depot: String,
    pub on_the_way: Phrase,
    pub on_the_way_back: String,
    pub stop_driving: Phrase,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct HandlingWords {
    pub lanes: String,
    pub set_aside: Phrase,
    pub unload: Phrase,
    pub stow: Phrase,
    pub stow_all: Phrase,
    pub from_lane: Phrase,
    pub into_lane: Phrase,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct SketchWords {
    pub north_up: String,
    pub depot: String,
    pub start: String,
    pub end: String,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct DockWords {
    pub title: String,
    pub day_before: String,
    pub load_by: Phrase,
    pub load_between: Phrase,
    pub nothing: String,
    pub pick: String,
    pub from_above: String,
    pub cab: String,
    pub lane_number: Phrase,
    pub load_in_order: String,
    pub quantity: String,
    pub product: String,
    pub step: String,
    pub lane: String,
    pub stop: String,
    pub order: String,
    pub customer: String,
    pub any_of: Phrase,
}

fn file_of(language: Language) -> &'static str {
    match language {
        Language::En => include_str!("languages/en.toml"),
        Language::De => include_str!("languages/de.toml"),
        Language::Fr => include_str!("languages/fr.toml"),
        Language::Es => include_str!("languages/es.toml"),
        Language::Nl => include_str!("languages/nl.toml"),
        Language::It => include_str!("languages/it.toml"),
        Language::Pl => include_str!("languages/pl.toml"),
        Language::Pt => include_str!("languages/pt.toml"),
    }
}

impl Words {
    pub fn of(language: Language) -> &'static Self {
        static READ: [OnceLock<Words>; Language::COUNT] = [const { OnceLock::new() }; Language::COUNT];
        READ[language as usize].get_or_init(|| toml::from_str(file_of(language)).expect("a test reads each language"))
    }

    pub fn number(&self, number: impl Display) -> String {
        self.decimal.spell(number)
    }

    pub fn date(&self, date: NaiveDate) -> String {
        self.date_as(&self.date, date)
    }

    pub fn date_without_year(&self, date: NaiveDate) -> String {
        self.date_as(&self.date_without_year, date)
    }

    pub fn revision(&self, version: PlanVersion) -> String {
        let phrase = if version.status == Status::Draft { &self.heading.draft } else { &self.heading.r#final };
        phrase.with("revision", version.revision)
    }

    /// "a, b and c".
    pub fn list(&self, items: &[String]) -> String {
        match items {
            [others @ .., last] if !others.is_empty() => format!("{} {} {last}", others.join(", "), self.and),
            _ => items.concat(),
        }
    }

    fn date_as(&self, phrase: &Phrase, date: NaiveDate) -> String {
        let weekday = &self.weekdays[date.weekday().num_days_from_monday() as usize];
        let month = &self.months[date.month0() as usize];
        phrase.with_all(&[("weekday", weekday), ("day", &date.day()), ("month", month), ("year", &date.year())])
    }
}

impl Phrase {
    pub fn with(&self, name: &str, value: impl Display) -> String {
        self.with_all(&[(name, &value)])
    }

    /// In one pass, so that braces in a user's text stay text.
    pub fn with_all(&self, values: &[(&str, &dyn Display)]) -> String {
        let fill = |piece: &str| match piece.split_once('}') {
            Some((name, rest)) => {
                let (_, value) = values.iter().find(|(own, _)| *own == name).expect("each name has a value");
                format!("{value}{rest}")
            }
            None => piece.to_owned(),
        };
        self.0.split('{').map(fill).collect()
    }
}

#[cfg(test)]
mod tests {
    use itertools::Itertools;
    use strum::IntoEnumIterator;
    use toml::{Table, Value};

    use super::*;

    /// Each key, with the names in its braces.
    fn names(table: &Table) -> Vec<String> {
        let of_entry = |(key, value): (&String, &Value)| match value {
            Value::Table(inner) => names(inner),
            Value::String(text) => {
                let names = text.split('{').skip(1).map(|piece| piece.split_once('}').unwrap().0);
                vec![format!("{key}: {}", names.sorted().join(" "))]
            }
            _ => Vec::new(),
        };
        table.iter().flat_map(of_entry).sorted().collect()
    }

    #[test]
    fn each_language_has_every_phrase_with_the_same_blanks_and_says_who_translated_it() {
        let english = names(&file_of(Language::En).parse().unwrap());
        for language in Language::iter().skip(1) {
            assert_eq!(names(&file_of(language).parse().unwrap()), english, "{language:?}");
            assert!(file_of(language).lines().next().unwrap().contains("Model-translated"));
            assert_eq!(Words::of(language).number(1.5), "1,5");
        }
    }

    #[test]
    fn braces_in_a_value_stay_text() {
        assert_eq!(Phrase("{a} or {b}".to_owned()).with_all(&[("a", &"{b}"), ("b", &"}{")]), "{b} or }{");
    }
}
