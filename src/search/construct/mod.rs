//! The first solution. By default, `cluster` groups the stops and `sequential` builds trips within the groups.
//! Some of the papers' methods start from `trips_first` instead.

pub mod cluster;
mod long_trip;
pub mod sequential;
pub mod trips_first;
mod untangle;

use super::ruin_recreate::{FleetPolicy, RuinRecreate, Threshold, complete};
use super::settings::{Feature, Settings};
use super::stages::Work;
use super::state::instance::{Instance, is_plain};
use super::state::scored::ScoredSolution;
use crate::metaheuristic::{Budget, Random};
use crate::model::Strategy;
use crate::routing::{Node, Solution};
use crate::search::params::construct as params;
use cluster::Clusters;
use sequential::{FleetTerm, SequentialInsertion};
use trips_first::{nearest_neighbours, savings};

pub struct Construction<'a, 'p> {
    pub instance: &'a Instance<'p>,
    pub clusters: &'a Clusters,
    pub settings: &'a Settings,
    pub budget: &'a Budget,
}

impl Construction<'_, '_> {
    /// The strategy's own first solution, or the earlier one if that is better.
    pub fn run(&self, strategy: Strategy, earlier: Option<&Solution>, rng: &mut Random) -> (ScoredSolution, Work) {
        let budget = self.budget.first(params::BUDGET_SHARE);
        let (name, solution) = match strategy {
            Strategy::Savings | Strategy::Descent | Strategy::OsmanAnnealing | Strategy::OsmanTabu => {
                ("savings", savings(self.instance, &budget))
            }
            Strategy::Sigauke => ("nearest-neighbour", nearest_neighbours(self.instance, self.clusters, &budget)),
            Strategy::Auto | Strategy::Tabu => {
                return self.by_savings(earlier, &budget, rng).unwrap_or_else(|| self.by_insertion(earlier, rng));
            }
            _ => return self.by_insertion(earlier, rng),
        };
        let first = self.or_earlier(self.make_room(&solution, rng), earlier, rng);
        let work = Work::Classic { name, cost: first.objective.cost, steps: 0 };
        (first, work)
    }

    /// For a large day without times, where no compatibility guides the insertion. Its one gentle cooling keeps the
    /// shape of the first solution, and savings give a better one. `None` on any other day, or if a stop is left.
    fn by_savings(
        &self,
        earlier: Option<&Solution>,
        budget: &Budget,
        rng: &mut Random,
    ) -> Option<(ScoredSolution, Work)> {
        let problem = self.instance.problem;
        if problem.stop_count() <= self.settings.largest_whole
            || !is_plain(problem)
            || !self.settings.uses(Feature::Insert)
        {
            return None;
        }
        let first = self.or_earlier(self.complete(&savings(self.instance, budget), rng), earlier, rng);
        let work = Work::Insert { fleet_term: None, cost: first.objective.cost, vehicles: first.solution.routes.len() };
        (first.solution.stops().count() == problem.stop_count()).then_some((first, work))
    }

    /// The best of the earlier solution and of one construction for each fleet term that there is time for.
    fn by_insertion(&self, earlier: Option<&Solution>, rng: &mut Random) -> (ScoredSolution, Work) {
        let mut best = earlier.map(|earlier| (self.complete(earlier, rng), None));
        if self.settings.uses(Feature::Insert) && !self.budget.is_spent() {
            let (budget, retries) = (self.budget.first(params::BUDGET_SHARE), self.budget.first(params::RETRY_SHARE));
            let insertion = SequentialInsertion::new(self.instance, self.clusters);
            // With one class of vehicle the terms hardly differ.
            let terms =
                if self.instance.problem.has_mixed_fleet() { &FleetTerm::ALL[..] } else { &FleetTerm::ALL[..1] };
            for &term in terms {
                if best.is_some() && retries.is_spent() {
                    break;
                }
                let built = self.complete(&insertion.build(term, None, &budget), rng);
                if best.as_ref().is_none_or(|(best, _)| built.objective.beats(&best.objective)) {
                    best = Some((built, Some(term)));
                }
            }
        }
        let (mut first, mut fleet_term) = best.unwrap_or_else(|| (self.complete(&Solution::default(), rng), None));
        // A trip can fill up before the stops come that only its vehicle may call at. Stop by stop, those go first.
        let problem = self.instance.problem;
        let is_crowded_out = |&stop: &Node| problem.is_restricted(stop) && self.instance.can_be_served_alone(stop);
        if first.solution.unassigned(problem).iter().any(is_crowded_out)
            && !self.budget.is_spent()
            && first.keep_better(self.complete(&Solution::default(), rng))
        {
            fleet_term = None;
        }
        if first.solution.stops().count() < problem.stop_count() {
            let mut operator = RuinRecreate::new(self.instance, self.settings, &first.solution, rng);
            let budget = self.budget.first(params::RETRY_SHARE);
            operator.find_company(|| !budget.is_spent());
            first.keep_better(operator.state.scored());
        }
        let work = Work::Insert { fleet_term, cost: first.objective.cost, vehicles: first.solution.routes.len() };
        (first, work)
    }

    /// Trips made without a thought for vehicles can use them all up, and the papers' moves never add a stop.
    fn make_room(&self, solution: &Solution, rng: &mut Random) -> ScoredSolution {
        let mut operator = RuinRecreate::new(self.instance, self.settings, solution, rng);
        operator.insert_what_fits(FleetPolicy::ChangeClasses);
        for _ in 0..params::MOST_REPAIR_STEPS {
            if self.budget.is_spent() || !operator.leaves_servable_stops() {
                break;
            }
            let is_accepted = operator.step(&[], Threshold::default());
            operator.state.commit_if(is_accepted);
        }
        operator.insert_what_fits(FleetPolicy::ChangeClasses);
        operator.state.scored()
    }

    /// Whichever is better.
    fn or_earlier(&self, mut built: ScoredSolution, earlier: Option<&Solution>, rng: &mut Random) -> ScoredSolution {
        if let Some(earlier) = earlier {
            built.keep_better(self.complete(earlier, rng));
        }
        built
    }

    fn complete(&self, solution: &Solution, rng: &mut Random) -> ScoredSolution {
        complete(self.instance, self.settings, solution, rng)
    }
}
