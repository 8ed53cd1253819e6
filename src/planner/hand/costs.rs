//! What each lock costs: how much the best move of its stop alone, or exchange with an unlocked one, would save.
//! Locks that stand in each other's way may cost more together.

use std::cmp::Reverse;
use std::collections::{HashMap, HashSet};
use std::time::Duration;

use itertools::Itertools;

use super::locked_day::LockedDay;
use crate::model::{Day, Edit, HeldLock, Money, Plan};
use crate::planner::recall;
use crate::routing::{ClassId, DEPOT, Duty, Evaluator, Node, Penalties, ProblemMapping};

/// The newest locks are priced, and share so many exchanges.
const MOST_PRICED: usize = 150;
const MOST_EXCHANGES: usize = 450;
const TIME_PER_LOCK: Duration = Duration::from_micros(600);
const TIME_FOR_EXCHANGES: Duration = Duration::from_millis(30);

pub fn time_needed(day: &Day) -> Duration {
    TIME_FOR_EXCHANGES + TIME_PER_LOCK * day.edits.len().min(MOST_PRICED) as u32
}

/// `plan` is one of the true day.
pub fn held_locks(locked: &LockedDay, plan: &Plan) -> Vec<HeldLock> {
    let newest_first = |edit: &&Edit| (Reverse((edit.nth_file, edit.origin)), edit.lock.clone(), edit.order.clone());
    let edits = locked.edits.values().copied().sorted_by_cached_key(newest_first).collect_vec();
    let edited: HashSet<&String> = edits.iter().map(|edit| &edit.order).collect();
    let mut day = locked.setting.day.with(locked.setting.day.orders.clone(), locked.day.fleet.clone());
    day.orders
        .iter_mut()
        .filter(|order| order.round.is_some() && edited.contains(&order.id))
        .for_each(|order| order.terms.vehicle = None);
    let mapping = ProblemMapping::keeping(&day, locked.setting.travel.clone(), recall::calls(plan));
    let mut market = Market::of(&mapping, plan, &edited);
    let exchanges = MOST_EXCHANGES / edits.len().clamp(1, MOST_PRICED);
    let held = |(nth, edit): (usize, &Edit)| {
        let lock = edit.lock.clone()?;
        let place =
            market.places.get(&(edit.order.as_str(), lock.vehicle.as_str())).copied().filter(|_| nth < MOST_PRICED);
        let cost = place.map(|(duty, stop)| market.saving(duty, stop, exchanges));
        Some(HeldLock { order: edit.order.clone(), lock, source: edit.file.clone(), cost })
    };
    edits.iter().copied().enumerate().filter_map(held).collect()
}

/// The plan's feasible duties, with no locks on them.
struct Market<'a> {
    mapping: &'a ProblemMapping<'a>,
    evaluator: Evaluator<'a>,
    duties: Vec<Duty>,
    spare: Vec<ClassId>,
    /// By order and vehicle.
    places: HashMap<(&'a str, &'a str), (usize, Node)>,
    unlocked: Vec<(usize, Node)>,
}

impl<'a> Market<'a> {
    fn of(mapping: &'a ProblemMapping, plan: &Plan, edited: &HashSet<&String>) -> Self {
        let day = mapping.day;
        let idle = (0..day.fleet.len()).filter(|&vehicle| plan.duties.iter().all(|duty| duty.vehicle != vehicle));
        let spare = idle.filter_map(|vehicle| mapping.class_of(vehicle)).unique().collect();
        let (duties, places, unlocked) = Default::default();
        let mut market = Self { mapping, evaluator: Evaluator::new(&mapping.problem), duties, spare, places, unlocked };
        for (duty, route) in plan.duties.iter().zip(recall::routes(mapping, plan)) {
            let Some(route) = route.filter(|_| duty.trips.iter().all(|trip| trip.breaches.is_empty())) else {
                continue;
            };
            for stop in route.stops() {
                let (place, ids) =
                    ((market.duties.len(), stop), mapping.parts(stop).iter().map(|part| &day.orders[part.order].id));
                market
                    .places
                    .extend(ids.clone().map(|id| ((id.as_str(), day.fleet[duty.vehicle].name.as_str()), place)));
                market.unlocked.extend((!ids.clone().any(|id| edited.contains(id))).then_some(place));
            }
            market.duties.push(market.evaluator.duty(&route));
        }
        market
    }

    fn saving(&mut self, own: usize, stop: Node, exchanges: usize) -> Money {
        let (rest, freed) = self.without(own, stop);
        let others = self.duties.iter().enumerate().filter(|&(at, _)| at != own).map(|(_, duty)| duty);
        let idle = self.spare.iter().map(|&class| Duty::empty(class)).collect_vec();
        let moves = others.chain([&rest]).chain(&idle).filter_map(|duty| price(&mut self.evaluator, duty, stop));
        let mut best = moves.fold(freed, Money::min) - freed;
        for (other, partner) in self.partners(own, stop, exchanges) {
            let Some(here) = price(&mut self.evaluator, &rest, partner) else { continue };
            let (others_rest, others_freed) = self.without(other, partner);
            let there = price(&mut self.evaluator, &others_rest, stop).unwrap_or(Money::INFINITE);
            best = best.min(here + there - freed - others_freed);
        }
        Money::ZERO - best
    }

    /// The unlocked stops of the duties that come nearest to `stop`, those nearest to its own duty first.
    fn partners(&self, own: usize, stop: Node, count: usize) -> Vec<(usize, Node)> {
        let problem = &self.mapping.problem;
        let gap = |duty: usize, stop: Node| self.duties[duty].stops().map(|other| problem.distance(stop, other)).min();
        let by_duty = (0..self.duties.len()).map(|duty| gap(duty, stop)).collect_vec();
        let others = self.unlocked.iter().copied().filter(|&(duty, _)| duty != own);
        let near = others.k_smallest_by_key(8 * count, |&(duty, _)| by_duty[duty]);
        near.sorted_by_cached_key(|&(duty, partner)| by_duty[duty].zip(gap(own, partner)).map(|(a, b)| a + b))
            .take(count)
            .collect()
    }

    /// With what it saves.
    fn without(&mut self, at: usize, stop: Node) -> (Duty, Money) {
        let full = &self.duties[at];
        let rest = full
            .route()
            .keeping(|other| other != stop)
            .map_or_else(|| Duty::empty(full.class()), |rest| self.evaluator.duty(&rest));
        let freed =
            if rest.evaluation().is_feasible() { full.evaluation().cost - rest.evaluation().cost } else { Money::ZERO };
        (rest, freed)
    }
}

fn price(evaluator: &mut Evaluator, duty: &Duty, stop: Node) -> Option<Money> {
    if duty.is_empty() {
        return evaluator.feasible_cost(duty.class(), &[DEPOT, stop, DEPOT]);
    }
    let best = evaluator.best_insertion(duty, stop, Penalties::PROHIBITIVE, |_| true);
    best.filter(|_| duty.evaluation().is_feasible()).map(|insertion| insertion.price)
}
