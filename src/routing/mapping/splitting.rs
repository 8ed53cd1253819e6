//! Cutting an order that no vehicle holds into few parts.

use std::cmp::Reverse;
use std::collections::HashMap;

use super::stops::{bases_of, stop_serving};
use crate::model::{Day, Load, Part, ProductLine, Quantity, Seconds};
use crate::routing::eval::evaluator::Evaluator;
use crate::routing::params::MOST_PARTS;
use crate::routing::problem::Problem;
use crate::routing::problem::class::{ClassId, VehicleClass};
use crate::routing::problem::node::DEPOT;
use crate::routing::problem::timing::Conditions;

/// Why an order cannot be put on any stop.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Obstacle {
    NoVehicle,
    /// Its weight comes with no units to share it among.
    TooHeavy,
    TooManyParts,
}

pub struct Splitter<'a> {
    day: &'a Day,
    conditions: &'a Conditions,
    classes: &'a [VehicleClass],
    /// By class, roughly how many vehicles the parts so far have left free.
    free: Vec<f64>,
}

/// The next part, if it were cut to fit one class.
struct Cut {
    class: ClassId,
    part: Part,
    units: Quantity,
    /// The share of one vehicle's day that it takes. Infinite if the class cannot serve it in time.
    effort: f64,
}

impl<'a> Splitter<'a> {
    pub fn new(day: &'a Day, conditions: &'a Conditions, classes: &'a [VehicleClass]) -> Self {
        Self { day, conditions, classes, free: classes.iter().map(|class| class.count as f64).collect() }
    }

    /// Full loads of the largest vehicles that still have a trip to give, then the remainder.
    pub fn split(&mut self, index: usize, permitted: &[ClassId]) -> Result<Vec<Part>, Obstacle> {
        if permitted.is_empty() {
            return Err(Obstacle::NoVehicle);
        }
        let order = &self.day.orders[index];
        let mut left = Part::all_of(index, order);
        let (mut free, mut parts) = (self.free.clone(), Vec::new());
        let mut known_trips = HashMap::new();
        while parts.is_empty() || left.deliver.units() + left.collect.units() > Quantity::ZERO {
            let cut_for = |&class: &ClassId| {
                let capacity = self.classes[class.0].spec.capacity;
                let deliver = share(order.deliver, left.deliver, capacity)?;
                let collect = share(order.collect, left.collect, capacity)?;
                let part = Part { order: index, deliver, collect, lines: Vec::new() };
                let units = deliver.units() + collect.units();
                let trips = *known_trips.entry((class, units)).or_insert_with(|| self.trips_possible(&part, class));
                Some(Cut { class, part, units, effort: 1.0 / trips as f64 })
            };
            let merit = |cut: &Cut| {
                let is_free = free[cut.class.0] + 1e-9 >= cut.effort;
                let size = self.classes[cut.class.0].spec.capacity.units();
                (is_free, cut.effort.is_finite(), cut.units, Reverse(size))
            };
            let Cut { class, part, effort, .. } =
                permitted.iter().filter_map(cut_for).max_by_key(merit).ok_or(Obstacle::TooHeavy)?;
            if parts.len() == MOST_PARTS {
                return Err(Obstacle::TooManyParts);
            }
            free[class.0] -= effort.min(1.0);
            left.deliver -= part.deliver;
            left.collect -= part.collect;
            parts.push(Part { lines: take_lines(&mut left.lines, part.deliver.units()), ..part });
        }
        self.free = free;
        Ok(parts)
    }

    /// How many trips with just this part one vehicle has time for.
    fn trips_possible(&self, part: &Part, class: ClassId) -> usize {
        let (travel, class) = (&self.conditions.travel, &self.classes[class.0]);
        let stop = stop_serving(self.day, travel, std::slice::from_ref(part));
        let problem =
            Problem::new(bases_of(self.day, travel), vec![stop], vec![class.clone()], self.conditions.clone());
        let mut evaluator = Evaluator::new(&problem);
        let mut has_time_for = |&trips: &usize| {
            let nodes = [vec![DEPOT], [problem.nth_stop(0), DEPOT].repeat(trips)].concat();
            evaluator.evaluate(ClassId(0), &nodes).time_excess == Seconds::ZERO
        };
        let counts: Vec<usize> = (1..=class.spec.max_trips.min(MOST_PARTS)).collect();
        match counts.partition_point(&mut has_time_for) {
            MOST_PARTS => class.spec.max_trips,
            trips => trips,
        }
    }
}

/// As much of what is `left` of `whole` as fits, with its other measures pro rata. Whole units stay whole if they can.
fn share(whole: Load, left: Load, capacity: Load) -> Option<Load> {
    if left.fits(capacity) {
        return Some(left);
    }
    let scale = |value: i64, by: i64, over: i64| (i128::from(value) * i128::from(by)).checked_div(over.into());
    let measures = whole.measures().into_iter().zip(capacity.measures());
    let limits = measures.filter_map(|(amount, limit)| scale(limit, whole.units().0, amount));
    let mut units = Quantity(limits.fold(left.units().0.into(), i128::min) as i64);
    if whole.units().is_whole() && units >= Quantity::ONE {
        units.0 -= units.0 % Quantity::ONE.0;
    }
    if units == Quantity::ZERO {
        return None;
    }
    // Scaling the running total keeps rounding from piling up on the last part.
    let taken = whole - left;
    let so_far = |amount| scale(amount, (taken.units() + units).0, whole.units().0).unwrap_or_default() as i64;
    let part = Load::from_measures(whole.measures().map(so_far)) - taken;
    Some(part - part.beyond(capacity))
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
