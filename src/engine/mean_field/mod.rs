//! The mean field: the ODE with the chain's own rates.
//!
//! It begins with an explicit method, and turns to an implicit one if it proves stiff. Steps depend
//! only on the equations, so the solution is the same however it is read.
//!
//! The solvers are our own for three reasons. A checkpoint must hold one between steps. Errors must
//! be measured as [`tolerance`] and [`trace`] describe. And a cell that cannot be reached must stay
//! exactly empty, which pivoting does not respect.

mod corrector;
mod explicit;
mod fade_out;
mod field;
mod implicit;
mod jacobian;
mod tolerance;
mod trace;

use self::explicit::Explicit;
pub use self::fade_out::FadeOut;
use self::fade_out::FadeOutWatch;
pub use self::field::Equations;
use self::field::OdeSystem;
use self::implicit::Implicit;
use self::tolerance::{NEGLIGIBLE, Tolerance};
use self::trace::RareInfection;
use super::compiled::Compiled;
use super::{Budget, Lookahead};
use crate::model::{MAX_POPULATION, RateWorkspace, State, Trends, VaryingRates};

const STUCK: &str = "its steps became too small";
/// Far past the longest run, and yet far from overflow.
const LONGEST_STEP: f64 = 1e12;

/// The mean field's engine.
#[derive(Clone, Debug)]
pub struct MeanField {
    /// The counts at the time last asked for, which the solver's last step reaches or passes.
    counts: State,
    /// `None` until the first step.
    solver: Option<Solver>,
    /// The unknowns that the solver will start from, while there is no solver yet.
    start: Vec<f64>,
    /// The time at which the solver began. `elapsed` is the time from then to the end of its last
    /// step. They are kept apart so that a tiny first step is not lost to rounding.
    origin: f64,
    elapsed: f64,
    tolerance: Tolerance,
    trace: Option<RareInfection>,

    watch: FadeOutWatch,
    rates: RateWorkspace,
    varying: VaryingRates<f64>,
    /// Where rates vary: the longest step that they last allowed.
    reach: f64,
    /// If the last step ended just before a jump of a rate: the first time after it.
    after_jump: Option<f64>,
}

/// The method that is in use now.
#[derive(Clone, Debug)]
enum Solver {
    Explicit(Explicit),
    Implicit(Implicit),
}

impl MeanField {
    pub fn new(compiled: Compiled<'_, Equations>, counts: State, time: f64) -> Self {
        let start: Vec<f64> = counts.values().collect();
        let field = compiled.tables;
        Self {
            watch: FadeOutWatch::Waiting.seeded(field.carriers(&start)),
            counts,
            solver: None,
            origin: time,
            elapsed: 0.0,
            tolerance: Tolerance::new(start.len(), compiled.chain.model.trends().is_some()),
            start,
            trace: None,

            rates: RateWorkspace::fractional(),
            varying: VaryingRates::default(),
            reach: 1.0,
            after_jump: None,
        }
    }

    pub fn counts(&self) -> &State {
        &self.counts
    }

    pub fn fade_out(&self) -> Option<FadeOut> {
        match self.watch {
            FadeOutWatch::Returned(fade_out) => Some(fade_out),
            FadeOutWatch::Waiting | FadeOutWatch::Present | FadeOutWatch::Below { .. } => None,
        }
    }

    /// The mean field that goes on from the present `time`, under the new model `compiled` and
    /// after `change` to the counts.
    pub fn edited(
        &self,
        compiled: Compiled<'_, Equations>,
        change: impl Fn(&mut State),
        time: f64,
    ) -> Self {
        let field = compiled.tables;
        let mut counts = self.counts.clone();
        change(&mut counts);
        let before = field.carriers(&self.counts.counts);
        let after = field.carriers(&counts.counts);
        let population = counts.population(compiled.chain.layout());
        let mut edited = Self::new(compiled, counts, time);
        let is_seeded = after > before * (1.0 + 1e-9) || compiled.chain.imports();
        edited.watch = if is_seeded {
            self.watch.seeded(after)
        } else {
            self.watch.seeing(after, time)
        };
        if let Some(trace) = self.trace
            && !trace::is_substantial(after, population)
            && !compiled.chain.imports()
        {
            // The counts may have underflowed, so the change is made to what the solver holds.
            let mut held = self.counts.clone();
            held.set_values(&self.held_at(time));
            change(&mut held);
            edited.start = held.values().collect();
            edited.trace = Some(trace.restarted(time, field.carried(&edited.start)));
        }
        edited
    }

