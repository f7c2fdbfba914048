//! Whether an infection can invade: `r0` and the early growth rate.

mod equilibrium;
mod next_generation;
mod stability;

use self::equilibrium::Equilibrium;
use self::next_generation::NextGeneration;
use self::stability::Linearised;
use super::Control;
use crate::model::{Amount, Chain, Layout, Model, State};
use crate::scenario::Problem;
use crate::text::percent;

#[derive(Clone, Debug)]
pub struct Threshold {
    /// Infinite if an infected person can go on transmitting for ever.
    pub r0: f64,
    pub growth_rate: f64,
    /// Why the figures are not those of an infection-free equilibrium, if they are not.
    pub no_equilibrium: Option<&'static str>,
    /// The share of people who are immune in the state that the figures are for.
    pub immune: f64,
    /// The singles of each group in the state that the figures are for.
    pub singles: Vec<f64>,
}

impl Threshold {
    /// Beyond this, rounding cannot tell `r0` from infinity.
    const LARGEST_R0: f64 = 1e9;

    pub fn applies_to(model: &Model) -> Result<(), Problem> {
        let cause = "`r0` and `growth_rate` do not apply to concurrent partnerships";
        let fix = "compare an outcome of the runs, or count what early cases cause with `pairlab \
                   history`";
        if model.concurrency.is_on {
            Err(Problem::new(cause, fix))
        } else {
            Ok(())
        }
    }

    /// `start` gives the size of any group that the rates do not. `None` if it was cancelled.
    pub fn of(chain: &Chain, start: &State, control: Control<'_>) -> Option<Self> {
        let Equilibrium { state, missing } = Equilibrium::of(chain, start, control)?;
        let life = NextGeneration::of(chain, &state);
        let reachable = life.reachable();
        let whole = Linearised::new(&life, &reachable);

        let bound = whole.largest_rate;
        let growth_rate =
            least_stable([-bound, bound], control, |rate| whole.is_stable(1.0, rate))?;
        drop(whole);
        let spreading = Linearised::new(&life, &life.leading_to_infection(&reachable));
        drop(life);
        let r0 = if !spreading.is_stable(1.0 / Self::LARGEST_R0, 0.0) {
            f64::INFINITY
        } else if spreading.is_stable(1e30, 0.0) {
            0.0
        } else {
            least_stable([-70.0, Self::LARGEST_R0.ln()], control, |log| {
                spreading.is_stable((-log).exp(), 0.0)
            })?
            .exp()
        };
        Some(Self {
            r0,
            growth_rate,
            no_equilibrium: missing,
            immune: immune_share(chain.layout(), &state),
            singles: state.singles(chain.layout()).collect(),
        })
    }

    /// What the figures are for, and what an infinite `r0` means.
    pub fn note(&self) -> String {
        let (basis, why) = match self.no_equilibrium {
            None => ("at the infection-free equilibrium", String::new()),
            Some(why) => (
                "for the starting population with pairing settled",
                format!("; there is no infection-free equilibrium, as {why}"),
            ),
        };
        let endless = if self.r0.is_infinite() {
            "; r0 is infinite, as some infected people never recover or leave"
        } else {
            ""
        };
        let immune = if self.immune > 1e-6 {
            format!(", with {} of people immune", percent(self.immune))
        } else {
            String::new()
        };
        format!("{basis}{immune}{why}{endless}")
    }

    /// What `r0` counts.
    pub const MEANING: &str = "r0 counts every infection that a case causes there, reinfections \
                               of the same partner included";
}

fn immune_share(layout: &Layout, free: &State) -> f64 {
    let people = free.people(layout);
    let susceptible: f64 = people.iter().step_by(layout.status_count()).sum();
    let all: f64 = people.iter().sum();
    (all - susceptible).share_of(all)
}

/// The point at which `is_stable` turns true, by bisection.
fn least_stable(
    [mut low, mut high]: [f64; 2],
    control: Control<'_>,
    is_stable: impl Fn(f64) -> bool,
) -> Option<f64> {
    let noise = 1e-15 * (high - low);
    while high - low > noise.max(1e-11 * high.abs()) {
        if (control.cancelled)() {
            return None;
        }
        let middle = f64::midpoint(low, high);
        if is_stable(middle) {
            high = middle
        } else {
            low = middle
        }
    }
    Some(if high.abs() <= 4.0 * noise { 0.0 } else { high })
}
