//! From an `.osm.pbf` file to streets: links between junctions, with their shapes and turn restrictions.

use std::ops::Range;
use std::path::Path;

use anyhow::Result;
use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::pbf::{self, Member, Relation};
use super::streets::{Link, Restriction, Run, Streets, Waypoint};
use super::tags::{Truck, Usage};
use crate::model::Place;

struct Way {
    id: i64,
    usage: Usage,
    /// Within the list of all ways' nodes.
    nodes: Range<usize>,
}

/// A turn restriction, by the file's ids.
#[derive(Default)]
struct Sign {
    from: Vec<i64>,
    via_node: Option<i64>,
    via_ways: Vec<i64>,
    to: Vec<i64>,
    is_compulsory: bool,
}

#[derive(Clone, Copy, Default)]
struct RoadNode {
    /// In ten millionths of a degree. A clipped file lacks some.
    degrees: Option<[i32; 2]>,
    uses: u8,
    blocks: bool,
    junction: Option<u32>,
}

/// Only the nodes of roads are kept, so the file is read twice: ways first.
pub fn read(path: &Path, truck: Truck, origin: Place) -> Result<Streets> {
    let (mut ways, mut way_nodes, mut signs) = (Vec::new(), Vec::new(), Vec::new());
    pbf::for_each_block(path, |block| {
        for way in block.ways() {
            if let Some(usage) = way.tags.usage(truck) {
                let first = way_nodes.len();
                way_nodes.extend(way.nodes());
                ways.push(Way { id: way.id, usage, nodes: first..way_nodes.len() });
            }
        }
        signs.extend(block.relations().filter_map(|relation| Sign::of(&relation)));
    })?;
    let ids = way_nodes.iter().copied().sorted_unstable().dedup().collect_vec();
    let mut nodes = read_nodes(path, &ids, truck)?;
    let way_nodes = way_nodes.into_iter().map(|id| ids.partition_point(|&other| other < id)).collect_vec();
    way_nodes.iter().for_each(|&node| nodes[node].uses = nodes[node].uses.saturating_add(1));

    let (mut streets, mut links_of) = (Streets::default(), FxHashMap::default());
    for way in &ways {
        let first = streets.links.len() as u32;
        let pieces = way_nodes[way.nodes.clone()].split(|&node| nodes[node].degrees.is_none()).collect_vec();
        for piece in pieces.into_iter().filter(|piece| piece.len() > 1) {
            let is_end = |at: &usize| *at == 0 || at + 1 == piece.len() || nodes[piece[*at]].parts_links();
            for (start, end) in (0..piece.len()).filter(is_end).collect_vec().into_iter().tuple_windows() {
                add_link(&mut streets, &mut nodes, &piece[start..=end], way.usage, origin);
            }
        }
        links_of.insert(way.id, first..streets.links.len() as u32);
    }
    let junction_of = |id: i64| nodes[ids.binary_search(&id).ok()?].junction;
    streets.restrictions = signs.iter().flat_map(|sign| sign.restrictions(&streets, &links_of, junction_of)).collect();
    Ok(streets)
}

fn read_nodes(path: &Path, ids: &[i64], truck: Truck) -> Result<Vec<RoadNode>> {
    let mut nodes = vec![RoadNode::default(); ids.len()];
    pbf::for_each_block(path, |block| {
        block.for_each_node(
            |id| ids.binary_search(&id).ok(),
            |position, node| {
                nodes[position].degrees = Some(node.degrees);
                nodes[position].blocks = node.tags.blocks(truck);
            },
        );
    })?;
    Ok(nodes)
}

impl RoadNode {
    fn parts_links(&self) -> bool {
        self.uses > 1 || self.blocks
    }

    fn place(&self) -> Place {
        let [lat, lon] = self.degrees.unwrap_or_default().map(|value| f64::from(value) / 1e7);
        Place::Globe { lat, lon }
    }
}

fn add_link(streets: &mut Streets, nodes: &mut [RoadNode], shape: &[usize], usage: Usage, origin: Place) {
    let first = streets.waypoints.len() as u32;
    let (mut previous, mut km) = (nodes[shape[0]].place(), 0.0);
    for place in shape.iter().map(|&node| nodes[node].place()) {
        km += std::mem::replace(&mut previous, place).km_to(place);
        let point = place.seen_from(origin);
        streets.waypoints.push(Waypoint { at: [point.x as f32, point.y as f32], metres: (1000.0 * km) as f32 });
    }
    // At a barrier each link gets a junction of its own, and so is a dead end.
    let ends = [shape[0], shape[shape.len() - 1]].map(|node| {
        let RoadNode { junction, blocks, .. } = &mut nodes[node];
        junction.filter(|_| !*blocks).unwrap_or_else(|| {
            streets.junctions += 1;
            *junction.insert(streets.junctions - 1)
        })
    });
    streets.links.push(Link { ends, waypoints: first..streets.waypoints.len() as u32, usage });
}

impl Sign {
    fn of(relation: &Relation) -> Option<Self> {
        let is_compulsory = relation.tags.restriction()?.starts_with("only_");
        let mut sign = Self { is_compulsory, ..Self::default() };
        for &member in &relation.members {
            match member {
                ("from", Member::Way(id)) => sign.from.push(id),
                ("to", Member::Way(id)) => sign.to.push(id),
                ("via", Member::Way(id)) => sign.via_ways.push(id),
                ("via", Member::Node(id)) => sign.via_node = Some(id),
                _ => {}
            }
        }
        Some(sign)
    }

    /// One for each way of driving from `from` through the vias to where `to` begins.
    fn restrictions(
        &self,
        streets: &Streets,
        links_of: &FxHashMap<i64, Range<u32>>,
        junction_of: impl Fn(i64) -> Option<u32>,
    ) -> Vec<Restriction> {
        let runs = |way: &i64| links_of.get(way).cloned().into_iter().flatten().flat_map(|link| streets.runs_of(link));
        let follows = |approach: &[Run], run: Run| streets.head(approach[approach.len() - 1]) == streets.tail(run);
        let mut approaches = self.from.iter().flat_map(runs).map(|run| vec![run]).collect_vec();
        if self.via_ways.is_empty() {
            approaches.retain(|approach| Some(streets.head(approach[0])) == self.via_node.and_then(&junction_of));
        }
        for via in &self.via_ways {
            let mut growing = std::mem::take(&mut approaches);
            while let Some(approach) = growing.pop() {
                let is_new = |run: Run| approach.iter().all(|driven| driven.link() != run.link());
                for run in runs(via).filter(|&run| follows(&approach, run) && is_new(run)) {
                    let longer = [&approach[..], &[run]].concat();
                    approaches.push(longer.clone());
                    growing.push(longer);
                }
            }
        }
        let restriction = |approach: Vec<Run>| {
            let is_u_turn = self.via_ways.is_empty() && self.from == self.to && !self.is_compulsory;
            let is_meant = |run: Run| follows(&approach, run) && (!is_u_turn || run == approach[0].reversed());
            let exits = self.to.iter().flat_map(runs).filter(|&run| is_meant(run)).collect_vec();
            (!exits.is_empty()).then_some(Restriction { approach, exits, is_compulsory: self.is_compulsory })
        };
        approaches.into_iter().filter_map(restriction).collect()
    }
}
