//! What one customer gets and hands back.

use chrono::NaiveDate;
use itertools::Itertools;
use serde::{Deserialize, Serialize};

use super::digest::Digest;
use super::edit::{Lock, Round};
use super::found::Found;
use super::goods::{Measured, ProductLine};
use super::load::Load;
use super::place::Place;
use super::units::{Grams, Rate, Seconds, Window};

/// No file can give a number with a control character.
const PART_MARK: char = '\u{1}';

/// An order with every default filled in. The spool stores some, so a new field needs a default.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Order {
    pub id: String,
    pub customer: String,
    pub contact: Contact,
    pub place: Place,
    pub zone: String,
    /// The goods by product. Their quantities add up to `deliver`.
    pub lines: Vec<ProductLine>,
    /// By line. They add up to the weight of `deliver`.
    pub line_weights: Vec<Grams>,
    pub deliver: Load,
    pub collect: Load,
    pub terms: Terms,
    pub max_late: Seconds,
    pub late_rate: Rate<Seconds>,
    /// Time at the stop before any unit is handled, in minutes: only the whole service is rounded.
    pub service_minutes: f64,
    /// The day that first had no room for it.
    pub carried_from: Option<NaiveDate>,
    /// Its windows by weekday, if they differ. In a [`Day`](super::Day), `terms` has that day's.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub week: Option<Box<Week>>,
    /// If its place is not given, but found by its address.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub found: Option<Box<Found>>,
    /// Whether its own rows give its place, which the customer file then cannot change.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub has_own_place: bool,
    /// If its pin is the customer file's. An edit then beats it.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub round: Option<Round>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub usual_vehicle: Option<String>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub measures: Vec<Measured>,
    /// Whether it only stands for a trip that has begun, and takes just as long as that.
    #[serde(skip)]
    pub is_placeholder: bool,
}

/// From Monday, the windows on each day; `None` if the customer is closed.
pub type Week = [Option<Vec<Window>>; 7];

/// What the driver's card says about a customer.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Contact {
    pub name: String,
    pub address: String,
    pub phone: String,
    pub notes: String,
}

/// When and by whom an order may be served. A customer's orders on equal terms share a stop.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(default)]
pub struct Terms {
    /// When service may start, sorted and apart. Empty: depot hours.
    pub windows: Vec<Window>,
    pub ready: Seconds,
    /// Sorted. Empty: any type.
    pub vehicle_types: Vec<String>,
    pub vehicle: Option<String>,
    pub priority: i32,
    /// The id of the one that has the goods. `None`: any.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub depot: Option<String>,
    /// This and the next two are sorted, and in small letters.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub skills: Vec<String>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub goods: Vec<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub territory: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub sequence: Option<Sequence>,
    /// The edit that holds. Only the planner sets it, in a day of its own.
    #[serde(skip)]
    pub lock: Option<Lock>,
}

/// Where on its trip a stop comes, beside those that have no such mark.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub enum Sequence {
    First,
    Last,
}

impl Sequence {
    pub fn named(text: &str) -> Option<Self> {
        [Self::First, Self::Last].into_iter().find(|sequence| sequence.name().eq_ignore_ascii_case(text))
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::First => "first",
            Self::Last => "last",
        }
    }
}

impl Terms {
    pub fn only_vehicle(&self) -> Option<&String> {
        self.lock.as_ref().map(|lock| &lock.vehicle).or(self.vehicle.as_ref())
    }
}

impl Order {
    /// An order for nothing yet, at any time and by any vehicle.
    pub fn new(id: String, customer: String, place: Place) -> Self {
        Self {
            id,
            customer,
            contact: Contact::default(),
            place,
            zone: String::new(),
            lines: Vec::new(),
            line_weights: Vec::new(),
            deliver: Load::ZERO,
            collect: Load::ZERO,
            terms: Terms::default(),
            max_late: Seconds::ZERO,
            late_rate: Rate::default(),
            service_minutes: 0.0,
            carried_from: None,
            week: None,
            found: None,
            has_own_place: false,
            round: None,
            usual_vehicle: None,
            measures: Vec::new(),
            is_placeholder: false,
        }
    }

