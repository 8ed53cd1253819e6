//! Rush hours. A vehicle changes speed at each boundary, mid-leg, so leaving later never arrives earlier.

use itertools::Itertools;

use crate::model::{Seconds, Window};

/// Keeps floating-point dust from rounding a whole second the wrong way.
const DUST: f64 = 1e-6;

/// So many spans of two to this power seconds cover three days.
const SPANS: usize = 512;
const SPAN_BITS: u32 = 9;

/// One `[[travel.congestion]]` rule.
#[derive(Clone, Debug, PartialEq)]
pub struct Rush {
    pub during: Window,
    pub speed_factor: f64,
    pub zone: Option<String>,
    pub direction: Option<Direction>,
}

/// Which of a zone's legs a rule holds for: those that end there, or those that start there.
#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Direction {
    In,
    Out,
}

impl Rush {
    /// For a leg between zones of these names, in small letters.
    fn holds(&self, from: &str, to: &str) -> bool {
        self.zone.as_ref().map(|zone| zone.to_lowercase()).is_none_or(|zone| match self.direction {
            Some(Direction::In) => zone == to,
            Some(Direction::Out) => zone == from,
            None => zone == from || zone == to,
        })
    }
}

/// A zone that some rule names. The default is everywhere else.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Zone(usize);

/// The speeds of the day, for legs between each pair of zones.
#[derive(Clone, Debug)]
pub struct Congestion {
    zones: Vec<String>,
    profiles: Vec<Profile>,
    /// Of any zone.
    rush_hours: Vec<Window>,
}

impl Congestion {
    pub fn new(rushes: &[Rush]) -> Self {
        let named = rushes.iter().filter_map(|rush| Some(rush.zone.as_ref()?.to_lowercase()));
        let zones: Vec<String> = [String::new()].into_iter().chain(named).unique().collect();
        let profile = |(from, to): (&String, &String)| {
            Profile::new(&rushes.iter().filter(|rush| rush.holds(from, to)).collect_vec())
        };
        let rush_hours = Window::merged(rushes.iter().map(|rush| rush.during).collect());
        Self { rush_hours, profiles: zones.iter().cartesian_product(&zones).map(profile).collect(), zones }
    }

    /// Whether the speed ever changes on legs to and from `zone`.
    pub fn touches(&self, zone: Zone) -> bool {
        self.between(zone, zone).periods.len() > 1
    }

    /// Whether every road has its usual speed throughout `hours`.
    #[inline]
    pub fn is_clear_during(&self, hours: Window) -> bool {
        self.rush_hours.iter().all(|rush| rush.closes <= hours.opens || hours.closes <= rush.opens)
    }

    pub fn zone(&self, name: &str) -> Zone {
        let name = name.to_lowercase();
        Zone(self.zones.iter().position(|zone| *zone == name).unwrap_or_default())
    }

    #[inline]
    pub fn between(&self, from: Zone, to: Zone) -> &Profile {
        &self.profiles[from.0 * self.zones.len() + to.0]
    }
}

/// Periods of constant speed that cover all time.
#[derive(Clone, Debug)]
pub struct Profile {
    periods: Vec<Period>,
    /// The least of any period.
    least_pace: f64,
    /// For each span of time, the period that it begins in. Looking that up is much of a walk.
    by_span: Box<[u16; SPANS]>,
}

#[derive(Clone, Copy, Debug)]
struct Period {
    from: Seconds,
    until: Seconds,
    speed: f64,
    /// One over `speed`, to spare the search a division.
    pace: f64,
    is_clear: bool,
}

impl Profile {
    fn new(rushes: &[&Rush]) -> Self {
        let for_ever = [Seconds(i64::MIN / 2), Seconds(i64::MAX / 2)];
        let changes = rushes.iter().flat_map(|rush| [rush.during.opens, rush.during.closes]);
        let period = |(from, until)| {
            let applying = rushes.iter().filter(|rush| (rush.during.opens..rush.during.closes).contains(&from));
            let speed = applying.map(|rush| rush.speed_factor).reduce(f64::min).unwrap_or(1.0);
            Period { from, until, speed, pace: 1.0 / speed, is_clear: speed == 1.0 }
        };
        let periods = changes.chain(for_ever).sorted().dedup().tuple_windows().map(period).collect_vec();
        let first_of =
            |span: usize| periods.partition_point(|period| span > 0 && period.until.0 <= (span as i64) << SPAN_BITS);
        let by_span = Box::new(std::array::from_fn(|span| first_of(span).try_into().unwrap_or(u16::MAX)));
        Self { by_span, least_pace: periods.iter().map(|period| period.pace).fold(1.0, f64::min), periods }
    }

