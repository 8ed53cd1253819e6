//! The depot's standing files, and the checks that need all of a day's orders and its fleet together.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use chrono::{Datelike, NaiveDate};
use itertools::Itertools;

use super::address::Locator;
use super::book::{Booked, DayBook};
use super::customers::{CustomerFile, Customers};
use super::fault::Fault;
use super::fleet::{Fleet, read_fleet};
use super::idle_terms::drop_idle_terms;
use super::matrix::{Square, add_squares, read_matrix};
use super::routes::add_edits;
use super::standing_files::StandingFiles;
use super::table::{Layout, Table};
use super::vocabulary::Measure;
use crate::config::{Config, Field};
use crate::model::{Day, Depot, Found, Order, Place, Reason, Unplanned, Vehicle};
use crate::travel::{Matrix, RoadProvider, Roads};

/// Two places of one customer closer than this are the same door.
const SAME_PLACE_KM: f64 = 0.05;

/// What the config names beside itself and the fleet.
#[derive(Clone, Debug)]
pub struct MasterData {
    pub customers: Customers,
    pub roads: Arc<Roads>,
    warnings: Vec<String>,
}

impl MasterData {
    pub fn read(config: &Config, files: &mut impl StandingFiles) -> Result<Self, Fault> {
        let customers = config.customers.file.as_deref().map(|path| {
            files.read(path, Layout::Customers.name(), |bytes| {
                table(path, bytes, Layout::Customers, config).map(CustomerFile::new)
            })
        });
        let mut customers = Customers::new(customers.transpose()?);
        let mut warnings = customers.warnings().to_vec();
        let matrix = read_matrices(config, files, &mut warnings)?.map(Arc::new);
        let roads = Roads {
            estimate: config.estimate(),
            matrix,
            provider: Arc::new(RoadProvider::new(config.road_sources())),
            rushes: config.rushes(),
        };
        if let Some((locator, of_the_list)) = Locator::read(config, &roads.provider, files)? {
            customers.locator = Some(Arc::new(locator));
            warnings.extend(of_the_list);
        }
        Ok(Self { customers, roads: Arc::new(roads), warnings })
    }

    /// Goes on with the map and the legs that `earlier` has, if they still hold.
    pub fn remembering(mut self, earlier: &Self) -> Self {
        if earlier.roads.provider.can_stand_in_for(&self.roads.provider) {
            Arc::make_mut(&mut self.roads).provider = Arc::clone(&earlier.roads.provider);
            self.customers.locator =
                self.customers.locator.map(|locator| Arc::new(locator.with(&earlier.roads.provider)));
        }
        self
    }

    pub fn read_fleet(path: &Path, config: &Config, files: &mut impl StandingFiles) -> Result<Fleet, Fault> {
        files.read(path, Layout::Fleet.name(), |bytes| read_fleet(&table(path, bytes, Layout::Fleet, config)?))
    }

    pub fn day(&self, config: &Config, date: NaiveDate, book: &DayBook, mut fleet: Fleet) -> Day {
        let places = usual_places(book);
        let depot = config.depot();
        let (mut orders, refused): (Vec<_>, Vec<_>) =
            book.orders.values().map(|booked| self.vet(booked, date, &fleet, &depot, &places)).partition_result();
        let mut warnings = [self.warnings.as_slice(), &fleet.warnings, &book.warnings()].concat();
        warnings.extend(drop_idle_terms(&mut orders, book, &fleet, &depot));
        let rough = |order: &Order| {
            let Found { precision, matched, .. } = order.found.as_deref().filter(|found| found.precision.is_rough())?;
            let (customer, address, by) = (&order.customer, &order.contact.address, precision.name());
            Some(format!(
                "{customer}: \"{address}\" is placed only by its {by}, as {matched}; give its lat and lon in the customer file"
            ))
        };
        warnings.extend(orders.iter().filter_map(rough).unique());
        let zones = self.roads.rushes.iter().filter_map(|rush| rush.zone.as_ref()).unique();
        let is_used = |zone: &&String| {
            orders
                .iter()
                .map(|order: &Order| &order.zone)
                .chain([&depot.zone])
                .chain(depot.others.iter().map(|base| &base.zone))
                .any(|used| used.to_lowercase() == zone.to_lowercase())
        };
        warnings.extend(
            zones.filter(|zone| !is_used(zone)).map(|zone| format!("no order is in the congestion zone \"{zone}\"")),
        );
        warnings.extend(fleet.settle_capacity(&orders, &depot.unit));
        let mut vehicles = fleet.vehicles;
        for said in &book.availability {
            let own = vehicles.iter_mut().filter(|vehicle| said.is_about(&vehicle.name));
            own.for_each(|vehicle| vehicle.available = said.is_available);
        }
        vehicles.sort_by_cached_key(Vehicle::sort_key);
        let mut day = Day { refused, uncertainty: config.uncertainty(), warnings, ..Day::new(depot, orders, vehicles) };
        add_edits(&mut day, &book.routes);
        day
    }

