//! Readings of a table with a row for each group of one side, and a column for each of the other.

use super::sex_headings::{OrientationSupport, SexHeadings};
use super::{
    CandidateReading, GridCells, GridRequest, LabelEvidence, Orientation, has_fractions, left_out,
};
use crate::tables::cells::words::{is_numbering, is_total};
use crate::tables::cells::{CellAddress, CellFault, CellKind, Sheet, SheetRow};
use crate::tables::columns::{Column, GroupNames, HeadedRows, RAGGED, TableBody};

/// How many rows above the values a header may be.
const HEADER_REACH: usize = 2;
/// How many columns are tried as the labels: those at the left, and the first that hold text.
const LABEL_TRIALS: usize = 4;

/// Every wide reading, the plainest first. There is at least one.
pub fn attempts(body: &TableBody<'_>, wanted: &GridRequest<'_>) -> Vec<CandidateReading> {
    let start = body.rows.start;
    let above = (start.saturating_sub(HEADER_REACH)..start).rev();
    let headers = [None].into_iter().chain(above.chain([start]).map(Some));

    let whole = HeadedRows::new(body.sheet, None, body.rows.clone().collect());
    let leftmost = 0..whole.width.min(LABEL_TRIALS);
    let texts = whole.columns().skip(LABEL_TRIALS).filter(|it| it.is_text());
    let texts = texts.map(|column| column.index).take(LABEL_TRIALS);
    let label_columns: Vec<_> = leftmost.chain(texts).map(Some).collect();

    let mut attempts = Vec::new();
    for header in headers {
        for &labels in [None].iter().chain(&label_columns) {
            for orientation in Orientation::both(wanted) {
                if let Some(wide) = WideTable::new(body, header, labels, orientation) {
                    attempts.push(CandidateReading {
                        evidence: wide.evidence(),
                        outcome: wide.shape(),
                    });
                }
            }
        }
    }
    attempts
}

/// A table's rows and columns, given a guess at its header and its column of labels.
struct WideTable<'a> {
    sheet: &'a Sheet,
    /// The rows of values.
    block: HeadedRows<'a>,
    orientation: Orientation<'a>,
    labels: Option<usize>,
    /// A row under the header that only says what the labels are.
    name_row: Option<&'a SheetRow>,
    /// The columns of values.
    values: Vec<usize>,
    /// The rows and columns that hold no value or label, in words.
    unused: Vec<String>,
}

/// How the rows, or the columns, are matched to groups.
enum LabelMatch {
    /// The group of each, from its label.
    Named(Vec<usize>),
    /// They have no labels, or only numbers that count them.
    Unnamed,
}

impl<'a> WideTable<'a> {
    /// The table with this row as its header and this column as its labels. `None` if that leaves no
    /// rows of values.
    fn new(
        body: &TableBody<'a>,
        header: Option<usize>,
        labels: Option<usize>,
        orientation: Orientation<'a>,
    ) -> Option<Self> {
        let sheet = body.sheet;
        let is_group = |row: &SheetRow| {
            labels.is_some_and(|column| orientation.first.find(&row.cell(column).text).is_some())
        };
        let mut start = header.map_or(body.rows.start, |header| header + 1);
        let name_row = sheet.rows.get(start).filter(|row| {
            let is_beside_values = labels.is_some_and(|column| row.extent() <= column + 1);
            header.is_some() && is_beside_values && !row.has_value() && !is_group(row)
        });
        start += usize::from(name_row.is_some());

        let mut rows = Vec::new();
        let mut unused = Vec::new();
        for index in start..body.rows.end {
            let row = &sheet.rows[index];
            let leading = row.cells.iter().take_while(|cell| !cell.is_value());
            let label = labels.map(|column| row.cell(column));
            match leading.chain(label).find(|cell| is_total(&cell.text)) {
                Some(total) if !is_group(row) && labels.is_some() => {
                    unused.push(format!("{} (`{}`)", sheet.row_name(index), total.text));
                }
                _ => rows.push(index),
            }
        }
        if rows.is_empty() {
            return None;
        }
        let mut block = HeadedRows::new(sheet, header, rows);
        let last = block.column(block.width - 1);
        block.is_shifted = labels == Some(0) && block.has_short_header() && !last.is_text()
            || labels != Some(0) && labels.is_some() && block.is_shifted;
        let mut wide = Self {
            sheet,
            block,
            orientation,
            labels,
            name_row,
            values: Vec::new(),
            unused,
        };
        wide.sort_columns();
        Some(wide)
    }

