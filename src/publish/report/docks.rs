//! The docks' day.

use itertools::Itertools;

use super::charts::{Bar, Hours};
use crate::model::counted;
use crate::publish::document::{PlanDocument, TripView};

pub struct DockRow {
    pub name: String,
    pub about: String,
    /// Each with its vehicle's place among the duties, from 1.
    pub bars: Vec<(usize, Bar)>,
}

/// One for each dock that is used.
pub fn rows(document: &PlanDocument, hours: &Hours) -> Vec<DockRow> {
    let docked = document.trip_views().filter_map(|view| Some(((&view.vehicle.spec.depot, view.trip.dock?), view)));
    let bar = |TripView { vehicle, duty, trip, .. }: TripView| {
        let nth = document.plan.duties.partition_point(|other| other.vehicle <= duty.vehicle);
        (
            nth,
            hours.bar(
                "berth",
                trip.loading_starts,
                trip.loading_ends,
                &format!("{} trip {}", vehicle.name, trip.number),
            ),
        )
    };
    let row = |((_, dock), views): ((_, usize), Vec<TripView>)| DockRow {
        name: format!("Dock {dock}{}", views[0].at_its_depot()),
        about: counted(views.len(), "loading"),
        bars: views.into_iter().map(bar).collect(),
    };
    docked.into_group_map().into_iter().sorted_by_key(|&(dock, _)| dock).map(row).collect()
}
