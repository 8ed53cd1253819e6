//! A plan as its legs alone. Any connected piece of them can be driven as one circuit, in many orders
//! of equal length, so the search need not care about order: legs only trade their surplus ends.

use itertools::Itertools;
use rand::RngExt;
use rand::seq::SliceRandom;

use super::flow::Link;
use super::works::{Circuit, Works};
use crate::metaheuristic::{Cooling, Meter, Random, acceptance_threshold};
use crate::side_jobs::params::shuttle as params;
use crate::travel::Length;

type Chain = smallvec::SmallVec<[usize; params::LONGEST_CHAIN]>;

#[derive(Clone)]
pub struct Web<'w> {
    pub works: &'w Works,
    links: Vec<Link>,
    pub length: Length,
    most_pieces: usize,
    /// Where distances are the same both ways, any leg may be the loaded one.
    is_symmetric: bool,
}

/// Which sites hang together.
struct Pieces(Vec<usize>);

impl Pieces {
    fn root(&mut self, mut site: usize) -> usize {
        while self.0[site] != site {
            self.0[site] = self.0[self.0[site]];
            site = self.0[site];
        }
        site
    }

    /// Returns how many sites have been joined to another piece.
    fn fill(&mut self, sites: usize, links: &[Link]) -> usize {
        self.0.clear();
        self.0.extend(0..sites);
        links.iter().fold(0, |joined, link| {
            let (a, b) = (self.root(link.surplus), self.root(link.deficit));
            self.0[b] = a;
            joined + usize::from(a != b)
        })
    }
}

impl<'w> Web<'w> {
    /// Joins the pieces of a flow until there are few enough, the smallest first and each by its cheapest trade.
    pub fn joined(works: &'w Works, links: Vec<Link>, most_pieces: usize) -> Self {
        let length = links.iter().map(|&link| works.length_of(link)).sum();
        let mut web = Self { works, links, length, most_pieces, is_symmetric: works.distances.is_symmetric() };
        let mut pieces = Pieces(Vec::new());
        while pieces.fill(works.loads.len(), &web.links) < web.least_joined() {
            let distinct = (0..web.links.len())
                .unique_by(|&at| (web.links[at].surplus, web.links[at].deficit, web.links[at].is_loaded));
            let rooted = distinct.map(|at| (pieces.root(web.links[at].deficit), at)).collect_vec();
            let smallest = rooted
                .iter()
                .counts_by(|link| link.0)
                .into_iter()
                .map(|(root, size)| (size, root))
                .min()
                .map(|piece| piece.1);
            let (inside, outside): (Vec<_>, Vec<_>) = rooted.into_iter().partition(|link| Some(link.0) == smallest);
            let pairs = inside
                .iter()
                .cartesian_product(&outside)
                .map(|(a, b)| [a.1, b.1])
                .filter(|&[a, b]| web.may_trade(a, b));
            let rated = pairs.map(|[a, b]| (web.change(a, b) + web.change(b, a), [a, b]));
            let Some((change, chain)) = rated.min_by(|a, b| a.0.total_cmp(&b.0)) else { break };
            web.pass_on(&chain);
            web.length += change;
        }
        web
    }

    fn least_joined(&self) -> usize {
        self.works.loads.iter().filter(|&&loads| loads != 0).count().saturating_sub(self.most_pieces)
    }

    fn may_trade(&self, a: usize, b: usize) -> bool {
        self.is_symmetric || self.links[a].is_loaded == self.links[b].is_loaded
    }

    /// By how much `taker` grows with the surplus end of `giver`.
    #[inline]
    fn change(&self, giver: usize, taker: usize) -> Length {
        let now = self.links[taker];
        self.works.length_of(Link { surplus: self.links[giver].surplus, ..now }) - self.works.length_of(now)
    }

    /// Each leg gives its surplus end to the next, and the last to the first.
    fn pass_on(&mut self, chain: &[usize]) {
        let last = self.links[chain[chain.len() - 1]].surplus;
        chain.iter().fold(last, |given, &at| std::mem::replace(&mut self.links[at].surplus, given));
    }

