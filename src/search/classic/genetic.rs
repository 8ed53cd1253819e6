//! Chapter 6 of Joubert's thesis. A chromosome is an order of the stops, which are dealt to vehicles in turn.

use itertools::Itertools;
use rand::RngExt;
use rand::seq::SliceRandom;

use super::ClassicSearch;
use super::crossover::{merge, partially_matched, positions, recombine_edges};
use super::roulette::{Weights, by_rank};
use crate::routing::{Node, Objective, Solution};
use crate::search::construct::sequential::in_seed_order;
use crate::search::params::genetic as params;

/// EER, the four merges, and PMX.
const CROSSOVERS: usize = 6;

#[derive(Clone)]
struct Individual {
    chromosome: Vec<usize>,
    fitness: Objective,
}

/// How many of a generation are mutants: Michalewicz's falling rate.
pub fn mutants(progress: f64) -> usize {
    (params::FIRST_MUTANTS * (1.0 - progress).powi(2)).round() as usize
}

impl ClassicSearch<'_, '_> {
    pub(super) fn evolve(&mut self) {
        // Gene 0 is the stop whose windows are least compatible with the others'.
        let stops = in_seed_order(self.instance);
        if stops.len() < 2 {
            return;
        }
        let (precedences, mut weights) = (self.precedences(&stops), Weights::equal(CROSSOVERS));
        let mut population = self.first_generation(&stops);
        for generation in 1.. {
            let progress = self.context.meter.progress() / params::EVOLVING_UNTIL;
            if progress >= 1.0 {
                break;
            }
            population.sort_by(|a, b| a.fitness.total_cmp(&b.fitness));
            let is_contest = generation % params::CONTEST_EVERY == 0;
            let mut next = Vec::new();
            for birth in (0..params::CHILDREN + mutants(progress)).take_while(|_| !self.context.meter.is_spent()) {
                let parents = [(); 2].map(|()| &population[by_rank(population.len(), &mut self.rng)].chromosome[..]);
                let [a, b] = [(); 2].map(|()| self.rng.random_range(0..stops.len()));
                let crossover = if is_contest { birth % CROSSOVERS } else { weights.draw(&mut self.rng) };
                let chromosome = match crossover {
                    _ if birth >= params::CHILDREN => {
                        let mut mutant = parents[0].to_vec();
                        mutant.swap(a, b);
                        mutant
                    }
                    0 => recombine_edges(parents, &mut self.rng),
                    1..=4 => merge(parents, &precedences[crossover - 1]),
                    _ => partially_matched(parents, a.min(b)..a.max(b) + 1),
                };
                next.push(self.rate(chromosome, &stops));
            }
            let fittest = next.iter().take(params::CHILDREN).position_min_by(|a, b| a.fitness.total_cmp(&b.fitness));
            fittest.filter(|_| is_contest).into_iter().for_each(|birth| weights.reward(birth % CROSSOVERS));
            population.truncate(params::POPULATION - next.len());
            population.append(&mut next);
        }
        self.resume_from_best();
        self.descend();
    }

    /// Each gene's rank by closing time, by opening time, by compatibility, and by bearing from the depot.
    fn precedences(&self, stops: &[Node]) -> [Vec<usize>; 4] {
        let problem = self.instance.problem;
        let genes = || 0..stops.len();
        let bearing = |gene: usize| problem.point(stops[gene]).y.atan2(problem.point(stops[gene]).x);
        let in_order = [
            genes().sorted_by_key(|&gene| problem.by_closing(stops[gene])).collect_vec(),
            genes().sorted_by_key(|&gene| problem.by_opening(stops[gene])).collect_vec(),
            genes().collect_vec(),
            genes().sorted_by(|&a, &b| bearing(a).total_cmp(&bearing(b))).collect_vec(),
        ];
        in_order.map(|genes| positions(&genes))
    }

    /// A tenth are the first plan with its duties in some order, and the rest random.
    fn first_generation(&mut self, stops: &[Node]) -> Vec<Individual> {
        let (mut solution, mut population) = (self.best.solution.clone(), Vec::new());
        while population.is_empty() || (population.len() < params::POPULATION && !self.is_over()) {
            let mut chromosome = (0..stops.len()).collect_vec();
            chromosome.shuffle(&mut self.rng);
            if population.len() % params::SEEDED_EVERY == 0 {
                solution.routes.shuffle(&mut self.rng);
                let mut turns = vec![usize::MAX; self.instance.problem.node_count()];
                for (turn, stop) in solution.stops().enumerate() {
                    turns[stop.index()] = turn;
                }
                chromosome.sort_by_key(|&gene| turns[stops[gene].index()]);
            }
            population.push(self.rate(chromosome, stops));
        }
        population
    }

    fn rate(&mut self, chromosome: Vec<usize>, stops: &[Node]) -> Individual {
        self.context.meter.count(1);
        self.deal(chromosome.iter().map(|&gene| stops[gene]));
        self.note_if_best();
        Individual { chromosome, fitness: self.state.objective() }
    }

    /// Algorithm 6.2: each stop joins the present duty, or else begins the next on the largest spare vehicle.
    pub(super) fn deal(&mut self, stops: impl Iterator<Item = Node>) {
        let (instance, mut present) = (self.instance, None);
        self.state.reset(&Solution::default());
        for stop in stops {
            if !present.is_some_and(|slot| self.state.try_insert(slot, stop, |_| true)) {
                let spare = instance
                    .solo_costs(stop)
                    .iter()
                    .map(|&(class, _)| class)
                    .filter(|&class| self.state.has_spare(class));
                let largest = spare.rev().max_by_key(|&class| instance.problem.by_vehicle_size(class));
                present = largest.map(|class| self.state.open(class, stop)).or(present);
                self.state.commit();
            }
        }
        let unassigned = instance.problem.stops().filter(|&stop| self.state.slot_of(stop).is_none()).collect();
        self.state.set_unassigned(unassigned);
    }
}
