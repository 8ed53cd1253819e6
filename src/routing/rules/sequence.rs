//! `sequence`: stops that come first, or last, on their trip.

use super::violation::{OnViolation, Violation};
use crate::model::Sequence;
use crate::routing::problem::Problem;
use crate::routing::problem::class::ClassId;
use crate::routing::problem::node::Node;

pub fn applies(problem: &Problem) -> bool {
    problem.stops().any(|stop| problem.stop(stop).sequence.is_some())
}

pub fn check(problem: &Problem, _: ClassId, nodes: &[Node], report: OnViolation) {
    for trip in nodes.split(|node| node.is_base()) {
        let is = |sequence| move |stop: &&Node| problem.stop(**stop).sequence == Some(sequence);
        let too_late = trip.iter().skip_while(is(Sequence::First)).filter(is(Sequence::First));
        let too_early = trip.iter().rev().skip_while(is(Sequence::Last)).filter(is(Sequence::Last));
        too_late.chain(too_early).for_each(|&stop| report(Violation::Sequence { stop }));
    }
}
