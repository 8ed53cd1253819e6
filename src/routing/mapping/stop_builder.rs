//! Which goods each stop serves: a customer's orders go together, and an order that no vehicle holds
//! is split into few parts.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use itertools::Itertools;

use crate::model::{Day, Grams, Load, Order, Part, ProductLine, Quantity, Seconds};
use crate::routing::problem::VehicleClass;
use crate::travel::Travel;

/// More parts than this is a slip in the file, not an order.
pub const MOST_PARTS: usize = 200;

/// Why an order cannot be put on any stop.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Obstacle {
    NoVehicle,
    /// Its weight comes with no units to share it among.
    TooHeavy,
    TooManyParts,
}

/// Shares a day's orders out into stops.
pub struct StopBuilder<'a> {
    day: &'a Day,
    travel: &'a Travel,
    classes: &'a [VehicleClass],
    /// By class, roughly how many vehicles the parts of split orders have left free.
    free: Vec<f64>,
    pub stops: Vec<Vec<Part>>,
    pub refused: Vec<(usize, Obstacle)>,
}

impl<'a> StopBuilder<'a> {
    pub fn new(day: &'a Day, travel: &'a Travel, classes: &'a [VehicleClass]) -> Self {
        let free = classes.iter().map(|class| class.count as f64).collect();
        Self { day, travel, classes, free, stops: Vec::new(), refused: Vec::new() }
    }

    /// `access` says which classes may serve an order.
    pub fn consign(&mut self, orders: impl Iterator<Item = usize>, access: impl Fn(&Order) -> Vec<bool>) {
        let day = self.day;
        let mut alike: BTreeMap<_, Vec<usize>> = BTreeMap::new();
        for index in orders {
            let order = &day.orders[index];
            alike.entry((Reverse(order.terms.priority), &order.customer, &order.terms)).or_default().push(index);
        }
        for group in alike.into_values() {
            let permitted = access(&day.orders[group[0]]).into_iter().positions(|may| may).collect_vec();
            self.consign_alike(group, &permitted);
        }
    }

    /// First fit, largest first: one stop whenever one vehicle holds them all.
    fn consign_alike(&mut self, mut group: Vec<usize>, permitted: &[usize]) {
        let (orders, classes) = (&self.day.orders, self.classes);
        let fits = |deliver: Load, collect: Load| {
            permitted.iter().any(|&class| deliver.max(collect).fits(classes[class].spec.capacity))
        };
        group.sort_by_key(|&index| Reverse(orders[index].deliver.units.max(orders[index].collect.units)));
        let mut shared: Vec<(Load, Load, Vec<Part>)> = Vec::new();
        for index in group {
            let order = &orders[index];
            if let Some(stop) = shared.iter_mut().find(|stop| fits(stop.0 + order.deliver, stop.1 + order.collect)) {
                stop.0 += order.deliver;
                stop.1 += order.collect;
                stop.2.push(Part::all_of(index, order));
            } else if fits(order.deliver, order.collect) {
                shared.push((order.deliver, order.collect, vec![Part::all_of(index, order)]));
            } else {
                match self.split(index, permitted) {
                    Ok(parts) => self.stops.extend(parts.into_iter().map(|part| vec![part])),
                    Err(obstacle) => self.refused.push((index, obstacle)),
                }
            }
        }
        for (.., mut parts) in shared {
            parts.sort_by_key(|part| part.order);
            self.stops.push(parts);
        }
    }

