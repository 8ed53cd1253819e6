//! One file, saved in each of the ways that depots do.

use encoding_rs::{WINDOWS_1250, WINDOWS_1252};

use super::*;

const CLEAN: &str = "order,customer,name,lat,lon,demand,weight,from,to\n\
                     1,007,Café Müller,45.2,5.7,12.5,1250,08:00,11:30\n\
                     2,012,Brasserie de l'Hôtel près du Marché,45.15,5.75,30,400.5,14:00,18:00\n";

fn assert_same(config: &str, bytes: &[u8], how: &str) {
    let day = day_of(config, None, &[bytes]).unwrap_or_else(|fault| panic!("{how}: {fault}"));
    assert_eq!((day.orders, day.refused), (self::day(CLEAN).orders, Vec::new()), "{how}");
}

#[test]
fn the_clean_file_reads_as_written() {
    let first = &day(CLEAN).orders[0];
    assert_eq!(
        (first.customer.as_str(), first.deliver.units().to_units(), first.deliver.weight().kg()),
        ("007", 12.5, 1250.0)
    );
    assert_eq!(first.terms.windows[0].to_string(), "08:00-11:30");
}

#[test]
fn any_encoding() {
    let utf16 = |mark: &str, unit: fn(u16) -> [u8; 2]| -> Vec<u8> {
        format!("{mark}{}", CLEAN.replace(',', "\t")).encode_utf16().flat_map(unit).collect()
    };
    assert_same("", format!("\u{feff}{CLEAN}").as_bytes(), "marked UTF-8");
    assert_same("", &utf16("\u{feff}", u16::to_le_bytes), "UTF-16");
    assert_same("", &utf16("", u16::to_be_bytes), "unmarked UTF-16");
    assert_same("", &WINDOWS_1252.encode(CLEAN).0, "detected code page");
    let polish = WINDOWS_1250.encode("customer,lat,lon,demand\nŁ,45,5,1").0;
    assert_eq!(day_of("[input]\nencoding = \"cp1250\"", None, &[&polish]).unwrap().orders[0].customer, "Ł");
}

#[test]
fn any_separator_line_end_and_decimal_mark() {
    let european = CLEAN.replace(',', ";").replace('.', ",").replace("1250", "1.250");
    for (how, text) in [
        ("bars", CLEAN.replace(',', " | ")),
        ("Windows", CLEAN.replace('\n', "\r\n")),
        ("old Mac", CLEAN.replace('\n', "\r")),
        ("thousands", CLEAN.replace("1250", "\"1,250.00\"")),
        ("declared", format!("sep=;\n{european}")),
        ("decimal commas", european),
    ] {
        assert_same("", text.as_bytes(), how);
    }
}

#[test]
fn any_workbook() {
    assert_same("", include_bytes!("orders.xlsx"), "xlsx");
    assert_same("", include_bytes!("orders.xls"), "xls");
    assert_same("", include_bytes!("orders.ods"), "ods");
}

#[test]
fn any_furniture_around_the_table() {
    let (header, rows) = CLEAN.split_once('\n').unwrap();
    let synonyms = "Order No.,Customer ID,Customer Name,Latitude,LNG,Qty,Weight (kg),Time from,Time to";
    for (how, text) in [
        ("titles", format!("Orders for Tuesday\nPrinted 11:58,,\n\n{CLEAN}")),
        ("empty rows and columns", format!(",{header},\n\n,,,\n,{}", rows.replace('\n', ",\n,"))),
        ("totals", format!("{CLEAN}Total,,,,,42.5,1650.5,,\n")),
        ("header again", format!("{CLEAN}{header}\n")),
        ("synonyms", format!("{synonyms}\n{rows}")),
        (
            "other times",
            CLEAN.replace("08:00", "0800").replace("11:30", "11h30").replace("14:00", "2pm").replace("18:00", "0.75"),
        ),
    ] {
        assert_same("", text.as_bytes(), how);
    }
}

#[test]
fn a_rejection_gives_the_lines_that_then_make_the_file_readable() {
    let export = CLEAN.replace("demand", "NET_QUANTITY").replace("lat,lon", "KNA1_LATITUDE,KNA1_LONGITUDE");
    let note = rejection(export.as_bytes());
    assert!(note.starts_with("orders.csv, line 1: this order file has no demand column"), "{note}");
    assert_same(&note[note.find("[columns]").unwrap()..], export.as_bytes(), "as advised");
}

#[test]
fn the_customer_file_fills_in_and_the_order_wins() {
    let short = "order,customer,demand,weight\n1,007,12.5,1250\n2,012,30,\n3,12,1,";
    let customers = CLEAN.replace("1250", "9");
    let with_places = short.replace("weight", "weight,lat,lon");
    let day = day_of("", Some(&customers), &[with_places.as_bytes()]).unwrap();
    let mut expected = self::day(CLEAN).orders;
    expected.iter_mut().for_each(|order| order.has_own_place = false);
    assert_eq!(day.orders, expected);
    assert!(day.refused[0].detail.ends_with("did you mean \"012\"?"), "{}", day.refused[0].detail);
}

#[test]
fn the_shipped_samples_and_templates_read_without_a_warning() {
    let config = Config::load(Some(Path::new("config/depot.toml"))).unwrap();
    let read = |path, layout| Table::read(path, &std::fs::read(path).unwrap(), &[layout], &config).unwrap();
    let customers = Customers::new(Some(CustomerFile::new(read("samples/templates/customers.csv", Layout::Customers))));
    assert!(customers.warnings().is_empty());
    for path in ["config/fleet.csv", "samples/templates/fleet.csv"] {
        assert_eq!(read_fleet(&read(path, Layout::Fleet)).unwrap().warnings, [""; 0]);
    }
    for path in ["samples/orders.csv", "samples/templates/orders.csv"] {
        let file = read_orders(&read(path, Layout::Orders), &customers, &config).unwrap();
        assert!(
            file.warnings.is_empty() && !file.entries.iter().any(|entry| matches!(entry.content, Content::Refused(_)))
        );
    }
}
