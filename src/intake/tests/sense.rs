//! What is refused, and what is said about it.

use std::io::Write;

use super::*;
use crate::model::Reason::{BadRow, NoLocation};
use crate::travel::Rounding;

const GOOD: &str = "order,customer,lat,lon,demand,windows,vehicle_types\n1,A,45.2,5.7,3,,\n";

#[test]
fn a_senseless_row_costs_only_its_own_order_and_names_line_and_cause() {
    for (row, reason, cause) in [
        ("2,B,5.7,45.2,3,,", NoLocation, "swapped"),
        ("2,B,0,0,3,,", NoLocation, "no place"),
        ("2,B,-33,151,3,,", NoLocation, "km from the depot"),
        ("2,A,45.4,5.7,3,,", NoLocation, "second site"),
        ("2,B,45,5,-3,,", BadRow, "negative"),
        ("2,B,45,5,inf,,", BadRow, "not a number"),
        ("2,B,45,5,3,11:00-08:00,", BadRow, "ends before"),
        ("2,B,45,5,3,,tram", BadRow, "no type \"tram\""),
        ("2,B,45,5,3,5,,x", BadRow, "needs quotes"),
        ("2,1.2E+11,45,5,3,,", BadRow, "Excel"),
    ] {
        let day = day(&format!("{GOOD}{row}"));
        let [left] = &day.refused[..] else { panic!("{row}: {:?}", day.refused) };
        assert!(day.orders.len() == 1 && left.reason == reason, "{row}: {left:?}");
        assert!(left.detail.starts_with("orders.csv, line 3") && left.detail.contains(cause), "{}", left.detail);
    }
}

#[test]
fn a_bad_amendment_is_not_hidden_behind_the_older_order() {
    let day = day_of("", None, &[GOOD.as_bytes(), GOOD.replace(",3,", ",three,").as_bytes()]).unwrap();
    assert_eq!((day.orders.len(), day.refused.len()), (0, 1));
}

#[test]
fn repeats_slips_and_missing_orders_are_warned_of() {
    let first = format!("{GOOD}1,A,45.2,5.7,3,,\n2,B,45,5,1,,");
    assert_eq!(day(&first).orders[0].deliver.units().to_units(), 6.0);
    let second = "order,customer,lat,lon,demand,emptees\n1,A,45.2,5.7,3,2";
    let warnings = day_of("", None, &[first.as_bytes(), second.as_bytes()]).unwrap().warnings.join("\n");
    for warning in ["line 3: repeats", "did you mean \"empties\"", "replaces order 1", "order 2 is missing"] {
        assert!(warnings.contains(warning), "{warnings}");
    }
}

#[test]
fn a_file_that_cannot_be_trusted_is_rejected_whole() {
    let mut bomb = zip::ZipWriter::new(std::io::Cursor::new(Vec::new()));
    bomb.start_file("xl/workbook.xml", zip::write::SimpleFileOptions::default()).unwrap();
    (0..201).for_each(|_| bomb.write_all(&vec![0; 1 << 20]).unwrap());
    for (bytes, cause) in [
        (Vec::new(), "is empty"),
        ([format!("{GOOD}2,Café Müller-Öst,45,5,1,,\n3,").as_bytes(), b"\xe9"].concat(), "line 4 is not valid UTF-8"),
        (format!("{GOOD}2,\"B,45,5,1,,\n3,C,45,5,1,,").into_bytes(), "line 3: a quote"),
        (b"customer,qty,units\nA,1,2".to_vec(), "could be the demand"),
        (format!("{GOOD}{}", "x".repeat(5000)).into_bytes(), "4000 characters"),
        (format!("{GOOD}{}", "x\n".repeat(200_000)).into_bytes(), "more rows"),
        (vec![b' '; 65 << 20], "64 MB"),
        (bomb.finish().unwrap().into_inner(), "unpacks to more"),
        (include_bytes!("orders.xlsx")[..900].to_vec(), "damaged"),
    ] {
        assert!(rejection(&bytes).contains(cause), "{}", rejection(&bytes));
    }
}

