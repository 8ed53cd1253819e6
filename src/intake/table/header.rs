//! A header row, and which of its cells stands for which column.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use itertools::Itertools;

use super::layout::{Holds, Layout};
use super::meaning::{Claim, Meaning, Wording};
use super::measures::MeasureColumn;
use super::values::Values;
use crate::config::{Config, Field};
use crate::intake::grid::Grid;
use crate::intake::vocabulary::{Export, Family, Measure, Unit, Word, key_of, squeezed};
use crate::model::Place;

/// A count in kg or the like gives that weight too.
const WEIGHT_OF: [(Field, Field); 3] =
    [(Field::Demand, Field::Weight), (Field::Empties, Field::EmptiesWeight), (Field::Capacity, Field::MaxWeight)];

#[derive(Clone, Copy, Debug)]
pub struct Column {
    pub at: usize,
    pub holds: Holds,
    pub claim: Claim,
    /// What its header says that its numbers are in.
    pub unit: Option<Unit>,
}

#[derive(Debug)]
pub struct Header {
    pub layout: Layout,
    /// The rows of the grid that it takes: one or two.
    pub first_row: usize,
    pub row: usize,
    pub texts: Vec<String>,
    pub columns: BTreeMap<Field, Column>,
    /// The columns of `[input] product_columns`.
    pub products: Vec<usize>,
    pub measures: Vec<MeasureColumn>,
    pub export: Option<&'static Export>,
    /// Columns that two headers have an equal claim to.
    pub contested: Vec<(Field, [usize; 2])>,
    /// Whether `[input] default_demand` stands in for a quantity column.
    pub has_default_demand: bool,
    /// Whether its firm claims alone make it complete. Vague ones must then not change what it means.
    pub is_plain: bool,
}

/// A header being worked out.
pub(super) struct Draft<'a> {
    pub header: Header,
    pub wordings: Vec<Wording>,
    pub grid: &'a Grid,
    pub config: &'a Config,
}

#[derive(Clone, Copy)]
struct Bid {
    at: usize,
    meaning: Meaning,
    /// Tells equal claims apart: in the depot's own unit comes first, and in kg last.
    fit: i8,
}

impl Header {
    pub fn has(&self, field: Field) -> bool {
        self.columns.contains_key(&field)
    }

    pub fn field_at(&self, at: usize) -> Option<(Field, Column)> {
        self.columns.iter().find(|(_, column)| column.at == at).map(|(&field, &column)| (field, column))
    }

    pub fn is_used(&self, at: usize) -> bool {
        self.field_at(at).is_some() || self.named_columns().contains(&at)
    }

    /// Those of products and measures, which have the names that the config gives them.
    pub fn named_columns(&self) -> impl Iterator<Item = usize> {
        self.products.iter().copied().chain(self.measures.iter().map(|column| column.at))
    }

    /// The first column of each group that is wholly absent.
    pub fn missing(&self) -> Vec<Field> {
        self.missing_among(|field| self.has(field))
    }

    fn missing_among(&self, has: impl Fn(Field) -> bool) -> Vec<Field> {
        let is_given =
            |field| has(field) || (field == Field::Demand && (self.has_default_demand || !self.products.is_empty()));
        let unmet = self.layout.needs().iter().filter(|group| !group.iter().copied().any(is_given));
        unmet.map(|group| group[0]).unique().collect()
    }

    /// Whether it has all that its layout needs, if perhaps twice.
    pub fn is_complete(&self) -> bool {
        self.missing_among(|field| self.has(field) || self.contested.iter().any(|contest| contest.0 == field))
            .is_empty()
    }

    /// How many of its cells are understood.
    pub fn known(&self) -> usize {
        self.columns.values().map(|column| column.at).unique().count() + self.named_columns().count()
    }

    pub fn has_coordinates(&self) -> bool {
        [Field::Lat, Field::X, Field::Location].into_iter().any(|field| self.has(field))
    }

    pub fn unused(&self) -> impl Iterator<Item = (usize, &str)> {
        self.texts.iter().map(String::as_str).enumerate().filter(|&(at, _)| !self.is_used(at))
    }
}

