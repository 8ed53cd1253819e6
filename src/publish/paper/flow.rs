//! Filling pages from the top down. A table's header is repeated on each page, and a row is divided
//! only if it is taller than a page.

use std::collections::VecDeque;

use super::mark::{At, Mark};
use super::text::{Fonts, Style};

pub const MARGIN: f32 = 36.0;
/// Below the heading.
const TOP: f32 = MARGIN + 46.0;
const PADDING: f32 = 4.0;
/// The side of a QR code, whose modules are then over half a millimetre.
const CODE: f32 = 44.0;
/// Four modules.
const CODE_BORDER: f32 = 6.0;
const HEADER: Style = Style::bold(9.0);

/// Paragraphs, one under the other.
pub type Cell = Vec<(Style, String)>;
type Lines<'t> = VecDeque<(Style, &'t str)>;

#[derive(Clone, Copy)]
pub struct Column {
    pub title: &'static str,
    /// 0 takes what the others leave.
    pub width: f32,
    /// The height of a box to write in, if the column has one.
    pub blank: Option<f32>,
}

impl Column {
    pub const fn text(title: &'static str, width: f32) -> Self {
        Self { title, width, blank: None }
    }

    pub const fn blank(title: &'static str, width: f32, height: f32) -> Self {
        Self { title, width, blank: Some(height) }
    }
}

/// A row with more than its cells.
#[derive(Default)]
pub struct Row<'c> {
    /// They fill the columns from the left.
    pub cells: &'c [Cell],
    /// For a QR code in the last column.
    pub code: Option<String>,
    /// Below the cells, across all columns but the first and the code's.
    pub footnote: Option<(Style, String)>,
}

impl Row<'_> {
    pub const CODE_COLUMN: f32 = CODE + 2.0 * CODE_BORDER;
}

pub struct Flow<'f> {
    pub size: At,
    pub fonts: &'f Fonts,
    pages: Vec<Vec<Mark>>,
    /// How far down the present page is filled.
    pub y: f32,
    /// Of the table being written, each with its left edge.
    columns: Vec<(f32, Column)>,
}

impl<'f> Flow<'f> {
    pub fn new(size: At, fonts: &'f Fonts) -> Self {
        Self { size, fonts, pages: vec![Vec::new()], y: TOP, columns: Vec::new() }
    }

    pub fn finish(self) -> Vec<Vec<Mark>> {
        self.pages
    }

    pub fn width(&self) -> f32 {
        self.size[0] - 2.0 * MARGIN
    }

    fn room(&self) -> f32 {
        self.size[1] - MARGIN - self.y
    }

    pub fn mark(&mut self, mark: Mark) {
        self.pages.last_mut().expect("there is a page").push(mark);
    }

    pub fn text(&mut self, at: At, style: Style, text: impl Into<String>) {
        let text = text.into();
        if !text.is_empty() {
            self.mark(Mark::Text { at, style, text });
        }
    }

    pub fn centred(&mut self, [x, y]: At, style: Style, text: &str) {
        self.text([x - self.fonts.width(style, text) / 2.0, y + 0.36 * style.size], style, text);
    }

    /// Turns the page unless `height` fits.
    pub fn need(&mut self, height: f32) {
        if height > self.room() {
            self.pages.push(Vec::new());
            self.y = TOP;
            self.header_row();
        }
    }

    pub fn paragraph(&mut self, style: Style, text: &str, width: f32) {
        for line in self.fonts.wrap(style, text, width) {
            self.need(style.line_height());
            self.text([MARGIN, self.y + style.size], style, line);
            self.y += style.line_height();
        }
    }

    /// Ends any table, and keeps the title with the `following` height.
    pub fn section(&mut self, title: &str, following: f32) {
        self.columns.clear();
        self.y += 10.0;
        self.need(18.0 + following);
        self.paragraph(Style::bold(12.0), title, self.width());
        self.y += 3.0;
    }

    pub fn table(&mut self, columns: &[Column]) {
        let rest = self.width() - columns.iter().map(|column| column.width).sum::<f32>();
        let placed = columns.iter().scan(MARGIN, |left, &column| {
            let width = if column.width == 0.0 { rest } else { column.width };
            *left += width;
            Some((*left - width, Column { width, ..column }))
        });
        self.columns = placed.collect();
        self.header_row();
    }

