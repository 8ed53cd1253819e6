//! Sharing an order out among the rows of a routes file that name it.

use std::cell::LazyCell;

use itertools::Itertools;

use crate::model::{Day, Edit, Grams, Load, Part, PastPart, Quantity, Share};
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

/// `room` is what a row's trip has for the order. A share that equals one of the `earlier` parts has its products.
pub fn share_out<'e>(
    day: &Day,
    travel: &Travel,
    position: usize,
    rows: &[&'e Edit],
    room: impl Fn(&Edit) -> Load,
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
        let fill = || Share { deliver: room(row).units(), collect: room(row).units() };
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
        let weight = room(row).weight();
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
    shared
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
