//! Sparse Gaussian elimination in a fixed order, without pivoting.
//!
//! A pair's cells lead only to those of the same couple of groups and to singles. With the pairs
//! numbered first, elimination therefore fills in little, and its cost grows about as the grid does.
//! The order is the caller's, since the threshold reads its answer from the signs of the pivots; and
//! without row swaps, an unknown that nothing leads to stays exactly 0. General sparse solvers
//! offer neither.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::ops::Range;

/// Where a square matrix and its factors have entries.
#[derive(Debug)]
pub struct SparsityPattern {
    /// Where each row begins in `columns`, and where the last ends.
    starts: Vec<usize>,
    /// The column of each entry, row after row, and sorted within each row.
    columns: Vec<u32>,
    /// For each row, the place of its diagonal entry in `columns`.
    diagonal: Vec<usize>,
}

impl SparsityPattern {
    /// The pattern of a matrix whose `rows` have entries in these columns, with the fill-in of
    /// elimination. Once there are `most` entries, later rows get no fill-in, and elimination is
    /// only approximate.
    pub fn new(rows: &[Vec<u32>], most: usize) -> Self {
        Self::build(rows, most, |_, _| true)
    }

    /// The exact pattern, or `None` if it has more than `most_entries`, or if factoring would take
    /// more than `most_work` multiplications.
    pub fn exact(rows: &[Vec<u32>], most_entries: usize, most_work: usize) -> Option<Self> {
        let pattern = Self::build(rows, usize::MAX, |entries, work| {
            entries <= most_entries && work <= most_work
        });
        (pattern.size() == rows.len()).then_some(pattern)
    }

    /// Builds the pattern row by row, and stops early once `goes_on` refuses the number of entries
    /// and the multiplications so far.
    fn build(rows: &[Vec<u32>], most: usize, goes_on: impl Fn(usize, usize) -> bool) -> Self {
        let mut work = 0;
        let mut pattern = Self {
            starts: vec![0],
            columns: Vec::new(),
            diagonal: Vec::new(),
        };
        let mut last_seen_in = vec![usize::MAX; rows.len()];
        let mut pending = BinaryHeap::new();
        for (row, listed) in rows.iter().enumerate() {
            if !goes_on(pattern.entries(), work) {
                break;
            }
            let fills = pattern.columns.len() < most;
            let mut note = |column: u32, pending: &mut BinaryHeap<_>| {
                if last_seen_in[column as usize] != row {
                    last_seen_in[column as usize] = row;
                    pending.push(Reverse(column));
                }
            };
            for &column in listed.iter().chain([&(row as u32)]) {
                note(column, &mut pending);
            }
            while let Some(Reverse(column)) = pending.pop() {
                if column as usize == row {
                    pattern.diagonal.push(pattern.columns.len());
                } else if (column as usize) < row && fills {
                    let above = pattern.right_of_diagonal(column as usize);
                    work += above.len();
                    for &further in &pattern.columns[above] {
                        note(further, &mut pending);
                    }
                }
                pattern.columns.push(column);
            }
            pattern.starts.push(pattern.columns.len());
        }
        pattern
    }

    pub fn size(&self) -> usize {
        self.diagonal.len()
    }

    /// The length of a matrix's list of values.
    pub fn entries(&self) -> usize {
        self.columns.len()
    }

    fn left_of_diagonal(&self, row: usize) -> Range<usize> {
        self.starts[row]..self.diagonal[row]
    }

    fn right_of_diagonal(&self, row: usize) -> Range<usize> {
        self.diagonal[row] + 1..self.starts[row + 1]
    }

    /// Where an entry is in a matrix's list of values, if the pattern has it.
    pub fn place(&self, row: usize, column: usize) -> Option<usize> {
        let columns = &self.columns[self.starts[row]..self.starts[row + 1]];
        let at = columns.binary_search(&(column as u32)).ok()?;
        Some(self.starts[row] + at)
    }

    /// Adds to one entry of a matrix, if the pattern has it.
    pub fn add(&self, values: &mut [f64], row: usize, column: usize, amount: f64) {
        if let Some(place) = self.place(row, column) {
            values[place] += amount;
        }
    }

    pub fn add_to_diagonal(&self, values: &mut [f64], row: usize, amount: f64) {
        values[self.diagonal[row]] += amount;
    }

    /// Replaces a matrix with its factors. Gives up, and returns false, at the first pivot that
    /// `accepts` does not.
    pub fn factor(&self, values: &mut [f64], accepts: impl Fn(f64) -> bool) -> bool {
        let mut full_row = vec![0.0; self.size()];
        for row in 0..self.size() {
            let span = self.starts[row]..self.starts[row + 1];
            for at in span.clone() {
                full_row[self.columns[at] as usize] = values[at];
            }
            for &column in &self.columns[self.left_of_diagonal(row)] {
                let earlier = column as usize;
                if full_row[earlier] == 0.0 {
                    continue;
                }
                full_row[earlier] /= values[self.diagonal[earlier]];
                let multiple = full_row[earlier];
                let above = self.right_of_diagonal(earlier);
                for (&further, value) in self.columns[above.clone()].iter().zip(&values[above]) {
                    full_row[further as usize] -= multiple * value;
                }
            }
            for at in span {
                values[at] = full_row[self.columns[at] as usize];
            }
            if !accepts(values[self.diagonal[row]]) {
                return false;
            }
        }
        true
    }

    /// Replaces a right-hand side with the solution.
    pub fn solve(&self, factors: &[f64], side: &mut [f64]) {
        let dot = |span: Range<usize>, side: &[f64]| -> f64 {
            let terms = self.columns[span.clone()].iter().zip(&factors[span]);
            terms
                .map(|(&column, factor)| factor * side[column as usize])
                .sum()
        };
        for row in 0..self.size() {
            side[row] -= dot(self.left_of_diagonal(row), side);
        }
        for row in (0..self.size()).rev() {
            side[row] -= dot(self.right_of_diagonal(row), side);
            side[row] /= factors[self.diagonal[row]];
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_ring_that_fills_in_is_solved() {
        let rows: Vec<Vec<u32>> = (0..6)
            .map(|row| vec![(row + 1) % 6, (row + 5) % 6])
            .collect();
        let pattern = SparsityPattern::new(&rows, usize::MAX);
        let truth = [3.0, -1.0, 4.0, 1.0, -5.0, 9.0];
        let mut values = vec![0.0; pattern.entries()];
        let mut side = [0.0; 6];
        for (row, columns) in rows.iter().enumerate() {
            for (column, value) in [
                (row, 5.0),
                (columns[0] as usize, -1.0),
                (columns[1] as usize, -2.0),
            ] {
                pattern.add(&mut values, row, column, value);
                side[row] += value * truth[column];
            }
        }
        assert!(pattern.factor(&mut values, |pivot| pivot > 0.0));
        pattern.solve(&values, &mut side);
        assert!(
            side.iter()
                .zip(truth)
                .all(|(found, truth)| (found - truth).abs() < 1e-12)
        );
    }
}
