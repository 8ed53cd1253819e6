//! Marks to PDF.

use anyhow::{Context, Result, anyhow};
use krilla::Document;
use krilla::color::luma;
use krilla::geom::{PathBuilder, Point};
use krilla::metadata::Metadata;
use krilla::page::PageSettings;
use krilla::paint::{Fill, LineJoin, Stroke};
use krilla::surface::Surface;
use krilla::text::{Font, GlyphId, KrillaGlyph};

use super::Booklet;
use super::flow::MARGIN;
use super::font::{Style, TYPEFACES};
use super::mark::{At, Mark};

impl Booklet {
    pub fn to_pdf(&self) -> Result<Vec<u8>> {
        let fonts: Option<Vec<Font>> = TYPEFACES.iter().map(|typeface| Font::new(typeface.data.into(), 0)).collect();
        let fonts = fonts.context("the built-in font cannot be read")?;
        let settings = PageSettings::from_wh(self.page_size[0], self.page_size[1]).context("the page has no size")?;
        let mut document = Document::new();
        document.set_metadata(Metadata::new().title(self.title.clone()).creator("drayman".to_owned()));
        // A PDF must have a page.
        let notice = vec![Mark::Text {
            at: [MARGIN, 2.0 * MARGIN],
            style: Style::bold(12.0),
            text: format!("{}: no trips", self.title),
        }];
        for marks in
            self.leaflets.iter().flat_map(|leaflet| &leaflet.pages).chain(self.leaflets.is_empty().then_some(&notice))
        {
            let mut page = document.start_page_with(settings.clone());
            let mut surface = page.surface();
            marks.iter().for_each(|mark| draw(&mut surface, mark, &fonts));
        }
        document.finish().map_err(|error| anyhow!("cannot make the PDF: {error:?}"))
    }
}

fn draw(surface: &mut Surface, mark: &Mark, fonts: &[Font]) {
    match *mark {
        Mark::Text { at: [x, y], style, ref text } => {
            let (weight, text) = (usize::from(style.bold), text.replace('\u{a0}', " "));
            let glyphs = text.char_indices().map(|(at, c)| {
                let glyph = TYPEFACES[weight].glyph(c);
                KrillaGlyph::new(
                    GlyphId::new(glyph.id.into()),
                    glyph.advance,
                    0.0,
                    0.0,
                    0.0,
                    at..at + c.len_utf8(),
                    None,
                )
            });
            ink(surface, Some(0), None);
            surface.draw_glyphs(
                Point::from_xy(x, y),
                &glyphs.collect::<Vec<_>>(),
                fonts[weight].clone(),
                &text,
                style.size,
                false,
            );
        }
        Mark::Line { ref through, width } => {
            ink(surface, None, Some(width));
            trace(surface, through, false);
        }
        Mark::Box { at: [x, y], size: [width, height], grey } => {
            ink(surface, Some(grey), Some(0.6));
            trace(surface, &[[x, y], [x + width, y], [x + width, y + height], [x, y + height]], true);
        }
    }
}

fn ink(surface: &mut Surface, grey: Option<u8>, line_width: Option<f32>) {
    surface.set_fill(grey.map(|grey| Fill { paint: luma::Color::new(grey).into(), ..Fill::default() }));
    surface.set_stroke(line_width.map(|width| Stroke {
        paint: luma::Color::new(0).into(),
        width,
        line_join: LineJoin::Round,
        ..Stroke::default()
    }));
}

fn trace(surface: &mut Surface, points: &[At], closed: bool) {
    let mut path = PathBuilder::new();
    for (index, &[x, y]) in points.iter().enumerate() {
        if index == 0 { path.move_to(x, y) } else { path.line_to(x, y) }
    }
    if closed {
        path.close();
    }
    if let Some(path) = path.finish() {
        surface.draw_path(&path);
    }
}
