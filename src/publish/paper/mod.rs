//! What gets printed. Pages are laid out as plain marks first, so that they can be compared, stored
//! and picked from; `pdf` turns any choice of them into a file.
//!
//! | File | Job |
//! | --- | --- |
//! | `card`, `handling`, `dock` | One trip's pages, from a `trip_sheet`, in the words of a `language`. |
//! | `cover`, `side_jobs` | The other pages, which are in English. |
//! | `heading`, `flow`, `sketch`, `labels`, `text` | Laying out, as `mark`s. |
//! | `pdf`, `pdf_page`, `pdf_font` | From marks to a file. |
//! | `earlier` | Telling which pages of an earlier release are still right. |

mod card;
pub mod cover;
mod dock;
mod earlier;
mod flow;
mod handling;
mod heading;
mod labels;
mod language;
mod mark;
mod pdf;
mod pdf_font;
mod pdf_page;
pub mod side_jobs;
mod sketch;
mod text;
mod trip_sheet;

#[cfg(test)]
mod tests;

use std::collections::BTreeSet;
use std::path::PathBuf;

use itertools::Itertools;
use serde::{Deserialize, Serialize};

use super::document::{PlanDocument, TripView};
use crate::config::{Output, Paper};
use crate::model::{Day, Digest, Order, Progress};
use flow::Flow;
use heading::{Heading, stamp};
use language::Words;
use mark::{At, Mark};
use text::Fonts;
use trip_sheet::TripSheet;

/// Rises when a release words the same trip differently.
pub const EDITION: u32 = 1;
const MOST_LETTERS_NAMED: usize = 10;

/// The pages of one trip.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Leaflet {
    pub vehicle: String,
    pub trip: usize,
    /// Of all but the revision number: if it is unchanged, the paper in someone's hand is still right.
    pub digest: Digest,
    /// That of an earlier edition's pages which say the same.
    #[serde(default)]
    earlier_digest: Option<Digest>,
    /// Whether its loading had begun.
    #[serde(default)]
    pub has_begun: bool,
    pages: Vec<Vec<Mark>>,
}

impl Leaflet {
    pub fn is_among(&self, on_paper: &BTreeSet<Digest>) -> bool {
        on_paper.contains(&self.digest) || self.earlier_digest.is_some_and(|digest| on_paper.contains(&digest))
    }

    /// Works [`Self::digest`] out from the pages of a final of edition 0, whose last mark is the revision number.
    pub fn digest_of_final(&self) -> Digest {
        digest(self.pages.iter().flat_map(|page| page.iter().dropping_back(1)))
    }
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Booklet {
    title: String,
    page_size: At,
    #[serde(default)]
    is_duplex: bool,
    /// The configured ones.
    #[serde(default)]
    fonts: Vec<PathBuf>,
    pub leaflets: Vec<Leaflet>,
}

impl Booklet {
    /// The same booklet with only the leaflets that `keep` says to.
    pub fn only(&self, keep: impl Fn(&Leaflet) -> bool) -> Self {
        let leaflets = self.leaflets.iter().filter(|leaflet| keep(leaflet)).cloned().collect();
        Self { title: self.title.clone(), fonts: self.fonts.clone(), leaflets, ..*self }
    }

    fn new(title: String, output: &Output, leaflets: Vec<Leaflet>) -> Self {
        let (page_size, fonts) = (page_size(output.paper), output.fonts.clone());
        Self { title, page_size, is_duplex: output.duplex, fonts, leaflets }
    }

