//! From a day to a [`Problem`](super::Problem), and the key for reading a solution back.
//!
//! A problem's stops are fixed, but which goods go to a customer together is a decision too. `stop_builder`
//! makes a first one. The search revises it in a [`StopPool`](pool::StopPool), which ends as a new mapping.

mod classes;
pub mod cutting;
pub mod factory;
pub mod offer;
pub mod pool;
mod problem_mapping;
pub mod stop_builder;

pub use problem_mapping::ProblemMapping;
