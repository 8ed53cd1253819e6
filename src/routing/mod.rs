//! The rules of a plan, and nothing about how to find a good one.
//!
//! | Folder | Job |
//! | --- | --- |
//! | `problem` | A day as numbered stops, vehicle classes and legs. |
//! | `rules` | One file for each rule: what it demands, and the [`Violation`] that it reports. |
//! | `schedule` | The one walk along a duty, and the choice of its timetable. |
//! | `eval` | The [`Evaluator`], which prices changes to a [`Duty`] quickly, from cached sums. |
//! | `hints` | Sort keys, typical sizes and guesses that steer a search, and bind nothing. |
//! | `mapping` | From a day to its [`Problem`] and back, and other ways to group its goods into stops. |
//! | `plan` | A [`Solution`] checked without shortcuts and written up, with reasons for what is left. |
//!
//! A stop's and a vehicle's data cannot be reached from outside this module. So a search can only ask,
//! and a new rule needs no change to it.

mod eval;
mod hints;
mod mapping;
mod params;
mod plan;
mod problem;
mod rules;
mod schedule;
mod solution;
mod subproblem;

#[cfg(test)]
mod tests;

pub use eval::duty::Duty;
pub use eval::ejection::{Ejection, Entry, EntryEstimate, HostTrip};
pub use eval::evaluation::{DIMENSIONS, Evaluation, Penalties, TIME};
pub use eval::evaluator::{Evaluator, Pricing};
pub use eval::merit::Merit;
pub use eval::placement::{Insertion, Placement};
pub use eval::proposal::{ProposalBounds, RouteProposal, RouteSegment};
pub use eval::trip_pair::TripPair;
pub use hints::fleet::{FleetSizes, RoomValue};
pub use hints::room::FreeUnits;
pub use hints::scale::Scale;
pub use hints::sort_keys::SortKey;
pub use mapping::ProblemMapping;
pub use mapping::cutting::{Cutter, Packing};
pub use mapping::factory::BundleId;
pub use mapping::offer::{Offer, Opening, ToCome};
pub use mapping::pool::StopPool;
pub use plan::breaches::{Driven, too_many_trips};
pub use plan::check::check_route;
pub use plan::reasons::Remedy;
pub use plan::repair::{feasible_part, feasible_part_without, without_worst_of};
pub use plan::{BrokenRule, write_up, write_up_as_driven, write_up_at_docks, write_up_route};
pub use problem::Problem;
pub use problem::class::ClassId;
pub use problem::node::{DEPOT, Node};
pub use rules::cost::duty_costs;
pub use rules::docks::{Berth, Booking, DockBook};
pub use rules::preferences::PreferenceCosts;
pub use rules::violation::Violation;
pub use solution::{Objective, Route, Solution, Unassigned};
pub use subproblem::Subproblem;
