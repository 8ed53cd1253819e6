//! The roads as they lie, and the nearest point on them to a place.

use std::ops::Range;

use rstar::primitives::{GeomWithData, Line};
use rstar::{PointDistance, RTree};
use serde::{Deserialize, Serialize};

use super::cost::Cost;
use super::tags::{Obstacle, Usage};
use crate::model::{Metres, Point};

#[derive(Debug, Default, Serialize, Deserialize)]
pub struct Streets {
    pub junctions: u32,
    pub links: Vec<Link>,
    pub waypoints: Vec<Waypoint>,
    pub obstacles: Vec<Obstacle>,
    /// Where the map was too large to be read as far as was asked.
    pub shortened_reach: Option<Metres>,
    /// These are only needed for preparing.
    #[serde(skip)]
    pub restrictions: Vec<Restriction>,
    #[serde(skip)]
    pub stoppers: Vec<Stopper>,
}

/// Two junctions that would be joined, but for an obstacle.
#[derive(Debug)]
pub struct Stopper {
    pub ends: [u32; 2],
    pub obstacle: Obstacle,
}

/// A road from one junction to the next.
#[derive(Debug, Serialize, Deserialize)]
pub struct Link {
    pub ends: [u32; 2],
    pub waypoints: Range<u32>,
    pub usage: Usage,
    /// Whether, at each end, a road that is only for stops meets one for everybody.
    pub gates: [bool; 2],
    /// The obstacle that keeps a truck from the depot away.
    pub cut_off_by: Option<u32>,
}

#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub struct Waypoint {
    /// Kilometres east and north of the depot.
    pub at: [f32; 2],
    /// From the start of its link.
    pub metres: f32,
}

/// A link, driven one way.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct Run(pub u32);

impl Run {
    pub fn link(self) -> usize {
        self.0 as usize / 2
    }

    /// 0 with the order of the link's waypoints, 1 against it.
    pub fn direction(self) -> usize {
        self.0 as usize % 2
    }

    pub fn reversed(self) -> Self {
        Self(self.0 ^ 1)
    }
}

/// After `approach`, the `exits` are either forbidden or the only ones allowed.
#[derive(Debug)]
pub struct Restriction {
    pub approach: Vec<Run>,
    pub exits: Vec<Run>,
    pub is_compulsory: bool,
}

/// Where on a road a place is served from.
#[derive(Clone, Copy, Debug)]
pub struct Kerb {
    pub link: u32,
    pub waypoint: Waypoint,
    /// How far the place is from there.
    pub gap: Metres,
}

/// A stretch of one run, between two distances from its link's start.
#[derive(Clone, Copy)]
pub struct Drive {
    pub link: usize,
    pub from: f32,
    pub to: f32,
}

impl Streets {
    pub fn runs_of(&self, link: u32) -> impl Iterator<Item = Run> {
        (2 * link..2 * link + 2).map(Run).filter(|run| self.links[run.link()].usage.open[run.direction()])
    }

    pub fn runs(&self) -> impl Iterator<Item = Run> {
        (0..self.links.len() as u32).flat_map(|link| self.runs_of(link))
    }

    pub fn tail(&self, run: Run) -> u32 {
        self.links[run.link()].ends[run.direction()]
    }

    pub fn head(&self, run: Run) -> u32 {
        self.tail(run.reversed())
    }

    pub fn shape(&self, link: usize) -> &[Waypoint] {
        let Range { start, end } = self.links[link].waypoints;
        &self.waypoints[start as usize..end as usize]
    }

    /// In metres.
    pub fn length(&self, link: usize) -> f32 {
        self.shape(link).last().map_or(0.0, |last| last.metres)
    }

    pub fn mark_gates(&mut self) {
        let mut is_public = vec![false; self.junctions as usize];
        let public = self.links.iter().filter(|link| !link.usage.is_for_stops && link.usage.open.contains(&true));
        public.flat_map(|link| link.ends).for_each(|end| is_public[end as usize] = true);
        for link in self.links.iter_mut().filter(|link| link.usage.is_for_stops) {
            link.gates = link.ends.map(|end| is_public[end as usize]);
        }
    }

    pub fn whole(&self, run: Run) -> Drive {
        let ends = [0.0, self.length(run.link())];
        Drive { link: run.link(), from: ends[run.direction()], to: ends[1 - run.direction()] }
    }

    pub fn cost(&self, drive: Drive) -> Cost {
        let (Link { usage, gates, .. }, Drive { from, to, .. }) = (&self.links[drive.link], drive);
        let passed = [gates[0] && from.min(to) <= 0.0, gates[1] && from.max(to) >= self.length(drive.link)];
        Cost::of((to - from).abs(), usage.kmh, passed.into_iter().filter(|&passed| passed && from != to).count() as u32)
    }

    /// Appends the waypoints that a drive passes.
    pub fn trace(&self, Drive { link, from, to }: Drive, course: &mut Vec<Point>) {
        let first = course.len();
        let passed = self.shape(link).iter().filter(|point| (from.min(to)..=from.max(to)).contains(&point.metres));
        course.extend(passed.map(Waypoint::point));
        if from > to {
            course[first..].reverse();
        }
    }
}

impl Waypoint {
    pub fn point(&self) -> Point {
        Point { x: self.at[0].into(), y: self.at[1].into() }
    }
}

/// A straight piece of road, with its link and how far along that it begins and ends.
type Piece = GeomWithData<Line<[f32; 2]>, (u32, [f32; 2])>;

#[derive(Debug)]
pub struct KerbIndex(RTree<Piece>);

impl KerbIndex {
    /// Of the wanted roads within `reach` of the depot.
    pub fn new(streets: &Streets, reach: Metres, is_wanted: impl Fn(&Link) -> bool) -> Self {
        let wanted = (0..streets.links.len()).filter(|&link| is_wanted(&streets.links[link]));
        let pieces = wanted.flat_map(|link| {
            let pairs = streets.shape(link).windows(2).filter(|pair| pair[0].at != pair[1].at);
            pairs.map(move |ends| {
                GeomWithData::new(Line::new(ends[0].at, ends[1].at), (link as u32, [ends[0].metres, ends[1].metres]))
            })
        });
        let is_near = |piece: &Piece| f64::from(piece.distance_2(&[0.0; 2])) <= reach.km().powi(2);
        Self(RTree::bulk_load(pieces.filter(is_near).collect()))
    }

    /// The nearest first.
    pub fn around(&self, point: Point) -> impl Iterator<Item = Kerb> {
        let place = [point.x as f32, point.y as f32];
        self.0.nearest_neighbor_iter(place).map(move |piece| {
            let (line, (link, [begins, ends])) = (piece.geom(), piece.data);
            let at = line.nearest_point(&place);
            let share = (at.distance_2(&line.from) / line.length_2()).sqrt().min(1.0);
            let gap = Metres::from_km(at.distance_2(&place).sqrt().into());
            Kerb { link, waypoint: Waypoint { at, metres: (begins + share * (ends - begins)).min(ends) }, gap }
        })
    }
}
