//! Measuring and breaking text, in any script.
//!
//! | File | Job |
//! | --- | --- |
//! | `typeface` | One font file, and the two that are built in. |
//! | `catalogue` | Which font has a letter. |
//! | `shaping` | From letters to placed glyphs, from left to right. |

mod catalogue;
mod shaping;
mod typeface;

#[cfg(test)]
mod tests;

use std::path::{Path, PathBuf};

use itertools::{Either, Itertools};
use serde::{Deserialize, Serialize};

pub use shaping::{Glyph, Run};
pub use typeface::Typeface;

use catalogue::Catalogue;
use typeface::built_in;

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
}

/// No file is read until a text needs more than the built-in font.
pub struct Fonts(Catalogue);

impl Fonts {
    pub fn new(configured: &[PathBuf]) -> Self {
        Self(Catalogue::new(configured))
    }

    pub fn is_font(path: &Path) -> bool {
        catalogue::is_font(path)
    }

    /// Whether it would print as �.
    pub fn lacks(&self, letter: char) -> bool {
        !typeface::is_invisible(letter) && self.0.typeface_for(letter, false).is_none()
    }

    /// From left to right.
    pub fn shape<'t>(&self, style: Style, text: &'t str) -> Vec<Run<'t>> {
        shaping::shape(&self.0, style.bold, text)
    }

    pub fn width(&self, style: Style, text: &str) -> f32 {
        self.advances(style, text).map(|(_, advance)| advance).sum()
    }

    pub fn clip(&self, style: Style, text: &str, room: f32) -> String {
        let cut = self.overflow(style, text, room).and(self.overflow(style, text, room - self.width(style, "…")));
        cut.map_or_else(|| text.to_owned(), |at| format!("{}…", &text[..at]))
    }

    /// Breaks at spaces, and within a word only if it is longer than a line. No text gives no lines.
    pub fn wrap<'t>(&self, style: Style, text: &'t str, room: f32) -> Vec<&'t str> {
        let advances = self.advances(style, text).collect_vec();
        let (mut lines, mut start) = (Vec::new(), 0);
        while start < text.len() {
            let ahead = &advances[advances.partition_point(|&(at, _)| at < start)..];
            let at_space = |at: usize| match text[at..].starts_with(' ') {
                true => at,
                false => text[start..at].rfind(' ').filter(|&space| space > 0).map_or(at, |space| start + space),
            };
            let end = first_beyond(ahead.iter().copied(), start, room).map_or(text.len(), at_space);
            lines.push(&text[start..end]);
            start = text.len() - text[end..].trim_start_matches(' ').len();
        }
        lines
    }

    fn overflow(&self, style: Style, text: &str, room: f32) -> Option<usize> {
        first_beyond(self.advances(style, text), 0, room)
    }

    /// In reading order, where each glyph's letters begin and how wide it is.
    fn advances(&self, style: Style, text: &str) -> impl Iterator<Item = (usize, f32)> {
        let typeface = built_in(style.bold);
        let in_ems = if typeface.prints_plainly(text) {
            Either::Left(text.char_indices().map(|(at, letter)| (at, typeface.nominal(letter).advance)))
        } else {
            let glyphs = self.shape(style, text).into_iter().flat_map(|run| run.glyphs);
            Either::Right(glyphs.map(|glyph| (glyph.at, glyph.advance)).sorted_by_key(|&(at, _)| at))
        };
        in_ems.map(move |(at, advance)| (at, style.size * advance))
    }
}

/// Where the first letter that does not fit begins. The one at `start` always fits.
fn first_beyond(mut advances: impl Iterator<Item = (usize, f32)>, start: usize, mut room: f32) -> Option<usize> {
    let spills = |&(at, advance): &(usize, f32)| {
        room -= advance;
        room < 0.0 && at > start
    };
    advances.find(spills).map(|(at, _)| at)
}
