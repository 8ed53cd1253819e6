//! Every tuned number of the search, by the part that uses it. None depends on the name or family of a problem.
//!
//! Temperatures and other costs are multiples of the cost of the mean leg between two stops, and penalties and prizes
//! of the mean of all legs. A *rate* is a chance for each step, and a moment in the budget is the share that is spent.

/// The defaults of [`Settings`](super::Settings), which flags and the advisor may change.
pub mod defaults {
    /// Where a cooling begins, where a gentle one begins, and where they end.
    pub const HOT: f64 = 1.5;
    pub const WARM: f64 = 0.3;
    pub const COLD: f64 = 0.055;
    /// Stops removed in a step, on average, and the most in one string.
    pub const REMOVED: f64 = 10.0;
    pub const LONGEST_STRING: f64 = 6.5;
    pub const EXCHANGE_RATE: f64 = 0.16;
    pub const CHAIN_RATE: f64 = 0.09;
    pub const PERTURB_RATE: f64 = 0.015;
    pub const CLASS_CHANGE_RATE: f64 = 0.1;
    pub const ELITE_TRIP_RATE: f64 = 0.02;
    /// In stops.
    pub const LARGEST_WHOLE: usize = 600;
    pub const PART_SIZE: usize = 500;
}

pub mod pipeline {
    use std::time::Duration;

    /// A search ends after this, times the square of the number of stops.
    pub const USEFUL_TIME: Duration = Duration::from_millis(20);
    /// However few the stops, as an order may be cut in many ways.
    pub const LEAST_USEFUL_TIME: Duration = Duration::from_secs(5);
    /// The most of the budget that clustering may take.
    pub const CLUSTERING_SHARE: f64 = 0.2;
    /// On a day with goods to regroup, the share of the budget for each regrouping, and for the annealing before
    /// the first. A small day has more: this much, times the share of its steps that are thorough.
    pub const REGROUPING_SHARE: f64 = 0.03;
    pub const THOROUGH_REGROUPING_SHARE: f64 = 0.5;
    /// Kept back from the annealing for the closing tabu search.
    pub const SWEEP_PER_STOP: Duration = Duration::from_micros(60);
    /// Kept back for ending the search and checking its answer.
    pub const FINISH: Duration = Duration::from_millis(10);
    pub const FINISH_PER_STOP: Duration = Duration::from_micros(40);
}

pub mod neighbours {
    /// Kept for each stop, itself included.
    pub const COUNT: usize = 80;
    /// A stop is tried in the duties of so many nearest stops, ring after ring, and last in those of all its
    /// neighbours. That ends once its detour costs less than this share of the drive to the ring's edge.
    pub const RINGS: [(usize, f64); 2] = [(12, 0.35), (36, 1.0)];
}

pub mod cluster {
    pub const FUZZIFIER: f64 = 2.0;
    pub const MOST_CLUSTERS: usize = 10;
    /// The centres of a larger day are found on a sample of this many points.
    pub const SAMPLE: usize = 600;
    pub const MOST_ROUNDS: usize = 60;
    /// Each number of clusters is fitted from so many starts, as one often ends in a poor local optimum.
    pub const STARTS: usize = 5;
    /// Centres have settled when none moves further than this share of the points' spread.
    pub const SETTLED: f64 = 1e-3;
}

pub mod construct {
    /// The most of the remaining budget that construction may take.
    pub const BUDGET_SHARE: f64 = 0.5;
    /// No further fleet term is tried once this share of it is gone.
    pub const RETRY_SHARE: f64 = 0.05;
    /// Steps of ruin and recreate that a classic start may take to make room for what it left out.
    pub const MOST_REPAIR_STEPS: usize = 3000;

    /// A trip considers the stops that belong to its seed's cluster at least this much.
    pub const LEAST_MEMBERSHIP: f64 = 0.08;
    /// It considers this many of them, from among so many nearest to the seed.
    pub const CANDIDATES: usize = 70;
    pub const NEAREST_LOOKED_AT: usize = 210;
    /// A stop's incompatibility is measured against at most this many others.
    pub const COMPATIBILITY_SAMPLE: usize = 100;
    /// Stops tried as the seed of a vehicle's next trip.
    pub const SEED_TRIES: usize = 200;

