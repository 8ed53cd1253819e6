//! Where routes and stowage meet.

use std::collections::HashMap;
use std::ops::Range;

use itertools::Itertools;

use crate::model::{Day, Money, Part, Plan, Precedent, Quantity, Round, Trip};
use crate::routing::{DEPOT, Evaluator, Numbering, Roster, Route, write_up_route};
use crate::stowage::{Effort, Stowage};

/// Changes of sequence stowed for each duty, at most.
const MOST_TRIED: usize = 12;

/// One for each trip. What `loaded` had on the same trip keeps its lanes where it can.
pub fn stow(day: &Day, plan: &Plan, loaded: Option<&Precedent>) -> Vec<Stowage> {
    let past = loaded.iter().flat_map(|loaded| loaded.parts());
    let lanes: HashMap<_, _> =
        past.map(|(trip, part)| ((&trip.vehicle, trip.number, &part.order), part.lanes.as_slice())).collect();
    let effort = Effort::among(plan.trips().count());
    let stow = |(round, trip): (&Round, &Trip)| {
        let vehicle = &day.fleet[round.vehicle];
        let loaded = |part: &Part| {
            lanes.get(&(&vehicle.name, trip.number, &day.orders[part.order].id)).copied().unwrap_or_default()
        };
        Stowage::plan(trip, &vehicle.spec, effort, loaded)
    };
    plan.trips().map(stow).collect()
}

/// Drives a trip the other way round, or swaps two stops, where that costs the same and moves fewer empties.
pub fn prefer_less_moving(numbering: &Numbering, roster: &mut Roster, vehicles: &[usize], plan: &mut Plan) {
    let effort = Effort::among(MOST_TRIED * plan.trips().count());
    let mut evaluator = Evaluator::new(&numbering.problem);
    let mut routes: HashMap<usize, &mut Route> = vehicles.iter().copied().zip(&mut roster.routes).collect();
    for round in &mut plan.rounds {
        let Some(route) = routes.get_mut(&round.vehicle) else { continue };
        let spec = &numbering.day.fleet[round.vehicle].spec;
        let moved = |round: &Round, trip: usize| Stowage::plan(&round.trips[trip], spec, effort, |_| &[]).moved();
        let (cost, mut tried) = (evaluator.tally(route.kind, &route.nodes).cost, 0);
        for (trip, positions) in reversible(route) {
            if round.trips[trip].collected().units == Quantity::ZERO || tried == MOST_TRIED {
                continue;
            }
            let mut other = route.clone();
            other.nodes[positions].reverse();
            let tally = evaluator.tally(other.kind, &other.nodes);
            if !tally.is_legal() || tally.cost > cost + Money::NOISE {
                continue;
            }
            tried += 1;
            if let Ok(rival) = write_up_route(numbering, &other, round.vehicle)
                && rival.costs.total() <= round.costs.total() + Money::NOISE
                && moved(&rival, trip) < moved(round, trip)
            {
                (**route, *round) = (other, rival);
            }
        }
    }
}

/// Each trip's stops as a whole, and each two that follow one another; with the trip's index.
fn reversible(route: &Route) -> Vec<(usize, Range<usize>)> {
    let trips = route.nodes.iter().positions(|&node| node == DEPOT).tuple_windows().enumerate();
    let stretches = trips.flat_map(|(trip, (loads, returns))| {
        let whole = Some(loads + 1..returns).filter(|whole| whole.len() > 2);
        whole
            .into_iter()
            .chain((loads + 1..returns - 1).map(|first| first..first + 2))
            .map(move |positions| (trip, positions))
    });
    stretches.collect()
}
