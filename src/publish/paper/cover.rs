//! The page for the office, which comes first when a print has news for it.

use std::path::PathBuf;

use anyhow::Result;
use serde::{Deserialize, Serialize};

use super::dock::{STRONG, TEXT, TICK};
use super::flow::{Column, Flow};
use super::heading::{Heading, stamp};
use super::language::Words;
use super::text::Fonts;
use super::{Booklet, Leaflet, page_size};
use crate::config::{Language, Output, Paper};
use crate::model::{Unplanned, counted};
use crate::publish::document::PlanDocument;
use crate::publish::version::PlanVersion;

/// A file full of bad rows must not empty the printer.
const MOST_LEFT: usize = 60;
const LIST: [Column; 2] = [TICK, Column::text("", 0.0)];
const LEFT: [Column; 5] = [
    TICK,
    Column::text("Order", 80.0),
    Column::text("Customer", 100.0),
    Column::text("Out, back", 62.0),
    Column::text("Why", 0.0),
];

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Cover {
    version: PlanVersion,
    paper: Paper,
    #[serde(default)]
    fonts: Vec<PathBuf>,
    depot: String,
    pub left: Vec<Unplanned>,
    /// Vehicle and number of each trip that is on paper, and off.
    pub off: Vec<(String, usize)>,
    /// Those whose pages are replaced by new ones in the same print.
    pub replaced: Vec<(String, usize)>,
    pub problems: Vec<String>,
}

impl Cover {
    /// With the orders left behind, and the trips that the previous plan had if `it_was_final`.
    pub fn of(document: &PlanDocument, it_was_final: bool) -> Self {
        let is_driven = |vehicle: &str, number| {
            document.trip_views().any(|view| view.vehicle.name == vehicle && view.trip.number == number)
        };
        let printed = document.previous.filter(|_| it_was_final).into_iter().flat_map(|previous| &previous.trips);
        Self {
            version: document.version,
            paper: document.output.paper,
            fonts: document.output.fonts.clone(),
            depot: document.day.depot.name.clone(),
            left: document.plan.unplanned.clone(),
            off: printed
                .filter(|trip| !is_driven(&trip.vehicle, trip.number))
                .map(|trip| (trip.vehicle.clone(), trip.number))
                .collect(),
            replaced: Vec::new(),
            problems: Vec::new(),
        }
    }

    pub fn has_news(&self) -> bool {
        !(self.left.is_empty() && self.off.is_empty() && self.problems.is_empty())
    }

    pub fn to_pdf(&self) -> Result<Vec<u8>> {
        let (page_size, fonts, words) = (page_size(self.paper), Fonts::new(&self.fonts), Words::of(Language::En));
        let mut flow = Flow::new(page_size, &fonts);
        let off =
            self.off.iter().map(|(vehicle, trip)| format!("{vehicle} trip {trip} is off: do not load or drive it"));
        let replaced = self.replaced.iter().map(|(vehicle, trip)| format!("{vehicle} trip {trip}: new pages follow"));
        list(&mut flow, "Cards and dock sheets to take back", off.chain(replaced).collect());
        self.left_behind(&mut flow);
        list(&mut flow, "Problems", self.problems.clone());
        let heading =
            Heading { title: "For the office", suffix: "", about: &self.depot, date: &self.version.long_date() };
        let mut pages = heading.over(flow, words);
        pages.iter_mut().for_each(|page| page.extend(stamp(self.version, words, &fonts, page_size)));
        let output = Output { paper: self.paper, fonts: self.fonts.clone(), ..Output::default() };
        let title = format!("For the office, {}, {}", self.version.long_date(), self.version.label());
        Booklet::new(title, &output, vec![Leaflet { pages, ..Leaflet::default() }]).to_pdf()
    }

    fn left_behind(&self, flow: &mut Flow) {
        if self.left.is_empty() {
            return;
        }
        flow.section(&format!("{} left behind", counted(self.left.len(), "order")), 40.0);
        flow.table(&LEFT);
        for left in self.left.iter().take(MOST_LEFT) {
            flow.row(&[
                Vec::new(),
                vec![(STRONG, left.order.clone())],
                vec![(TEXT, left.customer.clone())],
                vec![(TEXT, format!("{}, {}", left.deliver, left.collect))],
                vec![(STRONG, left.reason.name().to_owned()), (TEXT, left.detail.clone())],
            ]);
        }
        if self.left.len() > MOST_LEFT {
            flow.band(&format!("and {} more in unplanned.csv", self.left.len() - MOST_LEFT));
        }
    }
}

fn list(flow: &mut Flow, title: &str, lines: Vec<String>) {
    if !lines.is_empty() {
        flow.section(title, 40.0);
        flow.table(&LIST);
        lines.into_iter().for_each(|line| flow.row(&[Vec::new(), vec![(TEXT, line)]]));
    }
}
