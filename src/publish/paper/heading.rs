//! What stands on every page.

use super::flow::{Flow, MARGIN};
use super::language::Words;
use super::mark::{At, Mark};
use super::text::{Fonts, Style};
use crate::publish::version::{PlanVersion, Status};

pub const ABOUT_AT: At = [MARGIN, MARGIN + 32.0];
/// For the date and the revision.
const RIGHT_COLUMN: f32 = 175.0;
const TITLES: [Style; 3] = [Style::bold(19.0), Style::bold(15.0), Style::bold(12.0)];
const KEPT_LETTERS: usize = 12;
const PLAIN: Style = Style::plain(10.0);

pub struct Heading<'a> {
    pub title: &'a str,
    /// Kept even where the title is cut short.
    pub suffix: &'a str,
    pub about: &'a str,
    pub date: &'a str,
}

impl Heading<'_> {
    /// The pages of `flow`, each with this heading and its number.
    pub fn over(&self, flow: Flow, words: &Words) -> Vec<Vec<Mark>> {
        let (fonts, [width, height]) = (flow.fonts, flow.size);
        let (bold, small) = (Style::bold(12.0), Style::plain(9.0));
        let (room, right) = (flow.width() - RIGHT_COLUMN, width - MARGIN);
        let (large, title) = self.title_within(fonts, room);
        let mut pages = flow.finish();
        let count = pages.len();
        for (marks, number) in pages.iter_mut().zip(1..) {
            let page = words.heading.page.with_all(&[("page", &number), ("pages", &count)]);
            let texts = [
                ([MARGIN, MARGIN + 15.0], large, title.clone()),
                (ABOUT_AT, PLAIN, fonts.clip(PLAIN, self.about, room)),
                ([right - fonts.width(bold, self.date), MARGIN + 13.0], bold, self.date.to_owned()),
                ([right - fonts.width(small, &page), height - MARGIN + 14.0], small, page),
            ];
            let texts = texts.into_iter().filter(|(_, _, text)| !text.is_empty());
            marks.extend(texts.map(|(at, style, text)| Mark::Text { at, style, text }));
            marks.push(Mark::Line { through: vec![[MARGIN, MARGIN + 39.0], [right, MARGIN + 39.0]], width: 1.5 });
        }
        pages
    }

    /// In smaller type if need be, and then without its middle, as vehicles often differ only in their last letters.
    fn title_within(&self, fonts: &Fonts, room: f32) -> (Style, String) {
        let whole = format!("{}{}", self.title, self.suffix);
        if let Some(style) = TITLES.into_iter().find(|&style| fonts.width(style, &whole) <= room) {
            return (style, whole);
        }
        let style = TITLES[TITLES.len() - 1];
        let (head, tail) =
            self.title.split_at(self.title.char_indices().nth_back(KEPT_LETTERS).map_or(0, |(at, _)| at));
        let tail = format!("{tail}{}", self.suffix);
        (style, fonts.clip(style, head, room - fonts.width(style, &tail)) + &tail)
    }
}

/// The revision, and a warning across the top of a draft.
pub fn stamp(version: PlanVersion, words: &Words, fonts: &Fonts, [width, _]: At) -> Vec<Mark> {
    let text = words.revision(version);
    let mut marks =
        vec![Mark::Text { at: [width - MARGIN - fonts.width(PLAIN, &text), ABOUT_AT[1]], style: PLAIN, text }];
    if version.status == Status::Draft {
        let (style, text) = (Style::bold(11.0), words.heading.draft_warning.clone());
        marks.push(Mark::Box { at: [MARGIN, MARGIN - 20.0], size: [width - 2.0 * MARGIN, 16.0], grey: 215 });
        marks.push(Mark::Text { at: [(width - fonts.width(style, &text)) / 2.0, MARGIN - 8.0], style, text });
    }
    marks
}
