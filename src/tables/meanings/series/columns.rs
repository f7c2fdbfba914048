//! Which columns of a table of data hold a series, and which say how uncertain one is.

use std::collections::BTreeMap;

use super::table::DataTable;
use crate::model::{Layout, Observable};
use crate::tables::cells::words::{fold, is_among, mentions, words};
use crate::tables::cells::{CellFault, CellKind};
use crate::tables::columns::options::{DataOptions, names_heading};
use crate::tables::columns::times::{TimeHeading, is_on_calendar};
use crate::tables::columns::{Column, Scale};
use crate::text::suggest;

/// What a column says about the values beside it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Detail {
    Tested,
    Sd,
    Low,
    High,
    /// Both ends in one cell, or the distance to either.
    Interval,
}

impl Detail {
    fn of_heading(heading: &str) -> Option<Self> {
        let phrase = words(heading).join(" ");
        let says = |list| mentions(heading, list);
        if says("lower low lo lci lcl lowerci cilow ll lb lwr") {
            Some(Self::Low)
        } else if says("upper high hi uci ucl upperci cihigh ul ub upr") {
            Some(Self::High)
        } else if says("sd se sem stderr std stdev")
            || phrase.contains("standard error")
            || phrase.contains("standard deviation")
        {
            Some(Self::Sd)
        } else if says("ci confidence moe") || heading.contains('±') {
            Some(Self::Interval)
        } else {
            (says("tested examined denominator") || phrase == "sample size").then_some(Self::Tested)
        }
    }
}

/// The rows of one observable.
pub struct SeriesColumn<'a> {
    /// What the table calls it.
    pub label: &'a str,
    /// The observable's name, perhaps after `new:` or `total:`.
    pub name: String,
    /// Whether the user gave that name.
    pub is_mapped: bool,
    pub values: Column<'a>,
    pub scale: Option<Scale>,
    /// Indices into the table's rows.
    pub rows: Vec<usize>,
    pub details: Vec<(Detail, Column<'a>)>,
}

impl<'a> SeriesColumn<'a> {
    pub fn detail(&self, wanted: Detail) -> Option<Column<'a>> {
        let found = self.details.iter().find(|(detail, _)| *detail == wanted);
        found.map(|&(_, column)| column)
    }
}

/// The observable that a heading names, in any case and with any scale after it.
fn observable_named(heading: &str, layout: &Layout) -> Option<String> {
    let bare = if Scale::of_heading(heading).is_some() || heading.contains('(') {
        Scale::strip_from(heading)
    } else {
        heading.into()
    };
    let spellings = [heading.into(), fold(heading), bare.clone(), fold(&bare)];
    spellings
        .into_iter()
        .find(|name: &String| Observable::named(name, layout).is_ok())
}

/// The series of the table that are to be used.
pub fn all<'a>(
    table: &'a DataTable<'a>,
    options: &DataOptions,
    layout: &Layout,
) -> Result<Vec<SeriesColumn<'a>>, CellFault> {
    let body = &table.body;
    let series = |label: &'a str, values: Column<'a>, rows| SeriesColumn {
        label,
        name: options
            .mapping_of(label)
            .map(String::from)
            .or_else(|| observable_named(label, layout))
            .unwrap_or(label.into()),
        is_mapped: options.mapping_of(label).is_some(),
        values,
        scale: Scale::of_heading(label).or(table.scale_of(values)),
        rows,
        details: Vec::new(),
    };
    let mut details = Vec::new();
    let mut others = Vec::new();
    for column in body
        .columns()
        .filter(|it| !table.time_columns.contains(&it.index) && !it.is_empty())
    {
        let heading = column.heading();
        let is_named =
            options.mapping_of(heading).is_some() || Observable::named(heading, layout).is_ok();
        let has_own_values = column
            .texts()
            .any(|text| text.contains('(') && !text.starts_with('('));
        match Detail::of_heading(heading).filter(|_| !is_named && !has_own_values) {
            Some(detail) => details.push((detail, column)),
            None => others.push(column),
        }
    }
    let headed = |list| {
        others
            .iter()
            .copied()
            .find(|column| is_among(&fold(&Scale::strip_from(column.heading())), list))
    };
    let mut all = Vec::new();
    if let Some((names, values)) =
        headed("observable variable").zip(headed("value positive positives"))
    {
        let mut by_label: BTreeMap<&str, Vec<usize>> = BTreeMap::new();
        for (row, label) in names
            .texts()
            .enumerate()
            .filter(|(_, label)| !label.is_empty())
        {
            by_label.entry(label).or_default().push(row);
        }
        for (label, rows) in by_label {
            all.push(SeriesColumn {
                details: details.clone(),
                ..series(label, values, rows)
            });
        }
    } else {
        let holds_values = |column: &Column<'_>| {
            options.mapping_of(column.heading()).is_some() || is_values(*column)
        };
        for values in others.iter().copied().filter(holds_values) {
            all.push(series(
                values.heading(),
                values,
                (0..body.rows.len()).collect(),
            ));
        }
        take_sample_size(&mut all, &mut details, layout);
        give_details(&mut all, &details, options)?;
    }
    for [given, _] in &options.columns {
        if !all.iter().any(|series| names_heading(given, series.label)) {
            if let Some(empty) = body
                .columns()
                .find(|it| it.is_empty() && names_heading(given, it.heading()))
            {
                return Err(empty.top().fault(
                    format!("{} is empty", empty.name()),
                    "fill it in, or map another column",
                ));
            }
            let advice = suggest(given, all.iter().map(|series| series.label));
            return Err(body
                .corner()
                .fault(format!("there is no column `{given}`"), advice));
        }
    }
    // Whoever maps some columns has chosen those, and any that are named as observables.
    all.retain(|series| options.columns.is_empty() || is_wanted(series, layout));
    Ok(all)
}

