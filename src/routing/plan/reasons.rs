//! Why an order was left behind, in a sentence that the dispatcher can act on.

use itertools::Itertools;

use super::check::check_route;
use crate::model::{Order, Part, Reason, Seconds, Unplanned};
use crate::routing::mapping::ProblemMapping;
use crate::routing::mapping::splitting::Obstacle;
use crate::routing::params::MOST_PARTS;
use crate::routing::problem::class::ClassId;
use crate::routing::problem::node::{DEPOT, Node};
use crate::routing::rules::access::may_serve;
use crate::routing::rules::violation::Violation;
use crate::routing::solution::Route;

/// A reason names the limits of this many classes at most.
const MOST_NAMED: usize = 3;

type Explanation = (Reason, String);

impl ProblemMapping<'_> {
    /// One row for each order, or each part of one, that is refused or at an `unassigned` stop.
    pub(super) fn unplanned(&self, unassigned: &[Node]) -> Vec<Unplanned> {
        let mut rows = self.day.refused.clone();
        for &(index, obstacle) in &self.refused {
            let order = &self.day.orders[index];
            rows.push(self.row(&Part::all_of(index, order), self.explain_obstacle(order, obstacle)));
        }
        for &stop in unassigned {
            let why = self.explain_unassigned(stop);
            rows.extend(self.parts(stop).iter().map(|part| self.row(part, why.clone())));
        }
        rows.sort_by(|a, b| a.order.cmp(&b.order));
        rows
    }

    fn row(&self, part: &Part, (reason, mut detail): Explanation) -> Unplanned {
        let order = &self.day.orders[part.order];
        if !part.is_all_of(order) {
            detail = format!("part of an order too large for one vehicle: {detail}");
        }
        let (deliver, collect) = (part.deliver.units(), part.collect.units());
        Unplanned { order: order.id.clone(), customer: order.customer.clone(), deliver, collect, reason, detail }
    }

    fn explain_obstacle(&self, order: &Order, obstacle: Obstacle) -> Explanation {
        match obstacle {
            Obstacle::TooManyParts => {
                let detail = format!("would take more than {MOST_PARTS} full loads; check the quantity and the weight");
                (Reason::BadRow, detail)
            }
            Obstacle::TooHeavy => {
                let kg = order.deliver.max(order.collect).weight().kg();
                (
                    Reason::NoVehicle,
                    format!("no permitted vehicle can carry any share of its {kg} kg; check the weight"),
                )
            }
            Obstacle::NoVehicle => self.explain_no_vehicle(order),
        }
    }

    /// No vehicle that can work today may serve the order.
    fn explain_no_vehicle(&self, order: &Order) -> Explanation {
        let available = || self.day.fleet.iter().filter(|vehicle| vehicle.available);
        if let Some(vehicle) = available().find(|vehicle| may_serve(vehicle, order)) {
            let (name, shift, hours) = (&vehicle.name, vehicle.spec.shift, self.day.depot.hours);
            return (Reason::Shift, format!("the shift of {name} ({shift}) lies outside depot hours ({hours})"));
        }
        let types = order.terms.vehicle_types.join(" or ");
        let detail = match &order.terms.vehicle {
            Some(pinned) if available().any(|vehicle| vehicle.name == *pinned) => {
                format!("is pinned to {pinned}, but only type {types} may call; change one of the two")
            }
            Some(pinned) => format!("is pinned to {pinned}, which is not available; remove the pin or change it"),
            None if types.is_empty() => "no vehicle is available; check the fleet file".to_owned(),
            None => format!("only type {types} may call, and none is available; add one or permit another"),
        };
        (Reason::NoVehicle, detail)
    }

    /// Tries the stop alone on each class. The class that comes nearest to serving it gives the reason.
    fn explain_unassigned(&self, stop: Node) -> Explanation {
        let (mut able, mut too_late, mut over_limit, mut barred) = (Vec::new(), Vec::new(), Vec::new(), Vec::new());
        for class in self.problem.classes() {
            let violations = check_route(&self.problem, &Route { class, nodes: vec![DEPOT, stop, DEPOT] }).err();
            // The shift says most about a duty that is too long in several ways.
            let is_a_length = |violation: &Violation| {
                matches!(violation, Violation::TripTooLong { .. } | Violation::DutyTooLong { .. })
            };
            match violations.unwrap_or_default().into_iter().min_by_key(is_a_length) {
                None => able.push(self.name(class)),
                Some(Violation::Access { .. } | Violation::Overload { .. }) => {}
                Some(Violation::Window { arrives, .. }) => too_late.push((arrives, class)),
                Some(violation) if violation.is_about_hours() => over_limit.push(violation.describe(&self.name(class))),
                Some(violation) => barred.push(violation.describe(&self.name(class))),
            }
        }
        let listed = |texts: &[String]| texts.iter().unique().take(MOST_NAMED).join("; ");
        if !able.is_empty() {
            let vehicles = able.iter().unique().join(" or ");
            let advice = "add a vehicle, widen its window or raise its priority";
            (Reason::FleetFull, format!("{vehicles} could serve it alone, but has no room or time left; {advice}"))
        } else if !over_limit.is_empty() {
            (Reason::Shift, listed(&over_limit))
        } else if let Some(&(arrives, class)) = too_late.iter().min() {
            (Reason::Window, self.explain_window(stop, class, arrives))
        } else if !barred.is_empty() {
            (Reason::NoVehicle, listed(&barred))
        } else {
            (Reason::NoVehicle, "no available vehicle that may call can hold it".to_owned())
        }
    }

    fn explain_window(&self, node: Node, class: ClassId, arrives: Seconds) -> String {
        let stop = self.problem.stop(node);
        let mut detail = format!("closes {}", stop.window_at(arrives).closes.tidy_clock());
        if stop.max_late > Seconds::ZERO {
            detail += &format!(" and allows {} late", stop.max_late.in_words());
        }
        detail += &format!("; the earliest arrival is {}", arrives.clock_rounded_up());
        if stop.ready > self.problem.class(class).spec.shift.opens {
            detail += &format!(", as the goods are ready at {}", stop.ready.tidy_clock());
        }
        detail
    }

    fn name(&self, class: ClassId) -> String {
        match self.vehicles(class) {
            &[only] => self.day.fleet[only].name.clone(),
            several => format!("type {}", self.day.fleet[several[0]].type_name),
        }
    }
}
