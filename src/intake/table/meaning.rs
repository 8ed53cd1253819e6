//! What one header may mean, by its words alone.

use std::cmp::Reverse;

use itertools::Itertools;

use super::layout::{Holds, Layout};
use crate::config::{Config, Field, Headers};
use crate::intake::vocabulary::{Family, Glossary, Measure, Sense, Tier, Unit, Word, key_of, squeezed, words_of};

/// A longer text is no header that we know, unless the config names it.
const LONGEST_HEADER: usize = 80;
const MOST_WORDS: usize = 8;

/// Depots' files have columns of these names that mean other things, so the name alone does not settle it.
const OPTIONAL: &[Field] = &[
    Field::Depot,
    Field::Skills,
    Field::Goods,
    Field::Territory,
    Field::Sequence,
    Field::UsualVehicle,
    Field::Start,
    Field::End,
    Field::Preloaded,
    Field::Territories,
    Field::MaxStops,
    Field::MaxKm,
    Field::SpeedFactor,
    Field::ServiceFactor,
    Field::MaxBreaks,
    Field::BreakAfterDrivingHours,
    Field::HeightM,
    Field::WidthM,
    Field::LengthM,
    Field::GrossTonnes,
    Field::Trip,
    Field::Stop,
    Field::FirstName,
    Field::Address2,
    Field::Street,
    Field::Housenumber,
    Field::Postcode,
    Field::Town,
    Field::Location,
    Field::From2,
    Field::To2,
    Field::Status,
    Field::ShiftFrom,
    Field::ShiftTo,
];

const OF_ROUTES: [Field; 6] = [Field::Vehicle, Field::Trip, Field::Stop, Field::Kind, Field::Order, Field::Customer];

/// Why a header stands for a column. A later reason beats an earlier one.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Claim {
    /// Only ever suggested.
    Hint,
    /// It is another column's, and stands in for one that the table lacks.
    Borrowed,
    Vague,
    /// A known header with more words, as in "Customer latitude".
    Qualified,
    Known,
    /// As in "Shipping city".
    ForDelivery,
    Synonym,
    Name,
    /// With its place in the list.
    Export(Reverse<usize>),
    Configured(Reverse<usize>),
}

