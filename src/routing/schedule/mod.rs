//! When each thing in a duty happens.
//!
//! A duty's sequence leaves a few things open: when to start, where to take a break, where to hold back.
//! Given those choices, `walk` applies every rule about time. It is the only authority on them: whatever
//! else works with times only bounds or estimates it.
//!
//! The [`Scheduler`](scheduler::Scheduler) makes the choices. `quick` makes good ones in a few passes, for
//! the search. `exact` makes the best, for the plan. `risk` allows for uncertain times.

mod exact;
mod quick;
mod risk;
pub mod scheduler;
pub mod walk;
