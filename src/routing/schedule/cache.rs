//! The best choices for routes that were met before. A search comes back to the same duties again and again.

use std::hash::BuildHasher;
use std::sync::Mutex;

use rustc_hash::{FxBuildHasher, FxHashMap};

use super::choices::Choices;
use crate::routing::params::TIMETABLES_CACHED;
use crate::routing::problem::class::ClassId;
use crate::routing::problem::node::Node;
use crate::threads::lock;

/// Shared by all threads that work on one problem. It is keyed by a hash, so that a lookup need not copy the route.
#[derive(Debug, Default)]
pub struct TimetableCache(Mutex<FxHashMap<u64, Entry>>);

#[derive(Debug)]
struct Entry {
    class: ClassId,
    nodes: Vec<Node>,
    choices: Choices,
}

impl TimetableCache {
    pub fn get(&self, class: ClassId, nodes: &[Node]) -> Option<Choices> {
        let known = lock(&self.0);
        let entry = known.get(&FxBuildHasher.hash_one((class, nodes)))?;
        (entry.class == class && entry.nodes == nodes).then(|| entry.choices.clone())
    }

    pub fn insert(&self, class: ClassId, nodes: &[Node], choices: Choices) {
        let mut known = lock(&self.0);
        if known.len() >= TIMETABLES_CACHED {
            known.clear();
        }
        known.insert(FxBuildHasher.hash_one((class, nodes)), Entry { class, nodes: nodes.to_vec(), choices });
    }
}
