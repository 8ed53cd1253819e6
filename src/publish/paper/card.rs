//! The driver's card for one trip.

use itertools::Itertools;

use super::flow::{Cell, Column, Flow, MARGIN, Row};
use super::handling;
use super::mark::At;
use super::sketch::Sketch;
use super::text::Style;
use super::trip_sheet::TripSheet;
use crate::model::{ANYWHERE, Break, Call, Found, Part, Precision, Progress, RoadsideBreak, Sequence};
use crate::publish::document::TripView;
use crate::publish::sketch::point_of;

const STRONG: Style = Style::bold(12.0);
const NOTE: Style = Style::bold(9.5);
const TEXT: Style = Style::plain(9.5);
const SMALL: Style = Style::plain(8.5);
/// Beside the overview, for a trip of up to `FEW_STOPS`.
const SMALL_SKETCH: At = [220.0, 128.0];
const FEW_STOPS: usize = 15;

pub fn fill(flow: &mut Flow, sheet: TripSheet) {
    let TripSheet { view: TripView { trip, .. }, words, .. } = sheet;
    overview_and_sketch(flow, sheet);
    sheet.breaches(flow);
    flow.table(&columns(sheet));
    take_break(flow, sheet, trip.break_after_loading, &words.breaks.before_leaving);
    for (call, number) in trip.calls.iter().zip(1..) {
        stop_on_the_way(flow, sheet, &call.breaks_on_the_way, &words.breaks.on_the_way.with("stop", number));
        take_break(flow, sheet, call.break_before, &words.breaks.on_arrival.with("stop", number));
        stop(flow, sheet, number);
        take_break(flow, sheet, call.break_after, &words.breaks.before_driving_on);
    }
    stop_on_the_way(flow, sheet, &trip.breaks_on_the_way_home, &words.breaks.on_the_way_back);
    totals(flow, sheet);
    take_break(flow, sheet, trip.break_after_return, &words.breaks.at_depot);
}

fn columns(sheet: TripSheet) -> Vec<Column> {
    let words = &sheet.words.card;
    let mut columns = vec![
        Column::text("", if sheet.view.trip.calls.len() < 100 { 24.0 } else { 32.0 }),
        Column::text(&words.arrive, 64.0),
        Column::text(&words.customer, 0.0),
        Column::text(&words.deliver, 98.0),
        Column::text(&words.empties, 46.0),
        Column::blank(&words.actual, 38.0, 30.0),
        Column::blank(&words.signature, 64.0, 30.0),
    ];
    if sheet.output.navigation.to(sheet.view.day.depot.place).is_some() {
        columns.push(Column::text(&words.navigate, Row::CODE_COLUMN));
    }
    columns
}

fn overview_and_sketch(flow: &mut Flow, sheet: TripSheet) {
    let (stops, top) = (sheet.view.trip.calls.len(), flow.y);
    if stops <= FEW_STOPS {
        sketch(flow, sheet, [MARGIN + flow.width() - SMALL_SKETCH[0], top], SMALL_SKETCH);
        overview(flow, sheet, flow.width() - SMALL_SKETCH[0] - 10.0);
        flow.y = flow.y.max(top + SMALL_SKETCH[1]) + 8.0;
    } else {
        overview(flow, sheet, flow.width());
        let height = (150.0 + 3.0 * stops as f32).min(520.0);
        sketch(flow, sheet, [MARGIN, flow.y + 4.0], [flow.width(), height]);
        flow.y += height + 12.0;
    }
}

