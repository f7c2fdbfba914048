//! A delimited file as rows of trimmed cells, and the numbers in them.

use std::path::Path;

use crate::scenario::{Problem, decode, limits};

pub struct Row {
    /// The byte offset of the row in the file.
    at: usize,
    pub cells: Vec<String>,
}

impl Row {
    pub fn cell(&self, index: usize) -> &str {
        self.cells.get(index).map_or("", String::as_str)
    }

    pub fn filled(&self) -> usize {
        self.cells.iter().filter(|cell| !cell.is_empty()).count()
    }
}

/// The rows that are not empty, less any columns at either edge that are.
pub struct Sheet {
    file: String,
    text: String,
    pub rows: Vec<Row>,
    delimiter: u8,
    /// Whether some number can only be read with a decimal point, and with a decimal comma.
    marks: [bool; 2],
}

impl Sheet {
    pub fn read(path: &Path) -> Result<Self, Problem> {
        let (file, text) = (path.display().to_string(), decode::read_text(path)?);
        if text
            .bytes()
            .filter(|byte| b",;\t|\n ".contains(byte))
            .count()
            > 2 * limits::VALUES
        {
            return Err(Problem::new(
                format!("`{file}` is past the limit of a million cells"),
                "keep only the table needed",
            ));
        }
        let splits = |delimiter: &u8| {
            let sample = split(&text[..text.floor_char_boundary(1 << 16)], *delimiter);
            let tail = &sample[sample.len() / 2..];
            2 * tail.iter().filter(|row| row.cells.len() > 1).count() > tail.len()
        };
        // A comma may be a decimal mark, so the rarer delimiters go first.
        let delimiter = b"\t;|, ".iter().copied().find(splits).unwrap_or(b'\t');
        let mut rows = split(&text, delimiter);
        rows.retain(|row| !row.cell(0).starts_with("sep="));
        let first = rows
            .iter()
            .filter_map(|row| row.cells.iter().position(|cell| !cell.is_empty()))
            .min()
            .unwrap_or(0);
        let last = rows
            .iter()
            .filter_map(|row| row.cells.iter().rposition(|cell| !cell.is_empty()))
            .max()
            .unwrap_or(0);
        for row in &mut rows {
            row.cells.truncate(last + 1);
            row.cells.drain(..first);
        }
        let proves = |mark: char| {
            let mut cells = rows.iter().flat_map(|row| &row.cells);
            cells.any(|cell| {
                cell.matches(mark).count() == 1
                    && parse(cell).is_some()
                    && !may_be_thousands(cell, mark)
            })
        };
        let marks = [proves('.'), proves(',')];
        if rows.is_empty() {
            return Err(Problem::new(
                format!("`{file}` is empty"),
                "save the table into it",
            ));
        }
        Ok(Self {
            file,
            text,
            rows,
            delimiter,
            marks,
        })
    }

    pub fn problem(&self, row: &Row, cause: impl Into<String>, fix: impl Into<String>) -> Problem {
        let blank = self.text[row.at..]
            .bytes()
            .take_while(|&byte| byte == b'\n')
            .count();
        Problem::new(cause, fix)
            .at(row.at + blank)
            .located(&self.file, &self.text)
    }

    /// The number in a cell, unless it could be read in two ways.
    pub fn number(&self, row: &Row, index: usize) -> Result<f64, Problem> {
        let cell = row.cell(index);
        let place = format!("column {}", index + 1);
        let [point, comma] = self.marks;
        let doubtful = may_be_thousands(cell, ',') && !comma
            || may_be_thousands(cell, '.') && (comma || self.delimiter == b';' && !point);
        let (cause, fix) = match parse(cell) {
            _ if cell.is_empty() => (
                format!("{place} is empty"),
                "write the number, even if it is 0",
            ),
            None => (
                format!("`{cell}` in {place} is not a number"),
                "write a plain number, with no units or thousands separators",
            ),
            Some(_) if doubtful => (
                format!("`{cell}` in {place} could have a decimal mark or a thousands separator"),
                "save without thousands separators, or add a trailing 0 to a decimal",
            ),
            Some(_) if cell.contains(',') && point => (
                format!("`{cell}` in {place} has a decimal comma, but others have a point"),
                "use one decimal mark throughout",
            ),
            Some(number) => return Ok(number),
        };
        Err(self.problem(row, cause, fix))
    }
}

fn split(text: &str, delimiter: u8) -> Vec<Row> {
    let mut builder = csv::ReaderBuilder::new();
    let mut reader = builder
        .delimiter(delimiter)
        .has_headers(false)
        .flexible(true)
        .from_reader(text.as_bytes());
    let rows = reader.records().map_while(Result::ok).map(|record| {
        let trim = |cell: &str| {
            cell.trim_matches(|c: char| {
                c.is_whitespace() || matches!(c, '"' | '\u{200b}' | '\u{feff}')
            })
            .to_string()
        };
        let cells = record
            .iter()
            .filter(|cell| delimiter != b' ' || !cell.is_empty())
            .map(trim)
            .collect();
        Row {
            at: record
                .position()
                .map_or(0, |position| position.byte() as usize),
            cells,
        }
    });
    rows.filter(|row| row.filled() > 0).collect()
}

/// A number with either decimal mark. `NaN` marks a missing value, so it is none.
pub fn parse(cell: &str) -> Option<f64> {
    cell.replace(',', ".")
        .replace('−', "-")
        .parse()
        .ok()
        .filter(|number: &f64| !number.is_nan())
}

/// Whether `cell` looks like 1,234.
fn may_be_thousands(cell: &str, mark: char) -> bool {
    let digits = |part: &str| part.bytes().all(|byte| byte.is_ascii_digit());
    cell.trim_start_matches(['-', '+'])
        .split_once(mark)
        .is_some_and(|(head, tail)| {
            (1..=3).contains(&head.len())
                && !head.starts_with('0')
                && tail.len() == 3
                && digits(head)
                && digits(tail)
        })
}
