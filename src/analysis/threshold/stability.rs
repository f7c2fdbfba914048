//! Whether a linearised infection dies away.
//!
//! With moves T and new infections F, every eigenvalue of T + kF − λI has a negative real part
//! exactly when Gaussian elimination on it meets only negative pivots, since its entries off the
//! diagonal are not negative. The growth rate is the λ at which that turns true for k = 1, and
//! `r0` is 1/k where it turns true for λ = 0. People go from one couple of groups to another only
//! by way of singles, so each couple is eliminated alone, and the cost grows only with the grid.

use std::collections::BTreeMap;

use super::life::Life;

/// A square part of the matrix: its own places first, then the singles that they lead to or from.
#[derive(Default)]
struct Block {
    own: usize,
    singles: Vec<usize>,
    /// Row, column, rate, and whether it belongs to F.
    entries: Vec<(usize, usize, f64, bool)>,
}

pub struct System {
    couples: Vec<Block>,
    singles: Block,
}

impl System {
    pub fn new(life: &Life, kept: &[bool]) -> Self {
        let mut blocks = BTreeMap::<Option<usize>, Block>::new();
        let mut numbers = vec![0; kept.len()];
        for place in (0..kept.len()).filter(|&place| kept[place]) {
            let block = blocks.entry(life.couples[place]).or_default();
            numbers[place] = block.own;
            block.own = block.own + 1;
        }
        for link in life
            .links
            .iter()
            .filter(|link| kept[link.from] && kept[link.to])
        {
            let couple = life.couples[link.from].or(life.couples[link.to]);
            let block = blocks.entry(couple).or_default();
            let [row, column] = [link.to, link.from].map(|place| {
                if life.couples[place] == couple {
                    return numbers[place];
                } else if !block.singles.contains(&numbers[place]) {
                    block.singles.push(numbers[place]);
                }
                block.own
                    + block
                        .singles
                        .iter()
                        .take_while(|&&single| single != numbers[place])
                        .count()
            });
            block.entries.push((row, column, link.rate, link.infects));
        }
        Self {
            singles: blocks.remove(&None).unwrap_or_default(),
            couples: blocks.into_values().collect(),
        }
    }

    /// More than the size of any eigenvalue of T + F.
    pub fn largest_rate(&self) -> f64 {
        self.couples
            .iter()
            .chain([&self.singles])
            .flat_map(|block| &block.entries)
            .map(|entry| entry.2.abs())
            .sum()
    }

    pub fn is_stable(&self, k: f64, lambda: f64) -> bool {
        let mut singles = Vec::new();
        let mut local = Vec::new();
        self.singles.fill(&mut singles, k, lambda);
        for block in &self.couples {
            let size = block.fill(&mut local, k, lambda);
            if !eliminate(&mut local, size, block.own) {
                return false;
            }
            for (row, &to) in block.singles.iter().enumerate() {
                for (column, &from) in block.singles.iter().enumerate() {
                    singles[to * self.singles.own + from] +=
                        local[(block.own + row) * size + block.own + column];
                }
            }
        }
        eliminate(&mut singles, self.singles.own, self.singles.own)
    }
}

impl Block {
    /// Writes the block out in full, and returns its size.
    fn fill(&self, matrix: &mut Vec<f64>, k: f64, lambda: f64) -> usize {
        let size = self.own + self.singles.len();
        matrix.clear();
        matrix.resize(size * size, 0.0);
        for &(row, column, rate, infects) in &self.entries {
            matrix[row * size + column] += if infects { k * rate } else { rate };
        }
        (0..self.own).for_each(|at| matrix[at * size + at] -= lambda);
        size
    }
}

/// Eliminates the first `count` unknowns, unless a pivot is not negative.
fn eliminate(matrix: &mut [f64], size: usize, count: usize) -> bool {
    (0..count).all(|at| {
        let (pivot_row, below) = matrix[at * size..].split_at_mut(size);
        for row in below.chunks_mut(size).filter(|row| row[at] != 0.0) {
            let factor = row[at] / pivot_row[at];
            row[at..]
                .iter_mut()
                .zip(&pivot_row[at..])
                .for_each(|(entry, above)| *entry -= factor * above);
        }
        pivot_row[at] < 0.0
    })
}
