//! How far and how long. [`Travel`] answers for any two of a day's places on a clear road, without
//! holding a full matrix; [`Congestion`] turns a clear-road time into an arrival.

mod congestion;
mod distances;
mod estimate;
mod fleet_roads;
mod gathering;
mod inquiry;
mod leg;
mod map;
mod matrix;
mod osrm;
mod place_key;
mod provider;
mod sizes;
mod survey;
mod warnings;

#[cfg(test)]
mod tests;

use std::collections::HashMap;
use std::sync::Arc;

use itertools::Itertools;

pub use congestion::{Congestion, Direction, Profile, Rush, Zone};
pub use distances::{Distances, Length};
pub use estimate::{Estimate, Rounding};
pub use leg::Leg;
#[cfg(test)]
pub use map::tests::{TRUCK, block, pbf};
pub use map::{
    Addresses, Degrees, House, MapSource, PREPARE_COMMAND, StreetPlan, Text, Truck, Viewport, addresses_like,
    prepare_for_parent,
};
pub use matrix::Matrix;
pub use provider::{Patience, RoadProvider, Sources};

use crate::model::{Located, Place, Point};
use survey::Survey;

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

/// The legs of one day, for a vehicle of the usual size that the matrix has no rows of its own for.
/// [`Self::of`] has those of any other.
#[derive(Clone, Debug)]
pub struct Travel {
    roads: Arc<Roads>,
    survey: Arc<Survey>,
    /// Whose rows of the matrix come first.
    matrix_type: Option<String>,
    fleet_roads: Arc<FleetRoads>,
    pub congestion: Congestion,
    pub depot: Site,
    /// About sources that failed, and places far from any road.
    pub warnings: Vec<String>,
}

/// Vehicles with the same one have the same legs. The default is for the usual roads.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct RoadsId(Option<usize>);

/// Those of the vehicles that have a size of their own, or rows of their own in the matrix.
#[derive(Debug, Default)]
struct FleetRoads {
    /// By the name of each vehicle that has other roads than the usual.
    ids: HashMap<String, RoadsId>,
    roads: Vec<Arc<Travel>>,
    /// One for each size that the fleet has.
    surveys: Vec<Arc<Survey>>,
    /// Each vehicle that drives the roads of a larger size than its own, with that size.
    enlarged: Vec<(String, Truck)>,
}

impl Travel {
    pub fn site(&self, customer: &str, place: Place) -> Site {
        let in_matrix = self.roads.matrix.as_ref().and_then(|matrix| matrix.number_of(customer));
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

    /// None unless the map gave the legs, so that whoever draws them also credits it.
    pub fn streets_around(&self, courses: &[Vec<Point>]) -> StreetPlan {
        let provider = Some(&self.roads.provider).filter(|_| self.uses_openstreetmap());
        provider.and_then(|provider| provider.streets_around(courses.iter().flatten().copied())).unwrap_or_default()
    }

    /// `None` if only the estimate is left.
    pub fn measured(&self, from: Site, to: Site) -> Option<Leg> {
        let listed = || self.roads.matrix.as_ref()?.leg(self.matrix_type.as_deref(), (from.in_matrix?, to.in_matrix?));
        let surveyed = || self.survey.leg(from.in_survey?, to.in_survey?);
        let timed = || {
            let time = self.roads.matrix.as_ref()?.time((from.in_matrix?, to.in_matrix?))?;
            Some(Leg { time, ..surveyed().unwrap_or_else(|| self.roads.estimate.leg(from.located, to.located)) })
        };
        (from == to || from.is_anywhere || to.is_anywhere)
            .then(Leg::default)
            .or_else(listed)
            .or_else(timed)
            .or_else(surveyed)
    }
}