impl Claim {
    /// Whether it holds whatever the column's values are.
    pub fn is_firm(self) -> bool {
        self >= Self::Synonym
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Meaning {
    pub field: Field,
    pub claim: Claim,
    pub rank: usize,
}

/// A header, taken apart.
pub struct Wording {
    pub squeezed: String,
    pub words: Vec<String>,
    /// The words before any bracket, and those within.
    stem: Vec<String>,
    aside: Vec<String>,
    squeezed_stem: String,
    /// Those that its bracket or its last word names.
    units: Vec<Unit>,
}

impl Wording {
    pub fn of(text: &str) -> Self {
        let known = if text.len() <= LONGEST_HEADER && text.contains(|c: char| c.is_alphabetic() || c == '#') {
            text
        } else {
            ""
        };
        let (stem, aside) = known.split_once(['(', '[']).unwrap_or((known, ""));
        let (squeezed_stem, words, stem, in_bracket) =
            (squeezed(stem), words_of(known), words_of(stem), words_of(aside));
        let signs = aside.split([')', ']', '/']).filter_map(Unit::named);
        let named = in_bracket.iter().chain(stem.last()).filter_map(|word| Unit::named(word));
        // As in "kg/crate" or "1000 kg".
        let is_compound =
            aside.contains('/') || in_bracket.iter().any(|word| Word::Per.has_key(word) || word.parse::<u32>().is_ok());
        let is_plain = |unit: &Unit| !is_compound || matches!(unit.measure, Measure::Money | Measure::Length);
        let units = signs.chain(named).filter(is_plain).collect();
        Self { squeezed: squeezed(text), words, stem, aside: in_bracket, squeezed_stem, units }
    }

    /// The unit that it names, if that is one for such a column.
    pub fn unit(&self, holds: Holds) -> Option<Unit> {
        self.units.iter().copied().find(|unit| holds.takes(unit.measure) && unit.measure != Measure::Money)
    }

    /// Whether it is only a unit, or a format such as `hh:mm`.
    pub fn is_unit(&self, text: &str) -> bool {
        Unit::named(text).is_some() || self.squeezed.starts_with("hhmm")
    }

    /// Whether its bracket may hold a unit for such a column that we cannot read.
    pub fn has_strange_unit(&self, holds: Holds) -> bool {
        holds.unit().is_some()
            && !self.aside.is_empty()
            && self.unit(holds).is_none()
            && !self.aside.concat().contains("mm")
    }

    pub fn is_volume(&self) -> bool {
        let telling = self.stem.iter().filter(|word| !Word::OfAnAmount.has_key(word) && !Word::Filler.has_key(word));
        let (volumes, others): (Vec<_>, Vec<_>) = telling.partition(|word| Word::Volume.has_key(word));
        let is_a_volume = |word: &&String| Unit::named(word).is_some_and(|unit| unit.measure == Measure::Volume);
        others.iter().all(is_a_volume) && volumes.len() + others.len() > 0
    }

    /// Whether it can head a group of columns without changing what they mean, as "Delivery" can and "Closed" cannot.
    pub fn is_neutral(&self, layout: Layout, config: &Config) -> bool {
        let kinds = [Word::ForDelivery, Word::OfAPlace, Word::OfAnAmount, Word::OfALimit];
        let is_known = self.meanings(layout, config).iter().any(|meaning| meaning.field != Field::Empties);
        is_known || self.words.iter().all(|word| kinds.iter().any(|kind| kind.has_key(word)))
    }

    pub fn is_misleading(&self) -> bool {
        self.words.iter().any(|word| Word::Misleading.has_key(word) && Unit::named(word).is_none())
    }

    /// With no regard to a known export's headers.
    pub fn meanings(&self, layout: Layout, config: &Config) -> Vec<Meaning> {
        // drayman writes these itself, whatever the depot's own files call them.
        let is_own = |meaning: &Meaning| OF_ROUTES.contains(&meaning.field) && meaning.field.name() == self.squeezed;
        if let Some(own) = (layout == Layout::Routes).then(|| self.plain_meaning(layout)).flatten().filter(is_own) {
            return vec![Meaning { claim: Claim::Name, ..own }];
        }
        let configured = self.named_in(config.columns.iter(), layout, Claim::Configured);
        if !configured.is_empty() || self.words.is_empty() {
            return configured;
        }
        let mut meanings = match self.plain_meaning(layout) {
            Some(plain) if plain.claim.is_firm() => vec![plain],
            plain => plain.into_iter().chain(self.looser_meanings(layout, config)).collect(),
        };
        let is_off = |field| config.columns.get(&field).is_some_and(|Headers(names)| names.is_empty());
        let is_plain = |meaning: &Meaning| meaning.claim.is_firm() || ["open", "street"].contains(&&*self.squeezed);
        meanings.retain(|meaning| !is_off(meaning.field) && (!config.input.plain_headers || is_plain(meaning)));
        meanings
    }

    pub fn named_in<'a>(
        &self,
        lists: impl Iterator<Item = (&'a Field, &'a Headers)>,
        layout: Layout,
        claim: fn(Reverse<usize>) -> Claim,
    ) -> Vec<Meaning> {
        let meaning = |(&field, Headers(names)): (&Field, &Headers)| {
            let rank = names.iter().position(|name| !self.squeezed.is_empty() && squeezed(name) == self.squeezed)?;
            layout.fields().contains(&field).then_some(Meaning { field, claim: claim(Reverse(rank)), rank })
        };
        lists.filter_map(meaning).collect()
    }

    fn plain_meaning(&self, layout: Layout) -> Option<Meaning> {
        let by = |key: &str| {
            let is_named = |field: &Field| field.name().bytes().filter(|&byte| byte != b'_').eq(key.bytes());
            let named = layout.fields().find(is_named).map(|field| (field, Claim::Name));
            let synonym = || Glossary::of(layout.family()).plainly(key).map(|sense| (sense.field, Claim::Synonym));
            let (field, claim) = named.or_else(synonym)?;
            let is_optional = OPTIONAL.contains(&field) || Field::WEEKDAYS.contains(&field);
            Some(Meaning { field, claim: if is_optional { Claim::Known } else { claim }, rank: 0 })
        };
        // What a count's bracket says is the depot's own affair, as in "Quantity (crates)".
        let is_count = |meaning: &Meaning| matches!(meaning.field, Field::Demand | Field::Empties | Field::Capacity);
        by(&self.squeezed).or_else(|| by(&self.squeezed_stem).filter(is_count))
    }

    fn looser_meanings(&self, layout: Layout, config: &Config) -> Vec<Meaning> {
        let mut meanings = self.qualified_meanings(&self.words, layout, None);
        if meanings.is_empty() {
            meanings = self.meanings_without_unit(layout);
        }
        let (counted, own_unit) =
            (if layout == Layout::Fleet { Field::Capacity } else { Field::Demand }, key_of(&config.depot().unit));
        let telling = self.words.iter().filter(|word| !Word::Number.has_key(word) && !Word::OfAnAmount.has_key(word));
        if telling.eq([&own_unit]) && layout.fields().contains(&counted) {
            meanings.push(Meaning { field: counted, claim: Claim::Known, rank: 0 });
        }
        meanings
    }

    fn meanings_without_unit(&self, layout: Layout) -> Vec<Meaning> {
        let mut stem = self.stem.as_slice();
        let last_unit = stem.last().and_then(|word| Unit::named(word)).filter(|_| stem.len() > 1);
        if last_unit.is_some() {
            stem = &stem[..stem.len() - 1];
            stem = stem.split_last().filter(|(last, _)| Word::Filler.has_key(last)).map_or(stem, |(_, rest)| rest);
        }
        let is_sound = |meaning: &Meaning| {
            let holds = layout.holds(meaning.field);
            let has_unit = self.units.iter().any(|unit| holds.takes(unit.measure));
            // A weight or a time in a unit that we do not know must not be taken for kg or minutes.
            let needs_unit = last_unit.is_some() || !self.units.is_empty() || self.has_strange_unit(holds);
            has_unit || !(needs_unit || self.aside.iter().any(|word| Word::Misleading.has_key(word)))
        };
        let mut meanings = self.qualified_meanings(stem, layout, self.units.first());
        meanings.retain(is_sound);
        meanings
    }

    /// The longest run of `words` that is a header, if the others may stand beside it.
    fn qualified_meanings(&self, words: &[String], layout: Layout, unit: Option<&Unit>) -> Vec<Meaning> {
        let of_length = |length: usize| {
            let at = |start: usize| {
                let others = words[..start].iter().chain(&words[start + length..]).collect_vec();
                let meaning = |sense: Sense| {
                    let claim = match sense.tier {
                        Tier::WithUnit if unit.is_none() => Claim::Hint,
                        Tier::Hint => Claim::Hint,
                        Tier::Vague => Claim::Vague,
                        _ => Claim::Known,
                    };
                    let meaning = Meaning { field: sense.field, claim, rank: sense.rank };
                    if others.is_empty() { Some(meaning) } else { beside(meaning, layout, &others) }
                };
                senses(&words[start..start + length], layout).filter_map(meaning).collect_vec()
            };
            (0..=words.len() - length).flat_map(at).collect_vec()
        };
        let lengths = (1..=words.len()).rev().filter(|_| words.len() <= MOST_WORDS);
        lengths.map(of_length).find(|meanings| !meanings.is_empty()).unwrap_or_default()
    }
}

/// What these words are listed as, a column's own name included.
pub fn senses(words: &[String], layout: Layout) -> impl Iterator<Item = Sense> {
    let (key, glossary) = (words.concat(), Glossary::of(layout.family()));
    let is_named =
        move |field: &Field| field.name().bytes().next() == key.bytes().next() && key_of(field.name()) == key;
    let named = layout.fields().filter(is_named).map(|field| Sense { field, tier: Tier::Plain, rank: 0 });
    // In a customer file, such a header would lock routes that nobody meant to.
    let counts = move |sense: &Sense| layout == Layout::Routes || !matches!(sense.field, Field::Trip | Field::Stop);
    named.chain(glossary.senses(words).filter(counts))
}

/// What becomes of a meaning when the header has `others` words too.
fn beside(Meaning { field, claim, rank }: Meaning, layout: Layout, others: &[&String]) -> Option<Meaning> {
    let are_all = |kinds: &[Word]| others.iter().all(|word| kinds.iter().any(|kind| kind.has_key(word)));
    let is_for_delivery = others.iter().any(|word| Word::ForDelivery.has_key(word) && *word != "to");
    let qualified = Meaning { field, claim: claim.min(Claim::Qualified), rank };
    match layout.holds(field) {
        Holds::Count | Holds::Kg if field != Field::Count => {
            let kind = if layout == Layout::Fleet { Word::OfALimit } else { Word::OfAnAmount };
            let of_empties = match field {
                Field::Demand | Field::Empties => Some(Field::Empties),
                Field::Weight => Some(Field::EmptiesWeight),
                _ => None,
            };
            let is_of_empties = others.iter().any(|word| Word::ForEmpties.has_key(word));
            let field = if is_of_empties { of_empties? } else { field };
            are_all(&[kind, Word::ForEmpties, Word::Filler, Word::Number]).then_some(Meaning { field, ..qualified })
        }
        _ if are_all(&[Word::Identifier, Word::Number]) => match field {
            Field::Order | Field::Customer | Field::Vehicle | Field::Trip | Field::Stop => Some(qualified),
            Field::Name => Some(Meaning { field: Field::Customer, ..qualified }),
            _ => None,
        },
        _ if matches!(field, Field::Product | Field::Status) || layout.family() != Family::Orders => None,
        Holds::Id | Holds::Date | Holds::Flag | Holds::Number | Holds::Money => None,
        _ if !are_all(&[Word::ForDelivery, Word::OfAPlace, Word::Filler]) => None,
        Holds::Label if claim == Claim::Vague || (field == Field::Name && !is_for_delivery) => None,
        _ if is_for_delivery && claim == Claim::Known => Some(Meaning { claim: Claim::ForDelivery, ..qualified }),
        _ => Some(qualified),
    }
}
