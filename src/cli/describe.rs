//! An order or a vehicle as it was understood, on one line.

use chrono::Weekday;
use itertools::Itertools;

use crate::config::Config;
use crate::intake::{Content, Entry, RouteRow};
use crate::model::{
    BreakRule, Grams, Lock, MAIN_DEPOT, Measured, Metres, Order, Part, Round, Seconds, Vehicle, Window, counted,
    some_of,
};

pub fn describe_entry(entry: &Entry, config: &Config) -> String {
    let what = match &entry.content {
        Content::Order(order) => describe_order(order, config),
        Content::Cancellation => "cancelled".to_owned(),
        Content::Nothing => "nothing to deliver or collect".to_owned(),
        Content::Refused(refused) => format!("REFUSED ({}) {}", refused.reason.name(), refused.detail),
    };
    let date = entry.date.map(|date| format!(" on {date}")).unwrap_or_default();
    format!(
        "line {}: order {}{date}: {what}",
        entry.lines.iter().join("+"),
        entry.number.as_ref().unwrap_or(&entry.customer)
    )
}

fn describe_order(order: &Order, config: &Config) -> String {
    let [a, b] = order.place.pair();
    let (terms, weight) = (&order.terms, order.deliver.weight() + order.collect.weight());
    let weekdays = std::iter::successors(Some(Weekday::Mon), |day| Some(day.succ()));
    let on_weekday = |(windows, day): (&Option<Vec<Window>>, Weekday)| match windows.as_deref() {
        None => format!("{day} closed"),
        Some([]) => format!("{day} any time"),
        Some(windows) => format!("{day} {}", windows.iter().join(" ")),
    };
    let measured = |Measured { name, .. }: &Measured| {
        let amounts = order.amounts_in(name, &Part::all_of(0, order));
        format!("{} {name} out, {} back", amounts.deliver, amounts.collect)
    };
    let facts = [
        Some(format!(
            "{} at {a} {b}",
            [&order.customer, &order.contact.name].into_iter().filter(|name| !name.is_empty()).dedup().join(" ")
        )),
        Some(order.contact.address.clone()).filter(|address| !address.is_empty()),
        order.found.as_ref().map(|found| format!("found by {} as {}", found.precision.name(), found.matched)),
        Some(format!("deliver {}, collect {}", order.deliver.units(), order.collect.units())),
        order
            .lines
            .iter()
            .any(|line| !line.product.is_empty())
            .then(|| some_of(order.lines.iter().map(|line| format!("{} × {}", line.quantity, line.product)))),
        (weight > Grams::ZERO)
            .then(|| format!("{} kg out, {} kg back", order.deliver.weight().kg(), order.collect.weight().kg())),
        (!terms.windows.is_empty()).then(|| terms.windows.iter().join(" ")),
        order.week.as_ref().map(|week| week.iter().zip(weekdays).map(on_weekday).join("; ")),
        (order.service_minutes != config.service.minutes_per_stop)
            .then(|| format!("stays {}", Seconds::from_minutes(order.service_minutes).in_words())),
        (terms.ready > Seconds::ZERO).then(|| format!("ready {}", terms.ready.tidy_clock())),
        (!terms.vehicle_types.is_empty()).then(|| format!("only {}", terms.vehicle_types.join(" "))),
        terms.vehicle.as_ref().map(|vehicle| {
            let Round { trip, turn } = order.round.unwrap_or_default();
            format!("pinned to {}", Lock { vehicle: vehicle.clone(), trip, turn })
        }),
        (terms.priority != 0).then(|| format!("priority {}", terms.priority)),
        (!order.measures.is_empty()).then(|| order.measures.iter().map(measured).join(", ")),
        terms.depot.as_ref().map(|depot| format!("from {depot}")),
        listed("needs", &terms.skills),
        listed("goods", &terms.goods),
        terms.territory.as_ref().map(|territory| format!("in territory {territory}")),
        terms.sequence.map(|sequence| format!("comes {}", sequence.name())),
        order.usual_vehicle.as_ref().map(|vehicle| format!("usually on {vehicle}")),
    ];
    facts.into_iter().flatten().join(", ")
}

pub fn describe_route_row(row: &RouteRow) -> String {
    let place = row.lock.as_ref().map_or("its lock is lifted".to_owned(), |lock| format!("goes to {lock}"));
    format!("line {}: {}: {place}{}", row.line, row.subject(), if row.is_forced { ", by force" } else { "" })
}

pub fn describe_vehicle(vehicle: &Vehicle) -> String {
    let spec = &vehicle.spec;
    let facts = [
        Some(format!(
            "{}: type {}, holds {} in {}",
            vehicle.name,
            vehicle.type_name,
            spec.capacity.units(),
            counted(spec.rows, "lane")
        )),
        (spec.capacity.weight() < Grams::UNLIMITED).then(|| format!("{} kg", spec.capacity.weight().kg())),
        Some(format!(
            "{:.2} a day, {:.3} a km, {:.2} an hour",
            spec.fixed_cost.0,
            spec.distance_rate.each * 1000.0,
            spec.duty_rate.each * 3600.0
        )),
        (spec.shift.closes < Seconds::UNLIMITED).then(|| format!("shift {}", spec.shift)),
        (spec.normal_duty < Seconds::UNLIMITED)
            .then(|| format!("works {} and {} overtime", spec.normal_duty.in_words(), spec.max_overtime.in_words())),
        spec.break_rule.map(|rule| match rule.most {
            1 => format!("break of {}", rule.length.in_words()),
            most => format!("up to {most} breaks of {}", rule.length.in_words()),
        }),
        (spec.break_rule.filter(BreakRule::limits_driving))
            .map(|rule| format!("drives {} without a break", rule.after_driving.in_words())),
        (!spec.max_measures.is_empty())
            .then(|| spec.max_measures.iter().map(|(name, most)| format!("{most} {name}")).join(", ")),
        (spec.depot != MAIN_DEPOT).then(|| format!("loads at {}", spec.depot)),
        spec.start.as_ref().map(|start| format!("starts at {start}")),
        spec.end.as_ref().map(|end| format!("ends: {end}")),
        spec.is_preloaded.then(|| "preloaded".to_owned()),
        listed("has", &spec.skills),
        listed("keeps to", &spec.territories),
        (spec.max_stops < usize::MAX).then(|| format!("at most {}", counted(spec.max_stops, "stop"))),
        (spec.max_distance < Metres::UNLIMITED).then(|| format!("at most {} km", spec.max_distance.km())),
        (spec.speed_factor != 1.0).then(|| format!("speed x {}", spec.speed_factor)),
        (spec.service_factor != 1.0).then(|| format!("service x {}", spec.service_factor)),
        spec.size.height_m.map(|metres| format!("{metres} m high")),
        spec.size.width_m.map(|metres| format!("{metres} m wide")),
        spec.size.length_m.map(|metres| format!("{metres} m long")),
        spec.size.gross_tonnes.map(|tonnes| format!("{tonnes} t gross")),
        (!vehicle.driver.is_empty()).then(|| format!("driven by {}", vehicle.driver)),
        (!vehicle.available).then(|| "NOT available".to_owned()),
    ];
    facts.into_iter().flatten().join(", ")
}

fn listed(label: &str, names: &[String]) -> Option<String> {
    (!names.is_empty()).then(|| format!("{label} {}", names.join(" ")))
}
