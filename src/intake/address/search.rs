//! The place that an address comes to, or why there is none.

use itertools::Itertools;

use super::course::km_between;
use super::gazetteer::{Gazetteer, Street};
use super::localities::{Area, Fit, district_of, square_of};
use super::number::HouseNumber;
use super::reading::Reading;
use super::stretch::{Door, Stretch};
use crate::model::{Found, Place, Point, Precision, Suggestion, some_of};
use crate::travel::Degrees;

/// A street or a postcode places an address only if that is then within this distance.
const ROUGHLY_KM: f64 = 0.5;
/// Points with one number that are further apart than this are different houses.
const ONE_HOUSE_KM: f64 = 0.4;
/// A house that is further than this from its street is reached some other way.
const LONGEST_DRIVE_KM: f64 = 0.2;
/// A number beyond the known ones is put at the nearest, if it is no more than this many away.
const MOST_NUMBERS_BEYOND: u32 = 12;
const MOST_SUGGESTIONS: usize = 12;

pub type Located = Result<(Place, Found), NotFound>;

#[derive(Debug, thiserror::Error)]
#[error("{cause}")]
pub struct NotFound {
    /// Worded to follow the address.
    pub cause: String,
    pub candidates: Vec<Suggestion>,
}

impl NotFound {
    pub fn because(cause: impl Into<String>) -> Self {
        Self { cause: cause.into(), candidates: Vec::new() }
    }
}

#[derive(Clone, Copy)]
struct Candidate<'a> {
    street: &'a Street,
    stretch: &'a Stretch,
}

struct Spot<'a> {
    precision: Precision,
    at: Point,
    /// The house itself, or one beside it.
    door: Option<&'a Door>,
}

struct Search<'a> {
    gazetteer: &'a Gazetteer,
    reading: Reading,
}

impl Gazetteer {
    pub fn locate(&self, address: &str) -> Located {
        Search { gazetteer: self, reading: self.read(address) }.run()
    }
}

impl<'a> Search<'a> {
    fn run(&self) -> Located {
        let streets = self.reading.streets.iter().map(|&street| &self.gazetteer.streets[street]);
        let all = streets
            .flat_map(|street| street.stretches().iter().map(move |stretch| Candidate { street, stretch }))
            .collect_vec();
        if self.reading.is_a_post_box {
            return Err(NotFound::because("is a post office box, which has no place"));
        } else if all.is_empty() {
            let unknown = || NotFound::because("has no street that the map or the address list knows");
            return self.by_postcode().ok_or_else(unknown);
        }
        let rated =
            all.iter().map(|&candidate| (self.fit_of(candidate.stretch), candidate)).max_set_by_key(|rated| rated.0);
        if rated[0].0 == Fit::Against {
            return Err(
                self.offering("has a postcode or town that does not go with its street, which is known as", &all)
            );
        }
        let fitting = rated.into_iter().map(|(_, candidate)| candidate).collect_vec();
        let number = self.reading.number.as_ref().map(|number| self.meant_number(number, &fitting));
        let spots = fitting
            .iter()
            .filter_map(|&candidate| Some((candidate, self.spot_on(candidate.stretch, number.as_ref())?)))
            .collect_vec();
        let Some((best, spot)) = spots.iter().min_by_key(|(_, spot)| spot.precision) else {
            let cause = if fitting.len() > 1 { "could be" } else { "cannot be placed within 500 m on" };
            return self.by_postcode().ok_or_else(|| self.offering(cause, &fitting));
        };
        let is_a_rival = |candidate: &&Candidate| {
            let is_elsewhere = match spots.iter().find(|(own, _)| std::ptr::eq(own.stretch, candidate.stretch)) {
                Some((_, other)) if !other.precision.is_rough() => return km_between(other.at, spot.at) > ONE_HOUSE_KM,
                _ => {
                    candidate.stretch.points().all(|point| km_between(point, spot.at) > ROUGHLY_KM)
                        || !std::ptr::eq(candidate.street, best.street)
                }
            };
            is_elsewhere
                && (spot.precision.is_rough()
                    || number.as_ref().is_none_or(|number| candidate.stretch.may_have(number.first)))
        };
        let rivals = fitting
            .iter()
            .filter(|candidate| !std::ptr::eq(candidate.stretch, best.stretch))
            .filter(is_a_rival)
            .copied()
            .collect_vec();
        if !rivals.is_empty() {
            return Err(self.offering("could be", &[&[*best], &rivals[..]].concat()));
        }
        let matched = self.in_words(*best, spot.door, number.as_ref().filter(|_| !spot.precision.is_rough()));
        // A house between two others may have the postcode of any neighbour.
        let fits_beside = spot.precision != Precision::House && self.fit_at(spot.at, None) >= Fit::Near;
        if !fits_beside && spot.door.is_some_and(|door| self.fit_at(door.at, Some(door)) == Fit::Against) {
            let cause = format!("has a postcode or town that does not go with {matched}");
            return Err(NotFound {
                cause,
                candidates: vec![Suggestion { address: matched, place: self.place(spot.at) }],
            });
        }
        // With no number to bear it out, a similar name may be another street's.
        if self.reading.is_mended && spot.precision.is_rough() && self.fit_of(best.stretch) != Fit::Own {
            return Err(self.offering("has no street that is known; the most like it is", &[*best]));
        }
        let kerb = best
            .stretch
            .course
            .nearest(spot.at)
            .map(|(kerb, _)| kerb)
            .filter(|&kerb| km_between(kerb, spot.at) <= LONGEST_DRIVE_KM);
        Ok((
            self.place(spot.at),
            Found { precision: spot.precision, matched, door: self.place(kerb.unwrap_or(spot.at)) },
        ))
    }

