//! The driver's card for one trip.

use itertools::Itertools;

use super::flow::{Cell, Column, Flow, MARGIN};
use super::font::Style;
use super::sketch::Sketch;
use crate::model::{ANYWHERE, Break, Call, Found, Precision, Progress, Quantity, RoadsideBreak, counted};
use crate::publish::document::TripView;
use crate::publish::sketch::point_of;
use crate::publish::words::{lanes_in_words, load_in_words};

const STRONG: Style = Style::bold(12.0);
const NOTE: Style = Style::bold(9.5);
const TEXT: Style = Style::plain(9.5);
const SKETCH: [f32; 2] = [220.0, 128.0];
const COLUMNS: [Column; 7] = [
    Column::text("", 27.0),
    Column::text("Arrive", 68.0),
    Column::text("Customer", 0.0),
    Column::text("Deliver", 112.0),
    Column::text("Empties", 68.0),
    Column::blank("Actual", 40.0, 30.0),
    Column::blank("Signature", 72.0, 30.0),
];

pub fn fill(flow: &mut Flow, view: TripView) {
    let trip = view.trip;
    let top = flow.y;
    sketch(flow, view);
    overview(flow, view);
    flow.y = flow.y.max(top + SKETCH[1]) + 8.0;
    breaches(flow, view);
    flow.table(&COLUMNS);
    take_break(flow, trip.break_after_loading, "before leaving");
    for (index, call) in trip.calls.iter().enumerate() {
        stop_on_the_way(flow, &call.breaks_on_the_way, &format!("to stop {}", index + 1));
        take_break(flow, call.break_before, &format!("on arrival at stop {}", index + 1));
        let number = vec![(STRONG, (index + 1).to_string())];
        flow.row(&[
            number,
            times(view, call),
            customer(view, call),
            fulls(view, index, call),
            empties(view, index, call),
        ]);
        take_break(flow, call.break_after, "before driving on");
    }
    stop_on_the_way(flow, &trip.breaks_on_the_way_home, "back");
    let strong = |text: String| vec![(STRONG, text)];
    let (delivered, collected) = (trip.delivered().units().to_string(), trip.collected().units().to_string());
    flow.row(&[
        Vec::new(),
        strong(trip.returns.short_clock()),
        strong(match trip.end.as_deref() {
            _ if trip.progress == Progress::CutShort => "CALLED OFF here; totals".to_owned(),
            Some(ANYWHERE) => "End of the duty; totals".to_owned(),
            Some(end) => format!("End at {end}; totals"),
            None if view.day.depot.has_several() => format!("Back{}; totals", view.at_its_depot()),
            None => "Depot; totals".to_owned(),
        }),
        strong(delivered),
        strong(collected),
    ]);
    take_break(flow, trip.break_after_return, "at the depot");
}

fn overview(flow: &mut Flow, view: TripView) {
    let TripView { trip, duty, day, .. } = view;
    let width = flow.width() - SKETCH[0] - 10.0;
    let leaves = trip.break_after_loading.map_or(trip.loading_ends, |rest| rest.ends);
    let ends = match trip.end {
        _ if trip.progress == Progress::CutShort => "Off",
        Some(_) => "End",
        None => "Back",
    };
    let loads =
        if trip.is_preloaded { "Preloaded".to_owned() } else { format!("Load {}", trip.loading_starts.short_clock()) };
    let times = format!("{loads}    Leave {}    {ends} {}", leaves.short_clock(), trip.returns.short_clock());
    flow.y += 4.0;
    flow.paragraph(Style::bold(13.0), &times, width);
    flow.y += 6.0;
    let next = duty.trips.iter().find(|next| next.loading_starts >= trip.returns && next.number > trip.number);
    let lines = [
        format!("{}, {:.1} km", counted(trip.calls.len(), "stop"), trip.distance().km()),
        format!("Out: {}{}", load_in_words(trip.delivered(), day), view.in_own_measures(|it| it.deliver)),
        format!("Empties expected: {}{}", load_in_words(trip.collected(), day), view.in_own_measures(|it| it.collect)),
        next.map_or("Last trip of the day".to_owned(), |next| {
            format!("Trip {} loads at {}", next.number, next.loading_starts.short_clock())
        }),
        if view.stowage.lanes > 1 { "Lanes count from the left, seen from the door".to_owned() } else { String::new() },
    ];
    for line in way_to_the_load(view).into_iter().chain(lines) {
        flow.paragraph(Style::plain(11.0), &line, width);
        flow.y += 2.0;
    }
}

/// Where the driver begins, unless that is plain.
fn way_to_the_load(view: TripView) -> Option<String> {
    let depot = view.at_its_dock();
    match &view.trip.start {
        Some(start) if view.trip.is_preloaded => Some(format!("Leave straight from {}", start.place)),
        Some(start) => Some(format!("Leave {} at {} to load{depot}", start.place, start.leaves.short_clock())),
        None => (!depot.is_empty()).then(|| format!("Loading{depot}")),
    }
}

/// The dock sheet has them too, as the loaders meet an overload first.
pub fn breaches(flow: &mut Flow, view: TripView) {
    for breach in &view.trip.breaches {
        flow.paragraph(Style::bold(11.0), &format!("BREAKS A RULE, {breach}"), flow.width());
        flow.y += 4.0;
    }
}

