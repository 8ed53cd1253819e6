//! Which orders and which vehicle a row means. A spreadsheet drops leading zeros, and people type in any case.

use std::collections::HashMap;

use itertools::Itertools;

use super::file::{RouteRow, RoutesFile};
use crate::intake::customers::loosely;
use crate::model::{Day, some_of};

pub struct Names<'d> {
    pub day: &'d Day,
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
            day,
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
        self.orders_of(&row.customer)
    }

    fn orders_of(&self, customer: &str) -> Vec<&'d str> {
        let by_number = self.customers.find(customer);
        if by_number.is_empty() { self.customer_names.find(customer) } else { by_number }
    }

    /// Why it is not clear which orders a row means.
    pub fn ambiguity(&self, row: &RouteRow) -> Option<String> {
        let (named, customers_orders) = (&row.customer, self.orders_of(&row.customer));
        let customer_of = |order: &&str| self.day.order(order).map(|order| &order.customer);
        if row.order.is_empty() {
            let customers = customers_orders.iter().filter_map(customer_of).unique().collect_vec();
            return (customers.len() > 1)
                .then(|| format!("\"{named}\" is the name of customers {}; give the number", some_of(&customers)));
        }
        let order = *self.numbers.find(&row.order).first()?;
        let owner =
            customer_of(&order).filter(|_| !customers_orders.is_empty() && !customers_orders.contains(&order))?;
        Some(format!("order {order} is for customer {owner}, not {named}"))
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