    /// A trip that takes all its candidates is filled further in batches of at least this many stops.
    pub const SMALLEST_BATCH: usize = 30;
    /// It is shortened by moves towards this many nearest stops, of at most so many stops at once.
    pub const UNTANGLING_NEIGHBOURS: usize = 10;
    pub const LONGEST_MOVED: usize = 3;

    /// With more stops than this, only the savings with so many nearest stops are listed.
    pub const MOST_FOR_ALL_SAVINGS: usize = 600;
    pub const SAVINGS_PARTNERS: usize = 30;
    /// A nearest-neighbour trip ends when none of this many nearest stops can follow.
    pub const NEAREST_TRIED: usize = 20;
}

pub mod ruin {
    /// A step begins up to this many stops further on than the last.
    pub const STRIDE: usize = 6;
    /// The chance that a string spares some stops in its middle, and that it spares one more.
    pub const SPLIT_CHANCE: f64 = 0.5;
    pub const SPLIT_GROWTH: f64 = 0.9;
    /// The chance that a string which reaches a reload takes that with it, so that two trips become one.
    pub const MERGE_CHANCE: f64 = 0.15;
    /// Where the mean trip has more stops than this, strings grow with it, up to this many times.
    pub const LONG_TRIP: f64 = 20.0;
    pub const MOST_STRING_GROWTH: f64 = 4.0;
    /// The chance that a step begins at an unassigned stop, while those are being tried.
    pub const UNASSIGNED_SEED_CHANCE: f64 = 0.5;
    /// If only some vehicles may call at that stop, the chance that the step ruins one of their duties, however far away.
    pub const ADMITTED_DUTY_CHANCE: f64 = 0.5;
    /// In a revision, this many movable stops from anywhere are removed with those near the seed.
    pub const FAR_STOPS_IN_REVISION: usize = 2;
}

pub mod recreate {
    /// How often removed stops go back in each order. The last is used only on days when time matters.
    pub const AT_RANDOM: u32 = 2;
    pub const LARGEST_FIRST: u32 = 4;
    pub const FARTHEST_FIRST: u32 = 4;
    pub const NEAREST_FIRST: u32 = 1;
    pub const NARROWEST_WINDOW_FIRST: u32 = 3;
    /// While stops are unassigned, the chance that stops go back by priority, and only then in that order.
    pub const PRIORITY_FIRST_CHANCE: f64 = 0.8;

    /// The chance of overlooking the best place so far, so that equal starts do not give equal ends.
    pub const BLINK_CHANCE: f64 = 0.01;
    /// The chance of trying a stop in every duty, however far away.
    pub const FAR_CHANCE: f64 = 0.03;
    /// The duties of this many nearest stops go first, since a good price lets the filter rule out most others.
    pub const CLOSEST: usize = 3;
    /// If no more duties than this have room for a stop, it is tried in just those, however far away they are.
    pub const MOST_WITH_ROOM: usize = 40;
    /// They must also be fewer than one for so many trips.
    pub const ROOM_SHARE: usize = 4;
    /// Unassigned stops tried in one step.
    pub const MOST_UNASSIGNED_TRIED: usize = 6;
    /// Duties in which an unassigned stop is tried in the place of lower priorities, at the end of a search.
    pub const MOST_DISPLACING: usize = 12;
    /// Turns a step's threshold into units that it may newly leave unassigned: so many mean stops for a mean leg.
    pub const UNITS_PER_LEG: f64 = 0.2;
}