    /// Separates the columns of values from text, totals, row numbers and constant settings.
    fn sort_columns(&mut self) {
        let across = self.orientation.second;
        let is_named = |column: Column<'_>| across.find(column.heading()).is_some();
        let named = self.block.columns().filter(|&it| is_named(it)).count();
        for column in self.block.columns() {
            if Some(column.index) == self.labels {
                continue;
            }
            let is_before_labels = self.labels.is_some_and(|labels| column.index < labels);
            let has_own_heading = !column.heading().is_empty() && !self.block.is_shifted;
            let is_constant = has_own_heading && column.constant().is_some();
            let adds_nothing = column.is_text()
                || column.is_empty()
                || self.is_total(column)
                || is_before_labels && column.is_index()
                || is_constant && (named >= across.len() || column.is_setting());
            if is_named(column) || !adds_nothing {
                self.values.push(column.index);
            } else if !column.is_empty() {
                self.unused.push(column.name());
            }
        }
    }

    /// Whether a column holds the rows' totals. SPSS puts that heading one row above the others.
    fn is_total(&self, column: Column<'_>) -> bool {
        match (column.heading(), self.block.header) {
            ("", Some(header @ 1..)) => {
                is_total(self.sheet.text(CellAddress::new(header - 1, column.index)))
            }
            (heading, _) => is_total(heading),
        }
    }

    fn row_labels(&self) -> Option<Vec<CellAddress>> {
        Some(self.block.column(self.labels?).spots().collect())
    }

    fn column_labels(&self) -> Option<Vec<CellAddress>> {
        self.block.header?;
        let top = |&column: &usize| self.block.column(column).top();
        Some(self.values.iter().map(top).collect())
    }

    fn evidence(&self) -> LabelEvidence {
        let mut evidence = LabelEvidence::default();
        let down = self.row_labels().into_iter().flatten();
        evidence.add(self.sheet, down, self.orientation.first);
        let across = self.column_labels().into_iter().flatten();
        evidence.add(self.sheet, across, self.orientation.second);
        // An empty corner is the sign of labels on both sides.
        let has_empty_corner = !self.sheet.cell(self.block.corner()).is_filled();
        let has_both = self.block.header.is_some() && self.labels == Some(0);
        evidence.likeness += usize::from(has_empty_corner && has_both);
        evidence
    }

    fn shape(&self) -> Result<GridCells, CellFault> {
        let Orientation { first, second, .. } = self.orientation;
        self.check_even()?;
        let down = self.order(self.row_labels(), first, second)?;
        let across = self.order(self.column_labels(), second, first)?;
        self.check_nothing_passed_over(&down)?;

        let first_value = self.values.first().copied().unwrap_or(0);
        let claims = SexHeadings::of_wide(&self.block, first_value, self.name_row);
        let support = claims.support(self.orientation);
        let is_unnamed = matches!((&down, &across), (LabelMatch::Unnamed, LabelMatch::Unnamed));
        self.check_size()?;
        let is_unfounded = self.orientation.is_turned && claims.is_silent();
        if is_unnamed && (support == OrientationSupport::Against || is_unfounded) {
            return Err(self.block.corner().fault(
                format!("the table's rows cannot be the {}", first.noun()),
                "label its rows and columns with the groups' names",
            ));
        }

        let row_groups = self.groups(&down, first, &across, second, self.column_labels())?;
        let column_groups = self.groups(&across, second, &down, first, self.row_labels())?;
        let mut spots = vec![CellAddress::default(); first.len() * second.len()];
        for (&row, &row_group) in self.block.rows.iter().zip(&row_groups) {
            for (&column, &column_group) in self.values.iter().zip(&column_groups) {
                spots[self.orientation.index(row_group, column_group)] =
                    CellAddress::new(row, column);
            }
        }

        let label_column = self.labels.map(|column| self.sheet.column_name(column));
        let header_row = self.block.header.map(|row| self.sheet.row_name(row));
        let mut facts = vec![
            format!(
                "wide, with values in {}",
                self.sheet.span_name(&self.block.rows)
            ),
            describe("rows", first, &down, &row_groups, label_column),
            describe("columns", second, &across, &column_groups, header_row),
        ];
        facts.extend(left_out(&self.unused));
        Ok(GridCells {
            spots,
            support,
            facts,
            warnings: self.warnings(&claims, &down),
        })
    }

