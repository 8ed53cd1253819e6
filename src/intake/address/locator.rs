//! The sources of addresses: the depot's own list, and the map.

use std::collections::HashMap;
use std::sync::{Arc, OnceLock};

use super::gazetteer::Gazetteer;
use super::number::HouseNumber;
use super::search::{Located, NotFound};
use crate::config::{Config, Field};
use crate::intake::fault::Fault;
use crate::intake::places::read_site;
use crate::intake::standing_files::StandingFiles;
use crate::intake::table::{Layout, Row, Table};
use crate::model::Place;
use crate::travel::{Addresses, House, RoadProvider, addresses_like};

pub struct Locator {
    origin: Place,
    listed: Arc<Addresses>,
    provider: Arc<RoadProvider>,
    /// With why the map is not in it. Many depots never need one.
    gazetteer: OnceLock<(Gazetteer, Option<String>)>,
}

impl std::fmt::Debug for Locator {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str("Locator")
    }
}

impl Locator {
    /// `None` if the config names no source. With the list's warnings.
    pub fn read(
        config: &Config,
        provider: &Arc<RoadProvider>,
        files: &mut impl StandingFiles,
    ) -> Result<Option<(Self, Vec<String>)>, Fault> {
        let (listed, warnings) = read_list(config, files)?;
        let locator = Self {
            origin: config.depot().place,
            listed: Arc::new(listed),
            provider: Arc::clone(provider),
            gazetteer: OnceLock::new(),
        };
        Ok(config.can_find_addresses().then_some((locator, warnings)))
    }

    /// The same list, with a provider that has read the map already.
    pub fn with(&self, provider: &Arc<RoadProvider>) -> Self {
        Self {
            origin: self.origin,
            listed: Arc::clone(&self.listed),
            provider: Arc::clone(provider),
            gazetteer: OnceLock::new(),
        }
    }

    /// The first call waits until the map has been read.
    pub fn locate(&self, address: &str) -> Located {
        let (gazetteer, trouble) = self.gazetteer.get_or_init(|| {
            let (mapped, nothing) = (self.provider.addresses().transpose(), Addresses::default());
            (Gazetteer::new(self.origin, &self.listed, mapped.clone().ok().flatten().unwrap_or(&nothing)), mapped.err())
        });
        let for_want_of_the_map = |trouble| NotFound::because(format!("cannot be looked up, as {trouble}"));
        gazetteer.locate(address).map_err(|not_found| trouble.as_ref().map_or(not_found, for_want_of_the_map))
    }
}

/// Gives a depot that has only an address its place. Every leg begins there, so a street or a postcode is not enough.
pub fn place_depot(config: &mut Config, files: &mut impl StandingFiles) -> Result<(), Fault> {
    let Some(address) = config.depot_to_find().map(str::to_owned) else { return Ok(()) };
    let path = config.path.display().to_string();
    let fail = |cause: String| {
        Fault::in_file(&path, format!("[depot] address \"{address}\" {cause}; give its lat and lon instead"))
    };
    let mut anywhere = config.clone();
    anywhere.put_depot_at(Place::Globe { lat: 0.0, lon: 0.0 });
    anywhere.input.max_km = f64::INFINITY;
    let mut verdicts = HashMap::new();
    let mut is_wanted =
        |street: &str| *verdicts.entry(street.to_owned()).or_insert_with(|| is_named_in(street, &address));
    let mapped = config
        .travel
        .map
        .as_ref()
        .map(|map| addresses_like(&address, map, config.map_cache().as_deref(), &mut is_wanted));
    let mapped = mapped
        .transpose()
        .map_err(|error| fail(format!("cannot be looked up, as the map cannot be used: {error:#}")))?;
    let (listed, mapped) = (read_list(&anywhere, files)?.0, mapped.unwrap_or_default());
    let origin =
        mapped.houses.iter().chain(&listed.houses).next().map_or(anywhere.depot().place, |house| house.at.place());
    match Gazetteer::new(origin, &listed, &mapped).locate(&address).map_err(|not_found| fail(not_found.cause))? {
        (_, found) if found.precision.is_rough() => Err(fail(format!("is only found roughly, as {}", found.matched))),
        (place, _) => {
            config.put_depot_at(place);
            Ok(())
        }
    }
}

fn is_named_in(street: &str, address: &str) -> bool {
    let mut only = Addresses::default();
    let street = only.note(street);
    only.streets.push((street, Vec::new()));
    !Gazetteer::new(Place::Globe { lat: 0.0, lon: 0.0 }, &only, &Addresses::default()).read(address).streets.is_empty()
}

/// A national list has rows far away, and some without a place. Those are left out, and the second kind is counted.
fn read_list(config: &Config, files: &mut impl StandingFiles) -> Result<(Addresses, Vec<String>), Fault> {
    let Some(path) = &config.addresses.file else { return Ok(Default::default()) };
    let (depot, mut anywhere) = (config.depot().place, config.clone());
    anywhere.input.max_km = f64::INFINITY;
    files.read(path, Layout::Addresses.name(), |bytes| {
        let table = Table::read(&path.display().to_string(), bytes, &[Layout::Addresses], config)?;
        let (mut addresses, mut first_fault, mut faults) = (Addresses::default(), None, 0);
        for row in table.rows() {
            match row.check().and_then(|()| read_site(row, &anywhere)) {
                Ok(place) if place.km_to(depot) <= config.input.max_km => add_row(row, place, &mut addresses),
                Ok(_) => {}
                Err(fault) => (first_fault, faults) = (first_fault.or(Some(fault)), faults + 1),
            }
        }
        Ok((
            addresses,
            first_fault
                .map(|fault| format!("{fault}; the list has {faults} such, which are not used"))
                .into_iter()
                .collect(),
        ))
    })
}

fn add_row(row: Row, place: Place, addresses: &mut Addresses) {
    let line = row.text(if row.has(Field::Street) { Field::Street } else { Field::Address });
    let (line, after) = line.split_once(',').unwrap_or((line, ""));
    let is_number = |word: &str| HouseNumber::of(&word.to_lowercase()).is_some();
    let number_first = line.split_once(' ').filter(|(number, _)| is_number(number));
    let number_last =
        line.rsplit_once(' ').map(|(street, number)| (number, street)).filter(|(number, _)| is_number(number));
    let (number, street) = Some((row.text(Field::Housenumber), line))
        .filter(|_| row.has(Field::Housenumber))
        .or(number_first)
        .or(number_last)
        .unwrap_or(("", line));
    // In one cell, the postcode's words have digits and the town's have none.
    let (postcode, town): (Vec<_>, Vec<_>) = after
        .split([' ', ','])
        .filter(|word| !word.is_empty())
        .partition(|word| word.contains(|c: char| c.is_ascii_digit()));
    let mut either = |field, words: Vec<&str>| {
        if row.has(field) { addresses.note(row.text(field)) } else { addresses.note(&words.join(" ")) }
    };
    let (postcode, town) = (either(Field::Postcode, postcode), either(Field::Town, town));
    let house = House {
        street: addresses.note(street),
        number: addresses.note(number),
        postcode,
        town,
        at: place.into(),
        ..House::default()
    };
    addresses.houses.push(house);
}
