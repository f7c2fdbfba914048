//! The body of a table, apart from its titles and footnotes, and what each of its columns is like.
//!
//! Nothing here knows the groups, so it serves every kind of table.

use std::collections::BTreeSet;
use std::ops::Range;

use crate::tables::cells::spelling::whole;
use crate::tables::cells::words::{is_index_heading, is_numbering};
use crate::tables::cells::{CellAddress, CellFault, CellKind, Sheet, SheetCell, SheetRow};

pub const RAGGED: &str =
    "give every row the same cells; with decimal commas, separate them by semicolons";

pub struct TableBody<'a> {
    pub sheet: &'a Sheet,
    /// From the first row of values to the last; never empty. A header of numbers is among them.
    pub rows: Range<usize>,
}

impl<'a> TableBody<'a> {
    pub fn of(sheet: &'a Sheet) -> Result<Self, CellFault> {
        let rows = &sheet.rows;
        let with_values = rows.iter().filter(|row| row.has_value());
        let mut counts: Vec<_> = with_values.map(|row| row.filled().count()).collect();
        counts.sort_unstable();
        let Some(&usual) = counts.get(counts.len() / 2) else {
            let fix = "give plain numbers, separated by commas, semicolons or tabs";
            let last = CellAddress::new(rows.len() - 1, 0);
            return Err(last.fault("the table has no numbers in it", fix));
        };
        // A title may hold a number, as `Year, 2020` does. It is then known by being short, or by
        // the empty line beside it.
        let is_remark = |row: &SheetRow, stands_apart: bool| {
            let starts_with_text = row
                .filled()
                .next()
                .is_some_and(|it| it.kind == CellKind::Text);
            let is_sparse = row.filled().count() < usual;
            let is_short = row.cells.len() < usual && sheet.delimiter().is_some();
            !row.has_value()
                || row.cell(0).text == "#"
                || starts_with_text && is_sparse && (stands_apart || is_short)
        };
        let start = (0..rows.len()).find(|&row| !is_remark(&rows[row], sheet.follows_gap(row + 1)));
        let start = start.unwrap_or(0);
        let mut after_start = start..rows.len();
        let last = after_start.rfind(|&row| !is_remark(&rows[row], sheet.follows_gap(row)));
        let mut body = Self {
            sheet,
            rows: start..last.unwrap_or(start) + 1,
        };
        // A first or last row without a value is still part of a long table if its labels recur.
        if start > 0 && body.recurring_labels(start - 1) >= 2 {
            body.rows.start -= 1;
        }
        if body.rows.end < rows.len() && body.recurring_labels(body.rows.end) >= 2 {
            body.rows.end += 1;
        }
        Ok(body)
    }

    /// How many texts of `row` are also in another row of the body, in the same column.
    pub fn recurring_labels(&self, row: usize) -> usize {
        let rows = &self.sheet.rows;
        let recurs = |column: usize, cell: &SheetCell| {
            let mut others = self.rows.clone().filter(|&other| other != row);
            others.any(|other| rows[other].cell(column).text == cell.text)
        };
        let cells = rows[row].cells.iter().enumerate();
        cells
            .filter(|(column, cell)| cell.kind == CellKind::Text && recurs(*column, cell))
            .count()
    }
}

/// Some rows of a sheet, under their header if they have one.
#[derive(Clone)]
pub struct HeadedRows<'a> {
    pub sheet: &'a Sheet,
    pub header: Option<usize>,
    /// Whether the header lacks a cell for the first column, as R's `write.table` leaves it.
    pub is_shifted: bool,
    /// In order.
    pub rows: Vec<usize>,
    pub width: usize,
}

impl<'a> HeadedRows<'a> {
    pub fn new(sheet: &'a Sheet, header: Option<usize>, rows: Vec<usize>) -> Self {
        let extent = |row: usize| sheet.rows[row].extent();
        let body_width = rows.iter().map(|&row| extent(row)).max().unwrap_or(0);
        let mut block = Self {
            sheet,
            header,
            is_shifted: false,
            rows,
            width: body_width.max(header.map_or(0, extent)),
        };
        block.is_shifted = block.has_short_header() && block.column(0).is_row_numbers();
        block
    }

    /// Whether the header starts in the first column, and ends one column before the rows do.
    pub fn has_short_header(&self) -> bool {
        self.header.is_some_and(|header| {
            let header = &self.sheet.rows[header];
            header.cell(0).is_filled() && header.extent() + 1 == self.width
        })
    }

