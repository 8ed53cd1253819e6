//! Plain distances between a few thousand places at most, for the jobs that have no clock.

use std::sync::Arc;

use derive_more::{Add, AddAssign, Sub, SubAssign, Sum};
use itertools::Itertools;

use super::provider::Patience;
use super::{Roads, Site, Travel};
use crate::model::{Place, Point};

/// Kilometres, or the units of a plane. Unlike [`Metres`](crate::model::Metres), not rounded.
#[derive(Clone, Copy, Debug, Default, PartialEq, PartialOrd, Add, AddAssign, Sub, SubAssign, Sum)]
pub struct Length(pub f64);

impl Length {
    pub const INFINITE: Self = Self(f64::INFINITY);
    /// Differences below this are rounding noise.
    pub const NOISE: Self = Self(1e-7);

    pub fn total_cmp(&self, other: &Self) -> std::cmp::Ordering {
        self.0.total_cmp(&other.0)
    }
}

pub struct Distances {
    cells: Vec<Length>,
    sites: Vec<Site>,
    pub travel: Travel,
}

impl Distances {
    /// On a plane they are straight lines. `depot` is the config's, which is the middle of its map.
    pub fn among(named: &[(&str, Place)], roads: &Arc<Roads>, depot: Option<Place>, patience: Patience) -> Self {
        let first = named.first().map_or(Place::Plane { x: 0.0, y: 0.0 }, |named| named.1);
        let origin = depot.filter(|depot| depot.km_to(first).is_finite()).unwrap_or(first);
        let is_plane = matches!(first, Place::Plane { .. });
        let roads = if is_plane { &Arc::new(roads.estimate.into()) } else { roads };
        let travel =
            Travel::among(origin, named.iter().map(|&(name, place)| (name, place, place)), &[], roads, patience);
        let sites = named.iter().map(|&(name, place)| travel.site(name, place)).collect_vec();
        let length = |(from, to): (&Site, &Site)| {
            Length(if is_plane { from.place.km_to(to.place) } else { travel.leg(*from, *to).distance.km() })
        };
        Self { cells: sites.iter().cartesian_product(&sites).map(length).collect(), sites, travel }
    }

    pub fn round(&mut self) {
        self.cells.iter_mut().for_each(|cell| cell.0 = cell.0.round());
    }

    pub fn places(&self) -> usize {
        self.sites.len()
    }

    #[inline]
    pub fn get(&self, from: usize, to: usize) -> Length {
        self.cells[from * self.sites.len() + to]
    }

    pub fn mean(&self) -> Length {
        Length(self.cells.iter().map(|cell| cell.0).sum::<f64>() / self.cells.len().max(1) as f64)
    }

    pub fn is_symmetric(&self) -> bool {
        (0..self.places())
            .all(|from| (0..from).all(|to| (self.get(from, to) - self.get(to, from)).0.abs() < Length::NOISE.0))
    }

    /// Through `visits` and back to the first.
    pub fn round_trip(&self, visits: &[usize]) -> Length {
        Length(visits.iter().circular_tuple_windows().fold(0.0, |sum, (&from, &to)| sum + self.get(from, to).0))
    }

    /// How many legs of that round trip are estimated although the depot has a better source.
    pub fn estimated_legs(&self, visits: &[usize]) -> usize {
        visits
            .iter()
            .circular_tuple_windows()
            .filter(|&(&from, &to)| self.travel.falls_back(self.sites[from], self.sites[to]))
            .count()
    }

    /// The line of that round trip.
    pub fn course(&self, visits: &[usize]) -> Vec<Point> {
        self.travel.course(&visits.iter().chain(visits.first()).map(|&visit| self.sites[visit]).collect_vec())
    }

    pub fn point(&self, place: usize) -> Point {
        self.sites[place].place.seen_from(self.travel.depot.place)
    }
}
