//! From a surveyed table of couples to a scenario whose equilibrium is that table.
//!
//! With pairs P, singles T and dissolution σ, the flow of new pairs is F = σ P. Activity rates of
//! `F_i· / T_i` give both sides that demand, and the preference must then give
//! `1 + α_ij = F_ij F_·· / (F_i· F_·j)`.

mod summary;
mod text;

use std::path::Path;

use super::{Node, Problem, Value, ValueRange, group_table};
use crate::model::MAX_POPULATION;
use crate::tables::{CoupleColumns, CoupleUnits, CouplesTable, Reading, TableFile};
use crate::text::exact;

#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub enum PreferenceForm {
    /// The table's odds ratios, kept as the groups change
    Odds,
    /// The papers' φ
    Multiplicative,
    /// The one share ε that fits best
    Preferred,
    /// The one number d that fits best
    Assortative,
}

/// What a table of couples does not say.
#[derive(Clone, Debug, clap::Args)]
pub struct SurveyOptions {
    /// The share of people who are single, or a table of singles by group
    #[arg(
        long,
        value_name = "SHARE|FILE",
        default_value = "0.3",
        allow_negative_numbers = true
    )]
    single: String,
    /// A pair's mean length, or a grid of them
    #[arg(
        long,
        value_name = "T|FILE",
        default_value = "2",
        allow_negative_numbers = true
    )]
    duration: String,
    /// The time unit of that length
    #[arg(long, default_value = "year")]
    unit: String,
    /// Scale the population to about this many people
    #[arg(long, value_name = "N", allow_negative_numbers = true)]
    people: Option<f64>,
    /// The number of couples surveyed, if the table holds percentages or weighted totals
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u64).range(1..))]
    couples: Option<u64>,
    #[command(flatten)]
    survey_columns: CoupleColumns,
    /// The form of the preference
    #[arg(long, default_value = "odds")]
    form: PreferenceForm,
}

impl Default for SurveyOptions {
    fn default() -> Self {
        Self {
            single: "0.3".into(),
            duration: "2".into(),
            unit: "year".into(),
            people: None,
            couples: None,
            survey_columns: CoupleColumns::default(),
            form: PreferenceForm::Odds,
        }
    }
}

pub struct SurveyScenario {
    pub ron: String,
    /// The summaries, and what was assumed.
    pub notes: Vec<String>,
    pub readings: Vec<Reading>,
}

/// Grids have a row for each male group. Lists by group have the males first.
struct Survey {
    labels: [Vec<String>; 2],
    /// As counted.
    couples: Vec<f64>,
    units: CoupleUnits,
    /// The size of a simple random sample that would say as much, if that is known.
    sample_size: Option<f64>,
    durations: Vec<f64>,
    /// In the scenario, where they are whole people.
    singles: Vec<f64>,
    /// The scenario's couples for each one counted.
    scale: f64,
}

pub fn from_couples(table: &Path, assumptions: &SurveyOptions) -> Result<SurveyScenario, Problem> {
    let couples = CouplesTable::read(
        &TableFile::new(Path::new(""), &table.to_string_lossy()),
        &assumptions.survey_columns,
    )?;
    let mut readings = vec![couples.reading.clone()];
    let durations = match number_or_table("--duration", &assumptions.duration)? {
        NumberOrTable::Number(duration)
            if ValueRange::Duration.fault(duration).is_none() && duration >= 1e-9 =>
        {
            vec![duration; couples.counts.len()]
        }
        NumberOrTable::Number(duration) => {
            return Err(Problem::new(
                format!("a pair cannot last {}", exact(duration)),
                "give --duration from 1e-9 to 1e9",
            ));
        }
        NumberOrTable::Table(file) => {
            let (durations, reading) = couples.grid(&file, "duration", ValueRange::Duration)?;
            readings.push(reading);
            durations
        }
    };
    let mut survey = Survey {
        labels: couples.labels.clone(),
        couples: couples.counts.clone(),
        units: couples.units,
        sample_size: match (assumptions.couples, couples.units) {
            (Some(surveyed), _) => Some(surveyed as f64),
            (None, CoupleUnits::Counts) => Some(couples.counts.iter().sum()),
            (None, CoupleUnits::Survey { effective, .. }) => Some(effective),
            (None, CoupleUnits::Shares | CoupleUnits::Weighted) => None,
        },
        durations,
        singles: Vec::new(),
        scale: 1.0,
    };
    let paired = survey.margins(&survey.couples);
    if let Some(group) = paired.iter().position(|&people| people == 0.0) {
        return Err(Problem::new(
            format!("`{}` is in no couple", survey.name(group)),
            "take it out of the table, or merge it with another group",
        ));
    }
    let singles = match number_or_table("--single", &assumptions.single)? {
        NumberOrTable::Number(share) if share > 0.0 && share < 1.0 => paired
            .iter()
            .map(|people| people * share / (1.0 - share))
            .collect(),
        NumberOrTable::Number(share) => {
            return Err(Problem::new(
                format!("a share of {} cannot be single", exact(share)),
                "give --single between 0 and 1, such as 0.3",
            ));
        }
        NumberOrTable::Table(file) => couples.by_group(&file, &group_table::number_fields())?,
    };
    if let Some(group) = singles.iter().position(|&singles| singles <= 0.0) {
        return Err(Problem::new(
            format!(
                "`{}` has no singles, so no pair of theirs could form",
                survey.name(group)
            ),
            "give it at least one",
        ));
    }
    let counted = paired.iter().chain(&singles).sum::<f64>();
    let people = assumptions.people.unwrap_or(counted * survey.usual_scale());
    if !(2.0 * singles.len() as f64..=MAX_POPULATION).contains(&people) {
        return Err(Problem::new(
            format!(
                "{} people cannot fill these {} groups",
                exact(people),
                singles.len()
            ),
            "give --people from two for each group to 1e12",
        ));
    }
    survey.scale = people / counted;
    survey.singles = singles
        .iter()
        .map(|singles| (singles * survey.scale).round().max(1.0))
        .collect();
    let summary = summary::MixingSummary::of(&survey);
    let mut notes = summary.sentences(&survey);
    let preference = text::preference(&survey, &summary, assumptions.form, &mut notes)?;
    notes.push(format!(
        "Assumed: --single {}, --duration {} ({}s). The infection is illustrative.",
        assumptions.single, assumptions.duration, assumptions.unit
    ));
    Ok(SurveyScenario {
        ron: text::scenario(&survey, table, &assumptions.unit, &preference, &notes),
        notes,
        readings,
    })
}

