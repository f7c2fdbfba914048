//! One sheet of an `.xlsx` or `.ods` workbook as rows of cells.
//!
//! A workbook is a zip archive, so a small file can hold a huge table. The limits on size are
//! checked against what it unpacks to, before `calamine` is given it.

use std::collections::BTreeMap;
use std::fmt::Display;
use std::io::{Cursor, Read};

use calamine::{Data, Ods, Reader, SheetVisible, Xlsx};
use quick_xml::events::{BytesStart, Event};
use zip::ZipArchive;

use super::cell::{SheetCell, SheetRow, too_many_cells};
use super::words::{fold, mentions};
use crate::input::{Problem, limits};
use crate::text::{exact, suggest};

const ZIP_SIGNATURE: &[u8] = b"PK\x03\x04";
/// Of `.xls` files, and of any workbook with a password.
const COMPOUND_SIGNATURE: &[u8] = b"\xd0\xcf\x11\xe0";

/// Words in the name of a sheet that holds no table.
const NOTES: &str =
    "read readme notes note contents cover about metadata info information definitions";

pub struct Worksheet {
    pub name: String,
    pub rows: Vec<SheetRow>,
}

impl Worksheet {
    /// Whether it only describes the workbook: it is named so, or has no two cells side by side.
    fn is_notes(&self) -> bool {
        mentions(&self.name, NOTES) || self.rows.iter().all(|row| row.filled().count() < 2)
    }
}

pub fn is_workbook(bytes: &[u8]) -> bool {
    bytes.starts_with(ZIP_SIGNATURE) || bytes.starts_with(COMPOUND_SIGNATURE)
}

/// The sheet called `wanted`, or else the only visible one that holds a table.
pub fn read(bytes: &[u8], file: &str, wanted: Option<&str>) -> Result<Worksheet, Problem> {
    let mut book = Workbook::open(bytes, file)?;
    let sheets = book.sheets().to_vec();
    if let Some(wanted) = wanted {
        let names = || sheets.iter().map(|sheet| sheet.name.as_str());
        let Some(name) = names().find(|name| fold(name) == fold(wanted)) else {
            let cause = format!("`{file}` has no sheet `{wanted}`");
            return Err(Problem::new(cause, suggest(wanted, names())));
        };
        return book.worksheet(name, file);
    }
    let visible = || {
        let shown = sheets
            .iter()
            .filter(|it| it.visible == SheetVisible::Visible);
        shown.filter(|sheet| sheet.typ == calamine::SheetType::WorkSheet)
    };
    let mut found: Option<Worksheet> = None;
    let mut notes: Option<Worksheet> = None;
    for sheet in visible() {
        let worksheet = book.worksheet(&sheet.name, file)?;
        if worksheet.rows.is_empty() {
            continue;
        }
        if worksheet.is_notes() {
            notes.get_or_insert(worksheet);
            continue;
        }
        if let Some(first) = found {
            let choices = suggest("", visible().map(|sheet| &sheet.name));
            let fix = format!("name one, as in \"{file}#{}\"; {choices}", first.name);
            return Err(Problem::new(format!("`{file}` has several sheets"), fix));
        }
        found = Some(worksheet);
    }
    let empty = || Problem::new(format!("`{file}` is empty"), "save the table into it");
    found.or(notes).ok_or_else(empty)
}

fn unreadable(file: &str, error: impl Display) -> Problem {
    Problem::new(
        format!("cannot read `{file}` as a workbook: {error}"),
        "save it again as .xlsx, .ods or CSV, without a password",
    )
}

fn too_large(file: &str) -> Problem {
    let megabytes = limits::FILE_BYTES >> 20;
    let cause = format!("`{file}` unpacks to more than the limit of {megabytes} MB");
    Problem::new(cause, "copy the table needed into a workbook of its own")
}

