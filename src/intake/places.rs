//! Coordinates, and whether to believe them.

use super::fault::Fault;
use super::table::Row;
use crate::config::{Config, Field};
use crate::model::Place;

/// A place is taken for swapped when it is further than this, and ten times nearer the other way round.
const SWAP_KM: f64 = 200.0;

/// The columns that give a place of the same kind as `depot`.
pub fn place_fields(depot: Place) -> [Field; 2] {
    if matches!(depot, Place::Globe { .. }) { [Field::Lat, Field::Lon] } else { [Field::X, Field::Y] }
}

/// A customer's place, from two cells or else from `location`.
pub fn read_site(row: Row, config: &Config) -> Result<Place, Fault> {
    let depot = config.depot().place;
    let fields = place_fields(depot);
    if fields.iter().any(|&field| row.has(field)) || !row.has(Field::Location) {
        return read_place(row, fields, Some(depot), config);
    }
    let pair = row.required(Field::Location, row.pair(Field::Location))?;
    believe(pair, fields[0] == Field::Lat, Some(depot), config).map_err(|cause| row.fault_in(Field::Location, cause))
}

/// `depot` is what the place should be near, if that is known.
pub fn read_place(
    row: Row,
    [first, second]: [Field; 2],
    depot: Option<Place>,
    config: &Config,
) -> Result<Place, Fault> {
    let on_globe = matches!(first, Field::Lat | Field::PickupLat | Field::DeliveryLat);
    let read = |field| row.required(field, if on_globe { row.degrees(field) } else { row.number(field) });
    let pair = [read(first)?, read(second)?];
    believe(pair, on_globe, depot, config).map_err(|cause| row.fault_in(first, format!("and {} {cause}", pair[1])))
}

/// The error is worded to follow both numbers.
fn believe([a, b]: [f64; 2], on_globe: bool, depot: Option<Place>, config: &Config) -> Result<Place, String> {
    let place = if on_globe { Place::Globe { lat: a, lon: b } } else { Place::Plane { x: a, y: b } };
    let depot = depot.unwrap_or(place);
    let km = place.km_to(depot);
    let cause = if on_globe && a == 0.0 && b == 0.0 {
        "are no place; the address was probably not found".to_owned()
    } else if on_globe && km > SWAP_KM && 10.0 * (Place::Globe { lat: b, lon: a }).km_to(depot) < km {
        format!("look swapped: this is {km:.0} km from the depot")
    } else if on_globe && (a.abs() > 90.0 || b.abs() > 180.0) {
        "are not a latitude and a longitude in degrees".to_owned()
    } else if km > config.input.max_km && config.depot().km_from_nearest(place) > config.input.max_km {
        format!("lie {km:.0} km from the depot; if that is right, raise max_km under [input] in depot.toml")
    } else {
        return Ok(place);
    };
    Err(cause)
}