    /// Moves to `until`, or as near as the budget allows, and returns the time reached.
    pub fn advance(
        &mut self,
        compiled: Compiled<'_, Equations>,
        until: f64,
        budget: &mut Budget,
    ) -> Result<f64, &'static str> {
        while self.end() < until
            && !budget.is_spent()
            && self.population(compiled) <= MAX_POPULATION
        {
            let carriers = compiled.tables.carriers(self.held()) * self.factor_at(self.end());
            self.watch_over(compiled, carriers, self.end());
            budget.work -= self.step(compiled)? as i64;
        }
        let time = until.min(self.end());
        let values = self.values_at(compiled.tables, time);
        self.counts.set_values(&values);
        self.watch_over(compiled, compiled.tables.carriers(&values), time);
        Ok(time)
    }

    fn watch_over(&mut self, compiled: Compiled<'_, Equations>, carriers: f64, time: f64) {
        if !compiled.chain.imports() {
            self.watch = self.watch.seeing(carriers, time);
        }
    }

    pub fn ahead(&mut self, compiled: Compiled<'_, Equations>, now: f64) -> Lookahead {
        while self.end() <= now {
            if self.step(compiled).is_err() {
                // The solver has failed. The caller will call `advance`, which fails in the same
                // way and reports it.
                return Lookahead::Events(1);
            }
        }
        Lookahead::Stretch { end: self.end() }
    }

    /// The counts at a time within the last step.
    pub fn peek(&self, compiled: Compiled<'_, Equations>, time: f64) -> State {
        let mut counts = self.counts.clone();
        counts.set_values(&self.values_at(compiled.tables, time));
        counts
    }

    pub fn bytes(&self) -> usize {
        let factors = match &self.solver {
            Some(Solver::Implicit(implicit)) => implicit.bytes(),
            _ => 0,
        };
        500 + 90 * self.held().len() + factors
    }

    /// The time at the end of the last step.
    fn end(&self) -> f64 {
        self.origin + self.elapsed
    }

    /// The solver's values at the end of its last step. A very rare infection is held at another
    /// scale in them; see [`trace`].
    fn held(&self) -> &[f64] {
        match &self.solver {
            None => &self.start,
            Some(Solver::Explicit(explicit)) => explicit.values(),
            Some(Solver::Implicit(implicit)) => implicit.values(),
        }
    }

    fn held_at(&self, time: f64) -> Vec<f64> {
        let back = self.elapsed - (time - self.origin);
        match &self.solver {
            None => self.start.clone(),
            Some(Solver::Explicit(explicit)) => explicit.read(back),
            Some(Solver::Implicit(implicit)) => implicit.read(back),
        }
    }

    /// The factor that turns the solver's values for the carrying cells into their true values.
    fn factor_at(&self, time: f64) -> f64 {
        self.trace.map_or(1.0, |trace| trace.depth_at(time).exp())
    }

    fn values_at(&self, field: &Equations, time: f64) -> Vec<f64> {
        let mut values = self.held_at(time);
        if self.trace.is_some() {
            field.scale_carried(&mut values, self.factor_at(time));
        }
        for value in values.iter_mut().filter(|value| **value < NEGLIGIBLE) {
            *value = 0.0;
        }
        values
    }

    fn population(&self, compiled: Compiled<'_, Equations>) -> f64 {
        compiled.chain.layout().population(self.held())
    }

    /// Takes one step, and returns the work that it took.
    fn step(&mut self, compiled: Compiled<'_, Equations>) -> Result<usize, &'static str> {
        let field = compiled.tables;
        let population = self.population(compiled);
        let rescaling = trace::review(
            self.trace,
            self.end(),
            field.carried(self.held()),
            population,
        );
        if let Some(rescaling) = rescaling.filter(|_| !compiled.chain.imports()) {
            self.start = self.held().to_vec();
            field.scale_carried(&mut self.start, rescaling.factor);
            self.trace = rescaling.trace;
            self.solver = None;
        }
        let longest = self.trace.map_or(LONGEST_STEP, |trace| {
            trace.longest_step(self.end(), population)
        });
        let mut longest = longest.min(LONGEST_STEP);
        let mut latest = f64::INFINITY;
        if let Some(trends) = compiled.chain.model.trends() {
            [longest, latest] = self.limit_step(trends, longest);
        }
        let start = self.end();
        let shift = self.trace.map_or(0.0, |trace| trace.growth);
        let system = &mut OdeSystem {
            chain: compiled.chain,
            field,
            rates: &mut self.rates,
            varying: &mut self.varying,
            start,
            latest,
            shift,
            work: 0,
        };
        let solver = self.solver.get_or_insert_with(|| {
            Solver::Explicit(Explicit::new(system, std::mem::take(&mut self.start)))
        });
        if let Solver::Explicit(explicit) = solver
            && explicit.is_stiff()
        {
            let length = explicit.last_length() / 10.0;
            *solver = Solver::Implicit(Implicit::new(system, explicit.values().to_vec(), length));
        }
        let length = match solver {
            Solver::Explicit(explicit) => {
                self.tolerance.renew(
                    compiled.chain.layout(),
                    &field.compartments,
                    explicit.values(),
                );
                explicit.step(system, &mut self.tolerance, longest)?
            }
            Solver::Implicit(implicit) => {
                self.tolerance.renew(
                    compiled.chain.layout(),
                    &field.compartments,
                    implicit.values(),
                );
                implicit.step(system, &mut self.tolerance, longest)?
            }
        };
        self.elapsed += length;
        self.after_jump = (length >= (latest - start) * (1.0 - 1e-12)).then(|| latest.next_up());
        Ok(system.work)
    }

    /// The longest step that the trends allow, and the last time before their next jump. The solver's control of
    /// error cannot see what a step passes over whole, and is slow to cross a jump, so it starts afresh there.
    fn limit_step(&mut self, trends: &Trends, longest: f64) -> [f64; 2] {
        let longest = longest.min(4.0 * self.reach);
        let is_at_jump = trends
            .before_jump(self.end(), self.end().next_up() - self.end())
            .is_some();
        if let Some(time) = self.after_jump.or(is_at_jump.then(|| self.end().next_up())) {
            self.start = self.held().to_vec();
            self.solver = None;
            (self.origin, self.elapsed) = (time, 0.0);
        }
        let now = self.end();
        let latest = trends
            .before_jump(now, longest)
            .filter(|&latest| latest - now > 1e-100);
        let smooth = latest.map_or(longest, |latest| latest - now);
        let plain = trends.plain_length(now, smooth, false);
        self.reach = if plain < smooth { plain } else { longest };
        [plain, latest.unwrap_or(f64::INFINITY)]
    }
}

/// Whether a solver that needs a step of this length has failed.
fn is_too_small(length: f64) -> bool {
    length.is_nan() || length < 1e-100
}

fn add_multiple(values: &mut [f64], others: &[f64], multiple: f64) {
    for (value, other) in values.iter_mut().zip(others) {
        *value += multiple * other;
    }
}
