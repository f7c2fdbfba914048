//! RON text as a tree of values that remember where they were written.
//!
//! The `ron` crate reads each token, but the tree is our own. Serde's derives stop at the first fault,
//! and `ron::Value` has no positions, variant names or duplicate keys. We need those to report every
//! fault at its line, and to save a file by changing only the text of what was edited.

mod document;
mod hints;
mod merge;
mod node;
mod parser;
mod scan;

pub use self::merge::{DroppedNumber, merged};
pub use self::node::{Field, Node, Value, quoted};
use self::parser::Parser;
pub use self::scan::comments;
use self::scan::{is_bare, without_preamble};
use super::formula::Formula;
use super::{Problem, limits};
use crate::tables::TableFile;

impl Node {
    /// Parses a whole file, whose `Scenario( )` wrapper may be missing.
    pub fn parse_file(text: &str) -> Result<Self, Problem> {
        if text.len() > limits::FILE_BYTES
            || text.bytes().filter(|&byte| byte == b',').count() > limits::VALUES
        {
            let cause = format!(
                "the scenario is past the limit of 16 MB or {} values",
                limits::VALUES
            );
            return Err(Problem::new(cause, "use fewer groups or timeline entries").at(0));
        }
        let body = without_preamble(text);
        let start = text.len() - body.len();
        // One character, a bracket or a space, always replaces the preamble. So one shift maps
        // every offset back to `text`.
        let source = if is_bare(body) {
            format!("({body}\n)")
        } else {
            format!(" {body}\n")
        };
        let parser = Parser {
            source: &source,
            shift: start,
        };
        parser
            .root()
            .map_err(|problem| hints::improve(problem, text))
    }

    /// Parses a value typed on a command line, where a file name or a formula needs no quotes.
    pub fn parse_value(text: &str) -> Result<Self, Problem> {
        let text = text.trim();
        if !text.contains('"') && TableFile::is_name(text) {
            return Ok(Value::Text(text.into()).into());
        }
        if text.eq_ignore_ascii_case("mean-field") {
            return Ok(Value::Word("MeanField".into()).into());
        }
        let source = format!(" {text}\n");
        let parsed = Parser {
            source: &source,
            shift: 0,
        }
        .root();
        if parsed.is_err() && Formula::is_well_formed(text) {
            return Ok(Value::Text(text.into()).into());
        }
        parsed.map_err(|error| {
            let problem = hints::improve(error, text);
            Problem::new(
                format!("cannot read `{text}`: {}", problem.cause),
                problem.fix,
            )
        })
    }
}
