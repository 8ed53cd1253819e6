//! How a command tells what it did.

use std::io::Write;

use super::logging::printable;

pub(super) enum Outcome {
    Done,
    /// Some orders are unplanned or unreadable.
    Incomplete,
}

/// Like `println!`, but a reader that has gone away, as with `| head`, is no reason to panic.
pub(super) fn say(text: &str) {
    let _ = writeln!(std::io::stdout(), "{}", printable(text));
}
