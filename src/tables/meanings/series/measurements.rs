//! The values of one series in its observable's own terms, each with its uncertainty.

use statrs::distribution::{ContinuousCDF, Normal};

use super::columns::{Detail, SeriesColumn};
use crate::model::{Observable, Sex};
use crate::tables::cells::spelling::snapped;
use crate::tables::cells::words::mentions;
use crate::tables::cells::{CellAddress, CellFault};
use crate::tables::columns::{Column, HeadedRows, PrintedValue, Scale, ValueColumn};
use crate::tables::observation::{DataContext, Observation};
use crate::text::{count, exact, listed};

/// One row's datum, before it has its times.
#[derive(Clone)]
pub struct Measurement {
    /// Its index in the series' rows.
    pub index: usize,
    pub spot: CellAddress,
    pub datum: Observation,
    /// The value as it is said back, such as `1,873` or `0.25%`.
    pub printed: String,
}

pub struct Measurements {
    pub rows: Vec<Measurement>,
    /// What was made of the scale, the marks and the columns beside it, each as a phrase.
    pub remarks: Vec<String>,
    pub warnings: Vec<String>,
}

/// A column beside the values, with one cell for each of their rows.
struct DetailColumn<'a> {
    column: Column<'a>,
    cells: Vec<PrintedValue>,
}

/// Reads one series.
pub struct SeriesReader<'a> {
    pub body: &'a HeadedRows<'a>,
    pub series: &'a SeriesColumn<'a>,
    pub observable: &'a Observable,
    pub context: &'a DataContext<'a>,
}

impl<'a> SeriesReader<'a> {
    fn spots(&self, column: Column<'_>) -> Vec<CellAddress> {
        let spot = |&row: &usize| CellAddress::new(self.body.rows[row], column.index);
        self.series.rows.iter().map(spot).collect()
    }

