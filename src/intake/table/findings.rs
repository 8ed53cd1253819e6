//! How a table was read, for `drayman inspect` and `drayman init`.

use itertools::Itertools;

use super::contents::Table;
use super::header::Header;
use super::layout::Holds;
use crate::intake::grid::Origin;
use crate::model::{counted, some_of};

impl Table {
    /// One finding a line.
    pub fn findings(&self) -> Vec<String> {
        let mut lines =
            vec![format!("{}: {}, {} of data", self.file, self.layout().name(), counted(self.rows.len(), "row"))];
        lines.push(match &self.grid.origin {
            Origin::Sheet { name, .. } => format!("Workbook, sheet \"{name}\""),
            Origin::Text { encoding, guessed, separator } => {
                format!("Text in {encoding}{}, separated by {separator:?}", if *guessed { " (detected)" } else { "" })
            }
        });
        lines.extend(self.numbers.mark.map(|mark| format!("Decimal mark {:?}", mark.character())));
        for header in &self.headers {
            let rows = [header.first_row, header.row].into_iter().dedup().map(|row| self.grid.line(row)).join(" and ");
            let export = header.export.map(|export| format!(", as from {}", export.name)).unwrap_or_default();
            lines.push(format!("Header on line {rows}{export}:"));
            let named = header.texts.iter().enumerate().filter(|&(at, text)| !text.is_empty() || header.is_used(at));
            lines.extend(named.map(|(at, text)| format!("  {text:<34} {}", use_of(header, at))));
        }
        let skipped = self.skipped.iter().map(|&(row, what)| (what.name(), self.grid.line(row))).into_group_map();
        let skipped = skipped.into_iter().sorted_by_key(|(_, lines)| lines[0]);
        lines.extend(skipped.map(|(what, rows)| format!("Line {} is {what}", some_of(rows))));
        lines
    }
}

fn use_of(header: &Header, at: usize) -> String {
    let fields = header.columns.iter().filter(|(_, column)| column.at == at).map(|(field, column)| {
        let is_converted = |size| column.holds.unit().is_none_or(|(_, own)| own != size);
        match column
            .unit
            .filter(|unit| is_converted(unit.size) && (column.holds != Holds::MoneyPerKm || unit.symbol != "km"))
        {
            Some(unit) => format!("{}, in {}", field.name(), unit.symbol),
            None => field.name().to_owned(),
        }
    });
    match fields.collect_vec().join(" and ") {
        _ if header.measures.iter().any(|column| column.at == at) => "one of [depot] measures".to_owned(),
        _ if header.products.contains(&at) => "a product's quantity".to_owned(),
        none if none.is_empty() => "(not used)".to_owned(),
        fields => fields,
    }
}
