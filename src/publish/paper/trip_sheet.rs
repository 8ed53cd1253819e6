//! What a card and a dock sheet are made from, and what both of them say.

use itertools::Itertools;

use super::flow::Flow;
use super::language::Words;
use super::text::Style;
use crate::config::{Output, USUAL_UNIT};
use crate::model::{Amounts, Load, MAIN_DEPOT, Part, Quantity};
use crate::publish::document::TripView;
use crate::travel::StreetPlan;

#[derive(Clone, Copy)]
pub struct TripSheet<'a> {
    pub view: TripView<'a>,
    pub words: &'static Words,
    pub output: &'a Output,
    pub streets: &'a StreetPlan,
}

impl<'a> TripSheet<'a> {
    pub fn unit(self) -> &'a str {
        let unit = &self.view.day.depot.unit;
        if unit == USUAL_UNIT { &self.words.crates } else { unit }
    }

    /// Such as "120 crates, 1650 kg, 4 pallets".
    pub fn outward_load(self) -> String {
        self.load(self.view.trip.delivered(), |amounts| amounts.deliver)
    }

    pub fn homeward_load(self) -> String {
        self.load(self.view.trip.collected(), |amounts| amounts.collect)
    }

    /// Each such as "12 × ale".
    pub fn products(self, part: &Part) -> impl Iterator<Item = String> {
        let named = part.lines.iter().filter(|line| !line.product.is_empty());
        named.map(move |line| format!("{}\u{a0}×\u{a0}{}", self.words.number(line.quantity), line.product))
    }

    /// Such as " at east". Nothing where there is only one depot.
    pub fn at_its_depot(self) -> String {
        let TripView { day, vehicle, .. } = self.view;
        let id = &vehicle.spec.depot;
        let name = if id == MAIN_DEPOT && !day.depot.name.is_empty() { &day.depot.name } else { id };
        if day.depot.has_several() { self.words.trip.at_depot.with("depot", name) } else { String::new() }
    }

    /// Such as " at east, dock 2", as far as there is a choice.
    pub fn at_its_dock(self) -> String {
        self.at_its_depot()
            + &self.view.trip.dock.map(|dock| self.words.trip.dock.with("dock", dock)).unwrap_or_default()
    }

    /// The dock sheet has them too, as the loaders meet an overload first.
    pub fn breaches(self, flow: &mut Flow) {
        for breach in &self.view.trip.breaches {
            flow.paragraph(Style::bold(11.0), &self.words.trip.breach.with("rule", breach), flow.width());
            flow.y += 4.0;
        }
    }

    fn load(self, load: Load, side: fn(Amounts) -> Quantity) -> String {
        let Self { view, words, .. } = self;
        let units = format!("{} {}", words.number(load.units()), self.unit());
        let weight = (load.weight().0 > 0).then(|| format!("{:.0} kg", load.weight().kg()));
        let total = |name| side(view.trip.parts().map(|part| view.order(part).amounts_in(name, part)).sum());
        let totals = view.day.depot.measures.iter().map(|name| (name, total(name)));
        // With three decimals, it could be read as thousands.
        let rounded = |total: Quantity| (100.0 * total.to_units()).round() / 100.0;
        let own = totals.filter(|&(_, total)| total > Quantity::ZERO);
        [units]
            .into_iter()
            .chain(weight)
            .chain(own.map(|(name, total)| format!("{} {name}", words.number(rounded(total)))))
            .join(", ")
    }
}
