//! From a solution to a plan. Trusts nothing that the search cached: every route is checked again, and gets
//! the exact scheduler.

pub mod breaches;
pub mod check;
pub mod reasons;
pub mod repair;

use itertools::Itertools;
use rand::SeedableRng;
use rand::rngs::Xoshiro256PlusPlus;
use thiserror::Error;

use super::mapping::ProblemMapping;
use super::problem::class::{ClassId, VehicleClass};
use super::rules::access::may_serve;
use super::rules::docks::Berth;
use super::rules::violation::Violation;
use super::schedule::choices::BreakAt;
use super::schedule::walk::Task;
use super::solution::{Route, Solution};
use crate::model::{Break, Call, Plan, PlannedDuty, RoadsideBreak, Start, Trip, Window};
use breaches::Driven;
use check::{CheckedRoute, check_route, drive_route, drive_route_within};
use reasons::Remedy;

/// The search returned something infeasible. This is a fault in drayman, never in the input.
#[derive(Debug, Error)]
#[error("internal error: the plan failed its final check: {0}")]
pub struct BrokenRule(String);

/// `vehicles` names the vehicle of each route.
pub fn write_up(
    mapping: &ProblemMapping,
    solution: &Solution,
    vehicles: &[usize],
    remedy: Remedy,
) -> Result<Plan, BrokenRule> {
    let problem = &mapping.problem;
    let unassigned = solution.unassigned(problem);
    if solution.stops().count() + unassigned.len() != problem.stop_count() {
        return Err(BrokenRule("a stop is served twice".to_owned()));
    }
    if vehicles.len() < solution.routes.len() || !vehicles.iter().all_unique() {
        return Err(BrokenRule("more duties than vehicles".to_owned()));
    }
    let duties = solution.routes.iter().zip(vehicles).map(|(route, &vehicle)| write_up_route(mapping, route, vehicle));
    let mut duties: Vec<PlannedDuty> = duties.try_collect()?;
    duties.sort_by_key(|duty| duty.vehicle);
    Ok(Plan { duties, unplanned: mapping.unplanned(&unassigned, remedy), ..Plan::default() })
}

pub fn write_up_route(mapping: &ProblemMapping, route: &Route, vehicle: usize) -> Result<PlannedDuty, BrokenRule> {
    let (day, problem) = (mapping.day, &mapping.problem);
    let name = &day.fleet[vehicle].name;
    let checked = check_route(problem, route)
        .map_err(|violations| BrokenRule(violations.iter().map(|violation| violation.describe(name)).join("; ")))?;
    // The class stood for the vehicle so far.
    let mut orders = route.stops().flat_map(|stop| mapping.parts(stop)).map(|part| &day.orders[part.order]);
    if !mapping.vehicles(route.class).contains(&vehicle)
        || !orders.all(|order| may_serve(&day.depot, mapping.travel(), &day.fleet[vehicle], order))
    {
        return Err(BrokenRule(format!("{name} was given another vehicle's route")));
    }
    Ok(planned_duty(Driven { mapping, route, vehicle }, &checked, &[]))
}

/// Like [`write_up_route`], for a route that someone has asked for. Each trip lists what it breaks.
pub fn write_up_as_driven(driven: Driven) -> PlannedDuty {
    let (checked, violations) = drive_route(&driven.mapping.problem, driven.route);
    planned_duty(driven, &checked, &violations)
}

/// Like [`write_up_as_driven`], with each loading at its berth. A trip that has none is listed as breaking the rule.
pub fn write_up_at_docks(driven: Driven, berths: &[Option<Berth>]) -> PlannedDuty {
    let slot = |berth: &Option<Berth>| berth.map_or(Window::ALWAYS, |berth| berth.slot());
    let (problem, route) = (&driven.mapping.problem, driven.route);
    // A duty that breaks a rule about time has its berths by its own timetable, and would not keep to slots.
    let (mut checked, mut violations) = drive_route(problem, route);
    if checked.scheduler.clone().exact().is_some() {
        (checked, violations) = drive_route_within(problem, route, &berths.iter().map(slot).collect_vec());
    }
    violations.extend(berths.iter().positions(Option::is_none).map(|trip| Violation::NoDock { trip }));
    let mut duty = planned_duty(driven, &checked, &violations);
    duty.trips.iter_mut().zip(berths).for_each(|(trip, berth)| trip.dock = berth.and_then(|berth| berth.dock));
    duty
}

