//! Cutting a solution into parts that can be searched apart.

use itertools::Itertools;
use rand::RngExt;
use rand::seq::{IteratorRandom, SliceRandom};

use crate::metaheuristic::Random;
use crate::model::Point;
use crate::routing::{Node, Problem, Route, Solution};
use crate::search::construct::cluster::Clusters;
use crate::search::context::Context;
use crate::search::params::decompose as params;
use crate::search::settings::Feature;
use crate::search::state::assignment::Assignment;

/// Along fuzzy clusters of the routes' centres. No part is empty.
pub fn cut(context: &Context, problem: &Problem, solution: Solution, rng: &mut Random) -> Vec<Assignment> {
    let routes = solution.routes.len();
    let by_size = problem.stop_count().div_ceil(context.settings.part_size).min(routes / params::LEAST_DUTIES);
    let count = by_size.max(2).next_multiple_of(context.threads).min(routes / 2).max(1);
    let mut parts = vec![Assignment { spare: vec![0; problem.classes().len()], ..Assignment::default() }; count];

    let centre =
        |route: &Route| Point::centre(route.stops().map(|stop| (problem.point(stop), 1.0))).unwrap_or_default();
    let centres = solution.routes.iter().map(centre).collect_vec();
    let clusters = match context.settings.uses(Feature::Cluster) {
        _ if centres.is_empty() => Clusters::single(),
        true => Clusters::fit(&centres, count, params::CLUSTER_ROUNDS, rng),
        false => sectors(&centres, count, rng),
    };
    for stop in solution.unassigned(problem) {
        parts[clusters.of(problem.point(stop))].unassigned.push(stop);
    }
    deal_spare_vehicles(&mut parts, problem, &solution, rng);
    deal_routes(&mut parts, solution.routes, &centres, &clusters);
    move_stranded_stops(&mut parts, problem, rng);
    parts.retain(|part| part.size() > 0);
    parts
}

/// The usual alternative to clusters: wedges around the depot that have equally many routes, from a random angle on.
/// Each is given as a centre in its direction, all equally far out, so that the angle alone decides which is nearest.
fn sectors(centres: &[Point], count: usize, rng: &mut Random) -> Clusters {
    let mut angles = centres.iter().map(|centre| centre.y.atan2(centre.x)).sorted_by(f64::total_cmp).collect_vec();
    angles.rotate_left(rng.random_range(0..centres.len()));
    let radius = centres.iter().map(|centre| centre.x.hypot(centre.y)).sum::<f64>() / centres.len() as f64;
    let middles = (0..count).map(|sector| angles[(2 * sector + 1) * angles.len() / (2 * count)]);
    let centres = middles.map(|angle| Point { x: radius * angle.cos(), y: radius * angle.sin() }).collect();
    Clusters { centres, ..Clusters::single() }
}

/// Spare vehicles go to the parts that have unassigned stops, or now and then to all.
fn deal_spare_vehicles(parts: &mut [Assignment], problem: &Problem, solution: &Solution, rng: &mut Random) {
    let mut takers = parts.iter().positions(|part| !part.unassigned.is_empty()).collect_vec();
    if takers.is_empty() || rng.random_bool(params::SHARE_SPARES_CHANCE) {
        takers = (0..parts.len()).collect();
    }
    for (class, count) in problem.classes().zip(problem.vehicle_counts()) {
        takers.shuffle(rng);
        let in_use = solution.routes.iter().filter(|route| route.class == class).count();
        for &part in takers.iter().cycle().take(count - in_use) {
            parts[part].spare[class.0] += 1;
        }
    }
}

/// An unassigned stop goes to a part that has a vehicle for it, if its own has none.
fn move_stranded_stops(parts: &mut [Assignment], problem: &Problem, rng: &mut Random) {
    for own in 0..parts.len() {
        for stop in std::mem::take(&mut parts[own].unassigned) {
            let able = |part: &usize| has_vehicle_for(&parts[*part], problem, stop);
            let taker = if able(&own) { own } else { (0..parts.len()).filter(able).choose(rng).unwrap_or(own) };
            parts[taker].unassigned.push(stop);
        }
    }
}

fn has_vehicle_for(part: &Assignment, problem: &Problem, stop: Node) -> bool {
    let spare = problem.classes().filter(|class| part.spare[class.0] > 0);
    part.solution.routes.iter().map(|route| route.class).chain(spare).any(|class| problem.can_carry(class, stop))
}

/// The strongest memberships are honoured first, until a part is full.
fn deal_routes(parts: &mut [Assignment], routes: Vec<Route>, centres: &[Point], clusters: &Clusters) {
    let claims = centres.iter().enumerate().flat_map(|(route, &centre)| {
        clusters.memberships(centre).enumerate().map(move |(part, membership)| (membership, route, part))
    });
    let (numerator, denominator) = params::MOST_OVER_MEAN;
    let sizes = routes.iter().map(|route| route.stops().count()).collect_vec();
    let most = (sizes.iter().sum::<usize>() * numerator).div_ceil(parts.len() * denominator);
    let (mut unclaimed, mut taken) = (routes.into_iter().map(Some).collect_vec(), vec![0; parts.len()]);
    for (_, route, part) in claims.sorted_by(|a, b| b.0.total_cmp(&a.0)) {
        if taken[part] < most
            && let Some(claimed) = unclaimed[route].take()
        {
            taken[part] += sizes[route];
            parts[part].solution.routes.push(claimed);
        }
    }
    debug_assert!(unclaimed.iter().all(Option::is_none));
}
