//! From a day's depot and orders to what its nodes ask for.

use smallvec::smallvec;

use crate::model::{Day, Part, Point, Rate, Seconds};
use crate::routing::problem::stop::Stop;
use crate::travel::Travel;

pub fn bases_of(day: &Day, travel: &Travel) -> Vec<Stop> {
    vec![Stop::at(travel.depot, travel.congestion.zone(&day.depot.zone), Point::default())]
}

/// A shared stop takes the longest service and the strictest lateness limit, and each order's lateness is paid.
pub fn stop_serving(day: &Day, travel: &Travel, parts: &[Part]) -> Stop {
    let orders = || parts.iter().map(|part| &day.orders[part.order]);
    let first = &day.orders[parts[0].order];
    debug_assert!(orders().all(|order| order.customer == first.customer && order.terms == first.terms));
    let (site, zone) = (travel.site(&first.customer, first.place), travel.congestion.zone(&first.zone));
    let windows = &first.terms.windows;
    let mut stop = Stop {
        deliver: parts.iter().map(|part| part.deliver).sum(),
        collect: parts.iter().map(|part| part.collect).sum(),
        ready: first.terms.ready,
        windows: if windows.is_empty() { smallvec![day.depot.hours] } else { windows.as_slice().into() },
        max_late: orders().map(|order| order.max_late).min().unwrap_or_default(),
        late_rate: Rate::new(orders().map(|order| order.late_rate.each).sum()),
        orders: parts.iter().map(|part| part.order as u32).collect(),
        is_share: !parts[0].is_all_of(first),
        ..Stop::at(site, zone, first.place.seen_from(day.depot.place))
    };
    if stop.windows[0].closes >= day.depot.hours.closes {
        // It cannot be late, and a day without lateness is quicker to search.
        stop.max_late = Seconds::ZERO;
    }
    let longest = orders().map(|order| order.service_minutes).fold(0.0, f64::max);
    let handling = 60.0 * day.depot.minutes_per_unit * stop.units_handled().to_units();
    stop.service = Seconds((60.0 * longest + handling).round() as i64);
    stop
}
