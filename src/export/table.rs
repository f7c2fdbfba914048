//! Tidy tables as CSV or JSON.

use std::io::{self, Write};

use serde::Serialize;
use serde_json::Value;

use crate::text::{exact, is_unprintable, printable};

/// The value of `--format`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum)]
pub enum TableFormat {
    #[default]
    Csv,
    Json,
}

/// One cell of a table.
#[derive(Clone, Copy, Debug)]
pub enum TableValue<'a> {
    /// NaN is a missing value.
    Number(f64),
    Whole(u64),
    Text(&'a str),
}

impl TableValue<'_> {
    fn csv(self) -> String {
        match self {
            Self::Number(number) if number.is_nan() => String::new(),
            // The spelling that both R and pandas read.
            Self::Number(number) if number.is_infinite() => {
                if number > 0.0 { "Inf" } else { "-Inf" }.into()
            }
            Self::Number(number) => exact(number),
            Self::Whole(number) => number.to_string(),
            // An apostrophe keeps a spreadsheet from running the text as a formula.
            Self::Text(text)
                if text.trim_start().starts_with(['=', '+', '-', '@'])
                    && text.parse::<f64>().is_err() =>
            {
                format!("'{}", printable(text))
            }
            Self::Text(text) => printable(text).into(),
        }
    }

    fn json(self) -> String {
        match self {
            Self::Number(number) if !number.is_finite() => "null".into(),
            Self::Text(text) => json_text(&text),
            Self::Number(_) | Self::Whole(_) => self.csv(),
        }
    }
}

/// `value` as indented JSON. Any character that could drive a terminal is escaped.
pub fn json_text(value: &impl Serialize) -> String {
    let escape = |c: char| {
        if is_unprintable(c) && c != '\n' {
            format!("\\u{:04x}", u32::from(c))
        } else {
            c.into()
        }
    };
    // Only a map with keys that are not text can fail, and no output has one.
    let json = serde_json::to_string_pretty(value).unwrap_or_default();
    json.chars().map(escape).collect()
}

/// A table being written. CSV goes out row by row. JSON is one object, with the facts about the
/// table and then an array for each column, which pandas and R read straight into a data frame.
pub enum TableWriter<W: Write> {
    Csv(Box<csv::Writer<W>>),
    Json {
        out: W,
        facts: Vec<String>,
        columns: Vec<(String, String)>,
    },
}

impl<W: Write> TableWriter<W> {
    pub fn new(
        out: W,
        format: TableFormat,
        facts: &[(&str, Value)],
        columns: &[&str],
    ) -> io::Result<Self> {
        if format == TableFormat::Json {
            let facts = facts.iter().filter(|(key, _)| !columns.contains(key));
            let facts = facts
                .map(|(key, value)| format!("\"{key}\": {}", json_text(value)))
                .collect();
            let columns = columns
                .iter()
                .map(|name| (TableValue::Text(name).json(), String::new()))
                .collect();
            return Ok(Self::Json {
                out,
                facts,
                columns,
            });
        }
        let mut table = Self::Csv(Box::new(csv::Writer::from_writer(out)));
        table
            .row(columns.iter().map(|name| TableValue::Text(name)))
            .map(|()| table)
    }

    pub fn row<'a>(&mut self, data: impl IntoIterator<Item = TableValue<'a>>) -> io::Result<()> {
        match self {
            Self::Csv(writer) => writer
                .write_record(data.into_iter().map(TableValue::csv))
                .map_err(|error| match error.into_kind() {
                    csv::ErrorKind::Io(error) => error,
                    other => io::Error::other(format!("{other:?}")),
                }),
            Self::Json { columns, .. } => {
                for ((_, column), datum) in columns.iter_mut().zip(data) {
                    column.extend([if column.is_empty() { "" } else { "," }, &datum.json()]);
                }
                Ok(())
            }
        }
    }

    /// Writes out the rows so far. JSON is by column, so it has nothing to write until the end.
    pub fn flush(&mut self) -> io::Result<()> {
        if let Self::Csv(writer) = self {
            writer.flush()
        } else {
            Ok(())
        }
    }

    pub fn finish(mut self) -> io::Result<()> {
        let Self::Json {
            mut out,
            facts,
            columns,
        } = self
        else {
            return self.flush();
        };
        let columns = columns
            .into_iter()
            .map(|(name, values)| format!("{name}: [{values}]"));
        for (index, field) in facts.into_iter().chain(columns).enumerate() {
            write!(out, "{}\n  {field}", if index == 0 { "{" } else { "," })?;
        }
        writeln!(out, "\n}}").and_then(|()| out.flush())
    }
}
