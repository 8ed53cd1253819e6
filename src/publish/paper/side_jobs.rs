//! The pages of a line-haul and of a shuttle.

use anyhow::Result;
use itertools::Itertools;

use super::dock::{STRONG, TEXT, TICK};
use super::flow::{Column, Flow, MARGIN};
use super::heading::Heading;
use super::language::Words;
use super::mark::Mark;
use super::sketch::Sketch;
use super::text::{Fonts, Style};
use super::{Booklet, Leaflet, page_size};
use crate::config::Language;
use crate::model::{Place, counted};
use crate::publish::document::ROADS_CREDIT;
use crate::publish::job_document::{HaulDocument, JobHeader, ShuttleDocument};
use crate::side_jobs::linehaul::{DELIVERY, PICKUP};
use crate::travel::Distances;

/// One leaflet for each title.
fn pdf(header: &JobHeader, titles: &[String], fill: impl Fn(&mut Flow, usize)) -> Result<Vec<u8>> {
    let fonts = Fonts::new(&header.output.fonts);
    let leaflet = |(index, title): (usize, &String)| {
        let mut flow = Flow::new(page_size(header.output.paper), &fonts);
        fill(&mut flow, index);
        let pages = Heading { title, suffix: "", about: header.file, date: "" }.over(flow, Words::of(Language::En));
        Leaflet { pages, ..Leaflet::default() }
    };
    Booklet::new(header.file.to_owned(), header.output, titles.iter().enumerate().map(leaflet).collect()).to_pdf()
}

/// What follows a length: a plane's unit is the depot's own affair.
fn unit(place: Place) -> &'static str {
    if matches!(place, Place::Globe { .. }) { " km" } else { "" }
}

fn sketch(
    flow: &mut Flow,
    distances: &Distances,
    circuits: &[&[usize]],
    labels: Vec<(usize, String)>,
    unit: &str,
    height: f32,
) {
    let courses = circuits.iter().map(|visits| distances.course(visits)).collect_vec();
    let labels = labels
        .into_iter()
        .map(|(place, text)| (distances.point(place), flow.fonts.clip(Style::bold(7.0), &text, 50.0)))
        .collect();
    let credit = if distances.travel.uses_openstreetmap() { ROADS_CREDIT } else { "" };
    let (corner, size) = ([MARGIN, flow.y + 6.0], [flow.width(), height]);
    let (lines, streets) = (courses.iter().map(Vec::as_slice).collect(), &distances.travel.streets_around(&courses));
    Sketch { lines, labels, streets, credit, unit, words: Words::of(Language::En) }.draw(flow, corner, size);
    flow.y += height + 14.0;
}

pub fn haul_cards(document: &HaulDocument) -> Result<Vec<u8>> {
    const COLUMNS: [Column; 6] = [
        TICK,
        Column::text("Stop", 40.0),
        Column::text("Order", 110.0),
        Column::text("Row", 40.0),
        Column::text("Slot", 40.0),
        Column::text("Where", 0.0),
    ];
    let (pallets, slots) = (&document.consignment.pallets, document.slots());
    pdf(&document.header, &["Pickups", "Deliveries"].map(str::to_owned), |flow, side| {
        let (tour, region, unit) =
            (&document.stacking.tours[side], &document.haul.regions[side], unit(pallets[0].places[side]));
        let about = format!(
            "{}, {:.1}{unit}. Slot 1 is farthest from the door.",
            counted(tour.len() - 1, "stop"),
            region.round_trip(tour).0
        );
        flow.paragraph(STRONG, &about, flow.width());
        let label =
            |(turn, &pallet): (usize, &usize)| (pallet, if turn == 0 { "T".to_owned() } else { turn.to_string() });
        sketch(flow, region, &[tour], tour.iter().enumerate().map(label).collect(), unit, 220.0);
        flow.table(&COLUMNS);
        for (turn, &pallet) in tour.iter().enumerate().skip(1) {
            let (place, address) = (pallets[pallet].places[side].pair(), &pallets[pallet].addresses[side]);
            let place = if address.is_empty() { format!("{:.5}, {:.5}", place[0], place[1]) } else { address.clone() };
            let (order, row) = (pallets[pallet].order.clone(), document.stacking.rows[pallet] + 1);
            let cells = [
                (TEXT, String::new()),
                (TEXT, turn.to_string()),
                (STRONG, order),
                (STRONG, row.to_string()),
                (STRONG, slots[pallet].to_string()),
                (TEXT, place),
            ];
            flow.row(&cells.map(|cell| vec![cell]));
        }
    })
}

