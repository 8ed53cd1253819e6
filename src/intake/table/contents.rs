//! What a table holds once it is read.

use super::header::Header;
use crate::intake::grid::Grid;
use crate::intake::notation::{DateStyle, NumberStyle, TimeStyle};

#[derive(Debug)]
pub struct Table {
    pub file: String,
    pub warnings: Vec<String>,
    pub(super) grid: Grid,
    pub(super) header: Header,
    /// The rows of `grid` that hold data.
    pub(super) rows: Vec<usize>,
    /// Each row below the header that does not, and what it is.
    pub(super) skipped: Vec<(usize, &'static str)>,
    pub(super) numbers: NumberStyle,
    pub(super) times: TimeStyle,
    pub(super) dates: DateStyle,
}
