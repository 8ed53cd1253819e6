use super::*;

const STYLE: Style = Style::plain(10.0);

fn from_left_to_right(text: &str) -> String {
    Fonts::new(&[]).shape(STYLE, text).iter().flat_map(|run| &run.glyphs).map(|glyph| glyph.letters).collect()
}

#[test]
fn hebrew_runs_from_the_right_and_its_numbers_from_the_left() {
    assert_eq!(from_left_to_right("אבג 12"), "12 גבא");
    assert_eq!(from_left_to_right("Bar אבג, Haifa"), "Bar גבא, Haifa");
}

#[test]
fn arabic_letters_take_the_form_for_their_place_in_the_word() {
    let runs = Fonts::new(&[]).shape(STYLE, "ببب");
    let final_medial_initial = ['\u{fe90}', '\u{fe92}', '\u{fe91}'].map(|form| built_in(false).nominal(form).id);
    assert_eq!(runs[0].glyphs.iter().map(|glyph| glyph.id).collect_vec(), final_medial_initial);
}

#[test]
fn a_configured_font_is_used_for_what_the_built_in_one_cannot_simply_print() {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, dejavu::sans::regular()).unwrap();
    let fonts = Fonts::new(&[file.path().to_owned()]);
    let names = fonts.shape(STYLE, "Bar مقهى").iter().map(|run| run.typeface.name.clone()).collect_vec();
    assert_eq!(names, ["DejaVuSansCondensed", "DejaVuSans"]);
}

#[test]
fn lines_keep_every_word_in_reading_order_and_within_their_room() {
    let fonts = Fonts::new(&[]);
    for text in ["مطعم الياسمين شارع النيل ١٢ الدور الثاني", "one two three four five six", "שָׁלוֹם עולם 12 Main Street"]
    {
        let lines = fonts.wrap(STYLE, text, 60.0);
        assert!(lines.len() > 1 && lines.iter().all(|line| fonts.width(STYLE, line) <= 60.0), "{lines:?}");
        assert_eq!(lines.join(" "), text);
    }
}