    fn place(&self, at: Point) -> Place {
        Degrees::from(at.place_from(self.gazetteer.origin)).place()
    }

    /// Before its street, "2-1343" is flat 2 of 1343, unless that street's numbers are written so.
    fn meant_number(&self, number: &HouseNumber, candidates: &[Candidate]) -> HouseNumber {
        let is_known = candidates.iter().flat_map(|candidate| &candidate.stretch.doors).any(|door| {
            door.number == *number || (door.number.first == number.first && door.number.without_flat().is_some())
        });
        number.without_flat().filter(|_| self.reading.is_number_first && !is_known).unwrap_or_else(|| number.clone())
    }

    fn fit_of(&self, stretch: &Stretch) -> Fit {
        let doors = stretch.doors.iter().unique_by(|door| (door.district, door.town, door.suburb, square_of(door.at)));
        let by_door = doors
            .map(|door| self.fit_at(door.at, Some(door)))
            .max()
            .filter(|&fit| fit > Fit::Against || stretch.town.is_some());
        let corners = stretch.course.0.iter().map(|piece| piece[0]).unique_by(|&at| square_of(at));
        by_door.or_else(|| corners.map(|at| self.fit_at(at, None)).max()).unwrap_or(Fit::Against)
    }

    /// A postcode that agrees outweighs the town, which people and post offices name in many ways.
    fn fit_at(&self, at: Point, door: Option<&Door>) -> Fit {
        let (Gazetteer { districts, towns, .. }, reading) = (self.gazetteer, &self.reading);
        let by_postcode = reading
            .postcode
            .as_ref()
            .map(|key| districts.fit(at, door.and_then(|door| door.district), districts.get(district_of(key))));
        let town_fit = |wanted: Option<Area>| match door {
            Some(door) if wanted.is_some() && door.suburb == wanted => Fit::Own,
            _ => towns.fit(at, door.and_then(|door| door.town), wanted),
        };
        let by_town = reading
            .towns
            .iter()
            .map(|&town| town_fit(Some(town)))
            .max()
            .or_else(|| reading.has_strange_town.then(|| town_fit(None)));
        match (by_postcode.unwrap_or(Fit::Silent), by_town.unwrap_or(Fit::Silent)) {
            (Fit::Against, _) | (Fit::Silent, Fit::Against) => Fit::Against,
            (_, Fit::Against) => Fit::Silent,
            (by_postcode, by_town) => by_postcode.max(by_town),
        }
    }

