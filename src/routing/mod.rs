//! The rules of a plan, and nothing about how to find a good one.
//!
//! [`Numbering`] turns a day into a [`Problem`] of numbered stops and vehicle kinds. A search arranges
//! those into [`Duty`]s and has the [`Evaluator`] price them, with shortcuts. Its answer, a [`Roster`],
//! becomes a plan in [`write_up`], which uses no shortcut and checks every rule again.

mod consign;
mod duty;
mod evaluator;
mod insertion;
mod legs;
mod numbering;
mod outline;
mod problem;
mod reasons;
mod roster;
mod rules;
mod schedule;
mod sieve;
mod span;
mod splice;
mod write_up;

#[cfg(test)]
mod tests;

pub use duty::Duty;
pub use evaluator::{Evaluator, Prices, Tally};
pub use insertion::{Offer, Placement};
pub use numbering::Numbering;
pub use problem::{DEPOT, KindId, Node, Problem};
pub use roster::{Roster, Route, Shortfall, Standing};
pub use splice::{Piece, Sketch, Splice};
pub use write_up::{BrokenRule, write_up, write_up_route};