fn overview(flow: &mut Flow, sheet: TripSheet, width: f32) {
    let (TripView { trip, duty, stowage, .. }, words) = (sheet.view, &sheet.words.card);
    let leaves = trip.break_after_loading.map_or(trip.loading_ends, |rest| rest.ends);
    let ends = match trip.end {
        _ if trip.progress == Progress::CutShort => &words.off,
        Some(_) => &words.end,
        None => &words.back,
    };
    let loads = if trip.is_preloaded {
        words.preloaded.clone()
    } else {
        words.load.with("time", trip.loading_starts.short_clock())
    };
    let times = [loads, words.leave.with("time", leaves.short_clock()), ends.with("time", trip.returns.short_clock())];
    flow.y += 4.0;
    flow.paragraph(Style::bold(13.0), &times.map(|time| time.replace(' ', "\u{a0}")).join("    "), width);
    flow.y += 6.0;

    let km = sheet.words.number(format!("{:.1}", trip.distance().km()));
    let stops = if trip.calls.len() == 1 { &words.one_stop } else { &words.stops };
    let next = duty.trips.iter().find(|next| next.loading_starts >= trip.returns && next.number > trip.number);
    let next =
        next.map(|it| words.next_trip.with_all(&[("trip", &it.number), ("time", &it.loading_starts.short_clock())]));
    let lines = [
        stops.with_all(&[("count", &trip.calls.len()), ("km", &km)]),
        words.out.with("load", sheet.outward_load()),
        words.empties_expected.with("load", sheet.homeward_load()),
        next.unwrap_or_else(|| words.last_trip.clone()),
    ];
    let lanes = (sheet.output.lanes && stowage.lanes > 1).then(|| sheet.words.handling.lanes.clone());
    for line in way_to_the_load(sheet).into_iter().chain(lines).chain(lanes) {
        flow.paragraph(Style::plain(11.0), &line, width);
        flow.y += 2.0;
    }
}

/// Where the driver begins, unless that is plain.
fn way_to_the_load(sheet: TripSheet) -> Option<String> {
    let (trip, words, place) = (sheet.view.trip, &sheet.words.card, sheet.at_its_dock());
    match &trip.start {
        Some(start) if trip.is_preloaded => Some(words.leave_straight.with("start", &start.place)),
        Some(start) => {
            let time = start.leaves.short_clock();
            Some(words.leave_to_load.with_all(&[("start", &start.place), ("time", &time), ("place", &place)]))
        }
        None => (!place.is_empty()).then(|| words.loading.with("place", place)),
    }
}

