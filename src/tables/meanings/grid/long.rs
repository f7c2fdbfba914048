//! Readings of a table with a row for each couple of groups: two labels and a value.

use std::collections::BTreeMap;

use super::sex_headings::{OrientationSupport, SexHeadings};
use super::{CandidateReading, GridCells, GridRequest, LabelEvidence, Orientation, left_out};
use crate::tables::cells::spelling::whole;
use crate::tables::cells::words::{fold, is_numbering, is_total, mentions, ordinal};
use crate::tables::cells::{CellAddress, CellFault, CellKind};
use crate::tables::columns::{Column, GroupNames, HeadedRows, RAGGED, TableBody};

/// How many columns are tried as labels.
const KEY_TRIALS: usize = 6;
/// A column whose heading has one of these words holds values, even if they are all the same.
const MEASURES: &str = "value values rate rates mean contacts beta phi weight score probability \
                        prob ratio odds duration estimate dissolution";

/// Every long reading, the plainest first.
pub fn attempts(body: &TableBody<'_>, wanted: &GridRequest<'_>) -> Vec<CandidateReading> {
    let block = block_of(body);
    if block.width < 3 {
        return Vec::new();
    }
    let keys = likely_keys(&block, wanted);
    let mut attempts = Vec::new();
    for (at, &first) in keys.iter().enumerate() {
        for &second in &keys[at + 1..] {
            for orientation in Orientation::both(wanted) {
                let long = LongTable::new(&block, [first, second], orientation);
                attempts.push(CandidateReading {
                    evidence: long.evidence(),
                    outcome: long.shape(wanted),
                });
            }
        }
    }
    attempts
}

/// The body under its header, if it has one.
pub fn block_of<'a>(body: &TableBody<'a>) -> HeadedRows<'a> {
    let sheet = body.sheet;
    let start = body.rows.start;
    let top = &sheet.rows[start];
    // pandas heads the values of a stacked table `0`.
    let is_stacked = body.rows.len() > 1
        && top.cells.iter().filter(|cell| cell.is_value()).count() == 1
        && top.cell(top.extent() - 1).text == "0"
        && body.recurring_labels(start) == 0;
    if is_stacked {
        return HeadedRows::new(sheet, Some(start), (start + 1..body.rows.end).collect());
    }
    let header = start.checked_sub(1).filter(|&above| {
        let extent = sheet.rows[above].extent();
        extent >= 3 || extent == 2 && top.extent() == 3 && !sheet.follows_gap(start)
    });
    HeadedRows::new(sheet, header, body.rows.clone().collect())
}

/// The columns that could hold labels, from left to right.
fn likely_keys(block: &HeadedRows<'_>, wanted: &GridRequest<'_>) -> Vec<usize> {
    let most_groups = wanted.rows.len().max(wanted.columns.len());
    let is_tall = block.rows.len() > most_groups + 1;
    let mut scored = Vec::new();
    for column in block.columns() {
        let labels = column.distinct();
        let is_label = |text: &&&str| {
            wanted
                .rows
                .find(text)
                .or(wanted.columns.find(text))
                .is_some()
        };
        let matches = labels.iter().take(2 * most_groups).filter(is_label).count();
        let is_numbered = is_tall && labels.iter().all(|label| ordinal(label).is_some());
        let is_measure = !column.is_text() && mentions(column.heading(), MEASURES);
        let may_be_key = column.is_text() || matches == labels.len() || is_numbered;
        if may_be_key && !is_measure && !labels.is_empty() && !column.is_index() {
            scored.push(((matches, labels.len() > 1), column.index));
        }
    }
    scored.sort_by_key(|&(score, _)| std::cmp::Reverse(score));
    let mut keys: Vec<_> = scored
        .iter()
        .take(KEY_TRIALS)
        .map(|&(_, key)| key)
        .collect();
    keys.sort_unstable();
    keys
}

/// A table's rows, given a guess at its two columns of labels.
struct LongTable<'a> {
    /// Without the rows of totals.
    block: HeadedRows<'a>,
    keys: [usize; 2],
    orientation: Orientation<'a>,
    totals: usize,
}