    /// Changes with anything that bears on routes or loading. Digests are stored, so the names and
    /// notations here are fixed. A new field is added to the list, blank or "0" for orders that do not use it.
    pub fn digest(&self) -> Digest {
        let Self { customer, place, zone, lines, deliver, collect, terms, max_late, service_minutes, .. } = self;
        let Terms {
            windows,
            ready,
            vehicle_types,
            vehicle,
            priority,
            depot,
            skills,
            goods,
            territory,
            sequence,
            lock: _,
        } = terms;
        Digest::of_fields(&[
            ("customer", customer.clone()),
            ("place", place.pair().iter().join(" ")),
            ("zone", zone.clone()),
            ("lines", lines.iter().map(|line| format!("{} {}", line.quantity.0, line.product)).join("\n")),
            ("demand", deliver.units().0.to_string()),
            ("weight", deliver.weight().0.to_string()),
            ("empties", collect.units().0.to_string()),
            ("empties_weight", collect.weight().0.to_string()),
            ("windows", windows.iter().map(|window| format!("{}-{}", window.opens.0, window.closes.0)).join(" ")),
            ("ready", ready.0.to_string()),
            ("vehicle_types", vehicle_types.join("\n")),
            ("vehicle", vehicle.clone().unwrap_or_default()),
            ("priority", priority.to_string()),
            ("max_late", max_late.0.to_string()),
            ("service_minutes", service_minutes.to_string()),
            // The first follows from the others.
            ("line_weights", self.line_weights.iter().skip(1).map(|weight| weight.0).join(" ")),
            ("depot", depot.iter().map(|id| format!("{id}.")).join("")),
            ("measures", self.measures.iter().map(Measured::in_full).join("\n")),
            ("skills", skills.join(" ")),
            ("goods", goods.join("\n")),
            ("territory", territory.iter().map(|name| format!("{name}.")).join("")),
            ("sequence", sequence.map_or("", Sequence::name).to_owned()),
        ])
    }

    /// Changes with anything but the number.
    pub fn full_digest(&self) -> Digest {
        let Contact { name, address, phone, notes } = &self.contact;
        let week = self.week.iter().flat_map(|week| week.iter());
        Digest::of_fields(&[
            ("order", self.digest().to_string()),
            ("contact", [name, address, phone, notes].iter().join("\n")),
            ("late_rate", self.late_rate.each.to_string()),
            ("usual_vehicle", self.usual_vehicle.clone().unwrap_or_default()),
            ("carried_from", self.carried_from.iter().join("")),
            ("week", week.map(|day| day.as_ref().map_or("closed".to_owned(), |open| open.iter().join(" "))).join("\n")),
        ])
    }

    /// Equal for the same goods to the same customer.
    pub fn goods_digest(&self) -> Digest {
        let lines = self.lines.iter().flat_map(|line| [line.quantity.0.to_string(), line.product.clone()]);
        Digest::of_texts([self.customer.clone(), self.collect.units().0.to_string()].into_iter().chain(lines))
    }

    /// The same order for only some of its goods.
    pub fn cut_down_to<'a>(&self, deliver: Load, collect: Load, lines: impl Iterator<Item = &'a ProductLine>) -> Self {
        let quantities = lines.map(|line| (&line.product, line.quantity)).into_grouping_map().sum();
        let share = |(line, weight): (&ProductLine, &Grams)| {
            let quantity = *quantities.get(&line.product)?;
            Some((ProductLine { quantity, ..line.clone() }, weight.pro_rata(quantity, line.quantity)))
        };
        let (lines, mut line_weights): (_, Vec<_>) =
            self.lines.iter().zip(&self.line_weights).filter_map(share).unzip();
        let rounded_off = deliver.weight() - line_weights.iter().copied().sum();
        if let Some(heaviest) = line_weights.iter_mut().max() {
            *heaviest += rounded_off;
        }
        Self { deliver, collect, lines, line_weights, ..self.clone() }
    }

    /// The same order under an id of its own, as one of several parts that are locked apart.
    pub fn into_nth_part(self, nth: usize) -> Self {
        Self { id: format!("{}{PART_MARK}{nth:05}", self.id), ..self }
    }

    /// The id that people know, also of such a part.
    pub fn number(&self) -> &str {
        self.id.split(PART_MARK).next().unwrap_or_default()
    }

    /// Where a truck stops for it, as far as is known.
    pub fn door(&self) -> Place {
        self.found.as_ref().map_or(self.place, |found| found.door)
    }

    /// The name a person knows the customer by.
    pub fn display_name(&self) -> &str {
        if self.contact.name.is_empty() { &self.customer } else { &self.contact.name }
    }
}
