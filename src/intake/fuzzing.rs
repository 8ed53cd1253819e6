//! What must hold for any bytes: no reader panics, and no row vanishes. For the tests and for `tests/fuzz`.

use std::path::Path;
use std::sync::LazyLock;

use chrono::NaiveDate;

use super::benchmark::read_benchmark;
use super::book::DayBook;
use super::customers::Customers;
use super::day::MasterData;
use super::fleet::read_fleet;
use super::matrix::{Square, read_matrix};
use super::notation::{
    DateStyle, NumberStyle, TimeStyle, date_in_name, length_of_time, pair_of_degrees, split_date, split_offset,
    split_unit,
};
use super::orders::read_orders;
use super::side_jobs::{read_consignment, read_sites};
use super::standing_files::AsSaved;
use super::table::{Layout, Table};
use super::vocabulary::Measure;
use crate::config::{Config, TimeNotation};
use crate::model::{Container, Seconds};
use crate::travel::Rounding;

pub const READERS: [&str; 5] = ["tables", "numbers", "times", "dates", "vrplib"];

static CONFIGS: LazyLock<[Config; 2]> = LazyLock::new(|| {
    let options =
        "close = '30:00'\nunit = 'kg'\n[input]\ndefault_demand = 1\nproduct_columns = ['a', 'b']\ntimes = 'seconds'";
    ["close = '19:00'", options].map(|rest| {
        let text = format!("[depot]\nlat = 45.19\nlon = 5.72\ntimezone = 'Europe/Paris'\nopen = '06:00'\n{rest}");
        Config::parse(&text, Path::new("")).expect("it is sound")
    })
});

/// `reader` is one of `READERS`.
pub fn fuzz(reader: &str, bytes: &[u8]) {
    let (text, config) = (String::from_utf8_lossy(bytes), &CONFIGS[bytes.len() % 2]);
    let cells: Vec<&str> = text.lines().collect();
    match reader {
        "tables" => tables(bytes, config),
        "numbers" => numbers(&cells),
        "times" => times(&cells, config),
        "dates" => dates(&cells),
        "vrplib" => _ = read_benchmark("any", bytes, Rounding::Exact),
        other => panic!("{other} is none of {READERS:?}"),
    }
}

fn tables(bytes: &[u8], config: &Config) {
    let layouts = [&Layout::DROPPED[..], &[Layout::Matrix]].concat();
    let _ = Square::read("any", bytes, Measure::Time, config);
    let Ok(table) = Table::read("any", bytes, &layouts, config) else {
        return drop(Table::propose("any", bytes, &[Layout::Orders], config));
    };
    let (fleet, container) = (read_fleet(&table).unwrap_or_default(), Container { rows: 2, row_length: 2 });
    let _ = (
        read_matrix(&table, config),
        read_sites(&table, config),
        read_consignment(&table, container, config),
        table.findings(),
    );
    if let Ok(file) = read_orders(&table, &Customers::default(), config) {
        let idle = file.warnings.iter().filter(|warning| warning.ends_with("so the row changes nothing")).count();
        assert_eq!(idle + file.entries.iter().map(|entry| entry.lines.len()).sum::<usize>(), table.rows().len());
        let master_data = MasterData::read(config, &mut AsSaved).expect("it names no file");
        let day = master_data.day(config, NaiveDate::default(), &DayBook::of([file]), fleet);
        if let Ok(routes) = super::read_routes(&table, config) {
            super::rows_for_check(&routes.against(&day, Some(&Default::default())), &day);
        }
    }
}

fn numbers(cells: &[&str]) {
    let style = NumberStyle::of(cells.iter().copied(), None, [].into_iter(), None);
    for cell in cells {
        assert!(style.read(split_unit(cell).0).is_ok_and(f64::is_finite) || style.read(cell).is_err());
        assert!(pair_of_degrees(cell).unwrap_or_default().iter().all(|degrees| !degrees.is_nan()));
    }
}

fn times(cells: &[&str], config: &Config) {
    for notation in [TimeNotation::Clock, TimeNotation::Minutes, TimeNotation::Hours, TimeNotation::Seconds] {
        let style = TimeStyle::of(cells.iter().copied(), notation, config.depot().hours);
        for cell in cells {
            assert!(
                style.read(split_offset(cell).0).ok().or(length_of_time(cell)).is_none_or(|time| time >= Seconds::ZERO)
            );
            assert!(style.read_windows(cell).unwrap_or_default().iter().all(|window| window.opens <= window.closes));
        }
    }
}

fn dates(cells: &[&str]) {
    let style = DateStyle::of(cells.iter().copied(), None);
    for cell in cells {
        let _ = (split_date(cell), date_in_name(cell));
        if let Some(date) = style.read(cell).ok().filter(|date| date.to_string().starts_with("20")) {
            assert_eq!(style.read(&date.to_string()), Ok(date));
        }
    }
}
