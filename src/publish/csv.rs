//! CSV that Excel opens well.

use anyhow::Result;

/// How a value is written depends on what it is: a spreadsheet must never take a user's text for a formula.
#[derive(Clone, Default)]
pub enum Value<'a> {
    #[default]
    Blank,
    Text(&'a str),
    /// Text that is put together for this cell.
    Label(String),
    Number(f64),
    Time(Seconds),
    /// drayman's own words, in which a point is a decimal mark.
    Phrase(String),
}

use Value::{Blank, Label, Number, Phrase, Text, Time};

use crate::config::Output;
use crate::model::{Quantity, Seconds};

impl From<Quantity> for Value<'_> {
    fn from(quantity: Quantity) -> Self {
        Number(quantity.to_units())
    }
}

impl From<usize> for Value<'_> {
    fn from(count: usize) -> Self {
        Number(count as f64)
    }
}

pub fn table<'a, const WIDTH: usize>(
    output: &Output,
    header: [&str; WIDTH],
    rows: impl Iterator<Item = [Value<'a>; WIDTH]>,
) -> Result<Vec<u8>> {
    let local = |text: String| output.decimal.spell(text);
    let spell = |value: Value| match value {
        Blank => String::new(),
        Text(text) => guarded(text),
        Label(text) => guarded(&text),
        Number(number) => local(number.to_string()),
        Time(time) => time.clock(),
        Phrase(phrase) => local(phrase),
    };
    let mut builder = csv::WriterBuilder::new();
    let mut writer = builder.delimiter(output.separator as u8).from_writer("\u{feff}".as_bytes().to_vec());
    writer.write_record(header)?;
    for row in rows {
        writer.write_record(row.map(spell))?;
    }
    Ok(writer.into_inner()?)
}

fn guarded(text: &str) -> String {
    if text.starts_with(['=', '+', '-', '@', '\t', '\r']) { format!("'{text}") } else { text.to_owned() }
}
