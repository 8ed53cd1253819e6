//! Streets as a graph in which every path obeys the turn restrictions.
//!
//! Most junctions are one vertex. Near a restriction, a vertex stands instead for the last few runs
//! driven, so that what may follow can depend on them. There a truck may not turn round either, except
//! at a dead end; otherwise it would dodge the restriction at the next corner.

use std::collections::VecDeque;

use itertools::Itertools;
use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};

use super::streets::{Restriction, Run, Streets};

/// How far from a restriction turning round is forbidden.
const WATCHED_METRES: f32 = 600.0;

pub type Vertex = u32;

#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub struct Passage {
    pub run: Run,
    pub ends: [Vertex; 2],
}

#[derive(Debug, Serialize, Deserialize)]
pub struct Graph {
    pub vertices: usize,
    /// Sorted by run.
    pub passages: Vec<Passage>,
}

/// Values by a key from 0, in two flat vectors.
pub struct Grouped<T> {
    starts: Vec<u32>,
    values: Vec<T>,
}

impl<T> Grouped<T> {
    pub fn new(keys: usize, pairs: impl Iterator<Item = (u32, T)>) -> Self {
        let (mut starts, pairs) = (vec![0; keys + 1], pairs.sorted_by_key(|pair| pair.0));
        let values = pairs.inspect(|pair| starts[pair.0 as usize + 1] += 1).map(|pair| pair.1).collect();
        (0..keys).for_each(|key| starts[key + 1] += starts[key]);
        Self { starts, values }
    }

    pub fn of(&self, key: u32) -> &[T] {
        &self.values[self.starts[key as usize] as usize..self.starts[key as usize + 1] as usize]
    }
}

impl Graph {
    pub fn of(streets: &Streets) -> Self {
        let leaving = Grouped::new(streets.junctions as usize, streets.runs().map(|run| (streets.tail(run), run)));
        let watched = watched_junctions(streets, &leaving);
        let rules: FxHashMap<&[Run], Vec<&Restriction>> =
            streets.restrictions.iter().into_group_map_by(|rule| &rule.approach[..]).into_iter().collect();
        let arrivals = streets.runs().filter(|&run| watched[streets.head(run) as usize]).map(|run| vec![run]);
        let beginnings = rules.keys().flat_map(|runs| (2..=runs.len()).map(|length| runs[..length].to_vec()));
        let histories = arrivals.chain(beginnings).sorted().dedup().collect_vec();
        let numbers: FxHashMap<&[Run], Vertex> = histories.iter().map(Vec::as_slice).zip(streets.junctions..).collect();
        let vertex_after = |driven: &[Run]| {
            let remembered = endings(driven).find_map(|ending| numbers.get(ending));
            remembered.copied().unwrap_or(streets.head(driven[driven.len() - 1]))
        };

        let plain = streets.runs().filter(|&run| !watched[streets.tail(run) as usize]);
        let mut passages =
            plain.map(|run| Passage { run, ends: [streets.tail(run), vertex_after(&[run])] }).collect_vec();
        for (history, vertex) in histories.iter().zip(streets.junctions..) {
            let last = history[history.len() - 1];
            let binding = endings(history).filter_map(|ending| rules.get(ending)).flatten().collect_vec();
            let is_allowed = |run: &&Run| binding.iter().all(|rule| rule.exits.contains(run) == rule.is_compulsory);
            let allowed = leaving.of(streets.head(last)).iter().filter(is_allowed).collect_vec();
            for &&run in allowed.iter().filter(|&&&run| run != last.reversed() || allowed.len() == 1) {
                passages.push(Passage { run, ends: [vertex, vertex_after(&[&history[..], &[run]].concat())] });
            }
        }
        passages.sort_by_key(|passage| passage.run);
        Self { vertices: streets.junctions as usize + histories.len(), passages }
    }

    pub fn passages_of(&self, run: Run) -> impl Iterator<Item = &Passage> {
        let first = self.passages.partition_point(|passage| passage.run < run);
        self.passages[first..].iter().take_while(move |passage| passage.run == run)
    }

    /// Keeps only what can be reached from, and can reach, the first of `starts` that is not on an island.
    pub fn keep_mainland(&mut self, starts: impl Iterator<Item = Run>) -> Option<()> {
        const LARGEST_ISLAND: usize = 1000;
        let neighbours = [0, 1].map(|end| {
            Grouped::new(self.vertices, self.passages.iter().map(|passage| (passage.ends[end], passage.ends[1 - end])))
        });
        let mut tried = vec![false; self.vertices];
        let mainland = starts.flat_map(|run| self.passages_of(run)).find_map(|passage| {
            let start = Some(passage.ends[1]).filter(|&start| !tried[start as usize])?;
            let [onwards, back] = neighbours.each_ref().map(|next| reachable(start, next, self.vertices));
            let part = onwards.into_iter().zip(back).map(|(onwards, back)| onwards && back).collect_vec();
            tried.iter_mut().zip(&part).for_each(|(tried, inside)| *tried |= inside);
            let size = self.passages.iter().filter(|passage| passage.lies_in(&part)).count();
            (size > LARGEST_ISLAND.min(self.passages.len() / 3)).then_some(part)
        })?;
        self.passages.retain(|passage| passage.lies_in(&mainland));
        Some(())
    }
}

impl Passage {
    fn lies_in(&self, part: &[bool]) -> bool {
        self.ends.iter().all(|&end| part[end as usize])
    }
}

/// The longest first.
fn endings(runs: &[Run]) -> impl Iterator<Item = &[Run]> {
    (0..runs.len()).map(|first| &runs[first..])
}

fn watched_junctions(streets: &Streets, leaving: &Grouped<Run>) -> Vec<bool> {
    let mut metres = vec![f32::INFINITY; streets.junctions as usize];
    let approached = streets.restrictions.iter().flat_map(|rule| &rule.approach);
    let mut queue: VecDeque<_> =
        approached.flat_map(|&run| [(streets.tail(run), 0.0), (streets.head(run), 0.0)]).collect();
    while let Some((junction, reached)) = queue.pop_front() {
        if reached < metres[junction as usize].min(WATCHED_METRES) {
            metres[junction as usize] = reached;
            let length = |run: Run| (streets.whole(run).to - streets.whole(run).from).abs();
            queue.extend(leaving.of(junction).iter().map(|&run| (streets.head(run), reached + length(run))));
        }
    }
    metres.into_iter().map(f32::is_finite).collect()
}

fn reachable(start: Vertex, next: &Grouped<Vertex>, vertices: usize) -> Vec<bool> {
    let (mut seen, mut stack) = (vec![false; vertices], vec![start]);
    while let Some(vertex) = stack.pop() {
        if !std::mem::replace(&mut seen[vertex as usize], true) {
            stack.extend(next.of(vertex));
        }
    }
    seen
}
