//! Asking the map and the server about a day's places.
//!
//! Both work on threads of their own, and whoever asks waits only as long as it can afford. What they
//! finish later is kept for the next draft.

use std::collections::hash_map::{Entry, HashMap};
use std::sync::atomic::{AtomicBool, Ordering::SeqCst};
use std::sync::{Arc, Mutex, Once, OnceLock};
use std::time::{Duration, SystemTime};

use itertools::Itertools;

use super::leg::{Leg, OFF_THE_MAP};
use super::map::{Anchor, MapSource, Network};
use super::osrm::{self, Osrm};
use super::place_key::PlaceKey;
use crate::model::{Metres, Place, Point};
use crate::threads::lock;

/// Anchors are forgotten beyond this many.
const MOST_ANCHORS: usize = 30_000;
/// So many places take only moments to find, and are found however late it is.
const ALWAYS_ANCHORED: usize = 1000;

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Sources {
    pub osrm: Option<String>,
    pub map: Option<MapSource>,
}

#[derive(Debug, Default)]
pub struct RoadProvider {
    sources: Sources,
    map_changed: Option<SystemTime>,
    osrm: Option<Osrm>,
    preparing: OnceLock<()>,
    network: OnceLock<Result<Arc<Network>, String>>,
    anchors: Mutex<HashMap<PlaceKey, Arc<Anchor>>>,
    /// Something has become known that a survey had to do without.
    news: AtomicBool,
    missed_the_map: AtomicBool,
}

/// What was learnt about some places, which it numbers.
#[derive(Debug, Default)]
pub struct Survey {
    numbers: HashMap<PlaceKey, u32>,
    osrm: osrm::Table,
    network: Option<Arc<Network>>,
    anchors: Vec<Arc<Anchor>>,
    /// Why a source gave less than it should have.
    pub troubles: Vec<String>,
}

/// Says whether there is still time to wait.
pub type Patience<'a> = &'a dyn Fn() -> bool;

impl RoadProvider {
    pub fn new(sources: Sources) -> Self {
        let map_changed = sources.map.as_ref().and_then(|map| map.path.metadata().ok()?.modified().ok());
        Self { osrm: sources.osrm.as_deref().map(Osrm::new), map_changed, sources, ..Self::default() }
    }

    pub fn has_sources(&self) -> bool {
        self.sources != Sources::default()
    }

    /// Whether what this one knows holds for `other` too.
    pub fn can_stand_in_for(&self, other: &Self) -> bool {
        let has_failed = matches!(self.network.get(), Some(Err(_)));
        (&self.sources, self.map_changed) == (&other.sources, other.map_changed) && !has_failed
    }

    /// Whether a survey would now come out better than the last did.
    pub fn take_news(&self) -> bool {
        let map_has_come = matches!(self.network.get(), Some(Ok(_))) && self.missed_the_map.swap(false, SeqCst);
        self.news.swap(false, SeqCst) || map_has_come
    }

    /// Starts to load or prepare the map, unless that has begun.
    pub fn prepare(self: &Arc<Self>) {
        if let Some(source) = self.sources.map.clone().filter(|_| self.preparing.set(()).is_ok()) {
            let provider = Arc::clone(self);
            std::thread::spawn(move || {
                // The file's parser is not ours.
                let opened = std::panic::catch_unwind(|| Network::open(&source).map_err(|error| format!("{error:#}")));
                provider
                    .network
                    .get_or_init(|| opened.unwrap_or_else(|_| Err("it is damaged".to_owned())).map(Arc::new));
            });
        }
    }

    pub fn survey(self: &Arc<Self>, places: impl Iterator<Item = Place>, patience: Patience) -> Survey {
        let on_globe = places.filter(|place| self.has_sources() && matches!(place, Place::Globe { .. }));
        let places = on_globe.unique_by(|&place| PlaceKey::from(place)).collect_vec();
        let mut survey =
            Survey { numbers: places.iter().map(|&place| place.into()).zip(0..).collect(), ..Survey::default() };
        self.prepare();
        if let (Some(url), Err(trouble)) = (&self.sources.osrm, self.ask_osrm(&places, &mut survey, patience)) {
            survey.troubles.push(format!("the OSRM server at {url} did not give every leg: {trouble}"));
        }
        if let Some(map) = &self.sources.map
            && let Err(trouble) = self.ask_map(&places, &mut survey, patience)
        {
            survey.troubles.push(format!("the map {} did not give every leg: {trouble}", map.path.display()));
        }
        survey
    }

    fn ask_osrm(self: &Arc<Self>, places: &[Place], survey: &mut Survey, patience: Patience) -> Result<(), String> {
        let Some(server) = &self.osrm else { return Ok(()) };
        if places.len() > osrm::MOST_PLACES {
            return Err(format!("it is asked about at most {} places; a map has no such limit", osrm::MOST_PLACES));
        }
        survey.osrm = server.table(places);
        if survey.osrm.is_complete() {
            return Ok(());
        }
        let (outcome, given_up) = (Arc::new(OnceLock::new()), Arc::new(Once::new()));
        let task = (Arc::clone(self), places.to_vec(), Arc::clone(&outcome), Arc::clone(&given_up));
        std::thread::spawn(move || {
            let (provider, places, outcome, given_up) = task;
            let fetched = provider.osrm.iter().try_for_each(|server| server.fetch(&places));
            if outcome.get_or_init(|| fetched.map_err(|error| format!("{error:#}"))).is_ok() && given_up.is_completed()
            {
                provider.news.store(true, SeqCst);
            }
        });
        let result = wait_for(&outcome, patience).cloned().unwrap_or_else(|| {
            given_up.call_once(|| ());
            Err("it has not finished answering".to_owned())
        });
        survey.osrm = server.table(places);
        result
    }

    fn ask_map(&self, places: &[Place], survey: &mut Survey, patience: Patience) -> Result<(), String> {
        let Some(opened) = wait_for(&self.network, patience) else {
            self.missed_the_map.store(true, SeqCst);
            return Err(
                "it is still being prepared, which `drayman run` and `drayman matrix` see to the end".to_owned()
            );
        };
        let (network, mut known) = (survey.network.insert(opened.clone()?), lock(&self.anchors));
        if known.len() > MOST_ANCHORS {
            known.clear();
        }
        for (count, &place) in places.iter().enumerate() {
            let anchor = match known.entry(place.into()) {
                Entry::Occupied(anchor) => anchor.into_mut(),
                Entry::Vacant(_) if count > ALWAYS_ANCHORED && !patience() => {
                    self.news.store(true, SeqCst);
                    return Err("there was no time to find every place on it".to_owned());
                }
                Entry::Vacant(room) => room.insert(Arc::new(network.anchor(place).ok_or("it has no road to stop at")?)),
            };
            survey.anchors.push(Arc::clone(anchor));
        }
        Ok(())
    }
}

impl Survey {
    pub fn number(&self, place: Place) -> Option<u32> {
        self.numbers.get(&place.into()).copied()
    }

    fn anchor(&self, place: u32) -> Option<&Anchor> {
        self.anchors.get(place as usize).map(Arc::as_ref).filter(|anchor| anchor.gap() <= OFF_THE_MAP)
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

fn wait_for<'a, T>(outcome: &'a OnceLock<T>, patience: Patience) -> Option<&'a T> {
    while outcome.get().is_none() && patience() {
        std::thread::sleep(Duration::from_millis(2));
    }
    outcome.get()
}
