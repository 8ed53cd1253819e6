//! Plans that go on from an earlier one.

use itertools::Itertools;

use crate::model::{PlanSnapshot, Quantity};
use crate::planner::Basis;
use crate::testing::{Scene, steps};

/// Vehicle, trip and order, in driving order, of the orders that `keep` says to.
fn places(plan: &PlanSnapshot, keep: impl Fn(&str) -> bool) -> Vec<(&str, usize, &str)> {
    let kept = plan.parts().filter(|(_, part)| keep(&part.order));
    kept.map(|(trip, part)| (trip.vehicle.as_str(), trip.number, part.order.as_str())).collect()
}

#[test]
fn late_orders_and_cancellations_move_no_other_order() {
    let mut added = 0;
    for seed in 0..60 {
        let mut before = Scene { budget: steps(500), ..Scene::random(seed, 30) };
        before.day.orders.truncate(26);
        let (_, loaded) = before.document(Basis::Afresh);
        let mut after = Scene { budget: steps(300), ..Scene::random(seed, 30) };
        after.day.orders.drain(..2);
        let (document, revised) = after.document(Basis::Final(&loaded));
        // Without a cancelled stop, a duty can come to need its break elsewhere; the warning says so.
        let was_moved = |order: &str| document.warnings.iter().any(|warning| warning.contains(order));
        // What was left of a split order may now find room.
        let was_left = |order: &str| loaded.unplanned.iter().any(|part| part.order == order);
        let stays = |order: &str| {
            order >= "O002"
                && !was_moved(order)
                && !was_left(order)
                && loaded.parts().any(|(_, part)| part.order == order)
        };
        assert_eq!(places(&revised, stays), places(&loaded, stays), "seed {seed}");
        assert!(document.warnings.iter().filter(|warning| warning.contains("no longer fits")).count() <= 1);
        added += places(&revised, |order| order >= "O026").len();
    }
    assert!(added > 60, "{added}");
}

#[test]
fn an_unchanged_day_keeps_its_lanes_too() {
    let scene = Scene::random(3, 30);
    let (_, loaded) = scene.document(Basis::Afresh);
    assert_eq!(scene.document(Basis::Final(&loaded)).1.trips, loaded.trips);
}

#[test]
fn the_orders_of_a_lost_vehicle_go_to_another_and_its_paper_is_called_back() {
    let orders = "customer,x,y,demand\nA,10,0,5\nB,11,0,5";
    let before = Scene::new("", "type,capacity,fixed_cost\nvan,10,1\nlorry,20,9", orders);
    let (_, loaded) = before.document(Basis::Afresh);
    let after = Scene::new("", "type,capacity,fixed_cost\nlorry,20,9", orders);
    let (document, revised) = after.document(Basis::Final(&loaded));
    assert_eq!(places(&revised, |_| true).iter().map(|place| place.0).collect_vec(), ["lorry-1"; 2]);
    assert_eq!(document.warnings, ["van-1 trip 1 is off; take back its card and dock sheet"]);
}

#[test]
fn an_amended_order_stays_in_place_while_it_fits() {
    let (fleet, orders) = ("type,count,capacity,max_trips\nvan,2,10,1", "customer,x,y,demand\nA,10,0,4\nB,11,0,4");
    let (_, loaded) = Scene::new("", fleet, orders).document(Basis::Afresh);
    for (units, vehicle) in [(6, "van-1"), (7, "van-2")] {
        let after = Scene::new("", fleet, &orders.replace("11,0,4", &format!("11,0,{units}")));
        let (_, revised) = after.document(Basis::Final(&loaded));
        let (trip, part) = revised.parts().find(|(_, part)| part.order == "B").unwrap();
        assert_eq!((trip.vehicle.as_str(), part.deliver.units()), (vehicle, Quantity::from_units(units.into())));
        assert_eq!(places(&revised, |order| order == "A"), [("van-1", 1, "A")]);
    }
}

#[test]
fn a_draft_goes_on_from_the_previous_one() {
    let scene = Scene { budget: steps(6000), ..Scene::random_plain(5, 40) };
    let (_, draft) = scene.document(Basis::Afresh);
    let hasty = Scene { budget: steps(0), ..Scene::random_plain(5, 40) };
    assert_eq!(hasty.document(Basis::Draft(&draft)).1.cost, draft.cost);
    assert_ne!(hasty.document(Basis::Afresh).1.cost, draft.cost);
}
