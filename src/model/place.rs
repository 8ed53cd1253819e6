//! Where things are.

use serde::{Deserialize, Serialize};

const EARTH_RADIUS_KM: f64 = 6371.0;

/// A place as the depot gives it.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub enum Place {
    /// Degrees.
    Globe { lat: f64, lon: f64 },
    /// Kilometres.
    Plane { x: f64, y: f64 },
}

impl Place {
    /// Latitude and longitude, or x and y.
    pub fn pair(self) -> [f64; 2] {
        let (Self::Globe { lat: first, lon: second } | Self::Plane { x: first, y: second }) = self;
        [first, second]
    }

    /// Kilometres as the crow flies; infinite between a globe and a plane.
    pub fn km_to(self, other: Self) -> f64 {
        self.located().km_to(other.located())
    }

    pub fn located(self) -> Located {
        match self {
            Self::Globe { lat, lon } => {
                let ((up, out), (east, forth)) = (lat.to_radians().sin_cos(), lon.to_radians().sin_cos());
                Located { vector: [out * forth, out * east, up], on_globe: true }
            }
            Self::Plane { x, y } => Located { vector: [x, y, 0.0], on_globe: false },
        }
    }

    /// This place on a flat map centred on `origin`: good for clustering and drawing, not for costs.
    pub fn seen_from(self, origin: Self) -> Point {
        match (self, origin) {
            (Self::Globe { lat, lon }, Self::Globe { lat: lat0, lon: lon0 }) => {
                let east = (lon - lon0 + 540.0) % 360.0 - 180.0;
                Point {
                    x: EARTH_RADIUS_KM * east.to_radians() * lat0.to_radians().cos(),
                    y: EARTH_RADIUS_KM * (lat - lat0).to_radians(),
                }
            }
            (Self::Plane { x, y }, Self::Plane { x: x0, y: y0 }) => Point { x: x - x0, y: y - y0 },
            _ => Point::default(),
        }
    }
}

impl Point {
    /// The place that is seen here from `origin`.
    pub fn place_from(self, origin: Place) -> Place {
        match origin {
            Place::Globe { lat, lon } => Place::Globe {
                lat: lat + (self.y / EARTH_RADIUS_KM).to_degrees(),
                lon: (lon + (self.x / EARTH_RADIUS_KM / lat.to_radians().cos()).to_degrees() + 540.0) % 360.0 - 180.0,
            },
            Place::Plane { x, y } => Place::Plane { x: x + self.x, y: y + self.y },
        }
    }
}

/// A place with its trigonometry done, for measuring to many others.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Located {
    /// On the unit sphere, or on the plane.
    vector: [f64; 3],
    on_globe: bool,
}

impl Located {
    #[inline]
    pub fn km_to(self, other: Self) -> f64 {
        let line = self.vector.iter().zip(other.vector).map(|(a, b)| (a - b) * (a - b)).sum::<f64>().sqrt();
        match (self.on_globe, other.on_globe) {
            (true, true) => 2.0 * EARTH_RADIUS_KM * arcsine(line / 2.0),
            (false, false) => line,
            _ => f64::INFINITY,
        }
    }
}

/// Within a depot's reach, four terms of the series are exact to the last bit and much quicker.
#[inline]
fn arcsine(x: f64) -> f64 {
    let square = x * x;
    if x < 0.015 {
        x * (1.0 + square * (1.0 / 6.0 + square * (3.0 / 40.0 + square * (15.0 / 336.0))))
    } else {
        x.min(1.0).asin()
    }
}

/// Kilometres east and north of the depot.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Point {
    pub x: f64,
    pub y: f64,
}

impl Point {
    pub fn metres(self) -> [i32; 2] {
        [self.x, self.y].map(|km| (1000.0 * km).round() as i32)
    }

    pub fn from_metres(metres: [i32; 2]) -> Self {
        let [x, y] = metres.map(|metres| f64::from(metres) / 1000.0);
        Self { x, y }
    }

    pub fn squared_distance(self, other: Self) -> f64 {
        (self.x - other.x).powi(2) + (self.y - other.y).powi(2)
    }

    /// The south-west and north-east corners of the box around `points`.
    pub fn bounds(points: impl Iterator<Item = Self>) -> Option<[Self; 2]> {
        points.map(|point| [point; 2]).reduce(|[least, most], [Self { x, y }, _]| {
            [Self { x: least.x.min(x), y: least.y.min(y) }, Self { x: most.x.max(x), y: most.y.max(y) }]
        })
    }

    /// The centre of weighted points; `None` if they weigh nothing.
    pub fn centre(points: impl IntoIterator<Item = (Self, f64)>) -> Option<Self> {
        let (mut x, mut y, mut total) = (0.0, 0.0, 0.0);
        for (point, weight) in points {
            x += weight * point.x;
            y += weight * point.y;
            total += weight;
        }
        (total > 0.0).then(|| Self { x: x / total, y: y / total })
    }
}