    /// Refuses rows of different lengths, where nothing shows which cell is missing.
    fn check_even(&self) -> Result<(), CellFault> {
        self.block.check_headed().or_else(|fault| {
            let is_used = self.values.contains(&fault.spot.column);
            if is_used { Err(fault) } else { Ok(()) }
        })?;
        // Under one heading, `0,25` is a row's number and a value, or else a quarter.
        let is_split =
            self.block.is_shifted && self.block.width == 2 && self.sheet.delimiter() == Some(',');
        if is_split && !self.block.column(0).is_text() {
            let cause = "this row could have a decimal comma, or a label and a value";
            return Err(CellAddress::new(self.block.rows[0], 0).fault(cause, RAGGED));
        }
        let needed = self.values.last().map_or(0, |last| last + 1);
        for &row in &self.block.rows {
            let length = self.sheet.rows[row].cells.len();
            if length < needed && self.sheet.delimiter().is_some() {
                let cause = format!("this row has {length} cells, but another has {needed}");
                return Err(CellAddress::new(row, 0).fault(cause, RAGGED));
            }
        }
        Ok(())
    }

    fn order(
        &self,
        labels: Option<Vec<CellAddress>>,
        side: &GroupNames,
        other: &GroupNames,
    ) -> Result<LabelMatch, CellFault> {
        let Some(labels) = labels else {
            return Ok(LabelMatch::Unnamed);
        };
        let texts = || labels.iter().map(|&spot| self.sheet.text(spot));
        let is_named = texts().all(|text| side.find(text).is_some());
        // A lone 0 or 1 is as likely a value, unless the table has labels on both sides.
        let is_lone_number = matches!(labels[..], [only] if self.sheet.cell(only).is_value());
        let has_both = self.labels.is_some() && self.block.header.is_some();
        if !is_named && is_numbering(texts()) && (has_both || !is_lone_number) {
            return Ok(LabelMatch::Unnamed);
        }
        let mut groups = Vec::new();
        for &spot in &labels {
            let group = side.resolve(self.sheet, spot, other)?;
            if groups.contains(&group) {
                let cause = format!("the label `{}` appears twice", self.sheet.text(spot));
                return Err(spot.fault(cause, "keep one table in the file, with each label once"));
            }
            groups.push(group);
        }
        if let Some(group) = (0..side.len()).find(|group| !groups.contains(group)) {
            let cause = format!("no label matches the group `{}`", side.name(group));
            let last = labels.last().copied().unwrap_or(self.block.corner());
            return Err(last.fault(cause, "add its values"));
        }
        Ok(LabelMatch::Named(groups))
    }

    /// Refuses to match rows or columns by position if the table has text that may be their labels.
    fn check_nothing_passed_over(&self, down: &LabelMatch) -> Result<(), CellFault> {
        let Orientation { first, second, .. } = self.orientation;
        let unknown = |spot: CellAddress| {
            let cause = format!("`{}` may be a label", self.sheet.text(spot));
            spot.fault(
                cause,
                "label every row and column with a group's name, or none",
            )
        };
        if let (None, Some(above)) = (self.block.header, self.block.rows[0].checked_sub(1)) {
            let row = &self.sheet.rows[above];
            let is_label = |text: &str| first.find(text).or(second.find(text)).is_some();
            let count = row.filled().count();
            let is_full = count > 1 && (self.values.len()..=self.block.width).contains(&count);
            let is_apart = self.sheet.follows_gap(above + 1) && row.cells.len() != self.block.width;
            let is_comment = row.cell(0).text.starts_with('#');
            if row.filled().any(|it| is_label(&it.text)) || is_full && !is_apart && !is_comment {
                return Err(unknown(CellAddress::new(above, 0)));
            }
        }
        if matches!(down, LabelMatch::Unnamed) {
            for column in self.block.columns().filter(|column| column.is_text()) {
                let is_at_left = self
                    .values
                    .first()
                    .is_none_or(|&first| column.index < first);
                let distinct = column.distinct().len();
                let may_be_labels = distinct == self.block.rows.len() || is_at_left && distinct > 1;
                if may_be_labels && Some(column.index) != self.labels {
                    return Err(unknown(column.spots().next().unwrap_or_default()));
                }
            }
        }
        Ok(())
    }

