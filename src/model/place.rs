//! Where things are.

const EARTH_RADIUS_KM: f64 = 6371.0;

/// A place as the depot gives it.
#[derive(Clone, Copy, Debug, PartialEq)]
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
        match (self, other) {
            (Self::Globe { lat: lat1, lon: lon1 }, Self::Globe { lat: lat2, lon: lon2 }) => {
                let haversine = |degrees: f64| (degrees.to_radians() / 2.0).sin().powi(2);
                let narrowing = lat1.to_radians().cos() * lat2.to_radians().cos();
                let h = haversine(lat2 - lat1) + narrowing * haversine(lon2 - lon1);
                2.0 * EARTH_RADIUS_KM * h.sqrt().min(1.0).asin()
            }
            (Self::Plane { x: x1, y: y1 }, Self::Plane { x: x2, y: y2 }) => {
                ((x2 - x1).powi(2) + (y2 - y1).powi(2)).sqrt()
            }
            _ => f64::INFINITY,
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

/// Kilometres east and north of the depot.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Point {
    pub x: f64,
    pub y: f64,
}

impl Point {
    pub fn squared_distance(self, other: Self) -> f64 {
        (self.x - other.x).powi(2) + (self.y - other.y).powi(2)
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
