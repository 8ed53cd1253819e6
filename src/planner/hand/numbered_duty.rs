//! A duty whose trips keep their numbers while stops come and go.

use itertools::Itertools;

use crate::model::{Breach, Money};
use crate::routing::{ClassId, Driven, Evaluator, Node, Problem, ProblemMapping, Route};

#[derive(Clone)]
pub struct NumberedDuty {
    pub vehicle: usize,
    pub class: ClassId,
    /// In the order of their numbers. None is empty.
    pub trips: Vec<(usize, Vec<Node>)>,
    /// The highest number that is on paper. A new trip comes after it.
    pub highest_printed: usize,
}

impl NumberedDuty {
    pub fn stops(&self) -> impl Iterator<Item = Node> {
        self.trips.iter().flat_map(|(_, stops)| stops).copied()
    }

    pub fn route(&self) -> Option<Route> {
        Route::of_trips(self.class, self.trips.iter().map(|(_, stops)| stops.as_slice()))
    }

    pub fn breaches(&self, mapping: &ProblemMapping) -> Vec<Breach> {
        self.route()
            .map(|route| Driven { mapping, route: &route, vehicle: self.vehicle }.breaches())
            .unwrap_or_default()
    }

    pub fn cost(&self, problem: &Problem) -> Money {
        self.route().map_or(Money::ZERO, |route| Evaluator::new(problem).evaluate(route.class, &route.nodes).cost)
    }

    pub fn keeping(&self, keep: impl Fn(Node) -> bool) -> Self {
        let mut kept = self.clone();
        kept.trips.iter_mut().for_each(|(_, stops)| stops.retain(|&stop| keep(stop)));
        kept.trips.retain(|(_, stops)| !stops.is_empty());
        kept
    }

    pub fn exchanging(&self, one: Node, other: Node) -> Self {
        let mut duty = self.clone();
        for stop in duty.trips.iter_mut().flat_map(|(_, stops)| stops).filter(|stop| [one, other].contains(stop)) {
            *stop = if *stop == one { other } else { one };
        }
        duty
    }

    /// With these trips instead, numbered as their locks say, or else as the present ones are.
    pub fn with_trips(&self, problem: &Problem, trips: &[Vec<Node>]) -> Self {
        let mut duty = Self { trips: Vec::new(), ..self.clone() };
        for (nth, stops) in trips.iter().enumerate() {
            let precedes_a_lock = trips[nth..].iter().any(|later| problem.locked_trip(later).is_some());
            let unused = self.trips.iter().map(|&(number, _)| number).find(|&number| number > duty.last_number());
            let next = if precedes_a_lock { duty.last_number() + 1 } else { unused.unwrap_or(duty.new_number()) };
            duty.trips.push((problem.locked_trip(stops).unwrap_or(next), stops.clone()));
        }
        duty
    }

    /// The stops that have a turn trade places until they are in its order.
    pub fn in_turn(&self, mapping: &ProblemMapping) -> Self {
        let lock = |stop: Node| {
            mapping.day.orders[mapping.parts(stop)[0].order].terms.lock.as_ref().filter(|lock| lock.turn.is_some())
        };
        let with_turns = self.stops().filter_map(|stop| Some((lock(stop)?, stop))).sorted_by_key(|(lock, _)| lock.turn);
        let mut queues = with_turns.rev().map(|(lock, stop)| (lock.trip, stop)).into_group_map();
        let mut duty = self.clone();
        for stop in duty.trips.iter_mut().flat_map(|(_, stops)| stops) {
            *stop = lock(*stop).and_then(|lock| queues.get_mut(&lock.trip)?.pop()).unwrap_or(*stop);
        }
        duty
    }

    /// Every way to add `stop` that keeps the locks.
    pub fn with_stop(&self, problem: &Problem, stop: Node) -> impl Iterator<Item = Self> {
        let numbers = match problem.locked_trip(&[stop]) {
            Some(number) => vec![number],
            None => self.trips.iter().map(|&(number, _)| number).chain([self.new_number()]).collect(),
        };
        let on_trip = move |number: usize| {
            let length = self.trips.iter().find(|(own, _)| *own == number).map_or(0, |(_, stops)| stops.len());
            (0..=length).map(move |at| self.with_stops_at(number, at, &[stop]))
        };
        numbers.into_iter().flat_map(on_trip).filter(|duty| duty.keeps_locks(problem))
    }

    /// After the first `ahead` stops of the trip with that `number`, which may be a new one.
    pub fn with_stops_at(&self, number: usize, ahead: usize, stops: &[Node]) -> Self {
        let mut duty = self.clone();
        match duty.trips.binary_search_by_key(&number, |&(own, _)| own) {
            Ok(trip) => drop(duty.trips[trip].1.splice(ahead..ahead, stops.iter().copied())),
            Err(at) => duty.trips.insert(at, (number, stops.to_vec())),
        }
        duty
    }

    pub fn keeps_locks(&self, problem: &Problem) -> bool {
        self.route().is_none_or(|route| problem.keeps_locks(&route))
    }

    fn last_number(&self) -> usize {
        self.trips.last().map_or(0, |&(number, _)| number)
    }

    pub fn new_number(&self) -> usize {
        self.last_number().max(self.highest_printed) + 1
    }
}
