//! What the dispatcher can do, and the file that each of those is.

use std::time::Instant;

use anyhow::{Context, Result, anyhow, bail, ensure};
use chrono::NaiveDate;
use itertools::Itertools;
use serde::Deserialize;
use serde_json::{Value, json};

use super::file::{DeskFile, cells_of_place, title_of};
use super::http::Failure;
use super::inbox;
use super::pending::{Change, Pending, Subject};
use super::phone_order::PhoneOrder;
use super::pricing::{QuoteQuestion, Seen};
use super::site::Site;
use crate::config::Field;
use crate::daemon::DaemonView;
use crate::model::Point;
use crate::planner::{EditRow, TripId};
use crate::threads::lock;

#[derive(Deserialize)]
#[serde(tag = "action", rename_all = "kebab-case")]
pub enum Action {
    Move {
        #[serde(flatten)]
        question: QuoteQuestion,
        force: bool,
    },
    SetLock {
        trip: TripId,
        is_locked: bool,
        seen: Seen,
    },
    SetAvailable {
        vehicle: String,
        is_available: bool,
    },
    AddOrder(Box<PhoneOrder>),
    Cancel {
        order: String,
    },
    Pin {
        customer: String,
        at: [i32; 2],
    },
    /// By its name in `accepted/`, so that no file is withdrawn that the dispatcher has not seen.
    Undo {
        file: String,
    },
    Finalize,
    Replan,
    Print {
        vehicle: Option<String>,
    },
    Noted,
}

/// Returns the name of the file that it has dropped, and what that is about.
pub fn perform(site: &Site, date: NaiveDate, action: Action) -> Result<Value> {
    let _turn = lock(&site.acting);
    let (view, pending) = site.view_and_pending();
    let is_open = view.now < view.calendar().closes(date);
    ensure!(is_open || matches!(action, Action::Print { .. } | Action::Noted), "{date} has closed.");
    let (file, subjects) = action.into_file(site, &view, &pending, date)?;
    pending.ensure_free(date, &subjects)?;
    inbox::drop_file(&view, &file.name, &file.bytes).map_err(|Failure(_, cause)| anyhow!(cause))?;
    let answer = json!({ "dropped": file.name, "subjects": subjects });
    site.add_pending(Change { date, file: file.name, subjects, made: Instant::now() });
    Ok(answer)
}

impl Action {
    fn into_file(
        self,
        site: &Site,
        view: &DaemonView,
        pending: &Pending,
        date: NaiveDate,
    ) -> Result<(DeskFile, Vec<Subject>)> {
        let command = |word, text: &str| DeskFile::command(word, date, text);
        Ok(match self {
            Self::Move { question, force } => {
                let quote = lock(&site.pricing).open(view, date)?.quote(&question)?;
                ensure!(!quote.changes_nothing, "That is where it is already.");
                ensure!(force || quote.breaches.is_empty(), "It would break {}.", quote.breaches.iter().join("; "));
                let orders = question.wish.stops.iter().map(|stop| &stop.order).join(" ");
                let title = format!("move to {} {orders}", quote.vehicle);
                (DeskFile::edits(&title, date, &quote.rows)?, subjects_of(&quote.rows, question.wish.vehicles()))
            }
            Self::SetLock { trip, is_locked, seen } => {
                let mut pricing = lock(&site.pricing);
                let plan = pricing.open(view, date)?;
                plan.ensure_seen(&seen, [&trip.vehicle])?;
                let (word, rows) =
                    if is_locked { ("lock", plan.quoter.lock(&trip)?) } else { ("unlock", plan.quoter.unlock(&trip)?) };
                let title = format!("{word} {} trip {}", trip.vehicle, trip.trip);
                (DeskFile::edits(&title, date, &rows)?, subjects_of(&rows, [&trip.vehicle]))
            }
            Self::SetAvailable { vehicle, is_available } => {
                view.day(date).position_of_vehicle(&vehicle).with_context(|| format!("The fleet has no {vehicle}."))?;
                let (word, cell) = if is_available { ("put back", "yes") } else { ("take off", "no") };
                let row = vec![(Field::Vehicle, vehicle.clone()), (Field::Available, cell.to_owned())];
                (DeskFile::for_day(&format!("{word} {vehicle}"), date, vec![row])?, vec![Subject::Vehicle(vehicle)])
            }
            Self::AddOrder(order) => {
                let (file, number) = order.into_file(view, pending, date)?;
                (file, vec![Subject::Order(number)])
            }
            Self::Cancel { order } => {
                let day = view.day(date);
                let stands = day.order(&order).is_some() || day.refused.iter().any(|refused| refused.order == order);
                ensure!(stands, "{date} no longer has order {order}.");
                let row = vec![(Field::Order, order.clone()), (Field::Cancel, "yes".to_owned())];
                (DeskFile::for_day(&format!("cancel {order}"), date, vec![row])?, vec![Subject::Order(order)])
            }
            Self::Pin { customer, at } => (pin(view, customer, at)?, Vec::new()),
            Self::Undo { file } => {
                let stands = view.standing_files(date).any(|standing| standing.stored_name == file);
                ensure!(stands, "That has been undone already.");
                if let Some((later, order)) = view.later_edit(date, &file) {
                    bail!("The later change \"{}\" is about order {order} too. Undo that first.", title_of(later));
                }
                (command("undo", &file), vec![Subject::File(file)])
            }
            Self::Finalize => (command("finalize", ""), Vec::new()),
            Self::Replan => (command("replan", ""), Vec::new()),
            Self::Print { vehicle } => (command("print", &vehicle.unwrap_or_default()), Vec::new()),
            Self::Noted => (command("noted", ""), Vec::new()),
        })
    }
}

fn subjects_of<'a>(rows: &[EditRow], vehicles: impl IntoIterator<Item = &'a String>) -> Vec<Subject> {
    let orders = rows.iter().map(|row| Subject::Order(row.order.clone()));
    vehicles.into_iter().cloned().map(Subject::Vehicle).chain(orders).collect()
}

/// A correction to the customer file, which holds for every day.
fn pin(view: &DaemonView, customer: String, at: [i32; 2]) -> Result<DeskFile> {
    let (config, depot) = (view.config(), view.config().depot());
    let place = Point::from_metres(at).place_from(depot.place);
    let km = depot.km_from_nearest(place);
    ensure!(km <= config.input.max_km, "That is {km:.0} km from the depot.");
    ensure!(!customer.trim().is_empty(), "The order has no customer to keep a place for.");
    let title = format!("customers pin {customer}");
    DeskFile::table(&title, &[[vec![(Field::Customer, customer)], cells_of_place(place)].concat()])
}
