//! The first time that an observable reaches a level.
//!
//! No crossing goes unseen between looks. Exact events are made only as many at a time as cannot
//! reach the level. A leap or a solver's step is searched wherever it could hide a crossing.

use super::JobControl;
use crate::engine::{Budget, LeapNoise, Lookahead, Simulation};
use crate::model::{Layout, Observable};
use crate::scenario::{Error, Method, Problem};
use crate::text::exact;

/// A mean field must pass a level by this share of it. One that only tends to the level, as the
/// infected tend to 0, never reaches it.
const SOLVER_MARGIN: f64 = 1e-7;
/// How many points are checked within one step of the solver, since a step may hold a peak.
const LOOKS_PER_STEP: u32 = 8;
/// An observable that moves between events is looked at this often in a run at least, and the run is copied
/// after so many events.
const LOOKS_PER_RUN: f64 = 1000.0;
const EVENTS_PER_COPY: u64 = 256;
/// A part of a leap is passed over if its chance of hiding a crossing is below e to minus this.
const UNLIKELY: f64 = 16.0;

/// A level that an observable may reach, such as `infected>=100`.
#[derive(Clone, Debug)]
pub struct PassageLevel {
    pub observable: Observable,
    pub level: f64,
    /// Whether the level is reached from below.
    rising: bool,
}

/// A time, and how far short of the level the value is then.
#[derive(Clone, Copy)]
struct GapSample {
    time: f64,
    gap: f64,
}

impl PassageLevel {
    /// Reads `NAME=N` or `NAME>=N` (at least N), or `NAME<=N` or `NAME=0` (at most N).
    pub fn parse(text: &str, layout: &Layout) -> Result<Self, Error> {
        let wrong = || {
            Problem::new(
                format!("`{text}` is not a level to reach"),
                "write one such as infected=100 or infected<=5",
            )
        };
        let (name, level) = text.rsplit_once('=').ok_or_else(wrong)?;
        let level = level
            .trim()
            .parse::<f64>()
            .ok()
            .filter(|level| level.is_finite())
            .ok_or_else(wrong)?;
        let rising = name.ends_with('>') || !name.ends_with('<') && level != 0.0;
        let observable = Observable::parse(name.strip_suffix(['<', '>']).unwrap_or(name), layout)?;
        Ok(Self {
            observable,
            level,
            rising,
        })
    }

    pub fn describe(&self) -> String {
        let verb = if self.rising { "reaches" } else { "falls to" };
        format!("{} {verb} {}", self.observable.name, exact(self.level))
    }

    /// How far `value` is short of the level; 0 or less once it is met, and infinite if undefined.
    fn gap(&self, value: f64) -> f64 {
        if value.is_nan() {
            f64::INFINITY
        } else if self.rising {
            self.level - value
        } else {
            value - self.level
        }
    }

    /// The first time at which the level is reached, or infinity if that is not by `end`. `None` if
    /// it was cancelled.
    pub fn first_time(
        &self,
        simulation: &mut Simulation,
        end: f64,
        control: JobControl<'_>,
    ) -> Option<f64> {
        let is_smooth = simulation.plan().scenario.setup.method == Method::MeanField;
        let mut may_have_jumped = true;
        let drifts = self
            .observable
            .drifts(simulation.plan().scenario.has_trends());
        let longest = if drifts {
            simulation.plan().scenario.setup.duration() / LOOKS_PER_RUN
        } else {
            f64::INFINITY
        };
        loop {
            let gap = self.gap(simulation.observe(&self.observable));
            if gap <= 0.0 && (may_have_jumped || !is_smooth) {
                return Some(simulation.time());
            } else if simulation.time() >= end || simulation.stopped().is_some() {
                return Some(f64::INFINITY);
            } else if (control.cancelled)() {
                return None;
            }
            let next_edit = simulation.next_edit();
            let until = end.min(next_edit);
            match simulation.ahead() {
                Lookahead::Events(most) if drifts => {
                    let found = self.search_events(
                        simulation,
                        until.min(simulation.time() + longest),
                        most,
                    );
                    if found.is_some() {
                        return found;
                    }
                }
                Lookahead::Events(most) => {
                    let safe = self
                        .observable
                        .largest_step(simulation.state())
                        .map_or(1, |step| (gap / step) as u64);
                    simulation.advance(
                        until,
                        &mut Budget {
                            steps: safe.clamp(1, most),
                            ..Budget::SLICE
                        },
                    );
                }
                Lookahead::Stretch { end: stretch_end } => {
                    let until = until.min(stretch_end);
                    let found = if is_smooth {
                        self.search_step(simulation, until)
                    } else {
                        self.search_leap(simulation, gap, until)
                    };
                    simulation
                        .run_to(found.unwrap_or(until), control.cancelled)
                        .then_some(())?;
                    if found.is_some() {
                        return found;
                    }
                }
            }
            // An edit reaches a level only if it moves the value there, and not by finding it rounded.
            may_have_jumped = simulation.time() == next_edit && gap > 0.0;
        }
    }

