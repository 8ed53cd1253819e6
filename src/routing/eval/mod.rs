//! Pricing duties and changes to them.

pub mod duty;
pub mod evaluator;
mod filter;
mod filter_cache;
pub mod insertion;
pub mod proposal;
