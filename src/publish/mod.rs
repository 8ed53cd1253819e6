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
pub use paper::{Booklet, Leaflet, unprintable};
pub use version::{PlanVersion, Status};

/// Within a plan folder.
pub const SUBFOLDERS: [&str; 2] = ["sheets", "gpx"];

pub struct Rendered {
    /// By path within the plan folder.
    pub files: Vec<(PathBuf, Vec<u8>)>,
    /// The pages of the two PDFs, for printing some of them.
    pub cards: Booklet,
    pub dock: Booklet,
}

impl PlanDocument<'_> {
    pub fn render(&self) -> Result<Rendered> {
        let (cards, dock) = (paper::cards(self), paper::dock_sheets(self));
        let (cards_pdf, dock_pdf) = std::thread::scope(|scope| {
            let dock_pdf = scope.spawn(|| dock.to_pdf());
            (cards.to_pdf(), dock_pdf.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)))
        });
        let mut files = tables::all(self)?;
        files.extend(geo::all(self)?);
        files.extend([
            ("cards.pdf".into(), cards_pdf?),
            ("dock.pdf".into(), dock_pdf?),
            ("report.html".into(), report::html(self)?.into_bytes()),
            // Last, so that whoever sees it finds the rest.
            ("summary.json".into(), summary::json(self)?),
        ]);
        Ok(Rendered { files, cards, dock })
    }
}
