//! From a surveyed table of couples to a scenario whose equilibrium is that table.
//!
//! With pairs P, singles T and dissolution σ, the flow of new pairs is F = σ P. Activity rates of
//! `F_i· / T_i` give both sides that demand, and the preference must then give
//! `1 + α_ij = F_ij F_·· / (F_i· F_·j)`.

mod infection;
mod options;
mod population;
mod sampling;
mod summary;
mod text;

use std::path::Path;

pub use self::infection::EndemicLevel;
use self::infection::Infection;
pub use self::options::SurveyOptions;
use self::options::{NumberOrTable, number_or_table};
use self::population::Survey;
use self::summary::MixingSummary;
use self::text::{FirstCases, ScenarioParts};
use super::{Error, Problem, Scenario};
use crate::tables::{CouplesTable, Reading, TableFile};
use crate::text::{exact, percent};

pub struct SurveyScenario {
    pub ron: String,
    /// The summaries, and what was assumed.
    pub notes: Vec<String>,
    pub readings: Vec<Reading>,
}

/// `endemic_level` is needed only to solve for a `--prevalence`.
pub fn from_couples(
    path: &Path,
    options: &SurveyOptions,
    endemic_level: Option<EndemicLevel<'_>>,
) -> Result<SurveyScenario, Error> {
    let file = TableFile::new(Path::new(""), &path.to_string_lossy());
    let table = CouplesTable::read(&file, &options.survey_columns)?;
    let mut readings = vec![table.reading.clone()];
    let survey = Survey::new(&table, options, &mut readings)?;
    let summary = MixingSummary::of(&survey);
    let mut notes = summary.sentences(&survey);
    let preference = text::preference(&survey, &summary, options.form, &mut notes)?;
    let infection = match &options.infection {
        Some(path) => Infection::borrow(path, &options.unit)?,
        None => Infection::Illustrative {
            cycle: survey.cycle(),
        },
    };
    let write = |first_cases: &FirstCases, factor: f64, notes: &[String], ranges: &str| {
        let parts = ScenarioParts {
            table: path,
            unit: &options.unit,
            span: infection.span(),
            preference: &preference,
            first_cases,
            infection: &infection.fields(factor)?,
            ranges,
            notes,
        };
        Ok::<_, Error>(text::scenario(&survey, &parts))
    };
    if let Infection::Borrowed { name, .. } = &infection
        && let Err(error) =
            Scenario::from_ron(&write(&FirstCases::Even, 1.0, &[], &infection.ranges())?)
    {
        let cause = format!(
            "the infection of {name} does not fit these groups: {}",
            error.brief()
        );
        return Err(Problem::new(
            cause,
            "give its rates for everyone or by sex, or use the same names for the groups",
        )
        .into());
    }
    let (first_cases, level) = first_cases(&table, &survey, options, &mut readings)?;
    let mut factor = 1.0;
    if let Some((level, endemic_level)) = level.zip(endemic_level) {
        let level_at = |factor| {
            Ok(endemic_level(&Scenario::from_ron(&write(
                &FirstCases::Endemic,
                factor,
                &[],
                "",
            )?)?)?)
        };
        factor = infection::solve(level, level_at)?;
        notes.push(format!(
            "The transmission is solved for an endemic prevalence of {}.",
            percent(level)
        ));
    }
    notes.push(format!(
        "Assumed: --single {}, --duration {} ({}s). {}",
        options.single,
        options.duration,
        options.unit,
        infection.note()
    ));
    let ranges = infection.ranges() + &sampling::ranges(&survey, &summary, options.form);
    Ok(SurveyScenario {
        ron: write(&first_cases, factor, &notes, &ranges)?,
        notes,
        readings,
    })
}

/// Who is infected at the start, and any endemic prevalence to solve the transmission for.
fn first_cases(
    table: &CouplesTable,
    survey: &Survey,
    options: &SurveyOptions,
    readings: &mut Vec<Reading>,
) -> Result<(FirstCases, Option<f64>), Problem> {
    let Some(prevalence) = &options.prevalence else {
        return Ok((FirstCases::Even, None));
    };
    match number_or_table("--prevalence", prevalence)? {
        NumberOrTable::Number(share) if share > 0.0 && share < 1.0 => {
            Ok((FirstCases::Endemic, Some(share)))
        }
        NumberOrTable::Number(share) => Err(Problem::new(
            format!("a prevalence cannot be {}", exact(share)),
            "give --prevalence between 0 and 1, such as 3%",
        )),
        NumberOrTable::Table(file) => {
            let (shares, reading) = table.shares(&file, "the prevalence")?;
            readings.push(reading);
            let infected: f64 = shares
                .iter()
                .zip(survey.sizes())
                .map(|(share, size)| share * size)
                .sum();
            // An invented transmission would soon carry the infection far from these levels.
            let level =
                (options.infection.is_none() && infected > 0.0).then(|| infected / survey.people());
            Ok((FirstCases::ByGroup(shares), level))
        }
    }
}
