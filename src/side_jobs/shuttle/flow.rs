//! The cheapest transport flow. Loaded legs are one such flow and empty legs another, so the two
//! cheapest together bound any plan; all that they may lack is to hang together.

use itertools::Itertools;

use super::works::Works;
use crate::travel::{Length, Patience};

/// A leg between a site with a surplus and one with a deficit.
#[derive(Clone, Copy, Debug)]
pub struct Link {
    pub surplus: usize,
    pub deficit: usize,
    pub is_loaded: bool,
}

/// All legs, and their length if it is proven least.
pub fn cheapest(works: &Works, patience: Patience) -> (Vec<Link>, Option<Length>) {
    let [sources, sinks] = [true, false].map(|with_surplus| works.sites(with_surplus).collect_vec());
    let (mut links, mut bound) = (Vec::new(), Some(Length(0.0)));
    for is_loaded in [true, false] {
        let cost = |surplus, deficit| works.length_of(Link { surplus, deficit, is_loaded });
        let mut transport = Transport {
            costs: sources.iter().map(|&source| sinks.iter().map(|&sink| cost(source, sink).0).collect()).collect(),
            wanted: sinks.iter().map(|&sink| -works.loads[sink]).collect(),
            received: vec![Vec::new(); sinks.len()],
            prices: vec![0.0; sinks.len()],
        };
        for (source, &site) in sources.iter().enumerate() {
            let mut left = works.loads[site];
            while left > 0 {
                bound = bound.filter(|_| patience());
                left -= transport.send(source, left, bound.is_some());
            }
        }
        for (&deficit, received) in sinks.iter().zip(transport.received) {
            for (source, loads) in received {
                links.extend((0..loads).map(|_| Link { surplus: sources[source], deficit, is_loaded }));
            }
        }
    }
    let length = links.iter().map(|&link| works.length_of(link)).sum();
    (links, bound.and(Some(length)))
}

impl Works {
    #[inline]
    pub(super) fn length_of(&self, Link { surplus, deficit, is_loaded }: Link) -> Length {
        if is_loaded { self.distances.get(surplus, deficit) } else { self.distances.get(deficit, surplus) }
    }
}

/// Successive shortest paths. Every source sends only to sinks where its cost plus the price is least.
struct Transport {
    costs: Vec<Vec<f64>>,
    /// By sink: what it still lacks, who sends it how much, and its price.
    wanted: Vec<i32>,
    received: Vec<Vec<(usize, i32)>>,
    prices: Vec<f64>,
}

impl Transport {
    /// Sends up to `most` loads and returns how many. Unless `may_displace`, it only takes the nearest sink with room.
    fn send(&mut self, source: usize, most: i32, may_displace: bool) -> i32 {
        let sinks = 0..self.wanted.len();
        let mut reach = sinks.clone().map(|sink| self.costs[source][sink] + self.prices[sink]).collect_vec();
        // By sink, the source that would send to it and the sink that this source would send less to.
        let mut ways = vec![(source, None); sinks.len()];
        let (mut open, mut passed) =
            (sinks.filter(|&sink| may_displace || self.wanted[sink] > 0).collect_vec(), Vec::new());
        let end = loop {
            let nearest = open.iter().position_min_by(|&&a, &&b| reach[a].total_cmp(&reach[b]));
            let sink = open.swap_remove(nearest.expect("the loads add up to nothing"));
            if self.wanted[sink] > 0 {
                break sink;
            }
            passed.push(sink);
            for &(sender, _) in &self.received[sink] {
                let base = reach[sink] - self.costs[sender][sink] - self.prices[sink];
                for &other in &open {
                    let through = base + self.costs[sender][other] + self.prices[other];
                    if through < reach[other] {
                        (reach[other], ways[other]) = (through, (sender, Some(sink)));
                    }
                }
            }
        };
        passed.into_iter().for_each(|sink| self.prices[sink] += reach[end] - reach[sink]);
        let path = std::iter::successors(Some(end), |&sink| ways[sink].1).map(|sink| (sink, ways[sink])).collect_vec();
        let displaced =
            path.iter().filter_map(|&(_, (sender, from))| self.received[from?].iter().find(|sent| sent.0 == sender));
        let loads = displaced.map(|sent| sent.1).fold(most.min(self.wanted[end]), i32::min);
        for (sink, (sender, from)) in path {
            self.add(sender, sink, loads);
            from.into_iter().for_each(|from| self.add(sender, from, -loads));
        }
        self.wanted[end] -= loads;
        loads
    }

    fn add(&mut self, source: usize, sink: usize, loads: i32) {
        match self.received[sink].iter_mut().find(|sent| sent.0 == source) {
            Some(sent) => sent.1 += loads,
            None => self.received[sink].push((source, loads)),
        }
        self.received[sink].retain(|sent| sent.1 > 0);
    }
}
