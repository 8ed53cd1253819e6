//! Where the next step begins.

use rand::RngExt;

use crate::metaheuristic::Random;
use crate::routing::{Node, Problem};

/// Goes round the stops by their numbers, from a random one on. They are numbered by place, so the legs and duties
/// of the last step are still in the processor's cache for the next.
#[derive(Default)]
pub struct Cursor(Option<usize>);

impl Cursor {
    /// Up to `stride` further on: among `focus`, or among all stops if that is empty.
    #[inline]
    pub fn next(&mut self, problem: &Problem, focus: &[Node], stride: u32, rng: &mut Random) -> Node {
        let count = if focus.is_empty() { problem.stop_count() } else { focus.len() };
        let ahead = rng.random_range(1..=if self.0.is_some() { stride } else { count as u32 });
        let nth = (self.0.unwrap_or(0) + ahead as usize) % count;
        self.0 = Some(nth);
        if focus.is_empty() { problem.nth_stop(nth) } else { focus[nth] }
    }
}
