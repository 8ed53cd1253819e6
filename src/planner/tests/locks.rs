//! Seeded days with seeded edits.

use std::collections::HashMap;

use clap::ValueEnum;
use itertools::Itertools;
use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};

use super::{routes_csv, trips};
use crate::metaheuristic::Random;
use crate::model::{PlanSnapshot, Strategy};
use crate::planner::{Basis, restore};
use crate::publish::PlanDocument;
use crate::search::Settings;
use crate::testing::{Scene, steps};

/// Each row is an order, a vehicle, a trip and a stop. 0 stands for a blank.
struct Edits(Vec<(String, String, usize, usize)>);

impl Edits {
    fn random(scene: &Scene, count: usize, seed: u64) -> Self {
        let rng = &mut Random::seed_from_u64(seed);
        let vehicles = scene.day.fleet.sample(rng, 1 + count / 3).collect_vec();
        let orders = scene.day.orders.sample(rng, count).collect_vec();
        let row = |order: &crate::model::Order| {
            let stop = if rng.random_bool(0.5) { rng.random_range(1..20) } else { 0 };
            (order.id.clone(), vehicles.choose(rng).unwrap().name.clone(), rng.random_range(0..3), stop)
        };
        Self(orders.into_iter().map(row).collect())
    }

    fn csv(&self, force: &str) -> String {
        let cell = |number: &usize| Some(number.to_string()).filter(|_| *number > 0).unwrap_or_default();
        let rows = self
            .0
            .iter()
            .map(|(order, vehicle, trip, stop)| format!("{order},{vehicle},{},{},{force}", cell(trip), cell(stop)));
        format!("order,vehicle,trip,stop,force\n{}", rows.format("\n"))
    }

    /// Each row holds, or a refusal names its order. Returns how many hold.
    #[track_caller]
    fn assert_kept(&self, document: &PlanDocument, plan: &PlanSnapshot, context: &str) -> usize {
        let is_refused =
            |order: &str| document.plan.refusals.iter().any(|it| it.key.split(' ').any(|word| word == order));
        let mut sequences = HashMap::<_, Vec<_>>::new();
        let held = self.0.iter().filter(|(order, ..)| !is_refused(order)).collect_vec();
        for (order, vehicle, trip, stop) in &held {
            let places = plan.parts().enumerate().filter(|(_, (_, part))| part.order == *order).collect_vec();
            let is_there = places.iter().all(|(_, (own, _))| own.vehicle == *vehicle && [0, own.number].contains(trip));
            let is_left = document.plan.unplanned.iter().any(|left| left.order == *order);
            assert!(is_there && !is_left, "{context}: {order} is not on {vehicle}/{trip} in {}", trips(document));
            sequences.entry((vehicle, trip)).or_default().extend((*stop > 0).then_some((*stop, places[0].0)));
        }
        let is_in_turn = |turns: &Vec<(usize, usize)>| turns.iter().sorted().map(|&(_, at)| at).is_sorted();
        assert!(sequences.values().all(is_in_turn), "{context}: {:?} in {}", self.0, trips(document));
        for duty in &document.plan.duties {
            assert!(duty.trips.iter().map(|trip| trip.number).is_sorted_by(|a, b| a < b), "{context}");
        }
        held.len()
    }
}

fn day(seed: u64, orders: usize) -> Scene {
    let day = match seed % 4 {
        3 => Scene::random_bulky(seed, orders / 2),
        2 => Scene::random_with_more(seed, orders, true),
        _ => Scene::random(seed, orders),
    };
    Scene { budget: steps(300), ..day }
}

#[test]
fn no_strategy_breaks_a_lock() {
    let mut held = 0;
    for (seed, &strategy) in (0..90).zip(Strategy::value_variants()[1..].iter().cycle()) {
        let edits = Edits::random(&day(seed, 24), 8, seed);
        let budget = steps(if strategy == Strategy::Tabu { 2000 } else { 30 });
        let scene = Scene { strategy, budget, ..day(seed, 24) }.edited(&[&edits.csv("")], None);
        let (document, plan) = scene.document(Basis::Afresh);
        held += edits.assert_kept(&document, &plan, &format!("seed {seed}"));
    }
    assert!(held > 250, "{held}");
}

