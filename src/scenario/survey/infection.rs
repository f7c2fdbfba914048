//! The infection of a survey's scenario: an illustrative one or another scenario's, and the
//! transmission that gives it an endemic level.

use std::path::Path;

use crate::scenario::syntax::quoted;
use crate::scenario::{Error, Node, Parameter, Problem, Scenario, Value, write};
use crate::text::{exact, listed, percent, round_to, shell_word};

/// The endemic prevalence of a scenario that starts at its equilibrium; 0 if the infection dies out.
/// It takes an engine, which scenarios know nothing of.
pub type EndemicLevel<'a> = &'a dyn Fn(&Scenario) -> Result<f64, Problem>;

/// The search for a transmission spans this many factors of 4 each way.
const MOST_STEPS: usize = 10;

pub enum Infection {
    /// Invented, with rates set by the mean time from one partner to the next.
    Illustrative { cycle: f64 },
    Borrowed {
        name: String,
        scenario: Box<Scenario>,
    },
}

impl Infection {
    pub fn borrow(path: &Path, unit: &str) -> Result<Self, Error> {
        let scenario = Scenario::load(path)?;
        let (name, own) = (path.display().to_string(), &scenario.setup.unit);
        if !Parameter::at("disease.transmission.*")
            .is_some_and(|shared| shared.in_use(&scenario.setup))
        {
            let cause = format!("each kind of partnership in {name} has its own transmission");
            return Err(Problem::new(
                cause,
                "borrow from a scenario that gives `disease.transmission`",
            )
            .into());
        }
        if own.trim_end_matches('s') != unit.trim_end_matches('s') {
            let cause = format!(
                "the rates of {name} are per {own}, but the couples' durations are in {unit}s"
            );
            return Err(Problem::new(
                cause,
                format!(
                    "add --unit {}, and give --duration in that unit",
                    shell_word(own)
                ),
            )
            .into());
        }
        Ok(Self::Borrowed {
            name,
            scenario: Box::new(scenario),
        })
    }

    /// The start and end of a run that shows the infection's course.
    pub fn span(&self) -> [f64; 2] {
        match self {
            Self::Illustrative { cycle } => [0.0, round_to(8.0 * cycle, 1)],
            Self::Borrowed { scenario, .. } => [scenario.setup.start_time, scenario.setup.end],
        }
    }

    /// The ranges of a borrowed infection, as lines of the field `uncertain`.
    pub fn ranges(&self) -> String {
        let Self::Borrowed { scenario, .. } = self else {
            return String::new();
        };
        let uncertainty = &scenario.uncertainty;
        let priors = uncertainty.priors.iter();
        let ranges = priors.map(|it| (&it.path, it.prior.to_string()));
        let fixed = uncertainty.fixed.iter().map(|path| (path, "Fixed".into()));
        let lines: Vec<String> = ranges
            .chain(fixed)
            .filter(|(path, _)| is_borrowed(path))
            .map(|(path, range)| format!("        {}: {range},\n", quoted(path)))
            .collect();
        lines.concat()
    }

    /// Where it comes from, and what of that was left behind.
    pub fn note(&self) -> String {
        let Self::Borrowed { name, scenario } = self else {
            return "The infection is illustrative.".into();
        };
        let (model, layout) = (&scenario.setup.model, scenario.layout());
        let parts = [
            ("contacts", !layout.contacts.is_empty()),
            ("visits", !layout.visits.is_empty()),
            ("partnerships", layout.has_named_kinds()),
            ("turnover", model.removal.iter().any(|&rate| rate > 0.0)),
            (
                "susceptibility",
                model.susceptibility.iter().any(|&factor| factor != 1.0),
            ),
            ("concurrency", model.concurrency.is_on),
            ("timeline", !scenario.edits.is_empty()),
            ("fitted draws", !scenario.uncertainty.draws.is_empty()),
        ];
        let left: Vec<&str> = parts
            .iter()
            .filter(|(_, has)| *has)
            .map(|(part, _)| *part)
            .collect();
        match left.is_empty() {
            true => format!("The infection is that of {name}."),
            false => format!(
                "The infection is that of {name}, without its {}.",
                listed(left, "and")
            ),
        }
    }

