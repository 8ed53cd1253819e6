use rand::{RngExt, SeedableRng};

use super::*;
use crate::metaheuristic::Random;
use crate::model::Money;
use crate::testing::Scene;

/// Noisy days on which `tabu-wide` saves `gain` if windows are wide, and loses as much if they are not.
fn planted(days: usize, gain: f64, seed: u64) -> History {
    let rng = &mut Random::seed_from_u64(seed);
    let trial_day = |_| {
        let features = Features { window_mean: rng.random(), orders: rng.random_range(50..500), ..Features::default() };
        let scores = Candidate::all(&Settings::default()).into_iter().map(|Candidate { name, .. }| {
            let edge = if name == "tabu-wide" { gain * (features.window_mean - 0.5).signum() } else { 0.0 };
            (name.to_owned(), Score { cost: Money(1000.0 - edge + rng.random_range(0.0..3.0)), unplanned_units: 0.0 })
        });
        TrialDay::new("2027-01-12".parse().unwrap(), features, scores.collect())
    };
    History((0..days).map(trial_day).collect())
}

fn choice(history: &History, window_mean: f64) -> &'static str {
    let candidates = Candidate::all(&Settings::default());
    candidates[choose(history, &candidates, || Features { window_mean, orders: 200, ..Features::default() }).0].name
}

#[test]
fn a_planted_advantage_is_learnt_for_the_days_that_have_it() {
    for seed in 0..5 {
        assert_eq!(choice(&planted(40, 15.0, seed), 0.9), "tabu-wide");
        assert_ne!(choice(&planted(40, 15.0, seed), 0.1), "tabu-wide");
    }
}

#[test]
fn noise_and_too_few_days_do_not_move_it_from_the_default() {
    assert!((0..20).filter(|&seed| choice(&planted(40, 0.0, seed), 0.9) != "tabu").count() <= 1);
    assert_eq!(choice(&planted(9, 15.0, 1), 0.9), "tabu");
}

#[test]
fn a_history_survives_the_disk_and_a_damaged_one_gives_the_default() {
    let (file, scene) = (
        tempfile::NamedTempFile::new().unwrap(),
        Scene::new("", "type,capacity\nvan,9", "customer,x,y,demand\nA,1,1,1"),
    );
    let text = planted(40, 15.0, 1).text().unwrap();
    for (text, name, why) in [
        (text.clone(), "tabu-wide", "expects it to save"),
        (text[..text.len() - 9].to_owned(), "tabu", "line 40"),
        (text.replace("\"format\":1", "\"format\":2"), "tabu", "later release"),
        (String::new(), "tabu", "has 0 of the 10"),
    ] {
        std::fs::write(file.path(), text).unwrap();
        let (chosen, said) = advise(History::read(file.path()), &scene.day, &scene.settings);
        assert!(chosen.name == name && said.contains(why), "{}: {said}", chosen.name);
    }
}

#[test]
fn features_match_a_worked_day() {
    let orders = "customer,x,y,demand,empties,windows\nA,1,0,2,,06:00-09:00\nB,2,0,4,,06:00-09:00 12:00-15:00\nC,3,0,6,10,06:00-15:00";
    let features = Features::of(&Scene::new("", "type,count,capacity\nvan,2,10", orders).day);
    let worked = Features {
        clusters: 1,
        xie_beni: 0.0,
        window_mean: 0.5,
        window_deviation: 0.25,
        demand_mean: 4.0,
        demand_deviation: 2.0,
        orders: 3,
        tightness: 0.8,
    };
    assert_eq!(features, worked);
}
