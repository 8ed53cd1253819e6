//! Which unlocked stops leave a duty, so that its locked ones hold.

use std::cmp::Reverse;

use itertools::Itertools;

use super::Fitting;
use crate::model::{Breach, Money, Part};
use crate::planner::hand::numbered_duty::NumberedDuty;
use crate::routing::{DEPOT, Duty, Evaluator, Node, Penalties, Placement, SortKey};

/// How unwelcome it is that a stop leaves. Each field counts only where those before it are equal.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Harm {
    is_useless: bool,
    is_unchanged: bool,
    /// If no other vehicle has room for it: its priority, whether more must go, and its size.
    loss: Option<(Reverse<SortKey>, bool, SortKey)>,
    excess_left: i64,
}

impl Fitting<'_> {
    pub(super) fn make_room(&mut self, vehicle: usize, allowed: &[Breach]) {
        let full = self.duties[&vehicle].clone();
        let without = |gone: &[Node]| full.keeping(|stop| !gone.contains(&stop));
        // The search cannot take up an order of which a forced duty has a part.
        let shares = full.stops().filter(|&stop| self.is_forced(vehicle) && self.is_unlocked_share(stop)).collect_vec();
        let (mut gone, mut homes) = (shares.clone(), None);
        while self.excess(&without(&gone), allowed) > 0 {
            let homes = homes.get_or_insert_with(|| Homes::of(self, vehicle));
            let Some(stop) = self.next_to_go(&without(&gone), allowed, homes) else { break };
            homes.take(stop);
            gone.push(stop);
        }
        // A later choice may have made an earlier one needless.
        for stop in gone.clone().into_iter().skip(shares.len()).rev() {
            let fewer = gone.iter().copied().filter(|&other| other != stop).collect_vec();
            gone = if self.excess(&without(&fewer), allowed) == 0 { fewer } else { gone };
        }
        self.evict(vehicle, &gone);
        self.duties.insert(vehicle, without(&gone));
    }

    fn is_unlocked_share(&self, stop: Node) -> bool {
        let is_whole = |part: &Part| part.is_all_of(&self.mapping.day.orders[part.order]);
        !self.mapping.problem.is_locked(stop) && !self.mapping.parts(stop).iter().all(is_whole)
    }

    /// The one that does least harm, and then costs least.
    fn next_to_go(&self, duty: &NumberedDuty, allowed: &[Breach], homes: &mut Homes) -> Option<Node> {
        let (problem, excess) = (&self.mapping.problem, self.excess(duty, allowed));
        let rate = |stop: Node| {
            let rest = duty.keeping(|other| other != stop);
            let (excess_left, home) = (self.excess(&rest, allowed), homes.best_for(stop));
            let loss = || (Reverse(problem.by_priority(stop)), excess_left > 0, problem.by_units_handled(stop));
            let harm = Harm {
                is_useless: excess_left >= excess,
                is_unchanged: !self.amended.contains(&stop),
                loss: home.is_none().then(loss),
                excess_left,
            };
            (harm, self.cost(&rest) + home.map_or(Money::ZERO, |(price, _)| price), stop)
        };
        let rated = duty.stops().filter(|&stop| !problem.is_locked(stop)).map(rate);
        rated.min_by(|a, b| a.0.cmp(&b.0).then(a.1.total_cmp(&b.1))).map(|(_, _, stop)| stop)
    }
}

/// Where else a stop that makes room could go, as things stand.
struct Homes<'p> {
    evaluator: Evaluator<'p>,
    /// An idle vehicle's is empty.
    duties: Vec<Duty>,
}

impl<'p> Homes<'p> {
    fn of(fitting: &'p Fitting, leaving: usize) -> Self {
        let mut evaluator = Evaluator::new(&fitting.mapping.problem);
        let open = fitting.duties.values().filter(|duty| duty.vehicle != leaving && !fitting.is_forced(duty.vehicle));
        let duties =
            open.map(|duty| duty.route().map_or_else(|| Duty::empty(duty.class), |route| evaluator.duty(&route)));
        Self { duties: duties.filter(|duty| duty.evaluation().is_feasible()).collect(), evaluator }
    }

    /// The price, the duty, and the place unless that duty is idle.
    fn best_for(&mut self, stop: Node) -> Option<(Money, (usize, Option<Placement>))> {
        let offer = |(at, duty): (usize, &Duty)| {
            if duty.is_empty() {
                return Some((self.evaluator.feasible_cost(duty.class(), &[DEPOT, stop, DEPOT])?, (at, None)));
            }
            let keeps_numbers = |place: Placement| !place.own_trip || place.after + 1 == duty.nodes().len();
            let best = self.evaluator.best_insertion(duty, stop, Penalties::PROHIBITIVE, keeps_numbers)?;
            Some((best.price, (at, Some(best.placement))))
        };
        self.duties.iter().enumerate().filter_map(offer).min_by(|a, b| a.0.total_cmp(&b.0))
    }

    fn take(&mut self, stop: Node) {
        match self.best_for(stop) {
            Some((_, (at, Some(placement)))) => self.evaluator.insert(&mut self.duties[at], stop, placement),
            Some((_, (at, None))) => {
                let class = self.duties[at].class();
                self.evaluator.rewrite(&mut self.duties[at], class, &[DEPOT, stop, DEPOT]);
            }
            None => {}
        }
    }
}
