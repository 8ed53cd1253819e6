//! What an order delivers and collects.

use std::collections::BTreeMap;

use super::sources::Sources;
use crate::config::Field;
use crate::intake::fault::Fault;
use crate::intake::table::{Role, Row};
use crate::model::{Grams, Load, Measured, ProductLine, Quantity, share_of};

pub struct Goods {
    pub deliver: Load,
    pub collect: Load,
    /// By product, so that the order of the rows does not matter.
    pub lines: Vec<ProductLine>,
    pub line_weights: Vec<Grams>,
    pub measures: Vec<Measured>,
}

pub fn read_goods(sources: Sources, default_demand: Option<f64>) -> Result<Goods, Fault> {
    let mut products = products(sources)?;
    if products.is_empty() && !sources.has_own(&[Field::Empties]) && !sources.own[0].has_product_columns() {
        match default_demand.filter(|_| sources.own[0].takes_default_demand()) {
            Some(units) => {
                _ = products.insert(product_of(sources.own[0], sources), (Quantity::from_units(units), Grams::ZERO))
            }
            None if sources.adding(Field::Empties).is_empty() => {
                return Err(sources.own[0].fault_in(Field::Demand, "is blank, and there are no empties either"));
            }
            None => {}
        }
    }
    products.retain(|_, &mut (quantity, _)| quantity > Quantity::ZERO);
    let weight = |field| Ok(amounts(sources, field)?.into_iter().map(|(_, kg)| Grams::from_kg(kg)).sum());
    let empties = amounts(sources, Field::Empties)?.into_iter().map(|(_, units)| Quantity::from_units(units)).sum();
    let deliver = Load::new(products.values().map(|&(quantity, _)| quantity).sum(), weight(Field::Weight)?);
    // A weight that stands on no line, such as the customer file's, is shared out by units.
    let mut unshared = deliver.weight() - products.values().map(|&(_, weight)| weight).sum();
    let mut units_left = deliver.units();
    let line = |(product, (quantity, own)): (&str, (Quantity, Grams))| {
        let share = unshared.pro_rata(quantity, units_left);
        unshared -= share;
        units_left -= quantity;
        (ProductLine { product: product.to_owned(), quantity }, own + share)
    };
    let (lines, line_weights): (Vec<_>, _) = products.into_iter().map(line).unzip();
    let measures =
        sources.own[0].measures().iter().filter_map(|name| measured(sources, name, &lines, empties).transpose());
    let measures = measures.collect::<Result<_, _>>()?;
    Ok(Goods { deliver, collect: Load::new(empties, weight(Field::EmptiesWeight)?), lines, line_weights, measures })
}

/// As with weight, an amount that stands on no product's row is shared out by units. `None` if there is none.
fn measured(sources: Sources, name: &str, lines: &[ProductLine], empties: Quantity) -> Result<Option<Measured>, Fault> {
    let amounts = |role| {
        let filled = |&row: &Row| {
            Some(row.measured(name, role).transpose()?.map(|amount| (product_of(row, sources).to_owned(), amount)))
        };
        let own: Vec<_> = sources.own.iter().filter_map(filled).collect::<Result<_, _>>()?;
        let usual = sources.customer.latest_first().find_map(|row| row.measured(name, role).transpose());
        match usual.filter(|_| own.is_empty()) {
            Some(amount) => Ok::<_, Fault>(vec![(String::new(), amount?)]),
            None => Ok(own),
        }
    };
    let (out, back) = (amounts(Role::Deliver)?, amounts(Role::Collect)?);
    let sum = |amounts: &[(String, Quantity)], of: &dyn Fn(&String) -> bool| -> Quantity {
        amounts.iter().filter(|(product, _)| of(product)).map(|&(_, amount)| amount).sum()
    };
    let mut unshared = sum(&out, &|product| lines.iter().all(|line| line.product != *product));
    let mut units_left: Quantity = lines.iter().map(|line| line.quantity).sum();
    let nothing = [ProductLine { product: String::new(), quantity: Quantity::ZERO }];
    let with_amount = |line: &ProductLine| {
        let share = share_of(unshared, line.quantity, units_left);
        (unshared, units_left) = (unshared - share, units_left - line.quantity);
        (line.clone(), share + sum(&out, &|product| *product == line.product && !lines.is_empty()))
    };
    let lines = if lines.is_empty() { &nothing } else { lines }.iter().map(with_amount).collect();
    let measured = Measured { name: name.to_owned(), lines, empties: (empties, sum(&back, &|_| true)) };
    Ok((!out.is_empty() || !back.is_empty()).then_some(measured))
}

/// Each product's quantity, and the weight that its own rows give.
fn products<'a>(sources: Sources<'a>) -> Result<BTreeMap<&'a str, (Quantity, Grams)>, Fault> {
    let mut totals: BTreeMap<&str, (Quantity, Grams)> = BTreeMap::new();
    if sources.own.iter().any(|row| row.has_product_columns()) {
        for &row in sources.own {
            let listed: Vec<_> = row.products().collect::<Result<_, _>>()?;
            let sum: Quantity = listed.iter().map(|&(_, units)| Quantity::from_units(units)).sum();
            if row.amount(Field::Demand)?.is_some_and(|stated| Quantity::from_units(stated) != sum) {
                return Err(
                    row.fault_in(Field::Demand, format!("differs from the product columns, which add up to {sum}"))
                );
            }
            listed
                .into_iter()
                .for_each(|(product, units)| totals.entry(product).or_default().0 += Quantity::from_units(units));
        }
        return Ok(totals);
    }
    let is_merged = |field| sources.own.iter().any(|row| row.merged_with(field).is_some());
    let (is_one_quantity, is_one_weight) = (is_merged(Field::Demand), is_merged(Field::Weight));
    for (row, units) in amounts(sources, Field::Demand)? {
        // One quantity beside several products is not the first product's.
        let (quantity, weight) = totals.entry(if is_one_quantity { "" } else { product_of(row, sources) }).or_default();
        *quantity += Quantity::from_units(units);
        if !is_one_weight {
            *weight += Grams::from_kg(row.amount(Field::Weight)?.unwrap_or_default());
        }
    }
    Ok(totals)
}

fn product_of<'a>(row: Row<'a>, sources: Sources<'a>) -> &'a str {
    let mut names =
        [row].into_iter().chain(sources.customer.with(&[Field::Product])).map(|row| row.text(Field::Product));
    names.find(|name| !name.is_empty()).unwrap_or_default()
}

/// A merged amount counts once for the rows of an order. Between two orders, nobody can say whose it is.
fn amounts<'a>(sources: Sources<'a>, field: Field) -> Result<Vec<(Row<'a>, f64)>, Fault> {
    let mut amounts = Vec::new();
    for row in sources.adding(field) {
        match row.merged_with(field).filter(|_| sources.has_own(&[field])) {
            Some(first) if sources.own.binary_search_by_key(&first.line(), |own| own.line()).is_ok() => {}
            Some(first) => {
                let cause = format!("is merged with line {}, which is another order; give each its own", first.line());
                return Err(row.fault_in(field, cause));
            }
            None => amounts.push((row, row.required(field, row.amount(field))?)),
        }
    }
    Ok(amounts)
}
