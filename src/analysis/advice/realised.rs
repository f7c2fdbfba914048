//! The mean degree and concurrency that a run really has, beside its targets.
//!
//! Targets are solved for a large population without infection. A small one, deaths from the infection, moves
//! between groups and a start with everyone single all take a run away from them.

use super::of_kind;
use crate::engine::{Budget, Simulation};
use crate::model::{KindId, Observable, PairingLaw};
use crate::text::{percent, rounded, rounded_time};

const SAMPLES: u32 = 50;
/// The run gets this many slices of work, a few milliseconds each.
const MOST_SLICES: u32 = 400;
/// A mean degree, or a share concurrent, that misses its target by more than this share of it gets a warning.
const NOTABLE: [f64; 2] = [0.05, 0.1];

/// What `check` says of a scenario's targets.
#[derive(Default)]
pub struct RealisedTargets {
    pub lines: Vec<String>,
    pub warnings: Vec<String>,
}

impl RealisedTargets {
    /// Averages over the run that `start` begins, up to its first edit or as far as can be made in a moment.
    pub fn of(start: &Simulation) -> Self {
        let model = &start.chain().model;
        let layout = start.layout();
        let kinds: Vec<KindId> = layout
            .kinds()
            .filter(|&kind| model.kind(kind).pairing.law == PairingLaw::Targets)
            .collect();
        let mut report = Self::default();
        if kinds.is_empty() {
            return report;
        }
        let names: Vec<String> = kinds
            .iter()
            .flat_map(|&kind| {
                ["mean_degree", "concurrent"].map(|name| {
                    if layout.has_named_kinds() {
                        format!("{name}.{}", layout.kind_name(kind))
                    } else {
                        name.into()
                    }
                })
            })
            .collect();
        let observables = Observable::standard(names.iter().map(String::as_str), layout);
        let (means, until) = time_averages(start, &observables);
        let sizes = start.state().group_sizes(layout);
        let pairing = ..layout.columns().end;
        for (&kind, found) in kinds.iter().zip(means.chunks(2)) {
            let own = &model.kind(kind).pairing;
            let wanted = [&own.mean_degree, &own.concurrent].map(|by_group| {
                crate::model::dot(&by_group[pairing], &sizes[pairing]) / sizes.iter().sum::<f64>()
            });
            let sentence = format!(
                "the targets are a mean degree of {} with {} concurrent; until {}, run 0 averages {} with {}",
                rounded(wanted[0], 3),
                percent(wanted[1]),
                rounded_time(until, 3),
                rounded(found[0], 3),
                percent(found[1])
            );
            report.lines.push(of_kind(layout, kind, &sentence));
            if (0..2).any(|at| (found[at] - wanted[at]).abs() > NOTABLE[at] * wanted[at] + 0.005) {
                let advice = "the run is not at its targets; `start: Paired` begins there, and a small population, moves between groups or deaths from the infection can shift it";
                report.warnings.push(of_kind(layout, kind, advice));
            }
        }
        report
    }
}

/// The mean of each observable over evenly spaced times, and the last of those times.
fn time_averages(start: &Simulation, observables: &[Observable]) -> (Vec<f64>, f64) {
    let mut run = start.clone();
    let end = run
        .plan()
        .scenario
        .setup
        .end
        .min(run.next_edit().next_down());
    let mut totals = vec![0.0; observables.len()];
    let mut samples = 0;
    let mut slices = 0;
    while samples <= SAMPLES && slices < MOST_SLICES {
        let time = start.time() + (end - start.time()) * f64::from(samples) / f64::from(SAMPLES);
        slices += 1;
        if run.advance(time, &mut { Budget::SLICE }) {
            for (total, observable) in totals.iter_mut().zip(observables) {
                *total += run.observe(observable);
            }
            samples += 1;
        }
    }
    (
        totals
            .iter()
            .map(|total| total / f64::from(samples))
            .collect(),
        run.time(),
    )
}