impl<'a> Draft<'a> {
    /// `texts` are the header's cells, which the grid has in `rows`.
    pub fn new(grid: &'a Grid, rows: [usize; 2], texts: Vec<String>, layout: Layout, config: &'a Config) -> Self {
        let wordings = texts.iter().map(|text| Wording::of(text)).collect_vec();
        let keys = wordings.iter().map(|wording| wording.squeezed.clone()).collect_vec();
        let product_keys = config.input.product_columns.iter().map(|name| squeezed(name)).collect_vec();
        let has_orders = layout.fields().contains(&Field::Demand);
        let header = Header {
            layout,
            first_row: rows[0],
            row: rows[1],
            texts,
            columns: BTreeMap::new(),
            products: keys.iter().positions(|key| layout == Layout::Orders && product_keys.contains(key)).collect(),
            measures: MeasureColumn::among(&keys, layout, &config.depot().measures),
            export: Export::with(&keys).filter(|_| has_orders && !config.input.plain_headers),
            contested: Vec::new(),
            has_default_demand: false,
            is_plain: false,
        };
        let mut draft = Self { header, wordings, grid, config };
        draft.assign();
        draft
    }

    pub fn values(&self, at: usize) -> Values<'a> {
        Values::below(self.grid, self.header.row, at, self.config)
    }

    pub fn put(&mut self, field: Field, at: usize, claim: Claim) {
        let holds = self.header.layout.holds(field);
        self.header.columns.insert(field, Column { at, holds, claim, unit: self.wordings[at].unit(holds) });
    }

    /// The surest claims first. Each header stands for one column, unless it is named for several.
    fn assign(&mut self) {
        let mut bids = self.bids();
        self.header.is_plain = self.is_plain(&bids);
        bids.retain(|bid| self.is_credible(bid));
        bids.sort_by_key(|bid| (Reverse((bid.meaning.claim, bid.fit)), bid.meaning.rank, bid.at));
        self.tell_name_from_customer(&mut bids);
        for (nth, bid) in bids.iter().enumerate() {
            let Meaning { field, claim, .. } = bid.meaning;
            let is_free = |at| claim > Claim::Name || !self.header.is_used(at);
            let is_settled = self.header.has(field) || self.header.contested.iter().any(|contest| contest.0 == field);
            if is_settled || !is_free(bid.at) {
                continue;
            }
            let is_rival = |other: &&Bid| {
                (other.meaning.field, other.meaning.claim, other.fit) == (field, claim, bid.fit)
                    && other.at != bid.at
                    && is_free(other.at)
            };
            // Which of two names or numbers is taken matters little.
            let is_harmless =
                !claim.is_firm() && matches!(self.header.layout.holds(field), Holds::Id | Holds::Label | Holds::Status);
            match bids[nth + 1..].iter().find(is_rival).filter(|_| !is_harmless) {
                Some(rival) => {
                    self.header.contested.push((field, [bid.at.min(rival.at), bid.at.max(rival.at)]));
                    if claim.is_firm() {
                        self.put(field, bid.at, claim);
                    }
                }
                None => self.put(field, bid.at, claim),
            }
        }
        self.add_weights(&bids);
    }

    fn is_plain(&self, bids: &[Bid]) -> bool {
        let is_firm = |field| bids.iter().any(|bid| bid.meaning.field == field && bid.meaning.claim.is_firm());
        let place = if matches!(self.config.depot().place, Place::Globe { .. }) { Field::Lat } else { Field::X };
        let has_places = self.header.layout.family() != Family::Orders
            || self.header.layout == Layout::Routes
            || [place, Field::Cancel].into_iter().any(is_firm)
            || (self.config.customers.file.is_some() && self.header.layout == Layout::Orders);
        has_places
            && self
                .header
                .missing_among(|field| is_firm(field) || (field == Field::Customer && is_firm(Field::Name)))
                .is_empty()
    }

    fn bids(&self) -> Vec<Bid> {
        let (layout, config) = (self.header.layout, self.config);
        let (own_unit, own_key) = (Unit::named(&config.depot().unit), key_of(&config.depot().unit));
        let by_export = || self.header.export.iter().flat_map(|export| &export.columns);
        let is_export_off = |field| by_export().any(|(&own, names)| own == field && names.0.is_empty());
        let mut bids = Vec::new();
        for (at, wording) in
            self.wordings.iter().enumerate().filter(|(at, _)| !self.header.named_columns().contains(at))
        {
            let mut meanings = wording.meanings(layout, config);
            let open = by_export().filter(|(field, _)| !config.columns.contains_key(field));
            let exported = wording.named_in(open, layout, Claim::Export);
            meanings.retain(|meaning| {
                meaning.claim > Claim::Name || (exported.is_empty() && !is_export_off(meaning.field))
            });
            let unit = wording.unit(Holds::Count);
            let is_own = (unit.is_some() && unit == own_unit) || wording.words.contains(&own_key);
            let fit = if is_own { 1 } else { -i8::from(unit.is_some_and(|unit| unit.measure == Measure::Mass)) };
            let bid = |meaning: Meaning| Bid {
                at,
                meaning,
                fit: if layout.holds(meaning.field) == Holds::Count { fit } else { 0 },
            };
            bids.extend(meanings.into_iter().chain(exported).map(bid));
        }
        bids
    }

    fn is_credible(&self, &Bid { at, meaning: Meaning { field, claim, .. }, .. }: &Bid) -> bool {
        let holds = self.header.layout.holds(field);
        match claim {
            Claim::Hint => false,
            _ if matches!(field, Field::Trip | Field::Stop) && !self.names_vehicles() => false,
            Claim::Export(_) => self.values(at).may_be(field, holds),
            _ if claim.is_firm() => true,
            Claim::Vague if self.wordings[at].squeezed == "open" => self.values(at).may_be(field, holds),
            Claim::Vague if field == Field::Housenumber => {
                let is_street = |beside: &Wording| {
                    let meanings = beside.meanings(self.header.layout, self.config);
                    meanings.iter().any(|meaning| matches!(meaning.field, Field::Street | Field::Address))
                };
                self.wordings[..at].last().is_some_and(is_street) && self.values(at).are(field, holds)
            }
            Claim::Vague => (!self.header.is_plain || holds == Holds::Degrees) && self.values(at).are(field, holds),
            Claim::Qualified if holds == Holds::Id => !self.header.is_plain,
            // A sample cannot tell this, and the column is in most exports.
            _ if holds == Holds::Status => {
                let mut cells = (self.header.row + 1..self.grid.len()).map(|row| self.grid.cell(row, at).text).dedup();
                cells.any(|text| is_cancelling(&self.header.texts[at], text))
            }
            _ => self.values(at).may_be(field, holds),
        }
    }

    fn names_vehicles(&self) -> bool {
        let mut meanings = self.wordings.iter().flat_map(|wording| wording.meanings(self.header.layout, self.config));
        meanings.any(|meaning| meaning.field == Field::Vehicle)
    }

    /// Beside "Customer ID" or "Code client", a plain "Customer" or "Client" is the name.
    fn tell_name_from_customer(&self, bids: &mut [Bid]) {
        let claims =
            |field| bids.iter().positions(move |bid| bid.meaning.field == field && bid.meaning.claim > Claim::Vague);
        let is_bare = |&nth: &usize| matches!(&*self.wordings[bids[nth].at].squeezed, "customer" | "client");
        let (bare, ids): (Vec<_>, Vec<_>) = claims(Field::Customer).partition(is_bare);
        let are_listed = |nth: &usize| bids[*nth].meaning.claim <= Claim::Name;
        if let ([name], [id, ..]) = (&bare[..], &ids[..])
            && [name, id].into_iter().all(are_listed)
            && !claims(Field::Name).any(|nth| bids[nth].meaning.claim.is_firm())
            && (bids[*id].meaning.claim.is_firm() || !self.header.is_plain)
        {
            bids[*name].meaning.field = Field::Name;
        }
    }

    fn add_weights(&mut self, bids: &[Bid]) {
        for (count, weight) in WEIGHT_OF {
            let is_mass = |bid: &&Bid| bid.meaning.field == count && self.wordings[bid.at].unit(Holds::Kg).is_some();
            let is_open = !self.header.has(weight) && !self.config.columns.contains_key(&weight);
            if let Some(bid) = bids.iter().find(is_mass).filter(|_| is_open) {
                self.put(weight, bid.at, Claim::Borrowed);
            }
        }
    }
}

/// Whether a cell of the status column withdraws its order.
pub fn is_cancelling(header: &str, text: &str) -> bool {
    let is_a_date_of_it = || {
        text.len() > 5 && text.starts_with(|c: char| c.is_ascii_digit()) && header.to_lowercase().starts_with("cancel")
    };
    Word::Cancelled.is(text)
        || text.split([' ', ',', ':', '(']).next().is_some_and(|first| Word::Cancelled.is(first))
        || is_a_date_of_it()
}
