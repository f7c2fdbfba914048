//! Profile-likelihood intervals.
//!
//! These take the mean field for the epidemic itself, and allow only for errors of measurement.

use rayon::prelude::*;

use super::search::{FitPoint, Objective};
use super::slopes::ResidualSlopes;

/// The profile of the likelihood round its optimum.
#[derive(Clone, Copy)]
pub struct Profile<'a> {
    pub objective: Objective<'a>,
    pub optimum: &'a FitPoint,
    pub slopes: &'a ResidualSlopes,
}

/// A point of one path's profile.
struct Probe {
    /// From the optimum, in places on the path's scale.
    distance: f64,
    /// The square root of the rise in cost.
    root: f64,
}

impl Profile<'_> {
    /// The 95% interval of each path. `None` if it was cancelled.
    pub fn intervals(self) -> Option<Vec<[f64; 2]>> {
        let rise = self.objective.likelihood.allowed_rise();
        let ends: Vec<f64> = (0..2 * self.optimum.values.len())
            .into_par_iter()
            .map(|end| self.end(end / 2, end % 2, rise))
            .collect();
        (!(self.objective.control.cancelled)()).then(|| ends.as_chunks().0.to_vec())
    }

    /// The value of `path` on the other side of the optimum that fits as badly as `value` does.
    /// `None` if the model gives no fit at `value`.
    pub fn mirror_image(self, path: usize, value: f64) -> Option<f64> {
        let rise = self.held_at(path, value, &self.optimum.values)?.cost - self.optimum.cost;
        let side = usize::from(value < self.optimum.values[path]);
        Some(self.end(path, side, rise.max(1e-6)))
    }

    /// The best fit with `path` held at `value`, searched from the other paths' values in `start`.
    fn held_at(self, path: usize, value: f64, start: &[f64]) -> Option<FitPoint> {
        let mut values = start.to_vec();
        values[path] = value;
        let start = self.objective.point_at(values)?;
        Some(self.objective.descend(start, &[path]))
    }

    /// The value at which the cost has risen by `rise`, or else the bound, on the low `side`, 0, or the
    /// high, 1. The root of the rise is nearly straight in the distance from the optimum, so a few
    /// secants find it.
    pub fn end(self, path: usize, side: usize, rise: f64) -> f64 {
        let free = &self.objective.paths()[path];
        let wanted = rise.sqrt();
        let centre = free.place(self.optimum.values[path]);
        let (way, room) = if side == 0 {
            (-1.0, centre)
        } else {
            (1.0, 1.0 - centre)
        };
        let mut inside = Probe {
            distance: 0.0,
            root: 0.0,
        };
        let mut start = self.optimum.values.clone();
        let mut outside: Option<Probe> = None;
        let mut distance = (wanted * self.slopes.least_error(path)).min(room);
        for _ in 0..40 {
            let point = self.held_at(path, free.at_place(centre + way * distance), &start);
            let root = point.as_ref().map_or(2.0 * wanted, |point| {
                (point.cost - self.optimum.cost).max(0.0).sqrt()
            });
            if (root / wanted - 1.0).abs() < 1e-3 || (self.objective.control.cancelled)() {
                break;
            }
            match point {
                Some(_) if root < wanted && distance == room => return free.bounds[side],
                Some(point) if root < wanted => {
                    inside = Probe { distance, root };
                    start = point.values;
                }
                _ => outside = Some(Probe { distance, root }),
            }
            distance = match &outside {
                Some(outside) => {
                    let share = (wanted - inside.root) / (outside.root - inside.root);
                    inside.distance + (outside.distance - inside.distance) * share.clamp(0.1, 0.98)
                }
                None => (inside.distance * (wanted / inside.root).min(3.0)).min(room),
            };
        }
        free.at_place(centre + way * distance)
    }
}