    fn spot_on(&self, stretch: &'a Stretch, number: Option<&HouseNumber>) -> Option<Spot<'a>> {
        let Some(number) = number else { return self.spot_amid(stretch) };
        let (doors, is_that) = stretch.doors_at(number);
        let doors = doors.into_iter().max_set_by_key(|door| self.fit_at(door.at, Some(door)));
        if let Some(centre) = Point::centre(doors.iter().map(|door| (door.at, 1.0))) {
            let door = doors.iter().min_by(|a, b| km_between(a.at, centre).total_cmp(&km_between(b.at, centre)))?;
            let precision = if is_that { Precision::House } else { Precision::Between };
            return doors.iter().all(|other| km_between(other.at, door.at) <= ONE_HOUSE_KM).then_some(Spot {
                precision,
                at: door.at,
                door: Some(door),
            });
        }
        if let Some((at, ends)) = stretch.between(number.first) {
            return Some(Spot {
                precision: Precision::Between,
                at,
                door: ends.into_iter().max_by_key(|door| self.fit_at(door.at, Some(door))),
            });
        }
        let (nearest, amid) = (stretch.nearest_in_number(number.first), self.spot_amid(stretch));
        let is_close = |door: &&Door| {
            door.number.first.abs_diff(number.first) <= MOST_NUMBERS_BEYOND
                || stretch.points().all(|point| km_between(point, door.at) <= ROUGHLY_KM)
        };
        let is_in_line = nearest.is_none() || stretch.may_have(number.first);
        let beside =
            nearest.filter(is_close).map(|door| Spot { precision: Precision::Street, at: door.at, door: Some(door) });
        beside.or(amid).filter(|_| is_in_line || number.first < 1000)
    }

    /// The middle of a street that is short enough.
    fn spot_amid(&self, stretch: &Stretch) -> Option<Spot<'a>> {
        let centre = middle(stretch.points())?;
        let at = stretch.course.nearest(centre).map_or(centre, |(on_street, _)| on_street);
        stretch.points().all(|point| km_between(point, at) <= ROUGHLY_KM).then_some(Spot {
            precision: Precision::Street,
            at,
            door: None,
        })
    }

    fn by_postcode(&self) -> Option<(Place, Found)> {
        let postcodes = &self.gazetteer.postcodes;
        let postcode = postcodes.get(self.reading.postcode.as_ref()?)?;
        let houses = postcodes.houses(postcode);
        let centre = middle(houses.iter().copied())
            .filter(|&centre| houses.iter().all(|&house| km_between(house, centre) <= ROUGHLY_KM))?;
        let (place, matched) = (self.place(centre), postcodes.name(postcode).to_owned());
        self.gazetteer
            .is_small(self.reading.postcode.as_ref()?)
            .then_some((place, Found { precision: Precision::Postcode, matched, door: place }))
    }

    fn in_words(
        &self,
        Candidate { street, stretch }: Candidate,
        door: Option<&Door>,
        number: Option<&HouseNumber>,
    ) -> String {
        let Gazetteer { postcodes, towns, .. } = self.gazetteer;
        let door = door.or(stretch.doors.first());
        let town = door.and_then(|door| door.town).or(stretch.town).or_else(|| towns.around(stretch.points().next()?));
        let is_its_own = |door: &&Door| number.is_none_or(|number| door.number.covers(number.first));
        let postcode = door.filter(is_its_own).and_then(|door| door.postcode);
        let number = number.map(|number| number.to_string());
        let line = if self.reading.is_number_first {
            [number.as_deref(), Some(&street.name)]
        } else {
            [Some(&*street.name), number.as_deref()]
        };
        let locality = [postcode.map(|area| postcodes.name(area)), town.map(|area| towns.name(area))];
        [line, locality]
            .map(|words| words.into_iter().flatten().join(" "))
            .into_iter()
            .filter(|part| !part.is_empty())
            .join(", ")
    }

    /// `cause` is followed by each candidate with its place, so that someone can choose.
    fn offering(&self, cause: &str, candidates: &[Candidate<'a>]) -> NotFound {
        let suggestions = || candidates.iter().map(|&candidate| self.suggestion(candidate));
        let listed = some_of(suggestions().map(|Suggestion { address, place }| {
            let [lat, lon] = place.pair();
            format!("{} ({lat:.4} {lon:.4})", address.replace(',', ""))
        }));
        NotFound { cause: format!("{cause} {listed}"), candidates: suggestions().take(MOST_SUGGESTIONS).collect() }
    }

    /// At the house, if that can be told.
    fn suggestion(&self, candidate: Candidate<'a>) -> Suggestion {
        let at_the_house = self.spot_on(candidate.stretch, self.reading.number.as_ref()).map(|spot| spot.at);
        let at = at_the_house.or_else(|| candidate.stretch.points().next()).unwrap_or_default();
        Suggestion { address: self.in_words(candidate, None, None), place: self.place(at) }
    }
}

fn middle(points: impl Iterator<Item = Point> + Clone) -> Option<Point> {
    let half_way = |along: fn(Point) -> f64| {
        points.clone().map(along).minmax().into_option().map(|(least, most)| f64::midpoint(least, most))
    };
    Some(Point { x: half_way(|point| point.x)?, y: half_way(|point| point.y)? })
}
