//! The routes for navigation devices and map programs: GPX and GeoJSON.

use std::io;
use std::path::PathBuf;

use anyhow::Result;
use itertools::Itertools;
use quick_xml::Writer;
use quick_xml::events::{BytesDecl, BytesText, Event};
use serde_json::{Value, json};

use super::document::{PlanDocument, TripView};
use super::file_names::FileNames;
use crate::model::{Call, Place};

pub const GEOJSON: &str = "routes.geojson";
const GEOJSON_HEAD: &str = r#"{"type":"FeatureCollection","creator":"drayman""#;

type Xml = Writer<Vec<u8>>;

/// None for a depot on a plane.
pub fn all(document: &PlanDocument) -> Result<Vec<(PathBuf, Vec<u8>)>> {
    if !matches!(document.day.depot.place, Place::Globe { .. }) {
        return Ok(Vec::new());
    }
    let (mut files, mut names) = (vec![(GEOJSON.into(), geojson(document))], FileNames::default());
    for (vehicle, trip_views) in &document.trip_views().chunk_by(|view| &view.vehicle.name) {
        files.push((format!("gpx/{}.gpx", names.stem_for(vehicle)).into(), gpx(document, &trip_views.collect_vec())?));
    }
    Ok(files)
}

/// Whether a file is one of these, and no other program has saved it since.
pub fn is_own(text: &str) -> bool {
    text.contains(r#"creator="drayman""#) || text.starts_with(GEOJSON_HEAD)
}

/// One route for each trip, through its stops. Where a map gave the roads, also a track along them.
fn gpx(document: &PlanDocument, trip_views: &[TripView]) -> io::Result<Vec<u8>> {
    let mut xml = Writer::new_with_indent(Vec::new(), b' ', 1);
    xml.write_event(Event::Decl(BytesDecl::new("1.0", Some("UTF-8"), None)))?;
    let attributes = [("version", "1.1"), ("creator", "drayman"), ("xmlns", "http://www.topografix.com/GPX/1/1")];
    xml.create_element("gpx").with_attributes(attributes).write_inner_content(|xml| {
        within(xml, "metadata", |xml| {
            text(xml, "name", &format!("{} {}", trip_views[0].vehicle.name, document.version.date))?;
            text(xml, "desc", format!("{}. {}", document.version.label(), document.credit()).trim_end())
        })?;
        trip_views.iter().try_for_each(|&view| route(xml, view))?;
        trip_views.iter().filter(|_| document.provenance.uses_openstreetmap).try_for_each(|&view| track(xml, view))
    })?;
    Ok(xml.into_inner())
}

fn route(xml: &mut Xml, view: TripView) -> io::Result<()> {
    let base = |id: &str| (view.day.depot.base(id).place, id.to_owned(), String::new());
    let stop = |(call, number): (&Call, usize)| {
        let order = view.order(&call.parts[0]);
        let about = format!("{} {}", call.arrives.short_clock(), order.contact.address);
        (order.place, format!("{number} {}", order.display_name()), about)
    };
    let (before, after) = view.trip.bases(&view.vehicle.spec.depot);
    let mut points = before.map(base).chain(view.trip.calls.iter().zip(1..).map(stop)).chain(after.map(base));
    within(xml, "rte", |xml| {
        text(xml, "name", &name_of(view))?;
        points.try_for_each(|(place, name, about)| {
            let content = |xml: &mut Xml| text(xml, "name", &name).and_then(|()| text(xml, "desc", about.trim()));
            point(xml, "rtept", place).write_inner_content(content).map(drop)
        })
    })
}

fn track(xml: &mut Xml, view: TripView) -> io::Result<()> {
    within(xml, "trk", |xml| {
        text(xml, "name", &name_of(view))?;
        within(xml, "trkseg", |xml| course(view).try_for_each(|at| point(xml, "trkpt", at).write_empty().map(drop)))
    })
}

fn point<'x>(xml: &'x mut Xml, tag: &'static str, place: Place) -> quick_xml::ElementWriter<'x, Vec<u8>> {
    let [lat, lon] = place.pair().map(|degrees| format!("{degrees:.6}"));
    xml.create_element(tag).with_attributes([("lat", lat.as_str()), ("lon", lon.as_str())])
}

fn within(xml: &mut Xml, tag: &str, content: impl FnOnce(&mut Xml) -> io::Result<()>) -> io::Result<()> {
    xml.create_element(tag).write_inner_content(content).map(drop)
}

/// Leaves out an empty text, and characters that XML does not allow.
fn text(xml: &mut Xml, tag: &str, text: &str) -> io::Result<()> {
    let allowed = text.replace(|c: char| c.is_control() || matches!(c, '\u{fffe}' | '\u{ffff}'), "");
    if !allowed.is_empty() {
        xml.create_element(tag).write_text_content(BytesText::new(&allowed))?;
    }
    Ok(())
}

/// A line for each trip, and a point for each stop and for each depot.
fn geojson(document: &PlanDocument) -> Vec<u8> {
    let mut features = Vec::new();
    for view @ TripView { vehicle, trip, .. } in document.trip_views() {
        let mut line = course(view).map(position).collect_vec();
        // A line needs two positions, even if the trip never leaves the yard.
        line.extend(line.first().copied().filter(|_| line.len() == 1));
        let properties = json!({
            "kind": "trip", "vehicle": vehicle.name, "driver": vehicle.driver, "trip": trip.number, "km": trip.distance().km(),
        });
        features.push(feature("LineString", json!(line), properties));
        features.extend(trip.calls.iter().zip(1..).map(|(call, number)| stop_feature(view, call, number)));
    }
    for id in document.trip_views().map(|view| &view.vehicle.spec.depot).unique() {
        let at = position(document.day.depot.base(id).place);
        features.push(feature("Point", json!(at), json!({"kind": "depot", "name": id})));
    }
    let (credit, features) = (json!(document.credit()), features.join(",\n"));
    format!("{GEOJSON_HEAD},\"attribution\":{credit},\"features\":[\n{features}\n]}}\n").into_bytes()
}

fn stop_feature(view: TripView, call: &Call, number: usize) -> String {
    let order = view.order(&call.parts[0]);
    let properties = json!({
        "kind": "stop",
        "vehicle": view.vehicle.name,
        "trip": view.trip.number,
        "stop": number,
        "orders": call.parts.iter().map(|part| &view.order(part).id).collect_vec(),
        "customer": order.customer,
        "name": order.display_name(),
        "address": order.contact.address,
        "arrive": call.arrives.clock(),
        "deliver": call.delivered().units().to_units(),
        "collect": call.collected().units().to_units(),
    });
    feature("Point", json!(position(order.place)), properties)
}

/// As text at once, since a large day's values would take tens of megabytes.
fn feature(kind: &str, coordinates: Value, properties: Value) -> String {
    json!({"type": "Feature", "geometry": {"type": kind, "coordinates": coordinates}, "properties": properties})
        .to_string()
}

/// Longitude first, and to a tenth of a metre.
fn position(place: Place) -> [f64; 2] {
    let [lat, lon] = place.pair().map(|degrees| (1e6 * degrees).round() / 1e6);
    [lon, lat]
}

fn course(view: TripView) -> impl Iterator<Item = Place> {
    view.course.iter().map(move |point| point.place_from(view.day.depot.place))
}

fn name_of(view: TripView) -> String {
    format!("{} trip {}", view.vehicle.name, view.trip.number)
}
