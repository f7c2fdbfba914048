//! Whether an infection can invade: `r0` and the early growth rate.

mod equilibrium;
mod next_generation;
mod stability;
mod strains;
mod turnover;

use self::equilibrium::Equilibrium;
use self::next_generation::NextGeneration;
use self::stability::LinearisedSystem;
use super::JobControl;
use crate::model::{Amount, Layout, MarkovChain, Model, PartCells, State, Status, StatusSet};
use crate::scenario::{Problem, Scenario};
use crate::text::{percent, rounded_time};

/// Beyond this, rounding cannot tell `r0` from infinity.
const LARGEST_R0: f64 = 1e9;

/// Whether an infection can invade a model, and how fast.
#[derive(Clone, Debug)]
pub struct Threshold {
    /// The basic reproduction number. It is infinite if an infected person can go on transmitting
    /// for ever.
    pub r0: f64,
    /// How fast new infections grow, or if it is negative, die away.
    pub growth_rate: f64,
    /// Why the figures are not those of an infection-free equilibrium, if they are not.
    pub no_equilibrium: Option<&'static str>,
    /// Whether the model has infection from outside, which the figures leave out.
    leaves_out_outside: bool,
    /// If the rates vary: the time whose rates the figures are for.
    rates_of: Option<f64>,
    /// The share of people who are immune in the state that the figures are for.
    pub immune: f64,
    /// The singles of each group in the state that the figures are for.
    pub singles: Vec<f64>,
    pub absent_strains: Vec<AbsentStrain>,
}

/// A strain that no run of the scenario has, and that the figures therefore leave out.
#[derive(Clone, Debug)]
pub struct AbsentStrain {
    /// The name of the stage that it begins in.
    pub stage: String,
    /// Its `r0`, if it were introduced.
    pub r0: f64,
}

/// Why the search for a threshold ended without one.
enum NoThreshold {
    Cancelled,
    TooLarge(Problem),
}

impl From<Problem> for NoThreshold {
    fn from(problem: Problem) -> Self {
        Self::TooLarge(problem)
    }
}

impl Threshold {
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

    /// The threshold under the rates of `chain`, for the infection that `scenario` has. `start` gives the
    /// size of any group that the rates do not. `None` if it was cancelled, and an error if the model is too large.
    pub fn of(
        scenario: &Scenario,
        chain: &MarkovChain,
        start: &State,
        control: JobControl<'_>,
    ) -> Option<Result<Self, Problem>> {
        match Self::find(scenario, chain, start, control) {
            Ok(threshold) => Some(Ok(threshold)),
            Err(NoThreshold::TooLarge(problem)) => Some(Err(problem)),
            Err(NoThreshold::Cancelled) => None,
        }
    }

