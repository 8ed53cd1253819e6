//! A part of the map, with as much detail as a screen can show.

use itertools::Itertools;
use serde::Serialize;

use super::addresses::{Addresses, Degrees, Town};
use super::streets::{Streets, Waypoint};
use super::tags::ROAD_RANKS;
use crate::model::{Place, Point};

/// By rank, the most kilometres to a pixel at which its roads are drawn.
const COARSEST: [f64; ROAD_RANKS] = [f64::INFINITY, 0.5, 0.15, 0.05, 0.008];
pub(super) const COARSEST_FOR_NAMES: f64 = 0.008;
/// Beyond this many, the lower ranks are left out.
const MOST_LINKS: usize = 25_000;
const MOST_NAMED_WAYS: usize = 4000;
const MOST_TOWNS: usize = 300;
/// A named way that begins further than this from the view is taken not to reach it.
const LONGEST_WAY_KM: f64 = 5.0;

#[derive(Clone, Copy, Debug)]
pub struct Viewport {
    pub south_west: Point,
    pub north_east: Point,
    pub km_per_pixel: f64,
}

/// Each point is in metres east and north of the depot.
type Line = Vec<[i32; 2]>;

#[derive(Debug, Serialize)]
pub struct Drawing<'a> {
    /// By rank, from motorways down.
    pub roads: Vec<Vec<Line>>,
    /// Also those that no truck may use.
    pub named_ways: Vec<(&'a str, Line)>,
    /// The largest first, each with how far it reaches, in km.
    pub towns: Vec<(&'a str, [i32; 2], f32)>,
}

impl<'a> Drawing<'a> {
    pub(super) fn of(streets: &Streets, addresses: &'a Addresses, depot: Place, view: Viewport) -> Self {
        let point = |at: &Degrees| at.place().seen_from(depot);
        let nearby = view.grown_by(LONGEST_WAY_KM);
        let named = addresses.streets.iter().filter(|(_, course)| {
            view.km_per_pixel <= COARSEST_FOR_NAMES
                && nearby.meets(course.first().map(point))
                && view.meets(course.iter().map(point))
        });
        let named = named.map(|(name, course)| (addresses.text(*name), view.trace(course.iter().map(point))));
        // A town's other names follow its main one, at the same place.
        let towns = addresses.towns.iter().dedup_by(|a, b| a.at == b.at).filter(|town| view.meets([point(&town.at)]));
        let towns = towns.sorted_by(|a, b| b.reach_km.total_cmp(&a.reach_km)).take(MOST_TOWNS);
        let town = |town: &Town| (addresses.text(town.name), point(&town.at).metres(), town.reach_km);
        Self {
            roads: roads(streets, view),
            named_ways: named.take(MOST_NAMED_WAYS).collect(),
            towns: towns.map(town).collect(),
        }
    }
}

pub(super) fn roads(streets: &Streets, view: Viewport) -> Vec<Vec<Line>> {
    let points = |link: usize| streets.shape(link).iter().map(Waypoint::point);
    let mut by_rank: [Vec<usize>; ROAD_RANKS] = Default::default();
    for (link, rank) in streets.links.iter().map(|link| usize::from(link.usage.rank)).enumerate() {
        if view.km_per_pixel <= COARSEST[rank] && view.meets(points(link)) {
            by_rank[rank].push(link);
        }
    }
    let mut total = 0;
    let has_room = |(rank, links): &(usize, Vec<usize>)| {
        total += links.len();
        *rank == 0 || total <= MOST_LINKS
    };
    let shown = by_rank.into_iter().enumerate().take_while(has_room);
    shown.map(|(_, links)| links.into_iter().map(|link| view.trace(points(link))).collect()).collect()
}

impl Viewport {
    pub(super) fn grown_by(self, km: f64) -> Self {
        let shifted = |Point { x, y }, km| Point { x: x + km, y: y + km };
        Self { south_west: shifted(self.south_west, -km), north_east: shifted(self.north_east, km), ..self }
    }

    /// Whether it overlaps the box around `points`.
    pub(super) fn meets(self, points: impl IntoIterator<Item = Point>) -> bool {
        let (Self { south_west: least, north_east: most, .. }, mut reached) = (self, [false; 4]);
        points.into_iter().any(|Point { x, y }| {
            let sides = [x >= least.x, x <= most.x, y >= least.y, y <= most.y];
            reached = std::array::from_fn(|side| reached[side] || sides[side]);
            reached == [true; 4]
        })
    }

    /// Without the bends that are too small to see. Both ends stay, so that roads meet.
    fn trace(self, points: impl Iterator<Item = Point> + Clone) -> Line {
        let is_close = |a: &Point, b: &Point| a.squared_distance(*b).sqrt() < 2.0 * self.km_per_pixel;
        points.clone().dedup_by(is_close).chain(points.last()).map(Point::metres).dedup().collect()
    }
}
