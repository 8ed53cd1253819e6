//! The earlier plan as duties of today's stops.

use std::collections::{BTreeMap, HashMap};

use itertools::Itertools;

use super::Fitting;
use crate::model::{Day, Lock, Part, PastPart, PastTrip, PlanSnapshot};
use crate::planner::hand::numbered_duty::NumberedDuty;
use crate::planner::hand::vetting::Vetted;
use crate::planner::recall;
use crate::routing::ProblemMapping;

/// Today's stops, while the earlier plan is gone through.
struct Stops<'a> {
    day: &'a Day,
    goods: Vec<Vec<Part>>,
    /// By their first order, the locked stops that have not been met yet.
    waiting: HashMap<&'a str, Vec<usize>>,
    /// By order, how many parts it had.
    part_counts: HashMap<&'a String, usize>,
    amended: Vec<usize>,
}

impl<'a> Fitting<'a> {
    /// The first stops of its mapping are those of the skeletons. Each is on its duty only if it was there before.
    pub(super) fn as_it_was(vetted: &'a Vetted<'a>, earlier: &PlanSnapshot) -> Self {
        let (day, setting) = (&vetted.locked.day, vetted.locked.setting);
        let mut stops = Stops::new(vetted, earlier);
        let trips =
            recall::duties(day, earlier).filter_map(|(vehicle, trips)| Some(std::iter::repeat(vehicle?).zip(trips)));
        let trips = trips.flatten().map(|(vehicle, trip)| (vehicle, trip.number, stops.of_trip(trip))).collect_vec();
        let mapping = ProblemMapping::keeping(day, setting.travel.clone(), stops.goods).with_every_limit();
        let node = |nth| mapping.problem.nth_stop(nth);

        let printed = if setting.is_final { earlier.highest_numbers() } else { BTreeMap::new() };
        let idle = |vehicle: usize| {
            let (class, highest_printed) =
                (mapping.class_of(vehicle)?, printed.get(&day.fleet[vehicle].name).copied().unwrap_or_default());
            Some((vehicle, NumberedDuty { vehicle, class, trips: Vec::new(), highest_printed }))
        };
        let mut duties: BTreeMap<_, _> = (0..day.fleet.len()).filter_map(idle).collect();
        for (vehicle, number, stops) in trips.into_iter().filter(|(_, _, stops)| !stops.is_empty()) {
            duties.entry(vehicle).and_modify(|duty| duty.trips.push((number, stops.into_iter().map(node).collect())));
        }
        let amended = stops.amended.into_iter().map(node).collect();
        let others = PlanSnapshot { used_numbers: printed, ..without_locked(day, earlier) };
        Self { vetted, mapping, duties, amended, others, warnings: Vec::new() }
    }
}

impl<'a> Stops<'a> {
    fn new(vetted: &'a Vetted, earlier: &'a PlanSnapshot) -> Self {
        let day = &vetted.locked.day;
        let goods = vetted.skeletons.values().flat_map(|skeleton| skeleton.trips.concat()).collect_vec();
        let waiting = (0..goods.len()).into_group_map_by(|&nth| day.orders[goods[nth][0].order].id.as_str());
        let part_counts = earlier.parts().map(|(_, part)| part).chain(&earlier.unplanned).counts_by(|part| &part.order);
        Self { day, goods, waiting, part_counts, amended: Vec::new() }
    }

    fn of_trip(&mut self, trip: &PastTrip) -> Vec<usize> {
        let mut stops = Vec::new();
        for past in &trip.stops {
            stops.extend(past.iter().filter_map(|part| self.locked_stop(trip, part)));
            stops.extend(self.unlocked_stop(past));
        }
        stops
    }

    /// The one that begins with `part`, if its lock lets it stay on `trip`.
    fn locked_stop(&mut self, trip: &PastTrip, part: &PastPart) -> Option<usize> {
        lock_of(self.day, part).filter(|lock| lock.admits(&trip.vehicle, trip.number))?;
        let own = self.waiting.get_mut(part.order.as_str()).filter(|own| !own.is_empty())?;
        let same = own.iter().position(|&nth| self.goods[nth][0].deliver == part.deliver);
        Some(own.remove(same.unwrap_or_default()))
    }

    /// As a revision would keep it: its unchanged goods, or else one amended order.
    fn unlocked_stop(&mut self, past: &[PastPart]) -> Option<usize> {
        let unlocked = || past.iter().filter(|part| lock_of(self.day, part).is_none());
        let mut parts = unlocked().filter_map(|part| recall::unchanged(self.day, part)).collect_vec();
        if parts.is_empty() {
            let mut whole = unlocked().filter(|part| self.part_counts[&part.order] == 1);
            parts.push(whole.find_map(|part| recall::amended(self.day, part))?);
            self.amended.push(self.goods.len());
        }
        self.goods.push(parts);
        Some(self.goods.len() - 1)
    }
}

fn lock_of<'d>(day: &'d Day, part: &PastPart) -> Option<&'d Lock> {
    day.order(&part.order)?.terms.lock.as_ref()
}

fn without_locked(day: &Day, plan: &PlanSnapshot) -> PlanSnapshot {
    let mut plan = plan.clone();
    for stops in plan.trips.iter_mut().map(|trip| &mut trip.stops) {
        stops.iter_mut().for_each(|stop| stop.retain(|part| lock_of(day, part).is_none()));
        stops.retain(|stop| !stop.is_empty());
    }
    plan.unplanned.retain(|part| lock_of(day, part).is_none());
    plan
}
