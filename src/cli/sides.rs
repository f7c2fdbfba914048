//! Side B of a comparison, as the command line asks for it.

use std::path::PathBuf;

use clap::Args;

use super::common::{ScenarioChanges, setting};
use super::job::Job;
use crate::analysis::{ComparedSide, SideChange, SideNames};
use crate::scenario::{Error, Problem, Scenario, Value};
use crate::text::exact;

#[derive(Args)]
pub struct SideArguments {
    /// The scenario B [default: A, changed by --set-b and --scale-b, or else put under random mixing]
    pub b: Option<PathBuf>,
    /// Set a parameter in B only; repeatable
    #[arg(long, value_name = "PATH=VALUE")]
    pub set_b: Vec<String>,
    /// Multiply a parameter in B only, which keeps any uncertainty in it; repeatable
    #[arg(long, value_name = "PATH=FACTOR")]
    pub scale_b: Vec<String>,
}

/// The second side of a comparison.
pub struct SideB {
    pub side: ComparedSide,
    /// The side at its own values.
    pub plain: Scenario,
    /// A name that says how it differs from side A.
    pub name: String,
    pub naming: SideNames,
}

fn scaling(text: &str) -> Result<(String, f64), Error> {
    let (path, node) = setting(text)?;
    if let Value::Number(factor) = node.value
        && factor.is_finite()
    {
        return Ok((path, factor));
    }
    let fix = "write PATH=FACTOR, as in disease.recovery=1.5";
    Err(Problem::new(format!("`{text}` gives no factor"), fix).into())
}

impl SideArguments {
    /// Whether B is to be A under random mixing.
    pub fn is_random_mixing(&self) -> bool {
        self.b.is_none() && self.set_b.is_empty() && self.scale_b.is_empty()
    }

    /// Side B, for a `job` whose scenario is called `a_name`. A scenario B also gets `changes`.
    pub fn side_b(
        &self,
        job: &Job<'_>,
        a_name: &str,
        changes: &ScenarioChanges,
    ) -> Result<SideB, Error> {
        let a = job.scenario();
        if self.is_random_mixing() {
            let side = ComparedSide::under_random_mixing(a);
            return Ok(SideB {
                plain: side.plain()?,
                side,
                name: "A under random mixing".into(),
                naming: SideNames::of_preference(a, true),
            });
        }
        let mut side = ComparedSide::of(a);
        if let Some(source) = &self.b {
            let readings;
            (side.scenario, readings) = changes.load_with_tables(source)?;
            side.scenario.adopt_uncertainty_of(a);
            job.outputs.protect(source)?;
            job.take_tables(&readings)?;
        }
        let settings = self.set_b.iter().map(|text| setting(text));
        let settings = settings.collect::<Result<Vec<_>, _>>()?;
        job.take_tables(&side.scenario.set_all_with_tables(settings)?)?;
        side.scenario = side.scenario.tracking(job.observed(&[]));
        job.warn_of_overrides(&side.scenario, &[&self.set_b[..], &self.scale_b].concat());
        let mut in_words = self.set_b.clone();
        for text in &self.scale_b {
            let (path, factor) = scaling(text)?;
            in_words.push(format!("{path} × {}", exact(factor)));
            side.changes.push(SideChange::Scale { path, factor });
        }
        let plain = side.plain()?;
        if plain.setup.end != a.setup.end {
            let cause = format!(
                "A ends at {} and B at {}, so their outcomes are not alike",
                exact(a.setup.end),
                exact(plain.setup.end)
            );
            return Err(Problem::new(cause, "give both one end with --until").into());
        }
        let (name, naming) = self.names(a_name, &in_words.join(", "));
        Ok(SideB {
            side,
            plain,
            name,
            naming,
        })
    }

    /// The name of side B, and those of both sides in a sentence. `changes` are B's own, in words.
    fn names(&self, a_name: &str, changes: &str) -> (String, SideNames) {
        let against_a = |subject: String, reference: String| SideNames {
            subject,
            reference,
            subject_is_a: false,
        };
        let Some(source) = &self.b else {
            let naming = against_a(format!("setting {changes}"), format!("{a_name} as it is"));
            return (format!("A with {changes}"), naming);
        };
        let with = if changes.is_empty() { "" } else { " with " };
        let name = format!("{}{with}{changes}", source.display());
        let naming = against_a(format!("the scenario {name}"), a_name.into());
        (name, naming)
    }
}
