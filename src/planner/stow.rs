//! Where routes and stowage meet.

use std::collections::HashMap;
use std::ops::Range;

use itertools::Itertools;

use crate::model::{Day, Metres, Money, Part, Plan, PlanSnapshot, PlannedDuty, Quantity, Trip, VehicleSpec};
use crate::routing::{Evaluator, ProblemMapping, Route, Solution, write_up_route};
use crate::stowage::{Effort, Stowage};

/// Changes of sequence stowed for each duty, at most.
const MOST_TRIED: usize = 12;

/// One for each trip. What `loaded` had on the same trip keeps its lanes where it can.
pub fn stow(day: &Day, plan: &Plan, loaded: Option<&PlanSnapshot>) -> Vec<Stowage> {
    let past = loaded.iter().flat_map(|loaded| loaded.parts());
    let lanes: HashMap<_, _> =
        past.map(|(trip, part)| ((&trip.vehicle, trip.number, &part.order), part.lanes.as_slice())).collect();
    let effort = Effort::among(plan.trips().count());
    let stow = |(duty, trip): (&PlannedDuty, &Trip)| {
        let vehicle = &day.fleet[duty.vehicle];
        let loaded = |part: &Part| {
            lanes.get(&(&vehicle.name, trip.number, &day.orders[part.order].id)).copied().unwrap_or_default()
        };
        // An overload that someone has asked for is spread over the lanes.
        let spec = VehicleSpec { capacity: vehicle.spec.capacity.max(trip.peak_load()), ..vehicle.spec.clone() };
        Stowage::plan(trip, &spec, effort, loaded)
    };
    plan.trips().map(stow).collect()
}

/// Drives a trip the other way round, or swaps two stops, where that is as good in all else and moves fewer empties.
pub fn prefer_less_moving(mapping: &ProblemMapping, solution: &mut Solution, vehicles: &[usize], plan: &mut Plan) {
    let effort = Effort::among(MOST_TRIED * plan.trips().count());
    let mut evaluator = Evaluator::new(&mapping.problem);
    let length =
        |route: &Route| -> Metres { route.nodes.windows(2).map(|leg| mapping.problem.distance(leg[0], leg[1])).sum() };
    let mut routes: HashMap<usize, &mut Route> = vehicles.iter().copied().zip(&mut solution.routes).collect();
    for duty in &mut plan.duties {
        let Some(route) = routes.get_mut(&duty.vehicle) else { continue };
        let spec = &mapping.day.fleet[duty.vehicle].spec;
        let moved = |duty: &PlannedDuty, trip: usize| Stowage::plan(&duty.trips[trip], spec, effort, |_| &[]).moved();
        let has_empties = duty.trips.iter().any(|trip| trip.collected().units() > Quantity::ZERO);
        let Some(merit) = has_empties.then(|| evaluator.merit(route)).flatten() else { continue };
        let mut tried = 0;
        for (trip, positions) in reversible(route) {
            if duty.trips[trip].collected().units() == Quantity::ZERO || tried == MOST_TRIED {
                continue;
            }
            let mut other = route.clone();
            other.nodes[positions].reverse();
            if length(&other) > length(route) || evaluator.merit(&other).is_none_or(|other| merit.beats(other)) {
                continue;
            }
            tried += 1;
            if let Ok(rival) = write_up_route(mapping, &other, duty.vehicle)
                && rival.costs.total() <= duty.costs.total() + Money::NOISE
                && moved(&rival, trip) < moved(duty, trip)
            {
                (**route, *duty) = (other, rival);
            }
        }
    }
}

/// Each trip's stops as a whole, and each two that follow one another; with the trip's index.
fn reversible(route: &Route) -> Vec<(usize, Range<usize>)> {
    let trips = route.nodes.iter().positions(|node| node.is_base()).tuple_windows().enumerate();
    let stretches = trips.flat_map(|(trip, (loads, returns))| {
        let whole = Some(loads + 1..returns).filter(|whole| whole.len() > 2);
        whole
            .into_iter()
            .chain((loads + 1..returns - 1).map(|first| first..first + 2))
            .map(move |positions| (trip, positions))
    });
    stretches.collect()
}
