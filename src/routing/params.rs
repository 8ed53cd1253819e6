//! Every tuned number of `routing`.

use crate::model::Seconds;

/// Up to this many stops there is time to schedule every duty exactly, and to try every insertion that way.
pub const MOST_STOPS_EXHAUSTIVE: usize = 8;
/// A table of legs for more nodes would take tens of megabytes. The search then works on subproblems,
/// which have their own.
pub const MOST_NODES_TABULATED: usize = 1500;
/// About as many legs as fill one cache line.
pub const LEGS_PER_CACHE_LINE: usize = 8;
/// Exact timetables that an evaluator remembers before it starts afresh.
pub const EXACT_CACHE_SIZE: usize = 200_000;
/// An order of more parts than this is taken for a slip in the file.
pub const MOST_PARTS: usize = 200;
/// Where driving is nearly free, the legs of a solution are taken to cost this share of its fixed costs.
pub const LEAST_LEG_SHARE: f64 = 0.01;

/// In placing a break quickly: a second of lateness, and a second of violation, against a second of duty.
pub const BREAK_LATENESS_WEIGHT: i64 = 3;
pub const BREAK_VIOLATION_WEIGHT: i64 = 20;
/// Combinations of windows that the exact scheduler tries for each place of the break. Six stops can have 64.
pub const MOST_WINDOW_CHOICES: usize = 128;
/// A trip that is too long only because of congestion is put off in steps of at least this.
pub const CONGESTION_STRIDE: Seconds = Seconds::MINUTE;

/// With uncertain times: how much earlier than necessary a duty may start, to have time in hand.
pub const HEAD_STARTS: [Seconds; 6] =
    [Seconds(180), Seconds(420), Seconds(720), Seconds(1200), Seconds(1920), Seconds(3000)];
/// A time this many standard deviations from a limit is taken to be surely on its side of it.
pub const SURE_DEVIATIONS: f64 = 4.0;
/// Runs of each duty behind the chances and expected costs that a plan reports.
pub const SIMULATED_DAYS: u32 = 2000;