    /// Its fields in RON, with the transmission multiplied by `factor`.
    pub fn fields(&self, factor: f64) -> Result<String, Error> {
        match self {
            Self::Illustrative { cycle } => Ok(format!(
                "    // Illustrative: invented, with no deaths, and to be replaced by your own infection.\n    \
                 disease: (transmission: {}, recovery: {}),\n",
                exact(round_to(factor * round_to(20.0 / cycle, 2), 7)),
                exact(round_to(0.1 / cycle, 2))
            )),
            Self::Borrowed { scenario, .. } => {
                let fields = write::infection(&scaled(scenario, factor)?.setup);
                let lines = fields
                    .iter()
                    .map(|field| format!("    {},\n", field.replace('\n', "\n    ")));
                Ok(lines.collect::<Vec<_>>().concat())
            }
        }
    }
}

/// Whether `path` is in one of the fields that are taken from the other scenario.
fn is_borrowed(path: &str) -> bool {
    let field = path.split('.').next().unwrap_or_default();
    ["constants", "disease", "transitions"].contains(&field)
}

/// The scenario with each group's transmission multiplied by `factor`, keeping its formulas.
fn scaled(scenario: &Scenario, factor: f64) -> Result<Scenario, Error> {
    let mut scaled = scenario.clone();
    let Some(parameter) = Parameter::at("disease.transmission.*").filter(|_| factor != 1.0) else {
        return Ok(scaled);
    };
    let setup = &scenario.setup;
    let setting = |index: usize| {
        let formula = format!(
            "{} * ({})",
            exact(round_to(factor, 7)),
            setup.written(parameter, index).trim_matches('"')
        );
        (
            parameter.path_of(scenario.layout(), index),
            Node {
                at: 0,
                value: Value::Text(formula),
            },
        )
    };
    scaled.set_all((0..scenario.layout().groups.len()).map(setting))?;
    Ok(scaled)
}

/// The factor on the transmission at which `level_at` gives the prevalence `wanted`. The level is 0
/// up to a threshold and then rises, so a bracket is found first, and then narrowed by the Illinois
/// form of regula falsi.
pub fn solve(wanted: f64, level_at: impl Fn(f64) -> Result<f64, Error>) -> Result<f64, Error> {
    let miss = |log: f64| level_at(log.exp()).map(|level| (log, level - wanted));
    let mut newest = miss(0.0)?;
    let step = 4_f64.ln().copysign(-newest.1);
    let mut other = newest;
    for _ in 0..MOST_STEPS {
        if (newest.1 > 0.0) == (other.1 > 0.0) {
            (other, newest) = (newest, miss(newest.0 + step)?);
        }
    }
    if (newest.1 > 0.0) == (other.1 > 0.0) {
        let cause = format!(
            "no `disease.transmission` gives a prevalence of {}: the nearest is {}",
            percent(wanted),
            percent(wanted + newest.1)
        );
        return Err(Problem::new(
            cause,
            "check --duration and the infection's recovery, which limit how far it can spread",
        )
        .into());
    }
    for _ in 0..60 {
        if newest.1.abs() < 1e-4 * wanted {
            return Ok(newest.0.exp());
        }
        let next = miss((other.0 * newest.1 - newest.0 * other.1) / (newest.1 - other.1))?;
        other = if (next.1 > 0.0) == (newest.1 > 0.0) {
            (other.0, other.1 / 2.0)
        } else {
            newest
        };
        newest = next;
    }
    let cause = format!(
        "the search for a prevalence of {} did not converge",
        percent(wanted)
    );
    Err(Problem::new(
        cause,
        "leave out --prevalence, and use `pairlab fit` with a --target",
    )
    .into())
}
