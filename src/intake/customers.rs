//! The customer file, which has standing values for any order column, and the files that correct it.

use std::collections::{BTreeSet, HashMap};
use std::sync::{Arc, OnceLock};

use itertools::Itertools;

use super::address::Locator;
use super::fault::Fault;
use super::table::{Layout, Row, Table};
use crate::config::Field;
use crate::model::Digest;

const MOST_SLIPS_TOLD: usize = 10;

#[derive(Debug)]
pub struct CustomerFile {
    table: Table,
    rows: HashMap<String, Vec<usize>>,
    /// By [`loosely`], the first customer that is spelled so. Most files never need it.
    look_alikes: OnceLock<HashMap<String, String>>,
}

/// The cells of the configured file that a correction was made against. One that is edited afterwards
/// is the later word, and counts again.
pub type Overridden = BTreeSet<Digest>;

#[derive(Clone, Debug, Default)]
pub struct Customers {
    configured: Option<Arc<CustomerFile>>,
    /// The newest first.
    corrections: Vec<Arc<(CustomerFile, Overridden)>>,
    /// For those that have only an address.
    pub locator: Option<Arc<Locator>>,
}

/// What those files say of one customer.
#[derive(Default)]
pub(super) struct CustomerRows<'a> {
    configured: Option<Row<'a>>,
    corrections: Vec<(Row<'a>, &'a Overridden)>,
}

impl CustomerFile {
    pub fn new(mut table: Table) -> Self {
        let rows = table.rows().map(|row| (row.text(Field::Customer).to_owned(), row.index)).into_group_map();
        let nameless = rows
            .get("")
            .into_iter()
            .flatten()
            .map(|&index| table.row(index).fault("has no customer, and is not used").to_string());
        table.warnings.extend(nameless.collect_vec());
        let of_one_order = [Field::Order, Field::Date, Field::Cancel].into_iter().filter(|&field| table.has(field));
        let unused = of_one_order.map(|field| {
            format!("{}: {} belongs to an order, not a customer, and is not used", table.file, field.name())
        });
        table.warnings.extend(unused.collect_vec());
        table.warnings.extend(about_rounds(&table));
        Self { table, rows, look_alikes: OnceLock::new() }
    }

    fn look_alike(&self, customer: &str) -> Option<&str> {
        let index = || self.rows.keys().sorted().rev().map(|known| (loosely(known), known.clone())).collect();
        self.look_alikes.get_or_init(index).get(&loosely(customer)).map(String::as_str)
    }

    pub fn warnings(&self) -> &[String] {
        &self.table.warnings
    }

    fn row_of(&self, customer: &str) -> Result<Option<Row<'_>>, Fault> {
        let mut rows = self.rows.get(customer).into_iter().flatten().map(|&index| self.table.row(index));
        let Some(first) = rows.next() else { return Ok(None) };
        first.check()?;
        match rows.find(|other| other.texts() != first.texts()) {
            Some(other) => {
                Err(other.fault_in(Field::Customer, format!("is also on line {}, with other details", first.line())))
            }
            None => Ok(Some(first)),
        }
    }
}

impl Customers {
    pub fn new(configured: Option<CustomerFile>) -> Self {
        Self { configured: configured.map(Arc::new), corrections: Vec::new(), locator: None }
    }

    pub fn is_empty(&self) -> bool {
        self.files().next().is_none()
    }

    /// Each customer's number, name and address.
    pub fn directory(&self) -> impl Iterator<Item = [&str; 3]> {
        let rows = self.files().flat_map(|file| file.table.rows()).filter(|row| row.has(Field::Customer));
        let entries = rows.map(|row| [Field::Customer, Field::Name, Field::Address].map(|field| row.text(field)));
        entries.unique_by(|[customer, ..]| *customer)
    }

    /// Those of the configured file.
    pub fn warnings(&self) -> &[String] {
        self.configured.as_deref().map_or(&[], CustomerFile::warnings)
    }