    fn check_size(&self) -> Result<(), CellFault> {
        let Orientation { first, second, .. } = self.orientation;
        let height = self.block.rows.len();
        let width = self.values.len();
        if height == first.len() && width == second.len() {
            return Ok(());
        }
        let plural = |count: usize| if count == 1 { "" } else { "s" };
        let mut cause = format!(
            "the table has {height} row{} of {width} value{}, but needs {} row{} of {}",
            plural(height),
            plural(width),
            first.len(),
            plural(first.len()),
            second.len()
        );
        if height == second.len() && width == first.len() {
            cause += ": it looks transposed";
        } else if let Some(header) = self.block.header {
            cause = format!(
                "{cause}, below the labels in {}",
                self.sheet.row_name(header)
            );
        }
        let fix =
            "give one value for each couple of groups; labels of group names settle the order";
        Err(CellAddress::new(self.block.rows[0], 0).fault(cause, fix))
    }

    /// The group of each row, or column. If only the other side of a square table has labels, this
    /// side is in the same order.
    fn groups(
        &self,
        order: &LabelMatch,
        side: &GroupNames,
        other_order: &LabelMatch,
        other: &GroupNames,
        other_labels: Option<Vec<CellAddress>>,
    ) -> Result<Vec<usize>, CellFault> {
        let listed: Vec<_> = (0..side.len()).collect();
        let other_groups = match (order, other_order) {
            (LabelMatch::Named(groups), _) => return Ok(groups.clone()),
            (_, LabelMatch::Named(groups)) if side.len() == other.len() => groups,
            (LabelMatch::Unnamed, LabelMatch::Named(_) | LabelMatch::Unnamed) => return Ok(listed),
        };
        let labels = other_labels.unwrap_or_default();
        let shared = labels.iter().map(|&spot| side.find(self.sheet.text(spot)));
        if let Some(groups) = permutation(shared) {
            return Ok(groups);
        }
        if *other_groups == listed {
            return Ok(listed);
        }
        let twins = other_groups.iter().map(|&group| side.twin_of(other, group));
        permutation(twins).ok_or_else(|| {
            let cause = format!(
                "the {} have no labels, and could be in the scenario's order or follow the {}",
                side.noun(),
                other.noun()
            );
            labels[0].fault(cause, "label both sides")
        })
    }

    /// Warns where only the table's size showed whether numbers that count up are values or labels,
    /// and where its title suggests the other orientation.
    fn warnings(&self, claims: &SexHeadings, down: &LabelMatch) -> Vec<String> {
        let mut warnings = Vec::new();
        let top = self.block.rows[0];
        let top_texts = self
            .values
            .iter()
            .map(|&it| self.sheet.text(CellAddress::new(top, it)));
        let has_no_header = self.block.header.is_none();
        let is_counting = self.values.len() >= 3 && is_numbering(top_texts);
        if has_no_header && is_counting && has_fractions(self.sheet) {
            let row = self.sheet.row_name(top);
            warnings.push(format!(
                "{row} counts up as a header would, but was read as values"
            ));
        }
        if let (Some(labels), LabelMatch::Unnamed, true) = (self.labels, down, has_no_header) {
            let column = self.block.column(labels);
            if column.count(CellKind::Number) > 0 {
                warnings.push(format!(
                    "{} counts up, and was read as row numbers",
                    column.name()
                ));
            }
        }
        let Orientation { first, second, .. } = self.orientation;
        let could_turn = self.row_labels().into_iter().flatten().all(|spot| {
            matches!(down, LabelMatch::Unnamed) || second.find(self.sheet.text(spot)).is_some()
        });
        let is_contrary = claims.in_title.is_some() && claims.in_title == second.sex();
        if is_contrary && could_turn && first.len() == second.len() {
            warnings.push(format!(
                "the title names the other sex first, but the rows were read as the {}; a sex in \
                 the corner cell says what the rows are",
                first.noun()
            ));
        }
        warnings
    }
}

/// The groups, if each was found and none twice.
fn permutation(groups: impl Iterator<Item = Option<usize>>) -> Option<Vec<usize>> {
    let groups: Vec<_> = groups.collect::<Option<_>>()?;
    let is_whole = (0..groups.len()).all(|group| groups.contains(&group));
    is_whole.then_some(groups)
}

fn describe(
    what: &str,
    side: &GroupNames,
    order: &LabelMatch,
    groups: &[usize],
    place: Option<String>,
) -> String {
    let how = match (order, place) {
        (LabelMatch::Named(_), Some(place)) => format!("by the labels in {place}"),
        _ if groups.is_sorted() => "in the scenario's order".into(),
        _ => "in the order of the other side's labels".into(),
    };
    format!("{what} are the {}, {how}", side.noun())
}
