//! The first time that an observable reaches a level.

use super::Control;
use crate::engine::{Budget, Simulation};
use crate::model::{Layout, Observable};
use crate::scenario::{Error, Method, Problem};
use crate::text::exact;

#[derive(Clone, Debug)]
pub struct Target {
    pub observable: Observable,
    pub level: f64,
    /// Whether the level is reached from below.
    rising: bool,
}

impl Target {
    /// The approximate methods are watched at this many times, and a crossing is then bisected.
    const LOOKS: u32 = 4096;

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
        format!(
            "{} {} {}",
            self.observable.name,
            if self.rising { "reaches" } else { "falls to" },
            exact(self.level)
        )
    }

    fn is_met(&self, simulation: &Simulation) -> bool {
        let value = simulation.observe(&self.observable);
        if self.rising {
            value >= self.level
        } else {
            value <= self.level
        }
    }

    /// The time, or infinity if it does not happen by `end`. `None` if it was cancelled.
    pub fn first_time(
        &self,
        simulation: &mut Simulation,
        end: f64,
        control: Control<'_>,
    ) -> Option<f64> {
        if simulation.plan().scenario.setup.method != Method::Exact {
            return self.by_bisection(simulation, end, control);
        }
        let mut over = false;
        while !self.is_met(simulation) {
            if over {
                return Some(f64::INFINITY);
            } else if (control.cancelled)() {
                return None;
            }
            // This many events cannot carry the value past the level unseen.
            let gap = (self.level - simulation.observe(&self.observable)).abs();
            let steps = self
                .observable
                .largest_step()
                .map_or(1, |step| ((gap / step) as u64).max(1));
            simulation.advance(
                end.min(simulation.next_edit()),
                &mut Budget {
                    steps,
                    ..Budget::SLICE
                },
            );
            over = simulation.time() >= end || simulation.stopped().is_some();
        }
        Some(simulation.time())
    }

    fn by_bisection(
        &self,
        simulation: &mut Simulation,
        end: f64,
        control: Control<'_>,
    ) -> Option<f64> {
        let (mut before, start) = (simulation.clone(), simulation.time());
        let mut low = start;
        for look in 0..=Self::LOOKS {
            let mut high = start + (end - start) * f64::from(look) / f64::from(Self::LOOKS);
            simulation.run_to(high, control.cancelled).then_some(())?;
            if !self.is_met(simulation) {
                low = high;
                continue;
            }
            before.run_to(low, control.cancelled).then_some(())?;
            for _ in 0..32 {
                let (mut probe, middle) = (before.clone(), f64::midpoint(before.time(), high));
                probe.run_to(middle, control.cancelled).then_some(())?;
                if self.is_met(&probe) {
                    high = middle
                } else {
                    before = probe
                }
            }
            return Some(high);
        }
        Some(f64::INFINITY)
    }
}
