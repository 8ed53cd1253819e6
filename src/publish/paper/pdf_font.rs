//! The glyphs of a typeface that one PDF uses, embedded in it so that it prints and can be searched anywhere.

use std::io::Write;
use std::sync::Arc;

use anyhow::{Context, Result};
use flate2::Compression;
use flate2::write::ZlibEncoder;
use pdf_writer::types::{CidFontType, FontFlags, SystemInfo, UnicodeCmap};
use pdf_writer::{Filter, Finish, Name, Pdf, Rect, Ref, Str};
use rustc_hash::FxHashMap;
use subsetter::GlyphRemapper;
use ttf_parser::GlyphId;

use super::text::{Glyph, Typeface};

const IDENTITY: SystemInfo = SystemInfo { registry: Str(b"Adobe"), ordering: Str(b"Identity"), supplement: 0 };
/// PDF gives a font's metrics in thousandths of its size.
pub const EM: f32 = 1000.0;
/// The width of a stem. A descriptor must have one, but only a reader that lacks the font uses it.
const STEM: f32 = 80.0;

/// Each glyph gets a code of two bytes when it is first used. One that stands for several letters, as � does, gets a
/// code for each, so that they can still be copied.
pub struct EmbeddedFont {
    pub typeface: Arc<Typeface>,
    pub id: Ref,
    /// If so, a code is the glyph's position in the subset, and no glyph can have two.
    has_cff_outlines: bool,
    /// By code. Code 0 is for a glyph that gets none.
    coded: Vec<Coded>,
    codes_by_glyph: FxHashMap<u16, Vec<u16>>,
}

struct Coded {
    glyph: u16,
    /// As a share of the font size.
    width: f32,
    letters: String,
}

impl EmbeddedFont {
    pub fn new(typeface: Arc<Typeface>, id: Ref) -> Self {
        let has_cff_outlines = typeface.face().tables().glyf.is_none();
        let coded = vec![Coded { glyph: 0, width: 0.0, letters: String::new() }];
        Self { typeface, id, has_cff_outlines, coded, codes_by_glyph: FxHashMap::from_iter([(0, vec![0])]) }
    }

    /// With how far a reader moves on after it.
    pub fn encode(&mut self, glyph: &Glyph) -> (u16, f32) {
        let letters = if glyph.letters == "\u{a0}" { " " } else { glyph.letters };
        let codes = self.codes_by_glyph.entry(glyph.id).or_default();
        let known =
            codes.iter().copied().find(|&code| self.has_cff_outlines || self.coded[code as usize].letters == letters);
        let code = known.or_else(|| {
            let code = u16::try_from(self.coded.len()).ok()?;
            let units = self.typeface.face().glyph_hor_advance(GlyphId(glyph.id)).unwrap_or_default();
            let width = f32::from(units) / self.typeface.units_per_em;
            self.coded.push(Coded { glyph: glyph.id, width, letters: letters.to_owned() });
            codes.push(code);
            Some(code)
        });
        let code = code.unwrap_or_default();
        (code, self.coded[code as usize].width)
    }

    /// As a composite font, with the glyphs encoded so far.
    pub fn write(self, pdf: &mut Pdf, ids: &mut Ref) -> Result<()> {
        let [descendant, descriptor, file, to_letters] = [(); 4].map(|()| ids.bump());
        let name = self.subset_name();
        let name = Name(name.as_bytes());

        let mut used = GlyphRemapper::new();
        let glyph_map: Vec<u8> = self.coded.iter().flat_map(|coded| used.remap(coded.glyph).to_be_bytes()).collect();
        let to_glyph = (!self.has_cff_outlines).then(|| ids.bump());
        if let Some(to_glyph) = to_glyph {
            pdf.stream(to_glyph, &glyph_map);
        }
        self.write_file(pdf, file, &used)?;

        let mut font = pdf.type0_font(self.id);
        font.base_font(name)
            .encoding_predefined(Name(b"Identity-H"))
            .descendant_font(descendant)
            .to_unicode(to_letters);
        font.finish();
        let mut font = pdf.cid_font(descendant);
        match to_glyph {
            Some(to_glyph) => font.subtype(CidFontType::Type2).cid_to_gid_map_stream(to_glyph),
            None => font.subtype(CidFontType::Type0),
        };
        font.base_font(name).system_info(IDENTITY).font_descriptor(descriptor);
        font.widths().consecutive(0, self.coded.iter().map(|coded| coded.width * EM));
        font.finish();
        self.write_descriptor(pdf, descriptor, name, file);

        let mut letter_map = UnicodeCmap::<u16>::new(Name(b"Custom"), IDENTITY);
        for (code, coded) in (0..=u16::MAX).zip(&self.coded).filter(|(_, coded)| !coded.letters.is_empty()) {
            letter_map.pair_with_multiple(code, coded.letters.chars());
        }
        pdf.cmap(to_letters, &letter_map.finish());
        Ok(())
    }

    fn write_file(&self, pdf: &mut Pdf, id: Ref, used: &GlyphRemapper) -> Result<()> {
        let Typeface { name, index, .. } = &*self.typeface;
        let subset = subsetter::subset(self.typeface.data(), *index, used)
            .with_context(|| format!("the font {name} cannot be embedded; name another in fonts under [output]"))?;
        let packed = deflate(&subset)?;
        let mut stream = pdf.stream(id, &packed);
        stream.filter(Filter::FlateDecode);
        match self.has_cff_outlines {
            true => stream.pair(Name(b"Subtype"), Name(b"OpenType")),
            false => stream.pair(Name(b"Length1"), subset.len() as i32),
        };
        Ok(())
    }

    fn write_descriptor(&self, pdf: &mut Pdf, id: Ref, name: Name, file: Ref) {
        let face = self.typeface.face();
        let scaled = |units: i16| f32::from(units) * EM / self.typeface.units_per_em;
        let bounds = face.global_bounding_box();
        let mut descriptor = pdf.font_descriptor(id);
        descriptor
            .name(name)
            .flags(FontFlags::SYMBOLIC)
            .bbox(Rect::new(scaled(bounds.x_min), scaled(bounds.y_min), scaled(bounds.x_max), scaled(bounds.y_max)))
            .italic_angle(0.0)
            .ascent(scaled(face.ascender()))
            .descent(scaled(face.descender()))
            .cap_height(scaled(face.capital_height().unwrap_or(face.ascender())))
            .stem_v(STEM);
        match self.has_cff_outlines {
            true => descriptor.font_file3(file),
            false => descriptor.font_file2(file),
        };
    }

    /// Six capitals tell one subset from another, so that a printer never mixes up those of two jobs.
    fn subset_name(&self) -> String {
        let glyphs: Vec<u8> = self.coded.iter().flat_map(|coded| coded.glyph.to_be_bytes()).collect();
        let checksum = crc32fast::hash(&glyphs);
        let tag: String = (0..6).map(|place| char::from(b'A' + (checksum / 26_u32.pow(place) % 26) as u8)).collect();
        format!("{tag}+{}", self.typeface.name)
    }
}

pub fn deflate(bytes: &[u8]) -> Result<Vec<u8>> {
    let mut encoder = ZlibEncoder::new(Vec::new(), Compression::default());
    encoder.write_all(bytes)?;
    Ok(encoder.finish()?)
}
