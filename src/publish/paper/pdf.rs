//! A booklet as a PDF file.

use anyhow::Result;
use pdf_writer::{Name, Pdf, Ref, TextStr};

use super::Booklet;
use super::flow::MARGIN;
use super::mark::Mark;
use super::pdf_page::PageWriter;
use super::text::{Fonts, Style};

impl Booklet {
    pub fn to_pdf(&self) -> Result<Vec<u8>> {
        let (mut pdf, mut ids) = (Pdf::new(), Ref::new(1));
        let (page_tree, fonts) = (ids.bump(), Fonts::new(&self.fonts));
        let mut writer = PageWriter::new(&mut pdf, &mut ids, &fonts, self.page_size);
        // A PDF must have a page.
        let text = format!("{}: no trips", self.title);
        let notice = [Mark::Text { at: [MARGIN, 2.0 * MARGIN], style: Style::bold(12.0), text }];
        let sides = if self.leaflets.is_empty() { vec![&notice[..]] } else { self.sides() };
        let pages = sides.into_iter().map(|marks| writer.write(marks, page_tree)).collect::<Result<Vec<_>>>()?;
        writer.finish()?;

        pdf.pages(page_tree).count(pages.len() as i32).kids(pages);
        pdf.document_info(ids.bump()).title(TextStr(&self.title)).creator(TextStr("drayman"));
        let mut catalog = pdf.catalog(ids.bump());
        catalog.pages(page_tree);
        if self.is_duplex {
            catalog.viewer_preferences().pair(Name(b"Duplex"), Name(b"DuplexFlipLongEdge"));
        }
        drop(catalog);
        Ok(pdf.finish())
    }

    /// With a blank one wherever a leaflet would begin on the back of a sheet.
    fn sides(&self) -> Vec<&[Mark]> {
        let mut sides: Vec<&[Mark]> = Vec::new();
        for leaflet in &self.leaflets {
            if self.is_duplex && sides.len() % 2 == 1 {
                sides.push(&[]);
            }
            sides.extend(leaflet.pages.iter().map(Vec::as_slice));
        }
        sides
    }
}
