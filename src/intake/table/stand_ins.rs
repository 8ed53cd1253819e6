//! What a header's columns come to together: one may stand in for another that is missing, or need a partner.

use itertools::Itertools;

use super::header::{Draft, Header};
use super::layout::Layout;
use super::meaning::Claim;
use crate::config::Field;
use crate::intake::vocabulary::{Measure, Unit};
use crate::model::Place;

impl Draft<'_> {
    pub fn finish(mut self) -> Header {
        self.drop_lone_times();
        match self.header.layout {
            _ if self.config.input.plain_headers => self.borrow(Field::Customer, &[Field::Name]),
            Layout::Orders | Layout::Customers => {
                self.find_degrees();
                self.find_customer();
                self.find_demand();
            }
            Layout::Routes => self.borrow(Field::Customer, &[Field::Name]),
            Layout::Addresses => self.find_degrees(),
            Layout::Fleet => self.complete_fleet(),
            Layout::Availability | Layout::Matrix | Layout::Linehaul | Layout::Shuttle => {}
        }
        self.header
    }

    fn borrow(&mut self, field: Field, from: &[Field]) {
        let lender = from.iter().find_map(|other| self.header.columns.get(other)).map(|column| column.at);
        if let Some(at) = lender.filter(|_| !self.header.has(field)) {
            self.put(field, at, Claim::Borrowed);
        }
    }

    fn is_vague(&self, field: Field) -> bool {
        self.header.columns.get(&field).is_some_and(|column| column.claim == Claim::Vague)
    }

    /// A column headed "Open" or "Start", with small numbers and no "Close" or "End", is more likely a count.
    fn drop_lone_times(&mut self) {
        for [one, other] in [[Field::From, Field::To], [Field::ShiftFrom, Field::ShiftTo]] {
            for (lone, partner) in [(one, other), (other, one)] {
                let is_alone = self.is_vague(lone) && !self.header.has(partner);
                if is_alone && self.values(self.header.columns[&lone].at).look_like_counts() {
                    self.header.columns.remove(&lone);
                }
            }
        }
    }

    /// For a depot on the globe, x and y may hold degrees, either way round.
    fn find_degrees(&mut self) {
        let (depot, columns) = (self.config.depot().place, &self.header.columns);
        let (Some(x), Some(y), Place::Globe { .. }) = (columns.get(&Field::X), columns.get(&Field::Y), depot) else {
            return;
        };
        let km = |[lat, lon]: [usize; 2]| {
            let (lat, lon) = (self.values(lat).median()?, self.values(lon).median()?);
            (lat.abs() <= 90.0 && lon.abs() <= 180.0).then(|| Place::Globe { lat, lon }.km_to(depot))
        };
        let near = [[y.at, x.at], [x.at, y.at]].into_iter().filter_map(|pair| Some((pair, km(pair)?)));
        let nearest = near.filter(|&(_, km)| km <= self.config.input.max_km).min_by(|a, b| a.1.total_cmp(&b.1));
        if let Some(([lat, lon], _)) = nearest.filter(|_| !self.header.has(Field::Lat) && !self.header.has(Field::Lon))
        {
            self.header.columns.retain(|field, _| !matches!(field, Field::X | Field::Y));
            self.put(Field::Lat, lat, Claim::Borrowed);
            self.put(Field::Lon, lon, Claim::Borrowed);
        }
    }

    /// Where each row has its own place, anything that tells the rows apart will do. Otherwise the customer file
    /// must know it, which an "ID" column hardly promises.
    fn find_customer(&mut self) {
        let has_place = self.header.has_coordinates()
            || [Field::Address, Field::Street, Field::Postcode].into_iter().any(|field| self.header.has(field));
        if self.is_vague(Field::Customer) && self.header.has(Field::Name) && !self.header.has_coordinates() {
            self.header.columns.remove(&Field::Customer);
        }
        self.borrow(Field::Customer, &[Field::Name]);
        if has_place && !self.header.has(Field::Cancel) {
            self.borrow(Field::Customer, &[Field::Order, Field::Address, Field::Street]);
            let is_index = self.header.texts[0].is_empty()
                && self.values(0).texts.len() > 1
                && self.values(0).texts.iter().all_unique();
            if is_index && !self.header.has(Field::Customer) {
                self.put(Field::Customer, 0, Claim::Borrowed);
            }
        }
    }

    /// A depot that counts in kg or m³ has its quantity in the column for that.
    fn find_demand(&mut self) {
        let is_firm = self.header.columns.get(&Field::Demand).is_some_and(|column| column.claim.is_firm());
        if let Some(at) = self.in_the_depots_unit(Field::Weight).filter(|_| !is_firm && self.header.products.is_empty())
        {
            self.header.contested.retain(|contest| contest.0 != Field::Demand);
            self.put(Field::Demand, at, Claim::Borrowed);
            self.take_as_kg(Field::Demand, Field::Weight);
        }
        let is_contested = self.header.contested.iter().any(|contest| contest.0 == Field::Demand);
        let has_quantity = self.header.has(Field::Demand) || !self.header.products.is_empty() || is_contested;
        self.header.has_default_demand =
            self.config.input.default_demand.is_some() && !has_quantity && self.header.layout == Layout::Orders;
    }

    fn in_the_depots_unit(&self, weight: Field) -> Option<usize> {
        let own = Unit::named(&self.config.depot().unit)?;
        if own.measure == Measure::Mass {
            return self.header.columns.get(&weight).map(|column| column.at);
        }
        let is_it = |&at: &usize| own.measure == Measure::Volume && self.wordings[at].is_volume();
        self.header.unused().map(|(at, _)| at).filter(is_it).exactly_one().ok()
    }

    /// A list of customers may have a name and a capacity too, so only a table without places is helped.
    fn complete_fleet(&mut self) {
        let is_about_customers =
            self.wordings.iter().flat_map(|wording| wording.meanings(Layout::Orders, self.config)).any(|meaning| {
                matches!(meaning.field, Field::Customer | Field::Order | Field::Lat | Field::Address)
                    && meaning.claim > Claim::Qualified
            });
        let names_a_vehicle =
            [Field::Type, Field::Vehicle].into_iter().any(|field| self.header.has(field) && !self.is_vague(field));
        if is_about_customers && !(names_a_vehicle && self.header.has(Field::Capacity)) {
            self.header.columns.retain(|_, column| column.claim != Claim::Vague);
            return;
        }
        // With a count, a name is that of a type.
        if self.header.has(Field::Count) && (self.is_vague(Field::Vehicle) || !self.header.has(Field::Type)) {
            self.borrow(Field::Type, &[Field::Vehicle]);
            self.header.columns.remove(&Field::Vehicle);
        }
        self.borrow(Field::Type, &[Field::Vehicle]);
        if self.is_vague(Field::Capacity) && self.in_the_depots_unit(Field::MaxWeight).is_some() {
            self.header.columns.remove(&Field::Capacity);
        }
        self.borrow(Field::Capacity, &[Field::MaxWeight]);
        self.take_as_kg(Field::Capacity, Field::MaxWeight);
    }

    /// A count that is read from the weight column is in kg, unless its header says otherwise.
    fn take_as_kg(&mut self, count: Field, weight: Field) {
        let weight = self.header.columns.get(&weight).map(|column| column.at);
        if let Some(column) = self.header.columns.get_mut(&count).filter(|column| Some(column.at) == weight) {
            column.unit = column.unit.or(Unit::named("kg"));
        }
    }
}
