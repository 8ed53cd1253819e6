//! The letters of a typeface that one PDF uses, embedded in it so that it prints and can be searched anywhere.

use std::io::Write;

use anyhow::{Context, Result};
use flate2::Compression;
use flate2::write::ZlibEncoder;
use pdf_writer::types::{CidFontType, FontFlags, SystemInfo, UnicodeCmap};
use pdf_writer::{Filter, Finish, Name, Pdf, Rect, Ref, Str};
use rustc_hash::FxHashMap;
use subsetter::GlyphRemapper;

use super::font::Typeface;

const IDENTITY: SystemInfo = SystemInfo { registry: Str(b"Adobe"), ordering: Str(b"Identity"), supplement: 0 };
/// PDF gives a font's metrics in thousandths of its size.
const EM: f32 = 1000.0;
/// The width of a stem. A descriptor must have one, but only a reader that lacks the font uses it.
const STEM: f32 = 80.0;

/// Each letter gets a code of two bytes when it is first used. Letters that the typeface lacks share a
/// glyph, but keep their own codes, so that they can still be copied.
pub struct EmbeddedFont {
    typeface: &'static Typeface,
    id: Ref,
    /// By code. Code 0 is for a letter that gets none.
    letters: Vec<char>,
    codes: FxHashMap<char, u16>,
}

impl EmbeddedFont {
    pub fn new(typeface: &'static Typeface, id: Ref) -> Self {
        Self { typeface, id, letters: vec![char::REPLACEMENT_CHARACTER], codes: FxHashMap::default() }
    }

    pub fn id(&self) -> Ref {
        self.id
    }

    pub fn encode(&mut self, text: &str) -> Vec<u8> {
        let letters = text.chars().map(|letter| if letter == '\u{a0}' { ' ' } else { letter });
        letters.flat_map(|letter| self.code_of(letter).to_be_bytes()).collect()
    }

    fn code_of(&mut self, letter: char) -> u16 {
        *self.codes.entry(letter).or_insert_with(|| {
            u16::try_from(self.letters.len()).inspect(|_| self.letters.push(letter)).unwrap_or_default()
        })
    }

    /// As a composite font, with the glyphs of the letters encoded so far.
    pub fn write(self, pdf: &mut Pdf, ids: &mut Ref) -> Result<()> {
        let [descendant, descriptor, file, to_glyph, to_letter] = [(); 5].map(|()| ids.bump());
        let name = self.subset_name();
        let name = Name(name.as_bytes());
        let glyphs = || self.letters.iter().map(|&letter| self.typeface.glyph(letter));

        let mut font = pdf.type0_font(self.id);
        font.base_font(name).encoding_predefined(Name(b"Identity-H")).descendant_font(descendant).to_unicode(to_letter);
        font.finish();
        let mut font = pdf.cid_font(descendant);
        font.subtype(CidFontType::Type2).base_font(name).system_info(IDENTITY);
        font.font_descriptor(descriptor).cid_to_gid_map_stream(to_glyph);
        font.widths().consecutive(0, glyphs().map(|glyph| glyph.advance * EM));
        font.finish();
        self.write_descriptor(pdf, descriptor, name, file);

        let mut used = GlyphRemapper::new();
        let glyph_map: Vec<u8> = glyphs().flat_map(|glyph| used.remap(glyph.id).to_be_bytes()).collect();
        pdf.stream(to_glyph, &glyph_map);
        let subset = subsetter::subset(self.typeface.data, 0, &used).context("the built-in font cannot be embedded")?;
        pdf.stream(file, &deflate(&subset)?).filter(Filter::FlateDecode).pair(Name(b"Length1"), subset.len() as i32);

        let mut letter_map = UnicodeCmap::<u16>::new(Name(b"Custom"), IDENTITY);
        for (code, &letter) in (0..=u16::MAX).zip(&self.letters) {
            letter_map.pair(code, letter);
        }
        pdf.cmap(to_letter, &letter_map.finish());
        Ok(())
    }

    fn write_descriptor(&self, pdf: &mut Pdf, id: Ref, name: Name, file: Ref) {
        let face = &self.typeface.face;
        let scaled = |units: i16| f32::from(units) * EM / f32::from(face.units_per_em());
        let bounds = face.global_bounding_box();
        pdf.font_descriptor(id)
            .name(name)
            .flags(FontFlags::SYMBOLIC)
            .bbox(Rect::new(scaled(bounds.x_min), scaled(bounds.y_min), scaled(bounds.x_max), scaled(bounds.y_max)))
            .italic_angle(0.0)
            .ascent(scaled(face.ascender()))
            .descent(scaled(face.descender()))
            .cap_height(scaled(face.capital_height().unwrap_or(face.ascender())))
            .stem_v(STEM)
            .font_file2(file);
    }

    /// Six capitals tell one subset from another, so that a printer never mixes up those of two jobs.
    fn subset_name(&self) -> String {
        let checksum = crc32fast::hash(String::from_iter(&self.letters).as_bytes());
        let tag: String = (0..6).map(|place| char::from(b'A' + (checksum / 26_u32.pow(place) % 26) as u8)).collect();
        format!("{tag}+{}", self.typeface.name)
    }
}

pub fn deflate(bytes: &[u8]) -> Result<Vec<u8>> {
    let mut encoder = ZlibEncoder::new(Vec::new(), Compression::default());
    encoder.write_all(bytes)?;
    Ok(encoder.finish()?)
}
