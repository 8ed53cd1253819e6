//! What gets printed. Pages are laid out as plain marks first, so that they can be compared, stored
//! and picked from; `pdf` turns any choice of them into a file.

mod card;
mod dock;
mod flow;
mod font;
mod pdf;
pub mod side_jobs;
mod sketch;

use itertools::Itertools;
use serde::{Deserialize, Serialize};

use super::{Edition, Imprint, Outing, Status};
use crate::config::Paper;
use crate::model::{Day, Digest, Load, Quantity};
use flow::Flow;
use font::Style;

/// Points from the top left corner.
type At = [f32; 2];

#[derive(Clone, Debug, Serialize, Deserialize)]
enum Mark {
    /// From the left end of its baseline.
    Text {
        at: At,
        style: Style,
        text: String,
    },
    Line {
        through: Vec<At>,
        width: f32,
    },
    /// Outlined, and filled with a grey from 0 (black) to 255 (white).
    Box {
        at: At,
        size: At,
        grey: u8,
    },
}

/// The pages of one trip.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Leaflet {
    pub vehicle: String,
    pub trip: usize,
    /// Of all but the revision number: if it is unchanged, the paper in someone's hand is still right.
    pub digest: Digest,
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
        edition: &Edition,
        name: &str,
        outings: impl Iterator<Item = Outing<'a>>,
        fill: fn(&mut Flow, Outing),
    ) -> Self {
        let page_size = page_size(edition.output.paper);
        let leaflet = |outing: Outing| {
            let mut flow = Flow::new(page_size);
            fill(&mut flow, outing);
            let driver = Some(&outing.vehicle.driver)
                .filter(|driver| !driver.is_empty())
                .map(|driver| format!("Driver: {driver}"));
            let about =
                [Some(name.to_owned()), driver, Some(outing.day.depot.name.clone()).filter(|name| !name.is_empty())];
            let heading = Heading {
                title: &outing.vehicle.name,
                suffix: &format!("  trip {}", outing.trip.number),
                about: &about.into_iter().flatten().join("  ·  "),
                date: &edition.imprint.long_date(),
            };
            let mut pages = heading.over(flow.finish(), page_size);
            let digest = digest(pages.iter().flatten());
            pages.iter_mut().for_each(|page| page.extend(stamp(edition.imprint, page_size)));
            Leaflet { vehicle: outing.vehicle.name.clone(), trip: outing.trip.number, digest, pages }
        };
        let title = format!("{name}, {}, {}", edition.imprint.long_date(), edition.imprint.label());
        Self { title, page_size, leaflets: outings.map(leaflet).collect() }
    }
}

pub fn cards(edition: &Edition) -> Booklet {
    Booklet::new(edition, "Driver's card", edition.outings(), card::fill)
}

pub fn dock_sheets(edition: &Edition) -> Booklet {
    Booklet::new(
        edition,
        "Dock sheet",
        edition.outings().sorted_by_key(|outing| outing.trip.loading_starts),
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
fn stamp(imprint: Imprint, [width, _]: At) -> Vec<Mark> {
    let (style, label) = (Style::plain(10.0), format!("{},", imprint.label()));
    let mut marks = vec![Mark::Text {
        at: [width - flow::MARGIN - 58.0 - style.width(&label), flow::MARGIN + 32.0],
        style,
        text: label,
    }];
    if imprint.status == Status::Draft {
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

/// "lane 2", or "lane 1 (20), lane 2 (5)".
fn lanes_in_words(lots: &[(usize, Quantity)]) -> String {
    match lots {
        [(lane, _)] => format!("lane\u{a0}{}", lane + 1),
        _ => lots.iter().map(|(lane, quantity)| format!("lane\u{a0}{}\u{a0}({quantity})", lane + 1)).join(", "),
    }
}

/// "120 crates, 1650 kg".
fn load_in_words(load: Load, day: &Day) -> String {
    let weight = if load.weight.0 > 0 { format!(", {:.0} kg", load.weight.kg()) } else { String::new() };
    format!("{} {}{weight}", load.units, day.depot.unit)
}
