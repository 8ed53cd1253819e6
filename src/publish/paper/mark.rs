//! What a page is made of.

use serde::{Deserialize, Serialize};

use super::text::Style;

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
    /// Lines that are cut off at the edges of a box.
    Streets {
        at: At,
        size: At,
        lines: Vec<Vec<At>>,
        width: f32,
        grey: u8,
    },
    /// Without the blank border that it needs.
    QrCode {
        at: At,
        side: f32,
        text: String,
    },
}

impl Mark {
    /// What it says, to a person or a phone.
    pub fn text(&self) -> Option<&str> {
        match self {
            Self::Text { text, .. } | Self::QrCode { text, .. } => Some(text),
            _ => None,
        }
    }
}
