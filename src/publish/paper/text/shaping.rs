//! From letters to placed glyphs. Most text has one glyph for each letter. Any other is cut into runs of one direction
//! and one font, which HarfRust shapes.

use std::ops::Range;
use std::sync::Arc;

use harfrust::{Buffer, Direction, ShapeOptions, ShaperFont};
use itertools::Itertools;
use unicode_bidi::ParagraphBidiInfo;
use unicode_normalization::char::is_combining_mark;

use super::catalogue::Catalogue;
use super::typeface::{Typeface, built_in, is_invisible};

pub struct Run<'t> {
    pub typeface: Arc<Typeface>,
    pub glyphs: Vec<Glyph<'t>>,
}

/// Lengths are shares of the font size.
pub struct Glyph<'t> {
    pub id: u16,
    pub advance: f32,
    /// To the right, and up.
    pub offset: [f32; 2],
    /// Where its letters begin in the text.
    pub at: usize,
    /// Of several glyphs for the same letters, only one has them.
    pub letters: &'t str,
}

pub fn shape<'t>(catalogue: &Catalogue, is_bold: bool, text: &'t str) -> Vec<Run<'t>> {
    let own = built_in(is_bold);
    if own.prints_plainly(text) {
        return vec![letter_by_letter(own, text, 0..text.len())];
    }
    let (levels, stretches) = ParagraphBidiInfo::new(text, None).visual_runs(0..text.len());
    let mut runs = Vec::new();
    for stretch in stretches {
        let is_right_to_left = levels[stretch.start].is_rtl();
        let mut pieces = by_typeface(catalogue, is_bold, text, stretch);
        if is_right_to_left {
            pieces.reverse();
        }
        runs.extend(pieces.into_iter().map(|(typeface, piece)| {
            let run = typeface.and_then(|typeface| shaped(typeface, text, piece.clone(), is_right_to_left));
            run.unwrap_or_else(|| letter_by_letter(own, text, piece))
        }));
    }
    runs
}

/// With `None` for letters that no font has.
type Piece<'c> = (Option<&'c Arc<Typeface>>, Range<usize>);

fn by_typeface<'c>(catalogue: &'c Catalogue, is_bold: bool, text: &str, stretch: Range<usize>) -> Vec<Piece<'c>> {
    let mut pieces: Vec<Piece> = Vec::new();
    for (offset, letter) in text[stretch.clone()].char_indices() {
        let at = stretch.start + offset;
        let stays_with = |last: &Typeface| is_invisible(letter) || (is_combining_mark(letter) && last.has(letter));
        let last = pieces.last().and_then(|(last, _)| *last).filter(|last| stays_with(last));
        let typeface =
            last.or_else(|| catalogue.typeface_for(if is_invisible(letter) { ' ' } else { letter }, is_bold));
        match pieces.last_mut() {
            Some((last, piece)) if last.map(Arc::as_ptr) == typeface.map(Arc::as_ptr) => piece.end += letter.len_utf8(),
            _ => pieces.push((typeface, at..at + letter.len_utf8())),
        }
    }
    pieces
}

fn letter_by_letter<'t>(typeface: &Arc<Typeface>, text: &'t str, piece: Range<usize>) -> Run<'t> {
    let glyph = |(offset, letter): (usize, char)| {
        let (nominal, at) = (typeface.nominal(letter), piece.start + offset);
        let letters = &text[at..at + letter.len_utf8()];
        Glyph { id: nominal.id, advance: nominal.advance, offset: [0.0; 2], at, letters }
    };
    Run { typeface: Arc::clone(typeface), glyphs: text[piece.clone()].char_indices().map(glyph).collect() }
}

fn shaped<'t>(typeface: &Arc<Typeface>, text: &'t str, piece: Range<usize>, is_right_to_left: bool) -> Option<Run<'t>> {
    let mut buffer = Buffer::new();
    buffer.push_str(&text[piece.clone()]);
    buffer.set_direction(if is_right_to_left { Direction::RightToLeft } else { Direction::LeftToRight });
    buffer.guess_segment_properties();
    harfrust::shape(&ShaperFont::new(&typeface.for_shaping), &mut buffer, ShapeOptions::default()).ok()?;

    let starts = buffer.glyph_infos().iter().map(|info| piece.start + info.cluster as usize).collect_vec();
    let bounds = starts.iter().copied().chain([piece.end]).sorted().dedup().collect_vec();
    let in_ems = |units: i32| units as f32 / typeface.units_per_em;
    let glyph = |(nth, (info, position)): (usize, (&harfrust::GlyphInfo, &harfrust::GlyphPosition))| {
        let at = starts[nth];
        let is_first = nth == 0 || starts[nth - 1] != at;
        let end = if is_first { bounds[bounds.partition_point(|&bound| bound <= at)] } else { at };
        let offset = [position.x_offset, position.y_offset].map(in_ems);
        Glyph { id: info.glyph_id as u16, advance: in_ems(position.x_advance), offset, at, letters: &text[at..end] }
    };
    let glyphs = buffer.glyph_infos().iter().zip(buffer.glyph_positions()).enumerate().map(glyph).collect();
    Some(Run { typeface: Arc::clone(typeface), glyphs })
}
