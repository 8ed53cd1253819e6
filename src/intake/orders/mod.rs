//! An order file's rows as orders, cancellations and refusals. A bad row costs only its own order.

mod contact;
mod entry;
mod goods;
mod hours;
mod reader;
mod sources;

use std::collections::{BTreeMap, HashSet};

use chrono::NaiveDate;
use itertools::Itertools;

pub use entry::{Content, Entry, OrderFile};

use super::customers::Customers;
use super::fault::Fault;
use super::places::{place_fields, read_site};
use super::table::{Row, Table, lines_in_words};
use crate::config::{Config, Field};
use crate::model::{Found, Load, Place, Quantity, Reason, Unplanned, counted, some_of};
use reader::Reader;
use sources::Sources;

/// A depot's row that lies further than this from the config's depot may be another depot's.
const SAME_DEPOT_KM: f64 = 1.0;

/// Refuses a file that gives no row a place: one note serves better than a refusal for each.
pub fn read_orders(table: &Table, customers: &Customers, config: &Config) -> Result<OrderFile, Fault> {
    let fields = place_fields(config.depot().place);
    let has_places = fields.iter().all(|&field| table.has(field)) || table.has(Field::Location);
    let has_addresses = [Field::Address, Field::Street, Field::Postcode].into_iter().any(|field| table.has(field));
    let can_be_placed = has_places || (has_addresses && config.can_find_addresses()) || !customers.is_empty();
    if !can_be_placed && !table.has(Field::Cancel) {
        let alternative = match has_addresses {
            true => {
                "To find places by their addresses, name a map under [travel], or a list of addresses under [addresses]."
            }
            false => "The places may also be kept in a customer file, named under [customers].",
        };
        return Err(table.lacking(&fields, alternative, config));
    }
    Ok(read_order_rows(table, customers, config))
}

/// Where one row is, by its own cells and its customer's. The place was given unless it comes with a [`Found`].
pub fn locate_row(row: Row, customers: &Customers, config: &Config) -> Result<(Place, Option<Found>), Fault> {
    let sources = Sources { own: &[row], customer: &customers.rows_of(row.text(Field::Customer))? };
    row.check()?;
    Reader::new(config, customers).place(sources, &contact::read_contact(sources)?.address).map_err(|(_, fault)| fault)
}

pub fn read_order_rows(table: &Table, customers: &Customers, config: &Config) -> OrderFile {
    let reader = Reader::new(config, customers);
    let mut file = OrderFile { name: table.file.clone(), entries: Vec::new(), warnings: table.warnings.clone() };
    let (idle, rows): (Vec<_>, Vec<_>) = table.rows().partition(|&row| only_says_not_to_cancel(row));
    file.warnings
        .extend(idle.iter().map(|row| row.fault_in(Field::Cancel, "says no, so the row changes nothing").to_string()));
    for (date, rows) in grouped(rows) {
        let mut seen = HashSet::new();
        let repeats = rows.iter().filter(|row| rows.len() > 1 && !seen.insert(row.texts()));
        file.warnings
            .extend(repeats.map(|row| row.fault("repeats an earlier row exactly; both are counted").to_string()));
        let text = |field| rows.iter().map(|row| row.text(field)).find(|text| !text.is_empty()).map(str::to_owned);
        let customer = text(Field::Customer).unwrap_or_default();
        let content = reader.content(&rows).unwrap_or_else(|(reason, fault)| {
            let unplaced = (reason == Reason::NoLocation).then(|| reader.unplaced(&rows, &customer)).flatten();
            Content::Refused(Unplanned {
                unplaced: unplaced.map(Box::new),
                ..refusal(&rows, &customer, reason, &fault)
            })
        });
        file.entries.push(Entry {
            number: text(Field::Order),
            customer,
            date,
            is_misdated: rows.iter().any(|row| row.day().is_err()),
            lines: rows.iter().map(|row| row.line()).collect(),
            content,
        });
    }
    file.warnings.extend(about_empty_orders(&file));
    file.warnings.extend(hours::about_windows(&file, config.depot().widest_hours()));
    file.warnings.extend(table.depot_rows().filter_map(|row| about_depot(row, config)));
    file
}

/// The rows of each order, in the order of the file. A further line may leave its order's date blank.
fn grouped(rows: Vec<Row<'_>>) -> Vec<(Option<NaiveDate>, Vec<Row<'_>>)> {
    let (mut groups, mut last) = (BTreeMap::<_, Vec<Row>>::new(), None);
    for row in rows {
        let nameless = (!row.has(Field::Order) && !row.has(Field::Customer)).then(|| row.line());
        let name = if row.has(Field::Order) { Field::Order } else { Field::Customer };
        let key = (row.day().ok().flatten(), name, row.text(name), nameless);
        let has_no_date = || !row.has(Field::Date) && key.0.is_none();
        let is_further_line = |&(_, own, text, _): &(_, Field, &str, _)| {
            row.continues() || (own == Field::Order && (own, text) == (key.1, key.2) && has_no_date())
        };
        let key = *last.insert(last.filter(is_further_line).unwrap_or(key));
        groups.entry(key).or_default().push(row);
    }
    groups.into_iter().map(|((date, ..), rows)| (date, rows)).sorted_by_key(|(_, rows)| rows[0].line()).collect()
}

fn only_says_not_to_cancel(row: Row) -> bool {
    row.flag(Field::Cancel) == Ok(Some(false))
        && row.check().is_ok()
        && ![Field::Customer, Field::Demand, Field::Empties].into_iter().any(|field| row.has(field))
}

/// With as much of the quantities as can be read.
fn refusal(rows: &[Row], customer: &str, reason: Reason, fault: &Fault) -> Unplanned {
    let total = |field| rows.iter().filter_map(|row| row.amount(field).ok().flatten()).map(Quantity::from_units).sum();
    let (deliver, collect) = (total(Field::Demand), total(Field::Empties));
    Unplanned {
        order: String::new(),
        customer: customer.to_owned(),
        deliver,
        collect,
        reason,
        detail: fault.to_string(),
        unplaced: None,
    }
}

fn about_empty_orders(file: &OrderFile) -> Vec<String> {
    let is_planned =
        |entry: &&Entry| matches!(&entry.content, Content::Order(order) if order.deliver + order.collect == Load::ZERO);
    let is_left_out = |entry: &&Entry| matches!(entry.content, Content::Nothing);
    let warning = |entries: Vec<&Entry>, what: &str| {
        let (lines, names) = (
            entries.iter().map(|entry| entry.lines[0]).collect_vec(),
            some_of(entries.iter().map(|entry| entry.label())),
        );
        let orders = counted(entries.len(), "order");
        (!entries.is_empty()).then(|| {
            format!(
                "{}, {}: {orders} with 0 to deliver or collect ({names}), {what}",
                file.name,
                lines_in_words(&lines)
            )
        })
    };
    let planned = warning(
        file.entries.iter().filter(is_planned).collect(),
        "still driven to; set skip_zero = true under [input] to leave such out, or depot_row for the depot's own",
    );
    planned.into_iter().chain(warning(file.entries.iter().filter(is_left_out).collect(), "left out")).collect()
}

fn about_depot(row: Row, config: &Config) -> Option<String> {
    let km = read_site(row, config).ok()?.km_to(config.depot().place);
    (km > SAME_DEPOT_KM).then(|| {
        row.fault(format!("this depot lies {km:.1} km from that under [depot], which is the one used")).to_string()
    })
}