/// For a day with far too few vehicles.
pub mod prizes {
    /// That is one on which so many stops of one priority are left.
    pub const SHORTAGE: usize = 5;
    /// For the units of the mean stop.
    pub const PRIZE: f64 = 15.0;
    /// Prizes dwarf a leg, so the temperature is this many times the usual.
    pub const HEAT: f64 = 10.0;
    /// Each lower priority has this share of the prize of the one above.
    pub const LOWER_PRIORITY: f64 = 0.1;
    /// Unassigned stops tried in one step.
    pub const MOST_TRIED: usize = 6;
    /// The share of a cooling that is for prizes. The rest is strict.
    pub const UNTIL: f64 = 0.98;
    /// With more than this share of the stops left, forcing them all in is not tried, and one long cooling does better
    /// than a population.
    pub const HOPELESS: f64 = 0.05;
    /// Then these shares of steps should end within capacity, and within time. Only a duty that is too long is
    /// rewarded for each minute that it saves.
    pub const FEASIBLE_SHARES: [f64; 2] = [0.5, 0.5];
}

/// For stops that cannot be served alone.
pub mod together {
    /// In a step that begins at one: the chance that rules are relaxed until all stops are back, and that
    /// such a stop then begins a duty.
    pub const CHANCE: f64 = 0.5;
    pub const NEW_DUTY_CHANCE: f64 = 0.5;
    /// The first solution gets so many such steps, with this much effort for each.
    pub const MOST_FIRST_STEPS: usize = 200;
    pub const EFFORT_PER_FIRST_STEP: i64 = 20_000;
}

/// A thorough step prices each place in full, and does not give up early. Effort is counted in visits walked.
pub mod thorough {
    /// The share of steps that are thorough, and of coolings that are strict, is the square of this over the
    /// number of stops, up to a highest share.
    pub const STOPS: f64 = 8.0;
    pub const HIGHEST_SHARE: f64 = 0.5;
    pub const BLINK_CHANCE: f64 = 0.2;
    /// What each step earns for thorough steps, and for the best timetables of accepted ones.
    pub const EFFORT_PER_STEP: i64 = 100;
    /// It earns this much more, times the share of steps that should be thorough.
    pub const EFFORT_FOR_THOROUGHNESS: f64 = 800.0;
    /// What may go into the stops that seem to fit nowhere, when a solution is completed.
    pub const EFFORT_TO_COMPLETE: i64 = 300_000;
}

pub mod perturb {
    /// How often each move is chosen. One that makes no sense on a day gives way to an exchange of tails.
    pub const CHANGE_CLASS: u32 = 3;
    pub const BRANCH_OFF: u32 = 1;
    pub const MOVE_TRIPS: u32 = 2;
    pub const ADD_RELOAD: u32 = 1;
    pub const DISSOLVE_TRIP: u32 = 1;
    pub const EXCHANGE_TAILS: u32 = 2;

    /// A tail is exchanged with that of one of this many nearest stops.
    pub const PARTNERS: usize = 10;
    /// A trip of more legs is not dissolved, as one step would hardly find places for all its stops.
    pub const LONGEST_DISSOLVED: usize = 30;
    /// The chance that a duty which moves to a larger vehicle has a neighbouring trip dissolved for it.
    pub const DISSOLVE_FOR_ROOM_CHANCE: f64 = 0.5;
    /// The chance that duties may change their class in the rest of a perturbed step.
    pub const CLASS_CHANGE_CHANCE: f64 = 0.5;
    /// While rules are relaxed, the chance that a move's overload is removed at once, and not left to the ruin.
    pub const REMOVE_OVERLOAD_CHANCE: f64 = 0.5;
}

pub mod exchange {
    /// A step goes through so many stops, and tries each with so many partners.
    pub const STOPS_PER_STEP: usize = 15;
    pub const PARTNERS_PER_STOP: usize = 4;
    /// A partner is one of this many nearest stops, or any stop at all about half this often.
    pub const NEAREST: usize = 40;
    pub const FAR_SHARE: f64 = 0.1;
    pub const LONGEST_TRADED: usize = 4;
    /// A swapped stop may go this many positions from the place of the other.
    pub const SWAP_REACH: usize = 5;
}