#[test]
fn a_side_jobs_file_is_rejected_whole_with_the_cause() {
    let (config, container) = (config_with(""), crate::model::Container { rows: 1, row_length: 2 });
    let haul = "order,pickup_x,pickup_y,delivery_x,delivery_y\n1,1,1,2,2\ndepot,0,0,0,0\n";
    let sites = "site,x,y,loads\nA,0,0,3\nB,1,1,-1\n";
    for (text, cause) in [
        (format!("{haul}2,1,1,1,1\n3,1,1,1,1"), "has 3 pallets, and 1 rows of 2 hold only 2"),
        (format!("{haul}1,1,1,1,1"), "line 4, column \"order\": \"1\" is on line 2 already"),
        (haul.replace("depot", "2"), "needs one row whose order is \"depot\""),
        (sites.to_owned(), "surplus of 3 loads and a deficit of 1"),
        (format!("{sites}C,2,2,1.5"), "not a whole number"),
        (format!("{sites}C,2,2,balance\nD,3,3,Balance"), "only one site"),
    ] {
        let table = table(text.as_bytes(), &config).unwrap();
        let fault = if table.layout() == Layout::Shuttle {
            read_sites(&table, &config).err()
        } else {
            read_consignment(&table, container, &config).err()
        };
        assert!(fault.as_ref().unwrap().to_string().contains(cause), "{fault:?}");
    }
    assert_eq!(
        read_sites(&table(format!("{sites}C,2,2,balance").as_bytes(), &config).unwrap(), &config).unwrap()[2].loads,
        -2
    );
}

pub const VRPLIB: &str = "NAME : t\nTYPE : CVRP\nDIMENSION : 2\nEDGE_WEIGHT_TYPE : EUC_2D\nCAPACITY : 9\n\
                          NODE_COORD_SECTION\n1 0 0\n2 3 4\nDEMAND_SECTION\n1 0\n2 5\nDEPOT_SECTION\n1\n-1\nEOF";
pub const SOLOMON: &str = "t\nVEHICLE\nNUMBER CAPACITY\n2 9\nCUSTOMER\n0 0 0 0 0 100 0\n1 3 4 5 10 20 2";

#[test]
fn benchmark_files_are_read_and_what_they_lack_is_named() {
    let read = |text: &str| read_benchmark("t.vrp", text.as_bytes(), Rounding::Dimacs).map(|benchmark| benchmark.day);
    assert_eq!(read(VRPLIB).unwrap().orders[0].deliver.units().to_units(), 5.0);
    assert_eq!(read(SOLOMON).unwrap().orders[0].terms.windows[0].closes.0, 200);
    let refusal = |text: String| read(&text).unwrap_err().to_string();
    assert_eq!(refusal(VRPLIB.replace("EUC_2D", "GEO")), "t.vrp, line 4: EDGE_WEIGHT_TYPE GEO is not supported");
    assert!(refusal(VRPLIB.replace("EOF", "PRIZE_SECTION\n1 0")).ends_with("PRIZE_SECTION is not supported"));
}

#[test]
fn a_benchmark_may_have_several_depots_and_its_own_legs() {
    let text = "DIMENSION: 3\nVEHICLES: 2\nEDGE_WEIGHT_TYPE: EXPLICIT\nEDGE_WEIGHT_FORMAT: LOWER_ROW\nEDGE_WEIGHT_SECTION\n7\n8 9\n\
        DEMAND_SECTION\n1 0\n2 0\n3 4\nVEHICLES_DEPOT_SECTION\n1 2\n2 1\nDEPOT_SECTION\n1\n2\n-1";
    let read = |text: &str| read_benchmark("t.vrp", text.as_bytes(), Rounding::Round);
    let crate::intake::Benchmark { day, roads } = read(text).unwrap();
    assert_eq!([&day.fleet[0].spec.depot, &day.fleet[1].spec.depot, &day.orders[0].customer], ["1", "depot", "2"]);
    let metres = |from, to| roads.matrix.as_ref().unwrap().leg_by_name("", from, to).unwrap().distance.0;
    assert_eq!([metres("depot", "2"), metres("1", "2"), metres("2", "1")], [8, 9, 9]);
    let refusal = |text: String| read(&text).err().unwrap().to_string();
    assert_eq!(refusal(text.replace("8 9", "8")), "t.vrp, line 5: this section has 2 numbers, not 3");
    assert_eq!(refusal(text.replace("2 1\n", "2 3\n")), "t.vrp, line 14: node 3 is no depot");
}
