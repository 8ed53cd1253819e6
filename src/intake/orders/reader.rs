//! The rows of one order as that order.

use itertools::Itertools;

use super::contact::read_contact;
use super::entry::Content;
use super::goods::{Goods, read_goods};
use super::hours::read_hours;
use super::sources::Sources;
use crate::config::{Config, Field};
use crate::intake::customers::{CustomerRows, Customers};
use crate::intake::fault::Fault;
use crate::intake::places::{place_fields, read_site};
use crate::intake::table::Row;
use crate::model::{Contact, Found, Load, Order, Place, Rate, Reason, Round, Seconds, Terms, Unplaced, Window};

type Refusable<T> = Result<T, (Reason, Fault)>;

fn bad_row(fault: Fault) -> (Reason, Fault) {
    (Reason::BadRow, fault)
}

/// `None` unless the order's vehicle is the one that the customer file gives.
fn read_round(sources: Sources) -> Result<Option<Round>, Fault> {
    let Some(row) = sources.customer.with(&[Field::Vehicle]) else { return Ok(None) };
    let is_usual = sources.text(Field::Vehicle)?.to_lowercase() == row.text(Field::Vehicle).to_lowercase();
    // A slip here must not cost the delivery. The customer file warns of it.
    Ok(is_usual.then(|| row.round().unwrap_or_default()))
}

pub struct Reader<'a> {
    config: &'a Config,
    customers: &'a Customers,
    depot: Place,
    hours: Window,
}

impl<'a> Reader<'a> {
    pub fn new(config: &'a Config, customers: &'a Customers) -> Self {
        let depot = config.depot();
        Self { config, customers, depot: depot.place, hours: depot.hours }
    }

    pub fn content(&self, rows: &[Row]) -> Refusable<Content> {
        let own = Sources { own: rows, customer: &CustomerRows::default() };
        if self.is_cancellation(own).map_err(bad_row)? {
            return Ok(Content::Cancellation);
        }
        let customer = rows[0].required(Field::Customer, own.one(Field::Customer, Row::id)).map_err(bad_row)?;
        let sources = Sources { own: rows, customer: &self.customers.rows_of(customer).map_err(bad_row)? };
        let order = self.order(sources, customer).map_err(bad_row)?;
        // A sheet with a column for each product mostly has a row for each customer, whether they order or not.
        if order.deliver + order.collect == Load::ZERO && (self.config.input.skip_zero || rows[0].has_product_columns())
        {
            return Ok(Content::Nothing);
        }
        let (place, found) = self.place(sources, &order.contact.address)?;
        let has_own_place = sources.has_own(&self.place_fields());
        Ok(Content::Order(Box::new(Order { place, found: found.map(Box::new), has_own_place, ..order })))
    }

    /// For rows that have come to no place. `None` if they have coordinates, which no customer file can mend.
    pub fn unplaced(&self, rows: &[Row], customer: &str) -> Option<Unplaced> {
        let sources = Sources { own: rows, customer: &self.customers.rows_of(customer).ok()? };
        let Contact { name, address, .. } =
            read_contact(sources).ok().filter(|_| !sources.has_own(&self.place_fields()))?;
        let locator = self.customers.locator.as_ref().filter(|_| !address.is_empty());
        let candidates = locator.and_then(|locator| locator.locate(&address).err()).map(|it| it.candidates);
        Some(Unplaced { name, address, candidates: candidates.unwrap_or_default() })
    }

    fn place_fields(&self) -> [Field; 3] {
        let [first, second] = place_fields(self.depot);
        [first, second, Field::Location]
    }

    fn is_cancellation(&self, own: Sources) -> Result<bool, Fault> {
        let mut cancels = Vec::new();
        for row in own.own {
            row.check()?;
            row.id(Field::Order)?;
            row.day()?;
            cancels.push(row.flag(Field::Cancel)? == Some(true));
        }
        if own.own.iter().any(|row| row.is_cancelled_by_status() && (row.has(Field::Order) || row.has(Field::Customer)))
        {
            return Ok(true);
        }
        match cancels.iter().position(|&cancel| cancel) {
            Some(at) if cancels.contains(&false) => {
                Err(own.own[at].fault_in(Field::Cancel, "cancels an order that another row of this file places"))
            }
            Some(at) if !own.own[at].has(Field::Order) && !own.own[at].has(Field::Customer) => {
                Err(own.own[at].fault_in(Field::Order, "is blank"))
            }
            found => Ok(found.is_some()),
        }
    }

