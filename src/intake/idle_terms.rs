//! Order columns that have nothing to act on with today's fleet. They are dropped, with a warning.

use itertools::Itertools;

use super::book::DayBook;
use super::fleet::Fleet;
use crate::model::{Depot, Money, Order, some_of};

/// Returns the warnings.
pub fn drop_idle_terms(orders: &mut [Order], book: &DayBook, fleet: &Fleet, depot: &Depot) -> Vec<String> {
    let mut warnings = Vec::new();
    let mut drop = |column: &str, why: &str, take: fn(&mut Order) -> bool| {
        let had_it = orders.iter_mut().filter_map(|order| take(order).then(|| book.orders.get(&order.id)));
        let files = had_it.flatten().map(|booked| &booked.source.file).unique();
        warnings.extend(files.map(|file| format!("{file}: column \"{column}\" is not used, as {why}")));
    };
    if !fleet.knows_skills {
        drop("skills", "the fleet has no such column", |order| !std::mem::take(&mut order.terms.skills).is_empty());
    }
    if fleet.vehicles.iter().all(|vehicle| vehicle.spec.territories.is_empty()) {
        drop("territory", "no vehicle has territories", |order| order.terms.territory.take().is_some());
    }
    if depot.preferences.usual_cost == Money::ZERO {
        drop("usual_vehicle", "[preferences] has no usual_cost", |order| order.usual_vehicle.take().is_some());
    }
    warnings.extend(respell_usual_vehicles(orders, fleet));
    warnings.extend(about_unknown_goods(orders, depot));
    warnings
}

/// A preference is no reason to leave an order behind.
fn respell_usual_vehicles(orders: &mut [Order], fleet: &Fleet) -> Option<String> {
    let mut unknown = Vec::new();
    for order in orders {
        let Some(usual) = order.usual_vehicle.take() else { continue };
        match fleet.vehicles.iter().find(|vehicle| vehicle.name.to_lowercase() == usual.to_lowercase()) {
            Some(vehicle) => order.usual_vehicle = Some(vehicle.name.clone()),
            None => unknown.push(format!("\"{usual}\" of order {}", order.id)),
        }
    }
    (!unknown.is_empty()).then(|| format!("the fleet lacks the usual_vehicle {}", some_of(&unknown)))
}

/// A slip of the pen there would let goods travel together.
fn about_unknown_goods(orders: &[Order], depot: &Depot) -> Option<String> {
    let goods = orders.iter().flat_map(|order| &order.terms.goods);
    let unknown = some_of(goods.filter(|name| !depot.apart.iter().flatten().contains(name)).unique());
    (!unknown.is_empty()).then(|| format!("these goods are in no list of [rules] apart, and go with any: {unknown}"))
}
