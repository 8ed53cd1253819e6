//! A small map on a page.

use itertools::{Itertools, izip};

use super::flow::Flow;
use super::labels::{self, Spot};
use super::language::Words;
use super::mark::{At, Mark};
use super::text::Style;
use crate::model::Point;
use crate::publish::sketch::Frame;
use crate::travel::StreetPlan;

const LABEL: Style = Style::bold(7.0);
/// For the scale and the credit.
const FOOT: f32 = 12.0;
/// Lower ranks of road are left out once there are more lines than one for so many square points.
const AREA_PER_STREET: f32 = 20.0;
/// The width and the grey of each rank of road, from motorways down.
const STREET_LOOKS: [(f32, u8); 5] = [(1.4, 175), (1.1, 175), (0.8, 175), (0.45, 170), (0.3, 170)];

pub struct Sketch<'a> {
    pub lines: Vec<&'a [Point]>,
    /// The first is shaded.
    pub labels: Vec<(Point, String)>,
    pub streets: &'a StreetPlan,
    pub credit: &'a str,
    pub unit: &'a str,
    pub words: &'a Words,
}

impl Sketch<'_> {
    pub fn draw(&self, flow: &mut Flow, corner: At, size: At) {
        let inner = [size[0], size[1] - FOOT];
        let picture = Spot { centre: [0, 1].map(|axis| corner[axis] + inner[axis] / 2.0), size: inner };
        let room = [inner[0] - 22.0, inner[1] - 16.0].map(f64::from);
        let frame = Frame::fitting(self.lines.concat().into_iter(), picture.centre.map(f64::from), room);
        flow.mark(Mark::Box { at: corner, size, grey: 255 });
        self.draw_streets(flow, &frame, picture);
        for (line, width) in self.lines.iter().zip([1.0, 2.0, 0.3, 1.5].into_iter().cycle()) {
            flow.mark(Mark::Line { through: frame.trace(line).into_iter().map(on_page).collect(), width });
        }
        self.draw_labels(flow, &frame, picture);
        self.draw_foot(flow, &frame, [corner[0], corner[1] + size[1]], size[0]);
    }

    fn draw_streets(&self, flow: &mut Flow, frame: &Frame, picture: Spot) {
        let [corner, far] = [-0.5, 0.5].map(|side| [0, 1].map(|axis| picture.centre[axis] + side * picture.size[axis]));
        let bounds = [corner, far].map(|at| frame.point_at(at.map(f64::from)));
        let mut left = (picture.size[0] * picture.size[1] / AREA_PER_STREET) as usize;
        for (streets, (width, grey)) in self.streets.within(bounds).zip(STREET_LOOKS) {
            let Some(then_left) = left.checked_sub(streets.len()) else { return };
            left = then_left;
            let trace = |street: &[Point]| {
                // The end stays, so that streets meet.
                let end = street.last().map(|&point| frame.place(point));
                frame.trace(street).into_iter().chain(end).map(on_page).dedup().collect_vec()
            };
            let lines = streets.into_iter().map(trace).filter(|line| line.len() > 1).collect_vec();
            if !lines.is_empty() {
                flow.mark(Mark::Streets { at: corner, size: picture.size, lines, width, grey });
            }
        }
    }

    fn draw_labels(&self, flow: &mut Flow, frame: &Frame, picture: Spot) {
        let own_spot = |(point, text): &(Point, String)| Spot {
            centre: on_page(frame.place(*point)),
            size: [(flow.fonts.width(LABEL, text) + 2.0).max(10.0), labels::HEIGHT],
        };
        let wanted = self.labels.iter().map(own_spot).collect_vec();
        let placed = labels::place(&wanted, picture);
        for (own, spot) in wanted.iter().zip(&placed) {
            flow.mark(Mark::Box { at: own.centre.map(|at| at - 1.0), size: [2.0, 2.0], grey: 0 });
            if let Some(spot) = spot.filter(|spot| spot.centre != own.centre) {
                flow.mark(Mark::Line { through: vec![own.centre, spot.centre], width: 0.3 });
            }
        }
        for (nth, (_, text), spot) in izip!(0.., &self.labels, placed) {
            let Some(spot) = spot else { continue };
            flow.mark(Mark::Box { at: spot.corner(), size: spot.size, grey: if nth == 0 { 200 } else { 255 } });
            flow.centred(spot.centre, LABEL, text);
        }
    }

    fn draw_foot(&self, flow: &mut Flow, frame: &Frame, [x, bottom]: At, width: f32) {
        let (km, small) = (frame.yardstick(45.0), Style::plain(6.0));
        let (left, right, y) = (x + 6.0, x + 6.0 + (km * frame.scale) as f32, bottom - 5.0);
        flow.mark(Mark::Line { through: vec![[left, y - 3.0], [left, y], [right, y], [right, y - 3.0]], width: 0.6 });
        let scale = format!("{}{}, {}", self.words.number(km), self.unit, self.words.sketch.north_up);
        flow.text([right + 4.0, y + 1.0], Style::plain(7.0), scale);
        flow.text([x + width - 3.0 - flow.fonts.width(small, self.credit), y + 1.0], small, self.credit);
    }
}

/// To a tenth of a point, which keeps the stored pages small.
fn on_page(place: [f64; 2]) -> At {
    place.map(|value| ((10.0 * value).round() / 10.0) as f32)
}
