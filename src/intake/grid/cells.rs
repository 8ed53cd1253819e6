//! Rows of tidy text cells, and the limits on their size.

pub const MOST_BYTES: u64 = 64 << 20;

pub(super) const MOST_COLUMNS: usize = 1000;

const MOST_CELLS: usize = 12_000_000;

const LONGEST_CELL: usize = 4000;

#[derive(Clone, Debug)]
pub enum Origin {
    Text { encoding: &'static str, guessed: bool, separator: char },
    Sheet(String),
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Cell<'a> {
    pub text: &'a str,
    /// A workbook's own number, date or time, written in one fixed way whatever the file's habits.
    pub typed: bool,
}

/// All text lies in one buffer, since a matrix has millions of cells. Empty rows are left out.
#[derive(Debug)]
pub struct Grid {
    pub origin: Origin,
    text: String,
    /// Where each cell ends in `text`.
    ends: Vec<u32>,
    typed: Vec<bool>,
    /// Each row's line in the file, and where its cells end.
    rows: Vec<(u32, u32)>,
    most_rows: usize,
}

impl Grid {
    pub(super) fn new(origin: Origin, most_rows: usize) -> Self {
        Self { origin, text: String::new(), ends: Vec::new(), typed: Vec::new(), rows: Vec::new(), most_rows }
    }

    pub(super) fn push_row<'a>(&mut self, line: usize, cells: impl Iterator<Item = Cell<'a>>) -> Result<(), String> {
        let (first, length) = (self.ends.len(), self.text.len());
        for (column, cell) in cells.enumerate() {
            if cell.text.len() > LONGEST_CELL && cell.text.chars().count() > LONGEST_CELL {
                return Err(format!("a cell is longer than the limit of {LONGEST_CELL} characters"));
            }
            if column < MOST_COLUMNS {
                push_tidy(&mut self.text, cell.text);
                self.ends.push(self.text.len() as u32);
                self.typed.push(cell.typed);
            } else if !cell.text.trim().is_empty() {
                return Err(format!("there are more columns than the limit of {MOST_COLUMNS}"));
            }
        }
        if self.text.len() == length {
            self.ends.truncate(first);
            self.typed.truncate(first);
            return Ok(());
        }
        self.rows.push((line as u32, self.ends.len() as u32));
        if self.rows.len() > self.most_rows {
            Err(format!("there are more rows than the limit of {}", self.most_rows))
        } else if self.ends.len() > MOST_CELLS || self.text.len() as u64 > 2 * MOST_BYTES {
            Err(format!("there is more in the cells than the limit of {MOST_CELLS} cells or {} MB", MOST_BYTES >> 19))
        } else {
            Ok(())
        }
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

    /// Empty beyond the row's end.
    pub fn cell(&self, row: usize, column: usize) -> Cell<'_> {
        self.span(row).nth(column).map(|index| self.cell_at(index)).unwrap_or_default()
    }

    fn cell_at(&self, index: usize) -> Cell<'_> {
        let start = index.checked_sub(1).map_or(0, |before| self.ends[before]);
        Cell { text: &self.text[start as usize..self.ends[index] as usize], typed: self.typed[index] }
    }
}

/// Single spaces between words and no invisible characters, so that text is safe on one line of a card or a log.
fn push_tidy(buffer: &mut String, text: &str) {
    // Exports write ="007" to make Excel keep the zeros.
    let text = text.trim().strip_prefix("=\"").and_then(|rest| rest.strip_suffix('"')).unwrap_or(text);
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
