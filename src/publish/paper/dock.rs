//! The loaders' sheet for one trip.

use itertools::Itertools;

use super::flow::{Column, Flow, MARGIN};
use super::mark::Mark;
use super::text::Style;
use super::trip_sheet::TripSheet;
use crate::model::Quantity;
use crate::publish::document::TripView;
use crate::stowage::Stowed;

pub const STRONG: Style = Style::bold(11.0);
pub const TEXT: Style = Style::plain(10.0);
pub const TICK: Column = Column::blank("", 20.0, 12.0);
/// Among the columns of the loading list.
const LANE_COLUMN: usize = 2;

pub fn fill(flow: &mut Flow, sheet: TripSheet) {
    let (TripView { trip, stowage, .. }, words) = (sheet.view, &sheet.words.dock);
    let (from, to) = (trip.loading_starts.short_clock(), trip.loading_ends.short_clock());
    let when = if trip.is_preloaded {
        words.day_before.clone()
    } else if trip.loading_starts == trip.loading_ends {
        words.load_by.with("time", to)
    } else {
        words.load_between.with_all(&[("from", &from), ("to", &to)])
    };
    flow.y += 4.0;
    flow.paragraph(
        Style::bold(13.0),
        &format!("{when}{}    {}", sheet.at_its_dock(), sheet.outward_load()),
        flow.width(),
    );
    sheet.breaches(flow);
    if stowage.loading.is_empty() {
        return flow.section(&words.nothing, 0.0);
    }
    picking_list(flow, sheet);
    if sheet.output.lanes {
        top_view(flow, sheet);
    }
    loading_list(flow, sheet);
}

fn picking_list(flow: &mut Flow, sheet: TripSheet) {
    let words = &sheet.words.dock;
    flow.section(&words.pick, 40.0);
    flow.table(&[TICK, Column::text(&words.quantity, 70.0), Column::text(&words.product, 0.0)]);
    for (product, quantity) in sheet.view.picking() {
        let product = if product.is_empty() { sheet.unit() } else { product };
        flow.row(&[Vec::new(), vec![(STRONG, sheet.words.number(quantity))], vec![(TEXT, product.to_owned())]]);
    }
}

fn loading_list(flow: &mut Flow, sheet: TripSheet) {
    let (TripView { day, stowage, .. }, words, has_lanes) = (sheet.view, &sheet.words.dock, sheet.output.lanes);
    let mut columns = vec![
        TICK,
        Column::text(&words.step, 38.0),
        Column::text(&words.quantity, 64.0),
        Column::text(&words.stop, 50.0),
        Column::text(&words.order, 90.0),
        Column::text(&words.customer, 0.0),
    ];
    if has_lanes {
        columns.insert(LANE_COLUMN, Column::text(&words.lane, 44.0));
    }
    flow.section(&words.load_in_order, 40.0);
    flow.table(&columns);
    let loading = if has_lanes { stowage.loading.clone() } else { stowage.loading_without_lanes() };
    for (stowed, step) in loading.iter().zip(1..) {
        let order = &day.orders[stowed.order];
        let mut cells = vec![
            Vec::new(),
            vec![(TEXT, format!("{step}"))],
            vec![(STRONG, sheet.words.number(stowed.quantity))],
            vec![(TEXT, (stowed.call + 1).to_string())],
            vec![(TEXT, order.id.clone())],
            vec![(TEXT, order.display_name().to_owned()), (Style::plain(9.0), goods(sheet, stowed))],
        ];
        if has_lanes {
            cells.insert(LANE_COLUMN, vec![(STRONG, (stowed.lane + 1).to_string())]);
        }
        flow.row(&cells);
    }
}

/// The order's products, and whether some of them go into another lane.
fn goods(sheet: TripSheet, stowed: &Stowed) -> String {
    let Some(part) = sheet.view.trip.calls[stowed.call].parts.iter().find(|part| part.order == stowed.order) else {
        return String::new();
    };
    let [quantity, total] = [stowed.quantity, part.deliver.units()].map(|quantity| sheet.words.number(quantity));
    let share =
        (quantity != total).then(|| sheet.words.dock.any_of.with_all(&[("quantity", &quantity), ("total", &total)]));
    share.into_iter().chain([sheet.products(part).join(", ")]).filter(|text| !text.is_empty()).join(": ")
}

/// The cab is on the left, so lane 1, the leftmost from the door, is at the bottom.
fn top_view(flow: &mut Flow, sheet: TripSheet) {
    const CAB: f32 = 38.0;
    let (stowage, words) = (sheet.view.stowage, &sheet.words.dock);
    let depth = (200.0 / stowage.lanes as f32).clamp(9.0, 32.0);
    let height = depth * stowage.lanes as f32;
    flow.section(&words.from_above, height);
    let (left, length, top) = (MARGIN + CAB + 4.0, flow.width() - CAB - 69.0, flow.y);
    flow.mark(Mark::Box { at: [MARGIN, top + 0.1 * height], size: [CAB, 0.8 * height], grey: 200 });
    flow.centred([MARGIN + CAB / 2.0, top + height / 2.0], Style::bold(9.0), &words.cab);
    for lane in 0..stowage.lanes {
        let (mut x, y) = (left, top + height - depth * (lane + 1) as f32);
        flow.mark(Mark::Box { at: [x, y], size: [length, depth], grey: 255 });
        let name = format!("← {}", words.lane_number.with("lane", lane + 1));
        flow.text([left + length + 4.0, y + depth / 2.0 + 3.0], Style::plain(9.0), name);
        let lots = stowage.loading.iter().filter(|stowed| stowed.lane == lane).chunk_by(|stowed| stowed.call);
        for (nth, (call, lot)) in lots.into_iter().enumerate() {
            let quantity: Quantity = lot.map(|stowed| stowed.quantity).sum();
            let width = length * (quantity.to_units() / stowage.lane_size.to_units()) as f32;
            flow.mark(Mark::Box { at: [x, y], size: [width, depth], grey: if nth % 2 == 0 { 215 } else { 238 } });
            let labels =
                [(Style::bold(9.0), (call + 1).to_string()), (Style::plain(8.0), sheet.words.number(quantity))];
            let (shown, fonts) = (if depth >= 22.0 { &labels[..] } else { &labels[..1] }, flow.fonts);
            for (line, (style, text)) in
                shown.iter().take_while(|(style, text)| fonts.width(*style, text) < width).enumerate()
            {
                let below_middle = 11.0 * line as f32 - 5.5 * (shown.len() - 1) as f32;
                flow.centred([x + width / 2.0, y + depth / 2.0 + below_middle], *style, text);
            }
            x += width;
        }
    }
    flow.y += height;
}