    /// It ends early on reaching `bound`.
    pub fn annealed(&self, bound: Option<Length>, meter: &Meter, rng: &mut Random) -> Self {
        let (works, mut best, mut present) = (self.works, self.clone(), self.clone());
        let links_at = (0..self.links.len()).into_group_map_by(|&at| self.links[at].deficit);
        let nearest = |site| {
            works.sites(false).k_smallest_by(params::NEAR, |&a, &b| {
                works.distances.get(site, a).total_cmp(&works.distances.get(site, b))
            })
        };
        let near = (0..works.loads.len())
            .map(|site| nearest(site).map(|deficit| &links_at[&deficit][..]).collect_vec())
            .collect_vec();
        let (leg, mut pieces) = ((self.length.0 / self.links.len() as f64).max(1e-9), Pieces(Vec::new()));
        let is_proven = |web: &Self| bound.is_some_and(|bound| web.length <= bound + Length::NOISE);
        let least_joined = self.least_joined();
        while !meter.is_spent() && !is_proven(&best) {
            Cooling::throughout(params::HOT * leg, params::COLD * leg).run(
                meter,
                params::STEPS_PER_LEG * self.links.len() as u64,
                |temperature| {
                    for _ in 0..params::BATCH {
                        let Some((mut chain, change)) =
                            present.propose(&near, Length(acceptance_threshold(temperature, rng)), rng)
                        else {
                            continue;
                        };
                        present.pass_on(&chain);
                        if pieces.fill(works.loads.len(), &present.links) < least_joined {
                            chain.reverse();
                            present.pass_on(&chain);
                            continue;
                        }
                        present.length += change;
                        if present.length < best.length - Length::NOISE {
                            best = present.clone();
                        }
                    }
                    params::BATCH
                },
            );
        }
        best
    }

    /// Grows a chain while what it has gained so far leaves hope, and closes it as soon as that is acceptable.
    #[inline]
    fn propose(
        &self,
        near: &[Vec<&[usize]>],
        acceptance_threshold: Length,
        rng: &mut Random,
    ) -> Option<(Chain, Length)> {
        let first = rng.random_range(0..self.links.len());
        let (mut chain, mut giver, mut change) = (Chain::from_slice(&[first]), first, Length(0.0));
        for _ in 1..params::LONGEST_CHAIN {
            let deficits = &near[self.links[giver].surplus];
            let links = deficits[rng.random_range(0..deficits.len()).min(rng.random_range(0..deficits.len()))];
            let taker = links[rng.random_range(0..links.len())];
            let shares_an_end = |&at: &usize| {
                self.links[at].surplus == self.links[taker].surplus
                    || self.links[at].deficit == self.links[taker].deficit
            };
            if !self.may_trade(first, taker) || chain.iter().any(shares_an_end) {
                return None;
            }
            chain.push(taker);
            (change, giver) = (change + self.change(giver, taker), taker);
            if change + self.change(taker, first) < acceptance_threshold {
                return Some((chain, change + self.change(taker, first)));
            }
            if change > acceptance_threshold + self.works.length_of(self.links[first]) {
                return None;
            }
        }
        None
    }

    /// One for each piece, in one of the orders that it can be driven in (Hierholzer).
    pub fn circuits(&self, rng: &mut Random) -> Vec<Circuit> {
        let (mut leaving, mut is_driven) = (vec![Vec::new(); self.works.loads.len()], vec![false; self.links.len()]);
        for (at, link) in self.links.iter().enumerate() {
            leaving[link.surplus].extend((self.is_symmetric || link.is_loaded).then_some((at, link.deficit)));
            leaving[link.deficit].extend((self.is_symmetric || !link.is_loaded).then_some((at, link.surplus)));
        }
        leaving.iter_mut().for_each(|links| links.shuffle(rng));
        let circuit = |start: usize| {
            let (mut path, mut visits) = (vec![start], Vec::new());
            while let Some(&site) = path.last() {
                match leaving[site].pop() {
                    Some((at, next)) => path.extend((!std::mem::replace(&mut is_driven[at], true)).then_some(next)),
                    None => visits.extend(path.pop()),
                }
            }
            visits.reverse();
            visits.pop();
            visits
        };
        self.works.sites(true).map(circuit).filter(|visits| !visits.is_empty()).collect()
    }
}
