//! The keys and sections of a VRPLIB file. Each is taken out as it is read.

use std::collections::BTreeMap;

use super::line::Line;
use crate::intake::fault::Fault;

/// A key's line, cut down to its value, and a section's lines.
pub(super) struct Entry<'a> {
    pub head: Line<'a>,
    pub rows: Vec<Line<'a>>,
}

pub(super) struct Entries<'a> {
    file: &'a str,
    pub by_key: BTreeMap<String, Entry<'a>>,
}

impl<'a> Entries<'a> {
    pub fn split(file: &'a str, lines: &[Line<'a>]) -> Result<Self, Fault> {
        let mut by_key = BTreeMap::new();
        let lines = &lines[..lines.iter().position(|line| line.text == "EOF").unwrap_or(lines.len())];
        for block in lines.chunk_by(|_, next| !next.text.starts_with(char::is_alphabetic)) {
            let (key, value) = block[0].text.split_once(':').unwrap_or((block[0].text, ""));
            let key = key.trim().to_uppercase();
            if !key.starts_with(char::is_alphabetic) || !key.chars().all(|c| c.is_ascii_alphanumeric() || c == '_') {
                return Err(block[0].fault("this is neither a VRPLIB nor a Solomon file"));
            }
            if block.len() > 1 && !key.ends_with("_SECTION") {
                return Err(block[1].fault("this line belongs to no section"));
            }
            let entry = Entry { head: Line { text: value.trim(), ..block[0] }, rows: block[1..].to_vec() };
            if key != "COMMENT" && by_key.insert(key.clone(), entry).is_some() {
                return Err(block[0].fault(format!("{key} is given twice")));
            }
        }
        Ok(Self { file, by_key })
    }

    pub fn missing(&self, key: &str) -> Fault {
        Fault::in_file(self.file, format!("{key} is missing"))
    }

    pub fn only(&mut self, key: &str, supported: &[&str]) -> Result<(), Fault> {
        match self.by_key.remove(key) {
            Some(Entry { head, .. }) if !supported.contains(&head.text) => {
                Err(head.fault(format!("{key} {} is not supported", head.text)))
            }
            _ => Ok(()),
        }
    }

    pub fn count(&mut self, key: &str) -> Result<Option<usize>, Fault> {
        Ok(self.for_all(key, 1, |line, [value]| line.count(value))?.pop())
    }

    /// A key's one value, `size` times; nothing if the key is absent.
    pub fn for_all<T: Clone>(
        &mut self,
        key: &str,
        size: usize,
        read: impl Fn(&Line, [f64; 1]) -> Result<T, Fault>,
    ) -> Result<Vec<T>, Fault> {
        let Some(Entry { head, .. }) = self.by_key.remove(key) else { return Ok(Vec::new()) };
        let value = head.numbers()?.try_into().map_err(|_| head.fault(format!("{key} takes one number")))?;
        Ok(vec![read(&head, value)?; size])
    }

    /// A value for each of `size` rows; nothing if the section is absent.
    pub fn section<T, const WIDTH: usize>(
        &mut self,
        key: &str,
        size: usize,
        read: impl Fn(&Line, [f64; WIDTH]) -> Result<T, Fault>,
    ) -> Result<Vec<T>, Fault> {
        let Some(entry) = self.by_key.remove(key) else { return Ok(Vec::new()) };
        let row = |(line, values): (Line, Vec<f64>)| {
            read(&line, values.try_into().map_err(|_| line.fault(format!("{key} takes {} numbers a line", WIDTH + 1)))?)
        };
        entry.numbered_rows(size)?.into_iter().map(row).collect()
    }
}

impl<'a> Entry<'a> {
    /// The rows without their numbers, which must run from 1 to `size`.
    pub fn numbered_rows(&self, size: usize) -> Result<Vec<(Line<'a>, Vec<f64>)>, Fault> {
        if self.rows.len() != size {
            return Err(self.head.fault(format!("this section has {} lines, not {size}", self.rows.len())));
        }
        let row = |(line, expected): (&Line<'a>, u32)| match line.numbers()?.split_first() {
            Some((&number, values)) if number == f64::from(expected) => Ok((*line, values.to_vec())),
            _ => Err(line.fault(format!("expected this line to begin with {expected}"))),
        };
        self.rows.iter().zip(1..).map(row).collect()
    }
}
