//! Following an infection that has become too rare for a floating-point number.
//!
//! While it is a mere trace, its cells obey linear equations and affect nothing else. So they may be
//! held at any convenient size, with the true size as a logarithm beside them. Its growth rate is
//! taken out as well, which leaves the solver a nearly constant solution, and long steps however
//! fast or far the infection falls.

/// As shares of a person, or of the population if that is less: an infection becomes a trace below
/// the first, stops being one above the second, and is held at the third meanwhile.
const BEGINS: f64 = 1e-25;
const ENDS: f64 = 1e-20;
const HELD_AT: f64 = 1e-40;
/// How far the logarithm of the held size may wander before it is brought back.
const MOST_DRIFT: f64 = 5.0;

/// How the solver's values for a very rare infection relate to the true ones. The true size is the
/// held size times `exp(depth + growth × (time − since))`.
#[derive(Clone, Copy, Debug)]
pub struct RareInfection {
    depth: f64,
    pub growth: f64,
    since: f64,
    /// The held size at `since`.
    held: f64,
}

/// A new way of holding the carrying cells: multiplied by `factor`, and read through `trace`.
pub struct Rescaling {
    pub factor: f64,
    pub trace: Option<RareInfection>,
}

impl RareInfection {
    /// The logarithm of the true size over the held size.
    pub fn depth_at(&self, time: f64) -> f64 {
        self.depth + self.growth * (time - self.since)
    }

    /// The same trace, to be followed afresh from `time`, when the held size is `held`.
    pub fn restarted(&self, time: f64, held: f64) -> Self {
        Self {
            depth: self.depth_at(time),
            growth: 0.0,
            since: time,
            held,
        }
    }

    /// The longest step from `time` that cannot take a growing infection far past the size at which
    /// it stops being a trace.
    pub fn longest_step(&self, time: f64, population: f64) -> f64 {
        if self.growth <= 0.0 {
            return f64::INFINITY;
        }
        let headroom = (ENDS * population.min(1.0) / self.held).ln() - self.depth_at(time);
        (headroom.max(0.0) + MOST_DRIFT) / self.growth
    }
}

/// Whether an infection of this size is more than a trace.
pub fn is_substantial(size: f64, population: f64) -> bool {
    size > ENDS * population.min(1.0)
}

/// Decides whether the carrying cells, which sum to `held`, should be rescaled at `time`. `None`
/// leaves them as they are.
pub fn review(
    trace: Option<RareInfection>,
    time: f64,
    held: f64,
    population: f64,
) -> Option<Rescaling> {
    let unit = population.min(1.0);
    let aim = HELD_AT * unit;
    if held <= 0.0 || !aim.is_normal() {
        return None;
    }
    let mut next = RareInfection {
        depth: (held / aim).ln(),
        growth: 0.0,
        since: time,
        held: aim,
    };
    if let Some(trace) = trace {
        let factor = trace.depth_at(time).exp();
        if is_substantial(held * factor, population) {
            return Some(Rescaling {
                factor,
                trace: None,
            });
        } else if (held / aim).ln().abs() < MOST_DRIFT {
            return None;
        }
        next.depth += trace.depth_at(time);
        if time > trace.since {
            next.growth = trace.growth + (held / trace.held).ln() / (time - trace.since);
        }
    } else if held >= BEGINS * unit {
        return None;
    }
    Some(Rescaling {
        factor: aim / held,
        trace: Some(next),
    })
}
