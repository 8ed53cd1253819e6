//! How far and how long. [`Travel`] answers for any two of a day's places on a clear road, without
//! holding a full matrix; [`Congestion`] turns a clear-road time into an arrival.

mod congestion;
mod distances;
mod estimate;
mod inquiry;
mod leg;
mod map;
mod osrm;
mod place_key;
mod provider;
mod survey;

#[cfg(test)]
mod tests;

use std::collections::HashMap;
use std::sync::Arc;

use itertools::Itertools;
use rustc_hash::FxHashMap;

pub use congestion::{Congestion, Direction, Profile, Rush, Zone};
pub use distances::{Distances, Length};
pub use estimate::{Estimate, Rounding};
pub use leg::Leg;
#[cfg(test)]
pub use map::tests::{TRUCK, pbf};
pub use map::{Addresses, Degrees, House, MapSource, PREPARE_COMMAND, Text, Truck, addresses_like, prepare_for_parent};
pub use provider::{Patience, RoadProvider, Sources};

use crate::model::{Day, Located, MAIN_DEPOT, Metres, Place, Point, Seconds};
use leg::{FAR_FROM_A_ROAD, OFF_THE_MAP};
use survey::Survey;

/// Legs that the depot has measured, by customer.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Matrix {
    numbers: HashMap<String, u32>,
    legs: FxHashMap<(u32, u32), Leg>,
    /// Of legs whose distance must come from the next source.
    times: FxHashMap<(u32, u32), Seconds>,
}

impl Matrix {
    /// Returns the leg that this one replaces.
    pub fn insert(&mut self, from: &str, to: &str, leg: Leg) -> Option<Leg> {
        let key = (self.number(from), self.number(to));
        self.legs.insert(key, leg)
    }

    /// Adds a leg unless it has that one.
    pub fn fill(&mut self, from: &str, to: &str, distance: Option<Metres>, time: Seconds) {
        let key = (self.number(from), self.number(to));
        match distance {
            _ if self.legs.contains_key(&key) => {}
            Some(distance) => _ = self.legs.insert(key, Leg { distance, time }),
            None => _ = self.times.insert(key, time),
        }
    }

    #[cfg(test)]
    pub fn leg(&self, from: &str, to: &str) -> Option<Leg> {
        self.legs.get(&(*self.numbers.get(from)?, *self.numbers.get(to)?)).copied()
    }

    fn number(&mut self, name: &str) -> u32 {
        if let Some(&known) = self.numbers.get(name) {
            return known;
        }
        let next = self.numbers.len() as u32;
        self.numbers.insert(name.to_owned(), next);
        next
    }
}

/// Where a day's legs come from: the first of matrix, server and map that knows one, else the estimate.
#[derive(Clone, Debug)]
pub struct Roads {
    pub matrix: Option<Arc<Matrix>>,
    pub provider: Arc<RoadProvider>,
    pub estimate: Estimate,
    pub rushes: Vec<Rush>,
}

impl From<Estimate> for Roads {
    fn from(estimate: Estimate) -> Self {
        Self { matrix: None, provider: Arc::default(), estimate, rushes: Vec::new() }
    }
}

/// The depot or a customer, as [`Travel`] knows it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Site {
    place: Place,
    located: Located,
    in_matrix: Option<u32>,
    in_survey: Option<u32>,
    /// No way to it, or from it, has any length.
    is_anywhere: bool,
}

/// The legs of one day.
#[derive(Clone, Debug)]
pub struct Travel {
    roads: Arc<Roads>,
    survey: Arc<Survey>,
    pub congestion: Congestion,
    pub depot: Site,
    /// About sources that failed, and places far from any road.
    pub warnings: Vec<String>,
}

impl Travel {
    pub fn new(day: &Day, roads: &Arc<Roads>, patience: Patience) -> Self {
        let customers = day.orders.iter().map(|order| (order.customer.as_str(), order.place, order.door()));
        let bases = day.depot.others.iter().map(|base| (base.id.as_str(), base.place, base.place));
        Self::among(day.depot.place, bases.chain(customers), roads, patience)
    }

