//! What a search may know of a problem, beyond the prices that the evaluator gives.
//!
//! Hints only steer: which stop to try first, which vehicle is worth a look, how hot to start. A rule that
//! no hint knows of is kept all the same.

mod compatibility;
pub mod fleet;
mod geography;
mod repairs;
pub mod room;
pub mod scale;
pub mod sort_keys;
