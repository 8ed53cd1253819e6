//! A map file made ready for quick answers.

use anyhow::{Context, Result, ensure};
use serde::{Deserialize, Serialize};
use std::path::PathBuf;

use super::contract::contract;
use super::hierarchy::Hierarchy;
use super::streets::{KerbIndex, Streets};
use super::tags::Truck;
use super::turns::Graph;
use crate::model::{Place, Point};
use crate::travel::leg::OFF_THE_MAP;

#[derive(Clone, Debug, PartialEq)]
pub struct MapSource {
    pub path: PathBuf,
    pub truck: Truck,
    pub depot: Place,
    /// The folder for prepared networks.
    pub cache: Option<PathBuf>,
}

#[derive(Debug, Serialize, Deserialize)]
pub(super) struct Prepared {
    /// Only links that are connected to the depot have doors.
    pub(super) streets: Streets,
    pub(super) graph: Graph,
    pub(super) hierarchy: Hierarchy,
}

impl Prepared {
    pub(super) fn from(source: &MapSource) -> Result<Self> {
        let mut streets = super::extract::read(&source.path, source.truck, source.depot)?;
        ensure!(!streets.links.is_empty(), "it has no road for this truck");
        let mut graph = Graph::of(&streets);
        let kerbs = KerbIndex::new(&streets, OFF_THE_MAP);
        let near_depot = kerbs.around(Point::default());
        let mainland = graph.keep_mainland(near_depot.flat_map(|kerb| streets.runs_of(kerb.link)));
        mainland.with_context(|| format!("it has no connected road within {} km of the depot", OFF_THE_MAP.km()))?;
        let mut connected = vec![false; streets.links.len()];
        graph.passages.iter().for_each(|passage| connected[passage.run.link()] = true);
        streets.links.iter_mut().zip(connected).for_each(|(link, connected)| link.usage.has_doors &= connected);
        Ok(Self { hierarchy: contract(&streets, &graph), streets, graph })
    }
}
