//! A plan's CSV files.

use std::path::PathBuf;

use anyhow::Result;
use itertools::Itertools;

use super::Value::{self, Blank, Label, Number, Phrase, Text, Time};
use super::csv::table;
use super::document::{PlanDocument, TripView};
use super::file_names::FileNames;
use crate::model::{Break, Call, Lock, Quantity, RoadsideBreak, Turn, as_planned};

const ROUTE_COLUMNS: [&str; 26] = [
    "vehicle",
    "type",
    "trip",
    "stop",
    "kind",
    "order",
    "customer",
    "name",
    "address",
    "window",
    "arrive",
    "start",
    "depart",
    "late_minutes",
    "deliver",
    "collect",
    "on_board",
    "km",
    "driver",
    "move_aside",
    "take_from",
    "empties_to",
    "on_time_chance",
    "as_planned",
    "place",
    "dock",
];

/// A row of `routes.csv`, by column name.
type RouteRow<'a> = Vec<(&'static str, Value<'a>)>;

pub fn all(document: &PlanDocument) -> Result<Vec<(PathBuf, Vec<u8>)>> {
    let output = document.output;
    let routes =
        |trip_views: &mut dyn Iterator<Item = TripView>| table(output, ROUTE_COLUMNS, trip_views.flat_map(route_rows));
    let unplanned = document.plan.unplanned.iter().map(|left| {
        [
            Text(&left.order),
            Text(&left.customer),
            left.deliver.into(),
            left.collect.into(),
            Text(left.reason.name()),
            Text(&left.detail),
        ]
    });
    let violations = document.breaches().map(|(vehicle, trip, breach)| {
        [Text(vehicle), trip.map_or(Blank, Value::from), Text(&breach.order), Text(&breach.rule), Text(&breach.detail)]
    });
    let loading_columns = ["vehicle", "trip", "step", "row", "order", "customer", "stop", "quantity"];
    let mut files = vec![
        ("routes.csv".into(), routes(&mut document.trip_views())?),
        ("loading.csv".into(), table(output, loading_columns, document.trip_views().flat_map(loading_rows))?),
        (
            "picking.csv".into(),
            table(output, ["vehicle", "trip", "product", "quantity"], document.trip_views().flat_map(picking_rows))?,
        ),
        (
            "unplanned.csv".into(),
            table(output, ["order", "customer", "deliver", "collect", "reason", "detail"], unplanned)?,
        ),
        ("violations.csv".into(), table(output, ["vehicle", "trip", "order", "rule", "detail"], violations)?),
    ];
    let mut names = FileNames::default();
    for (name, mut trip_views) in &document.trip_views().chunk_by(|view| &view.vehicle.name) {
        files.push((format!("sheets/{}.csv", names.stem_for(name)).into(), routes(&mut trip_views)?));
    }
    Ok(files)
}

fn route_rows(view: TripView<'_>) -> impl Iterator<Item = [Value<'_>; ROUTE_COLUMNS.len()]> {
    let TripView { vehicle, trip, .. } = view;
    let rest = |rest: Break, on_board: Quantity| {
        vec![
            ("kind", Text("break")),
            ("start", Time(rest.starts)),
            ("depart", Time(rest.ends)),
            ("on_board", on_board.into()),
        ]
    };
    let roadside = |halts: &[RoadsideBreak], on_board| {
        let row = |halt: &RoadsideBreak| {
            let waits_from = (halt.stops < halt.rest.starts).then_some(("arrive", Time(halt.stops)));
            [("name", Text("on the way"))].into_iter().chain(waits_from).chain(rest(halt.rest, on_board))
        };
        halts.iter().map(|halt| row(halt).collect()).collect_vec()
    };
    let mut on_board = trip.delivered().units();
    let mut rows = first_rows(view);
    rows.extend(trip.break_after_loading.map(|taken| rest(taken, on_board)));
    for (index, call) in trip.calls.iter().enumerate() {
        let on_arrival = |taken| [("arrive", Time(call.arrives))].into_iter().chain(rest(taken, on_board)).collect();
        rows.extend(roadside(&call.breaks_on_the_way, on_board));
        rows.extend(call.break_before.map(on_arrival));
        rows.extend(call_rows(view, index, call, &mut on_board));
        rows.extend(call.break_after.map(|taken| rest(taken, on_board)));
    }
    rows.extend(roadside(&trip.breaks_on_the_way_home, on_board));
    rows.push(vec![
        ("kind", Text(if trip.end.is_some() { "end" } else { "return" })),
        ("place", Text(trip.end.as_ref().unwrap_or(&vehicle.spec.depot))),
        ("arrive", Time(trip.returns)),
        ("on_board", on_board.into()),
        ("km", Number(trip.leg_home.km())),
    ]);
    rows.extend(trip.break_after_return.map(|taken| rest(taken, Quantity::ZERO)));
    rows.into_iter().map(move |mut row| {
        row.extend([
            ("vehicle", Text(&vehicle.name)),
            ("type", Text(&vehicle.type_name)),
            ("trip", trip.number.into()),
            ("driver", Text(&vehicle.driver)),
        ]);
        ROUTE_COLUMNS.map(|column| {
            row.iter_mut().find(|cell| cell.0 == column).map(|cell| std::mem::take(&mut cell.1)).unwrap_or_default()
        })
    })
}

