//! Pricing duties, and changes to them, fast enough for a search.
//!
//! A [`Duty`](duty::Duty) caches running `sums` of its distance, load and time. From those, `insertion` prices
//! one more stop, after the `filter` has ruled out most places for it. `trip_pair` judges an exchange of stops,
//! `ejection` a link of a chain, and `proposal` bounds any larger move. `edits` makes a change and brings the sums up
//! to date. Broken rules count as penalties: see `evaluation`.

mod by_segments;
pub mod duty;
mod edits;
pub mod ejection;
pub mod evaluation;
pub mod evaluator;
mod filter;
mod filter_cache;
mod fixed_visits;
mod insertion;
mod insertion_cost;
pub mod merit;
pub mod placement;
pub mod proposal;
mod sums;
pub mod trip_pair;
mod trip_side;
