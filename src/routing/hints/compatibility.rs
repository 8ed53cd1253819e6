//! Joubert's time window compatibility: for how long one call can be followed directly by another.

use std::cmp::Reverse;

use crate::model::{Metres, Seconds, Window};
use crate::routing::params::WAITING_DISCOUNT;
use crate::routing::problem::Problem;
use crate::routing::problem::node::{DEPOT, Node};

/// One window of a customer. A customer with several counts once for each.
#[derive(Clone, Copy, Debug)]
struct Visit {
    window: Window,
    service: Seconds,
}

/// The overlap of the arrivals from `first` with the window of `second`; negative if waiting is certain.
/// `None` if `second` cannot follow. Unlike in the thesis, arriving just as it closes is allowed.
fn compatibility(first: Visit, drive: Seconds, second: Visit) -> Option<Seconds> {
    let lead = first.service + drive;
    let arrivals = Window { opens: first.window.opens + lead, closes: first.window.closes + lead };
    (arrivals.opens <= second.window.closes).then(|| arrivals.within(second.window).width())
}

/// How hard a visit is to combine with others. The greatest seeds the next trip.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Incompatibility {
    clashes: usize,
    total_compatibility: Reverse<Seconds>,
}

impl Incompatibility {
    /// `others` come with the drive there and the drive back.
    fn of(own: Visit, others: impl Iterator<Item = (Visit, [Seconds; 2])>) -> Self {
        let mut sum = Self::default();
        for (other, [there, back]) in others {
            for overlap in [compatibility(own, there, other), compatibility(other, back, own)] {
                sum.clashes += usize::from(overlap.is_none());
                sum.total_compatibility.0 += overlap.unwrap_or_default();
            }
        }
        sum
    }
}

impl Problem {
    /// Whether any of their windows let `second` come right after `first`.
    pub fn can_follow(&self, first: Node, second: Node) -> bool {
        let drive = self.usual_legs.time(first, second);
        self.visits(first).any(|a| self.visits(second).any(|b| compatibility(a, drive, b).is_some()))
    }

    /// How badly the windows of two stops suit visits in a row, in the better order. The time that the second is
    /// missed by, or must be waited for, is given as the distance that could be driven in it.
    pub fn mismatch(&self, one: Node, other: Node) -> Metres {
        let in_order = |first: Node, second: Node| {
            let (from, to) = (self.stop(first), self.stop(second));
            let lead = from.service + self.usual_legs.time(first, second);
            let (leaves, due) = (from.window_hull(), to.with_lateness(to.window_hull()));
            (leaves.opens + lead).beyond(due.closes).0 + due.opens.beyond(leaves.closes + lead).0 / WAITING_DISCOUNT
        };
        let (seconds, pace) = (in_order(one, other).min(in_order(other, one)), self.usual_legs.leg(DEPOT, one));
        Metres(seconds.saturating_mul(pace.distance.0) / pace.time.0.max(1))
    }

    /// That of the stop's hardest window, against `others`. `None` on a day when time does not matter.
    pub fn incompatibility(&self, stop: Node, others: &[Node]) -> Option<Incompatibility> {
        let with_drives = |&other: &Node| {
            let drives = [self.usual_legs.time(stop, other), self.usual_legs.time(other, stop)];
            self.visits(other).map(move |visit| (visit, drives))
        };
        let against_others = |own| Incompatibility::of(own, others.iter().flat_map(with_drives));
        self.visits(stop).filter(|_| self.is_timed()).map(against_others).max()
    }

    fn visits(&self, node: Node) -> impl Iterator<Item = Visit> {
        let stop = self.stop(node);
        stop.windows.iter().map(|&window| Visit { window: stop.with_lateness(window), service: stop.service })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const NAMES: [&str; 7] = ["depot", "a", "b", "c1", "c2", "d", "e"];
    const VISITS: [(f64, f64, f64); 7] = [
        (7.0, 18.0, 0.0),
        (8.0, 12.0, 0.5),
        (11.0, 13.0, 0.25),
        (8.0, 9.0, 0.25),
        (15.0, 17.0, 0.25),
        (8.0, 12.0, 0.5),
        (10.0, 15.0, 0.25),
    ];
    const DRIVES: [[f64; 7]; 7] = [
        [0.0, 1.0, 1.0, 1.0, 1.0, 1.0, 1.0],
        [1.0, 0.0, 0.5, 1.0, 1.0, 2.0, 2.0],
        [1.0, 0.5, 0.0, 1.0, 1.0, 2.0, 2.0],
        [1.0, 1.0, 1.0, 0.0, 0.0, 1.5, 1.5],
        [1.0, 1.0, 1.0, 0.0, 0.0, 1.5, 1.5],
        [1.0, 2.0, 2.0, 1.5, 1.5, 0.0, 1.0],
        [1.0, 2.0, 2.0, 1.5, 1.5, 1.0, 0.0],
    ];
    const NO: f64 = f64::NEG_INFINITY;
    /// Section 4.1.2 of the thesis, in hours.
    const MATRIX: [[f64; 7]; 7] = [
        [11.0, 4.0, 2.0, 1.0, 2.0, 4.0, 5.0],
        [4.0, 3.5, 2.0, NO, -1.5, 1.5, 4.0],
        [2.0, 0.25, 1.75, NO, -0.75, NO, 1.75],
        [1.0, 1.0, -0.75, 0.75, -5.75, 1.0, 0.75],
        [1.75, NO, NO, NO, 1.75, NO, NO],
        [4.0, 1.5, 2.0, NO, -1.0, 3.5, 3.5],
        [5.0, NO, 0.75, NO, 1.75, 0.75, 4.75],
    ];

    fn visit(node: usize) -> Visit {
        let (opens, closes, service) = VISITS[node];
        let window = Window { opens: Seconds::from_hours(opens), closes: Seconds::from_hours(closes) };
        Visit { window, service: Seconds::from_hours(service) }
    }

    fn drive(from: usize, to: usize) -> Seconds {
        Seconds::from_hours(DRIVES[from][to])
    }

    #[test]
    fn the_thesis_matrix_is_reproduced() {
        let hours =
            |from, to| compatibility(visit(from), drive(from, to), visit(to)).map_or(NO, |s| s.minutes() / 60.0);
        assert_eq!(std::array::from_fn(|from| std::array::from_fn(|to| hours(from, to))), MATRIX);
    }

    #[test]
    fn the_thesis_seed_is_customer_c() {
        let incompatibility =
            |own| Incompatibility::of(visit(own), (0..7).map(|to| (visit(to), [drive(own, to), drive(to, own)])));
        assert_eq!(std::array::from_fn(|node| incompatibility(node).clashes), [0, 3, 3, 5, 5, 3, 3]);
        assert!(NAMES[(1..7).max_by_key(|&node| incompatibility(node)).unwrap()].starts_with('c'));
    }

    #[test]
    fn arriving_just_at_closing_time_is_compatible() {
        assert_eq!(compatibility(visit(1), Seconds::from_hours(0.5), visit(3)), Some(Seconds::ZERO));
        assert_eq!(compatibility(visit(1), Seconds(1801), visit(3)), None);
    }
}
