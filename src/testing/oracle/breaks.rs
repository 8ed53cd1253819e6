//! Every way to take a duty's breaks.

use itertools::Itertools;

use super::GRID;
use super::roads::{At, Roads};
use crate::model::{BreakRule, Seconds};

/// When in the course of one visit a break is taken.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Moment {
    AfterLoading,
    /// After so much of the leg, on an empty road.
    OnTheWay(Seconds),
    OnArrival,
    Afterwards,
}

/// A place for a break, with the least work and driving up to it.
#[derive(Clone, Copy)]
pub struct Rest {
    pub visit: usize,
    pub moment: Moment,
    busy: Seconds,
    driving: Seconds,
}

impl Roads<'_> {
    /// Those with `count` breaks, unless a stretch is too long even without waiting or congestion.
    pub fn ways_to_rest(&self, visits: &[Option<usize>], count: usize) -> Vec<Vec<Rest>> {
        let Some(rule) = self.vehicle.spec.break_rule else { return vec![Vec::new()] };
        let mut places = self.places_to_rest(visits, rule);
        let end = places.pop().unwrap();
        let is_short = |from: Option<&Rest>, to: &Rest| {
            let (busy, driving) = from.map_or(Default::default(), |from| (from.busy, from.driving));
            to.busy - busy <= rule.after && to.driving - driving <= rule.after_driving
        };
        let longer = |way: Vec<Rest>| {
            let is_next =
                |next: &&Rest| way.last().is_none_or(|last| last.busy < next.busy) && is_short(way.last(), next);
            places.iter().filter(is_next).map(|&next| [&way[..], &[next]].concat()).collect_vec()
        };
        let ways = (0..count).fold(vec![Vec::new()], |ways, _| ways.into_iter().flat_map(longer).collect());
        ways.into_iter().filter(|way| is_short(way.last(), &end)).collect()
    }

    /// The last is the end of the duty.
    fn places_to_rest(&self, visits: &[Option<usize>], rule: BreakRule) -> Vec<Rest> {
        let (mut here, mut load_time) = self.first_loading();
        let mut driving = self.leg(At::Start, here).time;
        let (mut places, mut work) = (Vec::new(), Seconds::ZERO);
        for visit in 0..visits.len() {
            let mut add = |moment, work, driving| places.push(Rest { visit, moment, busy: work + driving, driving });
            if !matches!(here, At::Stop(_)) {
                work += std::mem::replace(&mut load_time, self.load_time);
                add(Moment::AfterLoading, work, driving);
            }
            let next = Self::place(visits, visit);
            let leg = self.leg(here, next).time;
            for part in (1..leg.0 / GRID.0).map(|steps| Seconds(steps * GRID.0)).filter(|_| rule.limits_driving()) {
                add(Moment::OnTheWay(part), work, driving + part);
            }
            (here, driving) = (next, driving + leg);
            if let At::Stop(stop) = next {
                add(Moment::OnArrival, work, driving);
                work += self.stops[stop].service;
            }
            add(Moment::Afterwards, work, driving);
        }
        places
    }
}
