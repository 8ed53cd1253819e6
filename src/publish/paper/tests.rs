use itertools::Itertools;
use strum::IntoEnumIterator;

use super::*;
use crate::config::Language;
use crate::planner::Basis;
use crate::stowage::Handling;
use crate::testing::{Scene, pdf_pages};

const FLEET: &str = "type,count,capacity,rows,max_trips\nvan,3,100,2,1";
const ORDERS: &str = "customer,x,y,product,demand,empties\nA,3,4,ale,12.5,9\nB,3,5,ale,60,1";

fn booklets(output: &str, orders: &str) -> [Booklet; 2] {
    let scene = Scene::new(&format!("[output]\n{output}"), FLEET, orders);
    let document = scene.document(Basis::Afresh).0;
    [cards(&document), dock_sheets(&document)]
}

fn pages(booklet: &Booklet) -> Vec<String> {
    pdf_pages(&booklet.to_pdf().unwrap())
}

/// The box of each text: its left and right, and its top and bottom.
fn text_boxes(page: &[Mark]) -> Vec<(&str, [[f32; 2]; 2])> {
    let fonts = Fonts::new(&[]);
    let texts = page.iter().filter_map(|mark| match mark {
        Mark::Text { at: [x, y], style, text } => {
            Some((text.as_str(), [[*x, x + fonts.width(*style, text)], [y - 0.75 * style.size, *y]]))
        }
        _ => None,
    });
    texts.collect()
}

#[test]
fn a_german_card_has_german_words_dates_and_decimals() {
    let [card, dock] = booklets("language = 'de'", ORDERS).map(|booklet| pages(&booklet).concat());
    for wanted in ["Tour 1", "Di., 12. Jan. 2027", "72,5 Kisten", "12,5 × ale", "Seite 1 von 1", "endgültig"] {
        assert!(card.contains(wanted) && dock.contains(wanted), "no {wanted:?} in {card} or {dock}");
    }
}

#[test]
fn in_no_language_does_one_text_run_into_another() {
    for language in Language::iter() {
        let output = format!("language = {}", serde_json::to_string(&language).unwrap());
        for booklet in booklets(&output, ORDERS) {
            for [(a, first), (b, second)] in text_boxes(&booklet.leaflets[0].pages[0]).into_iter().array_combinations()
            {
                let overlap = (0..2).all(|axis| first[axis][0] < second[axis][1] && second[axis][0] < first[axis][1]);
                assert!(!overlap, "{language:?}: {a:?} and {b:?}");
            }
        }
    }
}

#[test]
fn with_duplex_each_trip_begins_on_the_front_of_a_sheet_also_when_only_some_are_printed() {
    let many = (0..14).map(|stop| format!("C{stop},{stop},1,7")).join("\n");
    let orders = format!("customer,x,y,demand\n{many}\nY,-9,0,100\nZ,0,-9,100");
    let firsts = |booklet: &Booklet| pages(booklet).iter().positions(|page| page.contains("page 1 of")).collect_vec();
    let [plain, duplex] = ["", "duplex = true"].map(|output| booklets(output, &orders)[0].clone());
    assert_eq!(plain.leaflets.iter().map(|it| it.pages.len()).sorted().collect_vec(), [1, 1, 2]);
    assert_eq!((pages(&plain).len(), firsts(&duplex)), (4, vec![0, 2, 4]));
    assert_eq!(firsts(&duplex.only(|leaflet| leaflet.pages.len() == 1)), [0, 2]);
}

#[test]
fn a_long_name_keeps_the_number_that_tells_its_vehicle_from_the_others() {
    for (name, kept) in
        [("Mercedes Sprinter Kühlwagen", "Mercedes Sprinter Kühlwagen-1"), (&"Long ".repeat(12), "Long-1")]
    {
        let scene = Scene::new("", &format!("type,count,capacity\n{name},2,100"), ORDERS);
        let page = &pages(&cards(&scene.document(Basis::Afresh).0))[0];
        assert!(page.contains(&format!("{kept} trip 1")), "{page}");
    }
}

#[test]
fn lanes_are_told_step_by_step() {
    let lots = |lots: &[(usize, f64)]| {
        lots.iter().map(|&(lane, units)| (lane, crate::model::Quantity::from_units(units))).collect()
    };
    let handling =
        Handling { aside: lots(&[(0, 12.0)]), take: lots(&[(0, 20.0), (1, 5.0)]), stow: lots(&[(0, 45.0), (1, 4.0)]) };
    assert_eq!(
        handling::in_words(&handling, 2, Words::of(Language::En)).replace('\u{a0}', " "),
        "Empties are in the way: first take out 12 from lane 1.  Unload 20 from lane 1 and 5 from lane 2.  \
         Then all the empties go in: 45 into lane 1 and 4 into lane 2."
    );
}

#[test]
fn without_lanes_no_page_speaks_of_them_and_each_order_is_loaded_in_one_step() {
    let [card, dock] = booklets("lanes = false", ORDERS).map(|booklet| pages(&booklet).concat().to_lowercase());
    assert!(!card.contains("lane") && !dock.contains("lane") && !dock.contains("any "), "{card} {dock}");
    assert_eq!(dock.matches("60 × ale").count(), 1);
    assert!(pages(&booklets("", ORDERS)[1]).concat().contains("of its 60"));
}

#[test]
fn the_sketch_shows_each_of_many_stops_at_one_place() {
    let orders = (0..30).map(|stop| format!("C{stop},40,40,1")).join("\n");
    let [cards, _] = booklets("", &format!("customer,x,y,demand\n{orders}"));
    let is_label = |mark: &&Mark| matches!(mark, Mark::Text { style, .. } if *style == text::Style::bold(7.0));
    let labels = cards.leaflets[0].pages[0].iter().filter(is_label).filter_map(Mark::text).collect_vec();
    assert_eq!(labels[1..], (1..=30).map(|number| number.to_string()).collect_vec());
}

#[test]
fn a_letter_that_no_font_has_and_a_font_that_is_missing_are_warned_of() {
    // Unicode will never give this one a meaning.
    let scene = Scene::new("[output]\nfonts = ['gone.ttf']", FLEET, "customer,x,y,demand\nBar \u{fdd0} مقهى,3,4,1");
    let warnings = scene.document(Basis::Afresh).0.warnings.join("\n");
    assert!(
        warnings.contains("gone.ttf") && warnings.contains("no font has the letters \u{fdd0}, as in"),
        "{warnings}"
    );
}

#[test]
fn an_earlier_editions_page_stands_only_while_its_times_and_its_driver_do() {
    let is_recognised = |changed: fn(&mut Scene)| {
        let mut scene = Scene::new("", FLEET, ORDERS);
        let mut earlier = cards(&scene.document(Basis::Afresh).0);
        earlier.leaflets[0].digest = Digest::of_texts(["worded otherwise"]);
        changed(&mut scene);
        let mut new = cards(&scene.document(Basis::Afresh).0);
        new.recognise(&earlier, |_, _| true);
        new.leaflets[0].is_among(&[earlier.leaflets[0].digest].into())
    };
    assert!(is_recognised(|_| {}));
    assert!(!is_recognised(|scene| scene.day.fleet[0].driver = "Ada".to_owned()));
    assert!(!is_recognised(|scene| scene.day.depot.load_time.0 += 600));
}
