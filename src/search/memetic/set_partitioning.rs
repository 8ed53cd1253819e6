//! Set partitioning: cover every row exactly once, with a limit on the columns from each group.
//!
//! Branch and bound on the Lagrangian dual, which the volume algorithm (Barahona and Anbil) climbs.
//! Its running average of chosen columns says which to branch on. The tree is searched with ever more
//! discrepancies, which are branches against that advice, until the effort is spent.

use itertools::Itertools;

use crate::search::params::set_partitioning as params;

const TOLERANCE: f64 = 1e-6;

pub struct Column {
    pub rows: Vec<u32>,
    pub group: usize,
    pub cost: f64,
}

pub struct SetPartitioning<'a> {
    pub columns: &'a [Column],
    pub rows: usize,
    pub limits: &'a [usize],
}

/// What is left to decide at a node of the tree.
#[derive(Clone)]
struct TreeNode {
    /// Columns still possible, each with how much the relaxation uses it.
    open_columns: Vec<(usize, f64)>,
    /// By row, then by group: 1 for a row still open, and minus the room left in a group.
    needs: Vec<f64>,
    /// A price for each of `needs`.
    duals: Vec<f64>,
    chosen: Vec<usize>,
    spent: f64,
}

struct Tree<'a> {
    problem: &'a SetPartitioning<'a>,
    go_on: &'a dyn Fn() -> bool,
    /// Counted in rows of columns looked at.
    effort_left: u64,
    ceiling: f64,
    best: Option<Vec<usize>>,
    /// Whether more discrepancies would open more of the tree.
    cut_short: bool,
}

impl SetPartitioning<'_> {
    /// The cheapest partition found that costs less than `ceiling`.
    pub fn cheaper_than(&self, ceiling: f64, effort: u64, go_on: &dyn Fn() -> bool) -> Option<Vec<usize>> {
        // Each row starts at its cheapest share of any column.
        let mut duals = vec![f64::INFINITY; self.rows];
        for column in self.columns {
            for &row in &column.rows {
                duals[row as usize] = duals[row as usize].min(column.cost / column.rows.len() as f64);
            }
        }
        if duals.contains(&f64::INFINITY) {
            return None;
        }
        duals.resize(self.rows + self.limits.len(), 0.0);
        let needs =
            std::iter::repeat_n(1.0, self.rows).chain(self.limits.iter().map(|&limit| -(limit as f64))).collect();
        let open_columns = (0..self.columns.len()).map(|column| (column, 0.0)).collect();
        let mut root = TreeNode { open_columns, needs, duals, chosen: Vec::new(), spent: 0.0 };
        let mut tree = Tree { problem: self, go_on, effort_left: effort, ceiling, best: None, cut_short: true };
        for discrepancies in 0..=params::MOST_DISCREPANCIES {
            let rounds = if discrepancies == 0 { params::ROOT_ROUNDS } else { params::RESTART_ROUNDS };
            if !std::mem::take(&mut tree.cut_short) || !tree.tighten(&mut root, rounds) {
                break;
            }
            tree.branch(root.clone(), discrepancies);
        }
        tree.best
    }

    #[inline(always)]
    fn reduced_cost(&self, column: usize, duals: &[f64]) -> f64 {
        let column = &self.columns[column];
        // Four sums side by side are quicker than one long one.
        let (fours, rest) = column.rows.as_chunks::<4>();
        let add = |sums: [f64; 4], rows: &[u32; 4]| std::array::from_fn(|lane| sums[lane] + duals[rows[lane] as usize]);
        let [a, b, c, d] = fours.iter().fold([0.0; 4], add);
        let covered = (a + b) + (c + d) + rest.iter().map(|&row| duals[row as usize]).sum::<f64>();
        column.cost + duals[self.rows + column.group] - covered
    }
}

