//! Why an order was left behind, in a sentence that the dispatcher can act on.

use itertools::Itertools;

use crate::model::{Order, Part, Reason, Seconds, Unplanned};
use crate::routing::mapping::stop_builder::{MOST_PARTS, Obstacle};
use crate::routing::mapping::{ProblemMapping, may_serve};
use crate::routing::problem::{ClassId, DEPOT, Node};
use crate::routing::schedule::Scheduler;

impl ProblemMapping<'_> {
    /// One row for each order, or each part of one, that is refused or at an `unassigned` stop.
    pub(super) fn unplanned(&self, unassigned: &[Node]) -> Vec<Unplanned> {
        let mut rows = self.day.refused.clone();
        for &(index, obstacle) in &self.refused {
            let order = &self.day.orders[index];
            rows.push(self.row(&Part::all_of(index, order), self.explain_obstacle(order, obstacle)));
        }
        for &stop in unassigned {
            let why = self.explain_absence(stop);
            rows.extend(self.parts(stop).iter().map(|part| self.row(part, why.clone())));
        }
        rows.sort_by(|a, b| a.order.cmp(&b.order));
        rows
    }

    fn row(&self, part: &Part, (reason, mut detail): (Reason, String)) -> Unplanned {
        let order = &self.day.orders[part.order];
        if !part.is_all_of(order) {
            detail = format!("part of an order too large for one vehicle: {detail}");
        }
        let (deliver, collect) = (part.deliver.units, part.collect.units);
        Unplanned { order: order.id.clone(), customer: order.customer.clone(), deliver, collect, reason, detail }
    }

    fn explain_obstacle(&self, order: &Order, obstacle: Obstacle) -> (Reason, String) {
        let terms = &order.terms;
        let mut permitted = self.day.fleet.iter().filter(|vehicle| may_serve(vehicle, order));
        match obstacle {
            Obstacle::TooManyParts => (
                Reason::BadRow,
                format!("would take more than {MOST_PARTS} full loads; check the quantity and the weight"),
            ),
            Obstacle::TooHeavy => {
                let kg = order.deliver.weight.max(order.collect.weight).kg();
                (
                    Reason::NoVehicle,
                    format!("no permitted vehicle can carry any share of its {kg} kg; check the weight"),
                )
            }
            Obstacle::NoVehicle => match (permitted.find(|vehicle| vehicle.available), &terms.vehicle) {
                (Some(vehicle), _) => {
                    let (name, shift, hours) = (&vehicle.name, vehicle.spec.shift, self.day.depot.hours);
                    (Reason::Shift, format!("the shift of {name} ({shift}) lies outside depot hours ({hours})"))
                }
                (None, Some(pinned)) if self.day.fleet.iter().any(|v| v.name == *pinned && v.available) => {
                    let types = terms.vehicle_types.join(" or ");
                    (
                        Reason::NoVehicle,
                        format!("is pinned to {pinned}, but only type {types} may call; change one of the two"),
                    )
                }
                (None, Some(pinned)) => (
                    Reason::NoVehicle,
                    format!("is pinned to {pinned}, which is not available; remove the pin or change it"),
                ),
                (None, None) if terms.vehicle_types.is_empty() => {
                    (Reason::NoVehicle, "no vehicle is available; check the fleet file".to_owned())
                }
                (None, None) => {
                    let types = terms.vehicle_types.join(" or ");
                    (
                        Reason::NoVehicle,
                        format!("only type {types} may call, and none is available; add one or permit another"),
                    )
                }
            },
        }
    }

    fn explain_absence(&self, node: Node) -> (Reason, String) {
        let (problem, stop) = (&self.problem, &self.problem[node]);
        let suits = |&class: &ClassId| stop.admits(class) && stop.bulk().fits(problem[class].spec.capacity);
        let suitable = problem.classes().filter(suits).collect_vec();
        let mut scheduler = Scheduler::new(problem);
        let mut can_serve = |&class: &ClassId| {
            scheduler.lay_out(class, &[DEPOT, node, DEPOT]);
            scheduler.exact().is_some()
        };
        let able = suitable.iter().copied().filter(|class| can_serve(class)).collect_vec();
        if !able.is_empty() {
            let vehicles = able.iter().map(|&class| self.name(class)).unique().join(" or ");
            let advice = "add a vehicle, widen its window or raise its priority";
            return (
                Reason::FleetFull,
                format!("{vehicles} could serve it alone, but has no room or time left; {advice}"),
            );
        }
        let arrival = |class: ClassId| {
            let leaves = problem[class].spec.shift.opens.max(stop.ready) + problem.load_time();
            problem.road(DEPOT, node).arrival(leaves, problem.legs.time(DEPOT, node))
        };
        let Some(first) = suitable.iter().copied().min_by_key(|&class| arrival(class)) else {
            return (Reason::NoVehicle, "no available vehicle that may call can hold it".to_owned());
        };
        if arrival(first) > stop.hull().closes {
            let mut detail = format!("closes {}", (stop.hull().closes - stop.max_late).tidy_clock());
            if stop.max_late > Seconds::ZERO {
                detail += &format!(" and allows {} late", stop.max_late.in_words());
            }
            detail += &format!("; the earliest arrival is {}", clock_rounded_up(arrival(first)));
            if stop.ready > problem[first].spec.shift.opens {
                detail += &format!(", as the goods are ready at {}", stop.ready.tidy_clock());
            }
            return (Reason::Window, detail);
        }
        let in_time = suitable.into_iter().filter(|&class| arrival(class) <= stop.hull().closes);
        (Reason::Shift, in_time.map(|class| self.explain_limit(class, node)).unique().take(3).join("; "))
    }

    /// Which of a vehicle's limits a trip to this stop alone would break.
    fn explain_limit(&self, class_id: ClassId, node: Node) -> String {
        let (class, name) = (&self.problem[class_id], self.name(class_id));
        let mut scheduler = Scheduler::new(&self.problem);
        scheduler.lay_out(class_id, &[DEPOT, node, DEPOT]);
        let early = scheduler.earliest();
        let back = scheduler.timetable().last().map_or(early.ends, |(_, times, _)| times.arrives);
        let duty =
            back - scheduler.timetable().next().map_or(early.starts, |(_, times, _)| times.arrives) - early.waiting;
        let trip = duty - self.problem.load_time();
        if back > class.spec.shift.closes {
            format!(
                "{name} would be back at {}, but must be by {}",
                clock_rounded_up(back),
                class.spec.shift.closes.tidy_clock()
            )
        } else if trip > class.spec.max_trip {
            format!("the trip takes {}, and {name} may be out for {}", trip.in_words(), class.spec.max_trip.in_words())
        } else if duty > class.longest_duty() || class.spec.break_rule.is_none() {
            format!("the duty takes {}, and {name} may work {}", duty.in_words(), class.longest_duty().in_words())
        } else {
            format!("the duty takes {}, and the break of {name} fits nowhere in it", duty.in_words())
        }
    }

    fn name(&self, class: ClassId) -> String {
        match self.vehicles(class) {
            &[only] => self.day.fleet[only].name.clone(),
            several => format!("type {}", self.day.fleet[several[0]].type_name),
        }
    }
}

fn clock_rounded_up(time: Seconds) -> String {
    (time + Seconds(59)).short_clock()
}
