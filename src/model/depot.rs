//! Where vehicles load, start and end, and what holds for the whole firm.

use std::collections::BTreeMap;
use std::sync::Arc;

use itertools::Itertools;

use super::order::Order;
use super::place::Place;
use super::units::{Money, Seconds, Window};

/// The id of `[depot]`.
pub const MAIN_DEPOT: &str = "depot";
/// As a vehicle's `end`: at its last stop.
pub const ANYWHERE: &str = "anywhere";
/// That [`Depot::apart`] may name.
pub const MOST_GOODS: usize = 64;

#[derive(Clone, Debug, PartialEq)]
pub struct Depot {
    pub name: String,
    pub place: Place,
    pub zone: String,
    pub hours: Window,
    pub load_time: Seconds,
    /// The most vehicles that load at once.
    pub docks: Option<usize>,
    /// What the depot counts, such as "crates".
    pub unit: String,
    /// The names of what limits a hold beside units and weight.
    pub measures: Vec<String>,
    /// Handling time at a stop for each unit delivered or collected.
    pub minutes_per_unit: f64,
    /// The other depots, and then the places.
    pub others: Vec<Base>,
    /// Lists of goods, in small letters. No two of one list share a trip.
    pub apart: Vec<Vec<String>>,
    pub preferences: Preferences,
}

/// A depot, or a place where vehicles only start or end.
#[derive(Clone, Debug, PartialEq)]
pub struct Base {
    pub id: String,
    pub is_depot: bool,
    pub place: Place,
    pub zone: String,
    pub hours: Window,
    pub load_time: Seconds,
    /// The most vehicles that load at once.
    pub docks: Option<usize>,
}

/// What steers the search, and is no part of a plan's cost.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Preferences {
    /// For each duty, times its hours squared.
    pub balance_cost: Money,
    pub usual_cost: Money,
    /// `None` if territories are strict.
    pub territory_cost: Option<Money>,
    /// By customer, the vehicle that has called most of late.
    pub habits: Arc<BTreeMap<String, String>>,
}

impl Depot {
    /// A single one that is always open, with no rules of its own.
    pub fn at(place: Place) -> Self {
        let (name, zone, unit, measures, others, apart, preferences) = Default::default();
        let (hours, load_time) = (Window::ALWAYS, Seconds::ZERO);
        Self {
            name,
            place,
            zone,
            hours,
            load_time,
            docks: None,
            unit,
            measures,
            minutes_per_unit: 0.0,
            others,
            apart,
            preferences,
        }
    }

    /// The main depot first.
    pub fn bases(&self) -> impl Iterator<Item = Base> {
        [self.main()].into_iter().chain(self.others.iter().cloned())
    }

    pub fn depots(&self) -> impl Iterator<Item = Base> {
        self.bases().filter(|base| base.is_depot)
    }

    pub fn has_several(&self) -> bool {
        self.others.iter().any(|base| base.is_depot)
    }

    /// Whether a vehicle may ever have to wait for one.
    pub fn limits_docks(&self) -> bool {
        self.depots().any(|depot| depot.docks.is_some() && depot.load_time > Seconds::ZERO)
    }

    /// The main depot stands in for one that is no longer configured.
    pub fn base(&self, id: &str) -> Base {
        self.others.iter().find(|base| base.id == id).cloned().unwrap_or_else(|| self.main())
    }

    /// From the first depot's opening to the last one's closing.
    pub fn widest_hours(&self) -> Window {
        let widen = |all: Window, base: &Base| Window {
            opens: all.opens.min(base.hours.opens),
            closes: all.closes.max(base.hours.closes),
        };
        self.others.iter().fold(self.hours, widen)
    }

    pub fn km_from_nearest(&self, place: Place) -> f64 {
        let depots = self.others.iter().filter(|base| base.is_depot);
        depots.map(|base| place.km_to(base.place)).fold(place.km_to(self.place), f64::min)
    }

    fn main(&self) -> Base {
        let Self { place, hours, load_time, docks, .. } = *self;
        Base { id: MAIN_DEPOT.to_owned(), is_depot: true, place, zone: self.zone.clone(), hours, load_time, docks }
    }

    /// For the day's digest.
    pub(super) fn digest_fields(&self) -> Vec<(&'static str, String)> {
        let Self {
            name,
            place,
            zone,
            hours,
            load_time,
            docks,
            unit,
            measures,
            minutes_per_unit,
            others,
            apart,
            preferences,
        } = self;
        let Preferences { balance_cost, usual_cost, territory_cost, habits: _ } = preferences;
        let base = |Base { id, is_depot, place, zone, hours, load_time, docks }: &Base| {
            format!("{id} {is_depot} {:?} {zone} {hours} {} {docks:?}", place.pair(), load_time.0)
        };
        vec![
            ("depot", [name, zone, unit].iter().join("\n")),
            ("place", place.pair().iter().join(" ")),
            ("times", format!("{hours} {} {minutes_per_unit}", load_time.0)),
            ("docks", docks.iter().join("")),
            ("measures", measures.join("\n")),
            ("bases", others.iter().map(base).join("\n")),
            ("apart", apart.iter().map(|goods| goods.join(" ")).join("\n")),
            ("balance_cost", balance_cost.0.to_string()),
            ("usual_cost", usual_cost.0.to_string()),
            ("territory_cost", territory_cost.map(|cost| format!("{:?}", cost.0)).unwrap_or_default()),
        ]
    }
}

impl Preferences {
    /// `None` unless that is worth anything.
    pub fn usual_vehicle<'a>(&'a self, order: &'a Order) -> Option<&'a String> {
        let usual = order.usual_vehicle.as_ref().or_else(|| self.habits.get(&order.customer));
        usual.filter(|_| self.usual_cost > Money::ZERO)
    }
}
