//! The report's pictures, as the coordinates that its SVG needs.

use itertools::Itertools;

use crate::model::counted;
use crate::model::{Break, Plan, Point, Quantity, Seconds, Trip};
use crate::publish::document::{PlanDocument, TripView};
use crate::publish::sketch::{Frame, point_of};
use crate::publish::words::money;
use crate::search::Milestone;

/// Every picture is this wide, in its own units.
const WIDTH: f64 = 1000.0;
const MAP_HEIGHT: f64 = 720.0;
/// Of the band that shows what is on board.
const LOAD_HEIGHT: f64 = 24.0;

fn polyline(points: impl IntoIterator<Item = [f64; 2]>) -> String {
    points.into_iter().map(|[x, y]| format!("{x:.1},{y:.1}")).join(" ")
}

fn rounded(place: [f64; 2]) -> [String; 2] {
    place.map(|value| format!("{value:.1}"))
}

pub struct Map {
    /// For each duty: its trips as polylines, and its stops.
    pub rounds: Vec<(Vec<String>, Vec<Dot>)>,
    pub unplanned: Vec<Dot>,
    /// Centre and radius.
    pub clusters: Vec<([String; 2], String)>,
    /// The depots, and the places where vehicles start or end.
    pub bases: Vec<(Dot, bool)>,
    pub yardstick: (f64, String),
    pub dot_size: f64,
    pub credit: &'static str,
}

pub struct Dot {
    pub at: [String; 2],
    pub title: String,
}

impl Map {
    pub fn of(document: &PlanDocument) -> Self {
        let day = document.day;
        let points = day.orders.iter().map(|order| point_of(day, order)).collect_vec();
        let bases =
            day.depot.bases().map(|base| (base.place.seen_from(day.depot.place), base)).collect_vec().into_iter();
        let frame = Frame::fitting(
            points
                .iter()
                .chain(document.courses.iter().flatten())
                .copied()
                .chain(bases.clone().map(|(point, _)| point)),
            [WIDTH / 2.0, MAP_HEIGHT / 2.0],
            [WIDTH - 50.0, MAP_HEIGHT - 50.0],
        );
        let dot = |order: usize, about: String| Dot {
            at: rounded(frame.place(points[order])),
            title: match (day.orders[order].display_name(), day.orders[order].found.as_deref()) {
                (name, Some(found)) => format!("{name}: {about}; match: {}, {}", found.precision.name(), found.matched),
                (name, None) => format!("{name}: {about}"),
            },
        };
        let mut rounds = Vec::new();
        for (_, trip_views) in &document.trip_views().chunk_by(|view| view.duty.vehicle) {
            let (mut lines, mut dots) = (Vec::new(), Vec::new());
            for view in trip_views {
                lines.push(polyline(frame.trace(view.course)));
                let (name, trip) = (&view.vehicle.name, view.trip.number);
                dots.extend(view.trip.calls.iter().map(|call| {
                    dot(call.parts[0].order, format!("{name} trip {trip}, {}", call.starts.short_clock()))
                }));
            }
            rounds.push((lines, dots));
        }
        let left_behind = document.plan.unplanned.iter().filter_map(|left| day.position_of(&left.order));
        let km = frame.yardstick(150.0);
        Self {
            rounds,
            unplanned: left_behind.map(|order| dot(order, "unplanned".to_owned())).collect(),
            clusters: cluster_discs(document, &points)
                .map(|(centre, km)| (rounded(frame.place(centre)), format!("{:.0}", km * frame.scale)))
                .collect(),
            bases: bases
                .map(|(point, base)| (Dot { at: rounded(frame.place(point)), title: base.id }, base.is_depot))
                .collect(),
            yardstick: (km, format!("{:.1}", km * frame.scale)),
            credit: document.credit(),
            dot_size: if points.len() > 500 { 2.5 } else { 4.5 },
        }
    }
}

/// Each cluster's centre, and the root mean square distance of its members.
fn cluster_discs(document: &PlanDocument, points: &[Point]) -> impl Iterator<Item = (Point, f64)> {
    let clusters = &document.provenance.clusters;
    let members = points.iter().copied().into_group_map_by(|&point| clusters.of(point));
    clusters.centres.iter().enumerate().filter(|_| clusters.centres.len() > 1).filter_map(move |(cluster, &centre)| {
        let members = members.get(&cluster)?;
        Some((
            centre,
            (members.iter().map(|point| point.squared_distance(centre)).sum::<f64>() / members.len() as f64).sqrt(),
        ))
    })
}

/// The whole hours that the plan spans.
pub struct Hours {
    first: i64,
    last: i64,
}

impl Hours {
    pub fn of(plan: &Plan) -> Self {
        let first = plan.trips().map(|(_, trip)| trip.begins()).min().unwrap_or_default();
        let last = plan.trips().map(|(_, trip)| trip.returns).max().unwrap_or_default();
        Self { first: first.0 / Seconds::HOUR.0, last: last.0 / Seconds::HOUR.0 + 1 }
    }

    pub fn labels(&self) -> Vec<String> {
        (self.first..self.last).map(|hour| format!("{hour:02}")).collect()
    }

