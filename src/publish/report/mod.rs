//! `report.html`: one file, with no script and nothing to fetch. The template escapes all text.

mod charts;
mod docks;
mod lists;

use anyhow::Result;
use askama::Template;
use itertools::Itertools;

use super::changes;
use super::document::PlanDocument;
use super::version::Status;
use super::words::{money, percent};
use crate::model::counted;
use crate::model::{Breach, Money, Notice, Quantity, Unplanned};
use crate::routing::PreferenceCosts;
use charts::{Chart, Hours, Map, VehicleRow};
use lists::{IndexRow, LockRow, Timetable};

/// Longer lists are folded away.
const SHOWN_AT_ONCE: usize = 12;

#[derive(Template)]
#[template(path = "report.html")]
struct Report<'a> {
    depot: &'a str,
    unit: &'a str,
    date: String,
    label: String,
    is_draft: bool,
    /// Each a value and what it is.
    figures: Vec<(String, &'static str)>,
    unplanned: &'a [Unplanned],
    unplanned_title: String,
    /// With vehicle and trip.
    breaches: Vec<(&'a str, String, &'a Breach)>,
    refusals: &'a [Notice],
    warnings: Vec<&'a String>,
    /// Name, amount and percentage.
    costs: Vec<(&'static str, String, String)>,
    map: Map,
    hours: Hours,
    vehicles: Vec<VehicleRow>,
    docks: Vec<docks::DockRow>,
    timetables: Vec<Timetable>,
    index: Vec<IndexRow<'a>>,
    locks: Vec<LockRow<'a>>,
    progress: Option<Chart>,
    /// A sentence on the cost, and each changed order.
    changes: Option<(String, Vec<(String, String)>)>,
    shown_at_once: usize,
}

pub fn html(document: &PlanDocument) -> Result<String> {
    let PlanDocument { day, plan, version, .. } = document;
    let total = plan.costs().total();
    let share = |cost: Money| format!("{:.1}", 100.0 * cost.0 / total.0.max(Money::NOISE.0));
    let hours = Hours::of(plan);
    let changes = document.previous.map(|previous| {
        (
            format!("The cost was {}, and is now {}.", money(previous.cost), money(total)),
            changes::since(previous, document),
        )
    });
    let report = Report {
        depot: &day.depot.name,
        unit: &day.depot.unit,
        date: version.long_date(),
        label: version.label(),
        is_draft: version.status == Status::Draft,
        figures: figures(document),
        unplanned: &plan.unplanned,
        unplanned_title: counted(document.unplanned_count(), "unplanned order"),
        breaches: document.breaches().map(|(vehicle, trip, breach)| (vehicle, trip.iter().join(""), breach)).collect(),
        refusals: &plan.refusals,
        warnings: document.other_warnings().collect(),
        costs: plan.costs().parts().into_iter().map(|(name, cost)| (name, money(cost), share(cost))).collect(),
        map: Map::of(document),
        docks: docks::rows(document, &hours),
        vehicles: VehicleRow::all(document, &hours),
        hours,
        timetables: lists::timetables(document),
        index: lists::index(document),
        locks: lists::locks(document),
        progress: Chart::of_progress(&document.provenance.milestones),
        changes,
        shown_at_once: SHOWN_AT_ONCE,
    };
    Ok(report.render()?)
}

fn figures(document: &PlanDocument) -> Vec<(String, &'static str)> {
    let plan = &document.plan;
    let count = |count: usize, one, many| (count.to_string(), if count == 1 { one } else { many });
    let mut figures = vec![
        (money(plan.costs().total()), "cost"),
        count(document.order_count(), "order", "orders"),
        count(plan.duties.len(), "vehicle", "vehicles"),
        count(plan.trips().count(), "trip", "trips"),
        (format!("{:.0}", plan.distance().km()), "km"),
        (format!("{:.1}", plan.length().minutes() / 60.0), "hours"),
        (percent(plan.load_factor(&document.day.fleet)), "load factor"),
        (document.stowage.iter().map(|trip| trip.moved()).sum::<Quantity>().to_string(), "empties moved aside"),
    ];
    let preferred = PreferenceCosts::of_plan(document.day, plan).total();
    figures.extend((preferred > Money::ZERO).then(|| (money(preferred), "preference cost, not paid")));
    if document.provenance.estimated_legs > 0 {
        figures.push((document.provenance.estimated_legs.to_string(), "legs only estimated"));
    }
    if document.day.uncertainty.is_some() {
        figures.push((money(plan.expected_costs().total()), "expected cost"));
        figures.push((format!("{:.1}", plan.expected_late_stops()), "stops expected late"));
    }
    figures
}