    fn of_trips<'a>(
        document: &'a PlanDocument,
        name: &str,
        trip_views: impl Iterator<Item = TripView<'a>>,
        fill: fn(&mut Flow, TripSheet),
    ) -> Self {
        let PlanDocument { version, output, .. } = *document;
        let (words, fonts, page_size) =
            (Words::of(output.language), Fonts::new(&output.fonts), page_size(output.paper));
        let date = words.date(version.date);
        let leaflet = |view: TripView| {
            let TripView { vehicle, trip, day, .. } = view;
            let mut flow = Flow::new(page_size, &fonts);
            fill(&mut flow, TripSheet { view, words, output, streets: &document.streets });
            let driver = (!vehicle.driver.is_empty()).then(|| words.heading.driver.with("name", &vehicle.driver));
            let about =
                [name, &driver.unwrap_or_default(), &day.depot.name].iter().filter(|it| !it.is_empty()).join("  ·  ");
            let suffix = format!("  {}", words.heading.trip.with("trip", trip.number));
            let mut pages =
                Heading { title: &vehicle.name, suffix: &suffix, about: &about, date: &date }.over(flow, words);
            let digest = digest(pages.iter().flatten());
            pages.iter_mut().for_each(|page| page.extend(stamp(version, words, &fonts, page_size)));
            let has_begun = trip.progress != Progress::Planned;
            Leaflet { vehicle: vehicle.name.clone(), trip: trip.number, digest, earlier_digest: None, has_begun, pages }
        };
        Self::new(format!("{name}, {date}, {}", words.revision(version)), output, trip_views.map(leaflet).collect())
    }
}

pub fn cards(document: &PlanDocument) -> Booklet {
    Booklet::of_trips(document, &Words::of(document.output.language).card.title, document.trip_views(), card::fill)
}

pub fn dock_sheets(document: &PlanDocument) -> Booklet {
    let trip_views = document.trip_views();
    let by_loading =
        trip_views.sorted_by_key(|view| (&view.vehicle.spec.depot, !view.trip.is_preloaded, view.trip.loading_starts));
    Booklet::of_trips(document, &Words::of(document.output.language).dock.title, by_loading, dock::fill)
}

/// Warnings of configured fonts that are of no use, and of letters that no font has.
pub fn unprintable(day: &Day, output: &Output) -> impl Iterator<Item = String> {
    let unusable = output.fonts.iter().filter(|path| !Fonts::is_font(path));
    let warning =
        |path: &PathBuf| format!("{} under [output] fonts is missing, or no TrueType or OpenType font", path.display());
    unusable.map(warning).chain(letters_without_a_font(day, &Fonts::new(&output.fonts)))
}

fn letters_without_a_font(day: &Day, fonts: &Fonts) -> Option<String> {
    let of_orders = day.orders.iter().flat_map(|order @ Order { contact, .. }| {
        let products = order.lines.iter().map(|line| &line.product);
        [&order.id, &order.customer, &contact.name, &contact.address, &contact.notes].into_iter().chain(products)
    });
    let of_fleet = day.fleet.iter().flat_map(|vehicle| [&vehicle.name, &vehicle.driver]);
    let texts = of_orders.chain(of_fleet).chain([&day.depot.name, &day.depot.unit]);
    let letters = texts.flat_map(|text| text.chars().filter(|letter| !letter.is_ascii()).map(move |it| (it, text)));
    let lacking = letters.unique_by(|&(letter, _)| letter).filter(|&(letter, _)| fonts.lacks(letter));
    let lacking = lacking.collect_vec();
    let (_, example) = lacking.first()?;
    let named = lacking.iter().take(MOST_LETTERS_NAMED).map(|&(letter, _)| letter);
    let letters: String = named.chain((lacking.len() > MOST_LETTERS_NAMED).then_some('…')).collect();
    Some(format!(
        "no font has the letters {letters}, as in \"{example}\", so they print as �. Install one, such as Debian's \
         fonts-noto-cjk or fonts-noto-core, or name its file in fonts under [output]"
    ))
}

fn page_size(paper: Paper) -> At {
    match paper {
        Paper::A4 => [595.28, 841.89],
        Paper::Letter => [612.0, 792.0],
    }
}

fn digest<'a>(marks: impl Iterator<Item = &'a Mark>) -> Digest {
    Digest::of_texts(marks.filter_map(Mark::text))
}
