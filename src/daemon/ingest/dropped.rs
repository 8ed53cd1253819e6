//! What kind of file someone has dropped.

use std::io::Read;
use std::path::Path;

use rustix::fs::{Mode, OFlags};

use crate::config::{Config, Field};
use crate::intake::{self, Fault, Layout, Table};

/// Leaves room for a serial number or `.txt` within the 255 bytes that a name may have.
pub const LONGEST_NAME: usize = 200;

/// A file whose name says it all.
#[derive(Clone, Copy, Debug, PartialEq, Eq, strum::EnumString)]
#[strum(serialize_all = "lowercase")]
pub enum Command {
    Finalize,
    Replan,
    Undo,
    /// Do as a full export says, although it lacks most of a day.
    Withdraw,
    /// Someone has seen the problems that only a person can judge.
    Noted,
    /// Again: all pages, or those of the vehicle that its text names.
    Print,
}

impl Command {
    /// With any extension, and perhaps `-YYYY-MM-DD`.
    pub fn named(name: &str) -> Option<Self> {
        let stem = name.split('.').next().unwrap_or_default().to_lowercase();
        intake::date_in_name(&stem)
            .and_then(|date| stem.strip_suffix(&format!("-{date}")))
            .unwrap_or(&stem)
            .parse()
            .ok()
    }
}

pub enum Dropped {
    Command(Command),
    Table(Box<Table>),
}

/// What a file holds counts before its name.
pub fn recognise(name: &str, bytes: &[u8], config: &Config) -> Result<Dropped, Fault> {
    let as_customers = || Table::read(name, bytes, &[Layout::Customers], config);
    let (is_named_so, mut read) =
        (name.to_lowercase().starts_with("customers"), Table::read(name, bytes, &Layout::DROPPED, config));
    // With `default_demand`, a list of customers would pass for one of stops, and with `vehicle` for one of edits.
    let may_list_customers = |table: &Table| match table.layout() {
        Layout::Routes => !table.is_copy_of_routes(config),
        _ => table.rows().any(|row| row.takes_default_demand()),
    };
    if is_named_so && read.as_ref().is_ok_and(may_list_customers) {
        read = Some(as_customers()?).filter(has_details).map_or(read, Ok);
    }
    let table = match (read, Command::named(name)) {
        (Err(_), Some(command)) if !Table::is_in(bytes, config) => return Ok(Dropped::Command(command)),
        (Err(fault), _) if is_named_so => Some(as_customers()?).filter(has_details).ok_or(fault)?,
        (Err(mut fault), _) if as_customers().is_ok_and(|table| has_details(&table)) => {
            let hint = "If it is to correct the customer file, its name must begin with customers.";
            fault.cause = format!("{}. {hint}", fault.cause.trim_end_matches('.'));
            return Err(fault);
        }
        (table, _) => table?,
    };
    Ok(Dropped::Table(Box::new(table)))
}

/// With order numbers, or with nothing to say of a customer, a table is more likely an order file with a slip.
fn has_details(table: &Table) -> bool {
    let mut fields = Layout::Customers.fields();
    !table.has(Field::Order) && fields.any(|field| field != Field::Customer && table.has(field))
}

/// The file that the text of an `undo` names, without quotes or folders.
pub fn name_to_undo(bytes: &[u8]) -> Option<String> {
    let line = intake::first_line(bytes)?;
    line.trim_matches(['"', '\'']).rsplit(['/', '\\']).next().map(str::to_owned)
}

/// Opened so that a link is not followed and a pipe cannot block.
pub fn read_plain_file(path: &Path) -> Result<Vec<u8>, String> {
    let name = storable_name(path);
    let fail = |error: std::io::Error| format!("{name}: cannot be read: {error}");
    let only_files = || format!("{name}: is a link, a folder or a pipe; drop the file itself");
    if !std::fs::symlink_metadata(path).map_err(fail)?.is_file() {
        return Err(only_files());
    }
    let opened =
        rustix::fs::open(path, OFlags::RDONLY | OFlags::NOFOLLOW | OFlags::NONBLOCK | OFlags::CLOEXEC, Mode::empty());
    let file = std::fs::File::from(opened.map_err(|error| fail(error.into()))?);
    let metadata = Some(file.metadata().map_err(fail)?).filter(|metadata| metadata.is_file()).ok_or_else(only_files)?;
    intake::check_size(metadata.len()).map_err(|cause| format!("{name}: {cause}"))?;
    let mut bytes = Vec::new();
    file.take(metadata.len()).read_to_end(&mut bytes).map_err(fail)?;
    Ok(bytes)
}

pub fn storable_name(path: &Path) -> String {
    let mut name = intake::short_name(path).replace(char::is_control, "_");
    while name.len() > LONGEST_NAME {
        let middle = (LONGEST_NAME / 2..).find(|&at| name.is_char_boundary(at)).unwrap_or_default();
        name.remove(middle);
    }
    name
}
