//! Asking the map and the server about a day's places.
//!
//! Both work on threads of their own, and whoever asks waits only as long as it can afford. What they
//! finish later is kept for the next draft.

use std::collections::hash_map::{Entry, HashMap};
use std::sync::atomic::{AtomicBool, Ordering::SeqCst};
use std::sync::{Arc, Mutex, OnceLock};
use std::time::{Duration, SystemTime};

use itertools::Itertools;

use super::inquiry::Inquiry;
use super::map::{Addresses, Anchor, Drawing, MapSource, Network, StreetPlan, Truck, Viewport};
use super::osrm;
use super::place_key::PlaceKey;
use super::sizes::MOST_SIZES;
use super::survey::Survey;
use crate::model::{Metres, Place, Point, without_password};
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
    osrm: Option<Arc<Inquiry>>,
    preparing: OnceLock<()>,
    addresses: OnceLock<Result<Addresses, String>>,
    network: OnceLock<Result<Arc<Network>, String>>,
    anchors: Mutex<HashMap<PlaceKey, Arc<Anchor>>>,
    /// Something has become known that a survey had to do without.
    news: AtomicBool,
    missed_the_map: AtomicBool,
    /// The same map for other sizes of truck, the last asked for at the end.
    other_sizes: Mutex<Vec<Arc<RoadProvider>>>,
    /// Held while a map is prepared for any size, as two at once may need more memory than there is.
    turn: Arc<Mutex<()>>,
}

/// Says whether there is still time to wait.
pub type Patience<'a> = &'a dyn Fn() -> bool;

impl RoadProvider {
    pub fn new(sources: Sources) -> Self {
        let map_changed = sources.map.as_ref().and_then(|map| map.path.metadata().ok()?.modified().ok());
        Self { osrm: sources.osrm.as_deref().map(Inquiry::new), map_changed, sources, ..Self::default() }
    }

    pub fn has_sources(&self) -> bool {
        self.sources != Sources::default()
    }

    /// The size that the map is prepared for, if there is a map.
    pub(super) fn truck(&self) -> Option<Truck> {
        self.sources.map.as_ref().map(|map| map.truck)
    }

    /// With the same server, and the map for another size, which it begins to prepare.
    pub(super) fn for_size(&self, truck: Truck) -> Arc<Self> {
        let mut others = lock(&self.other_sizes);
        let known = others.iter().position(|other| other.truck() == Some(truck)).map(|at| others.remove(at));
        let provider = known.unwrap_or_else(|| {
            let resized =
                |map: MapSource| MapSource { truck, cache: map.cache.map(|folder| folder.join(truck.label())), ..map };
            Arc::new(Self {
                sources: Sources { map: self.sources.map.clone().map(resized), ..self.sources.clone() },
                osrm: self.osrm.clone(),
                // Only the usual size is asked for addresses, so these are not kept twice.
                addresses: OnceLock::from(Ok(Addresses::default())),
                turn: Arc::clone(&self.turn),
                ..Self::default()
            })
        });
        others.push(Arc::clone(&provider));
        // Two open days may each have a fleet of their own.
        if others.len() > 2 * MOST_SIZES {
            others.remove(0);
        }
        provider.prepare();
        provider
    }

    /// Whether what this one knows holds for `other` too.
    pub fn can_stand_in_for(&self, other: &Self) -> bool {
        (&self.sources, self.map_changed) == (&other.sources, other.map_changed) && self.map_failure().is_none()
    }

    /// Whether a survey would now come out better than the last did.
    pub fn take_news(&self) -> bool {
        let map_has_come = matches!(self.network.get(), Some(Ok(_))) && self.missed_the_map.swap(false, SeqCst);
        let of_others = lock(&self.other_sizes).iter().filter(|other| other.take_news()).count() > 0;
        self.news.swap(false, SeqCst)
            | map_has_come
            | of_others
            | self.osrm.as_ref().is_some_and(|server| server.take_news())
    }

    /// The server may have a new map.
    pub fn forget_legs(&self) {
        self.osrm.iter().for_each(|server| server.forget());
    }

    /// Each source that is out of order, and what is wrong with it.
    pub fn failures(&self) -> Vec<(String, String)> {
        let server = self.osrm.as_ref().and_then(|server| server.lasting_failure());
        self.map_name().zip(self.map_failure()).into_iter().chain(self.server_name().zip(server)).collect()
    }

