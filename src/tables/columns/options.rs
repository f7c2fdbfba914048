//! How to read a table of data. The command line, a scenario's `data` and the workbench's `:data`
//! all take these options, and a hint spells them as the user's own place needs them.

use clap::ValueEnum;

use super::calendar::{DayOrder, PeriodEdge, WeekSystem, month_named};
use crate::input::Problem;
use crate::tables::cells::words::{fold, words};
use crate::text::shell_word;

/// Where the options were typed.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum OptionSyntax {
    #[default]
    Flags,
    Scenario,
    Workbench,
}

#[derive(Clone, Debug, Default, clap::Args)]
pub struct DataOptions {
    /// The heading of the data's times [default: the one column that can be]
    #[arg(long, value_name = "HEADING", requires = "data")]
    pub time: Option<String>,
    /// The year or date at which the run starts, if `time.start` is not a calendar year
    #[arg(
        long,
        value_name = "YEAR|DATE",
        requires = "data",
        allow_negative_numbers = true
    )]
    pub origin: Option<String>,
    /// What a column measures; repeatable. For a running total, new: or total: before its name says
    /// whether the counts are for each period
    #[arg(long = "column", value_name = "HEADING=OBSERVABLE", requires = "data", value_parser = column_mapping)]
    pub columns: Vec<[String; 2]>,
    /// Whether a count starts or ends at its date or number [default: as the heading says, or end]
    #[arg(long, requires = "data")]
    pub periods: Option<PeriodEdge>,
    /// How weeks are numbered [default: as the heading says, or iso]
    #[arg(long, requires = "data")]
    pub weeks: Option<WeekSystem>,
    /// The month in which financial years start
    #[arg(long, value_name = "MONTH", requires = "data", value_parser = month)]
    pub year_starts: Option<i64>,
    /// The order of a date such as 03/04/2020, if no other date shows it
    #[arg(long, requires = "data")]
    pub dates: Option<DayOrder>,
    #[arg(skip)]
    pub syntax: OptionSyntax,
}

fn column_mapping(text: &str) -> Result<[String; 2], String> {
    let parts = text
        .rsplit_once('=')
        .ok_or("write HEADING=OBSERVABLE, as in in_bed=stage.ill")?;
    Ok(<[&str; 2]>::from(parts).map(|part| part.trim().into()))
}

fn month(text: &str) -> Result<i64, String> {
    let number = text.parse().ok().filter(|number| (1..=12).contains(number));
    let month = number.or_else(|| month_named(&fold(text)));
    month.ok_or_else(|| "write a month's name or number, such as april or 4".into())
}

fn choice<T: ValueEnum>(text: &str) -> Result<T, String> {
    T::from_str(text, true).map_err(|_| {
        let values = T::value_variants().iter().filter_map(T::to_possible_value);
        let names: Vec<String> = values.map(|value| value.get_name().into()).collect();
        format!("write {}", names.join(" or "))
    })
}

impl DataOptions {
    /// The options other than columns, by their names in a scenario.
    pub const NAMES: [&str; 6] = ["time", "origin", "periods", "weeks", "year_starts", "dates"];

    /// Sets the option of this name. Any other name is a heading, and `value` what it measures.
    pub fn set(&mut self, name: &str, value: &str) -> Result<(), Problem> {
        let wrong = |fix| Problem::new(format!("`{name}` cannot be `{value}`"), fix);
        match name.replace('-', "_").as_str() {
            "time" => self.time = Some(value.into()),
            "origin" => self.origin = Some(value.into()),
            "periods" => self.periods = Some(choice(value).map_err(wrong)?),
            "weeks" => self.weeks = Some(choice(value).map_err(wrong)?),
            "year_starts" => self.year_starts = Some(month(value).map_err(wrong)?),
            "dates" => self.dates = Some(choice(value).map_err(wrong)?),
            _ => self
                .columns
                .push([name, value].map(|part| part.trim().into())),
        }
        Ok(())
    }

    /// What the user said that the column with this heading measures. If they said so twice, the
    /// later counts.
    pub fn mapping_of(&self, heading: &str) -> Option<&str> {
        let mut columns = self.columns.iter();
        columns
            .rfind(|[given, _]| names_heading(given, heading))
            .map(|[_, name]| name.as_str())
    }

    /// One setting, ready to be pasted. `name` is that of its flag.
    pub fn spell(&self, name: &str, value: &str) -> String {
        match self.syntax {
            OptionSyntax::Flags => format!("--{name} {}", shell_word(value)),
            OptionSyntax::Scenario => format!("{}: {value:?}", name.replace('-', "_")),
            OptionSyntax::Workbench if name == "time" => format!("time={}", one_word(value)),
            OptionSyntax::Workbench => format!("{name}={}", value.replace(' ', "T")),
        }
    }

    /// The setting that maps a column, ready to be pasted.
    pub fn spell_column(&self, heading: &str, observable: &str) -> String {
        match self.syntax {
            OptionSyntax::Flags => self.spell("column", &format!("{heading}={observable}")),
            OptionSyntax::Scenario => format!("columns: {{{heading:?}: {observable:?}}}"),
            OptionSyntax::Workbench => format!("{}={observable}", one_word(heading)),
        }
    }

    /// The setting that makes a run go on to `end`, ready to be pasted.
    pub fn spell_end(&self, end: f64) -> String {
        match self.syntax {
            OptionSyntax::Flags => format!("--until {end}"),
            OptionSyntax::Scenario => format!("time: (end: {end})"),
            OptionSyntax::Workbench => format!("until={end}"),
        }
    }
}

/// Whether `given` names a heading. `new_cases` names `New cases`, as the workbench takes no spaces.
pub fn names_heading(given: &str, heading: &str) -> bool {
    let is_underscored =
        || given.contains('_') && heading.contains(' ') && words(given) == words(heading);
    fold(given) == fold(heading) || is_underscored()
}

fn one_word(heading: &str) -> String {
    if heading.contains(' ') {
        heading.replace(' ', "_")
    } else {
        heading.into()
    }
}
