//! What a page is made of.

use serde::{Deserialize, Serialize};

use super::font::Style;

/// Points from the top left corner.
pub(super) type At = [f32; 2];

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) enum Mark {
    /// From the left end of its baseline.
    Text {
        at: At,
        style: Style,
        text: String,
    },
    Line {
        through: Vec<At>,
        width: f32,
    },
    /// Outlined, and filled with a grey from 0 (black) to 255 (white).
    Box {
        at: At,
        size: At,
        grey: u8,
    },
}
