//! What the customer file and a day's routes files come to, order by order.

use std::sync::Arc;

use itertools::Itertools;

use super::file::{RouteRow, RoutesFile};
use super::names::Names;
use crate::intake::fault::Fault;
use crate::intake::table::{Layout, lines_in_words};
use crate::model::{Breach, Day, Edit, Lock, Notice, Order, Origin, some_of};

/// `files` are in their order of arrival.
pub fn add_edits(day: &mut Day, files: &[Arc<RoutesFile>]) {
    let (mut edits, mut doubts) = (day.orders.iter().filter_map(round_of).collect_vec(), Vec::new());
    let names = (!files.is_empty()).then(|| Names::of(day));
    let mut warnings = Vec::new();
    for (nth, (file, names)) in files.iter().zip(names.iter().cycle()).enumerate() {
        let (own, unknown) = edits_of(file, nth + 1, names);
        file.takes_back.iter().for_each(|(nth_file, order)| take_back(&mut edits, *nth_file, order));
        edits.extend(own);
        // A file that is dropped again is the correction of the last.
        if files[nth + 1..].iter().any(|later| later.name == file.name) {
            continue;
        }
        let unknown = unknown.into_iter().filter(|row| !row.was_known()).collect_vec();
        let faults = file
            .faults
            .iter()
            .map(|fault| format!("{fault}. The row is not used; correct it, and drop the file again."));
        let texts = faults.chain(about_unknown(file, &unknown)).chain(file.doubts.clone());
        doubts.extend(texts.map(|text| Notice { key: format!("routes {nth} {text}"), text }));
        warnings.extend_from_slice(&file.warnings);
    }
    (day.edits, day.doubts) = (edits, doubts);
    day.warnings.extend(warnings);
}

/// With a copy's last change go the locks that it set beside that.
fn take_back(edits: &mut Vec<Edit>, nth_file: usize, order: &str) {
    edits.retain(|edit| edit.nth_file != nth_file || edit.order != order);
    if !edits.iter().any(|edit| edit.nth_file == nth_file && edit.origin == Origin::ChangedInCopy) {
        edits.retain(|edit| edit.nth_file != nth_file);
    }
}

/// The rows in the file's order, and those that cannot be used with the vehicle that each names.
pub fn rows_for_check(file: &RoutesFile, day: &Day) -> (Vec<Edit>, Vec<(String, Breach)>) {
    let (edits, unknown) = edits_of(file, 1, &Names::of(day));
    let unreadable = file.faults.iter().map(|fault| (String::new(), Breach::new("row", "", fault.clone())));
    let stray = |row: &RouteRow| {
        let column = if row.order.is_empty() { "customer" } else { "order" };
        let fault = Fault::on_line(&file.name, row.line, format!("the day has no {}", row.subject()));
        Some((row.lock.as_ref()?.vehicle.clone(), Breach::new(column, &row.order, fault.to_string())))
    };
    (edits, unreadable.chain(unknown.into_iter().filter_map(stray)).collect())
}

fn round_of(order: &Order) -> Option<Edit> {
    let round = order.round.filter(|round| round.locks())?;
    Some(Edit {
        order: order.id.clone(),
        lock: Some(Lock { vehicle: order.terms.vehicle.clone()?, trip: round.trip, turn: round.turn }),
        share: None,
        is_forced: false,
        is_amended: false,
        origin: Origin::Round,
        file: format!("the {}", Layout::Customers.name()),
        nth_file: 0,
        line: 0,
    })
}

/// With the rows that name no order of the day.
fn edits_of<'f>(file: &'f RoutesFile, nth_file: usize, names: &Names) -> (Vec<Edit>, Vec<&'f RouteRow>) {
    let (mut edits, mut unknown) = (Vec::new(), Vec::new());
    for row in &file.rows {
        let (orders, mut own) = (names.orders(row), row.clone());
        unknown.extend(orders.is_empty().then_some(row));
        names.respell(&mut own);
        let RouteRow { lock, share, is_forced, origin, line, .. } = own;
        edits.extend(orders.into_iter().map(|order| {
            let is_amended =
                names.day.order(order).is_some_and(|it| row.was_known() && !row.known_as.contains(&it.digest()));
            let (order, lock, file) = (order.to_owned(), lock.clone(), file.name.clone());
            Edit { order, lock, share, is_forced, is_amended, origin, file, nth_file, line }
        }));
    }
    // A list may have a row for each product line.
    let same =
        |edit: &Edit| (edit.order.clone(), edit.lock.as_ref().map(Lock::to_string), edit.share.map(|_| edit.line));
    (edits.into_iter().unique_by(same).collect(), unknown)
}

fn about_unknown(file: &RoutesFile, rows: &[&RouteRow]) -> Option<String> {
    let lines = lines_in_words(&rows.iter().map(|row| row.line).collect_vec());
    let (name, subjects) = (&file.name, some_of(rows.iter().map(|row| row.subject())));
    let advice = match rows.len() == file.rows.len() && !file.is_copy {
        true => "The file is read as edits, since it has no quantities. Check its numbers and its date.",
        false => "Check the numbers, and drop the file again.",
    };
    (!rows.is_empty()).then(|| format!("{name}, {lines}: the day has no {subjects}. {advice}"))
}