enum Workbook<'a> {
    Xlsx(Box<Xlsx<Cursor<&'a [u8]>>>),
    Ods(Box<Ods<Cursor<&'a [u8]>>>),
}

impl<'a> Workbook<'a> {
    fn open(bytes: &'a [u8], file: &str) -> Result<Self, Problem> {
        if bytes.starts_with(COMPOUND_SIGNATURE) {
            return Err(unreadable(
                file,
                "it is an old .xls file, or has a password",
            ));
        }
        if let Some(content) = unpack(bytes, file)? {
            check_repeats(&content, file)?;
            let book = Ods::new(Cursor::new(bytes)).map_err(|error| unreadable(file, error))?;
            return Ok(Self::Ods(Box::new(book)));
        }
        let book = Xlsx::new(Cursor::new(bytes)).map_err(|error| unreadable(file, error))?;
        Ok(Self::Xlsx(Box::new(book)))
    }

    fn sheets(&self) -> &[calamine::Sheet] {
        match self {
            Self::Xlsx(book) => book.sheets_metadata(),
            Self::Ods(book) => book.sheets_metadata(),
        }
    }

    fn worksheet(&mut self, name: &str, file: &str) -> Result<Worksheet, Problem> {
        let mut cells = SheetCells::default();
        match self {
            // Cell by cell, since two cells far apart would make a huge range.
            Self::Xlsx(book) => {
                let failed = |error| unreadable(file, error);
                let mut reader = book.worksheet_cells_reader(name).map_err(failed)?;
                while let Some(cell) = reader.next_cell_with_formula().map_err(failed)? {
                    let (row, column) = cell.pos;
                    let cell = match (Data::from(cell.value), cell.formula) {
                        (Data::Empty, Some(formula)) => SheetCell::unsaved(&formula),
                        (value, _) => cell_of(&value),
                    };
                    cells.put(row as usize, column as usize, cell, file)?;
                }
            }
            Self::Ods(book) => {
                let range = book.worksheet_range(name);
                let range = range.map_err(|error| unreadable(file, error))?;
                let (top, left) = range.start().unwrap_or_default();
                for (row, column, value) in range.used_cells() {
                    cells.put(
                        top as usize + row,
                        left as usize + column,
                        cell_of(value),
                        file,
                    )?;
                }
                let formulas = book
                    .worksheet_formula(name)
                    .map_err(|error| unreadable(file, error))?;
                let (top, left) = formulas.start().unwrap_or_default();
                for (row, column, formula) in formulas.used_cells() {
                    let (row, column) = (top as usize + row, left as usize + column);
                    let saved = range.get_value((row as u32, column as u32));
                    if saved.is_none_or(|value| *value == Data::Empty) {
                        cells.put(row, column, SheetCell::unsaved(formula), file)?;
                    }
                }
            }
        }
        let row = |(index, cells)| SheetRow {
            line: index + 1,
            cells,
        };
        Ok(Worksheet {
            name: name.into(),
            rows: cells.rows.into_iter().map(row).collect(),
        })
    }
}

/// Unpacks every part, to measure it. Returns the content of an `.ods` file, if it is one.
fn unpack(bytes: &[u8], file: &str) -> Result<Option<Vec<u8>>, Problem> {
    let failed = |error| unreadable(file, error);
    let mut archive = ZipArchive::new(Cursor::new(bytes)).map_err(failed)?;
    let content_index = archive.index_for_name("content.xml");
    let mut content = None;
    let mut room = limits::FILE_BYTES;
    for index in 0..archive.len() {
        let mut part = Vec::new();
        // The sizes that an archive states may be false.
        let mut entry = archive
            .by_index(index)
            .map_err(failed)?
            .take(room as u64 + 1);
        let size = entry.read_to_end(&mut part);
        let size = size.map_err(|error| unreadable(file, error))?;
        room = room.checked_sub(size).ok_or_else(|| too_large(file))?;
        if Some(index) == content_index {
            content = Some(part);
        }
    }
    Ok(content)
}

/// An `.ods` file may say that a cell or a row repeats. Checks what that would come to.
fn check_repeats(content: &[u8], file: &str) -> Result<(), Problem> {
    let mut reader = quick_xml::Reader::from_reader(content);
    reader.config_mut().expand_empty_elements = true;
    let mut size = OdsSize::default();
    loop {
        let start = reader.buffer_position();
        let event = reader
            .read_event()
            .map_err(|error| unreadable(file, error))?;
        let length = (reader.buffer_position() - start) as f64;
        match event {
            Event::Start(tag) => size.open(&tag, length),
            Event::Eof => return Ok(()),
            Event::End(_) => {}
            _ => size.add_content(length),
        }
        if size.earlier_cells + size.height * size.width > limits::VALUES as f64 {
            return Err(too_many_cells(file));
        }
        if size.bytes > 4.0 * limits::FILE_BYTES as f64 {
            return Err(too_large(file));
        }
    }
}

/// The size of an `.ods` file with its repeats written out. Empty cells count only where they lie
/// above or to the left of filled ones. Floats cannot overflow.
#[derive(Default)]
struct OdsSize {
    /// In the sheets before this one.
    earlier_cells: f64,
    bytes: f64,
    /// Of the filled part of this sheet.
    height: f64,
    width: f64,
    /// Up to and including the present row and cell, with their repeats.
    rows: f64,
    columns: f64,
    row_repeats: f64,
    cell_repeats: f64,
}

impl OdsSize {
    fn open(&mut self, tag: &BytesStart<'_>, length: f64) {
        let count = |name: &str| {
            let attribute = tag.try_get_attribute(name).ok().flatten();
            let count = attribute.and_then(|it| it.value.parse::<f64>().ok());
            count.unwrap_or(1.0).max(1.0)
        };
        match tag.name().as_ref() {
            "table:table" => {
                *self = Self {
                    earlier_cells: self.earlier_cells + self.height * self.width,
                    bytes: self.bytes,
                    ..Self::default()
                };
            }
            "table:table-row" => {
                self.row_repeats = count("table:number-rows-repeated");
                self.rows += self.row_repeats;
                self.columns = 0.0;
                self.cell_repeats = 0.0;
            }
            "table:table-cell" | "table:covered-table-cell" => {
                self.cell_repeats = count("table:number-columns-repeated");
                self.columns += self.cell_repeats;
                let holds_something = tag.attributes().flatten().any(|attribute| {
                    let key = attribute.key.as_ref();
                    key.starts_with("office:") || key == "table:formula"
                });
                if holds_something {
                    self.height = self.rows;
                    self.width = self.width.max(self.columns);
                    self.add_content(length);
                }
            }
            "text:s" => self.add_content(count("text:c")),
            _ => {}
        }
    }

    fn add_content(&mut self, length: f64) {
        let is_filled_row = self.height == self.rows;
        if is_filled_row {
            self.bytes += length * self.row_repeats * self.cell_repeats;
        }
    }
}

/// The filled cells of a sheet so far, and their size.
#[derive(Default)]
struct SheetCells {
    rows: BTreeMap<usize, Vec<SheetCell>>,
    count: usize,
    /// An `.xlsx` file stores a text once, however many cells show it.
    bytes: usize,
}

impl SheetCells {
    fn put(
        &mut self,
        row: usize,
        column: usize,
        cell: SheetCell,
        file: &str,
    ) -> Result<(), Problem> {
        if !cell.is_filled() {
            return Ok(());
        }
        let cells = self.rows.entry(row).or_default();
        self.count += (column + 1).saturating_sub(cells.len());
        self.bytes += cell.text.len();
        if self.count > limits::VALUES {
            return Err(too_many_cells(file));
        }
        if self.bytes > limits::FILE_BYTES {
            return Err(too_large(file));
        }
        if cells.len() <= column {
            cells.resize(column + 1, SheetCell::new("", 0));
        }
        cells[column] = cell;
        Ok(())
    }
}

fn cell_of(value: &Data) -> SheetCell {
    let number = |number: f64| SheetCell {
        stored: Some(number),
        ..SheetCell::new(&exact(number), 0)
    };
    match value {
        Data::Int(whole) => number(*whole as f64),
        Data::Float(float) if !float.is_nan() => number(*float),
        Data::DateTime(moment) if moment.is_datetime() => {
            let (year, month, day, hour, minute, second, _) = moment.to_ymd_hms_milli();
            let mut text = format!("{year:04}-{month:02}-{day:02}");
            if hour > 0 || minute > 0 || second > 0 {
                text = format!("{text} {hour:02}:{minute:02}:{second:02}");
            }
            SheetCell::new(&text, 0)
        }
        Data::DateTime(duration) => SheetCell::new(&format!("{} days", duration.as_f64()), 0),
        other => SheetCell::new(&other.to_string(), 0),
    }
}
