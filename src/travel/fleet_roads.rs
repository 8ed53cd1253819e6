//! The roads of vehicles that have a size of their own, or rows of their own in the matrix.

use std::sync::Arc;

use itertools::Itertools;

use super::map::Truck;
use super::provider::RoadProvider;
use super::sizes::prepared_sizes;
use super::survey::Survey;
use super::{FleetRoads, RoadsId, Travel};
use crate::model::{Place, Vehicle};

impl FleetRoads {
    pub fn new(usual: &Travel, fleet: &[Vehicle], survey: impl Fn(&Arc<RoadProvider>) -> Survey) -> Self {
        let (provider, mut own) = (&usual.roads.provider, Self::default());
        let sizes = provider.truck().map_or(vec![None; fleet.len()], |truck| own.sizes(truck, fleet));
        // All maps are being prepared before any is waited for.
        let distinct = sizes.iter().flatten().unique_by(|truck| truck.label());
        let providers = distinct.map(|&truck| (truck, provider.for_size(truck))).collect_vec();
        let surveys = providers.iter().map(|(truck, provider)| (*truck, Arc::new(survey(provider)))).collect_vec();
        let matrix_types = usual.roads.matrix.iter().flat_map(|matrix| matrix.types());
        for (vehicle, size) in fleet.iter().zip(sizes) {
            let survey = surveys.iter().find(|(truck, _)| Some(*truck) == size).map_or(&usual.survey, |(_, own)| own);
            let matrix_type = matrix_types.clone().find(|name| **name == vehicle.type_name.to_lowercase()).cloned();
            if !own.surveys.iter().any(|known| Arc::ptr_eq(known, survey)) {
                own.surveys.push(Arc::clone(survey));
            }
            if size.is_some() || matrix_type.is_some() {
                let id = own.id_of(Travel { survey: Arc::clone(survey), matrix_type, ..usual.clone() });
                own.ids.insert(vehicle.name.clone(), id);
            }
        }
        if fleet.is_empty() {
            own.surveys.push(Arc::clone(&usual.survey));
        }
        own
    }

    /// By vehicle. `None` for the usual one.
    fn sizes(&mut self, usual: Truck, fleet: &[Vehicle]) -> Vec<Option<Truck>> {
        let true_size = |vehicle: &Vehicle| usual.with_size(vehicle.spec.size);
        let prepared = prepared_sizes(usual, fleet.iter().map(true_size).collect());
        let enlarged = fleet.iter().zip(&prepared).filter(|&(vehicle, &size)| size != true_size(vehicle));
        self.enlarged = enlarged.map(|(vehicle, &size)| (vehicle.name.clone(), size)).collect();
        prepared.into_iter().map(|size| Some(size).filter(|&size| size != usual)).collect()
    }

    fn id_of(&mut self, travel: Travel) -> RoadsId {
        let is_same =
            |known: &Arc<Travel>| Arc::ptr_eq(&known.survey, &travel.survey) && known.matrix_type == travel.matrix_type;
        let known = self.roads.iter().position(is_same);
        self.roads.extend(known.is_none().then(|| Arc::new(travel)));
        RoadsId(known.or(Some(self.roads.len() - 1)))
    }
}

impl Travel {
    pub fn roads_id(&self, vehicle: &Vehicle) -> RoadsId {
        self.fleet_roads.ids.get(&vehicle.name).copied().unwrap_or_default()
    }

    /// `None` for the usual roads, which are these. A [`Site`](super::Site) is the same on all.
    pub fn other_roads(&self, id: RoadsId) -> Option<&Arc<Self>> {
        id.0.map(|position| &self.fleet_roads.roads[position])
    }

    pub fn of(&self, vehicle: &Vehicle) -> &Self {
        self.other_roads(self.roads_id(vehicle)).map_or(self, Arc::as_ref)
    }

    /// The heaviest of some vehicles, and of those the tallest.
    pub fn largest<'v>(&self, vehicles: &[&'v Vehicle]) -> &'v Vehicle {
        let bulk = |vehicle: &Vehicle| {
            self.roads
                .provider
                .truck()
                .map(|usual| usual.with_size(vehicle.spec.size))
                .map(|it| (it.weight_t, it.height_m))
        };
        vehicles.iter().fold(vehicles[0], |largest, &other| if bulk(other) > bulk(largest) { other } else { largest })
    }

    /// The tag that keeps `vehicle` from a place that another of the fleet can get to. Where none can, the map is
    /// more likely to be wrong, and all may try.
    pub fn obstacle(&self, vehicle: &Vehicle, place: Place) -> Option<&str> {
        let surveys = &self.fleet_roads.surveys;
        let number = (surveys.len() > 1).then(|| self.survey.number(place))??;
        self.of(vehicle).survey.obstacle(number).filter(|_| surveys.iter().any(|survey| survey.reaches(number)))
    }
}
