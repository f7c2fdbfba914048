//! The options of `from-couples`: what a table of couples does not say.

use std::path::{Path, PathBuf};

use crate::scenario::formula::Formula;
use crate::scenario::{Node, Problem, Value};
use crate::tables::{CoupleColumns, TableFile};

#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub enum PreferenceForm {
    /// The table's odds ratios, kept as the groups change
    Odds,
    /// A weight φ for each two groups, as in the source papers
    Multiplicative,
    /// One number: the share ε of pairings reserved for like with like
    Preferred,
    /// One number: the weight d of like with like, as in the source papers
    Assortative,
}

/// What a table of couples does not say.
#[derive(Clone, Debug, clap::Args)]
pub struct SurveyOptions {
    /// The share of people who are single, or a table of shares or numbers by group
    #[arg(
        long,
        value_name = "SHARE|FILE",
        default_value = "0.3",
        allow_negative_numbers = true
    )]
    pub single: String,
    /// A pair's mean length, or a grid of them
    #[arg(
        long,
        value_name = "T|FILE",
        default_value = "2",
        allow_negative_numbers = true
    )]
    pub duration: String,
    /// The time unit of that length
    #[arg(long, default_value = "year")]
    pub unit: String,
    /// Scale the population to about this many people
    #[arg(long, value_name = "N", allow_negative_numbers = true)]
    pub people: Option<f64>,
    /// The number of couples surveyed, if the table holds percentages or weighted totals
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u64).range(1..))]
    pub couples: Option<u64>,
    #[command(flatten)]
    pub survey_columns: CoupleColumns,
    /// An endemic prevalence to solve the transmission for, or a table of levels to start from
    #[arg(long, value_name = "SHARE|FILE", allow_negative_numbers = true)]
    pub prevalence: Option<String>,
    /// Take the disease, transitions and constants of this scenario, with their uncertain ranges and
    /// its start and end times
    #[arg(long, value_name = "FILE.ron")]
    pub infection: Option<PathBuf>,
    /// The form of the preference
    #[arg(long, default_value = "odds")]
    pub form: PreferenceForm,
}

impl Default for SurveyOptions {
    fn default() -> Self {
        Self {
            single: "0.3".into(),
            duration: "2".into(),
            unit: "year".into(),
            people: None,
            prevalence: None,
            infection: None,
            couples: None,
            survey_columns: CoupleColumns::default(),
            form: PreferenceForm::Odds,
        }
    }
}

pub enum NumberOrTable {
    Number(f64),
    Table(TableFile),
}

pub fn number_or_table(flag: &str, text: &str) -> Result<NumberOrTable, Problem> {
    if TableFile::is_name(text) || Path::new(text).is_file() {
        return Ok(NumberOrTable::Table(TableFile::new(Path::new(""), text)));
    }
    let (digits, scale) = text
        .strip_suffix('%')
        .map_or((text, 1.0), |digits| (digits, 0.01));
    let number = match Node::parse_value(digits)?.value {
        Value::Number(number) => number,
        Value::Text(formula) => Formula::parse(&formula, 0, &[])?.value(&[]),
        _ => {
            return Err(Problem::new(
                format!("{flag} `{text}` is neither a number nor a table"),
                "give a number, or a file such as singles.csv",
            ));
        }
    };
    Ok(NumberOrTable::Number(number * scale))
}
