//! What a table holds once it is read.

use super::header::Header;
use crate::config::Zone;
use crate::intake::grid::Grid;
use crate::intake::notation::{DateStyle, NumberStyle, TimeStyle};

#[derive(Debug)]
pub struct Table {
    pub file: String,
    pub warnings: Vec<String>,
    pub(super) grid: Grid,
    /// In order. Each holds for the rows up to the next, and the first also for any above it.
    pub(super) headers: Vec<Header>,
    /// The rows of `grid` that hold data.
    pub(super) rows: Vec<usize>,
    /// Each row that does not, and is not one of `headers`.
    pub(super) skipped: Vec<(usize, Skipped)>,
    pub(super) numbers: NumberStyle,
    pub(super) times: TimeStyle,
    pub(super) dates: DateStyle,
    pub(super) zone: Zone,
    /// What the depot counts in.
    pub(super) depot: crate::model::Depot,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Skipped {
    Title,
    /// A title with several cells, some of them numbers, or one between two blocks.
    DoubtfulTitle,
    HeaderAgain,
    RuledLine,
    Totals,
    Remark,
    Depot,
    /// Known by its name and its lack of goods, not by the config.
    LikelyDepot,
}

impl Skipped {
    pub fn name(self) -> &'static str {
        match self {
            Self::Title | Self::DoubtfulTitle => "a title",
            Self::HeaderAgain => "the header again",
            Self::RuledLine => "a ruled line",
            Self::Totals => "a totals row",
            Self::Remark => "a remark",
            Self::Depot | Self::LikelyDepot => "the depot",
        }
    }

    /// Whether it might have been meant as data.
    pub fn is_doubtful(self) -> bool {
        matches!(self, Self::DoubtfulTitle | Self::Totals | Self::Remark | Self::LikelyDepot)
    }
}

impl Table {
    pub(super) fn header_of(&self, row: usize) -> &Header {
        &self.headers[self.headers.partition_point(|header| header.first_row <= row).saturating_sub(1)]
    }
}
