//! A small map on a page.

use super::flow::Flow;
use super::font::Style;
use super::mark::{At, Mark};
use crate::model::Point;
use crate::publish::sketch::Frame;

pub struct Sketch<'a> {
    pub lines: Vec<&'a [Point]>,
    /// A label that would cover an earlier one is left out, and its place keeps a dot. The first is shaded.
    pub labels: Vec<(Point, String)>,
    pub credit: &'a str,
    pub unit: &'a str,
}

impl Sketch<'_> {
    pub fn draw(&self, flow: &mut Flow, corner: At, size: At) {
        let centre = [corner[0] + size[0] / 2.0, corner[1] + size[1] / 2.0 - 4.0].map(f64::from);
        let frame =
            Frame::fitting(self.lines.concat().into_iter(), centre, [size[0] - 22.0, size[1] - 28.0].map(f64::from));
        let on_page = |place: [f64; 2]| place.map(|value| value as f32);
        flow.mark(Mark::Box { at: corner, size, grey: 255 });
        for (line, width) in self.lines.iter().zip([0.8, 2.0, 0.3, 1.3].into_iter().cycle()) {
            flow.mark(Mark::Line { through: frame.trace(line).into_iter().map(on_page).collect(), width });
        }
        let places: Vec<At> = self.labels.iter().map(|label| on_page(frame.place(label.0))).collect();
        for &[x, y] in &places {
            flow.mark(Mark::Box { at: [x - 1.0, y - 1.0], size: [2.0, 2.0], grey: 0 });
        }
        let (style, mut shown) = (Style::bold(7.0), Vec::<(At, f32)>::new());
        for (&[x, y], (_, text)) in places.iter().zip(&self.labels) {
            let half = (style.width(text) / 2.0 + 1.0).max(5.0);
            if shown
                .iter()
                .all(|(other, reach)| (other[0] - x).abs() > half + reach - 1.0 || (other[1] - y).abs() > 8.0)
            {
                flow.mark(Mark::Box {
                    at: [x - half, y - 4.5],
                    size: [2.0 * half, 9.0],
                    grey: if shown.is_empty() { 200 } else { 255 },
                });
                flow.centred([x, y], style, text);
                shown.push(([x, y], half));
            }
        }
        let (km, small) = (frame.yardstick(60.0), Style::plain(6.0));
        let (left, right, y) =
            (corner[0] + 6.0, corner[0] + 6.0 + (km * frame.scale) as f32, corner[1] + size[1] - 6.0);
        flow.mark(Mark::Line { through: vec![[left, y - 3.0], [left, y], [right, y], [right, y - 3.0]], width: 0.6 });
        flow.text([right + 4.0, y + 1.0], Style::plain(7.5), format!("{km}{}, north up", self.unit));
        flow.text([corner[0] + size[0] - 3.0 - small.width(self.credit), y + 2.0], small, self.credit);
    }
}
