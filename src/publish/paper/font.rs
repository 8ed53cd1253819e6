//! Measuring and breaking text. The font is built in, so a PC with none installed prints Latin, Greek and Cyrillic.

use std::sync::LazyLock;

use serde::{Deserialize, Serialize};
use ttf_parser::Face;

/// Letters below this have their metrics in a table; the few others are looked up.
const TABULATED: u32 = 0x530;

pub struct Typeface {
    /// As PostScript knows it.
    pub name: &'static str,
    pub data: &'static [u8],
    pub face: Face<'static>,
    common: Vec<Glyph>,
}

#[derive(Clone, Copy)]
pub struct Glyph {
    pub id: u16,
    /// As a share of the font size.
    pub advance: f32,
}

pub static TYPEFACES: LazyLock<[Typeface; 2]> = LazyLock::new(|| {
    [
        Typeface::new("DejaVuSansCondensed", dejavu::sans_condensed::regular()),
        Typeface::new("DejaVuSansCondensed-Bold", dejavu::sans_condensed::bold()),
    ]
});

impl Typeface {
    fn new(name: &'static str, data: &'static [u8]) -> Self {
        let face = Face::parse(data, 0).expect("the built-in font is sound");
        let mut typeface = Self { name, data, face, common: Vec::new() };
        typeface.common = (0..TABULATED).filter_map(char::from_u32).map(|c| typeface.look_up(c)).collect();
        typeface
    }

    pub fn glyph(&self, c: char) -> Glyph {
        self.common.get(c as usize).copied().unwrap_or_else(|| self.look_up(c))
    }

    fn look_up(&self, c: char) -> Glyph {
        let c = if c == '\u{a0}' { ' ' } else { c };
        let id = self.face.glyph_index(c).or(self.face.glyph_index(char::REPLACEMENT_CHARACTER)).unwrap_or_default();
        Glyph {
            id: id.0,
            advance: f32::from(self.face.glyph_hor_advance(id).unwrap_or_default())
                / f32::from(self.face.units_per_em()),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Style {
    pub size: f32,
    pub bold: bool,
}

impl Style {
    pub const fn plain(size: f32) -> Self {
        Self { size, bold: false }
    }

    pub const fn bold(size: f32) -> Self {
        Self { size, bold: true }
    }

    pub fn line_height(self) -> f32 {
        1.22 * self.size
    }

    fn advance(self, c: char) -> f32 {
        self.size * TYPEFACES[usize::from(self.bold)].glyph(c).advance
    }

    pub fn width(self, text: &str) -> f32 {
        text.chars().map(|c| self.advance(c)).sum()
    }

    /// Where the first character that does not fit begins. One always fits.
    fn overflow(self, text: &str, mut room: f32) -> Option<usize> {
        let spills = |&(at, c): &(usize, char)| {
            room -= self.advance(c);
            room < 0.0 && at > 0
        };
        text.char_indices().find(spills).map(|(at, _)| at)
    }

    pub fn clip(self, text: &str, room: f32) -> String {
        let cut = self.overflow(text, room).and(self.overflow(text, room - self.advance('…')));
        cut.map_or_else(|| text.to_owned(), |at| format!("{}…", &text[..at]))
    }

    /// Breaks at spaces, and within a word only if it is longer than a line. No text gives no lines.
    pub fn wrap(self, mut text: &str, room: f32) -> Vec<&str> {
        let mut lines = Vec::new();
        while !text.is_empty() {
            let at_space = |at: usize| {
                if text[at..].starts_with(' ') {
                    at
                } else {
                    text[..at].rfind(' ').filter(|&space| space > 0).unwrap_or(at)
                }
            };
            let (line, rest) = text.split_at(self.overflow(text, room).map_or(text.len(), at_space));
            lines.push(line);
            text = rest.trim_start_matches(' ');
        }
        lines
    }
}
