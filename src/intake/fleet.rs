//! The fleet file. One bad row rejects it whole: planning without a truck by mistake is worse than not planning.

use std::collections::{BTreeMap, BTreeSet};

use chrono::NaiveDate;

use super::fault::Fault;
use super::table::{Role, Row, Table};
use super::vocabulary::Unit;
use crate::config::Field;
use crate::model::{
    BreakRule, Grams, Load, Metres, Money, Order, Quantity, Rate, Seconds, Size, Vehicle, VehicleSpec, Window,
};

const MOST_VEHICLES: i32 = 20_000;
/// A million units.
const NO_COUNT_LIMIT: Quantity = Quantity(1_000_000_000);
/// A payload below this is more likely in tonnes.
const LIGHTEST_LOAD_KG: f64 = 45.0;
const MOST_ROWS: i32 = 50;
const FACTORS: std::ops::RangeInclusive<f64> = 0.05..=20.0;
const MOST_BREAKS: i32 = 20;

#[derive(Clone, Debug, Default)]
pub struct Fleet {
    pub vehicles: Vec<Vehicle>,
    /// Those with a count of 0 too.
    pub types: BTreeSet<String>,
    /// If `capacity` is a weight: the file and header that say so, and the unit.
    pub capacity_in_weight: Option<(String, Unit)>,
    /// Whether it has the column, even if no vehicle has any.
    pub knows_skills: bool,
    pub warnings: Vec<String>,
}

/// All rows, whatever their dates.
pub fn read_fleet(table: &Table) -> Result<Fleet, Fault> {
    let mut fleet = read_rows(table, table.rows())?;
    if table.rows().any(|row| row.has(Field::Date)) {
        fleet.warnings.push(format!("{}: the date column is not used here; it dates a file in the inbox", table.file));
    }
    Ok(fleet)
}

/// One fleet for each date that the rows give. A row that gives none is for `undated`.
pub fn read_dated_fleets(table: &Table, undated: NaiveDate) -> Result<BTreeMap<NaiveDate, Fleet>, Fault> {
    let mut by_date = BTreeMap::<_, Vec<Row>>::new();
    for row in table.rows() {
        by_date.entry(row.day()?.unwrap_or(undated)).or_default().push(row);
    }
    if by_date.is_empty() {
        by_date.insert(undated, Vec::new());
    }
    by_date.into_iter().map(|(date, rows)| Ok((date, read_rows(table, rows.into_iter())?))).collect()
}

impl Fleet {
    /// A capacity in kg is both the count and the weight limit. The count goes if the orders show that it is the wrong
    /// one. If they have no weights, their quantities had better be kg, and the result is a warning.
    pub fn settle_capacity(&mut self, orders: &[Order], depot_unit: &str) -> Option<String> {
        let (column, unit) = self.capacity_in_weight.clone().filter(|(_, unit)| unit.size_in(depot_unit).is_none())?;
        let loads = || orders.iter().flat_map(|order| [order.deliver, order.collect]);
        let has_no_weight =
            |order: &Order| order.deliver.units() > Quantity::ZERO && order.deliver.weight() == Grams::ZERO;
        if orders.iter().any(has_no_weight) {
            let symbol = unit.symbol;
            return Some(format!(
                "{column} is in {symbol}, but orders have no weight, so each of their {depot_unit} counts as 1 {symbol}; \
                     give weights, or if quantities are in {symbol}, set unit = \"{symbol}\" under [depot]"
            ));
        }
        if loads()
            .any(|load| load.weight() > Grams::ZERO && load.units().to_units() * unit.size > 1.001 * load.weight().kg())
        {
            for Vehicle { spec, .. } in &mut self.vehicles {
                spec.capacity = Load::new(spec.capacity.units().max(NO_COUNT_LIMIT), spec.capacity.weight());
            }
        }
        None
    }
}

