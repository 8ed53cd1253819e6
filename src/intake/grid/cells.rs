//! Rows of tidy text cells, and the limits on their size.

use std::ops::RangeInclusive;

pub const MOST_BYTES: u64 = 64 << 20;
const MOST_CELLS: usize = 12_000_000;
const LONGEST_CELL: usize = 4000;

#[derive(Clone, Copy, Debug)]
pub struct Limits {
    pub rows: usize,
    pub columns: usize,
}

#[derive(Clone, Debug)]
pub enum Origin {
    Text { encoding: &'static str, guessed: bool, separator: char },
    Sheet { name: String, is_hidden: bool },
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Kind {
    #[default]
    Text,
    /// A workbook's own number, date or time, written in one fixed way whatever the file's habits.
    Typed,
    /// A formula that was saved without its value.
    Uncalculated,
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Cell<'a> {
    pub text: &'a str,
    pub kind: Kind,
}

/// Cells of one column that show one value.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Merge {
    pub column: usize,
    pub first_line: usize,
    pub last_line: usize,
}

/// All text lies in one buffer, since a matrix has millions of cells. Empty rows are left out.
#[derive(Debug)]
pub struct Grid {
    pub origin: Origin,
    /// Why a sheet could not be read to its end. That matters only if it is the one that is wanted.
    pub fault: Option<String>,
    /// What a person may see in it, and its cells do not say.
    pub caveat: Option<String>,
    text: String,
    /// Where each cell ends in `text`.
    ends: Vec<u32>,
    kinds: Vec<Kind>,
    /// Each row's line in the file, and where its cells end.
    rows: Vec<(u32, u32)>,
    /// Both are sorted.
    pub(super) merges: Vec<Merge>,
    pub(super) hidden_lines: Vec<RangeInclusive<usize>>,
    limits: Limits,
}

/// For a grid, and for all sheets of a workbook together.
pub(super) fn check_contents(cells: usize, text_bytes: usize) -> Result<(), String> {
    if cells > MOST_CELLS || text_bytes as u64 > 2 * MOST_BYTES {
        return Err(format!(
            "there is more in the cells than the limit of {MOST_CELLS} cells or {} MB",
            MOST_BYTES >> 19
        ));
    }
    Ok(())
}

/// As Excel names it, from a row and a column that count from 0.
pub(super) fn cell_name(row: usize, column: usize) -> String {
    let places = std::iter::successors(Some(column), |rest| (rest / 26).checked_sub(1));
    let letters: Vec<char> = places.map(|place| char::from(b'A' + (place % 26) as u8)).collect();
    format!("{}{}", letters.iter().rev().collect::<String>(), row + 1)
}

impl Grid {
    pub(super) fn new(origin: Origin, limits: Limits) -> Self {
        Self {
            origin,
            fault: None,
            caveat: None,
            text: String::new(),
            ends: Vec::new(),
            kinds: Vec::new(),
            rows: Vec::new(),
            merges: Vec::new(),
            hidden_lines: Vec::new(),
            limits,
        }
    }

    pub(super) fn push_row<'a>(&mut self, line: usize, cells: impl Iterator<Item = Cell<'a>>) -> Result<(), String> {
        let (first, length) = (self.ends.len(), self.text.len());
        for (column, cell) in cells.enumerate() {
            if cell.text.len() > LONGEST_CELL && cell.text.chars().count() > LONGEST_CELL {
                return Err(format!("a cell is longer than the limit of {LONGEST_CELL} characters"));
            }
            if column < self.limits.columns {
                push_tidy(&mut self.text, cell.text);
                self.ends.push(self.text.len() as u32);
                self.kinds.push(cell.kind);
            } else if !cell.text.trim().is_empty() {
                return Err(format!("there are more columns than the limit of {}", self.limits.columns));
            }
        }
        if self.text.len() == length {
            self.ends.truncate(first);
            self.kinds.truncate(first);
            return Ok(());
        }
        self.rows.push((line as u32, self.ends.len() as u32));
        if self.rows.len() > self.limits.rows {
            return Err(format!("there are more rows than the limit of {}", self.limits.rows));
        }
        check_contents(self.ends.len(), self.text.len())
    }