    pub fn column(&self, index: usize) -> Column<'_> {
        Column { block: self, index }
    }

    pub fn columns(&self) -> impl Iterator<Item = Column<'_>> {
        (0..self.width).map(|index| self.column(index))
    }

    /// The first cell of the header, or else of the rows.
    pub fn corner(&self) -> CellAddress {
        let row = self.header.or(self.rows.first().copied());
        CellAddress::new(row.unwrap_or(0), 0)
    }

    /// Refuses a number that has no heading over it, as a decimal comma makes in a CSV file.
    pub fn check_headed(&self) -> Result<(), CellFault> {
        let Some(header) = self.header else {
            return Ok(());
        };
        let headed = self.sheet.rows[header].extent() + usize::from(self.is_shifted);
        for column in self.columns().skip(headed) {
            if let Some(spot) = column.spots().find(|&it| self.sheet.cell(it).is_value()) {
                return Err(spot.fault("this row has more cells than the header", RAGGED));
            }
        }
        Ok(())
    }
}

#[derive(Clone, Copy)]
pub struct Column<'a> {
    block: &'a HeadedRows<'a>,
    pub index: usize,
}

impl<'a> Column<'a> {
    pub fn heading_spot(self) -> Option<CellAddress> {
        let column = self.index.checked_sub(usize::from(self.block.is_shifted))?;
        Some(CellAddress::new(self.block.header?, column))
    }

    pub fn heading(self) -> &'a str {
        self.heading_spot()
            .map_or("", |spot| self.block.sheet.text(spot))
    }

    /// The heading, or else the first cell, for an error about the whole column.
    pub fn top(self) -> CellAddress {
        let first = self.spots().next().unwrap_or_default();
        self.heading_spot().unwrap_or(first)
    }

    /// As in ``column 3 (`rate`)``.
    pub fn name(self) -> String {
        let place = self.block.sheet.column_name(self.index);
        match self.heading() {
            "" => place,
            heading => format!("{place} (`{heading}`)"),
        }
    }

    pub fn spots(self) -> impl Iterator<Item = CellAddress> + Clone + 'a {
        self.block
            .rows
            .iter()
            .map(move |&row| CellAddress::new(row, self.index))
    }

    pub fn cells(self) -> impl Iterator<Item = &'a SheetCell> + Clone {
        self.spots().map(move |spot| self.block.sheet.cell(spot))
    }

    pub fn texts(self) -> impl Iterator<Item = &'a str> + Clone {
        self.cells().map(|cell| cell.text.as_str())
    }

    pub fn count(self, kind: CellKind) -> usize {
        self.cells().filter(|cell| cell.kind == kind).count()
    }

    pub fn is_empty(self) -> bool {
        !self.cells().any(SheetCell::is_filled)
    }

    /// Whether it has more words than numbers.
    pub fn is_text(self) -> bool {
        self.count(CellKind::Text) > self.count(CellKind::Number)
    }

    /// The different texts in it, leaving out empty cells.
    pub fn distinct(self) -> BTreeSet<&'a str> {
        self.texts().filter(|text| !text.is_empty()).collect()
    }

    /// Its one text, if every cell that is filled has the same.
    pub fn constant(self) -> Option<&'a str> {
        let mut texts = self.texts().filter(|text| !text.is_empty());
        let first = texts.next()?;
        texts.all(|text| text == first).then_some(first)
    }

    /// Whether it has a different whole number in each row, as an index does even once sorted.
    pub fn is_row_numbers(self) -> bool {
        self.texts().all(|text| whole(text).is_some())
            && self.distinct().len() == self.block.rows.len()
    }

    /// Whether it is the index that R or pandas writes before the other columns.
    pub fn is_index(self) -> bool {
        let is_leading = self.index < 3;
        match self.block.header {
            Some(_) => is_leading && is_index_heading(self.heading()) && self.is_row_numbers(),
            None => self.index == 0 && is_numbering(self.texts()),
        }
    }

    /// Whether it holds one year, or one number under a heading that names a setting.
    pub fn is_setting(self) -> bool {
        const SETTINGS: &str = "year yr wave round survey version code id setting location \
                                country region scenario run sample seed period";
        let Some(constant) = self.constant() else {
            return false;
        };
        let is_year = whole(constant).is_some_and(|year| (1900..=2100).contains(&year));
        let is_labelled = crate::tables::cells::words::mentions(self.heading(), SETTINGS);
        whole(constant).is_some() && (is_year || is_labelled)
    }
}