impl<'a> LongTable<'a> {
    fn new(all: &HeadedRows<'a>, keys: [usize; 2], orientation: Orientation<'a>) -> Self {
        let is_margin = |row: usize, key: usize, side: &GroupNames| {
            let label = all.sheet.text(CellAddress::new(row, key));
            is_total(label) && side.find(label).is_none()
        };
        let mut block = all.clone();
        block.rows.retain(|&row| {
            !is_margin(row, keys[0], orientation.first)
                && !is_margin(row, keys[1], orientation.second)
        });
        Self {
            totals: all.rows.len() - block.rows.len(),
            block,
            keys,
            orientation,
        }
    }

    fn key_columns(&self) -> [Column<'_>; 2] {
        self.keys.map(|key| self.block.column(key))
    }

    fn evidence(&self) -> LabelEvidence {
        let sheet = self.block.sheet;
        let [first, second] = self.key_columns();
        let mut evidence = LabelEvidence::default();
        evidence.add(sheet, first.spots(), self.orientation.first);
        evidence.add(sheet, second.spots(), self.orientation.second);
        // Labels that come again and again are the sign of a long table.
        let repeats = |key: Column<'_>| (2..self.block.rows.len()).contains(&key.distinct().len());
        if repeats(first) && repeats(second) {
            evidence.likeness += 2;
        }
        evidence
    }

    fn shape(&self, wanted: &GridRequest<'_>) -> Result<GridCells, CellFault> {
        let sheet = self.block.sheet;
        let Orientation { first, second, .. } = self.orientation;
        let [first_key, second_key] = self.key_columns();
        let first_groups = groups(&self.block, first_key, first, second)?;
        let second_groups = groups(&self.block, second_key, second, first)?;
        let value = self.value_column()?;

        let mut found = vec![None; first.len() * second.len()];
        for (at, &row) in self.block.rows.iter().enumerate() {
            let index = self.orientation.index(first_groups[at], second_groups[at]);
            if let Some(CellAddress { row: earlier, .. }) = found[index] {
                let couple = wanted.couple(index);
                let cause = format!(
                    "{couple} appears twice: also in {}",
                    sheet.row_name(earlier)
                );
                let fix = "keep only one setting's rows in the file";
                return Err(CellAddress::new(row, first_key.index).fault(cause, fix));
            }
            found[index] = Some(CellAddress::new(row, value.index));
        }
        if let Some(index) = found
            .iter()
            .position(Option::is_none)
            .filter(|_| !wanted.is_survey)
        {
            let cause = format!("there is no row for {}", wanted.couple(index));
            return Err(self
                .block
                .corner()
                .fault(cause, "add it, even if its value is 0"));
        }

        let mut support =
            SexHeadings::of_long(&self.block, first_key, second_key).support(self.orientation);
        // Numbers in the last column are more likely the values than labels.
        if value.index < second_key.index
            && !second_key.is_text()
            && support == OrientationSupport::Usual
        {
            support = OrientationSupport::Neither;
        }
        let is_numbered =
            |key: Column<'_>, side: &GroupNames| key.texts().all(|it| side.find(it).is_none());
        if support == OrientationSupport::Against
            && is_numbered(first_key, first)
            && is_numbered(second_key, second)
        {
            let cause = format!("{} does not number the {}", first_key.name(), second.noun());
            return Err(first_key
                .top()
                .fault(cause, "label the rows with the groups' names"));
        }
        Ok(GridCells {
            spots: found
                .into_iter()
                .map(|spot| spot.unwrap_or(CellAddress::new(0, self.block.sheet.width())))
                .collect(),
            support,
            facts: self.facts(value),
            warnings: Vec::new(),
        })
    }