    /// Empty for a text file.
    pub fn sheet_name(&self) -> &str {
        if let Origin::Sheet { name, .. } = &self.origin { name } else { "" }
    }

    pub fn is_hidden(&self, row: usize) -> bool {
        let line = self.line(row);
        let started = self.hidden_lines.partition_point(|hidden| *hidden.start() <= line);
        self.hidden_lines[..started].last().is_some_and(|hidden| hidden.contains(&line))
    }

    /// The row above whose value a cell shows, if it is merged with one.
    pub fn merged_with(&self, row: usize, column: usize) -> Option<usize> {
        let line = self.line(row);
        let started = self.merges.partition_point(|merge| (merge.column, merge.first_line) < (column, line));
        let merge = self.merges[..started].last().filter(|merge| merge.column == column && line <= merge.last_line)?;
        self.rows.binary_search_by_key(&merge.first_line, |&(line, _)| line as usize).ok()
    }

    /// What a person sees in a cell.
    pub fn shown(&self, row: usize, column: usize) -> Cell<'_> {
        self.cell(self.merged_with(row, column).unwrap_or(row), column)
    }

    pub fn len(&self) -> usize {
        self.rows.len()
    }

    pub fn line(&self, row: usize) -> usize {
        self.rows[row].0 as usize
    }

    fn span(&self, row: usize) -> std::ops::Range<usize> {
        row.checked_sub(1).map_or(0, |above| self.rows[above].1 as usize)..self.rows[row].1 as usize
    }

    pub fn cells(&self, row: usize) -> impl ExactSizeIterator<Item = Cell<'_>> {
        self.span(row).map(|index| self.cell_at(index))
    }

    pub fn texts(&self, row: usize) -> Vec<&str> {
        self.cells(row).map(|cell| cell.text).collect()
    }

    /// The cells that hold anything, with their columns.
    pub fn filled(&self, row: usize) -> impl Iterator<Item = (usize, &str)> {
        self.cells(row).map(|cell| cell.text).enumerate().filter(|(_, text)| !text.is_empty())
    }

    /// Empty beyond the row's end.
    pub fn cell(&self, row: usize, column: usize) -> Cell<'_> {
        self.span(row).nth(column).map(|index| self.cell_at(index)).unwrap_or_default()
    }

    fn cell_at(&self, index: usize) -> Cell<'_> {
        let start = index.checked_sub(1).map_or(0, |before| self.ends[before]);
        Cell { text: &self.text[start as usize..self.ends[index] as usize], kind: self.kinds[index] }
    }
}

/// Single spaces between words and no invisible characters, so that text is safe on one line of a card or a log.
fn push_tidy(buffer: &mut String, text: &str) {
    // Exports write ="007" to make Excel keep the zeros.
    let quoted = text.trim().strip_prefix("=\"").and_then(|rest| rest.strip_suffix('"'));
    let unquoted = quoted.map(|quoted| quoted.replace("\"\"", "\""));
    let text = unquoted.as_deref().unwrap_or(text);
    if text.bytes().all(|byte| byte.is_ascii_graphic()) {
        return buffer.push_str(text);
    }
    // Two numbers on two lines are not one with a space between its thousands.
    if text.contains('\n') && text.bytes().all(|byte| byte.is_ascii_digit() || byte.is_ascii_whitespace()) {
        return buffer.push_str(&text.split_whitespace().collect::<Vec<_>>().join(" / "));
    }
    let is_invisible = |c: &char| matches!(c, '\u{ad}' | '\u{200b}' | '\u{200e}' | '\u{200f}' | '\u{202a}'..='\u{202e}' | '\u{2060}'..='\u{2069}');
    let (start, mut gap) = (buffer.len(), false);
    for c in unicode_normalization::UnicodeNormalization::nfc(text.chars().filter(|c| !is_invisible(c))) {
        if c.is_whitespace() || c.is_control() {
            gap = buffer.len() > start;
        } else {
            buffer.extend(std::mem::take(&mut gap).then_some(' '));
            buffer.push(c);
        }
    }
}
