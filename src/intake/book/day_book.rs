//! What stands on one day, and where each order came from.

use std::collections::{BTreeMap, BTreeSet, HashSet};
use std::sync::Arc;

use chrono::NaiveDate;
use itertools::Itertools;

use crate::intake::availability::Availability;
use crate::intake::fleet::Fleet;
use crate::intake::orders::Content;
use crate::intake::routes::RoutesFile;
use crate::model::{Digest, Order, Unplanned, some_of};

/// One file that was added.
#[derive(Debug, PartialEq, Eq)]
pub struct Source {
    pub file: String,
    /// Counts the files added.
    pub nth: usize,
    /// Which of `full_exports` it matches.
    pub export: Option<usize>,
}

impl Source {
    /// Whether one is a new copy of the other: by its name, or as an export by its pattern.
    pub fn is_copy_of(&self, other: &Self) -> bool {
        self.export == other.export && (self.export.is_some() || self.file == other.file)
    }
}

#[derive(Clone, Debug)]
pub struct Booked {
    pub source: Arc<Source>,
    pub line: usize,
    /// The name that its number was made from, if its rows had none.
    pub unnumbered: Option<String>,
    pub order: Result<Order, Unplanned>,
    pub content: Digest,
    /// What a full export last said of it. Another file may have amended it since.
    pub listing: Option<Listing>,
    /// The goods of the whole order, if it was carried over.
    pub carried_goods: Option<Digest>,
    /// A new copy of its file that lacks it. If that is an export, it was not trusted to withdraw the order.
    pub missing_from: Option<Arc<Source>>,
    /// Whether it is refused for its date, and so may lie on the wrong day.
    pub is_misdated: bool,
    pub suspicion: Option<Suspicion>,
}

#[derive(Clone, Debug)]
pub struct Listing {
    pub export: Option<usize>,
    pub unnumbered: Option<String>,
    pub date: Option<NaiveDate>,
    pub content: Digest,
}

/// Why an order, or its cancellation, may not be what anyone meant.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Suspicion {
    /// It looks like this other order, for as long as that stands.
    Repeats {
        date: NaiveDate,
        number: String,
    },
    /// It took the place of another customer's order from that day.
    TookNumber {
        from: NaiveDate,
    },
    /// It took the place of other goods that were carried over, and numbers are not said to be unique.
    ReplacedCarried,
    /// It was cancelled, and came back in what looks like a cumulative export.
    Revived,
    /// An export has changed it since a person did, whose word stands.
    Overruled,
    /// The same, where the export no longer has it.
    Unlisted,
    /// An undated cancellation could mean this order, or one with its number on another of these days.
    MayBeCancelled {
        days: Vec<NaiveDate>,
    },
    /// Its number was cancelled on that day, where it stood then.
    CancelledElsewhere(NaiveDate),
    /// The cancellation did something else when it came.
    CancelledInstead,
    NothingToCancel,
}

impl Suspicion {
    pub fn outlives_an_amendment(&self) -> bool {
        matches!(self, Self::Repeats { .. } | Self::TookNumber { .. } | Self::ReplacedCarried | Self::Revived)
    }
}

#[derive(Clone, Debug)]
pub struct Cancelled {
    pub source: Arc<Source>,
    pub matched: bool,
    pub listing: Option<Listing>,
    pub suspicion: Option<Suspicion>,
}

/// What there is to say of reading one file.
#[derive(Clone, Debug)]
pub struct Remarks {
    pub source: Arc<Source>,
    pub placed_orders: bool,
    pub lines: Vec<String>,
}

#[derive(Clone, Debug, Default)]
pub struct DayBook {
    pub(in crate::intake) orders: BTreeMap<String, Booked>,
    pub(super) cancelled: BTreeMap<String, Cancelled>,
    /// Withdrawn because an export lacked them.
    pub unlisted: BTreeSet<String>,
    /// Undated rows that would have been for this day, and the closed day that had their numbers.
    pub(super) passed_over: BTreeMap<String, NaiveDate>,
    /// Those of them that are for another customer than the closed day's order.
    pub(super) reused_numbers: BTreeMap<String, Arc<Source>>,
    pub(super) remarks: Vec<Remarks>,
    /// What has happened to the day's orders and files.
    pub changes: Vec<String>,
    /// Instead of the usual one.
    pub fleet: Option<Fleet>,
    /// What has been said of single vehicles since that, the oldest first.
    pub availability: Vec<Availability>,
    /// In their order of arrival, each with only the rows that count.
    pub routes: Vec<Arc<RoutesFile>>,
    /// Whether any order has stood here.
    pub had_orders: bool,
}

