//! The list of groups from a table with a row for each.

use std::path::Path;

use super::labels::fold;
use super::sheet::Sheet;
use crate::scenario::read_layout::GROUP_FIELDS;
use crate::scenario::tree::Field;
use crate::scenario::{Node, PARAMETERS, Problem, Value};
use crate::text::suggest;

/// The groups as they would be written in RON, all placed at `at` in the scenario.
pub fn groups(path: &Path, at: usize) -> Result<Vec<Node>, Problem> {
    let sheet = Sheet::read(path)?;
    let key = |cell: &str| fold(cell).replace([' ', '-'], "_");
    let Some(top) = sheet
        .rows
        .iter()
        .position(|row| row.cells.iter().any(|cell| key(cell) == "name"))
    else {
        return Err(sheet.problem(
            &sheet.rows[0],
            "no header has a `name` column",
            "head the columns name, sex, susceptible",
        ));
    };
    let (header, body) = (&sheet.rows[top], &sheet.rows[top + 1..]);
    let keys: Vec<_> = header.cells.iter().map(|cell| key(cell)).collect();
    let known: Vec<_> = GROUP_FIELDS
        .iter()
        .copied()
        .filter(|&field| field != "stages")
        .collect();
    // R and pandas write row numbers in a first column with no heading.
    let skip = usize::from(keys[0].is_empty());
    for (index, key) in keys.iter().enumerate().skip(skip) {
        if !known.contains(&key.as_str()) {
            return Err(sheet.problem(
                header,
                format!("groups have no `{key}`"),
                suggest(key, &known),
            ));
        } else if keys[..index].contains(key) {
            return Err(sheet.problem(
                header,
                format!("the column `{key}` appears twice"),
                "keep one",
            ));
        }
    }
    let mut groups = Vec::new();
    for row in body {
        if row.cells.len() > keys.len() {
            return Err(sheet.problem(
                row,
                "this row has more cells than the header",
                "put quotes round any cell with a comma",
            ));
        }
        let mut fields = Vec::new();
        for (index, key) in keys.iter().enumerate().skip(skip) {
            let cell = row.cell(index);
            let value = match PARAMETERS
                .iter()
                .find(|parameter| parameter.path.strip_prefix("groups.*.") == Some(key))
            {
                Some(parameter) => {
                    let number = sheet.number(row, index)?;
                    if let Some((cause, fix)) = parameter.range.fault(number) {
                        return Err(sheet.problem(row, format!("`{key}` {cause}"), fix));
                    }
                    Value::Number(number)
                }
                None if cell.is_empty() => {
                    return Err(sheet.problem(row, format!("`{key}` is empty"), "fill it in"));
                }
                None => Value::Text(cell.into()),
            };
            fields.push(Field {
                key: key.clone(),
                node: Node { at, value },
            });
        }
        groups.push(Node {
            at,
            value: Value::Map(fields),
        });
    }
    Ok(groups)
}
