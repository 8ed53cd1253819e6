//! The adaptive memory: duties and trips that were part of good solutions.
//!
//! Duties are recombined exactly, by set partitioning. Trips depend on the rest of their duty, so they
//! are offered to the rebuild step instead, one at a time.

use std::collections::hash_map::Entry;
use std::sync::Arc;

use itertools::Itertools;
use rustc_hash::FxHashMap;

use crate::model::Money;
use crate::routing::{ClassId, Duty, Evaluator, Node, Objective, Problem, Route, Solution};
use crate::search::memetic::set_partitioning::{Column, Partition};
use crate::search::state::ScoredSolution;

const MOST_DUTIES: usize = 6000;
/// For each stop.
const MOST_TRIPS: usize = 12;

#[derive(Clone)]
struct Remembered {
    route: Route,
    cost: Money,
    /// The cost of the best solution that it was seen in.
    company: Money,
}

/// The cheapest known duty for each set of stops and class of vehicle.
#[derive(Clone, Default)]
pub struct RoutePool {
    duties: FxHashMap<u64, Remembered>,
}

impl RoutePool {
    pub fn note(&mut self, duty: &Duty, company: Money) {
        if !duty.is_empty() && duty.evaluation().is_feasible() {
            self.keep(key(duty.class(), duty.stops()), duty.evaluation().cost, company, || duty.route());
        }
    }

    /// The duties of a cooling's best solution are kept before any other.
    pub fn note_best(&mut self, problem: &Problem, solution: &Solution) {
        let mut evaluator = Evaluator::new(problem);
        solution.routes.iter().for_each(|route| self.note(&evaluator.duty(route), Money::ZERO));
    }

    pub fn absorb(&mut self, other: Self) {
        for (key, Remembered { route, cost, company }) in other.duties {
            self.keep(key, cost, company, || route);
        }
    }

    fn keep(&mut self, key: u64, cost: Money, company: Money, route: impl FnOnce() -> Route) {
        match self.duties.entry(key) {
            Entry::Vacant(place) => _ = place.insert(Remembered { route: route(), cost, company }),
            Entry::Occupied(known) => {
                let known = known.into_mut();
                known.company = known.company.min(company);
                if cost < known.cost - Money::NOISE {
                    (known.route, known.cost) = (route(), cost);
                }
            }
        }
        if self.duties.len() >= 2 * MOST_DUTIES {
            self.forget_the_worst();
        }
    }

    fn forget_the_worst(&mut self) {
        let ranked = self.duties.drain().sorted_by(|a, b| a.1.company.total_cmp(&b.1.company).then(a.0.cmp(&b.0)));
        self.duties = ranked.take(MOST_DUTIES).collect();
    }

    /// A cheaper way to serve the stops of `best`, from remembered duties alone.
    pub fn recombine(
        mut self,
        problem: &Problem,
        best: &ScoredSolution,
        effort: u64,
        go_on: impl Fn() -> bool,
    ) -> Option<ScoredSolution> {
        self.note_best(problem, &best.solution);
        self.forget_the_worst();
        let mut rows = vec![None; problem.stop_count() + 1];
        let mut row_count = 0;
        for stop in best.solution.routes.iter().flat_map(Route::stops) {
            rows[stop.index()] = Some(row_count);
            row_count += 1;
        }
        let column = |duty: &Remembered| {
            let rows = duty.route.stops().map(|stop| rows[stop.index()]).collect::<Option<_>>()?;
            Some(Column { rows, group: duty.route.class.0, cost: duty.cost.0 })
        };
        let (duties, columns): (Vec<_>, Vec<_>) =
            self.duties.values().filter_map(|duty| Some((duty, column(duty)?))).unzip();
        let limits = problem.classes().map(|class| problem[class].count).collect_vec();
        let partition = Partition { columns: &columns, rows: row_count as usize, limits: &limits };
        let chosen = partition.cheaper_than(best.objective.cost.0, effort, &go_on)?;
        let objective =
            Objective { cost: chosen.iter().map(|&index| duties[index].cost).sum(), ..best.objective.clone() };
        Some(ScoredSolution {
            solution: Solution { routes: chosen.iter().map(|&index| duties[index].route.clone()).collect() },
            objective,
        })
    }
}

/// The same for any order of the same stops. A collision only costs a forgotten duty.
fn key(class: ClassId, stops: impl Iterator<Item = Node>) -> u64 {
    let scramble = |value: u64| {
        let value = value.wrapping_mul(0x9e37_79b9_7f4a_7c15);
        (value ^ (value >> 29)).wrapping_mul(0xbf58_476d_1ce4_e5b9).rotate_left(31)
    };
    stops.fold(scramble(!(class.0 as u64)), |sum, stop| sum.wrapping_add(scramble(stop.0.into())))
}

/// For each stop, the latest few trips that served it in a cooling's best solution.
#[derive(Clone, Default)]
pub struct EliteTrips {
    by_stop: FxHashMap<Node, Vec<Arc<[Node]>>>,
}

impl EliteTrips {
    pub fn note(&mut self, solution: &Solution) {
        for trip in solution.routes.iter().flat_map(Route::trips).map(Arc::<[Node]>::from) {
            for &stop in trip.iter() {
                let known = self.by_stop.entry(stop).or_default();
                known.retain(|other| *other != trip);
                known.insert(0, Arc::clone(&trip));
                known.truncate(MOST_TRIPS);
            }
        }
    }

    pub fn through(&self, stop: Node) -> &[Arc<[Node]>] {
        self.by_stop.get(&stop).map_or(&[], Vec::as_slice)
    }
}