enum NumberOrTable {
    Number(f64),
    Table(TableFile),
}

fn number_or_table(flag: &str, text: &str) -> Result<NumberOrTable, Problem> {
    if TableFile::is_name(text) || Path::new(text).is_file() {
        return Ok(NumberOrTable::Table(TableFile::new(Path::new(""), text)));
    }
    let (digits, scale) = text
        .strip_suffix('%')
        .map_or((text, 1.0), |digits| (digits, 0.01));
    let number = match Node::parse_value(digits)?.value {
        Value::Number(number) => number,
        Value::Text(formula) => super::formula::Formula::parse(&formula, 0, &[])?.value(&[]),
        _ => {
            return Err(Problem::new(
                format!("{flag} `{text}` is neither a number nor a table"),
                "give a number, or a file such as singles.csv",
            ));
        }
    };
    Ok(NumberOrTable::Number(number * scale))
}

impl Survey {
    /// The scenario's couples for each unit of the table, unless `--people` says otherwise. Numbers that
    /// are not counts are scaled up until rounding to whole couples hardly changes them.
    fn usual_scale(&self) -> f64 {
        let total: f64 = self.couples.iter().sum();
        let enough = (50.0 * self.couples.len() as f64).max(5000.0);
        match self.units {
            CoupleUnits::Counts => 1.0,
            CoupleUnits::Shares => enough / total,
            CoupleUnits::Weighted => (enough / total).max(1.0),
            CoupleUnits::Survey { surveyed, .. } => enough.max(surveyed) / total,
        }
    }

    fn height(&self) -> usize {
        self.labels[0].len()
    }

    fn width(&self) -> usize {
        self.labels[1].len()
    }

    fn name(&self, group: usize) -> String {
        match group.checked_sub(self.height()) {
            None => format!("m {}", self.labels[0][group]),
            Some(column) => format!("f {}", self.labels[1][column]),
        }
    }

    /// The two groups of a cell of a grid.
    fn groups(&self, cell: usize) -> [usize; 2] {
        [cell / self.width(), self.height() + cell % self.width()]
    }

    /// A grid's sums, by group.
    fn margins(&self, grid: &[f64]) -> Vec<f64> {
        let mut margins = vec![0.0; self.height() + self.width()];
        for (cell, value) in grid.iter().enumerate() {
            for group in self.groups(cell) {
                margins[group] += value;
            }
        }
        margins
    }

    /// F, if an empty cell counts as `least` couples.
    fn flows(&self, least: f64) -> Vec<f64> {
        let couples = self
            .couples
            .iter()
            .map(|&couples| if couples > 0.0 { couples } else { least });
        couples
            .zip(&self.durations)
            .map(|(couples, duration)| self.scale * couples / duration)
            .collect()
    }

    /// 1 + α of these flows.
    fn factors(&self, flows: &[f64]) -> Vec<f64> {
        let margins = self.margins(flows);
        let total: f64 = flows.iter().sum();
        let factor = |(cell, flow): (usize, &f64)| {
            flow * total
                / self
                    .groups(cell)
                    .map(|group| margins[group])
                    .iter()
                    .product::<f64>()
        };
        flows.iter().enumerate().map(factor).collect()
    }
}