    /// Full loads of the largest vehicles that still have a trip to give, then the remainder.
    fn split(&mut self, index: usize, permitted: &[usize]) -> Result<Vec<Part>, Obstacle> {
        let order = &self.day.orders[index];
        if permitted.is_empty() {
            return Err(Obstacle::NoVehicle);
        }
        let (mut left, mut free, mut parts) = (Part::all_of(index, order), self.free.clone(), Vec::new());
        while parts.is_empty() || left.deliver.units + left.collect.units > Quantity::ZERO {
            let option = |&class: &usize| {
                let capacity = self.classes[class].spec.capacity;
                let shares =
                    [share(order.deliver, left.deliver, capacity)?, share(order.collect, left.collect, capacity)?];
                let units = shares[0].units + shares[1].units;
                let effort = 1.0 / self.trips_possible(order, &self.classes[class], units) as f64;
                Some((free[class] + 1e-9 >= effort, effort.is_finite(), units, class, effort, shares))
            };
            let best = permitted.iter().filter_map(option).max_by_key(|&(is_free, reaches, units, class, ..)| {
                (is_free, reaches, units, Reverse(self.classes[class].spec.capacity.units))
            });
            let (.., class, effort, [deliver, collect]) = best.ok_or(Obstacle::TooHeavy)?;
            if parts.len() == MOST_PARTS {
                return Err(Obstacle::TooManyParts);
            }
            free[class] -= effort.min(1.0);
            left.deliver -= deliver;
            left.collect -= collect;
            parts.push(Part { order: index, deliver, collect, lines: take_lines(&mut left.lines, deliver.units) });
        }
        self.free = free;
        Ok(parts)
    }

    /// Roughly how many such loads one vehicle could take to this customer in the day.
    fn trips_possible(&self, order: &Order, class: &VehicleClass, units: Quantity) -> usize {
        let (depot, spec) = (&self.day.depot, &class.spec);
        let site = self.travel.site(&order.customer, order.place);
        let (out, back) =
            (self.travel.leg(self.travel.depot, site).time, self.travel.leg(site, self.travel.depot).time);
        let service = depot.service_time(order.service_minutes, units);
        let cycle = (depot.load_time + out + service + back).max(Seconds(1));
        let first = order.terms.windows.first().unwrap_or(&depot.hours).opens;
        let last = order.terms.windows.last().unwrap_or(&depot.hours).closes + order.max_late;
        let earliest = first.max(spec.shift.opens.max(order.terms.ready) + depot.load_time + out);
        let latest = last.min(spec.shift.closes - back - service);
        if latest < earliest || out + service + back > spec.max_trip {
            return 0;
        }
        let by_time = (1 + (latest - earliest).0 / cycle.0).min(class.longest_duty().0 / cycle.0);
        spec.max_trips.min(by_time as usize)
    }
}

/// As much of what is `left` of `whole` as fits, with its weight pro rata. Whole units stay whole if they can.
fn share(whole: Load, left: Load, capacity: Load) -> Option<Load> {
    if left.fits(capacity) {
        return Some(left);
    }
    let scale = |value: i64, by: i64, over: i64| (i128::from(value) * i128::from(by)).checked_div(over.into());
    let by_weight = scale(capacity.weight.0, whole.units.0, whole.weight.0).unwrap_or(i128::MAX);
    let mut units = Quantity(by_weight.min(capacity.units.min(left.units).0.into()) as i64);
    if whole.units.is_whole() && units >= Quantity::ONE {
        units.0 -= units.0 % Quantity::ONE.0;
    }
    // Weighing the running total keeps rounding from piling up on the last part.
    let weight_so_far = scale(whole.weight.0, (whole.units - left.units + units).0, whole.units.0)?;
    let weight = Grams(weight_so_far as i64) - (whole.weight - left.weight);
    (units > Quantity::ZERO).then_some(Load { units, weight: weight.min(capacity.weight) })
}

/// Takes `units` off the front of `lines`, so that at most one product is divided at each cut.
fn take_lines(lines: &mut [ProductLine], mut units: Quantity) -> Vec<ProductLine> {
    let take = |line: &mut ProductLine| {
        let quantity = line.quantity.min(units);
        line.quantity -= quantity;
        units -= quantity;
        (quantity > Quantity::ZERO).then(|| ProductLine { product: line.product.clone(), quantity })
    };
    lines.iter_mut().filter_map(take).collect()
}
