//! The loaders' sheet for one trip.

use itertools::Itertools;

use super::card;
use super::flow::{Column, Flow, MARGIN};
use super::font::Style;
use super::mark::Mark;
use crate::publish::document::TripView;
use crate::publish::words::load_in_words;
use crate::stowage::Stowed;

pub const STRONG: Style = Style::bold(11.0);
pub const TEXT: Style = Style::plain(10.0);
pub const TICK: Column = Column::blank("", 20.0, 12.0);
const PICKING: [Column; 3] = [TICK, Column::text("Quantity", 70.0), Column::text("Product", 0.0)];
const LOADING: [Column; 7] = [
    TICK,
    Column::text("Step", 34.0),
    Column::text("Lane", 36.0),
    Column::text("Quantity", 60.0),
    Column::text("Stop", 36.0),
    Column::text("Order", 90.0),
    Column::text("For", 0.0),
];

pub fn fill(flow: &mut Flow, view: TripView) {
    let TripView { trip, day, stowage, .. } = view;
    let when = if trip.is_preloaded {
        "Load the day before".to_owned()
    } else if trip.loading_starts == trip.loading_ends {
        format!("Load by {}", trip.loading_ends.short_clock())
    } else {
        format!("Load {} to {}", trip.loading_starts.short_clock(), trip.loading_ends.short_clock())
    };
    flow.y += 4.0;
    flow.paragraph(
        Style::bold(13.0),
        &format!(
            "{when}{}    {}{}",
            view.at_its_dock(),
            load_in_words(trip.delivered(), day),
            view.in_own_measures(|it| it.deliver)
        ),
        flow.width(),
    );
    card::breaches(flow, view);
    if stowage.loading.is_empty() {
        return flow.section("Nothing to load: this trip only collects empties.", 0.0);
    }
    flow.section("Pick", 40.0);
    flow.table(&PICKING);
    for (product, quantity) in view.picking() {
        let product = if product.is_empty() { &day.depot.unit } else { product };
        flow.row(&[Vec::new(), vec![(STRONG, quantity.to_string())], vec![(TEXT, product.to_owned())]]);
    }
    top_view(flow, view);
    flow.section("Load in this order, each as far in as it goes", 40.0);
    flow.table(&LOADING);
    for (stowed, step) in stowage.loading.iter().zip(1..) {
        let order = &day.orders[stowed.order];
        let one = |style, text: String| vec![(style, text)];
        flow.row(&[
            Vec::new(),
            one(TEXT, format!("{step}")),
            one(STRONG, (stowed.lane + 1).to_string()),
            one(STRONG, stowed.quantity.to_string()),
            one(TEXT, (stowed.call + 1).to_string()),
            one(TEXT, order.id.clone()),
            vec![(TEXT, order.display_name().to_owned()), (Style::plain(9.0), goods(view, stowed))],
        ]);
    }
}

/// The order's products, and whether some of them go into another lane.
fn goods(view: TripView, stowed: &Stowed) -> String {
    let Some(part) = view.trip.calls[stowed.call].parts.iter().find(|part| part.order == stowed.order) else {
        return String::new();
    };
    let named = part.lines.iter().filter(|line| !line.product.is_empty());
    let products = named.map(|line| format!("{} × {}", line.quantity, line.product)).join(", ");
    if stowed.quantity == part.deliver.units() {
        products
    } else {
        format!(
            "Any {} of its {}{}{products}",
            stowed.quantity,
            part.deliver.units(),
            if products.is_empty() { "" } else { ": " }
        )
    }
}

/// The cab is on the left, so lane 1, the leftmost from the door, is at the bottom.
fn top_view(flow: &mut Flow, view: TripView) {
    let stowage = view.stowage;
    let depth = (200.0 / stowage.lanes as f32).clamp(9.0, 32.0);
    let height = depth * stowage.lanes as f32;
    flow.section("From above: stop number and quantity", height);
    let (left, length, top) = (MARGIN + 30.0, flow.width() - 95.0, flow.y);
    flow.mark(Mark::Box { at: [MARGIN, top + 0.1 * height], size: [26.0, 0.8 * height], grey: 200 });
    flow.centred([MARGIN + 13.0, top + height / 2.0], Style::bold(9.0), "Cab");
    for lane in 0..stowage.lanes {
        let (mut x, y) = (left, top + height - depth * (lane + 1) as f32);
        flow.mark(Mark::Box { at: [x, y], size: [length, depth], grey: 255 });
        flow.text([left + length + 4.0, y + depth / 2.0 + 3.0], Style::plain(9.0), format!("← lane {}", lane + 1));
        let lots = stowage.loading.iter().filter(|stowed| stowed.lane == lane).chunk_by(|stowed| stowed.call);
        for (nth, (call, lot)) in lots.into_iter().enumerate() {
            let quantity: crate::model::Quantity = lot.map(|stowed| stowed.quantity).sum();
            let width = length * (quantity.to_units() / stowage.lane_size.to_units()) as f32;
            flow.mark(Mark::Box { at: [x, y], size: [width, depth], grey: if nth % 2 == 0 { 215 } else { 238 } });
            let labels = [(Style::bold(9.0), (call + 1).to_string()), (Style::plain(8.0), quantity.to_string())];
            let shown = if depth >= 22.0 { &labels[..] } else { &labels[..1] };
            for (line, (style, text)) in
                shown.iter().enumerate().take_while(|(_, (style, text))| style.width(text) < width)
            {
                flow.centred(
                    [x + width / 2.0, y + depth / 2.0 + 11.0 * line as f32 - 5.5 * (shown.len() - 1) as f32],
                    *style,
                    text,
                );
            }
            x += width;
        }
    }
    flow.y += height;
}
