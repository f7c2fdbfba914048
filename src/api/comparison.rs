//! A comparison of two scenarios, in one outcome.

use crate::analysis::{
    self, ComparedSide, ComparisonOptions, ComparisonRunner, GroupLikeness, JobControl, SideNames,
};
use crate::engine::Plan;
use crate::scenario::{Error, Problem, Scenario, limits};

/// Whether an outcome differs between a scenario and a reference, from paired runs of both.
///
/// ```
/// use pairlab::{Comparison, Scenario};
///
/// let untreated = Scenario::load("luo-set2")?;
/// let mut treated = untreated.clone();
/// treated.set("disease.recovery", "4")?;
/// let comparison = Comparison::run(&untreated, &treated, "infected@2", 50)?;
/// assert!(comparison.is_detected() && comparison.interval()[1] < 0.0);
/// # Ok::<(), pairlab::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Comparison {
    found: analysis::OutcomeComparison,
    naming: SideNames,
    likeness: Option<GroupLikeness>,
}

fn plain_names() -> SideNames {
    SideNames {
        subject: "the scenario".into(),
        reference: "the reference".into(),
        subject_is_a: false,
    }
}

impl Comparison {
    /// Makes `runs` runs of each, at the scenarios' own values. The outcome is named as on the command line.
    ///
    /// # Errors
    /// If the outcome is unknown, the two differ in their end or time unit, or a run stops early.
    pub fn run(
        reference: &Scenario,
        scenario: &Scenario,
        outcome: &str,
        runs: u64,
    ) -> Result<Self, Error> {
        let sides = [reference, scenario].map(|side| ComparedSide::of(&side.without_uncertainty()));
        Self::named(sides, outcome, runs, plain_names())
    }

    /// The same, where the reference is the scenario under random mixing.
    ///
    /// ```
    /// let scenario = pairlab::Scenario::load("partner-treatment")?;
    /// let comparison = pairlab::Comparison::against_random_mixing(&scenario, "infected", 20)?;
    /// assert!(comparison.verdict().starts_with("Like-with-like mixing raises the infected"));
    /// # Ok::<(), pairlab::Error>(())
    /// ```
    ///
    /// # Errors
    /// As [`Self::run`], and if the scenario mixes at random already.
    pub fn against_random_mixing(
        scenario: &Scenario,
        outcome: &str,
        runs: u64,
    ) -> Result<Self, Error> {
        Self::uncertain(None, &scenario.without_uncertainty(), outcome, runs)
    }

    /// As [`Self::run`], but both sides are run at the same draws of what they do not know. The
    /// interval is then the central 95% of the expected difference. With no `reference`, that is the
    /// scenario under random mixing.
    ///
    /// ```
    /// use pairlab::{Comparison, Scenario};
    ///
    /// let mut scenario = Scenario::load("partner-treatment")?;
    /// scenario.set("method", "MeanField")?;
    /// scenario.set_uncertain("preference.d", "Uniform(low: 0.1, high: 0.9)")?;
    /// let comparison = Comparison::uncertain(None, &scenario, "infected", 64)?;
    /// let [low, high] = comparison.interval();
    /// assert!(0.0 < low && low < comparison.difference() && comparison.difference() < high);
    /// assert!(comparison.verdict().ends_with("Most of the doubt comes from `preference.d`."));
    /// # Ok::<(), pairlab::Error>(())
    /// ```
    ///
    /// # Errors
    /// As [`Self::against_random_mixing`], and if a draw makes the model invalid.
    pub fn uncertain(
        reference: Option<&Scenario>,
        scenario: &Scenario,
        outcome: &str,
        runs: u64,
    ) -> Result<Self, Error> {
        let Some(reference) = reference else {
            let sides = [
                ComparedSide::under_random_mixing(scenario),
                ComparedSide::of(scenario),
            ];
            return Self::named(
                sides,
                outcome,
                runs,
                SideNames::of_preference(scenario, false),
            );
        };
        let mut sides = [reference, scenario].map(ComparedSide::of);
        sides[1].scenario.adopt_uncertainty_of(reference);
        Self::named(sides, outcome, runs, plain_names())
    }

    fn named(
        sides: [ComparedSide; 2],
        outcome: &str,
        runs: u64,
        naming: SideNames,
    ) -> Result<Self, Error> {
        let sides = sides.map(|side| ComparedSide {
            scenario: side.scenario.tracking([outcome]),
            ..side
        });
        let [reference, scenario] = [&sides[0].plain()?, &sides[1].plain()?];
        if reference.setup.end != scenario.setup.end || reference.setup.unit != scenario.setup.unit
        {
            return Err(Problem::new(
                "the two differ in their end or their time unit",
                "give both the same `time`",
            )
            .into());
        }
        let too_few = || {
            Problem::new(
                format!("{runs} runs cannot make a comparison"),
                "give from 2 to 100 million",
            )
        };
        let terms = ComparisonOptions {
            runs: Some(runs),
            ..ComparisonOptions::default()
        };
        let runner = ComparisonRunner::new(
            [reference, scenario].map(Plan::new),
            &[outcome],
            terms,
            naming.clone(),
        )?
        .over_draws(sides);
        let is_valid = (2..=limits::RUNS).contains(&runs);
        let mut findings = is_valid
            .then(|| runner.run(JobControl::NONE, |_| true))
            .flatten()
            .ok_or_else(too_few)?;
        match findings.caveats.stopped() {
            Some(problem) => Err(problem.clone().into()),
            None => Ok(Self {
                found: findings.comparisons.remove(0),
                likeness: findings.likeness,
                naming,
            }),
        }
    }

    /// The outcome's mean in the reference, and in the scenario.
    #[must_use]
    pub fn means(&self) -> [f64; 2] {
        self.found.sides.map(|side| side.mean())
    }

    /// The scenario's mean less the reference's. Over draws, the median of that.
    #[must_use]
    pub fn difference(&self) -> f64 {
        self.found.difference
    }

    /// The 95% interval for the scenario's mean less the reference's.
    #[must_use]
    pub fn interval(&self) -> [f64; 2] {
        self.found.interval
    }

    /// Whether that interval leaves out 0.
    #[must_use]
    pub fn is_detected(&self) -> bool {
        self.found.is_detected()
    }

    /// The result in a sentence, whose wording may change.
    #[must_use]
    pub fn verdict(&self) -> String {
        let caution = self
            .likeness
            .map(|likeness| format!(" {}", likeness.caution()));
        self.naming.sentence(&self.found) + &caution.unwrap_or_default()
    }
}