    /// Everything but the place.
    fn order(&self, sources: Sources, customer: &str) -> Result<Order, Fault> {
        let Config { lateness, service, .. } = self.config;
        let Goods { deliver, collect, lines, line_weights, measures } =
            read_goods(sources, self.config.input.default_demand)?;
        let (types, (windows, week)) = (sources.text(Field::VehicleTypes)?, read_hours(sources)?);
        // These columns may turn out to be unused, so rows that differ in them must not cost the order.
        let first_text = |field| sources.adding(field).first().map(|row| row.text(field));
        let goods =
            sources.adding(Field::Goods).into_iter().flat_map(|row| row.text(Field::Goods).split([',', ';', '|']));
        let goods = goods.map(|name| name.trim().to_lowercase()).filter(|name| !name.is_empty());
        let skills = sources.adding(Field::Skills).into_iter().flat_map(|row| row.names(Field::Skills));
        Ok(Order {
            contact: read_contact(sources)?,
            zone: sources.text(Field::Zone)?,
            deliver,
            collect,
            lines,
            line_weights,
            measures,
            week,
            round: read_round(sources)?,
            usual_vehicle: first_text(Field::UsualVehicle).map(str::to_owned),
            terms: Terms {
                windows,
                ready: sources
                    .one(Field::Ready, Row::time)?
                    .map(|time| self.hours.time_tonight(time))
                    .unwrap_or_default(),
                vehicle_types: types
                    .split([' ', ',', ';', '|'])
                    .filter(|word| !word.is_empty())
                    .map(str::to_owned)
                    .collect(),
                vehicle: sources.one(Field::Vehicle, Row::id)?.map(str::to_owned),
                priority: sources.one(Field::Priority, Row::priority)?.unwrap_or_default(),
                depot: sources.one(Field::Depot, Row::base)?,
                skills: skills.sorted().dedup().collect(),
                goods: goods.sorted().dedup().collect(),
                territory: first_text(Field::Territory).map(str::to_lowercase),
                sequence: sources.one(Field::Sequence, Row::sequence)?,
                lock: None,
            },
            max_late: Seconds::from_minutes(
                sources.one(Field::MaxLateMinutes, Row::amount)?.unwrap_or(lateness.max_minutes),
            ),
            late_rate: Rate::per_minute(
                sources.one(Field::LateCostPerMinute, Row::amount)?.unwrap_or(lateness.cost_per_minute),
            ),
            service_minutes: sources.one(Field::ServiceMinutes, Row::amount)?.unwrap_or(service.minutes_per_stop),
            ..Order::new(String::new(), customer.to_owned(), self.depot)
        })
    }

    /// Coordinates from anywhere come before the address, so that a correction holds for good.
    pub fn place(&self, sources: Sources, address: &str) -> Refusable<(Place, Option<Found>)> {
        let (fields, read) = (self.place_fields(), |row: Row| read_site(row, self.config).map(Some));
        let no_location = |fault| (Reason::NoLocation, fault);
        let mut placed = sources.own.iter().filter(|row| fields.iter().any(|&field| row.has(field)));
        placed.try_for_each(|&row| read(row).map(drop)).map_err(no_location)?;
        let reason = if sources.own.len() > 1 && sources.has_own(&fields) { bad_row } else { no_location };
        let (row, given) = (sources.own[0], sources.agreed(&fields, read).map_err(reason)?);
        match (given, &self.customers.locator) {
            (Some(place), _) => Ok((place, None)),
            (None, Some(locator)) if !address.is_empty() => {
                let located = locator
                    .locate(address)
                    .map_err(|cause| no_location(row.fault(format!("\"{address}\" {cause}"))))?;
                Ok((located.0, Some(located.1)))
            }
            (None, _) => Err(no_location(row.fault_in(fields[0], self.why_no_place(sources)))),
        }
    }

    fn why_no_place(&self, sources: Sources) -> String {
        let customer =
            sources.own.iter().map(|row| row.text(Field::Customer)).find(|text| !text.is_empty()).unwrap_or_default();
        match sources.customer.any() {
            None if self.customers.is_empty() => "is blank".to_owned(),
            Some(row) => format!("is blank, and so is line {} of the customer file", row.line()),
            None => {
                let hint = self.customers.look_alike(customer).map(|known| format!("; did you mean \"{known}\"?"));
                format!("is blank, and \"{customer}\" is not in the customer file{}", hint.unwrap_or_default())
            }
        }
    }
}
