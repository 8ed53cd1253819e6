//! Readers for single values. Each refuses nonsense while the parser still knows the line.

use chrono_tz::Tz;
use encoding_rs::Encoding;
use serde::de::Error;
use serde::{Deserialize, Deserializer};

use crate::model::Seconds;

pub fn clock<'de, D: Deserializer<'de>>(from: D) -> Result<Seconds, D::Error> {
    let text = match toml::Value::deserialize(from)? {
        toml::Value::String(text) => text,
        other => other.to_string(),
    };
    Seconds::from_clock(&text).ok_or_else(|| Error::custom("expected a time as \"HH:MM\" or \"HH:MM:SS\""))
}

fn between<'de, D: Deserializer<'de>>(from: D, least: f64, most: f64) -> Result<f64, D::Error> {
    let value = Some(f64::deserialize(from)?).filter(|value| (least..=most).contains(value));
    value.ok_or_else(|| Error::custom(format!("expected a number from {least} to {most}")))
}

pub fn amount<'de, D: Deserializer<'de>>(from: D) -> Result<f64, D::Error> {
    between(from, 0.0, 1e6)
}

pub fn minutes<'de, D: Deserializer<'de>>(from: D) -> Result<f64, D::Error> {
    between(from, 0.0, 2880.0)
}

pub fn factor<'de, D: Deserializer<'de>>(from: D) -> Result<f64, D::Error> {
    between(from, 0.01, 10.0)
}

pub fn speed<'de, D: Deserializer<'de>>(from: D) -> Result<f64, D::Error> {
    between(from, 0.1, 10_000.0)
}

pub fn spread<'de, D: Deserializer<'de>>(from: D) -> Result<f64, D::Error> {
    between(from, 0.0, 2.0)
}

pub fn latitude<'de, D: Deserializer<'de>>(from: D) -> Result<Option<f64>, D::Error> {
    between(from, -90.0, 90.0).map(Some)
}

pub fn longitude<'de, D: Deserializer<'de>>(from: D) -> Result<Option<f64>, D::Error> {
    between(from, -180.0, 180.0).map(Some)
}

pub fn coordinate<'de, D: Deserializer<'de>>(from: D) -> Result<Option<f64>, D::Error> {
    between(from, -1e7, 1e7).map(Some)
}

pub fn timezone<'de, D: Deserializer<'de>>(from: D) -> Result<Option<Tz>, D::Error> {
    String::deserialize(from)?
        .parse()
        .map(Some)
        .map_err(|_| Error::custom("expected a time zone such as \"Europe/Paris\""))
}

pub fn encoding<'de, D: Deserializer<'de>>(from: D) -> Result<Option<&'static Encoding>, D::Error> {
    let known = Encoding::for_label_no_replacement(String::deserialize(from)?.as_bytes());
    known.map(Some).ok_or_else(|| Error::custom("expected a code page such as \"windows-1252\""))
}

pub fn separator<'de, D: Deserializer<'de>>(from: D) -> Result<char, D::Error> {
    let known = Some(char::deserialize(from)?).filter(|separator| ",;\t|".contains(*separator));
    known.ok_or_else(|| Error::custom("expected \",\", \";\", \"\\t\" or \"|\""))
}
