//! Runs of the stochastic model at one point of the parameter space, read as the data were.
//!
//! Nobody replays these runs, so they are made in whichever equivalent way is quickest. The choice
//! counts work and never reads a clock, so that a fit gives the same result on every machine.

use std::sync::Arc;

use super::simulator::DataSampler;
use crate::analysis::JobControl;
use crate::engine::{Budget, Plan, Simulation};
use crate::model::Observable;
use crate::scenario::{Method, Observation, Scenario};

/// The most runs that are tried for each one that takes off.
const ATTEMPTS: u64 = 200;
/// Leaps are tried only if an exact run has more events than this.
const FEW_EVENTS: f64 = 3e5;
/// Two forms of a model are the same if their mean fields differ by less than this share.
const AGREEMENT: f64 = 1e-3;

/// A way to run a scenario.
#[derive(Clone, Copy, Debug)]
pub struct RunForm {
    pub method: Method,
    /// Whether pairs of no duration are run as `contacts`.
    uses_contacts: bool,
}

impl RunForm {
    pub const fn as_written(method: Method) -> Self {
        Self {
            method,
            uses_contacts: false,
        }
    }

    pub fn plan(self, scenario: &Scenario) -> Arc<Plan> {
        let quick = self.uses_contacts.then(|| {
            let sizes = scenario
                .setup
                .initial_state()
                .group_sizes(scenario.layout());
            scenario.in_contact_form(&sizes)
        });
        plan_for(quick.flatten().as_ref().unwrap_or(scenario), self.method)
    }
}

pub struct StochasticSimulator {
    pub form: RunForm,
    sampler: DataSampler,
    plan: Arc<Plan>,
    infections: Observable,
    /// A run has taken off if it has this many infections. It is 0 if the mean field does not.
    taken_off: f64,
    /// The events that a run is expected to have.
    pub events: f64,
}

/// One way of writing the model, and what its mean field does up to the last datum.
struct ModelForm {
    scenario: Scenario,
    sampler: DataSampler,
    levels: Vec<f64>,
    /// The size of each group at the start.
    sizes: Vec<f64>,
    first_cases: f64,
    infections: f64,
    events: f64,
}

impl ModelForm {
    fn solve(scenario: Scenario, data: &[Observation], control: JobControl<'_>) -> Option<Self> {
        let sampler = DataSampler::new(data, &scenario).ok()?;
        let mut run = Simulation::new(&Plan::new(&scenario), 0);
        let infected = Observable::parse("infected", run.layout()).ok()?;
        let infections = Observable::parse("infections", run.layout()).ok()?;
        let sizes = run.state().group_sizes(run.layout());
        let first_cases = run.observe(&infected);
        let levels = sampler.levels(&mut run, control)?;
        Some(Self {
            scenario,
            sampler,
            levels,
            sizes,
            first_cases,
            infections: run.observe(&infections),
            events: run.state().events,
        })
    }

    /// The model with `contacts` in place of pairs of no duration, if that is the same and quicker.
    fn with_contacts(&self, data: &[Observation], control: JobControl<'_>) -> Option<Self> {
        let quick = Self::solve(self.scenario.in_contact_form(&self.sizes)?, data, control)?;
        let mut levels = self.levels.iter().zip(&quick.levels);
        let agrees = levels.all(|(own, other)| (own - other).abs() <= AGREEMENT * own.abs());
        // An infection by a contact costs about one event's work for each of the model's contacts.
        let added = quick.infections * quick.scenario.layout().contacts.len() as f64;
        (agrees && quick.events + added < self.events).then_some(quick)
    }
}

