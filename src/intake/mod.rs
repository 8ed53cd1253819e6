//! From the bytes that a depot saves to a [`Day`](crate::model::Day). The only room that knows files are messy.
//!
//! Bytes become a grid of cells (`grid`), a grid with a recognised header a [`Table`], and its rows
//! orders, vehicles, edits or legs. An [`OrderBook`] adds order files up, and `day` holds them against the fleet.

mod address;
mod availability;
mod benchmark;
mod book;
mod customers;
mod day;
mod fault;
mod fleet;
#[cfg(any(test, feature = "fuzzing"))]
pub mod fuzzing;
mod grid;
mod idle_terms;
mod matrix;
mod notation;
mod orders;
mod places;
mod routes;
mod side_jobs;
mod standing_files;
mod table;
mod text;
mod vocabulary;

#[cfg(test)]
mod tests;

use std::io::Read;
use std::path::Path;

#[cfg(test)]
pub use address::tests::two_towns;
pub use address::{Locator, place_depot};
pub use availability::{Availability, read_availability};
pub use benchmark::{Benchmark, is_benchmark, read_benchmark};
pub use book::{Arrival, CarriedOrder, DayBook, Doubt, OrderBook, PastNumbers};
pub use customers::{CustomerFile, Customers, Overridden};
pub use day::MasterData;
pub use fault::Fault;
pub use fleet::{Fleet, read_dated_fleets, read_fleet};
pub use grid::{MOST_BYTES, check_size, is_heavy};
pub use matrix::{Square, read_matrix};
pub use notation::{date_in_name, pair_of_degrees};
pub use orders::{Content, Entry, OrderFile, locate_row, read_order_rows, read_orders};
pub use places::{place_fields, read_site};
#[cfg(test)]
pub use routes::add_edits;
pub use routes::{RouteRow, RoutesFile, read_routes, rows_for_check};
pub use side_jobs::{read_consignment, read_sites};
pub use standing_files::{AsSaved, StandingFiles};
pub use table::{Layout, Proposal, Table, lines_in_words};
pub use vocabulary::Measure;

/// Reads a file, but no further than it takes to see that it is too large.
pub fn read_bytes(path: &Path) -> Result<Vec<u8>, Fault> {
    let file = path.display().to_string();
    let fail = |error: std::io::Error| Fault::in_file(&file, format!("cannot be read: {error}"));
    let opened = std::fs::File::open(path).map_err(fail)?;
    grid::check_size(opened.metadata().map_err(fail)?.len()).map_err(|cause| Fault::in_file(&file, cause))?;
    let mut bytes = Vec::new();
    opened.take(MOST_BYTES + 1).read_to_end(&mut bytes).map_err(fail)?;
    Ok(bytes)
}

/// The first line of a text file that is not blank.
pub fn first_line(bytes: &[u8]) -> Option<String> {
    let text = text::decode(bytes, None).ok()?.text;
    text.lines().map(str::trim).find(|line| !line.is_empty()).map(str::to_owned)
}

/// A file's name without its folder, as messages and the order book know it.
pub fn short_name(path: &Path) -> String {
    path.file_name().unwrap_or(path.as_os_str()).to_string_lossy().into_owned()
}