    /// For any size.
    fn map_failure(&self) -> Option<String> {
        let own = self.network.get().and_then(|opened| opened.as_ref().err().cloned());
        own.or_else(|| lock(&self.other_sizes).iter().find_map(|other| other.map_failure()))
    }

    fn map_name(&self) -> Option<String> {
        self.sources.map.as_ref().map(|map| format!("the map {}", map.path.display()))
    }

    fn server_name(&self) -> Option<String> {
        self.sources.osrm.as_ref().map(|url| format!("the OSRM server at {}", without_password(url)))
    }

    /// Starts to load or prepare the map, unless that has begun.
    pub fn prepare(self: &Arc<Self>) {
        if let Some(source) = self.sources.map.clone().filter(|_| self.preparing.set(()).is_ok()) {
            let provider = Arc::clone(self);
            std::thread::spawn(move || {
                let _turn = lock(&provider.turn);
                let open = || Network::open(&source, |addresses| drop(provider.addresses.set(Ok(addresses))));
                let opened = match std::panic::catch_unwind(std::panic::AssertUnwindSafe(open)) {
                    Ok(opened) => opened.map(Arc::new).map_err(|error| format!("{error:#}")),
                    Err(_) => Err("it is damaged".to_owned()),
                };
                provider.addresses.get_or_init(|| Err(opened.as_ref().err().cloned().unwrap_or_default()));
                provider.network.get_or_init(|| opened);
            });
        }
    }

    /// Waits until the map has been read. `None` if there is none.
    pub fn addresses(self: &Arc<Self>) -> Option<Result<&Addresses, String>> {
        let name = self.map_name()?;
        self.prepare();
        Some(self.addresses.wait().as_ref().map_err(|cause| format!("{name} cannot be used: {cause}")))
    }

    /// `None` unless there is a map, and it is prepared.
    pub fn drawing(&self, view: Viewport) -> Option<Drawing<'_>> {
        Some(self.network.get()?.as_ref().ok()?.drawing(self.addresses.get()?.as_ref().ok()?, view))
    }

    /// The same.
    pub fn streets_around(&self, points: impl Iterator<Item = Point>) -> Option<StreetPlan> {
        Some(self.network.get()?.as_ref().ok()?.streets_around(points))
    }

    /// Each place comes with the point that it is served from.
    pub fn survey(self: &Arc<Self>, places: impl Iterator<Item = (Place, Place)>, patience: Patience) -> Survey {
        let places = places.filter(|(place, _)| self.has_sources() && matches!(place, Place::Globe { .. }));
        let places = places.unique_by(|&(place, _)| PlaceKey::from(place)).collect_vec();
        let doors = places.iter().map(|&(_, door)| door).unique_by(|&door| PlaceKey::from(door)).collect_vec();
        let numbers: HashMap<PlaceKey, u32> = doors.iter().map(|&door| door.into()).zip(0..).collect();
        let numbers = places.iter().map(|&(place, door)| (place.into(), numbers[&door.into()])).collect();
        let mut survey = Survey { numbers, ..Survey::default() };
        self.prepare();
        let by_server = self.server_name().zip(self.ask_osrm(&doors, &mut survey, patience).err());
        let by_map = self.map_name().and_then(|name| Some((name, self.ask_map(&doors, &mut survey, patience).err()?)));
        survey.troubles = by_server
            .into_iter()
            .chain(by_map)
            .map(|(name, trouble)| format!("{name} did not give every leg: {trouble}"))
            .collect();
        survey
    }

    fn ask_osrm(&self, places: &[Place], survey: &mut Survey, patience: Patience) -> Result<(), String> {
        let Some(server) = &self.osrm else { return Ok(()) };
        if places.len() > osrm::MOST_PLACES {
            return Err(format!("it is asked about at most {} places; a map has no such limit", osrm::MOST_PLACES));
        }
        let outcome = server.ask(places, patience);
        survey.osrm = server.table(places);
        outcome
    }

    fn ask_map(&self, places: &[Place], survey: &mut Survey, patience: Patience) -> Result<(), String> {
        while self.network.get().is_none() && patience() {
            std::thread::sleep(Duration::from_millis(2));
        }
        let Some(opened) = self.network.get() else {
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
        let is_beyond = |reach: &Metres| places.iter().any(|place| place.km_to(places[0]) > reach.km());
        match network.shortened_reach().filter(is_beyond) {
            Some(reach) => Err(format!("it is so large that it is only read within {} km of the depot", reach.km())),
            None => Ok(()),
        }
    }
}
