//! Putting pooled routes together into a better solution.

use itertools::Itertools;

use super::set_partitioning::{Column, SetPartitioning};
use crate::routing::{Objective, Problem, Solution};
use crate::search::anneal::route_pool::{PooledRoute, RoutePool};
use crate::search::state::scored::ScoredSolution;

/// A cheaper way to serve the stops of `best`, from pooled routes alone. Each stop is a row of a set
/// partitioning problem, each route a column, and each class a group.
pub fn recombine(
    mut pool: RoutePool,
    problem: &Problem,
    best: &ScoredSolution,
    effort: u64,
    go_on: &dyn Fn() -> bool,
) -> Option<ScoredSolution> {
    pool.add_best(problem, &best.solution);
    pool.shrink();
    let mut row_of = vec![None; problem.node_count()];
    for (stop, row) in best.solution.stops().zip(0..) {
        row_of[stop.index()] = Some(row);
    }
    // A route with a stop that `best` leaves unassigned has no column.
    let column = |pooled: &PooledRoute| {
        let rows = pooled.route.stops().map(|stop| row_of[stop.index()]).collect::<Option<_>>()?;
        Some(Column { rows, group: pooled.route.class.0, cost: pooled.cost.0 })
    };
    // With columns of one length together, the processor predicts where each loop over rows ends.
    let by_length = pool.routes().sorted_by_cached_key(|pooled| pooled.route.stops().count());
    let (routes, columns): (Vec<_>, Vec<_>) = by_length.filter_map(|pooled| Some((pooled, column(pooled)?))).unzip();
    let rows = best.solution.stops().count();
    let partitioning = SetPartitioning { columns: &columns, rows, limits: &problem.vehicle_counts() };
    let chosen = partitioning.cheaper_than(best.objective.cost.0, effort, go_on)?;
    let cost = chosen.iter().map(|&index| routes[index].cost).sum();
    let solution = Solution { routes: chosen.iter().map(|&index| routes[index].route.clone()).collect() };
    Some(ScoredSolution { solution, objective: Objective { cost, ..best.objective.clone() } })
}
