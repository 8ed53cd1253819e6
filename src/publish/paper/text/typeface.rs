//! One font file. DejaVu is built in, so a PC with no fonts prints Latin, Greek, Cyrillic, Hebrew and Arabic.

use std::sync::{Arc, LazyLock};

use ttf_parser::{Face, GlyphId};
use unicode_bidi::{BidiClass, bidi_class};

/// Letters below this have their metrics in a table; the few others are looked up.
const TABULATED: u32 = 0x530;
/// Latin, Greek, Cyrillic and Armenian lie before it.
const FIRST_HEBREW: char = '\u{590}';

pub type Bytes = Arc<dyn AsRef<[u8]> + Send + Sync>;

pub struct Typeface {
    /// As PostScript knows it.
    pub name: String,
    bytes: Bytes,
    /// Within a collection of fonts.
    pub index: u32,
    pub for_shaping: harfrust::Font,
    pub units_per_em: f32,
    tabulated: Vec<Option<Nominal>>,
}

/// A letter's glyph where it stands alone.
#[derive(Clone, Copy, Default)]
pub struct Nominal {
    pub id: u16,
    /// As a share of the font size.
    pub advance: f32,
}

pub fn built_in(is_bold: bool) -> &'static Arc<Typeface> {
    static BOTH: LazyLock<[Arc<Typeface>; 2]> = LazyLock::new(|| {
        [
            ("DejaVuSansCondensed", dejavu::sans_condensed::regular()),
            ("DejaVuSansCondensed-Bold", dejavu::sans_condensed::bold()),
        ]
        .map(|(name, bytes)| Arc::new(Typeface::new(name, Arc::new(bytes), 0).expect("the built-in font is sound")))
    });
    &BOTH[usize::from(is_bold)]
}

impl Typeface {
    /// `None` unless a PDF can hold it.
    pub fn new(name: &str, bytes: Bytes, index: u32) -> Option<Self> {
        let data = (*bytes).as_ref();
        let face = Face::parse(data, index).ok()?;
        subsetter::subset(data, index, &subsetter::GlyphRemapper::new()).ok()?;
        Some(Self {
            name: name.chars().filter(|&c| c.is_ascii_alphanumeric() || c == '-').collect(),
            index,
            for_shaping: harfrust::Font::new(Arc::clone(&bytes), index)?,
            units_per_em: face.units_per_em().into(),
            tabulated: (0..TABULATED).filter_map(char::from_u32).map(|letter| look_up(&face, letter)).collect(),
            bytes,
        })
    }

    pub fn data(&self) -> &[u8] {
        (*self.bytes).as_ref()
    }

    pub fn face(&self) -> Face<'_> {
        Face::parse(self.data(), self.index).expect("it has been parsed before")
    }

    pub fn has(&self, letter: char) -> bool {
        self.find(letter).is_some()
    }

    /// Whether it has the letter, and that needs no shaping.
    pub fn has_plainly(&self, letter: char) -> bool {
        use BidiClass::{AL, AN, NSM, R};
        let is_simple = || !matches!(bidi_class(letter), R | AL | AN | NSM) && !is_invisible(letter);
        (letter < FIRST_HEBREW || is_simple()) && self.has(letter)
    }

    pub fn prints_plainly(&self, text: &str) -> bool {
        text.chars().all(|letter| self.has_plainly(letter))
    }

    /// That of � if it lacks the letter.
    pub fn nominal(&self, letter: char) -> Nominal {
        self.find(letter).or_else(|| self.find(char::REPLACEMENT_CHARACTER)).unwrap_or_default()
    }

    fn find(&self, letter: char) -> Option<Nominal> {
        self.tabulated.get(letter as usize).copied().unwrap_or_else(|| look_up(&self.face(), letter))
    }
}

/// Joiners, marks of direction, and selectors of a letter's variant.
pub fn is_invisible(letter: char) -> bool {
    matches!(letter, '\u{200b}'..='\u{200f}' | '\u{202a}'..='\u{202e}' | '\u{2060}'..='\u{2069}' | '\u{fe00}'..='\u{fe0f}')
        || ('\u{e0100}'..='\u{e01ef}').contains(&letter)
}

fn look_up(face: &Face, letter: char) -> Option<Nominal> {
    let id = face.glyph_index(if letter == '\u{a0}' { ' ' } else { letter }).filter(|&id| id != GlyphId(0))?;
    let advance = f32::from(face.glyph_hor_advance(id).unwrap_or_default()) / f32::from(face.units_per_em());
    Some(Nominal { id: id.0, advance })
}
