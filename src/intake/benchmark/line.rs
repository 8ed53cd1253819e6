//! The numbers on one line of a benchmark file.

use crate::intake::fault::Fault;
use crate::model::{Load, Place, Quantity, Seconds, Window};
use crate::travel::Rounding;

pub(super) const MOST_NODES: usize = 100_000;

/// Keeps every leg within the 32 bits of a table cell, even in thousandths.
pub(super) const FURTHEST: f64 = 1e6;

pub(super) const LARGEST: f64 = 1e9;

#[derive(Clone, Copy)]
pub(super) struct Line<'a> {
    pub(super) file: &'a str,
    pub(super) number: usize,
    pub(super) text: &'a str,
}

impl Line<'_> {
    pub(super) fn fault(&self, cause: impl Into<String>) -> Fault {
        Fault::on_line(self.file, self.number, cause)
    }

    pub(super) fn numbers(&self) -> Result<Vec<f64>, Fault> {
        let number = |word: &str| word.parse().ok().filter(|value: &f64| value.abs() <= LARGEST);
        let words = self.text.split_whitespace();
        words.map(|word| number(word).ok_or_else(|| self.fault(format!("\"{word}\" is not a usable number")))).collect()
    }

    pub(super) fn amount(&self, value: f64) -> Result<f64, Fault> {
        if value < 0.0 { Err(self.fault(format!("{value} is negative"))) } else { Ok(value) }
    }

    pub(super) fn count(&self, value: f64) -> Result<usize, Fault> {
        let fits = value.fract() == 0.0 && (1.0..=MOST_NODES as f64).contains(&value);
        fits.then_some(value as usize)
            .ok_or_else(|| self.fault(format!("{value} is not a whole number from 1 to {MOST_NODES}")))
    }

    pub(super) fn place(&self, x: f64, y: f64) -> Result<Place, Fault> {
        let near = x.abs().max(y.abs()) <= FURTHEST;
        near.then_some(Place::Plane { x, y }).ok_or_else(|| self.fault(format!("a coordinate is beyond {FURTHEST}")))
    }

    pub(super) fn time(&self, value: f64, rounding: Rounding) -> Result<Seconds, Fault> {
        Ok(Seconds(rounding.ticks(self.amount(value)?)))
    }

    pub(super) fn window(&self, opens: f64, closes: f64, rounding: Rounding) -> Result<Window, Fault> {
        let window = Window { opens: self.time(opens, rounding)?, closes: self.time(closes, rounding)? };
        (opens <= closes).then_some(window).ok_or_else(|| self.fault("the window closes before it opens"))
    }

    pub(super) fn load(&self, units: f64) -> Result<Load, Fault> {
        Ok(Load::of_units(Quantity::from_units(self.amount(units)?)))
    }
}
