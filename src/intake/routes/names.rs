//! Which orders and which vehicle a row means. A spreadsheet drops leading zeros, and people type in any case.

use std::collections::HashMap;

use itertools::Itertools;

use super::file::{RouteRow, RoutesFile};
use crate::intake::customers::loosely;
use crate::model::Day;

pub struct Names<'d> {
    numbers: Index<'d>,
    customers: Index<'d>,
    /// As printed on the cards.
    customer_names: Index<'d>,
    vehicles: Index<'d>,
}

/// By a name's loose spelling: each exact spelling, and what it stands for.
struct Index<'d>(HashMap<String, Vec<(&'d str, &'d str)>>);

impl<'d> Index<'d> {
    fn of(names: impl Iterator<Item = (&'d String, &'d String)>) -> Self {
        let named = names.filter(|(name, _)| !name.is_empty());
        Self(named.map(|(name, meant)| (loosely(name), (name.as_str(), meant.as_str()))).into_group_map())
    }

    /// Nothing if only a loose spelling fits, and that fits several names.
    fn find(&self, name: &str) -> Vec<&'d str> {
        let alike = self.0.get(&loosely(name)).map_or(&[][..], Vec::as_slice);
        let is_only = alike.iter().map(|&(own, _)| own).all_equal();
        alike.iter().filter(|&&(own, _)| is_only || own == name).map(|&(_, meant)| meant).collect()
    }
}

impl<'d> Names<'d> {
    pub fn of(day: &'d Day) -> Self {
        let readable = day.orders.iter().map(|order| (&order.customer, &order.id));
        let all = || readable.clone().chain(day.refused.iter().map(|refused| (&refused.customer, &refused.order)));
        Self {
            numbers: Index::of(all().map(|(_, number)| (number, number))),
            customers: Index::of(all()),
            customer_names: Index::of(day.orders.iter().map(|order| (&order.contact.name, &order.id))),
            vehicles: Index::of(day.fleet.iter().map(|vehicle| (&vehicle.name, &vehicle.name))),
        }
    }

    pub fn orders(&self, row: &RouteRow) -> Vec<&'d str> {
        if !row.order.is_empty() {
            return self.numbers.find(&row.order);
        }
        Some(self.customers.find(&row.customer))
            .filter(|found| !found.is_empty())
            .unwrap_or_else(|| self.customer_names.find(&row.customer))
    }

    /// Gives a row the day's own spellings.
    pub fn respell(&self, row: &mut RouteRow) {
        if let [number] = self.numbers.find(&row.order)[..] {
            number.clone_into(&mut row.order);
        }
        if let Some(lock) = &mut row.lock
            && let [vehicle] = self.vehicles.find(&lock.vehicle)[..]
        {
            vehicle.clone_into(&mut lock.vehicle);
        }
    }
}

impl RoutesFile {
    pub fn rows_known_on(&self, day: &Day) -> usize {
        let names = Names::of(day);
        self.rows.iter().filter(|row| !names.orders(row).is_empty()).count()
    }
}