fn read_rows<'t>(table: &Table, rows: impl Iterator<Item = Row<'t>>) -> Result<Fleet, Fault> {
    let named = |(header, unit)| (format!("{}: column \"{header}\"", table.file), unit);
    let capacity_in_weight = table.in_weight(Field::Capacity).map(named);
    let mut fleet = Fleet {
        capacity_in_weight,
        knows_skills: table.has(Field::Skills),
        warnings: table.warnings.clone(),
        ..Fleet::default()
    };
    let (mut numbered, mut lines) = (BTreeMap::<&str, usize>::new(), BTreeMap::new());
    let has_ticks = table.rows().any(|row| row.text(Field::Available).eq_ignore_ascii_case("x"));
    for row in rows {
        row.check()?;
        let type_name = row.required(Field::Type, row.id(Field::Type))?;
        let (spec, count) = (read_spec(row)?, row.whole(Field::Count, 0..=MOST_VEHICLES)?.unwrap_or(1));
        let available = row.flag(Field::Available)?.unwrap_or(true) && count > 0;
        let names = match row.id(Field::Vehicle)? {
            Some(_) if count > 1 => return Err(row.fault_in(Field::Count, "must be blank or 1 for a named vehicle")),
            Some(name) => vec![name.to_owned()],
            None => {
                let so_far = numbered.entry(type_name).or_default();
                let first = std::mem::replace(so_far, *so_far + count as usize) + 1;
                (first..=*so_far).map(|number| format!("{type_name}-{number}")).collect()
            }
        };
        for name in names {
            if let Some(line) = lines.insert(name.to_lowercase(), row.line()) {
                return Err(row.fault(format!("there is a vehicle \"{name}\" on line {line} already")));
            }
            let driver = row.text(Field::Driver).to_owned();
            fleet.vehicles.push(Vehicle {
                driver,
                available,
                ..Vehicle::new(name, type_name.to_owned(), spec.clone())
            });
        }
        if fleet.vehicles.len() > MOST_VEHICLES as usize {
            return Err(row.fault(format!("there are more vehicles than the limit of {MOST_VEHICLES}")));
        }
        fleet.types.insert(type_name.to_owned());
        fleet.warnings.extend(idle_cells(row).chain(doubtful_cells(row, has_ticks)).map(|fault| fault.to_string()));
    }
    if fleet.types.is_empty() { Err(Fault::in_file(&table.file, "lists no vehicle")) } else { Ok(fleet) }
}

fn read_spec(row: Row) -> Result<VehicleSpec, Fault> {
    let units = Quantity::from_units(row.required(Field::Capacity, row.positive(Field::Capacity))?);
    let plain = VehicleSpec::holding(units);
    let duty_rate = row.amount(Field::CostPerHour)?.map_or(plain.duty_rate, Rate::per_hour);
    let depot = row.base(Field::Depot)?.unwrap_or(plain.depot);
    let elsewhere = |field| Ok::<_, Fault>(row.base(field)?.filter(|id| *id != depot));
    let factor = |field| match row.positive(field)?.unwrap_or(1.0) {
        factor if FACTORS.contains(&factor) => Ok(factor),
        _ => Err(row.fault_in(field, format!("is not from {} to {}; 1 is the usual", FACTORS.start(), FACTORS.end()))),
    };
    let limit = |name: &String| Some(row.measured(name, Role::Limit).transpose()?.map(|most| (name.clone(), most)));
    Ok(VehicleSpec {
        capacity: Load::new(units, row.positive(Field::MaxWeight)?.map_or(plain.capacity.weight(), Grams::from_kg)),
        rows: row.whole(Field::Rows, 1..=MOST_ROWS)?.map_or(plain.rows, |rows| rows as usize),
        fixed_cost: row.amount(Field::FixedCost)?.map_or(plain.fixed_cost, Money),
        distance_rate: row.amount(Field::CostPerKm)?.map_or(plain.distance_rate, Rate::per_km),
        duty_rate,
        overtime_rate: row.amount(Field::OvertimeCostPerHour)?.map_or(duty_rate, Rate::per_hour),
        shift: read_shift(row)?.unwrap_or(plain.shift),
        normal_duty: row.hours(Field::Hours)?.unwrap_or(plain.normal_duty),
        max_overtime: row.hours(Field::MaxOvertimeHours)?.unwrap_or(plain.max_overtime),
        max_trips: row.whole(Field::MaxTrips, 1..=10_000)?.map_or(plain.max_trips, |trips| trips as usize),
        max_trip: row.hours(Field::MaxTripHours)?.unwrap_or(plain.max_trip),
        break_rule: read_break_rule(row)?,
        start: elsewhere(Field::Start)?,
        end: elsewhere(Field::End)?,
        depot,
        is_preloaded: row.flag(Field::Preloaded)?.unwrap_or_default(),
        skills: row.names(Field::Skills),
        territories: row.names(Field::Territories),
        max_measures: row.measures().iter().filter_map(limit).collect::<Result<_, _>>()?,
        max_stops: row.whole(Field::MaxStops, 1..=1_000_000)?.map_or(plain.max_stops, |stops| stops as usize),
        max_distance: row.positive(Field::MaxKm)?.map_or(plain.max_distance, Metres::from_km),
        speed_factor: factor(Field::SpeedFactor)?,
        service_factor: factor(Field::ServiceFactor)?,
        size: read_size(row)?,
    })
}

