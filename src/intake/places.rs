//! Coordinates, and whether to believe them.

use super::fault::Fault;
use super::table::Row;
use crate::config::{Config, Field};
use crate::model::Place;

/// A place is taken for swapped when it is further than this, and ten times nearer the other way round.
const SWAP_KM: f64 = 200.0;

/// `depot` is what the place should be near, if that is known.
pub fn read_place(
    row: Row,
    [first, second]: [Field; 2],
    depot: Option<Place>,
    config: &Config,
) -> Result<Place, Fault> {
    let on_globe = matches!(first, Field::Lat | Field::PickupLat | Field::DeliveryLat);
    let read = |field| row.required(field, if on_globe { row.degrees(field) } else { row.number(field) });
    let (a, b) = (read(first)?, read(second)?);
    let place = if on_globe { Place::Globe { lat: a, lon: b } } else { Place::Plane { x: a, y: b } };
    let depot = depot.unwrap_or(place);
    let km = place.km_to(depot);
    let cause = if on_globe && a == 0.0 && b == 0.0 {
        "with longitude 0 is no place; the address was probably not found".to_owned()
    } else if on_globe && km > SWAP_KM && 10.0 * (Place::Globe { lat: b, lon: a }).km_to(depot) < km {
        format!("and {b} look swapped: this is {km:.0} km from the depot")
    } else if on_globe && (a.abs() > 90.0 || b.abs() > 180.0) {
        format!("and {b} are not a latitude and a longitude in degrees")
    } else if km > config.input.max_km {
        format!("and {b} lie {km:.0} km from the depot; if that is right, raise max_km under [input] in depot.toml")
    } else {
        return Ok(place);
    };
    Err(row.fault_in(first, cause))
}
