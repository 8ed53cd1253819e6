//! Legs that the depot has measured.

use std::collections::{BTreeMap, HashMap};

use rustc_hash::FxHashMap;

use super::leg::Leg;
use crate::model::{Metres, Seconds};

type Ends = (u32, u32);

/// By customer.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Matrix {
    numbers: HashMap<String, u32>,
    legs: FxHashMap<Ends, Leg>,
    /// Those that hold for one type of vehicle only, by its name in small letters.
    by_type: BTreeMap<String, FxHashMap<Ends, Leg>>,
    /// Of legs whose distance must come from the next source.
    times: FxHashMap<Ends, Seconds>,
}

impl Matrix {
    /// Returns the leg that this one replaces.
    pub fn insert(&mut self, from: &str, to: &str, leg: Leg) -> Option<Leg> {
        let ends = (self.number(from), self.number(to));
        self.legs.insert(ends, leg)
    }

    /// The same, for one type of vehicle.
    pub fn insert_for(&mut self, type_name: &str, from: &str, to: &str, leg: Leg) -> Option<Leg> {
        let ends = (self.number(from), self.number(to));
        self.by_type.entry(type_name.to_lowercase()).or_default().insert(ends, leg)
    }

    /// Adds a leg unless it has that one.
    pub fn fill(&mut self, from: &str, to: &str, distance: Option<Metres>, time: Seconds) {
        let ends = (self.number(from), self.number(to));
        match distance {
            _ if self.legs.contains_key(&ends) => {}
            Some(distance) => _ = self.legs.insert(ends, Leg { distance, time }),
            None => _ = self.times.insert(ends, time),
        }
    }

    #[cfg(test)]
    pub fn leg_by_name(&self, type_name: &str, from: &str, to: &str) -> Option<Leg> {
        self.leg(Some(&type_name.to_lowercase()), (self.number_of(from)?, self.number_of(to)?))
    }

    pub(super) fn number_of(&self, name: &str) -> Option<u32> {
        self.numbers.get(name).copied()
    }

    /// `type_name` is in small letters.
    pub(super) fn leg(&self, type_name: Option<&str>, ends: Ends) -> Option<Leg> {
        let own = type_name.and_then(|name| self.by_type.get(name)?.get(&ends));
        own.or_else(|| self.legs.get(&ends)).copied()
    }

    pub(super) fn time(&self, ends: Ends) -> Option<Seconds> {
        self.times.get(&ends).copied()
    }

    /// In small letters.
    pub(super) fn types(&self) -> impl Iterator<Item = &String> + Clone {
        self.by_type.keys()
    }

    /// With every leg holding for all vehicles. `None` if two then differ, which shows that the types are meant.
    pub(super) fn without_types(&self) -> Option<Self> {
        let mut plain = Self { by_type: BTreeMap::new(), ..self.clone() };
        let mut legs = self.by_type.values().flatten();
        legs.all(|(&ends, &leg)| plain.legs.insert(ends, leg).is_none_or(|other| other == leg)).then_some(plain)
    }

    fn number(&mut self, name: &str) -> u32 {
        self.number_of(name).unwrap_or_else(|| {
            let next = self.numbers.len() as u32;
            self.numbers.insert(name.to_owned(), next);
            next
        })
    }
}
