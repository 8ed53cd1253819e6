//! The first solution.

pub mod cluster;
mod compatibility;
pub mod sequential;