fn take_break(flow: &mut Flow, sheet: TripSheet, rest: Option<Break>, place: &str) {
    if let Some(Break { starts, ends }) = rest {
        let (from, to) = (starts.short_clock(), ends.short_clock());
        flow.band(&sheet.words.breaks.r#break.with_all(&[("from", &from), ("to", &to), ("where", &place)]));
    }
}

fn stop_on_the_way(flow: &mut Flow, sheet: TripSheet, halts: &[RoadsideBreak], place: &str) {
    for halt in halts {
        let time = halt.stops.short_clock();
        let early = sheet.words.breaks.stop_driving.with_all(&[("where", &place), ("time", &time)]);
        take_break(flow, sheet, Some(halt.rest), if time == halt.rest.starts.short_clock() { place } else { &early });
    }
}

fn stop(flow: &mut Flow, sheet: TripSheet, number: usize) {
    let TripSheet { view, words, output, .. } = sheet;
    let (call, handling) = (&view.trip.calls[number - 1], &view.stowage.handling[number - 1]);
    let mut fulls = vec![(STRONG, words.number(call.delivered().units()))];
    fulls.extend(call.parts.iter().flat_map(|part| sheet.products(part)).map(|product| (TEXT, product)));
    let empties = vec![(STRONG, words.number(call.collected().units()))];
    flow.add(Row {
        cells: &[vec![(STRONG, number.to_string())], times(sheet, call), customer(sheet, call), fulls, empties],
        code: output.navigation.to(view.order(&call.parts[0]).place),
        footnote: output.lanes.then(|| (TEXT, handling::in_words(handling, view.stowage.lanes, words))),
    });
}

fn times(sheet: TripSheet, call: &Call) -> Cell {
    let mut cell = vec![(STRONG, call.arrives.short_clock())];
    cell.extend(sheet.view.order(&call.parts[0]).terms.windows.iter().map(|window| (TEXT, window.to_string())));
    if call.starts.short_clock() != call.arrives.short_clock() {
        cell.push((NOTE, sheet.words.card.wait.with("time", call.starts.short_clock())));
    }
    if call.late.0 > 0 {
        cell.push((NOTE, sheet.words.card.late.with("length", call.late.in_words())));
    }
    cell
}

fn customer(sheet: TripSheet, call: &Call) -> Cell {
    let (view, words) = (sheet.view, &sheet.words.card);
    let orders = || call.parts.iter().map(|part| view.order(part));
    let mut cell: Cell =
        orders().map(|order| order.display_name()).unique().map(|name| (Style::bold(11.0), name.to_owned())).collect();
    cell.extend(orders().map(|order| &order.contact.address).unique().map(|address| (TEXT, address.clone())));
    let found = |found: &Found| match found.precision {
        Precision::House => (SMALL, words.found.with("address", &found.matched)),
        Precision::Between => (SMALL, words.found_between.with("address", &found.matched)),
        Precision::Street => (NOTE, words.only_street.clone()),
        Precision::Postcode => (NOTE, words.only_postcode.clone()),
    };
    let is_news = |found: &&Found| {
        found.precision != Precision::House || orders().all(|order| order.contact.address != found.matched)
    };
    cell.extend(orders().find_map(|order| order.found.as_deref()).filter(is_news).map(found));
    let phones = orders().map(|order| &order.contact.phone).filter(|phone| !phone.is_empty()).unique();
    cell.extend(phones.map(|phone| (TEXT, words.phone.with("number", phone))));
    cell.extend(orders().map(|order| &order.contact.notes).unique().map(|notes| (NOTE, notes.clone())));
    let sequence = view.order(&call.parts[0]).terms.sequence;
    cell.extend(
        sequence.map(|place| (NOTE, if place == Sequence::First { &words.first } else { &words.last }.clone())),
    );
    let carried = orders().filter_map(|order| order.carried_from).unique();
    cell.extend(carried.map(|date| (NOTE, words.carried_over.with("date", sheet.words.date_without_year(date)))));
    let number = |part: &Part| {
        let order = view.order(part);
        if part.is_all_of(order) { order.id.clone() } else { words.part.with("number", &order.id) }
    };
    cell.push((SMALL, words.order.with("numbers", call.parts.iter().map(number).join(", "))));
    cell
}

fn totals(flow: &mut Flow, sheet: TripSheet) {
    let (TripView { trip, day, .. }, words) = (sheet.view, &sheet.words.card);
    let end = match trip.end.as_deref() {
        _ if trip.progress == Progress::CutShort => words.called_off.clone(),
        Some(ANYWHERE) => words.duty_ends.clone(),
        Some(end) => words.ends_at.with("end", end),
        None if day.depot.has_several() => words.back_at.with("place", sheet.at_its_depot()),
        None => words.depot.clone(),
    };
    let [out, back] = [trip.delivered(), trip.collected()].map(|load| sheet.words.number(load.units()));
    let cells = [String::new(), trip.returns.short_clock(), words.totals.with("end", end), out, back];
    flow.row(&cells.map(|text| vec![(STRONG, text)]));
}

fn sketch(flow: &mut Flow, sheet: TripSheet, corner: At, size: At) {
    let TripSheet { view, words, streets, .. } = sheet;
    let places = view.trip.calls.iter().map(|call| point_of(view.day, view.order(&call.parts[0])));
    let stops = places.zip(1..).map(|(place, number)| (place, format!("{number}")));
    let (depot, (before, after)) = (&view.vehicle.spec.depot, view.trip.bases(&view.vehicle.spec.depot));
    let base = |id: &str| {
        let letter = match id {
            _ if id == depot => &words.sketch.depot,
            _ if Some(id) == after => &words.sketch.end,
            _ => &words.sketch.start,
        };
        (view.day.depot.base(id).place.seen_from(view.day.depot.place), letter.clone())
    };
    let labels = before.chain(after).unique().map(base).chain(stops).collect();
    Sketch { lines: vec![view.course], labels, streets, credit: view.credit, unit: " km", words }
        .draw(flow, corner, size);
}