    fn find(
        scenario: &Scenario,
        chain: &MarkovChain,
        start: &State,
        control: JobControl<'_>,
    ) -> Result<Self, NoThreshold> {
        let mut introduced = strains::introduced(scenario, chain);
        let closed = chain.model.without_outside();
        let leaves_out_outside = closed != chain.model;
        let varying = closed.varying.as_ref().map(|varying| varying.time);
        let closed = closed.frozen();
        let in_parts = closed.in_parts();
        let split = in_parts
            .as_ref()
            .map(|model| PartCells::new(&model.layout, &closed.layout).split(start));
        let own = in_parts
            .or((leaves_out_outside || varying.is_some()).then_some(closed))
            .map(MarkovChain::new);
        let (chain, start) = (
            own.as_ref().unwrap_or(chain),
            split.as_ref().unwrap_or(start),
        );
        let layout = chain.layout();
        let Equilibrium { state, missing } =
            Equilibrium::of(chain, start, control)?.ok_or(NoThreshold::Cancelled)?;
        let life = NextGeneration::of(chain, &state);
        if !life
            .leading_to_infection(&life.reachable(introduced))
            .contains(&true)
        {
            introduced.insert(Status::FIRST_STAGE);
        }
        let reachable = life.reachable(introduced);
        let spreading = life.leading_to_infection(&reachable);
        let system = LinearisedSystem::new(&life, &spreading)?;
        let r0 = r0_of(&system, control)?;
        let growth_rate = if spreading.contains(&true) {
            growth_rate_of(&system, control)?
        } else {
            growth_rate_of(
                &LinearisedSystem::new(&life, &infectious(chain, &life, &reachable))?,
                control,
            )?
        };
        drop(system);

        let statuses = life.statuses();
        let statuses_of = |nodes: &[bool]| -> Vec<Status> {
            let kept = statuses.iter().zip(nodes).filter(|(_, is_kept)| **is_kept);
            kept.filter_map(|(status, _)| *status).collect()
        };
        let mut covered: StatusSet = statuses_of(&reachable).into_iter().collect();
        let mut absent_strains = Vec::new();
        for stage in strains::first_stages(chain).iter() {
            if covered.contains(stage) {
                continue;
            }
            let reachable = life.reachable(StatusSet::only(stage));
            for status in statuses_of(&reachable) {
                covered.insert(status);
            }
            let system = LinearisedSystem::new(&life, &life.leading_to_infection(&reachable))?;
            absent_strains.push(AbsentStrain {
                stage: layout.status_name(stage).into(),
                r0: r0_of(&system, control)?,
            });
        }
        Ok(Self {
            r0,
            growth_rate,
            no_equilibrium: missing,
            leaves_out_outside,
            rates_of: varying,
            immune: immune_share(layout, &state),
            singles: state.singles(layout).collect(),
            absent_strains,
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
        let outside = if self.leaves_out_outside {
            ", without the infection from outside"
        } else {
            ""
        };
        let rates = self.rates_of.map_or(String::new(), |time| {
            format!(
                ", if the rates stayed as they are at time {}",
                rounded_time(time, 4)
            )
        });
        format!("{basis}{immune}{outside}{rates}{why}{endless}")
    }

    /// What `r0` counts.
    pub const MEANING: &str = "r0 counts every infection that a case causes there, reinfections \
                               of the same partner included";
}

fn r0_of(system: &LinearisedSystem<'_>, control: JobControl<'_>) -> Result<f64, NoThreshold> {
    if !system.is_stable(1.0 / LARGEST_R0, 0.0) {
        return Ok(f64::INFINITY);
    } else if system.is_stable(1e30, 0.0) {
        return Ok(0.0);
    }
    let is_stable = |log: f64| system.is_stable((-log).exp(), 0.0);
    least_stable([-70.0, LARGEST_R0.ln()], control, is_stable).map(f64::exp)
}

fn growth_rate_of(
    system: &LinearisedSystem<'_>,
    control: JobControl<'_>,
) -> Result<f64, NoThreshold> {
    let bound = system.largest_rate;
    least_stable([-bound, bound], control, |rate| system.is_stable(1.0, rate))
}

/// The carrier states among `nodes` whose people are in an infectious stage, or all of `nodes` if
/// no stage is. Where nothing transmits, the growth rate is how fast these people dwindle.
fn infectious(chain: &MarkovChain, life: &NextGeneration, nodes: &[bool]) -> Vec<bool> {
    let is_infectious = |status: Status| chain.model.infectiousness(status) > 0.0;
    let statuses = life.statuses().into_iter().zip(nodes);
    let kept: Vec<bool> = statuses
        .map(|(status, &is_kept)| is_kept && status.is_some_and(is_infectious))
        .collect();
    if kept.contains(&true) {
        kept
    } else {
        nodes.to_vec()
    }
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
    control: JobControl<'_>,
    is_stable: impl Fn(f64) -> bool,
) -> Result<f64, NoThreshold> {
    let noise = 1e-15 * (high - low);
    while high - low > noise.max(1e-11 * high.abs()) {
        if (control.cancelled)() {
            return Err(NoThreshold::Cancelled);
        }
        let middle = f64::midpoint(low, high);
        if is_stable(middle) {
            high = middle
        } else {
            low = middle
        }
    }
    Ok(if high.abs() <= 4.0 * noise { 0.0 } else { high })
}
