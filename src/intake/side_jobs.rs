//! Line-haul and shuttle files. One bad row rejects either whole, as every row shapes the result.

use std::collections::HashMap;

use super::places::read_place;
use super::table::Row;
use super::{Fault, Table};
use crate::config::Config;
use crate::config::Field::{self, *};
use crate::model::{Consignment, Container, MAIN_DEPOT, Pallet, Place, ShuttleSite};

const MOST_PALLETS: usize = 1000;
const MOST_SITES: usize = 2000;
const MOST_LOADS: i32 = 50_000;
const BALANCE: &str = "balance";

/// Each row with its name, which no other has.
fn named_rows(table: &Table, field: Field, most: usize) -> Result<Vec<(&str, Row<'_>)>, Fault> {
    if table.rows().len() > most {
        return Err(Fault::in_file(&table.file, format!("has more rows than the limit of {most}")));
    }
    let mut lines = HashMap::new();
    let named = table.rows().map(|row| {
        row.check()?;
        let name = row.required(field, row.id(field))?;
        match lines.insert(name, row.line()) {
            Some(line) => Err(row.fault_in(field, format!("is on line {line} already"))),
            None => Ok((name, row)),
        }
    });
    named.collect()
}

/// A plane's units need not be kilometres, so there no distance is too far.
fn place(row: Row, fields: [Field; 2], near: Option<Place>, config: &Config) -> Result<Place, Fault> {
    read_place(row, fields, near.filter(|near| matches!(near, Place::Globe { .. })), config)
}

pub fn read_consignment(table: &Table, container: Container, config: &Config) -> Result<Consignment, Fault> {
    let fields = if table.has(PickupLat) {
        [[PickupLat, PickupLon], [DeliveryLat, DeliveryLon]]
    } else {
        [[PickupX, PickupY], [DeliveryX, DeliveryY]]
    };
    let rows = named_rows(table, Order, MOST_PALLETS + 1)?;
    let (mut rows, others): (Vec<_>, Vec<_>) =
        rows.into_iter().partition(|(name, _)| name.eq_ignore_ascii_case(MAIN_DEPOT));
    if rows.len() != 1 {
        return Err(Fault::in_file(&table.file, "needs one row whose order is \"depot\", to give the two terminals"));
    }
    let Container { rows: stacks, row_length } = container;
    if others.len() > stacks * row_length {
        let (pallets, room) = (others.len(), stacks * row_length);
        let cause = format!(
            "has {pallets} pallets, and {stacks} rows of {row_length} hold only {room}; split the file or choose a larger container"
        );
        return Err(Fault::in_file(&table.file, cause));
    }
    rows.extend(others);
    let mut pallets: Vec<Pallet> = Vec::new();
    for (name, row) in rows {
        let end =
            |side: usize| place(row, fields[side], pallets.first().map(|terminals| terminals.places[side]), config);
        let addresses = [PickupAddress, DeliveryAddress].map(|field| row.text(field).to_owned());
        pallets.push(Pallet { order: name.to_owned(), places: [end(0)?, end(1)?], addresses });
    }
    Ok(Consignment { pallets })
}

pub fn read_sites(table: &Table, config: &Config) -> Result<Vec<ShuttleSite>, Fault> {
    let fields = if table.has(Lat) { [Lat, Lon] } else { [X, Y] };
    let (mut sites, mut balancing) = (Vec::<ShuttleSite>::new(), None);
    for (name, row) in named_rows(table, Site, MOST_SITES)? {
        let balances = row.text(Loads).eq_ignore_ascii_case(BALANCE);
        if balances && balancing.replace(sites.len()).is_some() {
            return Err(row.fault_in(Loads, "may be said of only one site"));
        }
        let loads = if balances { 0 } else { row.required(Loads, row.whole(Loads, -MOST_LOADS..=MOST_LOADS))? };
        let place = place(row, fields, sites.first().map(|first| first.place), config)?;
        sites.push(ShuttleSite { name: name.to_owned(), place, loads });
    }
    let [surplus, deficit] = [1, -1].map(|sign| sites.iter().map(|site| (sign * site.loads).max(0)).sum::<i32>());
    let refuse = |cause: String| Err(Fault::in_file(&table.file, cause));
    match balancing {
        _ if surplus.max(deficit) > MOST_LOADS => {
            return refuse(format!("has more loads than the limit of {MOST_LOADS}"));
        }
        Some(site) => sites[site].loads = deficit - surplus,
        None if surplus == deficit => {}
        None => {
            return refuse(format!(
                "has a surplus of {surplus} loads and a deficit of {deficit}; give one site \"{BALANCE}\" as its loads"
            ));
        }
    }
    Ok(sites)
}
