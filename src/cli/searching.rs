//! What every command that searches shares: its flags, Ctrl-C, and the progress bar.

use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::{Duration, Instant};

use anyhow::Result;
use indicatif::{ProgressBar, ProgressState, ProgressStyle};
use signal_hook::consts::{SIGINT, SIGTERM};

use crate::metaheuristic::{Budget, Limit};
use crate::model::{Money, Strategy};
use crate::planner::Job;
use crate::search::{Feature, Selection, Settings};

#[derive(clap::Args)]
pub struct SearchFlags {
    /// Wall time of the whole run, reading and writing included
    #[arg(long, value_name = "S", default_value = "10", value_parser = seconds)]
    seconds: Duration,
    /// Search for this many steps instead of by the clock; repeatable on one thread
    #[arg(long, value_name = "N")]
    iterations: Option<u64>,
    /// Threads to search on; 0 is every core [default: as configured, else 0]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(..=256))]
    threads: Option<u16>,
    /// Seed of the search's random choices
    #[arg(long, value_name = "N", default_value_t = 1)]
    seed: u64,
}

#[derive(clap::Args)]
pub struct MethodFlags {
    /// How to search [default: as configured, else auto]
    #[arg(long, value_name = "NAME")]
    pub strategy: Option<Strategy>,
    /// For descent and Osman's searches: the most stops that a duty gives in one exchange
    #[arg(long, default_value_t = 1, value_parser = clap::value_parser!(u8).range(1..=2), hide_short_help = true)]
    lambda: u8,
    /// For descent and osman-tabu: which improving exchange is made
    #[arg(long, default_value = "best", hide_short_help = true)]
    select: Selection,
    /// Switch off parts of the search, to measure what they add
    #[arg(long, value_name = "PART", value_delimiter = ',', hide_short_help = true)]
    without: Vec<Feature>,
}

impl MethodFlags {
    pub fn apply<'a>(&self, job: Job<'a>) -> Job<'a> {
        Job { strategy: self.strategy.unwrap_or(job.strategy), ..job }
    }

    pub fn settings(&self) -> Settings {
        Settings { without: self.without.clone(), lambda: self.lambda, selection: self.select, ..Settings::default() }
    }
}

impl SearchFlags {
    /// A first Ctrl-C ends the search and keeps its result; a second ends the process.
    pub fn budget(&self, began: Instant, configured_threads: usize) -> Result<Budget> {
        let stop = Arc::new(AtomicBool::new(false));
        for signal in [SIGINT, SIGTERM] {
            signal_hook::flag::register_conditional_shutdown(signal, 2, Arc::clone(&stop))?;
            signal_hook::flag::register(signal, Arc::clone(&stop))?;
        }
        Ok(Budget::new(self.limit(began), self.threads.map_or(configured_threads, usize::from), self.seed, stop))
    }

    /// The limit for a search that begins at `began`.
    pub fn limit(&self, began: Instant) -> Limit {
        self.iterations.map_or(Limit::Until(began + self.seconds), Limit::Steps)
    }

    /// Runs `search` under a bar, which shows only on a terminal, and hands it a way to show the best cost.
    pub fn with_progress<T>(&self, search: impl FnOnce(&(dyn Fn(Money) + Sync)) -> T) -> T {
        const WIDTH: usize = 30;
        let (total, by_clock) = (self.seconds, self.iterations.is_none());
        let clock_bar = move |state: &ProgressState, out: &mut dyn std::fmt::Write| {
            let filled = (state.elapsed().div_duration_f64(total).min(1.0) * WIDTH as f64) as usize;
            if by_clock {
                let _ = write!(out, "[{:<WIDTH$}] ", "#".repeat(filled));
            }
        };
        let style =
            ProgressStyle::with_template("{spinner} {clock_bar}{elapsed} {msg}").expect("the template is valid");
        let bar = ProgressBar::new_spinner().with_style(style.with_key("clock_bar", clock_bar));
        if !bar.is_hidden() {
            bar.enable_steady_tick(Duration::from_millis(100));
        }
        let result = search(&|cost| bar.set_message(format!("best cost {:.2}", cost.0)));
        bar.finish_and_clear();
        result
    }
}

fn seconds(text: &str) -> Result<Duration, String> {
    let seconds = text.parse().ok().filter(|seconds| (0.0..=1e7).contains(seconds));
    seconds.map(Duration::from_secs_f64).ok_or_else(|| "expected a number of seconds, such as 10 or 0.5".to_owned())
}