/// From above, with the door at the bottom of the page.
pub fn floor_plan(document: &HaulDocument) -> Result<Vec<u8>> {
    const SLOT: f32 = 44.0;
    let (floor, turns) = (
        document.stacking.floor(document.haul.container),
        [PICKUP, DELIVERY].map(|tour| document.stacking.turns(tour)),
    );
    pdf(&document.header, &["Floor plan".to_owned()], |flow, _| {
        let (left, width) = (MARGIN + 45.0, ((flow.width() - 45.0) / floor.len() as f32).min(130.0));
        let middle = |row: usize| left + width * (row as f32 + 0.5);
        flow.paragraph(
            STRONG,
            "From above. Each pallet shows its order, and the stops where it comes on and off.",
            flow.width(),
        );
        (0..floor.len()).for_each(|row| {
            flow.centred([middle(row), flow.y + 12.0], TEXT, &flow.fonts.clip(TEXT, &format!("Row {}", row + 1), width))
        });
        flow.y += 22.0;
        for slot in 0..floor.iter().map(Vec::len).max().unwrap_or_default() {
            flow.need(SLOT);
            flow.text([MARGIN, flow.y + SLOT / 2.0 + 3.0], TEXT, format!("Slot {}", slot + 1));
            for (row, pallet) in floor.iter().map(|row| row.get(slot)).enumerate() {
                flow.mark(Mark::Box {
                    at: [left + width * row as f32, flow.y],
                    size: [width, SLOT],
                    grey: if pallet.is_some() { 235 } else { 255 },
                });
                let Some(&pallet) = pallet else { continue };
                let stops = format!("on {}, off {}", turns[PICKUP][pallet], turns[DELIVERY][pallet]);
                flow.centred(
                    [middle(row), flow.y + 15.0],
                    STRONG,
                    &flow.fonts.clip(STRONG, &document.consignment.pallets[pallet].order, width - 4.0),
                );
                flow.centred([middle(row), flow.y + 31.0], TEXT, &flow.fonts.clip(TEXT, &stops, width - 4.0));
            }
            flow.y += SLOT;
        }
        flow.centred([left + width * floor.len() as f32 / 2.0, flow.y + 12.0], STRONG, "Door");
    })
}

pub fn shuttle_cards(document: &ShuttleDocument) -> Result<Vec<u8>> {
    const COLUMNS: [Column; 4] =
        [TICK, Column::text("Times", 50.0), Column::text("Load at", 220.0), Column::text("Unload at", 0.0)];
    let (circuits, sites) = (&document.shuttled.circuits, document.sites);
    pdf(
        &document.header,
        &(1..=circuits.len()).map(|vehicle| format!("Vehicle {vehicle}")).collect_vec(),
        |flow, vehicle| {
            let (visits, distances) = (&circuits[vehicle], &document.works.distances);
            let unit = unit(sites[visits[0]].place);
            let about = format!(
                "{}, {:.1}{unit} with the way back to the start.",
                counted(visits.len() / 2, "load"),
                distances.round_trip(visits).0
            );
            flow.paragraph(STRONG, &about, flow.width());
            sketch(
                flow,
                distances,
                &[visits],
                visits.iter().unique().map(|&site| (site, sites[site].name.clone())).collect(),
                unit,
                260.0,
            );
            flow.table(&COLUMNS);
            for (times, load) in visits.chunks(2).dedup_with_count() {
                let names = [load[0], load[1]].map(|site| vec![(STRONG, sites[site].name.clone())]);
                flow.row(&[&[Vec::new(), vec![(TEXT, format!("{times} ×"))]], &names[..]].concat());
            }
        },
    )
}

pub fn circuit_drawing(document: &ShuttleDocument) -> Result<Vec<u8>> {
    let (circuits, sites) = (document.shuttled.circuits.iter().map(Vec::as_slice).collect_vec(), document.sites);
    pdf(&document.header, &["Circuits".to_owned()], |flow, _| {
        flow.paragraph(
            STRONG,
            "Each site shows its surplus or deficit, and each vehicle has a line of its own width.",
            flow.width(),
        );
        let labels = (0..sites.len())
            .filter(|&site| sites[site].loads != 0)
            .map(|site| (site, format!("{:+}", sites[site].loads)));
        sketch(
            flow,
            &document.works.distances,
            &circuits,
            labels.collect(),
            sites.first().map_or("", |site| unit(site.place)),
            560.0,
        );
    })
}
