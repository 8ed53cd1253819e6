//! `[[depots]]` and `[[places]]`.

use std::num::NonZeroU8;

use serde::Deserialize;

use super::sections::{self, place_of};
use super::values;
use crate::model::{ANYWHERE, Base, MAIN_DEPOT, Place, Seconds, Window};

/// A place has only the keys up to `zone`.
#[derive(Clone, Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Entry {
    id: String,
    #[serde(default, deserialize_with = "values::latitude")]
    lat: Option<f64>,
    #[serde(default, deserialize_with = "values::longitude")]
    lon: Option<f64>,
    #[serde(default, deserialize_with = "values::coordinate")]
    x: Option<f64>,
    #[serde(default, deserialize_with = "values::coordinate")]
    y: Option<f64>,
    zone: Option<String>,
    open: Option<Clock>,
    close: Option<Clock>,
    load_minutes: Option<Minutes>,
    docks: Option<NonZeroU8>,
}

#[derive(Clone, Copy, Debug, Deserialize)]
struct Clock(#[serde(deserialize_with = "values::clock")] Seconds);

#[derive(Clone, Copy, Debug, Deserialize)]
struct Minutes(#[serde(deserialize_with = "values::minutes")] f64);

impl Entry {
    /// With what it leaves out taken from the `main` depot.
    pub fn base(&self, main: &sections::Depot, is_depot: bool) -> Base {
        let clock = |own: Option<Clock>, usual| own.map_or(usual, |Clock(time)| time);
        Base {
            id: self.id.trim().to_owned(),
            is_depot,
            place: self.place().unwrap_or(Place::Plane { x: 0.0, y: 0.0 }),
            zone: self.zone.clone().or_else(|| is_depot.then(|| main.zone.clone())).unwrap_or_default(),
            hours: Window { opens: clock(self.open, main.open), closes: clock(self.close, main.close) },
            load_time: Seconds::from_minutes(self.load_minutes.map_or(main.load_minutes, |Minutes(own)| own)),
            docks: self.docks.or(main.docks).map(|docks| docks.get().into()),
        }
    }

    fn place(&self) -> Option<Place> {
        place_of([self.lat, self.lon, self.x, self.y])
    }
}

pub fn check(main: &sections::Depot, depots: &[Entry], places: &[Entry]) -> Result<(), String> {
    let is_plane = |place: Option<Place>| matches!(place, Some(Place::Plane { .. }));
    let coordinates = if is_plane(main.place()) { "x and y" } else { "lat and lon" };
    let mut taken = vec![MAIN_DEPOT.to_owned(), ANYWHERE.to_owned()];
    for (entry, is_depot) in depots.iter().map(|entry| (entry, true)).chain(places.iter().map(|entry| (entry, false))) {
        let Base { id, hours, .. } = entry.base(main, is_depot);
        let has_keys_of_a_depot =
            entry.open.or(entry.close).is_some() || entry.load_minutes.is_some() || entry.docks.is_some();
        let cause = if id.is_empty() || taken.contains(&id.to_lowercase()) {
            "needs an id of its own".to_owned()
        } else if entry.place().is_none() || is_plane(entry.place()) != is_plane(main.place()) {
            format!("needs {coordinates}, as [depot] has")
        } else if hours.width() <= Seconds::ZERO {
            "must close after it opens".to_owned()
        } else if has_keys_of_a_depot && !is_depot {
            "has only id, zone and coordinates; nothing is loaded there".to_owned()
        } else {
            taken.push(id.to_lowercase());
            continue;
        };
        return Err(format!("[[{}]] \"{id}\" {cause}", if is_depot { "depots" } else { "places" }));
    }
    Ok(())
}
