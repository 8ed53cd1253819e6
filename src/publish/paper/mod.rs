//! What gets printed. Pages are laid out as plain marks first, so that they can be compared, stored
//! and picked from; `pdf` turns any choice of them into a file.

mod card;
pub mod cover;
mod dock;
mod flow;
mod font;
mod mark;
mod pdf;
mod pdf_font;
pub mod side_jobs;
mod sketch;

use itertools::Itertools;
use serde::{Deserialize, Serialize};

use super::document::{PlanDocument, TripView};
use super::version::{PlanVersion, Status};
use crate::config::Paper;
use crate::model::{Digest, Progress};
use flow::Flow;
use font::Style;
use mark::{At, Mark};

/// The pages of one trip.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Leaflet {
    pub vehicle: String,
    pub trip: usize,
    /// Of all but the revision number: if it is unchanged, the paper in someone's hand is still right.
    pub digest: Digest,
    /// Whether its loading had begun.
    #[serde(default)]
    pub has_begun: bool,
    pages: Vec<Vec<Mark>>,
}

impl Leaflet {
    /// Works [`Self::digest`] out from a final's pages, whose last mark is the revision number.
    pub fn digest_of_final(&self) -> Digest {
        digest(self.pages.iter().flat_map(|page| page.iter().dropping_back(1)))
    }
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Booklet {
    title: String,
    page_size: At,
    pub leaflets: Vec<Leaflet>,
}

impl Booklet {
    /// The same booklet with only the leaflets that `keep` says to.
    pub fn only(&self, keep: impl Fn(&Leaflet) -> bool) -> Self {
        let leaflets = self.leaflets.iter().filter(|leaflet| keep(leaflet)).cloned().collect();
        Self { title: self.title.clone(), page_size: self.page_size, leaflets }
    }

    fn new<'a>(
        document: &PlanDocument,
        name: &str,
        trip_views: impl Iterator<Item = TripView<'a>>,
        fill: fn(&mut Flow, TripView),
    ) -> Self {
        let page_size = page_size(document.output.paper);
        let leaflet = |view: TripView| {
            let mut flow = Flow::new(page_size);
            fill(&mut flow, view);
            let driver = Some(&view.vehicle.driver)
                .filter(|driver| !driver.is_empty())
                .map(|driver| format!("Driver: {driver}"));
            let about =
                [Some(name.to_owned()), driver, Some(view.day.depot.name.clone()).filter(|name| !name.is_empty())];
            let heading = Heading {
                title: &view.vehicle.name,
                suffix: &format!("  trip {}", view.trip.number),
                about: &about.into_iter().flatten().join("  ·  "),
                date: &document.version.long_date(),
            };
            let mut pages = heading.over(flow.finish(), page_size);
            let digest = digest(pages.iter().flatten());
            pages.iter_mut().for_each(|page| page.extend(stamp(document.version, page_size)));
            Leaflet {
                vehicle: view.vehicle.name.clone(),
                trip: view.trip.number,
                digest,
                has_begun: view.trip.progress != Progress::Planned,
                pages,
            }
        };
        let title = format!("{name}, {}, {}", document.version.long_date(), document.version.label());
        Self { title, page_size, leaflets: trip_views.map(leaflet).collect() }
    }
}

pub fn cards(document: &PlanDocument) -> Booklet {
    Booklet::new(document, "Driver's card", document.trip_views(), card::fill)
}

pub fn dock_sheets(document: &PlanDocument) -> Booklet {
    Booklet::new(
        document,
        "Dock sheet",
        document
            .trip_views()
            .sorted_by_key(|view| (&view.vehicle.spec.depot, !view.trip.is_preloaded, view.trip.loading_starts)),
        dock::fill,
    )
}

fn page_size(paper: Paper) -> At {
    match paper {
        Paper::A4 => [595.28, 841.89],
        Paper::Letter => [612.0, 792.0],
    }
}

/// What every page of a leaflet begins with.
struct Heading<'a> {
    title: &'a str,
    /// Kept even where the title is cut short.
    suffix: &'a str,
    about: &'a str,
    date: &'a str,
}

impl Heading<'_> {
    fn over(&self, mut pages: Vec<Vec<Mark>>, [width, _]: At) -> Vec<Vec<Mark>> {
        let (left, right, top) = (flow::MARGIN, width - flow::MARGIN, flow::MARGIN);
        let (large, bold, plain) = (Style::bold(19.0), Style::bold(12.0), Style::plain(10.0));
        let (room, count) = (right - left - 175.0, pages.len());
        for (marks, number) in pages.iter_mut().zip(1..) {
            let page = format!("page {number} of {count}");
            let texts = [
                ([left, top + 15.0], large, large.clip(self.title, room - large.width(self.suffix)) + self.suffix),
                ([left, top + 32.0], plain, plain.clip(self.about, room)),
                ([right - bold.width(self.date), top + 13.0], bold, self.date.to_owned()),
                ([right - plain.width(&page), top + 32.0], plain, page),
            ];
            marks.extend(texts.into_iter().filter(|text| !text.2.is_empty()).map(|(at, style, text)| Mark::Text {
                at,
                style,
                text,
            }));
            marks.push(Mark::Line { through: vec![[left, top + 39.0], [right, top + 39.0]], width: 1.5 });
        }
        pages
    }
}

/// The revision, and a warning across the top of a draft.
fn stamp(version: PlanVersion, [width, _]: At) -> Vec<Mark> {
    let (style, label) = (Style::plain(10.0), format!("{},", version.label()));
    let mut marks = vec![Mark::Text {
        at: [width - flow::MARGIN - 58.0 - style.width(&label), flow::MARGIN + 32.0],
        style,
        text: label,
    }];
    if version.status == Status::Draft {
        let (style, text) = (Style::bold(11.0), "DRAFT: may still change. Do not load or drive.");
        marks.push(Mark::Box {
            at: [flow::MARGIN, flow::MARGIN - 20.0],
            size: [width - 2.0 * flow::MARGIN, 16.0],
            grey: 215,
        });
        marks.push(Mark::Text {
            at: [(width - style.width(text)) / 2.0, flow::MARGIN - 8.0],
            style,
            text: text.to_owned(),
        });
    }
    marks
}

fn digest<'a>(marks: impl Iterator<Item = &'a Mark>) -> Digest {
    Digest::of_texts(marks.filter_map(|mark| match mark {
        Mark::Text { text, .. } => Some(text),
        _ => None,
    }))
}
