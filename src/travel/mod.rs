//! How far and how long. [`Travel`] answers for any two of a day's places on a clear road, without
//! holding a full matrix; [`Congestion`] turns a clear-road time into an arrival.

mod congestion;
mod estimate;

use std::collections::HashMap;
use std::sync::Arc;

use rustc_hash::FxHashMap;

pub use congestion::{Congestion, Profile, Rush, Zone};
pub use estimate::{Estimate, Rounding};

use crate::model::{Day, Metres, Place, Seconds};

/// What a matrix calls the depot.
pub const DEPOT_NAME: &str = "depot";

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Leg {
    pub distance: Metres,
    pub time: Seconds,
}

/// Legs that the depot has measured, by customer.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Matrix {
    numbers: HashMap<String, u32>,
    legs: FxHashMap<(u32, u32), Leg>,
}

impl Matrix {
    /// Returns the leg that this one replaces.
    pub fn insert(&mut self, from: &str, to: &str, leg: Leg) -> Option<Leg> {
        let key = (self.number(from), self.number(to));
        self.legs.insert(key, leg)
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

/// Where a day's legs come from.
#[derive(Clone, Debug, PartialEq)]
pub struct Roads {
    pub estimate: Estimate,
    pub matrix: Option<Matrix>,
    pub rushes: Vec<Rush>,
}

impl From<Estimate> for Roads {
    fn from(estimate: Estimate) -> Self {
        Self { estimate, matrix: None, rushes: Vec::new() }
    }
}

/// The depot or a customer, as [`Travel`] knows it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Site {
    place: Place,
    in_matrix: Option<u32>,
}

/// The legs of one day.
#[derive(Debug)]
pub struct Travel {
    roads: Arc<Roads>,
    pub congestion: Congestion,
    pub depot: Site,
}

impl Travel {
    pub fn new(day: &Day, roads: Arc<Roads>) -> Self {
        let depot = Site { place: day.depot.place, in_matrix: None };
        let mut travel = Self { congestion: Congestion::new(&roads.rushes), roads, depot };
        travel.depot = travel.site(DEPOT_NAME, day.depot.place);
        travel
    }

    pub fn site(&self, customer: &str, place: Place) -> Site {
        let in_matrix = self.roads.matrix.as_ref().and_then(|m| m.numbers.get(customer).copied());
        Site { place, in_matrix }
    }

    pub fn leg(&self, from: Site, to: Site) -> Leg {
        self.measured(from, to).unwrap_or_else(|| self.roads.estimate.leg(from.place, to.place))
    }

    pub fn is_symmetric(&self) -> bool {
        self.roads.matrix.is_none()
    }

    /// Whether a leg is estimated although the depot keeps a matrix.
    pub fn falls_back(&self, from: Site, to: Site) -> bool {
        self.roads.matrix.is_some() && self.measured(from, to).is_none()
    }

    fn measured(&self, from: Site, to: Site) -> Option<Leg> {
        if from == to {
            return Some(Leg::default());
        }
        self.roads.matrix.as_ref()?.legs.get(&(from.in_matrix?, to.in_matrix?)).copied()
    }
}