pub mod chain {
    /// A step seeks a chain from each of so many stops.
    pub const STOPS_PER_STEP: usize = 12;
    /// The links that one search follows.
    pub const MOST_LINKS: usize = 20;
    /// An ejected stop goes next to one of this many nearest stops.
    pub const NEAREST: usize = 8;
    /// It may eject another that is this many positions from there.
    pub const REACH: usize = 12;
}

pub mod tabu {
    /// The moves that an iteration looks at.
    #[derive(Clone, Copy)]
    pub struct Neighbourhood {
        /// The stops around the centre that may move.
        pub region: usize,
        /// The neighbours that each may be moved next to.
        pub granularity: usize,
        /// Trips anywhere that each trip of the region is tried against.
        pub far_trips: usize,
        /// The fewest stops that a move must shift.
        pub least_reach: usize,
    }

    /// Within the annealing, and in the closing sweep.
    pub const EMBEDDED: Neighbourhood = Neighbourhood { region: 8, granularity: 8, far_trips: 2, least_reach: 4 };
    pub const SWEEP: Neighbourhood = Neighbourhood { region: 40, granularity: 6, far_trips: 12, least_reach: 0 };
    /// The longest, in iterations for each stop.
    pub const EMBEDDED_TENURE: f64 = 0.5;
    pub const SWEEP_TENURE: std::ops::Range<u32> = 3..8;
    /// The sweep leaves a region after this many iterations without a new best, or this many in all.
    pub const PATIENCE: usize = 4;
    pub const MOST_ITERATIONS: usize = 40;
    /// The tabu list has two to this power entries.
    pub const LIST_BITS: u32 = 14;
}

pub mod anneal {
    /// Steps between looks at the clock and the penalties.
    pub const BATCH: u64 = 64;
    /// The steps of a batch that begin with a tabu move.
    pub const TABU_MOVES: u64 = 2;
    /// How far uphill a tabu move may go, on top of its step's threshold.
    pub const HIGHEST_TABU_MOVE: f64 = 3.0;
    /// In choosing a tabu move, the penalty for one stop of overload or one leg of delay.
    pub const TABU_PENALTY: f64 = 1.5;
    /// Batches spent at the end of a cooling on becoming feasible again.
    pub const FEASIBILITY_BATCHES: usize = 30;
    /// With stops unassigned, a cooling tries them strictly until this share of it, and then by force until this.
    pub const STRICT_UNTIL: f64 = 0.05;
    pub const FORCED_UNTIL: f64 = 0.25;

    /// A child is repaired at the stops that it lacks and this many around each, in so many steps for each.
    pub const REPAIR_WIDTH: usize = 4;
    pub const REPAIR_STEPS: usize = 15;
    /// Where a repair begins, as a multiple of the final temperature.
    pub const REPAIR_HEAT: f64 = 5.0;
    /// A child is given up this far through its repair if it is behind its parent by this, times the root
    /// of the number of affected stops.
    pub const GIVE_UP_AT: f64 = 0.4;
    pub const GIVE_UP_GAP: f64 = 1.0;
}

pub mod penalties {
    /// For one stop of overload, or one leg of delay.
    pub const INITIAL: f64 = 10.0;
    /// After a batch, a penalty grows by this times the share of steps that it was short of its target.
    pub const GAIN: f64 = 0.2;
    /// Their growth in each batch that is spent on becoming feasible.
    pub const BOOST: f64 = 1.15;
    /// A penalty stays within these multiples of where it began.
    pub const RANGE: (f64, f64) = (1e-3, 1e6);
    /// What a child has learnt of the penalties counts once, against this many times for what was known.
    pub const INERTIA: usize = 3;
}

pub mod overload_weights {
    /// An overloaded duty's weight grows by this share in each batch.
    pub const WEIGHT_GAIN: f64 = 0.05;
    /// It stays between these.
    pub const LEAST_WEIGHT: f64 = 0.1;
    pub const MOST_WEIGHT: f64 = 100.0;
}

pub mod pool {
    /// Duties are pooled from solutions within this share of the best.
    pub const WORTH_POOLING: f64 = 0.01;
    pub const MOST_DUTIES: usize = 6000;
    /// Elite trips kept for each stop.
    pub const MOST_TRIPS: usize = 12;
}

