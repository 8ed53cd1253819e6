//! A file as rows of tidy text cells, whatever it was saved as.

mod cells;
mod delimited;
mod workbook;

pub use cells::{Cell, Grid, MOST_BYTES, Origin};

use super::fault::Fault;
use crate::config::Input;

pub fn check_size(bytes: u64) -> Result<(), String> {
    if bytes > MOST_BYTES { Err(format!("is larger than the limit of {} MB", MOST_BYTES >> 20)) } else { Ok(()) }
}

/// One grid for a text file, and one for each sheet of a workbook that holds anything.
/// `familiarity` counts the known headers in a row, which tells the separator.
pub fn read(
    file: &str,
    bytes: &[u8],
    input: &Input,
    most_rows: usize,
    familiarity: &dyn Fn(&[&str]) -> usize,
) -> Result<Vec<Grid>, Fault> {
    check_size(bytes.len() as u64).map_err(|cause| Fault::in_file(file, cause))?;
    if workbook::is_one(bytes) {
        workbook::read(file, bytes, most_rows)
    } else {
        delimited::read(file, bytes, input, most_rows, familiarity).map(|grid| vec![grid])
    }
}
