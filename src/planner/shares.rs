//! Sharing an order out among the rows of a routes file that name it.

use std::cell::LazyCell;
use std::collections::BTreeMap;

use itertools::Itertools;

use crate::model::{Day, Edit, Grams, Load, Order, Part, PastPart, Quantity, Share, Vehicle};
use crate::routing::{Cutter, ProblemMapping};
use crate::travel::Travel;

pub struct Shared<'e> {
    pub parts: Vec<(&'e Edit, Part)>,
    /// The rows that nothing was left for.
    pub surplus: Vec<&'e Edit>,
    /// What no row takes.
    pub rest: Option<Part>,
}

/// Whether the planner may share the order at `position` among several stops.
pub fn may_cut(day: &Day, travel: &Travel, position: usize) -> bool {
    let alone = day.with(vec![day.orders[position].clone()], day.fleet.clone());
    ProblemMapping::new(&alone, travel.clone()).may_cut(0)
}

/// What a trip can still take.
#[derive(Clone)]
pub struct TripRoom {
    pub load: Load,
    /// By the name of each of the depot's own measures that limits it.
    pub measures: BTreeMap<String, Quantity>,
}

impl TripRoom {
    pub fn of_empty(vehicle: &Vehicle) -> Self {
        Self { load: vehicle.spec.capacity, measures: vehicle.spec.max_measures.clone() }
    }

    pub fn fill(&mut self, order: &Order, part: &Part) {
        self.load = self.load.beyond(part.deliver);
        self.measures.iter_mut().for_each(|(name, room)| *room = room.beyond(order.amounts_in(name, part).deliver));
    }

    /// Of weight and of each measure, the share of the whole order that `part` has too much.
    fn excess(&self, order: &Order, part: &Part) -> f64 {
        let whole = Part::all_of(part.order, order);
        let of_measure = |(name, &room): (&String, &Quantity)| {
            order.amounts_in(name, part).deliver.beyond(room).0 as f64
                / order.amounts_in(name, &whole).deliver.0.max(1) as f64
        };
        let of_weight = part.deliver.beyond(self.load).weight().0 as f64 / order.deliver.weight().0.max(1) as f64;
        of_weight + self.measures.iter().map(of_measure).sum::<f64>()
    }
}

/// `room` is what a row's trip has for the order. A share that equals one of the `earlier` parts has its products.
pub fn share_out<'e>(
    day: &Day,
    travel: &Travel,
    position: usize,
    rows: &[&'e Edit],
    room: impl Fn(&Edit) -> TripRoom,
    earlier: &[&PastPart],
) -> Shared<'e> {
    let (order, places) = (&day.orders[position], by_place(rows));
    let cutter = Cutter { position, order };
    let may_cut = LazyCell::new(|| may_cut(day, travel, position));
    let mut shared = Shared { parts: Vec::new(), surplus: Vec::new(), rest: Some(Part::all_of(position, order)) };
    let mut earlier = earlier.to_vec();
    for (nth, &(row, share)) in places.iter().enumerate() {
        let Some(rest) = shared.rest.take() else {
            shared.surplus.push(row);
            continue;
        };
        let fill = || Share { deliver: room(row).load.units(), collect: room(row).load.units() };
        let share = match share {
            Some(share) if share.deliver >= rest.deliver.units() && share.collect >= rest.collect.units() => None,
            // A single row with less is from before an amendment, unless the order cannot go whole.
            Some(share) => (places.len() > 1 || *may_cut).then_some(share),
            None => (nth + 1 < places.len() && *may_cut).then(fill),
        };
        let Some(share) = share.filter(|_| cutter.is_divisible()) else {
            shared.parts.push((row, rest));
            continue;
        };
        let weight = room(row).load.weight();
        match take_earlier(&mut earlier, &rest, share).or_else(|| cutter.take(&rest, share, weight.max(Grams::ZERO))) {
            Some(part) => {
                shared.rest = Some(cutter.rest(&rest, &part)).filter(|rest| !rest.is_empty());
                shared.parts.push((row, part));
            }
            None => {
                shared.rest = Some(rest);
                shared.surplus.push(row);
            }
        }
    }
    if !order.measures.is_empty() {
        shared.fit_measures(cutter, room);
    }
    shared
}

impl Shared<'_> {
    /// A row says how much it carries, but not of which products. So parts trade products for as long as that leaves
    /// less over the limits: the milk then goes where the cold store is.
    fn fit_measures(&mut self, cutter: Cutter, room: impl Fn(&Edit) -> TripRoom) {
        let rooms = self.parts.iter().map(|(row, _)| room(row)).collect_vec();
        let mut parts = self.parts.iter_mut().map(|(_, part)| part).chain(&mut self.rest).collect_vec();
        let excess = |at: usize, part: &Part| rooms.get(at).map_or(0.0, |room| room.excess(cutter.order, part));
        let better_trade = |parts: &[&mut Part]| {
            let overfull = (0..parts.len()).filter(|&at| excess(at, parts[at]) > 0.0);
            overfull.cartesian_product(0..parts.len()).filter(|(a, b)| a != b).find_map(|(a, b)| {
                let now = excess(a, parts[a]) + excess(b, parts[b]);
                let mut trades = cutter.trades(parts[a], parts[b]);
                Some((a, b, trades.find(|[of_a, of_b]| excess(a, of_a) + excess(b, of_b) < now - 1e-9)?))
            })
        };
        while let Some((a, b, traded)) = better_trade(&parts) {
            [*parts[a], *parts[b]] = traded;
        }
    }
}

/// The first row for each place, with the sum of the shares there.
fn by_place<'e>(rows: &[&'e Edit]) -> Vec<(&'e Edit, Option<Share>)> {
    let total = |first: &Edit| {
        let shares: Vec<Share> =
            rows.iter().filter(|row| row.lock == first.lock).map(|row| row.share).collect::<Option<_>>()?;
        let sum = |amount: fn(&Share) -> Quantity| shares.iter().map(amount).sum();
        Some(Share { deliver: sum(|share| share.deliver), collect: sum(|share| share.collect) })
    };
    let firsts = rows.iter().enumerate().filter(|&(at, row)| rows[..at].iter().all(|other| other.lock != row.lock));
    firsts.map(|(_, &row)| (row, total(row))).collect_vec()
}

fn take_earlier(earlier: &mut Vec<&PastPart>, rest: &Part, share: Share) -> Option<Part> {
    let is_it = |past: &&PastPart| {
        (past.deliver.units(), past.collect.units()) == (share.deliver, share.collect)
            && share.collect <= rest.collect.units()
            && past.lines.iter().all(|line| line.quantity <= line.quantity_in(&rest.lines))
    };
    let past = earlier.remove(earlier.iter().position(is_it)?);
    Some(Part { order: rest.order, deliver: past.deliver, collect: past.collect, lines: past.lines.clone() })
}