impl StochasticSimulator {
    /// `scenario` must be set to run as its mean field. `None` if it cannot be run, or it was cancelled.
    pub fn new(scenario: Scenario, data: &[Observation], control: JobControl<'_>) -> Option<Self> {
        let written = ModelForm::solve(scenario, data, control)?;
        let quick = written.with_contacts(data, control);
        let uses_contacts = quick.is_some();
        let form = quick.unwrap_or(written);
        let takes_off = form.infections > 10.0 * form.first_cases.max(1.0);
        let mut simulator = Self {
            form: RunForm {
                method: Method::Leap,
                uses_contacts,
            },
            plan: plan_for(&form.scenario, Method::Leap),
            infections: Observable::parse("infections", form.scenario.layout()).ok()?,
            sampler: form.sampler,
            events: form.events,
            taken_off: if takes_off {
                form.infections / 10.0
            } else {
                0.0
            },
        };
        if form.events < FEW_EVENTS || !simulator.runs_within(form.events / 2.0, control) {
            simulator.plan = plan_for(&form.scenario, Method::Exact);
            simulator.form.method = Method::Exact;
        }
        Some(simulator)
    }

    /// Whether a run that takes off costs less than this `work`, in units of one exact event. Leaps
    /// may not: a small, fast stage ends a leap at each of its events.
    fn runs_within(&self, work: f64, control: JobControl<'_>) -> bool {
        let end = self.sampler.sampler.times.last().copied().unwrap_or(0.0);
        for attempt in 0..ATTEMPTS {
            let mut run = Simulation::new(&self.plan, attempt);
            let mut work_left = work;
            while !run.advance(end, &mut { Budget::SLICE }) {
                work_left -= Budget::SLICE.work as f64;
                if work_left < 0.0 || (control.cancelled)() {
                    return false;
                }
            }
            if run.observe(&self.infections) >= self.taken_off {
                break;
            }
        }
        true
    }

    /// Whether runs that die out early are left out.
    pub fn selects_runs(&self) -> bool {
        self.taken_off > 0.0
    }

    /// The true level of each datum in the replicate with this number.
    pub fn levels(&self, number: u64, control: JobControl<'_>) -> Option<Vec<f64>> {
        for attempt in 0..ATTEMPTS {
            let mut simulation = Simulation::new(&self.plan, number * ATTEMPTS + attempt);
            let levels = self.sampler.levels(&mut simulation, control)?;
            if simulation.observe(&self.infections) >= self.taken_off {
                return Some(levels);
            }
        }
        None
    }
}

/// Unlike `Scenario::set`, this accepts fractions of people, which a run then rounds.
fn plan_for(scenario: &Scenario, method: Method) -> Arc<Plan> {
    let mut scenario = scenario.clone();
    Arc::make_mut(&mut scenario.setup).method = method;
    Plan::new(&scenario)
}

#[cfg(test)]
mod tests {
    use super::super::space::ParameterSpace;
    use super::*;

    /// The method of the runs, and how many contacts they have, for a datum of `observable`.
    fn choice(settings: &[(&str, &str)], observable: &str) -> (Method, usize) {
        let ron = include_str!("../../../tests/cases/fits/slow-fit.ron");
        let mut scenario = Scenario::from_ron(ron).unwrap();
        for (path, value) in settings {
            scenario.set(path, value).unwrap();
        }
        let data = [Observation::new(10.0, observable, 1.0)];
        let space = ParameterSpace::new(&scenario, &["constants.risk".into()]).unwrap();
        let runs =
            StochasticSimulator::new(space.scenario_at(&[0.5]).unwrap(), &data, JobControl::NONE)
                .unwrap();
        let scenario = &runs.plan.scenario;
        (scenario.setup.method, scenario.layout().contacts.len())
    }

    #[test]
    fn runs_are_made_in_the_quickest_way_that_gives_the_same_data() {
        assert_eq!(choice(&[], "count.cure"), (Method::Exact, 3));
        assert_eq!(choice(&[], "partners").1, 0);
        assert_eq!(choice(&[("groups.high.removal", "0.01")], "infected").1, 0);
        let crowd = [
            ("groups.low.susceptible", "4e8"),
            ("groups.high.susceptible", "7e7"),
            ("groups.high.stages.silent", "6e6"),
        ];
        assert_eq!(choice(&crowd, "count.cure").0, Method::Leap);
    }
}
