//! What the renderers of a side job's result are given.

use serde_json::Value;

use crate::config::Output;
use crate::model::{Consignment, ShuttleSite};
use crate::side_jobs::linehaul::{Haul, Stacking};
use crate::side_jobs::shuttle::{Shuttled, Works};

pub struct JobHeader<'a> {
    pub file: &'a str,
    pub output: &'a Output,
    pub strategy: Value,
    pub seed: u64,
    pub warnings: Vec<String>,
}

pub struct HaulDocument<'a> {
    pub header: JobHeader<'a>,
    pub consignment: &'a Consignment,
    pub haul: Haul,
    pub stacking: Stacking,
}

pub struct ShuttleDocument<'a> {
    pub header: JobHeader<'a>,
    pub sites: &'a [ShuttleSite],
    pub works: Works,
    pub shuttled: Shuttled,
}

impl HaulDocument<'_> {
    /// By pallet, from 1.
    pub(super) fn slots(&self) -> Vec<usize> {
        let (floor, mut slots) = (self.stacking.floor(self.haul.container), vec![0; self.stacking.rows.len()]);
        floor.iter().flat_map(|row| row.iter().zip(1..)).for_each(|(&pallet, slot)| slots[pallet] = slot);
        slots
    }
}