    fn detail(
        &self,
        detail: Detail,
        are_counts: bool,
    ) -> Result<Option<DetailColumn<'a>>, CellFault> {
        let Some(column) = self.series.detail(detail) else {
            return Ok(None);
        };
        let cells =
            ValueColumn::read(self.body.sheet, &self.spots(column), None, are_counts)?.cells;
        Ok(Some(DetailColumn { column, cells }))
    }

    pub fn read(&self) -> Result<Measurements, CellFault> {
        let is_share = self.observable.is_share();
        let spots = self.spots(self.series.values);
        let values = ValueColumn::read(self.body.sheet, &spots, self.series.scale, !is_share)?;
        let mut found = Measurements {
            rows: Vec::new(),
            remarks: Vec::new(),
            warnings: Vec::new(),
        };
        // Tests beside a count of cases say nothing of it; but `positive` is no count of the infected.
        let wants_tested = is_share || mentions(self.series.label, "positive positives value");
        let tested = self.detail(Detail::Tested, true)?.filter(|_| wants_tested);
        let are_counts = !is_share && values.scale.is_none();
        let [sd, low, high, interval] = [Detail::Sd, Detail::Low, Detail::High, Detail::Interval]
            .map(|detail| self.detail(detail, are_counts));
        let uncertainty = Uncertainty {
            sd: sd?,
            ends: [low?, high?],
            interval: interval?,
        };
        let factor = self.factor(&values, &mut found);
        let are_shares =
            tested.is_some() && self.are_shares_of_tested(&values, &spots, &mut found)?;
        let is_whole = (!is_share || tested.is_some() && !are_shares)
            && factor == 1.0
            && values.numbers().all(|it| it.fract() == 0.0);
        for (index, (&cell, &spot)) in values.cells.iter().zip(&spots).enumerate() {
            let (value, at_most) = match cell {
                PrintedValue::Missing | PrintedValue::Withheld => continue,
                PrintedValue::Number(value, _) => (value, None),
                PrintedValue::Below(limit) if is_whole => (0.0, Some(limit.ceil() - 1.0)),
                PrintedValue::Below(limit) => (0.0, Some(limit)),
                PrintedValue::Range([least, most]) => (least, Some(most)),
            };
            let tested = tested
                .as_ref()
                .and_then(|column| column.cells[index].number());
            if tested == Some(0.0) && value == 0.0 {
                continue;
            }
            let scaled =
                |value: f64| snapped(value * factor * tested.filter(|_| are_shares).unwrap_or(1.0));
            let datum = Observation {
                at_most: at_most.map(scaled),
                tested,
                sd: uncertainty.sd_at(index, cell, spot)?.map(|sd| sd * factor),
                ..Observation::new(0.0, &self.observable.name, scaled(value))
            };
            let printed = printed(cell, values.scale, tested.filter(|_| !are_shares));
            found.rows.push(Measurement {
                index,
                spot,
                datum,
                printed,
            });
        }
        found
            .remarks
            .extend(tested.map(|it| format!("the number tested is in {}", it.column.name())));
        found.remarks.extend(uncertainty.in_words());
        self.note_marks(&values, &spots, &mut found);
        Ok(found)
    }

    /// What each value is multiplied by. A rate of a count becomes a count among the scenario's people.
    fn factor(&self, values: &ValueColumn, found: &mut Measurements) -> f64 {
        let Some(scale) = values.scale else {
            return 1.0;
        };
        if self.observable.is_share() || scale == Scale::Thousands {
            return scale.factor();
        }
        let people = self.people();
        found.remarks.push(format!(
            "each is made a count among the scenario's {} people at the start",
            count(people)
        ));
        scale.factor() * people
    }

    /// The people at the start in the group or sex that the observable names, or else all of them.
    fn people(&self) -> f64 {
        let DataContext { layout, sizes, .. } = self.context;
        let names = |suffix: &str| {
            self.observable
                .name
                .strip_suffix(suffix)
                .is_some_and(|it| it.ends_with('.'))
        };
        if let Some(group) = layout.groups.iter().position(|group| names(&group.name)) {
            return sizes[group];
        }
        let sex = [("male", Sex::Male), ("female", Sex::Female)]
            .into_iter()
            .find(|(name, _)| names(name));
        let counted = layout
            .groups
            .iter()
            .zip(sizes)
            .filter(|(group, _)| sex.is_none_or(|(_, sex)| group.sex == sex));
        counted.map(|(_, size)| size).sum()
    }

    /// Whether the values beside the number tested are all shares, and not all counts.
    fn are_shares_of_tested(
        &self,
        values: &ValueColumn,
        spots: &[CellAddress],
        found: &mut Measurements,
    ) -> Result<bool, CellFault> {
        let label = self.series.label;
        let has_fractions = values.numbers().any(|value| value.fract() != 0.0);
        if values.scale.is_some() || !has_fractions {
            return Ok(values.scale.is_some());
        }
        let Some(above_one) = values
            .cells
            .iter()
            .position(|cell| cell.number().is_some_and(|it| it > 1.0))
        else {
            return Ok(true);
        };
        let fix = format!("if they are percentages, head the column `{label} (%)`");
        if values.numbers().any(|value| value > 0.0 && value < 1.0) {
            let cause = format!(
                "`{label}` has values both under and over 1, so they are neither all shares nor all counts"
            );
            return Err(spots[above_one].fault(cause, fix));
        }
        found.warnings.push(format!(
            "`{label}` has fractions, and was taken for weighted counts of positives; {fix}"
        ));
        Ok(false)
    }

    fn note_marks(&self, values: &ValueColumn, spots: &[CellAddress], found: &mut Measurements) {
        let label = self.series.label;
        let mut suppressed = found.rows.iter().filter(|row| row.datum.at_most.is_some());
        if let Some(first) = suppressed.next() {
            let (text, most) = (
                self.body.sheet.text(first.spot),
                first.datum.at_most.unwrap_or(0.0),
            );
            found.remarks.push(format!(
                "{} suppressed, with `{text}` as anything from {} to {}",
                1 + suppressed.count(),
                exact(first.datum.value),
                exact(most)
            ));
        }
        let cells =
            |wanted: PrintedValue| values.cells.iter().filter(|&&cell| cell == wanted).count();
        for (count, what) in [
            (cells(PrintedValue::Missing), "missing"),
            (values.footnotes, "with a footnote"),
        ] {
            found
                .remarks
                .extend((count > 0).then(|| format!("{count} {what}")));
        }
        if cells(PrintedValue::Withheld) > 0 {
            found.warnings.push(format!(
                "`{label}` has {} withheld, which were left out; if those are the small counts, that biases a fit, so write each as a range such as <5",
                cells(PrintedValue::Withheld)
            ));
        }
        let is_stored = spots
            .iter()
            .any(|&spot| self.body.sheet.cell(spot).stored.is_some());
        if is_stored
            && values.scale == Some(Scale::PERCENT)
            && values.numbers().all(|value| value <= 1.0)
        {
            found.warnings.push(format!(
                "`{label}` was read as percentages under 1%; if its cells are formatted as percentages, they hold shares, so take the % out of the heading"
            ));
        }
    }
}