fn take_break(flow: &mut Flow, rest: Option<Break>, place: &str) {
    if let Some(Break { starts, ends }) = rest {
        flow.band(&format!("BREAK {} to {}, {place}", starts.short_clock(), ends.short_clock()));
    }
}

fn stop_on_the_way(flow: &mut Flow, halts: &[RoadsideBreak], whither: &str) {
    for halt in halts {
        let (stops, starts) = (halt.stops.short_clock(), halt.rest.starts.short_clock());
        let early = if stops == starts { String::new() } else { format!("; stop driving at {stops}") };
        take_break(flow, Some(halt.rest), &format!("on the way {whither}{early}"));
    }
}

fn times(view: TripView, call: &Call) -> Cell {
    let mut cell = vec![(STRONG, call.arrives.short_clock())];
    cell.extend(view.order(&call.parts[0]).terms.windows.iter().map(|window| (TEXT, window.to_string())));
    if call.starts.short_clock() != call.arrives.short_clock() {
        cell.push((NOTE, format!("wait till {}", call.starts.short_clock())));
    }
    if call.late.0 > 0 {
        cell.push((NOTE, format!("{} late", call.late.in_words())));
    }
    cell
}

fn customer(view: TripView, call: &Call) -> Cell {
    let orders = || call.parts.iter().map(|part| view.order(part));
    let mut cell: Cell =
        orders().map(|order| order.display_name()).unique().map(|name| (Style::bold(11.0), name.to_owned())).collect();
    cell.extend(orders().map(|order| &order.contact.address).unique().map(|address| (TEXT, address.clone())));
    let found = |found: &Found| match found.precision {
        Precision::House => (Style::plain(8.5), format!("Found as {}", found.matched)),
        Precision::Between => (Style::plain(8.5), format!("Found between known numbers, as {}", found.matched)),
        rough => (NOTE, format!("PLACE IS APPROXIMATE: only the {} is known", rough.name())),
    };
    cell.extend(orders().find_map(|order| order.found.as_deref()).map(found));
    cell.extend(
        orders()
            .map(|order| &order.contact.phone)
            .filter(|phone| !phone.is_empty())
            .unique()
            .map(|phone| (TEXT, format!("Tel. {phone}"))),
    );
    cell.extend(orders().map(|order| &order.contact.notes).unique().map(|notes| (NOTE, notes.clone())));
    cell.extend(view.order(&call.parts[0]).terms.sequence.map(|place| (NOTE, format!("Must come {}", place.name()))));
    let carried = orders().filter_map(|order| order.carried_from).unique();
    cell.extend(carried.map(|date| (NOTE, format!("CARRIED OVER from {}", date.format("%a %-d %b")))));
    let number = |part: &crate::model::Part| {
        let order = view.order(part);
        format!("{}{}", order.id, if part.is_all_of(order) { "" } else { " (part)" })
    };
    cell.push((Style::plain(8.5), format!("Order {}", call.parts.iter().map(number).join(", "))));
    cell
}

fn fulls(view: TripView, index: usize, call: &Call) -> Cell {
    let (handling, has_lanes) = (&view.stowage.handling[index], view.stowage.lanes > 1);
    let mut cell = vec![(STRONG, call.delivered().units().to_string())];
    let named = call.parts.iter().flat_map(|part| &part.lines).filter(|line| !line.product.is_empty());
    cell.extend(named.map(|line| (TEXT, format!("{} × {}", line.quantity, line.product))));
    if has_lanes && !handling.take.is_empty() {
        cell.push((NOTE, format!("From {}", lanes_in_words(&handling.take))));
    }
    let aside: Quantity = handling.aside.iter().map(|&(_, quantity)| quantity).sum();
    if aside > Quantity::ZERO {
        let from =
            if handling.take.len() > 1 { format!(" from {}", lanes_in_words(&handling.aside)) } else { String::new() };
        cell.push((TEXT, format!("First set aside {aside} of the empties{from}")));
    }
    cell
}

fn empties(view: TripView, index: usize, call: &Call) -> Cell {
    let handling = &view.stowage.handling[index];
    let mut cell = vec![(STRONG, call.collected().units().to_string())];
    if view.stowage.lanes > 1 && !handling.stow.is_empty() {
        let which = if handling.aside.is_empty() { "To" } else { "With those moved, to" };
        cell.push((TEXT, format!("{which} {}", lanes_in_words(&handling.stow))));
    }
    cell
}

fn sketch(flow: &mut Flow, view: TripView) {
    let stops = view
        .trip
        .calls
        .iter()
        .zip(1..)
        .map(|(call, number)| (point_of(view.day, view.order(&call.parts[0])), format!("{number}")));
    let (depot, (before, after)) = (&view.vehicle.spec.depot, view.trip.bases(&view.vehicle.spec.depot));
    let base = |id: &str| {
        let label = if id == depot {
            "D"
        } else if Some(id) == after {
            "E"
        } else {
            "S"
        };
        (view.day.depot.base(id).place.seen_from(view.day.depot.place), label.to_owned())
    };
    let labels = before.chain(after).unique().map(base).chain(stops).collect();
    let corner = [MARGIN + flow.width() - SKETCH[0], flow.y];
    Sketch { lines: vec![view.course], labels, credit: view.credit, unit: " km" }.draw(flow, corner, SKETCH);
}