pub mod memetic {
    /// The shares of steps that should end within capacity, and within time.
    pub const FEASIBLE_SHARES: [f64; 2] = [0.5, 0.9];

    /// Where each phase ends: measuring the pace and settling the penalties, making the initial members, and
    /// breeding. The rest polishes the best solution.
    pub const PILOT_UNTIL: f64 = 0.01;
    pub const INITIAL_UNTIL: f64 = 0.6;
    pub const BREEDING_UNTIL: f64 = 0.97;
    /// The population's size is the square root of (steps in the budget / stops / this), within `POPULATION`.
    pub const STEPS_PER_MEMBER: f64 = 200.0;
    pub const POPULATION: (f64, f64) = (2.0, 40.0);
    /// Initial members begin this many times hotter than usual, to find the number of vehicles.
    pub const INITIAL_HEAT: f64 = 1.3;
    /// A member is the best solution after this share of its cooling. Earlier ones are too like the start.
    pub const FORGOTTEN_SHARE: f64 = 0.2;
    /// Its cooling ends at this many times the usual last temperature, since its children are cooled further.
    pub const INITIAL_WARMTH: f64 = 1.8;
    /// With a mixed fleet, this share of the later ones starts from a solution built afresh.
    pub const FRESH_SHARE: f64 = 0.7;
    /// The polish cools between these multiples of the final temperature.
    pub const POLISH: (f64, f64) = (2.0, 0.5);

    /// The share of children that have one parent.
    pub const MUTANT_SHARE: f64 = 0.1;
    /// The most duties that a crossover brings in, and that a mutation takes out.
    pub const MOST_CROSSED: usize = 3;
    pub const MOST_DROPPED: usize = 2;
    /// The chance that a parent gives up as many duties as it gains, and not about as many stops.
    pub const EQUAL_DUTIES_CHANCE: f64 = 0.5;

    pub const RECOMBINATIONS: usize = 6;
    /// Recombinations are evenly spaced over the breeding. All but the first are put off by this share of
    /// that spacing, so that the last comes just before the end.
    pub const RECOMBINATION_DELAY: f64 = 0.85;
    /// Set partitioning effort for each step of the budget.
    pub const EFFORT_PER_STEP: f64 = 350.0;
}

pub mod set_partitioning {
    /// Iterations of the volume algorithm: at the root, on coming back to it, and at any other node.
    pub const ROOT_ROUNDS: usize = 400;
    pub const RESTART_ROUNDS: usize = 80;
    pub const NODE_ROUNDS: usize = 40;
    /// The limit of the limited discrepancy search.
    pub const MOST_DISCREPANCIES: usize = 12;
    /// The least and the most weight of the newest subgradient in the direction.
    pub const DIRECTION_BLEND: (f64, f64) = (0.01, 0.08);
    /// The weight of the newest round in a column's usage.
    pub const USAGE_BLEND: f64 = 0.04;
    /// Steps aim this share of the ceiling beyond the bound that would prune the node.
    pub const OVERSHOOT: f64 = 0.002;
    /// The step's factor: where it begins, its limit, its growth after a gain, and its fall after so many failures.
    pub const FIRST_STRIDE: f64 = 0.3;
    pub const LONGEST_STRIDE: f64 = 2.0;
    pub const STRIDE_GROWTH: f64 = 1.3;
    pub const STRIDE_FALL: f64 = 0.6;
    pub const FAILURES_PER_FALL: usize = 4;
    /// Looking at a column takes as much effort as this many of its rows.
    pub const COLUMN_EFFORT: usize = 4;
}

pub mod decompose {
    /// With this many steps for each stop, a day of up to so many stops is searched whole after all.
    pub const STEPS_FOR_WHOLE: f64 = 2500.0;
    pub const LARGEST_WHOLE: usize = 1200;