fn printed(cell: PrintedValue, scale: Option<Scale>, tested: Option<f64>) -> String {
    let number = |value: f64| match value.fract() == 0.0 {
        // `count` separates the thousands only from 10,000 on.
        true if (1e3..1e4).contains(&value) => {
            format!("{},{:03}", (value / 1e3).floor(), value % 1e3)
        }
        true => count(value),
        false => exact(value),
    };
    let value = match cell {
        PrintedValue::Missing | PrintedValue::Withheld => String::new(),
        PrintedValue::Number(value, _) => number(value),
        PrintedValue::Below(limit) => format!("<{}", number(limit)),
        PrintedValue::Range([least, most]) => format!("{}-{}", number(least), number(most)),
    };
    let of_tested = tested.map(|tested| format!(" of {}", number(tested)));
    value + &scale.map(Scale::suffix).or(of_tested).unwrap_or_default()
}

/// The columns that say how uncertain a series is, on its own scale.
struct Uncertainty<'a> {
    sd: Option<DetailColumn<'a>>,
    ends: [Option<DetailColumn<'a>>; 2],
    interval: Option<DetailColumn<'a>>,
}

impl Uncertainty<'_> {
    /// The sd of the `value` in the row with this index.
    fn sd_at(
        &self,
        index: usize,
        value: PrintedValue,
        spot: CellAddress,
    ) -> Result<Option<f64>, CellFault> {
        let cell = |column: &Option<DetailColumn<'_>>| column.as_ref().map(|it| it.cells[index]);
        let PrintedValue::Number(value, own_interval) = value else {
            return Ok(None);
        };
        if let Some(sd) = cell(&self.sd).and_then(PrintedValue::number) {
            return Ok(Some(sd));
        }
        let ends = match (
            self.ends
                .each_ref()
                .map(|end| cell(end).and_then(PrintedValue::number)),
            cell(&self.interval),
        ) {
            ([Some(low), Some(high)], _)
            | ([None, None], Some(PrintedValue::Range([low, high]))) => Some([low, high]),
            ([None, None], Some(PrintedValue::Number(reach, _))) => {
                Some([value - reach, value + reach])
            }
            ([None, None], _) => own_interval,
            ([Some(_), None] | [None, Some(_)], _) => Some([f64::NAN; 2]),
        };
        match ends {
            None => Ok(None),
            Some([low, high]) if (low..=high).contains(&value) => {
                Ok(Some((high - low) / self.width_in_sds()))
            }
            Some(_) => Err(spot.fault(
                "this value is not between a `low` and a `high`",
                "give both ends of its 95% interval",
            )),
        }
    }

    /// The confidence level in the heading of an interval, as a percentage.
    fn level(&self) -> u32 {
        let column = self.ends[0].as_ref().or(self.interval.as_ref());
        let heading = column.map_or("", |it| it.column.heading());
        [80, 90, 99]
            .into_iter()
            .find(|level| heading.contains(&level.to_string()))
            .unwrap_or(95)
    }

    fn width_in_sds(&self) -> f64 {
        2.0 * Normal::standard().inverse_cdf(0.5 + f64::from(self.level()) / 200.0)
    }

    fn in_words(&self) -> Option<String> {
        if let Some(sd) = &self.sd {
            return Some(format!("its sd is in {}", sd.column.name()));
        }
        let columns = self.ends.iter().chain([&self.interval]).flatten();
        let names: Vec<String> = columns.map(|it| it.column.name()).collect();
        (!names.is_empty()).then(|| {
            format!(
                "its {}% interval is in {}",
                self.level(),
                listed(names, "and")
            )
        })
    }
}