fn is_wanted(series: &SeriesColumn<'_>, layout: &Layout) -> bool {
    series.is_mapped || Observable::named(&series.name, layout).is_ok()
}

/// Whether a column holds measurements, and not row numbers, notes or a second form of the times.
fn is_values(column: Column<'_>) -> bool {
    let is_value = |text: &str| text.starts_with(|c: char| c.is_ascii_digit() || "<≤".contains(c));
    let texts = column.cells().filter(|cell| cell.kind == CellKind::Text);
    let is_words = texts.filter(|cell| !is_value(&cell.text)).count()
        > column
            .count(CellKind::Number)
            .max(column.texts().filter(|it| is_value(it)).count());
    let is_dates = column
        .cells()
        .all(|cell| cell.kind == CellKind::Text && is_on_calendar(&cell.text));
    let is_time =
        TimeHeading::of(column.heading()).is_about_time && words(column.heading()).len() == 1;
    !is_words && !is_dates && !is_time && !column.is_index()
}

/// Beside a share, a column headed `n` or `tests` is the number tested.
fn take_sample_size<'a>(
    all: &mut Vec<SeriesColumn<'a>>,
    details: &mut Vec<(Detail, Column<'a>)>,
    layout: &Layout,
) {
    let is_share = |series: &SeriesColumn<'_>| {
        Observable::named(&series.name, layout).is_ok_and(|it| it.is_share())
    };
    let is_size = |series: &SeriesColumn<'_>| {
        !series.is_mapped && is_among(&fold(series.label), "n tests sample")
    };
    if let Some(at) = all.iter().position(is_size)
        && all.iter().any(is_share)
    {
        details.push((Detail::Tested, all.remove(at).values));
    }
}

/// Gives each detail to the series that its heading names, or else to the one just before it. The
/// number tested may stand anywhere, and serves every series.
fn give_details<'a>(
    all: &mut [SeriesColumn<'a>],
    details: &[(Detail, Column<'a>)],
    options: &DataOptions,
) -> Result<(), CellFault> {
    let count = |wanted: Detail| {
        details
            .iter()
            .filter(|(detail, _)| *detail == wanted)
            .count()
    };
    for &(detail, column) in details {
        if detail == Detail::Tested && count(detail) == 1 {
            all.iter_mut()
                .for_each(|series| series.details.push((detail, column)));
            continue;
        }
        let heading = words(column.heading());
        let named = (0..all.len()).filter(|&at| {
            let label = words(&Scale::strip_from(all[at].label));
            !label.is_empty() && label.iter().all(|word| heading.contains(word))
        });
        let before = all
            .iter()
            .rposition(|series| series.values.index < column.index);
        let owner = named.max_by_key(|&at| all[at].label.len()).or(before);
        let Some(series) = all.get_mut(owner.unwrap_or(0)) else {
            continue;
        };
        if let Some(earlier) = series
            .detail(detail)
            .filter(|_| series.is_mapped || options.columns.is_empty())
        {
            let cause = format!(
                "{} and {} say the same of `{}`",
                earlier.name(),
                column.name(),
                series.label
            );
            return Err(column.top().fault(
                cause,
                "keep one, or put each just after the column that it belongs to",
            ));
        }
        series.details.push((detail, column));
    }
    Ok(())
}
