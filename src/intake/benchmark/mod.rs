//! Research instances as a day, so that they go through the search that a depot gets.

mod benchmark_day;
mod entries;
mod line;
mod solomon;
mod vrplib;

use super::fault::Fault;
use crate::travel::Rounding;
pub use benchmark_day::Benchmark;
use line::Line;

/// Whether a file looks like VRPLIB or Solomon's form, and not like a table.
pub fn is_benchmark(bytes: &[u8]) -> bool {
    let head = String::from_utf8_lossy(&bytes[..bytes.len().min(2000)]);
    head.lines().any(|line| matches!(line.trim(), "VEHICLE" | "NODE_COORD_SECTION" | "EDGE_WEIGHT_SECTION"))
}

/// The depots, the orders and the fleet are in the file's sequence.
pub fn read_benchmark(file: &str, bytes: &[u8], rounding: Rounding) -> Result<Benchmark, Fault> {
    let text = super::text::decode(bytes, None).map_err(|cause| Fault::in_file(file, cause))?.text;
    let lines = text.lines().zip(1..).map(|(text, number)| Line { file, number, text: text.trim() });
    let lines: Vec<Line> = lines.filter(|line| !line.text.is_empty()).collect();
    let is_solomon = lines.iter().take(3).any(|line| line.text.eq_ignore_ascii_case("VEHICLE"));
    let instance =
        if is_solomon { solomon::read(file, &lines, rounding) } else { vrplib::read(file, &lines, rounding) }?;
    instance.finish(file, rounding)
}
