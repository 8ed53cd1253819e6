//! From a solution to a plan. Trusts nothing that the search cached: every rule is checked again and
//! every duty gets the exact scheduler.

mod reasons;

use rand::SeedableRng;
use rand::rngs::Xoshiro256PlusPlus;
use thiserror::Error;

use super::eval::evaluator::peak_load;
use super::mapping::{ProblemMapping, may_serve};
use super::problem::DEPOT;
use super::schedule::{Scheduler, Task};
use super::solution::{Route, Solution};
use crate::model::{Call, Plan, PlannedDuty, Trip};

/// The search returned something infeasible. This is a fault in drayman, never in the input.
#[derive(Debug, Error)]
#[error("internal error: the plan failed its final check: {0}")]
pub struct BrokenRule(String);

/// `vehicles` names the vehicle of each route.
pub fn write_up(mapping: &ProblemMapping, solution: &Solution, vehicles: &[usize]) -> Result<Plan, BrokenRule> {
    let problem = &mapping.problem;
    let unassigned = solution.unassigned(problem);
    if solution.routes.iter().flat_map(Route::stops).count() + unassigned.len() != problem.stop_count() {
        return Err(BrokenRule("a stop is served twice".to_owned()));
    }
    let duties = solution.routes.iter().zip(vehicles).map(|(route, &vehicle)| write_up_route(mapping, route, vehicle));
    let mut duties = duties.collect::<Result<Vec<_>, _>>()?;
    duties.sort_by_key(|duty| duty.vehicle);
    if duties.len() < solution.routes.len() || duties.windows(2).any(|pair| pair[0].vehicle == pair[1].vehicle) {
        return Err(BrokenRule("more duties than vehicles".to_owned()));
    }
    Ok(Plan { duties, unplanned: mapping.unplanned(&unassigned) })
}

pub fn write_up_route(mapping: &ProblemMapping, route: &Route, vehicle: usize) -> Result<PlannedDuty, BrokenRule> {
    let (day, problem) = (mapping.day, &mapping.problem);
    let class = &problem[route.class];
    let broken = |rule: &str| BrokenRule(format!("{} {rule}", day.fleet[vehicle].name));
    let mut orders = route.stops().flat_map(|stop| mapping.parts(stop)).map(|part| &day.orders[part.order]);
    if !mapping.vehicles(route.class).contains(&vehicle) || !orders.all(|order| may_serve(&day.fleet[vehicle], order)) {
        return Err(broken("calls where it may not"));
    }
    if route.trips().count() > class.spec.max_trips {
        return Err(broken("makes too many trips"));
    }
    if !route.trips().all(|trip| peak_load(problem, trip).fits(class.spec.capacity)) {
        return Err(broken("is overloaded"));
    }
    let mut scheduler = Scheduler::new(problem);
    scheduler.lay_out(route.class, &route.nodes);
    let outcome = scheduler.exact().ok_or_else(|| broken("has no legal timetable"))?;

    let mut trips = timed_trips(mapping, route, &scheduler);
    let distance = trips.iter().map(Trip::distance).sum();
    let forecast = scheduler.simulate(distance, &mut Xoshiro256PlusPlus::seed_from_u64(vehicle as u64));
    let chances = forecast.iter().flat_map(|forecast| &forecast.chances_on_time);
    for (call, &chance) in trips.iter_mut().flat_map(|trip| &mut trip.calls).zip(chances) {
        call.chance_on_time = Some(chance);
    }
    let costs = class.costs(distance, outcome.length(), outcome.lateness);
    Ok(PlannedDuty { vehicle, trips, costs, expected: forecast.map(|forecast| forecast.costs) })
}

fn timed_trips(mapping: &ProblemMapping, route: &Route, scheduler: &Scheduler) -> Vec<Trip> {
    let mut legs = route.nodes.windows(2).map(|leg| (leg[1], mapping.problem.legs.distance(leg[0], leg[1])));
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
                    parts: mapping.parts(stop).to_vec(),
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