    pub fn bar(&self, class: &'static str, from: Seconds, to: Seconds, what: &str) -> Bar {
        Bar {
            class,
            x: format!("{:.1}", self.x(from)),
            width: format!("{:.1}", (self.x(to) - self.x(from)).max(1.0)),
            title: format!("{}-{} {what}", from.short_clock(), to.short_clock()),
        }
    }

    fn x(&self, time: Seconds) -> f64 {
        WIDTH * (time.minutes() / 60.0 - self.first as f64) / (self.last - self.first) as f64
    }
}

/// One vehicle's line of the timeline.
pub struct VehicleRow {
    pub name: String,
    pub about: String,
    pub hue: usize,
    pub bars: Vec<Bar>,
    /// For each trip, outlines of the fulls and of everything on board.
    pub loads: Vec<[String; 2]>,
}

pub struct Bar {
    pub class: &'static str,
    pub x: String,
    pub width: String,
    pub title: String,
}

impl VehicleRow {
    pub fn all(document: &PlanDocument, hours: &Hours) -> Vec<Self> {
        let by_duty = document.trip_views().chunk_by(|view| view.duty.vehicle);
        by_duty
            .into_iter()
            .enumerate()
            .map(|(index, (_, trip_views))| Self::new(index, &trip_views.collect_vec(), hours))
            .collect()
    }

    fn new(index: usize, trip_views: &[TripView], hours: &Hours) -> Self {
        let TripView { vehicle, duty, .. } = trip_views[0];
        let stops = duty.trips.iter().map(|trip| trip.calls.len()).sum();
        let km: f64 = duty.trips.iter().map(|trip| trip.distance().km()).sum();
        let facts = [vehicle.driver.clone(), counted(stops, "stop"), format!("{km:.0} km"), money(duty.costs.total())];
        Self {
            name: vehicle.name.clone(),
            about: facts.iter().filter(|fact| !fact.is_empty()).join(" · "),
            // Steps of the golden angle keep neighbours apart however many there are.
            hue: (210 + index * 137) % 360,
            bars: trip_views.iter().flat_map(|&view| bars(view, hours)).collect(),
            loads: duty.trips.iter().map(|trip| load_outlines(trip, vehicle.spec.capacity.units(), hours)).collect(),
        }
    }
}

fn bars(view: TripView, hours: &Hours) -> Vec<Bar> {
    let trip = view.trip;
    let bar = |class, from, to, what: &str| hours.bar(class, from, to, what);
    let mut bars = vec![
        bar("drive", trip.loading_ends, trip.returns, &format!("trip {}", trip.number)),
        bar("load", trip.loading_starts, trip.loading_ends, &format!("loading {}", trip.delivered().units())),
    ];
    let approach = trip.start.iter().filter(|start| start.arrives > start.leaves);
    bars.extend(approach.map(|start| bar("drive", start.leaves, start.arrives, &format!("from {}", start.place))));
    for call in &trip.calls {
        bars.extend((call.starts > call.arrives).then(|| bar("wait", call.arrives, call.starts, "waiting")));
        let what = format!(
            "{}: {} out, {} back",
            view.order(&call.parts[0]).display_name(),
            call.delivered().units(),
            call.collected().units()
        );
        bars.push(bar(if call.late > Seconds::ZERO { "late" } else { "serve" }, call.starts, call.departs, &what));
    }
    let breaks = trip.breaks().chain(trip.break_after_return);
    bars.extend(breaks.map(|Break { starts, ends }| bar("rest", starts, ends, "break")));
    bars
}

fn load_outlines(trip: &Trip, capacity: Quantity, hours: &Hours) -> [String; 2] {
    [false, true].map(|with_empties| {
        let mut on_board = trip.delivered().units();
        let mut corners = vec![(trip.loading_starts, Quantity::ZERO), (trip.loading_ends, on_board)];
        for call in &trip.calls {
            corners.push((call.starts, on_board));
            on_board += if with_empties { call.collected().units() } else { Quantity::ZERO } - call.delivered().units();
            corners.push((call.departs, on_board));
        }
        corners.extend([(trip.returns, on_board), (trip.returns, Quantity::ZERO)]);
        polyline(
            corners
                .into_iter()
                .map(|(time, units)| [hours.x(time), LOAD_HEIGHT * (1.0 - units.to_units() / capacity.to_units())]),
        )
    })
}

/// The best cost against time.
pub struct Chart {
    pub line: String,
    pub highest: String,
    pub lowest: String,
    pub seconds: String,
}

impl Chart {
    pub fn of_progress(milestones: &[Milestone]) -> Option<Self> {
        let (lowest, highest) = milestones.iter().map(|milestone| milestone.cost).minmax().into_option()?;
        let seconds = milestones.last()?.seconds.max(1e-3);
        let place = |when: f64, milestone: &Milestone| {
            [WIDTH * when / seconds, 5.0 + 190.0 * (highest - milestone.cost).0 / (highest - lowest).0.max(1e-9)]
        };
        let steps = milestones
            .iter()
            .tuple_windows()
            .flat_map(|(a, b)| [place(a.seconds, a), place(b.seconds, a), place(b.seconds, b)]);
        Some(Self {
            line: polyline(steps),
            highest: money(highest),
            lowest: money(lowest),
            seconds: format!("{seconds:.1}"),
        })
    }
}