    /// Makes up to `most` events before `until`, for an observable that also moves between them. If that reaches
    /// the level, returns the time, which is found by bisection on copies of the run.
    fn search_events(&self, simulation: &mut Simulation, until: f64, most: u64) -> Option<f64> {
        let earlier = simulation.clone();
        for _ in 0..most.min(EVENTS_PER_COPY) {
            let before = GapSample {
                time: simulation.time(),
                gap: 1.0,
            };
            let has_arrived = simulation.advance(
                until,
                &mut Budget {
                    steps: 1,
                    ..Budget::SLICE
                },
            );
            let after = GapSample {
                time: simulation.time(),
                gap: self.gap(simulation.observe(&self.observable)),
            };
            if after.gap <= 0.0 {
                return search(before, after, LeapNoise::NONE, &|time| {
                    let mut copy = earlier.clone();
                    copy.run_to(time, &|| false);
                    GapSample {
                        time,
                        gap: self.gap(copy.observe(&self.observable)),
                    }
                });
            } else if has_arrived {
                break;
            }
        }
        None
    }

    fn search_step(&self, simulation: &Simulation, until: f64) -> Option<f64> {
        let margin = (SOLVER_MARGIN * self.level.abs()).max(f64::MIN_POSITIVE);
        let look = |time| GapSample {
            time,
            gap: self.gap(simulation.peek(&self.observable, time)) + margin,
        };
        let start = simulation.time();
        let mut before = look(start);
        for part in 1..=LOOKS_PER_STEP {
            let share = f64::from(part) / f64::from(LOOKS_PER_STEP);
            let after = look((start + (until - start) * share).min(until));
            if after.gap <= 0.0 {
                return search(before, after, LeapNoise::NONE, &look);
            }
            before = after;
        }
        None
    }

    fn search_leap(&self, simulation: &Simulation, gap: f64, until: f64) -> Option<f64> {
        let look = |time| GapSample {
            time,
            gap: self.gap(simulation.peek(&self.observable, time)),
        };
        let now = GapSample {
            time: simulation.time(),
            gap,
        };
        search(now, look(until), simulation.jitter(&self.observable), &look)
    }
}

/// The first time after `before`, and up to `after`, at which the gap closes.
fn search(
    before: GapSample,
    after: GapSample,
    jitter: LeapNoise,
    look: &impl Fn(f64) -> GapSample,
) -> Option<f64> {
    let has_crossed = after.gap <= 0.0;
    // A Brownian bridge of variance v closes the gaps g and h with the chance exp(−2gh/v).
    let variance = jitter.variance * (after.time - before.time);
    let gaps = before.gap.max(jitter.step) * after.gap.max(jitter.step);
    if !has_crossed && 2.0 * gaps >= UNLIKELY * variance {
        return None;
    }
    let middle = f64::midpoint(before.time, after.time);
    if middle <= before.time || middle >= after.time {
        return has_crossed.then_some(after.time);
    }
    let middle = look(middle);
    search(before, middle, jitter, look).or_else(|| search(middle, after, jitter, look))
}