    /// Each of `others` is a name, a place, and the point on a street that the place is served from.
    pub fn among<'a>(
        depot: Place,
        others: impl Iterator<Item = (&'a str, Place, Place)>,
        roads: &Arc<Roads>,
        patience: Patience,
    ) -> Self {
        let named = [(MAIN_DEPOT, depot, depot)].into_iter().chain(others).collect_vec();
        let survey = roads.provider.survey(named.iter().map(|&(_, place, door)| (place, door)), patience);
        let remote = named.iter().filter_map(|&(name, place, _)| {
            let number = survey.number(place)?;
            let gap = survey.gap(number).filter(|&gap| gap > FAR_FROM_A_ROAD)?;
            let km = gap.km();
            Some(match survey.obstacle(number) {
                Some(obstacle) => format!(
                    "{name} is cut off for a truck of this size by {obstacle} on the map, which leaves it {km:.1} km short; \
                     its legs are estimated"
                ),
                None if gap > OFF_THE_MAP => format!("{name} is {km:.1} km from the nearest road, so its legs are estimated; check its place"),
                None => format!("{name} is {km:.1} km from the nearest road, and its legs end on that road; check its place"),
            })
        });
        let mut travel = Self {
            warnings: survey.troubles.iter().cloned().chain(remote.unique()).collect(),
            congestion: Congestion::new(&roads.rushes),
            roads: Arc::clone(roads),
            survey: Arc::new(survey),
            depot: Site {
                place: depot,
                located: depot.located(),
                in_matrix: None,
                in_survey: None,
                is_anywhere: false,
            },
        };
        travel.depot = travel.site(MAIN_DEPOT, depot);
        travel
    }

    pub fn site(&self, customer: &str, place: Place) -> Site {
        let in_matrix = self.roads.matrix.as_ref().and_then(|matrix| matrix.numbers.get(customer).copied());
        Site { place, located: place.located(), in_matrix, in_survey: self.survey.number(place), is_anywhere: false }
    }

    /// Where a duty ends that ends with its last stop.
    pub fn anywhere(&self) -> Site {
        Site { is_anywhere: true, ..self.depot }
    }

    #[inline]
    pub fn leg(&self, from: Site, to: Site) -> Leg {
        let may_be_measured = from.in_matrix.or(from.in_survey).is_some() || from.is_anywhere || to.is_anywhere;
        let measured = if may_be_measured { self.measured(from, to) } else { None };
        measured.unwrap_or_else(|| self.roads.estimate.leg(from.located, to.located))
    }

    /// Whether the estimate is the only source.
    pub fn is_symmetric(&self) -> bool {
        self.roads.matrix.is_none() && !self.roads.provider.has_sources()
    }

    /// Whether a leg is estimated although the depot has a better source.
    pub fn falls_back(&self, from: Site, to: Site) -> bool {
        !self.is_symmetric() && self.measured(from, to).is_none()
    }

    /// Whether OpenStreetMap must be credited.
    pub fn uses_openstreetmap(&self) -> bool {
        self.survey.gap(0).is_some()
    }

    /// The line through `sites`, along the map's roads where it has them.
    pub fn course(&self, sites: &[Site]) -> Vec<Point> {
        let point = |site: &Site| site.place.seen_from(self.depot.place);
        let by_road = |from: &Site, to: &Site| self.survey.course(from.in_survey?, to.in_survey?);
        let legs = sites
            .iter()
            .tuple_windows()
            .flat_map(|(from, to)| by_road(from, to).into_iter().flatten().chain([point(to)]));
        sites.first().map(point).into_iter().chain(legs).dedup().collect()
    }

    /// `None` if only the estimate is left.
    pub fn measured(&self, from: Site, to: Site) -> Option<Leg> {
        let listed = || self.roads.matrix.as_ref()?.legs.get(&(from.in_matrix?, to.in_matrix?)).copied();
        let surveyed = || self.survey.leg(from.in_survey?, to.in_survey?);
        let timed = || {
            let time = *self.roads.matrix.as_ref()?.times.get(&(from.in_matrix?, to.in_matrix?))?;
            Some(Leg { time, ..surveyed().unwrap_or_else(|| self.roads.estimate.leg(from.located, to.located)) })
        };
        (from == to || from.is_anywhere || to.is_anywhere)
            .then(Leg::default)
            .or_else(listed)
            .or_else(timed)
            .or_else(surveyed)
    }
}
