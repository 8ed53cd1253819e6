//! Asking every source about a day's places, for every size of vehicle.

use std::sync::Arc;

use itertools::Itertools;

use super::warnings::with_known_types;
use super::{Congestion, FleetRoads, Patience, RoadProvider, Roads, Site, Travel};
use crate::model::{Day, MAIN_DEPOT, Place, Vehicle};

impl Travel {
    pub fn new(day: &Day, roads: &Arc<Roads>, patience: Patience) -> Self {
        let customers = day.orders.iter().map(|order| (order.customer.as_str(), order.place, order.door()));
        let bases = day.depot.others.iter().map(|base| (base.id.as_str(), base.place, base.place));
        Self::among(day.depot.place, bases.chain(customers), &day.fleet, roads, patience)
    }

    /// Each of `others` is a name, a place, and the point on a street that the place is served from.
    pub fn among<'a>(
        depot: Place,
        others: impl Iterator<Item = (&'a str, Place, Place)>,
        fleet: &[Vehicle],
        roads: &Arc<Roads>,
        patience: Patience,
    ) -> Self {
        let named = [(MAIN_DEPOT, depot, depot)].into_iter().chain(others).collect_vec();
        let survey = |provider: &Arc<RoadProvider>| {
            provider.survey(named.iter().map(|&(_, place, door)| (place, door)), patience)
        };
        let (roads, of_types) = with_known_types(roads, fleet);
        let mut travel = Self {
            congestion: Congestion::new(&roads.rushes),
            survey: Arc::new(survey(&roads.provider)),
            roads,
            matrix_type: None,
            fleet_roads: Arc::default(),
            depot: Site {
                place: depot,
                located: depot.located(),
                in_matrix: None,
                in_survey: None,
                is_anywhere: false,
            },
            warnings: Vec::new(),
        };
        travel.depot = travel.site(MAIN_DEPOT, depot);
        travel.fleet_roads = Arc::new(FleetRoads::new(&travel, fleet, survey));
        let of_places = named.iter().filter_map(|&(name, place, _)| travel.warning_about(name, place, fleet));
        travel.warnings = travel.warnings_about_sources(fleet).chain(of_types).chain(of_places).unique().collect();
        travel
    }
}