#[test]
fn locks_hold_on_a_day_that_is_searched_in_parts() {
    let mut held = 0;
    for seed in 0..8 {
        let settings = Settings { largest_whole: 20, part_size: 25, ..Settings::default() };
        let edits = Edits::random(&day(seed, 120), 30, seed);
        let scene = Scene { settings, budget: steps(4000), ..day(seed, 120) }.edited(&[&edits.csv("")], None);
        let (document, plan) = scene.document(Basis::Afresh);
        held += edits.assert_kept(&document, &plan, &format!("seed {seed}"));
    }
    assert!(held > 80, "{held}");
}

#[test]
fn a_forced_edit_always_holds_and_the_next_revision_leaves_its_plan_alone() {
    let mut breaches = 0;
    for seed in 0..60 {
        let (edits, (_, unedited)) = (Edits::random(&day(seed, 24), 6, seed), day(seed, 24).document(Basis::Afresh));
        let scene = day(seed, 24).edited(&[&edits.csv("yes")], None);
        let basis = [Basis::Afresh, Basis::Draft(&unedited), Basis::Final(&unedited)][seed as usize % 3];
        let (document, plan) = scene.document(basis);
        assert_eq!(edits.assert_kept(&document, &plan, &format!("seed {seed}")), 6, "{:?}", document.plan.refusals);
        breaches += document.plan.breach_count();
        if plan.unplanned.is_empty() {
            assert_eq!(trips(&scene.document(Basis::Final(&plan)).0), trips(&document), "seed {seed}");
        }
    }
    assert!(breaches > 40, "{breaches}");
}

#[test]
fn after_the_final_only_orders_that_make_room_move_and_an_undo_gives_back_the_plan() {
    let (mut held, mut made_room) = (0, 0);
    for seed in 0..80 {
        let unedited = day(seed, 24);
        let (first, loaded) = unedited.document(Basis::Afresh);
        let edits = Edits::random(&unedited, 1 + seed as usize % 3, seed);
        let scene = day(seed, 24).edited(&[&edits.csv("")], None);
        let (document, revised) = scene.document(Basis::Final(&loaded));
        held += edits.assert_kept(&document, &revised, &format!("seed {seed}"));

        let has_moved = |order: &str| {
            document
                .warnings
                .iter()
                .any(|warning| warning.contains(&format!("{order} ")) || warning.contains(&format!("{order},")))
        };
        let stays = |order: &String| {
            edits.0.iter().all(|row| row.0 != *order)
                && !has_moved(order)
                && loaded.unplanned.iter().all(|left| left.order != *order)
        };
        let places = |plan: &PlanSnapshot| {
            let staying = plan.parts().filter(|(_, part)| stays(&part.order));
            staying.map(|(trip, part)| (trip.vehicle.clone(), trip.number, part.order.clone())).collect_vec()
        };
        assert_eq!(places(&revised), places(&loaded), "seed {seed}");
        made_room += document.warnings.iter().filter(|warning| warning.contains("made room")).count();

        if loaded.unplanned.is_empty() {
            let restored = restore(&revised, [&loaded, &revised], None);
            assert_eq!(routes_csv(&unedited.document(Basis::Final(&restored)).0), routes_csv(&first), "seed {seed}");
        }
    }
    assert!(held > 70 && (20..2 * held).contains(&made_room), "{held} {made_room}");
}

#[test]
fn a_plans_own_routes_as_edits_give_that_plan() {
    for seed in 0..40 {
        let first = day(seed, 20);
        let (planned, _) = first.document(Basis::Afresh);
        let scene = Scene { budget: steps(0), ..day(seed, 20) }.edited(&[&routes_csv(&planned)], None);
        let (document, _) = scene.document(Basis::Afresh);
        assert_eq!(document.plan.refusals, [], "seed {seed}");
        if planned.plan.unplanned.is_empty() {
            assert_eq!(trips(&document), trips(&planned), "seed {seed}");
        }
    }
}
