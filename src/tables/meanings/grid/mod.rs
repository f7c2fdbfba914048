//! A grid of numbers, one for each couple of groups, from a wide or a long table.
//!
//! Every way of reading the table is tried, as a [`CandidateReading`]. The choice among them is made here
//! and nowhere else:
//!
//! 1. Labels that name all of a side's groups are never taken for values or passed over.
//! 2. Headings that name the sexes say which side is which, where the labels do not.
//! 3. Failing that, the table's rows, or its first labels, are the grid's rows.
//! 4. If readings with different values are left, the table is refused.

mod couple_rows;
mod couple_units;
mod couples;
mod long;
mod sex_headings;
mod wide;

use std::collections::BTreeSet;

use crate::input::{Problem, ValueRange};
use crate::tables::cells::spelling::whole;
use crate::tables::cells::words::is_numbering;
use crate::tables::cells::{CellAddress, CellFault, CellKind, Reading, Sheet, TableFile};
use crate::tables::columns::{GroupNames, NumberReader, TableBody};
use crate::text::exact;
pub use couple_rows::CoupleColumns;
pub use couple_units::CoupleUnits;
pub use couples::CouplesTable;
use sex_headings::OrientationSupport;

/// The grid that a table is to fill.
pub struct GridRequest<'a> {
    /// What the grid is, for messages.
    pub name: &'a str,
    pub rows: GroupNames,
    pub columns: GroupNames,
    pub range: ValueRange,
    /// Whether each value must equal the one across the diagonal.
    pub is_symmetric: bool,
    /// Whether it counts couples. Those may be weighted, and a cell that is left out holds none.
    pub is_survey: bool,
}

impl GridRequest<'_> {
    /// The couple of groups at an index of the grid, for messages.
    fn couple(&self, index: usize) -> String {
        let width = self.columns.len();
        let row = self.rows.name(index / width);
        let column = self.columns.name(index % width);
        format!("`{row}` with `{column}`")
    }
}

/// Which side of the grid a table puts first.
#[derive(Clone, Copy)]
struct Orientation<'a> {
    /// The side that runs down a wide table, or whose labels come first in a long one.
    first: &'a GroupNames,
    second: &'a GroupNames,
    /// Whether `first` is the grid's columns.
    is_turned: bool,
}

impl<'a> Orientation<'a> {
    fn both(wanted: &'a GridRequest<'_>) -> [Self; 2] {
        let straight = Self {
            first: &wanted.rows,
            second: &wanted.columns,
            is_turned: false,
        };
        let turned = Self {
            first: &wanted.columns,
            second: &wanted.rows,
            is_turned: true,
        };
        [straight, turned]
    }

    /// The index in the grid of a group from each side.
    fn index(self, first: usize, second: usize) -> usize {
        if self.is_turned {
            second * self.first.len() + first
        } else {
            first * self.second.len() + second
        }
    }
}

/// One way of reading a table: the cells that it takes for the values, or why it does not fit.
struct CandidateReading {
    evidence: LabelEvidence,
    outcome: Result<GridCells, CellFault>,
}

/// How well a table's labels support a reading, whether or not the rest of it fits.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
struct LabelEvidence {
    /// How many sides have all their groups named.
    named_sides: usize,
    /// A score: a point for each group that a label names, and points for signs of the layout, such as
    /// an empty corner. If no reading fits, the fault of the one that scores highest is reported.
    likeness: usize,
}

impl LabelEvidence {
    /// Adds what the cells at `labels` show, taken as the labels of `side`.
    fn add(&mut self, sheet: &Sheet, labels: impl Iterator<Item = CellAddress>, side: &GroupNames) {
        let mut texts = BTreeSet::new();
        let mut has_words = false;
        for spot in labels {
            texts.insert(sheet.text(spot));
            has_words |= sheet.cell(spot).kind == CellKind::Text;
        }
        let groups: BTreeSet<_> = texts.iter().filter_map(|text| side.find(text)).collect();
        let is_complete = groups.len() == side.len();
        if has_words {
            // Codes such as 1, 2, 3 name nothing just because a heading stands beside them.
            let mut codes = texts
                .iter()
                .copied()
                .filter(|text| side.find(text).is_some());
            let are_codes = texts.len() > side.len() && codes.all(|text| whole(text).is_some());
            self.named_sides += usize::from(is_complete && !are_codes);
            self.likeness += groups.len() + 1;
        } else if is_complete && texts.len() == side.len() && is_telling(sheet, &texts) {
            self.named_sides += 1;
            self.likeness += groups.len();
        }
    }
}

/// Whether numbers that name the groups are unlikely to be values. A grid may well hold 1, 2, 3.
fn is_telling(sheet: &Sheet, numbers: &BTreeSet<&str>) -> bool {
    let mut ordered: Vec<_> = numbers.iter().copied().collect();
    ordered.sort_by_key(|number| number.len());
    if is_numbering(ordered) {
        numbers.len() >= 3 && has_fractions(sheet)
    } else {
        numbers.len() >= 2
    }
}

fn has_fractions(sheet: &Sheet) -> bool {
    let mut cells = sheet.rows.iter().flat_map(|row| &row.cells);
    cells.any(|cell| cell.kind == CellKind::Number && cell.text.contains(['.', ',', 'e']))
}

