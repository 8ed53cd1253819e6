//! The crossovers of section 6.4 of Joubert's thesis. A chromosome is an order of the genes 0, 1, 2 and so on.

use std::cmp::Reverse;
use std::ops::Range;

use itertools::Itertools;
use rand::RngExt;
use rand::seq::IndexedRandom;
use smallvec::SmallVec;

use crate::metaheuristic::Random;

/// Where each gene stands.
pub fn positions(chromosome: &[usize]) -> Vec<usize> {
    let mut positions = vec![0; chromosome.len()];
    chromosome.iter().enumerate().for_each(|(position, &gene)| positions[gene] = position);
    positions
}

/// Puts `gene` at `position` by a swap.
fn bring(chromosome: &mut [usize], positions: &mut [usize], gene: usize, position: usize) {
    let (from, displaced) = (positions[gene], chromosome[position]);
    chromosome.swap(from, position);
    positions.swap(gene, displaced);
}

/// MX: at each position, the parents' gene that has precedence, which `ranks` gives by gene.
pub fn merge(parents: [&[usize]; 2], ranks: &[usize]) -> Vec<usize> {
    let mut parents = parents.map(|parent| (parent.to_vec(), positions(parent)));
    for position in 0..ranks.len() {
        let gene = std::cmp::min_by_key(parents[0].0[position], parents[1].0[position], |&gene| ranks[gene]);
        parents.iter_mut().for_each(|(parent, positions)| bring(parent, positions, gene, position));
    }
    std::mem::take(&mut parents[0].0)
}

/// PMX: the first parent, with the second's genes within `cut`.
pub fn partially_matched([first, second]: [&[usize]; 2], cut: Range<usize>) -> Vec<usize> {
    let (mut child, mut positions) = (first.to_vec(), positions(first));
    cut.for_each(|position| bring(&mut child, &mut positions, second[position], position));
    child
}

/// EER: follows the parents' edges, each time to the gene with fewest edges left. Of those, it prefers
/// the one with most edges that both parents have.
pub fn recombine_edges(parents: [&[usize]; 2], rng: &mut Random) -> Vec<usize> {
    let mut links = vec![SmallVec::<[(usize, bool); 4]>::new(); parents[0].len()];
    for (&a, &b) in parents.iter().flat_map(|parent| parent.iter().circular_tuple_windows()) {
        for (from, to) in [(a, b), (b, a)] {
            match links[from].iter_mut().find(|link| link.0 == to) {
                Some(link) => link.1 = true,
                None => links[from].push((to, false)),
            }
        }
    }
    // The child grows at the front, and the genes still free lie behind it.
    let (mut child, mut positions) = (parents[0].to_vec(), positions(parents[0]));
    let mut gene = parents[rng.random_range(0..2)][0];
    for position in 0..child.len() {
        bring(&mut child, &mut positions, gene, position);
        let own = std::mem::take(&mut links[gene]);
        own.iter().for_each(|&(other, _)| links[other].retain(|link| link.0 != gene));
        let merit = |&other: &usize| (links[other].len(), Reverse(links[other].iter().filter(|link| link.1).count()));
        let favourites = own.iter().map(|link| link.0).filter(|&other| other != gene).min_set_by_key(merit);
        let choices = if favourites.is_empty() { &child[position + 1..] } else { &favourites };
        gene = choices.choose(rng).copied().unwrap_or_default();
    }
    child
}