    fn header_row(&mut self) {
        if self.columns.iter().any(|(_, column)| !column.title.is_empty()) {
            self.mark(Mark::Box { at: [MARGIN, self.y], size: [self.width(), 15.0], grey: 230 });
            for (left, column) in self.columns.clone() {
                self.text([left + PADDING, self.y + 10.8], HEADER, column.title);
            }
            self.y += 15.0;
        }
    }

    /// One line across the table.
    pub fn band(&mut self, text: &str) {
        const STYLE: Style = Style::bold(10.5);
        self.need(20.0);
        self.text([MARGIN + PADDING, self.y + 14.0], STYLE, self.fonts.clip(STYLE, text, self.width() - 2.0 * PADDING));
        self.y += 20.0;
        self.rule();
    }

    pub fn row(&mut self, cells: &[Cell]) {
        self.add(Row { cells, ..Row::default() });
    }

    pub fn add(&mut self, Row { cells, code, footnote }: Row) {
        let columns = cells.iter().zip(&self.columns);
        let mut wrapped: Vec<_> = columns.map(|(cell, (_, column))| self.wrap(cell, column.width)).collect();
        let indent = self.columns[0].1.width;
        let [code_width, mut code_height] =
            if code.is_some() { [Row::CODE_COLUMN, Row::CODE_COLUMN - 2.0 * PADDING] } else { [0.0; 2] };
        let mut footnote = self.wrap(footnote.as_slice(), self.width() - indent - code_width);
        let blanks = self.columns.iter().filter_map(|(_, column)| column.blank);
        let mut least = blanks.fold(0.0, f32::max) + if footnote.is_empty() { 0.0 } else { 2.0 };
        let height = (wrapped.iter().map(height_of).fold(least, f32::max) + height_of(&footnote)).max(code_height);
        let fits_a_page = height < self.size[1] - TOP - MARGIN - 40.0;
        self.need(2.0 * PADDING + if fits_a_page { height } else { 60.0 });
        self.blanks_and_code(code);
        loop {
            let top = self.y;
            let poured = wrapped.iter_mut().enumerate().map(|(column, lines)| self.pour(column, lines));
            self.y += poured.fold(least, f32::max);
            if wrapped.iter().all(VecDeque::is_empty) {
                self.y += self.pour(1, &mut footnote);
                if footnote.is_empty() {
                    self.y = self.y.max(top + code_height) + 2.0 * PADDING;
                    return self.rule();
                }
            }
            (least, code_height) = (0.0, 0.0);
            self.need(f32::INFINITY);
        }
    }

    fn wrap<'t>(&self, cell: &'t [(Style, String)], width: f32) -> Lines<'t> {
        let lines = |(style, text): &'t (Style, String)| {
            self.fonts.wrap(*style, text, width - 2.0 * PADDING).into_iter().map(|line| (*style, line))
        };
        cell.iter().flat_map(lines).collect()
    }

    fn blanks_and_code(&mut self, code: Option<String>) {
        for (left, column) in self.columns.clone() {
            if let Some(height) = column.blank {
                let size = [column.width - 2.0 * PADDING, height];
                self.mark(Mark::Box { at: [left + PADDING, self.y + PADDING], size, grey: 255 });
            }
        }
        if let Some(text) = code {
            let at = [MARGIN + self.width() - CODE_BORDER - CODE, self.y + CODE_BORDER];
            self.mark(Mark::QrCode { at, side: CODE, text });
        }
    }

    /// Writes as many lines as fit on this page, and returns their height.
    fn pour(&mut self, column: usize, lines: &mut Lines) -> f32 {
        let mut used = 0.0;
        while let Some(&(style, line)) =
            lines.front().filter(|(style, _)| used + style.line_height() <= self.room() - PADDING)
        {
            self.text([self.columns[column].0 + PADDING, self.y + PADDING + used + 0.92 * style.size], style, line);
            used += style.line_height();
            lines.pop_front();
        }
        used
    }

    fn rule(&mut self) {
        self.mark(Mark::Line { through: vec![[MARGIN, self.y], [MARGIN + self.width(), self.y]], width: 0.5 });
    }
}

fn height_of(lines: &Lines) -> f32 {
    lines.iter().map(|(style, _)| style.line_height()).sum()
}
