//! The thesis's agent, which `auto` asks. It learns from a depot's [`History`] how much dearer than the
//! default each [`Candidate`] plans a day with given [`Features`].

mod features;
mod history;
mod network;
mod params;
mod validity;

#[cfg(test)]
mod tests;

use itertools::Itertools;

pub use features::Features;
pub use history::{History, Score, TrialDay};
pub use validity::Validity;

use crate::model::{Day, Strategy};
use crate::search::{Feature, Settings};
use features::mean_and_deviation;
use network::{Example, Network};
use params::advice;

/// A strategy with its settings.
#[derive(Clone, Debug)]
pub struct Candidate {
    /// As the history knows it.
    pub name: &'static str,
    pub strategy: Strategy,
    pub settings: Settings,
}

impl Candidate {
    pub fn plain(strategy: Strategy, settings: &Settings) -> Self {
        Self { name: strategy.name(), strategy, settings: settings.clone() }
    }

    /// What the agent chooses among; the default first.
    pub fn all(usual: &Settings) -> Vec<Self> {
        let with = |change: fn(&mut Settings)| {
            let mut settings = usual.clone();
            change(&mut settings);
            settings
        };
        let variants = [
            ("tabu", usual.clone()),
            ("tabu-cool", with(|settings| settings.hot /= 3.0)),
            ("tabu-hot", with(|settings| settings.hot *= 4.0)),
            ("tabu-wide", with(widen_ruins)),
            ("tabu-exchange", with(|settings| settings.exchange_rate *= 2.0)),
            ("tabu-rebuild", with(|settings| settings.without.push(Feature::Exchange))),
            ("tabu-single", with(|settings| settings.without.push(Feature::Memory))),
        ];
        variants.map(|(name, settings)| Self { name, strategy: Strategy::Tabu, settings }).into()
    }
}

fn widen_ruins(settings: &mut Settings) {
    settings.removed *= 1.6;
    settings.longest_string *= 2.0;
}

/// The candidate to use, and why.
pub fn advise(history: anyhow::Result<History>, day: &Day, usual: &Settings) -> (Candidate, String) {
    let mut candidates = Candidate::all(usual);
    let (chosen, why) = match history {
        Ok(history) => choose(&history, &candidates, || Features::of(day)),
        Err(error) => (0, format!("the history cannot be used: {error:#}")),
    };
    (candidates.swap_remove(chosen), why)
}

fn choose(history: &History, candidates: &[Candidate], features: impl FnOnce() -> Features) -> (usize, String) {
    let measured = history.0.iter().filter_map(|trial_day| Some((trial_day, gaps(trial_day, candidates)?)));
    let (examples, gaps): (Vec<_>, Vec<_>) =
        measured.tail(advice::MOST_DAYS).map(|(trial_day, gaps)| (example(trial_day, &gaps), gaps)).unzip();
    let days = examples.len();
    if days < advice::LEAST_DAYS {
        return (0, format!("the history has {days} of the {} days needed to judge by", advice::LEAST_DAYS));
    }
    let mut gains = Vec::new();
    for fold in 0..advice::FOLDS {
        let network = Network::train(
            &(0..days).filter(|day| day % advice::FOLDS != fold).map(|day| &examples[day]).collect_vec(),
        );
        let gain = |day: usize| -gaps[day][favourite(&network, &examples[day].inputs).0].unwrap_or(advice::WIDEST_GAP);
        gains.extend((fold..days).step_by(advice::FOLDS).map(gain));
    }
    let [gain, deviation] = mean_and_deviation(&gains);
    let doubt = 2.0 * deviation / (days as f64).sqrt();
    let record = format!("cross-validated on {days} days, its choices gain {:.2} % ± {doubt:.2}", gain + 0.0);
    if gain <= doubt.max(advice::LEAST_GAIN) {
        return (0, format!("the network is not trusted yet: {record}"));
    }
    match favourite(&Network::train(&examples.iter().collect_vec()), &features().inputs()) {
        (0, _) => (0, format!("the network expects nothing to beat the default today; {record}")),
        (chosen, gap) => (chosen, format!("the network expects it to save {:.2} % today; {record}", -gap)),
    }
}

/// By how many per cent each candidate was dearer than the default. Leaving more unplanned counts as 100.
fn gaps(trial_day: &TrialDay, candidates: &[Candidate]) -> Option<Vec<Option<f64>>> {
    let usual = trial_day.scores.get(candidates[0].name).filter(|score| score.cost.0 > 0.0)?;
    let gap = |score: &Score| match score.unplanned_units - usual.unplanned_units {
        more if more > 1e-6 => 100.0,
        more if more < -1e-6 => -advice::WIDEST_GAP,
        _ => 100.0 * (score.cost.0 / usual.cost.0 - 1.0),
    };
    Some(candidates.iter().map(|candidate| trial_day.scores.get(candidate.name).map(gap)).collect())
}

fn example(trial_day: &TrialDay, gaps: &[Option<f64>]) -> Example {
    let targets = gaps.iter().map(|gap| gap.map(|gap| gap.clamp(-advice::WIDEST_GAP, advice::WIDEST_GAP))).collect();
    Example { inputs: trial_day.features.inputs(), targets }
}

/// The candidate expected to be cheapest, and its gap.
fn favourite(network: &Network, inputs: &[f64]) -> (usize, f64) {
    let promising = network.predict(inputs).into_iter().enumerate().filter(|&(_, gap)| gap < -advice::LEAST_GAIN);
    promising.min_by(|a, b| a.1.total_cmp(&b.1)).unwrap_or((0, 0.0))
}
