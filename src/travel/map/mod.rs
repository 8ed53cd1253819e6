//! Legs from an OpenStreetMap file. `extract` reads the streets that a truck may use, `turns` makes
//! them a graph, `contract` prepares that for quick answers, and a [`Network`] gives them.
//! `address_reader` gathers the house numbers on the way, and `drawing` shows a part of it all.

mod address_reader;
mod addresses;
mod cache;
mod clip;
mod contract;
mod cost;
mod drawing;
mod extract;
mod hierarchy;
mod opening;
mod pbf;
mod pbf_messages;
mod prepared;
mod signs;
mod source;
mod street_plan;
mod streets;
mod tags;
mod turns;

#[cfg(test)]
pub mod tests;

use anyhow::Result;

pub use addresses::{Addresses, Degrees, House, Text};
pub use drawing::{Drawing, Viewport};
pub use opening::{PREPARE_COMMAND, addresses_like, prepare_for_parent};
pub use source::MapSource;
pub use street_plan::StreetPlan;
pub use tags::Truck;

use super::leg::{FAR_FROM_A_ROAD, Leg};
use crate::model::{Metres, Place, Point};
use cost::Cost;
use hierarchy::{BACK, Label, ONWARDS};
use prepared::Prepared;
use streets::{Drive, Kerb, KerbIndex};
use turns::Vertex;

#[derive(Debug)]
pub struct Network {
    prepared: Prepared,
    kerbs: KerbIndex,
    /// Of the roads that an obstacle keeps the truck from.
    stranded: KerbIndex,
    depot: Place,
}

/// A place on the network, with the searches from it and to it already done.
#[derive(Debug)]
pub struct Anchor {
    kerb: Kerb,
    labels: [Label; 2],
    /// What keeps the truck from a road that is much nearer.
    pub obstacle: Option<String>,
}

impl Anchor {
    pub fn gap(&self) -> Metres {
        self.kerb.gap
    }
}

impl Network {
    /// From the cache, or else from the file, which can take minutes. The map's addresses are handed over on the way.
    pub fn open(source: &MapSource, take_addresses: impl FnOnce(Addresses)) -> Result<Self> {
        let prepared = opening::open(source, take_addresses)?;
        Ok(Self {
            kerbs: KerbIndex::new(&prepared.streets, Metres::UNLIMITED, |link| link.usage.has_doors),
            stranded: KerbIndex::new(&prepared.streets, Metres::UNLIMITED, |link| link.cut_off_by.is_some()),
            prepared,
            depot: source.depot,
        })
    }

    pub fn shortened_reach(&self) -> Option<Metres> {
        self.prepared.streets.shortened_reach
    }

    pub fn drawing<'a>(&self, addresses: &'a Addresses, view: Viewport) -> Drawing<'a> {
        Drawing::of(&self.prepared.streets, addresses, self.depot, view)
    }

    pub fn streets_around(&self, points: impl Iterator<Item = Point>) -> StreetPlan {
        StreetPlan::around(&self.prepared.streets, points)
    }

    pub fn anchor(&self, place: Place) -> Option<Anchor> {
        let Prepared { streets, hierarchy, .. } = &self.prepared;
        let kerb = self.kerbs.around(place.seen_from(self.depot)).next()?;
        let label = |side| hierarchy.label(self.ramps(kerb, side).map(|(end, drive)| (end, streets.cost(drive))), side);
        let is_much_nearer = |own: &Kerb| kerb.gap > FAR_FROM_A_ROAD && own.gap + own.gap < kerb.gap;
        let stranded = self.stranded.around(place.seen_from(self.depot)).next().filter(is_much_nearer);
        let obstacle = stranded.and_then(|own| streets.links[own.link as usize].cut_off_by);
        let obstacle = obstacle.map(|at| streets.obstacles[at as usize].clone());
        Some(Anchor { kerb, labels: [ONWARDS, BACK].map(label), obstacle })
    }

    /// The drives between a kerb and the graph. A truck may leave a stop in either direction.
    fn ramps(&self, kerb: Kerb, side: usize) -> impl Iterator<Item = (Vertex, Drive)> {
        let Prepared { streets, graph, .. } = &self.prepared;
        streets.runs_of(kerb.link).flat_map(|run| graph.passages_of(run)).map(move |passage| {
            let (whole, here) = (streets.whole(passage.run), kerb.waypoint.metres);
            let drive = if side == ONWARDS { Drive { from: here, ..whole } } else { Drive { to: here, ..whole } };
            (passage.ends[1 - side], drive)
        })
    }

    /// The cost, and the summit unless the leg stays on one link.
    fn quickest(&self, from: &Anchor, to: &Anchor) -> Option<(Cost, Option<Vertex>)> {
        let streets = &self.prepared.streets;
        let along = along(from.kerb, to.kerb);
        let is_open =
            || along.from == along.to || streets.links[along.link].usage.open[usize::from(along.from > along.to)];
        let direct = (from.kerb.link == to.kerb.link && is_open()).then(|| (streets.cost(along), None));
        let round = from.labels[ONWARDS].meet(&to.labels[BACK]).map(|(cost, summit)| (cost, Some(summit)));
        direct.into_iter().chain(round).min()
    }

    pub fn leg(&self, from: &Anchor, to: &Anchor) -> Option<Leg> {
        self.quickest(from, to).map(|(cost, _)| cost.leg())
    }

    /// The line that a leg follows, from kerb to kerb.
    pub fn course(&self, from: &Anchor, to: &Anchor) -> Option<Vec<Point>> {
        let Prepared { streets, hierarchy, .. } = &self.prepared;
        let mut course = vec![from.kerb.waypoint.point()];
        if let Some(summit) = self.quickest(from, to)?.1 {
            let (first, runs, last) = hierarchy.path(&from.labels[ONWARDS], summit, &to.labels[BACK]);
            let ramp = |kerb, side, vertex| {
                let ramps = self.ramps(kerb, side).filter(|ramp| ramp.0 == vertex).map(|ramp| ramp.1);
                ramps.min_by_key(|&drive| streets.cost(drive))
            };
            let middle = runs.into_iter().map(|run| streets.whole(run));
            let drives = ramp(from.kerb, ONWARDS, first).into_iter().chain(middle).chain(ramp(to.kerb, BACK, last));
            drives.for_each(|drive| streets.trace(drive, &mut course));
        } else {
            streets.trace(along(from.kerb, to.kerb), &mut course);
        }
        course.push(to.kerb.waypoint.point());
        Some(course)
    }
}

fn along(from: Kerb, to: Kerb) -> Drive {
    Drive { link: from.link as usize, from: from.waypoint.metres, to: to.waypoint.metres }
}
