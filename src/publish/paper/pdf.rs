//! Marks to PDF.

use anyhow::Result;
use pdf_writer::types::LineJoinStyle;
use pdf_writer::{Content, Filter, Finish, Name, Pdf, Rect, Ref, Str, TextStr};

use super::Booklet;
use super::flow::MARGIN;
use super::font::{Style, TYPEFACES};
use super::mark::{At, Mark};
use super::pdf_font::{EmbeddedFont, deflate};

/// By weight, as in [`TYPEFACES`].
const FONT_NAMES: [Name; 2] = [Name(b"plain"), Name(b"bold")];
const BOX_OUTLINE: f32 = 0.6;

impl Booklet {
    pub fn to_pdf(&self) -> Result<Vec<u8>> {
        // A PDF must have a page.
        let text = format!("{}: no trips", self.title);
        let notice = vec![Mark::Text { at: [MARGIN, 2.0 * MARGIN], style: Style::bold(12.0), text }];
        let pages = self.leaflets.iter().flat_map(|leaflet| &leaflet.pages);
        let pages = pages.chain(self.leaflets.is_empty().then_some(&notice));

        let (mut pdf, mut ids) = (Pdf::new(), Ref::new(1));
        let page_tree = ids.bump();
        let mut fonts = TYPEFACES.each_ref().map(|typeface| EmbeddedFont::new(typeface, ids.bump()));
        let [width, height] = self.page_size;
        let mut page_ids = Vec::new();
        for marks in pages {
            let (page_id, content_id) = (ids.bump(), ids.bump());
            let mut canvas = Canvas { content: Content::new(), height, fonts: &mut fonts };
            canvas.content.set_line_join(LineJoinStyle::RoundJoin);
            for mark in marks {
                canvas.draw(mark);
            }
            pdf.stream(content_id, &deflate(&canvas.content.finish())?).filter(Filter::FlateDecode);
            let mut page = pdf.page(page_id);
            page.parent(page_tree).media_box(Rect::new(0.0, 0.0, width, height)).contents(content_id);
            page.resources().fonts().pairs(FONT_NAMES.into_iter().zip(fonts.iter().map(EmbeddedFont::id)));
            page.finish();
            page_ids.push(page_id);
        }
        for font in fonts {
            font.write(&mut pdf, &mut ids)?;
        }
        pdf.pages(page_tree).count(page_ids.len() as i32).kids(page_ids);
        pdf.document_info(ids.bump()).title(TextStr(&self.title)).creator(TextStr("drayman"));
        pdf.catalog(ids.bump()).pages(page_tree);
        Ok(pdf.finish())
    }
}

/// One page. Marks count down from its top, and PDF up from its bottom.
struct Canvas<'a> {
    content: Content,
    height: f32,
    fonts: &'a mut [EmbeddedFont; 2],
}

impl Canvas<'_> {
    fn draw(&mut self, mark: &Mark) {
        match *mark {
            Mark::Text { at: [x, y], style, ref text } => {
                let weight = usize::from(style.bold);
                let codes = self.fonts[weight].encode(text);
                self.content.begin_text().set_font(FONT_NAMES[weight], style.size);
                self.content.next_line(x, self.height - y).show(Str(&codes)).end_text();
            }
            Mark::Line { ref through, width } => self.draw_line(through, width),
            Mark::Box { at: [x, y], size: [width, height], grey } => {
                self.content.save_state().set_line_width(BOX_OUTLINE).set_fill_gray(f32::from(grey) / 255.0);
                self.content.rect(x, self.height - y, width, -height).fill_nonzero_and_stroke().restore_state();
            }
        }
    }

    fn draw_line(&mut self, points: &[At], width: f32) {
        let [[x, y], rest @ ..] = points else { return };
        self.content.set_line_width(width).move_to(*x, self.height - y);
        for [x, y] in rest {
            self.content.line_to(*x, self.height - y);
        }
        self.content.stroke();
    }
}
