//! A release that words a trip differently must not have a revision print every page again.

use std::collections::BTreeSet;

use super::heading::ABOUT_AT;
use super::mark::Mark;
use super::{Booklet, Leaflet};

impl Booklet {
    /// Notes which leaflets say the same as those of `earlier`, which is of another edition. `has_same_stops` is
    /// given a vehicle and a trip's number.
    pub fn recognise(&mut self, earlier: &Self, has_same_stops: impl Fn(&str, usize) -> bool) {
        for leaflet in self.leaflets.iter_mut().filter(|leaflet| has_same_stops(&leaflet.vehicle, leaflet.trip)) {
            let old = earlier.leaflets.iter().find(|old| (&old.vehicle, old.trip) == (&leaflet.vehicle, leaflet.trip));
            leaflet.earlier_digest = old.filter(|old| gist(old) == gist(leaflet)).map(|old| old.digest);
        }
    }
}

/// What the stops do not settle, and every edition has: the times, and the line with the driver. The plans of early
/// spools have these only on their pages.
fn gist(leaflet: &Leaflet) -> BTreeSet<&str> {
    let marks = || leaflet.pages.iter().flatten();
    let about = marks().filter(|mark| matches!(mark, Mark::Text { at, .. } if *at == ABOUT_AT)).filter_map(Mark::text);
    let numbers = marks().filter_map(Mark::text).flat_map(|text| text.split(|c: char| !c.is_ascii_digit() && c != ':'));
    numbers.filter(|number| number.len() == "HH:MM".len() && number.find(':') == Some(2)).chain(about).collect()
}
