//! From a roster to a plan. Trusts nothing that the search cached: every rule is checked again and
//! every duty gets the exact scheduler.

use rand::SeedableRng;
use rand::rngs::Xoshiro256PlusPlus;
use thiserror::Error;

use super::evaluator::peak_load;
use super::numbering::may_serve;
use super::schedule::{Scheduler, Task};
use super::{DEPOT, Numbering, Roster, Route};
use crate::model::{Call, Plan, Round, Trip};

/// The search returned something illegal. This is a fault in drayman, never in the input.
#[derive(Debug, Error)]
#[error("internal error: the plan failed its final check: {0}")]
pub struct BrokenRule(String);

/// `vehicles` names the vehicle of each route.
pub fn write_up(numbering: &Numbering, roster: &Roster, vehicles: &[usize]) -> Result<Plan, BrokenRule> {
    let problem = &numbering.problem;
    let absent = roster.absent(problem);
    if roster.routes.iter().flat_map(Route::stops).count() + absent.len() != problem.stop_count() {
        return Err(BrokenRule("a stop is served twice".to_owned()));
    }
    let rounds = roster.routes.iter().zip(vehicles).map(|(route, &vehicle)| write_up_route(numbering, route, vehicle));
    let mut rounds = rounds.collect::<Result<Vec<_>, _>>()?;
    rounds.sort_by_key(|round| round.vehicle);
    if rounds.len() < roster.routes.len() || rounds.windows(2).any(|pair| pair[0].vehicle == pair[1].vehicle) {
        return Err(BrokenRule("more duties than vehicles".to_owned()));
    }
    Ok(Plan { rounds, unplanned: numbering.unplanned(&absent) })
}

pub fn write_up_route(numbering: &Numbering, route: &Route, vehicle: usize) -> Result<Round, BrokenRule> {
    let (day, problem) = (numbering.day, &numbering.problem);
    let kind = &problem[route.kind];
    let broken = |rule: &str| BrokenRule(format!("{} {rule}", day.fleet[vehicle].name));
    let mut orders = route.stops().flat_map(|stop| numbering.parts(stop)).map(|part| &day.orders[part.order]);
    if !numbering.vehicles(route.kind).contains(&vehicle) || !orders.all(|order| may_serve(&day.fleet[vehicle], order))
    {
        return Err(broken("calls where it may not"));
    }
    if route.trips().count() > kind.spec.max_trips {
        return Err(broken("makes too many trips"));
    }
    if !route.trips().all(|trip| peak_load(problem, trip).fits(kind.spec.capacity)) {
        return Err(broken("is overloaded"));
    }
    let mut scheduler = Scheduler::new(problem);
    scheduler.lay_out(route.kind, &route.nodes);
    let outcome = scheduler.exact().ok_or_else(|| broken("has no legal timetable"))?;

    let mut trips = timed_trips(numbering, route, &scheduler);
    let distance = trips.iter().map(Trip::distance).sum();
    let forecast = scheduler.simulate(distance, &mut Xoshiro256PlusPlus::seed_from_u64(vehicle as u64));
    let chances = forecast.iter().flat_map(|forecast| &forecast.chances_on_time);
    for (call, &chance) in trips.iter_mut().flat_map(|trip| &mut trip.calls).zip(chances) {
        call.chance_on_time = Some(chance);
    }
    let costs = kind.costs(distance, outcome.length(), outcome.lateness);
    Ok(Round { vehicle, trips, costs, expected: forecast.map(|forecast| forecast.costs) })
}

fn timed_trips(numbering: &Numbering, route: &Route, scheduler: &Scheduler) -> Vec<Trip> {
    let mut legs = route.nodes.windows(2).map(|leg| (leg[1], numbering.problem.legs.distance(leg[0], leg[1])));
    let mut next_leg = || legs.next().unwrap_or((DEPOT, Default::default()));
    let (mut trips, mut trip) = (Vec::new(), Trip::default());
    for (task, times, rest) in scheduler.timetable() {
        match task {
            Task::Load { .. } => {
                trip.number = trips.len() + 1;
                (trip.loading_starts, trip.loading_ends, trip.break_after_loading) =
                    (times.starts, times.finishes, rest);
            }
            Task::Serve(_) => {
                let (stop, leg) = next_leg();
                trip.calls.push(Call {
                    parts: numbering.parts(stop).to_vec(),
                    leg,
                    arrives: times.arrives,
                    starts: times.starts,
                    departs: times.finishes,
                    late: times.late,
                    break_after: rest,
                    chance_on_time: None,
                });
            }
            Task::Return => {
                (trip.leg_home, trip.returns, trip.break_after_return) = (next_leg().1, times.arrives, rest);
                trips.push(std::mem::take(&mut trip));
            }
        }
    }
    trips
}
