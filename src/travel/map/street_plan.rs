//! The streets around a day's routes, for its sketches. The map is gone through once, however many trips there are.

use itertools::Itertools;

use super::drawing::{COARSEST_FOR_NAMES, Viewport, roads};
use super::streets::Streets;
use crate::model::Point;

/// A sketch is wider or taller than its trip, by up to this share of the day's extent on each side.
const BORDER: f64 = 0.7;

/// By rank, from motorways down. In a wide area, the lower ranks are missing.
#[derive(Default)]
pub struct StreetPlan(Vec<Vec<Street>>);

struct Street {
    bounds: Viewport,
    course: Vec<Point>,
}

impl StreetPlan {
    pub(super) fn around(streets: &Streets, points: impl Iterator<Item = Point>) -> Self {
        let Some(day) = bounds_of(points) else { return Self::default() };
        let extent = (day.north_east.x - day.south_west.x).max(day.north_east.y - day.south_west.y);
        let street = |line: Vec<[i32; 2]>| {
            let course = line.into_iter().map(Point::from_metres).collect_vec();
            Some(Street { bounds: bounds_of(course.iter().copied())?, course })
        };
        let by_rank = roads(streets, day.grown_by(BORDER * extent));
        Self(by_rank.into_iter().map(|lines| lines.into_iter().filter_map(street).collect()).collect())
    }

    /// By rank, those that reach into the box with these opposite corners.
    pub fn within(&self, corners: [Point; 2]) -> impl Iterator<Item = Vec<&[Point]>> {
        let view = bounds_of(corners.into_iter()).expect("there are corners");
        self.0.iter().map(move |streets| {
            let shown =
                streets.iter().filter(|street| view.meets([street.bounds.south_west, street.bounds.north_east]));
            shown.map(|street| street.course.as_slice()).collect()
        })
    }
}

fn bounds_of(points: impl Iterator<Item = Point>) -> Option<Viewport> {
    let [south_west, north_east] = Point::bounds(points)?;
    Some(Viewport { south_west, north_east, km_per_pixel: COARSEST_FOR_NAMES })
}
