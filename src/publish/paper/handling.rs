//! What to do in the back of the truck at a stop, step by step.

use itertools::Itertools;

use super::language::{Phrase, Words};
use crate::model::Quantity;
use crate::stowage::Handling;

pub fn in_words(handling: &Handling, lanes: usize, words: &Words) -> String {
    let Handling { aside, take, stow } = handling;
    let phrases = &words.handling;
    if lanes == 1 {
        let step = |sentence: &Phrase, lots: &[(usize, Quantity)]| {
            sentence.with("lots", words.number(lots.iter().map(|&(_, quantity)| quantity).sum::<Quantity>()))
        };
        let steps = [step(&phrases.set_aside, aside), step(&phrases.stow_all, stow)];
        return if aside.is_empty() { String::new() } else { steps.join("  ") };
    }
    let step = |(sentence, each, lots): (&Phrase, &Phrase, &Vec<(usize, Quantity)>)| {
        let lot = |&(lane, quantity): &(usize, Quantity)| {
            each.with_all(&[("quantity", &words.number(quantity)), ("lane", &(lane + 1))]).replace(' ', "\u{a0}")
        };
        (!lots.is_empty()).then(|| sentence.with("lots", words.list(&lots.iter().map(lot).collect_vec())))
    };
    let steps = [
        (&phrases.set_aside, &phrases.from_lane, aside),
        (&phrases.unload, &phrases.from_lane, take),
        (if aside.is_empty() { &phrases.stow } else { &phrases.stow_all }, &phrases.into_lane, stow),
    ];
    steps.into_iter().filter_map(step).join("  ")
}