fn read_size(row: Row) -> Result<Size, Fault> {
    let figure = |field, most: f64, unit: &str| match row.positive(field)? {
        Some(figure) if figure > most => {
            Err(row.fault_in(field, format!("is more than {most} {unit}; check its unit")))
        }
        figure => Ok(figure),
    };
    Ok(Size {
        height_m: figure(Field::HeightM, 10.0, "metres")?,
        width_m: figure(Field::WidthM, 10.0, "metres")?,
        length_m: figure(Field::LengthM, 60.0, "metres")?,
        gross_tonnes: figure(Field::GrossTonnes, 200.0, "tonnes")?,
    })
}

fn read_break_rule(row: Row) -> Result<Option<BreakRule>, Fault> {
    let usual = BreakRule::default();
    let rule = BreakRule {
        length: row.amount(Field::BreakMinutes)?.map_or(usual.length, Seconds::from_minutes),
        after: row.hours(Field::BreakAfterHours)?.unwrap_or(usual.after),
        window: row.window(Field::BreakWindow)?.unwrap_or(usual.window),
        most: row.whole(Field::MaxBreaks, 1..=MOST_BREAKS)?.map_or(usual.most, |most| most as usize),
        after_driving: row.hours(Field::BreakAfterDrivingHours)?.unwrap_or(usual.after_driving),
        ..usual
    };
    if rule.after_driving == Seconds::ZERO {
        return Err(row.fault_in(Field::BreakAfterDrivingHours, "allows no driving; leave it blank for no limit"));
    } else if rule.limits_driving() && rule.after_driving > Seconds::DAY {
        return Err(row.fault_in(Field::BreakAfterDrivingHours, "is more than 24 hours; check its unit"));
    }
    Ok((rule.length > Seconds::ZERO).then_some(rule))
}

fn read_shift(row: Row) -> Result<Option<Window>, Fault> {
    match (row.window(Field::Shift)?, row.span([Field::ShiftFrom, Field::ShiftTo])?) {
        (Some(whole), Some(parts)) if whole != parts => {
            Err(row.fault_in(Field::Shift, format!("contradicts shift_from and shift_to, which say {parts}")))
        }
        (whole, parts) => Ok(whole.or(parts)),
    }
}

/// Cells that mean nothing without another.
fn idle_cells(row: Row) -> impl Iterator<Item = Fault> {
    let pairs = [
        (Field::MaxOvertimeHours, Field::Hours),
        (Field::OvertimeCostPerHour, Field::Hours),
        (Field::BreakAfterHours, Field::BreakMinutes),
        (Field::BreakWindow, Field::BreakMinutes),
        (Field::MaxBreaks, Field::BreakMinutes),
        (Field::BreakAfterDrivingHours, Field::BreakMinutes),
    ];
    let idle = pairs.into_iter().filter(move |&(cell, needed)| row.has(cell) && !row.has(needed));
    idle.map(move |(cell, needed)| row.fault_in(cell, format!("has no effect without {}", needed.name())))
}

/// `has_ticks` says whether other vehicles are marked as available by an "x".
fn doubtful_cells(row: Row, has_ticks: bool) -> impl Iterator<Item = Fault> {
    let is_light = row.number(Field::MaxWeight).is_ok_and(|kg| kg.is_some_and(|kg| kg < LIGHTEST_LOAD_KG));
    let has_minutes =
        row.text(Field::Hours).split_once(['.', ',']).is_some_and(|(_, rest)| ["15", "30", "45"].contains(&rest));
    let doubts = [
        (is_light, Field::MaxWeight, "is read as kg; if it is tonnes, add \"(t)\" to the header"),
        (has_minutes, Field::Hours, "is read as decimal hours; write hours and minutes as 8:30"),
        (
            has_ticks && !row.has(Field::Available),
            Field::Available,
            "is blank, which means available; write no if it is not",
        ),
    ];
    doubts.into_iter().filter(|doubt| doubt.0).map(move |(_, field, cause)| row.fault_in(field, cause))
}
