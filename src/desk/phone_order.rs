//! An order that is typed into the page. It is read at once, so that a slip is told while the customer is still on
//! the line.

use anyhow::{Result, bail, ensure};
use chrono::{NaiveDate, TimeDelta};
use itertools::Itertools;
use serde::Deserialize;

use super::file::{DeskFile, Row, cells_of_place};
use super::pending::Pending;
use crate::config::Field;
use crate::daemon::DaemonView;
use crate::intake::Content;
use crate::model::{Day, Load, Order, Point, Reason};

/// That the form suggests.
const MOST_CUSTOMERS: usize = 20_000;
const NO_GOODS: &str = "Give something to deliver, or to collect.";

/// As typed. What is blank comes from the customer's other order on an open day, or from the customer file.
#[derive(Default, Deserialize)]
#[serde(default)]
pub struct PhoneOrder {
    order: String,
    customer: String,
    name: String,
    address: String,
    phone: String,
    notes: String,
    product: String,
    demand: String,
    empties: String,
    weight: String,
    windows: String,
    /// A place picked on the map.
    at: Option<[i32; 2]>,
}

impl PhoneOrder {
    /// With the order's number.
    pub fn into_file(self, view: &DaemonView, pending: &Pending, date: NaiveDate) -> Result<(DeskFile, String)> {
        let number = match self.order.trim() {
            "" => free_number(view, pending),
            typed => typed.to_owned(),
        };
        if let Some(other) = view.date_of_order(&number) {
            bail!("{other} has an order {number} already. Leave the number blank to get a new one.");
        }
        let customer = self.customer.trim();
        let of_day = |day: Day| day.orders.into_iter().find(|order| order.customer == customer);
        let of_this_day = of_day(view.day(date));
        let is_of_this_day = of_this_day.is_some();
        let other = of_this_day.or_else(|| view.open_days().find_map(|date| of_day(view.day(date))));
        if let Some(Order { contact, .. }) = &other {
            ensure!(
                self.at.is_none() && ["", &contact.address].contains(&self.address.trim()),
                "Customer {customer} has a place already. Give no address or place, or else another customer number."
            );
        }
        let typed = [
            (Field::Order, number.clone()),
            (Field::Customer, self.customer.clone()),
            (Field::Name, self.name),
            (Field::Address, self.address),
            (Field::Phone, self.phone),
            (Field::Notes, self.notes),
            (Field::Product, self.product),
            (Field::Demand, self.demand),
            (Field::Empties, self.empties),
            (Field::Weight, self.weight),
            (Field::Windows, self.windows),
        ];
        let picked = self.at.map(|at| Point::from_metres(at).place_from(view.config().depot().place));
        let cells = typed
            .into_iter()
            .chain(picked.into_iter().flat_map(cells_of_place))
            .chain(other.iter().flat_map(|other| as_for(other, is_of_this_day)));
        let row: Row = cells.filter(|(_, text)| !text.trim().is_empty()).unique_by(|&(field, _)| field).collect();
        let has = |wanted| row.iter().any(|&(field, _)| field == wanted);
        ensure!(has(Field::Customer), "Give the customer's number, or a name for a new customer.");
        ensure!(has(Field::Demand) || has(Field::Empties), "{NO_GOODS}");
        let file = DeskFile::for_day(&format!("add {number}"), date, vec![row])?;
        ensure_readable(view, &file)?;
        Ok((file, number))
    }
}

/// Each one's number, name and address, from the open days and the customer file.
pub fn known_customers(view: &DaemonView) -> Vec<[String; 3]> {
    let orders = view.open_days().flat_map(|date| view.day(date).orders);
    let of_orders = orders.map(|Order { customer, contact, .. }| [customer, contact.name, contact.address]);
    let filed = view.customers().directory().map(|entry| entry.map(str::to_owned));
    of_orders.chain(filed).unique_by(|[number, ..]| number.clone()).take(MOST_CUSTOMERS).collect()
}

/// What holds for any order of the same customer. Windows may differ from day to day.
fn as_for(order: &Order, is_of_this_day: bool) -> Row {
    let Order { contact, terms, .. } = order;
    let mut cells = vec![
        (Field::Name, contact.name.clone()),
        (Field::Address, contact.address.clone()),
        (Field::Phone, contact.phone.clone()),
        (Field::Windows, terms.windows.iter().filter(|_| is_of_this_day).join(" ")),
        (Field::Zone, order.zone.clone()),
        (Field::VehicleTypes, terms.vehicle_types.join(" ")),
        (Field::Skills, terms.skills.join(" ")),
        (Field::Territory, terms.territory.clone().unwrap_or_default()),
    ];
    cells.extend(cells_of_place(order.place).into_iter().filter(|_| order.has_own_place));
    cells
}

/// By the time that it is taken, such as `T0112-103512`.
fn free_number(view: &DaemonView, pending: &Pending) -> String {
    let now = view.calendar().local(view.now);
    let mut numbers = (0..).map(|later| (now + TimeDelta::seconds(later)).format("T%m%d-%H%M%S").to_string());
    numbers.find(|number| !pending.has_order(number) && view.date_of_order(number).is_none()).unwrap_or_default()
}

fn ensure_readable(view: &DaemonView, file: &DeskFile) -> Result<()> {
    // The dispatcher has seen no file and no line.
    let cause = |fault: &str| {
        fault.replace(&format!("{}, line 2", file.name), "").trim_start_matches([',', ':', ' ']).to_owned()
    };
    let read = view.read_orders(&file.name, &file.bytes).map_err(|fault| anyhow::anyhow!(cause(&fault.to_string())))?;
    match read.entries.first().map(|entry| &entry.content) {
        Some(Content::Order(order)) if order.deliver + order.collect != Load::ZERO => Ok(()),
        Some(Content::Refused(refused)) if refused.reason == Reason::NoLocation => {
            let has_address = refused.unplaced.as_ref().is_some_and(|unplaced| !unplaced.address.is_empty());
            match has_address && view.config().can_find_addresses() {
                true => bail!("{}. Correct the address, or pick its place on the map.", cause(&refused.detail)),
                false => bail!("There is no place for customer {}. Pick it on the map.", refused.customer),
            }
        }
        Some(Content::Refused(refused)) => bail!("{}.", cause(&refused.detail)),
        _ => bail!(NO_GOODS),
    }
}
