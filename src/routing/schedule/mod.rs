//! When each thing in a duty happens.
//!
//! A duty's sequence leaves a few things open: when to start, where to take breaks, where to hold back.
//! Given those choices, `walk` applies every rule about time. It is the only authority on them: whatever
//! else works with times only bounds or estimates it.
//!
//! The [`Scheduler`](scheduler::Scheduler) makes the choices.
//!
//! | File | Job |
//! | --- | --- |
//! | `quick` | Good choices in a few passes, while the search edits a duty. `quick_break` places its breaks. |
//! | `exact` | The best choices, by a `sweep` over the starts for each choice among the `break_places`. |
//! | `roadside` | The places within a leg that both try for a break. |
//! | `limits` | Holding back, so that no trip, stretch or duty is too long. |
//! | `breakpoints` | How much later a duty can start before anything but its clock times changes. |
//! | `diagnosis` | The violations to tell a person, when there is no timetable. |
//! | `risk` | Uncertain times. |
//! | `cache` | The best choices for routes that were met before. |

mod break_places;
mod breakpoints;
pub mod cache;
pub mod choices;
mod diagnosis;
pub mod exact;
mod limits;
mod quick;
mod quick_break;
mod risk;
mod roadside;
pub mod scheduler;
mod sweep;
pub mod walk;
