//! What the map and the server have said about a day's places.

use std::collections::HashMap;
use std::sync::Arc;

use super::leg::{Leg, OFF_THE_MAP};
use super::map::{Anchor, Network};
use super::osrm;
use super::place_key::PlaceKey;
use crate::model::{Metres, Place, Point};

#[derive(Debug, Default)]
pub struct Survey {
    /// Places that are served from one point share their number.
    pub numbers: HashMap<PlaceKey, u32>,
    pub osrm: osrm::Table,
    pub network: Option<Arc<Network>>,
    pub anchors: Vec<Arc<Anchor>>,
    /// Why a source gave less than it should have.
    pub troubles: Vec<String>,
}

impl Survey {
    pub fn number(&self, place: Place) -> Option<u32> {
        self.numbers.get(&place.into()).copied()
    }

    fn anchor(&self, place: u32) -> Option<&Anchor> {
        self.anchors
            .get(place as usize)
            .map(Arc::as_ref)
            .filter(|anchor| anchor.gap() <= OFF_THE_MAP && anchor.obstacle.is_none())
    }

    /// Whether the map has a way there.
    pub fn reaches(&self, place: u32) -> bool {
        self.anchor(place).is_some()
    }

    pub fn obstacle(&self, place: u32) -> Option<&str> {
        self.anchors.get(place as usize)?.obstacle.as_deref()
    }

    pub fn leg(&self, from: u32, to: u32) -> Option<Leg> {
        let by_map = || self.network.as_ref()?.leg(self.anchor(from)?, self.anchor(to)?);
        self.osrm.leg(from as usize, to as usize).or_else(by_map)
    }

    pub fn course(&self, from: u32, to: u32) -> Option<Vec<Point>> {
        self.network.as_ref()?.course(self.anchor(from)?, self.anchor(to)?)
    }

    /// How far a place is from the nearest road of any source.
    pub fn gap(&self, place: u32) -> Option<Metres> {
        let by_map = self.anchors.get(place as usize).map(|anchor| anchor.gap());
        self.osrm.gaps.get(place as usize).copied().flatten().into_iter().chain(by_map).min()
    }
}
