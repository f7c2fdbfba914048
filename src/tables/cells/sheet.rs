//! A table's cells, whatever format they were saved in, and errors that point at one of them.
//!
//! A sheet has at least one row, no empty row, and no empty column at either edge. Rows may differ
//! in length; a cell past the end of its row is empty.

use super::cell::{CellAddress, CellFault, SheetCell, SheetRow, too_many_cells};
use super::source::{Reading, TableFile};
use super::spelling::DecimalEvidence;
use super::{delimited, printed, workbook};
use crate::input::{Problem, decode, limits};

enum FileFormat {
    Delimited { text: String, delimiter: char },
    Workbook,
}

pub struct Sheet {
    source: TableFile,
    /// The file's name, with the sheet if it is a workbook.
    pub name: String,
    format: FileFormat,
    pub rows: Vec<SheetRow>,
    /// How many empty columns were dropped on the left.
    margin: usize,
    width: usize,
    /// What the numbers anywhere in the sheet show about points and commas.
    pub marks: DecimalEvidence,
}

impl Sheet {
    pub fn read(source: &TableFile) -> Result<Self, Problem> {
        let file = source.path.display().to_string();
        let bytes = decode::read_bytes(&source.path)?;
        if workbook::is_workbook(&bytes) {
            let found = workbook::read(&bytes, &file, source.sheet.as_deref())?;
            let name = format!("{file}#{}", found.name);
            return Self::new(source, name, FileFormat::Workbook, found.rows);
        }
        if source.sheet.is_some() {
            let cause = format!("`{file}` is not a workbook, so it has no sheets");
            return Err(Problem::new(cause, "leave out the `#` and what follows"));
        }
        let text = decode::text_of(&bytes, &source.path)?;
        if let Some(rows) = printed::split(&text) {
            return Self::new(
                source,
                file,
                FileFormat::Delimited {
                    text,
                    delimiter: ' ',
                },
                rows,
            );
        }
        if printed::is_out_of_line(&text) {
            let cause =
                format!("in `{file}` some labels hold spaces, and the columns do not line up");
            return Err(Problem::new(
                cause,
                "paste the table as it was printed, or put commas between its columns",
            ));
        }
        let delimiter = delimited::delimiter_of(&text);
        let rows = delimited::split(&text, delimiter).ok_or_else(|| too_many_cells(&file))?;
        Self::new(
            source,
            file,
            FileFormat::Delimited { text, delimiter },
            rows,
        )
    }

    fn new(
        source: &TableFile,
        name: String,
        format: FileFormat,
        mut rows: Vec<SheetRow>,
    ) -> Result<Self, Problem> {
        rows.retain(|row| !row.is_rule());
        if rows.is_empty() {
            let cause = format!("`{name}` is empty");
            return Err(Problem::new(cause, "save the table into it"));
        }
        let indent = |row: &SheetRow| row.cells.iter().position(SheetCell::is_filled);
        let margin = rows.iter().filter_map(indent).min().unwrap_or(0);
        let extent = rows.iter().map(SheetRow::extent).max().unwrap_or(0);
        // Ragged rows are read as if padded, so it is the rectangle that costs time.
        if rows.len().saturating_mul(extent - margin) > 4 * limits::VALUES {
            return Err(too_many_cells(&name));
        }
        for row in &mut rows {
            row.cells.truncate(extent);
            row.cells.drain(..margin);
        }
        Ok(Self {
            source: source.clone(),
            marks: DecimalEvidence::of(
                rows.iter()
                    .flat_map(|row| &row.cells)
                    .filter_map(SheetCell::typed_number),
            ),
            name,
            format,
            rows,
            margin,
            width: extent - margin,
        })
    }

    pub fn cell(&self, spot: CellAddress) -> &SheetCell {
        self.rows[spot.row].cell(spot.column)
    }

    /// Every cell from this column on is empty.
    pub fn width(&self) -> usize {
        self.width
    }

    pub fn text(&self, spot: CellAddress) -> &str {
        &self.cell(spot).text
    }

    /// What separates the cells, unless this is a workbook.
    pub fn delimiter(&self) -> Option<char> {
        match self.format {
            FileFormat::Delimited { delimiter, .. } => Some(delimiter),
            FileFormat::Workbook => None,
        }
    }

    /// Whether an empty line comes before this row.
    pub fn follows_gap(&self, row: usize) -> bool {
        match (row.checked_sub(1), self.rows.get(row)) {
            (Some(above), Some(this)) => this.line > self.rows[above].line + 1,
            _ => false,
        }
    }

    /// A column as the user's program shows it: `column 3`, or in a workbook `column C`.
    pub fn column_name(&self, column: usize) -> String {
        let column = column + self.margin;
        match self.format {
            FileFormat::Delimited { .. } => format!("column {}", column + 1),
            FileFormat::Workbook => format!("column {}", letters(column)),
        }
    }

    /// A row as the user's program shows it: `line 3`, or in a workbook `row 3`.
    pub fn row_name(&self, row: usize) -> String {
        format!("{} {}", self.row_noun(), self.rows[row].line)
    }

    /// The span of `rows`, which are in order, as in `lines 2 to 17`.
    pub fn span_name(&self, rows: &[usize]) -> String {
        match rows {
            [] => format!("no {}s", self.row_noun()),
            [only] => self.row_name(*only),
            [first, .., last] => format!(
                "{}s {} to {}",
                self.row_noun(),
                self.rows[*first].line,
                self.rows[*last].line
            ),
        }
    }

    fn row_noun(&self) -> &'static str {
        match self.format {
            FileFormat::Delimited { .. } => "line",
            FileFormat::Workbook => "row",
        }
    }

    /// The fault as an error that shows its line and points at its cell.
    pub fn problem(&self, fault: CellFault) -> Problem {
        let row = &self.rows[fault.spot.row];
        let column = fault.spot.column.min(row.cells.len() - 1);
        let problem = Problem::new(fault.cause, fault.fix);
        match &self.format {
            FileFormat::Delimited { text, .. } => {
                let offset = row.cells[column].offset;
                problem.at(offset).located(&self.name, text)
            }
            FileFormat::Workbook => {
                let texts: Vec<_> = row.cells.iter().map(|cell| cell.text.as_str()).collect();
                let offset = texts[..column].iter().map(|text| text.len() + 3).sum();
                let shown_column = fault.spot.column + self.margin + 1;
                problem
                    .at(offset)
                    .located(&self.name, &texts.join(" | "))
                    .renumbered(row.line, shown_column)
            }
        }
    }

    pub fn reading(&self, gives: &str, shape: Vec<String>, warnings: &[String]) -> Reading {
        let place = |warning| format!("in {}, {warning}", self.name);
        Reading {
            path: self.source.path.clone(),
            table: self.name.clone(),
            gives: gives.into(),
            shape,
            warnings: warnings.iter().map(place).collect(),
        }
    }
}

/// A spreadsheet's name for the column with this index: A to Z, then AA.
fn letters(column: usize) -> String {
    let last = char::from(b'A' + (column % 26) as u8);
    match column / 26 {
        0 => last.into(),
        more => format!("{}{last}", letters(more - 1)),
    }
}