/// Those up to its leaving.
fn first_rows(TripView { vehicle, trip, .. }: TripView<'_>) -> Vec<RouteRow<'_>> {
    let loaded = trip.delivered().units();
    let mut loading = vec![
        ("kind", Text("load")),
        ("place", Text(&vehicle.spec.depot)),
        ("dock", trip.dock.map_or(Blank, Value::from)),
        ("start", Time(trip.loading_starts)),
        ("depart", Time(trip.loading_ends)),
        ("on_board", loaded.into()),
    ];
    let Some(start) = &trip.start else { return vec![loading] };
    let leaving = vec![
        ("kind", Text("start")),
        ("place", Text(&start.place)),
        ("start", Time(start.leaves)),
        ("depart", Time(start.leaves)),
        ("on_board", if trip.is_preloaded { loaded } else { Quantity::ZERO }.into()),
    ];
    loading.extend([("arrive", Time(start.arrives)), ("km", Number(start.leg.km()))]);
    if trip.is_preloaded { vec![leaving] } else { vec![leaving, loading] }
}

fn call_rows<'a>(view: TripView<'a>, index: usize, call: &'a Call, on_board: &mut Quantity) -> Vec<RouteRow<'a>> {
    // "L1=20" and not "1:20", which Excel would take for a time.
    let lanes = |lots: &[(usize, Quantity)]| {
        Phrase(lots.iter().map(|(lane, quantity)| format!("L{}={quantity}", lane + 1)).join(" "))
    };
    let handling = &view.stowage.handling[index];
    let turn = Some(Turn::of_stop(index as f64 + 1.0));
    let place = Lock { vehicle: view.vehicle.name.clone(), trip: Some(view.trip.number), turn };
    let mut rows = Vec::new();
    for part in &call.parts {
        let order = view.order(part);
        *on_board += part.collect.units() - part.deliver.units();
        rows.push(vec![
            ("stop", (index + 1).into()),
            ("kind", Text("stop")),
            ("order", Text(&order.id)),
            ("customer", Text(&order.customer)),
            ("name", Text(&order.contact.name)),
            ("address", Text(&order.contact.address)),
            ("window", Phrase(order.terms.windows.iter().join(" "))),
            ("arrive", Time(call.arrives)),
            ("start", Time(call.starts)),
            ("depart", Time(call.departs)),
            ("late_minutes", Number((call.late.minutes() * 100.0).round() / 100.0)),
            ("deliver", part.deliver.units().into()),
            ("collect", part.collect.units().into()),
            ("on_board", (*on_board).into()),
            ("as_planned", Label(as_planned(&place, &order.id))),
            ("take_from", lanes(&view.stowage.lanes_of(index, part.order))),
            ("on_time_chance", call.chance_on_time.map_or(Blank, |chance| Number((chance * 1000.0).round() / 1000.0))),
        ]);
    }
    rows[0].extend([("km", Number(call.leg.km())), ("move_aside", lanes(&handling.aside))]);
    rows[call.parts.len() - 1].push(("empties_to", lanes(&handling.stow)));
    rows
}

fn loading_rows(view: TripView<'_>) -> impl Iterator<Item = [Value<'_>; 8]> {
    view.stowage.loading.iter().zip(1..).map(move |(stowed, step): (_, usize)| {
        let order = &view.day.orders[stowed.order];
        let (row, stop) = (stowed.lane + 1, stowed.call + 1);
        let (vehicle, trip) = (Text(&view.vehicle.name), view.trip.number.into());
        [
            vehicle,
            trip,
            step.into(),
            row.into(),
            Text(&order.id),
            Text(&order.customer),
            stop.into(),
            stowed.quantity.into(),
        ]
    })
}

fn picking_rows(view: TripView<'_>) -> impl Iterator<Item = [Value<'_>; 4]> {
    let row = move |(product, quantity): (_, Quantity)| {
        [Text(&view.vehicle.name), view.trip.number.into(), Text(product), quantity.into()]
    };
    view.picking().into_iter().map(row)
}