    /// A part has about this many duties or more, however long they are.
    pub const LEAST_DUTIES: usize = 8;
    /// A part may have this many times the mean number of stops, as a fraction.
    pub const MOST_OVER_MEAN: (usize, usize) = (5, 4);
    /// Few rounds of c-means, so that the borders fall differently each time.
    pub const CLUSTER_ROUNDS: usize = 2;
    /// The chance that spare vehicles are shared among all parts, although only some have unassigned stops.
    pub const SHARE_SPARES_CHANCE: f64 = 0.5;

    /// A round that ends infeasible is lost, and is too short to get back from far. So this share of its steps should
    /// end within capacity, and within time.
    pub const FEASIBLE_SHARE: f64 = 0.98;

    /// The first round, which measures the pace.
    pub const PILOT: f64 = 0.01;
    /// A round gives each stop about this many steps, but keeps between these shares of the budget.
    pub const STEPS_PER_STOP: f64 = 60.0;
    pub const SHORTEST_ROUND: f64 = 0.002;
    pub const LONGEST_ROUND: f64 = 0.06;
    /// On a short budget, the longest round would go mostly on setting up its subproblems. So a round is
    /// lengthened until it has `STEPS_PER_STOP / MOST_SHORTENING` steps, but not past `LONGEST_HURRIED_ROUND`.
    pub const MOST_SHORTENING: f64 = 8.0;
    pub const LONGEST_HURRIED_ROUND: f64 = 0.2;
    /// The first rounds are mostly setting up, and make the pace look slow. So none is longer than this many times all
    /// before it.
    pub const ROUND_GROWTH: f64 = 2.0;

    /// The one cooling must also find the right number of vehicles, which takes this many times the usual heat.
    pub const EXTRA_HEAT: f64 = 2.5;
    /// Where only capacity limits equal vehicles, their number is nearly known, and more heat would only waste time.
    pub const PLAIN_HEAT: f64 = 0.8;
    /// With fewer steps for each stop in all, there is no time to recover from the heat, and it is turned down.
    pub const STEPS_FOR_FULL_HEAT: f64 = 250.0;
    /// From here on, each round starts from its parts' best instead of from where they stood.
    pub const SETTLING_FROM: f64 = 0.95;
}

pub mod regroup {
    /// It ends after this many trials without a gain, for each stop that is worth one.
    pub const PATIENCE: usize = 100;
    /// A region has at most so many routes that serve the bundle, and so many others from among the nearest.
    pub const OWN_ROUTES: usize = 4;
    pub const OTHER_ROUTES: usize = 2;
    pub const NEAREST_ROUTES: usize = 5;
    /// It has at most this many unassigned stops of the bundle, and as many others.
    pub const UNASSIGNED_STOPS: usize = 8;
    /// The steps that it is annealed for.
    pub const STEPS_PER_STOP: usize = 6;
    pub const MOST_STEPS: usize = 150;

    pub const SECOND_BUNDLE_CHANCE: f64 = 0.3;
    /// The chance that unassigned stops take the bundle's place before it gets new stops.
    pub const OTHERS_FIRST_CHANCE: f64 = 0.5;
    /// Up to this many other stops give up their place first.
    pub const MOST_EVICTED: usize = 2;
    /// The chance that whole orders are parted blindly, and not dealt to trips.
    pub const RANDOM_PARTING_CHANCE: f64 = 0.5;
    /// The same chance where an order may be cut. Most blind cuts are useless, but a deal never reorders trips.
    pub const RANDOM_CUT_CHANCE: f64 = 0.25;
    /// In a deal: the chance that a trip keeps room for each stop that has no place, and that heavy goods go first.
    pub const KEEP_ROOM_CHANCE: f64 = 0.3;
    pub const HEAVIEST_FIRST_CHANCE: f64 = 0.3;
    /// The chance that a trip keeps room for a second bundle, where that lets it load more.
    pub const SHARE_ROOM_CHANCE: f64 = 0.6;

    /// Leftover goods are offered to this many of the nearest routes, until so many were asked for all bundles.
    pub const ROUTES_ASKED: usize = 20;
    pub const ROUTES_ASKED_IN_ALL: usize = 200;
}

