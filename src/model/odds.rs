//! Scaling a grid of odds ratios W to given margins: the shares `u_i W_ij v_j` whose rows sum to q̄
//! and whose columns sum to p̄.
//!
//! Iterative proportional fitting does most of the work, starting from the last answer. It
//! converges slowly when the odds are strong, so a step of Newton's method is then taken between
//! its sweeps.

use super::amount::{Amount, dot, sum, transposed};

/// The relative error left in a row's sum.
const TOLERANCE: f64 = 1e-12;
/// Bounds are widened by this share, to allow for [`TOLERANCE`].
const MARGIN: f64 = 1e-7;
/// A sweep that leaves more than this share of the error is too slow, and calls for Newton's
/// method.
const CRAWLING: f64 = 0.15;
/// A limit that only prevents an endless loop: the strongest odds allowed need far fewer sweeps.
const MOST_SWEEPS: usize = 100_000;
/// The upper bound to use when a box is too wide to give a real one. Two of them multiply without
/// overflow.
const UNBOUNDED: f64 = 1e100;

/// The `Odds` preference: a grid W whose odds ratios the pairings keep.
#[derive(Clone, Debug)]
pub struct Odds {
    /// W stored by rows; `turned` is the same by columns.
    ratios: Vec<f64>,
    turned: Vec<f64>,
    width: usize,
}

/// The working space of one scaling, which keeps its answer to start the next from.
#[derive(Clone, Debug, Default)]
pub struct MarginScaling {
    row_margins: Vec<f64>,
    column_margins: Vec<f64>,
    u: Vec<f64>,
    v: Vec<f64>,
    row_sums: Vec<f64>,
    matrix: Vec<f64>,
}

impl Odds {
    pub fn new(ratios: Vec<f64>, height: usize, width: usize) -> Self {
        Self {
            turned: transposed(&ratios, height, width),
            ratios,
            width,
        }
    }

    #[inline]
    pub fn ratio(&self, row: usize, column: usize) -> f64 {
        self.ratios[row * self.width + column]
    }

    /// Fills `rows` with u/q̄ and `columns` with v/p̄, so that 1 + α is their product times W.
    pub fn factors<A: Amount>(
        &self,
        [q, p]: [&[A]; 2],
        [rows, columns]: [&mut Vec<A>; 2],
        scalings: &mut [MarginScaling; 2],
    ) {
        // `rows` is borrowed to hold u until its own values are known.
        if !self.find_u(q, p, rows, scalings) {
            rows.resize(q.len(), A::between(0.0, UNBOUNDED));
            columns.resize(p.len(), A::between(0.0, UNBOUNDED));
            return;
        }
        columns.extend(
            self.turned
                .chunks(q.len())
                .map(|column| dot(column, rows).inverse()),
        );
        for (factor, row) in rows.iter_mut().zip(self.ratios.chunks(self.width)) {
            let terms = row.iter().zip(p.iter().zip(&*columns));
            *factor = terms
                .fold(A::of(0.0), |total, (&w, (&p, &c))| total + A::of(w) * p * c)
                .inverse();
        }
    }

    /// Finds u, or bounds on it. Returns false if the box is too wide for that.
    ///
    /// It fixes u at 1 for the largest row, and lets that row take whatever share the others leave.
    /// Each other u then rises with every q̄ and falls with every p̄, so two corners of a box bound
    /// it.
    fn find_u<A: Amount>(
        &self,
        q: &[A],
        p: &[A],
        u: &mut Vec<A>,
        [least, most]: &mut [MarginScaling; 2],
    ) -> bool {
        let pinned = (0..q.len())
            .max_by(|&a, &b| q[a].low().total_cmp(&q[b].low()))
            .unwrap_or(0);
        if !self.scale(
            least,
            q.iter().map(|q| q.low()),
            p.iter().map(|p| p.high()),
            pinned,
        ) {
            return false;
        } else if A::IS_POINT {
            u.extend(least.u.iter().map(|&value| A::of(value)));
            return true;
        } else if !self.scale(
            most,
            q.iter().map(|q| q.high()),
            p.iter().map(|p| p.low()),
            pinned,
        ) {
            return false;
        }
        let ends = least.u.iter().zip(&most.u);
        u.extend(ends.map(|(low, high)| A::between(low * (1.0 - MARGIN), high * (1.0 + MARGIN))));
        true
    }