    /// The least that a leg can take at any time of day.
    #[inline]
    pub fn quickest(&self, clear: Seconds) -> Seconds {
        Seconds((clear.0 as f64 * self.least_pace) as i64)
    }

    /// Which period of constant speed `time` lies in.
    #[inline]
    fn period_at(&self, time: Seconds) -> usize {
        let mut at = usize::from(self.by_span[(time.0 >> SPAN_BITS).clamp(0, SPANS as i64 - 1) as usize]);
        while self.periods[at].until <= time {
            at += 1;
        }
        at
    }

    /// When a leg that takes `clear` on an empty road ends, rounded up.
    #[inline]
    pub fn arrival(&self, leaves: Seconds, clear: Seconds) -> Seconds {
        if self.periods.len() == 1 {
            return leaves + clear;
        }
        let first = self.period_at(leaves);
        if self.periods[first].is_clear && leaves + clear <= self.periods[first].until {
            return leaves + clear;
        }
        let (mut now, mut left) = (leaves, clear.0 as f64);
        for period in &self.periods[first..] {
            let arrives = now + Seconds((left * period.pace + (1.0 - DUST)) as i64);
            if arrives <= period.until {
                return arrives;
            }
            left -= (period.until - now).0 as f64 * period.speed;
            now = period.until;
        }
        now
    }

    /// How far a vehicle gets in `time`, as a time on an empty road, rounded down.
    pub fn covered(&self, leaves: Seconds, time: Seconds) -> Seconds {
        let within =
            |period: &Period| period.until.min(leaves + time).beyond(period.from.max(leaves)).0 as f64 * period.speed;
        Seconds((self.periods.iter().map(within).sum::<f64>() + DUST) as i64)
    }

    /// For a leg that is driven from `leaves` to `arrives`: the last moment to leave and still arrive by
    /// `arrive_by`, with neither end past its next change of speed.
    pub fn last_steady_departure(
        &self,
        leaves: Seconds,
        clear: Seconds,
        arrives: Seconds,
        arrive_by: Seconds,
    ) -> Seconds {
        if clear == Seconds::ZERO {
            return arrive_by;
        }
        let next_change = |time| self.periods[self.period_at(time)].until;
        self.latest_departure(arrive_by.min(next_change(arrives)), clear).min(next_change(leaves))
    }

    /// The last moment to leave and still arrive by `arrives`.
    #[inline]
    pub fn latest_departure(&self, arrives: Seconds, clear: Seconds) -> Seconds {
        if self.periods.len() == 1 {
            return arrives - clear;
        }
        let last = self.period_at(arrives);
        if self.periods[last].is_clear && arrives - clear >= self.periods[last].from {
            return arrives - clear;
        }
        let (mut now, mut left) = (arrives, clear.0 as f64);
        for period in self.periods[..=last].iter().rev() {
            let leaves = now - Seconds((left * period.pace + (1.0 - DUST)) as i64);
            if leaves >= period.from {
                return leaves;
            }
            left -= (now - period.from).0 as f64 * period.speed;
            now = period.from;
        }
        now
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn at(clock: &str) -> Seconds {
        Seconds::from_clock(clock).unwrap()
    }

    fn town() -> Congestion {
        let rush = |from, to, speed_factor, zone: Option<&str>| Rush {
            during: Window { opens: at(from), closes: at(to) },
            speed_factor,
            zone: zone.map(String::from),
            direction: None,
        };
        Congestion::new(&[rush("07:00", "09:00", 0.5, None), rush("08:00", "10:00", 0.3, Some("Centre"))])
    }

    #[test]
    fn speed_changes_mid_leg_and_the_slowest_rule_counts() {
        let town = town();
        let outskirts = town.between(Zone::default(), town.zone("harbour"));
        assert_eq!(outskirts.arrival(at("06:50"), at("00:30")), at("07:30") + at("00:10"));
        assert_eq!(outskirts.arrival(at("08:40"), at("00:30")), at("09:20"));
        let into_centre = town.between(Zone::default(), town.zone("centre"));
        assert_eq!(into_centre.arrival(at("08:00"), at("00:30")), at("09:40"));
    }

    #[test]
    fn leaving_later_never_arrives_earlier_and_the_latest_departure_is_exact() {
        let town = town();
        let road = town.between(town.zone("centre"), Zone::default());
        for clear in [Seconds(1), Seconds(777), Seconds(9000)] {
            for time in (at("06:00").0..at("12:00").0).map(Seconds) {
                assert!(road.arrival(time, clear) <= road.arrival(time + Seconds(1), clear));
                let leaves = road.latest_departure(time, clear);
                assert!(road.arrival(leaves, clear) <= time && time < road.arrival(leaves + Seconds(1), clear));
            }
        }
    }
}