impl Tree<'_> {
    /// Takes the most used column, and then, while `discrepancies` last, forbids it instead.
    fn branch(&mut self, mut node: TreeNode, mut discrepancies: usize) {
        loop {
            let Some(most_used) = node.open_columns.iter().position_max_by(|a, b| a.1.total_cmp(&b.1)) else { return };
            let (column, _) = node.open_columns.swap_remove(most_used);
            let mut child = self.taking(&node, column);
            if !child.needs[..self.problem.rows].contains(&1.0) {
                if child.spent < self.ceiling - TOLERANCE {
                    (self.ceiling, self.best) = (child.spent, Some(child.chosen));
                }
            } else if self.tighten(&mut child, params::NODE_ROUNDS) {
                self.branch(child, discrepancies);
            } else if self.tighten(&mut node, params::NODE_ROUNDS) {
                // A branch that failed at once costs no discrepancy.
                continue;
            } else {
                return;
            }
            self.cut_short |= discrepancies == 0;
            if discrepancies == 0 || !self.tighten(&mut node, params::NODE_ROUNDS) {
                return;
            }
            discrepancies -= 1;
        }
    }

    fn taking(&self, node: &TreeNode, taken: usize) -> TreeNode {
        let SetPartitioning { columns, rows, .. } = *self.problem;
        let mut child = node.clone();
        columns[taken].rows.iter().for_each(|&row| child.needs[row as usize] = 0.0);
        child.needs[rows + columns[taken].group] += 1.0;
        child.open_columns.retain(|&(other, _)| {
            let other = &columns[other];
            child.needs[rows + other.group] < 0.0 && other.rows.iter().all(|&row| child.needs[row as usize] == 1.0)
        });
        child.chosen.push(taken);
        child.spent += columns[taken].cost;
        child
    }

    /// Raises the bound and drops the columns that it rules out. Returns whether the node may still beat the ceiling.
    fn tighten(&mut self, node: &mut TreeNode, rounds: usize) -> bool {
        if self.effort_left == 0 || !(self.go_on)() || !self.can_cover(node) {
            return false;
        }
        let room = self.ceiling - TOLERANCE - node.spent;
        let bound = self.volume_algorithm(node, rounds, room);
        node.open_columns.retain(|&(column, _)| bound + self.problem.reduced_cost(column, &node.duals).max(0.0) < room);
        self.can_cover(node)
    }

    fn can_cover(&self, node: &TreeNode) -> bool {
        let mut open = node.needs[..self.problem.rows].to_vec();
        let rows = node.open_columns.iter().flat_map(|&(column, _)| &self.problem.columns[column].rows);
        rows.for_each(|&row| open[row as usize] = 0.0);
        !open.contains(&1.0)
    }

    /// The volume algorithm. Returns the best bound, whose duals it leaves in `node`.
    fn volume_algorithm(&mut self, node: &mut TreeNode, rounds: usize, room: f64) -> f64 {
        let rows = self.problem.rows;
        let (least_blend, most_blend) = params::DIRECTION_BLEND;
        let (mut trial, mut subgradient) = (node.duals.clone(), node.needs.clone());
        let mut best = self.solve_relaxation(node, &trial, &mut subgradient);
        let (mut direction, mut stride, mut failures) = (subgradient.clone(), params::FIRST_STRIDE, 0);
        for _ in 0..rounds {
            // A limit that is not reached has no price, and no say in the direction.
            let counts = |index: usize| index < rows || node.duals[index] > 0.0 || direction[index] > 0.0;
            let length: f64 =
                (0..direction.len()).filter(|&index| counts(index)).map(|index| direction[index].powi(2)).sum();
            if best >= room || length < TOLERANCE {
                break;
            }
            // Polyak's step, along a running average of the subgradients.
            let step = stride * (room + params::OVERSHOOT * self.ceiling.abs() - best) / length;
            for (index, trial) in trial.iter_mut().enumerate() {
                let moved = node.duals[index] + step * direction[index];
                *trial = if index < rows { moved } else { moved.max(0.0) };
            }
            let bound = self.solve_relaxation(node, &trial, &mut subgradient);
            // The blend that makes the new direction shortest, within its limits.
            let agreement: f64 = direction[..rows].iter().zip(&subgradient).map(|(a, b)| a * b).sum();
            let spread: f64 = direction[..rows].iter().zip(&subgradient).map(|(a, b)| (a - b).powi(2)).sum();
            let blend = ((length - agreement) / spread.max(TOLERANCE)).clamp(least_blend, most_blend);
            direction.iter_mut().zip(&subgradient).for_each(|(mean, newest)| *mean += blend * (newest - *mean));
            if bound > best {
                (best, failures) = (bound, 0);
                node.duals.clone_from(&trial);
                stride = if agreement >= 0.0 {
                    (stride * params::STRIDE_GROWTH).min(params::LONGEST_STRIDE)
                } else {
                    stride
                };
            } else {
                failures += 1;
                stride *= if failures % params::FAILURES_PER_FALL == 0 { params::STRIDE_FALL } else { 1.0 };
            }
        }
        best
    }

    /// The bound at `duals`, and in `subgradient` by how much each need is then unmet.
    fn solve_relaxation(&mut self, node: &mut TreeNode, duals: &[f64], subgradient: &mut [f64]) -> f64 {
        subgradient.copy_from_slice(&node.needs);
        let mut bound: f64 = duals.iter().zip(&node.needs).map(|(dual, need)| dual * need).sum();
        let mut effort = duals.len();
        for (index, usage) in &mut node.open_columns {
            let (column, reduced) = (&self.problem.columns[*index], self.problem.reduced_cost(*index, duals));
            effort += column.rows.len() + params::COLUMN_EFFORT;
            *usage *= 1.0 - params::USAGE_BLEND;
            if reduced < 0.0 {
                bound += reduced;
                *usage += params::USAGE_BLEND;
                column.rows.iter().for_each(|&row| subgradient[row as usize] -= 1.0);
                subgradient[self.problem.rows + column.group] += 1.0;
            }
        }
        self.effort_left = self.effort_left.saturating_sub(effort as u64);
        bound
    }
}

