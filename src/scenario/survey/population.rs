//! The people of a table of couples: its pairs, how long they last, and the singles beside them.

use super::options::{NumberOrTable, SurveyOptions, number_or_table};
use crate::model::MAX_POPULATION;
use crate::scenario::{Problem, ValueRange, group_table};
use crate::tables::{CoupleUnits, CouplesTable, Reading};
use crate::text::exact;

/// The most of the couples that all the empty cells of a table are given.
const EMPTY_SHARE: f64 = 0.002;

/// The population of a table of couples. Grids have a row for each male group. Lists by group have the males first.
pub struct Survey {
    pub labels: [Vec<String>; 2],
    /// As counted.
    pub couples: Vec<f64>,
    pub units: CoupleUnits,
    /// The size of a simple random sample that would say as much, if that is known.
    pub sample_size: Option<f64>,
    pub durations: Vec<f64>,
    /// In the scenario. They may be fractions, so that equal shares stay exactly equal.
    pub singles: Vec<f64>,
    /// The scenario's couples for each one counted.
    pub scale: f64,
}

impl Survey {
    /// Adds to `readings` any further tables that the options name.
    pub fn new(
        table: &CouplesTable,
        options: &SurveyOptions,
        readings: &mut Vec<Reading>,
    ) -> Result<Self, Problem> {
        let mut survey = Self {
            labels: table.labels.clone(),
            couples: table.counts.clone(),
            units: table.units,
            sample_size: match (options.couples, table.units) {
                (Some(surveyed), _) => Some(surveyed as f64),
                (None, CoupleUnits::Counts) => Some(table.counts.iter().sum()),
                (None, CoupleUnits::Survey { effective, .. }) => Some(effective),
                (None, CoupleUnits::Shares | CoupleUnits::Weighted) => None,
            },
            durations: durations(table, options, readings)?,
            singles: Vec::new(),
            scale: 1.0,
        };
        let paired = survey.margins(&survey.couples);
        if let Some(group) = paired.iter().position(|&people| people == 0.0) {
            let cause = format!("`{}` is in no couple", survey.name(group));
            return Err(Problem::new(
                cause,
                "take it out of the table, or merge it with another group",
            ));
        }
        let singles = singles(table, &paired, options, readings)?;
        if let Some(group) = singles.iter().position(|&singles| singles <= 0.0) {
            let cause = format!(
                "`{}` has no singles, so no pair of theirs could form",
                survey.name(group)
            );
            return Err(Problem::new(cause, "give it at least one"));
        }
        let counted = paired.iter().chain(&singles).sum::<f64>();
        let people = options.people.unwrap_or(counted * survey.usual_scale());
        if !(2.0 * singles.len() as f64..=MAX_POPULATION).contains(&people) {
            let cause = format!(
                "{} people cannot fill these {} groups",
                exact(people),
                singles.len()
            );
            return Err(Problem::new(
                cause,
                "give --people from two for each group to 1e12",
            ));
        }
        survey.scale = people / counted;
        survey.singles = singles
            .iter()
            .map(|singles| singles * survey.scale)
            .collect();
        Ok(survey)
    }

    /// The scenario's people in each group.
    pub fn sizes(&self) -> Vec<f64> {
        let paired = self.margins(&self.couples);
        paired
            .iter()
            .zip(&self.singles)
            .map(|(paired, singles)| self.scale * paired + singles)
            .collect()
    }

    pub fn people(&self) -> f64 {
        self.sizes().iter().sum()
    }

    /// The mean time from one partner to the next.
    pub fn cycle(&self) -> f64 {
        self.people() / self.margins(&self.flows(0.0)).iter().sum::<f64>()
    }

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

    pub fn height(&self) -> usize {
        self.labels[0].len()
    }

    pub fn width(&self) -> usize {
        self.labels[1].len()
    }

    pub fn name(&self, group: usize) -> String {
        match group.checked_sub(self.height()) {
            None => format!("m {}", self.labels[0][group]),
            Some(column) => format!("f {}", self.labels[1][column]),
        }
    }

    /// The two groups of a cell of a grid.
    pub fn groups(&self, cell: usize) -> [usize; 2] {
        [cell / self.width(), self.height() + cell % self.width()]
    }

    /// A grid's sums, by group.
    pub fn margins(&self, grid: &[f64]) -> Vec<f64> {
        let mut margins = vec![0.0; self.height() + self.width()];
        for (cell, value) in grid.iter().enumerate() {
            for group in self.groups(cell) {
                margins[group] += value;
            }
        }
        margins
    }

    /// The couples that an empty cell counts as, where it cannot be 0.
    pub fn filling(&self) -> f64 {
        let total: f64 = self.couples.iter().sum();
        let filled = || self.couples.iter().copied().filter(|&it| it > 0.0);
        let empty = self.couples.len() - filled().count();
        (filled().fold(total, f64::min) / 2.0).min(EMPTY_SHARE * total / empty.max(1) as f64)
    }

    /// F, if an empty cell counts as `least` couples.
    pub fn flows(&self, least: f64) -> Vec<f64> {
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
    pub fn factors(&self, flows: &[f64]) -> Vec<f64> {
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

fn durations(
    table: &CouplesTable,
    options: &SurveyOptions,
    readings: &mut Vec<Reading>,
) -> Result<Vec<f64>, Problem> {
    match number_or_table("--duration", &options.duration)? {
        NumberOrTable::Number(duration)
            if ValueRange::Duration.fault(duration).is_none() && duration >= 1e-9 =>
        {
            Ok(vec![duration; table.counts.len()])
        }
        NumberOrTable::Number(duration) => Err(Problem::new(
            format!("a pair cannot last {}", exact(duration)),
            "give --duration from 1e-9 to 1e9",
        )),
        NumberOrTable::Table(file) => {
            let (durations, reading) = table.grid(&file, "duration", ValueRange::Duration)?;
            readings.push(reading);
            Ok(durations)
        }
    }
}

/// The singles of each group, in the table's own units.
fn singles(
    table: &CouplesTable,
    paired: &[f64],
    options: &SurveyOptions,
    readings: &mut Vec<Reading>,
) -> Result<Vec<f64>, Problem> {
    let shares = match number_or_table("--single", &options.single)? {
        NumberOrTable::Number(share) if share > 0.0 && share < 1.0 => vec![share; paired.len()],
        NumberOrTable::Number(share) => {
            let cause = format!("a share of {} cannot be single", exact(share));
            return Err(Problem::new(
                cause,
                "give --single between 0 and 1, such as 0.3",
            ));
        }
        NumberOrTable::Table(file) => match table.shares(&file, "the share who are single") {
            Ok((shares, reading)) => {
                readings.push(reading);
                shares
            }
            Err(as_shares) => {
                let counts = table.by_group(&file, &group_table::number_fields());
                let is_counts = as_shares.cause.contains("is not a share")
                    || as_shares.cause.contains("one share for each");
                return counts.map_err(|as_counts| if is_counts { as_counts } else { as_shares });
            }
        },
    };
    Ok(paired
        .iter()
        .zip(shares)
        .map(|(people, share)| people * share / (1.0 - share))
        .collect())
}
