//! The rules of a plan, and nothing about how to find a good one.
//!
//! [`ProblemMapping`] turns a day into a [`Problem`] of numbered stops and vehicle classes. A search arranges
//! those into [`Duty`]s and has the [`Evaluator`] price them, with shortcuts. Its answer, a [`Solution`],
//! becomes a plan in [`write_up`], which uses no shortcut and checks every rule again.

mod eval;
mod mapping;
mod plan;
mod problem;
mod rules;
mod schedule;
mod solution;

#[cfg(test)]
mod tests;

pub use eval::duty::Duty;
pub use eval::evaluator::{Evaluation, Evaluator, Penalties};
pub use eval::insertion::{Insertion, Placement};
pub use eval::proposal::{ProposalBounds, RouteProposal, RouteSegment};
pub use mapping::ProblemMapping;
pub use plan::{BrokenRule, write_up, write_up_route};
pub use problem::{ClassId, DEPOT, Node, Problem};
pub use solution::{Objective, Route, Solution, Unassigned};
