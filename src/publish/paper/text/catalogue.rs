//! Which font has a letter. The choice depends on the letter alone, so that pages print as they were measured.

use std::cell::OnceCell;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use fontdb::{Database, FaceInfo, Source, Weight};
use itertools::Itertools;
use rustc_hash::FxHashSet;
use ttf_parser::Face;

use super::typeface::{Typeface, built_in};

pub struct Catalogue {
    paths: Vec<PathBuf>,
    configured: OnceCell<Shelf>,
    system: OnceCell<Shelf>,
}

/// Fonts that are read only as far as they are needed.
struct Shelf {
    database: Database,
    fonts: Vec<Font>,
    /// Positions in `fonts`, the best first: for plain text, and for bold.
    preferred: [Vec<usize>; 2],
}

struct Font {
    info: FaceInfo,
    letters: OnceCell<FxHashSet<u32>>,
    typeface: OnceCell<Option<Arc<Typeface>>>,
}

impl Catalogue {
    pub fn new(paths: &[PathBuf]) -> Self {
        Self { paths: paths.to_vec(), configured: OnceCell::new(), system: OnceCell::new() }
    }

    /// A configured font also takes Hebrew and Arabic over from the built-in one.
    pub fn typeface_for(&self, letter: char, is_bold: bool) -> Option<&Arc<Typeface>> {
        let own = built_in(is_bold);
        if own.has_plainly(letter) {
            return Some(own);
        }
        let configured = self.configured.get_or_init(|| Shelf::of_files(&self.paths));
        configured
            .typeface_for(letter, is_bold)
            .or_else(|| [own, built_in(false)].into_iter().find(|typeface| typeface.has(letter)))
            .or_else(|| self.system.get_or_init(Shelf::of_the_system).typeface_for(letter, is_bold))
    }
}

pub fn is_font(path: &Path) -> bool {
    !Shelf::of_files(&[path.to_owned()]).fonts.is_empty()
}

impl Shelf {
    /// Passes over a file that cannot be read.
    fn of_files(paths: &[PathBuf]) -> Self {
        let mut database = Database::new();
        for path in paths {
            database.load_font_source(Source::File(path.clone()));
        }
        Self::new(database, |_| ())
    }

    fn of_the_system() -> Self {
        let mut database = Database::new();
        database.load_system_fonts();
        Self::new(database, |info| (info.monospaced, info.index, info.post_script_name.clone()))
    }

    /// `rank` decides between fonts that suit equally well.
    fn new<Rank: Ord>(database: Database, rank: impl Fn(&FaceInfo) -> Rank) -> Self {
        let font = |info: &FaceInfo| Font { info: info.clone(), letters: OnceCell::new(), typeface: OnceCell::new() };
        let fonts = database.faces().map(font).collect_vec();
        let preferred = [Weight::NORMAL, Weight::BOLD].map(|weight| {
            let key = |&at: &usize| {
                let info = &fonts[at].info;
                let is_slanted = info.style != fontdb::Style::Normal;
                (is_slanted, info.post_script_name.contains("Serif"), info.weight.0.abs_diff(weight.0), rank(info))
            };
            (0..fonts.len()).sorted_by_cached_key(key).collect()
        });
        Self { database, fonts, preferred }
    }

    fn typeface_for(&self, letter: char, is_bold: bool) -> Option<&Arc<Typeface>> {
        let fonts = self.preferred[usize::from(is_bold)].iter().map(|&at| &self.fonts[at]);
        fonts.filter(|font| self.letters_of(font).contains(&letter.into())).find_map(|font| self.typeface_of(font))
    }

    fn letters_of<'f>(&self, font: &'f Font) -> &'f FxHashSet<u32> {
        font.letters
            .get_or_init(|| self.database.with_face_data(font.info.id, letters_in).flatten().unwrap_or_default())
    }

    fn typeface_of<'f>(&self, font: &'f Font) -> Option<&'f Arc<Typeface>> {
        let read = |data: &[u8], index| Typeface::new(&font.info.post_script_name, Arc::new(data.to_vec()), index);
        font.typeface.get_or_init(|| self.database.with_face_data(font.info.id, read).flatten().map(Arc::new)).as_ref()
    }
}

/// `None` for a font that has pictures in place of outlines, as those of emoji do.
fn letters_in(data: &[u8], index: u32) -> Option<FxHashSet<u32>> {
    let face = Face::parse(data, index).ok()?;
    let tables = face.tables();
    if tables.colr.is_some() || (tables.glyf.is_none() && tables.cff.is_none()) {
        return None;
    }
    let mut letters = FxHashSet::default();
    for map in tables.cmap?.subtables.into_iter().filter(|map| map.is_unicode()) {
        map.codepoints(|letter| letters.extend(map.glyph_index(letter).filter(|id| id.0 != 0).map(|_| letter)));
    }
    Some(letters)
}
