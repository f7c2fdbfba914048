//! Profile-likelihood intervals.
//!
//! These take the mean field for the epidemic itself, and allow only for errors of measurement.

use rayon::prelude::*;

use super::search::{FitPoint, Objective};
use super::slopes::ResidualSlopes;
use crate::analysis::statistics::student_t;

/// Degrees of freedom below which an estimated sd is too rough for the χ² point.
const FEW_TO_SPARE: f64 = 10.0;

/// The rise in cost at the ends of a 95% interval: the usual χ² point. That is much too small where
/// the size of the errors is estimated from a few data, so there it is what gives the t interval of
/// a linear model.
fn allowed_rise(objective: Objective<'_>) -> f64 {
    let unknown = objective
        .likelihood
        .terms
        .iter()
        .filter(|term| term.has_unknown_sd())
        .count() as f64;
    let freedom = unknown - objective.paths().len() as f64;
    if !(1.0..FEW_TO_SPARE).contains(&freedom) {
        return student_t(0.95, f64::INFINITY).powi(2);
    }
    unknown * (student_t(0.95, freedom).powi(2) / freedom).ln_1p()
}

/// `None` if it was cancelled.
pub fn intervals(
    objective: Objective<'_>,
    best: &FitPoint,
    slopes: &ResidualSlopes,
) -> Option<Vec<[f64; 2]>> {
    let ends: Vec<f64> = (0..2 * best.values.len())
        .into_par_iter()
        .map(|end| profile_end(objective, best, end / 2, end % 2, slopes))
        .collect();
    (!(objective.control.cancelled)()).then(|| ends.as_chunks().0.to_vec())
}

/// The low or the high end for one path. The root of the rise is nearly straight in the distance
/// from the estimate, so a few secants find where it is enough.
fn profile_end(
    objective: Objective<'_>,
    best: &FitPoint,
    path: usize,
    side: usize,
    slopes: &ResidualSlopes,
) -> f64 {
    let free = &objective.paths()[path];
    let wanted = allowed_rise(objective).sqrt();
    let centre = free.place(best.values[path]);
    let (way, room) = if side == 0 {
        (-1.0, centre)
    } else {
        (1.0, 1.0 - centre)
    };
    let mut inside = (0.0, 0.0, best.values.clone());
    let mut outside: Option<(f64, f64)> = None;
    let mut distance = (wanted * slopes.least_error(path)).min(room);
    for _ in 0..40 {
        let mut values = inside.2.clone();
        values[path] = free.at_place(centre + way * distance);
        let point = objective
            .point_at(values)
            .map(|point| objective.descend(point, &[path]));
        let root = point.as_ref().map_or(2.0 * wanted, |point| {
            (point.cost - best.cost).max(0.0).sqrt()
        });
        match point {
            _ if (root - wanted).abs() < 2e-3 || (objective.control.cancelled)() => break,
            Some(_) if root < wanted && distance == room => return free.bounds[side],
            Some(point) if root < wanted => inside = (distance, root, point.values),
            _ => outside = Some((distance, root)),
        }
        let (near, near_root, _) = inside;
        distance = match outside {
            Some((far, far_root)) => {
                near + (far - near)
                    * ((wanted - near_root) / (far_root - near_root)).clamp(0.02, 0.98)
            }
            None => (near * (wanted / near_root).min(3.0)).min(room),
        };
    }
    free.at_place(centre + way * distance)
}
