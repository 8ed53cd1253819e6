//! Which stops to take off a duty that a move has made infeasible.

use crate::model::Load;
use crate::routing::eval::duty::Duty;
use crate::routing::problem::Problem;
use crate::routing::problem::class::ClassId;
use crate::routing::problem::node::Node;

impl Duty {
    #[inline]
    pub fn is_overloaded(&self) -> bool {
        self.evaluation().overload != Load::ZERO
    }
}

impl Problem {
    /// How many stops must leave the `trip`th trip of `duty` for the rest to fit. They are counted from the
    /// trip's `first`th stop on, and on from its beginning.
    pub fn stops_to_unload(&self, duty: &Duty, trip: usize, first: usize) -> usize {
        let trip = duty.trips()[trip];
        let stops = &duty.nodes()[trip.stop_positions()];
        let overload = self.class(duty.class()).overload(trip.peak);
        let (mut count, mut freed) = (0, Load::ZERO);
        while count < stops.len() && !overload.fits(freed) {
            freed += self.stop(stops[(first + count) % stops.len()]).bulk();
            count += 1;
        }
        count
    }

    /// The positions of the stops that `class` may not call at, or that are on more trips than it may make.
    pub fn barred_positions(&self, nodes: &[Node], class: ClassId) -> Vec<usize> {
        let (mut trips, mut barred) = (0, Vec::new());
        for (position, &node) in nodes.iter().enumerate() {
            if node.is_base() {
                trips += 1;
            } else if !self.class(class).may_make(trips) || !self.admits(node, class) {
                barred.push(position);
            }
        }
        barred
    }
}
