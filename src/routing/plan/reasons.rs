//! Why an order was left behind, in a sentence that the dispatcher can act on.

use std::slice;

use itertools::Itertools;

use super::check::check_route;
use crate::model::{BreakRule, Order, Part, Reason, Seconds, Unplanned};
use crate::routing::mapping::ProblemMapping;
use crate::routing::mapping::stop_builder::Obstacle;
use crate::routing::params::MOST_PARTS;
use crate::routing::problem::class::ClassId;
use crate::routing::problem::node::{DEPOT, Node};
use crate::routing::rules::access::{Bar, bars, may_serve};
use crate::routing::rules::violation::Violation;
use crate::routing::solution::Route;

/// A reason names the limits of this many classes at most.
const MOST_NAMED: usize = 3;
const MORE_BREAKS_TRIED: usize = 5;

type Explanation = (Reason, String);

/// What a dispatcher can still do about an order that there is no room for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Remedy {
    /// Whatever they change, the whole day is planned again.
    AnyChange,
    /// Loading has begun, so no other order gives way unless they ask for it.
    Replan,
}

impl ProblemMapping<'_> {
    /// One row for each order that is refused, or that has goods at an `unassigned` stop.
    pub(super) fn unplanned(&self, unassigned: &[Node], remedy: Remedy) -> Vec<Unplanned> {
        let mut rows = self.day.refused.clone();
        for &(index, obstacle) in &self.refused {
            let order = &self.day.orders[index];
            rows.push(self.row(&Part::all_of(index, order), self.explain_obstacle(order, obstacle)));
        }
        let left = self.factory.joined(unassigned.iter().flat_map(|&stop| self.parts(stop)));
        rows.extend(left.iter().map(|part| self.row(part, self.explain_unassigned(part, remedy))));
        rows.sort_by(|a, b| a.order.cmp(&b.order));
        rows
    }

    fn row(&self, part: &Part, (reason, mut detail): Explanation) -> Unplanned {
        let order = &self.day.orders[part.order];
        if !part.is_all_of(order) {
            let is_held = |class| self.factory.empty_room(class).holds(&[Part::all_of(part.order, order)]);
            let is_too_large = !self.factory.permitted(part.order).any(is_held);
            let why = if is_too_large { "too large for one vehicle" } else { "that no vehicle can serve whole" };
            detail = format!("part of an order {why}: {detail}");
        }
        Unplanned::of(order, part, reason, detail)
    }

    fn explain_obstacle(&self, order: &Order, obstacle: Obstacle) -> Explanation {
        match obstacle {
            Obstacle::TooManyParts => {
                let detail = format!("would take more than {MOST_PARTS} full loads; check the quantity and the weight");
                (Reason::BadRow, detail)
            }
            Obstacle::NoVehicle => self.explain_no_vehicle(order),
        }
    }

    /// No vehicle that can work today may serve the order.
    fn explain_no_vehicle(&self, order: &Order) -> Explanation {
        let available = || self.day.fleet.iter().filter(|vehicle| vehicle.available);
        let permitted = available().find(|vehicle| may_serve(&self.day.depot, self.travel(), vehicle, order));
        if let Some(off_shift) = permitted.and_then(|vehicle| vehicle.why_not_at_work(&self.day.depot)) {
            return (Reason::Shift, off_shift.detail);
        }
        // The vehicles that its type and its pin permit say most about the other bars.
        let bars_of = |vehicle| bars(&self.day.depot, self.travel(), vehicle, order).collect_vec();
        let is_named = |bars: &Vec<Bar>| !bars.contains(&Bar::Type) && !bars.contains(&Bar::Pin);
        let nearest =
            available().map(|it| (bars_of(it), it)).filter(|(bars, _)| is_named(bars)).min_by_key(|it| it.0.len());
        if let Some((bars, vehicle)) = nearest {
            let causes = bars.iter().map(|bar| bar.breach(vehicle, order).detail).join("; ");
            return (Reason::NoVehicle, format!("no vehicle that is available may call; for one, {causes}"));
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

    /// An order that may be cut is judged by its single pieces, since any of them could have gone.
    fn explain_unassigned(&self, part: &Part, remedy: Remedy) -> Explanation {
        let factory = &self.factory;
        if factory.permitted(part.order).next().is_none() {
            return self.explain_no_vehicle(&self.day.orders[part.order]);
        }
        let pieces = factory.cutter(part.order).map_or(vec![part.clone()], |cutter| cutter.single_pieces(part));
        let is_held = |goods: &Part| {
            factory.permitted(part.order).any(|class| factory.empty_room(class).holds(slice::from_ref(goods)))
        };
        if let Some(piece) = pieces.iter().find(|piece| !is_held(piece)) {
            return (Reason::NoVehicle, self.explain_too_large(piece));
        }
        match pieces.iter().find(|&piece| !factory.is_servable_alone(slice::from_ref(piece))) {
            // The figures for all of it say more than those for a piece.
            Some(piece) => self.explain_unservable(if is_held(part) { part } else { piece }),
            None => (Reason::FleetFull, self.explain_fleet_full(&pieces, remedy)),
        }
    }

    fn explain_too_large(&self, piece: &Part) -> String {
        let bulk = piece.deliver.max(piece.collect);
        let capacities = self.factory.permitted(piece.order).map(|class| self.problem.class(class).spec.capacity);
        let what = match piece.lines.first().filter(|line| !line.product.is_empty()) {
            Some(line) => format!("{} of {}", line.quantity, line.product),
            None => format!("a quantity of {}", bulk.units()),
        };
        match capacities.filter(|capacity| bulk.units() <= capacity.units()).map(|capacity| capacity.weight()).max() {
            Some(most) => {
                let (kg, most) = (bulk.weight().kg(), most.kg());
                format!(
                    "{what} weighs {kg} kg, and no permitted vehicle may carry more than {most} kg; check the weight"
                )
            }
            None => format!("{what} cannot be cut, and no permitted vehicle holds it"),
        }
    }

    fn explain_fleet_full(&self, pieces: &[Part], remedy: Remedy) -> String {
        let (factory, order) = (&self.factory, pieces[0].order);
        let is_able = |&class: &ClassId| pieces.iter().any(|piece| factory.serves_alone(class, slice::from_ref(piece)));
        let vehicles = factory.permitted(order).filter(is_able).map(|class| self.name(class)).unique().join(" or ");
        let has_window = !self.day.orders[order].terms.windows.is_empty();
        let advice = match remedy {
            Remedy::Replan => {
                "add a vehicle; or, to let other orders give way, raise its priority and drop a file named replan"
            }
            Remedy::AnyChange if has_window => "add a vehicle, widen its window or raise its priority",
            Remedy::AnyChange => "add a vehicle or raise its priority",
        };
        let is_preloaded = |class: ClassId| self.problem.class(class).spec.is_preloaded;
        if self.day.orders[order].terms.ready > Seconds::ZERO
            && factory.permitted(order).filter(is_able).all(is_preloaded)
        {
            return format!(
                "{vehicles} is preloaded, so it can only follow a first trip, and there is none or no time after it; clear preloaded for the day, or its ready"
            );
        }
        let has_smaller = factory.permitted(order).any(|class| !factory.empty_room(class).holds(pieces));
        let (how, why_whole) = match factory.cutter(order) {
            Some(_) => ("it in parts", ""),
            None if has_smaller => ("it alone", " (an order that one vehicle holds is not cut for smaller ones)"),
            None => ("it alone", ""),
        };
        format!("{vehicles} could serve {how}, but has no room or time left{why_whole}; {advice}")
    }

    /// Tries `part` alone on each class. The class that comes nearest to serving it gives the reason.
    fn explain_unservable(&self, part: &Part) -> Explanation {
        let (order, hours) = (&self.day.orders[part.order], self.day.depot.widest_hours());
        if let Some(first) = order.terms.windows.first().filter(|first| first.opens > hours.closes) {
            let (opens, closes) = (first.opens.tidy_clock(), hours.closes.tidy_clock());
            return (Reason::Window, format!("opens {opens}, after the depot closes at {closes}"));
        }
        if let Some(last) = order.terms.windows.last().filter(|last| last.closes + order.max_late < hours.opens) {
            return (Reason::Window, format!("closes {}, outside depot hours ({hours})", last.closes.tidy_clock()));
        }
        let problem = self.factory.problem(vec![self.factory.stop(slice::from_ref(part))]);
        let (mut too_late, mut over_limit, mut barred) = (Vec::new(), Vec::new(), Vec::new());
        for class in self.factory.permitted(part.order) {
            let route = Route { class, nodes: vec![DEPOT, problem.nth_stop(0), DEPOT] };
            let mut violations = check_route(&problem, &route).err().unwrap_or_default();
            if order.terms.windows.is_empty() {
                // Its window is the depot's hours, so the shift is broken too.
                violations.retain(|violation| !matches!(violation, Violation::Window { .. }));
            }
            // The shift says most about a duty that is too long in several ways.
            let is_a_length = |violation: &Violation| {
                matches!(violation, Violation::TripTooLong { .. } | Violation::DutyTooLong { .. })
                    || violation.is_lack_of_a_break()
            };
            match violations.into_iter().min_by_key(is_a_length) {
                None | Some(Violation::Overload { .. }) => {}
                Some(Violation::Window { arrives, .. }) => too_late.push((arrives, class)),
                Some(violation) if violation.is_about_hours() => over_limit.push((violation, class)),
                Some(violation) => barred.push((violation, class)),
            }
        }
        let listed = |found: &[(Violation, ClassId)]| {
            let sentences = found
                .iter()
                .map(|&(violation, class)| violation.describe_in(&self.name(class), &self.day.depot.measures));
            sentences.unique().take(MOST_NAMED).join("; ")
        };
        if let Some(&(violation, class)) = over_limit.first() {
            let cause = match violation {
                Violation::Shift { .. } => self.late_start(order, class),
                _ if violation.is_lack_of_a_break() => self.better_breaks(part, class),
                _ => None,
            };
            (Reason::Shift, listed(&over_limit) + &cause.unwrap_or_default())
        } else if let Some(&(arrives, class)) = too_late.iter().min() {
            let stop = problem.stop(problem.nth_stop(0));
            let mut detail = format!("closes {}", stop.window_at(arrives).closes.tidy_clock());
            if stop.max_late > Seconds::ZERO {
                detail += &format!(" and allows {} late", stop.max_late.in_words());
            }
            detail += &format!("; the earliest arrival is {}", arrives.clock_rounded_up());
            (Reason::Window, detail + &self.late_goods(order, class).unwrap_or_default())
        } else {
            let is_mixed = barred.iter().any(|(violation, _)| matches!(violation, Violation::Apart { .. }));
            (Reason::NoVehicle, listed(&barred) + if is_mixed { "; give each an order number of its own" } else { "" })
        }
    }

    /// What keeps a vehicle from serving `order` at the start of its shift.
    fn late_start(&self, order: &Order, class: ClassId) -> Option<String> {
        let earliest = self.problem.class(class).spec.shift.opens.max(order.terms.ready);
        match order.terms.windows.first().filter(|first| first.opens > earliest) {
            Some(first) => Some(format!("; the customer opens at {}", first.opens.tidy_clock())),
            None => self.late_goods(order, class),
        }
    }

    /// The column that would let `class` serve `part`, if one would.
    fn better_breaks(&self, part: &Part, class: ClassId) -> Option<String> {
        let rule = self.problem.class(class).spec.break_rule?;
        let more = BreakRule { most: rule.most + MORE_BREAKS_TRIED, ..rule };
        let within_legs = BreakRule { after_driving: rule.after_driving.min(rule.after), ..more };
        let is_enough = |rule: BreakRule| {
            let mut classes = self.factory.classes.clone();
            classes[class.0].spec.break_rule = Some(rule);
            let problem = self.factory.problem(vec![self.factory.stop(slice::from_ref(part))]).with_classes(classes);
            check_route(&problem, &Route { class, nodes: vec![DEPOT, problem.nth_stop(0), DEPOT] }).is_ok()
        };
        let changes = [
            (more, "higher max_breaks"),
            (within_legs, "break_after_driving_hours, which allows a break within a leg, and enough max_breaks"),
        ];
        let (_, change) = changes.into_iter().find(|&(rule, _)| is_enough(rule))?;
        Some(format!("; {} could serve it with {change}", self.name(class)))
    }

    fn late_goods(&self, order: &Order, class: ClassId) -> Option<String> {
        let is_late = order.terms.ready > self.problem.class(class).spec.shift.opens;
        is_late.then(|| format!(", as it cannot be loaded before {}", order.terms.ready.tidy_clock()))
    }

    fn name(&self, class: ClassId) -> String {
        match self.vehicles(class) {
            &[only] => self.day.fleet[only].name.clone(),
            several => format!("type {}", self.day.fleet[several[0]].type_name),
        }
    }
}
