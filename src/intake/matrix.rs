//! The depot's own legs.

use super::fault::Fault;
use super::table::Table;
use crate::config::Field;
use crate::model::{Metres, Seconds};
use crate::travel::{DEPOT_NAME, Leg, Matrix};

pub fn read_matrix(table: &Table) -> Result<Matrix, Fault> {
    let mut matrix = Matrix::default();
    for row in table.rows() {
        row.check_width()?;
        let end = |field| {
            row.required(field, row.id(field))
                .map(|name| if name.eq_ignore_ascii_case(DEPOT_NAME) { DEPOT_NAME } else { name })
        };
        let amount = |field| row.required(field, row.amount(field));
        let (from, to) = (end(Field::From)?, end(Field::To)?);
        let leg =
            Leg { distance: Metres::from_km(amount(Field::Km)?), time: Seconds::from_minutes(amount(Field::Minutes)?) };
        if matrix.insert(from, to, leg).is_some_and(|earlier| earlier != leg) {
            return Err(row.fault(format!("an earlier line gives other figures from {from} to {to}")));
        }
    }
    Ok(matrix)
}