impl DayBook {
    pub fn numbers(&self) -> impl ExactSizeIterator<Item = &String> {
        self.orders.keys()
    }

    pub fn customer_of(&self, number: &str) -> Option<&str> {
        self.orders.get(number).map(Booked::customer)
    }

    /// Remarks on a file last while some order is still from it.
    pub fn warnings(&self) -> Vec<String> {
        let in_use: HashSet<usize> = self.orders.values().map(|booked| booked.source.nth).collect();
        let remarks = self.remarks.iter().filter(|file| !file.placed_orders || in_use.contains(&file.source.nth));
        let passed_over = self.passed_over.iter().map(|(number, &date)| (date, number)).into_group_map();
        let passed_over = passed_over.into_iter().sorted().map(|(date, numbers)| {
            let numbers = some_of(numbers);
            format!("passed over, as they stood on {date}, which has closed: {numbers}; a date sends one out again")
        });
        let missing = self.missing().filter(|(_, copy)| copy.export.is_none()).map(|(number, copy)| {
            let file = &copy.file;
            format!("{file}: order {number} is missing from this new copy and still stands; cancel it to withdraw it")
        });
        remarks
            .flat_map(|file| &file.lines)
            .chain(&self.changes)
            .cloned()
            .chain(missing)
            .chain(passed_over)
            .unique()
            .collect()
    }

    pub(super) fn held(&self) -> impl Iterator<Item = (&String, &Arc<Source>)> {
        self.missing().filter(|(_, copy)| copy.export.is_some())
    }

    fn missing(&self) -> impl Iterator<Item = (&String, &Arc<Source>)> {
        self.orders.iter().filter_map(|(number, booked)| Some((number, booked.missing_from.as_ref()?)))
    }

    pub(super) fn withdraw(&mut self, number: &str, export: &Source) {
        self.orders.remove(number);
        self.unlisted.insert(number.to_owned());
        self.changes.push(format!("{}: order {number} is no longer in the export, and is withdrawn", export.file));
    }

    pub(super) fn suspect(&mut self, number: &str, suspicion: Suspicion) {
        if let Some(booked) = self.orders.get_mut(number) {
            booked.suspicion = Some(suspicion);
        }
    }

    /// `name`, with a suffix if that is taken.
    pub(super) fn free_number(&self, name: &str, is_reserved: impl Fn(&str) -> bool) -> String {
        let mut numbers = [name.to_owned()].into_iter().chain((2..).map(|suffix| format!("{name}-{suffix}")));
        numbers.find(|number| !self.orders.contains_key(number) && !is_reserved(number)).unwrap_or_default()
    }

    /// Also gives the order its number.
    pub(super) fn insert(&mut self, number: &str, mut booked: Booked) {
        match &mut booked.order {
            Ok(order) => order.id = number.to_owned(),
            Err(refused) => refused.order = number.to_owned(),
        }
        self.cancelled.remove(number);
        self.unlisted.remove(number);
        self.passed_over.remove(number);
        self.reused_numbers.remove(number);
        self.orders.insert(number.to_owned(), booked);
        self.had_orders = true;
    }
}

impl Booked {
    pub fn new(source: &Arc<Source>, line: usize, unnumbered: Option<String>, order: Result<Order, Unplanned>) -> Self {
        Self {
            source: Arc::clone(source),
            line,
            unnumbered,
            content: digest_of(order.as_ref()),
            order,
            listing: None,
            carried_goods: None,
            missing_from: None,
            is_misdated: false,
            suspicion: None,
        }
    }

    pub fn customer(&self) -> &str {
        self.order.as_ref().map_or_else(|refused| &refused.customer, |order| &order.customer)
    }

    /// `None` if it could not be read. Of an order that was carried over, all that was ordered.
    pub fn goods(&self) -> Option<Digest> {
        self.carried_goods.or(self.order.as_ref().ok().map(Order::goods_digest))
    }

    pub fn was_listed_as(&self, content: Digest) -> bool {
        self.content == content || self.listing.as_ref().is_some_and(|listing| listing.content == content)
    }
}

pub fn content_digest(content: &Content) -> Digest {
    match content {
        Content::Order(order) => digest_of(Ok(order)),
        Content::Refused(refused) => digest_of(Err(refused)),
        Content::Cancellation | Content::Nothing => Digest::default(),
    }
}

/// Equal for equal rows, whichever file and line they are on.
fn digest_of(order: Result<&Order, &Unplanned>) -> Digest {
    order.map_or_else(
        |refused| {
            Digest::of_texts([refused.customer.clone(), refused.deliver.to_string(), refused.collect.to_string()])
        },
        Order::full_digest,
    )
}
