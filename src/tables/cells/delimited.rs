//! Delimited text as rows of cells.
//!
//! The `csv` crate would not say where each cell starts, nor take a quote after a space, which is
//! how people type lists. Quoting otherwise follows RFC 4180.

use super::cell::{CellKind, SheetCell, SheetRow};
use crate::input::limits;

/// A comma may be a decimal mark and a space part of a label, so the rarer delimiters go first.
const DELIMITERS: [char; 5] = ['\t', ';', '|', ',', ' '];
/// How much of a file is tried with each delimiter.
const SAMPLE_BYTES: usize = 1 << 16;

/// The delimiter that a first line such as `sep=;` declares, as Excel allows.
fn declared(text: &str) -> Option<char> {
    let rest = text.trim_start_matches('"').strip_prefix("sep=")?;
    rest.chars().next()
}

/// The first delimiter that splits about as many lines as any does.
pub fn delimiter_of(text: &str) -> char {
    if let Some(delimiter) = declared(text) {
        return delimiter;
    }
    let sample = &text[..text.floor_char_boundary(SAMPLE_BYTES)];
    let trials = DELIMITERS.map(|delimiter| DelimiterTrial::of(sample, delimiter));
    let has_numbers = trials.iter().any(|trial| trial.with_numbers > 0);
    let scores = trials.map(|trial| trial.score(has_numbers));
    let best = scores.into_iter().max().unwrap_or(0);
    let chosen = scores.iter().position(|score| 2 * score > best);
    DELIMITERS[chosen.unwrap_or(0)]
}

/// The lines of a sample that one delimiter splits.
#[derive(Clone, Copy)]
struct DelimiterTrial {
    with_numbers: usize,
    without: usize,
}

impl DelimiterTrial {
    fn of(sample: &str, delimiter: char) -> Self {
        let mut trial = Self {
            with_numbers: 0,
            without: 0,
        };
        for row in split(sample, delimiter).unwrap_or_default() {
            if row.cells.len() < 2 {
                continue;
            }
            if row.cells.iter().any(|cell| cell.kind == CellKind::Number) {
                trial.with_numbers += 1;
            } else if delimiter != ' ' {
                // Spaces split any title, so that shows nothing.
                trial.without += 1;
            }
        }
        trial
    }

    fn score(self, file_has_numbers: bool) -> usize {
        if file_has_numbers && self.with_numbers == 0 {
            return 0;
        }
        2 * self.with_numbers + self.without
    }
}

/// The rows that hold anything, or `None` if they are past the limit of cells.
pub fn split(text: &str, delimiter: char) -> Option<Vec<SheetRow>> {
    let mut scanner = CellScanner {
        text,
        delimiter,
        at: 0,
    };
    let mut rows = Vec::new();
    let mut line = 1;
    let mut cell_count = 0;
    while scanner.at < text.len() {
        let start = scanner.at;
        let mut cells = vec![scanner.cell()];
        while scanner.takes(delimiter) {
            cells.push(scanner.cell());
            if cell_count + cells.len() > 2 * limits::VALUES {
                return None;
            }
        }
        scanner.takes('\n');
        let is_declaration = line == 1 && declared(text).is_some();
        if cells.iter().any(SheetCell::is_filled) && !is_declaration {
            cell_count += cells.len();
            rows.push(SheetRow { line, cells });
        }
        if cell_count > 2 * limits::VALUES {
            return None;
        }
        line += text[start..scanner.at].matches('\n').count();
    }
    Some(rows)
}

struct CellScanner<'a> {
    text: &'a str,
    delimiter: char,
    /// The byte offset of what is still to be read.
    at: usize,
}

impl CellScanner<'_> {
    fn takes(&mut self, wanted: char) -> bool {
        let is_next = self.text[self.at..].starts_with(wanted);
        if is_next {
            self.at += wanted.len_utf8();
        }
        is_next
    }

    /// Reads up to the next delimiter or end of line. A run of spaces is one delimiter.
    fn cell(&mut self) -> SheetCell {
        while self.takes(' ') {}
        let offset = self.at;
        let mut content = self.quoted().unwrap_or_default();
        let rest = &self.text[self.at..];
        let length = rest.find([self.delimiter, '\n']).unwrap_or(rest.len());
        content.push_str(&rest[..length]);
        self.at += length;
        SheetCell::new(&content, offset)
    }

    /// Reads text in quotes. A quote that is never closed is an ordinary character.
    fn quoted(&mut self) -> Option<String> {
        let inside = self.text[self.at..].strip_prefix('"')?;
        let mut end = inside.find('"')?;
        while inside[end + 1..].starts_with('"') {
            end += 2 + inside[end + 2..].find('"')?;
        }
        self.at += end + 2;
        Some(inside[..end].replace("\"\"", "\""))
    }
}