    /// The one column of numbers that is neither an index nor a setting.
    fn value_column(&self) -> Result<Column<'_>, CellFault> {
        self.block.check_headed()?;
        self.check_even()?;
        let others = || {
            self.block
                .columns()
                .filter(|it| !self.keys.contains(&it.index))
        };
        let is_measure = |column: Column<'_>| mentions(column.heading(), MEASURES);
        let may_hold_values = |column: &Column<'_>| {
            let has_digits = column
                .texts()
                .any(|it| it.starts_with(|c: char| c.is_ascii_digit()));
            !column.is_text() && column.count(CellKind::Number) > 0
                || is_measure(*column) && has_digits
                || fold(column.heading()) == "value"
        };
        let mut candidates: Vec<_> = others().filter(may_hold_values).collect();
        if candidates.is_empty() {
            // With no column of numbers, the last is taken, so that the error points at its cells.
            candidates.extend(others().filter(|it| !it.is_index()).last());
        }
        let has_measure = candidates.iter().any(|&column| is_measure(column));
        let is_headless = self.block.header.is_none();
        narrow(&mut candidates, |column| fold(column.heading()) == "value");
        narrow(&mut candidates, |column| !column.is_index());
        narrow(&mut candidates, |column| {
            let Some(constant) = column.constant() else {
                return true;
            };
            let leads = is_headless && column.index < self.keys[0] && whole(constant).is_some();
            is_measure(column) || !(has_measure || leads || column.is_setting())
        });
        if let [only] = candidates[..] {
            return Ok(only);
        }
        let names: Vec<_> = candidates.iter().map(|column| column.name()).collect();
        let cause = match names.len() {
            0 => "no column holds the values".into(),
            count => format!(
                "{count} columns could hold the values: {}",
                names.join(", ")
            ),
        };
        let spot = candidates
            .first()
            .map_or(self.block.corner(), |it| it.top());
        Err(spot.fault(cause, "keep one column of numbers, or head it `value`"))
    }

    /// Without a header, a row with one number more has probably been split at a decimal comma.
    fn check_even(&self) -> Result<(), CellFault> {
        let sheet = self.block.sheet;
        if self.block.header.is_some() || sheet.delimiter() != Some(',') {
            return Ok(());
        }
        let length = |row: usize| sheet.rows[row].cells.len();
        let rows = &self.block.rows;
        match rows.iter().find(|&&row| length(row) != length(rows[0])) {
            Some(&row) => {
                Err(CellAddress::new(row, 0)
                    .fault("this row has a different number of cells", RAGGED))
            }
            None => Ok(()),
        }
    }

    fn facts(&self, value: Column<'_>) -> Vec<String> {
        let [first, second] = self.key_columns();
        let span = self.block.sheet.span_name(&self.block.rows);
        let mut facts = vec![
            format!("long, with values in {} of {span}", value.name()),
            format!("{} has the {}", first.name(), self.orientation.first.noun()),
            format!(
                "{} has the {}",
                second.name(),
                self.orientation.second.noun()
            ),
        ];
        let is_unused = |column: &Column<'_>| {
            !self.keys.contains(&column.index) && column.index != value.index && !column.is_empty()
        };
        let mut unused: Vec<_> = self
            .block
            .columns()
            .filter(is_unused)
            .map(Column::name)
            .collect();
        if self.totals > 0 {
            unused.push(format!("the totals ({} rows)", self.totals));
        }
        facts.extend(left_out(&unused));
        facts
    }
}

/// Keeps only the columns that pass a test, unless that would leave none.
fn narrow<'a>(columns: &mut Vec<Column<'a>>, passes: impl Fn(Column<'a>) -> bool) {
    if columns.iter().any(|&column| passes(column)) {
        columns.retain(|&column| passes(column));
    }
}

/// The group in each row of a column of labels. An empty cell continues the label above, as a
/// merged cell does. Labels that only count the groups give them in the scenario's order.
fn groups(
    block: &HeadedRows<'_>,
    key: Column<'_>,
    side: &GroupNames,
    other: &GroupNames,
) -> Result<Vec<usize>, CellFault> {
    let mut labels: Vec<_> = key.distinct().into_iter().collect();
    labels.sort_by_key(|label| ordinal(label));
    let is_named = labels.iter().all(|label| side.find(label).is_some());
    let mut known = BTreeMap::new();
    if !is_named && labels.len() == side.len() && is_numbering(labels.iter().copied()) {
        known.extend(labels.into_iter().zip(0..));
    }
    let mut groups: Vec<usize> = Vec::new();
    for spot in key.spots() {
        let label = block.sheet.text(spot);
        let group = match (known.get(label), groups.last()) {
            (Some(&group), _) => group,
            (None, Some(&above)) if label.is_empty() => above,
            (None, _) => {
                let group = side.resolve(block.sheet, spot, other)?;
                known.insert(label, group);
                group
            }
        };
        groups.push(group);
    }
    Ok(groups)
}
