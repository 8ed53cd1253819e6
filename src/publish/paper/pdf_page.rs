//! Marks as the pages of a PDF. Marks count down from a page's top, and PDF up from its bottom.

use std::sync::Arc;

use anyhow::{Result, anyhow};
use fast_qr::{ECL, QRBuilder};
use itertools::Itertools;
use pdf_writer::types::{LineCapStyle, LineJoinStyle};
use pdf_writer::{Content, Filter, Finish, Name, Pdf, Rect, Ref, Str};

use super::mark::{At, Mark};
use super::pdf_font::{EM, EmbeddedFont, deflate};
use super::text::{Fonts, Glyph, Run, Style};

const BOX_OUTLINE: f32 = 0.6;

pub struct PageWriter<'a> {
    pdf: &'a mut Pdf,
    ids: &'a mut Ref,
    fonts: &'a Fonts,
    width: f32,
    height: f32,
    embedded: Vec<EmbeddedFont>,
    /// Of the page being written.
    content: Content,
    images: Vec<Ref>,
}

impl<'a> PageWriter<'a> {
    pub fn new(pdf: &'a mut Pdf, ids: &'a mut Ref, fonts: &'a Fonts, [width, height]: At) -> Self {
        Self { pdf, ids, fonts, width, height, embedded: Vec::new(), content: Content::new(), images: Vec::new() }
    }

    pub fn write(&mut self, marks: &[Mark], page_tree: Ref) -> Result<Ref> {
        self.content.set_line_join(LineJoinStyle::RoundJoin);
        marks.iter().try_for_each(|mark| self.draw(mark))?;
        let (id, content_id) = (self.ids.bump(), self.ids.bump());
        let content = std::mem::replace(&mut self.content, Content::new()).finish();
        self.pdf.stream(content_id, &deflate(&content)?).filter(Filter::FlateDecode);
        let media_box = Rect::new(0.0, 0.0, self.width, self.height);
        let mut page = self.pdf.page(id);
        let mut resources = page.parent(page_tree).media_box(media_box).contents(content_id).resources();
        let mut fonts = resources.fonts();
        for font in &self.embedded {
            fonts.pair(Name(name_of(font.id).as_bytes()), font.id);
        }
        fonts.finish();
        let mut images = resources.x_objects();
        for image in self.images.drain(..) {
            images.pair(Name(name_of(image).as_bytes()), image);
        }
        Ok(id)
    }

    pub fn finish(self) -> Result<()> {
        self.embedded.into_iter().try_for_each(|font| font.write(self.pdf, self.ids))
    }

    fn draw(&mut self, mark: &Mark) -> Result<()> {
        match *mark {
            Mark::Text { at: [x, y], style, ref text } => {
                self.content.begin_text().next_line(x, self.height - y);
                self.fonts.shape(style, text).iter().for_each(|run| self.show(run, style));
                self.content.end_text();
            }
            Mark::Line { ref through, width } => {
                self.content.set_line_width(width);
                self.stroke(through);
            }
            Mark::Box { at: [x, y], size: [width, height], grey } => {
                self.content.save_state().set_line_width(BOX_OUTLINE).set_fill_gray(f32::from(grey) / 255.0);
                self.content.rect(x, self.height - y, width, -height).fill_nonzero_and_stroke().restore_state();
            }
            Mark::Streets { at: [x, y], size: [across, down], ref lines, width, grey } => {
                self.content.save_state().rect(x, self.height - y, across, -down).clip_nonzero().end_path();
                self.content.set_line_width(width).set_line_cap(LineCapStyle::RoundCap);
                self.content.set_stroke_gray(f32::from(grey) / 255.0);
                lines.iter().for_each(|line| self.stroke(line));
                self.content.restore_state();
            }
            Mark::QrCode { at: [x, y], side, ref text } => {
                let image = self.qr_image(text)?;
                self.content.save_state().transform([side, 0.0, 0.0, side, x, self.height - y - side]);
                self.content.x_object(Name(name_of(image).as_bytes())).restore_state();
            }
        }
        Ok(())
    }

    fn stroke(&mut self, points: &[At]) {
        let [[x, y], rest @ ..] = points else { return };
        self.content.move_to(*x, self.height - y);
        for [x, y] in rest {
            self.content.line_to(*x, self.height - y);
        }
        self.content.stroke();
    }

    fn show(&mut self, run: &Run, style: Style) {
        let known = self.embedded.iter().position(|font| Arc::ptr_eq(&font.typeface, &run.typeface));
        let at = known.unwrap_or_else(|| {
            self.embedded.push(EmbeddedFont::new(Arc::clone(&run.typeface), self.ids.bump()));
            self.embedded.len() - 1
        });
        let font = &mut self.embedded[at];
        self.content.set_font(Name(name_of(font.id).as_bytes()), style.size);
        for glyphs in run.glyphs.chunk_by(|a, b| a.offset[1] == b.offset[1]) {
            let rise = glyphs[0].offset[1] * style.size;
            if rise != 0.0 {
                self.content.set_rise(rise);
            }
            show_level(&mut self.content, font, glyphs);
            if rise != 0.0 {
                self.content.set_rise(0.0);
            }
        }
    }

    /// A stencil with one bit for each module, which is a twentieth of the size of its squares.
    fn qr_image(&mut self, text: &str) -> Result<Ref> {
        let code =
            QRBuilder::new(text).ecl(ECL::L).build().map_err(|error| anyhow!("no QR code for {text}: {error}"))?;
        let bytes = code.data[..code.size * code.size].chunks(code.size).flat_map(|row| row.chunks(8)).map(|modules| {
            modules
                .iter()
                .enumerate()
                .fold(u8::MAX, |byte, (nth, module)| byte ^ (u8::from(module.value()) << (7 - nth)))
        });
        let (id, side, bytes) = (self.ids.bump(), code.size as i32, bytes.collect_vec());
        self.pdf.image_xobject(id, &bytes).width(side).height(side).bits_per_component(1).image_mask(true);
        self.images.push(id);
        Ok(id)
    }
}

/// Shows glyphs that share a baseline. A reader moves on by each one's own width, so any other place is an adjustment.
fn show_level(content: &mut Content, font: &mut EmbeddedFont, glyphs: &[Glyph]) {
    let mut positioned = content.show_positioned();
    let mut items = positioned.items();
    let mut codes = Vec::new();
    for glyph in glyphs {
        let (code, width) = font.encode(glyph);
        let (before, after) = (glyph.offset[0], glyph.advance - width - glyph.offset[0]);
        if before != 0.0 {
            items.show(Str(&std::mem::take(&mut codes))).adjust(-before * EM);
        }
        codes.extend(code.to_be_bytes());
        if after != 0.0 {
            items.show(Str(&std::mem::take(&mut codes))).adjust(-after * EM);
        }
    }
    items.show(Str(&codes));
}

/// Among a page's resources.
fn name_of(id: Ref) -> String {
    format!("R{}", id.get())
}