/// Where a table keeps each value of a grid.
struct GridCells {
    /// By the grid's row and then column.
    spots: Vec<CellAddress>,
    support: OrientationSupport,
    /// The reading in words.
    facts: Vec<String>,
    warnings: Vec<String>,
}

/// The values, row by row, and how they were read.
pub fn grid(source: &TableFile, wanted: &GridRequest<'_>) -> Result<(Vec<f64>, Reading), Problem> {
    let sheet = Sheet::read(source)?;
    let placed = |fault| sheet.problem(fault);
    let shape = shape_of(&sheet, wanted).map_err(placed)?;
    let values = values(&sheet, &shape, wanted).map_err(placed)?;
    let reading = sheet.reading(wanted.name, shape.facts, &shape.warnings);
    Ok((values, reading))
}

fn shape_of(sheet: &Sheet, wanted: &GridRequest<'_>) -> Result<GridCells, CellFault> {
    let body = TableBody::of(sheet)?;
    let mut attempts = wide::attempts(&body, wanted);
    attempts.extend(long::attempts(&body, wanted));
    // The sort is stable, so the plainest of equal attempts stays first.
    attempts.sort_by_key(|attempt| std::cmp::Reverse(attempt.evidence));
    let most_named = attempts[0].evidence.named_sides;
    let mut shapes = Vec::new();
    let mut faults = Vec::new();
    for attempt in attempts {
        match attempt.outcome {
            _ if attempt.evidence.named_sides < most_named => break,
            Ok(shape) => shapes.push(shape),
            Err(fault) => faults.push(fault),
        }
    }
    let Some(support) = shapes.iter().map(|shape| shape.support).max() else {
        return Err(faults.swap_remove(0));
    };
    shapes.retain(|shape| shape.support == support);
    let chosen = shapes.remove(0);
    let differs = |other: &&GridCells| {
        let mut couples = chosen.spots.iter().zip(&other.spots);
        couples.any(|(&ours, &theirs)| sheet.text(ours) != sheet.text(theirs))
    };
    match shapes.iter().find(differs) {
        None => Ok(chosen),
        Some(other) => Err(two_readings(&body, &chosen, other)),
    }
}

fn two_readings(body: &TableBody<'_>, one: &GridCells, other: &GridCells) -> CellFault {
    let own_facts = |shape: &GridCells, rival: &GridCells| {
        let facts = shape
            .facts
            .iter()
            .filter(|fact| !rival.facts.contains(fact));
        facts.cloned().collect::<Vec<_>>().join(" and ")
    };
    let cause = format!(
        "the table can be read in two ways: either {}; or {}",
        own_facts(one, other),
        own_facts(other, one)
    );
    let fix =
        "label it with the groups' whole names, or head one side `male` and the other `female`";
    CellAddress::new(body.rows.start.saturating_sub(1), 0).fault(cause, fix)
}

fn values(
    sheet: &Sheet,
    shape: &GridCells,
    wanted: &GridRequest<'_>,
) -> Result<Vec<f64>, CellFault> {
    let numbers = NumberReader::in_range(wanted.range, sheet, shape.spots.iter().copied());
    let mut values = Vec::with_capacity(shape.spots.len());
    for (index, &spot) in shape.spots.iter().enumerate() {
        let is_left_out = wanted.is_survey && !sheet.cell(spot).is_filled();
        let value = match sheet.text(spot).strip_suffix('%') {
            _ if is_left_out => 0.0,
            Some(percentage) if wanted.is_survey => numbers.within(spot, percentage.trim_end())?,
            Some(_) | None => numbers.at(spot)?,
        };
        let fault = if wanted.is_survey {
            wanted.range.fault_of_formula(value)
        } else {
            wanted.range.fault(value)
        };
        if let Some((cause, fix)) = fault {
            let cause = format!("`{}` for {} {cause}", wanted.name, wanted.couple(index));
            return Err(spot.fault(cause, fix));
        }
        values.push(value);
    }
    if wanted.is_symmetric {
        check_symmetry(&values, shape, wanted)?;
    }
    Ok(values)
}

fn check_symmetry(
    values: &[f64],
    shape: &GridCells,
    wanted: &GridRequest<'_>,
) -> Result<(), CellFault> {
    let size = wanted.rows.len();
    for (index, &value) in values.iter().enumerate() {
        let twin = index % size * size + index / size;
        if value != values[twin] {
            let cause = format!(
                "{} is {} but {} is {}, and with same-sex pairs they are one and the same",
                wanted.couple(index),
                exact(value),
                wanted.couple(twin),
                exact(values[twin])
            );
            let fix = "make the grid symmetric, for instance by averaging it with its transpose";
            return Err(shape.spots[index].fault(cause, fix));
        }
    }
    Ok(())
}

/// The fact that these rows and columns were not used, if there are any.
fn left_out(parts: &[String]) -> Option<String> {
    const MOST_LISTED: usize = 8;
    let more = if parts.len() > MOST_LISTED {
        ", …"
    } else {
        ""
    };
    let listed = parts[..parts.len().min(MOST_LISTED)].join(", ");
    (!parts.is_empty()).then(|| format!("left out: {listed}{more}"))
}
