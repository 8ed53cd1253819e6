//! drayman plans a depot's deliveries. The product is the `drayman` command; this library offers
//! only its entry point. `docs/design.md` is the map of the modules below.

mod advisor;
mod cli;
mod config;
mod daemon;
mod desk;
mod intake;
mod metaheuristic;
mod model;
mod planner;
mod publish;
mod routing;
mod search;
mod side_jobs;
mod stowage;
mod threads;
mod travel;

#[cfg(test)]
mod testing;

pub use cli::main;
#[cfg(feature = "fuzzing")]
#[doc(hidden)]
pub use intake::fuzzing::fuzz;