    fn vet(
        &self,
        booked: &Booked,
        date: NaiveDate,
        fleet: &Fleet,
        depot: &Depot,
        places: &BTreeMap<&str, (Place, &Booked)>,
    ) -> Result<Order, Unplanned> {
        let mut order = booked.order.clone()?;
        let refuse = |order: &Order, reason, column: &str, cause: String| Unplanned {
            order: order.id.clone(),
            customer: order.customer.clone(),
            deliver: order.deliver.units(),
            collect: order.collect.units(),
            reason,
            detail: Fault {
                column: Some(column.to_owned()),
                ..Fault::on_line(&booked.source.file, booked.line, cause)
            }
            .to_string(),
            unplaced: None,
        };
        order.terms.vehicle_types = known_types(&order.terms.vehicle_types, fleet).map_err(|unknown| {
            let cause =
                format!("the fleet has no type \"{unknown}\"; it has {}", fleet.types.iter().take(20).join(", "));
            refuse(&order, Reason::BadRow, "vehicle_types", cause)
        })?;
        if let Some(pinned) = &order.terms.vehicle {
            let known = spelled_as(pinned, fleet.vehicles.iter().map(|vehicle| &vehicle.name));
            let source = if order.round.is_some() { ", which the customer file gives" } else { "" };
            let unknown =
                || refuse(&order, Reason::BadRow, "vehicle", format!("the fleet has no vehicle \"{pinned}\"{source}"));
            order.terms.vehicle = Some(known.ok_or_else(unknown)?);
        }
        if self.roads.matrix.is_some()
            && let Some(base) = depot.bases().find(|base| base.id.eq_ignore_ascii_case(&order.customer))
        {
            let cause = format!(
                "\"{}\" is the matrix's name for {}",
                base.id,
                if base.is_depot { "the depot" } else { "a place" }
            );
            return Err(refuse(&order, Reason::BadRow, "customer", cause));
        }
        let (usual, witness) = places[order.customer.as_str()];
        let km = order.place.km_to(usual);
        if km > SAME_PLACE_KM {
            let (file, line) = (&witness.source.file, witness.line);
            let cause = format!(
                "is {km:.1} km from where {file}, line {line} has it; give a second site a customer number of its own"
            );
            return Err(refuse(&order, Reason::NoLocation, "customer", format!("\"{}\" {cause}", order.customer)));
        }
        if let Some(week) = &order.week {
            let weekday = date.weekday().num_days_from_monday() as usize;
            let closed = || {
                refuse(
                    &order,
                    Reason::Window,
                    Field::WEEKDAYS[weekday].name(),
                    format!("is closed on {}s", date.format("%A")),
                )
            };
            order.terms.windows = week[weekday].clone().ok_or_else(closed)?;
        }
        Ok(Order { place: usual, ..order })
    }
}

fn table(path: &Path, bytes: &[u8], layout: Layout, config: &Config) -> Result<Table, Fault> {
    let sheet = match layout {
        Layout::Customers => config.customers.sheet.as_deref(),
        Layout::Fleet => config.fleet.sheet.as_deref(),
        _ => None,
    };
    Table::read_sheet(&path.display().to_string(), bytes, sheet, &[layout], config)
}

/// `None` if the config names none.
fn read_matrices(
    config: &Config,
    files: &mut impl StandingFiles,
    warnings: &mut Vec<String>,
) -> Result<Option<Matrix>, Fault> {
    let travel = &config.travel;
    let listed = travel.matrix.as_deref().map(|path| {
        files.read(path, Layout::Matrix.name(), |bytes| {
            let table = table(path, bytes, Layout::Matrix, config)?;
            Ok((read_matrix(&table, config)?, table.warnings))
        })
    });
    let (listed, listed_warnings) = listed.transpose()?.unzip();
    let mut square = |path: &Option<PathBuf>, role, measure| {
        let read = |path: &Path| {
            files.read(path, role, |bytes| Square::read(&path.display().to_string(), bytes, measure, config))
        };
        path.as_deref().map(read).transpose()
    };
    let km = square(&travel.matrix_km, "matrix of km", Measure::Length)?;
    let minutes = square(&travel.matrix_minutes, "matrix of minutes", Measure::Time)?;
    warnings.extend(
        listed_warnings
            .into_iter()
            .flatten()
            .chain(km.iter().chain(&minutes).flat_map(|square| square.warnings.clone())),
    );
    let mut matrix = listed.or_else(|| (km.is_some() || minutes.is_some()).then(Matrix::default));
    matrix.iter_mut().for_each(|matrix| add_squares(matrix, km.as_ref(), minutes.as_ref(), travel.speed_kmh));
    Ok(matrix)
}

/// Where most of each customer's orders put it; in a tie, the lowest order number.
fn usual_places(book: &DayBook) -> BTreeMap<&str, (Place, &Booked)> {
    let placed = book
        .orders
        .values()
        .filter_map(|booked| booked.order.as_ref().ok().map(|order| (order.customer.as_str(), (order.place, booked))));
    let usual = |(customer, seen): (_, Vec<(Place, _)>)| {
        let votes =
            |&&(place, _): &&(Place, _)| seen.iter().filter(|other| other.0.km_to(place) <= SAME_PLACE_KM).count();
        // A handful of candidates is plenty, and keeps this linear.
        seen.iter().take(10).rev().max_by_key(votes).map(|&winner| (customer, winner))
    };
    placed.into_group_map().into_iter().filter_map(usual).collect()
}

/// The fleet's own spelling of a name, in whatever letter case it was given.
fn spelled_as<'a>(name: &str, known: impl Iterator<Item = &'a String>) -> Option<String> {
    let lower = name.to_lowercase();
    known.filter(|known| known.to_lowercase() == lower).min_by_key(|known| *known != name).cloned()
}

/// Words as the fleet's types, whose names may have several. The error is the word that fits none.
fn known_types(mut words: &[String], fleet: &Fleet) -> Result<Vec<String>, String> {
    const MOST_WORDS: usize = 5;
    let mut types = Vec::new();
    while let Some(first) = words.first() {
        let taking = |count: usize| Some((spelled_as(&words[..count].join(" "), fleet.types.iter())?, count));
        let (name, count) = (1..=words.len().min(MOST_WORDS)).rev().find_map(taking).ok_or_else(|| first.clone())?;
        types.push(name);
        words = &words[count..];
    }
    Ok(types.into_iter().sorted().dedup().collect())
}
