mod fuzz;
mod saved;
mod sense;

use super::*;
use crate::config::Config;
use crate::config::tests::config_with;
use crate::model::Day;

const FLEET: &str = "type,count,capacity\nvan,2,2000";

fn table(bytes: &[u8], config: &Config) -> Result<Table, Fault> {
    Table::read("orders.csv", bytes, &Layout::DROPPED, config)
}

/// `config` follows a depot near Grenoble.
fn day_of(config: &str, customers: Option<&str>, files: &[&[u8]]) -> Result<Day, Fault> {
    let config = config_with(config);
    let customers = customers.map(|text| Table::read("customers.csv", text.as_bytes(), &[Layout::Customers], &config));
    let (customers, mut book) = (customers.transpose()?.map(Customers::new), OrderBook::default());
    for bytes in files {
        book.add(read_orders(&table(bytes, &config)?, customers.as_ref(), &config)?);
    }
    Ok(MasterData::read(&config)?.day(&config, &book, read_fleet(&table(FLEET.as_bytes(), &config)?)?))
}

fn day(text: &str) -> Day {
    day_of("", None, &[text.as_bytes()]).unwrap()
}

fn rejection(bytes: &[u8]) -> String {
    day_of("", None, &[bytes]).unwrap_err().to_string()
}
