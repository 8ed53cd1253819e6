use std::io::Cursor;
use std::path::Path;

use super::*;
use crate::config::{Config, DateOrder, TimeNotation};

/// The config, and what is to be checked. Without `answers`, nobody is there.
fn set_up(files: &[(&str, &str)], answers: Option<&'static str>) -> Result<(Config, Setup, String)> {
    let folder = tempfile::tempdir().unwrap();
    let paths = files.iter().map(|(name, _)| folder.path().join(name)).collect_vec();
    paths.iter().zip(files).for_each(|(path, (_, text))| std::fs::write(path, text).unwrap());
    let mut dialogue = Dialogue::new(answers.map(|answers| Box::new(Cursor::new(answers)) as _));
    let setup = work_out("Ours", &paths, None, None, &mut dialogue)?;
    let text = String::from_utf8(setup.files.last().unwrap().1.clone()).unwrap();
    Ok((Config::parse(&text, Path::new("depot.toml")).unwrap(), setup, dialogue.to_check.join("\n")))
}

#[test]
fn each_file_finds_its_role_and_the_depots_row_gives_its_place() {
    let files = [
        ("lkw.csv", "Kennzeichen;Kapazität\nH-A 1;40"),
        ("heute.csv", "Kundennr;Menge;von;bis\nDepot;0;;\n7;3;480;690"),
        ("stamm.csv", "Kundennr;Breitengrad;Längengrad\n7;52,4;9,7"),
        ("minutes.csv", ",Depot,7\nDepot,0,5\n7,6,0"),
    ];
    let (config, setup, _) = set_up(&files, None).unwrap();
    let named = config.files().map(|path| path.display()).join(" ");
    assert_eq!((named.as_str(), config.input.times), ("stamm.csv minutes.csv lkw.csv", TimeNotation::Minutes));
    assert!(!config.depot().limits_docks());
    assert!(setup.report.contains(&"line 3: order 7: 7 at 52.4 9.7, deliver 3, collect 0, 08:00-11:30".to_owned()));
    let (config, ..) = set_up(&[("a.csv", "name,lat,lon,qty\nWarehouse,52.1,9.1,0\nA,52.4,9.7,3")], None).unwrap();
    assert_eq!((config.depot().place.pair(), config.input.depot_row.as_deref()), ([52.1, 9.1], Some("Warehouse")));
}

#[test]
fn with_nobody_to_ask_each_assumption_is_listed_and_no_date_is_guessed() {
    let orders = "name,lat,lon,Peso (kg),delivery date\nA,52.4,9.7,30,03/04/2027";
    let (config, _, to_check) = set_up(&[("a.csv", orders)], None).unwrap();
    assert_eq!((config.depot().unit.as_str(), config.input.date_order), ("kg", None));
    for doubt in [
        "is \"Peso (kg)\" the demand column? Assumed: yes",
        "Where is the depot",
        "date_order",
        "How many vehicles",
        "1 order cannot",
    ] {
        assert!(to_check.contains(doubt), "{to_check}");
    }
    assert!(set_up(&[("a.csv", "name,qty\nA,1")], None).err().unwrap().to_string().contains("--depot"));
}

#[test]
fn a_persons_answers_go_into_the_config() {
    let orders = "name,lat,lon,Ale #1,Stout,delivery date\nA,52.4,9.7,3,4,03/04/2027";
    let (config, setup, to_check) = set_up(&[("a.csv", orders)], Some("1 2\n2\nhere\n52.3, 9.6\n\n4\n80\n")).unwrap();
    assert_eq!(
        (config.input.product_columns.join("|"), config.input.date_order),
        ("Ale #1|Stout".to_owned(), Some(DateOrder::Mdy))
    );
    assert_eq!((config.depot().place.pair(), to_check.as_str()), ([52.3, 9.6], ""));
    assert_eq!(setup.files[0].1, b"type,count,capacity\ntruck,4,80\n");
}