fn planned_duty(driven: Driven, checked: &CheckedRoute, violations: &[Violation]) -> PlannedDuty {
    let (Driven { mapping, route, vehicle }, problem) = (driven, &driven.mapping.problem);
    let mut trips = timed_trips(mapping, route.class, checked);
    driven.by_trip(violations).for_each(|(trip, breach)| trips[trip].breaches.push(breach));
    let distance = trips.iter().map(Trip::distance).sum();
    let forecast = checked.scheduler.simulate(distance, &mut Xoshiro256PlusPlus::seed_from_u64(vehicle as u64));
    let chances = forecast.iter().flat_map(|forecast| &forecast.chances_on_time);
    for (call, &chance) in trips.iter_mut().flat_map(|trip| &mut trip.calls).zip(chances) {
        call.chance_on_time = Some(chance);
    }
    let costs = problem.class(route.class).costs(distance, checked.outcome.length(), checked.outcome.lateness);
    PlannedDuty { vehicle, trips, costs, expected: forecast.map(|forecast| forecast.costs) }
}

fn timed_trips(mapping: &ProblemMapping, class: ClassId, checked: &CheckedRoute) -> Vec<Trip> {
    let legs = mapping.problem.legs(class);
    let mut distances = checked.nodes.windows(2).map(|leg| legs.distance(leg[0], leg[1]));
    let (mut trips, mut trip) = (Vec::<Trip>::new(), None::<Trip>);
    let (mut break_on_arrival, mut on_the_way) = (None, Vec::new());
    for (step, times) in checked.scheduler.timetable() {
        match step.task {
            Task::Start => {}
            Task::Load { .. } => {
                let (loading_starts, loading_ends) = (times.starts, times.finishes);
                trip = Some(Trip { number: trips.len() + 1, loading_starts, loading_ends, ..Trip::default() });
            }
            Task::Serve { node, .. } => {
                let (arrives, break_before) = break_on_arrival.take().unwrap_or((times.arrives, None));
                trip.get_or_insert_default().calls.push(Call {
                    parts: mapping.parts(node).to_vec(),
                    leg: distances.next().unwrap_or_default(),
                    arrives,
                    break_before,
                    starts: times.starts,
                    departs: times.finishes,
                    late: times.late,
                    break_after: None,
                    chance_on_time: None,
                    breaks_on_the_way: std::mem::take(&mut on_the_way),
                });
            }
            Task::Return => {
                let leg_home = distances.next().unwrap_or_default();
                let (returns, breaks_on_the_way_home) = (times.arrives, std::mem::take(&mut on_the_way));
                trips.extend(trip.take().map(|trip| Trip { leg_home, returns, breaks_on_the_way_home, ..trip }));
            }
            Task::Rest { at, .. } => {
                let rest = Break { starts: times.starts, ends: times.finishes };
                match (&mut trip, trips.last_mut()) {
                    _ if at == BreakAt::Arrival => break_on_arrival = Some((times.arrives, Some(rest))),
                    _ if at == BreakAt::Roadside => on_the_way.push(RoadsideBreak { stops: times.arrives, rest }),
                    (Some(trip), _) => match trip.calls.last_mut() {
                        Some(call) => call.break_after = Some(rest),
                        None => trip.break_after_loading = Some(rest),
                    },
                    (None, Some(back)) => back.break_after_return = Some(rest),
                    (None, None) => unreachable!("a duty begins with a loading"),
                }
            }
        }
    }
    add_ends(&mut trips, mapping.problem.class(class), checked);
    trips
}

/// Where the first trip comes from and the last goes, if not the depot.
fn add_ends(trips: &mut [Trip], class: &VehicleClass, checked: &CheckedRoute) {
    let mut timetable = checked.scheduler.timetable();
    let loading = timetable.find(|(step, _)| matches!(step.task, Task::Load { .. })).expect("a duty has a loading").1;
    let (leaves, leg) = (checked.outcome.starts, class.approach.distance);
    trips[0].start =
        class.spec.start.clone().map(|place| Start { place, leaves, arrives: loading.arrives.max(leaves), leg });
    trips[0].is_preloaded = class.spec.is_preloaded;
    trips[trips.len() - 1].end.clone_from(&class.spec.end);
}
