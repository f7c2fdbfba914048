//! A distribution that looks like a cloud of points, to propose new points from.
//!
//! It is a mixture of Student's t distributions. The cloud is halved for as long as that fits it
//! better, so the mixture follows a curved ridge, which two paths that trade off often make.

use std::f64::consts::LN_2;

use rand::RngExt;
use rand_distr::{ChiSquared, Distribution, StandardNormal};
use rand_xoshiro::Xoshiro256PlusPlus;

/// A part of the cloud has at least this many points for each dimension, and for one more.
const POINTS_PER_DIMENSION: usize = 12;
/// What halving must gain in the log of a part's volume, beyond what a normal cloud would need.
const LEAST_GAIN: f64 = 0.1;
/// If the cloud is split, this share of proposals still comes from the whole, to fill any gaps.
const WHOLE_SHARE: f64 = 0.15;

/// One Student's t distribution of the mixture.
#[derive(Clone)]
struct Component {
    weight: f64,
    mean: Vec<f64>,
    /// The rows of the Cholesky factor of its scale, each up to the diagonal.
    factor: Vec<Vec<f64>>,
    ln_volume: f64,
}

fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

/// The rows of the Cholesky factor of the covariance of `points`, whose mean is `mean`.
fn covariance_factor(points: &[&[f64]], mean: &[f64]) -> Vec<Vec<f64>> {
    let mut factor: Vec<Vec<f64>> = Vec::new();
    for i in 0..mean.len() {
        let covariance = |j: usize| {
            let products = points
                .iter()
                .map(|it| (it[i] - mean[i]) * (it[j] - mean[j]));
            products.sum::<f64>() / points.len() as f64
        };
        let mut row = Vec::new();
        for (j, above) in factor.iter().enumerate() {
            row.push((covariance(j) - dot(&row, above)) / above[j]);
        }
        // The floor gives a cloud with no thickness a little.
        let variance = covariance(i);
        row.push(
            (variance - dot(&row, &row))
                .max(1e-12 * variance + 1e-24)
                .sqrt(),
        );
        factor.push(row);
    }
    factor
}

impl Component {
    fn of(points: &[&[f64]], weight: f64) -> Self {
        let mean: Vec<f64> = (0..points[0].len())
            .map(|axis| points.iter().map(|it| it[axis]).sum::<f64>() / points.len() as f64)
            .collect();
        let factor = covariance_factor(points, &mean);
        Self {
            ln_volume: factor.iter().map(|row| row[row.len() - 1].ln()).sum(),
            weight,
            mean,
            factor,
        }
    }

    /// The degrees of freedom. Tails that suit one dimension would be far too heavy for many.
    fn freedom(&self) -> f64 {
        4.0 + 2.0 * self.mean.len() as f64
    }

    /// The log of its part of the mixture's density, less a constant.
    fn ln_density(&self, point: &[f64]) -> f64 {
        let mut standard = Vec::with_capacity(point.len());
        for (axis, row) in self.factor.iter().enumerate() {
            standard.push((point[axis] - self.mean[axis] - dot(&standard, row)) / row[axis]);
        }
        let power = f64::midpoint(self.freedom(), point.len() as f64);
        self.weight.ln()
            - self.ln_volume
            - power * (dot(&standard, &standard) / self.freedom()).ln_1p()
    }

    fn draw(&self, generator: &mut Xoshiro256PlusPlus) -> Vec<f64> {
        let normal: Vec<f64> = self
            .mean
            .iter()
            .map(|_| generator.sample(StandardNormal))
            .collect();
        let squares =
            ChiSquared::new(self.freedom()).map_or(self.freedom(), |law| law.sample(generator));
        let stretch = (self.freedom() / squares).sqrt();
        let both = self.mean.iter().zip(&self.factor);
        both.map(|(mean, row)| mean + stretch * dot(row, &normal))
            .collect()
    }
}

/// The components that fit `points` best, and their cost: the mean log of the volume that a point has.
fn split(points: &mut [&[f64]], weight: f64) -> (Vec<Component>, f64) {
    let whole = Component::of(points, weight);
    let (dimensions, middle) = (whole.mean.len(), points.len() / 2);
    let cost = whole.ln_volume;
    if middle < POINTS_PER_DIMENSION * (dimensions + 1) {
        return (vec![whole], cost);
    }
    let mut best = (0, f64::INFINITY);
    for axis in 0..dimensions {
        points.sort_by(|a, b| a[axis].total_cmp(&b[axis]));
        let halves = [&points[..middle], &points[middle..]];
        let volume: f64 = halves
            .map(|half| Component::of(half, 1.0).ln_volume)
            .iter()
            .sum();
        if volume < best.1 {
            best = (axis, volume);
        }
    }
    points.sort_by(|a, b| a[best.0].total_cmp(&b[best.0]));
    let (below, above) = points.split_at_mut(middle);
    let [below, above] = [below, above].map(|half| split(half, weight / 2.0));
    let cost_of_halves = f64::midpoint(below.1, above.1) + LN_2 + LEAST_GAIN;
    if cost_of_halves < cost {
        ([below.0, above.0].concat(), cost_of_halves)
    } else {
        (vec![whole], cost)
    }
}

pub struct Proposal {
    components: Vec<Component>,
}

impl Proposal {
    pub fn like(mut points: Vec<&[f64]>) -> Self {
        let (mut components, _) = split(&mut points, 1.0 - WHOLE_SHARE);
        components.push(Component::of(&points, WHOLE_SHARE));
        Self { components }
    }

    /// The log of the density, less a constant.
    pub fn ln_density(&self, point: &[f64]) -> f64 {
        let parts: Vec<f64> = self
            .components
            .iter()
            .map(|it| it.ln_density(point))
            .collect();
        super::weights::ln_mean(&parts)
    }

    pub fn draw(&self, generator: &mut Xoshiro256PlusPlus) -> Vec<f64> {
        let mut left: f64 = generator.random();
        let chosen = self.components.iter().position(|component| {
            left -= component.weight;
            left < 0.0
        });
        self.components[chosen.unwrap_or(0)].draw(generator)
    }
}