    /// Fits `scaling.u` to the margins `q` and `p`. Returns false if the other rows leave no share
    /// for the `pinned` one.
    fn scale(
        &self,
        scaling: &mut MarginScaling,
        q: impl Iterator<Item = f64>,
        p: impl Iterator<Item = f64>,
        pinned: usize,
    ) -> bool {
        let MarginScaling {
            row_margins,
            column_margins,
            u,
            ..
        } = scaling;
        row_margins.clear();
        row_margins.extend(q.map(|share| share.max(0.0)));
        column_margins.clear();
        column_margins.extend(p.map(|share| share.max(0.0)));
        let is_present = row_margins[pinned] > 0.0;
        row_margins[pinned] = 0.0;
        row_margins[pinned] = sum(column_margins) - sum(row_margins);
        if !is_present || row_margins[pinned] <= 1e-6 {
            return false;
        }
        u.resize(row_margins.len(), 0.0);
        for (u, &margin) in u.iter_mut().zip(&*row_margins) {
            if margin == 0.0 || !u.is_normal() {
                *u = margin;
            }
        }
        let sweeps_per_newton = 1 + u.len() / 4;
        let mut last_error = f64::INFINITY;
        let mut since_newton = 0;
        for _ in 0..MOST_SWEEPS {
            let error = self.sum_rows(scaling);
            if error < TOLERANCE {
                break;
            } else if error > CRAWLING * last_error && since_newton >= sweeps_per_newton / 2 {
                self.newton(scaling, pinned);
                since_newton = 0;
                last_error = f64::INFINITY;
                continue;
            }
            for ((u, margin), row_sum) in scaling
                .u
                .iter_mut()
                .zip(&scaling.row_margins)
                .zip(&scaling.row_sums)
            {
                *u *= margin.share_of(*row_sum);
            }
            since_newton += 1;
            last_error = error;
        }
        let unit = scaling.u[pinned];
        for u in &mut scaling.u {
            *u /= unit;
        }
        true
    }

    /// Sets v to give the columns their margins, and returns the worst error in a row's sum.
    fn sum_rows(&self, scaling: &mut MarginScaling) -> f64 {
        let MarginScaling {
            row_margins,
            column_margins,
            u,
            v,
            row_sums,
            ..
        } = scaling;
        v.clear();
        let columns = self.turned.chunks(u.len()).zip(&*column_margins);
        v.extend(columns.map(|(column, margin)| margin / dot(column, u)));
        row_sums.clear();
        row_sums.extend(
            self.ratios
                .chunks(self.width)
                .zip(&*u)
                .map(|(row, u)| u * dot(row, v)),
        );
        let rows = row_sums
            .iter()
            .zip(&*row_margins)
            .filter(|(_, margin)| **margin > 1e-200);
        rows.map(|(row_sum, margin)| (row_sum - margin).abs() / margin)
            .fold(0.0, f64::max)
    }

    /// One step of Newton's method on the logarithms of u. The Hessian is a graph Laplacian, whose
    /// edge weights say how much two rows share columns, so elimination needs no subtraction.
    fn newton(&self, scaling: &mut MarginScaling, pinned: usize) {
        let MarginScaling {
            row_margins,
            column_margins,
            u,
            v,
            row_sums: steps,
            matrix: links,
        } = scaling;
        let size = u.len();
        for (v, margin) in v.iter_mut().zip(&*column_margins) {
            *v *= v.share_of(*margin);
        }
        links.clear();
        for i in 0..size {
            steps[i] = row_margins[i] - steps[i];
            for k in 0..size {
                let terms = (0..self.width).map(|j| self.ratio(i, j) * self.ratio(k, j) * v[j]);
                links.push(if i == k {
                    0.0
                } else {
                    u[i] * u[k] * terms.sum::<f64>()
                });
            }
        }
        let is_left = |row: usize, after: usize| row > after || row == pinned;
        for i in (0..size).filter(|&i| i != pinned) {
            let degree: f64 = (0..size)
                .filter(|&k| is_left(k, i))
                .map(|k| links[i * size + k])
                .sum();
            links[i * size + i] = degree;
            for k in (i + 1..size).filter(|_| degree > 0.0) {
                let share = links[k * size + i] / degree;
                steps[k] += share * steps[i];
                for other in (0..size).filter(|&other| is_left(other, i)) {
                    links[k * size + other] += share * links[i * size + other];
                }
            }
        }
        steps[pinned] = 0.0;
        for i in (0..size).rev().filter(|&i| i != pinned) {
            let pull: f64 = (i + 1..size).map(|k| links[i * size + k] * steps[k]).sum();
            let degree = links[i * size + i];
            steps[i] = if degree > 0.0 {
                (steps[i] + pull) / degree
            } else {
                0.0
            };
        }
        // Capping the step at a half ensures that it reduces the error. The fraction below is the
        // Padé form of exp, which gives the same bits on every platform.
        let longest = steps
            .iter()
            .fold(0.5_f64, |longest, step| longest.max(step.abs()));
        for (u, step) in u.iter_mut().zip(&*steps) {
            let half = step / longest / 4.0;
            *u *= (1.0 + half) / (1.0 - half);
        }
    }
}