    /// A correction lasts, so one with a row that cannot be used is refused whole.
    pub fn overridden_by(&self, correction: &CustomerFile) -> Result<Overridden, Fault> {
        let mut overridden = Overridden::new();
        for row in correction.table.rows().filter(|row| row.has(Field::Customer)) {
            let customer = row.text(Field::Customer);
            correction.row_of(customer)?;
            let pairs = [[Field::Lat, Field::Lon], [Field::X, Field::Y]];
            if let Some([one, other]) = pairs.into_iter().find(|&[one, other]| row.has(one) != row.has(other)) {
                return Err(row.fault(format!(
                    "has only one of {} and {}; a place needs both",
                    one.name(),
                    other.name()
                )));
            }
            let Some(old) = self.configured.as_ref().and_then(|file| file.row_of(customer).ok()?) else { continue };
            let fields = Layout::Customers.fields();
            let differing = fields.filter(|&field| old.has(field) && old.text(field) != row.text(field));
            overridden.extend(differing.map(|field| cell_digest(old, field)));
        }
        Ok(overridden)
    }

    pub fn correct(&mut self, correction: CustomerFile, overridden: Overridden) {
        self.corrections.insert(0, Arc::new((correction, overridden)));
    }

    pub(super) fn rows_of(&self, customer: &str) -> Result<CustomerRows<'_>, Fault> {
        let configured = self.configured.as_ref().map_or(Ok(None), |file| file.row_of(customer))?;
        let mut rows = CustomerRows { configured, corrections: Vec::new() };
        for (file, overridden) in self.corrections.iter().map(Arc::as_ref) {
            rows.corrections.extend(file.row_of(customer)?.map(|row| (row, overridden)));
        }
        Ok(rows)
    }

    /// A customer that differs only in letter case or leading zeros, which Excel drops.
    pub(super) fn look_alike(&self, customer: &str) -> Option<&str> {
        self.files().filter_map(|file| file.look_alike(customer)).min()
    }

    fn files(&self) -> impl Iterator<Item = &CustomerFile> {
        self.configured.as_deref().into_iter().chain(self.corrections.iter().map(|correction| &correction.0))
    }
}

impl<'a> CustomerRows<'a> {
    /// The row with the latest word on `fields`, which together give one value.
    pub fn with(&self, fields: &[Field]) -> Option<Row<'a>> {
        let is_filled = |row: &Row| fields.iter().any(|&field| row.has(field));
        let configured = self.configured.filter(is_filled);
        let Some(&(correction, overridden)) = self.corrections.iter().find(|(row, _)| is_filled(row)) else {
            return configured;
        };
        let is_edited = |row: &Row, field| {
            row.has(field)
                && row.text(field) != correction.text(field)
                && !overridden.contains(&cell_digest(*row, field))
        };
        configured.filter(|row| fields.iter().any(|&field| is_edited(row, field))).or(Some(correction))
    }

    pub fn latest_first(&self) -> impl Iterator<Item = Row<'a>> {
        self.corrections.iter().map(|&(row, _)| row).chain(self.configured)
    }

    pub fn any(&self) -> Option<Row<'a>> {
        self.configured.or(self.corrections.first().map(|&(row, _)| row))
    }
}

fn about_rounds(table: &Table) -> Vec<String> {
    let warning = |row: Row| match row.round() {
        Err(fault) => Some(format!("{fault}. Its trip and stop are not used")),
        Ok(round) => (round.locks() && !row.has(Field::Vehicle))
            .then(|| row.fault("has no vehicle, so its trip and stop are not used").to_string()),
    };
    table.rows().filter_map(warning).take(MOST_SLIPS_TOLD).collect()
}

fn cell_digest(row: Row, field: Field) -> Digest {
    Digest::of_texts([row.text(Field::Customer), field.name(), row.text(field)])
}

pub(super) fn loosely(name: &str) -> String {
    name.trim_start_matches('0').to_ascii_lowercase()
}
