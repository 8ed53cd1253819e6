//! What only a person can put right about the trips that have begun.

use std::collections::BTreeSet;

use itertools::Itertools;

use crate::model::{Day, Notice, Order, Part, Progress, Quantity, Seconds, TimedTrip, some_of};

/// `unlisted` are the orders that an export has dropped.
pub fn notices(day: &Day, begun: &[TimedTrip], unlisted: &BTreeSet<String>, now: Seconds) -> Vec<Notice> {
    let parts = begun.iter().flat_map(|timed| timed.trip.parts().map(|part| (&timed.orders[part.order].id, part)));
    let on_the_road = parts.into_group_map();
    let refused: BTreeSet<&String> = day.refused.iter().map(|refused| &refused.order).collect();
    let mut notices = Vec::new();
    for timed in begun {
        let trip = format!("{} trip {}", timed.vehicle.name, timed.trip.number);
        notices.extend(about_its_vehicle(day, timed, &trip));
        for (call, part) in timed.trip.calls.iter().flat_map(|call| call.parts.iter().map(move |part| (call, part))) {
            let (loaded, is_served) = (&timed.orders[part.order], call.departs < now);
            let today = day.position_of(&loaded.id).map(|position| &day.orders[position]);
            let what = match today {
                Some(order) if !can_be_met(order, loaded, &on_the_road[&loaded.id]) => format!(
                    "was amended, but stays as loaded on {trip}. Drop any extra goods as a new order, or tell the driver."
                ),
                Some(order) if is_served || has_same_details(order, loaded) => continue,
                None if is_served && (refused.contains(&loaded.id) || unlisted.contains(&loaded.id)) => continue,
                None if is_served => {
                    format!("was cancelled or moved, but by its card {trip} has delivered it. Ask the driver.")
                }
                None if !refused.contains(&loaded.id) => {
                    format!("was cancelled or moved, but is loaded on {trip}. Tell the driver.")
                }
                _ => format!(
                    "has new details, which the card of {trip} lacks as it was loaded already. Tell the driver."
                ),
            };
            let key = format!("{trip} {} {}", loaded.id, today.map(Order::full_digest).unwrap_or_default());
            notices.push(Notice { key, text: format!("order {} {what}", loaded.id) });
        }
    }
    notices
}

fn about_its_vehicle(day: &Day, timed: &TimedTrip, trip: &str) -> Option<Notice> {
    let served = some_of(timed.trip.parts().map(|part| &timed.orders[part.order].id));
    let what = match timed.trip.progress {
        Progress::CutShort => {
            format!("was called off on the road. By its card it had served {served}; the rest is loaded afresh")
        }
        _ if day.has_available(&timed.vehicle.name) => return None,
        _ => format!("has lost its vehicle. By its card it had served all its stops: {served}"),
    };
    let text = format!("{trip} {what}. If one of those was not delivered, drop it again under a new number.");
    Some(Notice { key: format!("cut short {trip}"), text })
}

/// Whether today's goods lie between those that are `gone` and all that was ordered when they were `loaded`.
fn can_be_met(today: &Order, loaded: &Order, gone: &[&Part]) -> bool {
    let fits = today.lines.iter().chain(&loaded.lines).all(|line| {
        let taken: Quantity = gone.iter().map(|part| line.quantity_in(&part.lines)).sum();
        (taken..=line.quantity_in(&loaded.lines)).contains(&line.quantity_in(&today.lines))
    });
    let collected: Quantity = gone.iter().map(|part| part.collect.units()).sum();
    today.customer == loaded.customer && fits && (collected..=loaded.collect.units()).contains(&today.collect.units())
}

fn has_same_details(today: &Order, loaded: &Order) -> bool {
    let Order { deliver, collect, lines, line_weights, measures, .. } = loaded.clone();
    Order { deliver, collect, lines, line_weights, measures, ..today.clone() }.full_digest() == loaded.full_digest()
}