#[cfg(test)]
mod tests {
    use rand::seq::index::sample;
    use rand::{RngExt, SeedableRng};

    use super::*;
    use crate::metaheuristic::Random;

    const ROWS: usize = 9;

    fn by_enumeration(columns: &[Column], covered: u32, room: [usize; 2]) -> f64 {
        let first_open = covered.trailing_ones();
        if first_open as usize == ROWS {
            return 0.0;
        }
        let fitting = columns.iter().filter_map(|column| {
            let mask = column.rows.iter().fold(0, |mask, row| mask | 1 << row);
            let mut room = room;
            room[column.group] = room[column.group].checked_sub(1)?;
            (mask & covered == 0 && column.rows.contains(&first_open))
                .then(|| column.cost + by_enumeration(columns, covered | mask, room))
        });
        fitting.fold(f64::INFINITY, f64::min)
    }

    #[test]
    fn small_partitions_match_enumeration() {
        let mut solvable = 0;
        for seed in 0..100 {
            let rng = &mut Random::seed_from_u64(seed);
            let column = |_| {
                let size = rng.random_range(1..=4);
                let rows = sample(rng, ROWS, size).iter().map(|row| row as u32).collect();
                Column { rows, group: rng.random_range(0..2), cost: size as f64 + rng.random_range(1.0..4.0) }
            };
            let columns = (0..40).map(column).collect_vec();
            let optimum = by_enumeration(&columns, 0, [1, 3]);
            let found = SetPartitioning { columns: &columns, rows: ROWS, limits: &[1, 3] }.cheaper_than(
                30.0,
                u64::MAX,
                &|| true,
            );
            let cost = found.map_or(f64::INFINITY, |chosen| chosen.iter().map(|&index| columns[index].cost).sum());
            assert!(cost == optimum || (cost - optimum).abs() < 1e-6, "seed {seed}: {cost} against {optimum}");
            solvable += usize::from(optimum.is_finite());
        }
        assert!(solvable > 50);
    }
}
