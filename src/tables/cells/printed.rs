//! A cross-tabulation as Stata's `tabulate` or R's `table` prints it.
//!
//! Its labels may hold spaces, so it cannot be split at them. Both programs align each column's
//! numbers and heading on the right, and it is cut there.

use super::cell::{SheetCell, SheetRow};
use super::spelling::looks_numeric;

/// A longer file is not a pasted table.
const MOST_BYTES: usize = 1 << 18;

struct Line<'a> {
    number: usize,
    /// In the file, in bytes.
    offset: usize,
    text: &'a str,
}

impl Line<'_> {
    /// The characters at which the numbers that end the line themselves end.
    fn number_ends(&self) -> Vec<usize> {
        let mut ends = Vec::new();
        let mut rest = self.text.trim_end();
        while let Some((before, word)) = rest.rsplit_once(' ')
            && (word == "|" || looks_numeric(word))
        {
            if word != "|" {
                ends.push(rest.chars().count());
            }
            rest = before.trim_end();
        }
        ends.reverse();
        ends
    }

    /// Whether a word ends at this character.
    fn has_word_ending_at(&self, end: usize) -> bool {
        let mut characters = self.text.chars().skip(end - 1);
        characters.next().is_some_and(|c| c != ' ') && characters.next().is_none_or(|c| c == ' ')
    }

    /// The characters from `start` up to `end`.
    fn cell(&self, start: usize, end: usize) -> SheetCell {
        let byte = |at: usize| {
            self.text
                .char_indices()
                .nth(at)
                .map_or(self.text.len(), |(byte, _)| byte)
        };
        let text = self.text[byte(start)..byte(end)].trim_matches([' ', '|']);
        // Stata puts commas between thousands.
        let plain = if looks_numeric(text) && !text.contains('.') {
            text.replace(',', "")
        } else {
            text.into()
        };
        SheetCell::new(&plain, self.offset + byte(start))
    }
}

/// Whether text that [`split`] could not cut looks like such a table all the same, with labels of
/// different numbers of words. Splitting that at its spaces would put numbers in the wrong columns.
pub fn is_out_of_line(text: &str) -> bool {
    if text.len() > MOST_BYTES {
        return false;
    }
    let lines: Vec<&str> = text
        .lines()
        .filter(|line| !line.trim().is_empty() && !line.starts_with(['>', '.']))
        .collect();
    if lines
        .iter()
        .any(|line| line.contains(['\t', ';', ',', '"', '|']))
    {
        return false;
    }
    // For each row of the body: how many words its label has, and how many numbers follow.
    let shapes: Vec<(usize, usize)> = lines
        .iter()
        .skip(2)
        .filter_map(|line| {
            let words: Vec<&str> = line.split_whitespace().collect();
            let numbers = words
                .iter()
                .rev()
                .take_while(|word| looks_numeric(word))
                .count();
            (numbers >= 2).then_some((words.len() - numbers, numbers))
        })
        .collect();
    lines.first().is_some_and(|line| line.starts_with(' '))
        && shapes.windows(2).all(|pair| pair[0].1 == pair[1].1)
        && shapes.windows(2).any(|pair| pair[0].0 != pair[1].0)
}

/// The table's rows, or `None` if the text is not such a table.
pub fn split(text: &str) -> Option<Vec<SheetRow>> {
    if text.len() > MOST_BYTES || text.contains(['\t', ';']) {
        return None;
    }
    let is_stata = text.contains("--+--");
    let mut lines = Vec::new();
    let mut offset = 0;
    for (index, text) in text.split('\n').enumerate() {
        if !text.chars().all(|c| "-+ ".contains(c)) && !text.starts_with(['>', '.']) {
            lines.push(Line {
                number: index + 1,
                offset,
                text,
            });
        }
        offset += text.len() + 1;
    }
    // The line above the headings, if any, is indented and names the columns' variable.
    let last = lines
        .iter()
        .rposition(|line| line.number_ends().len() >= 2 && !line.text.contains('='))?;
    let mut ends = lines[last].number_ends();
    let has_spanner = !ends
        .iter()
        .rev()
        .take(2)
        .all(|&end| lines[0].has_word_ending_at(end));
    let header = lines[..last].get(usize::from(has_spanner))?;
    ends.retain(|&end| header.has_word_ending_at(end));
    let body = &lines[usize::from(has_spanner) + 1..=last];
    let is_aligned = ends.len() >= 2 && body.iter().all(|line| line.number_ends().ends_with(&ends));
    if !is_aligned || !lines[0].text.starts_with(' ') {
        return None;
    }
    let label_end = match header.text.chars().position(|c| c == '|') {
        Some(bar) if is_stata => bar,
        Some(_) => return None,
        None => body.iter().map(|line| label_width(line, ends[0])).max()?,
    };
    ends.retain(|&end| end > label_end);
    let corner_end = if is_stata {
        label_end
    } else {
        corner_width(header, label_end, has_spanner)?
    };
    let row = |line: &Line<'_>, label_end: usize| {
        let edges: Vec<usize> = [0, label_end]
            .into_iter()
            .chain(ends.iter().copied())
            .collect();
        SheetRow {
            line: line.number,
            cells: edges
                .windows(2)
                .map(|it| line.cell(it[0], it[1].max(it[0])))
                .collect(),
        }
    };
    let mut rows = vec![row(header, corner_end)];
    rows.extend(body.iter().map(|line| row(line, label_end)));
    // Two labels side by side are a data frame, which its spaces delimit well enough.
    if rows
        .iter()
        .any(|row| row.cell(0).text.contains("  ") || !row.has_value() && row.line != header.number)
    {
        return None;
    }
    if has_spanner {
        let name = lines[0].cell(0, usize::MAX);
        rows.insert(
            0,
            SheetRow {
                line: lines[0].number,
                cells: vec![SheetCell::new("", lines[0].offset), name],
            },
        );
    }
    Some(rows)
}

/// The width of a row's label, given where its first number ends.
fn label_width(line: &Line<'_>, first_end: usize) -> usize {
    let start: String = line.text.chars().take(first_end).collect();
    start
        .rsplit_once(' ')
        .map_or(0, |(label, _)| label.trim_end().chars().count())
}

/// The width of the name of the rows' variable, which R prints only along with the columns'. `None`
/// if there is other text in the corner.
fn corner_width(header: &Line<'_>, label_end: usize, has_spanner: bool) -> Option<usize> {
    let name = header.text.chars().take_while(|&c| c != ' ').count();
    let is_clear = header
        .text
        .chars()
        .take(label_end)
        .skip(name)
        .all(|c| c == ' ');
    (is_clear && (has_spanner || name == 0)).then_some(name.max(label_end))
}
