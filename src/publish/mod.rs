//! A plan as files: CSV for Excel, PDF for the dock and the cab, HTML for the dispatcher, JSON for scripts.
//! Rendering is pure; whoever asks for it decides how the bytes reach the disk.

mod changes;
mod csv;
mod document;
mod file_names;
pub mod geo;
mod job_document;
mod overview;
mod paper;
mod report;
pub mod side_jobs;
mod sketch;
mod summary;
mod tables;
mod version;
mod words;

#[cfg(test)]
mod tests;

use std::path::PathBuf;

use anyhow::Result;

pub use self::csv::{Value, table};
pub use document::{PlanDocument, Provenance, TripView};
pub use file_names::FileNames;
pub use job_document::{HaulDocument, JobHeader, ShuttleDocument};
pub use paper::cover::Cover;
pub use paper::{Booklet, EDITION, Leaflet, unprintable};
pub use version::{PlanVersion, Status};

/// Within a plan folder.
pub const SUBFOLDERS: [&str; 2] = ["sheets", "gpx"];

/// By path within the plan folder.
type Files = Vec<(PathBuf, Vec<u8>)>;

pub struct Rendered {
    pub files: Files,
    /// The pages of the two PDFs, for printing some of them.
    pub cards: Booklet,
    pub dock: Booklet,
}

impl PlanDocument<'_> {
    pub fn render(&self) -> Result<Rendered> {
        // The cards are about half of the work.
        let (cards, others) = std::thread::scope(|scope| {
            let cards = scope.spawn(|| with_pdf(paper::cards(self)));
            let others = self.render_all_but_cards();
            (cards.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)), others)
        });
        let ((cards, cards_pdf), (dock, mut files)) = (cards?, others?);
        // The summary is last, so that whoever sees it finds the rest.
        files.extend([("cards.pdf".into(), cards_pdf), ("summary.json".into(), summary::json(self)?)]);
        Ok(Rendered { files, cards, dock })
    }

    fn render_all_but_cards(&self) -> Result<(Booklet, Files)> {
        let (mut files, (dock, dock_pdf)) = (tables::all(self)?, with_pdf(paper::dock_sheets(self))?);
        files.extend(geo::all(self)?);
        files.extend([("dock.pdf".into(), dock_pdf), ("report.html".into(), report::html(self)?.into_bytes())]);
        Ok((dock, files))
    }
}

fn with_pdf(booklet: Booklet) -> Result<(Booklet, Vec<u8>)> {
    booklet.to_pdf().map(|pdf| (booklet, pdf))
}
