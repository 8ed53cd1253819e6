//! How people write numbers, times and dates. What one cell leaves open is decided from the whole
//! file or from the config, and otherwise refused: never guessed.

mod date;
mod number;
mod time;

pub use date::{DateStyle, date_in_name};
pub use number::{NumberStyle, plain_number};
pub use time::TimeStyle;

/// A cause, worded to follow the cell's quoted text.
pub type Parsed<T> = Result<T, String>;

pub fn yes_or_no(text: &str) -> Parsed<bool> {
    match text.to_lowercase().as_str() {
        "yes" | "y" | "true" | "1" | "1.0" | "x" => Ok(true),
        "no" | "n" | "false" | "0" | "0.0" => Ok(false),
        _ => Err("is neither yes nor no".to_owned()),
    }
}
