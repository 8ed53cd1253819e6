//! Fitting places into a picture, north up.

use crate::model::{Day, Order, Point};

pub fn point_of(day: &Day, order: &Order) -> Point {
    order.place.seen_from(day.depot.place)
}

/// Kilometres to the coordinates of a picture, which grow downwards.
pub struct Frame {
    middle: Point,
    centre: [f64; 2],
    /// Picture units to the kilometre.
    pub scale: f64,
}

impl Frame {
    /// Shows `points` as large as fits into `size` around `centre`.
    pub fn fitting(points: impl Iterator<Item = Point>, centre: [f64; 2], size: [f64; 2]) -> Self {
        let [least, most] = Point::bounds(points).unwrap_or_default();
        let scale = (size[0] / (most.x - least.x).max(0.1)).min(size[1] / (most.y - least.y).max(0.1));
        Self { middle: Point { x: least.x.midpoint(most.x), y: least.y.midpoint(most.y) }, centre, scale }
    }

    pub fn place(&self, point: Point) -> [f64; 2] {
        [
            self.centre[0] + (point.x - self.middle.x) * self.scale,
            self.centre[1] - (point.y - self.middle.y) * self.scale,
        ]
    }

    pub fn point_at(&self, [x, y]: [f64; 2]) -> Point {
        Point {
            x: self.middle.x + (x - self.centre[0]) / self.scale,
            y: self.middle.y - (y - self.centre[1]) / self.scale,
        }
    }

    /// A line in the picture, without the bends that are too small to see.
    pub fn trace(&self, course: &[Point]) -> Vec<[f64; 2]> {
        let mut line: Vec<_> = course.iter().map(|&point| self.place(point)).collect();
        line.dedup_by(|next, kept| (next[0] - kept[0]).hypot(next[1] - kept[1]) < 1.5);
        line
    }

    /// A round number of kilometres no longer than `length` in the picture.
    pub fn yardstick(&self, length: f64) -> f64 {
        let round = [500.0, 200.0, 100.0, 50.0, 20.0, 10.0, 5.0, 2.0, 1.0, 0.5, 0.2, 0.1];
        round.into_iter().find(|km| km * self.scale <= length).unwrap_or(0.01)
    }
}