pub mod ties {
    /// The share of the budget for shortening routes where distance is free: if hours are free too, and if not.
    pub const ALL_FREE_SHARE: f64 = 0.3;
    pub const DISTANCE_FREE_SHARE: f64 = 0.03;
    /// For the moves that leave the distance as it is, in visits walked.
    pub const EFFORT: i64 = 300_000;
    pub const EFFORT_PER_STOP: i64 = 100;
    /// They look at so many pairs of calls at one place, so many trips, and so many visits of a route.
    pub const MOST_PAIRS: usize = 100;
    pub const MOST_TRIPS: usize = 150;
    pub const LONGEST_REORDERED: usize = 200;
}

pub mod revise {
    /// For each stop to be placed. The dock is waiting, so a small change does not use up the whole budget.
    pub const STEPS_PER_STOP: u64 = 1500;
}

/// Finding a sequence for the locked stops of one vehicle.
pub mod arrange {
    /// Before an edit is refused, and before a mere suggestion is given up.
    pub const STEPS: usize = 400;
    pub const HASTY_STEPS: usize = 10;
    pub const MOST_REMOVED: usize = 6;
}

/// Osman's searches. The coefficients of his regressions stand in `classic::osman_tabu`, with their equations.
pub mod osman {
    /// A longer duty gives its stops only one at a time, as it has too many pairs.
    pub const LONGEST_FOR_PAIRS: usize = 60;
    /// Exchanges between looks at the clock.
    pub const BATCH: usize = 1024;
    /// An annealing run ends after this many resets without a new best.
    pub const MOST_RESETS: u32 = 3;
    /// Its first temperature is at least this many times its last.
    pub const LEAST_COOLING: f64 = 100.0;
    /// A reset divides the temperature by this.
    pub const RESET_DIVISOR: f64 = 2.0;
    /// Sigauke's schedule has this share of Osman's α, and so cools faster.
    pub const SIGAUKE_ALPHA_SHARE: f64 = 0.5;
    /// An exchange that is uphill by more temperatures than this is refused without a draw.
    pub const STEEPEST_DRAWN: f64 = 20.0;
    /// The tabu tenure takes these multiples of its usual value in turn, each for this many tenures.
    pub const TENURE_FACTORS: [f64; 3] = [0.9, 1.0, 1.1];
    pub const TENURES_PER_FACTOR: f64 = 2.0;
}

/// Chapter 5 of Joubert's thesis.
pub mod adaptive_memory {
    /// Made within this share of the budget.
    pub const FIRST_SOLUTIONS: usize = 10;
    pub const FIRST_SOLUTIONS_SHARE: f64 = 0.2;
    /// The memory holds the tours of about this many solutions.
    pub const SOLUTIONS_REMEMBERED: usize = 30;
    /// Of each short tabu search.
    pub const ITERATIONS: usize = 100;
    /// Stops drawn for each iteration.
    pub const CANDIDATES: usize = 20;
    pub const TENURE: usize = 10;
    /// The thesis's ζ: every so many iterations both operators are tried.
    pub const CONTEST_EVERY: usize = 10;
}

/// Chapter 6 of Joubert's thesis.
pub mod genetic {
    pub const POPULATION: usize = 100;
    pub const CHILDREN: usize = 80;
    pub const FIRST_MUTANTS: f64 = 10.0;
    /// One in this many of the first generation comes from the first solution.
    pub const SEEDED_EVERY: usize = 10;
    /// The thesis's λ: every so many generations all crossovers are tried equally.
    pub const CONTEST_EVERY: usize = 5;
    /// The rest of the budget is for the descent at the end.
    pub const EVOLVING_UNTIL: f64 = 0.9;
}

/// The choice among operators in both of those chapters.
pub mod roulette {
    /// The thesis's γ: the winner's weight is multiplied by it.
    pub const REWARD: f64 = 2.0;
    /// No operator falls further behind than this, or it could never win its place back.
    pub const LONGEST_LEAD: f64 = 64.0;
}
