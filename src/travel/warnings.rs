//! What a dispatcher should know about where a day's legs come from.

use std::sync::Arc;

use itertools::Itertools;

use super::leg::{FAR_FROM_A_ROAD, OFF_THE_MAP};
use super::sizes::MOST_SIZES;
use super::{Roads, Travel};
use crate::model::{Place, Size, Vehicle};

/// A warning names so many vehicles or types at most.
const MOST_NAMED: usize = 5;

fn some_of<'a>(names: impl IntoIterator<Item = &'a String>) -> String {
    let mut names = names.into_iter();
    names.by_ref().take(MOST_NAMED).join(", ") + if names.next().is_some() { " and more" } else { "" }
}

/// A matrix may have a `type` column that means something else. Its rows then hold for all vehicles.
pub fn with_known_types(roads: &Arc<Roads>, fleet: &[Vehicle]) -> (Arc<Roads>, Option<String>) {
    let types = roads.matrix.iter().flat_map(|matrix| matrix.types());
    let in_the_fleet = fleet.iter().map(|vehicle| vehicle.type_name.to_lowercase()).unique().collect_vec();
    let (known, unknown): (Vec<_>, Vec<_>) = types.partition(|name| in_the_fleet.contains(name));
    let Some(matrix) = roads.matrix.as_ref().filter(|_| !unknown.is_empty()) else { return (Arc::clone(roads), None) };
    let unknown = some_of(unknown);
    match known.is_empty().then(|| matrix.without_types()).flatten() {
        Some(plain) => (
            Arc::new(Roads { matrix: Some(Arc::new(plain)), ..Roads::clone(roads) }),
            Some(format!("the matrix's column \"type\" is not used, as no vehicle is of type {unknown}")),
        ),
        None => (
            Arc::clone(roads),
            Some(format!("the matrix's rows for {unknown} are not used, as no vehicle is of that type")),
        ),
    }
}

impl Travel {
    pub(super) fn warnings_about_sources(&self, fleet: &[Vehicle]) -> impl Iterator<Item = String> {
        let has_idle_sizes =
            self.roads.provider.truck().is_none() && fleet.iter().any(|vehicle| vehicle.spec.size != Size::default());
        let idle = "the fleet's height_m, width_m, length_m and gross_tonnes are not used without a map under [travel]";
        let by_size = self.fleet_roads.enlarged.iter().map(|(name, size)| (size.label(), name)).into_group_map();
        let enlarged = by_size.into_iter().sorted().map(|(size, names)| {
            format!("{} will keep to the roads for {size}, as a map is prepared for only {MOST_SIZES} sizes beside the usual one", some_of(names))
        });
        let troubles = self.fleet_roads.surveys.iter().flat_map(|survey| survey.troubles.iter().cloned());
        troubles.chain(has_idle_sizes.then(|| idle.to_owned())).chain(enlarged)
    }

    /// If it is far from the roads of some vehicle.
    pub(super) fn warning_about(&self, name: &str, place: Place, fleet: &[Vehicle]) -> Option<String> {
        let kept_away =
            fleet.iter().filter_map(|vehicle| Some((&vehicle.name, self.obstacle(vehicle, place)?))).collect_vec();
        if let Some((_, obstacle)) = kept_away.first() {
            let vehicles = some_of(kept_away.iter().map(|&(name, _)| name));
            return Some(format!(
                "{name} is cut off for {vehicles} by {obstacle} on the map, so only smaller vehicles call"
            ));
        }
        let number = self.survey.number(place)?;
        let gaps = self.fleet_roads.surveys.iter().filter_map(|survey| Some((survey.gap(number)?, survey)));
        let (gap, survey) = gaps.min_by_key(|&(gap, _)| gap).filter(|&(gap, _)| gap > FAR_FROM_A_ROAD)?;
        let km = gap.km();
        Some(match survey.obstacle(number) {
            Some(obstacle) => format!(
                "{name} is cut off for a truck of this size by {obstacle} on the map, which leaves it {km:.1} km short; \
                 its legs are estimated"
            ),
            None if gap > OFF_THE_MAP => {
                format!("{name} is {km:.1} km from the nearest road, so its legs are estimated; check its place")
            }
            None => {
                format!("{name} is {km:.1} km from the nearest road, and its legs end on that road; check its place")
            }
        })
    }
}
